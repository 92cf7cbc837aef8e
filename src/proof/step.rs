//! The steps of a certificate, as the search writes them and the checker reads them. `docs/certificates.md` has their
//! rules.

use crate::structure::Number;

/// A literal, signed as in DIMACS. For an integer, the negation is 1 minus the integer.
pub(crate) type Name = i32;

pub(crate) const TRUE: Name = 1;

/// A step is about the block that was entered last. Blocks are numbered from 0, each before those inside it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Enter(u32),
    /// A clause that follows by unit propagation.
    Clause(Vec<Name>),
    Forget(Vec<Name>),
    /// A new row, by cutting planes. The rows of a block are numbered from 1.
    Sum(Vec<Operation>),
    ForgetRow(u32),
    /// A new variable: all of these literals are true.
    And(Name, Vec<Name>),
    /// A new variable: at least so many of these literals are true. It adds a row for each direction.
    Count(Name, usize, Vec<Name>),
    /// A new variable: an integer reaches a value.
    Bound(Name, Name, i64),
    /// A clause that follows from running these leaves, in this order.
    Lemma(Vec<u32>, Vec<Name>),
    /// The first literal, a choice of this block or of one inside, may as well equal the second. The third implies that
    /// both are false.
    Gate([Name; 3]),
    /// A clause for the next [`Restate`](Self::Restate).
    Restated(Vec<Name>),
    /// Those clauses take the place of the block's own, and of these blocks inside it.
    Restate(Vec<u32>),
    /// A clause over outer variables that follows from the block.
    Core(Vec<Name>),
    /// The values of the choices that a witness leaves out, where they are not false.
    Usual(Vec<Name>),
    Witness(Witness),
    /// A new play, numbered from 1.
    Play(Play),
    /// The first of these plays does not win, against the others.
    Expand(Vec<u32>),
}

/// Where the clause is false, an inner block has this model, and must have none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Witness {
    pub block: u32,
    pub clause: Vec<Name>,
    pub choices: Vec<Name>,
    pub values: Vec<(Name, i64)>,
}

/// A move in a block, after an earlier play or after none, which is 0. The opponent's choices are true literals. The own
/// player's are variables, each of which gets a new one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Play {
    pub earlier: u32,
    pub block: u32,
    pub choices: Vec<Name>,
}

/// A step of a machine with a stack of inequalities.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    Row(u32),
    /// It follows by unit propagation.
    Clause(Vec<Name>),
    Add,
    Multiply(Number),
    Divide(Number),
    Saturate,
    /// Adds a multiple of "this literal is at least 0".
    Axiom(Number, Name),
    /// Adds a multiple of "this literal is at least 1", which follows by unit propagation.
    Fact(Number, Name),
}
