//! Vocabularies, atoms, numbers and partial structures.

use std::{
    borrow::Cow,
    error::Error as StdError,
    fmt::{Debug, Display},
    hash::Hash,
    iter::Sum,
    ops::{Add, AddAssign, BitOr, Deref, Mul, Neg, Not, Sub, SubAssign},
    sync::Arc,
};

use modsys::{
    Atom, Conflict, Error, Inequality, IntoAtoms, IntoTerm, IntoTuple, Literal, LiteralList, Model, Module, Number,
    PartialStructure, Polarity, Relation, Scope, Truth, Value, Vocabulary, modules::Linear,
};
use petgraph::graph::{EdgeIndex, NodeIndex};

pin! {
    Atom where [Debug + Display + Hash + IntoAtoms + IntoTerm + Not<Output = Literal> + Ord + Copy + Send + Sync] {
        fn is(it: Atom, value: bool) -> Literal;
    }
    Conflict where [StdError + Copy + Eq + Send + Sync] {}
    Inequality where [Clone + Debug + Display + Eq + Send + Sync] {
        fn terms(it: &Inequality) -> &[(Number, Literal)];
        fn degree(it: &Inequality) -> &Number;
    }
    Literal where [Debug + Display + From<&'static Atom> + From<&'static Literal> + From<Atom> + Hash + IntoTerm
        + Not<Output = Literal> + Ord + Copy + Send + Sync] {
        fn atom(it: Literal) -> Atom;
        fn is_positive(it: Literal) -> bool;
    }
    Model where [Clone + Debug + Deref<Target = PartialStructure> + Display + Hash + Eq + Send + Sync] {
        fn new(structure: PartialStructure) -> Model;
    }
    Number where [Add<Output = Number> + AddAssign<&'static Number> + Clone + Debug + Default + Display
        + From<&'static Number> + From<i128> + From<i16> + From<i32> + From<i64> + From<i8> + From<isize>
        + From<u128> + From<u16> + From<u32> + From<u64> + From<u8> + From<usize> + Hash + Mul<Output = Number>
        + Neg<Output = Number> + Ord + PartialEq<i64> + PartialOrd<i64> + Sub<Output = Number>
        + SubAssign<&'static Number> + Sum<&'static Number> + Send + Sync] {
        fn to_i64(it: &Number) -> Option<i64>;
    }
    PartialStructure where [Clone + Debug + Default + Display + From<Model> + FromIterator<(Atom, Truth)> + Hash
        + PartialOrd + Eq + Send + Sync] {
        fn new() -> PartialStructure;
        fn value(it: &PartialStructure, literal: impl Into<Literal>) -> Truth;
        fn holds(it: &PartialStructure, literal: impl Into<Literal>) -> bool;
        fn set(it: &mut PartialStructure, atom: Atom, value: Truth);
        fn with(it: &PartialStructure, literal: impl Into<Literal>) -> PartialStructure;
        fn lub(it: &PartialStructure, other: &PartialStructure) -> PartialStructure;
        fn glb(it: &PartialStructure, other: &PartialStructure) -> PartialStructure;
        fn restrict(it: &PartialStructure, atoms: impl IntoAtoms) -> PartialStructure;
        fn is_consistent(it: &PartialStructure) -> bool;
        fn consistent(it: PartialStructure) -> Result<PartialStructure, Conflict>;
        fn is_two_valued_on(it: &PartialStructure, atoms: impl IntoAtoms) -> bool;
        fn iter(it: &PartialStructure) -> impl Iterator<Item = (Atom, Truth)> + use<>;
        fn literals(it: &PartialStructure) -> impl Iterator<Item = Literal> + use<>;
        fn true_atoms<'a>(it: &'a PartialStructure, relation: &Relation) -> impl Iterator<Item = Atom> + use<'a>;
        fn true_tuples<'a>(it: &'a PartialStructure, relation: &'a Relation) -> impl Iterator<Item = Cow<'a, [Value]>>;
        fn show(it: &PartialStructure, relation: &Relation) -> String;
    }
    Polarity where [BitOr<Output = Polarity> + Debug + Hash + Copy + Eq + Send + Sync] {
        fn towards(value: bool) -> Polarity;
        fn flipped(it: Polarity) -> Polarity;
        fn contains(it: Polarity, other: Polarity) -> bool;
    }
    Relation where [Clone + Debug + IntoAtoms + Eq + Send + Sync] {
        fn name(it: &Relation) -> &str;
        fn arity(it: &Relation) -> usize;
        fn len(it: &Relation) -> usize;
        fn is_empty(it: &Relation) -> bool;
        fn vocabulary(it: &Relation) -> &Vocabulary;
        fn at(it: &Relation, tuple: impl IntoTuple) -> Result<Atom, Error>;
        fn get(it: &Relation, tuple: impl IntoTuple) -> Option<Atom>;
        fn nth(it: &Relation, position: usize) -> Option<Atom>;
        fn position(it: &Relation, atom: Atom) -> Option<usize>;
        fn tuple(it: &Relation, atom: Atom) -> Option<Cow<'_, [Value]>>;
        fn atoms(it: &Relation) -> impl DoubleEndedIterator<Item = Atom> + ExactSizeIterator + Clone + use<>;
        fn iter(it: &Relation) -> impl Iterator<Item = (Cow<'_, [Value]>, Atom)>;
        fn zip(it: &Relation, other: &Relation) -> Result<Vec<(Atom, Atom)>, Error>;
    }
    LiteralList where [Clone + Debug + Default + Extend<Atom> + Extend<Literal> + Send + Sync] {
        fn len(it: &LiteralList) -> usize;
        fn is_empty(it: &LiteralList) -> bool;
        fn iter(it: &LiteralList) -> impl ExactSizeIterator<Item = Literal>;
        fn scope(it: &LiteralList) -> Scope;
        fn try_map(it: &LiteralList, image: impl FnMut(Literal) -> Result<u8, Error>) -> Result<Vec<u8>, Error>;
    }
    Scope where [BitOr<Output = Scope> + Clone + Debug + Default + FromIterator<(Atom, Polarity)>
        + FromIterator<Atom> + FromIterator<Scope> + IntoAtoms + Eq + Send + Sync] {
        fn new(atoms: impl IntoAtoms) -> Scope;
        fn positive(atoms: impl IntoAtoms) -> Scope;
        fn negative(atoms: impl IntoAtoms) -> Scope;
        fn flipped(it: &Scope) -> Scope;
        fn len(it: &Scope) -> usize;
        fn is_empty(it: &Scope) -> bool;
        fn contains(it: &Scope, atom: Atom) -> bool;
        fn polarity(it: &Scope, atom: Atom) -> Option<Polarity>;
        fn atoms(it: &Scope) -> impl DoubleEndedIterator<Item = Atom> + ExactSizeIterator;
        fn iter(it: &Scope) -> impl ExactSizeIterator<Item = (Atom, Polarity)>;
    }
    Truth where [Debug + Default + Display + From<bool> + Hash + Not<Output = Truth> + PartialOrd + Copy + Eq + Send
        + Sync] {
        fn lub(it: Truth, other: Truth) -> Truth;
        fn glb(it: Truth, other: Truth) -> Truth;
        fn to_bool(it: Truth) -> Option<bool>;
    }
    Value where [Clone + Debug + Display + From<&'static str> + From<String> + From<bool> + From<char> + From<i128>
        + From<i16> + From<i32> + From<i64> + From<i8> + From<isize> + From<u128> + From<u16> + From<u32>
        + From<u64> + From<u8> + From<usize> + Hash + Ord + Send + Sync] {
        fn as_int(it: &Value) -> Option<i64>;
        fn as_str(it: &Value) -> Option<&str>;
    }
    Vocabulary where [Clone + Debug + Default + IntoAtoms + Eq + Send + Sync] {
        fn new() -> Vocabulary;
        fn relation(
            it: &mut Vocabulary, name: &str, tuples: impl IntoIterator<Item: IntoTuple>
        ) -> Result<Relation, Error>;
        fn numbered(it: &mut Vocabulary, name: &str, count: usize) -> Result<Relation, Error>;
        fn proposition(it: &mut Vocabulary, name: &str) -> Result<Atom, Error>;
        fn unused_name(it: &Vocabulary, stem: &str) -> String;
        fn get(it: &Vocabulary, name: &str) -> Option<Relation>;
        fn relations(it: &Vocabulary) -> Vec<Relation>;
    }
}

