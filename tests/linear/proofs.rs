//! Proof systems, two of them written here, and cuts.

use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering},
};

use modsys::{
    Atom, ConflictDriven, Error, Limit, Limits, Module, PartialStructure, Propagator, Scope, Vocabulary,
    modules::{Cuts, Linear},
    proof::{Analysis, CuttingPlanes, Derivation, ProofSystem, Resolution, Variable},
};

use crate::random::{Generator, number, weigh};

fn pigeons(holes: usize) -> (Module, Vec<Atom>) {
    let sits: Vec<Atom> = Vocabulary::new().numbered("sits", (holes + 1) * holes).unwrap().atoms().collect();
    let mut rules = Linear::new();
    sits.chunks(holes).for_each(|pigeon| _ = rules.add_at_least(pigeon, 1));
    (0..holes).for_each(|hole| _ = rules.add_at_most(sits[hole..].iter().step_by(holes), 1));
    (rules.into(), sits)
}

/// Weakens the reason to a clause, but keeps the conflict as it is.
#[derive(Clone, Default)]
struct ClausalReasons(Arc<AtomicU64>);

impl ProofSystem for ClausalReasons {
    fn combine(&mut self, conflict: &mut Derivation, reason: &mut Derivation, pivot: Variable) {
        self.0.fetch_add(1, Ordering::Relaxed);
        reason.weaken(|term| if term.is_false || term.variable == pivot { 0 } else { term.weight });
        reason.saturate();
        reason.divide(reason.degree());
        reason.multiply(conflict.weight(pivot));
        conflict.add(1, reason);
        conflict.saturate();
    }
}

/// The `F` of resolution under the default `HandleConflict`.
#[derive(Clone)]
struct StepByStep;

impl ProofSystem for StepByStep {
    fn combine(&mut self, conflict: &mut Derivation, reason: &mut Derivation, pivot: Variable) {
        Resolution.combine(conflict, reason, pivot);
    }
}

/// Applies rules at random.
#[derive(Clone)]
struct Careless(fastrand::Rng);

impl ProofSystem for Careless {
    fn combine(&mut self, conflict: &mut Derivation, reason: &mut Derivation, pivot: Variable) {
        let number = [0, 1, 2, 7, 1 << 40, u64::MAX][self.0.usize(..6)];
        match self.0.u8(..24) {
            0 => conflict.weaken(|_| number),
            1 => conflict.divide(number),
            2 => conflict.multiply(number),
            3 => conflict.add(number, reason),
            4 => std::mem::swap(conflict, reason),
            5 => reason.multiply(number),
            6 => return,
            _ => {}
        }
        CuttingPlanes.combine(conflict, reason, pivot);
    }
}

#[derive(Clone)]
struct Idle;

impl ProofSystem for Idle {
    fn combine(&mut self, _: &mut Derivation, _: &mut Derivation, _: Variable) {}

