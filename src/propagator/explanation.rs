//! Lowers the explanation of a module into the running engine.

use super::{Propagator, context::OUTSIDE_SCOPE, faulty, leaf::Watched, wires::wire};
use crate::{
    engine::{Lit, Lowered, Port, Problem},
    error::Error,
    structure::Atom,
};

/// The part of an explanation's contract that is cheap enough to check during a search.
pub(crate) fn check_explanation(
    module: &dyn Propagator,
    explanation: &dyn Propagator,
    is_in_scope: impl Fn(Atom) -> bool,
) -> Result<(), Error> {
    let (rank, own_rank) = (explanation.explanation_rank(), module.explanation_rank());
    if rank >= own_rank {
        return Err(faulty(module, format!("has rank {own_rank}, but gave an explanation of rank {rank}")));
    }
    match explanation.scope().atoms().find(|&atom| !is_in_scope(atom)) {
        Some(atom) => Err(faulty(module, format!("gave an explanation about `{atom}`, {OUTSIDE_SCOPE}"))),
        None => Ok(()),
    }
}

/// Learns "if `guard` is true, `explanation` holds". `own` has the engine's literals and views for the module's scope.
///
/// Returns true if one of the new clauses is unit or false, so that the search is sure to move on.
pub(super) fn learn_explanation(
    module: &dyn Propagator,
    explanation: &dyn Propagator,
    watched: &Watched,
    guard: Lit,
    own: &[Lit],
    port: &mut Port<'_>,
) -> Result<bool, Error> {
    check_explanation(module, explanation, |atom| watched.scope.contains(atom))?;
    let scope = explanation.scope();
    let find = |atom: Atom| {
        let lit: Lit = wire(own, watched.index.encode(atom.into())?);
        Some(if atom.is_integer() { port.wire(lit) } else { lit })
    };
    let mut wires: Vec<Lit> = scope.atoms().filter_map(find).collect();
    wires.push(guard);
    let lowered: Lowered = (watched.lower_explanation)(explanation, &scope, &watched.options)?;
    let problem: &Problem = &lowered.problem;
    if !problem.root.is_clausal() {
        // Such a module waits for the next conflict; until then the same one would be offered again and again.
        if !port.has_waiting_modules() {
            port.count_learnt_module();
            port.learn_module(lowered, wires);
        }
        return Ok(false);
    }
    port.count_learnt_module();
    let old_vars = wires.len();
    wires.resize_with(problem.vars as usize - 1, || port.fresh());
    let mut is_decisive = false;
    for clause in problem.root.clauses.iter() {
        let lemma: Vec<Lit> = clause.iter().map(|lit| wires[lit.var().index() - 1].is(lit.is_positive())).collect();
        let mut open = lemma.iter().zip(clause).filter(|&(&lit, _)| !port.trail().is_false(lit));
        // A unit on an auxiliary variable is no progress: each explanation brings new ones.
        let is_news = |(&lit, own): (&Lit, &Lit)| !port.trail().is_true(lit) && own.var().index() <= old_vars;
        is_decisive |= open.next().is_none_or(is_news) && open.next().is_none();
        port.learn(lemma);
    }
    Ok(is_decisive)
}
