//! An integer as the relation of its upper bounds.

use std::ops::RangeInclusive;

use super::Bound;
use crate::{
    Atom, Error, Int, IntoAtoms, Literal, Lowering, Module, PartialStructure, Polarity, Relation, Scope, Vocabulary,
    propagator::Ladder, structure::Run,
};

/// Every value but the greatest takes an atom.
const MAX_VALUES: u64 = 1 << 20;
/// With fewer atoms, an integer has no twin.
const MIN_LADDER: usize = 32;

/// An integer `c` with a finite domain, represented by the atoms `c_le(n)`, which say `c <= n` (*Propagators and
/// Solvers for the Algebra of Modular Systems*, Example 3.5). Clones are cheap.
///
/// [`Int`] is the simpler choice: it needs no domain, has no limit on its size, and has more constraints.
///
/// **Multiply by its [`domain`](Self::domain) once**, where the integer is chosen: at the top of the expression, or
/// right inside the projection that hides it. Only that module says that the atoms describe a number. Constraints
/// leave it out, so that they keep their polarities and their complements mean what one expects.
///
/// ```
/// use modsys::{Vocabulary, modules::Integer};
/// let mut voc = Vocabulary::new();
/// let (c, d) = (Integer::new(&mut voc, "c", 3..=9)?, Integer::new(&mut voc, "d", 1..=4)?);
/// let model = (c.domain() * d.domain() * c.less_than(&d)).solve()?.expect("3 < 4");
/// assert_eq!((c.value(&model), d.value(&model)), (Some(3), Some(4)));
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Integer {
    pub(super) relation: Relation,
    pub(super) min: i64,
    pub(super) max: i64,
    pub(super) ladder: Option<Ladder>,
}

impl Integer {
    /// Declares an integer, as the relation `NAME_le`.
    ///
    /// Fails if that name is taken, or if the domain is empty or has more than 2^20 values.
    pub fn new(vocabulary: &mut Vocabulary, name: &str, domain: RangeInclusive<i64>) -> Result<Self, Error> {
        let (min, max) = (*domain.start(), *domain.end());
        if domain.is_empty() {
            return Err(Error::empty_domain(name, min, max));
        }
        if max.abs_diff(min) >= MAX_VALUES {
            return Err(Error::too_large("values in the domain of an integer", MAX_VALUES));
        }
        let relation: Relation = vocabulary.ranged(&format!("{name}_le"), min, max.abs_diff(min) as usize)?;
        let first: Option<Atom> = relation.nth(0).filter(|_| relation.len() >= MIN_LADDER);
        let ladder: Option<Ladder> =
            first.and_then(|first| Some(Ladder { first, twin: Int::new(vocabulary, "", domain).ok()? }));
        Ok(Self { relation, min, max, ladder })
    }

    /// The module `self <= most`.
    pub fn at_most(&self, most: i64) -> Module {
        Bound::clauses([[self.le(most.into())]]).into()
    }

    /// The module `self >= least`.
    pub fn at_least(&self, least: i64) -> Module {
        Bound::clauses([[self.ge(least.into())]]).into()
    }

    /// The module `self = value`.
    pub fn exactly(&self, value: i64) -> Module {
        Bound::clauses(self.eq_bounds(value).map(|bound| [bound])).into()
    }

    /// The atom for `self <= n`; `None` if the domain already decides that.
    pub fn atom(&self, n: i64) -> Option<Atom> {
        self.le(n.into()).literal().map(Literal::atom)
    }

    /// The literals `self > n`, from the least `n` up. The value is the domain's least plus the number of those that
    /// are true, which is how an integer enters a linear constraint or an objective.
    pub fn steps(&self) -> impl DoubleEndedIterator<Item = Literal> + ExactSizeIterator + Clone + use<> {
        self.relation.atoms().map(|atom| !atom)
    }

