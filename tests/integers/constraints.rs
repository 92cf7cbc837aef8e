//! Each constraint alone, in both senses and under a guard.

use std::sync::Arc;

use fastrand::Rng;
use modsys::{
    Error, Int, Vocabulary,
    modules::int::{self, Task},
};

use crate::world::{KINDS, Test, World};

#[test]
fn each_constraint_has_the_models_of_its_arithmetic() {
    for seed in 0..40 * KINDS as u64 {
        let rng = &mut Rng::with_seed(seed);
        let world = World::new(rng);
        let (module, test) = world.constraint(rng, seed as usize % KINDS);
        for row in rng.choose_multiple(world.rows(), 10) {
            assert_eq!(module.apply(&world.structure(&row)).is_ok(), test(&row), "seed {seed}: {module} on {row:?}");
        }
        let (module, test): (_, Test) = match rng.u8(..4) {
            0 => (-module, Arc::new(move |row| !test(row))),
            1 => (module.reify(world.flag), Arc::new(move |row| test(row) == (row[4] == 1))),
            _ => (module, test),
        };
        world.assert_models(&module, &test, seed);
    }
}

#[test]
fn bad_arguments_are_typed_errors() {
    let mut voc = Vocabulary::new();
    let (x, y) = (Int::new(&mut voc, "x", -1..=1 << 62).unwrap(), Int::new(&mut voc, "y", 0..=5).unwrap());
    assert!(matches!(Int::with_values(&mut voc, "none", []), Err(Error::EmptyDomain { .. })));
    assert!(matches!(Int::new(&mut voc, "all", i64::MIN..=i64::MAX), Err(Error::Overflow { .. })));
    assert!(matches!(Int::new(&mut voc, "x", 0..=1), Err(Error::DuplicateRelation { .. })));
    assert_eq!(Int::try_from(4 * &x).unwrap_err().to_string(), "`4 x` is too large for integer arithmetic");
    assert!(matches!(int::all_different([&x + &y]), Err(Error::NotAView { .. })));
    assert_eq!(
        Task::new(&y, &x).unwrap_err().to_string(),
        "the duration of the task that starts at `y` must not be negative, but can be -1"
    );
    assert!(matches!(int::cumulative([(Task::new(&y, 1).unwrap(), &x)], 3), Err(Error::Negative { least: -1, .. })));
    assert!(matches!((&x * i64::MAX * 4 + &y).le(7).solve(), Err(Error::Overflow { .. })));
}

#[test]
fn integers_print_as_they_are_written() {
    let mut voc = Vocabulary::new();
    let (x, y) = (Int::new(&mut voc, "x", 0..=9).unwrap(), Int::with_values(&mut voc, "y", [1, 5, 7]).unwrap());
    assert_eq!(((&x + 3).le(2 * &y) * y.at_most(6)).to_string(), "(-x + 2 y >= 3) * y<=5");
    let known = modsys::PartialStructure::from_iter([x.at_least(4), y.at_least(6)]);
    assert_eq!((known.to_string(), y.range(&known)), ("{x>=4, y=7}".to_owned(), 7..=7));
}

#[test]
fn a_constraint_on_constants_alone_stands_beside_any_vocabulary() {
    let x = modsys::Int::new(&mut modsys::Vocabulary::new(), "x", 0..=2).unwrap();
    for (result, count) in [(3, 3), (4, 0)] {
        let module = modsys::modules::int::division(7, 2, result).unwrap() * modsys::Module::top().project(&x);
        assert_eq!(module.count_models().unwrap(), count);
    }
}
