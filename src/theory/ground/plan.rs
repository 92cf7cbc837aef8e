//! Plans a join: an order of look-ups that reaches every assignment under which some formulas can hold.
//!
//! A plan may reach more than those, but reaches none twice. It is greedy: the step with the fewest results is next.

use std::sync::Arc;

use super::{
    Grounder,
    extent::Coverage,
    table::{Element, Index, Table},
};
use crate::theory::{
    deeper,
    logic::{Formula, Node, Operand, Symbol, Term, Variable},
    syntax::Comparison,
};

/// The most subformulas that get a plan of their own on behalf of one join.
const SUBPLANS: usize = 500;

pub struct Plan {
    pub steps: Vec<Step>,
    /// Every variable that it may assign.
    pub variables: Vec<Variable>,
    /// The formulas that its steps do not show to be true.
    pub rest: Vec<Formula>,
    /// How many assignments it should reach.
    pub estimate: f64,
}

impl Plan {
    /// Its first step and the rows that it takes, if that is a look-up by one variable. Most inner quantifiers start so.
    #[inline(always)]
    pub fn first_rows(&self, assignment: &[Element]) -> Option<(&Scan, &[u32])> {
        let Some(Step::Scan(scan)) = self.steps.first() else { return None };
        let [Term::Variable(known)] = scan.key[..] else { return None };
        Some((scan, scan.index.rows_with(&[assignment[known]])))
    }

    /// At least as many as the assignments that it will reach, if that is known at a glance.
    #[inline(always)]
    pub fn most(&self, assignment: &[Element]) -> Option<usize> {
        self.first_rows(assignment).map(|(_, rows)| rows.len()).filter(|&rows| rows == 0 || self.steps.len() == 1)
    }
}

pub enum Step {
    Scan(Scan),
    Assign(Variable, Term),
    /// Tries the whole domain.
    Each(Variable),
    /// Goes on unless the formula is false.
    Filter(Formula),
    /// Takes the distinct values that any of the plans gives to the variables.
    Union(Vec<Variable>, Vec<Plan>),
}

/// Takes the rows of an atom's table that agree with the arguments which are already known.
pub struct Scan {
    pub atom: Formula,
    pub table: Arc<Table>,
    pub index: Arc<Index>,
    pub key: Vec<Term>,
    /// Columns that give a variable its value, and columns in which such a variable recurs.
    pub assigns: Vec<(usize, Variable)>,
    pub repeats: Vec<(usize, Variable)>,
}

struct Candidate {
    step: Step,
    assigned: Vec<Variable>,
    estimate: f64,
}

