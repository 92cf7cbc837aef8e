//! The text of a certificate: one step a line, written and read.

use std::{
    io::{self, BufWriter, Write},
    str::SplitAsciiWhitespace,
};

use super::{
    obligation::{Posed, values},
    sink::{Heading, Sink},
};
use crate::{
    error::Error,
    proof::step::{Name, Operation, Play, Step, Witness},
    structure::Number,
};

pub(super) const TITLE: &str = "modsys certificate";
pub(super) const VERSION: &str = "1";
/// Converting decimal digits takes quadratic time.
const MAX_DIGITS: usize = 100_000;

/// FNV-1a over the words of all lines, so that it does not depend on blanks or on how lines end.
#[derive(Clone, Copy)]
pub(super) struct Checksum(pub u64);

impl Checksum {
    pub const EMPTY: Self = Self(0xcbf2_9ce4_8422_2325);

    pub fn add(&mut self, line: &[u8]) {
        let mut mix = |byte: u8| self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        for word in line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()) {
            word.iter().copied().chain(*b" ").for_each(&mut mix);
        }
        mix(b'\n');
    }
}

pub(super) struct Text<W: Write> {
    out: BufWriter<W>,
    question: String,
    line: Vec<u8>,
    checksum: Checksum,
}

impl<W: Write> Text<W> {
    pub fn new(question: &str, out: W) -> Self {
        let (out, question) = (BufWriter::with_capacity(1 << 16, out), question.replace(['\n', '\r'], " "));
        Self { out, question, line: Vec::new(), checksum: Checksum::EMPTY }
    }

    fn word(&mut self, word: &str) -> &mut Self {
        self.line.extend_from_slice(word.as_bytes());
        self.line.push(b' ');
        self
    }

    fn all<T: itoa::Integer>(&mut self, numbers: &[T]) -> &mut Self {
        numbers.iter().fold(self, |text, &number| text.word(itoa::Buffer::new().format(number)))
    }

    fn number(&mut self, number: &Number) -> &mut Self {
        match number.to_i64() {
            Some(word) => self.all(&[word]),
            None => self.word(&number.to_string()),
        }
    }

    fn operation(&mut self, operation: &Operation) -> &mut Self {
        match operation {
            Operation::Row(row) => self.word("r").all(&[*row]),
            Operation::Clause(clause) => self.word("c").all(clause).word(":"),
            Operation::Add => self.word("+"),
            Operation::Multiply(factor) => self.word("*").number(factor),
            Operation::Divide(divisor) => self.word("/").number(divisor),
            Operation::Saturate => self.word("s"),
            Operation::Axiom(weight, name) => self.word("a").number(weight).all(&[*name]),
            Operation::Fact(weight, name) => self.word("f").number(weight).all(&[*name]),
        }
    }

    fn end_line(&mut self) -> io::Result<()> {
        self.line.pop();
        self.checksum.add(&self.line);
        self.line.push(b'\n');
        self.out.write_all(&self.line).map(|()| self.line.clear())
    }

    fn head(&mut self, claim: &str, values: &[i64]) -> io::Result<()> {
        let question: String = std::mem::take(&mut self.question);
        self.word(TITLE).word(VERSION).end_line()?;
        self.word(format!("about {question}").trim_end()).end_line()?;
        self.word(claim).all(values).end_line()
    }
}

impl<W: Write> Sink for Text<W> {
    fn open(&mut self, Heading { module, model, objective }: Heading<'_>) -> Result<bool, Error> {
        let values: Vec<i64> = model.map(|model| values(&module.scope(), model)).transpose()?.unwrap_or_default();
        let claim: &str = model.map_or("none", |_| objective.map_or("model", |_| "optimum"));
        self.head(claim, &values).map(|()| true).map_err(|error| Error::proof_output(&error))
    }

    fn begin(&mut self, posed: &mut Posed) -> Result<(), Error> {
        self.word("refute").all(&[posed.fingerprint()]).end_line().map_err(|error| Error::proof_output(&error))
    }

    fn step(&mut self, step: &Step) -> io::Result<()> {
        match step {
            Step::Enter(block) => self.word("in").all(&[*block]),
            Step::Clause(clause) => self.word("c").all(clause),
            Step::Forget(clause) => self.word("d").all(clause),
            Step::Sum(operations) => operations.iter().fold(self.word("sum"), Self::operation),
            Step::ForgetRow(row) => self.word("drop").all(&[*row]),
            Step::And(name, inputs) => self.word("and").all(&[*name]).all(inputs),
            Step::Count(name, least, inputs) => self.word("count").all(&[*name]).all(&[*least]).all(inputs),
            Step::Bound(name, integer, least) => self.word("bound").all(&[*name, *integer]).all(&[*least]),
            Step::Lemma(leaves, clause) => self.word("lemma").all(leaves).word(":").all(clause),
            Step::Gate(gate) => self.word("gate").all(gate),
            Step::Restated(clause) => self.word("restated").all(clause),
            Step::Restate(dropped) => self.word("restate").all(dropped),
            Step::Core(clause) => self.word("core").all(clause),
            Step::Usual(choices) => self.word("usual").all(choices),
            Step::Witness(Witness { block, clause, choices, values }) => {
                self.word("witness").all(&[*block]).all(clause).word(":").all(choices).word(":");
                values.iter().fold(self, |text, &(integer, value)| text.all(&[integer.into(), value]))
            }
            Step::Play(Play { earlier, block, choices }) => self.word("play").all(&[*earlier, *block]).all(choices),
            Step::Expand(plays) => self.word("expand").all(plays),
        }
        .end_line()
    }

