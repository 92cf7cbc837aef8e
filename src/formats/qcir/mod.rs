//! Quantified circuits, as QCIR holds them.

mod reader;

use super::{Quantifier, ReadError, Source, Warning, names::Names, prefix::Prefix, rows::Rows};

/// A quantified Boolean circuit, prenex or not.
///
/// ```
/// use modsys::formats::{Qcir, Source};
///
/// let text = "#QCIR-G14\nforall(x)\nexists(y)\noutput(g)\ng = xor(x, y)\n";
/// assert!(Qcir::read(&Source::from_text("example", text)).is_ok());
/// ```
#[derive(Clone, Debug)]
pub struct Qcir {
    /// Variables and gates are the nodes, numbered as their names are.
    pub(super) names: Names,
    /// Without the variables that are free but not declared so.
    pub(super) prefix: Prefix,
    pub(super) output: Wire,
    /// By node; `None` for a variable.
    gates: Vec<Option<Gate>>,
    inputs: Rows<Wire>,
    /// Every gate, after the gates that it reads.
    pub(super) order: Vec<u32>,
    warnings: Vec<Warning>,
}

/// A node or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Wire(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    And,
    Or,
    Xor,
    Ite,
    /// Its inputs are the variables that it binds, and then its body.
    Quantified(Quantifier),
}

#[derive(Clone, Copy, Debug)]
struct Gate {
    operator: Operator,
    row: u32,
}

impl Wire {
    pub fn new(node: u32, positive: bool) -> Self {
        Self(node << 1 | u32::from(!positive))
    }

    pub fn node(self) -> u32 {
        self.0 >> 1
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// This wire, or its negation.
    pub fn signed(self, positive: bool) -> Self {
        Self(self.0 ^ u32::from(!positive))
    }
}

impl Qcir {
    /// Reads QCIR-G14.
    pub fn read(source: &Source) -> Result<Self, ReadError> {
        reader::read(source)
    }

    /// What was doubtful in the file.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// A gate's operator and inputs; `None` for a variable.
    pub(super) fn gate(&self, node: u32) -> Option<(Operator, &[Wire])> {
        self.gates[node as usize].map(|gate| (gate.operator, self.inputs.row(gate.row as usize)))
    }
}
