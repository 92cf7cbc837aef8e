//! What has gone wrong for users of other solvers, and modules that break their contract.

use fastrand::Rng;
use modsys::{
    Atom, Condition, Conflict, ConflictDriven, Context, Error, ExplainingPropagator, Explanation, Incremental, Limit,
    Limits, Literal, Module, Objective, PartialStructure, Propagating, Propagator, Scope, Solver, Vocabulary,
    modules::Clauses,
};

use crate::{
    common::World,
    ladder::{Fault, RUNGS, Rung, at_most, faulty, faulty_reading},
    operators::Equivalence,
    solvers::{all_solvers, pigeons},
};

/// What each solver ends with when it is asked for all models.
fn endings(module: &Module) -> [Result<usize, Error>; 4] {
    all_solvers()
        .map(|solver| solver.expansions(module, &PartialStructure::new())?.try_fold(0, |n, m| m.map(|_| n + 1)))
}

fn assert_blames(ending: &Result<usize, Error>, name: &str, words: &str) {
    let is_named =
        matches!(ending, Err(Error::FaultyModule { module, fault, .. }) if module == name && fault.contains(words));
    assert!(is_named, "{ending:?}");
}

#[test]
fn an_untrue_reason_or_a_stray_atom_is_an_error_that_names_the_module_in_every_place() {
    let World { atoms, relations: _names } = World::new();
    for (fault, words) in [(Fault::UntrueReason, "but it is not true"), (Fault::ReadsOutside, "outside its scope")] {
        let module = faulty(&atoms[..4], Rung::Eager, fault);
        let all_true = || Module::from(Clauses::from_iter(atoms[1..4].iter().map(|atom| [atom])));
        let places = [
            module.clone(),
            -module.clone(),
            -(module.clone() * all_true()).hide(&atoms[1..4]),
            module.clone().optimal(Propagating::new()) * all_true(),
            Equivalence(module, Module::top()).into(),
        ];
        places.iter().flat_map(endings).for_each(|ending| assert_blames(&ending, "AtMost", words));
    }
}

#[test]
fn an_untrue_lazy_reason_is_an_error_when_it_is_asked_for() {
    let World { atoms, relations: _names } = World::new();
    let mut search = ConflictDriven::new().start(&faulty(&atoms, Rung::Lazy, Fault::UntrueReason)).unwrap();
    assert_blames(&search.solve_under(&atoms[..3]).map(|_| 0), "AtMost", "but it is not true");
    assert_blames(&search.solve().map(|_| 0), "AtMost", "but it is not true");
}

#[test]
fn a_module_that_forgets_or_explains_itself_by_itself_is_an_error_and_no_hang() {
    let World { atoms, relations: _names } = World::new();
    for ending in &endings(&faulty_reading(&atoms, Fault::Forgets))[..3] {
        assert_blames(ending, "OwnReading", "forgot");
    }
    let circular = faulty(&atoms, Rung::ExplainedByClauses, Fault::CircularExplanation);
    for ending in [circular.clone(), circular * Module::checker("any", Scope::default(), |_| true)]
        .iter()
        .flat_map(|m| endings(m)[2..].to_vec())
    {
        assert_blames(&ending, "Explained", "gave an explanation of rank 1");
    }
}

#[test]
fn a_misused_operator_is_an_error_of_every_solver() {
    let mut voc = Vocabulary::new();
    let (short, long) = (voc.numbered("short", 1).unwrap(), voc.numbered("long", 2).unwrap());
    let misused = [
        Module::bottom() * Module::top().select(&short, &long),
        Module::top().select_where(&!Condition::equal(&short, &long)),
        Module::from(Clauses::from_iter([short.atoms()])).rename([(&short, &long)]),
        Equivalence(Module::top().select(&short, &long), Module::top()).into(),
    ];
    for ending in misused.iter().flat_map(endings) {
        assert!(matches!(ending, Err(Error::RelationMismatch { .. })), "{ending:?}");
    }
    let foreign = Vocabulary::new().numbered("foreign", 1).unwrap();
    for solver in all_solvers() {
        let answer = solver.expand(&Clauses::from_iter([short.atoms()]).into(), &foreign.atoms().collect());
        assert!(matches!(answer, Err(Error::ForeignAtom { .. })), "{answer:?}");
    }
}

