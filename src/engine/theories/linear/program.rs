//! Inequalities as a linear program: exact copies of them beside a simplex method in floating point.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::simplex::{Combination, Form, Simplex};
use crate::engine::sat::{Lit, Trail, Var};

/// Positive weights with their literals, and a degree.
pub(super) type Words = (Vec<(i64, Lit)>, i64);

const MAX_UNKNOWNS: usize = 20_000;
/// Rounding errors pile up in a tableau, so it starts afresh after this many pivots.
const MAX_PIVOTS: u64 = 5000;
/// A sum of constraints is scaled to about this size before its multipliers are rounded.
const PRECISION: f64 = (1u64 << 60) as f64;
/// It is then divided down to this degree, which leaves room for more derivation.
const MAX_DEGREE: i128 = 1 << 24;

/// The sum of `coefficient * variable` and a constant is not negative.
#[derive(Clone)]
struct Exact {
    terms: Vec<(usize, i64)>,
    constant: i64,
    /// What brings the typical coefficient to 1.
    scale: f64,
    size: f64,
}

impl Exact {
    fn new((terms, degree): &Words, columns: &IndexSet<Var, FxBuildHasher>) -> Option<Self> {
        let signed = |&(weight, lit): &(i64, Lit)| {
            Some((columns.get_index_of(&lit.var())?, if lit.is_positive() { weight } else { -weight }))
        };
        let negative: i64 = terms.iter().filter(|(_, lit)| !lit.is_positive()).map(|term| term.0).sum();
        // A guard weighs as much as the degree, and says nothing about the other terms.
        let typical = terms.iter().map(|term| term.0).filter(|weight| weight < degree).max().unwrap_or(*degree);
        Some(Self {
            terms: terms.iter().map(signed).collect::<Option<_>>()?,
            constant: negative - degree,
            scale: 1.0 / typical as f64,
            size: terms.iter().map(|term| term.0).sum::<i64>() as f64,
        })
    }

    fn form(&self) -> Form {
        let terms = self.terms.iter().map(|&(column, coefficient)| (column, coefficient as f64 * self.scale)).collect();
        Form { terms, constant: self.constant as f64 * self.scale }
    }
}

#[derive(Clone)]
pub(super) struct Program {
    columns: IndexSet<Var, FxBuildHasher>,
    constraints: Vec<Exact>,
    /// The inequality whose slack is maximised.
    goal: Exact,
    simplex: Simplex,
    is_solved: bool,
}

impl Program {
    /// `None` if it would be too large.
    pub fn new(goal: &Words, constraints: &[Words]) -> Option<Self> {
        let terms = constraints.iter().chain([goal]).flat_map(|(terms, _)| terms);
        let columns: IndexSet<Var, FxBuildHasher> = terms.map(|(_, lit)| lit.var()).collect();
        if columns.is_empty() || columns.len() > MAX_UNKNOWNS {
            return None;
        }
        let constraints: Vec<Exact> = constraints.iter().filter_map(|words| Exact::new(words, &columns)).collect();
        let goal = Exact::new(goal, &columns)?;
        Some(Self { simplex: start(columns.len(), &goal, &constraints), columns, constraints, goal, is_solved: false })
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.columns.iter().copied()
    }

    /// Returns false if the goal has a new variable.
    pub fn aim_at(&mut self, goal: &Words) -> bool {
        let Some(goal) = Exact::new(goal, &self.columns) else { return false };
        self.simplex.aim_at(&goal.form());
        (self.goal, self.is_solved) = (goal, false);
        true
    }

