//! From a matrix back to blocks, with each quantifier pushed as far in as it goes.
//!
//! Clauses that share no existential variable from some level inwards are independent games there. Each gets its own
//! blocks and its own copy of the universal variables, so a witness for one says nothing about the others.

use std::cmp::Reverse;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::{Matrix, matrix::ClauseId};
use crate::engine::ir::{Block, Lit, Refutation, Var, deeper};

/// A block whose variables and clauses are still the matrix's.
#[derive(Default)]
struct Scope {
    is_universal: bool,
    vars: Vec<Var>,
    clauses: Vec<ClauseId>,
    inner: Vec<Scope>,
}

impl Scope {
    /// Makes this the conjunction of itself and `other`.
    fn join(&mut self, mut other: Self) {
        self.open(false);
        other.open(false);
        if self.weight() < other.weight() {
            std::mem::swap(self, &mut other);
        }
        self.vars.append(&mut other.vars);
        self.clauses.append(&mut other.clauses);
        self.inner.append(&mut other.inner);
    }

    /// Puts a block of the given kind around this one, unless it is of that kind.
    fn open(&mut self, is_universal: bool) {
        if self.is_universal != is_universal {
            *self = Self { is_universal, inner: vec![std::mem::take(self)], ..Self::default() };
        }
    }

    fn weight(&self) -> usize {
        self.vars.len() + self.clauses.len() + self.inner.len()
    }
}

impl Matrix {
    /// `count` is the problem's count of variables, and grows by the new ones.
    pub(super) fn into_blocks<'a>(self, count: &mut u32, preferred: impl Iterator<Item = &'a Lit>) -> Block {
        let preferred = preferred.map(|lit| (lit.var(), lit.is_positive())).collect();
        let mut writer =
            Writer { matrix: &self, names: self.vars.iter().map(|var| var.source).collect(), count, preferred };
        let mut root = if self.is_false { Scope::default() } else { self.scopes() };
        // The scope's variables keep their order, and their place even where no clause is left for them.
        let frozen = (0..self.vars.len() as u32).map(Var).filter(|var| self.is_frozen(var.is(true)));
        root.vars.extend(frozen.filter(|var| !self.vars[var.index()].is_free));
        let mut block = writer.write(root);
        if self.is_false {
            block.clauses.push([]);
        }
        block
    }

    /// Works from the innermost variable outwards, with one scope for each set of clauses connected so far.
    fn scopes(&self) -> Scope {
        let end = self.ids().last().map_or(0, |id| id as usize + 1);
        let mut sets: UnionFind<ClauseId> = UnionFind::new(end);
        let mut scopes: FxHashMap<ClauseId, Scope> = FxHashMap::default();
        let mut vars: Vec<Var> = self.used_vars().filter(|var| !self.is_frozen(var.is(true))).collect();
        vars.sort_by_key(|var| Reverse(self.level(var.is(true))));
        let mut is_placed = vec![false; end];
        for var in vars {
            let ids = self.with(var.is(true)).chain(self.with(var.is(false)));
            if self.is_universal(var.is(true)) {
                // By universal reduction, each of these clauses has a variable further in, and so a scope.
                for id in ids {
                    let scope = scopes.entry(sets.find_mut(id)).or_default();
                    scope.open(true);
                    if scope.vars.last() != Some(&var) {
                        scope.vars.push(var);
                    }
                }
                continue;
            }
            let mut joined = Scope { vars: vec![var], ..Scope::default() };
            let mut first = None;
            for id in ids {
                if !std::mem::replace(&mut is_placed[id as usize], true) {
                    joined.clauses.push(id);
                } else if let Some(scope) = scopes.remove(&sets.find_mut(id)) {
                    joined.join(scope);
                }
                sets.union(*first.get_or_insert(id), id);
            }
            scopes.extend(first.map(|id| (sets.find_mut(id), joined)));
        }
        let mut root =
            Scope { clauses: self.ids().filter(|&id| !is_placed[id as usize]).collect(), ..Scope::default() };
        self.ids().filter_map(|id| scopes.remove(&id)).for_each(|scope| root.join(scope));
        root
    }
}

struct Writer<'a> {
    matrix: &'a Matrix,
    /// Each variable's name in the block that is being written.
    names: Vec<Option<Var>>,
    count: &'a mut u32,
    preferred: FxHashMap<Var, bool>,
}

impl Writer<'_> {
    fn write(&mut self, mut scope: Scope) -> Block {
        let mut block = Block::default();
        scope.vars.sort_unstable();
        scope.clauses.sort_unstable();
        for var in &scope.vars {
            let source = self.matrix.vars[var.index()].source;
            let name = self.names[var.index()].get_or_insert_with(|| {
                *self.count += 1;
                Var(*self.count - 1)
            });
            block.vars.push(*name);
            block.preferred.extend(source.and_then(|source| self.preferred.get(&source)).map(|&value| name.is(value)));
        }
        for &id in &scope.clauses {
            let rename = |lit: &Lit| self.names[lit.var().index()].expect("a clause is inside its variables' scopes");
            let mut clause: Vec<Lit> =
                self.matrix.clause(id).iter().map(|lit| rename(lit).is(lit.is_positive())).collect();
            clause.sort_unstable();
            block.clauses.push(clause);
        }
        for inner in scope.inner {
            block.refutations.push(Refutation::new(Lit::TRUE, deeper(|| self.write(inner))));
        }
        // A universal variable that another scope binds as well is a new one there.
        scope.vars.iter().for_each(|var| self.names[var.index()] = None);
        block
    }
}
