//! Proofs in version 3.0 of the format of VeriPB, about the constraints as an OPB file numbers them.

use std::{
    fmt::Write as _,
    io::{self, BufWriter, Write},
};

use rustc_hash::FxHashMap;

use super::{
    obligation::Posed,
    sink::{Heading, Sink},
};
use crate::{
    engine::{Lit, Row, Var},
    error::Error,
    formats::Opb,
    proof::{
        clausal::definition,
        step::{Name, Operation, Step, TRUE},
    },
    propagator::{AtomIndex, Shape},
    structure::{Atom, Literal, Number, Relation},
};

pub(super) struct VeriPb<'a, W: Write> {
    opb: &'a Opb,
    variables: Relation,
    out: BufWriter<W>,
    /// By variable, from the one after the constant. New variables are this prefix and their number.
    names: Vec<String>,
    prefix: String,
    /// The number of the last constraint.
    last: u64,
    /// The numbers of the rows and of the clauses. The file's own clauses get one when they are first needed.
    rows: Vec<u64>,
    clauses: FxHashMap<Vec<Name>, Vec<u64>>,
    /// Those of `0 >= 0` and of `0 >= -1`.
    trivial: [u64; 2],
    conclusion: String,
}

fn refusal(reason: &str) -> Error {
    Error::NoProof { reason: reason.to_owned() }
}

impl<'a, W: Write> VeriPb<'a, W> {
    pub fn new(opb: &'a Opb, variables: &Relation, out: W) -> Self {
        let is_free = |prefix: &String| opb.names().all(|name| !name.starts_with(prefix));
        let prefix: String = (1..).map(|len| "y".repeat(len)).find(is_free).unwrap_or_default();
        let (names, rows, clauses, conclusion) = Default::default();
        let (variables, out) = (variables.clone(), BufWriter::with_capacity(1 << 16, out));
        Self { opb, variables, out, names, prefix, last: 0, rows, clauses, trivial: [0; 2], conclusion }
    }

    fn literal(&self, name: Name, line: &mut String) {
        line.push_str(if name < 0 { " ~" } else { " " });
        match self.names.get(name.unsigned_abs() as usize - 2) {
            Some(own) => line.push_str(own),
            None => _ = write!(line, "{}{}", self.prefix, name.abs()),
        }
    }

    fn terms(&self, keyword: &str, terms: impl IntoIterator<Item = (usize, Name)>) -> String {
        let mut line: String = keyword.to_owned();
        for (weight, name) in terms {
            line.push(' ');
            line.push_str(itoa::Buffer::new().format(weight));
            self.literal(name, &mut line);
        }
        line
    }

    /// Writes a rule that adds a constraint, and returns the number of that.
    fn add(&mut self, line: &str) -> io::Result<u64> {
        self.last += 1;
        writeln!(self.out, "{line} ;").map(|()| self.last)
    }

    fn derive(&mut self, clause: &[Name]) -> io::Result<u64> {
        let number: u64 = self.add(&(self.terms("rup", clause.iter().map(|&name| (1, name))) + " >= 1"))?;
        self.clauses.entry(clause.to_vec()).or_default().push(number);
        Ok(number)
    }

    fn number_of(&mut self, clause: &[Name]) -> io::Result<u64> {
        match self.clauses.get(clause).and_then(|numbers| numbers.last()) {
            _ if clause == [TRUE] => Ok(self.trivial[0]),
            Some(&number) => Ok(number),
            None => self.derive(if clause == [-TRUE] { &[] } else { clause }),
        }
    }

    /// Adds a constraint that a value of its new variable, the last term's, satisfies.
    fn define(&mut self, terms: Vec<(usize, Name)>, degree: usize) -> io::Result<u64> {
        let own: Name = terms[terms.len() - 1].1;
        let mut line: String = format!("{} >= {degree} :", self.terms("red", terms));
        self.literal(own.abs(), &mut line);
        self.add(&format!("{line} -> {}", u8::from(own > 0)))
    }

    fn sum(&mut self, operations: &[Operation]) -> io::Result<u64> {
        let mut line: String = "pol".to_owned();
        for operation in operations {
            let _ = match operation {
                Operation::Row(row) => write!(line, " {}", self.rows[*row as usize - 1]),
                Operation::Clause(clause) => write!(line, " {}", self.number_of(clause)?),
                Operation::Add => write!(line, " +"),
                Operation::Multiply(factor) if *factor == 0 => {
                    return Err(io::Error::other("VeriPB cannot multiply by 0"));
                }
                Operation::Multiply(factor) => write!(line, " {factor} *"),
                Operation::Divide(divisor) => write!(line, " {divisor} d"),
                Operation::Saturate => write!(line, " s"),
                Operation::Axiom(_, name) if *name == -TRUE => Ok(()),
                Operation::Axiom(weight, TRUE) => write!(line, " {} {weight} * +", self.trivial[1]),
                Operation::Axiom(weight, name) => {
                    self.literal(*name, &mut line);
                    write!(line, " {weight} * +")
                }
                Operation::Fact(weight, name) => write!(line, " {} {weight} * +", self.number_of(&[*name])?),
            };
        }
        self.add(&line)
    }

