//! A circuit as text, such as `(g1 = (p & q); ((g1 | $1) ^ g1))`.

use std::fmt::Write;

use super::leaves::{Gates, Leaf};
use crate::engine::{Lit, Node, Var, deeper};

/// A gate that is read twice is named, which keeps the text linear. Modules are `$1`, `$2` and so on.
pub(super) fn text(gates: &Gates, cone: impl Iterator<Item = Var> + Clone, output: Lit) -> String {
    let mut reads: Vec<u32> = vec![0; gates.nodes()];
    for var in cone.clone() {
        let mut inputs: Vec<Var> = gates.all_helpers(var.is(true)).map(Lit::var).collect();
        inputs.sort_unstable();
        inputs.dedup();
        inputs.into_iter().for_each(|input| reads[input.index()] += 1);
    }
    let mut printer = Printer { gates, names: vec![None; gates.nodes()], text: String::new() };
    let (mut modules, mut shared) = (0, 0);
    for var in cone {
        printer.names[var.index()] = match gates.node(var) {
            Node::Leaf(Leaf::Atom(atom)) => Some(atom.to_string()),
            Node::Leaf(Leaf::Module(_)) => {
                modules += 1;
                Some(format!("${modules}"))
            }
            _ if reads[var.index()] > 1 => {
                shared += 1;
                printer.then(&format!("g{shared} = "), var.is(true)).text += "; ";
                Some(format!("g{shared}"))
            }
            _ => None,
        };
    }
    printer.then("", output);
    if shared > 0 { format!("({})", printer.text) } else { printer.text }
}

struct Printer<'a> {
    gates: &'a Gates,
    names: Vec<Option<String>>,
    text: String,
}

impl Printer<'_> {
    /// Writes `before`, and then the formula of a literal.
    fn then(&mut self, before: &str, lit: Lit) -> &mut Self {
        self.text += before;
        let (sign, gates) = (lit.is_positive(), self.gates);
        let not = if sign { "" } else { "~" };
        deeper(|| match (&self.names[lit.var().index()], gates.node(lit.var())) {
            (Some(name), _) => _ = write!(self.text, "{not}{name}"),
            (_, Node::And([first, rest @ ..])) => {
                self.then("(", first.is(sign));
                rest.iter().for_each(|input| _ = self.then(if sign { " & " } else { " | " }, input.is(sign)));
                self.text += ")";
            }
            (_, Node::Ite([condition, then, otherwise])) if then == !otherwise => {
                self.then("(", condition).then(" ^ ", otherwise.is(sign)).text += ")";
            }
            (_, Node::Ite([condition, then, otherwise])) => {
                self.then("(if ", condition).then(" then ", then.is(sign)).then(" else ", otherwise.is(sign)).text +=
                    ")";
            }
            (_, Node::Leaf(Leaf::AtLeast(threshold))) => {
                for (index, (weight, input)) in threshold.0.terms.iter().enumerate() {
                    self.text += if index == 0 { "(" } else { " + " };
                    self.then(&if *weight == 1 { String::new() } else { format!("{weight} ") }, *input);
                }
                _ = write!(self.text, " {} {})", if sign { ">=" } else { "<" }, threshold.0.degree);
            }
            _ => self.text += if sign { "true" } else { "false" },
        });
        self
    }
}
