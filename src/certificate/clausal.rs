//! DRAT and LRAT. The hints of LRAT come from checking each step as it is written.

use std::io::{self, BufWriter, Write};

use super::{
    obligation::Posed,
    sink::{Heading, Sink},
};
use crate::{
    checker::Database,
    error::Error,
    formats::Cnf,
    proof::{
        clausal::{Numbers, definition, write_drat, write_number, write_numbers},
        step::{Name, Step},
    },
    solver::{check_lowering, numbers},
    structure::Relation,
};

pub(super) struct Drat<W: Write> {
    variables: Relation,
    numbers: Numbers,
    is_binary: bool,
    out: BufWriter<W>,
}

impl<W: Write> Drat<W> {
    pub fn new(variables: &Relation, is_binary: bool, out: W) -> Self {
        let out = BufWriter::with_capacity(1 << 16, out);
        Self { variables: variables.clone(), numbers: Numbers::default(), is_binary, out }
    }
}

impl<W: Write> Sink for Drat<W> {
    fn open(&mut self, Heading { module, model, .. }: Heading<'_>) -> Result<bool, Error> {
        if model.is_some() {
            return Err(Error::NoProof { reason: "DRAT and LRAT show only that there is no model".to_owned() });
        }
        self.numbers = numbers(module, &self.variables)?;
        Ok(false)
    }

    fn begin(&mut self, posed: &mut Posed) -> Result<(), Error> {
        check_lowering(&posed.lowered)
    }

    fn step(&mut self, step: &Step) -> io::Result<()> {
        write_drat(&mut self.out, step, &self.numbers, self.is_binary)
    }

    fn close(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// The variables of its database have the numbers of the file.
pub(super) struct Lrat<'a, W: Write> {
    cnf: &'a Cnf,
    file: Drat<W>,
    database: Database,
    /// The number of the last clause.
    last: u32,
    /// By variable: the unit clause of a fact. So many facts have one.
    units: Vec<u32>,
    facts: usize,
    is_marked: Vec<bool>,
    is_finished: bool,
}

fn number(lit: u32) -> i64 {
    i64::from(lit / 2) * if lit.is_multiple_of(2) { 1 } else { -1 }
}

impl<'a, W: Write> Lrat<'a, W> {
    pub fn new(cnf: &'a Cnf, file: Drat<W>) -> Self {
        let (database, units, is_marked) = Default::default();
        Self { cnf, file, database, last: cnf.clauses().count() as u32, units, facts: 0, is_marked, is_finished: false }
    }

    /// Sorted and distinct.
    fn lits(&mut self, numbers: impl Iterator<Item = i64>) -> Vec<u32> {
        let mut lits: Vec<u32> =
            numbers.map(|number| 2 * number.unsigned_abs() as u32 + u32::from(number < 0)).collect();
        lits.sort_unstable();
        lits.dedup();
        while lits.last().is_some_and(|&last| last as usize / 2 >= self.database.vars()) {
            self.database.new_var();
            self.units.push(0);
            self.is_marked.push(false);
        }
        lits
    }

    fn numbers(&self, clause: &[Name]) -> Vec<i64> {
        clause.iter().map(|&name| self.file.numbers.of(name)).collect()
    }

    /// Returns the number of the new clause.
    fn write(
        &mut self,
        clause: impl IntoIterator<Item = i64>,
        hints: impl IntoIterator<Item = i64>,
    ) -> io::Result<u32> {
        let (out, is_binary) = (&mut self.file.out, self.file.is_binary);
        self.last =
            self.last.checked_add(1).ok_or_else(|| io::Error::other("LRAT is written for at most 2^32 clauses"))?;
        out.write_all(if is_binary { b"a" } else { b"" })?;
        write_numbers(out, [self.last.into()].into_iter().chain(clause), is_binary, b" ")?;
        write_numbers(out, hints, is_binary, b"\n").map(|()| self.last)
    }

    /// Also writes a unit clause for each new fact, and the empty clause once there is a conflict.
    fn add(&mut self, lits: &[u32], label: u32) -> io::Result<()> {
        self.database.add(lits, label);
        while !self.is_finished {
            let fact: Option<u32> = self.database.trail().get(self.facts).copied();
            let Some((label, reason)) =
                self.database.reason(fact).filter(|_| fact.is_some() || self.database.is_refuted)
            else {
                break;
            };
            let others = reason.iter().filter(|&&lit| Some(lit) != fact).map(|&lit| self.units[lit as usize / 2]);
            let hints: Vec<i64> = others.chain([label]).map(i64::from).collect();
            match fact {
                Some(fact) if hints.len() == 1 => self.units[fact as usize / 2] = label,
                Some(fact) => self.units[fact as usize / 2] = self.write([number(fact)], hints)?,
                None => self.is_finished = self.write([], hints).map(|_| true)?,
            }
            self.facts += 1;
        }
        Ok(())
    }

