//! The reader of QCIR.

use super::statements::{Gate, Operator, Statements};
use crate::engine::{Lit, Var};
use crate::formats::{
    Quantifier, ReadError, Source, Warning, is_word_character,
    names::Names,
    prefix::Prefix,
    rows::Rows,
    scanner::{MAX_VARIABLE, Scanner, is_space, quote},
};

const COMMENT: u8 = b'#';
/// Each warning takes a pass over the text for its line, and a file that was cut may lack thousands of gates.
const MAX_WARNINGS: usize = 20;
const OPERATORS: [(&str, Operator); 6] = [
    ("and", Operator::And),
    ("or", Operator::Or),
    ("xor", Operator::Xor),
    ("ite", Operator::Ite),
    ("exists", Operator::Quantified(Quantifier::Exists)),
    ("forall", Operator::Quantified(Quantifier::Forall)),
];

struct Reader<'a> {
    scanner: Scanner<'a>,
    file: Statements,
    output_offset: Option<usize>,
    free: Vec<u32>,
    /// By node.
    in_prefix: Vec<bool>,
    /// Where each node is first named.
    mentions: Vec<usize>,
    /// Where each gate is defined, by row.
    offsets: Vec<usize>,
}

pub(super) fn read(source: &Source) -> Result<(Statements, Vec<Warning>), ReadError> {
    let file = Statements {
        names: Names::default(),
        prefix: Prefix::default(),
        output: Lit::TRUE,
        gates: Vec::new(),
        inputs: Rows::new(),
        order: Vec::new(),
    };
    let scanner = Scanner::new(source);
    let mut reader = Reader {
        scanner,
        file,
        output_offset: None,
        free: Vec::new(),
        in_prefix: Vec::new(),
        mentions: Vec::new(),
        offsets: Vec::new(),
    };
    while reader.scanner.skip_filler(COMMENT).is_some() {
        reader.statement()?;
    }
    if reader.output_offset.is_none() {
        return Err(reader.scanner.malformed("the circuit has no `output(...)`"));
    }
    reader.check_bound_variables()?;
    reader.file.order = reader.sort_gates()?;
    let warnings = reader.undeclared_names();
    reader.file.prefix.bind_free(reader.free);
    Ok((reader.file, warnings))
}

fn operator(word: &str) -> Option<Operator> {
    OPERATORS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|&(_, operator)| operator)
}

impl<'a> Reader<'a> {
    fn statement(&mut self) -> Result<(), ReadError> {
        let start = self.scanner.at;
        let word = self.name("a statement")?;
        if self.eat("=") {
            return self.gate(start, word);
        }
        if !self.eat("(") {
            return Err(self.scanner.source.error_at(start, format!("expected `=` or `(` after {}", quote(word))));
        }
        if word.eq_ignore_ascii_case("output") {
            if self.output_offset.replace(start).is_some() {
                return Err(self.scanner.malformed("the circuit has a second output"));
            }
            self.file.output = self.lit()?;
            return self.expect(")");
        }
        let quantifier = match operator(word) {
            Some(Operator::Quantified(quantifier)) => Some(quantifier),
            _ if word.eq_ignore_ascii_case("free") => None,
            _ => return Err(self.scanner.expected_at(start, "`free`, `exists`, `forall`, `output` or a gate")),
        };
        self.list(")", |reader| reader.bind(quantifier))
    }

    fn bind(&mut self, quantifier: Option<Quantifier>) -> Result<(), ReadError> {
        let node = self.node("a variable")?;
        if std::mem::replace(&mut self.in_prefix[node as usize], true) {
            return Err(self.fault(self.scanner.at, node, "is bound twice in the prefix"));
        }
        match quantifier {
            Some(quantifier) => self.file.prefix.push(quantifier, node),
            None => self.free.push(node),
        }
        Ok(())
    }

