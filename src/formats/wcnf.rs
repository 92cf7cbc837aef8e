//! The reader of WCNF, the two formats of the MaxSAT Evaluations.

use super::{
    Cnf, ReadError, Source, Warning,
    dimacs::{COMMENT, miscounts, read_clause},
    expression::{clauses, declare, literal},
    rows::Rows,
    scanner::{MAX_VARIABLE, Scanner},
};
use crate::{Error, Module, Objective, Relation, Soft, Vocabulary};

/// Hard clauses, and soft ones with weights.
///
/// ```
/// use modsys::{Vocabulary, formats::{Source, Wcnf}};
///
/// let wcnf = Wcnf::read(&Source::from_text("example", "h 1 2 0\n5 -1 0\n3 -2 0\n1 1 0\n"))?;
/// let (module, objective, _) = wcnf.to_module(&mut Vocabulary::new())?;
/// assert_eq!(module.optimize(&objective)?.unwrap().value(), [4]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Wcnf {
    variable_count: u32,
    hard: Rows<i32>,
    soft: Rows<i32>,
    weights: Vec<u64>,
    warnings: Vec<Warning>,
}

struct Header {
    at: usize,
    counts: (u32, u64),
    /// The weight from which a clause is hard.
    top: Option<u64>,
}

impl Wcnf {
    /// Reads WCNF with a header `p wcnf`, or the format of 2022 without one.
    pub fn read(source: &Source) -> Result<Self, ReadError> {
        let mut scanner = Scanner::new(source);
        let header: Option<Header> = Header::read(&mut scanner)?;
        let mut wcnf: Self = Self::new(header.as_ref().map_or(0, |header| header.counts.0));
        let top: Option<u64> = header.as_ref().and_then(|header| header.top);
        while scanner.skip_filler(COMMENT).is_some() {
            let what = "a weight, which is a whole number, or `h`";
            let weight: Option<u64> = if scanner.eat("h") { None } else { Some(scanner.natural(what, u64::MAX)?) };
            let weight: Option<u64> = weight.filter(|&weight| top.is_none_or(|top| weight < top));
            wcnf.weights.extend(weight);
            let rows: &mut Rows<i32> = if weight.is_some() { &mut wcnf.soft } else { &mut wcnf.hard };
            read_clause(&mut scanner, rows, &mut wcnf.variable_count, &mut wcnf.warnings)?;
        }
        if let Some(Header { at, counts, .. }) = header {
            wcnf.warnings.extend(miscounts(
                &scanner,
                at,
                counts,
                (wcnf.variable_count, wcnf.hard.len() + wcnf.soft.len()),
            ));
        } else if wcnf.hard.len() + wcnf.soft.len() == 0 {
            wcnf.warnings.push(scanner.warning("there is no clause; the file may be truncated"));
        }
        Ok(wcnf)
    }

    /// Each clause is soft and weighs 1, as in the oldest format of the evaluations. A prefix is ignored.
    pub fn unweighted(cnf: &Cnf) -> Self {
        let mut wcnf = Self { weights: vec![1; cnf.clauses().len()], ..Self::new(cnf.variable_count()) };
        for clause in cnf.clauses() {
            clause.iter().for_each(|&literal| wcnf.soft.push(literal));
            wcnf.soft.close();
        }
        wcnf
    }

    /// The module, the weight of the soft clauses that are false, and a new relation whose atom `n - 1` is variable
    /// `n`. The scope has the variables that occur, and further atoms whose values those decide.
    pub fn to_module(&self, vocabulary: &mut Vocabulary) -> Result<(Module, Objective, Relation), Error> {
        let (variables, mut soft): (Relation, Soft) =
            (declare(vocabulary, self.variable_count)?, Soft::new(vocabulary));
        for (clause, &weight) in self.soft.iter().zip(&self.weights) {
            soft.add_clause(weight, clause.iter().map(|&one| literal(&variables, one)))?;
        }
        Ok((clauses(&variables, self.hard.iter()) * soft.module(), soft.objective(), variables))
    }

    /// What was doubtful in the file.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn new(variable_count: u32) -> Self {
        Self { variable_count, hard: Rows::new(), soft: Rows::new(), weights: Vec::new(), warnings: Vec::new() }
    }
}

impl Header {
    fn read(scanner: &mut Scanner<'_>) -> Result<Option<Self>, ReadError> {
        if scanner.skip_filler(COMMENT) != Some(b'p') {
            return Ok(None);
        }
        let at: usize = scanner.at;
        if [scanner.word()?, scanner.word()?] != ["p", "wcnf"] {
            return Err(scanner.expected_at(at, "the header `p wcnf VARIABLES CLAUSES TOP`"));
        }
        let variables: u32 = scanner.natural("a count of variables", MAX_VARIABLE.into())? as u32;
        let clauses: u64 = scanner.natural("a count of clauses", u64::MAX)?;
        let has_top: bool = !scanner.at_line_end() && scanner.peek() != Some(COMMENT);
        let top: Option<u64> = has_top.then(|| scanner.natural("the weight of hard clauses", u64::MAX)).transpose()?;
        if scanner.skip_blanks() != Some(COMMENT) {
            scanner.expect_line_end()?;
        }
        Ok(Some(Self { at, counts: (variables, clauses), top }))
    }
}
