//! A problem as its independent parts, each in an engine of its own, so that they cost their sum.
//!
//! A *component* is a set of scope variables that no constraint ties to the others. Small ones share an engine, since
//! an engine has a size of its own. Scope variables are numbered from 0 here, in the order in which they came.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::{
    ir::{Block, Bound, Problem},
    nested::{Answer, InnerSearch},
    passes::{Partition, Splitter},
    race::Race,
    sat::{Budget, Lit, Schedule, Statistics, Var},
    search::{Engine, compiler},
    settings::Settings,
    theories::Lowered,
    tree::Scout,
};
use crate::error::Error;

/// Components share an engine up to this many variables and occurrences.
const SHARED_SIZE: usize = 128;
/// Parts take turns, so that one without a model ends the search even beside a harder one. Turns double.
const FIRST_TURN: u64 = 1000;
/// Keeps every position in a clause arena within 32 bits, with room for learnt clauses.
const MAX_SIZE: u64 = 1 << 31;

pub(crate) type PartId = usize;

pub(crate) struct Component {
    pub part: PartId,
    pub vars: Vec<Var>,
    /// One variable that nothing constrains.
    pub is_free: bool,
}

/// A prepared problem whose variable `i + 1` is the scope variable `wires[i]`.
#[derive(Clone)]
struct Piece {
    lowered: Lowered,
    wires: Vec<Var>,
}

struct Part {
    engine: Engine,
    vars: Vec<Var>,
    size: usize,
    /// What the engine was built from, in case a later constraint ties it to another. The largest keeps none.
    pieces: Option<Vec<Piece>>,
}

pub(crate) struct Parts {
    settings: Settings,
    /// A trace or a user's heuristic needs all variables on one trail.
    is_whole: bool,
    race: Race,
    /// A part that has been merged into another leaves a gap.
    parts: Vec<Option<Part>>,
    /// By scope variable: its part, its literal there, whether it is constrained, and its latest recorded value.
    homes: Vec<Option<(u32, Lit)>>,
    is_constrained: Vec<bool>,
    values: Vec<i64>,
    components: UnionFind<u32>,
    merged: Statistics,
    size: u64,
}

impl Parts {
    pub fn new(settings: Settings, is_whole: bool, threads: usize) -> Self {
        let (parts, homes, is_constrained, values, merged) = Default::default();
        let (race, components) = (Race::new(threads), UnionFind::new(0));
        Self { settings, is_whole, race, parts, homes, is_constrained, values, components, merged, size: 0 }
    }

    /// One engine, as part 0. It has no scope.
    pub fn of_engine(engine: Engine, settings: Settings) -> Self {
        let part = Part { engine, vars: Vec::new(), size: 0, pieces: None };
        Self { parts: vec![Some(part)], ..Self::new(settings, true, 1) }
    }

    pub fn schedule(&self) -> Schedule {
        self.settings.schedule
    }

    /// Multiplies by a problem whose variable `i + 1` is the scope variable `wires[i]`. New scope variables must
    /// follow on the old. Traces name its variables from `names` on. After an error, nothing has changed.
    pub fn add(&mut self, mut lowered: Lowered, wires: &[Var], names: u32, budget: &mut Budget) -> Result<(), Error> {
        let (problem, mut splitter): (&mut Problem, Splitter) = (&mut lowered.problem, Splitter::default());
        if self.settings.trace.is_none() {
            splitter.reserve(problem.vars).propagate_facts(&mut problem.root);
        }
        compiler(&self.settings, &lowered.modules, budget).prepare(problem)?;
        let partition: Partition = splitter.reserve(problem.vars).partition(&problem.root);
        let size: u64 = partition.parts.iter().map(|part| part.size as u64).sum();
        if self.size + size > MAX_SIZE {
            return Err(Error::TooLarge { what: "literals in one search", limit: MAX_SIZE });
        }
        if self.parts.is_empty() {
            let mut first = Self { race: self.race.clone(), ..Self::new(self.settings.clone(), self.is_whole, 1) };
            first.place(lowered, wires, &partition, (&mut splitter, names), budget)?;
            *self = first;
        } else {
            self.place(lowered, wires, &partition, (&mut splitter, names), &mut Budget::unlimited())?;
        }
        self.size += size;
        Ok(())
    }

