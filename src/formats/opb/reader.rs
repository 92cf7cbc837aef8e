//! The reader of OPB and WBO.

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::{Comparison, Goal, Opb, Term};
use crate::{
    Number,
    formats::{
        ReadError, Source,
        counting::Directives,
        names::Names,
        rows::Rows,
        scanner::{MAX_VARIABLE, Scanner, is_space},
    },
};

const COMMENT: u8 = b'*';
/// Converting decimal digits takes quadratic time.
const MAX_DIGITS: usize = 10_000;
const COMPARISONS: [(&str, Comparison); 8] = [
    (">=", Comparison::AtLeast),
    ("\u{2265}", Comparison::AtLeast),
    ("<=", Comparison::AtMost),
    ("\u{2264}", Comparison::AtMost),
    ("==", Comparison::Equal),
    ("=", Comparison::Equal),
    (">", Comparison::Greater),
    ("<", Comparison::Less),
];

struct Reader<'a> {
    scanner: Scanner<'a>,
    opb: Opb,
    products: FxHashMap<Vec<i32>, i32>,
    factors: Vec<i32>,
    /// A name has come that is not like `x1`, so the file must be read again with a table of names.
    needs_names: bool,
    lacks_semicolon: bool,
}

pub(super) fn read(source: &Source) -> Result<Opb, ReadError> {
    Reader::new(source, None)
        .run()
        .transpose()
        .or_else(|| Reader::new(source, Some(Names::default())).run().transpose())
        .expect("a table takes any name")
}

fn starts_name(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_'
}

fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_[]{}(),.^#$'".contains(&byte)
}

impl<'a> Reader<'a> {
    fn new(source: &'a Source, names: Option<Names>) -> Self {
        let (goal, comparisons, weights, big, projection, warnings) = Default::default();
        let (variable_count, rows, products) = (0, Rows::new(), Rows::new());
        let opb = Opb { variable_count, names, goal, rows, comparisons, weights, products, big, projection, warnings };
        let (products, factors) = Default::default();
        Self { scanner: Scanner::new(source), opb, products, factors, needs_names: false, lacks_semicolon: false }
    }

    /// `None` if it needs names.
    fn run(mut self) -> Result<Option<Opb>, ReadError> {
        let header: Header = Header::read(&mut self.scanner)?;
        while self.scanner.skip_filler(COMMENT).is_some() {
            self.statement()?;
            if self.needs_names {
                return Ok(None);
            }
        }
        let Self { scanner, mut opb, .. } = self;
        opb.projection = Directives::in_comments(scanner.source, COMMENT).finish(scanner.source, &mut opb.warnings);
        if let (Some(projection), Some(names)) = (&mut opb.projection, &mut opb.names) {
            projection.iter_mut().for_each(|variable| *variable = names.intern(&format!("x{variable}")) + 1);
            projection.sort_unstable();
        }
        opb.variable_count = opb.projection.iter().flatten().copied().fold(opb.variable_count, u32::max);
        if let Some(declared) = header.variables {
            // A variable that is declared but never used has no name.
            if u64::from(opb.variable_count) > declared
                || opb.names.is_some() && u64::from(opb.variable_count) < declared
            {
                opb.warnings.push(scanner.miscount(header.at, "variables", declared, opb.variable_count.into()));
            } else {
                opb.variable_count = declared as u32;
            }
        }
        if let Some(declared) = header.constraints.filter(|&declared| declared != opb.rows.len() as u64) {
            opb.warnings.push(scanner.miscount(header.at, "constraints", declared, opb.rows.len() as u64));
        }
        Ok(Some(opb))
    }

