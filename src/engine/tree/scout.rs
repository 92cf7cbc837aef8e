//! Branch and cut beside the search for a first model, on a copy of the clauses and rows.
//!
//! A linear program sees at once what takes resolution exponentially long, such as more pigeons than holes. The copy is
//! made before elimination blurs such structure. A solution without fractions is only advice to the search.

use super::{Finding, Tree};
use crate::{
    engine::{
        sat::{Advice, Budget, Schedule},
        search::{Companion, Engine},
    },
    error::Error,
};

/// The conflicts before the copy is made.
const HEAD_START: u64 = 200;
/// A larger problem, in words of clauses, gets no copy.
const MAX_SIZE: u64 = 400_000;
/// The tree gets one such part of the search's work.
const PARTS: u64 = 16;
/// Most that it settles takes hundredths of a second, so it gets a larger part until it is this far ahead.
const FIRST_WORK: u64 = 30_000_000;
const FIRST_PARTS: u64 = 2;
/// Setting up a program takes about this much work for each word of clauses.
const WORK_A_WORD: u64 = 50;
/// It gives up after this much work, which takes seconds.
const MAX_WORK: u64 = 2_000_000_000;

#[derive(Clone)]
pub(in crate::engine) struct Scout {
    copy: Option<Box<(Engine, Tree)>>,
}

impl Scout {
    /// Not for an engine that writes a certificate.
    pub fn join(engine: &mut Engine) {
        // A trace cannot follow the tree, and its advice needs restarts.
        if engine.core.tracer.is_none() && engine.core.may_restart() {
            engine.companion = Some((engine.core.schedule.conflicts(HEAD_START), Box::new(Self { copy: None })));
        }
    }
}

impl Companion for Scout {
    fn take_turn(&mut self, engine: &mut Engine, budget: &Budget) -> Result<Option<u64>, Error> {
        // A search that learns inequalities consults the relaxation itself.
        if engine.learns_inequalities() || self.copy.is_none() && engine.core.size() > MAX_SIZE {
            return Ok(None);
        }
        let (copy, tree): &mut (Engine, Tree) =
            self.copy.get_or_insert_with(|| Box::new((engine.relaxed(), Tree::new(Vec::new()))));
        let (next, schedule): (u64, Schedule) = (engine.core.counts.conflicts * 5 / 4, engine.core.schedule);
        let share: u64 = (engine.work() / FIRST_PARTS).min(FIRST_WORK + engine.work() / PARTS);
        let until: u64 = MAX_WORK.min(schedule.pick(share, engine.work() * PARTS));
        if until < copy.core.size() * WORK_A_WORD {
            return Ok(Some(next));
        }
        match tree.explore(copy, (&[], 0), until, &mut budget.aside())? {
            Finding::NoModel => engine.core.is_refuted = true,
            Finding::Candidate(lits) => engine.core.advise(Advice::Decisions(lits)),
            Finding::Nothing => return Ok((!tree.is_given_up && tree.work < MAX_WORK).then_some(next)),
        }
        Ok(None)
    }
}
