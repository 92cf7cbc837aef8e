//! The strongly connected components of a program's dependencies: where an unfounded set can lie.
//!
//! If a set is unfounded, so is its part in the lowest component that it meets. So each can be checked alone.

use super::{
    Semantics,
    completion::Completion,
    equations::Equations,
    rules::{Rule, Rules, positive},
};
use crate::engine::{self, Lists, Lit};

#[derive(Default)]
pub struct Component {
    pub atoms: Vec<Lit>,
    /// The rules that can derive them, each with the atom's place in its head. Those of one rule are adjacent.
    pub rules: Vec<(u32, u32)>,
    /// The atoms that share a disjunction with another of its atoms: those of its head cycles.
    pub head_cycle_atoms: Vec<Lit>,
    /// Whether every cycle passes through one of those, as in a program that saturates.
    pub has_only_head_cycles: bool,
}

pub struct Components {
    pub all: Vec<Component>,
    /// For each atom, its component and its place there.
    homes: Vec<Option<(u32, u32)>>,
}

impl Components {
    /// Only those with a positive cycle: the completion takes care of the others.
    pub fn new(
        rules: &Rules,
        completion: &Completion,
        equations: &Equations,
        semantics: Semantics,
        atoms: usize,
    ) -> Self {
        // The grounded semantics reads bodies in smaller sets than the model, where a false negation may be true.
        let can_fire = |index: usize, rule: &Rule<'_>| match semantics {
            Semantics::Stable => equations.value(completion.bodies[index]) != Lit::FALSE,
            Semantics::Grounded => {
                rule.threshold.is_some() || rule.premises().all(|premise| equations.value(premise) != Lit::FALSE)
            }
        };
        let live = || rules.iter().enumerate().filter(|(index, rule)| can_fire(*index, rule));
        let is_safe = safe_atoms(rules, completion, equations, atoms);
        let mut cycles = cyclic_components(live().map(|(_, rule)| rule), &is_safe, false);
        if semantics == Semantics::Grounded && !cycles.is_empty() {
            let mut is_on_cycle = vec![false; atoms + 1];
            cycles.iter().flatten().for_each(|atom| is_on_cycle[atom.var().index()] = true);
            cycles = cyclic_components(live().map(|(_, rule)| rule), &is_safe, true);
            cycles.retain(|atoms| atoms.iter().any(|atom| is_on_cycle[atom.var().index()]));
        }

        let mut homes: Vec<Option<(u32, u32)>> = vec![None; atoms + 1];
        for (atoms, component) in cycles.iter().zip(0..) {
            atoms.iter().zip(0..).for_each(|(atom, place)| homes[atom.var().index()] = Some((component, place)));
        }
        let mut all: Vec<Component> =
            cycles.into_iter().map(|atoms| Component { atoms, ..Component::default() }).collect();
        for (index, rule) in live() {
            for (atom, place) in rule.head.iter().zip(0..) {
                if let Some((component, _)) = homes[atom.var().index()] {
                    all[component as usize].rules.push((index as u32, place));
                }
            }
        }
        let mut components = Self { all, homes };
        components.find_head_cycles(rules);
        components
    }

    fn find_head_cycles(&mut self, rules: &Rules) {
        let mut is_cut: Vec<bool> = vec![true; self.homes.len()];
        let mut inner_rules: Vec<u32> = Vec::new();
        for component in &mut self.all {
            let by_rule = || component.rules.chunk_by(|a, b| a.0 == b.0);
            let shared = by_rule().filter(|heads| heads.len() > 1 && rules.get(heads[0].0 as usize).is_disjunctive());
            let mut head_cycle_atoms: Vec<Lit> =
                shared.flatten().map(|&(rule, place)| rules.get(rule as usize).head[place as usize]).collect();
            if head_cycle_atoms.is_empty() {
                continue;
            }
            head_cycle_atoms.sort_unstable();
            head_cycle_atoms.dedup();
            component.atoms.iter().for_each(|atom| is_cut[atom.var().index()] = false);
            head_cycle_atoms.iter().for_each(|atom| is_cut[atom.var().index()] = true);
            inner_rules.extend(by_rule().map(|heads| heads[0].0));
            (component.head_cycle_atoms, component.has_only_head_cycles) = (head_cycle_atoms, true);
        }
        let other_cycles = cyclic_components(inner_rules.iter().map(|&rule| rules.get(rule as usize)), &is_cut, false);
        for (component, _) in other_cycles.iter().flatten().filter_map(|atom| self.homes[atom.var().index()]) {
            self.all[component as usize].has_only_head_cycles = false;
        }
    }

    /// The place of a literal's atom, if it is in this component.
    pub fn place(&self, lit: Lit, component: usize) -> Option<usize> {
        self.homes[lit.var().index()].filter(|&(home, _)| home as usize == component).map(|(_, place)| place as usize)
    }
}

/// Some atoms that are never both true and unfounded: the false ones, and those that facts and parameters derive.
fn safe_atoms(rules: &Rules, completion: &Completion, equations: &Equations, atoms: usize) -> Vec<bool> {
    let mut is_safe: Vec<bool> = (0..=atoms).map(|var| equations.value(positive(var)) == Lit::FALSE).collect();
    for (rule, &body) in rules.iter().zip(&completion.bodies) {
        if equations.value(body) == Lit::TRUE && rule.premises().all(|premise| is_safe[premise.var().index()]) {
            for (atom, &support) in rule.head.iter().zip(&completion.supports[rule.first_head..]) {
                is_safe[atom.var().index()] |= equations.value(support) == Lit::TRUE;
            }
        }
    }
    is_safe
}

/// The atoms of each component that has a cycle, sorted.
fn cyclic_components<'a>(
    rules: impl Iterator<Item = Rule<'a>>,
    is_safe: &[bool],
    through_negation: bool,
) -> Vec<Vec<Lit>> {
    let (mut edges, mut nodes): (Vec<(u32, u32)>, usize) = (Vec::new(), is_safe.len());
    let is_edge = |lit: &&Lit| !is_safe[lit.var().index()] && (through_negation || lit.is_positive());
    for rule in rules.filter(|rule| rule.head.iter().any(|atom| is_edge(&atom))) {
        let source: u32 = match rule.head {
            [only] => only.var().0,
            // A node for the rule saves an edge for each pair of a head atom and a premise.
            several => {
                nodes += 1;
                edges.extend(several.iter().filter(is_edge).map(|atom| (atom.var().0, nodes as u32 - 1)));
                nodes as u32 - 1
            }
        };
        edges.extend(rule.body.iter().filter(is_edge).map(|lit| (source, lit.var().0)));
    }
    let atoms = |nodes: &[u32]| {
        nodes.iter().map(|&node| node as usize).filter(|&node| node < is_safe.len()).map(positive).collect()
    };
    engine::cyclic_components(&Lists::grouped(nodes, edges)).iter().map(atoms).collect()
}
