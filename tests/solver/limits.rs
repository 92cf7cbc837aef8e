//! Limits and interrupts stop every nesting level, never read as "no model", and leave the solver usable.

use std::time::Duration;

use modsys::{
    Conflict, ConflictDriven, Context, Error, Interrupt, Limit, Limits, Module, PartialStructure, Propagator, Scope,
    Vocabulary, modules::Clauses,
};

use crate::common::{Expression, World};

/// "The pigeons do not fit", under `depth` engines that have nothing to do but ask the next.
pub fn buried_pigeons(holes: usize, depth: usize) -> Module {
    let mut voc = Vocabulary::new();
    let sits = voc.relation("sits", (0..=holes).flat_map(|pigeon| (0..holes).map(move |hole| (pigeon, hole)))).unwrap();
    // Two cases, so that half a seat is enough for the linear relaxation.
    let (mut clauses, case) = (Clauses::new(), voc.proposition("case").unwrap());
    for (p, value) in (0..=holes).flat_map(|p| [(p, true), (p, false)]) {
        clauses.add((0..holes).map(|h| sits.get((p, h)).unwrap().is(true)).chain([case.is(value)]));
    }
    for hole in 0..holes {
        clauses.add_at_most_one((0..=holes).filter_map(|pigeon| sits.get((pigeon, hole))));
    }
    let spare = voc.proposition("spare").unwrap();
    let wrap = |inner: Module, _| -(inner * Clauses::from_iter([[spare]])).hide((&sits, [spare, case]));
    (0..depth).fold(clauses.into(), wrap)
}

#[test]
fn limits_reach_the_innermost_engine() {
    for depth in 0..4 {
        let module = buried_pigeons(30, depth);
        let limited = |limits| ConflictDriven::new().limits(limits).start(&module).unwrap();
        assert_eq!(limited(Limits::new().time(Duration::from_millis(20))).solve(), Err(Error::Stopped(Limit::Time)));
        let mut search = limited(Limits::new().conflicts(50));
        assert_eq!(search.solve(), Err(Error::Stopped(Limit::Conflicts)));
        assert_eq!(search.statistics().total().conflicts, 50);
    }
}

#[test]
fn an_interrupt_from_another_thread_stops_a_nested_search() {
    let interrupt = Interrupt::new();
    let mut search =
        ConflictDriven::new().limits(Limits::new().interrupt(&interrupt)).start(&buried_pigeons(30, 3)).unwrap();
    let searching = std::thread::spawn(move || search.solve());
    std::thread::sleep(Duration::from_millis(20));
    interrupt.raise();
    assert_eq!(searching.join().unwrap(), Err(Error::Stopped(Limit::Interrupt)));
}

#[test]
fn a_search_that_is_stopped_again_and_again_ends_with_the_right_answer() {
    let world = World::new();
    let mut stops = 0;
    for seed in 0..400 {
        let expression = Expression::random(&mut fastrand::Rng::with_seed(seed), 3);
        let solver = ConflictDriven::new().horn(false).limits(Limits::new().conflicts(1));
        let mut search = solver.start(&expression.module(&world)).unwrap();
        stops +=
            (0..5).filter(|_| search.models(&PartialStructure::new()).unwrap().any(|model| model.is_err())).count();
        search.set_limits(Limits::new());
        assert_eq!(
            world.table(search.models(&PartialStructure::new()).unwrap().map(Result::unwrap)),
            expression.table()
        );
    }
    assert!(stops > 100, "{stops}");
}

#[derive(Clone)]
struct Endless;

impl Propagator for Endless {
    fn scope(&self) -> Scope {
        Scope::default()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        while !cx.should_stop() {}
        Err(Conflict)
    }
}

#[test]
fn the_result_of_a_module_that_was_told_to_stop_is_discarded() {
    for module in [Module::from(Endless), -Module::from(Endless)] {
        let solver = ConflictDriven::new().limits(Limits::new().time(Duration::from_millis(5)));
        let mut search = solver.start(&module).unwrap();
        assert_eq!(
            [search.solve(), search.solve()],
            [Err(Error::Stopped(Limit::Time)), Err(Error::Stopped(Limit::Time))]
        );
    }
}

#[test]
fn a_count_that_a_limit_stops_is_an_error() {
    let solver = ConflictDriven::new().limits(Limits::new().conflicts(5));
    let (module, nothing) = (buried_pigeons(8, 0), PartialStructure::new());
    let stopped = Err(Error::Stopped(Limit::Conflicts));
    assert_eq!(solver.start(&module).unwrap().models(&nothing).unwrap().try_count(), stopped);
    assert_eq!(modsys::Solver::count_expansions(&solver, &module, &nothing), stopped);
}

#[test]
fn a_limit_stops_the_loading_of_a_large_expression_and_a_later_call_takes_it_up() {
    let x: Vec<_> = Vocabulary::new().numbered("x", 40_000).unwrap().atoms().collect();
    let chain = Clauses::from_iter(x.windows(2).map(|pair| [!pair[0], pair[1].into()]));
    let interrupt = Interrupt::new();
    interrupt.raise();
    let mut search =
        ConflictDriven::new().limits(Limits::new().interrupt(&interrupt)).start(&chain.clone().into()).unwrap();
    assert_eq!(search.solve(), Err(Error::Stopped(Limit::Interrupt)));
    assert_eq!(search.statistics().total().engines, 0);
    interrupt.reset();
    assert!(search.solve_under([x[0]]).unwrap().model().unwrap().holds(x[x.len() - 1]));
}
