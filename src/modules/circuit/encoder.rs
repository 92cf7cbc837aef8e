//! Turns gates into the clauses that one would write by hand.
//!
//! A gate gets a variable only if it is shared or if multiplying it out would repeat too much, and the variable implies
//! the gate but not the reverse (Plaisted-Greenbaum). So what is Horn as a formula is Horn as clauses.

use rustc_hash::{FxHashMap, FxHashSet};

use super::leaves::{Gates, Leaf};
use crate::{
    Atom, Error, Number, Sense,
    engine::{Lit, Node, deeper},
    modules::Sink,
    structure::InequalityOver,
};

/// The most literals of an "at most one" that get a clause for each pair.
const PAIRWISE_LIMIT: usize = 64;

/// A `gate` is a literal of the circuit. Names and guards are literals of the sink.
pub(crate) struct Encoder<'a, S> {
    gates: &'a Gates,
    /// By gate: how often it is needed true, up to 2. All are 0 before and after a run.
    uses: &'a mut [u8],
    to: &'a mut S,
    /// Whether one variable may name a gate and its negation. That propagates more, but is not Horn.
    is_two_way: bool,
    /// Called for each gate. It fails once the work should stop.
    go_on: &'a mut dyn FnMut() -> Result<(), Error>,
    /// For some gates, a literal that implies it.
    names: FxHashMap<Lit, Lit>,
    undefined: Vec<(Lit, Lit)>,
    /// Shared gates that hold outright.
    asserted: FxHashSet<Lit>,
    /// The clause being built: what is being required need only hold if all of these are false.
    unless: Vec<Lit>,
    quantifiers: Quantifiers,
}

/// What the caller must still do about [`Leaf::Exists`].
#[derive(Default)]
pub(crate) struct Quantifiers {
    /// The atoms to hide.
    pub hidden: Vec<Atom>,
    /// Pairs of a guard and a quantifier, which must be false if the guard is true.
    pub refuted: Vec<(Lit, Lit)>,
}

impl<'a, S: Sink> Encoder<'a, S> {
    pub fn new(
        gates: &'a Gates,
        uses: &'a mut [u8],
        to: &'a mut S,
        is_two_way: bool,
        go_on: &'a mut dyn FnMut() -> Result<(), Error>,
    ) -> Self {
        let (names, undefined, asserted, unless, quantifiers) = Default::default();
        Self { gates, uses, to, is_two_way, go_on, names, undefined, asserted, unless, quantifiers }
    }

    /// Writes "if `guard` is true, so are all of `roots`".
    pub fn run(mut self, guard: Lit, roots: &[Lit]) -> Result<Quantifiers, Error> {
        self.count_uses(roots, |uses| (uses + 1).min(2), 0);
        self.unless.extend((guard != Lit::TRUE).then_some(!guard));
        roots.iter().try_for_each(|&root| self.require(root))?;
        while let Some((name, gate)) = self.undefined.pop() {
            self.unless.clear();
            self.unless.push(!name);
            self.expand(gate)?;
        }
        self.count_uses(roots, |_| 0, 1);
        Ok(self.quantifiers)
    }

    /// Updates the count of every gate that the roots need. `fresh` is the least count of a gate not yet visited.
    fn count_uses(&mut self, roots: &[Lit], update: impl Fn(u8) -> u8, fresh: u8) {
        let mut stack: Vec<Lit> = roots.to_vec();
        while let Some(gate) = stack.pop() {
            let before = self.uses[gate.index()];
            self.uses[gate.index()] = update(before);
            if before.min(1) != fresh {
                continue;
            }
            match self.gates.node(gate.var()) {
                Node::Leaf(Leaf::Exists(quantifier)) if gate.is_positive() => stack.push(quantifier.1),
                // A sum names its terms, which then count as shared.
                Node::Leaf(Leaf::AtLeast(_)) => stack.extend(self.gates.all_helpers(gate).flat_map(|term| [term; 2])),
                Node::Leaf(_) => {}
                Node::And(_) | Node::Ite(_) => stack.extend(self.gates.helpers(gate)),
            }
        }
    }

    fn require(&mut self, gate: Lit) -> Result<(), Error> {
        if self.uses[gate.index()] < 2 || gate.var() == Lit::TRUE.var() {
            self.expand(gate)
        } else if !self.unless.is_empty() {
            self.require_by_name(gate)
        } else if self.asserted.insert(gate) {
            self.expand(gate)
        } else {
            Ok(())
        }
    }

    fn require_by_name(&mut self, gate: Lit) -> Result<(), Error> {
        let name = self.name(gate)?;
        self.clause([name])
    }