    /// The values that the known atoms leave. The range is empty if they contradict each other.
    pub fn range(&self, known: &PartialStructure) -> RangeInclusive<i64> {
        if let Some(turn) = self.relation.nth(0).and_then(|first| known.turn(first, self.relation.len())) {
            return self.min + turn as i64..=self.min + turn as i64;
        }
        let is_possible = |literal: Literal| known.value(!literal).to_bool() != Some(true);
        let least = self.steps().rposition(|step| !is_possible(!step)).map_or(0, |position| position + 1);
        let most = self.steps().position(|step| !is_possible(step)).unwrap_or(self.relation.len());
        self.min + least as i64..=self.min + most as i64
    }

    /// The value, if the known atoms leave exactly one. They do in every model of [`domain`](Self::domain).
    pub fn value(&self, known: &PartialStructure) -> Option<i64> {
        let (least, most) = self.range(known).into_inner();
        (least == most).then_some(least)
    }

    /// The integer that stands for this one in a lowering, if one does. A constant stands for itself.
    pub(super) fn twin(&self, to: &Lowering) -> Option<Int> {
        let twin = self.ladder.as_ref().filter(|ladder| to.is_number(ladder)).map(|ladder| ladder.twin.clone());
        twin.or_else(|| Int::constant(self.min).ok().filter(|_| self.min == self.max))
    }

    /// The twins of all, if each has one, and they are not all constants.
    pub(super) fn twins<'a>(integers: impl IntoIterator<Item = &'a Self>, to: &Lowering) -> Option<Vec<Int>> {
        let twins: Vec<Int> = integers.into_iter().map(|integer| integer.twin(to)).collect::<Option<_>>()?;
        twins.iter().any(|twin| twin.size() > 1).then_some(twins)
    }

    /// The atoms `self <= n` for `n` in a range, as far as there are any.
    pub(super) fn scope(&self, values: RangeInclusive<i128>, polarity: Polarity) -> Scope {
        let (from, to): (i128, i128) =
            ((*values.start()).max(self.min.into()), (*values.end()).min(i128::from(self.max) - 1));
        let run = |first: Literal| Run::new(first.atom(), (to - from + 1) as u32, polarity);
        Scope::of_runs(self.le(from).literal().filter(|_| from <= to).map(run).into_iter().collect())
    }

    pub(super) fn whole(&self, polarity: Polarity) -> Scope {
        self.scope(self.min.into()..=self.max.into(), polarity)
    }

    pub(super) fn chain(&self) -> impl Iterator<Item = [Literal; 2]> {
        self.steps().zip(self.steps().skip(1)).map(|(lower, higher)| [lower, !higher])
    }

    /// Takes 128 bits, so that callers may step past the ends of any domain.
    pub(super) fn le(&self, n: i128) -> Bound {
        let atom = usize::try_from(n - i128::from(self.min)).ok().and_then(|position| self.relation.nth(position));
        atom.map_or(Bound::Constant(n >= self.max.into()), |atom| Bound::Literal(atom.into()))
    }

    pub(super) fn ge(&self, n: i128) -> Bound {
        !self.le(n - 1)
    }

    pub(super) fn eq_bounds(&self, value: i64) -> [Bound; 2] {
        [self.ge(value.into()), self.le(value.into())]
    }

    /// `self <= most`, and the weaker upper bounds.
    pub(super) fn bounds_from(&self, most: i64) -> impl Iterator<Item = Bound> {
        let weaker = (most.max(self.min)..self.max).map(|n| self.le(n.into()));
        std::iter::once(self.le(most.into())).chain(weaker)
    }

    /// `self >= least`, and the weaker lower bounds.
    pub(super) fn bounds_up_to(&self, least: i64) -> impl Iterator<Item = Bound> {
        let weaker = (self.min..least.min(self.max)).map(|n| !self.le(n.into()));
        std::iter::once(self.ge(least.into())).chain(weaker)
    }
}

impl IntoAtoms for Integer {
    fn append_to(self, atoms: &mut Vec<Atom>) {
        self.relation.append_to(atoms);
    }
}
