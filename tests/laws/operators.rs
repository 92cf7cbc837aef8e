//! Operators that are written outside the crate.

use fastrand::Rng;
use modsys::{
    Conflict, ConflictDriven, Context, Error, Limit, Limits, Lowering, Module, PartialStructure, Propagator, Scope,
    Sense, Shape, Solver, Truth, Wire,
    laws::{self, Law},
};

use crate::{
    algebra::models,
    common::{ATOMS, Expression, World},
    ladder::{Fault, RUNGS, Rung, at_most, faulty},
    reasons::random_bounds,
    solvers::pigeons,
};

/// Both hold or neither does. It has a reference reading alone.
#[derive(Clone)]
pub struct Equivalence(pub Module, pub Module);

impl Propagator for Equivalence {
    fn scope(&self) -> Scope {
        Scope::new(self.0.scope() | self.1.scope())
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        cx.follow(|known| {
            let differ =
                known.is_two_valued_on(self.scope()) && self.0.apply(known).is_ok() != self.1.apply(known).is_ok();
            if differ { Err(Conflict) } else { Ok(known.clone()) }
        })
    }

    fn shape(&self) -> Shape<'_> {
        Shape::Operator(vec![&*self.0, &*self.1])
    }
}

/// The same operator with a lowering of its own.
#[derive(Clone)]
struct Lowered {
    operator: Equivalence,
    forgets_guard: bool,
}

impl Propagator for Lowered {
    fn scope(&self) -> Scope {
        self.operator.scope()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        self.operator.propagate(cx)
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        let cases = [Sense::Holds, Sense::Fails].map(|left| (to.fresh(), left));
        for (case, left) in cases {
            to.lower(&*self.operator.0, case, left)?;
            to.lower(&*self.operator.1, case, if sense == Sense::Holds { left } else { !left })?;
        }
        to.clause(if self.forgets_guard { Wire::TRUE } else { guard }, cases.map(|(case, _)| case))
    }
}

#[test]
fn an_outside_operator_works_on_any_operands_and_under_a_negated_projection() {
    let world = World::new();
    for seed in 0..120 {
        let mut rng = Rng::with_seed(seed);
        let left = Expression::random(&mut rng, seed as usize % 2);
        let (right, right_table) = random_bounds(&world, &mut rng, RUNGS[seed as usize % RUNGS.len()], 1);
        let (operator, table) = (Equivalence(left.module(&world), right), !(left.table() ^ right_table));
        let kept = rng.usize(..1 << ATOMS) | rng.usize(..1 << ATOMS);
        let opaque = Expression::Opaque { mask: 0, table, propagates: false, declares_polarity: false };
        let projected = Expression::Projection(Box::new(opaque), kept).table();
        for module in [Module::from(operator.clone()), Lowered { operator, forgets_guard: false }.into()] {
            assert_eq!(models(&world, &module), table, "{module}");
            assert_eq!(models(&world, &-module.clone()), !table, "{module}");
            assert_eq!(models(&world, &-module.project(world.subset(kept))), !projected, "seed {seed}");
        }
    }
}

#[test]
fn the_kit_holds_an_outside_lowering_to_its_reference_reading() {
    let World { atoms, relations: _names } = World::new();
    let operator = Equivalence(at_most(&atoms[..3], 1, Rung::Lazy), at_most(&atoms[2..4], 1, Rung::Incremental));
    assert_eq!(Module::from(operator.clone()).to_string(), "Equivalence(AtMost(p, q(1)), AtMost(q))");
    laws::check(operator.clone()).unwrap();
    laws::check(Lowered { operator: operator.clone(), forgets_guard: false }).unwrap();
    let failure = laws::check(Lowered { operator, forgets_guard: true }).unwrap_err();
    assert!(failure.law() == Law::Lowering && failure.to_string().contains("under a false guard"), "{failure}");
}

#[test]
fn a_limit_stops_the_reference_reading_inside_an_outside_operator() {
    let hard = pigeons(12, Rung::Stateless);
    let module = Equivalence(hard.clone().hide(hard.scope()), Module::top()).into();
    let solver = ConflictDriven::new().limits(Limits::new().conflicts(20));
    assert_eq!(solver.expand(&module, &PartialStructure::new()), Err(Error::Stopped(Limit::Conflicts)));
}

/// The operand has a model. It searches by itself, and never asks about the limits.
#[derive(Clone)]
struct Satisfiable {
    operand: Module,
    uses_solver: bool,
}

impl Satisfiable {
    fn has_model(&self, known: &PartialStructure) -> bool {
        self.operand.apply(known).is_ok_and(|more| {
            match self.operand.scope().atoms().find(|&atom| more.value(atom) == Truth::UNKNOWN) {
                Some(atom) => self.has_model(&more.with(atom)) || self.has_model(&more.with(!atom)),
                None => self.operand.apply(&more).is_ok(),
            }
        })
    }
}

impl Propagator for Satisfiable {
    fn scope(&self) -> Scope {
        Scope::default()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let nothing = PartialStructure::new();
        let has_model = match self.uses_solver {
            true => ConflictDriven::new().nested().expand(&self.operand, &nothing).map_err(|e| cx.abort(e))?.is_some(),
            false => self.has_model(&nothing),
        };
        if has_model { Ok(()) } else { Err(Conflict) }
    }
}

#[test]
fn a_limit_or_a_fault_ends_a_search_that_an_outside_operator_runs_by_itself() {
    let World { atoms, relations: _names } = World::new();
    for (uses_solver, is_negated) in [(false, false), (false, true), (true, false), (true, true)] {
        let solve = |operand: Module, limits: Limits| {
            let module = Module::from(Satisfiable { operand, uses_solver });
            let module = if is_negated { -module } else { module };
            Ok(ConflictDriven::new().limits(limits).expand(&module, &PartialStructure::new())?.is_some())
        };
        let moment = Limits::new().time(std::time::Duration::from_millis(200));
        assert_eq!(solve(pigeons(14, Rung::Eager), moment), Err(Error::Stopped(Limit::Time)));
        assert_eq!(solve(pigeons(2, Rung::Eager), Limits::new()), Ok(is_negated));
        let answer = solve(faulty(&atoms, Rung::Eager, Fault::ReadsOutside), Limits::new());
        assert!(matches!(&answer, Err(Error::FaultyModule { module, .. }) if module == "AtMost"), "{answer:?}");
    }
}
