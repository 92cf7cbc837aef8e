//! One call of a propagator outside any engine, with every reason spelt out, for the law kit to judge.

use std::sync::Arc;

use super::{
    AtomIndex, Incremental, Propagator,
    valuation::{Inference, Valuation, Why},
};
use crate::{
    engine::{Lit, Var},
    error::Error,
    structure::{Literal, PartialStructure},
};

/// "`reason` implies `literal`", or a conflict if there is no literal.
pub(crate) struct Claim {
    pub literal: Option<Literal>,
    pub reason: Vec<Literal>,
}

pub(crate) struct DryRun {
    pub claims: Vec<Claim>,
    pub has_failed: bool,
}

/// Calls `propagate`, or `update` if there is a state. `known` must be consistent.
pub(crate) fn dry_run(
    module: &dyn Propagator,
    index: &Arc<AtomIndex>,
    known: &PartialStructure,
    state: Option<(&mut dyn Incremental, &[Literal])>,
) -> Result<DryRun, Error> {
    let mut valuation = Valuation::showing(Arc::clone(index), known);
    let has_memory = state.is_some();
    match state {
        Some((state, changes)) => valuation.run(None, |cx| state.update(changes, cx)),
        None => valuation.run(None, |cx| module.propagate(cx)),
    }
    valuation.check(module)?;
    let slots = (0..index.atoms().len() as u32).map(|slot| Var(slot).is(true));
    let all_known: Vec<Lit> = slots.filter_map(|lit| Some(lit.is(valuation.peek(lit)?))).collect();
    let mut rewound = Valuation::showing(Arc::clone(index), known);
    let mut claims: Vec<Claim> = Vec::new();
    for Inference { lit, why, reads } in valuation.inferences.iter().chain(&valuation.failure) {
        let own = match (why, lit) {
            (Why::Given(range), _) => Some(valuation.given[range.clone()].to_vec()),
            (&Why::Hint(hint), &Some(lit)) => rewound.ask_reason(module, lit, hint)?,
            _ => None,
        };
        let derived = || if has_memory { all_known.clone() } else { valuation.reads.borrow()[..*reads].to_vec() };
        let reason = own.unwrap_or_else(derived).into_iter().map(|lit| index.decode(lit)).collect();
        claims.push(Claim { literal: lit.map(|lit| index.decode(lit)), reason });
        lit.iter().for_each(|&lit| rewound.assign(lit));
    }
    Ok(DryRun { claims, has_failed: valuation.failure.is_some() })
}