/// "Not both", with an explanation that is sound but says nothing new.
#[derive(Clone)]
struct Useless {
    module: Module,
    explanation: Module,
}

impl ExplainingPropagator for Useless {
    fn propagator(&self) -> &dyn Propagator {
        &*self.module
    }

    fn explain(&self, _: &PartialStructure) -> Option<Explanation> {
        Some(self.explanation.clone().into())
    }
}

#[test]
fn a_module_that_rejects_without_progress_cannot_hang_the_search() {
    let World { atoms, relations: _names } = World::new();
    let redundant = [
        Module::top(),
        Clauses::from_iter([[atoms[0].into(), !atoms[0]]]).into(),
        Module::from(Clauses::from_iter([[atoms[5]]])).hide(atoms[5]),
        at_most(&atoms[..3], 3, Rung::Stateless),
    ];
    for explanation in redundant {
        let module = Useless { module: at_most(&atoms[..3], 1, Rung::Check), explanation }.into();
        assert_eq!(endings(&module), [Ok(4), Ok(4), Ok(4), Ok(4)]);
    }
}

/// Rejects all, and gives no literal as the reason, but only once its atoms are known.
#[derive(Clone)]
struct LateRefusal(Vec<Atom>);

impl Propagator for LateRefusal {
    fn scope(&self) -> Scope {
        Scope::new(&self.0)
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let none: [Literal; 0] = [];
        if self.0[1..].iter().all(|atom| cx.value(atom).is_some()) {
            cx.set_because(self.0[0], none)?;
            return Err(cx.fail_because(none));
        }
        Ok(())
    }
}

#[test]
fn an_empty_reason_works_at_any_decision_level() {
    let World { atoms, relations: _names } = World::new();
    let refusal = || Module::from(LateRefusal(atoms[..4].to_vec()));
    assert_eq!(endings(&refusal()), [Ok(0), Ok(0), Ok(0), Ok(0)]);
    assert_eq!(endings(&(refusal() + Clauses::from_iter([[atoms[5]]]))), [Ok(16), Ok(16), Ok(16), Ok(16)]);
}

#[test]
fn every_rung_survives_being_stopped_after_every_few_conflicts() {
    for rung in RUNGS {
        let mut search = ConflictDriven::new().limits(Limits::new().conflicts(3)).start(&pigeons(4, rung)).unwrap();
        let answer =
            std::iter::repeat_with(|| search.solve()).find(|answer| *answer != Err(Error::Stopped(Limit::Conflicts)));
        assert_eq!(answer, Some(Ok(None)), "{rung:?}");
    }
}

#[test]
fn incremental_state_is_right_across_restarts_and_calls_under_other_assumptions() {
    let x = Vocabulary::new().numbered("x", 45).unwrap();
    let atoms: Vec<Atom> = x.atoms().collect();
    let mut rng = Rng::with_seed(1);
    let mut groups = |count: usize, size: usize| -> Vec<Vec<Atom>> {
        (0..count).map(|_| rng.choose_multiple(atoms.iter().copied(), size)).collect()
    };
    let (bounded, covered, asked) = (groups(22, 8), groups(70, 5), groups(60, 2));
    let problem =
        |rung| Module::product(bounded.iter().map(|group| at_most(group, 2, rung))) * Clauses::from_iter(&covered);
    let mut searches = [Rung::Eager, Rung::Incremental, Rung::IncrementalLazy]
        .map(|rung| ConflictDriven::new().start(&problem(rung)).unwrap());
    let mut satisfiable = 0;
    for assumptions in &asked {
        let models = searches.each_mut().map(|search| search.solve_under(assumptions).unwrap().model());
        assert!(models.iter().all(|model| model.is_some() == models[0].is_some()), "{assumptions:?}");
        assert!(models.iter().flatten().all(|model| problem(Rung::Check).apply(model).is_ok()));
        satisfiable += usize::from(models[0].is_some());
    }
    let statistics = searches[1].statistics();
    assert!(
        0 < satisfiable && satisfiable < asked.len() && statistics.total().restarts > 0,
        "{satisfiable} {statistics}"
    );
}

