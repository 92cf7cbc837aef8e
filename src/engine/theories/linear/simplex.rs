//! The revised dual simplex method, with bound flipping and steepest edges.
//!
//! Every variable has two bounds, so any basis is dual feasible once each nonbasic variable sits on the right one.
//! A call can therefore start from where the last one ended, whatever has changed. Nothing here needs to be exact:
//! the result is only a suggestion of which constraints to add up.

use super::{
    inverse::{Entry, Inverse},
    vector::{Vector, dot},
};

const INFEASIBLE: f64 = 1e-6;
const TINY: f64 = 1e-11;
const NEGLIGIBLE: f64 = 1e-9;
const WRONG_SIGN: f64 = 1e-7;
const MIN_PIVOT: f64 = 1e-7;
/// Slightly uneven costs keep the method from stalling on ties.
const UNEVENNESS: f64 = 5e-7;
const MAX_UPDATES: usize = 200;
const NONBASIC: u32 = u32::MAX;
/// The norms stay within these. A byte then holds the exponent of one, and two more bits.
const MIN_NORM: f64 = 1e-4;
const MAX_NORM: f64 = 1e12;
const DROPPED_BITS: u32 = 50;
const NORM_OFFSET: u64 = (MIN_NORM.to_bits() >> DROPPED_BITS) - 1;

/// By variable: 0 if it is nonbasic, and otherwise the leading bits of its norm.
pub(in crate::engine) type Basis = Box<[u8]>;

/// The sum of `coefficient * unknown` and a constant, which should not be negative. No unknown occurs twice.
#[derive(Clone)]
pub(super) struct Form {
    pub terms: Vec<Entry>,
    pub constant: f64,
}

/// Multipliers for the goal and for some constraints.
pub(super) struct Combination {
    pub goal: f64,
    pub constraints: Vec<(usize, f64)>,
}

/// What a pivot changes. The first variables are the unknowns, and the others are the values of the constraints.
#[derive(Clone, Default)]
struct Vertex {
    values: Vec<f64>,
    reduced: Vec<f64>,
    /// The squared length of each basic variable's row of the inverse.
    norms: Vec<f64>,
    positions: Vec<u32>,
    /// The direction in which each nonbasic variable can move, as 1 or -1. It is 0 for all others.
    freedoms: Vec<f32>,
    /// By position.
    basic: Vec<u32>,
    /// If it is known: a list with each position whose variable is outside its bounds.
    suspects: Option<Vec<u32>>,
    /// The steps until the loss is next worked out.
    patience: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Step {
    Pivoted,
    /// The goal is at its best, or cannot be met.
    Bounded,
    /// Nothing brings this variable back within its bounds. It would have to move in this direction.
    Stuck(usize, f64),
}

#[derive(Clone, Default)]
pub(super) struct Simplex {
    constraints: Vec<Form>,
    /// By unknown: its negated coefficients, so that the value of a constraint has a unit column.
    columns: Vec<Vec<Entry>>,
    pub bounds: Vec<(f64, f64)>,
    /// The loss is the goal's negation. These are its coefficients and its constant.
    costs: Vec<f64>,
    offset: f64,
    vertex: Vertex,
    inverse: Inverse,
    /// The length and the size of the inverse when it was factorised, and the work that its updates have caused.
    fresh: (usize, u64),
    drag: u64,
    /// By variable: how much the leaving one changes with it.
    leaving: Vector,
    /// By position.
    row: Vector,
    column: Vector,
    breakpoints: Vec<(f64, usize)>,
    /// Roughly, the multiplications so far.
    pub work: u64,
}

impl Simplex {
    /// All unknowns range from 0 to 1.
    pub fn new(unknowns: usize, constraints: Vec<Form>) -> Self {
        let zeros: Vec<f64> = vec![0.0; unknowns];
        let (values, positions): (Vec<f64>, Vec<u32>) = (zeros.clone(), vec![NONBASIC; unknowns]);
        let mut this = Self {
            columns: vec![Vec::new(); unknowns],
            bounds: vec![(0.0, 1.0); unknowns],
            vertex: Vertex { values, positions, norms: vec![1.0; unknowns], ..Vertex::default() },
            costs: zeros,
            ..Self::default()
        };
        this.replace(&[], constraints);
        this
    }

