//! All models, by backtracking on the atoms of the scope. No clause blocks a model, so memory does not grow.
//!
//! The models of independent parts combine like the digits of a counter, and their numbers multiply.

use std::borrow::BorrowMut;

use super::Search;
use crate::{
    engine::{Answer, Bound, Budget, Engine, Lit, PartId, Statistics, Var},
    error::Error,
    structure::{IntoAtoms, Literal, Model, Number, PartialStructure},
};

/// A lazy iterator over models, from [`Search::models`] or [`Module::models`](crate::Module::models).
///
/// It ends after an error, so a reached limit is reported once and never reads as "no more models".
pub struct Models<S = Search> {
    search: S,
    known: PartialStructure,
    budget: Budget,
    /// By part: what every call assumes.
    given: Vec<Vec<Lit>>,
    /// Whether `given` holds selectors, which may constrain any atom.
    is_bounded: bool,
    /// By scope variable: those of its engine's variables that tell models apart. `None` if all do.
    distinct: Option<Vec<Vec<Var>>>,
    /// From the first model on: the parts that may have several, the smallest first.
    cursors: Option<Vec<Cursor>>,
    /// A slip that is yet to be reported.
    error: Option<Error>,
    is_finished: bool,
}

/// Goes through the models of one engine that differ on some of its variables.
struct Cursor {
    part: PartId,
    /// In ascending order.
    vars: Vec<Var>,
    /// The assumptions of the current branch: first what is given, then the choices.
    branch: Vec<Lit>,
    /// For each literal of the branch, whether its other value is still to be tried.
    has_alternative: Vec<bool>,
    has_moved: bool,
    is_frozen: bool,
}

impl Cursor {
    fn new(part: PartId, mut vars: Vec<Var>, given: &[Lit]) -> Self {
        vars.sort_unstable();
        Self {
            part,
            vars,
            branch: given.to_vec(),
            has_alternative: vec![false; given.len()],
            has_moved: false,
            is_frozen: false,
        }
    }

