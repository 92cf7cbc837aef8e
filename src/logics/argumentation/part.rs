//! Parts of a framework, and the ways to cut one down before any search. Each takes linear time.

use std::{borrow::Cow, cell::OnceCell};

use petgraph::unionfind::UnionFind;

use crate::formats::Framework;

/// Some arguments with the attacks among them. A `usize` is a position in the part, and a `u32` is an argument of the
/// whole framework.
pub(super) struct Part<'a> {
    graph: Cow<'a, Framework>,
    /// The argument at each position, in ascending order.
    origins: Vec<u32>,
    attacks_itself: Vec<bool>,
    reversed: OnceCell<Framework>,
}

/// A complete extension, and what it leaves open.
pub(super) struct Closure {
    /// In ascending order.
    pub accepted: Vec<u32>,
    /// By position: neither accepted nor attacked.
    pub is_open: Vec<bool>,
}

/// Tells in constant time whether the argument that was marked last attacks another.
pub(super) struct TargetMarks<'a> {
    part: &'a Part<'a>,
    marks: Vec<usize>,
    marked: usize,
}

impl<'a> Part<'a> {
    pub fn whole(framework: &'a Framework) -> Self {
        Self::new(Cow::Borrowed(framework), (0..framework.len() as u32).collect())
    }

    fn new(graph: Cow<'a, Framework>, origins: Vec<u32>) -> Self {
        let attacks_itself = (0..graph.len() as u32).map(|a| graph.attackers(a).contains(&a)).collect();
        Self { graph, origins, attacks_itself, reversed: OnceCell::new() }
    }

    pub fn len(&self) -> usize {
        self.origins.len()
    }

    pub fn origin(&self, a: usize) -> u32 {
        self.origins[a]
    }

    pub fn position(&self, argument: u32) -> Option<usize> {
        self.origins.binary_search(&argument).ok()
    }

    pub fn attacks_itself(&self, a: usize) -> bool {
        self.attacks_itself[a]
    }

    pub fn attackers(&self, a: usize) -> impl ExactSizeIterator<Item = usize> {
        self.graph.attackers(a as u32).iter().map(|&b| b as usize)
    }

    fn targets(&self, a: usize) -> impl Iterator<Item = usize> {
        let reversed = self.reversed.get_or_init(|| self.graph.reversed());
        reversed.attackers(a as u32).iter().map(|&b| b as usize)
    }

    pub fn target_marks(&self) -> TargetMarks<'_> {
        TargetMarks { part: self, marks: vec![usize::MAX; self.len()], marked: 0 }
    }

    /// The least complete extension around an admissible set. Around the empty set, it is the grounded one.
    pub fn close(&self, admissible: &[u32]) -> Closure {
        #[derive(Clone, Copy, PartialEq)]
        enum Label {
            In,
            Out,
            Open,
        }
        let mut labels = vec![Label::Open; self.len()];
        let mut standing: Vec<u32> = (0..self.len()).map(|a| self.attackers(a).len() as u32).collect();
        let mut defended: Vec<usize> = admissible.iter().filter_map(|&argument| self.position(argument)).collect();
        defended.extend((0..self.len()).filter(|&a| standing[a] == 0));
        while let Some(a) = defended.pop() {
            if std::mem::replace(&mut labels[a], Label::In) == Label::In {
                continue;
            }
            for beaten in self.targets(a).filter(|&b| std::mem::replace(&mut labels[b], Label::Out) == Label::Open) {
                for relieved in self.targets(beaten) {
                    standing[relieved] -= 1;
                    defended.extend((standing[relieved] == 0).then_some(relieved));
                }
            }
        }
        Closure {
            accepted: (0..self.len()).filter(|&a| labels[a] == Label::In).map(|a| self.origins[a]).collect(),
            is_open: labels.iter().map(|&label| label == Label::Open).collect(),
        }
    }

    /// By position: whether a chain of attacks, which may be empty, leads from an argument to `a`.
    pub fn upstream_of(&self, a: usize) -> Vec<bool> {
        let (mut is_upstream, mut open) = (vec![false; self.len()], vec![a]);
        is_upstream[a] = true;
        while let Some(next) = open.pop() {
            open.extend(self.attackers(next).filter(|&b| !std::mem::replace(&mut is_upstream[b], true)));
        }
        is_upstream
    }

    /// By position: a label that two arguments share if attacks connect them, in either direction.
    pub fn component_labels(&self) -> Vec<u32> {
        let (mut sets, mut count) = (UnionFind::new(self.len()), self.len());
        for (from, target) in self.graph.attacks() {
            count -= usize::from(sets.union(from, target));
            if count == 1 {
                break;
            }
        }
        sets.into_labeling()
    }

    /// The parts between which there are no attacks.
    pub fn components(&self) -> impl Iterator<Item = Part<'static>> {
        let labels = self.component_labels();
        let mut members = vec![Vec::new(); self.len()];
        let mut positions = vec![None; self.len()];
        for a in 0..self.len() {
            let component = &mut members[labels[a] as usize];
            positions[a] = Some(component.len() as u32);
            component.push(a);
        }
        let occupied = members.into_iter().filter(|members| !members.is_empty());
        occupied.map(move |members| self.renumbered(&members, &positions, |_| false))
    }

    /// The part with just the arguments that `keep` holds for.
    pub fn only(self, keep: &[bool]) -> Self {
        if keep.contains(&false) { self.copy(|a| keep[a], |_| false) } else { self }
    }

    /// The part with the arguments that `keep` holds for, and the part with the others.
    pub fn split(self, keep: &[bool]) -> (Self, Self) {
        let others = self.copy(|a| !keep[a], |_| false);
        (self.only(keep), others)
    }

    /// A copy of some arguments. In it, a blocked argument is attacked by itself alone, and so is never decided.
    pub fn copy(&self, keep: impl Fn(usize) -> bool, is_blocked: impl Fn(usize) -> bool) -> Part<'static> {
        let members: Vec<usize> = (0..self.len()).filter(|&a| keep(a)).collect();
        let mut positions = vec![None; self.len()];
        members.iter().zip(0..).for_each(|(&a, position)| positions[a] = Some(position));
        self.renumbered(&members, &positions, is_blocked)
    }

    fn renumbered(
        &self,
        members: &[usize],
        positions: &[Option<u32>],
        is_blocked: impl Fn(usize) -> bool,
    ) -> Part<'static> {
        let graph = Framework::from_attackers(members, |&a, attackers| {
            if is_blocked(a) {
                attackers.extend(positions[a]);
            } else {
                attackers.extend(self.attackers(a).filter_map(|b| positions[b]));
            }
        });
        Part::new(Cow::Owned(graph), members.iter().map(|&a| self.origins[a]).collect())
    }
}

impl TargetMarks<'_> {
    pub fn mark(&mut self, a: usize) {
        self.marked = a;
        self.part.targets(a).for_each(|target| self.marks[target] = a);
    }

    pub fn has(&self, target: usize) -> bool {
        self.marks[target] == self.marked
    }
}
