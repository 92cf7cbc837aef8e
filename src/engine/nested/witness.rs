//! Asks an inner engine, and finds which outer literals its model needs. The fewer they are, the more outer trails it
//! refutes.
//!
//! A witness fixes only the block's free choices. Its gates follow their inputs, so a gate that no constraint rests
//! on needs nothing, whatever its value in the model. A leaf says itself what it rests on.

use std::{cmp::Reverse, sync::Arc};

use rustc_hash::FxHashMap;

use super::{
    inner::{Answer, Inner},
    outline::Outline,
};
use crate::{
    engine::{
        ir::{Bound, Row},
        sat::{Budget, Lit},
        theories::Backoff,
    },
    error::Error,
    proof::step::Name,
    structure::Number,
};

const NO_INPUT: u32 = u32::MAX;
/// The cost of a literal that the witness does not make true.
const FALSE: u32 = u32::MAX;
/// Longer clauses count as if they had this length.
const LONGEST_HARMFUL: usize = 12;

/// Inputs go by their positions. Those that are integers come apart, each with a lower bound.
pub(super) enum Verdict {
    /// True inputs under which the block has a model.
    Witness(Vec<u32>, Vec<(usize, i64)>),
    /// False inputs, one of which the block needs for a model.
    Triggers(Vec<u32>, Vec<(usize, i64)>),
}

#[derive(Clone)]
pub(super) struct Witnesses {
    pub inner: Inner,
    outline: Arc<Outline>,
    /// The inverse of the outline's bounds, by variable.
    inputs: Vec<u32>,
    /// By input: whether it is one of the two bounds of a variable that leaves read in both signs.
    is_of_copy: Vec<bool>,
    /// By literal: about how many inputs it takes to keep it true. 0 for those that are needed already.
    costs: Vec<u32>,
    assumptions: Vec<Lit>,
    /// The inverse of the outline's views.
    views: FxHashMap<Lit, usize>,
    pub(super) loosening: Backoff<2>,
    /// For a certificate: the clauses that witnesses have given the host.
    pub(super) lemmas: Vec<Vec<Name>>,
}

impl Witnesses {
    pub fn new(inner: Inner, outline: Arc<Outline>) -> Self {
        let mut inputs: Vec<u32> = vec![NO_INPUT; outline.vars];
        outline.bounds.iter().zip(0..).for_each(|(bound, input)| inputs[bound.var().index()] = input);
        let mut is_of_copy: Vec<bool> = vec![false; outline.bounds.len()];
        outline.copied_bounds().for_each(|bound| is_of_copy[inputs[bound.var().index()] as usize] = true);
        let mut costs: Vec<u32> = vec![FALSE; 2 * outline.vars];
        costs[Lit::TRUE.index()] = 0;
        let views: FxHashMap<Lit, usize> = outline.views.iter().copied().zip(0..).collect();
        Self {
            inner,
            costs,
            outline,
            inputs,
            is_of_copy,
            assumptions: Vec::new(),
            views,
            loosening: Backoff::default(),
            lemmas: Vec::new(),
        }
    }

    /// `values` has each input once, with whether it is true. `lows` has the bound of each integer.
    pub fn ask(
        &mut self,
        values: impl Iterator<Item = (u32, bool)>,
        lows: &[i64],
        budget: &mut Budget,
    ) -> Result<Verdict, Error> {
        self.assumptions.clear();
        self.assumptions.extend(values.map(|(input, value)| self.outline.bounds[input as usize].is(value)));
        debug_assert_eq!(self.assumptions.len(), self.outline.bounds.len());
        let verdict: Verdict = self.ask_at(lows, budget)?;
        if let (Verdict::Triggers(inputs, bounds), Some((origin, _))) = (&verdict, &self.outline.named) {
            origin.core(Self::names(&mut self.inner, &self.outline, inputs, bounds).into_iter());
        }
        self.loosen(verdict, lows, budget)
    }

    /// Whether there is a witness, whatever it needs. No input may be an integer.
    pub fn exists(&mut self, values: impl Iterator<Item = (u32, bool)>, budget: &mut Budget) -> Result<bool, Error> {
        // The false bound of a copy implies the true one.
        let values = values.filter(|&(input, value)| !value || !self.is_of_copy[input as usize]);
        self.assumptions.clear();
        self.assumptions.extend(values.map(|(input, value)| self.outline.bounds[input as usize].is(value)));
        Ok(self.inner.solve(&self.assumptions, budget)? == Answer::Model)
    }

