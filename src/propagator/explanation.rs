//! Lowers the explanation of a module into the running engine.

use super::{Lowering, Propagator, lowering::faulty};
use crate::{
    engine::{Lit, Port},
    error::Error,
    structure::Literal,
};

/// Learns "if `guard` is true, `explanation` holds". `find` gives the engine's literals for the module's scope.
///
/// Returns true if one of the new clauses is unit or false, so that the search is sure to move on.
pub(super) fn learn_explanation(
    module: &dyn Propagator,
    explanation: &dyn Propagator,
    guard: Lit,
    find: impl Fn(Literal) -> Option<Lit>,
    port: &mut Port<'_>,
) -> Result<bool, Error> {
    let (rank, own_rank) = (explanation.explanation_rank(), module.explanation_rank());
    if rank >= own_rank {
        return Err(faulty(module, format!("has rank {own_rank}, but gave an explanation of rank {rank}")));
    }
    let scope = explanation.scope();
    let outside = |atom| faulty(module, format!("gave an explanation about `{atom}`, which is outside its scope"));
    let mut wires: Vec<Lit> =
        scope.atoms().map(|atom| find(atom.into()).ok_or_else(|| outside(atom))).collect::<Result<_, Error>>()?;
    wires.push(guard);
    let problem = Lowering::of_guarded(explanation, &scope)?;
    if !problem.root.is_clausal() {
        // Such a module waits for the next conflict; until then the same one would be offered again and again.
        if !port.has_waiting_modules() {
            port.count_learnt_module();
            port.learn_module(problem, wires);
        }
        return Ok(false);
    }
    port.count_learnt_module();
    wires.resize_with(problem.vars as usize - 1, || port.fresh());
    let mut is_decisive = false;
    for clause in problem.root.clauses.iter() {
        let lemma: Vec<Lit> = clause.iter().map(|lit| wires[lit.var().index() - 1].is(lit.is_positive())).collect();
        let mut open = lemma.iter().filter(|&&lit| !port.trail().is_false(lit));
        is_decisive |= open.next().is_none_or(|&lit| !port.trail().is_true(lit)) && open.next().is_none();
        port.learn(lemma);
    }
    Ok(is_decisive)
}
