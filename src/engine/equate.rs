//! Equivalence reasoning during the search: the passes' congruence closure on the clauses that the core has by now,
//! and then sweeping.

use super::{
    passes::{Congruence, Definitions},
    sat::{Budget, Core, Lists, Lit, Sweeper, cyclic_components},
};

/// No decision may be on the trail, and unit propagation must be complete. It must follow again.
pub(super) fn equate(core: &mut Core, budget: &mut Budget) {
    let (vars, clauses): (usize, Lists<Lit>) = (core.var_count(), core.clauses_for_gates());
    let mut definitions: Definitions = Definitions::conjunctions(vars, &clauses, |_| true);
    definitions.add_tables(vars, &clauses);
    let binary = clauses.iter().filter_map(|clause| <[Lit; 2]>::try_from(clause).ok());
    let implications: Vec<(u32, u32)> = binary.flat_map(|[a, b]| [((!a).0, b.0), ((!b).0, a.0)]).collect();
    for cycle in cyclic_components(&Lists::grouped(2 * vars, implications)).iter() {
        definitions.pairs.extend(cycle[1..].iter().map(|&lit| [Lit(lit), Lit(cycle[0])]));
    }
    let mut last: Lit = Lit::TRUE;
    let classes = Congruence::new(vars, &definitions, &mut |one, other, split| {
        last = one;
        core.log_by_cases(&[one, !other], split);
        core.log_by_cases(&[!one, other], split);
    });
    if classes.is_refuted {
        // It equals its own negation, which unit propagation sees only once it has a value.
        core.log_addition(&[last]);
        core.is_refuted = true;
    }
    drop(definitions);
    Sweeper::new(core, &clauses, |lit| classes.representative(lit)).run(|| budget.check().is_ok());
}