    pub fn has_leaves(&self) -> bool {
        self.outline.leaves > 0
    }

    /// By input: about how much harder the block gets without it. A clause counts half for each further literal.
    pub fn harms(&self) -> Vec<u32> {
        let mut harms: Vec<u32> = vec![1; self.outline.bounds.len()];
        for clause in self.outline.clauses.iter() {
            let inputs = clause.iter().map(|lit| self.inputs[lit.var().index()]).filter(|&input| input != NO_INPUT);
            for input in inputs {
                let harm: &mut u32 = &mut harms[input as usize];
                *harm = harm.saturating_add(1 << LONGEST_HARMFUL.saturating_sub(clause.len()));
            }
        }
        harms
    }

    fn names(inner: &mut Inner, outline: &Outline, inputs: &[u32], bounds: &[(usize, i64)]) -> Vec<Name> {
        let (core, theories) = inner.0.state();
        let Some(log) = core.logged() else { return Vec::new() };
        let bounds =
            bounds.iter().map(|&(input, least)| theories.integers.name(outline.views[input].at_least(least), log));
        inputs.iter().map(|&input| log.of(outline.bounds[input as usize])).chain(bounds).collect()
    }

    /// Records the inner engine's model at once, while the blocks further in have the cores that it rests on.
    fn certify(&mut self, inputs: &[u32], bounds: &[(usize, i64)]) {
        let Some((origin, names)) = &self.outline.named else { return };
        let needed: Vec<Name> = Self::names(&mut self.inner, &self.outline, inputs, bounds);
        let (core, theories) = self.inner.0.state();
        let chosen = self.outline.choices.iter().zip(names).filter(|(var, _)| core.holds(var.is(true)));
        let values: Vec<(Name, i64)> = theories.integers.own_values();
        self.lemmas.extend(origin.witness(needed.into_iter(), chosen.filter_map(|pair| *pair.1).collect(), values));
    }

    /// The least value of an input that is an integer.
    pub(super) fn floor(&mut self, input: usize) -> i64 {
        self.inner.0.state().1.integers.root(self.outline.views[input])
    }

    /// Like the last call, with other bounds.
    pub(super) fn ask_at(&mut self, lows: &[i64], budget: &mut Budget) -> Result<Verdict, Error> {
        self.assumptions.truncate(self.outline.bounds.len());
        let (core, theories) = self.inner.0.state();
        let caps = self.outline.views.iter().zip(lows).map(|(view, &low)| view.at_most(low));
        // The two caps of one integer must not take each other's variable.
        let recycles = |cap: Bound| !self.views.contains_key(&cap.lit);
        self.assumptions.extend(caps.map(|cap| theories.integers.passing_literal(cap, recycles(cap), core)));
        let inputs = |lits: &[Lit], inputs: &[u32]| {
            lits.iter()
                .filter_map(|lit| inputs.get(lit.var().index()).copied())
                .filter(|&input| input != NO_INPUT)
                .collect()
        };
        if self.inner.solve(&self.assumptions, budget)? == Answer::Model {
            let (lits, bounds): (Vec<Lit>, Vec<Bound>) = self.needed(budget)?;
            let bounds = bounds.into_iter().filter_map(|bound| Some((*self.views.get(&bound.lit)?, bound.least)));
            let (needed, bounds): (Vec<u32>, Vec<(usize, i64)>) = (inputs(&lits, &self.inputs), bounds.collect());
            self.certify(&needed, &bounds);
            return Ok(Verdict::Witness(needed, bounds));
        }
        let failed: &[Lit] = &self.inner.core().failed;
        let caps = self.assumptions[self.outline.bounds.len()..].iter().zip(lows).enumerate();
        let bounds =
            caps.filter(|(_, (cap, _))| failed.contains(cap)).map(|(input, (_, low))| (input, low + 1)).collect();
        let lits: Vec<Lit> = failed.iter().filter(|lit| !lit.is_positive()).copied().collect();
        Ok(Verdict::Triggers(inputs(&lits, &self.inputs), bounds))
    }

