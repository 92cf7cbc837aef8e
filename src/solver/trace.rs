//! The steps of a search, in the user's atoms.

use std::{
    fmt,
    sync::{Arc, PoisonError, RwLock},
};

use crate::{
    engine::{Lit, Sink, Step, StepKind},
    structure::{Atom, Literal},
};

pub(super) type Observer = Arc<dyn Fn(&TraceStep) + Send + Sync>;

/// One step of a search, for [`ConflictDriven::trace`](super::ConflictDriven::trace). It prints as one line, which
/// shows guards and other auxiliary variables as `_`.
#[derive(Clone, Debug)]
pub struct TraceStep {
    kind: StepKind,
    depth: usize,
    level: u32,
    source: Option<String>,
    literal: Option<Option<Literal>>,
    literals: Vec<Option<Literal>>,
}

impl TraceStep {
    /// What happened.
    pub fn kind(&self) -> StepKind {
        self.kind
    }

    /// The nesting level of the engine: 0 for the outermost.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The decision level within that engine.
    pub fn level(&self) -> u32 {
        self.level
    }

    /// Who derived it: a module's name, or a kind of clause or inner theory.
    pub fn source(&self) -> Option<&str> {
        self.source.as_deref()
    }

    /// The literal that was decided or derived, unless it is auxiliary.
    pub fn literal(&self) -> Option<Literal> {
        self.literal.flatten()
    }

    /// The other literals that the [`StepKind`] speaks of, without auxiliary ones.
    pub fn literals(&self) -> impl Iterator<Item = Literal> {
        self.literals.iter().flatten().copied()
    }
}

/// The atoms that the variables of all lowerings of a search stand for.
#[derive(Clone, Default)]
pub(super) struct Names(Arc<RwLock<Vec<Option<Atom>>>>);

impl Names {
    /// Returns the position of the first.
    pub fn append(&self, atoms: &[Option<Atom>]) -> u32 {
        let mut all = self.0.write().unwrap_or_else(PoisonError::into_inner);
        all.extend(atoms);
        (all.len() - atoms.len()) as u32
    }
}

pub(super) fn sink(observer: Observer, names: Names) -> Sink {
    Arc::new(move |step: Step<'_>| {
        let atoms = names.0.read().unwrap_or_else(PoisonError::into_inner);
        let name = |lit: Option<Lit>| Some(atoms.get(lit?.var().index()).copied()??.is(lit?.is_positive()));
        observer(&TraceStep {
            kind: step.kind,
            depth: step.depth,
            level: step.level,
            source: step.source.map(str::to_owned),
            literal: step.literal.map(name),
            literals: step.literals.into_iter().map(name).collect(),
        });
    })
}

impl fmt::Display for TraceStep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |literal: &Option<Literal>| literal.map_or("_".to_owned(), |literal| literal.to_string());
        let list = |separator: &str| self.literals.iter().map(name).collect::<Vec<String>>().join(separator);
        let (literal, source) = (name(&self.literal()), self.source().unwrap_or_default());
        write!(f, "{}[{}] ", "  ".repeat(self.depth), self.level)?;
        match self.kind {
            StepKind::Decide => write!(f, "decide {literal}"),
            StepKind::Derive if self.literals.is_empty() => write!(f, "{source} derives {literal}"),
            StepKind::Derive => write!(f, "{source} derives {literal} from {}", list(" & ")),
            StepKind::Conflict => write!(f, "{source} rejects {}", list(" & ")),
            StepKind::Learn => write!(f, "learn {}", list(" | ")),
            StepKind::Witness => write!(f, "{source} has a model: learn {}", list(" | ")),
            StepKind::Triggers => write!(f, "{source} has no model until {}", list(" | ")),
            StepKind::Backtrack => f.write_str("backtrack"),
        }
    }
}
