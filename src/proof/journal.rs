//! The one sequence of steps to which all engines of a certifying search write, and the names of its variables.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::step::{Name, Operation, Play, Step, TRUE};
use crate::structure::Domain;

const BATCH: usize = 512;

/// Takes the steps, a batch at a time.
pub(crate) type Outlet = Box<dyn FnMut(Vec<Step>) + Send>;

/// Clones write to the same sequence.
#[derive(Clone)]
pub(crate) struct Journal(Arc<Mutex<Entries>>);

#[derive(Default)]
struct Entries {
    steps: Vec<Step>,
    outlet: Option<Outlet>,
    is_for_strategy: bool,
    block: u32,
    /// The last variable of the problem, and the last of all.
    given: Name,
    last: Name,
    /// Those of the outermost block. No other derives any.
    rows: u32,
    plays: u32,
    conjunctions: FxHashMap<Vec<Name>, Name>,
    domains: FxHashMap<Name, Arc<Domain>>,
    bounds: FxHashMap<(Name, i64), Name>,
    given_bounds: FxHashSet<Name>,
}

/// Sorted, without repetitions and without the false literal. `None` if the clause always holds.
pub(crate) fn normalized(clause: impl IntoIterator<Item = Name>) -> Option<Vec<Name>> {
    let mut clause: Vec<Name> = clause.into_iter().filter(|&name| name != -TRUE).collect();
    clause.sort_unstable_by_key(|&name| 2 * name.unsigned_abs() + u32::from(name < 0));
    clause.dedup();
    (clause.first() != Some(&TRUE) && clause.windows(2).all(|pair| pair[0] != -pair[1])).then_some(clause)
}

impl Journal {
    /// For a problem with so many variables, the constant included. Without an outlet, the steps wait for
    /// [`take`](Self::take).
    pub fn new(vars: u32, rows: u32, outlet: Option<Outlet>) -> Self {
        let given: Name = vars as Name;
        Self(Arc::new(Mutex::new(Entries { outlet, given, last: given, rows, ..Entries::default() })))
    }

    /// Keeps the search to the steps from which a strategy can be read.
    pub fn keep_to_strategies(&self) {
        self.entries().is_for_strategy = true;
    }

    pub fn is_for_strategy(&self) -> bool {
        self.entries().is_for_strategy
    }

    pub fn record(&self, block: u32, step: Step) {
        self.entries().record(block, step);
    }

    pub fn take(&self) -> Vec<Step> {
        std::mem::take(&mut self.entries().steps)
    }

    /// Hands over the last steps, and lets go of the outlet.
    pub fn close(&self) {
        let mut entries = self.entries();
        if let Some(mut outlet) = entries.outlet.take() {
            outlet(std::mem::take(&mut entries.steps));
        }
    }

    /// Equal conjunctions get one name.
    pub fn and(&self, inputs: impl IntoIterator<Item = Name>) -> Name {
        self.conjunction(inputs, true)
    }

    pub fn or(&self, inputs: impl IntoIterator<Item = Name>) -> Name {
        -self.and(inputs.into_iter().map(|name| -name))
    }

    /// Cutting planes need a name of its own for each variable of the engine.
    pub fn unshared_and(&self, inputs: impl IntoIterator<Item = Name>) -> Name {
        self.conjunction(inputs, false)
    }

    /// Takes note of an integer of the problem, and of the variables which say that it reaches some values.
    pub fn declare(&self, integer: Name, domain: Arc<Domain>, bounds: impl Iterator<Item = (i64, Name)>) {
        let mut entries = self.entries();
        entries.domains.insert(integer, domain);
        for (least, name) in bounds {
            entries.bounds.insert((integer, least), name);
            entries.given_bounds.insert(name);
        }
    }

    /// Whether it is a Boolean variable of the problem that stands for no bound.
    pub fn is_choice(&self, name: Name) -> bool {
        let (entries, var) = (self.entries(), name.abs());
        (TRUE + 1..=entries.given).contains(&var)
            && !entries.given_bounds.contains(&var)
            && !entries.domains.contains_key(&var)
    }

    /// The literal which says that an integer, or 1 minus it, reaches a value.
    pub fn bound(&self, integer: Name, least: i64) -> Name {
        if integer < 0 {
            return -self.bound(-integer, 2i64.saturating_sub(least));
        }
        let mut entries = self.entries();
        let domain: &Domain = &entries.domains[&integer];
        if least <= domain.min() || least > domain.max() {
            return if least <= domain.min() { TRUE } else { -TRUE };
        }
        let key: (Name, i64) = (integer, domain.round_up(least));
        entries.bounds.get(&key).copied().unwrap_or_else(|| {
            let name: Name = entries.define(|name| Step::Bound(name, key.0, key.1));
            entries.bounds.insert(key, name);
            name
        })
    }

    /// Returns the number of the new row.
    pub fn sum(&self, operations: Vec<Operation>) -> u32 {
        let mut entries = self.entries();
        entries.record(0, Step::Sum(operations));
        entries.rows += 1;
        entries.rows
    }

    /// A new variable for "at least so many", the row which says that they are if it is true, and the converse row.
    pub fn count(&self, least: usize, names: Vec<Name>) -> (Name, [u32; 2]) {
        let mut entries = self.entries();
        (entries.last, entries.rows) = (entries.last + 1, entries.rows + 2);
        let name: Name = entries.last;
        entries.record(0, Step::Count(name, least, names));
        (name, [entries.rows - 1, entries.rows])
    }

    /// Returns the number of the play, and the first of its new variables if it is the own player's.
    pub fn play(&self, host: u32, play: Play, is_own: bool) -> (u32, Name) {
        let mut entries = self.entries();
        let first: Name = entries.last + 1;
        entries.last += if is_own { play.choices.len() as Name } else { 0 };
        entries.record(host, Step::Play(play));
        entries.plays += 1;
        (entries.plays, first)
    }

    fn conjunction(&self, inputs: impl IntoIterator<Item = Name>, is_shared: bool) -> Name {
        let Some(mut inputs) = normalized(inputs.into_iter().map(|name| -name)) else { return -TRUE };
        inputs.iter_mut().for_each(|name| *name = -*name);
        let mut entries = self.entries();
        match inputs[..] {
            [] => TRUE,
            [only] => only,
            _ => entries.conjunctions.get(&inputs).copied().filter(|_| is_shared).unwrap_or_else(|| {
                let name: Name = entries.define(|name| Step::And(name, inputs.clone()));
                entries.conjunctions.entry(inputs).or_insert(name);
                name
            }),
        }
    }

    fn entries(&self) -> MutexGuard<'_, Entries> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Entries {
    fn record(&mut self, block: u32, step: Step) {
        if std::mem::replace(&mut self.block, block) != block {
            self.steps.push(Step::Enter(block));
        }
        self.steps.push(step);
        if let Some(outlet) = self.outlet.as_mut().filter(|_| self.steps.len() >= BATCH) {
            outlet(std::mem::replace(&mut self.steps, Vec::with_capacity(BATCH + 1)));
        }
    }

    /// A definition holds in every block.
    fn define(&mut self, step: impl FnOnce(Name) -> Step) -> Name {
        self.last += 1;
        self.record(self.block, step(self.last));
        self.last
    }
}
