//! Lazy grounding: a universal sentence as a propagator that explains itself by the instances that matter
//! (*Propagators and Solvers for the Algebra of Modular Systems*, Example 4.6).
//!
//! Once its atoms without a polarity are known, the others get the values that help it most. The sentence is then
//! joined over the true atoms alone, which finds the violated instances without listing the others. Those instances,
//! ground, are the explanation.

use std::{
    cell::Cell,
    sync::{Arc, Mutex, PoisonError},
};

use super::{Domain, Extent, Grounder, Halt, extent::Coverage, table::Table};
use crate::{
    Atom, Conflict, Context, Error, ExplainingPropagator, Explanation, Incremental, Limit, Literal, Module,
    PartialStructure, Polarity, Propagator, Scope,
    modules::{Auxiliaries, Factors, Signal},
    theory::{
        logic::{Formula, Logic, Node, Role, Symbol, Variable},
        pulse::{PERIOD, Pulse},
        translate::Translator,
    },
};

/// The most instances in one explanation.
const BATCH: usize = 1000;

/// How many steps of a join an explanation may take to fill its batch.
const PATIENCE: u32 = 1 << 23;

#[derive(Clone)]
pub struct LazySentence(Check);

/// Rejects the structures that violate an instance even in the best case.
#[derive(Clone)]
struct Check(Arc<Sentence>);

/// Counts down to the moment at which a check is worth running.
#[derive(Clone)]
struct Countdown {
    check: Check,
    /// Of the atoms without a polarity.
    unknown: usize,
    is_first: bool,
}

struct Sentence {
    logic: Arc<Logic>,
    domain: Arc<Domain>,
    /// An instance is violated if all the formulas hold for its values of the variables.
    variables: Vec<Variable>,
    violation: Vec<Formula>,
    inputs: Vec<(Symbol, Extent)>,
    /// The possible tuples, each with its literal unless it is certain.
    unknowns: Vec<(Symbol, Arc<Table>, Vec<Option<Literal>>)>,
    scope: Scope,
    /// Each explanation hides its auxiliary atoms, so all can use the same ones.
    auxiliaries: Mutex<Auxiliaries>,
}

impl Grounder<'_> {
    /// The sentence as a propagator, if it is universal and first-order, and all its atoms exist.
    pub(super) fn lazily(&self, sentence: Formula, logic: &Arc<Logic>, domain: &Arc<Domain>) -> Option<LazySentence> {
        let formulas = &logic.formulas;
        let (mut variables, mut violation) = (Vec::new(), Vec::new());
        for part in formulas.conjuncts(!sentence) {
            match &formulas[part] {
                Node::Exists(bound, body) if !part.is_negated() && !bound.iter().any(|one| variables.contains(one)) => {
                    variables.extend(bound);
                    violation.extend(formulas.conjuncts(*body));
                }
                _ => violation.push(part),
            }
        }
        let summary = formulas.summary(sentence);
        let is_open = |&symbol: &Symbol| self.extents[symbol].coverage != Coverage::Closed;
        if variables.is_empty() || summary.second_order || summary.symbols.iter().any(is_open) {
            return None;
        }
        let (mut inputs, mut unknowns) = (Vec::new(), Vec::new());
        for &symbol in &summary.symbols {
            let extent = &self.extents[symbol];
            let literal = |&signal: &Signal| self.circuit.as_literal(signal);
            match logic.symbols[symbol].role {
                Role::Input => inputs.push((symbol, extent.clone())),
                _ => unknowns.push((symbol, Arc::clone(&extent.table), extent.signals.iter().map(literal).collect())),
            }
        }
        let entries = |(symbol, polarity): (Symbol, Polarity)| {
            self.literals_of(symbol)
                .map(move |own| (own.atom(), if own.is_positive() { polarity } else { polarity.flipped() }))
        };
        let scope: Scope = formulas.polarities(sentence).into_iter().flat_map(entries).collect();
        let (logic, domain) = (Arc::clone(logic), Arc::clone(domain));
        let auxiliaries = Mutex::new(Auxiliaries::new(self.auxiliaries.vocabulary.clone()));
        Some(LazySentence(Check(Arc::new(Sentence {
            logic,
            domain,
            variables,
            violation,
            inputs,
            unknowns,
            scope,
            auxiliaries,
        }))))
    }
}

impl Sentence {
    fn two_sided(&self) -> impl Iterator<Item = Atom> {
        self.scope.iter().filter(|entry| entry.1 == Polarity::BOTH).map(|entry| entry.0)
    }

    /// The literal of the atom that can hurt the sentence, or the positive one if both can.
    fn harmful(&self, atom: Atom) -> Literal {
        atom.is(self.scope.polarity(atom) != Some(Polarity::POSITIVE))
    }

    /// The value of an atom in the best case.
    fn holds(&self, atom: Atom, is_true: impl Fn(Literal) -> bool) -> bool {
        let harmful: Literal = self.harmful(atom);
        is_true(harmful) == harmful.is_positive()
    }