impl Grounder<'_> {
    pub(super) fn plan(&mut self, variables: &[Variable], conjuncts: &[Formula]) -> Plan {
        self.plan_through(variables, &[], conjuncts)
    }

    /// Assigns all of `wanted`, and those `helpers` that lead there.
    pub(super) fn plan_through(&mut self, wanted: &[Variable], helpers: &[Variable], conjuncts: &[Formula]) -> Plan {
        self.plan_within(wanted, helpers, conjuncts, &mut { SUBPLANS })
    }

    fn plan_within(
        &mut self,
        wanted: &[Variable],
        helpers: &[Variable],
        conjuncts: &[Formula],
        budget: &mut usize,
    ) -> Plan {
        let formulas = &self.logic.formulas;
        let mut plan =
            Plan { steps: Vec::new(), variables: [wanted, helpers].concat(), rest: conjuncts.to_vec(), estimate: 1.0 };
        let (mut unassigned, mut pending) = (plan.variables.clone(), conjuncts.to_vec());
        while let Some(&fallback) = unassigned.iter().find(|variable| wanted.contains(variable)) {
            let is_ready =
                |part: &mut Formula| !formulas.summary(*part).variables.iter().any(|free| unassigned.contains(free));
            let filters = pending.extract_if(.., is_ready).filter(|&part| !formulas.summary(part).second_order);
            plan.steps.extend(filters.map(Step::Filter));
            let candidates = pending.iter().enumerate().filter_map(|(position, &part)| {
                self.candidate(part, &unassigned, budget).map(|candidate| (position, candidate))
            });
            let best = match candidates.min_by(|(_, one), (_, other)| one.estimate.total_cmp(&other.estimate)) {
                Some((position, best)) => {
                    if !matches!(best.step, Step::Union(..)) {
                        pending.remove(position);
                    }
                    best
                }
                None => {
                    Candidate { step: Step::Each(fallback), assigned: vec![fallback], estimate: self.tuple_count(1) }
                }
            };
            unassigned.retain(|variable| !best.assigned.contains(variable));
            plan.estimate = (plan.estimate * best.estimate).min(f64::MAX);
            plan.steps.push(best.step);
        }
        for step in &plan.steps {
            if let Step::Scan(Scan { atom: part, .. }) | Step::Filter(part) = step
                && formulas.summary(*part).symbols.iter().all(|&symbol| self.extents[symbol].is_known)
                && formulas.summary(*part).height == 0
                && !matches!(formulas[*part], Node::Undecided)
            {
                plan.rest.retain(|other| other != part);
            }
        }
        plan
    }

    /// The number of all tuples of a length.
    pub(super) fn tuple_count(&self, length: usize) -> f64 {
        (0..length).fold(1.0, |count, _| (count * self.domain.size() as f64).min(f64::MAX))
    }

    fn candidate(&mut self, part: Formula, unassigned: &[Variable], budget: &mut usize) -> Option<Candidate> {
        let formulas = &self.logic.formulas;
        let mut assigned = formulas.summary(part).variables.clone();
        assigned.retain(|variable| unassigned.contains(variable));
        let (helpers, cases) = match (&formulas[part], part.is_negated()) {
            (Node::Atom(symbol, terms), false) => return self.scan(part, *symbol, terms, &assigned),
            (Node::Compare(left, Comparison::Equal, right), false) => return assignment(left, right, assigned),
            (Node::And(negated), true) => (&[][..], negated.iter().map(|&case| !case).collect()),
            (Node::Exists(helpers, body), false) => (&helpers[..], vec![*body]),
            (Node::Total(sums, comparison, Term::Constant(bound)), negated) => {
                // If an empty sum does not satisfy it, some instance must be possible.
                let [sum] = &sums[..] else { return None };
                if comparison.accepts(Operand::Number(0).cmp(&bound.into())) != negated {
                    return None;
                }
                (&sum.variables[..], vec![sum.condition])
            }
            _ => return None,
        };
        *budget = budget.checked_sub(cases.len())?;
        let plan = |case| deeper(|| self.plan_within(&assigned, helpers, &formulas.conjuncts(case), budget));
        let plans: Vec<_> = cases.into_iter().map(plan).collect();
        let estimate = plans.iter().map(|plan| plan.estimate).sum();
        (estimate < self.tuple_count(assigned.len())).then(|| Candidate {
            step: Step::Union(assigned.clone(), plans),
            assigned,
            estimate,
        })
    }

    fn scan(&mut self, atom: Formula, symbol: Symbol, terms: &[Term], unassigned: &[Variable]) -> Option<Candidate> {
        let (mut columns, mut key, mut assigned) = (Vec::new(), Vec::new(), Vec::new());
        let (mut assigns, mut repeats) = (Vec::new(), Vec::new());
        for (column, term) in terms.iter().enumerate() {
            match *term {
                _ if !term.variables().iter().any(|variable| unassigned.contains(variable)) => {
                    columns.push(column);
                    key.push(term.clone());
                }
                Term::Variable(variable) if assigned.contains(&variable) => repeats.push((column, variable)),
                Term::Variable(variable) => {
                    assigns.push((column, variable));
                    assigned.push(variable);
                }
                _ => {}
            }
        }
        let extent = &mut self.extents[symbol];
        if extent.coverage != Coverage::Closed || assigned.is_empty() {
            return None;
        }
        let skips_columns = key.len() + assigns.len() + repeats.len() < terms.len();
        let index = extent.index(&columns);
        let estimate = index.mean_group_size();
        let mut step = Step::Scan(Scan { atom, table: Arc::clone(&extent.table), index, key, assigns, repeats });
        if skips_columns {
            let plan = Plan { steps: vec![step], variables: assigned.clone(), rest: vec![atom], estimate };
            step = Step::Union(assigned.clone(), vec![plan]);
        }
        Some(Candidate { step, assigned, estimate })
    }
}

/// Solves an equation for its one unassigned variable.
fn assignment(left: &Term, right: &Term, assigned: Vec<Variable>) -> Option<Candidate> {
    let [variable] = assigned[..] else { return None };
    let occurrences = |term: &Term| term.variables().iter().filter(|&&other| other == variable).count();
    let term = match (occurrences(left), occurrences(right)) {
        (1, 0) => left.solved_for(variable, right.clone()),
        (0, 1) => right.solved_for(variable, left.clone()),
        _ => None,
    }?;
    Some(Candidate { step: Step::Assign(variable, term), assigned, estimate: 1.0 })
}
