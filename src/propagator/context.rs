//! What a propagator sees while it runs.

use std::fmt;

use super::{
    supervision::{has_aborted, take_step},
    valuation::{Asked, Question, Source, Valuation},
    wires::Wired,
};
use crate::{
    engine::{Bound, Lit},
    error::Error,
    structure::{Atom, Conflict, Int, Literal, PartialStructure},
};

pub(crate) const OUTSIDE_SCOPE: &str = "which is outside its scope";

/// The known atoms of a propagator's scope, and the place for its inferences.
///
/// The context records what is read. The known atoms that were read before an inference are its reason, which the
/// engine shrinks when conflict analysis asks for it. So read no more than you need, and read only through here.
///
/// An atom outside the scope, or a reason that is not true, ends the search with
/// [`Error::FaultyModule`](crate::Error::FaultyModule). The limits of the search hold for each module that the
/// propagator applies, and the faults of such a module are reported under its own name.
pub struct Context<'a> {
    valuation: &'a mut Valuation,
    wired: Option<Wired<'a>>,
}

impl<'a> Context<'a> {
    pub(super) fn new(valuation: &'a mut Valuation, wired: Option<Wired<'a>>) -> Self {
        Self { valuation, wired }
    }

    /// The value of an atom or a literal; `None` while it is unknown.
    #[inline]
    pub fn value(&self, literal: impl Into<Literal>) -> Option<bool> {
        let literal: Literal = literal.into();
        let Some(bound) = self.valuation.index.bound(literal) else { return self.value_of_other(literal) };
        self.record_question(bound, Asked::Value);
        self.peek(bound).inspect(|&value| self.valuation.record_read(if value { bound } else { !bound }))
    }

    /// Whether the literal is known to be true. If it is not, no reason will mention it.
    #[inline]
    pub fn is_true(&self, literal: impl Into<Literal>) -> bool {
        let literal: Literal = literal.into();
        let Some(bound) = self.valuation.index.bound(literal) else {
            return literal == Literal::TRUE || literal != Literal::FALSE && self.value_of_other(literal) == Some(true);
        };
        self.record_question(bound, Asked::IsTrue);
        let is_true: bool = self.low(bound.lit) >= bound.least;
        if is_true {
            self.valuation.record_read(bound);
        }
        is_true
    }

    /// Whether the literal is known to be false. If it is not, no reason will mention it.
    #[inline]
    pub fn is_false(&self, literal: impl Into<Literal>) -> bool {
        self.is_true(!literal.into())
    }

    /// The least value that is left to an integer. That bound enters the reason, so where a weaker one would do, ask
    /// [`is_true`](Self::is_true) about that.
    #[inline]
    pub fn min(&self, int: &Int) -> i64 {
        if int.min() == int.max() { int.min() } else { int.scaled(self.least(int.base())) }
    }

    /// The greatest value that is left to an integer.
    #[inline]
    pub fn max(&self, int: &Int) -> i64 {
        if int.min() == int.max() { int.max() } else { int.scaled(1 - self.least(!int.base())) }
    }

    /// The value of an integer, if only one is left. This reads both bounds.
    #[inline]
    pub fn fixed(&self, int: &Int) -> Option<i64> {
        Some(self.min(int)).filter(|&min| min == self.max(int))
    }

    /// All that is known about the scope. This reads every atom.
    pub fn known(&self) -> PartialStructure {
        let index = &self.valuation.index;
        for lit in index.lits().step_by(2).filter(|&lit| !index.is_integer(lit)) {
            self.record_question(lit.at_least(1), Asked::Value);
        }
        let read = |lit: Lit| if index.is_integer(lit) { self.read_low(lit) } else { self.low(lit) };
        let known =
            index.lits().map(|lit| lit.at_least(read(lit))).filter(|bound| bound.least > index.floor(bound.lit));
        known.inspect(|&bound| self.valuation.record_read(bound)).map(|bound| index.literal(bound)).collect()
    }

    /// Derives a literal. Fails if it is false.
    #[inline]
    pub fn set(&mut self, literal: impl Into<Literal>) -> Result<(), Conflict> {
        self.infer(literal.into(), |_| Source::Reads)
    }

    /// Derives a literal from a reason of your own: true literals that imply it in every model of the module.
    #[inline]
    pub fn set_because(
        &mut self,
        literal: impl Into<Literal>,
        reason: impl IntoIterator<Item: Into<Literal>>,
    ) -> Result<(), Conflict> {
        self.infer(literal.into(), |cx| cx.give(reason))
    }

    /// Derives a literal whose reason [`Propagator::reason`](super::Propagator::reason) gives if it is ever needed.
    /// `hint` is passed on to it.
    #[inline]
    pub fn set_lazily(&mut self, literal: impl Into<Literal>, hint: u64) -> Result<(), Conflict> {
        self.infer(literal.into(), |_| Source::Hint(hint))
    }

    /// A conflict with a reason of your own: true literals that no model has together. Return it as the error.
    pub fn fail_because(&mut self, reason: impl IntoIterator<Item: Into<Literal>>) -> Conflict {
        let source: Source = self.give(reason);
        self.valuation.fail(None, source)
    }

    /// Propagates by a function on partial structures, such as an operator's own
    /// [`apply`](super::Propagator::apply). This reads every atom.
    pub fn follow(
        &mut self,
        reading: impl FnOnce(&PartialStructure) -> Result<PartialStructure, Conflict>,
    ) -> Result<(), Conflict> {
        reading(&self.known())?.literals().try_for_each(|literal| self.set(literal))
    }

