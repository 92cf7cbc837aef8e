//! The reader of DIMACS and QDIMACS.

use rustc_hash::FxHashMap;

use super::{
    Quantifier, ReadError, Source, Warning,
    counting::Directives,
    numbering::Numbering,
    prefix::Prefix,
    rows::Rows,
    scanner::{MAX_VARIABLE, Scanner, quote},
};

pub(super) const COMMENT: u8 = b'c';
const NO_HEADER: &str =
    "there is no header, so this is read as DIMACS: soft clauses alone need `p wcnf`, or a name with `.wcnf`";
const UNCLOSED: &str = "the last clause has no closing `0`; the file may be truncated";

/// A formula in conjunctive normal form, with a quantifier prefix if it came from QDIMACS.
///
/// Variables are numbered from 1, and a negative number is a negated variable.
///
/// ```
/// use modsys::formats::{Cnf, Source};
///
/// let cnf = Cnf::read(&Source::from_text("example", "p cnf 3 2\n1 -2 0\n2 3 0\n"))?;
/// assert_eq!(cnf.clauses().collect::<Vec<_>>(), [[1, -2], [2, 3]]);
/// # Ok::<(), modsys::formats::ReadError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Cnf {
    variable_count: u32,
    clauses: Rows<i32>,
    prefix: Option<Prefix>,
    projection: Option<Vec<u32>>,
    warnings: Vec<Warning>,
}

impl Cnf {
    /// Reads DIMACS or QDIMACS. XOR lines are refused here: [`Xcnf`](super::Xcnf) has them.
    pub fn read(source: &Source) -> Result<Self, ReadError> {
        Self::read_with(source, None)
    }

    /// Takes XOR lines, if there is a place for them.
    pub(super) fn read_with(source: &Source, mut parities: Option<&mut Rows<i32>>) -> Result<Self, ReadError> {
        let mut scanner = Scanner::new(source);
        scanner.skip_filler(COMMENT);
        let header = scanner.at;
        let mut directives = Directives::in_comments(source, COMMENT);
        let counts: Option<(u32, u64)> = read_header(&mut scanner, &mut directives)?;
        let mut cnf = Self {
            variable_count: counts.map_or(0, |counts| counts.0),
            clauses: Rows::new(),
            prefix: None,
            projection: None,
            warnings: Vec::new(),
        };
        let bound = cnf.read_prefix(&mut scanner)?;
        cnf.read_clauses(&mut scanner, &mut directives, parities.as_deref_mut())?;
        cnf.projection = directives.finish(source, &mut cnf.warnings);
        cnf.variable_count = cnf.projection.iter().flatten().copied().fold(cnf.variable_count, u32::max);

        match counts {
            Some(declared) => {
                let (plain, xors): (usize, usize) = (cnf.clauses.len(), parities.map_or(0, |parities| parities.len()));
                // Tools differ on whether XOR lines count as clauses.
                let clauses: usize = if plain as u64 == declared.1 { plain } else { plain + xors };
                cnf.warnings.extend(miscounts(&scanner, header, declared, (cnf.variable_count, clauses)));
            }
            None => cnf.warnings.push(source.warning_at(header, NO_HEADER)),
        }
        if let Some(prefix) = &mut cnf.prefix {
            let used = Numbering::of(cnf.clauses.iter().flatten().map(|literal| literal.unsigned_abs()));
            prefix.bind_free(used.numbers().iter().copied().filter(|used| !bound.contains_key(used)).collect());
        }
        Ok(cnf)
    }

    /// The header's count of variables, or the largest variable if that is larger.
    pub fn variable_count(&self) -> u32 {
        self.variable_count
    }

    /// The clauses, as written.
    pub fn clauses(&self) -> impl ExactSizeIterator<Item = &[i32]> + Clone {
        self.clauses.iter()
    }

    /// Whether the file has a quantifier line.
    pub fn is_quantified(&self) -> bool {
        self.prefix.is_some()
    }

    /// The quantifier blocks from the outermost inwards; none for plain DIMACS. Empty blocks are dropped, adjacent
    /// like blocks are merged, and free variables are existential and outermost.
    pub fn prefix(&self) -> impl Iterator<Item = (Quantifier, &[u32])> + Clone {
        self.prefix.iter().flat_map(Prefix::blocks)
    }

