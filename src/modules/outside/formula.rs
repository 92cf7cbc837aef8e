//! Translates between atoms and the variables of an outside solver.

use std::collections::{BTreeMap, BTreeSet};

use rustsat::{
    instances::Cnf,
    solvers::{SolveIncremental, SolverResult},
    types::{Lit, Var},
};

use crate::{Atom, Context, Literal, Polarity, Scope};

pub(super) struct Formula {
    pub clauses: Cnf,
    pub scope: Scope,
    /// The literals that occur in the clauses and stand for one of ours.
    shared: BTreeMap<Lit, Literal>,
}

pub(super) enum Answer {
    /// Literals that, with the values found for the hidden variables, satisfy every clause.
    Model(Vec<Literal>),
    /// Known literals that no model has together.
    Core(Vec<Literal>),
}

impl Formula {
    pub fn new(clauses: Cnf, mut atom_of: impl FnMut(Var) -> Option<Atom>) -> Self {
        let mut atoms: BTreeMap<Var, Option<Atom>> = BTreeMap::new();
        let shared = clauses.iter().flatten().filter_map(|&lit| {
            let atom = *atoms.entry(lit.var()).or_insert_with(|| atom_of(lit.var()));
            Some((lit, atom?.is(lit.is_pos())))
        });
        let shared: BTreeMap<Lit, Literal> = shared.collect();
        let scope = shared.values().map(|literal| (literal.atom(), Polarity::towards(literal.is_positive()))).collect();
        Self { clauses, scope, shared }
    }

    /// Only a false literal can hurt.
    pub fn assumptions(&self, cx: &Context<'_>) -> Vec<Lit> {
        self.shared.iter().filter(|&(_, literal)| cx.is_false(literal)).map(|(&lit, _)| !lit).collect()
    }

    /// The variables that may be assumed.
    pub fn shared_variables(&self) -> BTreeSet<Var> {
        self.shared.keys().map(|lit| lit.var()).collect()
    }

    /// What the solver has found under `assumptions`, which must be in the order of [`Self::assumptions`].
    pub fn answer(
        &self,
        solver: &mut impl SolveIncremental,
        result: SolverResult,
        assumptions: &[Lit],
    ) -> Result<Answer, String> {
        match result {
            SolverResult::Sat => self.needed(solver).map(Answer::Model),
            SolverResult::Unsat => {
                let clause = solver.core().map_err(|error| error.to_string())?;
                let assumed = |lit: &Lit| {
                    assumptions.binary_search_by_key(lit, |&assumption| !assumption).ok().map(|_| !self.shared[lit])
                };
                let denied: Option<_> = clause.iter().map(assumed).collect();
                denied.map(Answer::Core).ok_or_else(|| "the solver's core is not among the assumptions".to_owned())
            }
            SolverResult::Interrupted => Err("the solver gave up".to_owned()),
        }
    }

    /// One true literal from each clause that no hidden variable satisfies.
    fn needed(&self, solver: &impl SolveIncremental) -> Result<Vec<Literal>, String> {
        let mut needed: BTreeSet<Literal> = BTreeSet::new();
        'clauses: for clause in &self.clauses {
            let mut first: Option<Literal> = None;
            for &lit in clause {
                if solver.var_val(lit.var()).map_err(|error| error.to_string())?.to_bool_with_def(false) == lit.is_pos()
                {
                    let Some(&literal) = self.shared.get(&lit).filter(|literal| !needed.contains(literal)) else {
                        continue 'clauses;
                    };
                    first.get_or_insert(literal);
                }
            }
            needed.insert(first.ok_or("the solver's model violates a clause")?);
        }
        Ok(needed.into_iter().collect())
    }
}
