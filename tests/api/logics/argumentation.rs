//! Argumentation.

use std::{fmt::Debug, hash::Hash};

use modsys::{
    ConflictDriven, Error, Module, Number, PartialStructure, Relation, Statistics, Vocabulary,
    formats::{Aba, Framework, ReadError, Source, Warning},
    logics::LogicError,
    logics::argumentation::{Encoding, Extensions, Reasoner, Semantics},
    theory::{Ground, Theory},
};

pin! {
    Aba where [Clone + Debug + Default + Send + Sync] {
        fn is_in(source: &Source) -> bool;
        fn read(source: &Source) -> Result<Aba, ReadError>;
        fn atoms(it: &Aba) -> usize;
        fn assumptions(it: &Aba) -> &[u32];
    }
    Encoding<'_> where [Clone + Debug + Send + Sync] {
        fn new<'a>(framework: &'a Framework, vocabulary: &mut Vocabulary, name: &str) -> Result<Encoding<'a>, Error>;
        fn relation<'s>(it: &'s Encoding<'_>) -> &'s Relation;
        fn module(it: &Encoding<'_>, semantics: Semantics) -> Result<Module, Error>;
        fn ground(it: &Encoding<'_>, theory: &Theory) -> Result<Ground, LogicError>;
        fn extension(it: &Encoding<'_>, model: &PartialStructure) -> Vec<u32>;
    }
    Extensions where [Iterator<Item = Result<Vec<u32>, Error>> + Send] {}
    Reasoner<'_> where [Send + Sync] {
        fn new<'a>(framework: &'a Framework, semantics: Semantics) -> Reasoner<'a>;
        fn from_theory<'a>(framework: &'a Framework, theory: &Theory) -> Result<Reasoner<'a>, LogicError>;
        fn from_assumptions<'a>(framework: &Aba, theory: &Theory) -> Result<Reasoner<'a>, LogicError>;
        fn ground<'s>(it: &'s mut Reasoner<'_>) -> Result<&'s Ground, Error>;
        fn solver<'a>(it: Reasoner<'a>, solver: ConflictDriven) -> Reasoner<'a>;
        fn some_extension(it: &mut Reasoner<'_>) -> Result<Option<Vec<u32>>, Error>;
        fn extensions<'s>(it: &'s mut Reasoner<'_>) -> Result<Extensions<'s>, Error>;
        fn count(it: &mut Reasoner<'_>) -> Result<Number, Error>;
        fn is_credulously_accepted(it: &mut Reasoner<'_>, argument: u32) -> Result<bool, Error>;
        fn is_skeptically_accepted(it: &mut Reasoner<'_>, argument: u32) -> Result<bool, Error>;
        fn extension_with(it: &mut Reasoner<'_>, argument: u32) -> Result<Option<Vec<u32>>, Error>;
        fn extension_without(it: &mut Reasoner<'_>, argument: u32) -> Result<Option<Vec<u32>>, Error>;
        fn statistics<'s>(it: &'s Reasoner<'_>) -> &'s Statistics;
        fn warnings<'s>(it: &'s Reasoner<'_>) -> &'s [Warning];
    }
    Semantics where [Debug + Hash + Copy + Eq + Send + Sync] {
        fn abbreviation(it: Semantics) -> &'static str;
        fn theory(it: Semantics) -> &'static str;
        fn assumption_theory(it: Semantics) -> Option<&'static str>;
        fn paper_theory(it: Semantics) -> Option<&'static str>;
    }
}

variants! { Semantics:
    Semantics::Complete, Semantics::Preferred, Semantics::Grounded, Semantics::Stable, Semantics::SemiStable,
    Semantics::Stage, Semantics::Ideal, Semantics::Admissible, Semantics::ConflictFree,
}

const _: &[Semantics] = Semantics::ALL;
