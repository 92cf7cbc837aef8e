//! The models of a semantics, read as sets of arguments.

use crate::{Atom, Error, Model, Models, Statistics};

/// A lazy iterator over extensions, from [`Reasoner::extensions`](super::Reasoner::extensions). It ends after an
/// error. Each extension lists its arguments in ascending order.
pub struct Extensions<'r> {
    pub(super) source: Source,
    /// Each argument with its atom, in ascending order.
    pub(super) members: &'r [(u32, Atom)],
    /// Receives the work of the search when it is dropped.
    pub(super) total: &'r mut Statistics,
}

pub(super) enum Source {
    /// The one extension, unless it has been taken.
    Settled(Option<Vec<u32>>),
    Search(Box<Models>),
}

impl Extensions<'_> {
    /// Counts an error as one more item.
    #[deprecated(note = "use `Reasoner::count`: this takes a reached limit for an extension")]
    pub fn count(self) -> usize {
        Iterator::count(self)
    }
}

impl Iterator for Extensions<'_> {
    type Item = Result<Vec<u32>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let model = match &mut self.source {
            Source::Settled(only) => return only.take().map(Ok),
            Source::Search(models) => models.next()?,
        };
        Some(model.map(|model| members_in(&model, self.members)))
    }
}

pub(super) fn members_in(model: &Model, members: &[(u32, Atom)]) -> Vec<u32> {
    members.iter().filter(|(_, atom)| model.holds(atom)).map(|member| member.0).collect()
}

impl Drop for Extensions<'_> {
    fn drop(&mut self) {
        if let Source::Search(models) = &self.source {
            *self.total += &models.statistics();
        }
    }
}
