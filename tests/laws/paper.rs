//! The propositions and examples of *Propagators and Solvers for the Algebra of Modular Systems*.

use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering::Relaxed},
};

use fastrand::Rng;
use modsys::{
    Conflict, ConflictDriven, GenerateAndCheck, Learning, Module, PartialStructure, Propagating, Scope, Solver,
    Vocabulary,
    laws::{self, Laws},
    modules::Clauses,
};

use crate::{
    algebra::models,
    common::{ATOMS, Expression, Table, World, has},
    ladder::{Rung, at_most},
    reasons::random_bounds,
};

type Derived = Result<PartialStructure, Conflict>;

fn is_at_most(less: &Derived, more: &Derived) -> bool {
    more.as_ref().ok().is_none_or(|more| less.as_ref().is_ok_and(|less| less <= more))
}

/// Runs a property on random expressions, each with its table and a random state.
fn for_all(property: impl Fn(&World, [(Module, Table); 2], &PartialStructure) -> bool) {
    let world = World::new();
    for seed in 0..120 {
        let mut rng = Rng::with_seed(seed);
        let operands = [seed as usize % 2, 0].map(|engines| Expression::random(&mut rng, engines));
        let known = world.random_structure(&mut rng);
        let operands = operands.map(|operand| (operand.module(&world), operand.table()));
        assert!(property(&world, operands.clone(), &known), "seed {seed}: {operands:?} on {known}");
    }
}

fn checker_of(module: &Module) -> Module {
    let checked = module.clone();
    Module::checker("checker", Scope::new(module.scope()), move |s| checked.apply(s).is_ok())
}

#[test]
fn a_propagator_loses_no_model() {
    for_all(|world, [(a, table), _], known| {
        a.apply(known).map_or(0, |more| world.completions(&more)) & table == world.completions(known) & table
    });
}

#[test]
fn the_checker_has_the_same_models_and_is_the_least_precise_propagator() {
    for_all(|world, [(a, table), _], known| {
        models(world, &checker_of(&a)) == table && is_at_most(&checker_of(&a).apply(known), &a.apply(known))
    });
}

#[test]
fn a_checker_with_polarities_fails_before_all_is_known() {
    let World { atoms, relations: _names } = World::new();
    let two: PartialStructure = atoms[..2].iter().collect();
    assert_eq!(at_most(&atoms, 1, Rung::Check).apply(&two), Err(Conflict));
    assert_eq!(checker_of(&at_most(&atoms, 1, Rung::Check)).apply(&two), Ok(two));
}

#[test]
fn the_optimal_propagator_is_the_glb_of_the_models_whatever_the_solver() {
    for_all(|world, [(a, table), _], known| {
        let rows = (0..1 << ATOMS).filter(|&row| has(table & world.completions(known), row));
        let structure = |row| world.atoms.iter().map(|&atom| atom.is(world.holds(atom.into(), row))).collect();
        let glb: Derived = rows.map(structure).reduce(|a: PartialStructure, b| a.glb(&b)).ok_or(Conflict);
        let optimal = [a.clone().optimal(ConflictDriven::new()), a.clone().optimal(Propagating::new())];
        optimal.iter().all(|optimal| optimal.apply(known) == glb)
            && is_at_most(&a.apply(known), &glb)
            && models(world, &optimal[0]) == table
    });
}

#[test]
fn a_composition_is_at_least_as_precise_as_each_of_its_parts() {
    for_all(|world, [(a, a_table), (b, b_table)], known| {
        let composed = a.clone().then(b.clone());
        let result = composed.apply(known);
        result == a.apply(known).and_then(|more| b.apply(&more))
            && is_at_most(&(a * b).apply(known), &result)
            && models(world, &composed) == a_table & b_table
    });
}

#[test]
fn powers_rise_to_the_fixpoint() {
    let x = Vocabulary::new().numbered("x", 6).unwrap();
    let atoms: Vec<_> = x.atoms().collect();
    let chain = Module::product(atoms.windows(2).map(|pair| Clauses::from_iter([[!pair[0], pair[1].into()]])));
    let derived = |module: Module| module.apply(&PartialStructure::new().with(atoms[0])).unwrap().iter().count();
    assert_eq!([0, 1, 3, usize::MAX].map(|times| derived(chain.clone().power(times))), [1, 2, 4, 6]);
    assert_eq!(derived(chain.fixpoint()), 6);
}

#[test]
fn a_disjunction_is_at_least_as_precise_as_its_definition() {
    for_all(|_, [(a, _), (b, _)], known| is_at_most(&(-(-a.clone() * -b.clone())).apply(known), &(a + b).apply(known)));
}

#[test]
fn compositions_and_optimal_propagators_obey_the_laws() {
    let World { atoms, relations: _names } = World::new();
    let [a, b] = [at_most(&atoms[..3], 1, Rung::Lazy), -at_most(&atoms[1..4], 1, Rung::Eager)];
    let both = a.clone() * b.clone();
    for module in [a.then(b), both.clone().power(2), both.clone().fixpoint(), both.clone().optimal(Learning::new())] {
        Laws::of(module).against(|s| both.apply(s).is_ok()).check().unwrap();
    }
}

