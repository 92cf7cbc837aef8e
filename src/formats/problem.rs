//! Tells the formats of `modsys solve` apart by their content.

use super::{
    Aspif, Cnf, Opb, Qcir, ReadError, Source, Warning, dimacs, foreign,
    scanner::{Scanner, is_space},
};

/// A problem in one of the exchange formats.
///
/// ```
/// use modsys::formats::{Problem, Source};
///
/// let problem = Problem::read(&Source::from_text("example", "+1 x1 +1 x2 >= 1 ;"))?;
/// assert!(matches!(problem, Problem::Opb(_)));
/// # Ok::<(), modsys::formats::ReadError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Problem {
    /// DIMACS or QDIMACS.
    Cnf(Cnf),
    /// QCIR.
    Qcir(Qcir),
    /// OPB.
    Opb(Opb),
    /// aspif.
    Aspif(Aspif),
}

/// The format of a [`Problem`], which is known before all of it is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ProblemFormat {
    /// DIMACS or QDIMACS.
    #[non_exhaustive]
    Cnf {
        /// The counts of variables and of clauses that the header declares.
        header: (u32, u64),
        /// Whether a quantifier line follows it.
        is_quantified: bool,
    },
    /// QCIR.
    Qcir,
    /// OPB.
    Opb,
    /// aspif.
    Aspif,
}

impl ProblemFormat {
    /// Tells the format from the first line that is not a comment.
    pub fn of(source: &Source) -> Result<Self, ReadError> {
        let mut scanner = Scanner::new(source);
        while scanner.skip_filler(b'c') == Some(b'#') {
            if scanner.eat("#QCIR") {
                return Ok(Self::Qcir);
            }
            scanner.skip_line();
        }
        let start = scanner.at;
        let first = scanner.take_while(|byte| byte.is_ascii_alphabetic()).to_ascii_lowercase();
        let is_word: bool = scanner.peek().is_none_or(is_space);
        let next = scanner.skip_blanks();
        let line = scanner.take_while(|byte| byte != b'\n');
        let is_gate: bool = line.contains(&b'=') && line.contains(&b'(') && !line.windows(2).any(|pair| pair == b":-");
        let unknown = || {
            let expected =
                || scanner.expected_at(start, "DIMACS or QDIMACS (`p cnf`), QCIR, OPB or aspif (`asp 1 0 0`)");
            foreign::refusal(source).unwrap_or_else(expected)
        };
        match (&first[..], next) {
            (b"p", _) if line.starts_with(b"af") || line.starts_with(b"aba") => Err(unknown()),
            (b"p", _) if is_word && !matches!(next, Some(b'=' | b':')) => {
                dimacs::preview(source).map(|(header, is_quantified)| Self::Cnf { header, is_quantified })
            }
            (b"asp", Some(b'0'..=b'9')) if !is_gate => Ok(Self::Aspif),
            (b"", Some(b'*')) | (b"min" | b"max" | b"soft", Some(b':')) => Ok(Self::Opb),
            (b"free" | b"exists" | b"forall" | b"output", Some(b'(')) => Ok(Self::Qcir),
            (b"arg" | b"att", Some(b'(')) | (b"", Some(b'(' | b'%')) => Err(unknown()),
            _ if is_gate => Ok(Self::Qcir),
            (b"", Some(b'0'..=b'9' | b'+' | b'-' | b'[')) if line.contains(&b'x') || line.contains(&b'=') => {
                Ok(Self::Opb)
            }
            _ => Err(unknown()),
        }
    }
}

impl Problem {
    /// Reads a problem, in the format of its first line that is not a comment.
    pub fn read(source: &Source) -> Result<Self, ReadError> {
        match ProblemFormat::of(source)? {
            ProblemFormat::Cnf { .. } => Cnf::read(source).map(Self::Cnf),
            ProblemFormat::Qcir => Qcir::read(source).map(Self::Qcir),
            ProblemFormat::Opb => Opb::read(source).map(Self::Opb),
            ProblemFormat::Aspif => Aspif::read(source).map(Self::Aspif),
        }
    }

    /// What was doubtful in the file.
    pub fn warnings(&self) -> &[Warning] {
        match self {
            Self::Cnf(cnf) => cnf.warnings(),
            Self::Qcir(circuit) => circuit.warnings(),
            Self::Opb(opb) => opb.warnings(),
            Self::Aspif(program) => program.warnings(),
        }
    }
}
