//! An outside solver, with BatSat as its back end.

use std::{
    collections::BTreeSet,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
        mpsc,
    },
};

use modsys::{
    Atom, ConflictDriven, Error, Interrupt, Limit, Limits, Module, Outcome, Polarity, Propagator,
    modules::OutsideSolver,
};
use rustsat::{
    clause,
    instances::Cnf,
    lit,
    solvers::{FreezeVar, Solve, SolveIncremental, SolverResult},
    types::{Cl, Clause, Lit, TernaryVal, Var},
};
use rustsat_batsat::BasicSolver;

use crate::oracle::{assert_means, atoms, for_seeds};

fn batsat(cnf: Cnf, shown: &[Atom]) -> OutsideSolver {
    OutsideSolver::new(cnf, |var| shown.get(var.idx()).copied(), |_| BasicSolver::default())
}

/// If variable 0 is true, there is a hole for each pigeon. No resolution proof that there is not is short.
fn pigeons(holes: u32) -> Cnf {
    let sits = move |pigeon: u32, hole: u32| Lit::positive(1 + pigeon * holes + hole);
    let mut cnf = Cnf::new();
    for pigeon in 0..=holes {
        cnf.add_clause((0..holes).map(|hole| sits(pigeon, hole)).chain([!lit![0]]).collect());
        for (other, hole) in (0..pigeon).flat_map(|other| (0..holes).map(move |hole| (other, hole))) {
            cnf.add_binary(!sits(pigeon, hole), !sits(other, hole));
        }
    }
    cnf
}

#[test]
fn its_models_are_those_that_the_hidden_variables_can_complete() {
    for_seeds(60, |rng| {
        // Two variables may stand for one atom.
        let all = atoms(5);
        let shown = Vec::from_iter((0..5).map(|var| all[if rng.u8(..6) == 0 { rng.usize(..5) } else { var }]));
        let cnf = Cnf::from_iter((0..rng.usize(..14)).map(|_| {
            let length = if rng.u8(..60) == 0 { 0 } else { rng.usize(1..=4) };
            Clause::from_iter((0..length).map(|_| Var::new(rng.u32(..8)).lit(rng.bool())))
        }));
        assert_means(batsat(cnf.clone(), &shown), rng, |s| {
            (0..8).any(|hidden: usize| {
                let value = |var: usize| shown.get(var).map_or_else(|| hidden >> (var - 5) & 1 == 1, |a| s.holds(a));
                cnf.iter().all(|clause| clause.iter().any(|lit| value(lit.vidx()) == lit.is_pos()))
            })
        });
    });
}

#[test]
fn its_core_explains_a_conflict_and_its_model_that_of_the_complement() {
    let x = atoms(3);
    let cnf = Cnf::from_iter([clause![lit![0], lit![3]], clause![lit![1], !lit![3]], clause![!lit![2], lit![4]]]);
    let outside = batsat(cnf, &x);
    let polarities = Vec::from_iter(outside.scope().iter().map(|(_, polarity)| polarity));
    assert_eq!(polarities, [Polarity::POSITIVE, Polarity::POSITIVE, Polarity::NEGATIVE]);
    let core = |module: Module, assumptions: [_; 3]| ConflictDriven::new().start(&module)?.solve_under(assumptions);
    assert_eq!(core(outside.clone().into(), [x[2].into(), !x[0], !x[1]]), Ok(Outcome::Core(vec![!x[0], !x[1]])));
    let model = [x[0].into(), !x[1], x[2].into()].into_iter().collect();
    assert!(outside.apply(&model).is_ok());
    assert_eq!(outside.explain_model(&model), Some([x[0]].into_iter().collect()));
}

#[test]
fn an_interrupt_does_not_wait_for_the_solver_and_the_search_goes_on() {
    let (switch, interrupt, (started, handles)) = (atoms(1)[0], Interrupt::new(), mpsc::channel());
    let raised_by_the_solver = interrupt.clone();
    let start = move |stop: Interrupt| {
        started.send(stop.clone()).unwrap();
        let (mut solver, interrupt) = (BasicSolver::default(), raised_by_the_solver.clone());
        // BatSat asks at every decision, and only the hard case has this many.
        let asked = std::cell::Cell::new(0);
        solver.batsat_mut().cb_mut().set_stop(move || {
            if asked.replace(asked.get() + 1) == 3000 {
                interrupt.raise();
            }
            stop.is_raised()
        });
        solver
    };
    let module = OutsideSolver::new(pigeons(14), |var| (var.idx() == 0).then_some(switch), start).into();
    let mut search = ConflictDriven::new().limits(Limits::new().interrupt(&interrupt)).start(&module).unwrap();
    assert_eq!(search.solve_under([switch]), Err(Error::Stopped(Limit::Interrupt)));
    assert!(handles.recv().unwrap().is_raised());
    interrupt.reset();
    assert!(matches!(search.solve_under([!switch]), Ok(Outcome::Model(_))));
}

