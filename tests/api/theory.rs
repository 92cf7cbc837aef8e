//! Theories, facts and grounding.

use std::{error::Error as StdError, fmt::Debug, path::Path};

use modsys::{
    Error, Int, IntoTuple, Limit, Limits, Module, Objective, Relation, Value, Vocabulary,
    formats::{ReadError, Source, Warning},
    modules::Clauses,
    theory::{Facts, Ground, Grounding, Theory, TheoryError, TheoryErrorKind},
};

pin! {
    Facts where [Clone + Debug + Default + Send + Sync] {
        fn new() -> Facts;
        fn parse(text: &str) -> Result<Facts, TheoryError>;
        fn add_source(it: &mut Facts, source: &Source) -> Result<(), TheoryError>;
        fn add<'s>(it: &'s mut Facts, name: &str, tuples: impl IntoIterator<Item: IntoTuple>) -> &'s mut Facts;
        fn tuples<'a>(it: &'a Facts, name: &str, arity: usize) -> impl Iterator<Item = Vec<Value>> + use<'a>;
    }
    Ground where [Clone + Debug + Send + Sync] {
        fn module(it: &Ground) -> &Module;
        fn relation<'s>(it: &'s Ground, output: &str) -> Option<&'s Relation>;
        fn relations(it: &Ground) -> impl Iterator<Item = &Relation>;
        fn functions(it: &Ground) -> impl Iterator<Item = (&str, &[(Vec<Value>, Int)])>;
        fn profile(it: &Ground) -> impl std::fmt::Display;
        fn vocabulary(it: &Ground) -> &Vocabulary;
        fn objective(it: &Ground) -> Option<&Objective>;
        fn warnings(it: &Ground) -> &[Warning];
    }
    Grounding<'_> where [Debug] {
        fn vocabulary<'a>(it: Grounding<'a>, vocabulary: &Vocabulary) -> Grounding<'a>;
        fn bind<'a>(it: Grounding<'a>, output: &str, relation: &Relation) -> Grounding<'a>;
        fn instance_limit<'a>(it: Grounding<'a>, instances: u64) -> Grounding<'a>;
        fn limits<'a>(it: Grounding<'a>, limits: Limits) -> Grounding<'a>;
        fn lazy<'a>(it: Grounding<'a>, lazy: bool) -> Grounding<'a>;
        fn finish(it: Grounding<'_>) -> Result<Ground, TheoryError>;
    }
    Theory where [Clone + Debug + Send + Sync] {
        fn parse(text: &str) -> Result<Theory, TheoryError>;
        fn open(path: impl AsRef<Path>) -> Result<Theory, TheoryError>;
        fn read(source: &Source) -> Result<Theory, TheoryError>;
        fn limits(it: Theory, limits: Limits) -> Theory;
        fn inputs(it: &Theory) -> impl Iterator<Item = (&str, usize)>;
        fn outputs(it: &Theory) -> impl Iterator<Item = (&str, usize)>;
        fn ground(it: &Theory, facts: &Facts) -> Result<Ground, TheoryError>;
        fn grounding<'a>(it: &'a Theory, facts: &'a Facts) -> Grounding<'a>;
    }
    TheoryError where [Clone + StdError + From<Error> + From<ReadError> + Eq + Send + Sync] {
        fn kind(it: &TheoryError) -> TheoryErrorKind;
        fn cause(it: &TheoryError) -> &str;
        fn help(it: &TheoryError) -> Option<&str>;
        fn place(it: &TheoryError) -> Option<(&str, usize, usize)>;
    }
    TheoryErrorKind where [Debug + Copy + Eq + Send + Sync] {}
}

variants! { TheoryErrorKind:
    TheoryErrorKind::Io, TheoryErrorKind::Invalid, TheoryErrorKind::TooLarge,
    TheoryErrorKind::Stopped(limit) => [limit: Limit],
}

const _: u64 = Grounding::DEFAULT_INSTANCE_LIMIT;
const _: for<'a> fn(Grounding<'a>, &'a Clauses) -> Grounding<'a> =
    |it, borrowed| it.part("name", |_: &[Relation]| Ok::<_, Error>(borrowed.clone()));

implements!(TheoryError: From<Error> + From<ReadError>);
