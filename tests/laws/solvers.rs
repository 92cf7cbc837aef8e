//! The four solvers agree, keep their limits, and let themselves be steered and watched.

use std::{
    sync::{
        Arc, Mutex,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
    time::Duration,
};

use fastrand::Rng;
use modsys::{
    Atom, ConflictDriven, Error, Expansions, ExplainingPropagator, Explanation, GenerateAndCheck, Interrupt, Learning,
    Limit, Limits, Module, PartialStructure, Propagating, Propagator, Scope, Solver, StepKind, Vocabulary,
    modules::Clauses,
};

use crate::{
    common::{Expression, World},
    ladder::{RUNGS, Rung, at_most},
    reasons::random_bounds,
};

pub fn all_solvers() -> [Box<dyn Solver>; 4] {
    [
        Box::new(GenerateAndCheck::new()),
        Box::new(Propagating::new()),
        Box::new(Learning::new()),
        Box::new(ConflictDriven::new()),
    ]
}

/// More pigeons than holes, with the holes on the given rung.
pub fn pigeons(holes: usize, rung: Rung) -> Module {
    let seats = Vocabulary::new().numbered("seat", (holes + 1) * holes).unwrap();
    let atoms: Vec<Atom> = seats.atoms().collect();
    let hole = |hole: usize| at_most(&atoms[hole..].iter().copied().step_by(holes).collect::<Vec<Atom>>(), 1, rung);
    Module::product((0..holes).map(hole)) * Clauses::from_iter(atoms.chunks(holes))
}

#[test]
fn all_four_solvers_find_the_models_of_the_set_semantics() {
    let world = World::new();
    for seed in 0..240 {
        let mut rng = Rng::with_seed(seed as u64);
        let (module, table) = if seed % 2 == 0 {
            let expression = Expression::random(&mut rng, seed / 2 % 3);
            (expression.module(&world), expression.table())
        } else {
            random_bounds(&world, &mut rng, RUNGS[RUNGS.len() - 1 - seed / 2 % 3], 1 + seed % 3)
        };
        let known = world.random_structure(&mut rng);
        for (index, solver) in all_solvers().iter().enumerate() {
            let found = world.table(solver.expansions(&module, &known).unwrap().map(Result::unwrap));
            assert_eq!(found, table & world.completions(&known), "solver {index}: {module} from {known}");
        }
    }
}

#[test]
fn an_inconsistent_structure_has_no_expansion() {
    let World { atoms, relations: _names } = World::new();
    let known = PartialStructure::new().with(atoms[0]).with(!atoms[0]);
    assert!(all_solvers().iter().all(|solver| solver.expand(&Module::top(), &known) == Ok(None)));
}

#[test]
fn a_limit_stops_each_solver_at_every_nesting_level() {
    let hard = pigeons(12, Rung::Eager);
    let nothing: [Atom; 0] = [];
    let places = [
        hard.clone(),
        -hard.clone().project(nothing),
        hard.clone().optimal(Propagating::new()),
        hard.improved_negation(nothing, ConflictDriven::new(), |model| model.clone().into()),
    ];
    let raised = Interrupt::new();
    raised.raise();
    let limits = [
        (Limits::new().time(Duration::from_millis(10)), Limit::Time),
        (Limits::new().conflicts(5), Limit::Conflicts),
        (Limits::new().interrupt(&raised), Limit::Interrupt),
    ];
    for (module, (limits, limit)) in places.iter().flat_map(|module| limits.iter().map(move |limit| (module, limit))) {
        for mut solver in all_solvers() {
            solver.set_limits(limits.clone());
            let answers: Vec<_> = solver.expansions(module, &PartialStructure::new()).unwrap().collect();
            assert_eq!(answers, [Err(Error::Stopped(*limit))]);
        }
    }
    assert_eq!(limits[2].0.timer()(), Err(Error::Stopped(Limit::Interrupt)));
}

#[test]
fn a_search_that_was_stopped_inside_a_module_goes_on_to_the_right_answer() {
    let module = pigeons(4, Rung::Incremental).optimal(ConflictDriven::new());
    let mut search = ConflictDriven::new().limits(Limits::new().conflicts(1)).start(&module).unwrap();
    assert_eq!(search.solve(), Err(Error::Stopped(Limit::Conflicts)));
    search.set_limits(Limits::new());
    assert_eq!(search.solve(), Ok(None));
}

/// Counts the explanations that are asked of a module.
#[derive(Clone)]
struct Counted(Module, Arc<AtomicUsize>);

impl ExplainingPropagator for Counted {
    fn propagator(&self) -> &dyn Propagator {
        &*self.0
    }

    fn rank(&self) -> u32 {
        self.0.explanation_rank()
    }

    fn explain(&self, known: &PartialStructure) -> Option<Explanation> {
        self.1.fetch_add(1, Relaxed);
        self.0.explanation(known)
    }
}

#[test]
fn the_learning_solvers_never_ask_twice_for_one_explanation() {
    let x = Vocabulary::new().numbered("x", 8).unwrap();
    let atoms: Vec<Atom> = x.atoms().collect();
    for solver in &all_solvers()[2..] {
        let calls = Arc::new(AtomicUsize::new(0));
        let bound = Counted(at_most(&atoms[4..], 1, Rung::ExplainedByClauses), Arc::clone(&calls));
        let module = Module::from(bound) * at_most(&atoms[..4], 4, Rung::Stateless);
        assert_eq!(solver.expansions(&module, &PartialStructure::new()).unwrap().count(), 16 * 5);
        assert!((1..=4).contains(&calls.load(Relaxed)), "{calls:?}");
    }
}

#[test]
fn explanations_of_explanations_are_learnt_during_the_search() {
    let mut search = ConflictDriven::new().start(&pigeons(4, Rung::ExplainedByModules)).unwrap();
    assert_eq!(search.solve(), Ok(None));
    assert!(search.statistics().total().learnt_modules > 4, "{}", search.statistics());
}

#[test]
fn restarts_can_be_switched_off_and_change_no_answer() {
    for restarts in [true, false] {
        let mut search = ConflictDriven::new().restarts(restarts).start(&pigeons(6, Rung::IncrementalLazy)).unwrap();
        assert_eq!(search.solve(), Ok(None));
        assert_eq!(search.statistics().total().restarts > 0, restarts, "{}", search.statistics());
    }
}

#[test]
fn a_heuristic_that_tries_false_first_finds_the_least_model_and_loses_none() {
    let world = World::new();
    let solver = ConflictDriven::new().branch(|now| now.unknown().next_back().map(|atom| !atom));
    for seed in 0..100 {
        let expression = Expression::random(&mut Rng::with_seed(seed), seed as usize % 3);
        let (module, table) = (expression.module(&world), expression.table());
        let found: Vec<_> = solver.expansions(&module, &PartialStructure::new()).unwrap().map(Result::unwrap).collect();
        assert_eq!(world.table(found.first().cloned()).trailing_zeros(), table.trailing_zeros(), "{module}");
        assert_eq!(world.table(found), table, "{module}");
    }
}

#[test]
fn a_heuristic_that_chooses_a_known_or_foreign_atom_is_an_error() {
    let World { atoms, relations: _names } = World::new();
    let module = Module::checker("any", Scope::new(&atoms[..2]), |_| true);
    for (atom, cause) in [(atoms[0], "`p(1)`, whose value is known"), (atoms[2], "`q(1)`, which is outside the scope")]
    {
        let solver = ConflictDriven::new().branch(move |_| Some(atom.into()));
        let error = solver.expand(&module, &PartialStructure::new()).unwrap_err();
        assert_eq!(error.to_string(), format!("module `branching heuristic` chose {cause}"));
    }
}

/// The lines of the trace in which a module derives something, under two assumptions.
fn derivations(module: &Module, assumptions: &[Atom]) -> Vec<String> {
    let lines = Arc::new(Mutex::new(Vec::new()));
    let sink = Arc::clone(&lines);
    let solver = ConflictDriven::new().trace(move |step| {
        sink.lock().unwrap().extend((step.kind() == StepKind::Derive).then(|| step.to_string()));
    });
    solver.start(module).unwrap().solve_under(assumptions).unwrap();
    lines.lock().unwrap().clone()
}

#[test]
fn a_trace_says_who_derived_what_and_why_for_every_kind_of_reason() {
    let World { atoms, relations: _names } = World::new();
    for rung in [Rung::Stateless, Rung::Eager, Rung::Lazy, Rung::LazyWithoutReason, Rung::Incremental] {
        let lines = derivations(&at_most(&atoms[..3], 2, rung), &atoms[..2]);
        assert_eq!(lines, ["[2] AtMost derives ~q(1) from p(1) & p(2)"], "{rung:?}");
    }
}

#[test]
fn a_derived_reason_is_shrunk_to_the_atoms_that_matter() {
    let x = Vocabulary::new().numbered("x", 30).unwrap();
    let atoms: Vec<Atom> = x.atoms().collect();
    let rule = Module::from(Clauses::from_iter([[!atoms[7], !atoms[28], atoms[29].into()]]));
    // Applied as a function on structures, it reads every atom that is known.
    let reads_all = (rule * Module::checker("any", Scope::new(&x), |_| true)).optimal(Propagating::new());
    assert_eq!(derivations(&reads_all, &atoms[..29]), ["[29] optimal derives x(30) from x(8) & x(29)"]);
}

/// Lets two solvers answer, and insists that they agree.
#[derive(Clone)]
struct Twice(Limits);

impl Solver for Twice {
    fn expansions(&self, module: &Module, known: &PartialStructure) -> Result<Expansions, Error> {
        self.0.timer()()?;
        let models: Vec<_> = module.expansions(known)?.collect();
        assert_eq!(models.len(), Propagating::new().expansions(module, known)?.count());
        Ok(Box::new(models.into_iter()))
    }

    fn set_limits(&mut self, limits: Limits) {
        self.0 = limits;
    }
}

#[test]
fn a_solver_from_outside_gives_an_optimal_propagator() {
    let World { atoms, relations: _names } = World::new();
    let module = at_most(&atoms[..3], 1, Rung::Check) * Clauses::from_iter([&atoms[..2]]);
    let nothing = PartialStructure::new();
    assert_eq!(module.apply(&nothing), Ok(nothing.clone()));
    assert_eq!(module.optimal(Twice(Limits::new())).apply(&nothing), Ok(nothing.with(!atoms[2])));
}
