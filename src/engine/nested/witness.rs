//! Which outer literals an inner model needs. The fewer they are, the more outer trails it refutes.
//!
//! A witness fixes only the block's free choices. Its gates follow their inputs, so a gate that no constraint rests
//! on needs nothing, whatever its value in the model.

use std::sync::Arc;

use super::Outline;
use crate::engine::{Engine, sat::Lit};

const NO_INPUT: u32 = u32::MAX;
/// The cost of a literal that the witness does not make true.
const FALSE: u32 = u32::MAX;

#[derive(Clone)]
pub(super) struct Witnesses {
    outline: Arc<Outline>,
    /// The inverse of the outline's bounds, by variable.
    inputs: Vec<u32>,
    /// By literal: about how many inputs it takes to keep it true. 0 for those that are needed already.
    costs: Vec<u32>,
}

impl Witnesses {
    pub fn new(outline: Arc<Outline>) -> Self {
        let mut inputs: Vec<u32> = vec![NO_INPUT; outline.vars];
        outline.bounds.iter().zip(0..).for_each(|(bound, input)| inputs[bound.var().index()] = input);
        Self { costs: vec![FALSE; 2 * outline.vars], outline, inputs }
    }

    pub fn bound_of(&self, input: u32) -> Lit {
        self.outline.bounds[input as usize]
    }

    pub fn input_of(&self, bound: Lit) -> Option<u32> {
        self.inputs.get(bound.var().index()).copied().filter(|&input| input != NO_INPUT)
    }

    /// True inputs under which the choices of the inner engine's model stay a model.
    pub fn needed_inputs(&mut self, inner: &mut Engine) -> Vec<u32> {
        let Self { outline, costs, .. } = self;
        for (var, value) in outline.choices.iter().zip(outline.last_move().iter_mut()) {
            *value = inner.holds(var.is(true));
            (costs[var.is(*value).index()], costs[var.is(!*value).index()]) = (0, FALSE);
        }
        outline.bounds.iter().for_each(|&bound| costs[bound.index()] = if inner.holds(bound) { 1 } else { FALSE });
        for side in &outline.sides {
            let cheapest = |id: usize| outline.clauses[id].iter().map(|lit| costs[lit.index()]).min().unwrap_or(FALSE);
            let add = |sum: u32, cost: u32| (cost != FALSE).then(|| sum.saturating_add(cost).min(FALSE - 1));
            costs[side.lit.index()] = side.conditions.clone().map(cheapest).try_fold(0, add).unwrap_or(FALSE);
        }

        let mut needed: Vec<Lit> = Vec::new();
        let mut need = |lit: Lit, costs: &mut [u32]| {
            if costs.get(lit.index()).is_some_and(|&cost| cost > 0) {
                costs[lit.index()] = 0;
                needed.push(lit);
            }
        };
        // The levels below accept the model only as long as their own triggers stay off.
        let mut relied_on: Vec<Lit> = Vec::new();
        for id in inner.theories.ids() {
            inner.theories.get_mut(id).relied_on(&inner.core.trail, &mut relied_on);
        }
        relied_on.into_iter().for_each(|lit| need(lit, costs));
        // A side that costs nothing now is either needed or rests on the choices alone, and then needs nothing more.
        let conditions = outline.sides.iter().rev().map(|side| (Some(side.lit), side.conditions.clone()));
        for (side, ids) in [(None, outline.constraints.clone())].into_iter().chain(conditions) {
            if side.is_some_and(|lit| costs[lit.index()] > 0) {
                continue;
            }
            for clause in ids.map(|id| &outline.clauses[id]) {
                if clause.iter().all(|lit| costs[lit.index()] > 0) {
                    let cheapest = clause.iter().copied().min_by_key(|lit| costs[lit.index()]);
                    need(
                        cheapest.filter(|lit| costs[lit.index()] != FALSE).expect("a model satisfies every clause"),
                        costs,
                    );
                }
            }
        }
        needed.into_iter().filter_map(|lit| self.input_of(lit)).collect()
    }
}
