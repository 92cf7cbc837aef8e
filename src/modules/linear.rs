//! Linear constraints: the structures in which weighted sums of literals stay within their bounds.

use std::sync::{Arc, OnceLock};

use crate::{
    Conflict, Context, Error, Inequality, Int, IntoTerm, Literal, Lowering, Number, Polarity, Propagator, Scope, Sense,
    Shape, Wire,
};

/// A conjunction of cardinality and pseudo-Boolean constraints, exact for weights of any size. Its scope is the atoms
/// that they mention. Clones are cheap.
///
/// A [term](IntoTerm) is a pair `(weight, literal)`, or a literal alone, which counts 1. Weights may be negative, and
/// atoms may repeat.
///
/// ```
/// use modsys::{Module, Vocabulary, modules::Linear};
/// let packed = Vocabulary::new().numbered("packed", 4)?;
/// let mut knapsack = Linear::at_most([7, 5, 4, 3].into_iter().zip(packed.atoms()), 9);
/// knapsack.add_exactly(packed.atoms(), 2);
/// assert_eq!(Module::from(knapsack).count_models()?, 3);
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Linear(Arc<Storage>);

#[derive(Clone, Debug, Default)]
struct Storage {
    inequalities: Vec<Inequality>,
    scope: OnceLock<Scope>,
}

impl Linear {
    /// No constraints, so that every structure is a model.
    pub fn new() -> Self {
        Self::default()
    }

    /// The one constraint "the sum is at least `bound`".
    pub fn at_least(terms: impl IntoIterator<Item: IntoTerm>, bound: impl Into<Number>) -> Self {
        Self::new().add_at_least(terms, bound).clone()
    }

    /// The one constraint "the sum is at most `bound`".
    pub fn at_most(terms: impl IntoIterator<Item: IntoTerm>, bound: impl Into<Number>) -> Self {
        Self::new().add_at_most(terms, bound).clone()
    }

    /// The one constraint "the sum is `value`".
    pub fn exactly(terms: impl IntoIterator<Item: IntoTerm>, value: impl Into<Number>) -> Self {
        Self::new().add_exactly(terms, value).clone()
    }

    /// Adds "the sum is at least `bound`".
    pub fn add_at_least(&mut self, terms: impl IntoIterator<Item: IntoTerm>, bound: impl Into<Number>) -> &mut Self {
        self.push(Inequality::at_least(terms, bound))
    }

    /// Adds "the sum is at most `bound`".
    pub fn add_at_most(&mut self, terms: impl IntoIterator<Item: IntoTerm>, bound: impl Into<Number>) -> &mut Self {
        self.push(Inequality::at_most(terms, bound))
    }

    /// Adds "the sum is `value`", as two inequalities.
    pub fn add_exactly(&mut self, terms: impl IntoIterator<Item: IntoTerm>, value: impl Into<Number>) -> &mut Self {
        let terms: Vec<(Number, Literal)> = terms.into_iter().map(IntoTerm::into_term).collect();
        let value: Number = value.into();
        self.add_at_least(&terms, &value).add_at_most(terms, value)
    }

    /// Adds "if `condition` is true, the sum is at least `bound`".
    pub fn add_implication(
        &mut self,
        condition: impl Into<Literal>,
        terms: impl IntoIterator<Item: IntoTerm>,
        bound: impl Into<Number>,
    ) -> &mut Self {
        let inequality = Inequality::at_least(terms, bound);
        self.push(inequality.guarded(condition))
    }

    /// Adds "`head` is true just if the sum is at least `bound`".
    pub fn add_equivalence(
        &mut self,
        head: impl Into<Literal>,
        terms: impl IntoIterator<Item: IntoTerm>,
        bound: impl Into<Number>,
    ) -> &mut Self {
        let head: Literal = head.into();
        let inequality = Inequality::at_least(terms, bound);
        let negated = Inequality::at_most(inequality.terms(), inequality.degree() - &Number::from(1));
        self.push(negated.guarded(!head)).push(inequality.guarded(head))
    }

    fn inequalities(&self) -> &[Inequality] {
        &self.0.inequalities
    }

    fn push(&mut self, inequality: Inequality) -> &mut Self {
        let storage = Arc::make_mut(&mut self.0);
        storage.scope.take();
        storage.inequalities.push(inequality);
        self
    }
}

/// For an inequality over integers: each term must make up for what the others lack at their best.
fn propagate_bounds(inequality: &Inequality, cx: &mut Context<'_>) -> Result<(), Conflict> {
    let terms: Vec<(&Number, Int)> =
        inequality.terms().iter().map(|(weight, literal)| (weight, Int::from(*literal))).collect();
    let highs: Vec<i64> = terms.iter().map(|(_, int)| cx.max(int)).collect();
    let slack: Number =
        terms.iter().zip(&highs).fold(-inequality.degree(), |sum, (term, &high)| sum + term.0 * &high.into());
    if slack < 0 {
        return Err(Conflict);
    }
    terms.iter().zip(highs).try_for_each(|((weight, int), high)| {
        let steps: Option<i128> =
            slack.to_i128().zip(weight.to_i128()).and_then(|(slack, weight)| slack.checked_div(weight));
        steps.map_or(Ok(()), |steps| cx.set(int.at_least(i128::from(high) - steps)))
    })
}

impl Propagator for Linear {
    fn scope(&self) -> Scope {
        let terms = self.inequalities().iter().flat_map(Inequality::terms);
        let entries = terms.map(|(_, literal)| (literal.atom(), Polarity::towards(literal.is_positive())));
        self.0.scope.get_or_init(|| entries.collect()).clone()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        for inequality in self.inequalities() {
            if inequality.terms().iter().any(|term| term.1.atom().is_integer()) {
                propagate_bounds(inequality, cx)?;
                continue;
            }
            let (lost, open): (Vec<_>, Vec<_>) = inequality.terms().iter().partition(|term| cx.is_false(term.1));
            let slack = &open.iter().map(|(weight, _)| weight).sum::<Number>() - inequality.degree();
            let reason = || lost.iter().map(|&&(_, literal)| !literal);
            if slack < 0 {
                return Err(cx.fail_because(reason()));
            }
            open.iter().filter(|term| term.0 > slack).try_for_each(|term| cx.set_because(term.1, reason()))?;
        }
        Ok(())
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        let mut ways_to_fail: Vec<Wire> = Vec::new();
        for inequality in self.inequalities() {
            let wired = inequality.terms().iter().map(|(weight, literal)| Ok((weight, to.wire(literal)?)));
            let terms: Vec<(&Number, Wire)> = wired.collect::<Result<_, Error>>()?;
            if sense == Sense::Holds {
                to.at_least(guard, terms, inequality.degree())?;
            } else {
                let is_violated = if self.inequalities().len() == 1 { guard } else { to.fresh() };
                to.at_most(is_violated, terms, inequality.degree() - &Number::from(1))?;
                ways_to_fail.push(is_violated);
            }
        }
        if sense == Sense::Fails { to.clause(guard, ways_to_fail) } else { Ok(()) }
    }

    fn shape(&self) -> Shape<'_> {
        Shape::Linear(self.inequalities())
    }
}
