//! Linear objectives: what makes one model better than another.

use std::{ops::Range, sync::Arc};

use crate::{
    modules::Linear,
    propagator::Ladders,
    structure::{Atom, InequalityOver, Int, IntSum, IntoTerm, Literal, Number, PartialStructure},
};

/// Weighted sums of literals or of integers to minimise or maximise. Each sum only breaks the ties of those before it.
///
/// Weights may be negative or of any size. An atom outside the expression's scope is free, and takes its best value.
/// One that the expression hides is an [`Error::HiddenAtom`](crate::Error::HiddenAtom).
///
/// ```
/// use modsys::{Module, Objective, Vocabulary, modules::Linear};
/// let packed = Vocabulary::new().numbered("packed", 4)?;
/// let fits = Module::from(Linear::at_most([7, 5, 4, 3].into_iter().zip(packed.atoms()), 9));
/// let profit = Objective::maximize([9, 4, 5, 2].into_iter().zip(packed.atoms()));
/// let best = fits.optimize(&profit.then(Objective::minimize(packed.atoms())))?.expect("an empty sack fits");
/// assert_eq!(best.value(), [9, 1]);
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Objective {
    pub(super) levels: Vec<Level>,
}

/// A shorter run of terms is no ladder.
const MIN_RUN: usize = 32;

/// A sum, as a cost to minimise: the constant plus the weights of the true literals.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Level {
    /// No weight is negative, and no atom occurs twice.
    terms: Arc<Vec<(Number, Literal)>>,
    /// The long runs of terms that differ only in their atoms, which are neighbours. They may be the steps of a ladder.
    runs: Vec<Range<usize>>,
    constant: Number,
    is_negated: bool,
}

impl Level {
    /// Turns a value as the user counts it into a cost, and back.
    pub fn orient(&self, value: &Number) -> Number {
        if self.is_negated { -value } else { value.clone() }
    }

    /// The terms, with each run that `replace` has a term for replaced.
    fn replacing(
        &self,
        replace: impl Fn(&Number, Literal, usize) -> Option<(Number, Literal)>,
    ) -> Vec<(Number, Literal)> {
        let (mut terms, mut done): (Vec<(Number, Literal)>, usize) = (Vec::new(), 0);
        for run in &self.runs {
            if let Some(term) = replace(&self.terms[run.start].0, self.terms[run.start].1, run.len()) {
                terms.extend(self.terms[done..run.start].iter().cloned().chain([term]));
                done = run.end;
            }
        }
        terms.extend_from_slice(&self.terms[done..]);
        terms
    }

    /// The terms with twins in the place of ladders, which changes the sum by a constant.
    pub fn terms_over(&self, ladders: &Ladders) -> Vec<(Number, Literal)> {
        self.replacing(|weight, first, len| {
            let ladder = ladders
                .around(first.atom())
                .filter(|ladder| ladder.first == first.atom() && ladder.len() as usize == len)?;
            Some((weight.clone(), ladder.integer().is(!first.is_positive())))
        })
    }

    fn weight_in(&self, model: &PartialStructure) -> Number {
        let terms: Vec<(Number, Literal)> = self.replacing(|weight, first, len| {
            let turn: usize = model.turn(first.atom(), len)?;
            Some((weight * &if first.is_positive() { len - turn } else { turn }.into(), Literal::TRUE))
        });
        weigh(&terms, model)
    }
}

/// The weights of the true literals, and the multiples of the least values of the integers.
pub(super) fn weigh(terms: &[(Number, Literal)], known: &PartialStructure) -> Number {
    let value = |literal: Literal| match literal.atom().is_integer() {
        true => *Int::from(literal).range(known).start(),
        false => known.holds(literal).into(),
    };
    terms.iter().fold(Number::ZERO, |sum, (weight, literal)| sum + weight * &value(*literal).into())
}

impl Objective {
    /// The smaller this sum, the better.
    pub fn minimize(terms: impl IntoIterator<Item: IntoTerm>) -> Self {
        Self::of(terms.into_iter().map(IntoTerm::into_term), false)
    }

    /// The larger this sum, the better.
    pub fn maximize(terms: impl IntoIterator<Item: IntoTerm>) -> Self {
        Self::of(terms.into_iter().map(IntoTerm::into_term).map(|(weight, literal)| (-weight, literal)), true)
    }

    /// The smaller this integer or sum of integers, the better.
    pub fn least(sum: impl Into<IntSum>) -> Self {
        let (terms, constant): (Vec<(Number, Literal)>, Number) = sum.into().normal_form();
        Self { levels: vec![Level { terms: terms.into(), runs: Vec::new(), constant, is_negated: false }] }
    }

    /// The larger this integer or sum of integers, the better.
    pub fn greatest(sum: impl Into<IntSum>) -> Self {
        let mut objective: Self = Self::least(-sum.into());
        objective.levels[0].is_negated = true;
        objective
    }

    /// This objective first, and `next` among the models that it finds equally good.
    #[must_use]
    pub fn then(mut self, next: Self) -> Self {
        self.levels.extend(next.levels);
        self
    }

    /// The value of each sum in a model, the most important first.
    pub fn value(&self, model: &PartialStructure) -> Vec<Number> {
        self.levels.iter().map(|level| level.orient(&(&level.weight_in(model) + &level.constant))).collect()
    }

    /// The module in which each sum is at least as good as its value here. For the value of an optimum, its product
    /// with the expression has just the optimal models. Sums past the end of `value` are not bounded.
    pub fn no_worse_than(&self, value: &[Number]) -> Linear {
        let mut bounds = Linear::new();
        for (level, value) in self.levels.iter().zip(value) {
            bounds.add_at_most(level.terms.iter(), &level.orient(value) - &level.constant);
        }
        bounds
    }

    /// The terms of one sum as a cost, and what they add up to where it has this value.
    pub(crate) fn cost(&self, level: usize, value: &Number) -> (&[(Number, Literal)], Number) {
        let level: &Level = &self.levels[level];
        (&level.terms, &level.orient(value) - &level.constant)
    }

    pub(crate) fn atoms(&self) -> impl Iterator<Item = Atom> {
        self.levels.iter().flat_map(|level| level.terms.iter().map(|term| term.1.atom().in_scope()))
    }

    fn of(terms: impl Iterator<Item = (Number, Literal)>, is_negated: bool) -> Self {
        let InequalityOver { terms, degree } = InequalityOver::at_least(terms, Number::ZERO);
        let follows = |(weight, literal): &(Number, Literal), (next_weight, next): &(Number, Literal)| {
            weight == next_weight
                && literal.atom().is_plain()
                && literal.atom().later(1).is(literal.is_positive()) == *next
        };
        let ends = terms.chunk_by(follows).scan(0, |end, run| Some(std::mem::replace(end, *end + run.len())..*end));
        let runs: Vec<Range<usize>> = ends.filter(|run| run.len() >= MIN_RUN).collect();
        Self { levels: vec![Level { terms: terms.into(), runs, constant: -degree, is_negated }] }
    }
}

/// The objectives in order of importance.
impl FromIterator<Self> for Objective {
    fn from_iter<I: IntoIterator<Item = Self>>(objectives: I) -> Self {
        objectives.into_iter().fold(Self::default(), Self::then)
    }
}
