//! Abstract dialectical frameworks, as the facts `s(a).` and `ac(a, FORMULA).`

use std::ops::Not;

use rustc_hash::FxHashMap;

use super::{
    ReadError, Source, foreign, is_word_character,
    names::Names,
    scanner::{Scanner, quote},
};

/// Statements, each with an acceptance condition over the statements.
///
/// ```
/// use modsys::formats::{Adf, Source};
/// let adf = Adf::read(&Source::from_text("example", "s(a). s(b). ac(a,c(v)). ac(b,and(a,neg(b)))."))?;
/// assert!(adf.statements().eq(["a", "b"]));
/// # Ok::<(), modsys::formats::ReadError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Adf {
    names: Names,
    /// No two conditions share one.
    pub(crate) nodes: Vec<AdfNode>,
    /// By statement: the node of its condition.
    pub(crate) conditions: Vec<u32>,
}

#[derive(Clone, Debug)]
pub(crate) enum AdfNode {
    Statement(u32),
    /// The conjunction of earlier nodes, each with the value that it must have.
    And(Vec<(u32, bool)>),
}

/// A conjunction or its negation that is no node yet, so that a conjunction around it can take its operands.
#[derive(Clone)]
struct Draft {
    operands: Vec<(u32, bool)>,
    is_positive: bool,
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    nodes: Vec<AdfNode>,
    /// The node of each name in the current condition.
    leaves: FxHashMap<&'a str, u32>,
    /// Each such node of any condition, with the name and its place.
    mentions: Vec<(u32, &'a str, usize)>,
}

impl Adf {
    /// Reads a framework. Each statement must have one condition.
    pub fn read(source: &Source) -> Result<Self, ReadError> {
        let mut reader = Reader {
            scanner: Scanner::new(source),
            nodes: Vec::new(),
            leaves: FxHashMap::default(),
            mentions: Vec::new(),
        };
        let (mut names, mut places): (Names, Vec<usize>) = Default::default();
        let mut given: Vec<(&str, usize, u32)> = Vec::new();
        while reader.scanner.skip_filler(b'%').is_some() {
            let start: usize = reader.scanner.at;
            match reader.name() {
                Ok("s") => {
                    names.intern(reader.expect("(").and_then(|()| reader.name())?);
                    places.resize(names.len(), start);
                }
                Ok("ac") => {
                    let name: &str = reader.expect("(").and_then(|()| reader.name())?;
                    given.push((name, start, reader.expect(",").and_then(|()| reader.condition())?));
                }
                _ => {
                    let other = foreign::refusal(source).filter(|_| names.len() + given.len() == 0);
                    return Err(
                        other.unwrap_or_else(|| reader.scanner.expected_at(start, "`s(NAME).` or `ac(NAME,FORMULA).`"))
                    );
                }
            }
            reader.expect(")")?;
            reader.expect(".")?;
        }
        let find = |name: &str, at: usize| {
            names
                .find(name)
                .ok_or_else(|| source.error_at(at, format!("the statement {} is not declared", quote(name))))
        };
        for &(node, name, at) in &reader.mentions {
            reader.nodes[node as usize] = AdfNode::Statement(find(name, at)?);
        }
        let mut conditions: Vec<Option<u32>> = vec![None; names.len()];
        for (name, at, node) in given {
            if conditions[find(name, at)? as usize].replace(node).is_some() {
                return Err(source.error_at(at, format!("the statement {} has a second condition", quote(name))));
            }
        }
        if let Some(bare) = conditions.iter().position(Option::is_none) {
            let cause = format!("the statement {} has no condition `ac(...)`", quote(names.get(bare as u32)));
            return Err(source.error_at(places[bare], cause));
        }
        Ok(Self { names, nodes: reader.nodes, conditions: conditions.into_iter().flatten().collect() })
    }

    /// The statements as the file spells them, in the order of their declaration.
    pub fn statements(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.names.len() as u32).map(|statement| self.names.get(statement))
    }
}

impl Not for Draft {
    type Output = Self;

    fn not(self) -> Self {
        Self { is_positive: !self.is_positive, ..self }
    }
}

impl Draft {
    fn of(operand: (u32, bool)) -> Self {
        Self { operands: vec![operand], is_positive: true }
    }
}

impl<'a> Reader<'a> {
    fn expect(&mut self, sign: &str) -> Result<(), ReadError> {
        self.scanner.skip_filler(b'%');
        self.scanner.expect(sign)
    }

