//! Reads a certificate, and holds it against an expression.

use std::{borrow::Cow, io::BufRead};

use super::{
    obligation::{Obligation, Posed, structure, widened},
    text::{Checksum, TITLE, VERSION, Words, shortened},
};
use crate::{
    algebra::Module,
    checker::Checker,
    engine::Budget,
    solver::Objective,
    structure::{Model, Number},
};

/// What a certificate shows.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// The expression has no model.
    NoModel,
    /// This is a model.
    Model(Model),
    /// This is a model with this value, and none is better.
    Optimum(Model, Vec<Number>),
}

/// Why a certificate shows nothing. The answer that it was written for may still be right.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct Rejection {
    line: u64,
    cause: String,
}

impl Rejection {
    /// The first line that is at fault, counted from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// What is wrong with it.
    pub fn cause(&self) -> &str {
        &self.cause
    }
}

/// A certificate that a [`Certifier`](super::Certifier) has written. It is read once, a line at a time.
pub struct Certificate<R> {
    input: R,
    bytes: Vec<u8>,
    line: u64,
    /// Of the lines before the current one, and with it.
    checksums: [Checksum; 2],
    question: String,
}

impl<R: BufRead> Certificate<R> {
    /// Reads the first lines.
    pub fn open(input: R) -> Result<Self, Rejection> {
        let mut this =
            Self { input, bytes: Vec::new(), line: 0, checksums: [Checksum::EMPTY; 2], question: String::new() };
        match this.read_head() {
            Ok(question) => Ok(Self { question, ..this }),
            Err(cause) => Err(Rejection { line: this.line.max(1), cause }),
        }
    }

    /// What its writer says was asked. That helps to build the expression, and is not checked.
    pub fn about(&self) -> &str {
        &self.question
    }

    /// What the certificate shows of an expression, under the objective if it has one.
    pub fn check(mut self, module: &Module, objective: Option<&Objective>) -> Result<Claim, Rejection> {
        self.follow(module, objective).map_err(|cause| Rejection { line: self.line, cause })
    }

    fn read_head(&mut self) -> Result<String, String> {
        let title: String = self.next_line()?.split_ascii_whitespace().collect::<Vec<&str>>().join(" ");
        match title.strip_prefix(TITLE).map(str::trim) {
            Some(VERSION) => {}
            Some(other) => {
                return Err(format!(
                    "this is version `{}` of the format, and only {VERSION} can be read",
                    shortened(other)
                ));
            }
            None => return Err(format!("this is no certificate: one starts with `{TITLE} {VERSION}`")),
        }
        let line: Cow<'_, str> = self.next_line()?;
        Ok(line.trim().strip_prefix("about").ok_or("expected `about`")?.trim().to_owned())
    }

    fn follow(&mut self, module: &Module, objective: Option<&Objective>) -> Result<Claim, String> {
        let (claim, obligations): (Claim, Vec<Obligation>) = self.read_claim(module, objective)?;
        self.next_line()?;
        for obligation in obligations {
            let fingerprint: u64 = self.number_after("refute")?;
            let mut posed: Posed = obligation.lower(&Budget::unlimited()).map_err(|error| error.to_string())?;
            if posed.fingerprint() != fingerprint {
                return Err("the certificate is about another problem, or another model of it".to_owned());
            }
            let checker = Checker::new(posed.statement());
            drop(posed);
            self.follow_steps(checker)?;
        }
        if self.number_after("end")? != self.checksums[0].0 {
            return Err("the checksum is wrong: the certificate has been changed".to_owned());
        }
        if self.advance()? { Err("there is text after the end".to_owned()) } else { Ok(claim) }
    }

    fn read_claim(
        &mut self,
        module: &Module,
        objective: Option<&Objective>,
    ) -> Result<(Claim, Vec<Obligation>), String> {
        let line: Cow<'_, str> = self.next_line()?;
        let mut words = Words(line.split_ascii_whitespace());
        let objective: Option<&Objective> = match words.0.next() {
            Some("none") => return words.end((Claim::NoModel, vec![Obligation::no_model(module)])),
            Some("model") => None,
            Some("optimum") => Some(objective.ok_or("it claims an optimum, but the problem has no objective")?),
            _ => return Err("expected `none`, `model` or `optimum`".to_owned()),
        };
        let module: Module = widened(module, objective);
        let model: Model =
            structure(&module.scope(), &words.list()?).ok_or("the values do not fit the problem's atoms")?;
        let obligations: Vec<Obligation> = Obligation::of_model(&module, &model, objective);
        let claim: Claim = match objective {
            Some(objective) => Claim::Optimum(model.clone(), objective.value(&model)),
            None => Claim::Model(model),
        };
        words.end((claim, obligations))
    }

    /// Stops at the line after them.
    fn follow_steps(&mut self, mut checker: Checker) -> Result<(), String> {
        loop {
            let line: Cow<'_, str> = self.next_line()?;
            let mut words = Words(line.split_ascii_whitespace());
            match words.0.next().unwrap_or_default() {
                "refute" | "end" if checker.is_done() => return Ok(()),
                "refute" | "end" => return Err("the steps so far are no refutation".to_owned()),
                keyword => checker.apply(&words.step(keyword)?)?,
            }
        }
    }

    fn number_after(&self, keyword: &str) -> Result<u64, String> {
        let line: Cow<'_, str> = String::from_utf8_lossy(&self.bytes);
        let mut words = Words(line.split_ascii_whitespace());
        words.0.next().filter(|&first| first == keyword).ok_or_else(|| format!("expected `{keyword}`"))?;
        words.one().and_then(|number| words.end(number))
    }

    fn next_line(&mut self) -> Result<Cow<'_, str>, String> {
        if !self.advance()? {
            return Err(
                if self.line == 0 { "the certificate is empty" } else { "the certificate is cut off here" }.into()
            );
        }
        Ok(str::from_utf8(&self.bytes).map_or_else(|_| String::from_utf8_lossy(&self.bytes), Cow::Borrowed))
    }

    /// Goes to the next line that is not blank, if there is one.
    fn advance(&mut self) -> Result<bool, String> {
        loop {
            self.bytes.clear();
            if self.input.read_until(b'\n', &mut self.bytes).map_err(|error| format!("cannot read on: {error}"))? == 0 {
                return Ok(false);
            } else if self.line == 0 && self.bytes.starts_with("\u{feff}".as_bytes()) {
                self.bytes.drain(..3);
            }
            self.line += 1;
            if !self.bytes.trim_ascii().is_empty() {
                self.checksums[0] = self.checksums[1];
                self.checksums[1].add(&self.bytes);
                return Ok(true);
            }
        }
    }
}
