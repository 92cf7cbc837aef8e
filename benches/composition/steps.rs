//! Telling the solver more never slows it: a user's connectivity module, with each optional step of the manual.

use std::sync::Arc;

use fastrand::Rng;
use modsys::{
    Atom, Conflict, Context, Error, Incremental, Literal, Module, Propagator, Scope, Vocabulary, modules::Linear,
};

use crate::{Run, Table, solving};

const BOUND: f64 = 1.5;
const SIDE: usize = 10;
const NODES: usize = SIDE * SIDE;

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum Step {
    Plain,
    Polarities,
    Reasons,
    State,
}

#[derive(Clone, Copy)]
struct Link {
    ends: [usize; 2],
    built: Atom,
    failed: Atom,
}

/// The links that are built and have not failed connect all nodes.
#[derive(Clone)]
struct Connected {
    /// By node.
    links: Arc<Vec<Vec<Link>>>,
    step: Step,
}

impl Connected {
    /// The links of a spanning tree that may still work.
    fn span(&self, cx: &mut Context<'_>) -> Result<Vec<Link>, Conflict> {
        let (mut is_reached, mut open, mut tree): (Vec<bool>, Vec<usize>, Vec<Link>) =
            (vec![false; NODES], vec![0], Vec::new());
        is_reached[0] = true;
        while let Some(node) = open.pop() {
            for link in &self.links[node] {
                let other: usize = link.ends[0] + link.ends[1] - node;
                if !is_reached[other] && !cx.is_false(link.built) && !cx.is_true(link.failed) {
                    is_reached[other] = true;
                    open.push(other);
                    tree.push(*link);
                }
            }
        }
        if tree.len() + 1 == NODES {
            return Ok(tree);
        } else if self.step < Step::Reasons {
            return Err(Conflict);
        }
        let cut = self.links.iter().flatten().filter(|link| is_reached[link.ends[0]] != is_reached[link.ends[1]]);
        let reason: Vec<Literal> =
            cut.map(|link| if cx.is_false(link.built) { !link.built } else { link.failed.into() }).collect();
        Err(cx.fail_because(reason))
    }
}

impl Propagator for Connected {
    fn scope(&self) -> Scope {
        let (built, failed): (Vec<Atom>, Vec<Atom>) = self.links.iter().flatten().map(|l| (l.built, l.failed)).unzip();
        if self.step == Step::Plain {
            Scope::new((built, failed))
        } else {
            Scope::positive(built) | Scope::negative(failed)
        }
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        self.span(cx).map(drop)
    }

    fn incremental(&self) -> Option<Box<dyn Incremental>> {
        (self.step == Step::State).then(|| Box::new(Tree { module: self.clone(), harmful: Arc::default() }) as _)
    }
}

/// Looks for a new spanning tree only when the last one breaks.
#[derive(Clone)]
struct Tree {
    module: Connected,
    /// Sorted.
    harmful: Arc<Vec<Literal>>,
}

impl Incremental for Tree {
    fn update(&mut self, changes: &[Literal], cx: &mut Context<'_>) -> Result<(), Conflict> {
        if self.harmful.is_empty() || changes.iter().any(|change| self.harmful.binary_search(change).is_ok()) {
            let mut harmful: Vec<Literal> =
                self.module.span(cx)?.iter().flat_map(|link| [!link.built, link.failed.into()]).collect();
            harmful.sort_unstable();
            self.harmful = Arc::new(harmful);
        }
        Ok(())
    }
}

/// At most `budget` links of a grid with random diagonals, which stay connected if so many `failures` occur.
fn network(seed: u64, step: Step, failures: usize, budget: usize) -> Result<Run, Error> {
    let (mut rng, mut ends): (Rng, Vec<[usize; 2]>) = (Rng::with_seed(seed), Vec::new());
    for node in 0..NODES {
        let (has_right, has_below): (bool, bool) = (node % SIDE + 1 < SIDE, node + SIDE < NODES);
        let diagonal: [usize; 2] = if rng.bool() { [node, node + SIDE + 1] } else { [node + 1, node + SIDE] };
        let near =
            [(has_right, [node, node + 1]), (has_below, [node, node + SIDE]), (has_right && has_below, diagonal)];
        ends.extend(near.into_iter().filter(|pair| pair.0).map(|pair| pair.1));
    }
    let mut voc = Vocabulary::new();
    let (built, failed) = (voc.numbered("built", ends.len())?, voc.numbered("failed", ends.len())?);
    let mut links: Vec<Vec<Link>> = vec![Vec::new(); NODES];
    for ((ends, built), failed) in ends.into_iter().zip(built.atoms()).zip(failed.atoms()) {
        ends.into_iter().for_each(|node| links[node].push(Link { ends, built, failed }));
    }
    let (connected, few) =
        (Module::from(Connected { links: links.into(), step }), Linear::at_most(failed.atoms(), failures));
    let robust: Module = if failures == 0 { connected * few } else { -(-connected * few).project(&built) };
    solving(robust * Linear::at_most(built.atoms(), budget), true)
}

pub fn rows(table: &mut Table) -> Result<(), Error> {
    for (problem, failures, budget) in [
        ("connected, loose", 0, 2 * NODES),
        ("connected, tight", 0, NODES - 1),
        ("any link may fail, loose", 1, 2 * NODES),
        ("any link may fail, tight", 1, NODES + 2 * NODES / 5),
    ] {
        for pair in [Step::Plain, Step::Polarities, Step::Reasons, Step::State].windows(2) {
            let [before, after] = [0, 1].map(|at| move |seed| network(seed, pair[at], failures, budget));
            table.row(&format!("one more step: {problem}, {:?}", pair[1]), BOUND, &before, &after)?;
        }
    }
    Ok(())
}
