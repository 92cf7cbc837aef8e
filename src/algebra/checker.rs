//! The checker of a module: a plain test of two-valued structures, as a propagator.

use std::sync::Arc;

use super::Module;
use crate::{
    propagator::{Context, Propagator},
    structure::{Atom, Conflict, Literal, PartialStructure, Polarity, Reads, Scope},
};

#[derive(Clone)]
struct Checker {
    name: Arc<str>,
    scope: Scope,
    is_model: Arc<dyn Fn(&PartialStructure) -> bool + Send + Sync>,
}

impl Module {
    /// The module of the structures that pass a test. `is_model` sees only structures that are two-valued on `scope`.
    ///
    /// The test runs once all atoms without a polarity are known. The other unknown atoms then get the value that
    /// helps most, so declared polarities make the module fail earlier, and with shorter reasons. A verdict rests on the
    /// atoms that the test has read. Reading one outside `scope` is an [`Error::FaultyModule`](crate::Error).
    ///
    /// ```
    /// use modsys::{Module, Scope, Vocabulary};
    /// let x = Vocabulary::new().numbered("x", 4)?;
    /// let scope = Scope::positive(&x);
    /// let majority = Module::checker("majority", scope, move |s| s.true_atoms(&x).count() > 2);
    /// assert_eq!(majority.to_string(), "majority(x)");
    /// assert_eq!(majority.count_models()?, 5);
    /// # Ok::<(), modsys::Error>(())
    /// ```
    pub fn checker(
        name: &str,
        scope: Scope,
        is_model: impl Fn(&PartialStructure) -> bool + Send + Sync + 'static,
    ) -> Self {
        Checker { name: name.into(), scope, is_model: Arc::new(is_model) }.into()
    }
}

/// The atom's known value, or else the one that is best for the module.
fn best_case(cx: &Context<'_>, (atom, polarity): (Atom, Polarity)) -> Option<Literal> {
    Some(atom.is(cx.glance(atom).or((polarity != Polarity::BOTH).then_some(polarity == Polarity::POSITIVE))?))
}

/// Only what hurts enters a reason.
fn read(cx: &Context<'_>, (atom, polarity): (Atom, Polarity)) {
    match polarity {
        Polarity::BOTH => _ = cx.value(atom),
        _ => _ = cx.is_true(atom.is(polarity != Polarity::POSITIVE)),
    }
}

impl Propagator for Checker {
    fn scope(&self) -> Scope {
        self.scope.clone()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        if let Some(unknown) = self.scope.iter().find(|&entry| best_case(cx, entry).is_none()) {
            read(cx, unknown);
            return Ok(());
        }
        let best: PartialStructure = self.scope.iter().filter_map(|entry| best_case(cx, entry)).collect();
        let (is_model, reads): (bool, Reads) = Reads::during(best, &*self.is_model);
        reads.unknown.into_iter().for_each(|stray| cx.report_stray(stray.into()));
        match reads.atoms {
            Some(atoms) => atoms
                .into_iter()
                .filter_map(|atom| Some((atom, self.scope.polarity(atom)?)))
                .for_each(|entry| read(cx, entry)),
            None => self.scope.iter().for_each(|entry| read(cx, entry)),
        }
        if is_model { Ok(()) } else { Err(Conflict) }
    }

    fn name(&self) -> String {
        self.name.to_string()
    }
}