    /// Keeps some of the constraints, among them all that are [tight](Self::is_tight), and appends others.
    pub fn replace(&mut self, is_kept: &[bool], more: Vec<Form>) {
        fn keep<T>(list: &mut Vec<T>, start: usize, is_kept: &[bool]) {
            let mut verdicts = std::iter::repeat_n(&true, start).chain(is_kept);
            list.retain(|_| verdicts.next() == Some(&true));
        }
        let (unknowns, Vertex { values, norms, positions, .. }) = (self.columns.len(), &mut self.vertex);
        keep(&mut self.constraints, 0, is_kept);
        keep(values, unknowns, is_kept);
        keep(norms, unknowns, is_kept);
        keep(positions, unknowns, is_kept);
        self.constraints.extend(more);
        let all: usize = unknowns + self.constraints.len();
        values.resize(all, 0.0);
        norms.resize(all, 1.0);
        positions.resize(all, 0);
        self.bounds.truncate(unknowns);
        self.columns.iter_mut().for_each(Vec::clear);
        for (form, index) in self.constraints.iter().zip(0..) {
            form.terms.iter().for_each(|&(unknown, factor)| self.columns[unknown as usize].push((index, -factor)));
            self.bounds.push((0.0, 1.0 + form.constant + form.terms.iter().map(|term| term.1.max(0.0)).sum::<f64>()));
            self.work += 10 * form.terms.len() as u64;
        }
        (self.leaving, self.row, self.column) =
            (Vector::new(all), Vector::new(all - unknowns), Vector::new(all - unknowns));
        self.factorise();
    }

    pub fn basis(&self) -> Basis {
        let code = |(&position, norm): (&u32, &f64)| match position {
            NONBASIC => 0,
            _ => (norm.to_bits() >> DROPPED_BITS).saturating_sub(NORM_OFFSET).clamp(1, 255) as u8,
        };
        self.vertex.positions.iter().zip(&self.vertex.norms).map(code).collect()
    }

    /// Goes back to a basis. Constraints may have been appended since.
    pub fn restore(&mut self, basis: &Basis) {
        let Vertex { positions, norms, .. } = &mut self.vertex;
        positions.fill(0);
        for ((position, norm), &code) in positions.iter_mut().zip(norms).zip(basis) {
            *position = if code == 0 { NONBASIC } else { 0 };
            *norm = f64::from_bits((u64::from(code.max(1)) + NORM_OFFSET) << DROPPED_BITS);
        }
        self.factorise();
    }

    /// Sets the form to maximise.
    pub fn aim_at(&mut self, goal: &Form) {
        self.costs.fill(0.0);
        goal.terms.iter().for_each(|&(unknown, coefficient)| self.costs[unknown as usize] = -coefficient);
        self.offset = -goal.constant;
        self.price();
    }

    pub fn values(&self) -> &[f64] {
        &self.vertex.values
    }

    pub fn is_tight(&self, constraint: usize) -> bool {
        self.vertex.positions[self.columns.len() + constraint] == NONBASIC
    }

    /// Whether the latest solution is within all bounds, as it is unless it proves that the goal cannot be met.
    pub fn is_feasible(&self) -> bool {
        let gap = |at: usize| gap(self.vertex.values[at], self.bounds[at], at < self.columns.len());
        self.vertex.basic.iter().all(|&variable| gap(variable as usize).abs() <= INFEASIBLE)
    }

    pub fn loss(&self) -> f64 {
        self.offset + dot(&self.costs, &self.vertex.values[..self.costs.len()])
    }

