//! Brave and cautious consequences. Each call asks for a model that shows something new, so there is at most one for
//! each candidate.

use super::Search;
use crate::{
    engine::{Answer, Budget, Engine, Lit, PartId},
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
        let mut budget: Budget = self.begin()?;
        let (mut unseen, given) = (self.assumptions(literals.iter().copied())?, self.assumptions(known.literals())?);
        let located: Vec<Option<(PartId, Lit)>> = literals.iter().map(|&literal| self.locate(literal)).collect();
        for part in self.parts.ids() {
            let engine: &mut Engine = self.parts.engine(part);
            engine.freeze(unseen[part].iter().map(|lit| lit.var()));
            unseen[part].iter().for_each(|&lit| engine.prefer(lit));
        }
        if !known.is_consistent() || self.call_all(&given, &mut budget)?.is_some() {
            return Ok(None);
        }
        for part in self.parts.ids() {
            self.look_for(&mut unseen[part], part, &given[part], &mut budget)?;
            unseen[part].sort_unstable();
        }
        let is_possible = |(&literal, home): (&Literal, Option<(PartId, Lit)>)| match home {
            Some((part, lit)) => unseen[part].binary_search(&lit).is_err(),
            None => !known.holds(!literal),
        };
        Ok(Some(literals.iter().zip(located).map(is_possible).collect()))
    }

    /// Keeps the literals that are true in no model of a part. Its engine must hold one.
    fn look_for(
        &mut self,
        unseen: &mut Vec<Lit>,
        part: PartId,
        given: &[Lit],
        budget: &mut Budget,
    ) -> Result<(), Error> {
        let mut selector: Option<Lit> = None;
        loop {
            if self.verified.is_some() {
                self.parts.record_part(part);
                self.model(&PartialStructure::new(), budget)?;
            }
            let engine: &mut Engine = self.parts.engine(part);
            unseen.retain(|&lit| !engine.holds(lit));
            if unseen.is_empty() {
                return Ok(());
            }
            let selector: Lit = *selector.get_or_insert_with(|| engine.new_selector());
            let some_unseen = InequalityOver::at_least(unseen.iter().map(|&lit| (Number::ONE, lit)), Number::ONE);
            engine.tighten(selector, some_unseen, budget);
            unseen.iter().for_each(|&lit| engine.prefer(lit));
            if self.call(part, &[&[selector], given].concat(), budget)? == Answer::NoModel {
                return Ok(());
            }
        }
    }
}
