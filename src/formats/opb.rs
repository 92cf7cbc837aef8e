//! The reader of OPB, the format of the pseudo-Boolean competitions.

use num_bigint::BigInt;

use super::{
    ReadError, Source, Warning,
    counting::Directives,
    rows::Rows,
    scanner::{MAX_VARIABLE, Scanner},
};
use crate::Number;

const COMMENT: u8 = b'*';
/// Converting decimal digits takes quadratic time.
const MAX_DIGITS: usize = 10_000;
const OTHER_NAMES: &str = "variable names other than `x1`, `x2`, ...";

/// Linear constraints over Boolean variables, with an optional sum to minimise.
///
/// ```
/// use modsys::{Vocabulary, formats::{Opb, Source}};
///
/// let opb = Opb::read(&Source::from_text("example", "min: +2 x1 +3 x2 ;\n+1 x1 +1 x2 >= 1 ;\n"))?;
/// let (module, objective, x) = opb.to_module(&mut Vocabulary::new())?;
/// let best = module.optimize(&objective.unwrap())?.unwrap();
/// assert_eq!(best.model().show(&x), "x(1)");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Opb {
    variable_count: u32,
    objective: Option<Vec<Term>>,
    /// Each row ends with its right-hand side, as a term without a literal.
    rows: Rows<Term>,
    comparisons: Vec<Comparison>,
    big: Vec<Number>,
    projection: Option<Vec<u32>>,
    warnings: Vec<Warning>,
}

/// How the two sides of an OPB constraint compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    /// `>=`
    AtLeast,
    /// `<=`
    AtMost,
    /// `=`
    Equal,
}

#[derive(Clone, Copy, Debug)]
struct Term {
    /// The coefficient, or its index in `big`.
    value: i64,
    is_big: bool,
    /// `3` is `x3`, and `-3` is `~x3`.
    literal: i32,
}

impl Opb {
    /// Reads OPB.
    pub fn read(source: &Source) -> Result<Self, ReadError> {
        let mut scanner = Scanner::new(source);
        let header = Header::read(&mut scanner)?;
        let mut opb = Self {
            variable_count: 0,
            objective: None,
            rows: Rows::new(),
            comparisons: Vec::new(),
            big: Vec::new(),
            projection: None,
            warnings: Vec::new(),
        };
        while scanner.skip_filler(COMMENT).is_some() {
            opb.read_statement(&mut scanner)?;
        }
        opb.projection = Directives::in_comments(source, COMMENT).finish(source, &mut opb.warnings);
        opb.variable_count = opb.projection.iter().flatten().copied().fold(opb.variable_count, u32::max);
        if let Some(declared) = header.variables {
            if u64::from(opb.variable_count) > declared {
                opb.warnings.push(scanner.miscount(header.at, "variables", declared, opb.variable_count.into()));
            }
            opb.variable_count = opb.variable_count.max(declared as u32);
        }
        if let Some(declared) = header.constraints.filter(|&declared| declared != opb.rows.len() as u64) {
            opb.warnings.push(scanner.miscount(header.at, "constraints", declared, opb.rows.len() as u64));
        }
        Ok(opb)
    }

    /// The header's count of variables, or the largest variable if that is larger.
    pub(crate) fn variable_count(&self) -> u32 {
        self.variable_count
    }

    /// The terms after `min:`.
    pub(crate) fn objective(&self) -> Option<impl ExactSizeIterator<Item = (Number, i32)> + Clone> {
        self.objective.as_deref().map(|terms| self.terms(terms))
    }

    /// Each constraint's terms, comparison and right-hand side.
    pub(crate) fn constraints(
        &self,
    ) -> impl ExactSizeIterator<Item = (impl ExactSizeIterator<Item = (Number, i32)> + Clone, Comparison, Number)> + Clone
    {
        self.rows.iter().zip(&self.comparisons).map(|(row, &comparison)| {
            let last = row.len() - 1;
            (self.terms(&row[..last]), comparison, self.integer(row[last]))
        })
    }

    /// The variables that tell models apart, in ascending order, if the file lists them for a model counter: after
    /// `* p show` or `* ind`.
    pub fn projection(&self) -> Option<&[u32]> {
        self.projection.as_deref()
    }

