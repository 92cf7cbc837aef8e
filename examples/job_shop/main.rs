//! Solves a job shop, and draws its Gantt chart: `job_shop [FILE [CHART.svg]]`. It stops after a minute.

mod shop;

use std::{fs, time::Duration};

use anyhow::{Context, Result};
use modsys::{ConflictDriven, Error, Limits, Objective, PartialStructure, Solution};
use shop::Shop;

/// The start of each operation, by job.
type Schedule = Vec<Vec<i64>>;

fn solve(shop: &Shop) -> Result<Schedule> {
    let plan = shop.plan(shop.horizon())?;
    let mut search = ConflictDriven::new().limits(Limits::new().time(Duration::from_secs(60))).start(&plan.module)?;
    let mut descent = search.improvements(&Objective::least(&plan.makespan), &PartialStructure::new())?;
    let mut best: Option<Solution> = None;
    while let Some(solution) = descent.next() {
        match solution {
            Err(Error::Stopped(_)) => break,
            solution => best = Some(solution?),
        }
        if let Some((best, bound)) = best.as_ref().zip(descent.bound()) {
            println!("between {} and {}", bound[0], best.value()[0]);
        }
    }
    let (best, bound) = best.zip(descent.bound()).context("no schedule was found in time")?;
    println!("makespan {}; none is below {}", best.value()[0], bound[0]);
    Ok(plan.starts.iter().map(|job| job.iter().filter_map(|start| start.value(best.model())).collect()).collect())
}

/// Each operation with its job, machine, start and end.
fn operations(shop: &Shop, schedule: &Schedule) -> Vec<(usize, usize, i64, i64)> {
    let of_job = |job: usize| {
        shop.jobs[job].iter().zip(&schedule[job]).map(move |(step, &start)| (job, step.0, start, start + step.1))
    };
    (0..shop.jobs.len()).flat_map(of_job).collect()
}

/// A row for each machine, and a colour for each job.
fn gantt(shop: &Shop, schedule: &Schedule) -> String {
    let operations = operations(shop, schedule);
    let makespan: i64 = operations.iter().map(|operation| operation.3).fold(1, i64::max);
    let (x, height) = (|time: i64| 90.0 + 800.0 * time as f64 / makespan as f64, 30 * shop.machines + 35);
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='900' height='{height}' font-family='sans-serif' font-size='13'>\n"
    );
    svg += "<rect width='100%' height='100%' fill='white'/>\n";
    svg.extend(
        (0..shop.machines).map(|machine| format!("<text x='8' y='{}'>machine {machine}</text>\n", 30 * machine + 25)),
    );
    for (job, machine, start, end) in operations {
        let (left, width, top, hue) = (x(start), x(end) - x(start), 30 * machine + 8, 360 * job / shop.jobs.len());
        svg += &format!(
            "<rect x='{left:.1}' y='{top}' width='{width:.1}' height='24' fill='hsl({hue},60%,75%)' stroke='white'>"
        );
        svg += &format!("<title>job {job}: {start} to {end}</title></rect>\n");
        svg.extend((width > 16.0).then(|| {
            format!("<text x='{:.1}' y='{}' text-anchor='middle'>{job}</text>\n", left + width / 2.0, top + 17)
        }));
    }
    svg + &format!(
        "<text x='90' y='{0}'>0</text><text x='890' y='{0}' text-anchor='end'>{makespan}</text>\n</svg>\n",
        height - 10
    )
}

fn main() -> Result<()> {
    let shop: Shop = match std::env::args().nth(1) {
        Some(file) => {
            fs::read_to_string(&file).map_err(Into::into).and_then(|text| Shop::parse(&text)).context(file)?
        }
        None => Shop::parse(include_str!("sample.txt"))?,
    };
    let schedule: Schedule = solve(&shop)?;
    schedule.iter().enumerate().for_each(|(job, starts)| println!("job {job} starts at {starts:?}"));
    std::env::args().nth(2).map_or(Ok(()), |chart| fs::write(&chart, gantt(&shop, &schedule)).context(chart))
}

#[test]
fn the_schedule_is_valid_and_drawn() -> Result<()> {
    let shop = Shop::parse(include_str!("sample.txt"))?;
    let schedule = solve(&shop)?;
    let all = operations(&shop, &schedule);
    for (index, a) in all.iter().enumerate() {
        assert!(all[..index].iter().all(|b| b.3 <= a.2 || a.0 != b.0 && (a.1 != b.1 || a.3 <= b.2)), "{a:?}");
    }
    assert_eq!(gantt(&shop, &schedule).matches("<title>").count(), 20);
    assert_eq!(
        Shop::parse("1 2\n0 5 2 3").err().unwrap().to_string(),
        "line 2: expected pairs of a machine below 2 and a duration"
    );
    Ok(())
}
