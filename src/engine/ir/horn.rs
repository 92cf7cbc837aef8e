//! A block of Horn clauses, read as rules that outer literals can switch off.

use rustc_hash::FxHashMap;

use super::{Block, Lists, Lit, Problem, Var, renaming::horn_renaming};

/// Rule `r` derives `heads[r]` from the atoms `bodies[r]`, unless one of the inputs `blockers[r]` is true.
///
/// A clause without a positive literal derives the atom [`falsum`](Self::falsum), so the block has a model exactly
/// if falsum is not in the least model of the rules.
#[derive(Clone)]
pub(crate) struct HornRules {
    pub inputs: Vec<Lit>,
    /// By atom: the literal of the block that is true if the atom is derived.
    pub lits: Vec<Lit>,
    pub falsum: u32,
    pub heads: Vec<u32>,
    pub bodies: Lists<u32>,
    pub blockers: Lists<u32>,
    /// The rules of each atom as a head, of each atom in a body, and of each input.
    pub with_head: Lists<u32>,
    pub with_body: Lists<u32>,
    pub with_blocker: Lists<u32>,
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
    /// Whether the block has no refutations, and its clauses are renamably Horn in its own variables.
    pub fn is_horn(block: &Block) -> bool {
        block.refutations.is_empty() && horn_renaming(block.vars.len(), &split(block).0).is_some()
    }

    /// The rules of the clauses, if the block [is Horn](Self::is_horn). They leave out its rows and leaves.
    pub fn recognise(block: &Block) -> Option<Self> {
        let (hidden, outer) = block.refutations.is_empty().then(|| split(block))?;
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
            lits: block.vars.iter().zip(&flips).map(|(var, &flip)| var.is(!flip)).collect(),
            inputs,
            falsum,
            heads,
            bodies,
            blockers,
        })
    }

    pub fn atoms(&self) -> usize {
        self.falsum as usize + 1
    }

    /// For each atom that every derivation of falsum uses, as far as chains of single rules show it: the atom whose
    /// only rule needs it. Falsum has itself.
    pub fn needed_by(&self) -> Vec<Option<u32>> {
        let mut needed_by: Vec<Option<u32>> = vec![None; self.atoms()];
        let mut open: Vec<(u32, u32)> = vec![(self.falsum, self.falsum)];
        while let Some((atom, head)) = open.pop() {
            if needed_by[atom as usize].is_none() {
                needed_by[atom as usize] = Some(head);
                if let [only] = self.with_head[atom as usize] {
                    open.extend(self.bodies[only as usize].iter().map(|&premise| (premise, atom)));
                }
            }
        }
        needed_by
    }
}

impl Problem {
    /// Whether each refutation is decided by its least model alone.
    pub fn refutes_by_horn_rules(&self) -> bool {
        self.root.refutations.iter().all(|inner| !inner.block.has_leaves() && HornRules::is_horn(&inner.block))
    }
}
