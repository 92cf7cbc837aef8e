//! From a syntax tree to facts about subformulas, with binary connectives and each distinct subformula once.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::{
    Value,
    theory::{Facts, Proposition, Propositions},
};

/// An atom is its name, and any other subformula is its position in `compounds`.
#[derive(Clone, Debug, Default)]
pub(super) struct Reified {
    pub atoms: IndexSet<String, FxBuildHasher>,
    /// The predicate of the main connective, and the operands.
    compounds: IndexSet<(&'static str, Vec<Value>), FxBuildHasher>,
    sentences: Vec<Value>,
}

impl Reified {
    pub fn new(propositions: &Propositions) -> Self {
        let (mut this, mut names) = (Self::default(), Vec::<Value>::new());
        for node in propositions.nodes() {
            let name = match node {
                Proposition::Constant(value) => this.constant(*value),
                Proposition::Atom(name) => {
                    this.atoms.insert(name.clone());
                    Value::from(name)
                }
                Proposition::Not(inner) => this.compound("neg", [&names[*inner]]),
                Proposition::And(parts) => this.chain("and", parts, &names).unwrap_or_else(|| this.constant(true)),
                Proposition::Or(parts) => this.chain("or", parts, &names).unwrap_or_else(|| this.constant(false)),
                Proposition::Implies(left, right) => this.compound("imp", [&names[*left], &names[*right]]),
                Proposition::Equivalent(left, right) => {
                    let forth = this.compound("imp", [&names[*left], &names[*right]]);
                    let back = this.compound("imp", [&names[*right], &names[*left]]);
                    this.compound("and", [&forth, &back])
                }
            };
            names.push(name);
        }
        this.sentences = propositions.sentences().iter().map(|&sentence| names[sentence].clone()).collect();
        this
    }

    pub fn facts(&self) -> Facts {
        let mut facts = Facts::new();
        facts.add("atom", &self.atoms).add("sentence", self.sentences.iter());
        for (name, (predicate, operands)) in self.compounds.iter().enumerate() {
            facts.add(predicate, [[&[Value::from(name)], &operands[..]].concat()]);
        }
        facts
    }

    fn constant(&mut self, value: bool) -> Value {
        let falsum = self.compound("falsum", []);
        if value { self.compound("neg", [&falsum]) } else { falsum }
    }

    fn chain(&mut self, predicate: &'static str, parts: &[usize], names: &[Value]) -> Option<Value> {
        parts.iter().map(|&part| names[part].clone()).reduce(|left, right| self.compound(predicate, [&left, &right]))
    }

    fn compound<const N: usize>(&mut self, predicate: &'static str, operands: [&Value; N]) -> Value {
        self.compounds.insert_full((predicate, operands.map(Value::clone).into())).0.into()
    }
}