    /// Literals and bounds of integers under which the choices of the inner engine's model stay a model. Those that
    /// stand for inputs suffice.
    fn needed(&mut self, budget: &Budget) -> Result<(Vec<Lit>, Vec<Bound>), Error> {
        let Self { outline, costs, inner, views, .. } = self;
        let (core, theories) = inner.0.state();
        let choices: Vec<bool> = outline.choices.iter().map(|var| core.holds(var.is(true))).collect();
        for (var, &value) in outline.choices.iter().zip(&choices) {
            (costs[var.is(value).index()], costs[var.is(!value).index()]) = (0, FALSE);
        }
        outline.bounds.iter().for_each(|&bound| costs[bound.index()] = if core.holds(bound) { 1 } else { FALSE });
        for side in &outline.sides {
            let cheapest = |id: usize| outline.clauses[id].iter().map(|lit| costs[lit.index()]).min().unwrap_or(FALSE);
            let add = |sum: u32, cost: u32| (cost != FALSE).then(|| sum.saturating_add(cost).min(FALSE - 1));
            costs[side.lit.index()] = side.conditions.clone().map(cheapest).try_fold(0, add).unwrap_or(FALSE);
        }

        // The leaves, and the levels below, accept the model only as long as these stay true.
        let (mut support, mut below): (Vec<Lit>, Vec<Lit>) = (Vec::new(), Vec::new());
        let take = |id: u32, lits: Vec<Lit>| match id < outline.leaves {
            true => support.extend(lits.into_iter().map(|lit| outline.original(lit))),
            false => below.extend(lits),
        };
        let (is_free, is_given) = (|lit: Lit| costs[lit.index()] == 0, |view: Lit| views.contains_key(&view));
        let mut bounds: Vec<Bound> =
            theories.relied_on(outline.theories, (&core.trail, budget), &is_free, &is_given, take)?;
        bounds.sort_unstable_by_key(|&bound| Reverse(bound));
        bounds.dedup_by_key(|bound| bound.lit);
        let mut needed: Vec<Lit> = Vec::new();
        let mut need = |lit: Lit, costs: &mut [u32]| {
            debug_assert!(costs[lit.index()] != FALSE, "the witness makes true all that it needs");
            if std::mem::take(&mut costs[lit.index()]) > 0 {
                needed.push(lit);
            }
        };
        support.iter().chain(&below).for_each(|&lit| need(lit, costs));
        for row in &outline.rows {
            let lits: Vec<Lit> = cheapest_terms(row, costs);
            lits.iter().for_each(|&lit| need(lit, costs));
            support.extend(lits);
        }
        if views.is_empty() {
            outline.last_move().record(choices, support);
        }

        // A side that costs nothing now is either needed or rests on the choices alone, and then needs nothing more.
        let conditions = outline.sides.iter().rev().map(|side| (Some(side.lit), side.conditions.clone()));
        for (side, ids) in [(None, outline.constraints.clone())].into_iter().chain(conditions) {
            if side.is_some_and(|lit| costs[lit.index()] > 0) {
                continue;
            }
            for clause in ids.map(|id| &outline.clauses[id]) {
                if clause.iter().all(|lit| costs[lit.index()] > 0) {
                    let cheapest: Option<Lit> = clause.iter().copied().min_by_key(|lit| costs[lit.index()]);
                    need(
                        cheapest.filter(|lit| costs[lit.index()] != FALSE).expect("a model satisfies every clause"),
                        costs,
                    );
                }
            }
        }
        Ok((needed, bounds))
    }
}

/// True literals that satisfy the row: those that cost nothing, and then the heaviest.
fn cheapest_terms(row: &Row, costs: &[u32]) -> Vec<Lit> {
    let mut terms: Vec<&(Number, Lit)> = row.terms.iter().filter(|term| costs[term.1.index()] != FALSE).collect();
    terms.sort_by_key(|&(weight, lit)| (costs[lit.index()] > 0, Reverse(weight), costs[lit.index()]));
    let mut missing: Number = row.degree.clone();
    let is_needed = |(weight, _): &&(Number, Lit)| {
        let is_needed: bool = missing > 0;
        missing -= weight;
        is_needed
    };
    let lits: Vec<Lit> = terms.into_iter().take_while(is_needed).map(|term| term.1).collect();
    debug_assert!(missing <= 0, "a model satisfies every row");
    lits
}