#[test]
fn one_module_serves_twice_under_different_names() {
    let World { atoms, relations } = World::new();
    let [p, q, r] = [0, 1, 2].map(|index| &relations[index]);
    for rung in RUNGS {
        let on_p = at_most(&atoms[..2], 1, rung);
        let module = on_p.clone() * on_p.clone().rename([(p, q)]) * -on_p.rename([(p, r)]);
        assert_eq!(endings(&module), [Ok(9), Ok(9), Ok(9), Ok(9)], "{rung:?}");
    }
}

/// Rejects nothing, and panics if it is shown an atom that is not its own.
#[derive(Clone)]
struct Observer(Vec<Atom>);

impl Propagator for Observer {
    fn scope(&self) -> Scope {
        Scope::new(&self.0)
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        assert!(cx.known().iter().all(|(atom, _)| self.0.contains(&atom)));
        Ok(())
    }

    fn incremental(&self) -> Option<Box<dyn Incremental>> {
        Some(Box::new(self.clone()))
    }
}

impl Incremental for Observer {
    fn update(&mut self, changes: &[Literal], cx: &mut Context<'_>) -> Result<(), Conflict> {
        assert!(changes.iter().all(|change| self.0.contains(&change.atom()) && cx.is_true(change)));
        self.propagate(cx)
    }
}

#[test]
fn a_module_sees_its_own_atoms_and_never_a_guard_or_a_copy() {
    let World { atoms, relations } = World::new();
    let renamed = Module::from(Observer(atoms[..2].to_vec())).rename([(&relations[0], &relations[1])]);
    let guarded = renamed * at_most(&atoms[2..5], 1, Rung::Lazy) + -at_most(&atoms[3..], 2, Rung::Eager);
    // The first side fails for sure just if q(2) and r(1) are true, and then the second just if r(2) is false.
    let nested = -guarded.hide(atoms[2]);
    assert_eq!(endings(&nested), [Ok(1), Ok(1), Ok(1), Ok(1)]);
}

#[test]
fn every_rung_takes_part_in_optimisation_without_being_registered() {
    let World { atoms, relations: _names } = World::new();
    let gain = Objective::minimize((1..).map(|weight: i64| -weight).zip(atoms.iter().copied()));
    for rung in RUNGS {
        let mut search = ConflictDriven::new().start(&at_most(&atoms, 2, rung)).unwrap();
        let best = search.optimize(&gain, &PartialStructure::new()).unwrap().unwrap();
        assert_eq!(best.value(), [-5 - 6], "{rung:?}");
    }
}

#[test]
fn solving_under_some_assumptions_and_then_others_equals_solving_afresh() {
    let World { atoms, relations: _names } = World::new();
    for rung in RUNGS {
        let module = at_most(&atoms[..4], 1, rung) * -at_most(&atoms[2..], 1, rung);
        let mut search = ConflictDriven::new().start(&module).unwrap();
        for assumptions in atoms.windows(2).flat_map(|pair| [[pair[0].into(), !pair[1]], [!pair[0], !pair[1]]]) {
            let known: PartialStructure = assumptions.iter().collect();
            let afresh = ConflictDriven::new().consequences(&module, &known).unwrap();
            let both_signs = atoms.iter().flat_map(|&atom| [atom.into(), !atom]);
            assert_eq!(search.solve_under(assumptions).unwrap().model().is_some(), afresh.is_some(), "{rung:?}");
            assert_eq!(
                search.cautious(both_signs, &known).unwrap().map(PartialStructure::from_iter),
                afresh,
                "{rung:?}"
            );
        }
    }
}
