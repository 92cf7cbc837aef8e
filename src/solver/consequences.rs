//! Brave and cautious consequences. Each call asks for a model that shows something new, so there is at most one for
//! each candidate.

use super::Search;
use crate::{
    engine::{Answer, Lit},
    error::Error,
    structure::{InequalityOver, Literal, Number, PartialStructure},
};

impl Search {
    /// The candidates that are true in some model that is at least as precise as `known`, in their order; `None` if
    /// there is no such model.
    ///
    /// ```
    /// use modsys::{ConflictDriven, PartialStructure, Vocabulary, modules::Clauses};
    /// let mut voc = Vocabulary::new();
    /// let (p, q, r) = (voc.proposition("p")?, voc.proposition("q")?, voc.proposition("r")?);
    /// let clauses = Clauses::from_iter([[p.into(), q.into()], [p.into(), !q], [!p, !r]]);
    /// let (mut search, nothing) = (ConflictDriven::new().start(&clauses.into())?, PartialStructure::new());
    /// assert_eq!(search.brave([p, q, r], &nothing)?, Some(vec![p.into(), q.into()]));
    /// assert_eq!(search.cautious([p, q, r], &nothing)?, Some(vec![p.into()]));
    /// # Ok::<(), modsys::Error>(())
    /// ```
    pub fn brave(
        &mut self,
        candidates: impl IntoIterator<Item: Into<Literal>>,
        known: &PartialStructure,
    ) -> Result<Option<Vec<Literal>>, Error> {
        let candidates: Vec<Literal> = candidates.into_iter().map(Into::into).collect();
        let possible = self.possible(&candidates, known)?;
        Ok(possible
            .map(|possible| candidates.into_iter().zip(possible).filter_map(|(l, is)| is.then_some(l)).collect()))
    }

    /// The candidates that are true in every model that is at least as precise as `known`, in their order; `None` if
    /// there is no such model.
    pub fn cautious(
        &mut self,
        candidates: impl IntoIterator<Item: Into<Literal>>,
        known: &PartialStructure,
    ) -> Result<Option<Vec<Literal>>, Error> {
        let denials: Vec<Literal> = candidates.into_iter().map(|candidate| !candidate.into()).collect();
        let possible = self.possible(&denials, known)?;
        Ok(possible
            .map(|possible| denials.into_iter().zip(possible).filter_map(|(l, is)| (!is).then_some(!l)).collect()))
    }

    /// For each literal, whether it is true in some model.
    fn possible(&mut self, literals: &[Literal], known: &PartialStructure) -> Result<Option<Vec<bool>>, Error> {
        let mut unseen: Vec<Lit> = self.encode(literals)?;
        let mut assumptions = self.encode(&known.literals().collect::<Vec<Literal>>())?;
        let (mut budget, selector) = (self.limits.start(), self.engine.new_selector());
        assumptions.insert(0, selector);
        self.engine.freeze(unseen.iter().map(|lit| lit.var()));
        let mut is_first = true;
        while known.is_consistent() {
            unseen.iter().for_each(|&lit| self.engine.prefer(lit));
            if self.call(&assumptions, &mut budget)? == Answer::NoModel {
                break;
            }
            is_first = false;
            unseen.retain(|&lit| !self.engine.holds(lit));
            let some_unseen = InequalityOver::at_least(unseen.iter().map(|&lit| (Number::ONE, lit)), Number::ONE);
            self.engine.tighten(selector, some_unseen, &mut budget);
        }
        unseen.sort_unstable();
        let is_possible = |&literal: &Literal| match self.lit(literal) {
            Some(lit) => unseen.binary_search(&lit).is_err(),
            None => !known.holds(!literal),
        };
        Ok((!is_first).then(|| literals.iter().map(is_possible).collect()))
    }
}