    /// The lowering simplifies each constraint, and keeps as rows those that are no clauses.
    fn head(&mut self, constraints: Vec<Row>) -> io::Result<()> {
        self.last = constraints.len() as u64;
        writeln!(self.out, "pseudo-Boolean proof version 3.0\nf {} ;", self.last)?;
        for (mut row, number) in constraints.into_iter().zip(1..) {
            let before: Row = row.clone();
            let divisor: i64 = row.simplify(|lit| lit == Lit::TRUE);
            if row.as_clauses().is_none() {
                let own: u64 = if row == before { number } else { self.add(&format!("pol {number} s {divisor} d"))? };
                self.rows.push(own);
            }
        }
        self.trivial = [self.add("rup >= 0")?, self.add("rup >= -1")?];
        Ok(())
    }
}

impl<W: Write> Sink for VeriPb<'_, W> {
    fn open(&mut self, Heading { module, model, objective }: Heading<'_>) -> Result<bool, Error> {
        let Shape::Linear(inequalities) = module.shape() else {
            return Err(refusal("VeriPB has no products and no soft constraints"));
        };
        let (index, own): (AtomIndex, Vec<&str>) = (AtomIndex::new(&module.scope()), self.opb.names().collect());
        let name = |atom: &Atom| {
            let position: usize = self.variables.position(*atom)?;
            Some(own.get(position).map_or_else(|| format!("x{}", position + 1), |&name| name.to_owned()))
        };
        self.names =
            index.atoms().iter().map(name).collect::<Option<_>>().ok_or(refusal("an atom is not of the file"))?;
        let lit = |literal: Literal| {
            index.encode(literal).map_or(Lit::FALSE, |lit| Var(lit.var().0 + 1).is(lit.is_positive()))
        };
        // The module of a file with an objective ends with an inequality that only mentions its variables.
        let given = inequalities.iter().take(inequalities.len().saturating_sub(self.opb.has_objective().into()));
        self.head(given.map(|inequality| inequality.0.map(lit)).collect())
            .map_err(|error| Error::proof_output(&error))?;

        let mut solution: String = String::new();
        for (atom, name) in model.iter().flat_map(|_| index.atoms()).zip(2..) {
            self.literal(if model.is_some_and(|model| model.holds(atom)) { name } else { -name }, &mut solution);
        }
        self.conclusion = match (model, objective) {
            (None, _) if self.opb.has_objective() => "BOUNDS INF INF".to_owned(),
            (None, _) => "UNSAT".to_owned(),
            (Some(_), None) => format!("SAT :{solution}"),
            (Some(model), Some(objective)) => {
                let bound: u64 = self.add(&format!("soli{solution}")).map_err(|error| Error::proof_output(&error))?;
                self.rows.push(bound);
                let value: Number = objective.value(model).pop().unwrap_or_default();
                format!("BOUNDS {value} {value}")
            }
        };
        Ok(false)
    }

    fn begin(&mut self, posed: &mut Posed) -> Result<(), Error> {
        let rows: usize = posed.lowered.problem.root.rows.len() + usize::from(posed.limit.is_some());
        if rows == self.rows.len() { Ok(()) } else { Err(refusal("the objective is not that of the file")) }
    }

    fn step(&mut self, step: &Step) -> io::Result<()> {
        match step {
            Step::Clause(clause) => self.derive(clause).map(drop),
            Step::Forget(clause) => {
                let Some(mut numbers) = self.clauses.remove(clause) else { return Ok(()) };
                numbers.pop().iter().try_for_each(|number| writeln!(self.out, "deld {number} ;"))?;
                self.clauses.extend((!numbers.is_empty()).then(|| (clause.clone(), numbers)));
                Ok(())
            }
            Step::Sum(operations) => self.sum(operations).map(|number| self.rows.push(number)),
            Step::ForgetRow(row) => writeln!(self.out, "deld {} ;", self.rows[*row as usize - 1]),
            Step::And(name, inputs) => definition(*name, inputs).try_for_each(|clause| {
                self.define(clause.into_iter().rev().map(|name| (1, name)).collect(), 1).map(drop)
            }),
            Step::Count(name, least, inputs) => {
                [(1, *least), (-1, inputs.len() + 1 - least)].into_iter().try_for_each(|(sign, degree)| {
                    let terms = inputs.iter().map(|input| (1, sign * input)).chain([(degree, -sign * name)]);
                    self.define(terms.collect(), degree).map(|number| self.rows.push(number))
                })
            }
            _ => unreachable!("rows and clauses take no other steps"),
        }
    }

    fn close(&mut self) -> io::Result<()> {
        writeln!(self.out, "output NONE ;\nconclusion {} ;\nend pseudo-Boolean proof ;", self.conclusion)?;
        self.out.flush()
    }
}