    fn gate(&mut self, start: usize, name: &str) -> Result<(), ReadError> {
        let node = self.intern(name)?;
        let word = self.name("a gate's type")?;
        let operator =
            operator(word).ok_or_else(|| self.scanner.unsupported(&format!("gates of the type {}", quote(word))))?;
        self.expect("(")?;
        if let Operator::Quantified(_) = operator {
            self.list(";", |reader| reader.node("a variable").map(|n| reader.file.inputs.push(Var(n).is(true))))?;
            self.input()?;
            self.expect(")")?;
        } else {
            self.list(")", Self::input)?;
        }
        if let Some(earlier) = self.file.gates[node as usize] {
            if self.file.gate(node) == Some((operator, self.file.inputs.open_row())) {
                self.file.inputs.discard_open_row();
                return Ok(());
            }
            let line = self.scanner.source.line_at(self.offsets[earlier.row as usize]);
            return Err(self.fault(start, node, &format!("is defined twice, and differently on line {line}")));
        }
        match (operator, self.file.inputs.open_row().len()) {
            (Operator::Xor, count) if count != 2 => {
                Err(self.fault(start, node, &format!("needs 2 inputs, not {count}")))
            }
            (Operator::Ite, count) if count != 3 => {
                Err(self.fault(start, node, &format!("needs 3 inputs, not {count}")))
            }
            _ => {
                self.file.gates[node as usize] = Some(Gate { operator, row: self.offsets.len() as u32 });
                self.file.inputs.close();
                self.offsets.push(start);
                Ok(())
            }
        }
    }

    /// Items with commas between them, up to and including `end`.
    fn list(&mut self, end: &str, mut item: impl FnMut(&mut Self) -> Result<(), ReadError>) -> Result<(), ReadError> {
        if self.eat(end) {
            return Ok(());
        }
        loop {
            item(self)?;
            let after = self.scanner.at;
            if !self.eat(",") {
                return if self.eat(end) {
                    Ok(())
                } else {
                    Err(self.scanner.expected_at(after, &format!("`,` or `{end}`")))
                };
            }
        }
    }

    fn input(&mut self) -> Result<(), ReadError> {
        self.lit().map(|lit| self.file.inputs.push(lit))
    }

    fn lit(&mut self) -> Result<Lit, ReadError> {
        let negated = self.eat("-");
        Ok(Var(self.node("a variable or a gate")?).is(!negated))
    }

    fn node(&mut self, what: &str) -> Result<u32, ReadError> {
        let name = self.name(what)?;
        self.intern(name)
    }

    fn intern(&mut self, name: &str) -> Result<u32, ReadError> {
        let node = self.file.names.intern(name);
        if node == MAX_VARIABLE {
            return Err(self.scanner.too_large(format!("too many variables and gates: the limit is {MAX_VARIABLE}")));
        }
        if node as usize == self.in_prefix.len() {
            self.in_prefix.push(false);
            self.mentions.push(self.scanner.at);
            self.file.gates.push(None);
        }
        Ok(node)
    }