    fn statement(&mut self) -> Result<(), ReadError> {
        if self.scanner.eat("@") {
            self.scanner.take_while(|byte| !is_space(byte));
            self.scanner.skip_filler(COMMENT);
        }
        let start: usize = self.scanner.at;
        let keyword: &[u8] = self.scanner.take_while(|byte| byte.is_ascii_alphabetic());
        let end: usize = if keyword.is_empty() {
            self.constraint()?
        } else if self.scanner.skip_blanks() == Some(b':') && self.scanner.eat(":") {
            self.goal(keyword, start)?
        } else {
            return Err(self.scanner.expected_at(start, "a coefficient, as in `+1 x1`"));
        };
        let is_last: bool = self.scanner.skip_filler(COMMENT).is_none();
        if is_last {
            self.opb
                .warnings
                .push(self.scanner.warning("the last statement has no closing `;`; the file may be truncated"));
        } else if !self.scanner.eat(";") {
            if !self.has_new_line(end) {
                return Err(self.scanner.expected_at(end, "`;`"));
            } else if !std::mem::replace(&mut self.lacks_semicolon, true) {
                let message =
                    "this statement has no closing `;`: the end of a line stands in for it, here and further on";
                self.opb.warnings.push(self.scanner.source.warning_at(end, message));
            }
        }
        Ok(())
    }

    fn has_new_line(&self, since: usize) -> bool {
        self.scanner.source.text().as_bytes()[since..self.scanner.at].contains(&b'\n')
    }

    /// Returns where it ends.
    fn goal(&mut self, keyword: &[u8], start: usize) -> Result<usize, ReadError> {
        if self.opb.goal.is_some() {
            return Err(self.scanner.malformed("the file has a second objective; soft constraints count as one"));
        }
        let (goal, end): (Goal, usize) = match keyword {
            b"min" | b"minimize" => self.objective().map(|(terms, end)| (Goal::Least(terms), end))?,
            b"max" | b"maximize" => self.objective().map(|(terms, end)| (Goal::Greatest(terms), end))?,
            b"soft" => {
                let has_top: bool = matches!(self.scanner.skip_blanks(), Some(b'0'..=b'9' | b'+'));
                let top: Option<Term> = has_top.then(|| self.integer()).transpose()?;
                (Goal::Soft(top.map(|top| self.opb.integer(top))), self.scanner.at)
            }
            _ => return Err(self.scanner.expected_at(start, "`min:`, `max:`, `soft:` or a constraint")),
        };
        self.opb.goal = Some(goal);
        Ok(end)
    }

    fn objective(&mut self) -> Result<(Vec<Term>, usize), ReadError> {
        // For each term that starts a later line: how many come before it, and where they end.
        let (mut terms, mut breaks, mut end): (Vec<Term>, Vec<(usize, usize)>, usize) =
            (Vec::new(), Vec::new(), self.scanner.at);
        while self.has_term() {
            breaks.extend((!terms.is_empty() && self.has_new_line(end)).then_some((terms.len(), end)));
            terms.push(self.term()?);
            end = self.scanner.at;
        }
        // Without its `;`, it has run into a constraint. That is clear only if each has one line.
        if let ([(count, earlier)], Some(b'>' | b'<' | b'=')) = (&breaks[..], self.scanner.peek()) {
            terms.truncate(*count);
            (self.scanner.at, end) = (*earlier, *earlier);
        } else if matches!(self.scanner.peek(), Some(b'>' | b'<' | b'=')) {
            return Err(self.scanner.malformed("the objective has no closing `;` before this constraint"));
        }
        Ok((terms, end))
    }

