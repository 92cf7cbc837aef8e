//! Quantifiers over two distinct values with the same property, as in `path(X,Y) & path(X,Z) & Y != Z`.

use std::mem;

use super::{Formula, Formulas, Node, Term, Variable};
use crate::{Value, theory::syntax::Comparison};

/// A conjunction of atoms and comparisons, which one comparison of two variables aside is symmetric in them.
struct Pair {
    first: Variable,
    second: Variable,
    others: Vec<Formula>,
}

impl Formulas {
    /// Turns `Y != Z` into `Y < Z` if exchanging the two changes nothing, so that no instance is grounded twice.
    pub(super) fn without_mirror_images(&mut self, variables: &[Variable], body: Formula) -> Formula {
        let Some(Pair { first, second, others }) = self.pair(variables, body, Comparison::Equal, true) else {
            return body;
        };
        let ordered = self.compare(Term::Variable(first), Comparison::Less, Term::Variable(second));
        self.and(others.into_iter().chain([ordered]))
    }

    /// Turns a sentence that forbids such a pair into a count, whose join is linear where that of the pairs is not.
    pub(super) fn pairs_as_count(&mut self, sentence: Formula) -> Option<Formula> {
        let Node::Exists(mut variables, body) = self[sentence].clone() else { return None };
        let Pair { first, second, others } = self.pair(&variables, body, Comparison::Less, false)?;
        let mentions = |part: &Formula, variable| self.summary(*part).variables.contains(&variable);
        let (property, rest): (Vec<_>, Vec<_>) = others.into_iter().partition(|part| mentions(part, first));
        if !sentence.is_negated() || property.iter().any(|part| mentions(part, second)) {
            return None;
        }
        let mut parts: Vec<_> = rest.into_iter().filter(|part| !mentions(part, second)).collect();
        let own = self.summary(sentence).span;
        let outer = mem::replace(&mut self.span, own);
        let (condition, number) = (self.and(property), |number| Term::Constant(Value::Int(number)));
        let count = self.sum(vec![first], condition, number(1));
        parts.push(self.add(Node::Total(vec![count], Comparison::AtLeast, number(2))));
        variables.retain(|&variable| variable != first && variable != second);
        let violation = self.and(parts);
        let counted = !self.exists(&variables, violation);
        self.span = outer;
        Some(counted)
    }

    fn pair(&mut self, variables: &[Variable], body: Formula, wanted: Comparison, negated: bool) -> Option<Pair> {
        let mut others = self.conjuncts(body);
        let (position, first, second) = others.iter().enumerate().find_map(|(position, &part)| match self[part] {
            Node::Compare(Term::Variable(first), comparison, Term::Variable(second)) if first != second => {
                let are_bound = variables.contains(&first) && variables.contains(&second);
                (are_bound && (comparison, part.is_negated()) == (wanted, negated)).then_some((position, first, second))
            }
            _ => None,
        })?;
        others.remove(position);
        let exchange = [(first, second), (second, first)];
        let is_flat = self.summary(body).height < 2 && others.len() < 100;
        let is_symmetric =
            is_flat && others.iter().all(|&part| others.contains(&self.first_order_part(part, &exchange)));
        is_symmetric.then_some(Pair { first, second, others })
    }
}
