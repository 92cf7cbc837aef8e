//! Logic programs.

use std::fmt::Debug;

use modsys::{
    Atom, Error, IntoAtoms, Literal, Module, Objective, PartialStructure, Vocabulary,
    formats::{Aspif, ReadError, Source},
    logics::LogicError,
    logics::program::{Body, Program, Semantics, Translation},
    theory::{Facts, Theory},
};

pin! {
    Body where [Clone + Debug + Send + Sync] {
        fn empty() -> Body;
        fn at_least(terms: impl IntoIterator<Item = (u64, impl Into<Literal>)>, bound: i64) -> Body;
    }
    Program where [Clone + Debug + Send + Sync] {
        fn new(vocabulary: &Vocabulary) -> Program;
        fn rule(it: &mut Program, head: impl IntoIterator<Item = Atom>, body: impl Into<Body>) -> &mut Program;
        fn choice(it: &mut Program, head: impl IntoIterator<Item = Atom>, body: impl Into<Body>) -> &mut Program;
        fn fact(it: &mut Program, atom: Atom) -> &mut Program;
        fn constraint(it: &mut Program, body: impl Into<Body>) -> &mut Program;
        fn parameter(it: &mut Program, atoms: impl IntoAtoms) -> &mut Program;
        fn minimize(
            it: &mut Program, priority: i64, costs: impl IntoIterator<Item = (i64, impl Into<Literal>)>
        ) -> &mut Program;
        fn edge(
            it: &mut Program, from: i64, to: i64, condition: impl IntoIterator<Item: Into<Literal>>
        ) -> &mut Program;
        fn show<'s>(
            it: &'s mut Program, text: &str, condition: impl IntoIterator<Item: Into<Literal>>
        ) -> &'s mut Program;
        fn keep(it: &mut Program, atoms: impl IntoAtoms) -> &mut Program;
        fn vocabulary(it: &Program) -> &Vocabulary;
        fn atoms(it: &Program) -> impl ExactSizeIterator<Item = Atom>;
        fn outputs(it: &Program) -> impl Iterator<Item = (&str, Vec<Literal>)>;
        fn shown<'a>(it: &'a Program, model: &PartialStructure) -> impl Iterator<Item = &'a str>;
        fn objective(it: &Program) -> Option<Objective>;
        fn check(it: &Program, semantics: Semantics) -> Result<(), ReadError>;
        fn read(source: &Source) -> Result<Program, LogicError>;
        fn from_aspif(aspif: &Aspif, vocabulary: &Vocabulary) -> Result<Program, Error>;
        fn facts(it: &Program) -> Facts;
        fn module(it: &Program, semantics: Semantics) -> Result<Module, LogicError>;
        fn translate(it: &Program, semantics: Semantics) -> Result<Translation, LogicError>;
        fn translate_under(it: &Program, theory: &Theory) -> Result<Translation, LogicError>;
    }
    Semantics where [Debug + Default + Copy + Eq + Send + Sync] {
        fn theory(it: Semantics) -> &'static str;
        fn paper_theory(it: Semantics) -> &'static str;
    }
    Translation where [Clone + Send + Sync] {
        fn module(it: &Translation) -> &Module;
        fn visible_module(it: &Translation) -> Module;
        fn profile(it: &Translation) -> Option<impl std::fmt::Display>;
        fn outputs(it: &Translation) -> impl Iterator<Item = (&str, Literal)>;
        fn objective(it: &Translation) -> Option<&Objective>;
        fn projection(it: &Translation) -> &[Atom];
        fn shown<'a>(it: &'a Translation, model: &PartialStructure) -> impl Iterator<Item = &'a str>;
    }
}

variants! { Semantics: Semantics::Stable, Semantics::Grounded }

implements!(Body: From<Vec<Atom>> + From<[Literal; 2]>);
