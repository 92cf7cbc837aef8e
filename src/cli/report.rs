//! Prints models and verdicts, in a field's own style or as JSON.

use std::io::{self, BufWriter, StdoutLock, Write};

use modsys::{Atom, Model, Number, Statistics};
use num_bigint::BigUint;
use serde_json::json;

use crate::{
    options::{Options, Proofs},
    statistics::to_json,
};

pub type Output = BufWriter<StdoutLock<'static>>;

/// How one field prints its answers.
pub trait Style {
    /// What starts a line that is not part of the answer.
    fn comment(&self) -> &str;

    /// The verdict's line, given whether the expression has a model.
    fn verdict(&self, has_model: Option<bool>) -> String;

    /// Whether answers are numbered, the verdict and the count come last, and having found all models exits 30.
    fn is_like_clasp(&self) -> bool {
        false
    }

    /// The proof system that suits this field's problems.
    fn proofs(&self) -> Proofs {
        Proofs::Resolution
    }

    /// Whether the expression is the negation of the user's question.
    fn is_negated(&self) -> bool {
        false
    }

    /// How many of the user's atoms the expression leaves out. Each doubles every model.
    fn unconstrained(&self) -> usize {
        0
    }

    /// Models that agree on these atoms count as one.
    fn projection(&self) -> Option<&[Atom]> {
        None
    }

    /// How cubes spell the atoms of the expression.
    fn atom_names(&self) -> impl Fn(Atom) -> String {
        |atom| atom.to_string()
    }

    /// A model's atoms or literals. The bits of `rest` are the values of the first unconstrained atoms.
    fn words(&self, model: &Model, rest: u64) -> impl Iterator<Item: std::fmt::Display>;

    /// Prints a model's words.
    fn print(&self, out: &mut Output, words: impl Iterator<Item: std::fmt::Display>) -> io::Result<()>;
}

#[derive(Clone, Copy, PartialEq)]
pub enum End {
    Exhausted,
    /// More models may exist.
    Stopped,
}

pub struct Report<'a, S> {
    style: &'a S,
    options: &'a Options,
    out: Output,
    count: BigUint,
    /// `None` for all.
    wanted: Option<BigUint>,
    /// The best cost so far, under an objective.
    cost: Option<Vec<String>>,
    /// Set it before the first model is added.
    pub is_optimal: bool,
}

impl<'a, S: Style> Report<'a, S> {
    pub fn new(style: &'a S, options: &'a Options) -> Self {
        let wanted = Some(options.models.unwrap_or(1)).filter(|&n| n > 0).map(BigUint::from);
        Self {
            style,
            options,
            out: BufWriter::new(io::stdout().lock()),
            count: BigUint::ZERO,
            wanted,
            cost: None,
            is_optimal: false,
        }
    }

    pub fn is_full(&self) -> bool {
        self.wanted.as_ref().is_some_and(|wanted| self.count >= *wanted)
    }

    /// A model of this cost has been found.
    pub fn improve(&mut self, cost: &[Number]) -> io::Result<()> {
        let cost = self.cost.insert(cost.iter().map(Number::to_string).collect());
        if !self.options.json {
            let label = if self.style.is_like_clasp() { "Optimization:" } else { "o" };
            writeln!(self.out, "{label} {}", cost.join(" "))?;
        }
        self.out.flush()
    }

    pub fn add(&mut self, model: &Model) -> io::Result<()> {
        if self.count == BigUint::ZERO {
            self.open(Some(true))?;
        }
        if self.options.quiet {
            self.count += BigUint::from(1u8) << self.style.unconstrained();
            return Ok(());
        }
        for rest in 0..1u64 << self.style.unconstrained().min(63) {
            let words = self.style.words(model, rest);
            if self.options.json {
                write!(self.out, "{}[", if self.count == BigUint::ZERO { "" } else { "," })?;
                for (position, word) in words.enumerate() {
                    write!(self.out, "{}{}", if position == 0 { "" } else { "," }, json!(word.to_string()))?;
                }
                write!(self.out, "]")?;
            } else {
                if self.style.is_like_clasp() {
                    writeln!(self.out, "Answer: {}", &self.count + 1u8)?;
                }
                self.style.print(&mut self.out, words)?;
            }
            self.count += 1u8;
            if self.is_full() {
                break;
            }
        }
        self.out.flush()
    }

    /// Returns the exit code.
    pub fn finish(mut self, end: End, statistics: Option<Statistics>) -> io::Result<u8> {
        let found = self.count > BigUint::ZERO;
        let has_model = (found || end == End::Exhausted).then_some(found);
        if !found {
            self.open(has_model)?;
        }
        let (result, code) = match has_model.map(|has_model| has_model != self.style.is_negated()) {
            Some(true) if self.is_optimal => ("OPTIMUM FOUND", 30),
            Some(true) if end == End::Exhausted && self.style.is_like_clasp() => ("SATISFIABLE", 30),
            Some(true) => ("SATISFIABLE", 10),
            Some(false) => ("UNSATISFIABLE", 20),
            None => ("UNKNOWN", 0),
        };
        let count = self.wanted.iter().fold(&self.count, Ord::min);
        let (comment, exhausted) = (self.style.comment(), end == End::Exhausted);
        if self.options.json {
            write!(self.out, r#"],"result":"{result}","count":{count},"exhausted":{exhausted}"#)?;
            self.cost.iter().try_for_each(|cost| write!(self.out, r#","cost":[{}]"#, cost.join(",")))?;
            statistics.iter().try_for_each(|table| write!(self.out, r#","statistics":{}"#, to_json(table)))?;
            writeln!(self.out, "}}")?;
        } else {
            if self.style.is_like_clasp() {
                writeln!(self.out, "{}", self.verdict(has_model))?;
            }
            if self.options.models.is_some() || self.style.is_like_clasp() {
                writeln!(self.out, "{comment}Models : {count}{}", if exhausted { "" } else { "+" })?;
            }
            if let Some(cost) = self.cost.as_ref().filter(|_| self.style.is_like_clasp()) {
                writeln!(self.out, "Optimization : {}", cost.join(" "))?;
            }
            let table = statistics.map(|table| table.to_string()).unwrap_or_default();
            table.lines().try_for_each(|line| writeln!(self.out, "{comment}{line}"))?;
        }
        self.out.flush().map(|()| code)
    }

    fn verdict(&self, has_model: Option<bool>) -> String {
        match self.is_optimal {
            true if self.style.is_like_clasp() => "OPTIMUM FOUND".to_owned(),
            true => "s OPTIMUM FOUND".to_owned(),
            false => self.style.verdict(has_model),
        }
    }

    fn open(&mut self, has_model: Option<bool>) -> io::Result<()> {
        if self.options.json {
            write!(self.out, r#"{{"models":["#)
        } else if self.style.is_like_clasp() {
            Ok(())
        } else {
            writeln!(self.out, "{}", self.verdict(has_model))
        }
    }
}
