//! Each technique on its own keeps the models of random chains, and changes a good share of them.

use super::{Chains, Effort, Matrix, chain};
use crate::engine::{
    Budget, Problem,
    passes::cases::{Generator, SHOWN, ample, blocks, check},
};

const CASES: u64 = 300;

/// The rewritten problems, and how many of the matrices changed.
fn try_out(technique: impl Fn(&mut Matrix, &mut Effort<'_>)) -> (Vec<Problem>, u64) {
    let (budget, mut changed) = (Budget::unlimited(), 0);
    let rewrite = |seed: u64| {
        let (problem, effort) = (Generator::problem(seed, true), &mut ample(&budget));
        let blocks = chain(&problem.root, false, effort).unwrap();
        let mut vars = problem.vars;
        let mut matrix = Chains { vars: &mut vars, shown: SHOWN, effort }.load(&blocks);
        let before = matrix.changes;
        technique(&mut matrix, effort);
        changed += u64::from(matrix.changes > before);
        let mut root = matrix.into_blocks(&mut vars, std::iter::empty());
        root.rows = problem.root.rows.clone();
        let rewritten = Problem { vars, shown: SHOWN, root };
        check(&problem, rewritten.clone(), seed);
        rewritten
    };
    ((0..CASES).map(rewrite).collect(), changed)
}

fn assert_fires(technique: impl Fn(&mut Matrix, &mut Effort<'_>)) {
    let (_, changed) = try_out(technique);
    assert!(changed > CASES / 5, "{changed}");
}

#[test]
fn subsumption_keeps_the_models() {
    assert_fires(Matrix::subsume);
}

#[test]
fn substitution_of_equivalences_keeps_the_models() {
    assert_fires(Matrix::substitute_equivalences);
}

#[test]
fn removal_of_blocked_clauses_and_literals_keeps_the_models() {
    assert_fires(Matrix::remove_blocked);
}

#[test]
fn variable_elimination_keeps_the_models() {
    assert_fires(Matrix::eliminate);
}

#[test]
fn universal_expansion_keeps_the_models() {
    assert_fires(Matrix::expand);
}

#[test]
fn miniscoping_keeps_the_models() {
    let (rewritten, _) = try_out(|_, _| ());
    let is_split = |problem: &&Problem| blocks(problem).iter().any(|block| block.refutations.len() > 1);
    let split = rewritten.iter().filter(is_split).count() as u64;
    assert!(split > CASES / 20, "{split}");
}
