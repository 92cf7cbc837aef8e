//! Propositional logics.

use std::{fmt::Debug, hash::Hash};

use modsys::{
    Module, Relation,
    formats::Source,
    logics::LogicError,
    logics::propositional::{Formula, Semantics},
    theory::Theory,
};

pin! {
    Formula where [Clone + Debug + Send + Sync] {
        fn read(source: &Source) -> Result<Formula, LogicError>;
        fn parse(text: &str) -> Result<Formula, LogicError>;
        fn atoms(it: &Formula) -> impl ExactSizeIterator<Item = &str>;
        fn minimize(it: Formula, atoms: impl IntoIterator<Item: AsRef<str>>) -> Result<Formula, LogicError>;
        fn fix(it: Formula, atoms: impl IntoIterator<Item: AsRef<str>>) -> Result<Formula, LogicError>;
        fn module<'a>(
            it: &Formula, semantics: Semantics, relations: impl IntoIterator<Item = &'a Relation>
        ) -> Result<Module, LogicError>;
        fn module_under<'a>(
            it: &Formula, theory: &Theory, relations: impl IntoIterator<Item = &'a Relation>
        ) -> Result<Module, LogicError>;
    }
    Semantics where [Debug + Hash + Copy + Eq + Send + Sync] {
        fn theory(it: Semantics) -> &'static str;
        fn paper_theory(it: Semantics) -> &'static str;
    }
}

variants! { Semantics:
    Semantics::Classical, Semantics::HereAndThere, Semantics::Equilibrium, Semantics::Supported,
    Semantics::Circumscription,
}
