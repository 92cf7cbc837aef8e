//! An expression as a formula, and as a tree for Graphviz.

use std::fmt::{self, Write};

use rustc_hash::FxHashMap;

use super::Module;
use crate::{
    engine::deeper,
    propagator::{Propagator, Shape},
    structure::{Atom, Literal, Relation, Vocabulary},
};

/// Prints the expression as a formula, such as `(p | q) * -exists r: Reaches(p, r)`.
///
/// A relation's name stands for all its atoms. `~`, `|` and `&` occur only within a module of clauses or inequalities.
impl fmt::Display for Module {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printer::default().formula(&**self, Binding::Sum, f)
    }
}

impl fmt::Debug for Module {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Module {
    /// The expression as a tree in the DOT language of Graphviz. Names are escaped, so they show as they are.
    ///
    /// ```
    /// let tree = (-modsys::Module::bottom()).to_dot();
    /// assert!(tree.contains(r#"1 [label="false"]"#) && tree.contains("0 -> 1"));
    /// ```
    pub fn to_dot(&self) -> String {
        let mut printer = Printer::default();
        let mut text = String::from("digraph {\n  ordering=out\n  node [shape=box]\n");
        let mut open: Vec<(&dyn Propagator, Option<usize>)> = vec![(&**self, None)];
        for id in 0.. {
            let Some((module, parent)) = open.pop() else { break };
            let Node { label, operands, .. } = printer.node(module);
            text += &format!("  {id} [label=\"{}\"]\n", escape(&label));
            text.extend(parent.map(|parent| format!("  {parent} -> {id}\n")));
            open.extend(operands.into_iter().rev().map(|operand| (operand, Some(id))));
        }
        text + "}\n"
    }
}

/// Graphviz gives a meaning to backslashes and to character entities.
fn escape(label: &str) -> String {
    let escape = |symbol: char| match symbol {
        '"' | '\\' => format!("\\{symbol}"),
        '&' => "&amp;".to_owned(),
        '\n' => "\\n".to_owned(),
        _ if symbol.is_control() => format!("\\{}", symbol.escape_default()),
        _ => symbol.to_string(),
    };
    label.chars().map(escape).collect()
}

/// How tightly a notation holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Prefix,
}

enum Notation {
    Infix(Binding),
    /// With this text between the label and the operand.
    Prefix(&'static str),
    /// The label, and the operands in brackets if there are any.
    Call,
}

struct Node<'a> {
    label: String,
    notation: Notation,
    operands: Vec<&'a dyn Propagator>,
}

#[derive(Default)]
struct Printer {
    /// The relations of each vocabulary that was met, by their first atoms.
    relations: FxHashMap<u32, FxHashMap<Atom, Relation>>,
}

impl Printer {
    fn formula(&mut self, module: &dyn Propagator, context: Binding, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Node { label, notation, operands } = self.node(module);
        let (open, separator, close, binding) = match notation {
            Notation::Infix(own) if own < context => ("(".to_owned(), format!(" {label} "), ")", own),
            Notation::Infix(own) => (String::new(), format!(" {label} "), "", own),
            Notation::Prefix(gap) => (label + gap, String::new(), "", Binding::Prefix),
            Notation::Call if operands.is_empty() => return f.write_str(&label),
            Notation::Call => (label + "(", ", ".to_owned(), ")", Binding::Sum),
        };
        f.write_str(&open)?;
        for (index, operand) in operands.into_iter().enumerate() {
            f.write_str(if index == 0 { "" } else { &separator })?;
            deeper(|| self.formula(operand, binding, f))?;
        }
        f.write_str(close)
    }

