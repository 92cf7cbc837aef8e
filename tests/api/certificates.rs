//! Certificates and strategies.

use std::io;

use modsys::{
    ConflictDriven, Error, Model, Module, Number, Objective, PartialStructure, Relation, Statistics,
    certificate::{Certificate, Certifier, Claim, Rejection, Strategy, StrategyCircuit},
    formats::{Cnf, Opb, Problem, Quantifier},
};

pin! {
    Certifier<'static> where [Sized] {
        fn new(out: Vec<u8>) -> Certifier<'static>;
        fn about(question: &str, out: Vec<u8>) -> Certifier<'static>;
        fn drat(variables: &Relation, is_binary: bool, out: Vec<u8>) -> Certifier<'static>;
        fn lrat(cnf: &'static Cnf, variables: &Relation, is_binary: bool, out: Vec<u8>) -> Certifier<'static>;
        fn veripb(opb: &'static Opb, variables: &Relation, out: Vec<u8>) -> Certifier<'static>;
        fn refute(it: &mut Certifier<'static>, solver: &ConflictDriven, module: &Module) -> Result<Option<Model>, Error>;
        fn certify(it: &mut Certifier<'static>, solver: &ConflictDriven, module: &Module, model: &Model, goal: Option<&Objective>) -> Result<(), Error>;
        fn statistics<'a>(it: &'a Certifier<'static>) -> &'a Statistics;
    }
    Certificate<io::Empty> where [Send] {
        fn open(input: io::Empty) -> Result<Certificate<io::Empty>, Rejection>;
        fn about(it: &Certificate<io::Empty>) -> &str;
        fn check(it: Certificate<io::Empty>, module: &Module, goal: Option<&Objective>) -> Result<Claim, Rejection>;
    }
    Rejection where [std::error::Error + Clone + Eq + Send + Sync] {
        fn line(it: &Rejection) -> u64;
        fn cause(it: &Rejection) -> &str;
    }
    ConflictDriven where [Sized] {
        fn strategy(it: &ConflictDriven, module: &Module) -> Result<Option<Strategy>, Error>;
        fn strategy_circuit(it: &ConflictDriven, formula: &Problem) -> Result<StrategyCircuit, Error>;
    }
    Strategy where [Send + Sync] {
        fn respond(it: &Strategy, known: &PartialStructure) -> Option<PartialStructure>;
    }
    StrategyCircuit where [Send + Sync] {
        fn winner(it: &StrategyCircuit) -> Quantifier;
        fn write_aiger(it: &StrategyCircuit, is_binary: bool, out: Vec<u8>) -> io::Result<()>;
    }
}

variants!(Claim: Claim::NoModel, Claim::Model(model) => [model: Model], Claim::Optimum(_, value) => [value: Vec<Number>]);
