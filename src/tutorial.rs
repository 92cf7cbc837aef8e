//! Tutorial: a module of your own, from a plain check to a tested propagator.
//!
//! The running example is a rota in which nobody works three nights in a row.
//!
//! # 1. Say what a model is
//!
//! A [`Vocabulary`](crate::Vocabulary) declares the atoms, and [`Module::checker`](crate::Module::checker) turns a
//! test of two-valued structures into a module.
//!
//! ```
//! use modsys::{Atom, Module, Scope, Vocabulary};
//! let night = Vocabulary::new().numbered("night", 4)?;
//! let nights: Vec<Atom> = night.atoms().collect();
//! let rested = Module::checker("rested", Scope::new(&night), move |rota| {
//!     nights.windows(3).all(|run| run.iter().any(|night| !rota.holds(night)))
//! });
//! assert_eq!(rested.count_models()?, 13);
//! # Ok::<(), modsys::Error>(())
//! ```
//!
//! # 2. Say what follows
//!
//! A check waits until all is known. A [`Propagator`](crate::Propagator) draws conclusions early: after two nights,
//! the third is free. It keeps no state and gives no reasons, because the [`Context`](crate::Context) records what it
//! reads. The scope is *negative*, which promises that working less never spoils a rota.
//!
//! # 3. Combine it, and test it
//!
//! The propagator now works under every operator. With the `laws` feature, one line tests its contract.
//!
//! ```
//! use modsys::{Atom, Conflict, Context, Module, Propagator, Scope, Vocabulary, modules::Linear};
//!
//! #[derive(Clone)]
//! struct Rested(Vec<Atom>);
//!
//! impl Propagator for Rested {
//!     fn scope(&self) -> Scope {
//!         Scope::negative(&self.0)
//!     }
//!
//!     fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
//!         for run in self.0.windows(3) {
//!             if cx.is_true(run[0]) && cx.is_true(run[1]) {
//!                 cx.set(!run[2])?;
//!             }
//!         }
//!         Ok(())
//!     }
//! }
//!
//! let mut voc = Vocabulary::new();
//! let (ann, bob) = (voc.numbered("ann", 6)?, voc.numbered("bob", 6)?);
//! let ann_rests = Module::from(Rested(ann.atoms().collect()));
//! assert_eq!((ann_rests.clone() * Linear::at_least(ann.atoms(), 5)).solve()?, None);
//!
//! // The same module serves for Bob. Which rotas are fine for Ann, but leave Bob no way to cover the other nights?
//! let bob_rests = ann_rests.clone().rename([(&ann, &bob)]);
//! let covered = Module::product(ann.zip(&bob)?.into_iter().map(|(a, b)| Linear::at_least([a, b], 1)));
//! let unfair = ann_rests.clone() * -(bob_rests * covered).project(&ann);
//! assert_eq!(unfair.count_models()?, 18);
//!
//! # #[cfg(feature = "laws")]
//! modsys::laws::check(ann_rests)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # 4. Tune it, if a profile says so
//!
//! | to | use |
//! |---|---|
//! | see who derives what, and why | [`ConflictDriven::trace`](crate::ConflictDriven::trace) |
//! | give reasons at once | [`Context::set_because`](crate::Context::set_because) |
//! | give them on demand | [`Context::set_lazily`](crate::Context::set_lazily) |
//! | keep state between calls | [`Incremental`](crate::Incremental) |
//! | have simpler modules learnt | [`ExplainingPropagator`](crate::ExplainingPropagator) |
//! | become clauses or inequalities | [`Propagator::lower`](crate::Propagator::lower) |
