//! Solvers, their settings and answers, and the errors.

use std::{
    error::Error as StdError,
    fmt::{Debug, Display},
    io::Write,
    iter::FusedIterator,
    ops::{AddAssign, BitAnd, BitOr, Not},
    sync::{Arc, atomic::AtomicBool},
    time::Duration,
};

use modsys::{
    Assignment, Atom, Condition, ConflictDriven, DratSearch, Error, Expansions, GenerateAndCheck, Improvements,
    Interrupt, IntoAtoms, IntoTerm, Learning, LevelStatistics, Limit, Limits, Literal, MaximalModels, Model, Models,
    Module, Number, Objective, Outcome, PartialStructure, Progress, Propagating, Relation, Scope, Search, Solution,
    Solver, Statistics, StepKind, TraceStep, Vocabulary,
    modules::{Clauses, Linear},
    proof::ProofSystem,
};

pin! {
    Assignment<'_> where [Sized] {
        fn value(it: &Assignment<'_>, literal: impl Into<Literal>) -> Option<bool>;
        fn unknown(it: &Assignment<'_>) -> impl DoubleEndedIterator<Item = Atom>;
    }
    Condition where [BitAnd<Output = Condition> + BitOr<Output = Condition> + Clone + Debug
        + Not<Output = Condition> + Send + Sync] {
        fn equal(left: &Relation, right: &Relation) -> Condition;
    }
    ConflictDriven where [Clone + Default + Solver + Send + Sync] {
        fn new() -> ConflictDriven;
        fn seed(it: ConflictDriven, seed: u64) -> ConflictDriven;
        fn limits(it: ConflictDriven, limits: Limits) -> ConflictDriven;
        fn restarts(it: ConflictDriven, restarts: bool) -> ConflictDriven;
        fn horn(it: ConflictDriven, horn: bool) -> ConflictDriven;
        fn rewrites(it: ConflictDriven, rewrites: bool) -> ConflictDriven;
        fn threads(it: ConflictDriven, threads: usize) -> ConflictDriven;
        fn verify(it: ConflictDriven, verify: bool) -> ConflictDriven;
        fn trace(it: ConflictDriven, observer: impl Fn(&TraceStep) + Send + Sync + 'static) -> ConflictDriven;
        fn branch(
            it: ConflictDriven, heuristic: impl Fn(&Assignment<'_>) -> Option<Literal> + Send + Sync + 'static
        ) -> ConflictDriven;
        fn start(it: &ConflictDriven, module: &Module) -> Result<Search, Error>;
        fn maximal_models(
            it: &ConflictDriven,
            module: &Module,
            goals: impl IntoIterator<Item: Into<Literal>>,
            known: &PartialStructure
        ) -> Result<MaximalModels, Error>;
    }
    DratSearch<Vec<u8>> where [Send] {
        fn solve(it: &mut DratSearch<Vec<u8>>) -> Result<Option<Model>, Error>;
        fn statistics(it: &DratSearch<Vec<u8>>) -> Statistics;
    }
    Error where [Clone + StdError + Eq + Send + Sync] {}
    GenerateAndCheck where [Clone + Debug + Default + Solver + Send + Sync] {
        fn new() -> GenerateAndCheck;
    }
    Improvements<'_> where [Iterator<Item = Result<Solution, Error>> + FusedIterator + Send] {
        fn statistics(it: &Improvements<'_>) -> Statistics;
    }
    Interrupt where [Clone + Debug + Default + From<Arc<AtomicBool>> + Send + Sync] {
        fn new() -> Interrupt;
        fn raise(it: &Interrupt);
        fn reset(it: &Interrupt);
        fn is_raised(it: &Interrupt) -> bool;
    }
    Learning where [Clone + Debug + Default + Solver + Send + Sync] {
        fn new() -> Learning;
    }
    LevelStatistics where [AddAssign<&'static LevelStatistics> + Clone + Debug + Default + Eq + Send + Sync] {}
    Limit where [Debug + Display + Copy + Eq + Send + Sync] {}
    Limits where [Clone + Debug + Default + Send + Sync] {
        fn new() -> Limits;
        fn time(it: Limits, time: Duration) -> Limits;
        fn conflicts(it: Limits, conflicts: u64) -> Limits;
        fn interrupt(it: Limits, interrupt: &Interrupt) -> Limits;
        fn progress(it: Limits, progress: &Progress) -> Limits;
        fn timer(it: &Limits) -> impl Fn() -> Result<(), Error> + Send + Sync + use<>;
    }
    MaximalModels where [Iterator<Item = Result<Model, Error>> + Send] {
        fn without_ties(it: MaximalModels) -> MaximalModels;
        fn try_count(it: MaximalModels) -> Result<Number, Error>;
        fn count(it: MaximalModels) -> usize;
        fn statistics(it: &MaximalModels) -> Statistics;
    }
    Models where [Iterator<Item = Result<Model, Error>> + Send] {
        fn distinct_on(it: Models, atoms: impl IntoAtoms) -> Models;
        fn try_count(it: Models) -> Result<Number, Error>;
        fn count(it: Models) -> usize;
        fn statistics(it: &Models) -> Statistics;
    }
    Objective where [Clone + Debug + Default + FromIterator<Objective> + Eq + Send + Sync] {
        fn minimize(terms: impl IntoIterator<Item: IntoTerm>) -> Objective;
        fn maximize(terms: impl IntoIterator<Item: IntoTerm>) -> Objective;
        fn then(it: Objective, next: Objective) -> Objective;
        fn value(it: &Objective, model: &PartialStructure) -> Vec<Number>;
        fn no_worse_than(it: &Objective, value: &[Number]) -> Linear;
    }
    Outcome where [Clone + Debug + Eq + Send + Sync] {
        fn model(it: Outcome) -> Option<Model>;
    }
    Progress where [Clone + Debug + Default + Send + Sync] {
        fn new() -> Progress;
        fn conflicts(it: &Progress) -> u64;
        fn bounds(it: &Progress) -> Option<(Vec<Number>, Vec<Number>)>;
    }
    Propagating where [Clone + Debug + Default + Solver + Send + Sync] {
        fn new() -> Propagating;
    }
    Search where [Send] {
        fn brave(
            it: &mut Search, candidates: impl IntoIterator<Item: Into<Literal>>, known: &PartialStructure
        ) -> Result<Option<Vec<Literal>>, Error>;
        fn cautious(
            it: &mut Search, candidates: impl IntoIterator<Item: Into<Literal>>, known: &PartialStructure
        ) -> Result<Option<Vec<Literal>>, Error>;
        fn cubes(it: &mut Search, count: usize) -> Result<Vec<Vec<Literal>>, Error>;
        fn optimize(
            it: &mut Search, objective: &Objective, known: &PartialStructure
        ) -> Result<Option<Solution>, Error>;
        fn improvements<'s>(
            it: &'s mut Search, objective: &Objective, known: &PartialStructure
        ) -> Result<Improvements<'s>, Error>;
        fn optimal_models<'s>(
            it: &'s mut Search, objective: &Objective, known: &PartialStructure
        ) -> Result<Models<&'s mut Search>, Error>;
        fn solve(it: &mut Search) -> Result<Option<Model>, Error>;
        fn expand(it: &mut Search, known: &PartialStructure) -> Result<Option<Model>, Error>;
        fn solve_under(it: &mut Search, assumptions: impl IntoIterator<Item: Into<Literal>>) -> Result<Outcome, Error>;
        fn models<'s>(it: &'s mut Search, known: &PartialStructure) -> Result<Models<&'s mut Search>, Error>;
        fn add(it: &mut Search, module: impl Into<Module>) -> Result<(), Error>;
        fn extend(it: &mut Search, module: impl Into<Module>) -> Result<(), Error>;
        fn scope(it: &Search) -> &Scope;
        fn set_limits(it: &mut Search, limits: Limits);
        fn statistics(it: &Search) -> Statistics;
    }
    Solution where [Clone + Debug + Eq + Send + Sync] {
        fn model(it: &Solution) -> &Model;
        fn value(it: &Solution) -> &[Number];
    }
    Statistics where [AddAssign<&'static Statistics> + Clone + Debug + Default + Display + Eq + Send + Sync] {
        fn levels(it: &Statistics) -> &[LevelStatistics];
        fn total(it: &Statistics) -> LevelStatistics;
    }
    StepKind where [Debug + Copy + Eq + Send + Sync] {}
    TraceStep where [Clone + Debug + Display + Send + Sync] {
        fn kind(it: &TraceStep) -> StepKind;
        fn depth(it: &TraceStep) -> usize;
        fn level(it: &TraceStep) -> u32;
        fn source(it: &TraceStep) -> Option<&str>;
        fn literal(it: &TraceStep) -> Option<Literal>;
        fn literals(it: &TraceStep) -> impl Iterator<Item = Literal>;
    }
}

variants! { Outcome: Outcome::Model(model) => [model: Model], Outcome::Core(core) => [core: Vec<Literal>] }
variants! { Limit: Limit::Time, Limit::Conflicts, Limit::Interrupt }
variants! { StepKind:
    StepKind::Decide, StepKind::Derive, StepKind::Conflict, StepKind::Learn, StepKind::Witness, StepKind::Triggers,
    StepKind::Backtrack,
}
variants! { Error:
    Error::Arity { relation, expected, found, .. } => [relation: String, expected: usize, found: usize],
    Error::UnknownTuple { atom, .. } => [atom: String],
    Error::UnknownArgument { argument, count, .. } => [argument: u32, count: usize],
    Error::DuplicateRelation { name, .. } => [name: String],
    Error::RelationMismatch { left, right, cause, .. } => [left: String, right: String, cause: String],
    Error::ForeignAtom { atom, other, .. } => [atom: String, other: String],
    Error::HiddenAtom { atom, .. } => [atom: String],
    Error::FaultyModule { module, fault, .. } => [module: String, fault: String],
    Error::FaultyProofSystem { name, .. } => [name: String],
    Error::WrongModel { module, .. } => [module: String],
    Error::NoProof { reason, .. } => [reason: String],
    Error::ProofOutput { kind, cause, .. } => [kind: std::io::ErrorKind, cause: String],
    Error::Count { what, expected, found, .. } => [what: &'static str, expected: usize, found: usize],
    Error::EmptyDomain { name, min, max, .. } => [name: String, min: i64, max: i64],
    Error::UnknownNode { node, nodes, .. } => [node: usize, nodes: usize],
    Error::TooLarge { what, limit, .. } => [what: &'static str, limit: u64],
    Error::Stopped(limit) => [limit: Limit],
}

const _: fn(LevelStatistics) -> [u64; 9] = |it| {
    let LevelStatistics { engines, horn_theories, calls, models, decisions, propagations, conflicts, restarts, .. } =
        it;
    [engines, horn_theories, calls, models, decisions, propagations, conflicts, restarts, it.learnt_modules]
};

implements!(Models<&'static mut Search>: Iterator<Item = Result<Model, Error>>);
implements!(Box<dyn Solver>: Clone + Send + Sync);

#[derive(Clone)]
struct Least(Limits);

impl Solver for Least {
    fn expansions(&self, module: &Module, known: &PartialStructure) -> Result<Expansions, Error> {
        self.0.timer()()?;
        let models: Box<dyn Iterator<Item = Result<Model, Error>>> = Box::new(module.expansions(known)?);
        Ok(models)
    }

    fn set_limits(&mut self, limits: Limits) {
        self.0 = limits;
    }
}

pin! {
    Least where [Solver] {
        fn limits(it: Least, limits: Limits) -> Least;
        fn nested(it: Least) -> Least;
        fn count_expansions(it: &Least, module: &Module, known: &PartialStructure) -> Result<Number, Error>;
        fn expand(it: &Least, module: &Module, known: &PartialStructure) -> Result<Option<Model>, Error>;
        fn consequences(
            it: &Least, module: &Module, known: &PartialStructure
        ) -> Result<Option<PartialStructure>, Error>;
    }
    ConflictDriven where [Solver] {
        fn proof_system(it: ConflictDriven, system: impl ProofSystem) -> ConflictDriven<impl ProofSystem>;
        fn start_drat(
            it: &ConflictDriven, module: &Module, variables: &Relation, out: impl Write
        ) -> Result<DratSearch<impl Write>, Error>;
    }
}

#[test]
fn the_required_methods_make_a_solver() {
    let x = Vocabulary::new().numbered("x", 2).unwrap();
    let some = Module::from(Clauses::from_iter([x.atoms()])).optimal(Least(Limits::new()));
    let known = PartialStructure::new().with(!x.at(1).unwrap());
    assert_eq!(some.apply(&known).unwrap().show(&x), "x(2)");
}
