//! Writes an expression as DIMACS or QCIR, for other solvers.

mod flatten;

use std::io::{self, Write};

use crate::{Atom, Module};

/// An expression as a prenex circuit, ready to be written.
///
/// The atoms of its scope are the variables from 1, and comments give their names.
///
/// ```
/// use modsys::{Module, Vocabulary, formats::Export, modules::Clauses};
///
/// let mut voc = Vocabulary::new();
/// let (x, y) = (voc.proposition("x")?, voc.proposition("y")?);
/// let export = Export::new(&-Module::from(Clauses::from_iter([[x], [y]])).hide(y))?;
/// let mut text = Vec::new();
/// export.write_qcir(&mut text)?;
/// assert!(String::from_utf8(text)?.ends_with("exists(1)\nforall(2)\noutput(4)\n3 = or(-1, -2)\n4 = and(3)\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Export {
    /// Keeps the names alive.
    scope: crate::Scope,
    /// The variables by quantifier level. Even levels are existential.
    levels: Vec<Vec<u32>>,
    variables: u32,
    /// A tree in negation normal form, each gate after its inputs. The last one is the root.
    gates: Vec<Gate>,
    inputs: Vec<Input>,
}

/// An expression that a format cannot hold, or output that failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// A module is not built from clauses.
    #[error("the module `{module}` has no form as a circuit")]
    #[non_exhaustive]
    Opaque {
        /// The module's name.
        module: String,
    },
    /// There is a universal quantifier.
    #[error("DIMACS cannot hold a negated quantifier; QCIR can")]
    Nested,
    /// The writer failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

#[derive(Clone, Copy, Debug)]
struct Gate {
    is_and: bool,
    /// Where its inputs end. They start where those of the gate before it end.
    end: usize,
}

#[derive(Clone, Copy, Debug)]
enum Input {
    Literal(i32),
    Gate(u32),
}

impl Export {
    /// Fails, naming it, on a module that is linear, or whose [`shape`](crate::Propagator::shape) is not made of clauses
    /// and operators and whose lowering takes more than clauses.
    pub fn new(module: &Module) -> Result<Self, ExportError> {
        flatten::flatten(module)
    }

    /// Whether it has a universal quantifier, which DIMACS cannot hold.
    pub fn is_nested(&self) -> bool {
        self.levels.len() > 1
    }

    /// Writes prenex QCIR-G14.
    pub fn write_qcir(&self, mut out: impl Write) -> Result<(), ExportError> {
        let number = |gate: usize| self.variables as usize + 1 + gate;
        writeln!(out, "#QCIR-G14 {}", number(self.gates.len() - 1))?;
        self.write_names(&mut out, "#")?;
        for (level, variables) in self.levels.iter().enumerate().filter(|(_, variables)| !variables.is_empty()) {
            out.write_all(if level % 2 == 0 { b"exists(" } else { b"forall(" })?;
            write_list(&mut out, variables.iter().map(|&variable| variable.into()), ", ", ")\n")?;
        }
        writeln!(out, "output({})", number(self.gates.len() - 1))?;
        for (index, gate) in self.gates.iter().enumerate() {
            out.write_all(itoa::Buffer::new().format(number(index)).as_bytes())?;
            out.write_all(if gate.is_and { b" = and(" } else { b" = or(" })?;
            write_list(&mut out, self.numbers(index, |gate| number(gate) as i64), ", ", ")\n")?;
        }
        Ok(out.flush()?)
    }

    /// Writes DIMACS. Its models agree with the expression's on the variables of the line `c p show`.
    pub fn write_dimacs(&self, mut out: impl Write) -> Result<(), ExportError> {
        if self.is_nested() {
            return Err(ExportError::Nested);
        }
        // A gate that is reached through conjunctions alone just holds. Any other gets a variable that implies it.
        let (mut names, mut variables) = (vec![0; self.gates.len()], i64::from(self.variables));
        for (index, gate) in self.gates.iter().enumerate().rev() {
            for &input in self.inputs_of(index) {
                if let Input::Gate(child) = input
                    && (!gate.is_and || names[index] != 0)
                {
                    variables += 1;
                    names[child as usize] = variables;
                }
            }
        }
        let numbers = |index| self.numbers(index, |gate| names[gate]).filter(|&number| number != 0);
        let clauses = |index: usize| if self.gates[index].is_and { numbers(index).count() } else { 1 };
        self.write_names(&mut out, "c")?;
        writeln!(out, "p cnf {variables} {}", (0..self.gates.len()).map(clauses).sum::<usize>())?;
        out.write_all(b"c p show ")?;
        write_list(&mut out, (1..=self.scope.len() as i64).chain([0]), " ", "\n")?;
        for (index, gate) in self.gates.iter().enumerate() {
            let unless = Some(-names[index]).filter(|&name| name != 0);
            if gate.is_and {
                numbers(index)
                    .try_for_each(|input| write_list(&mut out, unless.into_iter().chain([input, 0]), " ", "\n"))?;
            } else {
                write_list(&mut out, unless.into_iter().chain(numbers(index)).chain([0]), " ", "\n")?;
            }
        }
        Ok(out.flush()?)
    }

    fn inputs_of(&self, gate: usize) -> &[Input] {
        &self.inputs[gate.checked_sub(1).map_or(0, |before| self.gates[before].end)..self.gates[gate].end]
    }

    fn numbers(&self, gate: usize, number: impl Fn(usize) -> i64) -> impl Iterator<Item = i64> {
        self.inputs_of(gate).iter().map(move |input| match *input {
            Input::Literal(literal) => literal.into(),
            Input::Gate(gate) => number(gate as usize),
        })
    }

    fn write_names(&self, out: &mut impl Write, comment: &str) -> io::Result<()> {
        self.scope
            .atoms()
            .zip(1..)
            .try_for_each(|(atom, variable)| writeln!(out, "{comment} {variable} {}", one_line(atom)))
    }
}

/// A line break in a name would end its comment.
fn one_line(atom: Atom) -> String {
    let name = atom.to_string();
    if !name.contains(char::is_control) {
        return name;
    }
    name.chars()
        .map(|letter| if letter.is_control() { letter.escape_default().to_string() } else { letter.into() })
        .collect()
}

fn write_list(out: &mut impl Write, numbers: impl Iterator<Item = i64>, separator: &str, end: &str) -> io::Result<()> {
    for (position, number) in numbers.enumerate() {
        out.write_all(if position == 0 { b"" } else { separator.as_bytes() })?;
        out.write_all(itoa::Buffer::new().format(number).as_bytes())?;
    }
    out.write_all(end.as_bytes())
}
