//! What a certificate refutes: a tree of blocks, as plain data.

use std::sync::Arc;

use crate::{
    proof::step::Name,
    propagator::Runner,
    structure::{Domain, Number, Polarity},
};

pub(crate) struct Statement {
    /// The last variable.
    pub vars: Name,
    /// Each before those inside it.
    pub blocks: Vec<Block>,
    pub integers: Vec<(Name, Arc<Domain>)>,
    /// Each variable which says that an integer reaches a value, with the two.
    pub bounds: Vec<(Name, Name, i64)>,
}

/// "Some values of `vars` satisfy the clauses, the rows and the leaves, and no inner block whose guard holds has a
/// model."
pub(crate) struct Block {
    pub host: usize,
    pub guard: Name,
    pub vars: Vec<Name>,
    pub clauses: Vec<Vec<Name>>,
    pub rows: Vec<Row>,
    /// In the order of their numbers.
    pub leaves: Vec<Leaf>,
    pub inner: Vec<usize>,
}

/// The weights of the true literals add up to at least the degree.
#[derive(Clone)]
pub(crate) struct Row {
    pub terms: Vec<(Number, Name)>,
    pub degree: Number,
}

/// It holds if its guard does.
pub(crate) struct Leaf {
    pub number: u32,
    pub guard: Name,
    /// Each with the changes that can help the leaf to hold.
    pub wires: Vec<(Name, Polarity)>,
    pub meaning: Meaning,
}

pub(crate) enum Meaning {
    /// The weight of each wire, and the least sum.
    Sum(Vec<i64>, i128),
    Accepts(Runner),
    Rejects(Runner),
}
