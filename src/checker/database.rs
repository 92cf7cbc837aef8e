//! Clauses and rows under unit propagation. A literal is twice its variable, plus one if it is negated.
//!
//! What follows without an assumption stays true, even when its reason is deleted.

use hashbrown::HashTable;

use crate::structure::Number;

/// The place of no clause.
const NONE: u32 = u32::MAX;
/// A clause is its length, its label and its literals.
const HEADER: usize = 2;

#[derive(Clone, Copy)]
struct Watch {
    /// Another literal of the clause.
    blocker: u32,
    clause: u32,
}

#[derive(Default)]
struct Counter {
    /// Heaviest first.
    terms: Vec<(Number, u32)>,
    /// The weights of the literals that are not known to be false, less the degree.
    slack: Number,
}

#[derive(Default)]
pub(crate) struct Database {
    pub is_refuted: bool,
    /// By literal: 1 for true, -1 for false.
    values: Vec<i8>,
    trail: Vec<u32>,
    propagated: usize,
    /// By variable: the clause that has implied it.
    reasons: Vec<u32>,
    conflict: u32,
    watches: Vec<Vec<Watch>>,
    words: Vec<u32>,
    table: HashTable<u32>,
    /// By length: the places of deleted clauses.
    free: Vec<Vec<u32>>,
    counters: Vec<Counter>,
    /// By literal, once there is a row.
    occurrences: Vec<Vec<(u32, Number)>>,
}

