//! Atoms with polarities, as runs of neighbours. A run of any length costs the same.

use super::{Atom, Polarity};

/// Scanning this many slots of a table costs about as much as sorting one entry.
const TABLE_SLOTS_PER_ENTRY: usize = 8;

/// An integer is a run of its own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Run {
    vocabulary: u32,
    start: u32,
    len: u32,
    is_integer: bool,
    pub polarity: Polarity,
}

impl Run {
    pub fn new(first: Atom, len: u32, polarity: Polarity) -> Self {
        let polarity: Polarity = if first.bound().is_some() { polarity.flipped() } else { polarity };
        Self {
            vocabulary: first.vocabulary,
            start: first.index,
            len,
            is_integer: first.in_scope().is_integer(),
            polarity,
        }
    }

    #[inline]
    pub fn first(&self) -> Atom {
        let first: Atom = Atom::plain(self.vocabulary, self.start);
        if self.is_integer { first.integer() } else { first }
    }

    #[inline]
    pub fn len(&self) -> u32 {
        self.len
    }

    /// The place of its first atom, and the place after its last, among the atoms of all vocabularies.
    #[inline]
    pub(super) fn span(&self) -> (u64, u64) {
        let start: u64 = self.first().place();
        (start, start + u64::from(self.len))
    }
}

/// The union: sorted, without overlaps, and with no two neighbours that could be one.
pub(super) fn united(mut runs: Vec<Run>) -> Vec<Run> {
    runs.retain(|run| run.len > 0 && !run.first().is_constant());
    runs.sort_by_key(|run| run.span().0);
    // How far the runs so far reach: any, and those of each polarity.
    let (mut united, mut reach, mut at): (Vec<Run>, [u64; 3], u64) = (Vec::new(), [0; 3], 0);
    for (index, run) in runs.iter().enumerate() {
        let (start, end): (u64, u64) = run.span();
        for (reach, polarity) in reach.iter_mut().zip([Polarity::NONE, Polarity::POSITIVE, Polarity::NEGATIVE]) {
            *reach = if run.polarity.contains(polarity) { end.max(*reach) } else { *reach };
        }
        let next: u64 = runs.get(index + 1).map_or(u64::MAX, |next| next.span().0);
        at = at.max(start);
        while at < next.min(reach[0]) {
            let end: u64 = reach.into_iter().filter(|&end| end > at).fold(next, u64::min);
            let has = |sign: usize, polarity: Polarity| if reach[sign] > at { polarity } else { Polarity::NONE };
            let polarity: Polarity = has(1, Polarity::POSITIVE) | has(2, Polarity::NEGATIVE);
            let piece = Run { start: at as u32, len: (end - at) as u32, polarity, ..*run };
            match united.last_mut() {
                Some(last)
                    if last.span().1 == at && last.polarity == polarity && !last.is_integer && !run.is_integer =>
                {
                    last.len += piece.len;
                }
                _ => united.push(piece),
            }
            at = end;
        }
    }
    united
}

/// The entries without most of their repetitions. Where they are many for the numbers of their atoms, a table by
/// those numbers is much faster than sorting them all, and smaller.
pub(super) fn thinned(entries: impl Iterator<Item = (Atom, Polarity)>) -> Vec<Run> {
    let (mut listed, mut table): (Vec<Run>, Vec<Option<Polarity>>) = Default::default();
    let mut vocabulary: Option<u32> = None;
    for (count, (atom, polarity)) in entries.enumerate() {
        let (own, index): (u32, usize) = (*vocabulary.get_or_insert(atom.vocabulary), atom.index as usize);
        if atom.vocabulary != own || !atom.is_plain() || index >= table.len().max(count * TABLE_SLOTS_PER_ENTRY) {
            listed.push(Run::new(atom, 1, polarity));
            continue;
        }
        table.resize(table.len().max(index + 1), None);
        table[index] = Some(table[index].unwrap_or(Polarity::NONE) | polarity);
    }
    let mut first: Atom = Atom::plain(vocabulary.unwrap_or_default(), 0);
    for alike in table.chunk_by(PartialEq::eq) {
        listed.extend(alike[0].map(|polarity| Run::new(first, alike.len() as u32, polarity)));
        first = first.later(alike.len() as u32);
    }
    listed
}

/// The atoms of some runs.
#[derive(Clone)]
pub(super) struct Entries<'a> {
    runs: &'a [Run],
    /// How many are taken from the first run and from the last, and how many are left.
    front: u32,
    back: u32,
    len: usize,
}

impl<'a> Entries<'a> {
    pub fn new(runs: &'a [Run], len: usize) -> Self {
        Self { runs, front: 0, back: 0, len }
    }
}

impl Iterator for Entries<'_> {
    type Item = (Atom, Polarity);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.len = self.len.checked_sub(1)?;
        let (run, offset): (Run, u32) = (self.runs[0], self.front);
        (self.runs, self.front) = if offset + 1 == run.len { (&self.runs[1..], 0) } else { (self.runs, offset + 1) };
        Some((run.first().later(offset), run.polarity))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.len, Some(self.len))
    }
}

impl DoubleEndedIterator for Entries<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.len = self.len.checked_sub(1)?;
        let (run, others): (&Run, &[Run]) = self.runs.split_last()?;
        let offset: u32 = run.len - 1 - self.back;
        (self.runs, self.back) = if offset == 0 { (others, 0) } else { (self.runs, self.back + 1) };
        Some((run.first().later(offset), run.polarity))
    }
}

impl ExactSizeIterator for Entries<'_> {}
