//! Bounded variable addition on binary clauses, after "Automated Reencoding of Boolean Formulas".
//!
//! If each of some literals has a clause with each of some others, a new variable can say which side is all true. That
//! takes the sum of their numbers, not the product, and gives the search a name for a group, as in "at most one".

use std::collections::BinaryHeap;

use super::Effort;
use crate::engine::sat::{ClauseRef, Core, Lit, Var};

/// Smaller groups mostly disturb the search.
const MIN_SAVINGS: usize = 8;

impl Core {
    /// Each new variable must save more clauses than elimination may add. It leaves the clauses unwatched.
    pub(super) fn factor(&mut self, growth: usize, effort: &mut Effort<'_>) {
        self.unwatch_all();
        let first: Var = Var(self.var_count() as u32);
        // By literal: the other literal of each of its binary clauses.
        let mut partners: Vec<Vec<(Lit, ClauseRef)>> = vec![Vec::new(); 2 * self.var_count()];
        for clause in self.arena.clauses().filter(|&clause| !self.arena.is_learnt(clause)) {
            if let &[one, other] = self.arena.lits(clause) {
                partners[one.index()].push((other, clause));
                partners[other.index()].push((one, clause));
            }
        }
        for own in &mut partners {
            own.sort_unstable_by_key(|partner| partner.0);
            own.dedup_by_key(|partner| partner.0);
        }
        let sizes = self.all_lits().map(|lit| (partners[lit.index()].len(), lit));
        let (mut queue, mut counts): (BinaryHeap<(usize, Lit)>, Vec<u32>) =
            (sizes.filter(|one| one.0 > 2).collect(), Vec::new());
        while let Some((size, lit)) = queue.pop().filter(|_| effort.is_left(self)) {
            if size != partners[lit.index()].len() {
                continue;
            }
            counts.resize(partners.len(), 0);
            let [factors, quotients]: [Vec<Lit>; 2] = self.largest_product(lit, &partners, &mut counts);
            if savings(factors.len(), quotients.len()) <= growth.max(MIN_SAVINGS) as isize {
                continue;
            }
            let fresh: Lit = self.new_var().is(true);
            partners.extend([Vec::new(), Vec::new()]);
            if let Some(log) = self.logged() {
                log.name(fresh, log.journal.unshared_and(log.all(factors.iter().copied())));
            }
            for (name, side) in [(fresh, &quotients), (!fresh, &factors)] {
                for &own in side {
                    self.log_addition(&[name, own]);
                    let clause: ClauseRef = self.arena.push(&[own, name], None);
                    partners[name.index()].push((own, clause));
                    partners[own.index()].push((name, clause));
                }
            }
            for (side, others) in [(&factors, &quotients), (&quotients, &factors)] {
                for &own in side {
                    self.ticks += partners[own.index()].len() as u64 / 2;
                    for (_, clause) in partners[own.index()].extract_if(.., |one| others.binary_search(&one.0).is_ok())
                    {
                        if !self.arena.is_deleted(clause) {
                            self.delete(clause);
                        }
                    }
                }
            }
            queue.extend(
                factors
                    .into_iter()
                    .chain(quotients)
                    .chain([fresh, !fresh])
                    .map(|lit| (partners[lit.index()].len(), lit)),
            );
        }
        if self.var_count() > first.index() {
            self.branching.postpone_from(first);
        }
    }

    /// Two sorted sets with a clause for each pair. It grows greedily from one literal.
    fn largest_product(&mut self, start: Lit, partners: &[Vec<(Lit, ClauseRef)>], counts: &mut [u32]) -> [Vec<Lit>; 2] {
        let of = |lit: Lit| partners[lit.index()].iter().map(|partner| partner.0);
        let (mut factors, mut quotients): (Vec<Lit>, Vec<Lit>) = (vec![start], of(start).collect());
        let mut candidates: Vec<Lit> = Vec::new();
        for other in quotients.iter().flat_map(|&quotient| of(quotient)) {
            counts[other.index()] += 1;
            candidates.extend((counts[other.index()] == 1).then_some(other));
        }
        self.ticks += quotients.iter().map(|lit| 2 + partners[lit.index()].len() as u64 / 2).sum::<u64>();
        loop {
            let open = candidates.iter().filter(|lit| counts[lit.index()] > 1 && !factors.contains(lit));
            let saves = |lit: &&Lit| {
                savings(factors.len() + 1, counts[lit.index()] as usize) > savings(factors.len(), quotients.len())
            };
            let Some(&best) =
                open.max_by_key(|lit| (counts[lit.index()], u32::MAX - lit.0.abs_diff(start.0))).filter(saves)
            else {
                break;
            };
            factors.push(best);
            self.ticks += candidates.len() as u64 / 4;
            for lost in
                quotients.extract_if(.., |lit| partners[best.index()].binary_search_by_key(lit, |one| one.0).is_err())
            {
                of(lost).for_each(|other| counts[other.index()] -= 1);
            }
        }
        candidates.iter().for_each(|lit| counts[lit.index()] = 0);
        factors.sort_unstable();
        [factors, quotients]
    }
}

fn savings(factors: usize, quotients: usize) -> isize {
    (factors * quotients) as isize - (factors + quotients) as isize
}
