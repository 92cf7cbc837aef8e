//! What can go wrong when an expression is built or solved.

use std::fmt;

/// A misuse of the API, a faulty module, or a search that was stopped.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A tuple has the wrong length for its relation.
    #[error("`{relation}` takes {expected} argument(s), but {found} are given")]
    #[non_exhaustive]
    Arity {
        /// The relation's name.
        relation: String,
        /// The relation's arity.
        expected: usize,
        /// The tuple's length.
        found: usize,
    },
    /// A sparse relation has no atom for this tuple.
    #[error("`{atom}` is not an atom: its tuple was not listed when the relation was declared")]
    #[non_exhaustive]
    UnknownTuple {
        /// The atom as it would print.
        atom: String,
    },
    /// A number is not that of an argument of an argumentation framework.
    #[error("there is no argument {argument}: the framework has {count}, numbered from 0")]
    #[non_exhaustive]
    UnknownArgument {
        /// The number.
        argument: u32,
        /// How many arguments there are.
        count: usize,
    },
    /// A vocabulary already has a relation of this name.
    #[error("the vocabulary already has a relation named `{name}`")]
    #[non_exhaustive]
    DuplicateRelation {
        /// The name.
        name: String,
    },
    /// Two relations that an operator pairs up do not have the same tuples.
    #[error("`{left}` and `{right}` do not match: {cause}")]
    #[non_exhaustive]
    RelationMismatch {
        /// The first relation's name.
        left: String,
        /// The second relation's name.
        right: String,
        /// How they differ.
        cause: String,
    },
    /// Atoms of two vocabularies meet in one problem.
    #[error("`{atom}` belongs to another vocabulary than `{other}`")]
    #[non_exhaustive]
    ForeignAtom {
        /// The atom that does not belong.
        atom: String,
        /// An atom of the problem's own vocabulary.
        other: String,
    },
    /// An assumption, an objective or a query is about an atom that a projection has taken out of the scope.
    #[error("`{atom}` is hidden by the expression, so nothing said about it would count: keep it in the projection")]
    #[non_exhaustive]
    HiddenAtom {
        /// The atom.
        atom: String,
    },
    /// A module broke its contract, for instance by reading an atom outside its scope.
    #[error("module `{module}` {fault}")]
    #[non_exhaustive]
    FaultyModule {
        /// The module's name.
        module: String,
        /// What it did.
        fault: String,
    },
    /// A proof system ended its analysis of a conflict with a constraint that the solver cannot go on from.
    #[error("proof system `{name}` derived a constraint that implies no literal on an earlier decision level")]
    #[non_exhaustive]
    FaultyProofSystem {
        /// The name of its type.
        name: String,
    },
    /// Verification has rejected a model: a module's lowering or reasons disagree with its reference reading.
    #[error("verification failed: the search found a structure that `{module}` rejects")]
    #[non_exhaustive]
    WrongModel {
        /// The name of the factor that rejects it.
        module: String,
    },
    /// A proof cannot cover this expression or these settings, or what it is to show is false.
    #[error("no proof can be written: {reason}")]
    #[non_exhaustive]
    NoProof {
        /// What stands in the way.
        reason: String,
    },
    /// A proof could not be written to its end.
    #[error("cannot write the proof: {cause}")]
    #[non_exhaustive]
    ProofOutput {
        /// The kind of the writer's error.
        kind: std::io::ErrorKind,
        /// Its message.
        cause: String,
    },
    /// A list has the wrong length.
    #[error("expected {expected} {what}, but {found} are given")]
    #[non_exhaustive]
    Count {
        /// What was counted.
        what: &'static str,
        /// The length that is needed.
        expected: usize,
        /// The length of the list.
        found: usize,
    },
    /// An integer has no value to take.
    #[error("the domain {min}..={max} of `{name}` is empty")]
    #[non_exhaustive]
    EmptyDomain {
        /// The integer's name.
        name: String,
        /// The lower end of its domain.
        min: i64,
        /// The upper end of its domain.
        max: i64,
    },
    /// A node is not in the graph.
    #[error("there is no node {node} in a graph of {nodes} node(s), which count from 0")]
    #[non_exhaustive]
    UnknownNode {
        /// The node's index.
        node: usize,
        /// The number of nodes.
        nodes: usize,
    },
    /// A size is beyond what the library handles.
    #[error("too many {what}: the limit is {limit}")]
    #[non_exhaustive]
    TooLarge {
        /// What was counted.
        what: &'static str,
        /// The largest count that is allowed.
        limit: u64,
    },
    /// A number would not fit: a value of an integer in 64 bits, or a linear constraint over integers in 128.
    #[error("{what} is too large for integer arithmetic")]
    #[non_exhaustive]
    Overflow {
        /// What would overflow.
        what: String,
    },
    /// A duration or a demand could be below 0.
    #[error("{what} must not be negative, but can be {least}")]
    #[non_exhaustive]
    Negative {
        /// The quantity.
        what: String,
        /// Its least value.
        least: i64,
    },
    /// A sum of several integers stands where one is needed.
    #[error("`{sum}` is no view of one integer: declare an integer that equals it")]
    #[non_exhaustive]
    NotAView {
        /// The sum.
        sum: String,
    },
    /// The search stopped before it had an answer. The solver can be asked again.
    #[error("the search stopped: {0}")]
    Stopped(Limit),
}

/// Why a search stopped early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The time limit passed.
    Time,
    /// The conflict limit was reached.
    Conflicts,
    /// The interrupt handle was used.
    Interrupt,
}

/// For the constructors of modules.
impl Error {
    /// An [`Error::Count`]. `what` is a plural, such as "weights".
    pub fn count(what: &'static str, expected: usize, found: usize) -> Self {
        Self::Count { what, expected, found }
    }

    /// An [`Error::TooLarge`]. `what` is a plural.
    pub fn too_large(what: &'static str, limit: u64) -> Self {
        Self::TooLarge { what, limit }
    }

    /// An [`Error::EmptyDomain`].
    pub fn empty_domain(name: &str, min: i64, max: i64) -> Self {
        Self::EmptyDomain { name: name.to_owned(), min, max }
    }

    /// An [`Error::Overflow`].
    pub fn overflow(what: impl fmt::Display) -> Self {
        Self::Overflow { what: what.to_string() }
    }

    /// An [`Error::Negative`].
    pub fn negative(what: impl fmt::Display, least: i64) -> Self {
        Self::Negative { what: what.to_string(), least }
    }

    /// An [`Error::UnknownNode`].
    pub fn unknown_node(node: usize, nodes: usize) -> Self {
        Self::UnknownNode { node, nodes }
    }
}

impl Error {
    pub(crate) fn proof_output(error: &std::io::Error) -> Self {
        Self::ProofOutput { kind: error.kind(), cause: error.to_string() }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Time => "the time limit passed",
            Self::Conflicts => "the conflict limit was reached",
            Self::Interrupt => "it was interrupted",
        })
    }
}
