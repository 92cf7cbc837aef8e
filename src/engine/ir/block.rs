//! A tree of blocks over one numbering of variables, with modules as leaves.

use std::{ops::Range, sync::Arc};

use super::{Lists, Lit, Row, Var, deeper};
use crate::structure::{Domain, Polarity};

#[derive(Clone)]
pub(crate) struct Problem {
    /// One more than the highest variable.
    pub vars: u32,
    /// The variables up to this one are the expression's scope. A pass may change what all others mean.
    pub shown: u32,
    pub root: Block,
}

/// "Some values of `vars` satisfy the clauses, the rows and the leaves, and no refutation whose guard holds has a
/// model."
///
/// A block may mention its own variables and those of the blocks around it.
#[derive(Clone, Default)]
pub(crate) struct Block {
    pub vars: Vec<Var>,
    /// Normalised: sorted, without constants, repetitions or tautologies.
    pub clauses: Lists<Lit>,
    pub rows: Vec<Row>,
    pub leaves: Vec<Leaf>,
    pub refutations: Vec<Refutation>,
    /// Initial phases: values to try first.
    pub preferred: Vec<Lit>,
    /// Forced phases: values to come back to, whatever the search has tried since.
    pub forced: Vec<Lit>,
    /// The variables of these are decided before all others.
    pub urgent: Vec<Lit>,
    /// The variables that are known to be functions of others, each after its inputs.
    pub gates: Vec<Gate>,
    /// Its number in a certificate.
    pub origin: u32,
}

/// A literal that can be made true whenever none of its clauses forbids that, at no loss to its block.
#[derive(Clone)]
pub(crate) struct Gate {
    pub lit: Lit,
    /// Positions among the block's clauses.
    pub clauses: Range<usize>,
    /// The clauses leave exactly one value. Otherwise they all contain `!lit`, and nothing else gains from `!lit`.
    pub is_two_sided: bool,
}

/// "If `guard` holds, `block` has no model."
pub(crate) struct Refutation {
    pub guard: Lit,
    pub block: Block,
    /// The block asks for a larger model of something that holds outside it, under the same guard.
    pub seeks_rival: bool,
}

impl Refutation {
    pub fn new(guard: Lit, block: Block) -> Self {
        Self { guard, block, seeks_rival: false }
    }
}

impl Clone for Refutation {
    fn clone(&self) -> Self {
        Self { block: deeper(|| self.block.clone()), ..*self }
    }
}

/// A constraint that holds if `guard` does. Passes know only its wires and their polarities.
#[derive(Clone)]
pub(crate) struct Leaf {
    pub guard: Lit,
    pub wires: Vec<(Lit, Polarity)>,
    pub meaning: Meaning,
}

#[derive(Clone)]
pub(crate) enum Meaning {
    /// A position among the modules that come with the problem.
    Module(usize),
    /// The first wire stands for an integer with this domain, and each other wire says that it reaches one of the
    /// values. Such a variable occurs only in leaves.
    Integer(Arc<Domain>, Arc<[i64]>),
    /// No rival makes more of its goals true than the wires, and all of those that they do.
    Maximal(Arc<Rivals>),
}

#[derive(Clone)]
pub(crate) struct Rivals {
    pub problem: Problem,
    pub goals: Vec<Lit>,
    pub source: Option<RivalSource>,
}

/// For a certificate: the block that has asked for a rival.
#[derive(Clone)]
pub(crate) struct RivalSource {
    pub origin: u32,
    /// Its variables, in the order in which the rivals show them.
    pub vars: Vec<Var>,
    /// For each goal, its literal which says that the rival gains it.
    pub gains: Vec<Lit>,
}

impl Leaf {
    /// The literals that can help the leaf to hold.
    pub fn helping(&self) -> impl Iterator<Item = Lit> {
        let signs = |&(lit, polarity): &(Lit, Polarity)| {
            [true, false]
                .into_iter()
                .filter(move |&value| polarity.contains(Polarity::towards(value)))
                .map(move |value| lit.is(value))
        };
        self.wires.iter().flat_map(signs).chain([!self.guard])
    }

    pub fn lits(&self) -> impl Iterator<Item = Lit> {
        self.wires.iter().map(|wire| wire.0).chain([self.guard])
    }
}

impl Block {
    pub fn is_clausal(&self) -> bool {
        !self.has_leaves() && self.refutations.is_empty()
    }

