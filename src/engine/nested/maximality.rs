//! Recognises "no model is larger" among the outermost refutations, from their clauses alone.
//!
//! The block has *goals*: pairs of an outer literal `g` and an own literal `h`, with a clause "`g` implies `h`". One
//! more clause asks for a *gain*: a variable that can be true just where `h` is true and `g` is false. What is left
//! describes the rivals.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    engine::{
        ir::{Block, Leaf, Lit, Meaning, Problem, Refutation, RivalSource, Rivals, Var, normalize},
        passes::{Partition, Splitter},
    },
    structure::Polarity,
};

/// A gain is in its defining clauses and in the one that asks for it, and nowhere else.
const MAX_GAIN_USES: u8 = 6;

type Goal = (Lit, Lit);

#[derive(Default)]
struct Comparison {
    goals: Vec<Goal>,
    /// The literal that gains each goal.
    gaining: Vec<Lit>,
    gains: FxHashSet<Var>,
    clauses: FxHashSet<usize>,
}

/// Replaces each such refutation by leaves, one for each independent part of the rivals where that is sound and no
/// certificate is written. For a certificate, returns the goals that each new variable asks for.
pub(super) fn recognise_maximality(problem: &mut Problem, is_certified: bool) -> Vec<Vec<Lit>> {
    if problem.root.refutations.is_empty() {
        return Vec::new();
    }
    let mut pass = Recognition { uses: vec![None; problem.vars as usize], ..Recognition::default() };
    pass.splitter.reserve(problem.vars);
    for refutation in std::mem::take(&mut problem.root.refutations) {
        match pass.comparison(&refutation.block) {
            Some(comparison) if is_certified => pass.replace_whole(refutation, comparison, problem),
            Some(comparison) => pass.replace(refutation, &comparison, problem),
            None => problem.root.refutations.push(refutation),
        }
    }
    pass.asked_goals
}

impl Comparison {
    /// Whether it is the one that the operator `maximal` writes.
    fn is_standard(&self, refutation: &Refutation) -> bool {
        refutation.seeks_rival && self.clauses.contains(&(refutation.block.clauses.len() - 1))
    }

    fn remove_from(&self, mut block: Block) -> Block {
        let mut ids = 0..;
        block.clauses.retain_mut(|clause| ids.next().filter(|id| !self.clauses.contains(id)).map(|_| clause.len()));
        block.vars.retain(|var| !self.gains.contains(var));
        block
    }
}

#[derive(Default)]
struct Recognition {
    /// For each variable of the current block: in how many clauses it is, or the most if anything else reads it.
    uses: Vec<Option<u8>>,
    splitter: Splitter,
    asked_goals: Vec<Vec<Lit>>,
}

impl Recognition {
    fn comparison(&mut self, block: &Block) -> Option<Comparison> {
        block.vars.iter().for_each(|var| self.uses[var.index()] = Some(0));
        let mut count =
            |var: Var, step: u8| self.uses[var.index()] = self.uses[var.index()].map(|n| n.saturating_add(step));
        block.clauses.items().iter().for_each(|lit| count(lit.var(), 1));
        let guards = block.refutations.iter().map(|refutation| refutation.guard.var());
        let inside = block.tree().skip(1).flat_map(Block::occurrences);
        block.leaf_vars().chain(guards).chain(inside).for_each(|var| count(var, u8::MAX));
        let found: Option<Comparison> = self.search(block);
        block.vars.iter().for_each(|var| self.uses[var.index()] = None);
        found
    }

