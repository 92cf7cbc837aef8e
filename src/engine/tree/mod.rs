//! Branch and cut: a search for a model in which a sum stays within a limit, led by the linear relaxation.
//!
//! The relaxation has the clauses and the rows. A solution without fractions is only a candidate: the caller tries it on
//! the whole problem, and hands back why it fails. Every bound that closes a node is proved in integers.

mod bases;
mod merging;
mod pseudo_costs;
mod root;
mod scout;
#[cfg(test)]
mod tests;

use std::{cmp::Reverse, collections::BinaryHeap};

pub(super) use self::scout::Scout;
use self::{bases::Bases, pseudo_costs::PseudoCosts, root::Rounds};
use super::{
    sat::{Budget, Lit, Var},
    search::Engine,
    theories::{Program, Verdict, Words},
};
use crate::error::Error;

/// The work between two looks at the limits.
const SLICE: u64 = 5_000_000;
/// A larger tree is given up.
const MAX_STEPS: usize = 1 << 24;
/// A smaller one starts again when the program is built anew. So does one that has not halved the root's gap when it
/// reaches this size, which then grows.
const SMALL_TREE: u64 = 500;
const GROWTH: u64 = 4;
/// A child is taken up at once while its bound is within this share of the gap.
const PLUNGE: f64 = 0.25;
/// Dives and probes each get one such part of the work.
const DIVE_PARTS: u64 = 8;
const PROBE_PARTS: u64 = 2;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Node {
    /// The sum is at least this.
    bound: i64,
    /// The last of its literals in `steps`, counted from 1. The root has none.
    step: Reverse<u32>,
    /// The bits of the parent's relaxed cost, and of how far the last literal was from true.
    origin: Option<(u64, u64)>,
}

#[derive(Clone, Copy)]
enum Visit {
    /// A copy of the root, for what can be cut or fixed there.
    Root,
    Node(Node),
    /// A search for a candidate, which owes no proof. It has the node to fall back on.
    Dive(Node, Option<Node>),
}

pub(crate) enum Finding {
    NoModel,
    Candidate(Vec<Lit>),
    /// The work allowed is used up, or the tree is given up.
    Nothing,
}

#[derive(Clone, Default)]
pub(crate) struct Tree {
    /// The terms that were open when the program was built, and the weight of those that were true.
    sum: Vec<(i64, Lit)>,
    pub settled: i64,
    limit: i64,
    program: Option<Program>,
    /// Why candidates have failed.
    lemmas: Vec<Words>,
    rounds: Rounds,
    is_root_due: bool,
    /// What all models within the limit have.
    fixed: Vec<Lit>,
    /// The literals of nodes, each with the step before it.
    steps: Vec<(u32, Lit)>,
    /// The literals that have been tried out, one on each level after the assumptions.
    tried: Vec<Lit>,
    open: BinaryHeap<Reverse<Node>>,
    /// They last as long as the program's rows keep their numbers.
    bases: Bases,
    visit: Option<Visit>,
    floor: i64,
    costs: PseudoCosts,
    /// The limit when the tree last started.
    root_limit: i64,
    restarts: u32,
    nodes: u64,
    dives: u64,
    /// The count of nodes before which there is no other dive.
    next_dive: u64,
    dive_work: u64,
    probe_work: u64,
    pub work: u64,
    pub is_given_up: bool,
}

impl Tree {
    /// The weights are positive, and their total fits a row.
    pub fn new(sum: Vec<(i64, Lit)>) -> Self {
        Self { sum, limit: i64::MAX, root_limit: i64::MAX, open: [Reverse(Node::default())].into(), ..Self::default() }
    }

    /// No model within the limit costs less.
    pub fn bound(&self) -> i64 {
        let current: Option<i64> = if let Some(Visit::Node(node)) = self.visit { Some(node.bound) } else { None };
        self.open.peek().map(|node| node.0.bound).into_iter().chain(current).min().unwrap_or(0).max(self.floor)
    }

    /// The literals that have been found to hold in all models within the limit, since this was last asked.
    pub fn take_fixed(&mut self) -> Vec<Lit> {
        std::mem::take(&mut self.fixed)
    }

    /// Takes in literals of the last candidate that no model within the limit has together.
    pub fn refuse(&mut self, core: &[Lit]) {
        let lemma: Words = (core.iter().map(|&lit| (1, !lit)).collect(), 1);
        self.is_given_up |= !self.program.as_mut().is_some_and(|program| program.add(lemma.clone()));
        self.lemmas.push(lemma);
    }

    /// Goes on until its `work` reaches `until`. The assumptions are the same in each call, and the limit never rises.
    /// What was [taken](Self::take_fixed) must follow from them by propagation.
    pub fn explore(
        &mut self,
        engine: &mut Engine,
        (assumptions, limit): (&[Lit], i64),
        until: u64,
        budget: &mut Budget,
    ) -> Result<Finding, Error> {
        if self.work == 0 && !self.sum.is_empty() {
            engine.backtrack(0);
            engine.freeze(assumptions.iter().map(|lit| lit.var()));
            engine.core.eliminate_now(budget);
        }
        self.tried.clear();
        let finding: Result<Finding, Error> = match engine.begin_trials(assumptions) {
            true => self.search(engine, limit, until, budget),
            false => Ok(Finding::NoModel),
        };
        engine.undo_trials(0);
        finding
    }

