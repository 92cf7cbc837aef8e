//! Inequalities as a linear program: exact copies of them beside a simplex method in floating point.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{
    cuts::{Words, merged},
    reserve::Reserve,
    rows::cancel,
    simplex::{Basis, Combination, Form, Simplex},
};
use crate::{
    engine::sat::{Lit, Log, Trail, Var, name_of},
    proof::step::{Operation, TRUE},
};

/// A sum of constraints is scaled to about this size before its multipliers are rounded.
const PRECISION: f64 = (1u128 << 100) as f64;
/// It is then divided down to this degree, which leaves room for more derivation.
const MAX_DEGREE: i128 = 1 << 24;
const INTEGRAL: f64 = 1e-5;

#[derive(Clone)]
struct Exact {
    words: Words,
    /// That of each term.
    columns: Vec<u32>,
    /// What brings the typical weight to 1.
    scale: f64,
    size: f64,
    /// It goes once no solution rests on it.
    is_cut: bool,
}

impl Exact {
    fn new(words: Words, columns: &IndexSet<Var, FxBuildHasher>) -> Option<Self> {
        let words: Words = merged(words)?;
        let (terms, degree): &Words = &words;
        // A guard weighs as much as the degree, and says nothing about the other terms.
        let typical: i64 = terms.iter().map(|term| term.0).filter(|weight| weight < degree).max().unwrap_or(*degree);
        Some(Self {
            columns: terms
                .iter()
                .map(|term| Some(columns.get_index_of(&term.1.var())? as u32))
                .collect::<Option<_>>()?,
            scale: 1.0 / typical.max(1) as f64,
            size: terms.iter().map(|term| term.0).sum::<i64>().max(degree.abs()).max(1) as f64,
            is_cut: false,
            words,
        })
    }

    /// The columns with their coefficients. With the constant, their sum is not negative.
    fn terms(&self) -> impl Iterator<Item = (u32, i64)> {
        let signed = self.words.0.iter().map(|&(weight, lit)| if lit.is_positive() { weight } else { -weight });
        self.columns.iter().copied().zip(signed)
    }

    fn constant(&self) -> i64 {
        -self.terms().map(|term| term.1.min(0)).sum::<i64>() - self.words.1
    }

    fn form(&self) -> Form {
        let terms = self.terms().map(|(column, coefficient)| (column, coefficient as f64 * self.scale)).collect();
        Form { terms, constant: self.constant() as f64 * self.scale }
    }
}

/// What the inequalities say of a trail. All of it is proved in integers.
pub(in crate::engine) enum Verdict {
    Violated,
    /// The most by which the goal can be exceeded, and the literals that are implied.
    Open(i64, Vec<Lit>),
}

#[derive(Clone)]
pub(in crate::engine) struct Program {
    columns: IndexSet<Var, FxBuildHasher>,
    /// Those that the simplex method has, and those that wait in the reserve.
    constraints: Vec<Exact>,
    waiting: Vec<Option<Exact>>,
    reserve: Reserve,
    /// The inequality whose slack is maximised.
    goal: Exact,
    simplex: Simplex,
    is_solved: bool,
}

impl Program {
    /// `None` if there is no variable.
    pub fn new(goal: &Words, constraints: Vec<Words>) -> Option<Self> {
        let terms = constraints.iter().chain([goal]).flat_map(|(terms, _)| terms);
        let columns: IndexSet<Var, FxBuildHasher> = terms.map(|(_, lit)| lit.var()).collect();
        let constraints: Vec<Exact> = constraints.into_iter().filter_map(|words| Exact::new(words, &columns)).collect();
        let goal: Exact = Exact::new(goal.clone(), &columns).filter(|_| !columns.is_empty())?;
        let mut simplex: Simplex = Simplex::new(columns.len(), Vec::new());
        simplex.aim_at(&goal.form());
        let reserve: Reserve = Reserve::new(columns.len(), constraints.iter().map(Exact::form));
        let waiting: Vec<Option<Exact>> = constraints.into_iter().map(Some).collect();
        Some(Self { simplex, columns, constraints: Vec::new(), waiting, reserve, goal, is_solved: false })
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.columns.iter().copied()
    }

    /// Those that it was made from.
    pub(super) fn inequalities(&self) -> impl Iterator<Item = &Words> {
        let all = self.constraints.iter().chain(self.waiting.iter().flatten());
        all.filter(|exact| !exact.is_cut).map(|exact| &exact.words)
    }

