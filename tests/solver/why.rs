//! Minimal cores and corrections, against truth tables.

use fastrand::Rng;
use modsys::{
    ConflictDriven, Error, Factors, Interrupt, Limit, Limits, Literal, Module, Outcome, Progress, Scope, Vocabulary,
    modules::Clauses,
};

use crate::common::{ATOMS, Expression, Table, World};

#[test]
fn cores_and_corrections_of_factors_agree_with_the_tables() {
    let (world, mut larger_cores) = (World::new(), 0);
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let (mut factors, required) = (Factors::new(), Expression::random(&mut rng, 0));
        factors.require(required.module(&world));
        let mut tables: Vec<Table> = Vec::new();
        for _ in 0..rng.usize(..12) {
            let (engines, name) = (usize::from(rng.u8(..4) == 0), tables.len().min(rng.usize(..30)));
            let expression = Expression::random(&mut rng, engines);
            tables.resize(tables.len().max(name + 1), Table::MAX);
            tables[name] &= expression.table();
            factors.add(name.to_string(), expression.module(&world));
        }
        let meet = |set: &[usize]| set.iter().fold(required.table(), |all, &index| all & tables[index]);
        let indices = |names: &[String]| names.iter().map(|name| name.parse().unwrap()).collect::<Vec<usize>>();
        let all: Vec<usize> = (0..tables.len()).collect();
        let solver = ConflictDriven::new().seed(seed).verify(seed % 2 == 0);
        assert_eq!(world.table(factors.product().models().unwrap().map(Result::unwrap)), meet(&all));

        let core = factors.minimal_core(&solver).unwrap().map(|core| indices(core.names()));
        assert_eq!(core.is_none(), meet(&all) != 0, "seed {seed}");
        if let Some(core) = core {
            assert!(meet(&core) == 0 && core.is_sorted(), "seed {seed}");
            assert!((0..core.len()).all(|i| meet(&[&core[..i], &core[i + 1..]].concat()) != 0), "seed {seed}");
            larger_cores += usize::from(core.len() > 1);
        }

        let correction = factors.minimal_correction(&solver).unwrap();
        assert_eq!(correction.is_none(), required.table() == 0, "seed {seed}");
        if let Some((dropped, model)) = correction {
            let mut kept = Vec::new();
            let mut expected = all.clone();
            expected.retain(|&index| {
                let is_dropped = meet(&kept) & tables[index] == 0;
                kept.extend((!is_dropped).then_some(index));
                is_dropped
            });
            assert_eq!(indices(dropped.names()), expected, "seed {seed}");
            assert_eq!(world.completions(&model) & !meet(&kept), 0, "seed {seed}");
        }
    }
    assert!(larger_cores > 50, "{larger_cores}");
}

#[test]
fn a_minimal_core_of_assumptions_needs_each_literal() {
    let world = World::new();
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let expression = Expression::random(&mut rng, seed as usize % 3);
        let mut search = ConflictDriven::new().start(&expression.module(&world).project(&world.atoms)).unwrap();
        let rows = |literals: &[Literal]| expression.table() & world.completions(&literals.iter().collect());
        for count in [3, 5, 8] {
            let assumed: Vec<Literal> = (0..count).map(|_| world.atoms[rng.usize(..ATOMS)].is(rng.bool())).collect();
            match search.minimal_core(&assumed).unwrap() {
                Outcome::Model(model) => assert_ne!(world.completions(&model) & rows(&assumed), 0, "seed {seed}"),
                Outcome::Core(core) => {
                    assert_eq!(rows(&core), 0, "seed {seed}");
                    assert!(core.iter().map(|l| assumed.iter().position(|a| a == l).unwrap()).is_sorted());
                    assert!((0..core.len()).all(|i| rows(&[&core[..i], &core[i + 1..]].concat()) != 0), "seed {seed}");
                }
            }
        }
    }
}

/// Six groups that each put five pigeons in four holes.
fn pigeons() -> Factors {
    let (mut voc, mut factors) = (Vocabulary::new(), Factors::new());
    for group in 0..6 {
        let sits: Vec<_> = voc.numbered(&format!("sits{group}"), 20).unwrap().atoms().collect();
        let mut clauses = Clauses::from_iter(sits.chunks(4));
        (0..4).for_each(|hole| _ = clauses.add_at_most_one(sits.iter().skip(hole).step_by(4)));
        factors.add(format!("group {group}"), clauses);
    }
    factors
}

#[test]
fn the_conflict_limit_counts_over_the_whole_question() {
    let run = |limit: u64| {
        let progress = Progress::new();
        let solver = ConflictDriven::new().limits(Limits::new().conflicts(limit).progress(&progress));
        let dropped = pigeons().minimal_correction(&solver).map(|answer| answer.unwrap().0.names().len());
        (dropped, progress.conflicts())
    };
    let (dropped, needed) = run(u64::MAX);
    assert_eq!(dropped, Ok(6));
    let (dropped, spent) = run(needed / 2);
    assert_eq!(dropped, Err(Error::Stopped(Limit::Conflicts)));
    assert!(spent <= needed / 2 + 1, "{spent} of {needed}");
}

#[test]
fn an_interrupt_while_the_core_shrinks_gives_no_core_and_the_search_goes_on() {
    let x = Vocabulary::new().numbered("x", 3).unwrap();
    let (interrupt, is_armed) = (Interrupt::new(), Interrupt::new());
    let (on, raised, armed) = (x.clone(), interrupt.clone(), is_armed.clone());
    // Only the calls that shrink the core come to see an atom false.
    let not_all = Module::checker("not_all", Scope::new(&x), move |s| {
        let is_model = s.true_atoms(&on).count() < 3;
        if is_model && armed.is_raised() {
            raised.raise();
        }
        is_model
    });
    let mut search = ConflictDriven::new().limits(Limits::new().interrupt(&interrupt)).start(&not_all).unwrap();
    is_armed.raise();
    assert_eq!(search.minimal_core(x.atoms()), Err(Error::Stopped(Limit::Interrupt)));
    is_armed.reset();
    interrupt.reset();
    assert_eq!(search.minimal_core(x.atoms()), Ok(Outcome::Core(x.atoms().map(Into::into).collect())));
}

#[test]
fn asking_leaves_the_vocabulary_alone_and_can_be_traced() {
    let mut voc = Vocabulary::new();
    let p = voc.proposition("p").unwrap();
    let (sender, lines) = std::sync::mpsc::channel();
    let solver = ConflictDriven::new().trace(move |step| _ = sender.send(step.to_string()));
    let core = Factors::new().add("yes", p).add("no", !p).minimal_core(&solver).unwrap().unwrap();
    assert_eq!(core.to_string(), "yes\nno");
    assert!(lines.try_iter().any(|line| line.contains("#selector(2)")));
    assert_eq!(voc.relations().len(), 1);

    let without_atoms = Factors::new().add("top", Module::top()).add("bottom", Module::bottom()).clone();
    assert_eq!(without_atoms.minimal_core(&solver).unwrap().unwrap().names(), ["bottom"]);
    let foreign = Vocabulary::new().proposition("q").unwrap();
    let mixed = Factors::new().add("q", foreign).add("p", p).minimal_core(&solver).unwrap_err();
    assert!(matches!(mixed, Error::ForeignAtom { .. }) && !mixed.to_string().contains("selector"), "{mixed}");
}
