//! An inner block as a circuit over the variables of its engine: free choices, gates, and constraints on them.

use std::{
    ops::Range,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use rustc_hash::FxHashMap;

use super::origin::Origin;
use crate::{
    engine::{
        ir::{Gate, HornRules, Lists, Lit, Row, Var, deeper},
        sat::TheoryId,
    },
    proof::step::Name,
};

/// One literal of a gate, which is true if all its conditions hold.
pub(super) struct Side {
    pub lit: Lit,
    pub conditions: Range<usize>,
    /// The side before this one is its negation.
    pub is_second: bool,
}

/// A refutation of the block.
pub(in crate::engine) struct Refuted {
    pub guard: Lit,
    pub inputs: Vec<Lit>,
    pub outline: Arc<Outline>,
}

pub(in crate::engine) struct Outline {
    /// One more than the highest variable.
    pub(super) vars: usize,
    /// For each input, the variable that stands for it.
    pub(super) bounds: Vec<Lit>,
    /// For each input that is an integer, the view that stands for it.
    pub(super) views: Vec<Lit>,
    /// The variables that are not bounds, copies or gates.
    pub(super) choices: Vec<Var>,
    /// Each after the sides that it reads.
    pub(super) sides: Vec<Side>,
    /// The conditions of the sides, and then the constraints.
    pub(super) clauses: Lists<Lit>,
    pub(super) constraints: Range<usize>,
    pub(super) refuted: Vec<Refuted>,
    pub(super) rows: Vec<Row>,
    copies: FxHashMap<Lit, Lit>,
    /// How many theories of the engine are the block's leaves, and how many are of the block at all. They come first.
    pub(super) leaves: TheoryId,
    pub(super) theories: TheoryId,
    /// Threads share it, as a cofactor is sound for any move.
    last_move: Mutex<Move>,
    /// For a certificate: the block, and the name of each choice that is one there too.
    pub(super) named: Option<(Origin, Vec<Option<Name>>)>,
}

/// What an outline is made from, in the numbering of the block's engine.
#[derive(Default)]
pub(in crate::engine) struct Draft {
    pub vars: usize,
    pub bounds: Vec<Lit>,
    pub views: Vec<Lit>,
    pub clauses: Lists<Lit>,
    pub gates: Vec<Gate>,
    pub rows: Vec<Row>,
    pub refuted: Vec<Refuted>,
    /// For each literal of a variable that stands for an outer one in leaves, the bound that it implies.
    pub copies: FxHashMap<Lit, Lit>,
    pub leaves: TheoryId,
    pub theories: TheoryId,
}

/// The block's latest model.
#[derive(Clone)]
pub(super) struct Move {
    pub choices: Vec<bool>,
    /// Literals that suffice for the leaves and the rows. `None` until there has been a model, if the block has any,
    /// and for good if it reads outer integers.
    pub support: Option<Vec<Lit>>,
}

impl Move {
    pub fn none() -> Self {
        Self { choices: Vec::new(), support: Some(Vec::new()) }
    }

    pub fn record(&mut self, choices: Vec<bool>, support: Vec<Lit>) {
        *self = Self { choices, support: Some(support) };
    }
}

impl Outline {
    pub fn new(
        Draft { vars, bounds, views, clauses: all, gates, rows, refuted, copies, leaves, theories }: Draft,
    ) -> Self {
        let (mut sides, mut clauses) = (Vec::new(), Lists::default());
        let mut is_constraint = vec![true; all.len()];
        let mut is_choice = vec![true; vars];
        for gate in &gates {
            is_constraint[gate.clauses.clone()].fill(false);
            for lit in [gate.lit, !gate.lit].into_iter().take(1 + usize::from(gate.is_two_sided)) {
                let start = clauses.len();
                for clause in gate.clauses.clone().map(|id| &all[id]).filter(|clause| clause.contains(&!lit)) {
                    clauses.push(clause.iter().copied().filter(|&other| other != !lit));
                }
                sides.push(Side { lit, conditions: start..clauses.len(), is_second: lit != gate.lit });
            }
        }
        let start = clauses.len();
        all.iter().zip(is_constraint).filter(|pair| pair.1).for_each(|(lits, _)| clauses.push(lits.iter().copied()));
        gates
            .iter()
            .map(|gate| &gate.lit)
            .chain(&bounds)
            .chain(copies.keys())
            .for_each(|lit| is_choice[lit.var().index()] = false);
        let choices: Vec<Var> = (1..vars as u32).map(Var).filter(|var| is_choice[var.index()]).collect();
        let support: Option<Vec<Lit>> = (leaves == 0 && rows.is_empty() && views.is_empty()).then(Vec::new);
        let last_move = Mutex::new(Move { choices: vec![false; choices.len()], support });
        let constraints = start..clauses.len();
        Self {
            vars,
            bounds,
            views,
            choices,
            sides,
            clauses,
            constraints,
            refuted,
            rows,
            copies,
            leaves,
            theories,
            last_move,
            named: None,
        }
    }

    pub fn of_horn(rules: &HornRules) -> Self {
        let atom = |atom: u32| Var(atom + 1).is(true);
        let bound = |input: u32| atom(rules.falsum + input);
        let mut clauses: Lists<Lit> = Lists::default();
        for (rule, &head) in rules.heads.iter().enumerate() {
            let body = rules.bodies[rule].iter().map(|&premise| !atom(premise));
            let blockers = rules.blockers[rule].iter().map(|&input| bound(input));
            clauses.push(body.chain(blockers).chain((head != rules.falsum).then(|| atom(head))));
        }
        let bounds = (0..rules.inputs.len() as u32).map(bound).collect();
        Self::new(Draft { vars: rules.atoms() + rules.inputs.len(), bounds, clauses, ..Draft::default() })
    }

    /// `name` gives the meaning of a variable.
    pub fn with_origin(mut self, origin: Origin, name: impl Fn(Var) -> Name) -> Self {
        let names = self.choices.iter().map(|&var| Some(name(var)).filter(|&name| origin.journal.is_choice(name)));
        let names: Vec<Option<Name>> = names.collect();
        self.named = Some((origin, names));
        self
    }

    /// The bound for a literal of a copy, and any other literal itself.
    pub(super) fn original(&self, lit: Lit) -> Lit {
        self.copies.get(&lit).copied().unwrap_or(lit)
    }

    pub(super) fn copied_bounds(&self) -> impl Iterator<Item = Lit> {
        self.copies.values().copied()
    }

    pub(super) fn last_move(&self) -> MutexGuard<'_, Move> {
        self.last_move.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Outline {
    fn drop(&mut self) {
        deeper(|| self.refuted.clear());
    }
}
