//! The turns of branch and cut on one sum, and the check of its candidates against the whole expression.

use rustc_hash::FxHashSet;

use super::Search;
use crate::{
    engine::{Answer, Budget, Engine, Finding, Lit, PartId, Tree},
    error::Error,
    structure::Number,
};

const MAX_TOTAL: i64 = 1 << 60;
/// The tree's work that takes about as long as a conflict.
const WORK_A_CONFLICT: u64 = 10_000;
/// A turn has from an eighth of the other methods' work to eight times as much. These are in eighths.
const SHARES: [u64; 3] = [1, 8, 64];
/// A turn has made progress if it closed one such part of the gap.
const PARTS_OF_THE_GAP: i64 = 16;
/// A tree whose gap is this many times smaller than the others' keeps its share without progress.
const FAR_AHEAD: i64 = 4;

pub(super) struct BranchAndCut {
    part: PartId,
    tree: Tree,
    /// The tree's work at which this turn ends, and the conflicts that a candidate may take.
    until: u64,
    conflicts: u64,
    /// The gap at the start of the last turn.
    gap: i64,
    /// The bound at the start of the last turn. `None` if earlier turns had not sufficed for a first one.
    last_bound: Option<i64>,
    share: u64,
    /// The engine's work at the end of the last turn.
    worked: u64,
}

impl BranchAndCut {
    /// `None` if the sum does not fit a machine word.
    pub fn new(sum: &[(Number, Lit)], part: PartId, engine: &Engine) -> Option<Self> {
        sum.iter().map(|term| &term.0).sum::<Number>().to_i64().filter(|&total| total <= MAX_TOTAL)?;
        let terms = sum.iter().filter_map(|(weight, lit)| Some((weight.to_i64().filter(|&weight| weight > 0)?, *lit)));
        Some(Self {
            part,
            tree: Tree::new(terms.collect()),
            until: 0,
            conflicts: 0,
            gap: 0,
            last_bound: Some(0),
            share: 2 * SHARES[1],
            worked: engine.work(),
        })
    }

    pub fn bound(&self) -> Number {
        self.tree.bound().into()
    }

    /// The other methods have had so many conflicts, and have this lower bound.
    pub fn start_turn(&mut self, conflicts: u64, (rival, best): (&Number, &Number), engine: &Engine) {
        let gap: i64 = (best - &self.bound()).to_i64().unwrap_or_default();
        let has_progressed: bool = gap < self.gap - self.gap / PARTS_OF_THE_GAP;
        if self.tree.bound() > 0 {
            let is_ahead: bool = self.bound() > *rival;
            let is_far_ahead: bool = best - rival > gap.saturating_mul(FAR_AHEAD);
            self.share = match (is_ahead, has_progressed || is_far_ahead) {
                (true, true) => SHARES[2],
                (true, false) => SHARES[1].max(self.share / 2),
                _ if self.is_catching_up(rival) => SHARES[2] / 2,
                _ => SHARES[0].max(self.share / 2),
            };
        }
        self.last_bound = Some(self.tree.bound()).filter(|&bound| bound > 0 || self.until == 0);
        if self.until == 0 && !engine.learns_inequalities() {
            self.share = SHARES[1] / 4;
        }
        self.until = self.tree.work + 1 + engine.work().saturating_sub(self.worked) / SHARES[1] * self.share;
        (self.gap, self.conflicts) = (gap, conflicts);
    }

    /// Whether one more turn like the last would take its bound past the rival's.
    fn is_catching_up(&self, rival: &Number) -> bool {
        let rise = |last: i64| self.tree.bound() - last.max(self.tree.settled);
        self.last_bound.is_some_and(|last| *rival < self.tree.bound() + rise(last))
    }

    /// Looks for a model of `given`, whose first literal bounds the sum below `best`. `None` once the turn is over.
    pub fn search(
        &mut self,
        (given, best): (&[Lit], &Number),
        search: &mut Search,
        budget: &mut Budget,
    ) -> Result<Option<Answer>, Error> {
        while self.tree.work < self.until && !self.tree.is_given_up {
            let (engine, limit): (&mut Engine, i64) =
                (search.parts.engine(self.part), best.to_i64().unwrap_or(MAX_TOTAL) - 1);
            let finding: Result<Finding, Error> = self.tree.explore(engine, (given, limit), self.until, budget);
            self.worked = engine.work();
            self.tree.take_fixed().into_iter().for_each(|lit| engine.forbid(given[0], !lit));
            let candidate: Vec<Lit> = match finding? {
                Finding::NoModel => return Ok(Some(Answer::NoModel)),
                Finding::Candidate(candidate) => candidate,
                Finding::Nothing => break,
            };
            let (assumptions, spent): (Vec<Lit>, u64) = ([given, &candidate].concat(), budget.spent());
            let answer: Option<Answer> =
                budget.turn(self.conflicts, |turn| search.call(self.part, &assumptions, turn))?;
            self.tree.work += (1 + budget.spent() - spent) * WORK_A_CONFLICT + 100 * assumptions.len() as u64;
            if answer != Some(Answer::NoModel) {
                self.until = if answer.is_none() { self.tree.work } else { self.until };
                return Ok(answer);
            }
            let core: FxHashSet<&Lit> = search.parts.engine(self.part).failed().iter().collect();
            self.tree.refuse(&Vec::from_iter(candidate.into_iter().filter(|lit| core.contains(lit))));
        }
        Ok(None)
    }
}