    /// A combination that no values within the bounds satisfy, if there is one; otherwise the one that bounds the
    /// goal best. `None` if the work allowed does not suffice.
    pub fn solve(&mut self, allowance: u64) -> Option<Combination> {
        let end: u64 = self.work + allowance;
        self.move_to_bounds();
        while self.work < end {
            let first: usize = self.columns.len();
            let useful = |entries: &[f64], positions: &[u32], sign: f64| {
                let signed = entries[first..].iter().map(|entry| sign * entry).enumerate();
                Vec::from_iter(signed.filter(|&(at, entry)| entry > TINY && positions[first + at] == NONBASIC))
            };
            match self.step() {
                Step::Pivoted => {}
                Step::Bounded => {
                    let constraints = useful(&self.vertex.reduced, &self.vertex.positions, 1.0);
                    return Some(Combination { goal: 1.0, constraints });
                }
                Step::Stuck(variable, direction) => {
                    let mut constraints = useful(&self.leaving.values, &self.vertex.positions, -direction);
                    constraints.extend(variable.checked_sub(first).map(|own| (own, 1.0)));
                    return Some(Combination { goal: 0.0, constraints });
                }
            }
            self.drag += 3 * (self.inverse.size() - self.fresh.1);
            let price: u64 = 60 * self.fresh.1 + 30 * self.bounds.len() as u64;
            if self.drag > price || self.inverse.len() - self.fresh.0 >= MAX_UPDATES {
                self.factorise();
                self.move_to_bounds();
            }
        }
        None
    }

    /// After a solution: the loss within a few pivots, had a basic unknown this value. Nothing changes.
    pub fn probe(&mut self, unknown: usize, value: f64, pivots: usize) -> f64 {
        let (vertex, len): (Vertex, usize) = (self.vertex.clone(), self.inverse.len());
        let bounds: (f64, f64) = std::mem::replace(&mut self.bounds[unknown], (value, value));
        self.vertex.suspects = None;
        let end: Option<Step> = (0..pivots).map(|_| self.step()).find(|&step| step != Step::Pivoted);
        let loss: f64 = if matches!(end, Some(Step::Stuck(..))) { f64::INFINITY } else { self.loss() };
        (self.vertex, self.bounds[unknown]) = (vertex, bounds);
        self.inverse.truncate(len);
        self.work += 2 * self.bounds.len() as u64;
        loss
    }

    /// The multiples of the constraints' equations whose sum has this basic unknown and no other.
    pub fn isolate(&mut self, unknown: usize) -> Vec<(usize, f64)> {
        self.row.clear();
        self.row.all().get_mut(self.vertex.positions[unknown] as usize).into_iter().for_each(|entry| *entry = 1.0);
        self.work += self.inverse.solve_transposed(&mut self.row) + self.constraints.len() as u64;
        self.row.values.iter().copied().enumerate().filter(|entry| entry.1.abs() > TINY).collect()
    }

    /// Starts the inverse afresh, and with it all that rounding errors have piled up in.
    fn factorise(&mut self) {
        let (unknowns, count): (usize, usize) = (self.columns.len(), self.constraints.len());
        let basic: Vec<usize> = (0..unknowns).filter(|&unknown| self.vertex.positions[unknown] != NONBASIC).collect();
        let columns: Vec<&[Entry]> = basic.iter().map(|&unknown| &self.columns[unknown][..]).collect();
        let (inverse, rows) = Inverse::new(&columns, (0..count).map(|index| self.is_tight(index)).collect());
        let Vertex { positions, basic: by_position, values, .. } = &mut self.vertex;
        *by_position = (unknowns as u32..(unknowns + count) as u32).collect();
        basic
            .iter()
            .zip(rows)
            .for_each(|(&unknown, row)| row.into_iter().for_each(|row| by_position[row as usize] = unknown as u32));
        positions.fill(NONBASIC);
        by_position.iter().zip(0..).for_each(|(&variable, position)| positions[variable as usize] = position);
        self.column.all().iter_mut().zip(&self.constraints).for_each(|(sum, form)| *sum = form.constant);
        for variable in (0..values.len()).filter(|&variable| positions[variable] == NONBASIC) {
            self.work += add_column(&mut self.column, &self.columns, variable, -values[variable]);
        }
        inverse.solve(&mut self.column);
        by_position.iter().zip(&self.column.values).for_each(|(&variable, &value)| values[variable as usize] = value);
        self.work += 30 * inverse.size() + 10 * values.len() as u64;
        (self.fresh, self.drag) = ((inverse.len(), inverse.size()), 0);
        self.inverse = inverse;
        self.price();
    }

