//! Which outer literals an inner model needs. The fewer they are, the more outer trails it refutes.

use crate::engine::{
    Engine,
    lit::{Lists, Lit},
};

const NO_INPUT: u32 = u32::MAX;

#[derive(Clone)]
pub(in crate::engine) struct Witnesses {
    /// For each input, the variable of the inner engine that stands for it.
    bounds: Vec<Lit>,
    /// The inverse of `bounds`, by variable.
    inputs: Vec<u32>,
    /// For each clause that contains a bound: its other literals, and its inputs.
    hidden_parts: Lists<Lit>,
    outer_parts: Lists<u32>,
    is_needed: Vec<bool>,
}

impl Witnesses {
    pub fn new(bounds: Vec<Lit>, clauses: &Lists<Lit>) -> Self {
        let mut inputs: Vec<u32> = vec![NO_INPUT; bounds.iter().max().map_or(0, |bound| bound.var().index() + 1)];
        bounds.iter().zip(0..).for_each(|(bound, input)| inputs[bound.var().index()] = input);
        let is_needed = vec![false; bounds.len()];
        let mut this =
            Self { bounds, inputs, hidden_parts: Lists::default(), outer_parts: Lists::default(), is_needed };
        let (mut hidden_parts, mut outer_parts) = (Lists::default(), Lists::default());
        for clause in clauses.iter() {
            hidden_parts.push(clause.iter().copied().filter(|&lit| this.input_of(lit).is_none()));
            outer_parts.push(clause.iter().filter_map(|&lit| this.input_of(lit)));
        }
        (this.hidden_parts, this.outer_parts) = (hidden_parts, outer_parts);
        this
    }

    pub fn bound_of(&self, input: u32) -> Lit {
        self.bounds[input as usize]
    }

    pub fn input_of(&self, bound: Lit) -> Option<u32> {
        self.inputs.get(bound.var().index()).copied().filter(|&input| input != NO_INPUT)
    }

    /// True inputs under which the hidden part of the inner engine's model stays a model.
    pub fn needed_inputs(&mut self, inner: &mut Engine) -> Vec<u32> {
        // The levels below accept the model only as long as their own triggers stay off.
        let mut relied_on: Vec<Lit> = Vec::new();
        for id in inner.theories.ids() {
            inner.theories.get_mut(id).relied_on(&inner.core.trail, &mut relied_on);
        }
        let mut needed: Vec<u32> = relied_on.into_iter().filter_map(|lit| self.input_of(lit)).collect();
        needed.retain(|&input| !std::mem::replace(&mut self.is_needed[input as usize], true));
        for (hidden, outer) in self.hidden_parts.iter().zip(self.outer_parts.iter()) {
            if hidden.iter().any(|&lit| inner.holds(lit)) || outer.iter().any(|&input| self.is_needed[input as usize]) {
                continue;
            }
            let mut true_inputs = outer.iter().filter(|&&input| inner.holds(self.bounds[input as usize]));
            let input = *true_inputs.next().expect("a model satisfies every clause");
            self.is_needed[input as usize] = true;
            needed.push(input);
        }
        needed.iter().for_each(|&input| self.is_needed[input as usize] = false);
        needed
    }
}
