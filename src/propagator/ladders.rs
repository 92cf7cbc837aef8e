//! Ladders: plain atoms `x <= n`, one for each `n`, as an `Integer` has them.
//!
//! Where a factor says that they describe a number, the engine gets one integer in their place.

use crate::structure::{Atom, Int, Literal, Run, Scope, Stretch};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Ladder {
    /// The atom for the least value of the twin. Those for its other values follow, but for the greatest.
    pub first: Atom,
    pub twin: Int,
}

impl Ladder {
    pub fn len(&self) -> u32 {
        self.twin.size() as u32 - 1
    }

    pub fn integer(&self) -> Atom {
        self.twin.base().atom()
    }

    /// The values of the atoms for a value of the twin.
    pub fn stretch(&self, value: i64) -> Stretch {
        Stretch { first: self.first, len: self.len(), turn: (value - self.twin.min()) as u32 }
    }

    pub fn meets(&self, scope: &Scope) -> bool {
        scope.runs_from(self.first).first().is_some_and(|run| run.first() < self.end())
    }

    fn end(&self) -> Atom {
        self.first.later(self.len())
    }
}

/// The ladders that are known to describe numbers, in the order of their atoms.
#[derive(Clone, Default)]
pub struct Ladders(Vec<Ladder>);

impl Ladders {
    pub(crate) fn insert(&mut self, ladder: &Ladder) {
        if let Err(place) = self.0.binary_search_by_key(&ladder.first, |own| own.first) {
            self.0.insert(place, ladder.clone());
        }
    }

    pub(crate) fn all(&self) -> &[Ladder] {
        &self.0
    }

    #[inline]
    pub(crate) fn around(&self, atom: Atom) -> Option<&Ladder> {
        let ladder: &Ladder = self.0.get(self.0.partition_point(|ladder| ladder.first <= atom).checked_sub(1)?)?;
        (atom.is_plain() && atom < ladder.end()).then_some(ladder)
    }

    /// The bound of a twin for an atom of a ladder, and any other literal itself.
    #[inline]
    pub(crate) fn translate(&self, literal: Literal) -> Literal {
        let Some(Ladder { first, twin }) = self.around(literal.atom()) else { return literal };
        twin.at_most(twin.min() + i64::from(literal.atom().index - first.index)).atom().is(literal.is_positive())
    }

    /// The scope with twins in the place of ladders.
    pub(crate) fn compact(&self, scope: &Scope) -> Scope {
        if self.0.is_empty() {
            return scope.clone();
        }
        let mut runs: Vec<Run> = Vec::new();
        for run in scope.runs() {
            let (mut from, end): (Atom, Atom) = (run.first(), run.first().later(run.len()));
            let later: &[Ladder] = &self.0[self.0.partition_point(|ladder| ladder.end() <= from)..];
            for ladder in later.iter().take_while(|ladder| ladder.first < end && run.first().is_plain()) {
                runs.push(Run::new(from, ladder.first.index.saturating_sub(from.index), run.polarity));
                runs.push(Run::new(ladder.integer(), 1, run.polarity.flipped()));
                from = ladder.end().min(end);
            }
            runs.push(Run::new(from, end.index - from.index, run.polarity));
        }
        Scope::of_runs(runs)
    }
}