    /// The units and the reasons that lead to the conflict, in an order in which each is unit.
    fn hints(&mut self, lemma: &[u32]) -> Vec<i64> {
        let Self { database, is_marked, units, facts, .. } = self;
        let (mut marked, mut first, mut later): (Vec<u32>, Vec<i64>, Vec<i64>) =
            (lemma.to_vec(), Vec::new(), Vec::new());
        lemma.iter().for_each(|&lit| is_marked[lit as usize / 2] = true);
        for lit in [None].into_iter().chain(database.trail()[*facts..].iter().rev().copied().map(Some)) {
            let is_needed: bool = lit.is_none_or(|lit| is_marked[lit as usize / 2]);
            let Some((label, reason)) = database.reason(lit).filter(|_| is_needed) else { continue };
            later.push(label.into());
            for &other in reason.iter().filter(|&&other| !std::mem::replace(&mut is_marked[other as usize / 2], true)) {
                marked.push(other);
                first.extend(Some(i64::from(units[other as usize / 2])).filter(|&unit| unit > 0));
            }
        }
        marked.into_iter().for_each(|lit| is_marked[lit as usize / 2] = false);
        first.into_iter().chain(later.into_iter().rev()).collect()
    }

    fn derive(&mut self, lits: &[u32]) -> io::Result<()> {
        if lits.iter().any(|&lit| self.database.value(lit) > 0) {
            return Ok(());
        } else if self.database.assume(lits.iter().map(|lit| lit ^ 1)) {
            return Err(io::Error::other("a step does not follow from the clauses of the file"));
        }
        let hints: Vec<i64> = self.hints(lits);
        self.database.undo(self.facts);
        self.write(lits.iter().copied().map(number), hints).and_then(|label| self.add(lits, label))
    }

    fn load(&mut self) -> io::Result<()> {
        for (clause, label) in self.cnf.clauses().zip(1..) {
            let lits: Vec<u32> = self.lits(clause.iter().copied().map(i64::from));
            if lits.windows(2).all(|pair| pair[0] != pair[1] ^ 1) {
                self.add(&lits, label)?;
            }
        }
        Ok(())
    }
}

impl<W: Write> Sink for Lrat<'_, W> {
    fn open(&mut self, heading: Heading<'_>) -> Result<bool, Error> {
        self.file.open(heading)
    }

    fn begin(&mut self, posed: &mut Posed) -> Result<(), Error> {
        self.file.begin(posed)?;
        self.load().map_err(|error| Error::proof_output(&error))
    }

    fn step(&mut self, step: &Step) -> io::Result<()> {
        match step {
            _ if self.is_finished => Ok(()),
            Step::Clause(clause) => {
                let lits: Vec<u32> = self.lits(self.numbers(clause).into_iter());
                self.derive(&lits)
            }
            Step::Forget(clause) => {
                let lits: Vec<u32> = self.lits(self.numbers(clause).into_iter());
                let Some(label) = self.database.delete(&lits) else { return Ok(()) };
                let (out, is_binary) = (&mut self.file.out, self.file.is_binary);
                (!is_binary).then(|| write_number(out, self.last.into(), false)).transpose()?;
                out.write_all(if is_binary { b"d" } else { b"d " })?;
                write_numbers(out, [label.into()], is_binary, b"\n")
            }
            Step::And(name, inputs) => {
                // Each short clause resolves with the long one alone, to a tautology.
                let (long, mut clauses): (u32, Vec<(Vec<i64>, u32)>) = (self.last.saturating_add(1), Vec::new());
                for clause in definition(*name, inputs) {
                    let (numbers, partner) = (self.numbers(&clause), (!clauses.is_empty()).then(|| -i64::from(long)));
                    clauses.push((numbers.clone(), self.write(numbers, partner)?));
                }
                clauses.into_iter().try_for_each(|(numbers, label)| {
                    let lits: Vec<u32> = self.lits(numbers.into_iter());
                    self.add(&lits, label)
                })
            }
            _ => unreachable!("clauses alone take no other steps"),
        }
    }

    fn close(&mut self) -> io::Result<()> {
        self.file.close()
    }
}