    fn search(&mut self, engine: &mut Engine, limit: i64, until: u64, budget: &mut Budget) -> Result<Finding, Error> {
        if std::mem::replace(&mut self.limit, limit) != limit {
            let goal: Words = self.goal();
            self.program.iter_mut().for_each(|program| _ = program.aim_at(&goal));
            self.is_root_due = true;
        }
        let Some(mut program) = self.program.take().or_else(|| self.build(engine, None)) else {
            self.is_given_up = true;
            return Ok(Finding::Nothing);
        };
        let mut finding: Result<Option<Finding>, Error> = Ok(None);
        while self.work < until && !self.is_given_up && matches!(finding, Ok(None)) {
            let is_dive: bool = matches!(self.visit, Some(Visit::Dive(..)));
            finding = budget.check().map(|()| self.advance(&mut program, engine, budget));
            let work: u64 = 1000 + program.take_work();
            (self.work, self.dive_work) = (self.work + work, self.dive_work + if is_dive { work } else { 0 });
            self.is_given_up |= self.steps.len() > MAX_STEPS;
        }
        self.program = Some(program);
        Ok(finding?.unwrap_or(Finding::Nothing))
    }

    fn next_visit(&mut self) -> Option<Visit> {
        let Reverse(best): Reverse<Node> = *self.open.peek().filter(|best| best.0.bound <= self.limit)?;
        if self.nodes > SMALL_TREE * GROWTH.pow(self.restarts)
            && best.bound - self.floor < self.limit - best.bound
            && self.root_limit > self.limit
        {
            self.restart();
            (self.restarts, self.rounds, self.is_root_due) = (self.restarts + 1, Rounds::default(), true);
        }
        Some(if std::mem::take(&mut self.is_root_due) {
            Visit::Root
        } else {
            self.open.pop();
            Visit::Node(best)
        })
    }

    /// Solves one program, and acts on it.
    fn advance(&mut self, program: &mut Program, engine: &mut Engine, budget: &mut Budget) -> Option<Finding> {
        self.visit = self.visit.or_else(|| self.next_visit());
        let Some(visit) = self.visit else { return Some(Finding::NoModel) };
        let mut node: Node = if let Visit::Node(node) | Visit::Dive(node, _) = visit { node } else { Node::default() };
        let verdict: Verdict = match self.enter(node, program, engine) {
            true => {
                self.bases.restore(node.step.0, program);
                program.judge(&engine.core.trail, SLICE)?
            }
            false => Verdict::Violated,
        };
        let Verdict::Open(slack, implied) = verdict else {
            budget.spend_conflict();
            engine.core.counts.conflicts += 1;
            self.visit =
                if let Visit::Dive(_, other) = visit { other.map(|node| Visit::Dive(node, None)) } else { None };
            return matches!(visit, Visit::Root).then_some(Finding::NoModel);
        };
        let cost: f64 = self.limit as f64 - program.slack();
        node.bound = node.bound.max(self.limit.saturating_sub(slack));
        if let Some((before, distance)) = node.origin.take() {
            let lit: Lit = self.steps[node.step.0 as usize - 1].1;
            self.costs.note(lit, f64::from_bits(distance), cost - f64::from_bits(before));
        }
        if let Visit::Root = visit {
            self.floor = self.floor.max(node.bound);
            self.fixed.extend(implied);
            return self.improve_root(program, engine);
        }
        implied.into_iter().for_each(|lit| node = self.child(node, lit));
        let is_dive: bool = matches!(visit, Visit::Dive(..));
        let mut fractional: Vec<(Var, f64)> = program.fractional().collect();
        let was_open: usize = fractional.iter().filter(|one| !engine.core.trail.is_assigned(one.0)).count();
        self.visit = Some(if is_dive { Visit::Dive(node, None) } else { Visit::Node(node) });
        if !self.enter(node, program, engine) {
            return None;
        }
        let is_open = |var: Var| !engine.core.trail.is_assigned(var);
        fractional.retain(|one| is_open(one.0));
        if !program.is_feasible() && fractional.is_empty() {
            fractional.extend(program.vars().find(|&var| is_open(var)).map(|var| (var, 0.5)));
        } else if fractional.len() < was_open {
            // Propagation has overtaken the solution.
            return None;
        }
        if fractional.is_empty() {
            let value = |(var, value): (Var, f64)| {
                var.is(if is_open(var) { value > 0.5 } else { engine.core.trail.is_true(var.is(true)) })
            };
            return Some(Finding::Candidate(program.solution().map(value).collect()));
        } else if is_dive {
            self.dive(node, &fractional, engine);
        } else if self.dive_work * DIVE_PARTS < self.work && self.nodes >= self.next_dive {
            (self.dives, self.next_dive) = (self.dives + 1, self.nodes + self.dives / 2);
            self.postpone(node, program);
            self.dive(node, &fractional, engine);
        } else {
            self.branch((node, cost), fractional, program);
            engine.core.counts.decisions += 1;
        }
        None
    }

