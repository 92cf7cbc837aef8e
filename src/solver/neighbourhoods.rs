//! Large-neighbourhood search, for any expression.
//!
//! It assumes most choices of the best model, and asks for a better one. Each kind of neighbourhood grows while it holds
//! no better model, and shrinks while it is too hard. The kind that has needed least effort for a success goes next.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::Search;
use crate::{
    engine::{Answer, Budget, Choice, Lit, PartId, Parts, Var},
    error::Error,
    structure::Number,
};

/// A call that takes more conflicts gives its neighbourhood up.
const HARD: u64 = 50;
/// Assuming so many choices costs about as much as a conflict.
const CHOICES_PER_CONFLICT: u64 = 50;
const FIRST_SIZE: f64 = 4.0;
const GROWTH: f64 = 1.1;
/// A turn is so many times shorter than the plain search's. That doubles after each turn without a success.
const MIN_TURN_DIVISOR: u64 = 3;
const MAX_TURN_DIVISOR: u64 = 48;

/// Which choices are set free.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// Those in each core, so that it grows where the objective is tied down.
    Cores,
    Scattered,
    /// Neighbours in the order of their declaration.
    Window,
}

struct Record {
    kind: Kind,
    /// How many choices it frees.
    size: f64,
    /// Its effort so far, which each success halves.
    effort: u64,
}

pub(super) struct Neighbourhoods {
    part: PartId,
    /// Its variables for the scope. The integers of the objective are apart: they mostly follow from the others.
    vars: Vec<Var>,
    costs: Vec<Var>,
    rng: Rng,
    records: [Record; 3],
    turn_divisor: u64,
}

impl Neighbourhoods {
    pub fn new(part: PartId, scope: &[Var], sum: &[(Number, Lit)], parts: &mut Parts) -> Self {
        let in_sum: FxHashSet<Var> = sum.iter().map(|term| term.1.var()).collect();
        let own: Vec<Var> = scope.iter().map(|var| parts.locate(var.is(true)).1.var()).collect();
        let (costs, vars): (Vec<Var>, Vec<Var>) =
            own.into_iter().partition(|var| in_sum.contains(var) && parts.engine(part).is_integer(var.is(true)));
        let records =
            [Kind::Cores, Kind::Scattered, Kind::Window].map(|kind| Record { kind, size: FIRST_SIZE, effort: 0 });
        Self { part, vars, costs, rng: Rng::with_seed(0), records, turn_divisor: 2 * MIN_TURN_DIVISOR }
    }

    /// Looks for a model of `given`. `turn` is the length of the plain search's turn, in conflicts.
    pub fn search(
        &mut self,
        given: &[Lit],
        turn: u64,
        search: &mut Search,
        budget: &mut Budget,
    ) -> Result<bool, Error> {
        let choices: Vec<Choice> = search.parts.engine(self.part).choices(&self.vars, &self.costs, budget)?;
        let mut effort_left: u64 = if choices.is_empty() { 0 } else { turn.div_ceil(self.turn_divisor) };
        while effort_left > 0 {
            let next: usize =
                (0..self.records.len()).min_by_key(|&index| self.records[index].effort).unwrap_or_default();
            let mut kept: Vec<Choice> = self.keep(&choices, next);
            let (before, record): (u64, &mut Record) = (effort_left, &mut self.records[next]);
            let answer: Option<Answer> = loop {
                let assumptions: Vec<Lit> = given.iter().chain(kept.as_flattened()).copied().collect();
                let spent: u64 = budget.spent();
                let answer: Option<Answer> = budget.turn(HARD, |turn| search.call(self.part, &assumptions, turn))?;
                let effort: u64 = 1 + budget.spent() - spent + kept.len() as u64 / CHOICES_PER_CONFLICT;
                effort_left = effort_left.saturating_sub(effort);
                if answer != Some(Answer::NoModel) {
                    break answer;
                }
                let core: FxHashSet<&Lit> = search.parts.engine(self.part).failed().iter().collect();
                let is_blameless = |choice: &Choice| choice.iter().all(|lit| !core.contains(lit));
                if kept.iter().all(is_blameless) {
                    // There is no better model at all, which the next call will say.
                    return Ok(false);
                } else if record.kind != Kind::Cores || effort_left == 0 {
                    break answer;
                }
                let mut freed = 0..1 + (choices.len() - kept.len());
                kept.retain(|choice| is_blameless(choice) || freed.next().is_none());
            };
            record.effort += before - effort_left;
            match answer {
                Some(Answer::Model) => {
                    (record.effort, self.turn_divisor) = (record.effort / 2, MIN_TURN_DIVISOR);
                    return Ok(true);
                }
                Some(Answer::NoModel) => record.size = (record.size * GROWTH).min(choices.len() as f64),
                None => record.size = (record.size / GROWTH / GROWTH).max(1.0),
            }
        }
        self.turn_divisor = MAX_TURN_DIVISOR.min(2 * self.turn_divisor);
        Ok(false)
    }

    fn keep(&mut self, choices: &[Choice], record: usize) -> Vec<Choice> {
        let (mut kept, Record { kind, size, .. }) = (choices.to_vec(), &self.records[record]);
        match kind {
            Kind::Window => kept.rotate_left(self.rng.usize(..choices.len())),
            Kind::Cores | Kind::Scattered => self.rng.shuffle(&mut kept),
        }
        kept.truncate(kept.len().saturating_sub(if *kind == Kind::Cores { 0 } else { *size as usize }));
        kept
    }
}