    fn grounder<'a>(&'a self, pulse: Pulse<'a>) -> Grounder<'a> {
        let auxiliaries = self.auxiliaries.lock().unwrap_or_else(PoisonError::into_inner).rewound();
        let mut grounder = Grounder::new(&self.logic, &self.domain, auxiliaries, u64::MAX, pulse);
        self.inputs.iter().for_each(|(symbol, extent)| grounder.install(*symbol, extent.clone()));
        grounder
    }

    /// Up to `most` assignments to the variables that violate the sentence in a total structure.
    fn violations(&self, holds: impl Fn(Atom) -> bool, most: usize, pulse: Pulse<'_>) -> Result<Table, Halt> {
        let mut grounder = self.grounder(pulse);
        for (symbol, possible, literals) in &self.unknowns {
            let is_true =
                |row: usize| literals[row].is_none_or(|literal| holds(literal.atom()) == literal.is_positive());
            grounder.install(*symbol, Extent::known(possible.filtered(is_true)));
        }
        let (plan, mut found) = (grounder.plan(&self.variables, &self.violation), Table::new(self.variables.len()));
        let joined = grounder.join(&plan, &mut |grounder| {
            if grounder.all(&self.violation)? == Signal::TRUE {
                found.insert(grounder.values_of(&self.variables));
            }
            Ok(found.len() < most)
        });
        joined.map(drop).or_else(|halt| if found.len() > 0 { Ok(()) } else { Err(halt) }).map(|()| found)
    }

    fn instances(&self, assignments: &Table, pulse: Pulse<'_>) -> Result<Module, Halt> {
        let mut grounder = self.grounder(pulse);
        for (symbol, possible, literals) in &self.unknowns {
            let mut signal =
                |literal: Literal| grounder.circuit.unshared_atom(literal.atom()).is(literal.is_positive());
            let signals: Vec<Signal> =
                literals.iter().map(|literal| literal.map_or(Signal::TRUE, &mut signal)).collect();
            grounder.install(*symbol, Extent::closed(Arc::clone(possible), signals, None));
        }
        let mut roots = Vec::new();
        for assignment in assignments.rows() {
            grounder.assign(&self.variables, assignment);
            roots.push(!grounder.all(&self.violation)?);
        }
        let module = Translator::new(grounder.circuit, &mut grounder.auxiliaries, pulse)
            .outermost(Factors::default(), &roots)?;
        *self.auxiliaries.lock().unwrap_or_else(PoisonError::into_inner) = grounder.auxiliaries;
        Ok(module)
    }
}

fn stop_if(should_stop: bool) -> Result<(), Error> {
    if should_stop { Err(Error::Stopped(Limit::Interrupt)) } else { Ok(()) }
}

impl Propagator for Check {
    fn scope(&self) -> Scope {
        self.0.scope.clone()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        if self.0.two_sided().any(|atom| cx.value(atom).is_none()) {
            return Ok(());
        }
        let check = || stop_if(cx.should_stop());
        // Only a stopped search makes the join fail, and then the result is discarded.
        let holds = |atom: Atom| self.0.holds(atom, |literal| cx.is_true(literal));
        let Ok(violated) = self.0.violations(holds, 1, Pulse::new(&check)) else { return Ok(()) };
        if violated.len() == 0 {
            return Ok(());
        }
        let instance = self.0.instances(&violated, Pulse::new(&check)).map_err(|_| Conflict)?;
        let hurts =
            |literal: &Literal| self.0.scope.polarity(literal.atom()) != Some(Polarity::towards(literal.is_positive()));
        let reason: Vec<Literal> = instance.scope().atoms().map(|atom| atom.is(holds(atom))).filter(hurts).collect();
        Err(cx.fail_because(reason))
    }

    fn incremental(&self) -> Option<Box<dyn Incremental>> {
        Some(Box::new(Countdown { check: self.clone(), unknown: self.0.two_sided().count(), is_first: true }))
    }
}

impl Incremental for Countdown {
    fn update(&mut self, changes: &[Literal], cx: &mut Context<'_>) -> Result<(), Conflict> {
        let mut may_fail: bool = self.is_first;
        for change in changes {
            let polarity: Option<Polarity> = self.check.0.scope.polarity(change.atom());
            self.unknown -= usize::from(polarity == Some(Polarity::BOTH));
            may_fail |= polarity != Some(Polarity::towards(change.is_positive()));
        }
        self.is_first = false;
        if self.unknown == 0 && may_fail { self.check.propagate(cx) } else { Ok(()) }
    }
}

impl ExplainingPropagator for LazySentence {
    fn propagator(&self) -> &dyn Propagator {
        &self.0
    }

    fn explain(&self, known: &PartialStructure) -> Option<Explanation> {
        let sentence =
            Some(&self.0.0).filter(|sentence| known.is_two_valued_on(Vec::from_iter(sentence.two_sided())))?;
        // Finding one violation may have been quick where finding more is not.
        let polls = Cell::new(0);
        let check = || stop_if(polls.replace(polls.get() + 1) > PATIENCE / PERIOD);
        let holds = |atom: Atom| sentence.holds(atom, |literal| known.holds(literal));
        let violated = sentence.violations(holds, BATCH, Pulse::new(&check)).ok()?;
        sentence.instances(&violated, Pulse::new(&|| Ok(()))).ok().map(Into::into)
    }
}