    /// What was doubtful in the file.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn terms<'a>(&'a self, terms: &'a [Term]) -> impl ExactSizeIterator<Item = (Number, i32)> + Clone {
        terms.iter().map(|&term| (self.integer(term), term.literal))
    }

    fn integer(&self, term: Term) -> Number {
        if term.is_big { self.big[term.value as usize].clone() } else { term.value.into() }
    }

    fn read_statement(&mut self, scanner: &mut Scanner<'_>) -> Result<(), ReadError> {
        if scanner.eat("min") {
            scanner.skip_blanks();
            scanner.expect(":")?;
            if self.objective.is_some() {
                return Err(scanner.malformed("the file has a second objective"));
            }
            let mut terms = Vec::new();
            while let Some(term) = self.read_term(scanner)? {
                terms.push(term);
            }
            self.objective = Some(terms);
        } else if scanner.eat("max") {
            return Err(scanner.unsupported("objectives with `max:` (negate the coefficients and write `min:`)"));
        } else if scanner.eat("soft") || scanner.eat("[") {
            return Err(scanner.unsupported("soft constraints (WBO)"));
        } else {
            while let Some(term) = self.read_term(scanner)? {
                self.rows.push(term);
            }
            refuse_extensions(scanner)?;
            let signs = [(">=", Comparison::AtLeast), ("<=", Comparison::AtMost), ("=", Comparison::Equal)];
            let sign = signs.into_iter().find(|(text, _)| scanner.eat(text));
            self.comparisons.push(sign.ok_or_else(|| scanner.expected("a coefficient, `>=`, `<=` or `=`"))?.1);
            scanner.skip_filler(COMMENT);
            let bound = self.read_integer(scanner)?;
            self.rows.push(bound);
            self.rows.close();
        }
        let end = scanner.at;
        if scanner.skip_filler(COMMENT).is_none() {
            self.warnings.push(scanner.warning("the last statement has no closing `;`; the file may be truncated"));
        } else if !scanner.eat(";") {
            return Err(scanner.expected_at(end, "`;`"));
        }
        Ok(())
    }

    /// `None` at the end of a sum.
    fn read_term(&mut self, scanner: &mut Scanner<'_>) -> Result<Option<Term>, ReadError> {
        if !matches!(scanner.skip_filler(COMMENT), Some(b'0'..=b'9' | b'+' | b'-')) {
            return Ok(None);
        }
        let coefficient = self.read_integer(scanner)?;
        // Files from before 2006 write `2*x1`, which must not be taken for a comment.
        scanner.skip_blanks();
        scanner.eat("*");
        scanner.skip_filler(COMMENT);
        let (start, what) = (scanner.at, "a variable such as `x1` or `~x1`");
        let sign = if scanner.eat("~") { -1 } else { 1 };
        match scanner.rest() {
            [b'x', b'0'..=b'9', ..] => scanner.at += 1,
            [b'a'..=b'z' | b'A'..=b'Z', ..] => return Err(scanner.unsupported(OTHER_NAMES)),
            _ => return Err(scanner.expected_at(start, what)),
        }
        let variable = scanner.digits("a variable", MAX_VARIABLE.into())? as u32;
        if variable == 0 {
            return Err(scanner.malformed("variables are numbered from `x1`, not from `x0`"));
        }
        if matches!(scanner.skip_blanks(), Some(b'x' | b'~' | b'*')) {
            return Err(scanner.unsupported("products of variables (non-linear terms)"));
        }
        self.variable_count = self.variable_count.max(variable);
        Ok(Some(Term { literal: sign * variable as i32, ..coefficient }))
    }

    fn read_integer(&mut self, scanner: &mut Scanner<'_>) -> Result<Term, ReadError> {
        let start = scanner.at;
        let sign = if !scanner.eat("+") && scanner.eat("-") { -1 } else { 1 };
        scanner.skip_blanks();
        let digits = scanner.take_while(|byte| byte.is_ascii_digit());
        if digits.is_empty() || matches!(scanner.peek(), Some(b'.' | b',' | b'e' | b'E')) {
            return Err(scanner.expected_at(start, "an integer"));
        }
        if digits.len() > MAX_DIGITS {
            return Err(scanner.too_large(format!("a number has {} digits: the limit is {MAX_DIGITS}", digits.len())));
        }
        let word = digits.iter().try_fold(0i64, |sum, digit| sum.checked_mul(10)?.checked_add((digit - b'0').into()));
        if let Some(word) = word {
            return Ok(Term { value: sign * word, is_big: false, literal: 0 });
        }
        let big = BigInt::parse_bytes(digits, 10).ok_or_else(|| scanner.expected_at(start, "an integer"))?;
        self.big.push(Number::from_big(sign * big));
        Ok(Term { value: self.big.len() as i64 - 1, is_big: true, literal: 0 })
    }
}

/// Names what other dialects of OPB write in the place of a comparison.
fn refuse_extensions(scanner: &Scanner<'_>) -> Result<(), ReadError> {
    let rest: &[u8] = scanner.rest();
    let is_unicode: bool = ["\u{2260}", "\u{2264}", "\u{2265}"].iter().any(|sign| rest.starts_with(sign.as_bytes()));
    match rest {
        [b'=', b'=', b'>', ..] | [b'<', b'=', b'=' | b'>', ..] => Err(scanner.unsupported("reified constraints")),
        [b'>' | b'<', b'=', ..] => Ok(()),
        _ if is_unicode || matches!(rest, [b'>' | b'<', ..] | [b'!', b'=', ..]) => {
            Err(scanner.unsupported("comparisons other than `>=`, `<=` and `=`"))
        }
        _ => Ok(()),
    }
}

/// The counts in a comment such as `* #variable= 5 #constraint= 4` before the first statement.
#[derive(Default)]
struct Header {
    at: usize,
    variables: Option<u64>,
    constraints: Option<u64>,
}

impl Header {
    fn read(scanner: &mut Scanner<'_>) -> Result<Self, ReadError> {
        let mut header = Self::default();
        let field = |scanner: &mut Scanner<'_>, key: &str, what: &str, limit: u64| {
            scanner.skip_blanks();
            let present = scanner.eat(key) && scanner.skip_blanks().is_some_and(|byte| byte.is_ascii_digit());
            present.then(|| scanner.digits(what, limit)).transpose()
        };
        while header.variables.is_none() {
            scanner.take_while(super::scanner::is_space);
            if !scanner.eat("*") {
                break;
            }
            header.at = scanner.at;
            header.variables = field(scanner, "#variable=", "a count of variables", MAX_VARIABLE.into())?;
            header.constraints = field(scanner, "#constraint=", "a count of constraints", u64::MAX)?;
            scanner.skip_line();
        }
        Ok(header)
    }
}