/// It does not depend on the order of the literals.
fn hash(clause: &[u32]) -> u64 {
    let mixed = |&lit: &u32| (u64::from(lit) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    clause
        .iter()
        .map(mixed)
        .fold(0, |sum, word| sum.wrapping_add((word ^ word >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)))
}

fn lits(words: &[u32], place: u32) -> &[u32] {
    &words[place as usize + HEADER..][..words[place as usize] as usize]
}

impl Database {
    /// Returns the positive literal.
    pub fn new_var(&mut self) -> u32 {
        self.values.extend([0, 0]);
        self.watches.extend([Vec::new(), Vec::new()]);
        self.reasons.push(NONE);
        self.values.len() as u32 - 2
    }

    pub fn vars(&self) -> usize {
        self.reasons.len()
    }

    pub fn value(&self, lit: u32) -> i8 {
        self.values[lit as usize]
    }

    /// The true literals, in their order.
    pub fn trail(&self) -> &[u32] {
        &self.trail
    }

    /// The label and the literals of the clause that has implied a literal, or of the one that is false.
    pub fn reason(&self, lit: Option<u32>) -> Option<(u32, &[u32])> {
        let place: u32 = lit.map_or(self.conflict, |lit| self.reasons[lit as usize / 2]);
        (place != NONE).then(|| (self.words[place as usize + 1], lits(&self.words, place)))
    }

    /// Its literals must be distinct. No assumption may be open. Returns false if it is not worth keeping.
    pub fn add(&mut self, clause: &[u32], label: u32) -> bool {
        if self.is_refuted || clause.iter().any(|&lit| self.value(lit) > 0) {
            return false;
        }
        let place: u32 = self.free.get_mut(clause.len()).and_then(Vec::pop).unwrap_or_else(|| {
            self.words.resize(self.words.len() + HEADER + clause.len(), 0);
            u32::try_from(self.words.len() - HEADER - clause.len()).expect("the clauses at one time fit 16 GB")
        });
        let (header, own) = self.words[place as usize..][..HEADER + clause.len()].split_at_mut(HEADER);
        header.copy_from_slice(&[clause.len() as u32, label]);
        own.copy_from_slice(clause);
        let mut open: usize = 0;
        for position in 0..own.len() {
            if self.values[own[position] as usize] == 0 {
                own.swap(open, position);
                open += 1;
            }
        }
        match *own {
            _ if open == 0 => (self.is_refuted, self.conflict) = (true, place),
            [first, second, ..] if open > 1 => {
                self.watches[first as usize].push(Watch { blocker: second, clause: place });
                self.watches[second as usize].push(Watch { blocker: first, clause: place });
                self.table.insert_unique(hash(clause), place, |&other| hash(lits(&self.words, other)));
            }
            _ => {
                let unit: u32 = own[0];
                self.assign(unit, place);
                self.is_refuted = !self.propagate();
            }
        }
        true
    }

    /// Its literals must be sorted and distinct.
    pub fn contains(&self, clause: &[u32]) -> bool {
        self.table.find(hash(clause), |&place| is_same(lits(&self.words, place), clause)).is_some()
    }

    /// Its literals must be sorted and distinct. Returns the label of the clause that is deleted.
    pub fn delete(&mut self, clause: &[u32]) -> Option<u32> {
        let entry = self.table.find_entry(hash(clause), |&place| is_same(lits(&self.words, place), clause));
        let place: u32 = entry.ok()?.remove().0;
        for &watched in &lits(&self.words, place)[..2] {
            let watches: &mut Vec<Watch> = &mut self.watches[watched as usize];
            watches.iter().rposition(|watch| watch.clause == place).map(|position| watches.swap_remove(position));
        }
        self.free.resize_with(self.free.len().max(clause.len() + 1), Vec::new);
        self.free[clause.len()].push(place);
        Some(self.words[place as usize + 1])
    }

    /// Its weights must be positive. No assumption may be open. Rows are numbered from 0.
    pub fn add_row(&mut self, mut terms: Vec<(Number, u32)>, degree: &Number) {
        terms.sort_by(|one, other| other.0.cmp(&one.0));
        let (row, mut slack): (usize, Number) = (self.counters.len(), -degree);
        self.occurrences.resize_with(self.values.len(), Vec::new);
        terms.retain(|(weight, lit)| {
            if self.values[*lit as usize] >= 0 {
                slack += weight;
            }
            self.values[*lit as usize] == 0
        });
        terms.iter().for_each(|(weight, lit)| self.occurrences[*lit as usize].push((row as u32, weight.clone())));
        self.counters.push(Counter { terms, slack });
        self.is_refuted = self.is_refuted || !(self.follow_row(row) && self.propagate());
    }

    pub fn delete_row(&mut self, row: usize) {
        for (_, lit) in std::mem::take(&mut self.counters[row]).terms {
            let occurrences: &mut Vec<(u32, Number)> = &mut self.occurrences[lit as usize];
            occurrences.iter().rposition(|one| one.0 as usize == row).map(|position| occurrences.swap_remove(position));
        }
    }

    /// Assumes the literals, and propagates. Returns false on a conflict. [`undo`](Self::undo) must follow.
    pub fn assume(&mut self, assumptions: impl IntoIterator<Item = u32>) -> bool {
        if self.is_refuted {
            return false;
        }
        for lit in assumptions {
            match self.value(lit) {
                0 => self.assign(lit, NONE),
                1 => {}
                _ => {
                    self.conflict = NONE;
                    return false;
                }
            }
        }
        self.propagate()
    }

    /// Keeps so many literals of the trail.
    pub fn undo(&mut self, kept: usize) {
        let counted: usize = if self.counters.is_empty() { 0 } else { self.propagated };
        for &lit in self.trail[..counted].iter().skip(kept) {
            for (row, weight) in self.occurrences.get(lit as usize ^ 1).into_iter().flatten() {
                self.counters[*row as usize].slack += weight;
            }
        }
        for lit in self.trail.drain(kept..) {
            (self.values[lit as usize], self.values[lit as usize ^ 1]) = (0, 0);
        }
        self.propagated = self.propagated.min(kept);
    }

    /// Whether unit propagation refutes the negation of a clause.
    pub fn implies(&mut self, clause: &[u32]) -> bool {
        let (kept, is_open): (usize, bool) = (self.trail.len(), self.assume(clause.iter().map(|lit| lit ^ 1)));
        self.undo(kept);
        !is_open
    }

    fn assign(&mut self, lit: u32, reason: u32) {
        (self.values[lit as usize], self.values[lit as usize ^ 1]) = (1, -1);
        self.reasons[lit as usize / 2] = reason;
        self.trail.push(lit);
    }

    fn propagate(&mut self) -> bool {
        while let Some(&lit) = self.trail.get(self.propagated) {
            self.propagated += 1;
            if !self.visit_rows(lit ^ 1) || !self.visit_clauses(lit ^ 1) {
                return false;
            }
        }
        true
    }

    fn visit_rows(&mut self, false_lit: u32) -> bool {
        let Some(occurrences) = self.occurrences.get(false_lit as usize) else { return true };
        occurrences.iter().for_each(|(row, weight)| self.counters[*row as usize].slack -= weight);
        (0..occurrences.len()).all(|place| self.follow_row(self.occurrences[false_lit as usize][place].0 as usize))
    }

    fn follow_row(&mut self, row: usize) -> bool {
        let Counter { terms, slack } = &self.counters[row];
        if *slack < 0 {
            return false;
        }
        for &(_, lit) in terms.iter().take_while(|term| term.0 > *slack) {
            if self.values[lit as usize] == 0 {
                (self.values[lit as usize], self.values[lit as usize ^ 1]) = (1, -1);
                self.trail.push(lit);
            }
        }
        true
    }

    fn visit_clauses(&mut self, false_lit: u32) -> bool {
        let mut watches: Vec<Watch> = std::mem::take(&mut self.watches[false_lit as usize]);
        let (mut next, mut is_consistent): (usize, bool) = (0, true);
        while let Some(watch) = watches.get_mut(next).filter(|_| is_consistent) {
            next += 1;
            if self.values[watch.blocker as usize] > 0 {
                continue;
            }
            let (place, len): (u32, usize) = (watch.clause, self.words[watch.clause as usize] as usize);
            let own: &mut [u32] = &mut self.words[place as usize + HEADER..][..len];
            let other: u32 = own[0] ^ own[1] ^ false_lit;
            watch.blocker = other;
            if self.values[other as usize] > 0 {
                continue;
            }
            match (2..len).find(|&position| self.values[own[position] as usize] >= 0) {
                Some(position) if self.values[own[position] as usize] > 0 => watch.blocker = own[position],
                Some(position) => {
                    (own[0], own[1], own[position]) = (other, own[position], false_lit);
                    next -= 1;
                    self.watches[own[1] as usize].push(watches.swap_remove(next));
                }
                None if self.values[other as usize] == 0 => self.assign(other, place),
                None => (self.conflict, is_consistent) = (place, false),
            }
        }
        self.watches[false_lit as usize] = watches;
        is_consistent
    }
}

fn is_same(stored: &[u32], sorted: &[u32]) -> bool {
    stored.len() == sorted.len() && stored.iter().all(|lit| sorted.binary_search(lit).is_ok())
}