    /// Works out the reduced costs.
    fn price(&mut self) {
        let cost = |variable: usize| {
            let unevenness: f64 = UNEVENNESS * (1.0 + (variable as f64 * 0.618_033_988_75).fract());
            self.costs.get(variable).map_or(0.0, |cost| cost + unevenness.copysign(*cost))
        };
        self.vertex.reduced = (0..self.bounds.len()).map(cost).collect();
        let Vertex { basic, reduced, .. } = &self.vertex;
        self.row.all().iter_mut().zip(basic).for_each(|(entry, &variable)| *entry = reduced[variable as usize]);
        self.load();
        self.leaving.add_to(&mut self.vertex.reduced, 1.0);
    }

    /// Writes the sum of the basic variables, weighted by `row`, in terms of the others.
    fn load(&mut self) {
        self.work += self.inverse.solve_transposed(&mut self.row);
        self.leaving.clear();
        self.row.for_each(|index, factor| {
            if factor.abs() > TINY {
                self.leaving.set(self.columns.len() + index, -factor);
                self.leaving.add(factor, &self.constraints[index].terms);
                self.work += 6 + self.constraints[index].terms.len() as u64;
            }
        });
    }

    fn move_to_bounds(&mut self) {
        let mut has_moved: bool = false;
        (self.vertex.suspects, self.vertex.patience) = (None, 0);
        self.column.clear();
        self.vertex.freedoms.resize(self.bounds.len(), 0.0);
        for variable in 0..self.bounds.len() {
            let (cost, (lower, upper)) = (self.vertex.reduced[variable], self.bounds[variable]);
            // A cost that is only just of the wrong sign is a rounding error, and no reason to move.
            let is_high: bool = match variable < self.columns.len() {
                true => cost < -WRONG_SIGN || cost <= WRONG_SIGN && self.vertex.values[variable] >= 1.0,
                false => cost < -100.0 * WRONG_SIGN,
            };
            let value: f64 = if is_high { upper } else { lower };
            let is_nonbasic: bool = self.vertex.positions[variable] == NONBASIC;
            self.vertex.freedoms[variable] = if is_nonbasic { freedom(value, (lower, upper)) } else { 0.0 };
            if value != self.vertex.values[variable] && is_nonbasic {
                self.set(variable, value);
                has_moved = true;
            }
        }
        self.work += 2 * self.bounds.len() as u64;
        if has_moved {
            self.follow();
        }
    }

    /// Moves a nonbasic variable. The basic ones must [`follow`](Self::follow).
    fn set(&mut self, variable: usize, value: f64) {
        let step: f64 = value - std::mem::replace(&mut self.vertex.values[variable], value);
        self.work += add_column(&mut self.column, &self.columns, variable, step);
    }

    fn follow(&mut self) {
        self.work += self.inverse.solve(&mut self.column);
        self.shift_basic(1.0);
    }

    fn shift_basic(&mut self, factor: f64) {
        let Vertex { basic, values, suspects, .. } = &mut self.vertex;
        match suspects {
            Some(suspects) if self.column.is_sparse() => self.column.for_each(|position, entry| {
                let variable: usize = basic[position] as usize;
                let was_outside: bool = is_outside(values[variable], self.bounds[variable]);
                values[variable] -= factor * entry;
                if !was_outside & is_outside(values[variable], self.bounds[variable]) {
                    suspects.push(position as u32);
                }
            }),
            _ => {
                *suspects = None;
                self.column.for_each(|position, entry| values[basic[position] as usize] -= factor * entry);
            }
        }
        self.work += self.column.size() as u64;
    }

    fn step(&mut self) -> Step {
        let Some((position, gap)) = self.worst().filter(|_| !self.is_lost()) else { return Step::Bounded };
        let variable: usize = self.vertex.basic[position] as usize;
        self.row.clear();
        self.row.set(position, 1.0);
        self.load();
        self.work += 4 * (self.leaving.size() + self.row.size()) as u64;
        let Some(entering) = self.entering(gap) else { return Step::Stuck(variable, gap.signum()) };
        self.pivot(position, entering, if gap > 0.0 { self.bounds[variable].0 } else { self.bounds[variable].1 });
        Step::Pivoted
    }