    /// The smallest first.
    pub fn ids(&self) -> Vec<PartId> {
        let mut ids: Vec<PartId> = (0..self.parts.len()).filter(|&id| self.parts[id].is_some()).collect();
        ids.sort_by_key(|&id| self.part(id).size);
        ids
    }

    pub fn engine(&mut self, id: PartId) -> &mut Engine {
        &mut self.part_mut(id).engine
    }

    /// The least value of a wire of a part that needs no decision.
    pub fn floor(&self, id: PartId, wire: Lit) -> i64 {
        self.part(id).engine.floor(wire)
    }

    pub fn vars(&self, id: PartId) -> &[Var] {
        &self.part(id).vars
    }

    /// The part of a literal of the scope, and its literal there.
    pub fn locate(&self, lit: Lit) -> (PartId, Lit) {
        let (id, own) = self.homes[lit.var().index()].expect("each scope variable is in a part");
        (id as PartId, own.is(lit.is_positive()))
    }

    /// The part of a bound on a variable of the scope, and its literal there.
    pub fn literal(&mut self, bound: Bound) -> (PartId, Lit) {
        let (id, own): (PartId, Lit) = self.locate(bound.lit);
        (id, self.engine(id).literal(own.at_least(bound.least)))
    }

    /// By part: its own literals for bounds on the scope, in their order.
    pub fn by_part(&mut self, bounds: &[Bound]) -> Vec<Vec<Lit>> {
        let mut lists: Vec<Vec<Lit>> = vec![Vec::new(); self.parts.len()];
        bounds.iter().map(|&bound| self.literal(bound)).for_each(|(id, own)| lists[id].push(own));
        lists
    }

    /// All components, and for each scope variable the position of its own.
    pub fn components(&self) -> (Vec<Component>, Vec<usize>) {
        let (mut components, mut positions): (Vec<Component>, Vec<usize>) =
            (Vec::new(), vec![usize::MAX; self.homes.len()]);
        for (var, root) in (0..).map(Var).zip(self.components.clone().into_labeling()) {
            if positions[root as usize] == usize::MAX {
                positions[root as usize] = components.len();
                components.push(Component { part: self.locate(var.is(true)).0, vars: Vec::new(), is_free: true });
            }
            positions[var.index()] = positions[root as usize];
            let component: &mut Component = &mut components[positions[var.index()]];
            component.is_free &= !self.is_constrained[var.index()];
            component.vars.push(var);
        }
        (components, positions)
    }

    pub fn solve(&mut self, id: PartId, assumptions: &[Lit], budget: &mut Budget) -> Result<Answer, Error> {
        let engine: &mut Engine = &mut self.parts[id].as_mut().expect("a merged part is not asked").engine;
        engine.retire_selectors(assumptions);
        self.race.solve(engine, assumptions, budget)
    }

    /// Solves each part under its assumptions. Returns one that has no model, or else records the model.
    pub fn solve_all(&mut self, assumptions: &[Vec<Lit>], budget: &mut Budget) -> Result<Option<PartId>, Error> {
        let (mut open, mut turn): (Vec<PartId>, u64) = (self.ids(), self.schedule().pick(FIRST_TURN, 1));
        while !open.is_empty() {
            let mut unfinished: Vec<PartId> = Vec::new();
            for (index, &id) in open.iter().enumerate() {
                let conflicts: u64 = if unfinished.is_empty() && index + 1 == open.len() { u64::MAX } else { turn };
                match budget.turn(conflicts, |budget| self.solve(id, &assumptions[id], budget))? {
                    Some(Answer::Model) => self.record_part(id),
                    Some(Answer::NoModel) => return Ok(Some(id)),
                    None => unfinished.push(id),
                }
            }
            (open, turn) = (unfinished, turn.saturating_mul(2));
        }
        Ok(None)
    }