    /// The variables that tell models apart, in ascending order, if the file lists them for a model counter: after
    /// `c p show`, `c ind` or `vp`.
    pub fn projection(&self) -> Option<&[u32]> {
        self.projection.as_deref()
    }

    /// What was doubtful in the file.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Returns the block of each bound variable.
    fn read_prefix(&mut self, scanner: &mut Scanner<'_>) -> Result<FxHashMap<u32, usize>, ReadError> {
        let mut bound = FxHashMap::default();
        loop {
            let quantifier = match scanner.skip_filler(COMMENT) {
                Some(b'e') => Quantifier::Exists,
                Some(b'a') => Quantifier::Forall,
                _ => return Ok(bound),
            };
            scanner.at += 1;
            let prefix = self.prefix.get_or_insert_default();
            loop {
                scanner.skip_filler(COMMENT);
                let start = scanner.at;
                let variable = match read_literal(scanner, "a variable, or the `0` that ends the block")? {
                    0 => break,
                    ..0 => return Err(scanner.expected_at(start, "a variable without a sign")),
                    variable => variable.unsigned_abs(),
                };
                let block = prefix.next_block(quantifier);
                match bound.insert(variable, block) {
                    None => prefix.push(quantifier, variable),
                    Some(earlier) if earlier == block => {}
                    Some(_) => return Err(scanner.malformed(format!("variable {variable} is bound in two blocks"))),
                }
                self.variable_count = self.variable_count.max(variable);
            }
        }
    }

    fn read_clauses(
        &mut self,
        scanner: &mut Scanner<'_>,
        directives: &mut Directives,
        mut parities: Option<&mut Rows<i32>>,
    ) -> Result<(), ReadError> {
        while let Some(next) = scanner.skip_filler(COMMENT) {
            if !matches!(next, b'0'..=b'9' | b'-' | b'+') {
                if scanner.eat("vp") {
                    directives.project(read_variables(scanner)?);
                    continue;
                }
                if let (b'x', Some(parities)) = (next, &mut parities) {
                    self.read_parity(scanner, parities)?;
                    continue;
                }
                read_trailer(scanner)?;
                break;
            }
            match read_literal(scanner, "a literal")? {
                0 => self.clauses.close(),
                literal => {
                    self.variable_count = self.variable_count.max(literal.unsigned_abs());
                    self.clauses.push(literal);
                }
            }
        }
        if !self.clauses.open_row().is_empty() {
            self.clauses.close();
            self.warnings.push(scanner.warning(UNCLOSED));
        }
        Ok(())
    }

    fn read_parity(&mut self, scanner: &mut Scanner<'_>, parities: &mut Rows<i32>) -> Result<(), ReadError> {
        if self.prefix.is_some() {
            return Err(scanner.unsupported("XOR clauses under quantifiers"));
        } else if !self.clauses.open_row().is_empty() {
            return Err(scanner.expected("the `0` that ends the clause"));
        }
        scanner.at += 1;
        read_clause(scanner, parities, &mut self.variable_count, &mut self.warnings)
    }
}

/// The warnings for a header, at this offset, whose counts of variables and clauses are not those that were found.
pub(super) fn miscounts(
    scanner: &Scanner<'_>,
    header: usize,
    declared: (u32, u64),
    found: (u32, usize),
) -> Vec<Warning> {
    let variables =
        (found.0 > declared.0).then(|| scanner.miscount(header, "variables", declared.0.into(), found.0.into()));
    let clauses =
        (found.1 as u64 != declared.1).then(|| scanner.miscount(header, "clauses", declared.1, found.1 as u64));
    variables.into_iter().chain(clauses).collect()
}

/// The literals up to the next `0`, as one row.
pub(super) fn read_clause(
    scanner: &mut Scanner<'_>,
    rows: &mut Rows<i32>,
    variable_count: &mut u32,
    warnings: &mut Vec<Warning>,
) -> Result<(), ReadError> {
    loop {
        if scanner.skip_filler(COMMENT).is_none() {
            warnings.push(scanner.warning(UNCLOSED));
            break;
        }
        let literal: i32 = read_literal(scanner, "a literal")?;
        if literal == 0 {
            break;
        }
        *variable_count = literal.unsigned_abs().max(*variable_count);
        rows.push(literal);
    }
    rows.close();
    Ok(())
}

