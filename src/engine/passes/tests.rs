//! Each pass keeps the models of random trees, and changes a good share of them.

use super::{
    aliases,
    cases::{Generator, ample, blocks, check, has_model},
    gates, hoist, prenex, rewrite, separate,
};
use crate::engine::{Budget, Problem};

const CASES: u64 = 400;

fn cases() -> impl Iterator<Item = (u64, Problem)> {
    (0..CASES).map(|seed| (seed, Generator::problem(seed, seed % 4 == 0)))
}

fn with_gates(problem: &Problem) -> Problem {
    let mut problem = problem.clone();
    gates::recover(&mut problem, &mut ample(&Budget::unlimited()));
    problem
}

#[test]
fn witnesses_and_cofactors_over_recovered_gates_keep_the_models() {
    let (mut gates, mut cofactors) = ([0; 2], [0; 2]);
    for (seed, problem) in cases() {
        let annotated = with_gates(&problem);
        let found = blocks(&annotated).into_iter().flat_map(|block| &block.gates);
        found.for_each(|gate| gates[usize::from(gate.is_two_sided)] += 1);
        let statistics = check(&problem, annotated, seed).statistics();
        for (depth, level) in statistics.levels().iter().enumerate() {
            cofactors[depth.min(1)] += level.learnt_modules;
        }
    }
    assert!(gates.iter().all(|&count| count > CASES / 2), "one-sided and two-sided gates: {gates:?}");
    assert!(cofactors.iter().all(|&count| count > CASES / 8), "cofactors at the top and below: {cofactors:?}");
}

#[test]
fn merging_equivalent_literals_keeps_the_models() {
    let mut shrunk = 0;
    for (seed, mut problem) in cases() {
        let mut random = fastrand::Rng::with_seed(seed);
        for _ in 0..3 {
            let mut draw = || random.choice(&problem.root.vars).map(|var| var.is(random.bool()));
            if let Some((one, other)) = draw().zip(draw()).filter(|(one, other)| one.var() < other.var()) {
                problem.root.clauses.push([one, other]);
                problem.root.clauses.push([!one, !other]);
            }
        }
        let mut merged = problem.clone();
        aliases::merge(&mut merged);
        shrunk += u64::from(merged.root.vars.len() < problem.root.vars.len());
        check(&problem, merged, seed);
    }
    assert!(shrunk > CASES / 10, "{shrunk}");
}

#[test]
fn hoisting_keeps_the_models() {
    let (mut moved, mut dissolved) = (0, 0);
    for (seed, problem) in cases() {
        let mut hoisted = with_gates(&problem);
        hoist::hoist(&mut hoisted);
        moved += u64::from(hoisted.root.vars.len() > problem.root.vars.len());
        dissolved += u64::from(blocks(&hoisted).len() < blocks(&problem).len());
        check(&problem, hoisted, seed);
    }
    assert!(moved > CASES / 4 && dissolved > CASES / 10, "{moved} gained gates, {dissolved} lost a block");
}

#[test]
fn chains_are_simplified_inside_any_tree() {
    let size = |problem: &Problem| blocks(problem).iter().map(|block| block.clauses.len()).sum::<usize>();
    let mut shrunk = 0;
    for (seed, problem) in cases() {
        let mut simpler = problem.clone();
        prenex::simplify(&mut simpler, &mut ample(&Budget::unlimited()));
        shrunk += u64::from(size(&simpler) < size(&problem));
        check(&problem, simpler, seed);
    }
    assert!(shrunk > CASES / 3, "{shrunk}");
}

#[test]
fn all_rewrites_together_keep_the_models() {
    for (seed, problem) in cases() {
        let mut rewritten = problem.clone();
        rewrite(&mut rewritten, &mut |_| None, &Budget::unlimited()).unwrap();
        check(&problem, rewritten, seed);
    }
}

#[test]
fn rewrites_that_run_out_of_effort_keep_the_models() {
    let budget = Budget::unlimited();
    for (seed, problem) in cases() {
        let mut rewritten = problem.clone();
        for pass in [prenex::simplify, gates::recover] {
            let mut effort = ample(&budget);
            effort.leave(seed as usize * 7 % 1500);
            pass(&mut rewritten, &mut effort);
        }
        hoist::hoist(&mut rewritten);
        check(&problem, rewritten, seed);
    }
}

#[test]
fn separating_leaves_and_closed_parts_keeps_the_models() {
    let (mut closed, mut split) = (0, 0);
    for (seed, problem) in cases() {
        let mut separated = problem.clone();
        separate::separate(&mut separated, &mut |part| {
            closed += 1;
            (seed % 3 > 0).then(|| has_model(&part))
        });
        split += u64::from(blocks(&separated).len() > blocks(&problem).len());
        check(&problem, separated, seed);
    }
    assert!(closed > CASES / 10 && split > CASES / 20, "{closed} closed parts, {split} split");
}
