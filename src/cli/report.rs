//! Prints models and verdicts, in a field's own style or as JSON.

use std::{
    fmt::Display,
    io::{self, Write},
    sync::Arc,
    time::{Duration, Instant},
};

use modsys::{Atom, Literal, Model, Number, Objective, Solution, Statistics};
use num_bigint::BigUint;
use serde_json::json;

use crate::{
    dialect::Dialect,
    failure::Failure,
    options::{Options, Proofs},
    output::{self, Output},
    statistics::to_json,
    watchdog::{self, Pending},
};

/// The first models appear at once. A later one waits for the next model that comes this long after the last flush, or
/// for the end. That saves a system call for each.
const PROMPT_MODELS: u32 = 1000;
const FLUSH_INTERVAL: Duration = Duration::from_millis(20);

/// How one field prints its answers.
pub trait Style: Send + Sync + 'static {
    fn dialect(&self) -> Dialect;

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
    fn words(&self, model: &Model, rest: u64) -> impl Iterator<Item: Display>;

    /// The words that may be consequences, each with a literal under which it holds.
    fn candidates(&self) -> Result<Vec<(String, Literal)>, Failure> {
        Err(Failure::Usage("this kind of problem has no brave or cautious consequences".to_owned()))
    }

    /// Prints a model's words.
    fn print(&self, out: &mut Output, words: impl Iterator<Item: Display>) -> io::Result<()>;
}

#[derive(Clone, Copy, PartialEq)]
pub enum End {
    Exhausted,
    /// More models may exist.
    Stopped,
}

/// The style of a problem that has not been built, and so has no models yet.
struct Unbuilt(Dialect);

pub struct Report<S> {
    style: Arc<S>,
    options: Options,
    out: Output,
    count: BigUint,
    /// `None` for all.
    wanted: Option<BigUint>,
    /// Whether a stop came among the models that differ only in unconstrained atoms.
    is_cut_short: bool,
    /// The best so far, under an objective.
    best: Option<Solution>,
    /// Set it before the first model is added.
    pub is_optimal: bool,
    /// If there is one, each model is printed with its cost.
    pub priced_by: Option<Objective>,
    flushed: Instant,
}

/// From now on, a stop is answered by "unknown" in this dialect.
pub fn expect_answer(dialect: Dialect, options: &Options) {
    if options.split_into.is_none() && options.checking.is_none() {
        Report::new(Arc::new(Unbuilt(dialect)), options).pending();
    }
}

impl Style for Unbuilt {
    fn dialect(&self) -> Dialect {
        self.0
    }

    fn words(&self, _: &Model, _: u64) -> impl Iterator<Item: Display> {
        std::iter::empty::<&str>()
    }

    fn print(&self, _: &mut Output, _: impl Iterator<Item: Display>) -> io::Result<()> {
        Ok(())
    }
}

impl<S: Style> Report<S> {
    pub fn new(style: Arc<S>, options: &Options) -> Self {
        let wanted: Option<BigUint> = options.wanted().map(BigUint::from);
        Self {
            style,
            options: options.clone(),
            out: output::open(),
            count: BigUint::ZERO,
            wanted,
            is_cut_short: false,
            best: None,
            is_optimal: false,
            priced_by: None,
            flushed: Instant::now(),
        }
    }

    /// Lets the watchdog finish it.
    pub fn pending(self) -> Pending<Self> {
        Pending::new(self, |report| report.finish(End::Stopped, None))
    }

    pub fn is_empty(&self) -> bool {
        self.count == BigUint::ZERO
    }

    /// Whether it takes no more models.
    pub fn is_full(&self) -> bool {
        self.is_cut_short || self.wanted.as_ref().is_some_and(|wanted| self.count >= *wanted)
    }

    /// Prints the cost. The model is printed at the end, unless another is added.
    pub fn improve(&mut self, solution: Solution) -> io::Result<()> {
        self.best = Some(solution);
        if let Some(cost) = self.cost(" ").filter(|_| !self.options.json) {
            self.print_cost(&cost)?;
        }
        self.out.flush()
    }

