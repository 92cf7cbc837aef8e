//! A program as facts, for a theory that states a semantics.

use std::collections::BTreeMap;

use super::{Program, rules::Rule};
use crate::{
    Module,
    engine::Lit,
    logics::LogicError,
    modules::Clauses,
    theory::{Facts, Theory},
};

const INPUTS: &[(&str, usize)] =
    &[("a", 1), ("p", 1), ("r", 1), ("h", 2), ("pb", 2), ("nb", 2), ("choice", 1), ("bound", 2), ("term", 4)];

impl Program {
    /// The rules as facts. The [atoms](Self::atoms) are numbered from 1, and the rules after them.
    ///
    /// | fact | meaning |
    /// |---|---|
    /// | `a(A)`, `p(A)`, `r(R)` | an atom, a parameter, a rule |
    /// | `h(R,A)` | `A` is in the head of `R` |
    /// | `pb(R,A)`, `nb(R,A)` | `A`, or `not A`, is in the conjunctive body of `R` |
    /// | `choice(R)` | the head of `R` is a choice |
    /// | `bound(R,K)` | `R` has a weight body, which must reach `K` |
    /// | `term(R,A,S,W)` | there `A` (if `S` is 1) or `not A` (if it is 0) weighs `W` |
    pub fn facts(&self) -> Facts {
        let mut facts = Facts::new();
        let number = |lit: &Lit| lit.var().index() as i64;
        facts.add("a", 1..=self.atoms.len() as i64);
        for (rule, id) in self.rules.iter().zip(self.atoms.len() as i64 + 1..) {
            if is_parameters(&rule) {
                facts.add("p", rule.head.iter().map(number));
                continue;
            }
            facts.add("r", [id]).add("choice", rule.is_choice.then_some(id));
            facts.add("h", rule.head.iter().map(|atom| (id, number(atom))));
            let Some(threshold) = rule.threshold else {
                let part = |sign: bool| rule.body.iter().filter(move |lit| lit.is_positive() == sign);
                facts.add("pb", part(true).map(|lit| (id, number(lit))));
                facts.add("nb", part(false).map(|lit| (id, number(lit))));
                continue;
            };
            // Facts form a set, so the weights of a repeated literal must be one fact. No bound exceeds `i64::MAX`.
            let mut weights: BTreeMap<Lit, i64> = BTreeMap::new();
            for (&lit, &weight) in rule.body.iter().zip(&threshold.weights) {
                let sum = weights.entry(lit).or_default();
                *sum = sum.saturating_add_unsigned(weight);
            }
            facts.add("bound", [(id, threshold.bound)]);
            facts.add(
                "term",
                weights.iter().map(|(lit, &weight)| (id, number(lit), i64::from(lit.is_positive()), weight)),
            );
        }
        facts
    }

    /// The module over the program's atoms whose models are the values of the theory's output `i/1`.
    pub(super) fn ground(&self, theory: &Theory) -> Result<Module, LogicError> {
        let lacks = |input: (&str, usize)| !theory.inputs().any(|declared| declared == input);
        if lacks(("choice", 1)) {
            let is_choice = |rule: &Rule<'_>| rule.is_choice && !is_parameters(rule);
            self.refuse(is_choice, "this is a choice rule, and the theory has no input `choice/1`")?;
        }
        if lacks(("bound", 2)) {
            let is_weighted = |rule: &Rule<'_>| rule.threshold.is_some();
            self.refuse(is_weighted, "this rule has a weight body, and the theory has no input `bound/2`")?;
        }
        if lacks(("p", 1)) {
            self.refuse(is_parameters, "this declares a parameter, and the theory has no input `p/1`")?;
        }
        LogicError::check_inputs(theory, INPUTS)?;
        if !theory.outputs().any(|output| output == ("i", 1)) {
            return Err(LogicError::Outputs { expected: "the output `i/1`".to_owned() });
        }
        let mut vocabulary = self.vocabulary.clone();
        let is_true = vocabulary.numbered(&vocabulary.unused_name("#i"), self.atoms.len())?;
        let ground = LogicError::check_no_objective(theory.grounding(&self.facts()).bind("i", &is_true).finish()?)?;
        let same = self.atoms().zip(is_true.atoms()).flat_map(|(a, b)| [[!a, b.into()], [!b, a.into()]]);
        Ok((Module::from(ground) * Clauses::from_iter(same)).project(self.atoms().collect::<Vec<_>>()))
    }
}

fn is_parameters(rule: &Rule<'_>) -> bool {
    rule.is_choice && rule.body.is_empty() && rule.threshold.is_none() && !rule.head.is_empty()
}
