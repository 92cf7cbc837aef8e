//! One call of a propagator outside any engine, with every reason spelt out, for the law kit to judge.
//!
//! Literals here are over the numbers that the index gives to the atoms of the scope.

use std::{cell::RefCell, mem::take, sync::Arc};

use super::{
    AtomIndex, Incremental, Propagator,
    valuation::{Inference, Question, Valuation, Why},
};
use crate::{
    engine::{Lit, Var},
    error::Error,
    structure::Literal,
};

/// "`reason` implies `lit`", or a conflict if there is no literal.
pub(crate) struct Claim {
    pub lit: Option<Lit>,
    pub reason: Vec<Lit>,
}

pub(crate) struct DryRun {
    pub inferred: Vec<Lit>,
    pub has_failed: bool,
    /// Of a state, only those with a reason of its own: the others rest on all that is known.
    pub claims: Vec<Claim>,
    /// Those of the call, and then those of its lazy reasons.
    pub questions: Vec<Question>,
}

/// Calls `propagate`, or `update` if there is a state. `values` has one entry for each atom of the index.
pub(crate) fn dry_run(
    module: &dyn Propagator,
    index: &Arc<AtomIndex>,
    values: &[Option<bool>],
    state: Option<(&mut dyn Incremental, &[Literal])>,
) -> Result<DryRun, Error> {
    let mut valuation = Valuation::new(Arc::clone(index));
    for (slot, value) in values.iter().enumerate() {
        if let Some(value) = *value {
            valuation.assign(Var(slot as u32).is(value));
        }
    }
    let has_memory: bool = state.is_some();
    valuation.questions = (!has_memory).then(|| RefCell::new(Vec::with_capacity(2 * values.len())));
    match state {
        Some((state, changes)) => valuation.run(None, |cx| state.update(changes, cx)),
        None => valuation.run(None, |cx| module.propagate(cx)),
    }
    valuation.check(module)?;
    let (inferences, failure) = (take(&mut valuation.inferences), valuation.failure.take());
    let (given, reads) = (take(&mut valuation.given), valuation.reads.take());
    let mut claims: Vec<Claim> = Vec::new();
    for &Inference { lit, ref why, reads: count } in inferences.iter().chain(&failure) {
        let own: Option<Vec<Lit>> = match (why, lit) {
            (Why::Given(range), _) => Some(given[range.clone()].to_vec()),
            (&Why::Hint(hint), Some(lit)) => valuation.ask_reason(module, None, (lit, hint))?,
            _ => None,
        };
        if let Some(reason) = own.or_else(|| (!has_memory).then(|| reads[..count].to_vec())) {
            claims.push(Claim { lit, reason });
        }
        if let Some(lit) = lit {
            valuation.assign(lit);
        }
    }
    Ok(DryRun {
        inferred: inferences.iter().filter_map(|inference| inference.lit).collect(),
        has_failed: failure.is_some(),
        claims,
        questions: valuation.questions.map(RefCell::into_inner).unwrap_or_default(),
    })
}
