//! Modules and inequalities inside negated blocks: the models stay right, and the block keeps its fast route.

use fastrand::Rng;
use modsys::{
    Atom, ConflictDriven, Literal, Module, PartialStructure, Scope, Vocabulary,
    modules::{Clauses, Linear},
};

use crate::common::{ATOMS, Expression, World, has, table_of};

/// Rules over the last three atoms, which the first three block.
fn horn_clauses(rng: &mut Rng) -> Expression {
    let rule = |index: usize| {
        let head = (index > 0).then(|| (rng.usize(3..ATOMS), true));
        let body: Vec<_> = (0..rng.usize(..3)).map(|_| (rng.usize(3..ATOMS), false)).collect();
        head.into_iter().chain(body).chain(rng.bool().then(|| (rng.usize(..3), rng.bool()))).collect()
    };
    Expression::Clauses((0..5).map(rule).collect())
}

#[test]
fn horn_blocks_beside_leaves_have_the_models_of_the_set_semantics() {
    let (world, mut beside) = (World::new(), [0; 2]);
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let (mask, random) = (rng.usize(..1 << ATOMS), rng.u64(..) | rng.u64(..));
        let threshold = rng.u32(..4);
        let is_model =
            |row: usize| if seed % 2 == 0 { has(random, row & mask) } else { (row & mask).count_ones() >= threshold };
        let leaf = Expression::Opaque {
            mask,
            table: table_of(is_model),
            propagates: rng.bool(),
            declares_polarity: rng.bool(),
        };
        let leaf = if rng.bool() { leaf } else { Expression::Complement(Box::new(leaf)) };
        let terms: Vec<(i64, Literal)> =
            (0..4).map(|_| (rng.i64(1..4), world.atoms[rng.usize(..ATOMS)].is(rng.bool()))).collect();
        let bound = rng.i64(-2..5);
        let sum = |row| terms.iter().filter(|term| world.holds(term.1, row)).map(|term| term.0).sum::<i64>();

        let inner = Expression::Product(vec![horn_clauses(rng), leaf]);
        let mut table = inner.table() & table_of(|row| sum(row) >= bound);
        let mut module = inner.module(&world) * Linear::at_least(&terms, bound);
        for kept in [3, 2].into_iter().take(1 + usize::from(seed % 3 == 0)) {
            module = -module.project(world.atoms[..kept].to_vec());
            table = table_of(|row| (0..1 << ATOMS).all(|other| (row ^ other) % (1 << kept) != 0 || !has(table, other)));
        }
        let mut search = ConflictDriven::new().seed(seed % 3).short_schedule(seed % 5 > 0).start(&module).unwrap();
        assert_eq!(
            world.table(search.models(&PartialStructure::new()).unwrap().map(Result::unwrap)),
            table,
            "seed {seed}"
        );
        for (count, level) in beside.iter_mut().zip(&search.statistics().levels()[1..]) {
            *count += usize::from(level.horn_theories > 0 && level.engines > 0);
        }
    }
    assert!(beside[0] > 200 && beside[1] > 50, "{beside:?}");
}

#[test]
fn a_harmless_factor_leaves_a_horn_block_without_an_engine() {
    let mut voc = Vocabulary::new();
    let [open, reached, other] = ["open", "reached", "other"].map(|name| voc.numbered(name, 6).unwrap());
    let (doors, rooms): (Vec<Atom>, Vec<Atom>) = (open.atoms().collect(), reached.atoms().collect());
    let mut cut = Clauses::from_iter((0..5).map(|at| [!rooms[at], !doors[at], rooms[at + 1].into()]));
    cut.extend((0..5).map(|at| [!rooms[at + 1], !doors[at], rooms[at].into()]));
    cut.add([rooms[0]]).add([!rooms[5]]);
    let harmless: [Module; 4] = [
        Module::checker("true", Scope::new([&open, &reached]), |_| true),
        -Module::checker("false", Scope::new(&reached), |_| false),
        Module::checker("few", Scope::negative(&reached), move |s| s.true_atoms(&reached).count() < 7),
        Linear::exactly(other.atoms(), 3).into(),
    ];
    for factor in harmless {
        let mut search = ConflictDriven::new().start(&-(factor * cut.clone()).project(&open)).unwrap();
        assert_eq!(search.models(&PartialStructure::new()).unwrap().try_count(), Ok(2.into()));
        let inner = &search.statistics().levels()[1].clone();
        assert_eq!((inner.engines, inner.horn_theories), (0, 1));
    }
}

/// At most one arc leaves and enters each square, and none enters the first.
fn degrees(squares: usize, arcs: &[(usize, usize, Atom)]) -> Clauses {
    let mut clauses = Clauses::from_iter(arcs.iter().filter(|arc| arc.1 == 0).map(|arc| [!arc.2]));
    for square in 0..squares {
        clauses.add_at_most_one(arcs.iter().filter(|arc| arc.0 == square).map(|arc| arc.2));
        clauses.add_at_most_one(arcs.iter().filter(|arc| arc.1 == square).map(|arc| arc.2));
    }
    clauses
}

/// A path through a grid from its corner, by the cut method, beside a checker that reads the whole cut.
fn grid_path(
    side: usize,
    is_cut: impl Fn(usize) -> bool + Send + Sync + 'static,
) -> (Module, Vec<(usize, usize, Atom)>) {
    let squares = || 0..side * side;
    let is_step = |&(a, b): &(usize, usize)| (a / side).abs_diff(b / side) + (a % side).abs_diff(b % side) == 1;
    let steps: Vec<(usize, usize)> = squares().flat_map(|a| squares().map(move |b| (a, b))).filter(is_step).collect();
    let mut voc = Vocabulary::new();
    let (path, cut) = (voc.relation("path", steps.iter().copied()).unwrap(), voc.relation("cut", squares()).unwrap());
    let arcs: Vec<(usize, usize, Atom)> = steps.iter().zip(path.atoms()).map(|(&(a, b), arc)| (a, b, arc)).collect();
    let (inside, phi, mut psi) = (Vec::from_iter(cut.atoms()), degrees(side * side, &arcs), Clauses::new());
    psi.extend(arcs.iter().map(|&(from, to, arc)| [!arc, !inside[from], inside[to].into()]));
    psi.add([inside[0]]).add(inside.iter().map(|&atom| !atom));
    let checker = Module::checker("size", Scope::new(&cut), move |s| is_cut(s.true_atoms(&cut).count()));
    (Module::from(phi) * -(Module::from(psi) * checker).project(&path), arcs)
}

#[test]
fn answers_of_leaves_that_are_remembered_keep_the_models() {
    // The paths from a corner through all of a three by three grid.
    assert_eq!(grid_path(3, |_| true).0.count_models(), Ok(8.into()));
    // Where only cuts up to a size count, the path must be longer than that, and the rest is free.
    for largest in [2, 5, 7] {
        let (module, arcs) = grid_path(3, move |size| size <= largest);
        let is_long = |model: &modsys::Model| {
            let next = |&square: &usize| arcs.iter().find(|arc| arc.0 == square && model.holds(arc.2)).map(|arc| arc.1);
            std::iter::successors(Some(0), next).count() > largest
        };
        let all = |module: &Module| -> Vec<bool> {
            let mut search = ConflictDriven::new().start(module).unwrap();
            search.models(&PartialStructure::new()).unwrap().map(|model| is_long(&model.unwrap())).collect()
        };
        let found: Vec<bool> = all(&module);
        let degrees: Module = degrees(9, &arcs).into();
        assert_eq!(found, all(&degrees).into_iter().filter(|&is_long| is_long).collect::<Vec<bool>>());
    }
}
