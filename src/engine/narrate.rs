//! Tells the tracer what the search has done since it was last told.

use super::{
    sat::{Core, Lit, Reason, StepKind},
    theories::Theories,
};
use crate::error::Error;

/// Reports the assignments since the last report, with their reasons.
#[inline]
pub(super) fn trace_trail(core: &mut Core, theories: &mut Theories) -> Result<(), Error> {
    while let Some(tracer) = &mut core.tracer
        && let Some(&lit) = core.trail.lits().get(tracer.reported)
    {
        tracer.reported += 1;
        if lit == Lit::TRUE {
            continue;
        }
        let level = core.trail.level_of(lit);
        let source = match core.trail.reason(lit) {
            Reason::Decision if level > 0 => None,
            Reason::Theory(theory) | Reason::Explained(theory) => Some(theories.name(theory)),
            Reason::Clause(clause) if core.arena.is_learnt(clause) => Some("learnt clause".to_owned()),
            _ => Some("clause".to_owned()),
        };
        let mut because: Vec<Lit> = Vec::new();
        core.explain(lit, theories)?;
        core.for_each_antecedent(lit, |false_lit| because.push(!false_lit));
        let kind = if source.is_some() { StepKind::Derive } else { StepKind::Decide };
        if let Some(tracer) = &core.tracer {
            tracer.report(kind, level, source.as_deref(), Some(lit), &because);
        }
    }
    Ok(())
}

/// Reports the pending conflict, and all that led to it.
pub(super) fn trace_conflict(core: &mut Core, theories: &mut Theories) -> Result<(), Error> {
    trace_trail(core, theories)?;
    if let Some(tracer) = &core.tracer {
        let source = core.conflict.theory.map_or("clause".to_owned(), |theory| theories.name(theory));
        let true_lits: Vec<Lit> = core.conflict.lits.iter().map(|&lit| !lit).collect();
        tracer.report(StepKind::Conflict, core.trail.level(), Some(&source), None, &true_lits);
    }
    Ok(())
}
