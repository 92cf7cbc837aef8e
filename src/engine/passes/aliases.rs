//! Gives one name to the outermost literals that two binary clauses make equivalent, in the clauses of every block.
//!
//! A definition with one literal as its body makes such a pair, and theories make many. A variable that is in the scope,
//! or that anything but a clause reads, stays, tied to its representative.

use petgraph::unionfind::UnionFind;

use crate::engine::ir::{Block, Lists, Lit, Problem, Var, deeper, normalize};

pub(super) fn merge(problem: &mut Problem) {
    let Some(mut classes) = classes(problem) else { return };
    let mut must_stay: Vec<bool> = vec![true; problem.vars as usize];
    problem.root.vars.iter().for_each(|var| must_stay[var.index()] = var.0 <= problem.shown);
    let guards = |block: &Block| Vec::from_iter(block.refutations.iter().map(|refutation| refutation.guard.var()));
    let read: Vec<Var> = problem.root.tree().flat_map(|block| block.leaf_vars().chain(guards(block))).collect();
    read.iter().for_each(|var| must_stay[var.index()] = true);

    // By class: its representative, which is what a leaf reads if there is such a variable.
    let mut leaders: Vec<Option<Lit>> = vec![None; 2 * problem.vars as usize];
    let all = (0..problem.vars).map(Var);
    for var in read.into_iter().chain(all.clone().filter(|var| must_stay[var.index()])).chain(all) {
        for lit in [var.is(true), var.is(false)] {
            leaders[classes.find_mut(lit.0) as usize].get_or_insert(lit);
        }
    }
    let names: Vec<Lit> = (0..2 * problem.vars).filter_map(|lit| leaders[classes.find_mut(lit) as usize]).collect();
    substitute(&mut problem.root, &names);
    for lit in (0..problem.vars).map(|var| Var(var).is(true)).filter(|lit| must_stay[lit.var().index()]) {
        let ties =
            [[lit, !names[lit.index()]], [!lit, names[lit.index()]]].into_iter().filter(|_| names[lit.index()] != lit);
        ties.for_each(|[one, other]| problem.root.clauses.push([one.min(other), one.max(other)]));
    }
    problem.root.vars.retain(|var| must_stay[var.index()] || names[var.is(true).index()].var() == *var);
}

/// The classes of literals. `None` if nothing is equivalent, or if the search will find the clauses contradictory.
fn classes(problem: &Problem) -> Option<UnionFind<u32>> {
    let binary = problem.root.clauses.iter().filter_map(|clause| <[Lit; 2]>::try_from(clause).ok());
    let lits: usize = 2 * problem.vars as usize;
    let partners: Lists<Lit> = Lists::grouped(lits, binary.map(|[low, high]| (low.0, high)).collect());
    let (mut classes, mut marks): (Option<UnionFind<u32>>, Vec<Lit>) = (None, vec![Lit::TRUE; lits]);
    for low in (1..problem.vars).map(|var| Var(var).is(true)) {
        partners[(!low).index()].iter().for_each(|high| marks[high.index()] = low);
        for &high in partners[low.index()].iter().filter(|&&high| marks[(!high).index()] == low) {
            let classes: &mut UnionFind<u32> = classes.get_or_insert_with(|| UnionFind::new(lits));
            classes.union(low.0, (!high).0);
            classes.union((!low).0, high.0);
            if classes.find_mut(low.0) == classes.find_mut((!low).0) {
                return None;
            }
        }
    }
    classes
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
    }
    block.refutations.iter_mut().for_each(|refutation| deeper(|| substitute(&mut refutation.block, names)));
}