#[test]
fn operators_pass_on_sound_sufficient_and_simpler_explanations() {
    let world = World::new();
    let mut explained = 0;
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let rung = [Rung::ExplainedByClauses, Rung::ExplainedByModules][seed as usize % 2];
        let (module, table) = random_bounds(&world, &mut rng, rung, 1 + seed as usize % 3);
        let known = world.random_structure(&mut rng).lub(&world.subset(rng.usize(..64)).iter().collect());
        let result = module.apply(&known);
        if module.explanation_rank() == 0 || result.as_ref() == Ok(&known) || !known.is_consistent() {
            continue;
        }
        let explanation = Module::from(module.explanation(&known).expect("no inference goes unexplained"));
        assert!(explanation.explanation_rank() < module.explanation_rank(), "{module} on {known}");
        assert!(is_at_most(&result, &explanation.apply(&known)), "{module} on {known}: {explanation}");
        assert_eq!(table & !models(&world, &explanation), 0, "{module} on {known}: {explanation}");
        explained += 1;
    }
    assert!(explained > 50, "{explained}");
}

#[test]
fn a_conflict_that_only_the_inner_search_finds_is_explained_by_a_clause() {
    let World { atoms, relations: _names } = World::new();
    let [x, a, b] = [atoms[0], atoms[1], atoms[2]];
    let signs = [[true, true], [true, false], [false, true], [false, false]];
    let no_values = Clauses::from_iter(signs.map(|[s, t]| [!x, a.is(s), b.is(t)]));
    let module = (at_most(&[a, b, atoms[3]], 2, Rung::ExplainedByClauses) * no_values).project(x);
    let explanation = module.explanation(&PartialStructure::new().with(x)).unwrap();
    assert_eq!(Module::from(explanation).to_string(), "~p(1)");
    laws::check(module).unwrap();
}

#[test]
fn improved_negation_has_the_models_of_the_negated_projection() {
    for_all(|world, [(a, table), (b, b_table)], known| {
        let kept = known.iter().map(|(atom, _)| atom).collect::<Vec<_>>();
        let expected = !models(world, &a.clone().project(&kept));
        let negation = a.improved_negation(&kept, ConflictDriven::new(), |model| model.clone().into());
        let learnt = Learning::new().expansions(&negation, &PartialStructure::new()).unwrap();
        table & expected == 0
            && world.table(learnt.map(Result::unwrap)) == expected
            && models(world, &(negation.clone() + b)) == expected | b_table
            && models(world, &-negation) == !expected
    });
}

#[test]
fn improved_negation_learns_from_the_users_explain() {
    let doors = |count: usize| {
        let open = Vocabulary::new().numbered("open", count).unwrap();
        let (calls, doors) = (Arc::new(AtomicUsize::new(0)), open.clone());
        let counter = Arc::clone(&calls);
        let some_open = Module::from(Clauses::from_iter([open.atoms()]));
        let none_open = some_open.improved_negation(&open, GenerateAndCheck::new(), move |model| {
            counter.fetch_add(1, Relaxed);
            model.true_atoms(&doors).take(1).collect()
        });
        (none_open, calls)
    };
    laws::check(doors(4).0).unwrap();
    for solver in [&ConflictDriven::new() as &dyn Solver, &Learning::new()] {
        let (module, calls) = doors(20);
        assert_eq!(solver.expansions(&module, &PartialStructure::new()).unwrap().count(), 1);
        assert!(calls.load(Relaxed) <= 2 * 20, "{calls:?}");
    }
}

#[test]
fn the_first_example_holds_the_graphs_that_are_not_strongly_connected() {
    let mut voc = Vocabulary::new();
    let pairs = [(0, 0), (0, 1), (1, 0), (1, 1)];
    let (edge, trans) = (voc.relation("edge", pairs).unwrap(), voc.relation("trans", pairs).unwrap());
    let (edges, closure) = (edge.clone(), trans.clone());
    let is_closure = Module::checker("closure", Scope::new(&voc), move |s| {
        let arc = |from: i32, to: i32| s.holds(edges.at((from, to)).unwrap());
        pairs
            .into_iter()
            .all(|(x, y)| s.holds(closure.at((x, y)).unwrap()) == (arc(x, y) || arc(x, 1 - x) && arc(1 - x, y)))
    });
    let is_full = Module::from(Clauses::from_iter(trans.atoms().map(|atom| [atom])));
    let module = (is_closure * -is_full).project(&edge);
    let is_cycle = |s: &PartialStructure| s.holds(edge.at((0, 1)).unwrap()) && s.holds(edge.at((1, 0)).unwrap());
    assert_eq!(Laws::of(module).against(|s| !is_cycle(s)).check().unwrap().models(), 12);
}
