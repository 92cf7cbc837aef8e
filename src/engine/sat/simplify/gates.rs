//! Finds clauses that define a variable as a function of others.
//!
//! Eliminating such a variable is substituting its definition: only the resolvents of a defining clause with one of
//! the rest are needed. Two defining clauses resolve to a tautology, and the resolvents among the rest follow.

use super::{Occurrences, eliminate::Side};
use crate::engine::{sat::ClauseRef, sat::Lit};

/// The search for an if-then-else is cubic in the number of clauses.
const MAX_CHOICE_CLAUSES: usize = 24;

impl Side {
    /// `index` must not be among the defining clauses yet.
    fn define(&mut self, index: usize) {
        self.clauses.swap(self.defining, index);
        self.defining += 1;
    }
}

impl Occurrences<'_> {
    /// `sides` are the clauses of `output` and of its negation. Moves those of a gate to the front.
    pub fn find_gate(&mut self, output: Lit, [positive, negative]: &mut [Side; 2]) -> bool {
        (positive.defining, negative.defining) = (0, 0);
        self.find_conjunction(output, positive, negative)
            || self.find_conjunction(!output, negative, positive)
            || self.find_choice(output, positive, negative)
    }

    /// `output` implies each input, and all of them together imply it. With one input, this is an equivalence.
    fn find_conjunction(&mut self, output: Lit, with: &mut Side, against: &mut Side) -> bool {
        let (arena, marks) = (&self.core.arena, &mut self.marks);
        let implied = |clause: ClauseRef| match *arena.lits(clause) {
            [first, second] => Some(if first == !output { second } else { first }),
            _ => None,
        };
        let set_marks = |marks: &mut [bool], clauses: &[ClauseRef], value: bool| {
            clauses.iter().filter_map(|&clause| implied(clause)).for_each(|input| marks[input.index()] = value);
        };
        set_marks(marks, &against.clauses, true);
        let is_base =
            |&clause: &ClauseRef| arena.lits(clause).iter().all(|&lit| lit == output || marks[(!lit).index()]);
        let base = with.clauses.iter().position(is_base);
        set_marks(marks, &against.clauses, false);
        let Some(base) = base else { return false };
        with.define(base);
        for index in 0..against.clauses.len() {
            if implied(against.clauses[index]).is_some_and(|input| arena.lits(with.clauses[0]).contains(&!input)) {
                against.define(index);
            }
        }
        true
    }

    /// If a condition holds, `output` equals one literal, and otherwise another. This covers exclusive or.
    fn find_choice(&mut self, output: Lit, with: &mut Side, against: &mut Side) -> bool {
        if with.clauses.len().max(against.clauses.len()) > MAX_CHOICE_CLAUSES {
            return false;
        }
        self.core.ticks += (with.clauses.len() * against.clauses.len()) as u64 / 4;
        let rest = |clause: ClauseRef| match *self.core.arena.lits(clause) {
            [own, a, b] | [a, own, b] | [a, b, own] if own.var() == output.var() => Some([a, b]),
            _ => None,
        };
        // Each entry says: unless this literal holds, two clauses tie `output` to some other literal.
        let mut halves: Vec<(Lit, usize, usize)> = Vec::new();
        for (index, &clause) in with.clauses.iter().enumerate() {
            let Some([a, b]) = rest(clause) else { continue };
            for (unless, value) in [(a, b), (b, a)] {
                let is_converse =
                    |&other: &ClauseRef| [Some([unless, !value]), Some([!value, unless])].contains(&rest(other));
                let Some(converse) = against.clauses.iter().position(is_converse) else { continue };
                if let Some(&(_, earlier, its_converse)) = halves.iter().find(|half| half.0 == !unless) {
                    [earlier, index].into_iter().for_each(|index| with.define(index));
                    [its_converse.min(converse), its_converse.max(converse)]
                        .into_iter()
                        .for_each(|index| against.define(index));
                    return true;
                }
                halves.push((unless, index, converse));
            }
        }
        false
    }
}
