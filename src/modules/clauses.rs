//! Clauses: the structures in which each clause has a true literal.

use std::sync::{Arc, OnceLock};

use crate::{Conflict, Context, Error, Literal, Lowering, Polarity, Propagator, Scope, Sense, Shape, Wire};

/// A conjunction of clauses, which propagates units. Its scope is the atoms that they mention. Clones are cheap.
///
/// ```
/// use modsys::{Module, Vocabulary, modules::Clauses};
/// let mut voc = Vocabulary::new();
/// let (rain, wet) = (voc.proposition("rain")?, voc.proposition("wet")?);
/// let mut clauses = Clauses::new();
/// clauses.add_implication([rain], [wet]).add([rain]);
/// assert!(Module::from(clauses).solve()?.is_some_and(|model| model.holds(wet)));
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Clauses(Arc<Storage>);

#[derive(Clone, Debug, Default)]
struct Storage {
    literals: Vec<Literal>,
    ends: Vec<usize>,
    scope: OnceLock<Scope>,
}

impl Clauses {
    /// No clauses, so that every structure is a model.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds "one of these literals is true".
    pub fn add(&mut self, clause: impl IntoIterator<Item: Into<Literal>>) -> &mut Self {
        self.extend([clause]);
        self
    }

    /// Adds "if all of `premises` are true, so is one of `conclusions`".
    pub fn add_implication(
        &mut self,
        premises: impl IntoIterator<Item: Into<Literal>>,
        conclusions: impl IntoIterator<Item: Into<Literal>>,
    ) -> &mut Self {
        let denied = premises.into_iter().map(|premise| !premise.into());
        self.add(denied.chain(conclusions.into_iter().map(Into::into)))
    }

    /// Adds "at most one of these literals is true", as one clause for each pair.
    pub fn add_at_most_one(&mut self, literals: impl IntoIterator<Item: Into<Literal>>) -> &mut Self {
        let literals: Vec<Literal> = literals.into_iter().map(Into::into).collect();
        for (index, &first) in literals.iter().enumerate() {
            self.extend(literals[index + 1..].iter().map(|&second| [!first, !second]));
        }
        self
    }

    /// The number of clauses.
    pub fn len(&self) -> usize {
        self.0.ends.len()
    }

    /// Whether there are no clauses.
    pub fn is_empty(&self) -> bool {
        self.0.ends.is_empty()
    }

    /// The clauses, as they were added.
    pub fn iter(&self) -> impl Iterator<Item = &[Literal]> {
        let starts = std::iter::once(&0).chain(&self.0.ends);
        starts.zip(&self.0.ends).map(|(&start, &end)| &self.0.literals[start..end])
    }
}

impl Propagator for Clauses {
    fn scope(&self) -> Scope {
        let entry = |literal: &Literal| (literal.atom(), Polarity::towards(literal.is_positive()));
        self.0.scope.get_or_init(|| self.0.literals.iter().map(entry).collect()).clone()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        for clause in self.iter() {
            let Some(&open) = clause.iter().find(|&literal| !cx.is_false(literal)) else {
                return Err(cx.fail_because(clause.iter().map(|&literal| !literal)));
            };
            let others = || clause.iter().filter(|&&literal| literal != open);
            if others().all(|literal| cx.is_false(literal)) {
                cx.set_because(open, others().map(|&literal| !literal))?;
            }
        }
        Ok(())
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        let mut wires: Vec<Wire> = Vec::new();
        let mut ways_to_fail: Vec<Wire> = Vec::new();
        for clause in self.iter() {
            wires.clear();
            for literal in clause {
                wires.push(to.wire(literal)?);
            }
            match (sense, &wires[..]) {
                (Sense::Holds, _) => to.clause(guard, wires.iter().copied())?,
                (Sense::Fails, &[unit]) => ways_to_fail.push(!unit),
                (Sense::Fails, _) => {
                    let is_false = if self.len() == 1 { guard } else { to.fresh() };
                    wires.iter().try_for_each(|&wire| to.clause(is_false, [!wire]))?;
                    ways_to_fail.push(is_false);
                }
            }
        }
        if sense == Sense::Fails { to.clause(guard, ways_to_fail) } else { Ok(()) }
    }

    fn shape(&self) -> Shape<'_> {
        Shape::Clauses(self.iter().collect())
    }
}

impl<C: IntoIterator<Item: Into<Literal>>> Extend<C> for Clauses {
    fn extend<I: IntoIterator<Item = C>>(&mut self, clauses: I) {
        let storage = Arc::make_mut(&mut self.0);
        storage.scope.take();
        for clause in clauses {
            storage.literals.extend(clause.into_iter().map(Into::into));
            storage.ends.push(storage.literals.len());
        }
    }
}

impl<C: IntoIterator<Item: Into<Literal>>> FromIterator<C> for Clauses {
    fn from_iter<I: IntoIterator<Item = C>>(clauses: I) -> Self {
        let mut all = Self::new();
        all.extend(clauses);
        all
    }
}