    /// Whether the goal cannot be met. Where steps are cheap, this is not worked out for each.
    fn is_lost(&mut self) -> bool {
        self.vertex.patience =
            self.vertex.patience.saturating_sub(8 * self.leaving.size() + self.inverse.size() as usize);
        self.vertex.patience == 0 && {
            self.vertex.patience = self.costs.len();
            self.loss() > INFEASIBLE + 2.0 * UNEVENNESS * self.costs.len() as f64
        }
    }

    /// The position whose variable is furthest outside its bounds, and its gap.
    fn worst(&mut self) -> Option<(usize, f64)> {
        let Vertex { suspects, basic, values, norms, .. } = &mut self.vertex;
        let suspects: &mut Vec<u32> = suspects.get_or_insert_with(|| (0..basic.len() as u32).collect());
        self.work += 3 * suspects.len() as u64;
        // No branch, since none could be foreseen.
        let (mut count, places): (usize, &mut [u32]) = (0, suspects);
        let (basic, values, bounds): (&[u32], &[f64], &[(f64, f64)]) = (basic, values, &self.bounds);
        for index in 0..places.len() {
            let variable: usize = basic[places[index] as usize] as usize;
            places[count] = places[index];
            count += usize::from(is_outside(values[variable], bounds[variable]));
        }
        suspects.truncate(count);
        let (mut worst, mut score): (Option<(usize, f64)>, f64) = (None, 0.0);
        for &position in &*suspects {
            let variable: usize = basic[position as usize] as usize;
            let gap: f64 = gap(values[variable], bounds[variable], variable < self.columns.len());
            if gap * gap > score * norms[variable] {
                (worst, score) = (Some((position as usize, gap)), gap * gap / norms[variable]);
            }
        }
        worst
    }

    /// Flips the cheapest variables that narrow the leaving one's gap, and returns the one that would overshoot.
    /// `None` if all of them together fall short.
    fn entering(&mut self, gap: f64) -> Option<usize> {
        let (mut room, vertex) = (std::mem::take(&mut self.breakpoints), &self.vertex);
        // No branch, since none could be foreseen.
        let (mut count, sign): (usize, f64) = (0, gap.signum());
        room.resize(self.bounds.len(), (0.0, 0));
        let (places, freedoms): (&mut [(f64, usize)], &[f32]) = (&mut room, &vertex.freedoms);
        self.leaving.for_each(|variable, entry| {
            places[count].1 = variable;
            count += usize::from(entry * sign * f64::from(freedoms[variable]) > MIN_PIVOT);
        });
        let breakpoints: &mut [(f64, usize)] = &mut room[..count];
        for (ratio, variable) in &mut *breakpoints {
            let cost: f64 = vertex.reduced[*variable] * f64::from(freedoms[*variable]);
            *ratio = (cost.max(0.0) + NEGLIGIBLE) / self.leaving.values[*variable].abs();
        }
        self.work += 12 * breakpoints.len() as u64;
        let (mut passed, mut sorted, mut left, mut largest): (usize, usize, f64, f64) = (0, 0, gap.abs(), 0.0);
        let by_ratio = |a: &(f64, usize), b: &(f64, usize)| a.0.to_bits().cmp(&b.0.to_bits());
        while passed < breakpoints.len() {
            // Most steps pass few breakpoints, so they are sorted a batch at a time.
            if sorted == 0 {
                let first = breakpoints.iter().enumerate().min_by_key(|(_, point)| point.0.to_bits());
                breakpoints.swap(0, first.map_or(0, |first| first.0));
                sorted = 1;
            } else if passed == sorted {
                sorted = breakpoints.len().min(4 * sorted + 4);
                breakpoints[passed..].select_nth_unstable_by(sorted - passed - 1, by_ratio);
                breakpoints[passed..sorted].sort_unstable_by(by_ratio);
            }
            let (variable, entry): (usize, f64) =
                (breakpoints[passed].1, self.leaving.values[breakpoints[passed].1].abs());
            (left, largest) = (left - entry, largest.max(entry));
            if left <= INFEASIBLE || variable >= self.columns.len() {
                break;
            }
            passed += 1;
        }
        // A small pivot would magnify errors.
        let is_large = |point: &(f64, usize)| self.leaving.values[point.1].abs() >= largest / 100.0;
        let chosen: Option<usize> = breakpoints.get(..=passed).and_then(|points| points.iter().rposition(is_large));
        if let Some(flipped @ 1..) = chosen {
            self.column.clear();
            for &(_, variable) in &breakpoints[..flipped] {
                self.set(variable, 1.0 - self.vertex.values[variable]);
                self.vertex.freedoms[variable] *= -1.0;
            }
            self.follow();
        }
        self.breakpoints = room;
        chosen.map(|chosen| self.breakpoints[chosen].1)
    }

