//! Finds variables to flip so that every clause has at most one positive literal.

use super::{Lists, Lit, Var};

/// For each of the variables `0..vars`, whether to flip it.
pub(super) fn horn_renaming(vars: usize, clauses: &Lists<Lit>) -> Option<Vec<bool>> {
    let heads = |clause: &[Lit], flip: bool| clause.iter().filter(|lit| lit.is_positive() != flip).count();
    let goals = |flip: bool| clauses.iter().filter(|clause| heads(clause, flip) == 0).count();
    // Theories as people write them are Horn or dual Horn. With fewer goals, more can be propagated.
    let uniform = [false, true].into_iter().filter(|&flip| clauses.iter().all(|clause| heads(clause, flip) <= 1));
    match uniform.min_by_key(|&flip| goals(flip)) {
        Some(flip) => Some(vec![flip; vars]),
        None => Search::new(vars, clauses).run(),
    }
}

/// "At most one head a clause" is a 2-SAT problem, so a choice whose consequences do not clash is never regretted.
struct Search<'a> {
    clauses: &'a Lists<Lit>,
    occurrences: Lists<u32>,
    /// For each variable, its literal that counts as positive.
    heads: Vec<Option<Lit>>,
    /// Failed choices can make the search quadratic; it gives up instead.
    steps_left: usize,
}

impl<'a> Search<'a> {
    fn new(vars: usize, clauses: &'a Lists<Lit>) -> Self {
        let numbered = clauses.iter().zip(0..);
        let pairs: Vec<(u32, u32)> =
            numbered.flat_map(|(clause, index)| clause.iter().map(move |lit| (lit.0, index))).collect();
        let steps_left = 1000 + 20 * pairs.len();
        Self { clauses, occurrences: Lists::grouped(2 * vars, pairs), heads: vec![None; vars], steps_left }
    }

    fn run(mut self) -> Option<Vec<bool>> {
        for var in (0..self.heads.len() as u32).map(Var) {
            if self.heads[var.index()].is_none() && !self.choose(var.is(true)) && !self.choose(var.is(false)) {
                return None;
            }
        }
        Some(self.heads.into_iter().flatten().map(|head| !head.is_positive()).collect())
    }

    /// Makes `head` positive and, in turn, all that shares a clause with a positive literal negative.
    fn choose(&mut self, head: Lit) -> bool {
        let mut chosen: Vec<Lit> = vec![head];
        self.heads[head.var().index()] = Some(head);
        let mut next = 0;
        while let Some(&head) = chosen.get(next) {
            next += 1;
            let neighbours = self.occurrences[head.index()].iter().flat_map(|&clause| &self.clauses[clause as usize]);
            for &other in neighbours.filter(|&&other| other != head) {
                self.steps_left = self.steps_left.saturating_sub(1);
                let known = &mut self.heads[other.var().index()];
                if *known == Some(other) || self.steps_left == 0 {
                    chosen.iter().for_each(|lit| self.heads[lit.var().index()] = None);
                    return false;
                }
                if known.replace(!other).is_none() {
                    chosen.push(!other);
                }
            }
        }
        true
    }
}