    /// Rows count as leaves.
    pub fn has_leaves(&self) -> bool {
        !self.leaves.is_empty() || !self.rows.is_empty()
    }

    pub fn has_integers(&self) -> bool {
        self.leaves.iter().any(|leaf| matches!(leaf.meaning, Meaning::Integer(..)))
    }

    /// The literals that can help the rows and the leaves to hold.
    pub fn helping_leaves(&self) -> impl Iterator<Item = Lit> {
        self.rows.iter().flat_map(Row::lits).chain(self.leaves.iter().flat_map(Leaf::helping))
    }

    /// The variables of the rows and the leaves.
    pub fn leaf_vars(&self) -> impl Iterator<Item = Var> {
        self.rows.iter().flat_map(Row::lits).chain(self.leaves.iter().flat_map(Leaf::lits)).map(Lit::var)
    }

    /// This block and all inside it, each before those inside it.
    pub fn tree(&self) -> impl Iterator<Item = &Self> {
        let mut open: Vec<&Self> = vec![self];
        std::iter::from_fn(move || {
            open.pop().inspect(|block| open.extend(block.refutations.iter().rev().map(|inner| &inner.block)))
        })
    }

    /// The variables in this block's clauses, rows, leaves and guards, each as often as it occurs.
    pub fn occurrences(&self) -> impl Iterator<Item = Var> {
        let guards = self.refutations.iter().map(|refutation| refutation.guard);
        self.clauses.items().iter().copied().chain(guards).map(Lit::var).chain(self.leaf_vars())
    }

    /// The variables and their occurrences, here and further in.
    pub fn size(&self) -> usize {
        self.tree().map(|block| block.vars.len() + block.clauses.items().len() + block.leaf_vars().count()).sum()
    }

    /// Adds the clauses of a gate. They must be normalised.
    pub fn add_gate(
        &mut self,
        lit: Lit,
        is_two_sided: bool,
        clauses: impl IntoIterator<Item: IntoIterator<Item = Lit>>,
    ) {
        let start: usize = self.clauses.len();
        clauses.into_iter().for_each(|clause| self.clauses.push(clause));
        self.gates.push(Gate { lit, clauses: start..self.clauses.len(), is_two_sided });
    }

    /// Makes this the conjunction of both blocks.
    pub fn append(&mut self, mut other: Self) {
        let start: usize = self.clauses.len();
        other.clauses.iter().for_each(|clause| self.clauses.push(clause.iter().copied()));
        let shifted = |gate: Gate| Gate { clauses: start + gate.clauses.start..start + gate.clauses.end, ..gate };
        self.gates.extend(other.gates.drain(..).map(shifted));
        self.vars.append(&mut other.vars);
        self.rows.append(&mut other.rows);
        self.leaves.append(&mut other.leaves);
        self.refutations.append(&mut other.refutations);
        self.preferred.append(&mut other.preferred);
        self.forced.append(&mut other.forced);
        self.urgent.append(&mut other.urgent);
    }

    /// Gives each variable a new one of its own. Phases of variables that get none are dropped.
    pub fn rename(&mut self, names: &[Option<Var>]) {
        let renamed = |lit: Lit| names[lit.var().index()].map(|var| var.is(lit.is_positive()));
        let rename = |lit: &mut Lit| *lit = renamed(*lit).expect("each variable that occurs has a new name");
        self.vars = self.vars.iter().filter_map(|var| names[var.index()]).collect();
        self.clauses.retain_mut(|clause| {
            clause.iter_mut().for_each(rename);
            clause.sort_unstable();
            Some(clause.len())
        });
        self.rows.iter_mut().flat_map(|row| &mut row.terms).for_each(|(_, lit)| rename(lit));
        self.gates.iter_mut().for_each(|gate| rename(&mut gate.lit));
        for leaf in &mut self.leaves {
            leaf.wires.iter_mut().map(|wire| &mut wire.0).chain([&mut leaf.guard]).for_each(rename);
        }
        for phases in [&mut self.preferred, &mut self.forced, &mut self.urgent] {
            *phases = phases.iter().copied().filter_map(renamed).collect();
        }
        for refutation in &mut self.refutations {
            rename(&mut refutation.guard);
            deeper(|| refutation.block.rename(names));
        }
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        if !self.refutations.is_empty() {
            deeper(|| self.refutations.clear());
        }
    }
}
