//! A linear inequality over integers and literals, propagated on bounds.

use super::{Goal, Past, Why};
use crate::{
    engine::{
        sat::Lit,
        theories::theory::{Event, Halt, Port, Reliance, Theory, Turn},
    },
    error::Error,
};

#[derive(Clone, Copy)]
pub(crate) struct Term {
    pub weight: i64,
    pub lit: Lit,
    pub is_integer: bool,
}

/// "If `guard` is true, the terms add up to at least `degree`." Weights are positive, and no sum overflows.
#[derive(Clone)]
pub(crate) struct Sum {
    pub guard: Lit,
    pub terms: Vec<Term>,
    pub degree: i128,
}

impl Term {
    #[inline]
    fn times(self, value: i64) -> i128 {
        i128::from(self.weight) * i128::from(value)
    }

    #[inline]
    fn high(self, port: &Port<'_>) -> i64 {
        if self.is_integer { port.integers.high(self.lit) } else { (!port.trail().is_false(self.lit)).into() }
    }

    fn high_in(self, past: &Past<'_>) -> i64 {
        if self.is_integer { 1 - past.low(!self.lit) } else { (!past.is_true(!self.lit)).into() }
    }
}

/// A division that stays in machine words where it can.
#[inline]
fn steps(slack: i128, weight: i64) -> i128 {
    i64::try_from(slack).map_or_else(|_| slack / i128::from(weight), |slack| (slack / weight).into())
}

impl Sum {
    /// Upper bounds under which the sum falls short, if one term is taken to be at most some value.
    fn explain_shortfall(&self, capped: Option<(usize, i64)>, past: &Past<'_>, why: &mut Why) {
        let others = || self.terms.iter().enumerate().filter(|(index, _)| capped.is_none_or(|cap| cap.0 != *index));
        let own: i128 = capped.map_or(0, |(index, most)| self.terms[index].times(most));
        let mut slack: i128 =
            self.degree - 1 - own - others().map(|(_, term)| term.times(term.high_in(past))).sum::<i128>();
        debug_assert!(slack >= 0);
        for (_, &term) in others() {
            let high: i64 = term.high_in(past);
            if term.is_integer {
                let least: i64 = past.weakened(!term.lit, steps(slack, term.weight));
                slack -= term.times(1 - least) - term.times(high);
                why.notable((!term.lit).at_least(least));
            } else if high == 0 && (slack < term.weight.into() || past.trail.level_of(term.lit) == 0) {
                why.lit(!term.lit);
            } else {
                slack -= term.times(1 - high);
            }
        }
    }

    /// The reason why the terms cannot reach the degree, if they cannot.
    pub(super) fn violation(&self, present: &Past<'_>) -> Option<Why> {
        let most: i128 = self.terms.iter().map(|term| term.times(term.high_in(present))).sum();
        (most < self.degree).then(|| {
            let mut why = Why::default();
            self.explain_shortfall(None, present, &mut why);
            why
        })
    }

    fn fail(&self, port: &mut Port<'_>) -> Halt {
        let mut why = Why::default();
        self.explain_shortfall(None, &port.present(), why.lit(self.guard));
        port.fail(why)
    }
}

/// A tag is the position of a term, or their number for the guard.
impl Theory for Sum {
    fn name(&self) -> String {
        "linear constraint".to_owned()
    }

    fn turn(&self) -> Turn {
        Turn::CheapModule
    }

    fn attach(&mut self, port: &mut Port<'_>) {
        port.subscribe(self.guard, 0);
        for term in &mut self.terms {
            if term.is_integer {
                term.lit = port.view(term.lit);
                port.subscribe_to_bound(!term.lit, 0);
                port.integers.must_fix(term.lit.var().is(true), false);
            } else {
                port.subscribe(!term.lit, 0);
            }
        }
    }

    fn propagate(&mut self, _: &[Event], port: &mut Port<'_>) -> Result<(), Halt> {
        if port.trail().is_false(self.guard) {
            return Ok(());
        }
        port.budget.poll().inspect_err(|_| port.run_again())?;
        let slack: i128 = self.terms.iter().map(|term| term.times(term.high(port))).sum::<i128>() - self.degree;
        if !port.trail().is_true(self.guard) {
            if slack < 0 {
                port.imply_lazily(!self.guard, self.terms.len() as u32);
            }
            return Ok(());
        } else if slack < 0 {
            return Err(self.fail(port));
        }
        for (&term, tag) in self.terms.iter().zip(0..) {
            if !term.is_integer {
                if slack < term.weight.into() && !port.trail().is_assigned(term.lit.var()) {
                    port.imply_lazily(term.lit, tag);
                }
                continue;
            }
            let (low, high): (i64, i64) = (port.integers.low(term.lit), term.high(port));
            if term.times(high) - term.times(low) > slack {
                port.raise(term.lit.at_least((i128::from(high) - steps(slack, term.weight)) as i64), tag);
            }
        }
        Ok(())
    }

    fn backtrack(&mut self, _: usize) {}

    fn as_sum(&self) -> Option<&Sum> {
        Some(self)
    }

    fn explain_with_bounds(&mut self, tag: u32, goal: Goal, past: &Past<'_>, why: &mut Why) -> Result<(), Error> {
        let most: i64 = if let Goal::Bound(bound) = goal { bound.least - 1 } else { 0 };
        let capped: Option<(usize, i64)> = Some((tag as usize, most)).filter(|cap| cap.0 < self.terms.len());
        self.explain_shortfall(capped, past, why.lit(capped.map_or(Lit::TRUE, |_| self.guard)));
        Ok(())
    }

    fn relied_on(&mut self, model: &Reliance<'_>) -> Result<Vec<Lit>, Error> {
        Ok(rely(self.guard, &self.terms, self.degree, model))
    }
}

/// The slack goes to what the witness does not choose itself.
pub(super) fn rely(guard: Lit, terms: &[Term], degree: i128, model: &Reliance<'_>) -> Vec<Lit> {
    if model.trail.is_false(guard) {
        return vec![!guard];
    }
    let value = |term: &Term| {
        if term.is_integer { model.integers.value(term.lit) } else { model.trail.is_true(term.lit).into() }
    };
    let mut slack: i128 = terms.iter().map(|term| term.times(value(term))).sum::<i128>() - degree;
    debug_assert!(slack >= 0, "a model satisfies every sum");
    let mut lits: Vec<Lit> = Vec::new();
    for term in terms {
        if term.is_integer && (model.is_given)(term.lit) {
            let spare: i128 =
                steps(slack, term.weight).min(i128::from(value(term)) - i128::from(model.integers.root(term.lit)));
            slack -= spare * i128::from(term.weight);
            model.need(term.lit.at_least((i128::from(value(term)) - spare) as i64));
        } else if !term.is_integer && value(term) == 1 {
            let is_spared: bool = slack >= term.weight.into() && !(model.is_free)(term.lit);
            slack -= term.times(is_spared.into());
            lits.extend((!is_spared).then_some(term.lit));
        }
    }
    lits
}
