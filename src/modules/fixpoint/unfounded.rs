//! Unfounded sets: the structures in which every true defined atom has a derivation.

use std::sync::Arc;

use super::{
    Rules,
    definition::Definition,
    witness::{Term, Witness},
};
use crate::{Conflict, Context, Error, Lowering, Propagator, Scope, Sense, Wire};

/// The structures in which no true atom lies in an unfounded set: each true defined atom can be derived, without
/// circles, by rules whose bodies are true. No rule has to fire, so they act as choice rules.
///
/// The product with the completion of a normal program has the program's stable models (*Propagators and Solvers for
/// the Algebra of Modular Systems*, Example 3.23). Its inferences are explained by loop clauses.
///
/// ```
/// use modsys::{Module, Vocabulary, modules::{Rules, UnfoundedSets}};
/// let mut voc = Vocabulary::new();
/// let (hen, egg, bought) = (voc.proposition("hen")?, voc.proposition("egg")?, voc.proposition("bought")?);
/// let mut rules = Rules::new();
/// rules.add(hen, [egg]).add(egg, [hen]).add(egg, [bought]);
/// for model in Module::from(UnfoundedSets::new(rules)).models()? {
///     let model = model?;
///     assert!(model.holds(bought) || !model.holds(hen));
/// }
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct UnfoundedSets(pub(super) Arc<Definition>);

impl UnfoundedSets {
    /// The module for these rules.
    pub fn new(rules: Rules) -> Self {
        Self(Arc::new(Definition::new(rules)))
    }

    /// Installs "if `guard` is true, a true atom lies in an unfounded subset of `atoms`", which must be sorted.
    /// `body` gives wires that are all true just if the body of a rule is.
    pub(super) fn lower_witness(
        &self,
        to: &mut Lowering,
        guard: Wire,
        atoms: &[usize],
        body: impl Fn(&Lowering, usize) -> Result<Vec<Wire>, Error>,
    ) -> Result<(), Error> {
        let values = atoms.iter().map(|&atom| to.wire(self.0.atoms[atom])).collect::<Result<_, Error>>()?;
        let mut witness = Witness::new(to, guard, values, 0..atoms.len(), true)?;
        for (head, rule) in
            atoms.iter().enumerate().flat_map(|(head, &atom)| self.0.rules_of(atom).map(move |rule| (head, rule)))
        {
            let inside = self.0.rules[rule].premises.iter().filter_map(|premise| atoms.binary_search(premise).ok());
            let (holds, premises) = (body(witness.to, rule)?, Vec::from_iter(inside.map(Term::Inside)));
            witness.body(holds, &premises, None)?.heads(&[head], &[])?;
        }
        Ok(())
    }

    pub(super) fn body_wires(&self, to: &Lowering, rule: usize) -> Result<Vec<Wire>, Error> {
        self.0.rules[rule].body.iter().map(|literal| to.wire(literal)).collect()
    }

    /// An atom on no loop is founded as soon as one of its bodies is true.
    fn lower_support(&self, to: &mut Lowering, guard: Wire, atom: usize) -> Result<(), Error> {
        let mut clause = vec![!to.wire(self.0.atoms[atom])?];
        for rule in self.0.rules_of(atom) {
            let body = self.body_wires(to, rule)?;
            if let [only] = body[..] {
                clause.push(only);
            } else {
                let is_used = to.fresh();
                body.into_iter().try_for_each(|wire| to.clause(is_used, [wire]))?;
                clause.push(is_used);
            }
        }
        to.clause(guard, clause)
    }
}

impl Propagator for UnfoundedSets {
    fn scope(&self) -> Scope {
        self.0.scope.clone()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let derivable = self.0.derivable(|rule| !rule.body.iter().any(|literal| cx.is_false(literal)));
        let mut unfounded = self.0.atoms.iter().zip(derivable).filter(|&(_, is_derivable)| !is_derivable);
        unfounded.try_for_each(|(&atom, _)| cx.set(!atom))
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        let body = |to: &Lowering, rule: usize| self.body_wires(to, rule);
        if sense == Sense::Fails {
            return self.lower_witness(to, guard, &Vec::from_iter(0..self.0.atoms.len()), body);
        }
        self.0.components().into_iter().try_for_each(|component| match component[..] {
            [atom] => self.lower_support(to, guard, atom),
            _ => to.refute(guard, |inner| self.lower_witness(inner, Wire::TRUE, &component, body)),
        })
    }
}