variants! { Value:
    Value::Int(number) => [number: i64],
    Value::Name(name) => [name: Arc<str>],
    Value::Text(text) => [text: Arc<str>],
}

const _: [Polarity; 4] = [Polarity::NONE, Polarity::POSITIVE, Polarity::NEGATIVE, Polarity::BOTH];
const _: [Truth; 4] = [Truth::UNKNOWN, Truth::TRUE, Truth::FALSE, Truth::INCONSISTENT];
const _: Conflict = Conflict;
const _: fn(&Number, &Number) -> [Number; 4] = |a, b| [a + b, a - b, a * b, -a];
const _: fn(Atom) -> Vec<Atom> = IntoAtoms::into_atoms;

implements!(Literal: From<Atom> + From<&'static Atom>);
implements!(PartialStructure: From<Model> + Extend<Atom> + Extend<Literal> + FromIterator<Atom> + FromIterator<Literal>);
implements!(Scope: FromIterator<Atom>);
implements!(Value: From<&'static u8> + From<NodeIndex> + From<EdgeIndex>);
implements!((&'static Relation, (&'static [Atom], [Vec<Atom>; 2])): IntoAtoms);
implements!(&'static (i64, Atom): IntoTerm);
implements!((): IntoTuple);
implements!(&'static str: IntoTuple);
implements!((u8, &'static str, char): IntoTuple);
implements!(Vec<Value>: IntoTuple);

#[derive(Clone, Copy)]
struct Own(Atom);

impl IntoAtoms for Own {
    fn append_to(self, atoms: &mut Vec<Atom>) {
        atoms.push(self.0);
    }
}

impl IntoTerm for Own {
    fn into_term(self) -> (Number, Literal) {
        (2.into(), self.0.into())
    }
}

impl IntoTuple for Own {
    fn append_to(self, values: &mut Vec<Value>) {
        values.push(self.0.to_string().into());
    }
}

#[test]
fn own_types_stand_for_atoms_terms_and_tuples() {
    let mut voc = Vocabulary::new();
    let own = Own(voc.proposition("p").unwrap());
    assert!(Scope::new(own).contains(own.0));
    assert_eq!(Module::from(Linear::at_least([own], 2)).models().unwrap().count(), 1);
    assert!(voc.relation("about", [own]).unwrap().get("p").is_some());
}
