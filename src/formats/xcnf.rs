//! DIMACS with the XOR lines of CryptoMiniSat.

use super::{Cnf, ReadError, Source, expression::literal, rows::Rows};
use crate::{Error, Module, Relation, Vocabulary, modules::Parity};

/// Clauses, and lines such as `x1 -2 3 0`, each of which says that an odd number of its literals is true.
///
/// ```
/// use modsys::{Vocabulary, formats::{Source, Xcnf}};
///
/// let xcnf = Xcnf::read(&Source::from_text("example", "p cnf 3 2\nx1 2 3 0\n-1 -2 0\n"))?;
/// assert_eq!(xcnf.to_module(&mut Vocabulary::new())?.0.count_models()?, 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Xcnf {
    pub(super) cnf: Cnf,
    pub(super) parities: Rows<i32>,
}

impl Xcnf {
    /// Reads DIMACS with or without XOR lines.
    pub fn read(source: &Source) -> Result<Self, ReadError> {
        let mut parities: Rows<i32> = Rows::new();
        Ok(Self { cnf: Cnf::read_with(source, Some(&mut parities))?, parities })
    }

    /// All but the XOR lines, with the projection and the warnings of the file.
    pub fn cnf(&self) -> &Cnf {
        &self.cnf
    }

    /// Like [`Cnf::to_module`], with a [`Parity`] for the XOR lines.
    pub fn to_module(&self, vocabulary: &mut Vocabulary) -> Result<(Module, Relation), Error> {
        let ((clauses, variables), mut parity) = (self.cnf.to_module(vocabulary)?, Parity::new());
        self.parities.iter().for_each(|row| _ = parity.add_odd(row.iter().map(|&one| literal(&variables, one))));
        Ok((clauses * parity, variables))
    }
}