    /// By scope variable: the recorded model. Recording whole components keeps it one.
    pub fn values(&self) -> &[i64] {
        &self.values
    }

    /// Takes over the values of some variables from the model that their engine has just found.
    pub fn record(&mut self, vars: &[Var]) {
        for var in vars {
            let (id, own): (PartId, Lit) = self.locate(var.is(true));
            self.values[var.index()] = self.part(id).engine.value(own);
        }
    }

    pub fn record_part(&mut self, id: PartId) {
        let vars: Vec<Var> = std::mem::take(&mut self.part_mut(id).vars);
        self.record(&vars);
        self.part_mut(id).vars = vars;
    }

    pub fn statistics(&self) -> Statistics {
        let mut statistics: Statistics = self.merged.clone();
        self.parts.iter().flatten().for_each(|part| part.engine.add_statistics(&mut statistics));
        statistics
    }

    fn part(&self, id: PartId) -> &Part {
        self.parts[id].as_ref().expect("a merged part is not asked")
    }

    fn part_mut(&mut self, id: PartId) -> &mut Part {
        self.parts[id].as_mut().expect("a merged part is not asked")
    }

    fn place(
        &mut self,
        Lowered { problem, modules }: Lowered,
        wires: &[Var],
        partition: &Partition,
        (splitter, names): (&mut Splitter, u32),
        budget: &mut Budget,
    ) -> Result<(), Error> {
        let is_first: bool = self.parts.is_empty();
        let homes: Vec<PartId> = self.choose_parts(&problem, wires, partition)?;
        let (mut ids, mut group_of): (Vec<PartId>, FxHashMap<PartId, u32>) = Default::default();
        let mut group = |&id: &PartId| {
            *group_of.entry(id).or_insert_with(|| {
                ids.push(id);
                ids.len() as u32 - 1
            })
        };
        let groups: Vec<u32> = homes.iter().map(&mut group).collect();
        if is_first && let Some(&largest) = self.ids().last() {
            self.part_mut(largest).pieces = None;
        }
        if let [only] = ids[..] {
            return self.install(
                only,
                Piece { lowered: Lowered { problem, modules }, wires: wires.to_vec() },
                names,
                budget,
            );
        }
        let blocks: Vec<Block> = splitter.distribute(problem.root, partition, &groups, ids.len());
        for (block, id) in blocks.into_iter().zip(ids) {
            let shown: Vec<Var> = block.vars.iter().copied().filter(|var| var.0 <= problem.shown).collect();
            let lowered = Lowered { problem: splitter.detach(block, &shown), modules: modules.clone() };
            self.install(
                id,
                Piece { lowered, wires: shown.iter().map(|var| wires[var.index() - 1]).collect() },
                names,
                budget,
            )?;
        }
        Ok(())
    }

