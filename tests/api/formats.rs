//! Readers and writers.

use std::{
    borrow::Cow,
    error::Error as StdError,
    fmt::{Debug, Display},
    io::{Read, Write},
    path::Path,
};

use modsys::{
    Error, Module, Objective, Relation, Vocabulary,
    formats::{
        Aspif, Cnf, Export, ExportError, Framework, FrameworkFormat, Game, Loader, Opb, Problem, Qcir, Quantifier,
        ReadError, ReadErrorKind, Source, Warning, Wcnf, Xcnf,
    },
};

pin! {
    Aspif where [Clone + Debug + Default + Send + Sync] {
        fn read(source: &Source) -> Result<Aspif, ReadError>;
        fn atom_numbers(it: &Aspif) -> &[u32];
        fn warnings(it: &Aspif) -> &[Warning];
    }
    Cnf where [Clone + Debug + Send + Sync] {
        fn read(source: &Source) -> Result<Cnf, ReadError>;
        fn variable_count(it: &Cnf) -> u32;
        fn clauses(it: &Cnf) -> impl ExactSizeIterator<Item = &[i32]> + Clone;
        fn is_quantified(it: &Cnf) -> bool;
        fn prefix(it: &Cnf) -> impl Iterator<Item = (Quantifier, &[u32])> + Clone;
        fn warnings(it: &Cnf) -> &[Warning];
        fn to_module(it: &Cnf, vocabulary: &mut Vocabulary) -> Result<(Module, Relation), Error>;
    }
    Export where [Clone + Debug + Send + Sync] {
        fn new(module: &Module) -> Result<Export, ExportError>;
        fn is_nested(it: &Export) -> bool;
        fn write_qcir(it: &Export, out: impl Write) -> Result<(), ExportError>;
        fn write_dimacs(it: &Export, out: impl Write) -> Result<(), ExportError>;
    }
    ExportError where [StdError + From<std::io::Error> + Send + Sync] {}
    Framework where [Clone + Debug + Send + Sync] {
        fn new(count: u32, attacks: impl IntoIterator<Item = (u32, u32)>) -> Result<Framework, Error>;
        fn read(source: &Source) -> Result<Framework, ReadError>;
        fn read_as(source: &Source, format: FrameworkFormat) -> Result<Framework, ReadError>;
        fn format(it: &Framework) -> FrameworkFormat;
        fn len(it: &Framework) -> usize;
        fn is_empty(it: &Framework) -> bool;
        fn name(it: &Framework, argument: u32) -> Cow<'_, str>;
        fn find(it: &Framework, name: &str) -> Option<u32>;
        fn attackers(it: &Framework, argument: u32) -> &[u32];
        fn attacks(it: &Framework) -> impl Iterator<Item = (u32, u32)> + Clone;
    }
    FrameworkFormat where [Debug + Copy + Eq + Send + Sync] {}
    Game where [Clone + Debug + From<&'static Cnf> + TryFrom<&'static Qcir, Error = Error> + Send + Sync] {
        fn to_module(it: &Game, vocabulary: &mut Vocabulary) -> Result<(Module, Relation), Error>;
        fn first_player(it: &Game) -> Quantifier;
        fn moves(it: &Game) -> impl ExactSizeIterator<Item = (u32, &str)>;
    }
    Loader where [Clone + Debug + Default + Send + Sync] {
        fn new() -> Loader;
        fn size_limit(it: Loader, bytes: u64) -> Loader;
        fn open(it: &Loader, path: impl AsRef<Path>) -> Result<Source, ReadError>;
        fn stdin(it: &Loader) -> Result<Source, ReadError>;
        fn read(it: &Loader, name: &str, reader: impl Read) -> Result<Source, ReadError>;
    }
    Opb where [Clone + Debug + Send + Sync] {
        fn to_module(it: &Opb, vocabulary: &mut Vocabulary) -> Result<(Module, Option<Objective>, Relation), Error>;
        fn read(source: &Source) -> Result<Opb, ReadError>;
        fn warnings(it: &Opb) -> &[Warning];
        fn names(it: &Opb) -> impl Iterator<Item = &str>;
    }
    Wcnf where [Clone + Debug + Send + Sync] {
        fn read(source: &Source) -> Result<Wcnf, ReadError>;
        fn unweighted(cnf: &Cnf) -> Wcnf;
        fn to_module(it: &Wcnf, vocabulary: &mut Vocabulary) -> Result<(Module, Objective, Relation), Error>;
        fn warnings(it: &Wcnf) -> &[Warning];
    }
    Xcnf where [Clone + Debug + Send + Sync] {
        fn read(source: &Source) -> Result<Xcnf, ReadError>;
        fn cnf(it: &Xcnf) -> &Cnf;
        fn to_module(it: &Xcnf, vocabulary: &mut Vocabulary) -> Result<(Module, Relation), Error>;
    }
    Problem where [Clone + Debug + Send + Sync] {
        fn read(source: &Source) -> Result<Problem, ReadError>;
        fn warnings(it: &Problem) -> &[Warning];
    }
    Qcir where [Clone + Debug + Send + Sync] {
        fn read(source: &Source) -> Result<Qcir, ReadError>;
    }
    Quantifier where [Debug + Copy + Eq + Send + Sync] {}
    ReadError where [Clone + StdError + Eq + Send + Sync] {
        fn kind(it: &ReadError) -> ReadErrorKind;
        fn file(it: &ReadError) -> &str;
        fn line(it: &ReadError) -> Option<usize>;
        fn cause(it: &ReadError) -> &str;
    }
    ReadErrorKind where [Debug + Copy + Eq + Send + Sync] {}
    Source where [Clone + Debug + Eq + Send + Sync] {
        fn open(path: impl AsRef<Path>) -> Result<Source, ReadError>;
        fn from_text(name: &str, text: impl Into<String>) -> Source;
        fn name(it: &Source) -> &str;
        fn text(it: &Source) -> &str;
    }
    Warning where [Clone + Debug + Display + Eq + Send + Sync] {
        fn file(it: &Warning) -> &str;
        fn line(it: &Warning) -> usize;
        fn message(it: &Warning) -> &str;
    }
}

variants! { Problem:
    Problem::Cnf(cnf) => [cnf: Cnf],
    Problem::Qcir(circuit) => [circuit: Qcir],
    Problem::Opb(opb) => [opb: Opb],
    Problem::Aspif(program) => [program: Aspif],
    Problem::Wcnf(wcnf) => [wcnf: Wcnf],
    Problem::Xcnf(xcnf) => [xcnf: Xcnf],
}
variants! { Quantifier: Quantifier::Exists, Quantifier::Forall }
variants! { FrameworkFormat: FrameworkFormat::Apx, FrameworkFormat::Tgf, FrameworkFormat::Numbered }
variants! { ReadErrorKind:
    ReadErrorKind::Io, ReadErrorKind::Malformed, ReadErrorKind::Unsupported, ReadErrorKind::TooLarge,
}
variants! { ExportError:
    ExportError::Opaque { module, .. } => [module: String],
    ExportError::Nested,
    ExportError::Io(error) => [error: std::io::Error],
}

const _: u64 = Loader::DEFAULT_SIZE_LIMIT;

implements!(Game: for<'a> From<&'a Cnf> + for<'a> TryFrom<&'a Qcir, Error = Error>);
