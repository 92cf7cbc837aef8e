//! Quantified circuits, as QCIR holds them.

mod reader;
mod statements;

pub(super) use statements::Leaf;

use super::{ReadError, Source, Warning, names::Names, prefix::Prefix};
use crate::engine::{Circuit, Lit};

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
    pub(super) names: Names,
    pub(super) circuit: Circuit<Leaf>,
    /// Over the circuit's nodes, without the variables that are free but not declared so.
    pub(super) prefix: Prefix,
    pub(super) output: Lit,
    warnings: Vec<Warning>,
}

impl Qcir {
    /// Reads QCIR-G14.
    pub fn read(source: &Source) -> Result<Self, ReadError> {
        let (file, warnings) = reader::read(source)?;
        let (circuit, prefix, output) = file.build();
        Ok(Self { names: file.names, circuit, prefix, output, warnings })
    }

    /// What was doubtful in the file.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