    pub(super) fn inequality(&self, index: usize) -> &Words {
        &self.constraints[index].words
    }

    pub fn cuts(&self) -> impl Iterator<Item = &Words> {
        self.constraints.iter().filter(|exact| exact.is_cut).map(|exact| &exact.words)
    }

    /// The earlier cuts go, unless the latest solution rests on them. So do those with a new variable.
    pub fn add_cuts(&mut self, cuts: Vec<Words>) {
        let is_kept: Vec<bool> =
            (0..self.constraints.len()).map(|at| !self.constraints[at].is_cut || self.simplex.is_tight(at)).collect();
        let (mut verdicts, start) = (is_kept.iter(), is_kept.iter().filter(|&&is_kept| is_kept).count());
        self.constraints.retain(|_| verdicts.next() == Some(&true));
        self.constraints.extend(
            cuts.into_iter().filter_map(|words| Some(Exact { is_cut: true, ..Exact::new(words, &self.columns)? })),
        );
        self.simplex.replace(&is_kept, self.constraints[start..].iter().map(Exact::form).collect());
    }

    /// Starts afresh, without any cut.
    pub fn drop_cuts(&mut self) {
        if self.cuts().next().is_some() {
            self.constraints.retain(|exact| !exact.is_cut);
            let work: u64 = self.take_work();
            self.simplex = Simplex::new(self.columns.len(), self.constraints.iter().map(Exact::form).collect());
            self.simplex.aim_at(&self.goal.form());
            (self.simplex.work, self.is_solved) = (self.simplex.work + work, false);
        }
    }

    /// Adds a constraint for good. Returns false if it has a new variable.
    pub fn add(&mut self, words: Words) -> bool {
        let Some(exact) = Exact::new(words, &self.columns) else { return false };
        self.append(vec![exact]);
        true
    }

    fn append(&mut self, more: Vec<Exact>) {
        self.simplex.replace(&vec![true; self.constraints.len()], more.iter().map(Exact::form).collect());
        self.constraints.extend(more);
    }

    /// Takes in the constraints of the reserve that the latest solution violates. Returns false if there is none.
    fn call_up(&mut self) -> bool {
        if self.reserve.is_empty() || !self.simplex.is_feasible() {
            return false;
        }
        let (called, work): (Vec<u32>, u64) = self.reserve.call_up(self.simplex.values());
        self.charge(work);
        if !called.is_empty() {
            let more: Vec<Exact> = called.iter().filter_map(|&index| self.waiting[index as usize].take()).collect();
            self.append(more);
        }
        !called.is_empty()
    }

    /// That of the latest solution.
    pub fn basis(&self) -> Basis {
        self.simplex.basis()
    }

    /// The next solution starts from a basis, since which no cut has been added or dropped.
    pub fn restore(&mut self, basis: &Basis) {
        self.simplex.restore(basis);
    }

    /// Returns false if the goal has a new variable.
    pub fn aim_at(&mut self, goal: &Words) -> bool {
        let Some(goal) = Exact::new(goal.clone(), &self.columns) else { return false };
        self.simplex.aim_at(&goal.form());
        (self.goal, self.is_solved) = (goal, false);
        true
    }

    pub fn charge(&mut self, work: u64) {
        self.simplex.work += work;
    }

