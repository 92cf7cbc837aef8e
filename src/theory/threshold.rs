//! A weighted sum that must reach a bound.

use crate::{Conflict, Context, Literal, Polarity, Propagator, Scope};

/// The weights are positive.
#[derive(Clone)]
pub struct Threshold(pub Vec<(i128, Literal)>, pub i128);

impl Propagator for Threshold {
    fn scope(&self) -> Scope {
        self.0.iter().map(|(_, literal)| (literal.atom(), Polarity::towards(literal.is_positive()))).collect()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let open: Vec<_> = self.0.iter().filter(|(_, literal)| !cx.is_false(literal)).collect();
        let slack = open.iter().map(|(weight, _)| weight).sum::<i128>() - self.1;
        if slack < 0 {
            return Err(Conflict);
        }
        open.iter().filter(|(weight, _)| *weight > slack).try_for_each(|(_, literal)| cx.set(literal))
    }
}
