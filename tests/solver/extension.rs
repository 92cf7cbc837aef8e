//! What a user's module can ask of the engine: chosen literals, trailed state, advice, and a check of its reasons.

use std::sync::{
    Arc, Mutex,
    atomic::{AtomicUsize, Ordering::Relaxed},
};

use fastrand::Rng;
use modsys::{
    Atom, Conflict, ConflictDriven, Context, Error, ExplainingPropagator, Explanation, Incremental, Literal, Lowering,
    Module, PartialStructure, Priority, Propagator, Scope, Sense, Shape, Solver, Trailed, TrailedVec, Undo, Vocabulary,
    Wake, Wire,
    modules::{Branching, Clauses, Cuts, Linear},
};

use crate::common::{Expression, World};

/// Another module, behind a state that checks its own memory against the context.
#[derive(Clone)]
struct Sleeper {
    module: Module,
    wake: Wake,
    has_state: bool,
}

#[derive(Clone)]
struct Memory {
    sleeper: Sleeper,
    stack: TrailedVec<Literal>,
    values: TrailedVec<Option<Literal>>,
    count: Trailed<usize>,
}

impl Propagator for Sleeper {
    fn scope(&self) -> Scope {
        self.module.scope()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        self.module.propagate(cx)
    }

    fn wake(&self) -> Wake {
        self.wake.clone()
    }

    fn incremental(&self) -> Option<Box<dyn Incremental>> {
        let values = self.scope().atoms().map(|_| None).collect();
        let memory = Memory { sleeper: self.clone(), stack: TrailedVec::new(), values, count: Trailed::new(0) };
        self.has_state.then(|| Box::new(memory) as _)
    }
}

impl Incremental for Memory {
    fn update(&mut self, changes: &[Literal], cx: &mut Context<'_>) -> Result<(), Conflict> {
        for &change in changes {
            self.values[self.sleeper.scope().atoms().position(|atom| atom == change.atom()).unwrap()] = Some(change);
            let earlier = self.stack.pop();
            self.stack.push(change);
            earlier.into_iter().for_each(|earlier| self.stack.push(earlier));
            self.stack.swap(0, *self.count);
            *self.count += 1;
        }
        let expected: Vec<Literal> = cx.known().literals().filter(|&l| self.sleeper.wake.includes(l)).collect();
        let mut stacked = self.stack.to_vec();
        stacked.sort();
        assert_eq!((*self.count, &stacked), (expected.len(), &expected));
        assert_eq!(Vec::from_iter(self.values.iter().flatten().copied()), expected);
        self.sleeper.propagate(cx)
    }

    fn trailed(&mut self, undo: &mut Undo) {
        undo.vec(&mut self.stack).vec(&mut self.values).cell(&mut self.count);
    }
}

#[test]
fn any_choice_of_literals_priority_and_state_keeps_the_models() {
    let world = World::new();
    for seed in 0..600 {
        let expression = Expression::random(&mut Rng::with_seed(seed), seed as usize % 3);
        let rng = Mutex::new(Rng::with_seed(seed));
        let as_sleeper = move |part: &dyn Propagator| {
            let (rng, scope) = (&mut *rng.lock().unwrap(), part.scope());
            let literals = scope.atoms().flat_map(|atom| [atom.into(), !atom]).filter(|_| rng.u8(..3) > 0);
            let wake = Some(Wake::on(literals)).filter(|_| rng.u8(..4) > 0).unwrap_or_default();
            let wake = wake.priority([Priority::High, Priority::Normal, Priority::Low][rng.usize(..3)]);
            let is_leaf = matches!(part.shape(), Shape::Opaque | Shape::Clauses(_));
            is_leaf.then(|| Sleeper { module: part.into(), wake, has_state: rng.bool() }.into())
        };
        let solver = ConflictDriven::new().short_schedule(seed % 2 == 0).check_reasons(seed % 5 == 0);
        let models = solver.pattern(as_sleeper).expansions(&expression.module(&world), &PartialStructure::new());
        assert_eq!(world.table(models.unwrap().map(Result::unwrap)), expression.table(), "seed {seed}");
    }
}

fn atoms(count: usize) -> Vec<Atom> {
    Vocabulary::new().numbered("x", count).unwrap().atoms().collect()
}

#[test]
fn a_module_runs_on_its_own_literals_only_and_by_priority() {
    let (x, runs) = (atoms(30), Arc::new(Mutex::new(Vec::new())));
    let logging = |name: &'static str, priority| {
        let (runs, x0) = (Arc::clone(&runs), x[0]);
        let module = Module::from_fn(name, Scope::new(&x), move |cx| {
            runs.lock().unwrap().extend(cx.value(x0).map(|_| name));
            Ok(())
        });
        Sleeper { module, wake: Wake::on([x[0]]).priority(priority), has_state: false }
    };
    let all = [("low", Priority::Low), ("normal", Priority::Normal), ("high", Priority::High)];
    let mut search = ConflictDriven::new().start(&Module::product(all.map(|(n, p)| logging(n, p)))).unwrap();
    runs.lock().unwrap().clear();
    assert!(search.solve_under([x[0]]).unwrap().model().is_some());
    // The last three check the model.
    assert_eq!(*runs.lock().unwrap(), ["high", "normal", "low", "low", "normal", "high"]);

    let stray = Sleeper { module: x[0].into(), wake: Wake::on([x[1]]), has_state: false };
    assert!(Module::from(stray).solve().unwrap_err().to_string().contains("wakes on"));
}

