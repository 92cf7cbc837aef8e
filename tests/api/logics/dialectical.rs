//! Dialectical frameworks.

use std::{fmt::Debug, hash::Hash};

use modsys::{
    formats::{Adf, ReadError, Source},
    logics::dialectical::{Semantics, facts},
    theory::Facts,
};

pin! {
    Adf where [Clone + Debug + Default + Send + Sync] {
        fn read(source: &Source) -> Result<Adf, ReadError>;
        fn statements(it: &Adf) -> impl ExactSizeIterator<Item = &str>;
    }
    Semantics where [Debug + Hash + Copy + Eq + Send + Sync] {
        fn theory(it: Semantics) -> &'static str;
    }
}

variants! { Semantics:
    Semantics::Admissible, Semantics::Complete, Semantics::Grounded, Semantics::Preferred, Semantics::Models,
    Semantics::Stable,
}

const _: &[Semantics] = Semantics::ALL;
const _: fn(&Adf) -> Facts = facts;
