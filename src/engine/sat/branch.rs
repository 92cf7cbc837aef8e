//! Which variable to decide next. The focused mode follows the latest conflicts; the others have a longer memory.

use super::{Core, Mark, heap::ScoreHeap, queue::MoveToFront};
use crate::engine::sat::{Lit, Var};

const REASON_SIDE_FACTOR: usize = 10;
/// With at most so many decisions for each conflict, as in arithmetic circuits, the queue gains from the reason side
/// too. With more, as in planning, it loses.
const DENSE_DECISIONS: u64 = 5;
const URGENT_DECAY: f64 = 0.88;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    /// VMTF.
    Queue,
    /// VSIDS.
    Scores,
}

#[derive(Clone)]
pub(super) struct Branching {
    pub order: Order,
    pub heap: ScoreHeap,
    queue: MoveToFront,
    /// The variables that go before all others, in an order of their own and in no other.
    /// `is_urgent` is as long as it needs to be.
    urgent: ScoreHeap,
    is_urgent: Vec<bool>,
    /// Scratch space.
    others: Vec<Var>,
    /// Decisions to make before any other.
    pub planned: Vec<Lit>,
    /// By variable, as far as any is: whether it is in no clause yet, and so gets no decision.
    dormant: Vec<bool>,
    /// Shuffles the initial order. Seed 0 keeps the order of the input, which often means something.
    random: Option<fastrand::Rng>,
}

impl Branching {
    pub fn new(seed: u64) -> Self {
        let random = (seed != 0).then(|| fastrand::Rng::with_seed(seed));
        Self {
            order: Order::Queue,
            heap: ScoreHeap::default(),
            queue: MoveToFront::default(),
            urgent: ScoreHeap::default(),
            is_urgent: Vec::new(),
            others: Vec::new(),
            planned: Vec::new(),
            dormant: Vec::new(),
            random,
        }
    }

    pub fn new_var(&mut self, var: Var) {
        self.queue.new_var(var);
        if let Some(random) = &mut self.random {
            self.heap.new_var(random.f64());
            self.queue.bump(Var(random.u32(..=var.0)));
            self.queue.rewind();
        } else {
            self.heap.new_var(1.0 - 1.0 / f64::from(var.0 + 1));
        }
        self.note_unassigned(var);
    }

    pub fn note_unassigned(&mut self, var: Var) {
        match self.order {
            _ if self.is_urgent(var) => self.urgent.insert(var),
            Order::Queue => self.queue.note_unassigned(var),
            Order::Scores => self.heap.insert(var),
        }
    }

    pub fn note_all_unassigned(&mut self, lits: &[Lit]) {
        let vars = lits.iter().map(|lit| lit.var());
        match self.order {
            _ if !self.is_urgent.is_empty() => vars.for_each(|var| self.note_unassigned(var)),
            Order::Queue => self.queue.note_all_unassigned(vars),
            Order::Scores => vars.for_each(|var| self.heap.insert(var)),
        }
    }

    fn is_urgent(&self, var: Var) -> bool {
        self.is_urgent.get(var.index()) == Some(&true)
    }

    fn outranks(&self, var: Var, other: Var) -> bool {
        match self.order {
            _ if self.is_urgent(var) != self.is_urgent(other) => self.is_urgent(var),
            _ if self.is_urgent(var) => self.urgent.score(var) > self.urgent.score(other),
            Order::Queue => self.queue.stamp(var) > self.queue.stamp(other),
            Order::Scores => self.heap.score(var) > self.heap.score(other),
        }
    }
}

impl Core {
    /// `None` if the assignment is total.
    pub fn next_decision(&mut self) -> Option<Lit> {
        while let Some(lit) = self.branching.planned.pop() {
            if self.trail.is_false(lit) {
                self.branching.planned.clear();
            } else if !self.trail.is_true(lit) && !self.is_eliminated(lit.var()) {
                return Some(lit);
            }
        }
        let var = self.best_var()?;
        // Only that order obeys forced phases.
        let order: Order = if self.branching.is_urgent(var) { Order::Scores } else { self.branching.order };
        Some(self.phases.choose(var, order))
    }

    /// From now on, no other variable is decided while this one is open.
    pub fn decide_first(&mut self, var: Var) {
        self.freeze(var);
        let Branching { urgent, is_urgent, heap, .. } = &mut self.branching;
        (is_urgent.len()..=var.index()).for_each(|index| urgent.new_var(heap.score(Var(index as u32)).min(1.0)));
        is_urgent.resize(is_urgent.len().max(var.index() + 1), false);
        (is_urgent[var.index()], urgent.decay) = (true, URGENT_DECAY);
        urgent.insert(var);
    }

    /// A dormant variable is in no clause, and gets no decision. No model may depend on its value.
    pub fn set_dormant(&mut self, var: Var, is_dormant: bool) {
        let dormant: &mut Vec<bool> = &mut self.branching.dormant;
        dormant.resize(dormant.len().max(var.index() + 1), false);
        if std::mem::replace(&mut dormant[var.index()], is_dormant) {
            self.branching.note_unassigned(var);
        }
    }

