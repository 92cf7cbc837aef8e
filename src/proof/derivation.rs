//! An inequality that follows from an expression, and the sound rules that change it.

use super::step::{Name, Operation, TRUE};

/// The largest sum of weights that the engine holds in a word. The sum of any two such numbers still fits.
pub(crate) const MAX_TOTAL: i64 = 1 << 61;

/// A variable of the engine: an atom, a guard or an auxiliary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable(pub(crate) u32);

/// When a literal got its value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Assignment {
    pub is_false: bool,
    pub level: u32,
    pub position: u32,
}

impl Assignment {
    pub const NEVER: Self = Self { is_false: false, level: u32::MAX, position: u32::MAX };
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub weight: i64,
    pub variable: Variable,
    pub is_positive: bool,
    pub assignment: Assignment,
}

impl Entry {
    pub(super) fn is_false_before(&self, position: u32) -> bool {
        self.assignment.is_false & (self.assignment.position < position)
    }

    /// The engine's variable, counted from 1.
    fn name(&self) -> Name {
        (self.variable.0 as Name + 1) * if self.is_positive { 1 } else { -1 }
    }

    fn term(&self, now: u32) -> Term {
        Term { weight: self.weight as u64, variable: self.variable, is_false: self.is_false_before(now) }
    }
}

/// A literal of a [`Derivation`], with its weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Term {
    /// At least 1.
    pub weight: u64,
    /// The literal's variable, which no other term has.
    pub variable: Variable,
    /// Whether the literal is false at the point of the trail that the analysis has reached.
    pub is_false: bool,
}

/// "The weights of the true literals add up to at least the degree." A clause has weights and degree 1.
///
/// Numbers never wrap. If a sum of weights would pass 2^61, the solver drops the derivation and handles that one
/// conflict by resolution.
#[derive(Debug)]
pub struct Derivation {
    pub(crate) entries: Vec<Entry>,
    pub(crate) degree: i64,
    /// How much of the trail counts.
    pub(super) now: u32,
    pub(super) has_overflowed: bool,
    /// By variable: its place in `entries`, if the entry there agrees.
    places: Vec<u32>,
    /// For a certificate: how it was derived, in the variables of the engine.
    pub(crate) operations: Option<Vec<Operation>>,
}

impl Derivation {
    pub(super) fn new() -> Self {
        Self {
            entries: Vec::new(),
            degree: 0,
            now: u32::MAX,
            has_overflowed: false,
            places: Vec::new(),
            operations: None,
        }
    }

    /// Adds a term about a new variable.
    pub(crate) fn push(&mut self, weight: i64, variable: Variable, is_positive: bool, assignment: Assignment) {
        self.entries.push(Entry { weight, variable, is_positive, assignment });
    }

