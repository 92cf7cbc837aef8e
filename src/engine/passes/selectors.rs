//! Gives the outer part of each inner clause a name, its *selector*, in the block that owns that part.
//!
//! A conflict clause then says "some clause loses its whole outer part", which rules out every outer trail on which
//! the same witness works, and not only those that satisfy each clause by the same literal.

use rustc_hash::FxHashMap;

use crate::engine::ir::{Block, HornRules, Lit, Problem, Var, deeper};

/// Spares the Horn blocks that `spare_horn` accepts.
pub(in crate::engine) fn add_selectors(problem: &mut Problem, spare_horn: &dyn Fn(&Block) -> bool) {
    if problem.root.refutations.is_empty() {
        return;
    }
    let mut pass = Selectors { depths: vec![0; problem.vars as usize], open: Vec::new(), spare_horn };
    pass.visit(&mut problem.root);
    problem.vars = pass.depths.len() as u32;
}

/// What a block gains from the blocks inside it.
#[derive(Default)]
struct Additions {
    selectors: Block,
    known: FxHashMap<(Vec<Lit>, Use), Lit>,
}

/// Whether the owner of a selector gains from its being true or false. One direction of the definition suffices then.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Use {
    WantedTrue,
    WantedFalse,
    Both,
}

struct Selectors<'a> {
    /// The depth of each variable's block.
    depths: Vec<usize>,
    /// One entry for each block around the current one.
    open: Vec<Additions>,
    spare_horn: &'a dyn Fn(&Block) -> bool,
}

impl Selectors<'_> {
    fn visit(&mut self, block: &mut Block) {
        let depth = self.open.len();
        block.vars.iter().for_each(|var| self.depths[var.index()] = depth);
        if depth > 0 {
            if (self.spare_horn)(block) && !block.has_leaves() && HornRules::is_horn(block) {
                return;
            }
            for clause in std::mem::take(&mut block.clauses).iter() {
                let (own, mut outer): (Vec<Lit>, Vec<Lit>) = clause.iter().partition(|&&lit| self.depth(lit) == depth);
                outer.sort_by_key(|&lit| self.depth(lit));
                let mut clause = own;
                clause.extend(self.name(&outer));
                clause.sort_unstable();
                block.clauses.push(clause);
            }
        }
        self.open.push(Additions::default());
        block.refutations.iter_mut().for_each(|refutation| deeper(|| self.visit(&mut refutation.block)));
        block.append(self.open.pop().unwrap_or_default().selectors);
    }

    /// One literal for the disjunction of `outer`, which is sorted by depth. Each depth's selector takes in the last.
    fn name(&mut self, outer: &[Lit]) -> Option<Lit> {
        let groups: Vec<&[Lit]> = outer.chunk_by(|&a, &b| self.depth(a) == self.depth(b)).collect();
        groups.into_iter().fold(None, |shallower, group| match (shallower, group) {
            (None, &[only]) => Some(only),
            _ => Some(self.define(shallower, group)),
        })
    }

    fn define(&mut self, shallower: Option<Lit>, group: &[Lit]) -> Lit {
        let depth = self.depth(group[0]);
        // Both directions propagate best, but would make the owner's models depend on more of its bounds.
        let usage = match shallower {
            None => Use::Both,
            Some(_) if (self.open.len() - depth).is_multiple_of(2) => Use::WantedTrue,
            Some(_) => Use::WantedFalse,
        };
        let mut lits: Vec<Lit> = group.iter().copied().chain(shallower).collect();
        lits.sort_unstable();
        let key = (lits, usage);
        let owner = &mut self.open[depth];
        if let Some(&selector) = owner.known.get(&key) {
            return selector;
        }
        let selector = Var(self.depths.len() as u32).is(true);
        self.depths.push(depth);
        let mut clauses: Vec<Vec<Lit>> = Vec::new();
        if usage != Use::WantedTrue {
            clauses.extend(key.0.iter().map(|&lit| vec![!lit, selector]));
        }
        if usage != Use::WantedFalse {
            clauses.push([&key.0[..], &[!selector]].concat());
        }
        owner.selectors.vars.push(selector.var());
        owner.selectors.add_gate(selector.is(usage != Use::WantedFalse), usage == Use::Both, clauses);
        owner.selectors.preferred.push(selector.is(usage == Use::WantedTrue));
        owner.known.insert(key, selector);
        selector
    }

    fn depth(&self, lit: Lit) -> usize {
        self.depths[lit.var().index()]
    }
}
