//! Runs a plan, or samples it to foresee its cost.

use fastrand::Rng;

use super::{
    Grounder, Halt,
    plan::{Plan, Scan, Step},
    table::{Element, Table},
};
use crate::modules::Signal;
use crate::theory::{
    deeper,
    logic::{Formula, Node, Variable},
};

const PROBES: usize = 32;

/// The ways to take one step.
enum Choices<'p> {
    Pass(bool),
    Rows(&'p Scan, &'p [u32]),
    Elements(Variable, Element, usize),
    Tuples(&'p [Variable], Table),
}

impl Choices<'_> {
    fn len(&self) -> usize {
        match self {
            Self::Pass(passes) => usize::from(*passes),
            Self::Rows(_, rows) => rows.len(),
            Self::Elements(_, _, count) => *count,
            Self::Tuples(_, table) => table.len(),
        }
    }
}

impl Grounder<'_> {
    /// Visits the assignments of a plan for as long as `visit` says to go on, and tells whether it came to their end.
    pub(super) fn join(
        &mut self,
        plan: &Plan,
        visit: &mut impl FnMut(&mut Self) -> Result<bool, Halt>,
    ) -> Result<bool, Halt> {
        if let Some((scan, rows)) = plan.first_rows(&self.assignment)
            && let (1, &[(column, variable)], []) = (plan.steps.len(), &scan.assigns[..], &scan.repeats[..])
        {
            let shadowed: Element = self.assignment[variable];
            for &row in rows {
                self.likely_rows[scan.atom.index()] = row;
                self.assignment[variable] = scan.table.row(row as usize)[column];
                let outcome: Result<bool, Halt> = self.spend().and_then(|()| visit(self));
                if !matches!(outcome, Ok(true)) {
                    self.assignment[variable] = shadowed;
                    return outcome;
                }
            }
            self.assignment[variable] = shadowed;
            return Ok(true);
        }
        self.keeping(&plan.variables, |grounder| grounder.run(&plan.steps, visit))
    }

    /// Restores the variables afterwards: in a derived bound, a quantifier may shadow a copy of itself.
    fn keeping<T>(&mut self, variables: &[Variable], work: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.shadowed.len();
        self.shadowed.extend(variables.iter().map(|&variable| self.assignment[variable]));
        let result = work(self);
        variables.iter().zip(&self.shadowed[start..]).for_each(|(&variable, &old)| self.assignment[variable] = old);
        self.shadowed.truncate(start);
        result
    }

    fn run(&mut self, steps: &[Step], visit: &mut impl FnMut(&mut Self) -> Result<bool, Halt>) -> Result<bool, Halt> {
        let Some((step, rest)) = steps.split_first() else { return visit(self) };
        let choices = self.choices(step)?;
        let mut each = || {
            for choice in 0..choices.len() {
                if self.choose(&choices, choice)? && !if rest.is_empty() { visit(self) } else { self.run(rest, visit) }?
                {
                    return Ok(false);
                }
            }
            Ok(true)
        };
        if rest.len() > 4 { deeper(each) } else { each() }
    }

    fn choices<'p>(&mut self, step: &'p Step) -> Result<Choices<'p>, Halt> {
        Ok(match step {
            Step::Scan(scan) => {
                Choices::Rows(scan, if self.load_row(&scan.key) { scan.index.rows_with(&self.row) } else { &[] })
            }
            Step::Assign(variable, term) => match self.domain.element(term, &self.assignment) {
                Some(element) => Choices::Elements(*variable, element, 1),
                None => Choices::Pass(false),
            },
            Step::Each(variable) => Choices::Elements(*variable, 0, self.domain.size()),
            Step::Filter(formula) => Choices::Pass(self.ground(*formula)? != Signal::FALSE),
            Step::Union(variables, plans) => {
                let mut table = Table::new(variables.len());
                let mut note = |grounder: &mut Self| {
                    table.insert(grounder.values_of(variables));
                    Ok(true)
                };
                for plan in plans {
                    deeper(|| self.join(plan, &mut note))?;
                }
                Choices::Tuples(variables, table)
            }
        })
    }

    /// Assigns the variables of one choice, and tells whether it is consistent.
    #[inline(always)]
    fn choose(&mut self, choices: &Choices<'_>, choice: usize) -> Result<bool, Halt> {
        match choices {
            Choices::Pass(_) => return Ok(true),
            Choices::Rows(scan, rows) => {
                self.likely_rows[scan.atom.index()] = rows[choice];
                let row = scan.table.row(rows[choice] as usize);
                scan.assigns.iter().for_each(|&(column, variable)| self.assignment[variable] = row[column]);
                if scan.repeats.iter().any(|&(column, variable)| self.assignment[variable] != row[column]) {
                    return self.spend().map(|()| false);
                }
            }
            Choices::Elements(variable, first, _) => self.assignment[*variable] = first + choice as Element,
            Choices::Tuples(variables, table) => self.assign(variables, table.row(choice)),
        }
        self.spend().map(|()| true)
    }

    pub(super) fn assign(&mut self, variables: &[Variable], elements: &[Element]) {
        variables.iter().zip(elements).for_each(|(&variable, &element)| self.assignment[variable] = element);
    }

    pub(super) fn values_of(&mut self, variables: &[Variable]) -> &[Element] {
        self.row.clear();
        self.row.extend(variables.iter().map(|&variable| self.assignment[variable]));
        &self.row
    }

    /// About how many instances a formula without free variables has, by Knuth's random probes of a search tree.
    pub(super) fn foresee(&mut self, formula: Formula) -> Result<f64, Halt> {
        self.probe(|grounder| grounder.sample_formula(formula, 0, PROBES, &mut Rng::with_seed(0)))
    }

    fn sample_formula(&mut self, formula: Formula, assigned: usize, probes: usize, rng: &mut Rng) -> Result<f64, Halt> {
        let formulas = &self.logic.formulas;
        // With fewer free variables it is grounded once for many instances. A tall one may share its parts too.
        if formulas.summary(formula).variables.len() < assigned || formulas.summary(formula).height > 12 {
            return Ok(0.0);
        }
        match &formulas[formula] {
            Node::And(parts) => parts.iter().map(|&part| self.sample_formula(part, assigned, probes, rng)).sum(),
            Node::Exists(variables, body) => {
                let plan = self.cached_plan(formula, variables, *body);
                let leaf = (*body, assigned + variables.len());
                self.keeping(variables, |grounder| grounder.sample_steps(&plan.steps, leaf, probes, rng))
            }
            _ => Ok(0.0),
        }
    }

    fn sample_steps(
        &mut self,
        steps: &[Step],
        leaf: (Formula, usize),
        probes: usize,
        rng: &mut Rng,
    ) -> Result<f64, Halt> {
        let Some((step, rest)) = steps.split_first() else { return self.sample_formula(leaf.0, leaf.1, probes, rng) };
        let choices = self.choices(step)?;
        let (count, tries) = (choices.len(), probes.min(choices.len()));
        let mut below = 0.0;
        for _ in 0..tries {
            if self.choose(&choices, rng.usize(..count))? {
                below += deeper(|| self.sample_steps(rest, leaf, probes / tries, rng))? / tries as f64;
            }
        }
        Ok(count as f64 * (f64::from(!matches!(choices, Choices::Pass(_))) + below))
    }
}
