//! Gate recovery: which hidden variables of an inner block are functions of the others.
//!
//! Variables are *settled* one by one, starting from the outer ones. A clause is *ready* for its last unsettled
//! variable. That variable is a gate if its ready clauses define it, or if they are all that could keep one of its
//! literals from being true. Where no gate is in sight, a variable is settled as a free choice.

use rustc_hash::FxHashMap;

use super::Effort;
use crate::engine::ir::{Block, HornRules, Lists, Lit, Problem, Var, deeper};
use crate::engine::sat::GateFinder;

/// A look at a variable reads all its ready clauses, and each literal of a new one pays for so many. Without this, a
/// variable in many clauses takes quadratic time.
const CLAUSES_PER_NEW_LITERAL: usize = 16;

pub(super) fn recover(problem: &mut Problem, effort: &mut Effort<'_>) {
    recover_where(problem, &|_, _| true, effort);
}

/// Tells the blocks in which to look by their depth and their contents.
pub(super) type Filter<'a> = &'a dyn Fn(usize, &Block) -> bool;

pub(super) fn recover_where(problem: &mut Problem, looks_in: Filter<'_>, effort: &mut Effort<'_>) {
    let vars = problem.vars as usize;
    Tree { depths: vec![0; vars], is_wanted: vec![false; 2 * vars], marks: vec![false; 2 * vars], looks_in, effort }
        .visit(&mut problem.root, 0);
}

struct Tree<'a, 'b> {
    depths: Vec<usize>,
    /// By literal: whether its block may gain from it other than through its own clauses.
    is_wanted: Vec<bool>,
    marks: Vec<bool>,
    looks_in: Filter<'a>,
    effort: &'a mut Effort<'b>,
}

impl Tree<'_, '_> {
    fn visit(&mut self, block: &mut Block, depth: usize) {
        block.vars.iter().for_each(|var| self.depths[var.index()] = depth);
        for refutation in &mut block.refutations {
            self.want(!refutation.guard, depth);
            deeper(|| self.visit(&mut refutation.block, depth + 1));
        }
        block.helping_leaves().for_each(|lit| self.want(lit, depth));
        for &lit in block.clauses.iter().flatten() {
            if self.depths[lit.var().index()] < depth {
                self.want(lit, depth);
            }
        }
        if depth > 0 && !self.effort.is_spent() && (self.looks_in)(depth, block) {
            // A Horn block needs no search as it stands. It gains only if it consists of gates, and so vanishes.
            let is_horn = HornRules::is_horn(block);
            let definitions = Recovery::new(block, &self.is_wanted, &mut self.marks).run(!is_horn, self.effort);
            if !is_horn || definitions.len() == block.vars.len() {
                annotate(block, definitions);
            }
        }
    }

    /// Notes that the block at `depth` gains from `lit`. Each negation on the way to its owner turns that round.
    fn want(&mut self, lit: Lit, depth: usize) {
        self.is_wanted[lit.is((depth - self.depths[lit.var().index()]).is_multiple_of(2)).index()] = true;
    }
}

struct Definition {
    lit: Lit,
    clauses: Vec<u32>,
    is_two_sided: bool,
}

/// Puts the clauses of the gates first, gate by gate.
fn annotate(block: &mut Block, definitions: Vec<Definition>) {
    let old = std::mem::take(&mut block.clauses);
    let mut is_taken = vec![false; old.len()];
    for Definition { lit, clauses, is_two_sided } in definitions {
        clauses.iter().for_each(|&id| is_taken[id as usize] = true);
        block.add_gate(lit, is_two_sided, clauses.iter().map(|&id| old[id as usize].iter().copied()));
    }
    old.iter().zip(is_taken).filter(|&(_, is_taken)| !is_taken).for_each(|(lits, _)| block.clauses.push(lits.to_vec()));
}

/// The search in one block. Its tables are indexed by *local* literals, over the positions in `block.vars`.
struct Recovery<'a> {
    block: &'a Block,
    is_wanted: &'a [bool],
    marks: &'a mut [bool],
    hidden: Lists<Lit>,
    occurrences: Lists<u32>,
    /// By clause: how many of its variables are not settled.
    open: Vec<u32>,
    ready: Vec<Vec<u32>>,
    /// By variable: the literals of the clauses that have become ready since the last look.
    news: Vec<usize>,
    is_settled: Vec<bool>,
    /// The variables with new ready clauses.
    touched: Vec<Var>,
    definitions: Vec<Definition>,
}