    /// Puts a node's literals on the trail. Returns false if propagation refutes them.
    fn enter(&mut self, node: Node, program: &mut Program, engine: &mut Engine) -> bool {
        let earlier = |&step: &u32| step.checked_sub(1).map(|index| self.steps[index as usize].0);
        let steps = std::iter::successors(Some(node.step.0), earlier).take_while(|&step| step > 0);
        let mut lits: Vec<Lit> =
            steps.map(|step| self.steps[step as usize - 1].1).chain(self.fixed.iter().rev().copied()).collect();
        lits.reverse();
        let shared: usize = self.tried.iter().zip(&lits).take_while(|(old, new)| old == new).count();
        let base: u32 = engine.core.trail.level() - self.tried.len() as u32;
        engine.undo_trials(base + shared as u32);
        let before: usize = engine.core.trail.lits().len();
        let passed: usize = shared + lits[shared..].iter().take_while(|&&lit| engine.try_out(lit)).count();
        program.charge((4 * lits.len() + 100 * (engine.core.trail.lits().len() - before)) as u64);
        engine.undo_trials(base + passed as u32);
        let is_open: bool = passed == lits.len();
        lits.truncate(passed);
        self.tried = lits;
        is_open
    }

    fn improve_root(&mut self, program: &mut Program, engine: &mut Engine) -> Option<Finding> {
        if !self.enter(Node::default(), program, engine) {
            return Some(Finding::NoModel);
        }
        self.is_given_up |= self.is_clausal(engine);
        if self.is_given_up {
            return None;
        }
        let fixed: usize = program.vars().filter(|&var| engine.core.trail.is_assigned(var)).count();
        if 8 * fixed > program.vars().count() && fixed < program.vars().count() {
            self.work += program.take_work();
            match self.build(engine, Some(program)) {
                Some(smaller) => *program = smaller,
                None => self.is_given_up = true,
            }
            if self.nodes < SMALL_TREE {
                self.restart();
            }
        } else if !self.cut(program, engine) {
            self.visit = None;
        }
        None
    }

    fn restart(&mut self) {
        (self.floor, self.nodes, self.next_dive, self.root_limit) = (self.bound(), 0, 0, self.limit);
        (self.open, self.steps, self.bases) = ([Reverse(Node::default())].into(), Vec::new(), Bases::default());
    }

    fn child(&mut self, parent: Node, lit: Lit) -> Node {
        self.steps.push((parent.step.0, lit));
        Node { step: Reverse(self.steps.len() as u32), ..parent }
    }

    /// Dives take turns to round what is nearest to an integer, to the best model, or to true.
    fn dive(&mut self, node: Node, fractional: &[(Var, f64)], engine: &Engine) {
        let aim = |&(var, value): &(Var, f64)| {
            let lit: Lit = match self.dives % 3 {
                1 => var.is(value > 0.5),
                2 => engine.core.incumbent(var).unwrap_or(var.is(value > 0.5)),
                _ => var.is(true),
            };
            (lit, if lit.is_positive() { value } else { 1.0 - value })
        };
        let nearest: Option<(Lit, f64)> = fractional.iter().map(aim).max_by(|one, other| one.1.total_cmp(&other.1));
        self.visit = nearest.map(|(lit, _)| Visit::Dive(self.child(node, lit), Some(self.child(node, !lit))));
    }

    fn branch(&mut self, (node, cost): (Node, f64), fractional: Vec<(Var, f64)>, program: &mut Program) {
        self.work += program.take_work();
        let (var, value) = self.costs.choose(fractional, program, self.probe_work * PROBE_PARTS < self.work);
        let work: u64 = program.take_work();
        (self.work, self.probe_work, self.nodes) = (self.work + work, self.probe_work + work, self.nodes + 1);
        let [far, near]: [Node; 2] = [value <= 0.3, value > 0.3].map(|side| {
            let distance: f64 = if side { 1.0 - value } else { value };
            Node { origin: Some((cost.to_bits(), distance.to_bits())), ..self.child(node, var.is(side)) }
        });
        self.postpone(far, program);
        let least: i64 = self.bound();
        let is_promising: bool = (node.bound - least) as f64 <= PLUNGE * (self.limit - least) as f64;
        self.visit = is_promising.then_some(Visit::Node(near));
        if !is_promising {
            self.postpone(near, program);
        }
    }

    fn postpone(&mut self, node: Node, program: &Program) {
        self.bases.save(node.step.0, program);
        self.open.push(Reverse(node));
    }
}
