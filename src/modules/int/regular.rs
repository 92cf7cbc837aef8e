//! A sequence that a finite automaton accepts.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    constraint::{Constraint, Values, views},
    table::require_support,
};
use crate::{Error, Int, IntSum, Lowering, Module, Propagator, Wire};

/// The module in which some path of `transitions` spells the sequence, from `start` to one of `accepting`. Each
/// transition is a state, a value and the next state. There may be several for a state and a value, or none.
pub fn regular(
    sequence: impl IntoIterator<Item: Into<IntSum>>,
    start: usize,
    transitions: impl IntoIterator<Item = (usize, i64, usize)>,
    accepting: impl IntoIterator<Item = usize>,
) -> Result<Module, Error> {
    let (transitions, accepting) = (transitions.into_iter().collect(), accepting.into_iter().collect());
    Ok(Regular { sequence: views(sequence)?, start, transitions, accepting }.into_module())
}

type Transition = (usize, i64, usize);

struct Regular {
    sequence: Vec<Int>,
    start: usize,
    transitions: Vec<Transition>,
    accepting: BTreeSet<usize>,
}

impl Regular {
    /// For each position, the transitions there that lie on an accepting path within the domains.
    fn layers(&self) -> Vec<Vec<Transition>> {
        let mut states: BTreeSet<usize> = [self.start].into();
        let step = |int: &Int| {
            let layer: Vec<Transition> =
                self.transitions.iter().copied().filter(|t| states.contains(&t.0) && int.contains(t.1)).collect();
            states = layer.iter().map(|transition| transition.2).collect();
            layer
        };
        let (mut layers, mut states): (Vec<Vec<Transition>>, BTreeSet<usize>) =
            (self.sequence.iter().map(step).collect(), self.accepting.clone());
        for layer in layers.iter_mut().rev() {
            layer.retain(|transition| states.contains(&transition.2));
            states = layer.iter().map(|transition| transition.0).collect();
        }
        layers
    }
}

impl Constraint for Regular {
    const NAME: &str = "regular";

    fn ints(&self) -> Vec<Int> {
        self.sequence.clone()
    }

    fn holds(&self, value: Values<'_>) -> bool {
        let step = |states: BTreeSet<usize>, int: &Int| {
            self.transitions.iter().filter(|t| states.contains(&t.0) && t.1 == value(int)).map(|t| t.2).collect()
        };
        !self.sequence.iter().fold([self.start].into(), step).is_disjoint(&self.accepting)
    }

    /// A wire for each state and each transition of each layer. Each needs its neighbours on both sides.
    fn require(&self, to: &mut Lowering, guard: Wire) -> Result<(), Error> {
        let mut states: BTreeMap<usize, Wire> = [(self.start, guard)].into();
        for (int, layer) in self.sequence.iter().zip(self.layers()) {
            let (mut leaving, mut entering): (BTreeMap<usize, Vec<Wire>>, BTreeMap<usize, Vec<Wire>>) =
                Default::default();
            let (mut next, mut supports): (BTreeMap<usize, Wire>, BTreeMap<i64, Vec<Wire>>) = Default::default();
            for (from, value, into) in layer {
                let (taken, reached): (Wire, Wire) = (to.fresh(), *next.entry(into).or_insert_with(|| to.fresh()));
                [states[&from], to.equals(int, value)?, reached]
                    .into_iter()
                    .try_for_each(|wire| to.clause(taken, [wire]))?;
                for list in [
                    leaving.entry(from).or_default(),
                    entering.entry(into).or_default(),
                    supports.entry(value).or_default(),
                ] {
                    list.push(taken);
                }
            }
            states.iter().try_for_each(|(state, &wire)| to.clause(wire, leaving.remove(state).unwrap_or_default()))?;
            entering.into_iter().try_for_each(|(state, wires)| to.clause(next[&state], wires))?;
            require_support(to, guard, int, supports)?;
            states = next;
        }
        to.clause(guard, states.into_iter().filter(|(state, _)| self.accepting.contains(state)).map(|(_, wire)| wire))
    }

    /// The states that are reached, by Horn clauses.
    fn forbid(&self, to: &mut Lowering, guard: Wire, _: &dyn Propagator) -> Result<(), Error> {
        let mut states: BTreeMap<usize, Wire> = [(self.start, guard)].into();
        for (int, layer) in self.sequence.iter().zip(self.layers()) {
            let mut next: BTreeMap<usize, Wire> = BTreeMap::new();
            for (from, value, into) in layer {
                let reached: Wire = *next.entry(into).or_insert_with(|| to.fresh());
                to.clause(states[&from], [!to.equals(int, value)?, reached])?;
            }
            states = next;
        }
        states
            .into_iter()
            .filter(|(state, _)| self.accepting.contains(state))
            .try_for_each(|(_, wire)| to.clause(wire, []))
    }
}
