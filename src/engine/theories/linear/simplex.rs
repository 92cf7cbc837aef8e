//! The dual simplex method, with bound flipping.
//!
//! Every variable has two bounds, so any basis is dual feasible once each nonbasic variable sits on the right one.
//! A call can therefore start from where the last one ended, whatever has changed. Nothing here needs to be exact:
//! the result is only a suggestion of which constraints to add up.
//!
//! The tableau is dense, but has rows only for the unknowns that are basic. The row of a constraint is worked out
//! when it is violated, so the many constraints that never are cost little.

const INFEASIBLE: f64 = 1e-6;
const NEGLIGIBLE: f64 = 1e-9;
const MIN_PIVOT: f64 = 1e-7;
/// A tableau of this size takes in no further constraint.
const MAX_ENTRIES: usize = 1 << 20;

/// The sum of `coefficient * unknown` and a constant, which should not be negative.
#[derive(Clone)]
pub(super) struct Form {
    pub terms: Vec<(usize, f64)>,
    pub constant: f64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Row(usize),
    Column(usize),
    /// A constraint that is basic.
    Outside,
}

/// The first variables are the unknowns, and the others are the values of the constraints.
#[derive(Clone)]
pub(super) struct Simplex {
    unknowns: usize,
    constraints: Vec<Form>,
    /// By unknown: the constraints that it occurs in, with its coefficient.
    occurrences: Vec<Vec<(usize, f64)>>,
    /// The value of each constraint if the unknowns have the values in `counted`.
    sums: Vec<f64>,
    counted: Vec<f64>,
    /// Row `r` holds the change of `basic[r]` for a unit change of each of `nonbasic`.
    tableau: Vec<f64>,
    basic: Vec<usize>,
    nonbasic: Vec<usize>,
    places: Vec<Place>,
    /// The row of the variable that is about to leave the basis.
    leaving: Vec<f64>,
    pub values: Vec<f64>,
    pub bounds: Vec<(f64, f64)>,
    /// The loss is the goal's negation. These are its coefficients, its constant, and its reduced costs by column.
    costs: Vec<f64>,
    offset: f64,
    reduced: Vec<f64>,
    breakpoints: Vec<(f64, usize)>,
    pub pivots: u64,
    /// Roughly, the multiplications so far.
    pub work: u64,
}

/// Multipliers for the goal and for some constraints.
pub(super) struct Combination {
    pub goal: f64,
    pub constraints: Vec<(usize, f64)>,
}

impl Simplex {
    /// All unknowns range from 0 to 1.
    pub fn new(unknowns: usize, constraints: Vec<Form>) -> Self {
        let (mut occurrences, mut bounds) = (vec![Vec::new(); unknowns], vec![(0.0, 1.0); unknowns]);
        for (index, form) in constraints.iter().enumerate() {
            form.terms.iter().for_each(|&(unknown, coefficient)| occurrences[unknown].push((index, coefficient)));
            bounds.push((0.0, 1.0 + form.constant + form.terms.iter().map(|term| term.1.max(0.0)).sum::<f64>()));
        }
        Self {
            unknowns,
            work: 40 * constraints.iter().map(|form| form.terms.len() as u64).sum::<u64>(),
            occurrences,
            sums: constraints.iter().map(|form| form.constant).collect(),
            counted: vec![0.0; unknowns],
            tableau: Vec::new(),
            basic: Vec::new(),
            nonbasic: (0..unknowns).collect(),
            places: (0..unknowns).map(Place::Column).chain(constraints.iter().map(|_| Place::Outside)).collect(),
            leaving: vec![0.0; unknowns],
            values: vec![0.0; bounds.len()],
            bounds,
            constraints,
            costs: vec![0.0; unknowns],
            offset: 0.0,
            reduced: vec![0.0; unknowns],
            breakpoints: Vec::new(),
            pivots: 0,
        }
    }