#[test]
fn a_solver_without_an_answer_is_an_error_and_not_a_refutation() {
    let gives_up = |_| {
        let mut solver = BasicSolver::default();
        solver.batsat_mut().cb_mut().set_stop(|| true);
        solver
    };
    let panics = |_| -> BasicSolver { panic!("out of order") };
    for (outside, cause) in [
        (OutsideSolver::new(pigeons(3), |_| None, gives_up), "gave up"),
        (OutsideSolver::new(pigeons(3), |_| None, panics), "panicked"),
    ] {
        for module in [Module::from(outside.clone()), -Module::from(outside)] {
            let error = module.solve().unwrap_err();
            assert_eq!(error.to_string(), format!("module `OutsideSolver` got no answer: the solver {cause}"));
        }
    }
}

/// As MiniSat's simplifier may: its first call eliminates every variable that is neither frozen nor assumed.
#[derive(Default)]
struct Eliminating {
    inner: BasicSolver,
    frozen: BTreeSet<Var>,
    kept: Option<BTreeSet<Var>>,
}

impl<C: AsRef<Cl>> Extend<C> for Eliminating {
    fn extend<T: IntoIterator<Item = C>>(&mut self, clauses: T) {
        clauses.into_iter().for_each(|clause| self.add_clause_ref(&clause).unwrap());
    }
}

impl Solve for Eliminating {
    fn signature(&self) -> &'static str {
        "eliminating"
    }

    fn solve(&mut self) -> anyhow::Result<SolverResult> {
        self.solve_assumps(&[])
    }

    fn lit_val(&self, lit: Lit) -> anyhow::Result<TernaryVal> {
        self.inner.lit_val(lit)
    }

    fn add_clause_ref<C: AsRef<Cl> + ?Sized>(&mut self, clause: &C) -> anyhow::Result<()> {
        self.inner.add_clause_ref(clause)
    }
}

impl SolveIncremental for Eliminating {
    fn solve_assumps(&mut self, assumptions: &[Lit]) -> anyhow::Result<SolverResult> {
        let assumed = BTreeSet::from_iter(assumptions.iter().map(|lit| lit.var()));
        anyhow::ensure!(assumed.is_subset(self.kept.get_or_insert(&assumed | &self.frozen)), "eliminated");
        self.inner.solve_assumps(assumptions)
    }

    fn core(&mut self) -> anyhow::Result<Vec<Lit>> {
        self.inner.core()
    }
}

impl FreezeVar for Eliminating {
    fn freeze_var(&mut self, var: Var) -> anyhow::Result<()> {
        self.frozen.insert(var);
        Ok(())
    }

    fn melt_var(&mut self, var: Var) -> anyhow::Result<()> {
        self.frozen.remove(&var);
        Ok(())
    }

    fn is_frozen(&mut self, var: Var) -> anyhow::Result<bool> {
        Ok(self.frozen.contains(&var))
    }
}

#[test]
fn a_solver_that_eliminates_variables_is_frozen_or_else_replaced() {
    for freezes in [true, false] {
        let (x, starts) = (atoms(2), Arc::new(AtomicUsize::new(0)));
        let counter = Arc::clone(&starts);
        let start = move |_| {
            counter.fetch_add(1, Ordering::Relaxed);
            Eliminating::default()
        };
        let cnf = Cnf::from_iter([clause![lit![0], lit![2]], clause![lit![1], !lit![2]]]);
        let atom_of = |var: Var| x.get(var.idx()).copied();
        let outside = if freezes {
            OutsideSolver::freezing(cnf, atom_of, start)
        } else {
            OutsideSolver::new(cnf, atom_of, start)
        };
        let models: Result<Vec<_>, _> = Module::from(outside).models().unwrap().collect();
        assert_eq!((models.unwrap().len(), starts.load(Ordering::Relaxed) == 1), (3, freezes));
    }
}
