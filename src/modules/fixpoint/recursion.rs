//! The recursion operator: the structures in which the defined atoms are the least fixpoint of their rules.

use super::{Rules, UnfoundedSets};
use crate::{Conflict, Context, Error, Lowering, Propagator, Scope, Sense, Wire, modules::Clauses};

/// The structures in which the defined atoms are exactly those that the rules derive: their least fixpoint.
///
/// A negated atom in a body is read from the structure. If it is a defined atom, the models are thus the stable ones.
///
/// ```
/// use modsys::{Module, PartialStructure, Vocabulary, modules::{Recursion, Rules}};
/// let mut voc = Vocabulary::new();
/// let roads = [(1, 2), (2, 3), (3, 2)];
/// let (open, reached) = (voc.relation("open", roads)?, voc.numbered("reached", 3)?);
/// let mut rules = Rules::new();
/// rules.add_fact(reached.at(1)?);
/// for (from, to) in roads {
///     rules.add(reached.at(to)?, [reached.at(from)?, open.at((from, to))?]);
/// }
/// let closed = PartialStructure::new().with(!open.at((1, 2))?);
/// for model in Module::from(Recursion::new(rules)).expansions(&closed)? {
///     assert_eq!(model?.show(&reached), "reached(1)");
/// }
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Recursion(UnfoundedSets);

impl Recursion {
    /// The module for these rules.
    pub fn new(rules: Rules) -> Self {
        Self(UnfoundedSets::new(rules))
    }

    /// A least fixpoint is founded, and closed under the rules.
    fn closed(&self) -> Clauses {
        let Self(UnfoundedSets(definition)) = self;
        let mut clauses = Clauses::new();
        definition.rules.iter().for_each(|rule| _ = clauses.add_implication(&rule.body, [definition.atoms[rule.head]]));
        clauses
    }

    /// Installs "an atom is true just if one of its bodies is", and returns a wire for each rule's body.
    fn lower_completion(&self, to: &mut Lowering, guard: Wire) -> Result<Vec<Wire>, Error> {
        let Self(founded @ UnfoundedSets(definition)) = self;
        let mut bodies: Vec<Wire> = Vec::with_capacity(definition.rules.len());
        for (number, &atom) in definition.atoms.iter().enumerate() {
            let (head, rules) = (to.wire(atom)?, definition.rules_of(number));
            for rule in rules.clone() {
                let wires = founded.body_wires(to, rule)?;
                let body = match wires[..] {
                    [] => Wire::TRUE,
                    [only] => only,
                    _ if rules.len() == 1 => head,
                    _ => to.fresh(),
                };
                wires.iter().try_for_each(|&wire| to.clause(guard, [!body, wire]))?;
                to.clause(guard, wires.iter().map(|&wire| !wire).chain([body]))?;
                to.clause(guard, [!body, head])?;
                bodies.push(body);
            }
            to.clause(guard, bodies[rules].iter().copied().chain([!head]))?;
        }
        Ok(bodies)
    }
}

impl Propagator for Recursion {
    fn scope(&self) -> Scope {
        Scope::new(self.0.scope())
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let Self(founded @ UnfoundedSets(definition)) = self;
        let certain = definition.derivable(|rule| {
            let is_premise = |atom| rule.premises.iter().any(|&premise| definition.atoms[premise] == atom);
            rule.body.iter().all(|&literal| cx.is_true(literal) || literal.is_positive() && is_premise(literal.atom()))
        });
        definition.atoms.iter().zip(certain).filter(|&(_, is_certain)| is_certain).try_for_each(|(a, _)| cx.set(a))?;
        founded.propagate(cx)
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        let Self(founded @ UnfoundedSets(definition)) = self;
        if sense == Sense::Fails {
            let (is_open, is_unfounded) = (to.fresh(), to.fresh());
            self.closed().lower(to, is_open, sense)?;
            founded.lower(to, is_unfounded, sense)?;
            return to.clause(guard, [is_open, is_unfounded]);
        }
        let bodies = self.lower_completion(to, guard)?;
        let body = |_: &Lowering, rule: usize| Ok(vec![bodies[rule]]);
        let mut loops = definition.components().into_iter().filter(|component| component.len() > 1);
        loops.try_for_each(|atoms| to.refute(guard, |inner| founded.lower_witness(inner, Wire::TRUE, &atoms, body)))
    }
}
