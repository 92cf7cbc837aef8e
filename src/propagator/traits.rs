//! The `Propagator` trait.

use std::any::Any;

use dyn_clone::DynClone;

use super::{Context, Explanation, Ladders, Lowering, Sense, Shape, Undo, Wake, Wire, valuation::Valuation};
use crate::{
    error::Error,
    structure::{Conflict, Literal, PartialStructure, Scope},
};

/// A function that makes partial structures more precise, and so defines a module: the two-valued structures on
/// which it does not fail.
///
/// Only [`scope`](Self::scope) and [`propagate`](Self::propagate) are required. With those two a propagator works
/// under every operator and at any depth, and the solver learns clauses from it. `propagate` must be *monotone*
/// (knowing more never derives less), and must fail on every non-model once the whole scope is known.
///
/// ```
/// use modsys::{Atom, Conflict, Context, Module, Propagator, Scope, Vocabulary};
///
/// #[derive(Clone)]
/// struct AtMostOne(Vec<Atom>);
///
/// impl Propagator for AtMostOne {
///     fn scope(&self) -> Scope {
///         Scope::negative(&self.0)
///     }
///
///     fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
///         let Some(&chosen) = self.0.iter().find(|&atom| cx.is_true(atom)) else { return Ok(()) };
///         self.0.iter().filter(|&&atom| atom != chosen).try_for_each(|&atom| cx.set(!atom))
///     }
/// }
///
/// let x = Vocabulary::new().numbered("x", 3)?;
/// let at_least_two = -Module::from(AtMostOne(x.atoms().collect()));
/// assert_eq!(at_least_two.count_models()?, 4);
/// # Ok::<(), modsys::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    note = "a `Module` dereferences to its propagator: write `&*module`, or `&**module` for a `&Module`"
)]
pub trait Propagator: Boxed + DynClone + Send + Sync + 'static {
    /// The atoms that this propagator reads or sets, with their polarities if they are known.
    fn scope(&self) -> Scope;

    /// Derives what follows from the known atoms, or fails if no model is left. It need not reach a fixpoint.
    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict>;

    /// The reference reading: the paper's function on partial structures. An inconsistent structure is a conflict.
    ///
    /// A breach of the contract also comes out as a conflict here. Solvers and the law kit report it as an error.
    fn apply(&self, known: &PartialStructure) -> Result<PartialStructure, Conflict> {
        Valuation::apply(self, known)
    }

    /// Installs "if `guard` is true, this module holds" in the engine; or "fails", in the other [`Sense`].
    ///
    /// The default, [`Lowering::watch`], is right for every propagator.
    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        to.watch(self.boxed(), guard, sense)
    }

    /// How this module is built from others, for printing, export and rewrites.
    fn shape(&self) -> Shape<'_> {
        Shape::Opaque
    }

    /// The name in errors and traces: by default that of the type.
    fn name(&self) -> String {
        let path = std::any::type_name::<Self>().split('<').next().unwrap_or_default();
        path.rsplit("::").next().unwrap_or_default().to_owned()
    }

    /// The reason of a literal given to [`Context::set_lazily`]: true literals from which it follows. `cx` shows
    /// what was known at that moment. With `None`, the engine derives a reason.
    fn reason(&self, _literal: Literal, _hint: u64, _cx: &Context<'_>) -> Option<Vec<Literal>> {
        None
    }

    /// When the engine runs this propagator: by default, whenever an atom of its scope gets a value.
    fn wake(&self) -> Wake {
        Wake::always()
    }

    /// A state for the engine to run in place of [`propagate`](Self::propagate), which stays the oracle for it.
    fn incremental(&self) -> Option<Box<dyn Incremental>> {
        None
    }

    /// The paper's `Explain`: a part of `model` all of whose completions are models. The complement of this module
    /// learns its negation as a clause.
    fn explain_model(&self, _model: &PartialStructure) -> Option<PartialStructure> {
        None
    }

    /// The place of this propagator in the order of explanations; 0 if it explains nothing.
    ///
    /// Operators pass this and [`explanation`](Self::explanation) on from their operands. To explain a module of
    /// your own, implement [`ExplainingPropagator`](super::ExplainingPropagator), which supplies both.
    fn explanation_rank(&self) -> u32 {
        0
    }

    /// A consequence of this module that derives from `known` all that this propagator does.
    fn explanation(&self, _known: &PartialStructure) -> Option<Explanation> {
        None
    }

    /// Lists the `Integer`s whose `domain` is a factor of this module. No part of the interface.
    #[doc(hidden)]
    fn list_ladders(&self, _ladders: &mut Ladders) {}
}

dyn_clone::clone_trait_object!(Propagator);

pub(crate) fn faulty(module: &dyn Propagator, fault: String) -> Error {
    Error::FaultyModule { module: module.name(), fault }
}

/// The working state of a propagator that would rather not start afresh on each call.
///
/// It needs no undo code. By default the engine clones the state once a decision level, and goes back to the clone.
/// A large state lists its [`trailed`](Self::trailed) fields instead.
pub trait Incremental: DynClone + Send {
    /// Like [`Propagator::propagate`]. `changes` lists the literals that have turned true since the last call, its
    /// own inferences included, as far as they [wake](Propagator::wake) the propagator.
    fn update(&mut self, changes: &[Literal], cx: &mut Context<'_>) -> Result<(), Conflict>;

    /// Lists the [`Trailed`](super::Trailed) and [`TrailedVec`](super::TrailedVec) fields, the same ones each time.
    ///
    /// With this method the state is no longer cloned for each level. Backtracking restores the listed fields and
    /// leaves all others as they are, which suits tables, buffers and watches.
    fn trailed(&mut self, undo: &mut Undo) {
        undo.is_declined = true;
    }
}

dyn_clone::clone_trait_object!(Incremental);

/// Lets the provided methods of [`Propagator`] box `self`. Every propagator has it.
pub trait Boxed {
    /// A boxed copy.
    fn boxed(&self) -> Box<dyn Propagator>;

    /// For `downcast_ref`.
    fn as_any_propagator(&self) -> &dyn Any;
}

impl<P: Propagator> Boxed for P {
    fn boxed(&self) -> Box<dyn Propagator> {
        dyn_clone::clone_box(self)
    }

    fn as_any_propagator(&self) -> &dyn Any {
        self
    }
}