    /// The work since this was last asked.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.simplex.work)
    }

    /// The value of each variable in the latest solution.
    pub fn solution(&self) -> impl Iterator<Item = (Var, f64)> {
        self.vars().zip(self.simplex.values().iter().copied())
    }

    /// Whether the latest solution is one. If not, and the trail was not found to violate anything, it is too inexact.
    pub fn is_feasible(&self) -> bool {
        self.simplex.is_feasible()
    }

    pub fn fractional(&self) -> impl Iterator<Item = (Var, f64)> {
        self.solution().filter(|one| (INTEGRAL..1.0 - INTEGRAL).contains(&one.1))
    }

    pub fn value(&self, lit: Lit) -> f64 {
        let value: f64 = self.columns.get_index_of(&lit.var()).map_or(0.0, |column| self.simplex.values()[column]);
        if lit.is_positive() { value } else { 1.0 - value }
    }

    /// By how much the latest solution exceeds the goal.
    pub fn slack(&self) -> f64 {
        -self.simplex.loss() / self.goal.scale
    }

    /// An estimate of the [`slack`](Self::slack) under a literal whose value is a fraction.
    pub fn slack_under(&mut self, lit: Lit, pivots: usize) -> f64 {
        let Some(column) = self.columns.get_index_of(&lit.var()) else { return self.slack() };
        -self.simplex.probe(column, f64::from(u8::from(lit.is_positive())), pivots) / self.goal.scale
    }

    /// The multiples of the constraints whose sum has this variable, and no other whose value is a fraction.
    pub(super) fn isolate(&mut self, var: Var) -> Vec<(usize, f64)> {
        let multipliers = self.columns.get_index_of(&var).map(|column| self.simplex.isolate(column)).into_iter();
        multipliers.flatten().map(|(index, multiplier)| (index, multiplier * self.constraints[index].scale)).collect()
    }

    /// Whether the trail has only grown since the latest solution, and agrees with it. That is known of its first
    /// `agreed` literals, if of any.
    pub fn is_current(&mut self, trail: &Trail, agreed: Option<usize>) -> bool {
        let agrees = |column: usize| {
            let (var, (lower, upper)): (Var, (f64, f64)) = (self.columns[column], self.simplex.bounds[column]);
            match trail.is_assigned(var) {
                true => (self.simplex.values()[column] - f64::from(trail.is_true(var.is(true)))).abs() < 1e-6,
                false => lower < upper,
            }
        };
        let (is_current, read): (bool, usize) = match agreed.map(|agreed| &trail.lits()[agreed..]) {
            Some(new) => {
                (new.iter().filter_map(|lit| self.columns.get_index_of(&lit.var())).all(agrees), 3 * new.len())
            }
            None => ((0..self.columns.len()).all(agrees), self.columns.len()),
        };
        self.simplex.work += 4 * read as u64;
        self.is_solved && is_current
    }

    /// `None` if the work allowed does not suffice.
    pub fn judge(&mut self, trail: &Trail, allowance: u64) -> Option<Verdict> {
        let combination: Combination = self.solve(trail, allowance)?;
        let (sums, mut slack, factor): (Vec<i128>, i128, i128) = self.add_up(&combination);
        let terms = || sums.iter().zip(self.vars()).map(|(&sum, var)| (sum, var.is(sum > 0)));
        slack += terms().filter(|&(sum, lit)| (sum > 0) != trail.is_false(lit)).map(|term| term.0).sum::<i128>();
        let implied = terms().filter(|&(sum, lit)| sum.abs() > slack && !trail.is_assigned(lit.var()));
        let most: i64 = slack.checked_div(factor).and_then(|most| most.try_into().ok()).unwrap_or(i64::MAX);
        Some(if slack < 0 { Verdict::Violated } else { Verdict::Open(most, implied.map(|term| term.1).collect()) })
    }

    /// The consequence of the inequalities that the trail comes closest to violating, with its number in a certificate.
    pub(super) fn tightest(&mut self, trail: &Trail, log: Option<&Log>, allowance: u64) -> Option<(Words, u32)> {
        let combination: Combination = self.solve(trail, allowance)?;
        self.simplex.work += 20 * self.columns.len() as u64;
        self.rounded_sum(&combination, trail, log)
    }

    fn solve(&mut self, trail: &Trail, allowance: u64) -> Option<Combination> {
        for (bounds, var) in self.simplex.bounds.iter_mut().zip(&self.columns) {
            *bounds =
                (f64::from(u8::from(trail.is_true(var.is(true)))), f64::from(u8::from(!trail.is_false(var.is(true)))));
        }
        let end: u64 = self.simplex.work + allowance;
        let mut combination: Option<Combination> = self.simplex.solve(allowance);
        while combination.is_some() && self.call_up() {
            combination = self.simplex.solve(end.saturating_sub(self.simplex.work));
        }
        self.is_solved = combination.is_some();
        let parts = combination.iter().flat_map(|own| &own.constraints).map(|part| &self.constraints[part.0]);
        self.simplex.work += 6 * parts.map(|exact| exact.columns.len() as u64).sum::<u64>();
        self.simplex.work += 20 * self.columns.len() as u64;
        combination
    }

    /// The multipliers as natural numbers, the goal's last. Any of those give a consequence, as the rest is exact.
    fn factors<'a>(
        &'a self,
        Combination { goal, constraints }: &'a Combination,
    ) -> impl Iterator<Item = (&'a Exact, i128)> {
        let parts = constraints.iter().map(|&(index, multiplier)| (&self.constraints[index], multiplier));
        let parts = parts.chain([(&self.goal, *goal)]);
        let size: f64 = parts.clone().map(|(exact, multiplier)| multiplier * exact.scale * exact.size).sum();
        parts.map(move |(exact, multiplier)| {
            let share: f64 = multiplier * exact.scale * exact.size / size;
            (exact, (share.clamp(0.0, 1.0) * PRECISION / exact.size) as i128)
        })
    }

    /// The coefficients and the constant of a sum that is not negative, and the goal's factor in it.
    fn add_up(&self, combination: &Combination) -> (Vec<i128>, i128, i128) {
        let (mut sums, mut constant, mut last): (Vec<i128>, i128, i128) = (vec![0; self.columns.len()], 0, 0);
        for (exact, factor) in self.factors(combination) {
            exact.terms().for_each(|(column, coefficient)| sums[column as usize] += factor * i128::from(coefficient));
            (constant, last) = (constant + factor * i128::from(exact.constant()), factor);
        }
        (sums, constant, last)
    }

    /// The same sum, for a certificate.
    fn operations(&self, combination: &Combination, log: &Log) -> Vec<Operation> {
        let mut operations: Vec<Operation> = vec![Operation::Clause(vec![TRUE])];
        for (Exact { words, .. }, factor) in self.factors(combination).filter(|part| part.1 > 0) {
            let clause = || Operation::Clause(words.0.iter().map(|term| name_of(term.1)).collect());
            let premise: Operation = log.rows.get(words).copied().map_or_else(clause, Operation::Row);
            operations.extend([premise, Operation::Multiply(factor.into()), Operation::Add]);
        }
        operations
    }

    fn rounded_sum(&self, combination: &Combination, trail: &Trail, log: Option<&Log>) -> Option<(Words, u32)> {
        let (sums, constant, _): (Vec<i128>, i128, i128) = self.add_up(combination);
        let mut later: Option<Vec<Operation>> = log.map(|_| Vec::new());
        let mut degree: i128 = -constant;
        let mut terms: Vec<(i128, Lit)> = Vec::new();
        for (sum, var) in sums.into_iter().zip(self.vars()).filter(|&(sum, _)| sum != 0) {
            let lit = var.is(sum > 0);
            degree -= sum.min(0);
            if !trail.is_assigned(var) || trail.level_of(lit) > 0 {
                terms.push((sum.abs(), lit));
            } else {
                degree -= if trail.is_true(lit) { sum.abs() } else { 0 };
                later.iter_mut().for_each(|later| later.push(cancel(sum.abs().into(), lit, trail)));
            }
        }
        let slack = terms.iter().filter(|term| !trail.is_false(term.1)).map(|term| term.0).sum::<i128>() - degree;
        if degree <= 0 || (slack >= 0 && terms.iter().all(|term| term.0 <= slack || trail.is_assigned(term.1.var()))) {
            return None;
        }
        let divisor = (degree - 1) / MAX_DEGREE + 1;
        for (weight, lit) in terms.iter_mut().filter(|(_, lit)| !trail.is_false(*lit)) {
            // As in a conflict's analysis: what is rounded up must not add to the slack.
            let rest = if slack >= 0 && *weight <= slack { *weight } else { *weight % divisor };
            (*weight, degree) = (*weight - rest, degree - rest);
            later
                .iter_mut()
                .for_each(|later| later.extend((rest > 0).then(|| Operation::Axiom(rest.into(), name_of(!*lit)))));
        }
        let divide = |number: i128| ((number.min(degree) + divisor - 1) / divisor) as i64;
        let terms = terms.into_iter().filter(|term| term.0 > 0).map(|(weight, lit)| (divide(weight), lit));
        let number = |(log, later): (&Log, Vec<Operation>)| {
            let rounding: Vec<Operation> = vec![Operation::Saturate, Operation::Divide(divisor.into())];
            log.sum([self.operations(combination, log), later, rounding].concat())
        };
        (degree > 0).then(|| ((terms.collect(), divide(degree)), log.zip(later).map_or(0, number)))
    }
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
    fn any_multipliers_and_every_cut_give_a_consequence() {
        let (mut derived, mut cuts) = (0, 0);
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
            let mut program = Program::new(&all[0], Vec::new()).unwrap();
            assert!(all[1..].iter().all(|words| program.add(words.clone())));
            let odd = [0.0, -1.0, 1e-300, 1e300, f64::INFINITY, f64::NAN, 1.0, 0.3, 0.7, 2.5];
            let constraints = Vec::from_iter((0..3).map(|index| (index, odd[rng.usize(..odd.len())])));
            let mut found = Vec::from_iter(program.gomory(&constraints));
            found.extend(
                program.rounded_sum(&Combination { goal: 0.0, constraints }, &core.trail, None).map(|found| found.0),
            );
            found.extend(program.tightest(&core.trail, None, 1 << 20).map(|found| found.0));
            program.separate(Vec::new());
            cuts += program.cuts().count();
            for words in found.into_iter().chain(program.cuts().cloned()) {
                derived += 1;
                let mut models = (0..64).filter(|&world| all.iter().all(|given| holds(given, world)));
                assert!(models.all(|world| holds(&words, world)), "seed {seed}");
            }
        }
        assert!(derived > 1000 && cuts > 500, "{derived} {cuts}");
    }

    /// A clique can hold both literals of a variable.
    #[test]
    fn a_variable_that_occurs_twice_in_a_row_does_not_change_the_bound() {
        let mut open = 0;
        for seed in 0..300 {
            let (mut rng, mut core) = (fastrand::Rng::with_seed(seed), Core::new(0, Default::default()));
            let vars: Vec<Var> = (0..8).map(|_| core.new_var()).collect();
            let goal: Words = (vars.iter().map(|var| (rng.i64(1..99), var.is(false))).collect(), 1);
            let (mut once, mut twice) = (Vec::<Words>::new(), Vec::<Words>::new());
            for _ in 0..6 {
                let some = rng.choose_multiple(&vars, 4);
                let terms = Vec::from_iter(some.into_iter().map(|var| (rng.i64(1..4), var.is(true))));
                let idle = vars[rng.usize(..vars.len())];
                twice.push(([&terms[..], &[(2, idle.is(true)), (2, idle.is(false))]].concat(), 5));
                once.push((terms, 3));
            }
            let [one, other] = [once, twice].map(|rows| {
                let mut program = Program::new(&goal, rows).unwrap();
                program.judge(&core.trail, 1 << 30).unwrap();
                program.restore(&program.basis());
                let Some(Verdict::Open(most, _)) = program.judge(&core.trail, 1 << 30) else { return None };
                Some(most)
            });
            assert!(one.zip(other).map_or(one == other, |(one, other)| (one - other).abs() <= 1), "seed {seed}");
            open += usize::from(one.is_some());
        }
        assert!(open > 200, "{open}");
    }

    #[test]
    fn neither_the_reserve_nor_an_old_basis_changes_the_optimum() {
        let (mut solved, mut waited) = (0, 0);
        for seed in 0..100 {
            let (mut rng, mut core) = (fastrand::Rng::with_seed(seed), Core::new(0, Default::default()));
            let vars: Vec<Var> = (0..20).map(|_| core.new_var()).collect();
            let goal: Words = (vars.iter().map(|var| (rng.i64(1..9), var.is(false))).collect(), 1);
            let row = |_| {
                let some = rng.choose_multiple(&vars, 5);
                (some.into_iter().map(|var| (rng.i64(1..4), var.is(rng.u8(..4) > 0))).collect(), 3)
            };
            let all: Vec<Words> = (0..60).map(row).collect();
            let mut lazy = Program::new(&goal, all.clone()).unwrap();
            let mut bases = vec![lazy.basis()];
            for _ in 0..6 {
                let mut eager = Program::new(&goal, Vec::new()).unwrap();
                assert!(all.iter().all(|words| eager.add(words.clone())));
                lazy.restore(&bases[rng.usize(..bases.len())]);
                let [one, other] = [&mut lazy, &mut eager].map(|program| {
                    matches!(program.judge(&core.trail, 1 << 30).unwrap(), Verdict::Open(..)).then(|| program.slack())
                });
                assert!(one.zip(other).map_or(one == other, |(one, other)| (one - other).abs() < 1e-3), "seed {seed}");
                solved += usize::from(one.is_some());
                waited += usize::from(!lazy.reserve.is_empty());
                bases.push(lazy.basis());
                core.trail.decide(vars[core.trail.level() as usize].is(rng.bool()));
            }
        }
        assert!(solved > 300 && waited > 300, "{solved} {waited}");
    }
}