    /// Sets the form to maximise.
    pub fn aim_at(&mut self, goal: &Form) {
        self.costs.fill(0.0);
        goal.terms.iter().for_each(|&(unknown, coefficient)| self.costs[unknown] = -coefficient);
        self.offset = -goal.constant;
        // Slightly uneven costs keep the method from stalling on ties.
        let cost = |variable: usize| {
            let unevenness = 1e-7 * (1.0 + (variable as f64 * 0.618_033_988_75).fract());
            self.costs.get(variable).map_or(0.0, |cost| cost + unevenness.copysign(*cost))
        };
        self.reduced = self.nonbasic.iter().map(|&variable| cost(variable)).collect();
        for (row, &variable) in self.tableau.chunks_exact(self.unknowns).zip(&self.basic) {
            add_multiple(&mut self.reduced, cost(variable), row);
        }
        self.work += self.tableau.len() as u64;
    }

    /// A combination that no values within the bounds satisfy, if there is one; otherwise the one that bounds the
    /// goal best. `None` if the work allowed does not suffice.
    pub fn solve(&mut self, allowance: u64) -> Option<Combination> {
        let end = self.work + allowance;
        for column in 0..self.unknowns {
            let (variable, cost) = (self.nonbasic[column], self.reduced[column]);
            let (lower, upper) = self.bounds[variable];
            let stays_high = cost <= NEGLIGIBLE && self.values[variable] >= upper;
            self.move_to(column, if cost < -NEGLIGIBLE || stays_high { upper } else { lower });
        }
        while self.work < end {
            self.work += (16 * self.unknowns + 4 * self.sums.len()) as u64;
            let loss = self.offset + self.costs.iter().zip(&self.values).map(|(cost, value)| cost * value).sum::<f64>();
            let Some((variable, gap)) = (loss <= 10.0 * INFEASIBLE).then(|| self.worst()).flatten() else {
                return Some(Combination { goal: 1.0, constraints: self.multipliers(&self.reduced, 1.0) });
            };
            self.load(variable);
            let Some((column, step)) = self.entering(gap) else {
                let mut constraints = self.multipliers(&self.leaving, -gap.signum());
                constraints.extend(variable.checked_sub(self.unknowns).map(|own| (own, 1.0)));
                return Some(Combination { goal: 0.0, constraints });
            };
            self.move_to(column, self.values[self.nonbasic[column]] + step);
            self.values[variable] = if gap > 0.0 { self.bounds[variable].0 } else { self.bounds[variable].1 };
            self.pivot(variable, column);
        }
        None
    }

    fn multipliers(&self, by_column: &[f64], sign: f64) -> Vec<(usize, f64)> {
        let useful = self.nonbasic.iter().zip(by_column).filter(|&(_, entry)| sign * entry > NEGLIGIBLE);
        useful.filter_map(|(variable, entry)| Some((variable.checked_sub(self.unknowns)?, sign * entry))).collect()
    }

    fn move_to(&mut self, column: usize, value: f64) {
        let step = value - std::mem::replace(&mut self.values[self.nonbasic[column]], value);
        if step != 0.0 {
            self.work += 4 * self.basic.len() as u64;
            for (row, &variable) in self.tableau.chunks_exact(self.unknowns).zip(&self.basic) {
                self.values[variable] += step * row[column];
            }
        }
    }

    /// The basic variable that is furthest outside its bounds, and the change that would bring it back.
    fn worst(&mut self) -> Option<(usize, f64)> {
        for ((counted, &value), occurrences) in self.counted.iter_mut().zip(&self.values).zip(&self.occurrences) {
            let step = value - std::mem::replace(counted, value);
            if step != 0.0 {
                self.work += 3 * occurrences.len() as u64;
                occurrences.iter().for_each(|&(index, coefficient)| self.sums[index] += step * coefficient);
            }
        }
        let (mut worst, mut distance) = (None, INFEASIBLE);
        for &variable in &self.basic {
            let ((lower, upper), value) = (self.bounds[variable], self.values[variable]);
            let gap = value.max(lower).min(upper) - value;
            if gap.abs() > distance {
                (worst, distance) = (Some((variable, gap)), gap.abs());
            }
        }
        for (&sum, variable) in self.sums.iter().zip(self.unknowns..) {
            if -sum > distance && self.places[variable] == Place::Outside && self.tableau.len() < MAX_ENTRIES {
                (worst, distance) = (Some((variable, -sum)), -sum);
            }
        }
        worst
    }