    fn search(&self, block: &Block) -> Option<Comparison> {
        let is_own = |lit: Lit| self.uses[lit.var().index()].is_some();
        let is_rare = |lit: &Lit| self.uses[lit.var().index()].is_some_and(|uses| uses <= MAX_GAIN_USES);
        let mut implications: FxHashMap<Goal, usize> = FxHashMap::default();
        for (id, clause) in block.clauses.iter().enumerate() {
            if let [a, b] = *clause
                && is_own(a) != is_own(b)
            {
                implications.insert(if is_own(b) { (!a, b) } else { (!b, a) }, id);
            }
        }
        let is_candidate = |&id: &usize| block.clauses[id].len() > 1 && block.clauses[id].iter().all(is_rare);
        let candidates: Vec<usize> =
            (0..block.clauses.len()).filter(|_| !implications.is_empty()).filter(is_candidate).collect();
        let gains = candidates.iter().flat_map(|&id| &block.clauses[id]);
        let mut occurrences: FxHashMap<Var, Vec<usize>> = gains.map(|gain| (gain.var(), Vec::new())).collect();
        for (id, clause) in block.clauses.iter().enumerate().filter(|_| !candidates.is_empty()) {
            for lit in clause.iter().filter(|lit| is_rare(lit)) {
                occurrences.entry(lit.var()).and_modify(|ids| ids.push(id));
            }
        }
        candidates.into_iter().rev().find_map(|asking| {
            let mut found = Comparison::default();
            for &gain in &block.clauses[asking] {
                let ids: &[usize] = &occurrences[&gain.var()];
                let definition: Vec<&[Lit]> =
                    ids.iter().filter(|&&id| id != asking).map(|&id| &block.clauses[id]).collect();
                if definition.iter().any(|clause| clause.len() > 3) {
                    return None;
                } else if definition != [[!gain]] {
                    let others = || definition.iter().copied().flatten().copied().filter(|lit| lit.var() != gain.var());
                    let (g, h): Goal = (others().find(|&lit| !is_own(lit))?, others().find(|&lit| is_own(lit))?);
                    let mut signed = [(g, h), (!g, h), (g, !h), (!g, !h)].into_iter();
                    let goal: Goal =
                        signed.find(|&goal| implications.contains_key(&goal) && is_gain(gain, goal, &definition))?;
                    found.goals.push(goal);
                    found.gaining.push(gain);
                    found.clauses.insert(implications[&goal]);
                }
                found.gains.insert(gain.var());
                found.clauses.extend(ids);
            }
            found.goals.iter().all(|goal| !found.gains.contains(&goal.1.var())).then_some(found)
        })
    }

    fn replace(&mut self, refutation: Refutation, comparison: &Comparison, problem: &mut Problem) {
        // What holds outside is a rival without a gain. So each part can keep its goals, and any one may gain.
        let original: Option<Refutation> = (!comparison.is_standard(&refutation)).then(|| refutation.clone());
        let (guard, rivals): (Lit, Block) = (refutation.guard, comparison.remove_from(refutation.block));
        match original {
            Some(original) if !self.splitter.is_closed(&rivals) => problem.root.refutations.push(original),
            Some(_) => self.add_leaf(guard, (rivals, None), &comparison.goals, problem),
            None => self.add_parts(guard, rivals, &comparison.goals, problem),
        }
    }

    /// A witness must then give a value to each variable of the block, so the rivals show them all.
    fn replace_whole(&mut self, refutation: Refutation, comparison: Comparison, problem: &mut Problem) {
        let is_plain: bool = refutation.block.leaves.is_empty() && refutation.block.refutations.is_empty();
        let rivals: Option<Block> =
            (is_plain && comparison.is_standard(&refutation)).then(|| comparison.remove_from(refutation.block.clone()));
        let Some(rivals) = rivals.filter(|rivals| self.splitter.is_closed(rivals)) else {
            return problem.root.refutations.push(refutation);
        };
        let source = RivalSource { origin: rivals.origin, vars: rivals.vars.clone(), gains: comparison.gaining };
        self.add_leaf(refutation.guard, (rivals, Some(source)), &comparison.goals, problem);
    }

