//! Every kind of reason works under every operator.

use fastrand::Rng;
use modsys::{ConflictDriven, Module};

use crate::{
    common::{ATOMS, Expression, Table, World, table_of},
    ladder::{RUNGS, Rung, at_most},
};

/// A random expression whose leaves are bounds on one rung, with its truth table.
pub fn random_bounds(world: &World, rng: &mut Rng, rung: Rung, depth: usize) -> (Module, Table) {
    if depth == 0 {
        let (mask, bound) = (rng.usize(..1 << ATOMS) | rng.usize(..1 << ATOMS), rng.usize(..4));
        return (
            at_most(&world.subset(mask), bound, rung),
            table_of(|row| (row & mask).count_ones() as usize <= bound),
        );
    }
    let (module, table) = random_bounds(world, rng, rung, depth - 1);
    let operand = Box::new(Expression::Opaque { mask: 0, table, propagates: false, declares_polarity: false });
    let (left, right, kept) = (rng.usize(..3), rng.usize(..3), rng.usize(..1 << ATOMS) | rng.usize(..1 << ATOMS));
    let relation = |index: usize| &world.relations[index];
    let other_depth = rng.usize(..depth);
    let (other, other_table) = random_bounds(world, rng, rung, other_depth);
    match rng.u8(..9) {
        0 => (module * other, table & other_table),
        1 => (module * -other, table & !other_table),
        2 => (module + other, table | other_table),
        3 => (-module + other, !table | other_table),
        4 => (module.project(world.subset(kept)), Expression::Projection(operand, kept).table()),
        5 => (-module.project(world.subset(kept)), !Expression::Projection(operand, kept).table()),
        6 => (module.select(relation(left), relation(right)), Expression::Selection(operand, left, right).table()),
        7 => (module.rename([(relation(left), relation(right))]), Expression::Renaming(operand, left, right).table()),
        _ => (-module, !table),
    }
}

#[test]
fn every_rung_works_under_every_operator_over_a_sequence_of_calls() {
    let world = World::new();
    for (rung, seed) in RUNGS.into_iter().flat_map(|rung| (0..150).map(move |seed| (rung, seed))) {
        let mut rng = Rng::with_seed(seed);
        let (module, table) = random_bounds(&world, &mut rng, rung, 1 + seed as usize % 4);
        let mut search = ConflictDriven::new().seed(seed % 3).start(&module).unwrap();
        for _ in 0..4 {
            let known = world.random_structure(&mut rng).restrict(module.scope());
            let found = world.table(search.models(&known).unwrap().map(Result::unwrap));
            assert_eq!(found, table & world.completions(&known), "{rung:?}, seed {seed}: {module} from {known}");
        }
    }
}
