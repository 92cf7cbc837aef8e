//! Linear sums of integers, propagated on their bounds.

use std::{collections::BTreeMap, sync::Arc};

use num_bigint::BigInt;

use super::Integer;
use crate::{
    Atom, Conflict, Context, Error, Incremental, IntSum, Literal, Lowering, Module, Number, Polarity, Propagator,
    Scope, Sense, Wire,
};

/// A sum of [`Integer`]s with coefficients, to compare with a constant. The arithmetic is exact: nothing overflows.
///
/// An inference is explained by one bound of each other integer.
///
/// ```
/// use modsys::{Vocabulary, modules::{Integer, IntegerSum}};
/// let mut voc = Vocabulary::new();
/// let (hens, rabbits) = (Integer::new(&mut voc, "hens", 0..=99)?, Integer::new(&mut voc, "rabbits", 0..=99)?);
/// let heads = IntegerSum::new([(1, &hens), (1, &rabbits)]).exactly(35);
/// let legs = IntegerSum::new([(2, &hens), (4, &rabbits)]).exactly(94);
/// let model = (hens.domain() * rabbits.domain() * heads * legs).solve()?.expect("the puzzle has an answer");
/// assert_eq!(hens.value(&model), Some(23));
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct IntegerSum {
    /// Sorted by their atoms; each integer once, and none that is constant.
    terms: Vec<Term>,
    least: BigInt,
}

/// A product, as its least value plus `weight` for each step that the integer takes from one end of its domain.
#[derive(Clone, Debug)]
struct Term {
    weight: i128,
    integer: Integer,
    is_rising: bool,
}

impl Term {
    fn len(&self) -> usize {
        self.integer.relation.len()
    }

    /// Counts the atoms from the end where the term is least.
    fn oriented(&self, position: usize) -> usize {
        if self.is_rising { position } else { self.len() - 1 - position }
    }

    /// "More than `steps` steps are taken", for fewer steps than there are.
    fn exceeds(&self, steps: usize) -> Literal {
        let atom = self.integer.relation.nth(self.oriented(steps)).expect("each step has an atom");
        atom.is(!self.is_rising)
    }

    fn reversed(&self) -> Self {
        Self { is_rising: !self.is_rising, ..self.clone() }
    }
}

/// The distance from the least to the greatest sum. It fits: a term adds less than 2^83.
fn span(terms: &[Term]) -> i128 {
    terms.iter().map(|term| term.weight * term.len() as i128).sum()
}

impl IntegerSum {
    /// The sum of the products of these pairs.
    pub fn new<'a>(terms: impl IntoIterator<Item = (i64, &'a Integer)>) -> Self {
        let mut least = BigInt::ZERO;
        let mut merged: BTreeMap<Atom, (i128, &Integer)> = BTreeMap::new();
        for (coefficient, integer) in terms {
            match integer.relation.nth(0) {
                Some(first) => merged.entry(first).or_insert((0, integer)).0 += i128::from(coefficient),
                None => least += BigInt::from(coefficient) * integer.min,
            }
        }
        let terms = merged.into_values().filter(|&(coefficient, _)| coefficient != 0).map(|(coefficient, integer)| {
            least += BigInt::from(coefficient) * if coefficient > 0 { integer.min } else { integer.max };
            Term { weight: coefficient.abs(), integer: integer.clone(), is_rising: coefficient > 0 }
        });
        Self { terms: terms.collect(), least }
    }

    /// The module in which the sum is at most `most`.
    pub fn at_most(&self, most: i64) -> Module {
        self.up_to(most.into()).into()
    }

    /// The module in which the sum is at least `least`.
    pub fn at_least(&self, least: i64) -> Module {
        self.up_to(BigInt::from(least) - 1).opposite().into()
    }

    /// The module in which the sum is `value`.
    pub fn exactly(&self, value: i64) -> Module {
        self.at_most(value) * self.at_least(value)
    }

    fn up_to(&self, most: BigInt) -> BoundedSum {
        let room = (most - &self.least).clamp((-1).into(), span(&self.terms).into());
        BoundedSum { terms: self.terms[..].into(), room: room.try_into().expect("it was clamped to 128 bits") }
    }
}

/// The steps of the terms weigh at most `room`. Of atoms that describe no number, the furthest step counts.
#[derive(Clone)]
struct BoundedSum {
    terms: Arc<[Term]>,
    room: i128,
}