#[test]
fn the_checked_mode_names_a_reason_that_is_too_short() {
    let mut voc = Vocabulary::new();
    let [p, q, r] = ["p", "q", "r"].map(|name| voc.proposition(name).unwrap());
    let rule = |reason: Vec<Atom>| {
        let both = move |cx: &mut Context<'_>| {
            if cx.is_true(p) && cx.is_true(q) { cx.set_because(r, &reason) } else { Ok(()) }
        };
        Module::from_fn("both", Scope::new([p, q, r]), both)
    };
    let checked = ConflictDriven::new().check_reasons(true);
    assert_eq!(checked.count_expansions(&rule(vec![p, q]), &PartialStructure::new()), Ok(7.into()));
    let fault = checked.start(&rule(vec![p])).unwrap().solve_under([p, q]).unwrap_err();
    assert_eq!(fault.to_string(), "module `both` derived `r` because of {p}, but {p} with all else false is a model");

    // This reason is right, though `propagate` derives nothing from it.
    let lifted = Module::from_fn("lifted", Scope::new([p, q]), move |cx| {
        if cx.is_true(p) && cx.value(q).is_some() { Err(cx.fail_because([p])) } else { Ok(()) }
    });
    assert_eq!(checked.start(&lifted).unwrap().solve_under([q, p]).map(|outcome| outcome.model()), Ok(None));
}

#[test]
fn each_nesting_level_asks_its_own_heuristic() {
    let mut voc = Vocabulary::new();
    let (x, y) = (voc.numbered("x", 4).unwrap(), voc.numbered("y", 4).unwrap());
    let asked: [Arc<AtomicUsize>; 2] = Default::default();
    let counting = |level: usize, atoms: Vec<Atom>| {
        let asked = Arc::clone(&asked[level]);
        Branching::new(atoms, move |now| now.unknown().next().inspect(|_| _ = asked.fetch_add(1, Relaxed)).map(|a| !a))
    };
    let covered = Module::from(Clauses::from_iter(x.zip(&y).unwrap().into_iter().map(|(x, y)| [!x, y.into()])));
    let inner = covered * Linear::exactly(y.atoms(), 2) * counting(1, x.atoms().chain(y.atoms()).collect());
    let expression = -inner.project(&x) * counting(0, x.atoms().collect());
    assert_eq!(expression.count_models(), Ok(5.into()));
    assert!(asked.iter().all(|count| count.load(Relaxed) > 0), "{asked:?}");
    assert_eq!(expression.solve().unwrap().unwrap().show(&x), "x(2) x(3) x(4)");
}

#[test]
fn a_search_runs_a_checker_once_on_each_structure() {
    let (x, seen) = (atoms(10), Arc::new(Mutex::new(Vec::new())));
    let (log, read) = (Arc::clone(&seen), x.clone());
    let checker = Module::checker("third", Scope::positive(&x[..5]) | Scope::new(&x[5..]), move |s| {
        let values: Vec<bool> = read.iter().map(|atom| s.holds(atom)).collect();
        log.lock().unwrap().push(values.clone());
        values[..5].iter().filter(|&&v| v).count() > 2 && values[5..].iter().filter(|&&v| v).count() % 3 == 0
    });
    assert_eq!(checker.count_models(), Ok((16 * 11).into()));
    let mut seen = seen.lock().unwrap();
    seen.sort();
    assert!(seen.len() > 100 && seen.windows(2).all(|pair| pair[0] != pair[1]));
}

#[test]
fn cuts_fire_before_all_is_known() {
    let x = atoms(6);
    let cut = Linear::at_most(&x[..3], 1);
    let cuts = Module::from(Cuts::new(Scope::negative(&x), move |s| cut.apply(s).is_err().then(|| cut.clone())));
    let known = PartialStructure::from_iter(&x[..2]);
    assert_eq!(cuts.apply(&known), Err(Conflict));
    assert_eq!(cuts.explanation(&known).map(|cut| cut.scope().len()), Some(3));
    assert_eq!(cuts.count_models(), Ok(32.into()));
}

#[test]
fn an_explaining_propagator_has_its_own_lowering_and_shape() {
    #[derive(Clone)]
    struct Plain(Clauses);

    impl ExplainingPropagator for Plain {
        fn propagator(&self) -> &dyn Propagator {
            &self.0
        }

        fn explain(&self, _: &PartialStructure) -> Option<Explanation> {
            unreachable!("it is lowered as clauses")
        }

        fn own_lowering(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
            to.lower(&self.0, guard, sense)
        }

        fn own_shape(&self) -> Shape<'_> {
            self.0.shape()
        }
    }
    let mut voc = Vocabulary::new();
    let plain = Module::from(Plain(Clauses::from_iter([["p", "q"].map(|name| voc.proposition(name).unwrap())])));
    assert_eq!((plain.to_string(), plain.count_models()), ("(p | q)".to_owned(), Ok(3.into())));
}
