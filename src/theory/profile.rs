//! Where a grounding spent its time, and how its negated blocks will be decided.

use std::{
    collections::BTreeMap,
    fmt,
    time::{Duration, Instant},
};

use super::{Theory, logic::Maximality, syntax::Span};
use crate::{Lowering, Module};

const QUOTED_CHARACTERS: usize = 60;

#[derive(Clone, Default)]
pub struct Timings {
    /// For each sentence, and each declaration whose tuples were looked for: the time and the instances.
    places: BTreeMap<Span, (Duration, u64)>,
    pub propagation: Duration,
}

#[derive(Clone)]
pub struct Profile {
    theory: Theory,
    timings: Timings,
    /// The instances of each negated quantifier.
    negated: BTreeMap<Span, Vec<Module>>,
    maximality: Option<Span>,
}

impl Timings {
    pub fn note(&mut self, span: Span, start: Instant, instances: u64) {
        let total: &mut (Duration, u64) = self.places.entry(span).or_default();
        *total = (total.0 + start.elapsed(), total.1 + instances);
    }
}

impl Profile {
    pub fn new(
        theory: &Theory,
        timings: Timings,
        blocks: impl Iterator<Item = (Span, Module)>,
        maximality: Option<&Maximality>,
    ) -> Self {
        let mut negated: BTreeMap<Span, Vec<Module>> = BTreeMap::new();
        blocks.for_each(|(span, block)| negated.entry(span).or_default().push(block));
        let maximality: Option<Span> = maximality.map(|one| theory.0.formulas.summary(one.sentence).span);
        Self { theory: theory.clone(), timings, negated, maximality }
    }

    /// The file, the line and the first words.
    fn place(&self, span: Span) -> String {
        let source = self.theory.0.files.source(span);
        let text: &str = &source.text()[span.range()];
        let first_line = text.lines().next().unwrap_or_default().chars();
        let quote: String =
            first_line.take(QUOTED_CHARACTERS).map(|one| if one.is_control() { ' ' } else { one }).collect();
        let rest: &str = if quote.len() < text.len() { " ..." } else { "" };
        format!("{}:{}  {quote}{rest}", source.name(), source.line_at(span.start))
    }
}

/// Whether the engine will decide a negated block without search.
fn is_horn(block: &Module) -> bool {
    Lowering::of(&**block, &block.scope()).is_ok_and(|lowered| lowered.problem.refutes_by_horn_rules())
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "  seconds  instances  sentence, or the tuples of a symbol")?;
        for (&span, (time, instances)) in &self.timings.places {
            write!(f, "\n{:9.3} {instances:10}  {}", time.as_secs_f64(), self.place(span))?;
        }
        write!(f, "\n{:9.3} {:10}  deciding tuples from one another", self.timings.propagation.as_secs_f64(), "")?;
        if self.maximality.is_some() || !self.negated.is_empty() {
            write!(f, "\n   blocks       Horn  negated block")?;
        }
        for (&span, blocks) in &self.negated {
            let horn: usize = blocks.iter().filter(|block| is_horn(block)).count();
            write!(f, "\n{:9} {horn:10}  {}", blocks.len(), self.place(span))?;
        }
        self.maximality.iter().try_for_each(|&span| write!(f, "\n{:9} {:>10}  {}", 1, "maximality", self.place(span)))
    }
}

impl fmt::Debug for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Profile").finish_non_exhaustive()
    }
}
