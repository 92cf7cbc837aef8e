//! A propagator from a closure.

use std::sync::Arc;

use super::Module;
use crate::{
    propagator::{Context, Propagator},
    structure::{Conflict, Scope},
};

type Propagate = dyn Fn(&mut Context<'_>) -> Result<(), Conflict> + Send + Sync;

#[derive(Clone)]
struct Closure {
    name: Arc<str>,
    scope: Scope,
    propagate: Arc<Propagate>,
}

impl Module {
    /// The module of a function that does what [`Propagator::propagate`] does.
    ///
    /// ```
    /// use modsys::{Module, Scope, Vocabulary};
    /// let mut voc = Vocabulary::new();
    /// let (rain, wet) = (voc.proposition("rain")?, voc.proposition("wet")?);
    /// let soaks = Module::from_fn("soaks", Scope::new([rain, wet]), move |cx| {
    ///     if cx.is_true(rain) { cx.set(wet) } else { Ok(()) }
    /// });
    /// assert_eq!(soaks.count_models()?, 3);
    /// # Ok::<(), modsys::Error>(())
    /// ```
    #[doc(alias = "propagator")]
    pub fn from_fn(
        name: &str,
        scope: Scope,
        propagate: impl Fn(&mut Context<'_>) -> Result<(), Conflict> + Send + Sync + 'static,
    ) -> Self {
        Closure { name: name.into(), scope, propagate: Arc::new(propagate) }.into()
    }
}

impl Propagator for Closure {
    fn scope(&self) -> Scope {
        self.scope.clone()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        (self.propagate)(cx)
    }

    fn name(&self) -> String {
        self.name.to_string()
    }
}
