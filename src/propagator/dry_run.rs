//! One call of a propagator outside any engine, with every reason spelt out, for the law kit to judge.
//!
//! Bounds here are over the numbers that the index gives to the atoms of the scope.

use std::{cell::RefCell, mem::take, sync::Arc};

use super::{
    AtomIndex, Incremental, Propagator,
    valuation::{Inference, Question, Source, Valuation},
};
use crate::{
    engine::{Bound, Lit},
    error::Error,
    structure::Literal,
};

/// "`reason` implies `lit`", or a conflict if there is no literal.
pub(crate) struct Claim<L = Lit> {
    pub lit: Option<L>,
    pub reason: Vec<L>,
}

pub(crate) struct DryRun<L = Lit> {
    pub inferred: Vec<L>,
    pub has_failed: bool,
    /// Of a state, only those with a reason of its own: the others rest on all that is known.
    pub claims: Vec<Claim<L>>,
    /// Those of the call, and then those of its lazy reasons.
    pub questions: Vec<Question>,
}

/// Calls `propagate`, or `update` if there is a state. `spell` gives the form in which bounds are returned.
pub(crate) fn dry_run<L>(
    module: &dyn Propagator,
    index: &Arc<AtomIndex>,
    known: impl Iterator<Item = Bound>,
    state: Option<(&mut dyn Incremental, &[Literal])>,
    spell: impl Fn(Bound) -> L,
) -> Result<DryRun<L>, Error> {
    let mut valuation = Valuation::new(Arc::clone(index));
    known.for_each(|bound| valuation.assign(bound));
    let has_memory: bool = state.is_some();
    valuation.questions = (!has_memory).then(|| RefCell::new(Vec::with_capacity(2 * index.atoms().len())));
    match state {
        Some((state, changes)) => valuation.run(None, |cx| state.update(changes, cx)),
        None => valuation.run(None, |cx| module.propagate(cx)),
    }
    valuation.check(module)?;
    let (inferences, failure) = (take(&mut valuation.inferences), valuation.failure.take());
    let (given, reads) = (take(&mut valuation.given), valuation.reads.take());
    let mut claims: Vec<Claim<L>> = Vec::new();
    for &Inference { bound, ref source, reads: count, .. } in inferences.iter().chain(&failure) {
        let own: Option<Vec<Bound>> = match (source, bound) {
            (Source::Given(range), _) => Some(given[range.clone()].to_vec()),
            (&Source::Hint(hint), Some(bound)) => valuation.ask_reason(module, None, (bound, hint))?,
            _ => None,
        };
        if let Some(reason) = own.or_else(|| (!has_memory).then(|| reads[..count].to_vec())) {
            claims.push(Claim { lit: bound.map(&spell), reason: reason.into_iter().map(&spell).collect() });
        }
        bound.into_iter().for_each(|bound| valuation.assign(bound));
    }
    Ok(DryRun {
        inferred: inferences.iter().filter_map(|inference| inference.bound).map(&spell).collect(),
        has_failed: failure.is_some(),
        claims,
        questions: valuation.questions.map(RefCell::into_inner).unwrap_or_default(),
    })
}
