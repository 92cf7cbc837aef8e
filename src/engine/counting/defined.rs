//! Hidden variables whose values follow from those that count. Counting them too changes no count, and lets the search
//! decide them, which is often the only way to split a circuit.

use crate::engine::sat::{Lists, Lit, Var};

/// The literals that one proof may read.
const EFFORT: usize = 5000;

/// Marks each variable that its clauses over marked ones leave at most one value.
pub(super) fn count_defined(
    clauses: &Lists<Lit>,
    is_clause: impl Fn(u32) -> bool,
    occurrences: &Lists<u32>,
    is_counted: &mut [bool],
) {
    let hidden = |lits: &[Lit]| lits.iter().filter(|lit| !is_counted[lit.var().index()]).count() as u32;
    let mut missing: Vec<u32> = clauses.iter().map(hidden).collect();
    let mut is_due: Vec<bool> = is_counted.iter().map(|is_counted| !is_counted).collect();
    let mut due: Vec<Var> = (0..is_due.len() as u32).rev().map(Var).filter(|var| is_due[var.index()]).collect();
    while let Some(var) = due.pop() {
        is_due[var.index()] = false;
        let own = occurrences[var.index()].iter().filter(|&&id| is_clause(id));
        let ready = own.clone().filter(|&&id| missing[id as usize] == 1).take(EFFORT / 10);
        let rests = ready.map(|&id| clauses[id as usize].iter().copied().filter(|lit| lit.var() != var).collect());
        if !is_contradictory(&rests.collect::<Vec<Vec<Lit>>>(), &mut { EFFORT }) {
            continue;
        }
        is_counted[var.index()] = true;
        for &id in own {
            missing[id as usize] -= 1;
            let last = clauses[id as usize].iter().filter(|_| missing[id as usize] == 1).map(|lit| lit.var());
            due.extend(
                last.filter(|one| !is_counted[one.index()] && !std::mem::replace(&mut is_due[one.index()], true)),
            );
        }
    }
}

/// False also if the effort does not suffice.
fn is_contradictory(clauses: &[Vec<Lit>], effort: &mut usize) -> bool {
    let Some(shortest) = clauses.iter().min_by_key(|clause| clause.len()) else { return false };
    let Some(&lit) = shortest.first() else { return true };
    *effort = effort.saturating_sub(clauses.iter().map(Vec::len).sum());
    *effort > 0
        && [lit, !lit].into_iter().all(|value| {
            let open = clauses.iter().filter(|clause| !clause.contains(&value));
            let rests = open.map(|clause| clause.iter().copied().filter(|&other| other != !value).collect());
            is_contradictory(&rests.collect::<Vec<Vec<Lit>>>(), effort)
        })
}
