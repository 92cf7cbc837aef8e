//! The checker of a module: a plain test of two-valued structures, as a propagator.

use std::sync::Arc;

use super::Module;
use crate::{
    propagator::{Context, Propagator},
    structure::{Atom, Conflict, Literal, PartialStructure, Polarity, Scope},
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
    /// helps most, so declared polarities make the module fail earlier, and with shorter reasons.
    ///
    /// ```
    /// use modsys::{Module, Scope, Vocabulary};
    /// let x = Vocabulary::new().numbered("x", 4)?;
    /// let scope = Scope::positive(&x);
    /// let majority = Module::checker("majority", scope, move |s| s.true_atoms(&x).count() > 2);
    /// assert_eq!(majority.to_string(), "majority(x)");
    /// assert_eq!(majority.models()?.count(), 5);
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

/// The atom's known value, or else the one that is best for the module. Only what hurts is read.
fn best_case(cx: &Context<'_>, (atom, polarity): (Atom, Polarity)) -> Option<Literal> {
    Some(atom.is(match polarity {
        Polarity::BOTH => cx.value(atom)?,
        Polarity::POSITIVE => !cx.is_false(atom),
        _ => cx.is_true(atom),
    }))
}

impl Propagator for Checker {
    fn scope(&self) -> Scope {
        self.scope.clone()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let best: Option<PartialStructure> = self.scope.iter().map(|entry| best_case(cx, entry)).collect();
        if best.is_none_or(|best| (self.is_model)(&best)) { Ok(()) } else { Err(Conflict) }
    }

    fn name(&self) -> String {
        self.name.to_string()
    }
}
