//! Maximality: the models in which the set of true *goals* cannot grow.
//!
//! It is a derived operator: the operand, times the complement of "some model has more goals".

use std::sync::Arc;

use super::Module;
use crate::{
    error::Error,
    propagator::{Context, DepthFirst, Explanation, Lowering, Propagator, Sense, Shape, Wire},
    structure::{Atom, Conflict, IntoAtoms, Literal, PartialStructure, Polarity, Scope},
};

impl Module {
    /// The models for which no other model makes a strict superset of the `goals` true. The goals join the scope.
    ///
    /// All other atoms may vary between the two models. To hold an atom fixed, as circumscription does, list it with
    /// both signs.
    ///
    /// ```
    /// use modsys::{Module, Vocabulary, modules::Clauses};
    /// let x = Vocabulary::new().numbered("x", 3)?;
    /// let at_most_one = Module::from(Clauses::new().add_at_most_one(x.atoms()).clone());
    /// assert_eq!(at_most_one.maximal(x.atoms()).count_models()?, 3);
    /// # Ok::<(), modsys::Error>(())
    /// ```
    #[must_use]
    pub fn maximal(self, goals: impl IntoIterator<Item: Into<Literal>>) -> Self {
        let mut goals: Vec<Literal> = goals.into_iter().map(Into::into).collect();
        goals.sort_unstable();
        goals.dedup();
        let is_fixed = |goal: &&Literal| {
            goal.is_positive() && goal.atom().bound().is_none() && goals.binary_search(&!**goal).is_ok()
        };
        let has_negative_goal: bool = goals.iter().any(|goal| !goal.is_positive());
        let fixed: Arc<[Atom]> = goals
            .iter()
            .filter(|_| has_negative_goal)
            .filter(is_fixed)
            .map(|goal| goal.atom())
            .collect::<Vec<Atom>>()
            .into_atoms()
            .into();
        let improvable = Improvable { operand: Arc::new(self), goals: goals.into(), fixed };
        Maximal { unimprovable: -Self::from(improvable.clone()), improvable }.into()
    }

    /// The models for which no other model makes a strict subset of the `atoms` true. See [`maximal`](Self::maximal).
    #[must_use]
    pub fn minimal(self, atoms: impl IntoAtoms) -> Self {
        self.maximal(atoms.into_atoms().into_iter().map(|atom| !atom))
    }
}

/// The product of the two. As one module, it can tell the solver that they share the operand.
#[derive(Clone)]
struct Maximal {
    improvable: Improvable,
    unimprovable: Module,
}

impl Maximal {
    fn product(&self) -> Module {
        Module::clone(&self.improvable.operand) * self.unimprovable.clone()
    }
}

impl Propagator for Maximal {
    fn scope(&self) -> Scope {
        self.improvable.operand.scope() | self.unimprovable.scope()
    }

    fn apply(&self, known: &PartialStructure) -> Result<PartialStructure, Conflict> {
        self.product().apply(known)
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        cx.follow(|known| self.apply(known))
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        if sense == Sense::Fails {
            return self.product().lower(to, guard, sense);
        }
        to.lower(&**self.improvable.operand, guard, sense)?;
        to.refute_rival(guard, |inner| self.improvable.lower_better_model(inner, Wire::TRUE))
    }

    fn explanation_rank(&self) -> u32 {
        self.improvable.operand.explanation_rank()
    }

    fn explanation(&self, known: &PartialStructure) -> Option<Explanation> {
        self.product().explanation(known)
    }

    fn shape(&self) -> Shape<'_> {
        Shape::Product(vec![&**self.improvable.operand, &*self.unimprovable])
    }
}

/// The structures whose true goals are a strict subset of those in some model of the operand.
#[derive(Clone)]
struct Improvable {
    operand: Arc<Module>,
    /// Sorted.
    goals: Arc<[Literal]>,
    /// Sorted: the atoms that are goals in both signs.
    fixed: Arc<[Atom]>,
}

impl Improvable {
    fn is_fixed(&self, atom: Atom) -> bool {
        self.fixed.binary_search(&atom).is_ok()
    }

    /// The other model lives on copies of the atoms. It shares the fixed ones, so a witness names only those it needs.
    fn lower_better_model(&self, to: &mut Lowering, guard: Wire) -> Result<(), Error> {
        let atoms = (self.operand.scope(), self.scope()).into_atoms();
        let varying = atoms.into_iter().filter(|&atom| !self.is_fixed(atom));
        let copies: Vec<(Atom, Wire)> = varying.map(|atom| (atom, to.fresh())).collect();
        let goals = || self.goals.iter().filter(|goal| !self.is_fixed(goal.atom()));
        let here: Vec<Wire> = goals().map(|goal| to.wire(goal)).collect::<Result<_, _>>()?;
        to.with_bound(&copies, |to| {
            let mut gains: Vec<Wire> = Vec::new();
            for (goal, here) in goals().zip(here) {
                let (there, gain) = (to.wire(goal)?, to.fresh());
                to.clause(guard, [!here, there])?;
                to.clause(gain, [there])?;
                to.clause(gain, [!here])?;
                to.prefer(there)?;
                gains.push(gain);
            }
            to.lower(&**self.operand, guard, Sense::Holds)?;
            to.clause(guard, gains)
        })
    }
}

impl Propagator for Improvable {
    fn scope(&self) -> Scope {
        self.goals.iter().map(|goal| (goal.atom(), Polarity::towards(!goal.is_positive()))).collect()
    }

    fn apply(&self, known: &PartialStructure) -> Result<PartialStructure, Conflict> {
        let (reached, missed): (Vec<Literal>, Vec<Literal>) = self.goals.iter().partition(|&goal| known.holds(goal));
        if known.is_two_valued_on(self.scope()) {
            let better = |rival: &PartialStructure| {
                if missed.iter().all(|&goal| rival.holds(!goal)) { Err(Conflict) } else { self.operand.apply(rival) }
            };
            let fixed: Vec<Atom> = reached.iter().map(|goal| goal.atom()).filter(|atom| atom.is_integer()).collect();
            let start: PartialStructure = known.restrict(fixed).lub(&reached.into_iter().collect());
            DepthFirst::new(&(self.operand.scope() | self.scope()), start, better).first()?;
        }
        known.clone().consistent()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        cx.follow(|known| self.apply(known))
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        match sense {
            Sense::Holds => self.lower_better_model(to, guard),
            Sense::Fails => to.refute(guard, |inner| self.lower_better_model(inner, Wire::TRUE)),
        }
    }

    fn shape(&self) -> Shape<'_> {
        Shape::Operator(vec![&**self.operand])
    }
}