impl BoundedSum {
    /// The complement, as far as the atoms describe numbers.
    fn opposite(&self) -> Self {
        Self { terms: self.terms.iter().map(Term::reversed).collect(), room: span(&self.terms) - self.room - 1 }
    }

    /// The same sum for the engine's own propagator, if some integer has a twin and nothing can overflow. Those
    /// without one must have at most one atom.
    fn over_twins(&self, to: &Lowering) -> Option<Module> {
        let steps = |term: &Term| {
            let steps: IntSum = match term.integer.twin(to).filter(|twin| twin.min().abs() < 1 << 40) {
                Some(twin) if term.is_rising => &twin - twin.min(),
                Some(twin) => twin.max() - &twin,
                None => Some(term.exceeds(0)).filter(|_| term.len() == 1)?.into(),
            };
            Some(steps * i64::try_from(term.weight).ok()?)
        };
        let sum: IntSum = self.terms.iter().map(steps).sum::<Option<IntSum>>()?;
        self.terms.iter().any(|term| term.len() > 1).then(|| sum.le(Number::from(self.room)))
    }

    fn start(&self) -> Steps {
        Steps {
            sum: self.clone(),
            taken: vec![0; self.terms.len()],
            allowed: self.terms.iter().map(Term::len).collect(),
        }
    }
}

impl Propagator for BoundedSum {
    fn scope(&self) -> Scope {
        self.terms.iter().map(|term| term.integer.whole(Polarity::towards(term.is_rising))).collect()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let taken = |term: &Term| (0..term.len()).rfind(|&n| cx.is_true(term.exceeds(n))).map_or(0, |n| n + 1);
        Steps { taken: self.terms.iter().map(taken).collect(), ..self.start() }.tighten(cx)
    }

    fn incremental(&self) -> Option<Box<dyn Incremental>> {
        Some(Box::new(self.start()))
    }

    /// The complement is the opposite sum, over copies that take no step beyond the furthest of the originals.
    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        if let Some(over_twins) = self.over_twins(to) {
            return over_twins.lower(to, guard, sense);
        } else if sense == Sense::Holds {
            return to.watch(Box::new(self.clone()), guard, sense);
        }
        let mut copies: Vec<(Atom, Wire)> = Vec::new();
        for term in self.terms.iter() {
            let mut further = !Wire::TRUE;
            for step in (0..term.len()).rev().map(|steps| term.exceeds(steps)) {
                let (original, copy) = (to.wire(step)?, to.fresh());
                to.clause(copy, [original, further])?;
                to.clause(further, [copy])?;
                copies.push((step.atom(), if step.is_positive() { copy } else { !copy }));
                further = copy;
            }
        }
        to.with_bound(&copies, |to| self.opposite().lower(to, guard, Sense::Holds))
    }
}

/// For each term, how many steps it is known to take, and how many this sum has left it.
#[derive(Clone)]
struct Steps {
    sum: BoundedSum,
    taken: Vec<usize>,
    allowed: Vec<usize>,
}

impl Steps {
    fn tighten(&mut self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let Self { sum: BoundedSum { terms, room }, taken, allowed } = self;
        let slack = *room - terms.iter().zip(&*taken).map(|(term, &steps)| term.weight * steps as i128).sum::<i128>();
        let bound = |index: usize| Some(terms[index].exceeds(taken[index].checked_sub(1)?));
        if slack < 0 {
            return Err(cx.fail_because((0..terms.len()).filter_map(bound)));
        }
        for (index, term) in terms.iter().enumerate() {
            let most = (taken[index] as i128 + slack / term.weight).min(allowed[index] as i128) as usize;
            for steps in most..std::mem::replace(&mut allowed[index], most) {
                let others = (0..terms.len()).filter(|&other| other != index);
                cx.set_because(!term.exceeds(steps), others.filter_map(bound))?;
            }
        }
        Ok(())
    }
}

impl Incremental for Steps {
    fn update(&mut self, changes: &[Literal], cx: &mut Context<'_>) -> Result<(), Conflict> {
        for change in changes {
            let index = self.sum.terms.partition_point(|term| term.integer.relation.nth(0) <= Some(change.atom())) - 1;
            let term = &self.sum.terms[index];
            if let Some(position) = term.integer.relation.position(change.atom())
                && change.is_positive() != term.is_rising
            {
                self.taken[index] = self.taken[index].max(term.oriented(position) + 1);
            }
        }
        self.tighten(cx)
    }
}
