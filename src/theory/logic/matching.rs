//! Tells whether one formula is another under new names.
//!
//! It may miss a match, which costs speed and never an answer.

use super::{Formula, Formulas, Node, Sum, Symbol, Term, Variable};
use crate::theory::deeper;

/// The most pairs of subformulas that one matcher looks at.
const BUDGET: usize = 200_000;

/// Matches *copies* with *originals*, under one renaming of symbols that grows as it goes.
pub struct Matcher<'a> {
    formulas: &'a Formulas,
    /// One of the first may be the copy of one of the second. Any other free symbol stands for itself.
    renamable: (&'a [Symbol], &'a [Symbol]),
    /// Each copy with its original, the innermost last.
    pub symbols: Vec<(Symbol, Symbol)>,
    variables: Vec<(Variable, Variable)>,
    budget: usize,
}

/// Whether the two are paired with each other. `None` if neither is paired at all.
fn are_paired(pairs: &[(usize, usize)], copy: usize, original: usize) -> Option<bool> {
    pairs.iter().rfind(|pair| pair.0 == copy || pair.1 == original).map(|&pair| pair == (copy, original))
}

impl<'a> Matcher<'a> {
    pub fn new(formulas: &'a Formulas, copies: &'a [Symbol], originals: &'a [Symbol]) -> Self {
        Self { formulas, renamable: (copies, originals), symbols: Vec::new(), variables: Vec::new(), budget: BUDGET }
    }

    /// After a failure, the renaming is as it was.
    pub fn formula(&mut self, copy: Formula, original: Formula) -> bool {
        self.attempt(|matcher| {
            matcher.budget = matcher.budget.saturating_sub(1);
            let may_match: bool = matcher.budget > 0 && copy.is_negated() == original.is_negated();
            may_match && deeper(|| matcher.node(&matcher.formulas[copy], &matcher.formulas[original]))
        })
    }

    /// In any order.
    pub fn conjunction(&mut self, copies: &[Formula], originals: &[Formula]) -> bool {
        let mut left: Vec<Formula> = originals.to_vec();
        copies.len() == originals.len()
            && copies.iter().all(|&copy| {
                left.iter().position(|&original| self.formula(copy, original)).map(|at| left.remove(at)).is_some()
            })
    }

    pub fn symbol(&mut self, copy: Symbol, original: Symbol) -> bool {
        are_paired(&self.symbols, copy, original).unwrap_or_else(|| {
            let fits: bool =
                copy == original || self.renamable.0.contains(&copy) && self.renamable.1.contains(&original);
            self.symbols.extend(fits.then_some((copy, original)));
            fits
        })
    }

    pub fn terms(&self, copies: &[Term], originals: &[Term]) -> bool {
        copies.len() == originals.len()
            && copies.iter().zip(originals).all(|(copy, original)| self.term(copy, original))
    }

    /// Runs `inside` with the variables paired in their order.
    pub fn binding(
        &mut self,
        copies: &[Variable],
        originals: &[Variable],
        inside: impl FnOnce(&mut Self) -> bool,
    ) -> bool {
        let outer: usize = self.variables.len();
        self.variables.extend(copies.iter().copied().zip(originals.iter().copied()));
        let is_match: bool = copies.len() == originals.len() && inside(self);
        self.variables.truncate(outer);
        is_match
    }

    /// Takes back the pairs that `work` has made if it fails.
    pub fn attempt(&mut self, work: impl FnOnce(&mut Self) -> bool) -> bool {
        let known: usize = self.symbols.len();
        let is_match: bool = work(self);
        self.symbols.truncate(if is_match { usize::MAX } else { known });
        is_match
    }

    fn node(&mut self, copy: &Node, original: &Node) -> bool {
        match (copy, original) {
            (Node::And(copies), Node::And(originals)) => self.conjunction(copies, originals),
            (Node::Atom(copy, terms), Node::Atom(original, theirs)) => {
                self.terms(terms, theirs) && self.symbol(*copy, *original)
            }
            (Node::Compare(left, comparison, right), Node::Compare(their_left, theirs, their_right)) => {
                comparison == theirs && self.term(left, their_left) && self.term(right, their_right)
            }
            (Node::Exists(copies, body), Node::Exists(originals, theirs)) => {
                self.binding(copies, originals, |matcher| matcher.formula(*body, *theirs))
            }
            (Node::ExistsRelations(copies, body), Node::ExistsRelations(originals, theirs)) => {
                self.symbols.extend(copies.iter().copied().zip(originals.iter().copied()));
                copies.len() == originals.len() && self.formula(*body, *theirs)
            }
            (Node::Total(sums, comparison, bound), Node::Total(their_sums, theirs, their_bound)) => {
                (comparison, sums.len()) == (theirs, their_sums.len())
                    && self.term(bound, their_bound)
                    && sums.iter().zip(their_sums).all(|(copy, original)| self.sum(copy, original))
            }
            // Advice shows no arity, so it must not be what pairs two symbols.
            (Node::Advice(advice, copy), Node::Advice(theirs, original)) => {
                advice == theirs && are_paired(&self.symbols, *copy, *original) == Some(true)
            }
            // A Rust module may read more than the relations that it is given, so it is never a copy.
            _ => false,
        }
    }

    fn sum(&mut self, copy: &Sum, original: &Sum) -> bool {
        self.binding(&copy.variables, &original.variables, |matcher| {
            matcher.term(&copy.weight, &original.weight) && matcher.formula(copy.condition, original.condition)
        })
    }

    fn term(&self, copy: &Term, original: &Term) -> bool {
        let is_alike: bool = match (copy, original) {
            (Term::Variable(copy), Term::Variable(original)) => {
                are_paired(&self.variables, *copy, *original) == Some(true)
            }
            (Term::Constant(value), Term::Constant(theirs)) => value == theirs,
            (Term::Operation(operator, _), Term::Operation(theirs, _)) => operator == theirs,
            (Term::Given(symbol, _), Term::Given(theirs, _)) => symbol == theirs,
            _ => false,
        };
        is_alike && deeper(|| self.terms(copy.operands(), original.operands()))
    }
}