    fn add_parts(&mut self, guard: Lit, mut rivals: Block, goals: &[Goal], problem: &mut Problem) {
        self.splitter.propagate_facts(&mut rivals);
        let partition: Partition = self.splitter.partition(&rivals);
        let part_of: FxHashMap<Var, u32> = rivals.vars.iter().copied().zip(partition.of_var.iter().copied()).collect();
        // Group 0 takes the parts in which nothing can be gained.
        let (mut groups, mut goals_of): (Vec<u32>, Vec<Vec<Goal>>) = (vec![0; partition.parts.len()], vec![Vec::new()]);
        for &(g, h) in goals {
            let part: usize = part_of[&h.var()] as usize;
            let mut is_reached: Vec<Lit> = vec![!guard, g];
            if partition.parts[part].constraints == 0 && normalize(&mut is_reached) {
                problem.root.clauses.push(is_reached);
            } else if partition.parts[part].constraints > 0 && !partition.parts[part].is_fact() {
                if groups[part] == 0 {
                    groups[part] = goals_of.len() as u32;
                    goals_of.push(Vec::new());
                }
                goals_of[groups[part] as usize].push((g, h));
            }
        }
        let blocks: Vec<Block> = self.splitter.distribute(rivals, &partition, &groups, goals_of.len());
        for (mut block, goals) in blocks.into_iter().zip(goals_of).skip(1) {
            if self.splitter.is_closed(&block) {
                self.add_leaf(guard, (block, None), &goals, problem);
            } else {
                compare(&mut block, &goals, &mut problem.vars);
                problem.root.refutations.push(Refutation::new(guard, block));
            }
        }
    }

    fn add_leaf(
        &mut self,
        guard: Lit,
        (rivals, source): (Block, Option<RivalSource>),
        goals: &[Goal],
        problem: &mut Problem,
    ) {
        let mut shown: Vec<Var> = goals.iter().map(|goal| goal.1.var()).collect();
        shown.extend(source.iter().flat_map(|source| &source.vars));
        shown.sort_unstable();
        shown.dedup();
        let renamed = |&(_, h): &Goal| Var(shown.partition_point(|&var| var <= h.var()) as u32).is(h.is_positive());
        let (own, rivals): (Vec<Lit>, Problem) =
            (goals.iter().map(renamed).collect(), self.splitter.detach(rivals, &shown));
        let source: Option<RivalSource> = source.map(|source| RivalSource { vars: shown, ..source });
        if guard == Lit::TRUE && source.is_some() {
            self.asked_goals.push(goals.iter().map(|goal| goal.0).collect());
        }
        let meaning = Meaning::Maximal(Arc::new(Rivals { problem: rivals, goals: own, source }));
        let wires: Vec<(Lit, Polarity)> = goals.iter().map(|goal| (goal.0, Polarity::POSITIVE)).collect();
        problem.root.leaves.push(Leaf { guard, wires, meaning });
        if guard == Lit::TRUE {
            try_all_goals_first(goals, problem);
        }
    }
}

/// A model with every goal is maximal without a proof, and asking for all of them propagates far.
fn try_all_goals_first(goals: &[Goal], Problem { vars, root, .. }: &mut Problem) {
    let all: Lit = Var(*vars).is(true);
    *vars += 1;
    root.vars.push(all.var());
    for &(goal, _) in goals {
        let mut clause: Vec<Lit> = vec![goal, !all];
        if normalize(&mut clause) {
            root.clauses.push(clause);
        }
    }
    root.forced.push(all);
    root.urgent.push(all);
}

/// Whether the clauses let `gain` be true just where `h` is true and `g` is false, given that `g` implies `h`.
fn is_gain(gain: Lit, (g, h): Goal, definition: &[&[Lit]]) -> bool {
    let allows = |row: [Lit; 3]| definition.iter().all(|clause| clause.iter().any(|lit| row.contains(lit)));
    let is_local = |lit: &Lit| [gain, g, h].iter().any(|own| own.var() == lit.var());
    let forbids_gain = |[g, h]: [Lit; 2]| !allows([gain, g, h]) && allows([!gain, g, h]);
    definition.iter().copied().flatten().all(is_local)
        && allows([gain, !g, h])
        && [[g, h], [!g, !h]].into_iter().all(forbids_gain)
}

/// Writes the comparison back, for rivals that read other outer variables too.
fn compare(block: &mut Block, goals: &[Goal], vars: &mut u32) {
    let gains: Vec<Lit> = (*vars..).take(goals.len()).map(|var| Var(var).is(true)).collect();
    *vars += goals.len() as u32;
    for (&(g, h), &gain) in goals.iter().zip(&gains) {
        block.vars.push(gain.var());
        [[(!g).min(h), (!g).max(h)], [h, !gain], [!g, !gain]].into_iter().for_each(|clause| block.clauses.push(clause));
    }
    block.clauses.push(gains);
}
