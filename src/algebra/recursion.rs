//! Recursion: the least fixpoint of a step that any expression defines.
//!
//! It is a derived operator. A monotone step has one minimal fixpoint, which is the least.

use super::Module;
use crate::structure::{Literal, Relation};

impl Module {
    /// The structures in which `relation` is the least fixpoint of this module, read as a step from `relation` to
    /// `next`. The two must have the same tuples, and `next` leaves the scope. All other atoms are parameters, so
    /// hide those that belong to the step.
    ///
    /// The step may say what `next` is, or only what it must contain. It must be monotone: from a larger `relation` it
    /// derives no less. If it is not, the models are its minimal fixpoints, of which there may be several or none.
    /// For steps that are rules, [`Recursion`](crate::modules::Recursion) propagates more.
    ///
    /// ```
    /// use modsys::{Module, Vocabulary, modules::Linear};
    /// let mut voc = Vocabulary::new();
    /// let (joins, next) = (voc.numbered("joins", 4)?, voc.numbered("next", 4)?);
    /// // Each guest joins once so many have.
    /// let step = Module::product(next.atoms().zip([0, 1, 3, 3]).map(|(guest, needed)| {
    ///     Module::from(Linear::at_least(joins.atoms(), needed)).reify(guest)
    /// }));
    /// let party = step.recursion(&joins, &next).solve()?.expect("a monotone step has a least fixpoint");
    /// assert_eq!(party.show(&joins), "joins(1) joins(2)");
    /// # Ok::<(), modsys::Error>(())
    /// ```
    #[must_use]
    #[doc(alias = "least_fixpoint")]
    pub fn recursion(self, relation: &Relation, next: &Relation) -> Self {
        let fixpoints: Self = self.rename([(next, relation)]);
        let scope = fixpoints.scope();
        let parameters = scope.atoms().filter(|&atom| relation.position(atom).is_none());
        fixpoints.maximal(parameters.map(Literal::from).chain(scope.atoms().chain(relation.atoms()).map(|atom| !atom)))
    }
}
