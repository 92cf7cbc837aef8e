//! The law of incremental state: driven as the engine drives it, it reaches the fixpoints of the stateless function.

use super::{
    Breach, Case, Law, Subject, Verdict,
    explanations::check_claims,
    report::require,
    subject::{Derived, show},
};
use crate::{
    propagator::Incremental,
    structure::{Literal, PartialStructure, Truth},
};

/// How many decision levels one case is spread over.
const LEVELS: usize = 8;

pub(super) fn incremental(subject: &Subject<'_>, case: &Case) -> Verdict {
    let mut literals = case.literals(subject);
    replay(subject, &literals, literals.len())?;
    replay(subject, &literals, literals.len().div_ceil(LEVELS))?;
    literals.reverse();
    replay(subject, &literals, literals.len().div_ceil(LEVELS))
}

/// Takes the literals a batch at a time. Before each batch it tries the opposite, and goes back to a clone.
fn replay(subject: &Subject<'_>, literals: &[Literal], batch: usize) -> Verdict {
    let Some(mut state) = subject.module.incremental() else { return Ok(()) };
    let mut derived = settle(subject, &mut *state, &PartialStructure::new(), Vec::new())?;
    for batch in literals.chunks(batch.max(1)) {
        let Some(known) = derived else { break };
        let new = || batch.iter().copied().filter(|&literal| known.value(literal) == Truth::UNKNOWN);
        let snapshot = state.clone();
        settle(subject, &mut *state, &known, new().map(|literal| !literal).collect())?;
        state = snapshot;
        derived = settle(subject, &mut *state, &known, new().collect())?;
    }
    Ok(())
}

/// Updates the state until it derives nothing more, and compares.
fn settle(
    subject: &Subject<'_>,
    state: &mut dyn Incremental,
    before: &PartialStructure,
    mut changes: Vec<Literal>,
) -> Result<Derived, Breach> {
    let start = before.lub(&changes.iter().collect());
    let (news, mut known) = (changes.clone(), start.clone());
    let reached = loop {
        let run = subject.run(&known, Some((&mut *state, &changes)))?;
        changes = run.claims.iter().filter_map(|claim| claim.literal).collect();
        let stateless = fixpoint(subject, &known)?;
        // An inference that the function does not make is the state's fault, not its reason's.
        if stateless.is_none_or(|all| !run.has_failed && changes.iter().all(|&literal| all.holds(literal))) {
            check_claims(subject, &known, &run.claims)?;
        }
        known.extend(&changes);
        if run.has_failed || changes.is_empty() {
            break Some(known).filter(|_| !run.has_failed);
        }
    };
    let expected = fixpoint(subject, &start)?;
    require(reached == expected, Law::Incremental, &start, || {
        let (reached, expected) = (show(&reached), show(&expected));
        format!("told {news:?} after {before}, the state reaches {reached}, but `propagate` reaches {expected}")
    })?;
    Ok(reached)
}

fn fixpoint(subject: &Subject<'_>, start: &PartialStructure) -> Result<Derived, Breach> {
    let mut known = start.clone();
    loop {
        match subject.apply(&known)?.map(|more| more.lub(&known)) {
            Some(more) if more != known => known = more,
            reached => return Ok(reached),
        }
    }
}
