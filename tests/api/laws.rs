//! The law kit.

use std::{
    error::Error as StdError,
    fmt::{Debug, Display},
};

use modsys::{
    IntoAtoms, Module, PartialStructure, Propagator, Relation,
    laws::{AnyExpression, AnyStructure, Failure, Law, Laws, Report, quickcheck::Arbitrary},
    modules::Clauses,
};

pin! {
    Failure where [Clone + StdError + Send + Sync] {
        fn law(it: &Failure) -> Law;
        fn structure(it: &Failure) -> &PartialStructure;
        fn seed(it: &Failure) -> u64;
    }
    AnyStructure where [Arbitrary + Debug] {
        fn over(it: &AnyStructure, atoms: impl IntoAtoms) -> PartialStructure;
        fn total_over(it: &AnyStructure, atoms: impl IntoAtoms) -> PartialStructure;
    }
    AnyExpression where [Arbitrary + Debug] {
        fn over(it: &AnyExpression, relations: &[&Relation], modules: &[Module]) -> Module;
    }
    Law where [Debug + Display + Copy + Eq + Send + Sync] {}
    Laws<'_> where [Sized] {
        fn same_models_as(it: &Laws<'_>, other: &Module) -> Result<(), Failure>;
        fn at_least_as_strong_as(it: &Laws<'_>, other: &Module) -> Result<Report, Failure>;
        fn check_pattern(it: &Laws<'_>, replace: impl Fn(&dyn Propagator) -> Option<Module>) -> Result<usize, Failure>;
        fn of<'a>(module: impl Into<Module>) -> Laws<'a>;
        fn against<'a>(it: Laws<'a>, is_model: impl Fn(&PartialStructure) -> bool + 'a) -> Laws<'a>;
        fn example<'a>(it: Laws<'a>, model: &PartialStructure) -> Laws<'a>;
        fn seed<'a>(it: Laws<'a>, seed: u64) -> Laws<'a>;
        fn cases<'a>(it: Laws<'a>, cases: usize) -> Laws<'a>;
        fn check(it: &Laws<'_>) -> Result<Report, Failure>;
    }
    Report where [Clone + Debug + Display + Eq + Send + Sync] {
        fn is_exhaustive(it: &Report) -> bool;
        fn covers_all_totals(it: &Report) -> bool;
        fn covers_all_paths(it: &Report) -> bool;
        fn states(it: &Report) -> usize;
        fn models(it: &Report) -> usize;
    }
}

variants! { Law:
    Law::WellFormed, Law::Scope, Law::Preservation, Law::Agreement, Law::Polarity, Law::Monotonicity, Law::Reason,
    Law::ExplanationSound, Law::ExplanationSufficient, Law::ExplanationSimpler, Law::ExplainedModel, Law::Incremental, Law::NoPanic,
    Law::Lowering, Law::SameModels, Law::Strength, Law::Coverage,
}

const _: fn(Module) -> Result<Report, Failure> = modsys::laws::check;
const _: fn(Clauses) -> Result<Report, Failure> = modsys::laws::check;
