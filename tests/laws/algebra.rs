//! The laws of the algebra, on random expressions.

use fastrand::Rng;
use modsys::{Condition, Module, PartialStructure, Vocabulary, laws::Laws};

use crate::common::{ATOMS, Expression, Table, World, table_of};

/// Both sides have the same models, for any three operands and two sets of atoms.
fn assert_identity(sides: impl Fn([Module; 3], [Vec<modsys::Atom>; 2]) -> [Module; 2]) {
    let world = World::new();
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let operands = [seed as usize % 2, 0, 0].map(|engines| Expression::random(&mut rng, engines).module(&world));
        let [left, right] = sides(operands, [(); 2].map(|()| world.subset(rng.usize(..1 << ATOMS))));
        assert_eq!(models(&world, &left), models(&world, &right), "{left} and {right}");
    }
}

pub fn models(world: &World, module: &Module) -> Table {
    world.table(module.models().unwrap().map(Result::unwrap))
}

#[test]
fn product_and_disjunction_commute() {
    assert_identity(|[a, b, _], _| [a.clone() * b.clone(), b * a]);
    assert_identity(|[a, b, _], _| [a.clone() + b.clone(), b + a]);
}

#[test]
fn product_and_disjunction_associate() {
    // The operators flatten their operands, so a power keeps the brackets.
    assert_identity(|[a, b, c], _| [(a.clone() * b.clone()).power(1) * c.clone(), a * (b * c).power(1)]);
    assert_identity(|[a, b, c], _| [(a.clone() + b.clone()).power(1) + c.clone(), a + (b + c).power(1)]);
}

#[test]
fn product_distributes_over_disjunction_and_absorbs_it() {
    assert_identity(|[a, b, c], _| [a.clone() * (b.clone() + c.clone()), a.clone() * b + a * c]);
    assert_identity(|[a, b, _], _| [a.clone() * (a.clone() + b), a]);
}

#[test]
fn de_morgans_laws_hold_and_two_complements_cancel() {
    assert_identity(|[a, b, _], _| [-(a.clone() * b.clone()), -a + -b]);
    assert_identity(|[a, b, _], _| [-(a.clone() + b.clone()), -a * -b]);
    assert_identity(|[a, ..], _| [-(-a.clone()), a]);
}

#[test]
fn nested_projections_are_one_onto_the_intersection() {
    assert_identity(|[a, ..], [outer, inner]| {
        let both: Vec<_> = outer.iter().filter(|atom| inner.contains(atom)).collect();
        [a.clone().project(&inner).project(&outer), a.project(both)]
    });
}

#[test]
fn projection_distributes_over_disjunction() {
    assert_identity(|[a, b, _], [kept, _]| {
        [(a.clone() + b.clone()).project(&kept), a.project(&kept) + b.project(&kept)]
    });
}

fn random_condition(world: &World, rng: &mut Rng, depth: usize) -> (Condition, Table) {
    if depth == 0 {
        let (left, right) = (rng.usize(..3), rng.usize(..3));
        let table = table_of(|row| row >> (2 * left) & 3 == row >> (2 * right) & 3);
        return (Condition::equal(&world.relations[left], &world.relations[right]), table);
    }
    let [(a, a_table), (b, b_table)] = [depth - 1, rng.usize(..depth)].map(|depth| random_condition(world, rng, depth));
    match rng.u8(..5) {
        0 => (!a, !a_table),
        1 => (!a & b, !a_table & b_table),
        2 => (a & b, a_table & b_table),
        3 => (!(!a | !b), a_table & b_table),
        _ => (a | b, a_table | b_table),
    }
}

#[test]
fn an_extended_selection_has_the_right_models_and_propagates_each_entailed_equality() {
    let world = World::new();
    let mut entailments = 0;
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let (condition, table) = random_condition(&world, &mut rng, seed as usize % 4);
        let operand = Expression::random(&mut rng, 0);
        let module = operand.module(&world).select_where(&condition);
        assert_eq!(models(&world, &module), table & operand.table(), "{module}");
        assert_eq!(models(&world, &-module.clone()), !(table & operand.table()), "{module}");
        // Three relations of two atoms can be equal or differ in every way, so the table shows what is entailed.
        for (from, to) in [(0, 2), (2, 0), (0, 4), (4, 0), (2, 4), (4, 2)] {
            if table != 0 && table & table_of(|row| row >> from & 1 != row >> to & 1) == 0 {
                let derived = module.apply(&PartialStructure::new().with(world.atoms[from]));
                assert!(derived.ok().is_none_or(|known| known.holds(world.atoms[to])), "{module}");
                entailments += 1;
            }
        }
    }
    assert!(entailments > 100);
}

#[test]
fn an_equality_that_follows_in_each_case_by_transitivity_is_propagated() {
    let mut voc = Vocabulary::new();
    let [q, r, u, v] = ["q", "r", "u", "v"].map(|name| voc.numbered(name, 1).unwrap());
    let via = |middle| Condition::equal(&q, middle) & Condition::equal(middle, &u);
    let module = Module::top().select_where(&(via(&r) | via(&v)));
    Laws::of(module.clone()).at_least_as_strong_as(&Module::top().select(&q, &u)).unwrap();
    Laws::of(module).check().unwrap();
}
