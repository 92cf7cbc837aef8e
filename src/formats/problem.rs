//! Tells the formats of `modsys solve` apart by their content.

use super::{Aspif, Cnf, Opb, Qcir, ReadError, ReadErrorKind, Source, Warning, scanner::Scanner};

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

impl Problem {
    /// Reads a problem, in the format of its first line that is not a comment.
    pub fn read(source: &Source) -> Result<Self, ReadError> {
        let mut scanner = Scanner::new(source);
        while scanner.skip_filler(b'c') == Some(b'#') {
            if scanner.eat("#QCIR") {
                return Qcir::read(source).map(Self::Qcir);
            }
            scanner.skip_line();
        }
        let start = scanner.at;
        let first = scanner.take_while(|byte| byte.is_ascii_alphabetic()).to_ascii_lowercase();
        let next = scanner.skip_blanks();
        let line = scanner.take_while(|byte| byte != b'\n');
        let refuse =
            |cause| ReadError::new(ReadErrorKind::Unsupported, source.name(), Some(source.line_at(start)), cause);
        match (&first[..], next) {
            (b"arg" | b"att", Some(b'(')) => Err(refuse(FRAMEWORK)),
            (b"p", _) if line.starts_with(b"af") => Err(refuse(FRAMEWORK)),
            (b"p", _) if !line.contains(&b'=') => Cnf::read(source).map(Self::Cnf),
            (b"asp", Some(b'0'..=b'9')) => Aspif::read(source).map(Self::Aspif),
            (b"", Some(b'*')) | (b"min" | b"max" | b"soft", Some(b':')) => Opb::read(source).map(Self::Opb),
            (b"free" | b"exists" | b"forall" | b"output", Some(b'(')) => Qcir::read(source).map(Self::Qcir),
            _ if line.contains(&b'=') && line.contains(&b'(') => Qcir::read(source).map(Self::Qcir),
            (b"", Some(b'0'..=b'9' | b'+' | b'-')) if line.contains(&b'x') => Opb::read(source).map(Self::Opb),
            _ => Err(scanner.expected_at(start, "DIMACS or QDIMACS (`p cnf`), QCIR, OPB or aspif (`asp 1 0 0`)")),
        }
    }

    /// What was doubtful in the file.
    pub fn warnings(&self) -> &[Warning] {
        match self {
            Self::Cnf(cnf) => cnf.warnings(),
            Self::Qcir(_) => &[],
            Self::Opb(opb) => opb.warnings(),
            Self::Aspif(program) => program.warnings(),
        }
    }
}

const FRAMEWORK: &str = "this is an argumentation framework, which needs a task: use `modsys af`";
