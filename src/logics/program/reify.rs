//! A program as facts, for a theory that states a semantics.

use std::{collections::BTreeMap, mem};

use super::{Program, rules::Rule};
use crate::{
    Module, Value,
    logics::LogicError,
    theory::{Facts, Profile, Theory},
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
        let (atoms, all): (u32, usize) = (self.atoms.len() as u32, self.atoms.len() + self.rules.iter().count());
        // A value's position is one less than its number.
        let mut facts = Facts::over((1..=all).map(Value::from));
        let rules = || self.rules.iter().zip(atoms..).filter(|(rule, _)| !is_parameters(rule));
        let parameters = self.rules.iter().filter(is_parameters).flat_map(|rule| rule.head);
        facts.add_numbered("a", (0..atoms).map(|atom| [atom])).add("p", parameters.map(|atom| atom.var().index()));
        facts.add_numbered("r", rules().map(|(_, id)| [id]));
        facts.add_numbered("choice", rules().filter(|(rule, _)| rule.is_choice).map(|(_, id)| [id]));
        facts
            .add_numbered("h", rules().flat_map(|(rule, id)| rule.head.iter().map(move |atom| [id, atom.var().0 - 1])));
        for (name, sign) in [("pb", true), ("nb", false)] {
            let mut last_rule: Vec<u32> = vec![u32::MAX; atoms as usize];
            let conjunctions = rules().filter(|(rule, _)| rule.threshold.is_none());
            let lits = conjunctions.flat_map(|(rule, id)| rule.body.iter().map(move |&lit| (id, lit)));
            let pairs = lits.filter(|(_, lit)| lit.is_positive() == sign).map(|(id, lit)| [id, lit.var().0 - 1]);
            facts.add_numbered(name, pairs.filter(|&[id, atom]| mem::replace(&mut last_rule[atom as usize], id) != id));
        }
        for (rule, threshold, id) in rules().filter_map(|(rule, id)| Some((rule, rule.threshold?, id + 1))) {
            // Facts form a set, so the weights of a repeated literal must be one fact. No bound exceeds `i64::MAX`.
            let mut weights: BTreeMap<(usize, bool), i64> = BTreeMap::new();
            for (&lit, &weight) in rule.body.iter().zip(&threshold.weights) {
                let sum = weights.entry((lit.var().index(), lit.is_positive())).or_default();
                *sum = sum.saturating_add_unsigned(weight);
            }
            facts.add("bound", [(id, threshold.bound)]);
            facts.add("term", weights.iter().map(|(&(atom, sign), &weight)| (id, atom, i64::from(sign), weight)));
        }
        facts
    }

    /// The module over the program's atoms whose models are the values of the theory's output `i/1`.
    pub(super) fn ground(&self, theory: &Theory) -> Result<(Module, Profile), LogicError> {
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
        let profile: Profile = ground.profile.clone();
        Ok((Module::from(ground).project(&is_true).rename_atoms(is_true.atoms().zip(self.atoms())), profile))
    }
}

fn is_parameters(rule: &Rule<'_>) -> bool {
    rule.is_choice && rule.body.is_empty() && rule.threshold.is_none() && !rule.head.is_empty()
}