    /// Whether a limit or an interrupt has ended the search. A propagator that may run for long should ask now and
    /// then, and return at once if so: the result of that call is discarded.
    pub fn should_stop(&self) -> bool {
        take_step(false).is_err() || self.valuation.is_aborted()
    }

    /// Ends the search with an error, for a propagator that cannot tell what follows. Return the result as the
    /// error; it is not taken for a conflict.
    pub fn abort(&self, error: Error) -> Conflict {
        self.valuation.abort(error);
        Conflict
    }

    /// Like [`abort`](Self::abort), with an [`Error::FaultyModule`] that names this module. `fault` completes the
    /// sentence "module `M` ...".
    pub fn report_fault(&self, fault: impl fmt::Display) -> Conflict {
        self.valuation.report(|| fault.to_string());
        Conflict
    }

    #[inline]
    fn infer(&mut self, literal: Literal, source: impl FnOnce(&mut Self) -> Source) -> Result<(), Conflict> {
        let bound: Option<Bound> = self.valuation.index.bound(literal);
        let value: Option<bool> = match bound {
            Some(bound) => {
                self.record_question(!bound, Asked::Denial);
                self.peek(bound)
            }
            None => Some(self.constant(literal).unwrap_or(true)),
        };
        match (value, bound) {
            _ if self.valuation.failure.is_some() => Err(Conflict),
            (Some(true), _) => Ok(()),
            (None, Some(bound)) => {
                let source: Source = source(self);
                self.valuation.infer(bound, source);
                Ok(())
            }
            _ => {
                let source: Source = source(self);
                bound.into_iter().for_each(|bound| self.valuation.record_read(!bound));
                Err(self.valuation.fail(bound, source))
            }
        }
    }

    #[inline]
    fn low(&self, lit: Lit) -> i64 {
        self.wired.as_ref().map_or(i64::MIN, |wired| wired.low(lit)).max(self.valuation.low(lit))
    }

    #[inline]
    fn peek(&self, bound: Bound) -> Option<bool> {
        if self.low(bound.lit) >= bound.least {
            Some(true)
        } else {
            (self.low(!bound.lit) >= (!bound).least).then_some(false)
        }
    }

    #[inline]
    fn record_question(&self, bound: Bound, kind: Asked) {
        if let Some(questions) = &self.valuation.questions {
            questions.borrow_mut().push(Question { lit: bound.lit, least: bound.least, value: self.peek(bound), kind });
        }
    }

    /// The least value of a literal as a number.
    #[inline]
    pub(crate) fn least(&self, literal: Literal) -> i64 {
        match Some(literal).filter(|literal| literal.atom().is_integer()).and_then(|l| self.valuation.index.encode(l)) {
            Some(lit) => self.read_low(lit),
            None if literal.atom().is_integer() => self.constant(literal).map_or(Int::from(literal).min(), i64::from),
            None => self.is_true(literal).into(),
        }
    }

    #[inline]
    fn read_low(&self, lit: Lit) -> i64 {
        let low: i64 = self.low(lit);
        [low, low + 1].into_iter().for_each(|least| self.record_question(lit.at_least(least), Asked::IsTrue));
        self.valuation.record_read(lit.at_least(low));
        low
    }

    /// A whole integer is true once it is fixed.
    #[inline(never)]
    fn value_of_other(&self, literal: Literal) -> Option<bool> {
        match self.valuation.index.encode(literal) {
            Some(lit) => (self.read_low(lit) == 1 - self.read_low(!lit)).then_some(literal.is_positive()),
            None => self.constant(literal),
        }
    }

    /// The value of a literal that says nothing about the scope. All but the constants are faults.
    fn constant(&self, literal: Literal) -> Option<bool> {
        if literal.atom().is_constant() {
            return Some(literal.is_positive());
        } else if self.valuation.index.encode(literal).is_some() {
            self.valuation.report(|| format!("used the integer `{}` as a literal", literal.atom()));
        }
        self.report_stray(literal);
        None
    }

    pub(super) fn give(&mut self, reason: impl IntoIterator<Item: Into<Literal>>) -> Source {
        let start = self.valuation.given.len();
        for literal in reason {
            let literal: Literal = literal.into();
            match self.valuation.index.bound(literal) {
                Some(bound) if self.low(bound.lit) >= bound.least => {
                    self.valuation.record_read(bound);
                    self.valuation.given.push(bound);
                }
                None if self.constant(literal) == Some(true) => {}
                _ => self.valuation.report(|| format!("gave `{literal}` in a reason, but it is not true")),
            }
        }
        Source::Given(start..self.valuation.given.len())
    }

    /// The least and the greatest value of an atom of the scope as a number. This is no read: whatever rests on the
    /// answer must be read afterwards.
    #[inline]
    pub(crate) fn glance(&self, atom: Atom) -> (i64, i64) {
        let lit: Option<Lit> = self.valuation.index.encode(atom.into());
        lit.map_or_else(
            || (self.constant(atom.into()).map_or(0, i64::from), 1),
            |lit| (self.low(lit), 1 - self.low(!lit)),
        )
    }

    /// Whether reads matter even to a run that derives nothing.
    pub(crate) fn records_questions(&self) -> bool {
        self.valuation.questions.is_some()
    }

    /// Whether this run has met an error. Unlike [`should_stop`](Self::should_stop), this looks at no limit.
    pub(crate) fn is_discarded(&self) -> bool {
        self.valuation.is_aborted() || has_aborted()
    }

    #[cold]
    pub(crate) fn report_stray(&self, literal: Literal) {
        self.valuation.report(|| format!("used `{}`, {OUTSIDE_SCOPE}", literal.atom()));
    }
}
