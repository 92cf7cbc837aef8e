//! Gives one name to the outermost literals that are equal, in the clauses of every block: the facts, the literals that
//! two binary clauses tie, and the outputs of equal gates.
//!
//! Theories make many of each. A variable that is in the scope, or that anything but a clause reads, stays, tied to its
//! representative.

use rustc_hash::FxHashSet;

use super::{Congruence, Definitions};
use crate::engine::ir::{Block, Lists, Lit, Problem, Var, deeper, normalize};

pub(super) fn merge(problem: &mut Problem) {
    let (vars, is_hidden) = (problem.vars as usize, |var: Var| var.0 > problem.shown);
    let definitions: Definitions = Definitions::conjunctions(vars, &problem.root.clauses, is_hidden);
    let mut is_useful: bool = false;
    let classes: Congruence = Congruence::new(vars, &definitions, &mut |_, _, _| is_useful = true);
    drop(definitions);
    // The search will find the contradiction.
    if !is_useful || classes.is_refuted {
        return;
    }
    let mut must_stay: Vec<bool> = vec![true; problem.vars as usize];
    problem.root.vars.iter().for_each(|var| must_stay[var.index()] = var.0 <= problem.shown);
    let guards = |block: &Block| Vec::from_iter(block.refutations.iter().map(|refutation| refutation.guard.var()));
    let read: Vec<Var> = problem.root.tree().flat_map(|block| block.leaf_vars().chain(guards(block))).collect();
    read.iter().for_each(|var| must_stay[var.index()] = true);

    // By class: its representative, which is what a leaf reads if there is such a variable.
    let mut leaders: Vec<Option<Lit>> = vec![None; 2 * vars];
    let all = (0..problem.vars).map(Var);
    for var in
        [Lit::TRUE.var()].into_iter().chain(read).chain(all.clone().filter(|var| must_stay[var.index()])).chain(all)
    {
        for lit in [var.is(true), var.is(false)] {
            leaders[classes.representative(lit).index()].get_or_insert(lit);
        }
    }
    let names: Vec<Lit> =
        (0..2 * problem.vars).filter_map(|lit| leaders[classes.representative(Lit(lit)).index()]).collect();
    substitute(&mut problem.root, &names);
    drop_repetitions(
        &mut problem.root.clauses,
        classes.twins.iter().map(|var| names[var.is(true).index()].var()),
        vars,
    );
    for lit in (0..problem.vars).map(|var| Var(var).is(true)).filter(|lit| must_stay[lit.var().index()]) {
        match names[lit.index()] {
            name if name == lit => {}
            name @ (Lit::TRUE | Lit::FALSE) => problem.root.clauses.push([lit.is(name == Lit::TRUE)]),
            name => [[lit, !name], [!lit, name]]
                .into_iter()
                .for_each(|[one, other]| problem.root.clauses.push([one.min(other), one.max(other)])),
        }
    }
    problem.root.vars.retain(|var| must_stay[var.index()] || names[var.is(true).index()].var() == *var);
}

/// Equal gates have left equal clauses, which all hold their output.
fn drop_repetitions(clauses: &mut Lists<Lit>, outputs: impl Iterator<Item = Var>, vars: usize) {
    let mut is_output: Vec<bool> = Vec::new();
    for output in outputs {
        is_output.resize(vars, false);
        is_output[output.index()] = true;
    }
    if !is_output.is_empty() {
        let mut seen: FxHashSet<&[Lit]> = FxHashSet::default();
        let is_new =
            clauses.iter().map(|lits| !lits.iter().any(|lit| is_output[lit.var().index()]) || seen.insert(lits));
        let mut is_new = is_new.collect::<Vec<bool>>().into_iter();
        clauses.retain_mut(|clause| (is_new.next() == Some(true)).then_some(clause.len()));
    }
}

fn substitute(block: &mut Block, names: &[Lit]) {
    let mut renamed: Vec<Lit> = Vec::new();
    block.clauses.retain_mut(|clause| {
        if clause.iter().all(|lit| names[lit.index()] == *lit) {
            return Some(clause.len());
        }
        renamed.clear();
        renamed.extend(clause.iter().map(|lit| names[lit.index()]));
        normalize(&mut renamed).then(|| {
            clause[..renamed.len()].copy_from_slice(&renamed);
            renamed.len()
        })
    });
    for advice in [&mut block.preferred, &mut block.forced, &mut block.urgent] {
        advice.iter_mut().for_each(|lit| *lit = names[lit.index()]);
        advice.retain(|lit| lit.var() != Lit::TRUE.var());
    }
    block.refutations.iter_mut().for_each(|refutation| deeper(|| substitute(&mut refutation.block, names)));
}