    /// For each part of the partition, the engine that gets it. Merges the engines and components that it ties.
    fn choose_parts(&mut self, problem: &Problem, wires: &[Var], partition: &Partition) -> Result<Vec<PartId>, Error> {
        let old: usize = self.homes.len();
        let count: usize = wires.iter().map(|var| var.index() + 1).fold(old, usize::max);
        self.homes.resize(count, None);
        self.is_constrained.resize(count, false);
        self.values.resize(count, 0);
        (old..count).for_each(|_| _ = self.components.new_set());

        // New facts, and a lack of constraints without variables, go with the largest part, where they cost nothing.
        let parts = &partition.parts;
        let largest: usize = (0..parts.len()).rev().max_by_key(|&part| parts[part].size).unwrap_or_default();
        let mut leader: Vec<usize> =
            (0..parts.len())
                .map(|part| {
                    if parts[part].is_fact() || parts[part].size + parts[part].constraints == 0 {
                        largest
                    } else {
                        part
                    }
                })
                .collect();
        let shown = || {
            problem
                .root
                .vars
                .iter()
                .zip(&partition.of_var)
                .filter(|(var, _)| var.0 <= problem.shown)
                .map(|(var, &part)| (wires[var.index() - 1], part as usize))
        };
        shown().filter(|(var, _)| var.index() < old).for_each(|(_, part)| leader[part] = part);

        let (mut any, mut placed): (Vec<Option<Var>>, Vec<Option<Var>>) =
            (vec![None; parts.len()], vec![None; parts.len()]);
        for (var, part) in shown() {
            self.is_constrained[var.index()] |= parts[part].constraints > 0;
            self.components.union(any[leader[part]].get_or_insert(var).0, var.0);
            if var.index() < old {
                let other: Var = *placed[part].get_or_insert(var);
                self.merge(self.locate(var.is(true)).0, self.locate(other.is(true)).0)?;
            }
        }
        let mut homes: Vec<PartId> = vec![0; parts.len()];
        let (mut shared, limit): (Option<PartId>, usize) = (None, self.schedule().pick(SHARED_SIZE, 4));
        for (part, size) in parts.iter().map(|part| part.size).enumerate().filter(|&(part, _)| leader[part] == part) {
            homes[part] = match (placed[part], shared) {
                (Some(var), _) => self.locate(var.is(true)).0,
                _ if self.is_whole && !self.parts.is_empty() => 0,
                (None, Some(id)) if self.part(id).size + size <= limit => id,
                (None, _) => {
                    let mut engine = Engine::empty(&self.settings);
                    if self.settings.scouts {
                        Scout::join(&mut engine);
                    }
                    self.parts.push(Some(Part { engine, vars: Vec::new(), size: 0, pieces: Some(Vec::new()) }));
                    shared = (size < limit).then_some(self.parts.len() - 1).or(shared);
                    self.parts.len() - 1
                }
            };
            self.part_mut(homes[part]).size += size;
        }
        Ok(leader.into_iter().map(|leader| homes[leader]).collect())
    }

    /// Builds the smaller part anew inside the larger. What it has learnt is lost.
    fn merge(&mut self, first: PartId, second: PartId) -> Result<(), Error> {
        let rank = |id: PartId| (self.part(id).pieces.is_none(), self.part(id).size);
        let (kept, moved): (PartId, PartId) =
            if rank(first) >= rank(second) { (first, second) } else { (second, first) };
        let Some(Part { engine, vars, size, pieces }) = self.parts[moved].take_if(|_| kept != moved) else {
            return Ok(());
        };
        engine.add_statistics(&mut self.merged);
        vars.iter().for_each(|var| self.homes[var.index()] = None);
        self.part_mut(kept).size += size;
        pieces.into_iter().flatten().try_for_each(|piece| self.install(kept, piece, 0, &mut Budget::unlimited()))
    }

    fn install(&mut self, id: PartId, piece: Piece, names: u32, budget: &mut Budget) -> Result<(), Error> {
        let part: &mut Part = self.parts[id].as_mut().expect("a merged part is not asked");
        part.pieces.iter_mut().for_each(|pieces| pieces.push(piece.clone()));
        let Piece { lowered: Lowered { problem, modules }, wires } = piece;
        let known: Vec<Option<Lit>> = wires.iter().map(|var| self.homes[var.index()].map(|home| home.1)).collect();
        part.engine.backtrack(0);
        part.engine.freeze(known.iter().flatten().map(|lit| lit.var()));
        let mut compiler = compiler(&self.settings, &modules, budget);
        compiler.names = Some(names);
        for (var, lit) in wires.into_iter().zip(compiler.install(problem, &known, part.engine.state(), 0)?) {
            if self.homes[var.index()].replace((id as u32, lit)).is_none() {
                part.vars.push(var);
            }
        }
        Ok(())
    }
}
