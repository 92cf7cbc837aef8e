//! A block of Horn clauses, read as rules that outer literals can switch off.

use rustc_hash::FxHashMap;

use super::renaming::horn_renaming;
use crate::engine::{
    Block,
    sat::{Lists, Lit, Var},
};

/// Rule `r` derives `heads[r]` from the atoms `bodies[r]`, unless one of the inputs `blockers[r]` is true.
///
/// A clause without a positive literal derives the atom [`falsum`](Self::falsum), so the block has a model exactly
/// if falsum is not in the least model of the rules.
#[derive(Clone)]
pub(in crate::engine) struct HornRules {
    pub inputs: Vec<Lit>,
    pub(super) falsum: u32,
    pub(super) heads: Vec<u32>,
    pub(super) bodies: Lists<u32>,
    pub(super) blockers: Lists<u32>,
    /// The rules of each atom as a head, of each atom in a body, and of each input.
    pub(super) with_head: Lists<u32>,
    pub(super) with_body: Lists<u32>,
    pub(super) with_blocker: Lists<u32>,
}

/// The clauses of a block, each split into the literals of the block's own variables, renumbered, and the others.
fn split(block: &Block) -> (Lists<Lit>, Lists<Lit>) {
    let own: FxHashMap<Var, Var> = block.vars.iter().copied().zip((0..).map(Var)).collect();
    let (mut hidden, mut outer) = (Lists::default(), Lists::default());
    for clause in block.clauses.iter() {
        hidden.push(clause.iter().filter_map(|lit| Some(own.get(&lit.var())?.is(lit.is_positive()))));
        outer.push(clause.iter().copied().filter(|lit| !own.contains_key(&lit.var())));
    }
    (hidden, outer)
}

/// For each item below `items`, the lists that contain it.
fn inverse<'a>(items: usize, lists: impl Iterator<Item = &'a [u32]>) -> Lists<u32> {
    let pairs = lists.zip(0..).flat_map(|(list, index)| list.iter().map(move |&item| (item, index)));
    Lists::grouped(items, pairs.collect())
}

impl HornRules {
    pub fn is_horn(block: &Block) -> bool {
        block.is_clausal() && horn_renaming(block.vars.len(), &split(block).0).is_some()
    }

    /// `None` unless the block is clausal, and renamably Horn in its own variables.
    pub fn recognise(block: &Block) -> Option<Self> {
        let (hidden, outer) = block.is_clausal().then(|| split(block))?;
        let flips = horn_renaming(block.vars.len(), &hidden)?;
        let is_head = |lit: &&Lit| lit.is_positive() != flips[lit.var().index()];
        let falsum = block.vars.len() as u32;
        let (mut heads, mut bodies, mut blockers) = (Vec::new(), Lists::default(), Lists::default());
        let mut inputs: Vec<Lit> = Vec::new();
        let mut input_of: FxHashMap<Lit, u32> = FxHashMap::default();
        for (hidden, outer) in hidden.iter().zip(outer.iter()) {
            heads.push(hidden.iter().find(is_head).map_or(falsum, |head| head.var().0));
            bodies.push(hidden.iter().filter(|lit| !is_head(lit)).map(|lit| lit.var().0));
            blockers.push(outer.iter().map(|&lit| {
                *input_of.entry(lit).or_insert_with(|| {
                    inputs.push(lit);
                    inputs.len() as u32 - 1
                })
            }));
        }
        let atoms = falsum as usize + 1;
        Some(Self {
            with_head: inverse(atoms, heads.chunks(1)),
            with_body: inverse(atoms, bodies.iter()),
            with_blocker: inverse(inputs.len(), blockers.iter()),
            inputs,
            falsum,
            heads,
            bodies,
            blockers,
        })
    }

    pub(super) fn atoms(&self) -> usize {
        self.falsum as usize + 1
    }

    /// Which atoms every derivation of falsum uses, as far as chains of single rules show it.
    pub(super) fn indispensable(&self) -> Vec<bool> {
        let mut is_indispensable = vec![false; self.atoms()];
        let mut open: Vec<u32> = vec![self.falsum];
        while let Some(atom) = open.pop() {
            if !std::mem::replace(&mut is_indispensable[atom as usize], true)
                && let [only] = self.with_head[atom as usize]
            {
                open.extend(&self.bodies[only as usize]);
            }
        }
        is_indispensable
    }
}
