//! The rules of a program, over a dense numbering of its atoms.

use crate::engine::{Lit, Var};

/// Variable 0 is true; then come the atoms, and then the gates.
pub fn positive(var: usize) -> Lit {
    Var(var as u32).is(true)
}

/// What makes a body a weight body: one weight for each of its literals, and the sum that they must reach.
#[derive(Clone, Debug)]
pub struct Threshold {
    pub weights: Vec<u64>,
    pub bound: i64,
}

#[derive(Clone, Copy)]
pub struct Rule<'a> {
    pub is_choice: bool,
    /// Without repetitions.
    pub head: &'a [Lit],
    /// The place of its first head atom among those of all rules.
    pub first_head: usize,
    pub body: &'a [Lit],
    pub threshold: Option<&'a Threshold>,
    pub line: Option<usize>,
}

impl Rule<'_> {
    pub fn is_constraint(&self) -> bool {
        !self.is_choice && self.head.is_empty()
    }

    pub fn is_disjunctive(&self) -> bool {
        !self.is_choice && self.head.len() > 1
    }

    pub fn premises(&self) -> impl Iterator<Item = Lit> {
        self.body.iter().copied().filter(|lit| lit.is_positive())
    }
}

#[derive(Clone, Debug)]
struct Record {
    head_end: u32,
    body_end: u32,
    /// 0 for a rule that was not read.
    line: u32,
    is_choice: bool,
    threshold: Option<Box<Threshold>>,
}

#[derive(Clone, Debug, Default)]
pub struct Rules {
    records: Vec<Record>,
    heads: Vec<Lit>,
    bodies: Vec<Lit>,
}

impl Rules {
    /// Sorts `head`.
    pub fn push(
        &mut self,
        is_choice: bool,
        head: &mut Vec<Lit>,
        body: &[Lit],
        threshold: Option<Threshold>,
        line: u32,
    ) {
        head.sort_unstable();
        head.dedup();
        self.heads.extend_from_slice(head);
        self.bodies.extend_from_slice(body);
        let (head_end, body_end) = (self.heads.len() as u32, self.bodies.len() as u32);
        self.records.push(Record { head_end, body_end, line, is_choice, threshold: threshold.map(Box::new) });
    }

    pub fn get(&self, index: usize) -> Rule<'_> {
        let record = &self.records[index];
        let before = index.checked_sub(1).map(|before| &self.records[before]);
        let (first_head, body_start) = before.map_or((0, 0), |before| (before.head_end, before.body_end));
        Rule {
            is_choice: record.is_choice,
            head: &self.heads[first_head as usize..record.head_end as usize],
            first_head: first_head as usize,
            body: &self.bodies[body_start as usize..record.body_end as usize],
            threshold: record.threshold.as_deref(),
            line: (record.line > 0).then_some(record.line as usize),
        }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Rule<'_>> {
        (0..self.records.len()).map(|index| self.get(index))
    }

    /// The head atoms of all rules, one rule after the other.
    pub fn heads(&self) -> &[Lit] {
        &self.heads
    }
}
