//! All clauses of three or more literals, one after another in a single allocation.

use crate::engine::sat::Lit;

/// Where a clause starts in the arena. Binary clauses live in their watches alone, under two reserved values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ClauseRef(u32);

impl ClauseRef {
    pub const FIRST: Self = Self(0);
    pub const BINARY: Self = Self(u32::MAX);
    pub const LEARNT_BINARY: Self = Self(u32::MAX - 1);

    pub fn binary(is_learnt: bool) -> Self {
        if is_learnt { Self::LEARNT_BINARY } else { Self::BINARY }
    }

    pub fn is_binary(self) -> bool {
        self.0 >= Self::LEARNT_BINARY.0
    }

    pub(super) fn at(self, offset: usize) -> usize {
        self.0 as usize + offset
    }
}

// A clause is three header words and its literals.
pub(super) const LEN: usize = 0;
const FLAGS: usize = 1;
/// Where the last search for a new watch ended.
pub(super) const CURSOR: usize = 2;
pub(super) const HEADER: usize = 3;
/// Fills the room that a clause has given up.
const GAP: Lit = Lit(u32::MAX);

const LEARNT: u32 = 1;
const DELETED: u32 = 2;
const VIVIFIED: u32 = 4;
const IDLE_SHIFT: u32 = 3;
const MAX_IDLE: u32 = 31;
const GLUE_SHIFT: u32 = 8;

#[derive(Clone, Default)]
pub(crate) struct Arena {
    /// Header words are stored as if they were literals, so that a clause's literals are a plain slice.
    pub(super) words: Vec<Lit>,
}

/// Goes through the clauses that are not deleted, oldest first, while the arena may change.
pub(super) struct Walk(usize);

impl Walk {
    pub fn next(&mut self, arena: &Arena) -> Option<ClauseRef> {
        std::iter::from_fn(|| self.next_of_all(arena)).find(|&clause| !arena.is_deleted(clause))
    }

    fn next_of_all(&mut self, arena: &Arena) -> Option<ClauseRef> {
        while *arena.words.get(self.0)? == GAP {
            self.0 += 1;
        }
        let clause = ClauseRef(self.0 as u32);
        self.0 += HEADER + arena.words[self.0].index();
        Some(clause)
    }
}

impl Arena {
    pub fn push(&mut self, lits: &[Lit], glue: Option<u32>) -> ClauseRef {
        let end = self.words.len() + HEADER + lits.len();
        assert!(end < ClauseRef::LEARNT_BINARY.at(0), "a lowering refuses this many literals");
        let clause = ClauseRef(self.words.len() as u32);
        self.words.extend([Lit(lits.len() as u32), Lit(0), Lit(2)]);
        self.words.extend_from_slice(lits);
        if let Some(glue) = glue {
            self.words[clause.at(FLAGS)].0 = LEARNT;
            self.set_glue(clause, glue);
        }
        clause
    }

    pub fn lits(&self, clause: ClauseRef) -> &[Lit] {
        &self.words[clause.at(HEADER)..][..self.words[clause.at(LEN)].index()]
    }

    pub(super) fn lit(&self, clause: ClauseRef, index: usize) -> Lit {
        self.words[clause.at(HEADER + index)]
    }

    /// Keeps at least two of the literals of a clause that is not watched.
    pub(super) fn shorten(&mut self, clause: ClauseRef, kept: &[Lit]) {
        let len = std::mem::replace(&mut self.words[clause.at(LEN)], Lit(kept.len() as u32)).index();
        self.words[clause.at(CURSOR)] = Lit(2);
        let (lits, freed) = self.words[clause.at(HEADER)..][..len].split_at_mut(kept.len());
        lits.copy_from_slice(kept);
        freed.fill(GAP);
    }

    /// Makes a learnt clause one that is never forgotten.
    pub(super) fn make_original(&mut self, clause: ClauseRef) {
        self.words[clause.at(FLAGS)].0 = 0;
    }

    pub(super) fn is_vivified(&self, clause: ClauseRef) -> bool {
        self.flags(clause) & VIVIFIED != 0
    }

    pub(super) fn set_vivified(&mut self, clause: ClauseRef, is_vivified: bool) {
        self.words[clause.at(FLAGS)].0 = self.flags(clause) & !VIVIFIED | if is_vivified { VIVIFIED } else { 0 };
    }

    pub fn is_learnt(&self, clause: ClauseRef) -> bool {
        self.flags(clause) & LEARNT != 0
    }

    pub fn is_deleted(&self, clause: ClauseRef) -> bool {
        self.flags(clause) & DELETED != 0
    }

    pub(super) fn delete(&mut self, clause: ClauseRef) {
        self.words[clause.at(FLAGS)].0 |= DELETED;
    }

    pub fn glue(&self, clause: ClauseRef) -> u32 {
        self.flags(clause) >> GLUE_SHIFT
    }

    pub fn set_glue(&mut self, clause: ClauseRef, glue: u32) {
        let low_bits = self.flags(clause) & ((1 << GLUE_SHIFT) - 1);
        self.words[clause.at(FLAGS)].0 = low_bits | glue.min(u32::MAX >> GLUE_SHIFT) << GLUE_SHIFT;
    }

    /// The reductions since the clause was last used, up to 31.
    pub(super) fn idle(&self, clause: ClauseRef) -> u32 {
        self.flags(clause) >> IDLE_SHIFT & MAX_IDLE
    }

    pub(super) fn set_idle(&mut self, clause: ClauseRef, idle: u32) {
        self.words[clause.at(FLAGS)].0 =
            self.flags(clause) & !(MAX_IDLE << IDLE_SHIFT) | idle.min(MAX_IDLE) << IDLE_SHIFT;
    }

    pub(super) fn walk(&self) -> Walk {
        Walk(0)
    }

    /// The clauses that are not deleted, oldest first.
    pub fn clauses(&self) -> impl Iterator<Item = ClauseRef> {
        let mut walk = self.walk();
        std::iter::from_fn(move || walk.next(self))
    }

    pub(super) fn first_deleted(&self) -> Option<ClauseRef> {
        let mut walk = self.walk();
        std::iter::from_fn(|| walk.next_of_all(self)).find(|&clause| self.is_deleted(clause))
    }

    /// Closes the gaps from `first` on. Reports each clause there with its old and its new place.
    pub(super) fn compact(&mut self, first: ClauseRef, mut moved: impl FnMut(ClauseRef, ClauseRef, &[Lit])) {
        let (mut walk, mut end) = (Walk(first.at(0)), first.at(0));
        while let Some(old) = walk.next(self) {
            let new = ClauseRef(end as u32);
            if new != old {
                self.words.copy_within(old.at(0)..walk.0, end);
            }
            end += walk.0 - old.at(0);
            moved(old, new, self.lits(new));
        }
        self.words.truncate(end);
    }

    fn flags(&self, clause: ClauseRef) -> u32 {
        self.words[clause.at(FLAGS)].0
    }
}
