//! The least model of Horn rules, kept up to date while inputs block rules and backtracking frees them again.
//!
//! Each derived atom points to a rule that supports it. Blocking a rule costs nothing unless it is a support; then
//! the atoms that rest on it are withdrawn, and derived anew where another rule is ready.

use crate::engine::ir::HornRules;

const UNSUPPORTED: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct AtomState {
    support: u32,
    /// How many of its rules have no obstacle.
    ready: u32,
    /// When it was derived. The body of a support is always older than its head.
    age: u64,
}

#[derive(Clone)]
pub(super) struct LeastModel {
    pub rules: HornRules,
    atoms: Vec<AtomState>,
    /// For each rule, its true blockers plus its body atoms that are not derived.
    obstacles: Vec<u32>,
    clock: u64,
    /// Atoms whose support has met an obstacle.
    shaken: Vec<u32>,
    /// Atoms without a support that may have a ready rule.
    derivable: Vec<u32>,
    /// Atoms whose ready rules have dropped to one, since this list was last emptied.
    pub narrowed: Vec<u32>,
}

impl LeastModel {
    /// Call [`settle`](Self::settle) before reading it.
    pub fn new(rules: HornRules) -> Self {
        let mut model = Self {
            atoms: vec![AtomState { support: UNSUPPORTED, ready: 0, age: 0 }; rules.atoms()],
            obstacles: rules.bodies.iter().map(|body| body.len() as u32 + 1).collect(),
            clock: 0,
            shaken: Vec::new(),
            derivable: Vec::new(),
            narrowed: Vec::new(),
            rules,
        };
        (0..model.obstacles.len() as u32).for_each(|rule| model.remove_obstacle(rule));
        model
    }

    pub fn contains(&self, atom: u32) -> bool {
        self.atoms[atom as usize].support != UNSUPPORTED
    }

    /// The support of a derived atom.
    pub fn support(&self, atom: u32) -> usize {
        self.atoms[atom as usize].support as usize
    }

    /// Whether exactly one rule for the atom is ready.
    pub fn has_single_support(&self, atom: u32) -> bool {
        self.atoms[atom as usize].ready == 1
    }

    pub fn block(&mut self, input: u32) {
        for index in 0..self.rules.with_blocker[input as usize].len() {
            self.add_obstacle(self.rules.with_blocker[input as usize][index]);
        }
    }

    pub fn unblock(&mut self, input: u32) {
        for index in 0..self.rules.with_blocker[input as usize].len() {
            self.remove_obstacle(self.rules.with_blocker[input as usize][index]);
        }
    }

    /// Makes the derived atoms the least model again. Returns whether any support changed.
    pub fn settle(&mut self) -> bool {
        let is_changed = !self.shaken.is_empty() || !self.derivable.is_empty();
        while let Some(atom) = self.shaken.pop() {
            if self.contains(atom) && self.obstacles[self.support(atom)] > 0 {
                self.replace_support(atom);
            }
        }
        // First in, first out: shallow derivations leave more room for cheap replacements.
        let mut next = 0;
        while let Some(&atom) = self.derivable.get(next) {
            next += 1;
            if !self.contains(atom) && self.atoms[atom as usize].ready > 0 {
                self.derive(atom);
            }
        }
        self.derivable.clear();
        is_changed
    }

    /// A ready rule with an older body cannot depend on the atom, so it takes over without disturbing anything.
    fn replace_support(&mut self, atom: u32) {
        let age = self.atoms[atom as usize].age;
        let is_older = |&premise: &u32| self.atoms[premise as usize].age < age;
        let replacement = self.ready_rules(atom).find(|&rule| self.rules.bodies[rule as usize].iter().all(is_older));
        self.atoms[atom as usize].support = replacement.unwrap_or(UNSUPPORTED);
        if replacement.is_none() {
            self.derivable.push(atom);
            for index in 0..self.rules.with_body[atom as usize].len() {
                self.add_obstacle(self.rules.with_body[atom as usize][index]);
            }
        }
    }

    fn derive(&mut self, atom: u32) {
        let support = self.ready_rules(atom).next().unwrap_or(UNSUPPORTED);
        self.clock += 1;
        let state = &mut self.atoms[atom as usize];
        (state.support, state.age) = (support, self.clock);
        for index in 0..self.rules.with_body[atom as usize].len() {
            self.remove_obstacle(self.rules.with_body[atom as usize][index]);
        }
    }

    fn ready_rules(&self, atom: u32) -> impl Iterator<Item = u32> {
        self.rules.with_head[atom as usize].iter().copied().filter(|&rule| self.obstacles[rule as usize] == 0)
    }

    fn add_obstacle(&mut self, rule: u32) {
        self.obstacles[rule as usize] += 1;
        if self.obstacles[rule as usize] == 1 {
            let head = self.rules.heads[rule as usize];
            let state = &mut self.atoms[head as usize];
            state.ready -= 1;
            if state.support == rule {
                self.shaken.push(head);
            }
            if state.ready == 1 {
                self.narrowed.push(head);
            }
        }
    }

    fn remove_obstacle(&mut self, rule: u32) {
        self.obstacles[rule as usize] -= 1;
        if self.obstacles[rule as usize] == 0 {
            let head = self.rules.heads[rule as usize];
            let state = &mut self.atoms[head as usize];
            state.ready += 1;
            if state.support == UNSUPPORTED {
                self.derivable.push(head);
            }
        }
    }
}