    pub fn is_dormant(&self, var: Var) -> bool {
        self.branching.dormant.get(var.index()) == Some(&true)
    }

    /// The variables of a learnt constraint are dormant no more.
    pub fn wake(&mut self, lits: impl Iterator<Item = Lit>) {
        if !self.branching.dormant.is_empty() {
            lits.for_each(|lit| self.set_dormant(lit.var(), false));
        }
    }

    /// Marks the variables just behind a learnt clause, which are likely to be in the next conflicts. Where they far
    /// outnumber those of the conflict, they would only blur the order.
    pub fn mark_reason_side(&mut self, learnt: &[Lit]) {
        let is_dense: bool = self.counts.decisions <= DENSE_DECISIONS * self.counts.conflicts;
        if self.branching.order == Order::Queue && !is_dense || self.is_mending() {
            return;
        }
        let seen = self.analysis.marked.len();
        let mark = |core: &mut Self, lit: Lit| {
            if core.trail.level_of(lit) > 0 {
                core.analysis.mark_new(lit.var(), Mark::Seen);
            }
            true
        };
        for &lit in &learnt[1..] {
            self.all_antecedents(lit, mark);
            if self.analysis.marked.len() > seen * REASON_SIDE_FACTOR {
                return self.analysis.keep_first_marks(seen);
            }
        }
    }

    /// Promotes the variables that conflict analysis has met.
    pub fn bump_marked(&mut self) {
        let Branching { order, heap, queue, urgent, is_urgent, others, .. } = &mut self.branching;
        let mut marked: &[Var] = &self.analysis.marked;
        if !is_urgent.is_empty() {
            others.clear();
            for &var in marked {
                if is_urgent.get(var.index()) == Some(&true) { urgent.bump(var) } else { others.push(var) }
            }
            marked = others;
            urgent.decay();
        }
        match order {
            Order::Queue => queue.bump_all(marked),
            Order::Scores => {
                marked.iter().for_each(|&var| heap.bump(var));
                heap.decay();
            }
        }
    }

    /// Promotes variables outside conflict analysis.
    pub(super) fn promote(&mut self, vars: impl Iterator<Item = Var>) {
        vars.for_each(|var| _ = self.analysis.mark_new(var, Mark::Seen));
        self.bump_marked();
        self.analysis.clear();
        self.branching.queue.rewind();
    }

    /// The highest level, from `floor` on, whose decisions a restart would only make again.
    pub(super) fn reusable_level(&mut self, floor: u32) -> u32 {
        let Some(next) = self.best_var() else { return self.trail.level() };
        let is_redone = |level: u32| self.branching.outranks(self.trail.lits()[self.trail.len_at(level)].var(), next);
        (floor..self.trail.level()).find(|&level| !is_redone(level)).unwrap_or(self.trail.level())
    }

    /// The first copy of an engine takes the other mode. Further ones also get a new order and other phases.
    pub fn diversify(&mut self, worker: usize, seed: u64) {
        if worker % 2 == 1 {
            self.switch_mode();
        }
        if worker > 1 {
            let (mut random, vars) = (fastrand::Rng::with_seed(seed), self.var_count() as u32);
            self.promote((0..vars).map(|_| Var(random.u32(..vars))));
            (0..worker / 2).for_each(|_| self.reset_phases(false));
        }
    }

    pub fn sort_by_activity(&self, vars: &mut [Var]) {
        vars.sort_by(|&a, &b| self.branching.outranks(b, a).cmp(&self.branching.outranks(a, b)));
    }

    pub(super) fn set_order(&mut self, order: Order) {
        let vars: u32 = self.var_count() as u32;
        match (std::mem::replace(&mut self.branching.order, order), order) {
            (Order::Scores, Order::Queue) => self.branching.queue.rewind(),
            (Order::Queue, Order::Scores) => (0..vars).rev().for_each(|var| self.branching.heap.insert(Var(var))),
            _ => {}
        }
    }

    fn best_var(&mut self) -> Option<Var> {
        let is_awake = |var: Var| self.branching.dormant.get(var.index()) != Some(&true);
        let is_open = |var: Var| !self.trail.is_assigned(var) && !self.extension.is_eliminated(var) && is_awake(var);
        if !self.branching.is_urgent.is_empty() {
            match self.branching.urgent.best(is_open) {
                Some(var) => return Some(var),
                None if self.trail.level() > 0 => {}
                None => (self.branching.urgent, self.branching.is_urgent) = Default::default(),
            }
        }
        match self.branching.order {
            Order::Queue => self.branching.queue.best(is_open),
            Order::Scores => self.branching.heap.best(is_open),
        }
    }
}

impl Branching {
    /// Has the variables from this one on wait until the others are decided, or they take part in a conflict.
    pub(super) fn postpone_from(&mut self, first: Var) {
        self.queue.bump_all(&Vec::from_iter((1..first.0).map(Var)));
        self.queue.rewind();
    }
}
