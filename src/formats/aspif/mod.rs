//! Ground logic programs, as aspif holds them.

mod reader;
mod smodels;

use self::reader::Reader;
use super::{ReadError, Source, Warning};

/// A ground logic program of one step, for [`Program::from_aspif`](crate::logics::program::Program::from_aspif).
///
/// ```
/// use modsys::formats::{Aspif, Source};
///
/// let program = Aspif::read(&Source::from_text("example", "asp 1 0 0\n1 0 1 7 0 1 -2\n0\n"))?;
/// assert_eq!(program.atom_numbers(), [2, 7]);
/// # Ok::<(), modsys::formats::ReadError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Aspif {
    name: String,
    numbers: Vec<u32>,
    records: Vec<Record>,
    /// The records take their parts of these three in turn.
    literals: Vec<i32>,
    weights: Vec<i64>,
    strings: String,
    warnings: Vec<Warning>,
}

/// Atoms are renumbered from 1 without gaps, in the order of their numbers in the file. A negative literal is a default
/// negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Statement<'a> {
    /// A rule. One with an empty head that is not a choice is a constraint.
    Rule {
        /// Whether the head is a choice rather than a disjunction.
        choice: bool,
        /// The head's atoms.
        head: &'a [i32],
        /// The body.
        body: Body<'a>,
    },
    /// A part of the objective.
    Minimize {
        /// Higher priorities count first.
        priority: i64,
        /// The literals that cost something.
        literals: &'a [i32],
        /// Their costs, which may be negative.
        weights: &'a [i64],
    },
    /// Atoms to project the answers on.
    Project(&'a [i32]),
    /// A text to show in some answers.
    Output {
        /// The text.
        text: &'a str,
        /// It is shown where all of these hold.
        condition: &'a [i32],
    },
    /// An atom whose value comes from outside the program.
    External(i32, External),
    /// Literals that every answer must satisfy.
    Assume(&'a [i32]),
    /// An edge of a graph that must stay acyclic.
    Edge {
        /// The node that it leaves.
        from: i32,
        /// The node that it enters.
        to: i32,
        /// It is present where all of these hold.
        condition: &'a [i32],
    },
}

/// The body of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Body<'a> {
    /// Holds if all the literals do.
    All(&'a [i32]),
    /// Holds if the weights of the literals that hold add up to the bound or more.
    Sum {
        /// The least sum.
        bound: i64,
        /// The literals.
        literals: &'a [i32],
        /// Their weights, none of them negative.
        weights: &'a [i64],
    },
}

/// The value of an external atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum External {
    /// It may be true or false.
    Free,
    /// It is true.
    True,
    /// It is false.
    False,
    /// It is no longer external.
    Released,
}

#[derive(Clone, Copy, Debug)]
struct Record {
    line: u32,
    literals: u32,
    kind: Kind,
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    Rule { choice: bool, head: u32 },
    SumRule { choice: bool, head: u32, bound: i64 },
    Minimize { priority: i64 },
    Project,
    Output { bytes: u32 },
    External(External),
    Assume,
    Edge { from: i32, to: i32 },
}

impl Aspif {
    /// Reads aspif of version 1 or 2, or the smodels format of lparse. Refuses theory atoms and a second step. Heuristics change no answer, and are dropped.
    pub fn read(source: &Source) -> Result<Self, ReadError> {
        let mut reader: Reader<'_> = Reader::new(source);
        reader.advance();
        if reader.scanner.peek().is_some_and(|byte| byte.is_ascii_digit()) {
            reader.smodels()
        } else {
            reader.aspif()
        }?;
        Ok(reader.finish())
    }

    /// The name of the source, for messages about a statement.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// The number of atoms.
    pub(crate) fn atom_count(&self) -> u32 {
        self.numbers.len() as u32
    }

    /// The numbers that the file gives to its atoms, in ascending order. That is also the order of the atoms of
    /// its program.
    pub fn atom_numbers(&self) -> &[u32] {
        &self.numbers
    }

    /// The statements in their order, each with its line.
    pub(crate) fn statements(&self) -> impl ExactSizeIterator<Item = (usize, Statement<'_>)> + Clone {
        let (mut all_literals, mut all_weights, mut strings) = (&self.literals[..], &self.weights[..], &*self.strings);
        self.records.iter().map(move |record| {
            let literals = take(&mut all_literals, record.literals as usize);
            let statement = match record.kind {
                Kind::Rule { choice, head } => {
                    let (head, body) = literals.split_at(head as usize);
                    Statement::Rule { choice, head, body: Body::All(body) }
                }
                Kind::SumRule { choice, head, bound } => {
                    let (head, literals) = literals.split_at(head as usize);
                    let weights = take(&mut all_weights, literals.len());
                    Statement::Rule { choice, head, body: Body::Sum { bound, literals, weights } }
                }
                Kind::Minimize { priority } => {
                    Statement::Minimize { priority, literals, weights: take(&mut all_weights, literals.len()) }
                }
                Kind::Project => Statement::Project(literals),
                Kind::Output { bytes } => {
                    let text;
                    (text, strings) = strings.split_at(bytes as usize);
                    Statement::Output { text, condition: literals }
                }
                Kind::External(value) => Statement::External(literals[0], value),
                Kind::Assume => Statement::Assume(literals),
                Kind::Edge { from, to } => Statement::Edge { from, to, condition: literals },
            };
            (record.line as usize, statement)
        })
    }

    /// What was doubtful in the file.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

fn take<'a, T>(rest: &mut &'a [T], count: usize) -> &'a [T] {
    let first;
    (first, *rest) = rest.split_at(count);
    first
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn statements_keep_their_lines_and_close_gaps_between_atoms() {
        let text = "asp 1 0 0 incremental\n1 1 1 7 1 2 1 -2000000000 3\n10 x\n7 0 9 1 0 0\n2 1 1 7 -4\n3 1 7\n\
                    4 3 a b 1 7\n5 7 2\n6 1 -7\n8 0 1 0\n0\n";
        let expected = [
            (
                2,
                Statement::Rule {
                    choice: true,
                    head: &[1],
                    body: Body::Sum { bound: 2, literals: &[-2], weights: &[3] },
                },
            ),
            (5, Statement::Minimize { priority: 1, literals: &[1], weights: &[-4] }),
            (6, Statement::Project(&[1])),
            (7, Statement::Output { text: "a b", condition: &[1] }),
            (8, Statement::External(1, External::False)),
            (9, Statement::Assume(&[-1])),
            (10, Statement::Edge { from: 0, to: 1, condition: &[] }),
        ];
        assert_eq!(Aspif::read(&Source::from_text("test", text)).unwrap().statements().collect::<Vec<_>>(), expected);
    }
}
