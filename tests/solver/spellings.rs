//! Short spellings mean what the long ones do.

use fastrand::Rng;
use modsys::{
    Atom, IntoAtoms, Module, Scope, Vocabulary, literals,
    modules::{Clauses, Linear},
};

use crate::common::{ATOMS, Expression, Table, World, table_of};

fn table(world: &World, module: Module) -> Table {
    world.table(module.models().unwrap().map(Result::unwrap))
}

#[test]
fn a_literal_is_a_module_and_can_stand_for_one() {
    let world = World::new();
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        let expression = Expression::random(&mut rng, seed as usize % 3);
        let (module, rows) = (expression.module(&world), expression.table());
        let literal = world.atoms[rng.usize(..ATOMS)].is(rng.bool());
        let holds = table_of(|row| world.holds(literal, row));
        assert_eq!(table(&world, module.clone() * literal), rows & holds);
        assert_eq!(table(&world, module.clone() + world.atoms[0]), rows | table_of(|row| row & 1 == 1));
        assert_eq!(table(&world, module.clone().reify(literal)), !(rows ^ holds));
        assert_eq!(table(&world, -module.reify(literal)), rows ^ holds);
    }
}

#[test]
fn a_builder_converts_at_the_end_of_its_chain() {
    let world = World::new();
    let (p, q) = (world.atoms[0], world.atoms[1]);
    let module = Module::from(Clauses::new().add(literals![p, !q]).add(literals![&q,]));
    assert_eq!(table(&world, module), table_of(|row| row & 3 == 3));
    assert_eq!(table(&world, Linear::new().add_exactly([p, q], 0).into()), table_of(|row| row & 3 == 0));
    assert_eq!(table(&world, Clauses::from_iter([literals![p], literals![]]).into()), 0);
}

#[test]
fn iterators_stand_for_their_atoms() {
    let x = Vocabulary::new().numbered("x", 4).unwrap();
    let all: Vec<Atom> = x.atoms().collect();
    assert_eq!(Module::top().project(x.atoms()).scope().into_atoms(), all);
    assert_eq!(Scope::new(&x).atoms().into_atoms(), all);
    assert_eq!(x.atoms().rev().take(2).into_atoms(), all[2..]);
    assert_eq!(all.iter().filter(|&&atom| atom != all[0]).into_atoms(), all[1..]);
    assert_eq!((0..9).filter_map(|number| x.get(number)).chain(x.atoms()).into_atoms(), all);
}
