//! States over integers: boxes that narrow down to a point.
//!
//! Uniform values of a large domain are far from each other and from every special case. So most are drawn near an end,
//! near 0, or near a bound of another integer, and half the walks follow the module's own inferences.

use fastrand::Rng;

use super::{
    report::{Breach, Report},
    subject::Subject,
};
use crate::structure::{Atom, Int, PartialStructure, Truth};

pub(super) struct Boxes<'a> {
    subject: &'a Subject<'a>,
    pub ints: Vec<Int>,
    pub rng: Rng,
}

impl<'a> Boxes<'a> {
    pub fn new(subject: &'a Subject<'a>, seed: u64) -> Self {
        Self { subject, ints: subject.atoms().iter().map(|&atom| atom.into()).collect(), rng: Rng::with_seed(seed) }
    }

    /// A value that a state leaves to an integer.
    pub fn value(&mut self, int: &Int, known: &PartialStructure) -> i64 {
        let ((low, high), rng): ((i64, i64), &mut Rng) = (int.range(known).into_inner(), &mut self.rng);
        let other = self.ints[rng.usize(..self.ints.len())].range(known);
        let centre: i64 = match rng.u8(..8) {
            0 | 1 => return if rng.bool() { low } else { high },
            2 => low,
            3 => high,
            4 => 0,
            5 => *other.start(),
            6 => *other.end(),
            _ => rng.i64(low..=high),
        };
        let reach: i64 = 1 << rng.u32(..5);
        let value: i64 = centre.saturating_add(rng.i64(-reach..=reach)).clamp(low, high);
        *int.range(&known.with(int.at_least(value))).start()
    }

    /// A two-valued structure that expands a consistent state. Most of its values are ends of the state.
    pub fn corner(&mut self, known: &PartialStructure) -> PartialStructure {
        let mut total: PartialStructure = known.clone();
        for int in self.ints.clone() {
            let (low, high): (i64, i64) = int.range(&total).into_inner();
            let value: i64 =
                if self.rng.u8(..4) == 0 { self.value(&int, &total) } else { [low, high][self.rng.usize(..2)] };
            total.extend(int.exactly(value));
        }
        total
    }

    /// Ever more precise consistent states, from `start` to a two-valued one.
    pub fn walk(&mut self, start: &PartialStructure) -> Result<Vec<PartialStructure>, Breach> {
        let (mut states, follows): (Vec<PartialStructure>, bool) = (vec![start.clone()], self.rng.bool());
        loop {
            let mut known: PartialStructure = states[states.len() - 1].clone();
            known = if follows {
                self.subject.apply(&known)?.map_or(known.clone(), |more| more.lub(&known))
            } else {
                known
            };
            let open: Vec<Atom> =
                self.subject.scope.atoms().filter(|&atom| known.value(atom) == Truth::UNKNOWN).collect();
            let Some(int) = self.rng.choice(open).map(Int::from) else { return Ok([states, vec![known]].concat()) };
            let bounds = int.exactly(self.value(&int, &known));
            known.extend(&bounds[[0..1, 1..2, 0..2][self.rng.usize(..3)].clone()]);
            states.push(known);
        }
    }
}

impl Report {
    pub(super) fn of_boxes(subject: &Subject<'_>, states: usize, models: usize) -> Self {
        Self {
            is_exhaustive: false,
            states,
            models,
            atoms: subject.atoms().len(),
            has_all_totals: false,
            steered: 0,
            leaves: None,
            ordered: None,
            lacks_statement: false,
            has_integers: true,
        }
    }
}
