//! A bound on an objective whose sums do not fit a machine word. It counts its slack exactly, and explains by clauses.

use super::NAME;
use crate::{
    engine::{
        sat::{Lit, Trail},
        theories::theory::{Event, Halt, Port, Theory, Turn},
    },
    error::Error,
    structure::{InequalityOver, Number},
};

#[derive(Clone)]
pub(in crate::engine) struct Wide {
    /// Heaviest first.
    terms: Vec<(Number, Lit)>,
    /// How much weight may be lost in all.
    spare: Number,
    /// What is left of `spare` after the terms in `lost`.
    slack: Number,
    lost: Vec<Event>,
}

impl Wide {
    pub fn new(inequality: InequalityOver<Lit>) -> Self {
        let spare = &inequality.total() - &inequality.degree;
        let mut terms = inequality.terms;
        terms.sort_by(|left, right| right.0.cmp(&left.0));
        Self { terms, slack: spare.clone(), spare, lost: Vec::new() }
    }

    /// Appends literals that were false before `position`, and that weigh more than `spare` together.
    fn blame(&self, mut spare: Number, position: u32, trail: &Trail, clause: &mut Vec<Lit>) {
        let was_false = |(_, lit): &&(Number, Lit)| trail.is_false(*lit) && trail.position_of(*lit) < position;
        for (weight, lit) in self.terms.iter().filter(was_false) {
            if spare < 0 {
                break;
            }
            spare -= weight;
            clause.push(*lit);
        }
    }
}

impl Theory for Wide {
    fn name(&self) -> String {
        NAME.to_owned()
    }

    fn turn(&self) -> Turn {
        Turn::Module(0)
    }

    fn attach(&mut self, port: &mut Port<'_>) {
        self.terms.iter().zip(0..).for_each(|(&(_, lit), index)| port.subscribe(!lit, index));
    }

    fn propagate(&mut self, events: &[Event], port: &mut Port<'_>) -> Result<(), Halt> {
        events.iter().for_each(|event| self.slack -= &self.terms[event.key as usize].0);
        self.lost.extend_from_slice(events);
        if self.slack < 0 {
            let mut clause: Vec<Lit> = Vec::new();
            self.blame(self.spare.clone(), u32::MAX, port.trail(), &mut clause);
            return Err(port.conflict(&clause));
        }
        for (&(_, lit), index) in self.terms.iter().take_while(|(weight, _)| *weight > self.slack).zip(0..) {
            if !port.trail().is_assigned(lit.var()) {
                port.imply_lazily(lit, index);
            }
        }
        Ok(())
    }

    fn backtrack(&mut self, kept: usize) {
        while let Some(event) = self.lost.pop_if(|event| event.position as usize >= kept) {
            self.slack += &self.terms[event.key as usize].0;
        }
    }

    fn explain(&mut self, tag: u32, lit: Lit, trail: &Trail, clause: &mut Vec<Lit>) -> Result<(), Error> {
        let weight: &Number = &self.terms[tag as usize].0;
        self.blame(&self.spare - weight, trail.position_of(lit), trail, clause);
        Ok(())
    }
}