    fn node<'a>(&mut self, module: &'a dyn Propagator) -> Node<'a> {
        let leaf = |label: String| (label, Notation::Call, Vec::new());
        let binder =
            |word: &str, list: String, operand| (format!("{word} {list}"), Notation::Prefix(": "), vec![operand]);
        let (label, notation, operands) = match module.shape() {
            Shape::Opaque => {
                let atoms: Vec<Atom> = module.scope().atoms().collect();
                leaf(format!("{}({})", module.name(), self.atoms(&atoms)))
            }
            Shape::Clauses(clauses) => leaf(conjunction(&clauses)),
            Shape::Linear([]) => leaf("true".to_owned()),
            Shape::Linear(rows) => {
                leaf(format!("({})", rows.iter().map(ToString::to_string).collect::<Vec<_>>().join(" & ")))
            }
            Shape::Product(factors) if factors.is_empty() => leaf("true".to_owned()),
            Shape::Product(factors) => ("*".to_owned(), Notation::Infix(Binding::Product), factors),
            Shape::Disjunction(alternatives) if alternatives.is_empty() => leaf("false".to_owned()),
            Shape::Disjunction(alternatives) => ("+".to_owned(), Notation::Infix(Binding::Sum), alternatives),
            Shape::Complement(operand) => ("-".to_owned(), Notation::Prefix(""), vec![operand]),
            Shape::Projection(operand, hidden) => binder("exists", or_none(self.atoms(hidden)), operand),
            Shape::Selection(operand, pairs) => binder("select", self.pairs(pairs, "="), operand),
            Shape::Renaming(operand, pairs) => binder("rename", self.pairs(pairs, "->"), operand),
            Shape::Operator(operands) => (module.name(), Notation::Call, operands),
        };
        Node { label, notation, operands }
    }

    fn atoms(&mut self, mut atoms: &[Atom]) -> String {
        let mut names: Vec<String> = Vec::new();
        while let Some(&first) = atoms.first() {
            let whole = self.starting_at(first).filter(|relation| relation.atoms().eq(head(atoms, relation).copied()));
            names.push(whole.as_ref().map_or_else(|| first.to_string(), |relation| relation.name().to_owned()));
            atoms = &atoms[whole.map_or(1, |relation| relation.len())..];
        }
        names.join(", ")
    }

    fn pairs(&mut self, mut pairs: &[(Atom, Atom)], sign: &str) -> String {
        let mut names: Vec<String> = Vec::new();
        while let Some(&(left, right)) = pairs.first() {
            let whole = self.starting_at(left).and_then(|relation| {
                let least = head(pairs, &relation).map(|pair| pair.1).min()?;
                let partner = self.starting_at(least)?;
                pairs.starts_with(&relation.zip(&partner).ok()?).then_some((relation, partner))
            });
            names.push(match &whole {
                Some((relation, partner)) => format!("{} {sign} {}", relation.name(), partner.name()),
                None => format!("{left} {sign} {right}"),
            });
            pairs = &pairs[whole.map_or(1, |(relation, _)| relation.len())..];
        }
        or_none(names.join(", "))
    }

    fn starting_at(&mut self, atom: Atom) -> Option<Relation> {
        let relations = self.relations.entry(atom.vocabulary).or_insert_with(|| {
            let all = Vocabulary::of(atom).map(|vocabulary| vocabulary.relations()).unwrap_or_default();
            all.into_iter().filter_map(|relation| Some((relation.nth(0)?, relation))).collect()
        });
        relations.get(&atom).cloned()
    }
}

fn head<'a, T>(items: &'a [T], relation: &Relation) -> impl Iterator<Item = &'a T> + use<'a, T> {
    items.iter().take(relation.len())
}

fn or_none(list: String) -> String {
    if list.is_empty() { "()".to_owned() } else { list }
}

fn conjunction(clauses: &[&[Literal]]) -> String {
    let mut text = String::new();
    for (index, clause) in clauses.iter().enumerate() {
        text += if index == 0 { "" } else { " & " };
        let literals: Vec<String> = clause.iter().map(Literal::to_string).collect();
        _ = match &literals[..] {
            [] => text.write_str("false"),
            [unit] => text.write_str(unit),
            _ => write!(text, "({})", literals.join(" | ")),
        };
    }
    match clauses.len() {
        0 => "true".to_owned(),
        1 => text,
        _ => format!("({text})"),
    }
}
