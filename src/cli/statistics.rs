//! Statistics as JSON.

use modsys::{LevelStatistics, Statistics};
use serde_json::{Value, json};

/// One object a nesting level.
pub fn to_json(statistics: &Statistics) -> Value {
    let level = |level: &LevelStatistics| {
        json!({
            "engines": level.engines,
            "horn_theories": level.horn_theories,
            "calls": level.calls,
            "models": level.models,
            "decisions": level.decisions,
            "propagations": level.propagations,
            "conflicts": level.conflicts,
            "restarts": level.restarts,
            "learnt_modules": level.learnt_modules,
        })
    };
    statistics.levels().iter().map(level).collect()
}
