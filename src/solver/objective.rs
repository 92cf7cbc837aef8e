//! Linear objectives: what makes one model better than another.

use crate::{
    modules::Linear,
    structure::{InequalityOver, IntoTerm, Literal, Number, PartialStructure},
};

/// Weighted sums of literals to minimise or maximise. Each sum only breaks the ties of those before it.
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

/// A sum, as a cost to minimise: the constant plus the weights of the true literals.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Level {
    /// No weight is negative, and no atom occurs twice.
    pub terms: Vec<(Number, Literal)>,
    constant: Number,
    is_negated: bool,
}

impl Level {
    /// Turns a value as the user counts it into a cost, and back.
    fn orient(&self, value: &Number) -> Number {
        if self.is_negated { -value } else { value.clone() }
    }

    /// The weights of the true literals.
    pub fn weight_in(&self, model: &PartialStructure) -> Number {
        self.terms.iter().filter(|(_, literal)| model.holds(literal)).map(|(weight, _)| weight).sum()
    }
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
            bounds.add_at_most(&level.terms, &level.orient(value) - &level.constant);
        }
        bounds
    }

    fn of(terms: impl Iterator<Item = (Number, Literal)>, is_negated: bool) -> Self {
        let InequalityOver { terms, degree } = InequalityOver::at_least(terms, Number::ZERO);
        Self { levels: vec![Level { terms, constant: -degree, is_negated }] }
    }
}

/// The objectives in order of importance.
impl FromIterator<Self> for Objective {
    fn from_iter<I: IntoIterator<Item = Self>>(objectives: I) -> Self {
        objectives.into_iter().fold(Self::default(), Self::then)
    }
}
