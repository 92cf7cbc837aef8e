//! An order of decisions that splits the constraints early, after "Integrating Tree Decompositions into Decision
//! Heuristics of Propositional Model Counters".
//!
//! Eliminating the variable with the fewest neighbours, again and again, gives a tree of *bags*, each of which separates
//! its subtrees. The bag at the centre of the tree is decided first, and then that at the centre of each subtree.

use std::{cmp::Reverse, collections::BinaryHeap};

use rustc_hash::FxHashSet;

use crate::engine::sat::{Lists, Lit, Var};

/// Larger constraints are left out of the graph, and no larger bag is made.
const MAX_BAG: usize = 100;
const MAX_STEPS: usize = 30_000_000;
/// The order is followed if there are so many variables for each one in the largest bag.
const MIN_VARS_PER_WIDTH: usize = 4;

/// By variable: how late to decide it. All are equal if the tree is too wide to help.
pub(super) fn levels(vars: usize, constraints: &Lists<Lit>, is_open: impl Fn(Var) -> bool) -> Vec<u32> {
    let (mut neighbours, mut steps): (Vec<FxHashSet<u32>>, usize) = (vec![FxHashSet::default(); vars], 0);
    for lits in constraints.iter().filter(|lits| lits.len() <= MAX_BAG) {
        let open: Vec<u32> = lits.iter().map(|lit| lit.var()).filter(|&var| is_open(var)).map(|var| var.0).collect();
        steps += connect(&open, &mut neighbours);
        if steps > MAX_STEPS {
            return vec![0; vars];
        }
    }
    let entry = |var: u32, neighbours: &[FxHashSet<u32>]| Reverse((neighbours[var as usize].len(), var));
    let mut queue: BinaryHeap<Reverse<(usize, u32)>> = (0..vars as u32)
        .filter(|&var| !neighbours[var as usize].is_empty())
        .map(|var| entry(var, &neighbours))
        .collect();
    let (connected, mut bags): (usize, Vec<Vec<u32>>) = (queue.len(), Vec::new());
    let mut places: Vec<Option<u32>> = vec![None; vars];
    while let Some(Reverse((degree, var))) = queue.pop() {
        if places[var as usize].is_some() || degree != neighbours[var as usize].len() {
            continue;
        } else if degree > MAX_BAG || steps > MAX_STEPS {
            let rest: Vec<u32> = (0..vars as u32).filter(|&var| !neighbours[var as usize].is_empty()).collect();
            rest.iter().for_each(|&var| places[var as usize] = Some(bags.len() as u32));
            bags.push(rest);
            break;
        }
        let mut bag: Vec<u32> = std::mem::take(&mut neighbours[var as usize]).into_iter().collect();
        bag.iter().for_each(|&other| _ = neighbours[other as usize].remove(&var));
        steps += connect(&bag, &mut neighbours);
        queue.extend(bag.iter().map(|&other| entry(other, &neighbours)));
        places[var as usize] = Some(bags.len() as u32);
        bag.push(var);
        bags.push(bag);
    }
    if bags.iter().any(|bag| bag.len() * MIN_VARS_PER_WIDTH > connected) {
        return vec![0; vars];
    }
    let parent = |(bag, own): (&Vec<u32>, u32)| {
        Some((own, bag.iter().filter_map(|&var| places[var as usize]).filter(|&place| place > own).min()?))
    };
    let edges = bags.iter().zip(0..).filter_map(parent).flat_map(|(child, parent)| [(child, parent), (parent, child)]);
    let mut levels: Vec<u32> = vec![u32::MAX; vars];
    for (bag, level) in bags.iter().zip(centroid_levels(&Lists::grouped(bags.len(), edges.collect()))) {
        bag.iter().for_each(|&var| levels[var as usize] = level.min(levels[var as usize]));
    }
    levels
}

/// Makes them all neighbours, and returns the steps that this took.
fn connect(vars: &[u32], neighbours: &mut [FxHashSet<u32>]) -> usize {
    vars.iter().for_each(|&var| neighbours[var as usize].extend(vars.iter().filter(|&&other| other != var)));
    vars.len() * vars.len()
}

/// For each node of a forest: how many centres are taken out of its tree before it is one.
fn centroid_levels(forest: &Lists<u32>) -> Vec<u32> {
    let (mut levels, mut sizes): (Vec<Option<u32>>, Vec<usize>) = (vec![None; forest.len()], vec![0; forest.len()]);
    let mut open: Vec<(u32, u32)> = (0..forest.len() as u32).map(|node| (node, 0)).collect();
    while let Some((root, level)) = open.pop() {
        // Each node of the tree with its parent, parents first.
        let (mut tree, mut next): (Vec<(u32, u32)>, usize) = (Vec::new(), 0);
        tree.extend(levels[root as usize].is_none().then_some((root, root)));
        while let Some(&(node, parent)) = tree.get(next) {
            (sizes[node as usize], next) = (1, next + 1);
            let children =
                forest[node as usize].iter().filter(|&&child| child != parent && levels[child as usize].is_none());
            tree.extend(children.map(|&child| (child, node)));
        }
        for &(node, parent) in tree.iter().rev() {
            if 2 * sizes[node as usize] > tree.len() {
                levels[node as usize] = Some(level);
                open.extend(forest[node as usize].iter().map(|&neighbour| (neighbour, level + 1)));
                break;
            }
            sizes[parent as usize] += sizes[node as usize];
        }
    }
    levels.into_iter().flatten().collect()
}