    /// The terms, in no particular order.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = Term> {
        self.entries.iter().map(|entry| entry.term(self.now))
    }

    /// The least sum that is allowed.
    pub fn degree(&self) -> u64 {
        self.degree.max(0) as u64
    }

    /// The weight of a variable's literal; 0 if there is none.
    pub fn weight(&self, variable: Variable) -> u64 {
        self.entries.iter().find(|entry| entry.variable == variable).map_or(0, |entry| entry.weight as u64)
    }

    /// The weights of the literals that are not false, less the degree. If it is negative, the trail violates this
    /// inequality; otherwise each open literal that weighs more is implied.
    pub fn slack(&self) -> i64 {
        let weight = |entry: &Entry| if entry.is_false_before(self.now) { 0 } else { entry.weight };
        self.entries.iter().map(weight).sum::<i64>() - self.degree
    }

    /// Takes the given amount, or all that there is, off the weight of each term and off the degree.
    pub fn weaken(&mut self, mut amount: impl FnMut(Term) -> u64) {
        self.entries.retain_mut(|entry| {
            let amount = amount(entry.term(self.now)).min(entry.weight as u64) as i64;
            entry.weight -= amount;
            self.degree -= amount;
            if let Some(operations) = self.operations.as_mut().filter(|_| amount > 0) {
                operations.push(Operation::Axiom(amount.into(), -entry.name()));
            }
            entry.weight > 0
        });
        self.keep_degree_natural();
    }

    /// Cuts each weight down to the degree.
    pub fn saturate(&mut self) {
        if self.degree <= 0 {
            self.entries.clear();
        }
        self.entries.iter_mut().for_each(|entry| entry.weight = entry.weight.min(self.degree));
        self.note(Operation::Saturate);
    }

    /// Divides all weights and the degree, rounding up. A divisor of 0 changes nothing.
    pub fn divide(&mut self, divisor: u64) {
        if divisor > 1 {
            self.entries.iter_mut().for_each(|entry| entry.weight = (entry.weight as u64).div_ceil(divisor) as i64);
            self.degree = self.degree().div_ceil(divisor) as i64;
            self.note(Operation::Divide(divisor.into()));
        }
    }

    /// Multiplies all weights and the degree.
    pub fn multiply(&mut self, factor: u64) {
        if self.fits(self.size() * u128::from(factor)) {
            self.entries.iter_mut().for_each(|entry| entry.weight *= factor as i64);
            self.entries.retain(|entry| entry.weight > 0);
            self.degree = (self.degree() * factor) as i64;
            self.note(Operation::Multiply(factor.into()));
        }
    }

    /// Adds a multiple of another inequality. Opposite literals cancel, as they add up to 1.
    pub fn add(&mut self, factor: u64, other: &Self) {
        self.has_overflowed |= other.has_overflowed;
        if !self.fits(self.size() + other.size() * u128::from(factor)) {
            return;
        }
        for (entry, place) in self.entries.iter().zip(0..) {
            let variable = entry.variable.0 as usize;
            if variable >= self.places.len() {
                self.places.resize(variable + 1, 0);
            }
            self.places[variable] = place;
        }
        self.degree += (other.degree() * factor) as i64;
        for entry in &other.entries {
            let added = Entry { weight: entry.weight * factor as i64, ..*entry };
            let place = self.places.get(entry.variable.0 as usize);
            match place.and_then(|&place| self.entries.get_mut(place as usize)) {
                Some(own) if own.variable != added.variable => self.entries.push(added),
                None => self.entries.push(added),
                Some(own) if own.is_positive == added.is_positive => own.weight += added.weight,
                Some(own) => {
                    self.degree -= own.weight.min(added.weight);
                    let heavier = if own.weight >= added.weight { *own } else { added };
                    *own = Entry { weight: (own.weight - added.weight).abs(), ..heavier };
                }
            }
        }
        self.entries.retain(|entry| entry.weight > 0);
        if let (Some(own), Some(theirs)) = (&mut self.operations, &other.operations) {
            own.extend(theirs.iter().cloned().chain((factor != 1).then(|| Operation::Multiply(factor.into()))));
            own.push(Operation::Add);
        }
        self.keep_degree_natural();
    }

    fn note(&mut self, operation: Operation) {
        if let Some(operations) = &mut self.operations {
            operations.push(operation);
        }
    }

    /// With a degree of 0, it is a sum of axioms.
    fn keep_degree_natural(&mut self) {
        if let Some(operations) = self.operations.as_mut().filter(|_| self.degree < 0) {
            let axioms = self.entries.iter().map(|entry| Operation::Axiom(entry.weight.into(), entry.name()));
            *operations = [Operation::Clause(vec![TRUE])].into_iter().chain(axioms).collect();
        }
        self.degree = self.degree.max(0);
    }

    /// The sum of the weights, or the degree if that is larger.
    pub(super) fn size(&self) -> u128 {
        self.entries.iter().map(|entry| entry.weight).sum::<i64>().max(self.degree) as u128
    }

    fn fits(&mut self, size: u128) -> bool {
        self.has_overflowed |= size > MAX_TOTAL as u128;
        !self.has_overflowed
    }

    /// The lowest decision level on which this inequality is violated or implies a literal, with the length of a
    /// trail that holds all of its assignments up to there.
    pub(super) fn first_effect(&self) -> Option<(u32, u32)> {
        let key = |(entry, index): (&Entry, u64)| u64::from(entry.assignment.position) << 32 | index;
        let mut keys: Vec<u64> = self.entries.iter().zip(0..).map(key).collect();
        keys.sort_unstable();
        let order: Vec<&Entry> = keys.into_iter().map(|key| &self.entries[key as u32 as usize]).collect();
        let mut heaviest_from: Vec<i64> = vec![0; order.len() + 1];
        (0..order.len())
            .rev()
            .for_each(|index| heaviest_from[index] = heaviest_from[index + 1].max(order[index].weight));
        let mut slack = order.iter().map(|entry| entry.weight).sum::<i64>() - self.degree;
        let (mut level, mut end) = (0, 0);
        for (index, entry) in order.iter().enumerate() {
            let assignment = entry.assignment;
            if assignment.level > level && heaviest_from[index] > slack {
                return Some((level, end));
            }
            if assignment.level == Assignment::NEVER.level {
                return None;
            }
            (level, end) = (assignment.level, assignment.position + 1);
            slack -= if assignment.is_false { entry.weight } else { 0 };
        }
        (slack < 0).then_some((level, end))
    }
}