impl<'a> Recovery<'a> {
    fn new(block: &'a Block, is_wanted: &'a [bool], marks: &'a mut [bool]) -> Self {
        let local: FxHashMap<Var, Var> = block.vars.iter().copied().zip((0..).map(Var)).collect();
        let mut hidden: Lists<Lit> = Lists::default();
        for clause in block.clauses.iter() {
            hidden.push(clause.iter().filter_map(|lit| Some(local.get(&lit.var())?.is(lit.is_positive()))));
        }
        let pairs = hidden.iter().zip(0..).flat_map(|(lits, id)| lits.iter().map(move |lit| (lit.0, id)));
        Self {
            block,
            is_wanted,
            marks,
            occurrences: Lists::grouped(2 * local.len(), pairs.collect()),
            open: hidden.iter().map(|lits| lits.len() as u32).collect(),
            hidden,
            ready: vec![Vec::new(); 2 * local.len()],
            news: vec![0; local.len()],
            is_settled: vec![false; local.len()],
            touched: (0..local.len() as u32).map(Var).collect(),
            definitions: Vec::new(),
        }
    }

    fn run(mut self, makes_choices: bool, effort: &mut Effort<'_>) -> Vec<Definition> {
        (0..self.hidden.len() as u32).for_each(|id| self.note_if_ready(id));
        // Encoders number the inputs of a circuit first, but a file may have been shuffled since.
        let mut choices: Vec<Var> = (0..self.is_settled.len() as u32).map(Var).filter(|_| makes_choices).collect();
        choices.sort_by_cached_key(|&var| self.is_conjunction(var));
        let mut choices = choices.into_iter();
        while !effort.is_spent() {
            let mut touched = std::mem::take(&mut self.touched);
            touched.sort_unstable();
            touched.dedup();
            touched.iter().for_each(|&var| self.try_to_define(var, effort));
            if touched.is_empty() {
                let Some(choice) = choices.find(|var| !self.is_settled[var.index()]) else { break };
                self.settle(choice);
            }
        }
        self.definitions
    }

    fn try_to_define(&mut self, var: Var, effort: &mut Effort<'_>) {
        if self.is_settled[var.index()] {
            return;
        }
        let lits = [var.is(true), var.is(false)];
        let ready = |lit: Lit| &self.ready[lit.index()][..];
        let is_one_sided = |&lit: &Lit| {
            !self.is_wanted[self.global(!lit).index()] && ready(!lit).len() == self.occurrences[(!lit).index()].len()
        };
        let definition = if let Some(lit) = lits.into_iter().find(is_one_sided) {
            Definition { lit: self.global(lit), clauses: ready(!lit).to_vec(), is_two_sided: false }
        } else if lits.iter().any(|&lit| ready(lit).is_empty())
            || ready(lits[0]).len() + ready(lits[1]).len() > CLAUSES_PER_NEW_LITERAL * self.news[var.index()]
        {
            return;
        } else {
            self.news[var.index()] = 0;
            effort.spend(lits.into_iter().flat_map(ready).map(|&id| 4 * self.block.clauses[id as usize].len()).sum());
            let Some(clauses) = self.two_sided(var) else { return };
            Definition { lit: self.global(lits[0]), clauses, is_two_sided: true }
        };
        self.definitions.push(definition);
        self.settle(var);
    }

    /// Whether any of its clauses, ready or not, make the variable a conjunction of several inputs.
    fn is_conjunction(&mut self, var: Var) -> bool {
        let (output, block): (Lit, &Block) = (self.global(var.is(true)), self.block);
        let [mut with, mut against] = [true, false].map(|value| self.occurrences[var.is(value).index()].to_vec());
        let mut finder = GateFinder { lits: |id: u32| &block.clauses[id as usize], marks: self.marks };
        finder.conjunction(output, [&mut with, &mut against], 2).is_some()
    }

    /// Ready clauses that leave the variable exactly one value.
    fn two_sided(&mut self, var: Var) -> Option<Vec<u32>> {
        let (output, block): (Lit, &Block) = (self.global(var.is(true)), self.block);
        let [with, against] = self.ready.get_disjoint_mut([var.is(true).index(), var.is(false).index()]).ok()?;
        let mut finder = GateFinder { lits: |id: u32| &block.clauses[id as usize], marks: self.marks };
        let found = finder.conjunction(output, [with, against], 1).or_else(|| finder.table(output, [with, against]));
        found.map(|counts| [&with[..counts[0]], &against[..counts[1]]].concat())
    }

    fn settle(&mut self, var: Var) {
        self.is_settled[var.index()] = true;
        for lit in [var.is(true), var.is(false)] {
            self.ready[lit.index()] = Vec::new();
            for index in 0..self.occurrences[lit.index()].len() {
                let id = self.occurrences[lit.index()][index];
                self.open[id as usize] -= 1;
                self.note_if_ready(id);
            }
        }
    }

    fn note_if_ready(&mut self, id: u32) {
        if self.open[id as usize] == 1
            && let Some(last) = self.hidden[id as usize].iter().find(|lit| !self.is_settled[lit.var().index()])
        {
            self.ready[last.index()].push(id);
            self.news[last.var().index()] += self.block.clauses[id as usize].len();
            self.touched.push(last.var());
        }
    }

    fn global(&self, lit: Lit) -> Lit {
        self.block.vars[lit.var().index()].is(lit.is_positive())
    }
}
