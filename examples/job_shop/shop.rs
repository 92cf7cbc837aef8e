//! Job shops in the format of JSPLIB, and their expression.

use anyhow::{Context, Result, ensure};
use modsys::{
    Error, Int, Module, Vocabulary,
    modules::int::{self, Task},
};

/// For each job, its operations in order: a machine, counted from 0, and a duration.
pub struct Shop {
    pub machines: usize,
    pub jobs: Vec<Vec<(usize, i64)>>,
}

pub struct Plan {
    pub module: Module,
    /// By job.
    pub starts: Vec<Vec<Int>>,
    pub makespan: Int,
}

impl Shop {
    /// A line with the numbers of jobs and of machines, and then a line for each job. Comments start with `#`.
    pub fn parse(text: &str) -> Result<Self> {
        let lines = text.trim_start_matches('\u{feff}').lines().map(str::trim).zip(1..);
        let mut lines = lines.filter(|(line, _)| !line.is_empty() && !line.starts_with('#')).map(|(line, number)| {
            let numbers = line
                .split_whitespace()
                .map(|word| word.parse().with_context(|| format!("line {number}: `{word}` is no count")));
            numbers.collect::<Result<Vec<u32>>>().map(|numbers| (numbers, number))
        });
        let (header, number): (Vec<u32>, usize) = lines.next().context("the file is empty")??;
        ensure!(header.len() == 2, "line {number}: expected the numbers of jobs and of machines");
        let job = |line: Result<(Vec<u32>, usize)>| {
            let (numbers, number) = line?;
            ensure!(
                numbers.chunks(2).all(|pair| pair.len() == 2 && pair[0] < header[1]),
                "line {number}: expected pairs of a machine below {} and a duration",
                header[1]
            );
            Ok(numbers.chunks(2).map(|pair| (pair[0] as usize, pair[1].into())).collect())
        };
        let jobs: Vec<Vec<(usize, i64)>> = lines.map(job).collect::<Result<_>>()?;
        ensure!(jobs.len() == header[0] as usize, "expected {} jobs, but found {}", header[0], jobs.len());
        Ok(Self { machines: jobs.iter().flatten().map(|operation| operation.0 + 1).max().unwrap_or(0), jobs })
    }

    /// Enough time to do one operation after the other.
    pub fn horizon(&self) -> i64 {
        self.jobs.iter().flatten().map(|operation| operation.1).sum()
    }

    pub fn plan(&self, horizon: i64) -> Result<Plan, Error> {
        let mut voc = Vocabulary::new();
        let makespan = Int::new(&mut voc, "makespan", 0..=horizon)?;
        let (mut module, mut starts, mut tasks) = (Module::top(), Vec::new(), vec![Vec::new(); self.machines]);
        for (number, job) in self.jobs.iter().enumerate() {
            let start = |step: usize| Int::new(&mut voc, &format!("start({number},{step})"), 0..=horizon);
            let own: Vec<Int> = (0..job.len()).map(start).collect::<Result<_, _>>()?;
            for (step, &(machine, duration)) in job.iter().enumerate() {
                module *= (&own[step] + duration).le(own.get(step + 1).unwrap_or(&makespan));
                tasks[machine].push(Task::new(&own[step], duration)?);
            }
            starts.push(own);
        }
        Ok(Plan { module: module * Module::product(tasks.iter().map(int::no_overlap)), starts, makespan })
    }
}
