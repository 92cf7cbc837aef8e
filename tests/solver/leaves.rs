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
