//! 100 queens by integers, beside an atom for each square and a clause for each pair.

use std::time::Instant;

use anyhow::{Result, ensure};
use modsys::{
    Atom, ConflictDriven, Error, Int, Module, Vocabulary,
    modules::{Clauses, Integer, IntegerSum, int},
};

use crate::{SEEDS, geometric_mean};

const SIZE: i64 = 100;

fn by_clauses() -> Result<Module, Error> {
    let squares: Vec<Atom> = Vocabulary::new().numbered("queen", (SIZE * SIZE) as usize)?.atoms().collect();
    let mut clauses = Clauses::from_iter(squares.chunks(SIZE as usize));
    for (by_row, by_column) in [(1, 0), (0, 1), (1, 1), (-1, 1)] {
        let mut lines: Vec<Vec<Atom>> = vec![Vec::new(); 3 * SIZE as usize];
        (0..)
            .zip(&squares)
            .for_each(|(at, &square)| lines[(SIZE + at / SIZE * by_row + at % SIZE * by_column) as usize].push(square));
        lines.iter().for_each(|line| _ = clauses.add_at_most_one(line));
    }
    Ok(clauses.into())
}

fn by_ints() -> Result<Module, Error> {
    let mut voc = Vocabulary::new();
    let queens: Vec<Int> =
        (0..SIZE).map(|row| Int::new(&mut voc, &format!("q{row}"), 1..=SIZE)).collect::<Result<_, _>>()?;
    let apart = |slope: i64| int::all_different(queens.iter().zip(0..).map(|(queen, row)| queen + slope * row));
    Ok(apart(0)? * apart(1)? * apart(-1)?)
}

/// An `Integer` has no views, so each diagonal is one more.
fn by_integers() -> Result<Module, Error> {
    let (mut voc, mut module, mut columns) = (Vocabulary::new(), Module::top(), Vec::new());
    for slope in [0, 1, -1] {
        let line = |row: i64| Integer::new(&mut voc, &format!("q{slope}_{row}"), 1 + slope * row..=SIZE + slope * row);
        let lines: Vec<Integer> = (0..SIZE).map(line).collect::<Result<_, _>>()?;
        module *= Module::product(lines.iter().map(Integer::domain)) * Integer::all_different(&lines);
        for ((line, column), row) in lines.iter().zip(&columns).zip(0..) {
            module *= IntegerSum::new([(1, line), (-1, column)]).exactly(slope * row);
        }
        columns = if slope == 0 { lines } else { columns };
    }
    Ok(module)
}

pub fn compare() -> Result<()> {
    let seconds = |build: fn() -> Result<Module, Error>| {
        let run = |seed: u64| {
            let started = Instant::now();
            ensure!(ConflictDriven::new().seed(seed).start(&build()?)?.solve()?.is_some(), "the queens have no model");
            Ok(started.elapsed().as_secs_f64())
        };
        (0..SEEDS).map(run).collect::<Result<Vec<f64>>>().map(|times| geometric_mean(times.into_iter()))
    };
    let clauses: f64 = seconds(by_clauses)?;
    println!("{SIZE} queens: {clauses:.3} s by clauses; by `Int` {:.2} times that", seconds(by_ints)? / clauses);
    println!("  by `Integer` {:.2} times that", seconds(by_integers)? / clauses);
    Ok(())
}
