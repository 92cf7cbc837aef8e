//! A search whose steps go to a journal.

use super::{ConflictDriven, Search, descent::Descent, neighbourhoods::Neighbourhoods, verify::Verifier};
use crate::{
    algebra::Module,
    engine::{Answer, Budget, Engine, Lit, Lowered, Settings, Statistics, Var},
    error::Error,
    proof::{Journal, ProofSystem, Prover, step::Step},
    structure::{Model, Number},
};

/// A sum that must be less than a number.
pub(crate) type Limit = (Vec<(Number, Lit)>, Number);

/// A problem that is thought to have no model.
pub(crate) struct Conjecture {
    pub lowered: Lowered,
    pub limit: Option<Limit>,
    /// The least depth at which gates are worth looking for.
    pub first_depth: usize,
}

impl<P: ProofSystem> ConflictDriven<P> {
    /// Ends the journal with the empty clause, or else returns the values of the scope in a model.
    pub(crate) fn refute(
        &self,
        Conjecture { lowered, limit, first_depth }: Conjecture,
        journal: &Journal,
        (budget, statistics): (&mut Budget, &mut Statistics),
    ) -> Result<Option<Vec<i64>>, Error> {
        let settings = Settings { prover: Some(Prover::new(self.proof_system.clone())), ..self.settings.clone() };
        let shown: u32 = lowered.problem.shown;
        let engine: Engine = Engine::certifying(lowered, (&settings, first_depth), journal, budget)?;
        let mut search = Search::of_engine(engine, settings);
        let has_model: Result<bool, Error> = match &limit {
            None => search.call(0, &[], budget).map(|answer| answer == Answer::Model),
            Some(limit) => descend(limit, &mut search, budget),
        };
        *statistics += &search.statistics();
        let engine: &mut Engine = search.parts.engine(0);
        if has_model? {
            return Ok(Some((1..=shown).map(|var| engine.value(Var(var).is(true))).collect()));
        }
        engine.log_facts();
        journal.record(0, Step::Clause(Vec::new()));
        Ok(None)
    }

    pub(crate) fn verify_if_asked(&self, module: &Module, model: &Model, budget: &mut Budget) -> Result<(), Error> {
        if self.verify { Verifier { budget }.verify(&**module, model) } else { Ok(()) }
    }
}

fn descend((sum, best): &Limit, search: &mut Search, budget: &mut Budget) -> Result<bool, Error> {
    let engine: &mut Engine = search.parts.engine(0);
    engine.freeze(sum.iter().map(|term| term.1.var()));
    sum.iter().rev().for_each(|term| engine.prefer_low(term.1));
    let mut nearby = Neighbourhoods::new(0, &[], sum, &mut search.parts);
    Descent::new(sum, 0, search).improve((sum, best), (&[], &drop), &mut nearby, search, budget)
}
