//! Drops the gates of the outermost block that nothing reads: they can get their values whatever their inputs are.
//!
//! That is so of a hidden variable with at most one clause of some sign, if each of its other clauses resolves with that
//! one to a tautology.

use crate::engine::ir::{Block, Lists, Lit, Problem, Var};

pub(super) fn drop_unread(problem: &mut Problem) {
    let (root, vars): (&mut Block, usize) = (&mut problem.root, problem.vars as usize);
    let mut is_candidate: Vec<bool> = vec![false; vars];
    root.vars.iter().for_each(|var| is_candidate[var.index()] = var.0 > problem.shown);
    let guards = root.refutations.iter().map(|refutation| refutation.guard.var());
    let inside = root.tree().skip(1).flat_map(Block::occurrences);
    root.leaf_vars().chain(guards).chain(inside).for_each(|var| is_candidate[var.index()] = false);
    let mut due: Vec<Var> = root.vars.iter().copied().filter(|var| is_candidate[var.index()]).collect();
    if due.is_empty() {
        return;
    }
    let mut pairs: Vec<(u32, u32)> = Vec::new();
    for (clause, id) in root.clauses.iter().zip(0..) {
        pairs.extend(clause.iter().filter(|lit| is_candidate[lit.var().index()]).map(|lit| (lit.0, id)));
    }
    let occurrences: Lists<u32> = Lists::grouped(2 * vars, pairs);
    let mut counts: Vec<u32> = occurrences.iter().map(|ids| ids.len() as u32).collect();
    let (mut is_kept, mut is_dropped): (Vec<bool>, Vec<bool>) = (vec![true; root.clauses.len()], vec![false; vars]);
    // A variable in many clauses is looked at again each time that it loses one.
    let mut steps_left: usize = 4 * root.clauses.items().len();
    while let Some(var) = due.pop().filter(|_| steps_left > 0) {
        let clauses = |lit: Lit| {
            occurrences[lit.index()].iter().filter(|&&id| is_kept[id as usize]).map(|&id| &root.clauses[id as usize])
        };
        let mut is_free = |output: Lit| {
            let base: Option<&[Lit]> = clauses(output).next();
            let clashes = |lit: &Lit| *lit != !output && base.is_some_and(|base| base.binary_search(&!*lit).is_ok());
            steps_left = steps_left.saturating_sub(occurrences[output.index()].len());
            let mut others = clauses(!output).inspect(|_| steps_left = steps_left.saturating_sub(1));
            base.is_none() || others.all(|clause| clause.iter().any(clashes))
        };
        let lits: [Lit; 2] = [var.is(true), var.is(false)];
        if is_dropped[var.index()] || !lits.into_iter().any(|lit| counts[lit.index()] <= 1 && is_free(lit)) {
            continue;
        }
        is_dropped[var.index()] = true;
        for &id in lits.iter().flat_map(|lit| &occurrences[lit.index()]) {
            if std::mem::take(&mut is_kept[id as usize]) {
                for lit in root.clauses[id as usize].iter().filter(|lit| is_candidate[lit.var().index()]) {
                    counts[lit.index()] -= 1;
                    due.extend((counts[lit.index()] <= 1 || counts[(!*lit).index()] <= 1).then_some(lit.var()));
                }
            }
        }
    }
    let mut is_kept = is_kept.into_iter();
    root.clauses.retain_mut(|clause| (is_kept.next() == Some(true)).then_some(clause.len()));
    root.vars.retain(|var| !is_dropped[var.index()]);
}