    /// Finds a model in the current branch or a later one. Returns false if there is none.
    fn find(&mut self, search: &mut Search, budget: &mut Budget) -> Result<bool, Error> {
        while search.call(self.part, &self.branch, budget)? == Answer::NoModel {
            // The choices after the last one in the core are not to blame, so their alternatives fail too.
            let failed: &[Lit] = search.parts.engine(self.part).failed();
            let blamed: usize = self.branch.iter().rposition(|lit| failed.contains(lit)).map_or(0, |index| index + 1);
            if !self.take_alternative(blamed) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// From the model that the engine holds to the next.
    fn advance(&mut self, search: &mut Search, budget: &mut Budget) -> Result<bool, Error> {
        let engine: &mut Engine = search.parts.engine(self.part);
        let decisions: Option<Vec<Lit>> = self.is_frozen.then(|| engine.adopt_decisions(&self.vars)).flatten();
        let choices: Vec<Lit> = decisions.unwrap_or_else(|| self.choices(engine));
        self.branch.extend(choices);
        self.has_alternative.resize(self.branch.len(), true);
        Ok(self.take_alternative(self.branch.len()) && self.find(search, budget)?)
    }

    /// Some of the values in the engine's model that imply the others.
    fn choices(&mut self, engine: &mut Engine) -> Vec<Lit> {
        let mut bounds: Vec<Bound> = Vec::with_capacity(self.vars.len());
        for wire in self.vars.iter().map(|var| var.is(true)) {
            match (engine.value(wire), engine.is_integer(wire)) {
                (value, true) => bounds.extend([wire.at_least(value), wire.at_most(value)]),
                (value, false) => bounds.push(wire.is(value == 1).at_least(1)),
            }
        }
        let values: Vec<Lit> = bounds.into_iter().map(|bound| engine.literal(bound)).collect();
        engine.freeze(self.vars.iter().copied());
        self.is_frozen = true;
        engine.choices_for(&values)
    }

    /// Flips the last of the first `within` literals that still has an alternative, and drops all after it.
    fn take_alternative(&mut self, within: usize) -> bool {
        let Some(last) = self.has_alternative[..within].iter().rposition(|&open| open) else { return false };
        self.branch.truncate(last + 1);
        self.has_alternative.truncate(last + 1);
        (self.branch[last], self.has_alternative[last]) = (!self.branch[last], false);
        true
    }
}

impl<S: BorrowMut<Search>> Models<S> {
    pub(super) fn new(mut search: S, known: &PartialStructure) -> Result<Self, Error> {
        let budget: Budget = search.borrow_mut().begin()?;
        let given: Vec<Vec<Lit>> = search.borrow_mut().assumptions(known.literals())?;
        Ok(Self { is_bounded: false, ..Self::within(search, known.clone(), given, budget) })
    }

    /// Goes on with a call that has begun. `given` implies `known`.
    pub(super) fn within(search: S, known: PartialStructure, given: Vec<Vec<Lit>>, budget: Budget) -> Self {
        let is_finished: bool = !known.is_consistent();
        Self { search, known, budget, given, is_bounded: true, distinct: None, cursors: None, error: None, is_finished }
    }

    /// Keeps one model for each value of `atoms`. Unlike a projection, this leaves the models whole. Call it before
    /// the first model is taken. An atom that the expression hides makes the first item an [`Error::HiddenAtom`].
    #[must_use]
    pub fn distinct_on(self, atoms: impl IntoAtoms) -> Self {
        self.distinct_by(atoms.into_atoms().into_iter().map(Into::into).collect())
    }

    /// Here a bound does not stand for its whole integer.
    pub(super) fn distinct_by(mut self, literals: Vec<Literal>) -> Self {
        let search: &mut Search = self.search.borrow_mut();
        let mut distinct: Vec<Vec<Var>> = vec![Vec::new(); search.parts.values().len()];
        self.error = search.atoms.encode(literals.iter().copied()).err();
        for literal in literals {
            if let Some((lit, (_, own))) = search.atoms.lit(literal).zip(search.locate(literal)) {
                distinct[lit.var().index()].push(own.var());
            }
        }
        Self { distinct: Some(distinct), ..self }
    }

    /// The number of models that are left, or the error that would have ended them. If none has been taken, they are
    /// not listed: the counts of independent parts multiply, also of those that arise during the search. Parts with
    /// integers are listed, and so are all models under [`verify`](super::ConflictDriven::verify).
    ///
    /// ```
    /// use modsys::{Module, Vocabulary, modules::Clauses};
    /// let x: Vec<_> = Vocabulary::new().numbered("x", 60)?.atoms().collect();
    /// let pairs = Module::from(Clauses::from_iter(x.chunks(2)));
    /// assert_eq!(pairs.models()?.try_count()?, 3i64.pow(30));
    /// # Ok::<(), modsys::Error>(())
    /// ```
    pub fn try_count(mut self) -> Result<Number, Error> {
        if self.cursors.is_some() || self.search.borrow().verified.is_some() {
            return self.try_fold(0u64, |count, model| model.map(|_| count + 1)).map(Number::from);
        }
        if self.is_finished || !self.advance()? {
            return Ok(Number::ZERO);
        }
        let (components, _) = self.search.borrow().parts.components();
        let mut counts: Vec<Number> = Vec::new();
        for part in self.search.borrow().parts.ids() {
            let counted: Vec<Var> = self.cursor(part, self.search.borrow().parts.vars(part)).vars;
            let (search, given, budget) = (self.search.borrow_mut(), &self.given[part], &mut self.budget);
            if search.parts.engine(part).can_count() && !counted.is_empty() {
                counts.push(search.guarded(|search| search.parts.engine(part).count(given, &counted, budget))?);
            }
        }
        for component in components {
            let mut cursor: Cursor = self.cursor(component.part, &component.vars);
            if cursor.vars.is_empty() || self.search.borrow_mut().parts.engine(component.part).can_count() {
                continue;
            }
            if component.is_free && !self.is_bounded {
                counts.push(if cursor.branch.iter().any(|lit| lit.var() == cursor.vars[0]) { 1 } else { 2 }.into());
                continue;
            }
            let (search, mut count): (&mut Search, u64) = (self.search.borrow_mut(), 0);
            let mut is_model: bool = cursor.find(search, &mut self.budget)?;
            while is_model {
                (count, is_model) = (count + 1, cursor.advance(search, &mut self.budget)?);
            }
            counts.push(count.into());
        }
        Ok(Number::product(counts))
    }

    /// Counts an error as one more item.
    #[deprecated(note = "use `try_count`: this takes a reached limit for a model")]
    pub fn count(self) -> usize {
        Iterator::count(self)
    }

    /// The work of the search so far.
    pub fn statistics(&self) -> Statistics {
        self.search.borrow().statistics()
    }

    /// Over those of some scope variables that tell models apart.
    fn cursor(&self, part: PartId, vars: &[Var]) -> Cursor {
        let own: Vec<Var> = match &self.distinct {
            Some(distinct) => vars.iter().flat_map(|var| &distinct[var.index()]).copied().collect(),
            None => vars.iter().map(|var| self.search.borrow().parts.locate(var.is(true)).1.var()).collect(),
        };
        Cursor::new(part, own, &self.given[part])
    }

    /// Records the next model. Returns false when there are no more.
    fn advance(&mut self) -> Result<bool, Error> {
        self.error.take().map_or(Ok(()), Err)?;
        let Some(cursors) = &mut self.cursors else {
            let is_model: bool = self.search.borrow_mut().call_all(&self.given, &mut self.budget)?.is_none();
            let parts = &self.search.borrow().parts;
            self.cursors = Some(parts.ids().into_iter().map(|id| self.cursor(id, parts.vars(id))).collect());
            return Ok(is_model);
        };
        let (search, mut moved): (&mut Search, usize) = (self.search.borrow_mut(), 0);
        loop {
            let Some(cursor) = cursors.get_mut(moved) else { return Ok(false) };
            if cursor.advance(search, &mut self.budget)? {
                cursor.has_moved = true;
                search.parts.record_part(cursor.part);
                break;
            }
            moved += 1;
        }
        // A part with one model keeps it. The others start again.
        let exhausted: Vec<Cursor> = cursors.drain(..moved).filter(|cursor| cursor.has_moved).collect();
        let restart = |Cursor { part, vars, .. }| {
            let mut cursor = Cursor::new(part, vars, &self.given[part]);
            cursor.find(search, &mut self.budget)?;
            search.parts.record_part(part);
            Ok(cursor)
        };
        cursors.splice(..0, exhausted.into_iter().map(restart).collect::<Result<Vec<Cursor>, Error>>()?);
        Ok(true)
    }
}

impl<S: BorrowMut<Search>> Iterator for Models<S> {
    type Item = Result<Model, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.is_finished {
            return None;
        }
        let found = self
            .advance()
            .map(|is_model| is_model.then(|| self.search.borrow_mut().model(&self.known, &mut self.budget)));
        let found: Option<Self::Item> = found.unwrap_or_else(|error| Some(Err(error)));
        self.is_finished = !matches!(found, Some(Ok(_)));
        found
    }
}

impl Search {
    /// Like [`models`](Self::models), but the iterator owns the search.
    pub(crate) fn into_models(self, known: &PartialStructure) -> Result<Models, Error> {
        Models::new(self, known)
    }
}
