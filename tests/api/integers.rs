//! Integers, their constraints, and FlatZinc.

use std::{
    fmt::{Debug, Display},
    ops::{Add, Mul, Neg, RangeInclusive, Sub},
};

use modsys::{
    Assignment, Atom, Context, Error, Improvements, Int, IntSum, IntoAtoms, Literal, Lowering, Module, Number,
    Objective, PartialStructure, Propagator, Scope, Vocabulary, Wake, Wire,
    formats::{FlatZinc, ReadError, Source, Warning},
    modules::int::{self, Task},
};

pin! {
    Int where [Clone + Debug + Display + Eq + IntoAtoms + From<Literal> + TryFrom<IntSum> + Add<i64> + Neg + Send + Sync] {
        fn new(vocabulary: &mut Vocabulary, name: &str, range: RangeInclusive<i64>) -> Result<Int, Error>;
        fn with_values(vocabulary: &mut Vocabulary, name: &str, values: impl IntoIterator<Item = i64>) -> Result<Int, Error>;
        fn with_ranges(
            vocabulary: &mut Vocabulary, name: &str, ranges: impl IntoIterator<Item = RangeInclusive<i64>>
        ) -> Result<Int, Error>;
        fn constant(value: i64) -> Result<Int, Error>;
        fn min(it: &Int) -> i64;
        fn max(it: &Int) -> i64;
        fn size(it: &Int) -> u64;
        fn values(it: &Int) -> impl Iterator<Item = i64>;
        fn contains(it: &Int, value: i64) -> bool;
        fn at_least(it: &Int, least: impl Into<i128>) -> Literal;
        fn at_most(it: &Int, most: impl Into<i128>) -> Literal;
        fn exactly(it: &Int, value: i64) -> [Literal; 2];
        fn range(it: &Int, known: &PartialStructure) -> RangeInclusive<i64>;
        fn value(it: &Int, known: &PartialStructure) -> Option<i64>;
        fn le(it: &Int, other: impl Into<IntSum>) -> Module;
        fn lt(it: &Int, other: impl Into<IntSum>) -> Module;
        fn ge(it: &Int, other: impl Into<IntSum>) -> Module;
        fn gt(it: &Int, other: impl Into<IntSum>) -> Module;
        fn equals(it: &Int, other: impl Into<IntSum>) -> Module;
        fn differs(it: &Int, other: impl Into<IntSum>) -> Module;
    }
    IntSum where [Clone + Debug + Default + Display + From<Atom> + From<i64> + Sub<Int> + Mul<i64> + Send + Sync] {
        fn normal_form(it: &IntSum) -> (Vec<(Number, Literal)>, Number);
        fn min(it: &IntSum) -> Number;
        fn max(it: &IntSum) -> Number;
        fn le(it: &IntSum, other: impl Into<IntSum>) -> Module;
        fn equals(it: &IntSum, other: impl Into<IntSum>) -> Module;
    }
    Task where [Clone + Debug + Send + Sync] {
        fn new(start: impl Into<IntSum>, duration: impl Into<IntSum>) -> Result<Task, Error>;
        fn optional(it: Task, present: impl Into<Literal>) -> Task;
        fn start(it: &Task) -> &Int;
        fn duration(it: &Task) -> &Int;
        fn end(it: &Task) -> IntSum;
    }
    Objective where [Sized] {
        fn least(sum: impl Into<IntSum>) -> Objective;
        fn greatest(sum: impl Into<IntSum>) -> Objective;
    }
    Improvements<'_> where [Iterator] {
        fn bound(it: &Improvements<'_>) -> Option<Vec<Number>>;
    }
    Context<'_> where [Sized] {
        fn min(it: &Context<'_>, int: &Int) -> i64;
        fn max(it: &Context<'_>, int: &Int) -> i64;
        fn fixed(it: &Context<'_>, int: &Int) -> Option<i64>;
    }
    Assignment<'_> where [Sized] {
        fn range(it: &Assignment<'_>, int: &Int) -> RangeInclusive<i64>;
        fn conflicts(it: &Assignment<'_>) -> u64;
    }
    Wake where [Sized] {
        fn on_min<'a>(it: Wake, ints: impl IntoIterator<Item = &'a Int>) -> Wake;
        fn on_max<'a>(it: Wake, ints: impl IntoIterator<Item = &'a Int>) -> Wake;
    }
    Lowering where [Sized] {
        fn equals(it: &Lowering, int: &Int, value: i64) -> Result<Wire, Error>;
        fn watch_implied(it: &mut Lowering, propagator: Box<dyn Propagator>, guard: Wire) -> Result<(), Error>;
        fn with_atoms(
            it: &mut Lowering, wires: &[Wire], lower: impl FnOnce(&mut Lowering, &[Atom]) -> Result<(), Error>
        ) -> Result<(), Error>;
    }
    FlatZinc where [Clone + Debug + Send + Sync] {
        fn read(source: &Source, vocabulary: &mut Vocabulary) -> Result<FlatZinc, ReadError>;
        fn module(it: &FlatZinc) -> Module;
        fn module_with_search(it: &FlatZinc) -> Module;
        fn module_with_free_search(it: &FlatZinc) -> Module;
        fn objective(it: &FlatZinc) -> Option<&Objective>;
        fn variable<'a>(it: &'a FlatZinc, name: &str) -> Option<&'a Int>;
        fn array<'a>(it: &'a FlatZinc, name: &str) -> Option<&'a [Int]>;
        fn outputs(it: &FlatZinc) -> Scope;
        fn show(it: &FlatZinc, model: &PartialStructure) -> String;
        fn warnings(it: &FlatZinc) -> &[Warning];
    }
}

const _: fn(&Int, Task) -> [Result<Module, Error>; 15] = |x, task| {
    [
        int::max([x], x),
        int::min([x], 1),
        int::abs(x + 1, x),
        int::product(x, x, x),
        int::division(x, x, x),
        int::remainder(x, x, x),
        int::element([1, 2], x, x),
        int::table([x], [[1]]),
        int::regular([x], 0, [(0, 1, 0)], [0]),
        int::all_different([x]),
        int::inverse([x], [x]),
        int::circuit([x]),
        int::subcircuit([x]),
        int::cumulative([(&task, x)], x),
        Ok(int::no_overlap([task])),
    ]
};