    /// A word, a negative integer, or a string with its quotes.
    fn name(&mut self) -> Result<&'a str, ReadError> {
        self.scanner.skip_filler(b'%');
        let start: usize = self.scanner.at;
        if self.scanner.eat("\"") {
            while !self.scanner.eat("\"") {
                match self.scanner.rest() {
                    [] | [b'\n', ..] => return Err(self.scanner.malformed("this string is not closed on its line")),
                    [b'\\', b'"' | b'\\', ..] => self.scanner.at += 2,
                    _ => self.scanner.at += 1,
                }
            }
        } else {
            let rest: &str = &self.scanner.source.text()[start..];
            let word: &str = rest
                .strip_prefix('-')
                .filter(|rest| rest.starts_with(|one: char| one.is_ascii_digit()))
                .unwrap_or(rest);
            self.scanner.at += rest.len() - word.trim_start_matches(|one| is_word_character(one) || one == '\'').len();
        }
        match self.scanner.source.verbatim(start..self.scanner.at)? {
            "" => Err(self.scanner.expected("a name")),
            name => Ok(name),
        }
    }

    /// It keeps its own stack, since files nest a long conjunction as deep as it is long.
    fn condition(&mut self) -> Result<u32, ReadError> {
        self.leaves.clear();
        // Each connective that is open, with its first operand once that is read.
        let mut open: Vec<(&str, Option<Draft>)> = Vec::new();
        loop {
            let Some(mut done) = self.operand(&mut open)? else { continue };
            loop {
                done = match open.pop() {
                    None => {
                        let operands: Vec<(u32, bool)> = self.operands(done);
                        return Ok(self.add(AdfNode::And(operands)));
                    }
                    Some(("neg", _)) => !done,
                    Some((connective, Some(first))) => self.connect(connective, first, done),
                    Some((connective, None)) => {
                        self.expect(",")?;
                        open.push((connective, Some(done)));
                        break;
                    }
                };
                self.expect(")")?;
            }
        }
    }

    /// A statement or a constant. `None` if it opens a connective instead.
    fn operand(&mut self, open: &mut Vec<(&'a str, Option<Draft>)>) -> Result<Option<Draft>, ReadError> {
        self.scanner.skip_filler(b'%');
        let (start, name): (usize, &str) = (self.scanner.at, self.name()?);
        if self.scanner.skip_filler(b'%') != Some(b'(') {
            let node: u32 = *self.leaves.entry(name).or_insert_with(|| {
                self.mentions.push((self.nodes.len() as u32, name, start));
                self.nodes.push(AdfNode::Statement(0));
                self.nodes.len() as u32 - 1
            });
            return Ok(Some(Draft::of((node, true))));
        }
        self.expect("(")?;
        match name {
            "neg" | "and" | "or" | "xor" | "imp" | "iff" => open.push((name, None)),
            "c" => {
                let (start, value): (usize, &str) = (self.scanner.at, self.name()?);
                if value != "v" && value != "f" {
                    return Err(self.scanner.expected_at(start, "`v` or `f` in a constant"));
                }
                return self.expect(")").map(|()| Some(Draft { operands: Vec::new(), is_positive: value == "v" }));
            }
            _ => {
                let cause = format!("{} is no connective: those are c, neg, and, or, xor, imp and iff", quote(name));
                return Err(self.scanner.source.error_at(start, cause));
            }
        }
        Ok(None)
    }

    fn connect(&mut self, connective: &str, left: Draft, right: Draft) -> Draft {
        match connective {
            "and" => self.and(left, right),
            "or" => !self.and(!left, !right),
            "imp" => !self.and(left, !right),
            _ => {
                let [left, right]: [Draft; 2] = [left, right].map(|side| Draft::of(self.node(side)));
                let (both, neither) = (self.and(left.clone(), right.clone()), self.and(!left, !right));
                let differ: Draft = self.and(!both, !neither);
                if connective == "xor" { differ } else { !differ }
            }
        }
    }

    fn and(&mut self, left: Draft, right: Draft) -> Draft {
        let (mut operands, mut others): (Vec<_>, Vec<_>) = (self.operands(left), self.operands(right));
        if operands.len() < others.len() {
            std::mem::swap(&mut operands, &mut others);
        }
        operands.append(&mut others);
        Draft { operands, is_positive: true }
    }

    /// Of a conjunction that says the same.
    fn operands(&mut self, draft: Draft) -> Vec<(u32, bool)> {
        if draft.is_positive { draft.operands } else { vec![self.node(draft)] }
    }

    fn node(&mut self, Draft { operands, is_positive }: Draft) -> (u32, bool) {
        match operands[..] {
            [(only, value)] => (only, value == is_positive),
            _ => (self.add(AdfNode::And(operands)), is_positive),
        }
    }

    fn add(&mut self, mut node: AdfNode) -> u32 {
        if let AdfNode::And(operands) = &mut node {
            operands.sort_unstable();
            operands.dedup();
        }
        self.nodes.push(node);
        self.nodes.len() as u32 - 1
    }
}