    /// Letters of any script, digits and `_`, and also the few signs that real files use.
    fn name(&mut self, what: &str) -> Result<&'a str, ReadError> {
        self.scanner.skip_filler(COMMENT);
        let start = self.scanner.at;
        self.scanner.take_while(|byte| {
            byte.is_ascii_alphanumeric() || !(is_space(byte) || b"(),;=#-~!\"".contains(&byte) || byte < 0x1a)
        });
        let name = self.scanner.source.verbatim(start..self.scanner.at)?;
        // A typographic minus or space would otherwise make a new, free variable.
        if name.is_empty() || !(name.is_ascii() || name.chars().all(|c| c.is_ascii() || is_word_character(c))) {
            return Err(self.scanner.expected_at(start, what));
        }
        Ok(name)
    }

    fn eat(&mut self, text: &str) -> bool {
        self.scanner.skip_filler(COMMENT);
        self.scanner.eat(text)
    }

    fn expect(&mut self, text: &str) -> Result<(), ReadError> {
        let start = self.scanner.at;
        if self.eat(text) { Ok(()) } else { Err(self.scanner.expected_at(start, &format!("`{text}`"))) }
    }

    fn fault(&self, offset: usize, node: u32, predicate: &str) -> ReadError {
        self.scanner.source.error_at(offset, format!("{} {predicate}", quote(self.file.names.get(node))))
    }

    fn gate_fault(&self, gate: u32, predicate: &str) -> ReadError {
        let offset = self.file.gates[gate as usize].map_or(0, |gate| self.offsets[gate.row as usize]);
        self.fault(offset, gate, predicate)
    }

    fn bound_by_gates(&self) -> impl Iterator<Item = u32> {
        let bound = (0..self.file.names.len() as u32).flat_map(|node| match self.file.gate(node) {
            Some((Operator::Quantified(_), [bound @ .., _])) => bound,
            _ => &[],
        });
        bound.map(|lit| lit.var().0)
    }

    /// Warns of the variables that are free without `free(...)`: each may be a gate that was lost, or a misspelling.
    fn undeclared_names(&self) -> Vec<Warning> {
        let (file, source): (&Statements, &Source) = (&self.file, self.scanner.source);
        let mut is_bound: Vec<bool> = vec![false; file.names.len()];
        self.bound_by_gates().for_each(|node| is_bound[node as usize] = true);
        // Where the output reads a node with no quantifier gate in between.
        let mut unquantified: Vec<Option<usize>> = vec![None; file.names.len()];
        unquantified[file.output.var().index()] = self.output_offset;
        for &node in file.order.iter().rev() {
            if let (Some(gate), Some(_)) = (file.gates[node as usize], unquantified[node as usize])
                && !matches!(gate.operator, Operator::Quantified(_))
            {
                let (inputs, offset) = (file.inputs.row(gate.row as usize), self.offsets[gate.row as usize]);
                inputs.iter().for_each(|lit| unquantified[lit.var().index()] = Some(offset));
            }
        }
        let variables = (0..file.names.len()).filter(|&node| !self.in_prefix[node] && file.gates[node].is_none());
        let mut doubts = variables.filter_map(|node| match is_bound[node] {
            true => Some((node, unquantified[node]?, "is used outside its quantifier")),
            false => Some((node, self.mentions[node], "is neither declared nor defined")),
        });
        let warning = |(node, offset, predicate): (usize, usize, &str)| {
            let name: String = quote(file.names.get(node as u32));
            let guess: &str = "the file may be truncated, or the name misspelt";
            source.warning_at(offset, format!("{name} {predicate}, and is read as a free variable; {guess}"))
        };
        let mut warnings: Vec<Warning> = doubts.by_ref().take(MAX_WARNINGS).map(warning).collect();
        if let Some((_, offset, _)) = doubts.next() {
            let more: usize = 1 + doubts.count();
            warnings.push(source.warning_at(offset, format!("the same holds for {more} more, from here on")));
        }
        warnings
    }

    fn check_bound_variables(&self) -> Result<(), ReadError> {
        let nodes = 0..self.file.names.len() as u32;
        let mut bound = nodes.filter(|&node| self.in_prefix[node as usize]).chain(self.bound_by_gates());
        match bound.find(|&node| self.file.gate(node).is_some()) {
            Some(gate) => Err(self.gate_fault(gate, "is both a gate and a quantified variable")),
            None => Ok(()),
        }
    }

    /// A depth-first search with its own stack, since a chain of gates may be very long.
    fn sort_gates(&self) -> Result<Vec<u32>, ReadError> {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            New,
            Open,
            Done,
        }
        let mut visits = vec![Visit::New; self.file.names.len()];
        let (mut order, mut stack) = (Vec::with_capacity(self.offsets.len()), Vec::new());
        for root in 0..visits.len() as u32 {
            let mut next = Some(root);
            loop {
                if let Some(node) = next
                    && let Some((_, inputs)) = self.file.gate(node)
                {
                    match visits[node as usize] {
                        Visit::New => {
                            visits[node as usize] = Visit::Open;
                            stack.push((node, inputs.iter()));
                        }
                        Visit::Open => return Err(self.gate_fault(node, "depends on itself: the gates form a cycle")),
                        Visit::Done => {}
                    }
                }
                let Some((gate, inputs)) = stack.last_mut() else { break };
                next = inputs.next().map(|lit| lit.var().0);
                if next.is_none() {
                    visits[*gate as usize] = Visit::Done;
                    order.push(*gate);
                    stack.pop();
                }
            }
        }
        Ok(order)
    }
}