    /// Takes the number of all models of the expression, after one has been added.
    pub fn set_count(&mut self, count: &Number) {
        self.count = count.to_string().parse::<BigUint>().expect("a count is natural") << self.style.unconstrained();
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
            if rest > 0 && watchdog::has_stopped() {
                self.is_cut_short = true;
                break;
            }
            let words = self.style.words(model, rest);
            if self.options.json {
                write!(self.out, "{}[", if self.count == BigUint::ZERO { "" } else { "," })?;
                for (position, word) in words.enumerate() {
                    write!(self.out, "{}{}", if position == 0 { "" } else { "," }, json!(word.to_string()))?;
                }
                write!(self.out, "]")?;
            } else {
                match self.style.dialect() {
                    Dialect::Clasp if !self.options.terse => writeln!(self.out, "Answer: {}", &self.count + 1u8)?,
                    Dialect::Qdimacs(..) | Dialect::Qcir if self.is_listing() => {
                        writeln!(self.out, "c Move: {}", &self.count + 1u8)?
                    }
                    _ => {}
                }
                self.style.print(&mut self.out, words)?;
                if let Some(objective) = &self.priced_by {
                    self.print_cost(&Vec::from_iter(objective.value(model).iter().map(Number::to_string)).join(" "))?;
                }
            }
            self.count += 1u8;
            if self.is_full() {
                break;
            }
        }
        if self.count <= PROMPT_MODELS.into() || self.flushed.elapsed() > FLUSH_INTERVAL {
            self.out.flush()?;
            self.flushed = Instant::now();
        }
        Ok(())
    }

    /// Returns the exit code.
    pub fn finish(mut self, end: End, statistics: Option<Statistics>) -> Result<u8, Failure> {
        if let Some(best) = self.best.clone().filter(|_| self.count == BigUint::ZERO) {
            self.add(best.model())?;
        }
        let found = self.count > BigUint::ZERO;
        let has_model = (found || end == End::Exhausted).then_some(found);
        if !found {
            self.open(has_model)?;
        }
        let (result, code) = match has_model.map(|has_model| has_model != self.style.is_negated()) {
            Some(true) if self.is_optimal => ("OPTIMUM FOUND", 30),
            Some(true) if end == End::Exhausted && self.is_like_clasp() => ("SATISFIABLE", 30),
            Some(true) => ("SATISFIABLE", 10),
            Some(false) => ("UNSATISFIABLE", 20),
            None => ("UNKNOWN", 0),
        };
        let count = self.wanted.iter().fold(&self.count, Ord::min);
        let exhausted: bool = end == End::Exhausted;
        if self.options.json {
            write!(self.out, r#"],"result":"{result}","count":{count},"exhausted":{exhausted}"#)?;
            self.cost(",").iter().try_for_each(|cost| write!(self.out, r#","cost":[{cost}]"#))?;
            statistics.iter().try_for_each(|table| write!(self.out, r#","statistics":{}"#, to_json(table)))?;
            writeln!(self.out, "}}")?;
        } else if let Some(comment) = self.style.dialect().comment().or(self.is_listing().then_some("c ")) {
            if self.is_like_clasp() {
                writeln!(self.out, "{}", self.verdict(has_model))?;
            }
            let has_summary: bool = self.is_like_clasp() && !self.options.terse;
            if has_summary || !self.is_like_clasp() && (self.options.models.is_some() || self.is_listing()) {
                writeln!(self.out, "{comment}Models : {count}{}", if exhausted { "" } else { "+" })?;
            }
            if let Some(cost) = self.cost(" ").filter(|_| has_summary) {
                writeln!(self.out, "Optimization : {cost}")?;
            }
            let table = statistics.map(|table| table.to_string()).unwrap_or_default();
            table.lines().try_for_each(|line| writeln!(self.out, "{comment}{line}"))?;
        } else if let Some(table) = statistics {
            // A closed standard error must not cost the answer.
            let _ = writeln!(io::stderr(), "{table}");
        }
        self.out.flush()?;
        Ok(code)
    }

    fn print_cost(&mut self, cost: &str) -> io::Result<()> {
        writeln!(self.out, "{} {cost}", if self.is_like_clasp() { "Optimization:" } else { "o" })
    }

    fn is_listing(&self) -> bool {
        self.options.wanted() != Some(1)
    }

    fn is_like_clasp(&self) -> bool {
        self.style.dialect() == Dialect::Clasp
    }

    fn cost(&self, separator: &str) -> Option<String> {
        let sums: Vec<String> = self.best.as_ref()?.value().iter().map(Number::to_string).collect();
        Some(sums.join(separator))
    }

    fn verdict(&self, has_model: Option<bool>) -> String {
        match self.is_optimal {
            true if self.is_like_clasp() => "OPTIMUM FOUND".to_owned(),
            true => "s OPTIMUM FOUND".to_owned(),
            false => self.style.dialect().verdict(has_model.map(|has_model| has_model != self.style.is_negated())),
        }
    }

    fn open(&mut self, has_model: Option<bool>) -> io::Result<()> {
        if self.options.json {
            write!(self.out, r#"{{"models":["#)
        } else if self.is_like_clasp() {
            Ok(())
        } else {
            writeln!(self.out, "{}", self.verdict(has_model))
        }
    }
}
