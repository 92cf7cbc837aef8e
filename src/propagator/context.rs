//! What a propagator sees while it runs.

use std::fmt;

use super::{
    supervision::{has_aborted, take_step},
    valuation::{Asked, Valuation, Why},
    wires::Wired,
};
use crate::{
    engine::{Lit, Var},
    error::Error,
    structure::{Atom, Conflict, Literal, PartialStructure},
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
        self.read(self.encode(literal.into())?)
    }

    /// Whether the literal is known to be true. If it is not, no reason will mention it.
    #[inline]
    pub fn is_true(&self, literal: impl Into<Literal>) -> bool {
        let Some(lit) = self.encode(literal.into()) else { return false };
        let value: Option<bool> = self.peek(lit);
        self.valuation.record_question(lit, value, Asked::IsTrue);
        if value == Some(true) {
            self.valuation.record_read(lit);
        }
        value == Some(true)
    }

    /// Whether the literal is known to be false. If it is not, no reason will mention it.
    #[inline]
    pub fn is_false(&self, literal: impl Into<Literal>) -> bool {
        self.is_true(!literal.into())
    }

    /// All that is known about the scope. This reads every atom.
    pub fn known(&self) -> PartialStructure {
        let slots = (0..self.valuation.index.atoms().len() as u32).map(|slot| Var(slot).is(true));
        slots.filter_map(|lit| Some(self.valuation.index.decode(lit.is(self.read(lit)?)))).collect()
    }

    /// Derives a literal. Fails if it is false.
    #[inline]
    pub fn set(&mut self, literal: impl Into<Literal>) -> Result<(), Conflict> {
        self.infer(literal.into(), Why::Reads)
    }

    /// Derives a literal from a reason of your own: true literals that imply it in every model of the module.
    #[inline]
    pub fn set_because(
        &mut self,
        literal: impl Into<Literal>,
        reason: impl IntoIterator<Item: Into<Literal>>,
    ) -> Result<(), Conflict> {
        let Some(lit) = self.encode(literal.into()) else { return Ok(()) };
        let value: Option<bool> = self.peek(lit);
        let why: Why = if value == Some(true) { Why::Reads } else { self.give(reason) };
        self.valuation.infer(lit, value, why)
    }

    /// Derives a literal whose reason [`Propagator::reason`](super::Propagator::reason) gives if it is ever needed.
    /// `hint` is passed on to it.
    #[inline]
    pub fn set_lazily(&mut self, literal: impl Into<Literal>, hint: u64) -> Result<(), Conflict> {
        self.infer(literal.into(), Why::Hint(hint))
    }

    /// A conflict with a reason of your own: true literals that no model has together. Return it as the error.
    pub fn fail_because(&mut self, reason: impl IntoIterator<Item: Into<Literal>>) -> Conflict {
        let why = self.give(reason);
        self.valuation.fail(None, why)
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
    fn infer(&mut self, literal: Literal, why: Why) -> Result<(), Conflict> {
        self.encode(literal).map_or(Ok(()), |lit| self.valuation.infer(lit, self.peek(lit), why))
    }

    #[inline]
    fn peek(&self, lit: Lit) -> Option<bool> {
        self.wired.as_ref().and_then(|wired| wired.value(lit)).or_else(|| self.valuation.peek(lit))
    }

    #[inline]
    fn read(&self, lit: Lit) -> Option<bool> {
        let value: Option<bool> = self.peek(lit);
        self.valuation.record_question(lit, value, Asked::Value);
        value.inspect(|&value| self.valuation.record_read(lit.is(value)))
    }

    pub(super) fn give(&mut self, reason: impl IntoIterator<Item: Into<Literal>>) -> Why {
        let start = self.valuation.given.len();
        for literal in reason {
            let literal: Literal = literal.into();
            match self.encode(literal) {
                Some(lit) if self.peek(lit) == Some(true) => {
                    self.valuation.record_read(lit);
                    self.valuation.given.push(lit);
                }
                _ => self.valuation.report(|| format!("gave `{literal}` in a reason, but it is not true")),
            }
        }
        Why::Given(start..self.valuation.given.len())
    }

    #[inline]
    fn encode(&self, literal: Literal) -> Option<Lit> {
        let lit = self.valuation.index.encode(literal);
        if lit.is_none() {
            self.report_stray(literal);
        }
        lit
    }

    /// Like [`value`](Self::value), but no read: whatever rests on the answer must be read afterwards.
    pub(crate) fn glance(&self, atom: Atom) -> Option<bool> {
        self.peek(self.encode(atom.into())?)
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