    fn close(&mut self) -> io::Result<()> {
        let checksum: u64 = self.checksum.0;
        self.word("end").all(&[checksum]).end_line().and_then(|()| self.out.flush())
    }
}

/// The rest of a line.
pub(super) struct Words<'a>(pub SplitAsciiWhitespace<'a>);

/// What a word can be read as.
pub(super) trait Word: Sized {
    fn read(word: &str) -> Option<Self>;
}

impl Word for Name {
    fn read(word: &str) -> Option<Self> {
        word.parse().ok().filter(|&name| name != 0 && name != Self::MIN)
    }
}

impl Word for Number {
    fn read(word: &str) -> Option<Self> {
        let big = || word.parse().ok().map(Self::from_big);
        word.parse::<i64>().ok().map(Self::from).or_else(|| (word.len() <= MAX_DIGITS).then(big).flatten())
    }
}

macro_rules! primitive_words {
    ($($primitive:ty),*) => {$(
        impl Word for $primitive {
            fn read(word: &str) -> Option<Self> {
                word.parse().ok()
            }
        }
    )*};
}

primitive_words!(u32, u64, usize, i64);

fn read<T: Word>(word: &str) -> Result<T, String> {
    T::read(word).ok_or_else(|| format!("`{}` is no number that can stand here", shortened(word)))
}

pub(super) fn shortened(text: &str) -> String {
    text.chars().take(40).flat_map(char::escape_debug).collect()
}

impl Words<'_> {
    pub fn one<T: Word>(&mut self) -> Result<T, String> {
        read(self.0.next().ok_or("the line ends too early")?)
    }

    /// Up to a colon, or to the end.
    pub fn list<T: Word>(&mut self) -> Result<Vec<T>, String> {
        self.0.by_ref().take_while(|&word| word != ":").map(read).collect()
    }

    pub fn end<T>(mut self, value: T) -> Result<T, String> {
        self.0.next().map_or(Ok(value), |word| Err(format!("`{}` is one word too many", shortened(word))))
    }

    pub fn step(mut self, keyword: &str) -> Result<Step, String> {
        let step: Step = match keyword {
            "in" => Step::Enter(self.one()?),
            "c" => Step::Clause(self.list()?),
            "d" => Step::Forget(self.list()?),
            "sum" => Step::Sum(std::iter::from_fn(|| self.operation().transpose()).collect::<Result<_, _>>()?),
            "drop" => Step::ForgetRow(self.one()?),
            "and" => Step::And(self.one()?, self.list()?),
            "count" => Step::Count(self.one()?, self.one()?, self.list()?),
            "bound" => Step::Bound(self.one()?, self.one()?, self.one()?),
            "lemma" => Step::Lemma(self.list()?, self.list()?),
            "gate" => Step::Gate([self.one()?, self.one()?, self.one()?]),
            "restated" => Step::Restated(self.list()?),
            "restate" => Step::Restate(self.list()?),
            "core" => Step::Core(self.list()?),
            "usual" => Step::Usual(self.list()?),
            "witness" => {
                let (block, clause, choices, mut values) = (self.one()?, self.list()?, self.list()?, Vec::new());
                while let Some(word) = self.0.next() {
                    values.push((read(word)?, self.one()?));
                }
                Step::Witness(Witness { block, clause, choices, values })
            }
            "play" => Step::Play(Play { earlier: self.one()?, block: self.one()?, choices: self.list()? }),
            "expand" => Step::Expand(self.list()?),
            _ => return Err(format!("`{}` is no step", shortened(keyword))),
        };
        self.end(step)
    }

    fn operation(&mut self) -> Result<Option<Operation>, String> {
        Ok(Some(match self.0.next() {
            None => return Ok(None),
            Some("r") => Operation::Row(self.one()?),
            Some("c") => Operation::Clause(self.list()?),
            Some("+") => Operation::Add,
            Some("*") => Operation::Multiply(self.one()?),
            Some("/") => Operation::Divide(self.one()?),
            Some("s") => Operation::Saturate,
            Some("a") => Operation::Axiom(self.one()?, self.one()?),
            Some("f") => Operation::Fact(self.one()?, self.one()?),
            Some(word) => return Err(format!("`{}` is no operation", shortened(word))),
        }))
    }
}
