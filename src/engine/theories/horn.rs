//! The least model of Horn rules that follows a trail, with the unfounded sets that explain what it lacks.
//!
//! If the least model lacks falsum, the rules have a model. If an indispensable atom hangs on one rule, the trail is
//! one step from that.

use super::{Event, least_model::LeastModel};
use crate::engine::{
    ir::HornRules,
    sat::{Lit, Trail},
};

/// How often an unfounded set is recomputed from inside itself, in the hope of a smaller one.
const SHRINK_ROUNDS: usize = 3;

#[derive(Clone)]
pub(in crate::engine) struct HornState {
    model: LeastModel,
    /// `Some` for the indispensable atoms: see [`HornRules::needed_by`].
    needed_by: Vec<Option<u32>>,
    /// The events whose inputs block rules now.
    blocking: Vec<Event>,
    /// The latest unfounded set, as a list and as flags.
    marked: Vec<u32>,
    is_marked: Vec<bool>,
}

impl HornState {
    pub fn new(rules: HornRules) -> Self {
        Self {
            needed_by: rules.needed_by(),
            is_marked: vec![false; rules.atoms()],
            model: LeastModel::new(rules),
            blocking: Vec::new(),
            marked: Vec::new(),
        }
    }

    pub fn rules(&self) -> &HornRules {
        &self.model.rules
    }

    /// The input with the event's key has turned true.
    pub fn block(&mut self, event: Event) {
        self.model.block(event.key);
        self.blocking.push(event);
    }

    pub fn backtrack(&mut self, kept: usize) {
        while let Some(event) = self.blocking.pop_if(|event| event.position as usize >= kept) {
            self.model.unblock(event.key);
        }
    }

    /// Call before reading the least model. Returns whether any derivation has changed.
    pub fn settle(&mut self) -> bool {
        self.model.settle()
    }

    pub fn is_derived(&self, atom: u32) -> bool {
        self.model.contains(atom)
    }

    pub fn has_model(&self) -> bool {
        !self.model.contains(self.model.rules.falsum)
    }

    /// The atoms whose ready rules have dropped to one. The caller empties the list.
    pub fn narrowed(&mut self) -> &mut Vec<u32> {
        &mut self.model.narrowed
    }

    /// Marks a small unfounded set without which falsum is not derived.
    ///
    /// The least model leaves all it can false: a cycle with its tails, or several separate parts of a graph. The
    /// atom that was marked last lies deepest, and what keeps it false is often a much smaller set.
    pub fn mark_small_witness(&mut self, trail: &Trail) {
        debug_assert!(self.has_model());
        self.mark_unfounded(self.model.rules.falsum, trail);
        for _ in 0..SHRINK_ROUNDS {
            let size: usize = self.marked.len();
            let Some(&deepest) = self.marked[1..].iter().rfind(|&&atom| self.needed_by[atom as usize].is_some()) else {
                break;
            };
            self.mark_unfounded(deepest, trail);
            if self.marked.len() == size {
                break;
            }
        }
    }

    /// Marks all that the least model lacks.
    pub fn mark_least_witness(&mut self) {
        self.unmark();
        for atom in (0..=self.model.rules.falsum).rev() {
            if !self.model.contains(atom) {
                self.mark(atom);
            }
        }
    }

    /// If an indispensable atom has one ready rule, and that has open blockers: marks what would be unfounded if one
    /// of them turned true, and returns the rule.
    #[inline]
    pub fn mark_last_support(&mut self, atom: u32, trail: &Trail) -> Option<usize> {
        if self.needed_by[atom as usize].is_none() || !self.model.has_single_support(atom) {
            return None;
        }
        let rule: usize = self.model.support(atom);
        let is_open: bool = self.blockers(rule).any(|lit| !trail.is_assigned(lit.var()));
        is_open.then(|| self.mark_unfounded(atom, trail)).map(|()| rule)
    }

    /// The negated blockers that keep the marked atoms from being derived.
    pub fn blocking_clause(&self, trail: &Trail) -> Vec<Lit> {
        let rules = self.marked.iter().flat_map(|&atom| &self.model.rules.with_head[atom as usize]);
        let entering = rules.map(|&rule| rule as usize).filter(|&rule| !self.has_marked_premise(rule));
        entering.filter_map(|rule| self.true_blocker(rule, trail)).map(|lit| !lit).collect()
    }

    /// Adds the atoms between the unfounded set and falsum to the marked ones. All others then form a model. The
    /// result says for each atom whether it is left out.
    pub fn left_out_of_witness(&mut self) -> &[bool] {
        let mut atom: u32 = self.marked[0];
        while let Some(head) = self.needed_by[atom as usize].filter(|&head| head != atom) {
            self.mark(head);
            atom = head;
        }
        &self.is_marked
    }

    pub fn marked(&self) -> &[u32] {
        &self.marked
    }

    /// The blockers of the rules by which falsum is derived.
    pub fn triggers(&mut self) -> Vec<Lit> {
        debug_assert!(!self.has_model());
        let mut triggers: Vec<Lit> = Vec::new();
        self.unmark();
        self.mark(self.model.rules.falsum);
        let mut next: usize = 0;
        while let Some(&atom) = self.marked.get(next) {
            next += 1;
            let rule: usize = self.model.support(atom);
            triggers.extend(self.blockers(rule));
            (0..self.model.rules.bodies[rule].len()).for_each(|index| self.mark(self.model.rules.bodies[rule][index]));
        }
        triggers
    }

    pub fn blockers(&self, rule: usize) -> impl Iterator<Item = Lit> {
        let rules = &self.model.rules;
        rules.blockers[rule].iter().map(|&input| rules.inputs[input as usize])
    }

    /// The blocker that turned true first, which makes for the longest jump.
    fn true_blocker(&self, rule: usize, trail: &Trail) -> Option<Lit> {
        self.blockers(rule).filter(|&lit| trail.is_true(lit)).min_by_key(|&lit| trail.position_of(lit))
    }

    fn has_marked_premise(&self, rule: usize) -> bool {
        self.model.rules.bodies[rule].iter().any(|&premise| self.is_marked[premise as usize])
    }

    /// Marks `start`, and just enough other underived atoms that each of their rules, other than a ready one, is
    /// blocked or has a marked premise.
    fn mark_unfounded(&mut self, start: u32, trail: &Trail) {
        self.unmark();
        self.mark(start);
        let mut next = 0;
        while let Some(&atom) = self.marked.get(next) {
            next += 1;
            for index in 0..self.model.rules.with_head[atom as usize].len() {
                let rule = self.model.rules.with_head[atom as usize][index] as usize;
                if self.has_marked_premise(rule) || self.blockers(rule).any(|lit| trail.is_true(lit)) {
                    continue;
                }
                if let Some(&premise) = self.model.rules.bodies[rule].iter().find(|&&atom| !self.model.contains(atom)) {
                    self.mark(premise);
                }
            }
        }
    }

    fn mark(&mut self, atom: u32) {
        if !std::mem::replace(&mut self.is_marked[atom as usize], true) {
            self.marked.push(atom);
        }
    }

    fn unmark(&mut self) {
        self.marked.drain(..).for_each(|atom| self.is_marked[atom as usize] = false);
    }
}
