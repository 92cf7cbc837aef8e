//! Clauses: the structures in which each clause has a true literal.

use std::{
    fmt,
    ops::Range,
    sync::{Arc, OnceLock},
};

use crate::{Conflict, Context, Error, Literal, LiteralList, Lowering, Propagator, Scope, Sense, Shape, Wire};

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
#[derive(Clone, Default)]
pub struct Clauses(Arc<Storage>);

#[derive(Clone, Default)]
struct Storage {
    literals: LiteralList,
    /// A length, and how many clauses in a row have it.
    runs: Vec<(u32, u32)>,
    count: usize,
    /// For those who ask for slices. Lowering does not.
    unpacked: OnceLock<Vec<Literal>>,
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
        self.0.count
    }

    /// Whether there are no clauses.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The clauses, as they were added.
    pub fn iter(&self) -> impl Iterator<Item = &[Literal]> {
        let literals: &[Literal] = self.0.unpacked.get_or_init(|| self.0.literals.iter().collect());
        self.ranges().map(|range| &literals[range])
    }

    /// Where each clause lies among the literals.
    fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        let mut end: usize = 0;
        self.0.runs.iter().flat_map(|&(len, count)| (0..count).map(move |_| len as usize)).map(move |len| {
            end += len;
            end - len..end
        })
    }
}

impl fmt::Debug for Clauses {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Clauses").field(&Vec::from_iter(self.iter())).finish()
    }
}

impl Propagator for Clauses {
    fn scope(&self) -> Scope {
        self.0.scope.get_or_init(|| self.0.literals.scope()).clone()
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
        if sense == Sense::Holds {
            let wires: Vec<Wire> = self.0.literals.try_map(|literal| to.wire(literal))?;
            return self.ranges().try_for_each(|range| to.clause(guard, wires[range].iter().copied()));
        }
        let (mut literals, mut wires, mut ways_to_fail) = (self.0.literals.iter(), Vec::new(), Vec::new());
        for range in self.ranges() {
            wires.clear();
            for literal in literals.by_ref().take(range.len()) {
                wires.push(to.wire(literal)?);
            }
            if let [unit] = wires[..] {
                ways_to_fail.push(!unit);
            } else {
                let is_false: Wire = if self.len() == 1 { guard } else { to.fresh() };
                wires.iter().try_for_each(|&wire| to.clause(is_false, [!wire]))?;
                ways_to_fail.push(is_false);
            }
        }
        to.clause(guard, ways_to_fail)
    }

    fn shape(&self) -> Shape<'_> {
        Shape::Clauses(self.iter().collect())
    }
}

impl<C: IntoIterator<Item: Into<Literal>>> Extend<C> for Clauses {
    fn extend<I: IntoIterator<Item = C>>(&mut self, clauses: I) {
        let storage = Arc::make_mut(&mut self.0);
        storage.scope.take();
        storage.unpacked.take();
        for clause in clauses {
            let start: usize = storage.literals.len();
            storage.literals.extend(clause);
            let len: u32 = u32::try_from(storage.literals.len() - start).expect("capacity overflow");
            match storage.runs.last_mut() {
                Some((last, count)) if *last == len && *count < u32::MAX => *count += 1,
                _ => storage.runs.push((len, 1)),
            }
            storage.count += 1;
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
