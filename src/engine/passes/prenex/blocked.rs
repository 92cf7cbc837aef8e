//! Blocked clauses and blocked literals, of which pure literals are the simplest case.
//!
//! A literal blocks its clause if every resolvent on it holds by a variable that comes no later. Its player can then
//! flip it at no risk whenever the rest of the clause is false. So the clause can go if the literal is existential,
//! and the literal can go if it is universal.

use super::{Effort, Matrix, matrix::ClauseId};
use crate::engine::ir::Lit;

/// The most resolvents that are looked at for one clause.
const MAX_PARTNERS: usize = 500;
/// The most literals of one resolvent that are looked at.
const MAX_COMPARED: usize = 64;

impl Matrix {
    pub(super) fn remove_blocked(&mut self, effort: &mut Effort<'_>) {
        let (mut ids, mut partners) = (Vec::new(), Vec::new());
        while !self.to_block.is_empty() {
            for lit in self.to_block.take().into_iter().flat_map(|var| [var.is(true), var.is(false)]) {
                if self.is_done(effort) {
                    return;
                }
                if self.is_frozen(lit) || self.count(!lit) > MAX_PARTNERS {
                    continue;
                }
                self.collect_with(lit, &mut ids);
                self.collect_with(!lit, &mut partners);
                for &id in ids.iter().rev() {
                    if effort.is_spent() || !self.blocks(lit, id, &mut partners, effort) {
                        continue;
                    }
                    if self.is_universal(lit) { self.strengthen(id, lit, effort) } else { self.remove(id) }
                }
            }
        }
    }

    fn blocks(&self, lit: Lit, id: ClauseId, partners: &mut [ClauseId], effort: &mut Effort<'_>) -> bool {
        let (clause, level) = (self.clause(id), self.level(lit));
        let resolves = |&partner: &ClauseId| {
            let partner = self.clause(partner);
            let (short, long) = if clause.len() < partner.len() { (clause, partner) } else { (partner, clause) };
            let clashes = |&other: &Lit| {
                other.var() != lit.var() && self.level(other) <= level && long.binary_search(&!other).is_ok()
            };
            let clash = short.iter().take(MAX_COMPARED).position(clashes);
            effort.spend(4 * (1 + clash.unwrap_or(short.len().min(MAX_COMPARED))));
            clash.is_none()
        };
        // The partner that spoils one clause is likely to spoil the next.
        partners.iter().position(resolves).map(|spoiler| partners.swap(0, spoiler)).is_none()
    }
}
