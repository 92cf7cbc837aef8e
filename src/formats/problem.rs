//! Tells the formats of `modsys solve` apart by their content.

use super::{
    Aspif, Cnf, Opb, Qcir, ReadError, Source, Warning, Wcnf, Xcnf, dimacs, foreign,
    scanner::{MAX_VARIABLE, Scanner, is_space},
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
    /// aspif or smodels.
    Aspif(Aspif),
    /// WCNF.
    Wcnf(Wcnf),
    /// DIMACS with XOR lines.
    Xcnf(Xcnf),
}

/// The format of a [`Problem`], which is known before all of it is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ProblemFormat {
    /// DIMACS, with or without XOR lines, or QDIMACS.
    #[non_exhaustive]
    Cnf {
        /// The counts of variables and of clauses that the header declares, or 0 without a header.
        header: (u32, u64),
        /// Whether a quantifier line follows it.
        is_quantified: bool,
    },
    /// QCIR.
    Qcir,
    /// OPB.
    Opb,
    /// aspif or smodels.
    Aspif,
    /// WCNF.
    Wcnf,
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
            let expected = || {
                scanner
                    .expected_at(start, "DIMACS or QDIMACS (`p cnf`), WCNF, QCIR, OPB, aspif (`asp 1 0 0`) or smodels")
            };
            foreign::refusal(source).unwrap_or_else(expected)
        };
        let cnf = || dimacs::preview(source).map(|(header, is_quantified)| Self::Cnf { header, is_quantified });
        let is_numeric: bool =
            line.iter().take_while(|&&byte| byte != b'c').all(|byte| b"0123456789+- \t".contains(byte));
        match (&first[..], next) {
            (b"p", _) if line.starts_with(b"wcnf") && !is_gate => Ok(Self::Wcnf),
            (b"", None) if is_named(source, ".wcnf") => Ok(Self::Wcnf),
            (b"h", Some(_)) if is_numeric => Ok(Self::Wcnf),
            (b"x" | b"a" | b"e", Some(b'0'..=b'9' | b'-')) if is_numeric => cnf(),
            (b"", Some(b'0'..=b'9' | b'-')) if is_numeric && !source.text().contains(">=") => {
                Self::of_numbers(source).map_or_else(cnf, Ok)
            }
            (b"p", _) if line.starts_with(b"af") || line.starts_with(b"aba") => Err(unknown()),
            (b"p", _) if is_word && !matches!(next, Some(b'=' | b':')) => cnf(),
            (b"asp", Some(b'0'..=b'9')) if !is_gate => Ok(Self::Aspif),
            (b"", Some(b'*' | b'@')) | (b"min" | b"max" | b"minimize" | b"maximize" | b"soft", Some(b':')) => {
                Ok(Self::Opb)
            }
            (b"free" | b"exists" | b"forall" | b"output", Some(b'(')) => Ok(Self::Qcir),
            (b"arg" | b"att", Some(b'(')) | (b"", Some(b'(' | b'%')) => Err(unknown()),
            _ if is_gate => Ok(Self::Qcir),
            (b"", Some(b'0'..=b'9' | b'+' | b'-' | b'['))
                if line.iter().any(|byte| b"x=<>;".contains(byte)) || source.text().contains(">=") =>
            {
                Ok(Self::Opb)
            }
            _ => Err(unknown()),
        }
    }

    /// For lines of numbers without a header. `None` is DIMACS: soft clauses alone look like it, unless something in them
    /// makes no sense as a clause.
    fn of_numbers(source: &Source) -> Option<Self> {
        let (mut has_weight, mut has_negative): (bool, bool) = (false, false);
        for mut words in source.text().lines().map(str::split_ascii_whitespace) {
            match words.next().map(|first| (first, first.parse::<u64>())) {
                Some(("B+", _)) => return Some(Self::Aspif),
                Some(("h", _)) => return Some(Self::Wcnf),
                Some((first, Ok(number))) => {
                    let is_odd = |word: &str| number == 0 || word.trim_start_matches('-') == first;
                    has_weight |=
                        number > MAX_VARIABLE.into() || words.take_while(|word| !word.starts_with('c')).any(is_odd);
                }
                Some((first, Err(_))) => has_negative |= first.starts_with('-'),
                None => {}
            }
        }
        (is_named(source, ".wcnf") || has_weight && !has_negative && !is_named(source, ".cnf")).then_some(Self::Wcnf)
    }
}

fn is_named(source: &Source, extension: &str) -> bool {
    source.name().rsplit(['/', '\\']).next().is_some_and(|name| name.to_ascii_lowercase().contains(extension))
}

impl Problem {
    /// Reads a problem, in the format of its first line that is not a comment.
    pub fn read(source: &Source) -> Result<Self, ReadError> {
        match ProblemFormat::of(source)? {
            ProblemFormat::Cnf { .. } => Xcnf::read(source)
                .map(|xcnf| if xcnf.parities.len() == 0 { Self::Cnf(xcnf.cnf) } else { Self::Xcnf(xcnf) }),
            ProblemFormat::Wcnf => Wcnf::read(source).map(Self::Wcnf),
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
            Self::Wcnf(wcnf) => wcnf.warnings(),
            Self::Xcnf(xcnf) => xcnf.cnf.warnings(),
        }
    }
}