    /// The work since this was last asked.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.simplex.work)
    }

    /// The value of each variable in the latest solution.
    pub fn solution(&self) -> impl Iterator<Item = (Var, f64)> {
        self.vars().zip(self.simplex.values.iter().copied())
    }

    /// Whether the trail has only grown since the latest solution, and agrees with it.
    pub fn is_current(&mut self, trail: &Trail) -> bool {
        self.simplex.work += 4 * self.columns.len() as u64;
        let agrees = |((var, value), &(lower, upper)): ((Var, f64), &(f64, f64))| match trail.is_assigned(var) {
            true => (value - f64::from(trail.is_true(var.is(true)))).abs() < 1e-6,
            false => lower < upper,
        };
        self.is_solved && self.solution().zip(&self.simplex.bounds).all(agrees)
    }

    /// The consequence of the inequalities that the trail comes closest to violating.
    pub fn tightest(&mut self, trail: &Trail, allowance: u64) -> Option<Words> {
        if self.simplex.pivots > MAX_PIVOTS {
            self.simplex = start(self.columns.len(), &self.goal, &self.constraints);
        }
        for (bounds, var) in self.simplex.bounds.iter_mut().zip(&self.columns) {
            *bounds =
                (f64::from(u8::from(trail.is_true(var.is(true)))), f64::from(u8::from(!trail.is_false(var.is(true)))));
        }
        let combination = self.simplex.solve(allowance);
        self.is_solved = combination.is_some();
        let Combination { goal, constraints } = combination?;
        let parts = constraints.into_iter().map(|(index, multiplier)| (&self.constraints[index], multiplier));
        let parts: Vec<(&Exact, f64)> = parts.chain([(&self.goal, goal)]).collect();
        self.simplex.work += 8 * parts.iter().map(|(exact, _)| exact.terms.len() as u64).sum::<u64>();
        self.simplex.work += 40 * self.columns.len() as u64;
        self.add_up(&parts, trail)
    }

    /// Any multipliers give a sound inequality, as they are rounded to natural numbers and the rest is exact.
    fn add_up(&self, parts: &[(&Exact, f64)], trail: &Trail) -> Option<Words> {
        let size: f64 = parts.iter().map(|(exact, multiplier)| multiplier * exact.scale * exact.size).sum();
        let (mut sums, mut degree): (Vec<i128>, i128) = (vec![0; self.columns.len()], 0);
        for (exact, multiplier) in parts {
            let share = multiplier * exact.scale * exact.size / size;
            let factor = i128::from((share.min(1.0) * PRECISION / exact.size).round() as u64);
            exact.terms.iter().for_each(|&(column, coefficient)| sums[column] += factor * i128::from(coefficient));
            degree -= factor * i128::from(exact.constant);
        }
        let mut terms: Vec<(i128, Lit)> = Vec::new();
        for (sum, var) in sums.into_iter().zip(self.vars()).filter(|&(sum, _)| sum != 0) {
            let lit = var.is(sum > 0);
            degree -= sum.min(0);
            if !trail.is_assigned(var) || trail.level_of(lit) > 0 {
                terms.push((sum.abs(), lit));
            } else if trail.is_true(lit) {
                degree -= sum.abs();
            }
        }
        let slack = terms.iter().filter(|term| !trail.is_false(term.1)).map(|term| term.0).sum::<i128>() - degree;
        if degree <= 0 || (slack >= 0 && terms.iter().all(|term| term.0 <= slack || trail.is_assigned(term.1.var()))) {
            return None;
        }
        let divisor = (degree - 1) / MAX_DEGREE + 1;
        for (weight, _) in terms.iter_mut().filter(|(_, lit)| !trail.is_false(*lit)) {
            // As in a conflict's analysis: what is rounded up must not add to the slack.
            let rest = if slack >= 0 && *weight <= slack { *weight } else { *weight % divisor };
            (*weight, degree) = (*weight - rest, degree - rest);
        }
        let divide = |number: i128| ((number.min(degree) + divisor - 1) / divisor) as i64;
        let terms = terms.into_iter().filter(|term| term.0 > 0).map(|(weight, lit)| (divide(weight), lit));
        (degree > 0).then(|| (terms.collect(), divide(degree)))
    }
}

fn start(columns: usize, goal: &Exact, constraints: &[Exact]) -> Simplex {
    let mut simplex = Simplex::new(columns, constraints.iter().map(Exact::form).collect());
    simplex.aim_at(&goal.form());
    simplex
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::sat::Core;

    fn holds((terms, degree): &Words, world: u32) -> bool {
        let is_true = |lit: Lit| (world >> (lit.var().0 - 1) & 1 == 1) == lit.is_positive();
        terms.iter().filter(|term| is_true(term.1)).map(|term| term.0).sum::<i64>() >= *degree
    }

    #[test]
    fn any_multipliers_give_a_consequence() {
        let mut derived = 0;
        for seed in 0..3000 {
            let (mut rng, mut core) = (fastrand::Rng::with_seed(seed), Core::new(0, Default::default()));
            let vars: Vec<Var> = (0..6).map(|_| core.new_var()).collect();
            let heaviest: i64 = 1 << [1, 5, 30, 58][seed as usize % 4];
            let all: [Words; 4] = std::array::from_fn(|_| {
                let terms: Vec<_> = vars.iter().map(|var| (rng.i64(1..=heaviest), var.is(rng.bool()))).collect();
                let degree = terms[..3].iter().map(|term| term.0).sum();
                (terms, degree)
            });
            vars[..rng.usize(..6)].iter().for_each(|var| core.trail.decide(var.is(rng.bool())));
            let mut program = Program::new(&all[0], &all[1..]).unwrap();
            let odd = [0.0, -1.0, 1e-300, 1e300, f64::INFINITY, f64::NAN, 1.0, 0.3, 0.7, 2.5];
            let parts: Vec<_> = program.constraints.iter().map(|exact| (exact, odd[rng.usize(..odd.len())])).collect();
            for words in program.add_up(&parts, &core.trail).into_iter().chain(program.tightest(&core.trail, 1 << 20)) {
                derived += 1;
                let mut models = (0..64).filter(|&world| all.iter().all(|given| holds(given, world)));
                assert!(models.all(|world| holds(&words, world)), "seed {seed}");
            }
        }
        assert!(derived > 1000, "{derived}");
    }
}
