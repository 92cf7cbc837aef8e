//! The models of a formulation, read as sets of arguments.

use super::expressions::Formulation;
use crate::{
    Atom, ConflictDriven, Error, Literal, MaximalModels, Models, PartialStructure, Statistics, modules::Clauses,
};

/// A lazy iterator over extensions, from [`Reasoner::extensions`](super::Reasoner::extensions). It ends after an
/// error. Each extension lists its arguments in ascending order.
pub struct Extensions<'r> {
    source: Source,
    /// What was accepted before the search.
    pub(super) settled: Vec<u32>,
    /// The atom of each argument that is searched.
    atoms: Vec<(Atom, u32)>,
    /// Receives the work of the search when it is dropped.
    total: &'r mut Statistics,
}

enum Source {
    /// The settled arguments are the one extension.
    Settled {
        is_returned: bool,
    },
    All(Box<Models>),
    Maximal(Box<MaximalModels>),
}

impl<'r> Extensions<'r> {
    /// Counts an error as one more item.
    #[deprecated(note = "use `Reasoner::count`: this takes a reached limit for an extension")]
    pub fn count(self) -> usize {
        Iterator::count(self)
    }

    pub(super) fn only(extension: Vec<u32>, total: &'r mut Statistics) -> Self {
        Self { source: Source::Settled { is_returned: false }, settled: extension, atoms: Vec::new(), total }
    }

    /// `atoms` must be in ascending order of the arguments.
    pub(super) fn search(
        solver: &ConflictDriven,
        Formulation { module, goals }: Formulation,
        atoms: Vec<(Atom, u32)>,
        query: Option<Literal>,
        total: &'r mut Statistics,
    ) -> Result<Self, Error> {
        let known: PartialStructure = query.into_iter().collect();
        let source = match goals {
            None => {
                let units: Clauses = query.into_iter().map(|literal| [literal]).collect();
                Source::All(solver.start(&(module * units))?.into_models(&known)?.into())
            }
            Some(goals) => {
                // The set of arguments decides all other atoms, so only a range can be shared by two extensions.
                let has_ties = !goals.iter().eq(atoms.iter().map(|(atom, _)| atom));
                let models = solver.maximal_models(&module, goals, &known)?;
                Source::Maximal(if has_ties { models } else { models.without_ties() }.into())
            }
        };
        Ok(Self { source, settled: Vec::new(), atoms, total })
    }
}

impl Iterator for Extensions<'_> {
    type Item = Result<Vec<u32>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let model = match &mut self.source {
            Source::Settled { is_returned } => {
                return (!std::mem::replace(is_returned, true)).then(|| Ok(self.settled.clone()));
            }
            Source::All(models) => models.next()?,
            Source::Maximal(models) => models.next()?,
        };
        Some(model.map(|model| {
            let chosen = self.atoms.iter().filter(|(atom, _)| model.holds(atom)).map(|&(_, argument)| argument);
            union(chosen.collect(), &self.settled)
        }))
    }
}

impl Drop for Extensions<'_> {
    fn drop(&mut self) {
        match &self.source {
            Source::Settled { .. } => {}
            Source::All(models) => *self.total += &models.statistics(),
            Source::Maximal(models) => *self.total += &models.statistics(),
        }
    }
}

/// Of two disjoint sets in ascending order. The stable sort merges two runs in linear time.
pub(super) fn union(mut left: Vec<u32>, right: &[u32]) -> Vec<u32> {
    left.extend_from_slice(right);
    left.sort();
    left
}
