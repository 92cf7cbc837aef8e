//! The variables of a lowering, and the integers that some of them stand for.
//!
//! A literal for a bound or a value of an integer belongs to the block of that integer, whichever block asks for it.

use std::{
    collections::BTreeMap,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicU32, Ordering::Relaxed},
    },
};

use rustc_hash::FxHashMap;

use crate::{
    engine::{Block, Bound, Leaf, Lit, Meaning, Var, normalize},
    structure::{Atom, Domain, Polarity},
};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Boolean,
    Integer,
    /// Its block is finished.
    Closed,
}

struct Declared {
    domain: Arc<Domain>,
    /// By value: "at least that", and "just that".
    bounds: BTreeMap<i64, Lit>,
    equalities: BTreeMap<i64, Lit>,
}

/// Asking for a wire may make one, and takes no unique reference.
pub(super) struct Variables {
    count: AtomicU32,
    /// By variable. Those past the end are Boolean, and stand for no atom.
    kinds: Vec<Kind>,
    atoms: Vec<Option<Atom>>,
    integers: Mutex<FxHashMap<Var, Declared>>,
}

impl Variables {
    /// The constant, and then one for each atom.
    pub fn new(atoms: &[Atom]) -> Self {
        let named: Vec<Option<Atom>> = [None].into_iter().chain(atoms.iter().copied().map(Some)).collect();
        let mut all = Self {
            count: AtomicU32::new(atoms.len() as u32 + 1),
            kinds: vec![Kind::Boolean; named.len()],
            atoms: named,
            integers: Mutex::default(),
        };
        atoms
            .iter()
            .zip(1..)
            .filter(|(atom, _)| atom.is_integer())
            .for_each(|(&atom, var)| all.declare(Var(var), atom));
        all
    }

    pub fn count(&self) -> u32 {
        self.count.load(Relaxed)
    }

    pub fn fresh(&self) -> Var {
        Var(self.count.fetch_add(1, Relaxed))
    }

    #[inline]
    pub fn kind(&self, var: Var) -> Kind {
        self.kinds
            .get(var.index())
            .copied()
            .unwrap_or_else(|| if var.0 < self.count() { Kind::Boolean } else { Kind::Closed })
    }

    pub fn atoms(&self) -> Vec<Option<Atom>> {
        (0..self.count() as usize).map(|var| *self.atoms.get(var)?).collect()
    }

    pub fn is_unnamed(&self, var: Var) -> bool {
        self.atoms.get(var.index()).is_none_or(Option::is_none)
    }

    pub fn name(&mut self, var: Var, atom: Atom) {
        self.atoms.resize(self.atoms.len().max(var.index() + 1), None);
        self.atoms[var.index()].get_or_insert(atom);
    }

    /// Makes a variable stand for an integer with the domain of an atom.
    pub fn declare(&mut self, var: Var, atom: Atom) {
        self.set_kind(var, Kind::Integer);
        self.integers().insert(
            var,
            Declared { domain: Domain::behind(atom), bounds: BTreeMap::new(), equalities: BTreeMap::new() },
        );
    }

    pub fn domain(&self, var: Var) -> Option<Arc<Domain>> {
        self.integers().get(&var).map(|declared| Arc::clone(&declared.domain))
    }

    /// The literal for a bound of an integer.
    pub fn bound(&self, bound: Bound) -> Lit {
        let mut integers = self.integers();
        let declared: &mut Declared = integers.get_mut(&bound.lit.var()).expect("the wire is an open integer");
        self.reaches(declared, if bound.lit.is_positive() { bound } else { !bound }.least).is(bound.lit.is_positive())
    }

    /// The literal which says that an integer has a value of its domain.
    pub fn equality(&self, var: Var, value: i64) -> Lit {
        let mut integers = self.integers();
        let declared: &mut Declared = integers.get_mut(&var).expect("the wire is an open integer");
        match [value, value + 1].map(|least| self.reaches(declared, least)) {
            [Lit::TRUE, beyond] => !beyond,
            [from, Lit::FALSE] => from,
            _ => *declared.equalities.entry(value).or_insert_with(|| self.fresh().is(true)),
        }
    }

    fn reaches(&self, Declared { domain, bounds, .. }: &mut Declared, least: i64) -> Lit {
        if least <= domain.min() || least > domain.max() {
            return Lit::TRUE.is(least <= domain.min());
        }
        *bounds.entry(domain.round_up(least)).or_insert_with(|| self.fresh().is(true))
    }

    /// Finishes a block: adds the leaves of its integers, with their literals. The last block takes all that are left.
    pub fn close(&mut self, block: &mut Block, is_last: bool) {
        let mut own: Vec<Var> = match is_last {
            true => self.integers().keys().copied().collect(),
            false => block.vars.iter().copied().filter(|&var| self.kind(var) == Kind::Integer).collect(),
        };
        own.sort_unstable();
        for var in own {
            let declared: Declared = self.integers().remove(&var).expect("each integer is finished once");
            declared.write(var, block);
        }
        if !is_last {
            block.vars.iter().for_each(|&var| self.set_kind(var, Kind::Closed));
        }
    }

    fn set_kind(&mut self, var: Var, kind: Kind) {
        self.kinds.resize(self.kinds.len().max(var.index() + 1), Kind::Boolean);
        self.kinds[var.index()] = kind;
    }

    fn integers(&self) -> MutexGuard<'_, FxHashMap<Var, Declared>> {
        self.integers.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Declared {
    fn write(self, var: Var, block: &mut Block) {
        let Self { domain, bounds, equalities } = self;
        block.vars.extend(bounds.values().chain(equalities.values()).map(|lit| lit.var()));
        let mut add = |mut clause: Vec<Lit>| {
            if normalize(&mut clause) {
                block.clauses.push(clause);
            }
        };
        bounds.values().zip(bounds.values().skip(1)).for_each(|(&lower, &higher)| add(vec![lower, !higher]));
        for (value, equal) in equalities {
            let (from, beyond): (Lit, Lit) = (bounds[&value], bounds[&domain.round_up(value + 1)]);
            [vec![!equal, from], vec![!equal, !beyond], vec![equal, !from, beyond]].into_iter().for_each(&mut add);
        }
        let wires =
            [var.is(true)].into_iter().chain(bounds.values().copied()).map(|lit| (lit, Polarity::BOTH)).collect();
        block.leaves.push(Leaf {
            guard: Lit::TRUE,
            wires,
            meaning: Meaning::Integer(domain, bounds.into_keys().collect()),
        });
    }
}