    /// The variable at a position leaves the basis, with this value.
    fn pivot(&mut self, position: usize, entering: usize, value: f64) {
        let leaving: usize = self.vertex.basic[position] as usize;
        self.column.clear();
        add_column(&mut self.column, &self.columns, entering, 1.0);
        self.work += self.inverse.solve(&mut self.column);
        // The row's entry, which is known not to vanish.
        let pivot: f64 = -self.leaving.values[entering];
        self.column.set(position, pivot);
        let step: f64 = (self.vertex.values[leaving] - value) / pivot;
        self.shift_basic(step);
        let norm: f64 = self.row.squared_length();
        self.work += self.inverse.solve(&mut self.row);
        let Vertex { values, reduced, norms, positions, freedoms, basic, .. } = &mut self.vertex;
        let (norms, reduced, basic): (&mut [f64], &mut [f64], &mut [u32]) = (norms, reduced, basic);
        let (inverse, products): (f64, &[f64]) = (1.0 / pivot, &self.row.values);
        self.column.for_each(|at, entry| {
            let (own, ratio): (&mut f64, f64) = (&mut norms[basic[at] as usize], entry * inverse);
            *own = (*own + ratio * (ratio * norm - 2.0 * products[at])).clamp(MIN_NORM, MAX_NORM);
        });
        let is_wrong: bool = (reduced[entering] < 0.0) == (values[entering] == 0.0);
        reduced[entering] = if is_wrong { 0.0 } else { reduced[entering] };
        let rate: f64 = reduced[entering] / pivot;
        self.leaving.add_to(reduced, rate);
        (freedoms[entering], freedoms[leaving]) = (0.0, freedom(value, self.bounds[leaving]));
        (reduced[leaving], values[leaving], positions[leaving]) = (-rate, value, NONBASIC);
        (norms[entering], positions[entering]) = ((norm / (pivot * pivot)).clamp(MIN_NORM, MAX_NORM), position as u32);
        (values[entering], basic[position]) = (values[entering] + step, entering as u32);
        self.work += 3 * self.column.size() as u64;
        self.inverse.update(position, &self.column);
    }
}

#[inline]
fn is_outside(value: f64, (lower, upper): (f64, f64)) -> bool {
    (value < lower - INFEASIBLE) | (value > upper + INFEASIBLE)
}

/// The change that would bring a value within its bounds. The upper one of a constraint follows from the others.
#[inline]
fn gap(value: f64, (lower, upper): (f64, f64), is_unknown: bool) -> f64 {
    if value < lower { lower - value } else { (upper - value) * f64::from(u8::from(is_unknown & (value > upper))) }
}

/// The direction in which a variable can move from one of its bounds.
#[inline]
fn freedom(value: f64, (lower, upper): (f64, f64)) -> f32 {
    f32::from(i8::from(value < upper) - i8::from(value > lower))
}

/// Returns the work.
fn add_column(sum: &mut Vector, columns: &[Vec<Entry>], variable: usize, factor: f64) -> u64 {
    let unit: [Entry; 1] = [(variable.saturating_sub(columns.len()) as u32, 1.0)];
    let entries: &[Entry] = if factor == 0.0 { &[] } else { columns.get(variable).map_or(&unit, |own| own) };
    sum.add(factor, entries);
    entries.len() as u64
}
