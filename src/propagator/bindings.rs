//! The wires that atoms are bound to.

use rustc_hash::FxHashMap;

use crate::{engine::Lit, structure::Atom};

const PAGE: usize = 64;
const UNBOUND: Lit = Lit(u32::MAX);

/// Atoms are mostly bound a relation at a time. Neighbours share a page, so the table of pages stays in the cache.
#[derive(Default)]
pub(super) struct Bindings {
    starts: FxHashMap<u64, usize>,
    lits: Vec<Lit>,
    len: usize,
}

/// The page of a plain atom or a whole integer, and its place there.
#[inline]
fn address(atom: Atom) -> (u64, usize) {
    (atom.place() / PAGE as u64 * 2 + u64::from(!atom.is_plain()), atom.index as usize % PAGE)
}

impl Bindings {
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline]
    pub fn get(&self, atom: Atom) -> Option<Lit> {
        let (page, offset): (u64, usize) = (!self.is_empty()).then(|| address(atom))?;
        Some(self.lits[self.starts.get(&page)? + offset]).filter(|&lit| lit != UNBOUND)
    }

    /// Returns the earlier binding.
    pub fn replace(&mut self, atom: Atom, lit: Option<Lit>) -> Option<Lit> {
        let (page, offset): (u64, usize) = address(atom);
        let start: usize = *self.starts.entry(page).or_insert_with(|| {
            self.lits.extend([UNBOUND; PAGE]);
            self.lits.len() - PAGE
        });
        let earlier: Option<Lit> = Some(std::mem::replace(&mut self.lits[start + offset], lit.unwrap_or(UNBOUND)))
            .filter(|&lit| lit != UNBOUND);
        self.len = self.len + usize::from(lit.is_some()) - usize::from(earlier.is_some());
        earlier
    }
}
