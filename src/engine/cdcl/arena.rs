//! All clauses of three or more literals, one after another in a single allocation.

use crate::engine::lit::Lit;

/// Where a clause starts in the arena. Binary clauses live in their watches alone, under two reserved values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engine) struct ClauseRef(u32);

impl ClauseRef {
    pub const BINARY: Self = Self(u32::MAX);
    pub const LEARNT_BINARY: Self = Self(u32::MAX - 1);

    pub fn is_binary(self) -> bool {
        self.0 >= Self::LEARNT_BINARY.0
    }

    fn at(self, offset: usize) -> usize {
        self.0 as usize + offset
    }
}

// A clause is three header words and its literals.
const LEN: usize = 0;
const FLAGS: usize = 1;
/// Where the last search for a new watch ended.
const CURSOR: usize = 2;
const HEADER: usize = 3;

const LEARNT: u32 = 1;
const DELETED: u32 = 2;
const LIVES_SHIFT: u32 = 2;
const LIVES: u32 = 3 << LIVES_SHIFT;
const GLUE_SHIFT: u32 = 8;

#[derive(Default)]
pub(in crate::engine) struct Arena {
    /// Header words are stored as if they were literals, so that a clause's literals are a plain slice.
    words: Vec<Lit>,
}

impl Arena {
    pub fn push(&mut self, lits: &[Lit], glue: Option<u32>) -> ClauseRef {
        let clause = ClauseRef(u32::try_from(self.words.len()).expect("a lowering refuses this many literals"));
        self.words.extend([Lit(lits.len() as u32), Lit(0), Lit(2)]);
        self.words.extend_from_slice(lits);
        if let Some(glue) = glue {
            self.words[clause.at(FLAGS)].0 = LEARNT;
            self.set_glue(clause, glue);
            self.set_lives(clause, 1);
        }
        clause
    }

    pub fn lits(&self, clause: ClauseRef) -> &[Lit] {
        &self.words[clause.at(HEADER)..][..self.words[clause.at(LEN)].index()]
    }

    /// The cursor and the literals, for the propagation loop.
    #[inline]
    pub fn visit(&mut self, clause: ClauseRef) -> (&mut u32, &mut [Lit]) {
        let len = self.words[clause.at(LEN)].index();
        let (header, lits) = self.words[clause.at(0)..clause.at(HEADER + len)].split_at_mut(HEADER);
        (&mut header[CURSOR].0, lits)
    }

    pub fn is_learnt(&self, clause: ClauseRef) -> bool {
        self.flags(clause) & LEARNT != 0
    }

    pub fn is_deleted(&self, clause: ClauseRef) -> bool {
        self.flags(clause) & DELETED != 0
    }

    pub fn delete(&mut self, clause: ClauseRef) {
        self.words[clause.at(FLAGS)].0 |= DELETED;
    }

    pub fn glue(&self, clause: ClauseRef) -> u32 {
        self.flags(clause) >> GLUE_SHIFT
    }

    pub fn set_glue(&mut self, clause: ClauseRef, glue: u32) {
        let low_bits = self.flags(clause) & ((1 << GLUE_SHIFT) - 1);
        self.words[clause.at(FLAGS)].0 = low_bits | glue.min(u32::MAX >> GLUE_SHIFT) << GLUE_SHIFT;
    }

    /// How many more reductions the clause survives without being used; at most 3.
    pub fn lives(&self, clause: ClauseRef) -> u32 {
        (self.flags(clause) & LIVES) >> LIVES_SHIFT
    }

    pub fn set_lives(&mut self, clause: ClauseRef, lives: u32) {
        self.words[clause.at(FLAGS)].0 = self.flags(clause) & !LIVES | lives << LIVES_SHIFT;
    }

    /// Every clause, deleted or not, oldest first.
    pub fn clauses(&self) -> impl Iterator<Item = ClauseRef> {
        let starts = std::iter::successors(Some(0), |&start| Some(start + HEADER + self.words.get(start)?.index()));
        starts.take_while(|&start| start < self.words.len()).map(|start| ClauseRef(start as u32))
    }

    /// Copies the clauses that are not deleted. Afterwards this arena only answers [`moved`](Self::moved).
    pub fn compact(&mut self) -> Self {
        let mut kept = Self::default();
        for clause in self.clauses().collect::<Vec<ClauseRef>>() {
            if !self.is_deleted(clause) {
                let start = kept.words.len() as u32;
                kept.words.extend_from_slice(&self.words[clause.at(0)..clause.at(HEADER + self.lits(clause).len())]);
                self.words[clause.at(CURSOR)].0 = start;
            }
        }
        kept
    }

    /// Where [`compact`](Self::compact) put a clause.
    pub fn moved(&self, clause: ClauseRef) -> Option<ClauseRef> {
        (!self.is_deleted(clause)).then(|| ClauseRef(self.words[clause.at(CURSOR)].0))
    }

    fn flags(&self, clause: ClauseRef) -> u32 {
        self.words[clause.at(FLAGS)].0
    }
}