    /// Requires a gate by way of its inputs.
    fn expand(&mut self, gate: Lit) -> Result<(), Error> {
        (self.go_on)()?;
        let (sign, excuses) = (gate.is_positive(), self.unless.len());
        let repeats_too_much = |clauses: usize| excuses > 3 && excuses * clauses > 32;
        deeper(|| match self.gates.node(gate.var()) {
            Node::Leaf(Leaf::Atom(_)) => self.require_by_name(gate),
            Node::And(inputs) if sign && repeats_too_much(inputs.len()) => self.require_by_name(gate),
            Node::And(inputs) if sign => inputs.iter().try_for_each(|&input| self.require(input)),
            Node::And(inputs) => self.forbid_all(inputs),
            Node::Ite(_) if repeats_too_much(2) => self.require_by_name(gate),
            Node::Ite([condition, then, otherwise]) => {
                self.forbid_all(&[condition, then.is(!sign)])?;
                self.forbid_all(&[!condition, otherwise.is(!sign)])
            }
            Node::Leaf(Leaf::AtLeast(threshold)) => self.require_sum(&threshold.0, sign),
            Node::Leaf(Leaf::Module(module)) => {
                let guard = self.guard()?;
                self.to.module(guard, module, if sign { Sense::Holds } else { Sense::Fails })
            }
            Node::Leaf(Leaf::Exists(quantifier)) if sign => {
                self.quantifiers.hidden.extend(&quantifier.0);
                self.require(quantifier.1)
            }
            Node::Leaf(Leaf::Exists(_)) => self.guard().map(|guard| self.quantifiers.refuted.push((guard, !gate))),
        })
    }

    /// Requires that one of the gates is false.
    fn forbid_all(&mut self, gates: &[Lit]) -> Result<(), Error> {
        let (excuses, mut compound) = (self.unless.len(), Vec::new());
        self.gather(gates, &mut compound)?;
        if let [only] = compound[..] {
            self.expand(only)?;
        } else {
            for gate in compound {
                let name = self.name(gate)?;
                self.unless.push(name);
            }
            self.clause([])?;
        }
        self.unless.truncate(excuses);
        Ok(())
    }

    /// Sorts the cases of a disjunction into literals and the gates that nothing else needs.
    fn gather(&mut self, negated: &[Lit], compound: &mut Vec<Lit>) -> Result<(), Error> {
        for case in negated.iter().map(|&gate| !gate) {
            match (self.gates.node(case.var()), self.uses[case.index()]) {
                (Node::Leaf(&Leaf::Atom(atom)), _) => {
                    self.unless.push(self.to.input(case.var(), atom)?.is(case.is_positive()));
                }
                (_, 2) => {
                    let name = self.name(case)?;
                    self.unless.push(name);
                }
                (Node::And(inner), _) if !case.is_positive() => deeper(|| self.gather(inner, compound))?,
                _ => compound.push(case),
            }
        }
        Ok(())
    }

    /// Requires a sum to hold, or to fail. "At most one" becomes clauses, and any other sum an inequality.
    fn require_sum(&mut self, sum: &InequalityOver<Lit>, holds: bool) -> Result<(), Error> {
        // The weight of the terms that may have the other value.
        let slack = if holds { &sum.total() - &sum.degree } else { &sum.degree - &Number::ONE };
        let mut lits: Vec<Lit> = Vec::with_capacity(sum.terms.len());
        sum.terms.iter().try_for_each(|term| self.name(term.1.is(holds)).map(|name| lits.push(name)))?;
        let mut weights = sum.terms.iter().map(|term| &term.0);
        if slack != 1 {
            let (guard, terms) = (self.guard()?, weights.cloned().zip(lits).collect());
            return self.to.inequality(guard, InequalityOver { terms, degree: sum.total() - slack });
        }
        lits.extract_if(.., |_| weights.next().is_some_and(|weight| *weight > 1))
            .try_for_each(|lit| self.clause([lit]))?;
        if lits.len() <= PAIRWISE_LIMIT {
            let mut pairs =
                (0..lits.len()).flat_map(|first| (first + 1..lits.len()).map(move |second| [first, second]));
            return pairs.try_for_each(|pair| self.clause(pair.map(|position| lits[position])));
        }
        // A ladder: each rung is true if a literal up to it is false.
        let mut all_so_far = lits[0];
        for &lit in &lits[1..] {
            let rung = self.to.fresh()?;
            [[all_so_far, lit], [all_so_far, rung], [lit, rung]].into_iter().try_for_each(|pair| self.clause(pair))?;
            all_so_far = !rung;
        }
        Ok(())
    }

    fn clause<const N: usize>(&mut self, lits: [Lit; N]) -> Result<(), Error> {
        self.to.clause(self.unless.iter().copied().chain(lits))
    }

    /// A literal that is true unless there is an excuse.
    fn guard(&mut self) -> Result<Lit, Error> {
        match self.unless[..] {
            [] => Ok(Lit::TRUE),
            [only] => Ok(!only),
            _ => self.to.fresh().and_then(|guard| self.clause([guard]).map(|()| guard)),
        }
    }

    /// A literal that implies the gate.
    fn name(&mut self, gate: Lit) -> Result<Lit, Error> {
        if let Some(atom) = self.gates.atom(gate.var()) {
            return Ok(self.to.input(gate.var(), atom)?.is(gate.is_positive()));
        }
        if let Some(&name) = self.names.get(&gate) {
            return Ok(name);
        }
        let name = match self.names.get(&!gate) {
            Some(&opposite) if self.is_two_way => !opposite,
            _ => self.to.fresh()?.is(gate.is_positive()),
        };
        self.names.insert(gate, name);
        self.undefined.push((name, gate));
        Ok(name)
    }
}
