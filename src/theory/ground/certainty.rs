//! Tells whether the facts make a formula true, and stops at the first part that shows it or rules it out.

use super::{
    Grounder, Halt,
    extent::Coverage,
    instantiate::{FEW_INSTANCES, LOW_HEIGHT},
};
use crate::{
    modules::Signal,
    theory::{
        deeper,
        logic::{Formula, Node, Symbol, Term},
    },
};

impl Grounder<'_> {
    /// Call it while probing. `assigned` is the number of variables that the caller runs through.
    #[inline(always)]
    pub(super) fn is_certain(&mut self, formula: Formula, assigned: usize) -> Result<bool, Halt> {
        match &self.logic.formulas[formula] {
            Node::And(_) | Node::Exists(..) => self.is_compound_certain(formula, assigned),
            _ => Ok(self.ground(formula)? == Signal::TRUE),
        }
    }

    fn is_compound_certain(&mut self, formula: Formula, assigned: usize) -> Result<bool, Halt> {
        let (formulas, is_negated) = (&self.logic.formulas, formula.is_negated());
        let summary = formulas.summary(formula);
        let is_shared: bool = summary.variables.len() < assigned || summary.height > LOW_HEIGHT && summary.parents > 1;
        let is_shared: bool = is_shared
            && !matches!(&formulas[formula], Node::Exists(variables, body) if self.is_light(formula)
                && self.cached_plan(formula, variables, *body).most(&self.assignment).is_some_and(|most| most <= FEW_INSTANCES));
        if self.is_unsteady {
            self.spend()?;
        } else if is_shared {
            return Ok(self.ground(formula)? == Signal::TRUE);
        }
        let mut decide = || match &formulas[formula] {
            Node::Exists(variables, body) => {
                let plan = self.cached_plan(formula, variables, *body);
                let assigned: usize = assigned + variables.len();
                let mut is_inconclusive =
                    |grounder: &mut Self| Ok(grounder.are_certain(&plan.rest, is_negated, assigned)? == is_negated);
                Ok(self.join(&plan, &mut is_inconclusive)? == is_negated)
            }
            Node::And(parts) => self.are_certain(parts, is_negated, assigned),
            _ => Ok(false),
        };
        if summary.height > LOW_HEIGHT { deeper(decide) } else { decide() }
    }

    /// Of a conjunction, or of its negation.
    #[inline(always)]
    fn are_certain(&mut self, parts: &[Formula], is_negated: bool, assigned: usize) -> Result<bool, Halt> {
        for &part in parts {
            if self.is_certain(part.negated_if(is_negated), assigned)? == is_negated {
                return Ok(is_negated);
            }
        }
        Ok(!is_negated)
    }

    /// A guess at whether the facts can make the formula true, which saves trying it on every tuple.
    pub(super) fn may_be_certain(&self, formula: Formula, depth: usize) -> bool {
        match (&self.logic.formulas[formula], formula.is_negated()) {
            _ if depth == 0 => true,
            (Node::Atom(symbol, _), false) => self.extents[*symbol].has_certain,
            (Node::Atom(symbol, terms), true) => self.may_be_false(*symbol, terms),
            (Node::And(parts), false) => parts.iter().all(|&part| self.may_be_certain(part, depth - 1)),
            (Node::And(parts), true) => parts.iter().any(|&part| self.may_be_certain(!part, depth - 1)),
            (Node::Exists(_, body), false) => self.may_be_certain(*body, depth - 1),
            (node, _) => !matches!(node, Node::Undecided),
        }
    }

    fn may_be_false(&self, symbol: Symbol, terms: &[Term]) -> bool {
        let extent = &self.extents[symbol];
        let is_full = || extent.table.len() as f64 == self.tuple_count(terms.len()) && !extent.has_false;
        extent.coverage == Coverage::Closed
            && !(terms.iter().all(|term| matches!(term, Term::Variable(_))) && is_full())
    }
}
