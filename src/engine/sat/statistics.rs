//! Counts of the work done at each nesting level.

use std::{fmt, ops::AddAssign};

/// The work of all engines at one nesting level.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LevelStatistics {
    /// Engines that search.
    pub engines: u64,
    /// Inner theories that are Horn, and so need no search.
    pub horn_theories: u64,
    /// How often an engine or a Horn theory of this level was asked.
    pub calls: u64,
    /// How many of those calls found a model. Below level 0, each model refutes a branch of the level above.
    pub models: u64,
    /// Decisions, without assumptions.
    pub decisions: u64,
    /// Literals whose consequences were computed.
    pub propagations: u64,
    /// Conflicts.
    pub conflicts: u64,
    /// Restarts.
    pub restarts: u64,
    /// Explanations of modules that were added to the running engine.
    pub learnt_modules: u64,
}

impl AddAssign<&Self> for LevelStatistics {
    fn add_assign(&mut self, other: &Self) {
        self.engines += other.engines;
        self.horn_theories += other.horn_theories;
        self.calls += other.calls;
        self.models += other.models;
        self.decisions += other.decisions;
        self.propagations += other.propagations;
        self.conflicts += other.conflicts;
        self.restarts += other.restarts;
        self.learnt_modules += other.learnt_modules;
    }
}

/// The work of a solver so far. It prints as a table with one row a nesting level.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    levels: Vec<LevelStatistics>,
}

impl Statistics {
    /// The levels from the outermost inwards. Each negated projection adds one.
    pub fn levels(&self) -> &[LevelStatistics] {
        &self.levels
    }

    /// The sum over all levels.
    pub fn total(&self) -> LevelStatistics {
        let mut total = LevelStatistics::default();
        self.levels.iter().for_each(|level| total += level);
        total
    }

    pub(crate) fn add(&mut self, depth: usize, counts: &LevelStatistics) {
        if self.levels.len() <= depth {
            self.levels.resize(depth + 1, LevelStatistics::default());
        }
        self.levels[depth] += counts;
    }
}

impl AddAssign<&Self> for Statistics {
    fn add_assign(&mut self, other: &Self) {
        other.levels.iter().enumerate().for_each(|(depth, counts)| self.add(depth, counts));
    }
}

impl fmt::Display for Statistics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("level engines  horn      calls     models  decisions propagations  conflicts restarts")?;
        self.levels.iter().enumerate().try_for_each(|(depth, level)| {
            let LevelStatistics { engines, horn_theories, calls, models, .. } = level;
            let LevelStatistics { decisions, propagations, conflicts, restarts, .. } = level;
            write!(f, "\n{depth:5} {engines:7} {horn_theories:5} {calls:10} {models:10} ")?;
            write!(f, "{decisions:10} {propagations:12} {conflicts:10} {restarts:8}")
        })
    }
}
