//! The reader of QCIR.

use super::{Gate, Operator, Qcir, Wire};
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
    circuit: Qcir,
    output_offset: Option<usize>,
    free: Vec<u32>,
    /// By node.
    in_prefix: Vec<bool>,
    /// Where each node is first named.
    mentions: Vec<usize>,
    /// Where each gate is defined, by row.
    offsets: Vec<usize>,
}

pub(super) fn read(source: &Source) -> Result<Qcir, ReadError> {
    let circuit = Qcir {
        names: Names::default(),
        prefix: Prefix::default(),
        output: Wire(0),
        gates: Vec::new(),
        inputs: Rows::new(),
        order: Vec::new(),
        warnings: Vec::new(),
    };
    let scanner = Scanner::new(source);
    let mut reader = Reader {
        scanner,
        circuit,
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
    reader.circuit.order = reader.sort_gates()?;
    reader.circuit.warnings = reader.undeclared_names();
    reader.circuit.prefix.bind_free(reader.free);
    Ok(reader.circuit)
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
            self.circuit.output = self.wire()?;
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
            Some(quantifier) => self.circuit.prefix.push(quantifier, node),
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
            self.list(";", |reader| reader.node("a variable").map(|n| reader.circuit.inputs.push(Wire::new(n, true))))?;
            self.input()?;
            self.expect(")")?;
        } else {
            self.list(")", Self::input)?;
        }
        if let Some(earlier) = self.circuit.gates[node as usize] {
            if self.circuit.gate(node) == Some((operator, self.circuit.inputs.open_row())) {
                self.circuit.inputs.discard_open_row();
                return Ok(());
            }
            let line = self.scanner.source.line_at(self.offsets[earlier.row as usize]);
            return Err(self.fault(start, node, &format!("is defined twice, and differently on line {line}")));
        }
        match (operator, self.circuit.inputs.open_row().len()) {
            (Operator::Xor, count) if count != 2 => {
                Err(self.fault(start, node, &format!("needs 2 inputs, not {count}")))
            }
            (Operator::Ite, count) if count != 3 => {
                Err(self.fault(start, node, &format!("needs 3 inputs, not {count}")))
            }
            _ => {
                self.circuit.gates[node as usize] = Some(Gate { operator, row: self.offsets.len() as u32 });
                self.circuit.inputs.close();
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
        self.wire().map(|wire| self.circuit.inputs.push(wire))
    }

    fn wire(&mut self) -> Result<Wire, ReadError> {
        let negated = self.eat("-");
        Ok(Wire::new(self.node("a variable or a gate")?, !negated))
    }

    fn node(&mut self, what: &str) -> Result<u32, ReadError> {
        let name = self.name(what)?;
        self.intern(name)
    }

    fn intern(&mut self, name: &str) -> Result<u32, ReadError> {
        let node = self.circuit.names.intern(name);
        if node == MAX_VARIABLE {
            return Err(self.scanner.too_large(format!("too many variables and gates: the limit is {MAX_VARIABLE}")));
        }
        if node as usize == self.in_prefix.len() {
            self.in_prefix.push(false);
            self.mentions.push(self.scanner.at);
            self.circuit.gates.push(None);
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
        self.scanner.source.error_at(offset, format!("{} {predicate}", quote(self.circuit.names.get(node))))
    }

    fn gate_fault(&self, gate: u32, predicate: &str) -> ReadError {
        let offset = self.circuit.gates[gate as usize].map_or(0, |gate| self.offsets[gate.row as usize]);
        self.fault(offset, gate, predicate)
    }

    fn bound_by_gates(&self) -> impl Iterator<Item = u32> {
        let bound = (0..self.circuit.names.len() as u32).flat_map(|node| match self.circuit.gate(node) {
            Some((Operator::Quantified(_), [bound @ .., _])) => bound,
            _ => &[],
        });
        bound.map(|wire| wire.node())
    }

    /// Warns of the variables that are free without `free(...)`: each may be a gate that was lost, or a misspelling.
    fn undeclared_names(&self) -> Vec<Warning> {
        let (circuit, source): (&Qcir, &Source) = (&self.circuit, self.scanner.source);
        let mut is_bound: Vec<bool> = vec![false; circuit.names.len()];
        self.bound_by_gates().for_each(|node| is_bound[node as usize] = true);
        // Where the output reads a node with no quantifier gate in between.
        let mut unquantified: Vec<Option<usize>> = vec![None; circuit.names.len()];
        unquantified[circuit.output.node() as usize] = self.output_offset;
        for &node in circuit.order.iter().rev() {
            if let (Some(gate), Some(_)) = (circuit.gates[node as usize], unquantified[node as usize])
                && !matches!(gate.operator, Operator::Quantified(_))
            {
                let (inputs, offset) = (circuit.inputs.row(gate.row as usize), self.offsets[gate.row as usize]);
                inputs.iter().for_each(|wire| unquantified[wire.node() as usize] = Some(offset));
            }
        }
        let variables = (0..circuit.names.len()).filter(|&node| !self.in_prefix[node] && circuit.gates[node].is_none());
        let mut doubts = variables.filter_map(|node| match is_bound[node] {
            true => Some((node, unquantified[node]?, "is used outside its quantifier")),
            false => Some((node, self.mentions[node], "is neither declared nor defined")),
        });
        let warning = |(node, offset, predicate): (usize, usize, &str)| {
            let name: String = quote(circuit.names.get(node as u32));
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
        let nodes = 0..self.circuit.names.len() as u32;
        let mut bound = nodes.filter(|&node| self.in_prefix[node as usize]).chain(self.bound_by_gates());
        match bound.find(|&node| self.circuit.gate(node).is_some()) {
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
        let mut visits = vec![Visit::New; self.circuit.names.len()];
        let (mut order, mut stack) = (Vec::with_capacity(self.offsets.len()), Vec::new());
        for root in 0..visits.len() as u32 {
            let mut next = Some(root);
            loop {
                if let Some(node) = next
                    && let Some((_, inputs)) = self.circuit.gate(node)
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
                next = inputs.next().map(|wire| wire.node());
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
