//! Threads, cubes and verification change no answer.

use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering},
};

use fastrand::Rng;
use modsys::{
    Atom, Conflict, ConflictDriven, Context, Error, Limit, Limits, Lowering, Module, Objective, PartialStructure,
    Propagator, Scope, Sense, Vocabulary, Wire, modules::Clauses,
};

use crate::{
    common::{Expression, World, has},
    limits::buried_pigeons,
};

fn cases(count: u64) -> impl Iterator<Item = (usize, Expression)> {
    (0..count).map(|seed| (seed as usize, Expression::random(&mut Rng::with_seed(seed), seed as usize % 4)))
}

#[test]
fn threads_and_verification_keep_enumeration_and_optimisation_exact() {
    let (world, nothing) = (World::new(), PartialStructure::new());
    let objective = Objective::minimize(world.atoms.iter().enumerate().map(|(bit, &atom)| (1 << bit, atom)));
    for (seed, expression) in cases(600) {
        let solver = ConflictDriven::new()
            .short_schedule(seed % 4 > 0)
            .threads(2 + seed % 3)
            .verify(seed % 5 == 0)
            .horn(seed % 7 != 0);
        let mut search = solver.start(&expression.module(&world).project(&world.atoms)).unwrap();
        let table = expression.table();
        assert_eq!(world.table(search.models(&nothing).unwrap().map(Result::unwrap)), table, "seed {seed}");
        let best = search.optimize(&objective, &nothing).unwrap().map(|best| world.completions(best.model()));
        assert_eq!(best, (0..64).find(|&row| has(table, row)).map(|row| 1 << row), "seed {seed}");
    }
}

#[test]
fn threads_that_share_many_clauses_count_as_one_thread_does() {
    for seed in 0..12 {
        let mut rng = Rng::with_seed(seed);
        let x: Vec<Atom> = Vocabulary::new().numbered("x", 70).unwrap().atoms().collect();
        let clauses: Clauses = (0..290).map(|_| [(); 3].map(|()| x[rng.usize(..70)].is(rng.bool()))).collect();
        let module = Module::from(clauses).project(&x[..12]);
        let count = |threads| {
            let mut search = ConflictDriven::new().short_schedule(true).threads(threads).start(&module).unwrap();
            search.models(&PartialStructure::new()).unwrap().map(Result::unwrap).count()
        };
        assert_eq!(count(3), count(1), "seed {seed}");
    }
}

#[test]
fn a_limit_stops_all_threads() {
    let solver = ConflictDriven::new().short_schedule(true).threads(3).limits(Limits::new().conflicts(300));
    assert_eq!(solver.start(&buried_pigeons(30, 2)).unwrap().solve(), Err(Error::Stopped(Limit::Conflicts)));
}

#[test]
fn counts_summed_over_cubes_equal_the_direct_count() {
    let world = World::new();
    for (seed, expression) in cases(500) {
        let module = expression.module(&world);
        let wanted = [0, 1, 2, 3, 5, 8, 20, 100][seed / 4 % 8];
        let cubes = ConflictDriven::new().start(&module).unwrap().cubes(wanted).unwrap();
        assert_eq!(cubes.len(), wanted.clamp(1, 1 << module.scope().len()));
        let cubes: Vec<PartialStructure> = cubes.into_iter().map(|cube| cube.into_iter().collect()).collect();
        assert_eq!(world.table(cubes.iter().cloned().map(modsys::Model::new)), u64::MAX, "seed {seed}");
        let found = world.table(cubes.iter().flat_map(|cube| module.expansions(cube).unwrap().map(Result::unwrap)));
        assert_eq!(found, expression.table(), "seed {seed}");
    }
}

/// Panics once, on the first call that is not on the thread of the test.
#[derive(Clone)]
struct Brittle(Scope, std::thread::ThreadId, Arc<AtomicUsize>);

impl Propagator for Brittle {
    fn scope(&self) -> Scope {
        self.0.clone()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        cx.known();
        assert!(std::thread::current().id() == self.1 || self.2.fetch_add(1, Ordering::Relaxed) > 0, "far from home");
        Ok(())
    }
}

#[test]
fn a_panic_in_a_worker_stops_the_others_and_names_the_module() {
    let endless = buried_pigeons(30, 0);
    let brittle = Brittle(endless.scope(), std::thread::current().id(), Arc::default());
    let error =
        ConflictDriven::new().short_schedule(true).threads(3).start(&(endless * brittle)).unwrap().solve().unwrap_err();
    assert_eq!(error.to_string(), "module `Brittle` panicked: far from home");
}

/// Says that its atom is true, but lowers to nothing.
#[derive(Clone)]
struct Forgetful(Atom);

impl Propagator for Forgetful {
    fn scope(&self) -> Scope {
        Scope::new(self.0)
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        cx.set(self.0)
    }

    fn lower(&self, _: &mut Lowering, _: Wire, _: Sense) -> Result<(), Error> {
        Ok(())
    }
}

#[test]
fn verification_catches_a_wrong_lowering() {
    let p = Vocabulary::new().proposition("p").unwrap();
    let wrong = Module::from(Clauses::from_iter([[!p]])) * Forgetful(p);
    for module in [wrong.clone(), wrong.hide(p)] {
        assert!(module.solve().unwrap().is_some());
        let error = ConflictDriven::new().verify(true).start(&module).unwrap().solve().unwrap_err();
        assert!(matches!(error, Error::WrongModel { module, .. } if module == "Forgetful"));
    }
}
