//! Minimal sets of assumptions: those that rule out every model (cores), and those that must go for one (corrections).

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Limits, Outcome, Search};
use crate::{
    engine::{Budget, Interrupt},
    error::Error,
    propagator::supervise,
    structure::{Literal, Model},
};

impl Search {
    /// Like [`solve_under`](Self::solve_under), but the core is minimal: without any one of its literals there is a
    /// model. It keeps the order of the assumptions, and is empty if the expression has no model at all.
    ///
    /// The limits hold for the whole call. One that is reached gives [`Error::Stopped`], and never a larger core.
    ///
    /// ```
    /// use modsys::{ConflictDriven, Outcome, Vocabulary, modules::Linear};
    /// let x = Vocabulary::new().numbered("x", 3)?;
    /// let mut search = ConflictDriven::new().start(&Linear::at_most(x.atoms().skip(1), 1).into())?;
    /// let Outcome::Core(core) = search.minimal_core(x.atoms())? else { panic!("two are too many") };
    /// assert_eq!(format!("{core:?}"), "[x(2), x(3)]");
    /// # Ok::<(), modsys::Error>(())
    /// ```
    #[doc(alias = "mus")]
    pub fn minimal_core(&mut self, assumptions: impl IntoIterator<Item: Into<Literal>>) -> Result<Outcome, Error> {
        let assumptions: IndexSet<Literal, FxBuildHasher> = assumptions.into_iter().map(Into::into).collect();
        let limits: Limits = self.limits.clone();
        let outcome = SharedLimits::start(&limits).minimal_core(self, assumptions.into_iter().collect());
        self.set_limits(limits);
        outcome
    }
}

/// Limits that count over a series of calls.
pub(super) struct SharedLimits(Budget);

impl SharedLimits {
    pub fn start(limits: &Limits) -> Self {
        Self(limits.start())
    }

    pub fn left(&self) -> Result<Limits, Error> {
        supervise(Some(&self.0), Limits::enclosing)
    }

    /// Tries to delete each literal in turn, the last first. A smaller core deletes all that it lacks at once.
    pub fn minimal_core(&mut self, search: &mut Search, mut core: Vec<Literal>) -> Result<Outcome, Error> {
        let keep = |core: &mut Vec<Literal>, smaller: Vec<Literal>| {
            let smaller: FxHashSet<Literal> = smaller.into_iter().collect();
            core.retain(|literal| smaller.contains(literal));
        };
        match self.solve_under(search, &core)? {
            Outcome::Core(smaller) => keep(&mut core, smaller),
            model => return Ok(model),
        }
        // The last `needed` literals are in every core within this one, so they stay last.
        let mut needed: usize = 0;
        while let Some(tried) = core.len().checked_sub(needed + 1) {
            match self.solve_under(search, &[&core[..tried], &core[tried + 1..]].concat())? {
                Outcome::Core(smaller) => keep(&mut core, smaller),
                Outcome::Model(_) => needed += 1,
            }
        }
        Ok(Outcome::Core(core))
    }

    /// The assumptions that have no model together with the earlier ones that are kept, and a model of the others.
    /// `None` if there is no model even without any. The assumptions must be sorted.
    pub fn minimal_correction(
        &mut self,
        search: &mut Search,
        mut kept: Vec<Literal>,
    ) -> Result<Option<(Vec<Literal>, Model)>, Error> {
        debug_assert!(kept.is_sorted());
        let mut dropped: Vec<Literal> = Vec::new();
        // Unless `end` is the length, the assumptions up to and including that one have no model.
        let mut end: usize = kept.len();
        loop {
            match self.solve_under(search, &kept[..end])? {
                Outcome::Model(model) if end == kept.len() => return Ok(Some((dropped, model))),
                Outcome::Model(_) => {
                    dropped.push(kept.remove(end));
                    end = kept.len();
                }
                Outcome::Core(core) => match core.iter().max() {
                    Some(last) => end = kept.partition_point(|literal| literal < last),
                    None => return Ok(None),
                },
            }
        }
    }

    fn solve_under(&mut self, search: &mut Search, assumptions: &[Literal]) -> Result<Outcome, Error> {
        self.0.check()?;
        search.set_limits(self.left()?);
        let before: u64 = search.statistics().total().conflicts;
        let outcome = search.solve_under(assumptions);
        // The search has reported its progress already, so the conflicts are booked through a budget that does not.
        let mut spent = Budget::new(Interrupt::new(), None, None);
        (before..search.statistics().total().conflicts).for_each(|_| spent.spend_conflict());
        self.0.charge(&spent);
        outcome
    }
}