    fn handle_conflict(&mut self, _: &mut Analysis<'_>) {}
}

/// How many searches end with the proof system's fault. All others find just the models.
fn faults<P: ProofSystem>(system_for: impl Fn(u64) -> P) -> usize {
    let is_fault = |&seed: &u64| {
        let mut generator = Generator::new(seed, 10);
        let system = generator.system(12).or(generator.system(9));
        let mut search = ConflictDriven::new()
            .short_schedule(seed % 5 > 0)
            .proof_system(system_for(seed))
            .start(&system.module)
            .unwrap();
        let found: Vec<_> = search.models(&PartialStructure::new()).unwrap().collect();
        let is_fault = matches!(found.last(), Some(Err(Error::FaultyProofSystem { .. })));
        assert!(is_fault || generator.worlds_of(found.into_iter()) == system.models(), "seed {seed}");
        is_fault
    };
    (0..96).filter(is_fault).count()
}

#[test]
fn proof_systems_from_outside_find_the_models() {
    let counted = ClausalReasons::default();
    assert_eq!(faults(|_| counted.clone()), 0);
    assert!(counted.0.load(Ordering::Relaxed) > 100);
    assert_eq!(faults(|_| StepByStep), 0);
}

#[test]
fn a_faulty_proof_system_gives_an_error_or_the_right_answer() {
    assert!((10..90).contains(&faults(|seed| Careless(fastrand::Rng::with_seed(seed)))));
    let error = ConflictDriven::new().proof_system(Idle).start(&pigeons(5).0).unwrap().solve().unwrap_err();
    assert!(error.to_string().starts_with("proof system `Idle` "), "{error}");
}

#[test]
fn cutting_planes_count_pigeons_at_every_depth_where_resolution_cannot() {
    let (crowded, sits) = pigeons(14);
    let solver = ConflictDriven::new().limits(Limits::new().conflicts(400));
    for (module, has_model) in [(crowded.clone(), false), (-crowded.hide(sits), true)] {
        assert_eq!(solver.start(&module).unwrap().solve(), Err(Error::Stopped(Limit::Conflicts)));
        let mut search = solver.clone().proof_system(CuttingPlanes).start(&module).unwrap();
        assert_eq!(search.solve().unwrap().is_some(), has_model);
    }
}

/// Too many atoms for brute force, but enough conflicts to learn and forget many rows.
#[test]
fn both_proof_systems_count_the_same_models_of_a_market_split() {
    let mut total = 0;
    for seed in 0..12 {
        let (mut rng, x) = (fastrand::Rng::with_seed(seed), Vocabulary::new().numbered("x", 16).unwrap());
        let mut split = Linear::new();
        for _ in 0..2 {
            let weights: Vec<i64> = (0..16).map(|_| rng.i64(1..40) << (seed % 3 * 25)).collect();
            let share: i64 = weights.iter().step_by(2).sum();
            split.add_exactly(weights.into_iter().zip(x.atoms()), share);
        }
        let mut search = ConflictDriven::new().proof_system(CuttingPlanes).start(&split.clone().into()).unwrap();
        let count = search.models(&PartialStructure::new()).unwrap().map(Result::unwrap).count();
        assert_eq!(Module::from(split).count_models().unwrap(), count as i64, "seed {seed}");
        total += search.statistics().total().conflicts;
    }
    assert!(total > 2000, "{total}");
}

#[test]
fn a_checker_with_cuts_has_the_models_of_all_its_cuts() {
    let mut learnt = 0;
    for seed in 0..72 {
        let mut generator = Generator::new(seed, 7);
        let (mut system, mut cuts) = (generator.system(0), Vec::new());
        for _ in 0..3 {
            let sum = generator.sum(7);
            let bound = weigh(&sum, generator.rng.u32(generator.worlds()));
            (0..).zip(&mut system.truth).for_each(|(world, is_model)| *is_model &= weigh(&sum, world) >= bound);
            cuts.push(Linear::at_least(generator.terms(&sum), number(&bound)));
        }
        system.module = Module::from(Cuts::new(Scope::new(&generator.atoms), move |candidate| {
            cuts.iter().find(|cut| cut.apply(candidate).is_err()).cloned()
        }));
        let system = match seed % 3 {
            0 => system,
            1 => system.not(),
            _ => generator.refuted(system, 4),
        };
        let mut search = generator.start(&system);
        assert_eq!(generator.worlds_of(search.models(&PartialStructure::new()).unwrap()), system.models(), "{seed}");
        learnt += search.statistics().total().learnt_modules;
    }
    assert!(learnt > 40, "{learnt}");
}

#[test]
fn one_cut_stands_for_all_the_rejections_that_it_implies() {
    let x = Vocabulary::new().numbered("x", 40).unwrap();
    let (half, more) = (Linear::at_most(x.atoms(), 20), Linear::at_least(x.atoms(), 21));
    let checker = Cuts::new(Scope::new(&x), move |all| (all.true_atoms(&x).count() > 20).then(|| half.clone()));
    let solver = ConflictDriven::new().proof_system(CuttingPlanes).limits(Limits::new().conflicts(50));
    assert_eq!(solver.start(&(Module::from(checker) * more)).unwrap().solve(), Ok(None));
}

#[test]
fn rows_wider_than_a_word_take_part_in_cutting_planes() {
    for bits in [64, 126] {
        let mut voc = Vocabulary::new();
        let [x, y] = ["x", "y"].map(|name| voc.numbered(name, bits).unwrap());
        let mut rows = Linear::new();
        for (more, less) in [(&x, &y), (&y, &x)] {
            let terms =
                more.atoms().zip(less.atoms()).zip(0..).flat_map(|((a, b), bit)| [(1i128 << bit, a), (-1 << bit, b)]);
            rows.add_at_least(terms, 1);
        }
        let solver = ConflictDriven::new().proof_system(CuttingPlanes).limits(Limits::new().conflicts(5000));
        assert_eq!(solver.start(&rows.into()).unwrap().solve(), Ok(None));
    }
}
