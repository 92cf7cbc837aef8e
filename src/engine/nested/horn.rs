//! "This Horn block has no model", decided without search.
//!
//! If the least model lacks falsum, it is a witness. If an indispensable atom hangs on one rule, the trail is one
//! step from a witness, and the blockers of that rule must stay false.

use std::sync::Arc;

use super::{GUARD, HornRules, Outline, least_model::LeastModel};
use crate::engine::{Event, Halt, LevelStatistics, Lit, Port, Priority, Statistics, StepKind, Theory, Trail};

const NAME: &str = "Horn theory";
/// How often a witness is recomputed from inside itself, in the hope of a smaller one.
const SHRINK_ROUNDS: usize = 3;

#[derive(Clone)]
pub(in crate::engine) struct Horn {
    guard: Lit,
    model: LeastModel,
    is_indispensable: Vec<bool>,
    /// The events whose inputs block rules now.
    blocking: Vec<Event>,
    /// A scratch set of atoms, as a list and as flags.
    marked: Vec<u32>,
    is_marked: Vec<bool>,
    /// Takes note of each witness, for the residues of the blocks further out.
    outline: Option<Arc<Outline>>,
    counts: LevelStatistics,
}

impl Horn {
    pub fn new(guard: Lit, rules: HornRules, outline: Option<Arc<Outline>>) -> Self {
        Self {
            guard,
            outline,
            is_indispensable: rules.indispensable(),
            is_marked: vec![false; rules.atoms()],
            model: LeastModel::new(rules),
            blocking: Vec::new(),
            marked: Vec::new(),
            counts: LevelStatistics { horn_theories: 1, ..LevelStatistics::default() },
        }
    }

    fn blockers(&self, rule: usize) -> impl Iterator<Item = Lit> {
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

    /// The negated guard and the negated blockers that keep the marked atoms from being derived.
    fn blocking_clause(&mut self, trail: &Trail) -> Vec<Lit> {
        let rules = self.marked.iter().flat_map(|&atom| &self.model.rules.with_head[atom as usize]);
        let entering = rules.map(|&rule| rule as usize).filter(|&rule| !self.has_marked_premise(rule));
        let blockers = entering.filter_map(|rule| self.true_blocker(rule, trail));
        let clause = blockers.chain([self.guard]).map(|lit| !lit).collect();
        self.unmark();
        clause
    }

    /// The least model leaves all it can false: a cycle with its tails, or several separate parts of a graph. The
    /// atom that was marked last lies deepest, and what keeps it false is often a much smaller set.
    fn witness_clause(&mut self, trail: &Trail) -> Vec<Lit> {
        self.mark_unfounded(self.model.rules.falsum, trail);
        for _ in 0..SHRINK_ROUNDS {
            let size = self.marked.len();
            let Some(&deepest) = self.marked[1..].iter().rfind(|&&atom| self.is_indispensable[atom as usize]) else {
                break;
            };
            self.mark_unfounded(deepest, trail);
            if self.marked.len() == size {
                break;
            }
        }
        self.blocking_clause(trail)
    }

    /// Keeps the last ready rule of an indispensable atom from being blocked.
    fn protect(&mut self, atom: u32, port: &mut Port<'_>) {
        if !self.is_indispensable[atom as usize] || !self.model.has_single_support(atom) {
            return;
        }
        let rule = self.model.support(atom);
        if self.blockers(rule).all(|lit| port.trail().is_assigned(lit.var())) {
            return;
        }
        self.mark_unfounded(atom, port.trail());
        let reason = self.blocking_clause(port.trail());
        for lit in self.blockers(rule) {
            if !port.trail().is_assigned(lit.var()) {
                port.imply(!lit, &reason);
            }
        }
    }

    /// The blockers of the rules by which falsum is derived.
    fn triggers(&mut self) -> Vec<Lit> {
        let mut triggers: Vec<Lit> = Vec::new();
        self.mark(self.model.rules.falsum);
        let mut next = 0;
        while let Some(&atom) = self.marked.get(next) {
            next += 1;
            let rule = self.model.support(atom);
            triggers.extend(self.blockers(rule));
            (0..self.model.rules.bodies[rule].len()).for_each(|index| self.mark(self.model.rules.bodies[rule][index]));
        }
        self.unmark();
        triggers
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

impl Theory for Horn {
    fn name(&self) -> String {
        NAME.to_owned()
    }

    fn priority(&self) -> Priority {
        Priority::Horn
    }

    fn attach(&mut self, port: &mut Port<'_>) {
        port.core.roam();
        port.subscribe(self.guard, GUARD);
        self.model.rules.inputs.iter().zip(0..).for_each(|(&lit, input)| port.subscribe(lit, input));
    }

    fn propagate(&mut self, events: &[Event], port: &mut Port<'_>) -> Result<(), Halt> {
        self.counts.calls += 1;
        for &event in events {
            if event.key == GUARD {
                self.model.narrowed.extend(0..=self.model.rules.falsum);
            } else {
                self.model.block(event.key);
                self.blocking.push(event);
            }
        }
        let is_changed = self.model.settle();
        let mut narrowed = std::mem::take(&mut self.model.narrowed);
        if !self.model.contains(self.model.rules.falsum) {
            if !port.trail().is_false(self.guard) {
                self.counts.models += 1;
                if let Some(outline) = &self.outline {
                    outline
                        .last_move()
                        .iter_mut()
                        .zip(0..)
                        .for_each(|(value, atom)| *value = self.model.contains(atom));
                }
                let clause = self.witness_clause(port.trail());
                port.trace(StepKind::Witness, NAME, || clause.clone());
                port.learn(clause);
            }
        } else if port.trail().is_true(self.guard) {
            if is_changed {
                port.trace(StepKind::Triggers, NAME, || self.triggers());
            }
            narrowed.iter().for_each(|&atom| self.protect(atom, port));
        }
        narrowed.clear();
        self.model.narrowed = narrowed;
        Ok(())
    }

    fn backtrack(&mut self, kept: usize) {
        while let Some(event) = self.blocking.pop_if(|event| event.position as usize >= kept) {
            self.model.unblock(event.key);
        }
    }

    fn relied_on(&mut self, trail: &Trail, lits: &mut Vec<Lit>) {
        if trail.is_true(self.guard) {
            self.model.settle();
            lits.extend(self.triggers().into_iter().map(|trigger| !trigger));
        } else {
            lits.push(!self.guard);
        }
    }

    fn add_statistics(&self, depth: usize, statistics: &mut Statistics) {
        statistics.add(depth + 1, &self.counts);
    }
}
