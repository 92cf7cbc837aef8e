//! The passes of a certifying search, and the first steps of its certificate, which justify what they have changed.

use std::ops::Range;

use super::{
    ir::{Block, Gate, Lists, Lit, Meaning, Problem, Refutation, deeper},
    nested::recognise_patterns,
    passes::{Dissolved, add_selectors, check_spans, rewrite_traceably},
    sat::{Budget, Naming, name_of},
    settings::Settings,
};
use crate::{
    error::Error,
    proof::{
        Journal, normalized,
        step::{Name, Step, TRUE, Witness},
    },
};

struct Preamble<'a> {
    journal: &'a Journal,
    /// By variable. Those from `given` on are made by the passes.
    names: Vec<Name>,
    given: u32,
    /// By block: the blocks inside it that are now clauses.
    dissolved: Vec<Vec<u32>>,
}

/// Prepares a problem that has just been lowered. Gates are looked for from the depth `first_depth` on.
pub(super) fn prepare(
    problem: &mut Problem,
    (settings, first_depth): (&Settings, usize),
    journal: &Journal,
    budget: &Budget,
) -> Result<Naming, Error> {
    let mut originals: Vec<Lists<Lit>> = Vec::new();
    number(&mut problem.root, journal, &mut originals);
    let (given, mut dissolved, mut asked_goals): (u32, Vec<Dissolved>, Vec<Vec<Lit>>) =
        (problem.vars, Vec::new(), Vec::new());
    if settings.rewrites {
        asked_goals = recognise_patterns(problem, true);
        // A bound of an integer must not become a gate.
        let looks_in = |depth: usize, block: &Block| depth >= first_depth && !block.has_integers();
        dissolved = rewrite_traceably(problem, &looks_in, budget)?;
    }
    add_selectors(problem, &|block| settings.horn && block.gates.is_empty());
    check_spans(problem)?;

    let names: Vec<Name> = (1..=problem.vars as Name).collect();
    let mut preamble = Preamble { journal, names, given, dissolved: vec![Vec::new(); originals.len()] };
    for (goals, var) in asked_goals.iter().zip(given as usize..) {
        preamble.names[var] = journal.and(goals.iter().map(|&goal| name_of(goal)));
    }
    problem.root.tree().for_each(|block| preamble.define(block));
    dissolved.iter().for_each(|one| preamble.dissolve(one));
    problem.root.tree().for_each(|block| preamble.justify(block, &originals[block.origin as usize]));
    Ok(Naming { journal: journal.clone(), names: preamble.names.into() })
}

/// Numbers the blocks, keeps the clauses of the inner ones, and tells the journal of their integers.
fn number(block: &mut Block, journal: &Journal, originals: &mut Vec<Lists<Lit>>) {
    block.origin = originals.len() as u32;
    originals.push(if block.origin == 0 { Lists::default() } else { block.clauses.clone() });
    for leaf in &block.leaves {
        if let Meaning::Integer(domain, values) = &leaf.meaning {
            let bounds = values.iter().copied().zip(leaf.wires[1..].iter().map(|wire| name_of(wire.0)));
            journal.declare(name_of(leaf.wires[0].0), domain.clone(), bounds);
        }
    }
    block.refutations.iter_mut().for_each(|inner| deeper(|| number(&mut inner.block, journal, originals)));
}

impl Preamble<'_> {
    fn name(&self, lit: Lit) -> Name {
        self.names[lit.var().index()] * name_of(lit).signum()
    }

    fn names(&self, clause: &[Lit]) -> Vec<Name> {
        clause.iter().map(|&lit| self.name(lit)).collect()
    }

    fn record(&self, block: u32, clause: Vec<Name>, step: impl FnOnce(Vec<Name>) -> Step) {
        normalized(clause).into_iter().zip([step]).for_each(|(clause, step)| self.journal.record(block, step(clause)));
    }

    fn define(&mut self, block: &Block) {
        for Gate { lit, clauses, is_two_sided } in &block.gates {
            let when: Name = self.conditions(*lit, clauses, block);
            if lit.var().0 >= self.given {
                self.names[lit.var().index()] = when * name_of(*lit).signum();
            } else {
                let unless: Name = if *is_two_sided { self.conditions(!*lit, clauses, block) } else { -when };
                self.journal.record(block.origin, Step::Gate([name_of(*lit), when, unless]));
            }
        }
    }

    /// True if none of the clauses forbids the literal.
    fn conditions(&self, lit: Lit, ids: &Range<usize>, block: &Block) -> Name {
        let forbidding = ids.clone().map(|id| &block.clauses[id]).filter(|clause| clause.contains(&!lit));
        let rest =
            |clause: &[Lit]| self.journal.or(clause.iter().filter(|&&own| own != !lit).map(|&own| self.name(own)));
        self.journal.and(Vec::from_iter(forbidding.map(rest)))
    }

    fn dissolve(&mut self, Dissolved { host, refutation: Refutation { guard, block, .. }, excuses }: &Dissolved) {
        let kept = block.clauses.iter().filter(|clause| clause.contains(guard)).map(|clause| self.names(clause));
        self.restate(block.origin, kept.chain(excuses.iter().map(|&excuse| vec![-self.name(excuse)])));
        if *host > 0 {
            let fails: Name = self.journal.or(self.names(excuses));
            self.journal.record(block.origin, Step::Core(Vec::from_iter((fails != TRUE).then_some(-fails))));
        }
        self.record(*host, self.names(&[excuses, &[!*guard][..]].concat()), |clause| {
            Step::Witness(Witness { block: block.origin, clause, choices: Vec::new(), values: Vec::new() })
        });
        self.dissolved[*host as usize].push(block.origin);
    }

    fn restate(&self, origin: u32, clauses: impl Iterator<Item = Vec<Name>>) {
        clauses.for_each(|clause| self.record(origin, clause, Step::Restated));
        self.journal.record(origin, Step::Restate(self.dissolved[origin as usize].clone()));
    }

    /// Gives the checker each clause of a block that it lacks.
    fn justify(&self, block: &Block, original: &Lists<Lit>) {
        let mut is_of_gate: Vec<bool> = vec![false; block.clauses.len()];
        block.gates.iter().for_each(|gate| is_of_gate[gate.clauses.clone()].fill(true));
        let is_same = || {
            block.gates.is_empty()
                && self.dissolved[block.origin as usize].is_empty()
                && block.clauses.iter().eq(original.iter())
        };
        let clauses = || block.clauses.iter().zip(&is_of_gate);
        if block.origin > 0 && !is_same() {
            self.restate(block.origin, clauses().filter(|one| !one.1).map(|one| self.names(one.0)));
        }
        let is_new = |clause: &[Lit]| block.origin == 0 && clause.last().is_some_and(|last| last.var().0 >= self.given);
        for (clause, _) in clauses().filter(|&(clause, &is_of_gate)| is_of_gate || is_new(clause)) {
            self.record(block.origin, self.names(clause), Step::Clause);
        }
    }
}
