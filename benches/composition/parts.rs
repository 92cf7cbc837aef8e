//! Factors that share no atom cost their sum.

use modsys::{
    Atom, Error, Module, Objective, PartialStructure, Vocabulary,
    formats::Framework,
    logics::argumentation::{Reasoner, Semantics},
    modules::Clauses,
};

use crate::{Run, Table, solving};

const BOUND: f64 = 15.0;
const FEW: usize = 1000;

/// `x or y`, so many times.
fn pairs(count: usize) -> Result<(Module, Vec<Atom>), Error> {
    let atoms: Vec<Atom> = Vocabulary::new().numbered("x", 2 * count)?.atoms().collect();
    Ok((Clauses::from_iter(atoms.chunks(2)).into(), atoms))
}

fn solve(count: usize) -> Result<Run, Error> {
    solving(pairs(count)?.0, true)
}

fn optimise(count: usize) -> Result<Run, Error> {
    let (module, atoms) = pairs(count)?;
    Ok(Box::new(move |solver| {
        let best = solver.start(&module)?.optimize(&Objective::minimize(&atoms), &PartialStructure::new())?;
        assert!(best.is_some_and(|best| best.value() == [count as i64]));
        Ok(())
    }))
}

fn minimal(count: usize) -> Result<Run, Error> {
    let (module, atoms) = pairs(count)?;
    solving(module.minimal(atoms), true)
}

fn count(count: usize) -> Result<Run, Error> {
    let (module, _) = pairs(count)?;
    Ok(Box::new(move |solver| {
        let models = solver.start(&module)?.models(&PartialStructure::new())?.try_count()?;
        assert!(models > count as i64);
        Ok(())
    }))
}

/// An extension of so many separate cycles of attacks.
fn cycles(count: usize, length: u32, semantics: Semantics, members: usize) -> Result<Run, Error> {
    let arguments: u32 = count as u32 * length;
    let attacks = (0..arguments).map(|from| (from, from - from % length + (from + 1) % length));
    let framework = Framework::new(arguments, attacks)?;
    Ok(Box::new(move |solver| {
        let extension = Reasoner::new(&framework, semantics).solver(solver.clone()).some_extension()?;
        assert_eq!(extension.map(|extension| extension.len()), Some(members * count));
        Ok(())
    }))
}

pub fn rows(table: &mut Table) -> Result<(), Error> {
    type Task = fn(usize) -> Result<Run, Error>;
    let tasks: [(&str, Task); 6] = [
        ("solve pairs", solve),
        ("optimise pairs", optimise),
        ("a minimal model of pairs", minimal),
        ("count pairs", count),
        ("the ideal extension of pairs", |count| cycles(count, 2, Semantics::Ideal, 0)),
        ("a stage extension of triangles", |count| cycles(count, 3, Semantics::Stage, 1)),
    ];
    let mut row = |(name, task): (&str, Task)| {
        table.row(&format!("ten times the parts: {name}"), BOUND, &|_| task(FEW), &|_| task(10 * FEW))
    };
    tasks.into_iter().try_for_each(&mut row)
}
