//! Facts: the values of a theory's inputs.

mod reader;
mod term;
mod values;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use self::values::Values;
use super::TheoryError;
use crate::{IntoTuple, Value, formats::Source};

/// Tuples under the names of predicates, read from text in clingo's notation or added from Rust.
///
/// ```
/// use modsys::{Value, theory::Facts};
///
/// let mut facts = Facts::parse("node(1..3). arc(1,2).")?;
/// facts.add("arc", [(2, 3)]);
/// assert_eq!(facts.tuples("node", 1).count(), 3);
/// assert_eq!(facts.tuples("arc", 2).last(), Some(vec![Value::Int(2), Value::Int(3)]));
/// # Ok::<(), modsys::theory::TheoryError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Facts {
    pub(super) values: Values,
    /// By name and arity.
    pub(super) predicates: IndexMap<(String, usize), Predicate, FxBuildHasher>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Predicate {
    /// Positions in `values`, tuple after tuple.
    pub cells: Vec<u32>,
    pub count: usize,
    /// Whether it is known that no tuple repeats.
    pub is_distinct: bool,
    /// The file and line of the first fact that was read.
    pub origin: Option<(String, usize)>,
}

impl Facts {
    /// The most arguments that the intervals of one text may stand for, all facts together.
    const INTERVAL_LIMIT: usize = 10_000_000;

    /// No facts.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads facts from a string.
    pub fn parse(text: &str) -> Result<Self, TheoryError> {
        let mut facts = Self::new();
        facts.add_source(&Source::from_text("<facts>", text))?;
        Ok(facts)
    }

    /// Adds the facts of a file. After an error, those before the fault have been added.
    pub fn add_source(&mut self, source: &Source) -> Result<(), TheoryError> {
        reader::read(self, source)
    }

    /// Adds a fact for each tuple.
    pub fn add(&mut self, name: &str, tuples: impl IntoIterator<Item: IntoTuple>) -> &mut Self {
        let mut values = Vec::new();
        let mut predicate = None;
        for tuple in tuples {
            tuple.append_to(&mut values);
            let index = self.predicate(name, values.len(), predicate);
            predicate = Some(index);
            self.predicates[index].count += 1;
            self.predicates[index].cells.extend(values.drain(..).map(|value| self.values.insert(value)));
        }
        self
    }

    /// Facts for a reader that has numbered its values, which must be distinct.
    pub(crate) fn over(values: impl IntoIterator<Item = Value>) -> Self {
        let mut facts = Self::new();
        values.into_iter().for_each(|value| _ = facts.values.insert(value));
        facts
    }

    /// Adds a new predicate, with distinct tuples of the numbers of [those values](Self::over).
    pub(crate) fn add_numbered<const N: usize>(
        &mut self,
        name: &str,
        tuples: impl IntoIterator<Item = [u32; N]>,
    ) -> &mut Self {
        let mut cells: Vec<u32> = Vec::new();
        tuples.into_iter().for_each(|tuple| cells.extend(tuple));
        let predicate = Predicate { count: cells.len() / N, cells, is_distinct: true, origin: None };
        self.predicates.insert((name.to_owned(), N), predicate);
        self
    }

    /// The tuples of one predicate, in the order in which they were given, with any repetitions.
    pub fn tuples<'a>(&'a self, name: &str, arity: usize) -> impl Iterator<Item = Vec<Value>> + use<'a> {
        let rows = self.get(name, arity).into_iter().flat_map(move |predicate| predicate.rows(arity));
        rows.map(|row| row.iter().map(|&cell| self.values.all()[cell as usize].clone()).collect())
    }

    pub(super) fn get(&self, name: &str, arity: usize) -> Option<&Predicate> {
        self.predicates.get(&(name.to_owned(), arity))
    }

    /// The position of a predicate, which is added if need be. Facts come in runs, so `likely` saves the look-up.
    fn predicate(&mut self, name: &str, arity: usize, likely: Option<usize>) -> usize {
        let fits =
            |&index: &usize| self.predicates.get_index(index).is_some_and(|(key, _)| key.0 == name && key.1 == arity);
        likely.filter(fits).unwrap_or_else(|| {
            let entry = self.predicates.entry((name.to_owned(), arity));
            let index = entry.index();
            entry.or_default().is_distinct = false;
            index
        })
    }
}

impl Predicate {
    pub fn rows(&self, arity: usize) -> impl Iterator<Item = &[u32]> {
        (0..self.count).map(move |row| &self.cells[row * arity..][..arity])
    }
}