/// The header's counts, and whether a quantifier line comes next.
pub(super) fn preview(source: &Source) -> Result<((u32, u64), bool), ReadError> {
    let mut scanner = Scanner::new(source);
    scanner.skip_filler(COMMENT);
    let header: (u32, u64) = read_header(&mut scanner, &mut Directives::default())?.unwrap_or_default();
    Ok((header, matches!(scanner.skip_filler(COMMENT), Some(b'a' | b'e'))))
}

/// The declared counts of variables and clauses, if there is a header.
fn read_header(scanner: &mut Scanner<'_>, directives: &mut Directives) -> Result<Option<(u32, u64)>, ReadError> {
    let start = scanner.at;
    if matches!(
        scanner.rest(),
        [b'0'..=b'9' | b'-' | b'+', ..] | [b'x' | b'a' | b'e', b' ' | b'\t' | b'-' | b'0'..=b'9', ..]
    ) {
        return Ok(None);
    }
    if scanner.word()? != "p" {
        return Err(scanner.expected_at(start, "the header `p cnf VARIABLES CLAUSES`"));
    }
    let kind: &str = scanner.word()?;
    match kind {
        "cnf" | "xcnf" => {}
        "pcnf" => directives.announce(start),
        "" => return Err(scanner.expected("`cnf`")),
        other => return Err(scanner.unsupported(&format!("files of the type {}", quote(other)))),
    }
    let variables = scanner.natural("a count of variables", MAX_VARIABLE.into())? as u32;
    scanner.skip_blanks();
    let clauses = scanner.digits("a count of clauses", u64::MAX)?;
    if kind == "pcnf" && scanner.skip_blanks().is_some_and(|byte| byte.is_ascii_digit()) {
        scanner.natural("a count of projected variables", MAX_VARIABLE.into())?;
    }
    if scanner.skip_blanks() != Some(COMMENT) {
        scanner.expect_line_end()?;
    }
    Ok(Some((variables, clauses)))
}

/// The rest of a `vp` line.
fn read_variables(scanner: &mut Scanner<'_>) -> Result<Vec<u32>, ReadError> {
    let mut variables: Vec<u32> = Vec::new();
    loop {
        match scanner.natural("a variable, or the `0` that ends the projection", MAX_VARIABLE.into())? {
            0 => return Ok(variables),
            variable => variables.push(variable as u32),
        }
    }
}

#[inline]
fn read_literal(scanner: &mut Scanner<'_>, what: &str) -> Result<i32, ReadError> {
    let start = scanner.at;
    let literal = scanner.signed(what, MAX_VARIABLE.into())? as i32;
    if scanner.peek() != Some(COMMENT) {
        scanner.end_word(start, what)?;
    }
    if literal == 0 && scanner.source.text().as_bytes()[start] == b'-' {
        return Err(scanner.expected_at(start, what));
    }
    Ok(literal)
}

/// Accepts SATLIB's `%` and `0` at the end of the file, and explains whatever else stands in place of a literal.
fn read_trailer(scanner: &mut Scanner<'_>) -> Result<(), ReadError> {
    let start = scanner.at;
    match scanner.word()? {
        "%" => {
            scanner.skip_filler(COMMENT);
            scanner.eat("0");
            match scanner.skip_filler(COMMENT) {
                None => Ok(()),
                Some(_) => Err(scanner.expected("the end of the input after the trailer `%`")),
            }
        }
        "a" | "e" => Err(scanner.malformed("a quantifier block must come before the first clause")),
        "p" => Err(scanner.malformed("the file has a second header")),
        "d" => Err(scanner.unsupported("dependency quantifiers (DQDIMACS)")),
        "w" => Err(scanner.unsupported("literal weights")),
        "r" => Err(scanner.unsupported("random quantifiers (SDIMACS)")),
        word if word.starts_with('x') && (word == "x" || word[1..].parse::<i32>().is_ok()) => {
            Err(scanner.unsupported("XOR clauses"))
        }
        _ => Err(scanner.expected_at(start, "a literal")),
    }
}