    /// Returns where it ends.
    fn constraint(&mut self) -> Result<usize, ReadError> {
        if self.scanner.eat("[") {
            if !matches!(self.opb.goal.get_or_insert(Goal::Soft(None)), Goal::Soft(_)) {
                return Err(self.scanner.unsupported("soft constraints beside an objective"));
            }
            self.scanner.skip_blanks();
            let weight: Term = self.integer()?;
            self.opb.weights.push((self.opb.rows.len(), self.opb.integer(weight)));
            self.scanner.skip_blanks();
            self.scanner.expect("]")?;
        }
        while self.has_term() {
            let term: Term = self.term()?;
            self.opb.rows.push(term);
        }
        match self.scanner.rest() {
            [b'=', b'=', b'>', ..] | [b'<', b'=', b'=' | b'>', ..] => {
                return Err(self.scanner.unsupported("reified constraints"));
            }
            [b'!', b'=', ..] | [b'<', b'>', ..] | [0xe2, 0x89, 0xa0, ..] => {
                return Err(self.scanner.unsupported("constraints with `!=`"));
            }
            _ => {}
        }
        let sign = COMPARISONS.into_iter().find(|(text, _)| self.scanner.eat(text));
        self.opb.comparisons.push(sign.ok_or_else(|| self.scanner.expected("a coefficient, `>=`, `<=` or `=`"))?.1);
        self.scanner.skip_filler(COMMENT);
        let bound: Term = self.integer()?;
        self.opb.rows.push(bound);
        self.opb.rows.close();
        Ok(self.scanner.at)
    }

    fn has_term(&mut self) -> bool {
        matches!(self.scanner.skip_filler(COMMENT), Some(b'0'..=b'9' | b'+' | b'-'))
    }

    fn term(&mut self) -> Result<Term, ReadError> {
        let coefficient: Term = self.integer()?;
        self.factors.clear();
        loop {
            let end: usize = self.scanner.at;
            // Files from before 2006 write `2*x1`, which must not be taken for a comment.
            let is_times: bool = self.scanner.skip_blanks() == Some(b'*') && self.scanner.eat("*");
            let is_factor: bool =
                self.scanner.skip_filler(COMMENT).is_some_and(|byte| byte == b'~' || starts_name(byte));
            if !is_factor && !is_times && !self.factors.is_empty() {
                self.scanner.at = end;
                break;
            }
            let factor: i32 = self.literal()?;
            self.factors.push(factor);
        }
        self.factors.sort_unstable();
        self.factors.dedup();
        let literal: i32 = match self.factors[..] {
            [only] => only,
            _ if self.products.len() >= MAX_VARIABLE as usize => {
                return Err(self.scanner.too_large(format!("the file has more than {MAX_VARIABLE} products")));
            }
            _ => *self.products.entry(self.factors.clone()).or_insert_with(|| {
                self.factors.iter().for_each(|&factor| self.opb.products.push(factor));
                self.opb.products.close();
                (MAX_VARIABLE as usize + self.opb.products.len()) as i32
            }),
        };
        Ok(Term { literal, ..coefficient })
    }

    fn literal(&mut self) -> Result<i32, ReadError> {
        let (start, scanner): (usize, &mut Scanner<'_>) = (self.scanner.at, &mut self.scanner);
        let sign: i32 = if scanner.eat("~") { -1 } else { 1 };
        if !scanner.peek().is_some_and(starts_name) {
            return Err(scanner.expected_at(start, "a variable such as `x1` or `~x1`"));
        }
        let first: usize = scanner.at;
        let variable: u32 = match (scanner.take_while(is_in_name), &mut self.opb.names) {
            (_, Some(names)) if names.len() >= MAX_VARIABLE as usize => {
                return Err(scanner.too_large(format!("the file has more than {MAX_VARIABLE} variables")));
            }
            (_, Some(names)) => names.intern(&scanner.source.text()[first..scanner.at]) + 1,
            ([b'x', digits @ ..], None)
                if digits.iter().all(u8::is_ascii_digit) && digits.iter().any(|&digit| digit != b'0') =>
            {
                scanner.at = first + 1;
                scanner.digits("a variable", MAX_VARIABLE.into())? as u32
            }
            _ => {
                self.needs_names = true;
                1
            }
        };
        self.opb.variable_count = self.opb.variable_count.max(variable);
        Ok(sign * variable as i32)
    }

    fn integer(&mut self) -> Result<Term, ReadError> {
        let scanner: &mut Scanner<'_> = &mut self.scanner;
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
        self.opb.big.push(Number::from_big(sign * big));
        Ok(Term { value: self.opb.big.len() as i64 - 1, is_big: true, literal: 0 })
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
            scanner.take_while(is_space);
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
