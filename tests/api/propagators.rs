//! Modules, and the traits behind them.

use std::{
    fmt::{Debug, Display},
    hash::Hash,
    ops::{Add, AddAssign, Deref, Mul, MulAssign, Neg, Not},
};

use modsys::{
    Atom, Condition, Conflict, Context, Error, ExplainingPropagator, Explanation, Incremental, Inequality, IntoAtoms,
    Literal, Lowering, Model, Models, Module, Number, Objective, PartialStructure, Propagator, Relation, Scope, Sense,
    Shape, Solution, Solver, Wire, theory::Ground,
};

pin! {
    Context<'_> where [Sized] {
        fn value(it: &Context<'_>, literal: impl Into<Literal>) -> Option<bool>;
        fn is_true(it: &Context<'_>, literal: impl Into<Literal>) -> bool;
        fn is_false(it: &Context<'_>, literal: impl Into<Literal>) -> bool;
        fn known(it: &Context<'_>) -> PartialStructure;
        fn set(it: &mut Context<'_>, literal: impl Into<Literal>) -> Result<(), Conflict>;
        fn set_because(
            it: &mut Context<'_>, literal: impl Into<Literal>, reason: impl IntoIterator<Item: Into<Literal>>
        ) -> Result<(), Conflict>;
        fn set_lazily(it: &mut Context<'_>, literal: impl Into<Literal>, hint: u64) -> Result<(), Conflict>;
        fn fail_because(it: &mut Context<'_>, reason: impl IntoIterator<Item: Into<Literal>>) -> Conflict;
        fn follow(
            it: &mut Context<'_>, reading: impl FnOnce(&PartialStructure) -> Result<PartialStructure, Conflict>
        ) -> Result<(), Conflict>;
        fn should_stop(it: &Context<'_>) -> bool;
        fn abort(it: &Context<'_>, error: Error) -> Conflict;
        fn report_fault(it: &Context<'_>, fault: impl Display) -> Conflict;
    }
    Explanation where [Clone + Deref<Target = dyn Propagator> + From<Module> + Send + Sync] {}
    Lowering where [Sized] {
        fn at_least(
            it: &mut Lowering,
            guard: Wire,
            terms: impl IntoIterator<Item = (impl Into<Number>, Wire)>,
            bound: impl Into<Number>
        ) -> Result<(), Error>;
        fn at_most(
            it: &mut Lowering,
            guard: Wire,
            terms: impl IntoIterator<Item = (impl Into<Number>, Wire)>,
            bound: impl Into<Number>
        ) -> Result<(), Error>;
        fn lower(it: &mut Lowering, operand: &dyn Propagator, guard: Wire, sense: Sense) -> Result<(), Error>;
        fn wire(it: &Lowering, literal: impl Into<Literal>) -> Result<Wire, Error>;
        fn fresh(it: &mut Lowering) -> Wire;
        fn clause(it: &mut Lowering, guard: Wire, wires: impl IntoIterator<Item = Wire>) -> Result<(), Error>;
        fn prefer(it: &mut Lowering, wire: Wire) -> Result<(), Error>;
        fn with_bound(
            it: &mut Lowering, bindings: &[(Atom, Wire)], lower: impl FnOnce(&mut Lowering) -> Result<(), Error>
        ) -> Result<(), Error>;
        fn refute(
            it: &mut Lowering, guard: Wire, lower: impl FnOnce(&mut Lowering) -> Result<(), Error>
        ) -> Result<(), Error>;
        fn watch(it: &mut Lowering, propagator: Box<dyn Propagator>, guard: Wire, sense: Sense) -> Result<(), Error>;
    }
    Module where [Clone + Debug + Deref<Target = dyn Propagator> + Display + From<Explanation> + From<Ground>
        + Neg<Output = Module> + Send + Sync] {
        fn checker(
            name: &str, scope: Scope, is_model: impl Fn(&PartialStructure) -> bool + Send + Sync + 'static
        ) -> Module;
        fn then(it: Module, next: impl Into<Module>) -> Module;
        fn power(it: Module, times: usize) -> Module;
        fn fixpoint(it: Module) -> Module;
        fn maximal(it: Module, goals: impl IntoIterator<Item: Into<Literal>>) -> Module;
        fn minimal(it: Module, atoms: impl IntoAtoms) -> Module;
        fn bottom() -> Module;
        fn top() -> Module;
        fn product(factors: impl IntoIterator<Item: Into<Module>>) -> Module;
        fn disjunction(alternatives: impl IntoIterator<Item: Into<Module>>) -> Module;
        fn project(it: Module, onto: impl IntoAtoms) -> Module;
        fn hide(it: Module, atoms: impl IntoAtoms) -> Module;
        fn select(it: Module, left: &Relation, right: &Relation) -> Module;
        fn rename<'a>(it: Module, pairs: impl IntoIterator<Item = (&'a Relation, &'a Relation)>) -> Module;
        fn to_dot(it: &Module) -> String;
        fn select_where(it: Module, condition: &Condition) -> Module;
        fn improved_negation(
            it: Module,
            onto: impl IntoAtoms,
            solver: impl Solver,
            explain: impl Fn(&Model) -> PartialStructure + Send + Sync + 'static
        ) -> Module;
        fn optimal(it: Module, solver: impl Solver) -> Module;
        fn optimize(it: &Module, objective: &Objective) -> Result<Option<Solution>, Error>;
        fn solve(it: &Module) -> Result<Option<Model>, Error>;
        fn models(it: &Module) -> Result<Models, Error>;
        fn count_models(it: &Module) -> Result<modsys::Number, Error>;
        fn expansions(it: &Module, known: &PartialStructure) -> Result<Models, Error>;
    }
    Sense where [Debug + Not<Output = Sense> + Copy + Eq + Send + Sync] {}
    Shape<'_> where [Sized] {}
    Wire where [Debug + Hash + Not<Output = Wire> + Copy + Eq + Send + Sync] {}
}

variants! { Sense: Sense::Holds, Sense::Fails }
variants! { Shape<'static>:
    Shape::Opaque,
    Shape::Clauses(clauses) => [clauses: Vec<&[Literal]>],
    Shape::Linear(rows) => [rows: &[Inequality]],
    Shape::Product(factors) => [factors: Vec<&dyn Propagator>],
    Shape::Disjunction(alternatives) => [alternatives: Vec<&dyn Propagator>],
    Shape::Complement(operand) => [operand: &dyn Propagator],
    Shape::Projection(operand, hidden) => [operand: &dyn Propagator, hidden: &[Atom]],
    Shape::Selection(operand, pairs) => [operand: &dyn Propagator, pairs: &[(Atom, Atom)]],
    Shape::Renaming(operand, pairs) => [operand: &dyn Propagator, pairs: &[(Atom, Atom)]],
    Shape::Operator(operands) => [operands: Vec<&dyn Propagator>],
}

const _: Wire = Wire::TRUE;

implements!(Module: From<Least> + From<Explanation> + From<Ground>);
implements!(Module: Mul<Output = Module> + Mul<Least> + MulAssign + Add<Output = Module> + Add<Least> + AddAssign);
implements!(Explanation: From<Least> + From<Module>);
implements!(Box<dyn Propagator>: Clone + Send + Sync);
implements!(Box<dyn Incremental>: Clone + Send);

/// Each trait with only its required methods.
#[derive(Clone)]
struct Least;

impl Propagator for Least {
    fn scope(&self) -> Scope {
        Scope::default()
    }

    fn propagate(&self, _: &mut Context<'_>) -> Result<(), Conflict> {
        Ok(())
    }
}

impl Incremental for Least {
    fn update(&mut self, _: &[Literal], _: &mut Context<'_>) -> Result<(), Conflict> {
        Ok(())
    }
}

#[derive(Clone)]
struct Explained;

impl ExplainingPropagator for Explained {
    fn propagator(&self) -> &dyn Propagator {
        &Least
    }

    fn explain(&self, _: &PartialStructure) -> Option<Explanation> {
        None
    }
}

pin! {
    Least where [Propagator] {
        fn apply(it: &Least, known: &PartialStructure) -> Result<PartialStructure, Conflict>;
        fn lower(it: &Least, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error>;
        fn shape(it: &Least) -> Shape<'_>;
        fn name(it: &Least) -> String;
        fn reason(it: &Least, literal: Literal, hint: u64, cx: &Context<'_>) -> Option<Vec<Literal>>;
        fn incremental(it: &Least) -> Option<Box<dyn Incremental>>;
        fn explain_model(it: &Least, model: &PartialStructure) -> Option<PartialStructure>;
        fn explanation_rank(it: &Least) -> u32;
        fn explanation(it: &Least, known: &PartialStructure) -> Option<Explanation>;
    }
    Explained where [Propagator] {
        fn rank(it: &Explained) -> u32;
    }
}

#[test]
fn the_required_methods_make_a_module() {
    assert_eq!((Module::from(Least) * Explained).models().unwrap().count(), 1);
    assert_eq!((-Module::from(Least) + -Module::from(Explained)).solve(), Ok(None));
}
