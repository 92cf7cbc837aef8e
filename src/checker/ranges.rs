//! What is assumed during one step: the least value of each literal, and of each integer and its negation.

use super::{Kind, Variables, variables::code};
use crate::proof::step::{Name, TRUE};

#[derive(Default)]
pub(super) struct Lows {
    /// By literal: the step in which it was set, and its value.
    entries: Vec<(u64, i64)>,
    step: u64,
}

impl Lows {
    pub fn clear(&mut self, variables: &Variables) {
        self.step += 1;
        self.entries.resize(2 * variables.len(), (0, 0));
    }

    #[inline]
    pub fn low(&self, name: Name, variables: &Variables) -> i64 {
        match (self.entries[code(name)], variables.kind(name)) {
            ((step, low), _) if step == self.step => low,
            (_, Kind::Integer(domain)) => domain.floor(name > 0),
            (_, &Kind::Bound(integer, least)) => {
                let (view, least): (Name, i64) = side(name, integer, least);
                (self.low(view, variables) >= least).into()
            }
            _ => (name == TRUE).into(),
        }
    }

    pub fn range(&self, name: Name, variables: &Variables) -> (i64, i64) {
        (self.low(name, variables), 1 - self.low(-name, variables))
    }

    /// Returns false, and changes nothing, if no value would be left.
    pub fn raise(&mut self, name: Name, least: i64, variables: &Variables) -> bool {
        let (low, high): (i64, i64) = self.range(name, variables);
        if least <= low || least > high {
            return least <= low;
        } else if let Kind::Bound(integer, least) = *variables.kind(name) {
            let (view, least): (Name, i64) = side(name, integer, least);
            return self.raise(view, least, variables);
        }
        self.entries[code(name)] = (self.step, rounded(name, least, variables));
        true
    }

    pub fn confine(&mut self, name: Name, (low, high): (i64, i64), variables: &Variables) -> bool {
        self.raise(name, low, variables) && self.raise(-name, 1i64.saturating_sub(high), variables)
    }
}

/// What a literal of a bound says.
fn side(name: Name, integer: Name, least: i64) -> (Name, i64) {
    if name > 0 { (integer, least) } else { (-integer, 2 - least) }
}

/// Moves a lower bound out of a gap of its domain.
pub(super) fn rounded(name: Name, least: i64, variables: &Variables) -> i64 {
    match variables.kind(name) {
        Kind::Integer(domain) if name > 0 => domain.round_up(least),
        Kind::Integer(domain) => 1 - domain.round_down(1 - least),
        _ => least,
    }
}