    /// Writes a basic variable in terms of the nonbasic ones.
    fn load(&mut self, variable: usize) {
        let own = [(variable, 1.0)];
        let terms = variable.checked_sub(self.unknowns).map_or(&own[..], |index| &self.constraints[index].terms);
        self.leaving.fill(0.0);
        for &(unknown, coefficient) in terms {
            match self.places[unknown] {
                Place::Row(row) => {
                    add_multiple(&mut self.leaving, coefficient, &self.tableau[row * self.unknowns..]);
                    self.work += self.unknowns as u64;
                }
                Place::Column(column) => self.leaving[column] += coefficient,
                Place::Outside => {}
            }
        }
    }

    /// Flips the cheapest columns that narrow the leaving variable's gap, and returns the one that would overshoot,
    /// with the step that closes the gap. `None` if all of them together fall short.
    fn entering(&mut self, gap: f64) -> Option<(usize, f64)> {
        let mut breakpoints = std::mem::take(&mut self.breakpoints);
        breakpoints.clear();
        for (column, &entry) in self.leaving.iter().enumerate().filter(|(_, entry)| entry.abs() > MIN_PIVOT) {
            let ((lower, upper), value) = (self.bounds[self.nonbasic[column]], self.values[self.nonbasic[column]]);
            if if entry * gap > 0.0 { value < upper } else { value > lower } {
                breakpoints.push(((self.reduced[column].abs() + NEGLIGIBLE) / entry.abs(), column));
            }
        }
        let (mut passed, mut sorted, mut left) = (0, 0, gap.abs());
        let by_ratio = |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0);
        while passed < breakpoints.len() {
            // Most steps pass few breakpoints, so they are sorted a batch at a time.
            if passed == sorted {
                sorted = breakpoints.len().min(4 * sorted + 4);
                breakpoints[passed..].select_nth_unstable_by(sorted - passed - 1, by_ratio);
                breakpoints[passed..sorted].sort_unstable_by(by_ratio);
            }
            let column = breakpoints[passed].1;
            let (lower, upper) = self.bounds[self.nonbasic[column]];
            let reach = self.leaving[column].abs() * (upper - lower);
            if left - reach <= INFEASIBLE {
                break;
            }
            (passed, left) = (passed + 1, left - reach);
        }
        let entering = breakpoints.get(passed).map(|&(_, column)| (column, left.copysign(gap) / self.leaving[column]));
        for &(_, column) in breakpoints[..passed].iter().filter(|_| entering.is_some()) {
            let (lower, upper) = self.bounds[self.nonbasic[column]];
            self.move_to(column, if self.values[self.nonbasic[column]] > lower { lower } else { upper });
        }
        self.breakpoints = breakpoints;
        entering
    }

    /// Swaps the leaving variable with that of a column.
    fn pivot(&mut self, variable: usize, column: usize) {
        self.pivots += 1;
        if let Place::Row(row) = std::mem::replace(&mut self.places[variable], Place::Column(column)) {
            self.remove_row(row);
        }
        let inverse = 1.0 / std::mem::replace(&mut self.leaving[column], -1.0);
        self.leaving.iter_mut().for_each(|entry| *entry *= -inverse);
        for other in self.tableau.chunks_exact_mut(self.unknowns).chain([&mut self.reduced[..]]) {
            let factor = std::mem::take(&mut other[column]);
            if factor.abs() > 1e-12 {
                add_multiple(other, factor, &self.leaving);
                self.work += self.unknowns as u64;
            }
        }
        let entering = std::mem::replace(&mut self.nonbasic[column], variable);
        self.places[entering] = if entering < self.unknowns { Place::Row(self.basic.len()) } else { Place::Outside };
        if entering < self.unknowns {
            self.basic.push(entering);
            self.tableau.extend_from_slice(&self.leaving);
        }
    }

    fn remove_row(&mut self, row: usize) {
        let last = self.tableau.len() - self.unknowns;
        self.tableau.copy_within(last.., row * self.unknowns);
        self.tableau.truncate(last);
        self.basic.swap_remove(row);
        self.basic.get(row).into_iter().for_each(|&moved| self.places[moved] = Place::Row(row));
    }
}

fn add_multiple(sum: &mut [f64], factor: f64, row: &[f64]) {
    sum.iter_mut().zip(row).for_each(|(sum, entry)| *sum += factor * entry);
}
