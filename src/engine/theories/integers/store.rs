//! The bounds, their history, and the literals that stand for some of them.
//!
//! A *view* is an integer or 1 minus it, numbered as literals are. Each has only a lower bound.

use super::BOUNDS;
use crate::{
    engine::{
        ir::Bound,
        sat::{Core, Lit, Log, Reason, TheoryId, Trail, Var},
    },
    proof::step::{Name, TRUE},
    structure::Domain,
};

pub(super) const NONE: u32 = u32::MAX;
/// The tag of a literal that its own integer's bound implies. Other tags are edges.
pub(super) const SYNC: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) enum Cause {
    Literal(Lit),
    Edge(u32),
    Theory(TheoryId, u32),
}

#[derive(Clone)]
pub(super) struct Entry {
    pub bound: Bound,
    pub before: i64,
    /// The length of the core's trail when this was derived.
    pub position: u32,
    pub cause: Cause,
    pub path: Path,
    /// The last explanation that has passed this entry, and the bound that it needed.
    pub visit: (u64, i64),
}

/// How edges have led to an entry: from which entry last, from which view first, and over how many.
#[derive(Clone, Copy)]
pub(super) struct Path {
    pub parent: u32,
    pub origin: Lit,
    pub length: u32,
}

/// "If `guard` is true, `to` is at least `from + gap`."
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub guard: Lit,
    pub from: Lit,
    pub to: Lit,
    pub id: u32,
    pub gap: i64,
}

/// How much of both trails there was.
#[derive(Clone, Copy)]
pub(crate) struct Moment {
    pub position: u32,
    pub(super) entries: u32,
}

/// A decision that `view` is at most `most`, which is `step` above its lower bound.
#[derive(Clone, Copy)]
pub(super) struct Try {
    pub view: Lit,
    pub most: i64,
    pub step: i64,
}

#[derive(Clone, Default)]
pub(super) struct Integer {
    /// The code of the literal that stands for it in leaves.
    wire: u32,
    /// Its name in a certificate, and whether it stands for an outer integer.
    name: Name,
    is_copy: bool,
    /// Ascending: each literal says that the integer reaches its value.
    pub literals: Vec<(i64, Lit)>,
    /// Its value in the model that the search stays near.
    pub incumbent: Option<i64>,
    pub is_objective: bool,
    pub is_pushed: bool,
    /// If a model must fix it: the view whose least value is tried first.
    pub lowest: Option<Lit>,
    pub tried: Option<Try>,
}

#[derive(Clone, Copy, Default)]
pub(super) enum Role {
    #[default]
    None,
    /// It stands for the integer with this view in leaves.
    Integer(Lit),
    Bound(Bound),
}

#[derive(Clone, Default)]
pub(crate) struct Integers {
    pub(super) integers: Vec<Integer>,
    /// By view: its bound, its entries, its bound without decisions, its edges, and who wakes on it.
    pub(super) lows: Vec<i64>,
    pub(super) histories: Vec<Vec<u32>>,
    pub(super) roots: Vec<i64>,
    pub(super) leaving: Vec<Vec<Edge>>,
    pub(in crate::engine) subscribers: Vec<Vec<(TheoryId, u32)>>,
    /// By variable of the core: what its positive literal is.
    pub(super) roles: Vec<Role>,
    /// In pairs: each beside its contrapositive.
    pub(super) edges: Vec<Edge>,
    /// By literal of the core: the first of each pair that it guards.
    pub(super) guarded: Vec<Vec<u32>>,
    pub(super) entries: Vec<Entry>,
    /// How far the core's trail, the entries and new edges have been propagated.
    pub(super) read: usize,
    pub(super) followed: usize,
    pub(super) checked_edges: usize,
    /// The views that have risen since theories were last woken.
    pub(in crate::engine) risen: Vec<Lit>,
    /// Bounds that are to get a literal.
    pub(super) wanted: Vec<Bound>,
    /// Those that a model must fix, and how many of them are.
    pub(super) to_fix: Vec<Var>,
    pub(super) fixed: usize,
    pub(super) explanations: u64,
    /// For each pair of edges, its theory.
    pub(super) owners: Vec<TheoryId>,
    /// For a certificate: the entries that the current explanation has passed, each with the theory that has made it.
    pub(super) grounds: Option<Vec<(u32, TheoryId)>>,
}

impl Integers {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.integers.is_empty()
    }

    #[inline]
    pub fn low(&self, view: Lit) -> i64 {
        self.lows[view.index()]
    }

    #[inline]
    pub fn high(&self, view: Lit) -> i64 {
        1 - self.low(!view)
    }

    #[inline]
    pub(super) fn latest(&self, view: Lit) -> u32 {
        self.histories[view.index()].last().copied().unwrap_or(NONE)
    }

    /// The bound that needs no decision.
    #[inline]
    pub fn root(&self, view: Lit) -> i64 {
        self.roots[view.index()]
    }

    /// In a model. An integer that did not have to be fixed takes its lower bound, which all its edges allow.
    pub fn value(&self, view: Lit) -> i64 {
        if view.is_positive() { self.low(view) } else { self.high(view) }
    }

    /// The view that a literal of the core stands for in leaves, if any.
    #[inline]
    pub fn view(&self, wire: Lit) -> Option<Lit> {
        let Some(&Role::Integer(view)) = self.roles.get(wire.var().index()) else { return None };
        Some(view.is(wire.is_positive()))
    }

    pub fn wire(&self, view: Lit) -> Lit {
        Lit(self.integers[view.var().index()].wire).is(view.is_positive())
    }

    #[inline]
    pub(super) fn meaning(&self, lit: Lit) -> Option<Bound> {
        let Some(&Role::Bound(bound)) = self.roles.get(lit.var().index()) else { return None };
        Some(if lit.is_positive() { bound } else { !bound })
    }

    /// Makes a variable that nothing else mentions stand for a new integer, unless it stands for one.
    pub(in crate::engine) fn declare(&mut self, wire: Lit, domain: &Domain, core: &mut Core) {
        if self.view(wire).is_some() {
            return;
        }
        let view: Lit = Var(self.integers.len() as u32).is(true);
        let name: Name = core.log.as_ref().map_or(0, |log| log.of(wire));
        if let Some(log) = &mut core.log {
            log.name(wire, -TRUE);
            self.grounds.get_or_insert_default();
        }
        self.integers.push(Integer { wire: wire.0, name, ..Integer::default() });
        for floor in [domain.floor(true), domain.floor(false)] {
            self.lows.push(floor);
            self.roots.push(floor);
            self.histories.push(Vec::new());
            self.leaving.push(Vec::new());
            self.subscribers.push(Vec::new());
        }
        self.set_role(wire.var(), Role::Integer(view.is(wire.is_positive())), core);
        core.add_clause(&mut vec![!wire]);
        for (before, after) in domain.gaps() {
            let [past, beyond]: [Lit; 2] = [before + 1, after].map(|least| self.literal(view.at_least(least), core));
            core.add_clause(&mut vec![!past, beyond]);
        }
    }

    /// Like [`declare`](Self::declare), for the copy of an outer integer.
    pub(in crate::engine) fn declare_copy(&mut self, wire: Lit, domain: &Domain, core: &mut Core) {
        self.declare(wire, domain, core);
        self.integers.last_mut().into_iter().for_each(|integer| integer.is_copy = true);
    }

    /// The name of a bound in a certificate.
    pub(in crate::engine) fn name(&self, Bound { lit, least }: Bound, log: &Log) -> Name {
        let name: Name = self.integers[lit.var().index()].name;
        log.journal.bound(if lit.is_positive() { name } else { -name }, least)
    }

    /// In a model: the name and the value of each integer that is no copy.
    pub(in crate::engine) fn own_values(&self) -> Vec<(Name, i64)> {
        let own = self.integers.iter().zip(0..).filter(|(integer, _)| !integer.is_copy);
        own.map(|(integer, var)| (integer.name, self.low(Var(var).is(true)))).collect()
    }

    /// Makes a literal say that the positive view of an integer reaches a value. No decision may be on the trail.
    pub(super) fn identify(&mut self, lit: Lit, bound: Bound, core: &mut Core) {
        let is_open: bool = bound.least > self.low(bound.lit) && bound.least <= self.high(bound.lit);
        let is_unused: bool = matches!(self.roles.get(lit.var().index()), None | Some(Role::None));
        match self.find(bound) {
            Err(place) if is_open && is_unused && !core.trail.is_assigned(lit.var()) => {
                self.register(lit, bound, place, core);
            }
            _ => {
                let own: Lit = self.literal(bound, core);
                [[!own, lit], [own, !lit]].into_iter().for_each(|clause| core.add_clause(&mut clause.into()));
            }
        }
    }

    /// The literal of a bound. A new one is assigned if the bounds decide it.
    pub fn literal(&mut self, bound: Bound, core: &mut Core) -> Lit {
        let lit: Lit = self.passing_literal(bound, false, core);
        core.set_dormant(lit.var(), false);
        lit
    }

    /// The same for a decision or a reason. A new one is dormant until a learnt clause has it. With `recycles`, it may
    /// take the variable of a dormant one that is unassigned, which the caller must not need again.
    pub fn passing_literal(&mut self, bound: Bound, recycles: bool, core: &mut Core) -> Lit {
        if !bound.lit.is_positive() {
            return !self.passing_literal(!bound, recycles, core);
        } else if bound.least <= self.root(bound.lit) || (!bound).least <= self.root(!bound.lit) {
            return Lit::TRUE.is(bound.least <= self.root(bound.lit));
        }
        let lit: Lit = match self.find(bound) {
            Ok(place) => self.integers[bound.lit.var().index()].literals[place].1,
            Err(place) => {
                let literals: &mut Vec<(i64, Lit)> = &mut self.integers[bound.lit.var().index()].literals;
                let is_spare =
                    |&(_, lit): &(i64, Lit)| core.is_dormant(lit.var()) && !core.trail.is_assigned(lit.var());
                let spare: Option<usize> = recycles.then(|| literals.iter().position(is_spare)).flatten();
                let lit: Lit = spare.map_or_else(|| core.new_var().is(true), |index| literals.remove(index).1);
                self.register(lit, bound, place - usize::from(spare.is_some_and(|index| index < place)), core);
                core.set_dormant(lit.var(), true);
                let Integer { incumbent, lowest, .. } = self.integers[bound.lit.var().index()];
                core.prefer(lit.is(incumbent.map_or(lowest == Some(!bound.lit), |value| value >= bound.least)));
                lit
            }
        };
        self.catch_up(lit, core);
        lit
    }

    /// Assigns a literal that was made after the bounds had decided it. Returns whether it did.
    pub(in crate::engine) fn catch_up(&self, lit: Lit, core: &mut Core) -> bool {
        let Some(bound) = self.meaning(lit).filter(|_| !core.trail.is_assigned(lit.var())) else { return false };
        let holds: bool = self.low(bound.lit) >= bound.least;
        let is_decided: bool = holds || self.high(bound.lit) < bound.least;
        if is_decided {
            imply(lit.is(holds), SYNC, core);
        }
        is_decided
    }

    fn find(&self, bound: Bound) -> Result<usize, usize> {
        self.integers[bound.lit.var().index()].literals.binary_search_by_key(&bound.least, |literal| literal.0)
    }

    fn register(&mut self, lit: Lit, bound: Bound, place: usize, core: &mut Core) {
        if let Some(log) = core.logged() {
            log.name(lit, self.name(bound, log));
        }
        self.integers[bound.lit.var().index()].literals.insert(place, (bound.least, lit));
        self.set_role(lit.var(), Role::Bound(if lit.is_positive() { bound } else { !bound }), core);
    }

    fn set_role(&mut self, var: Var, role: Role, core: &mut Core) {
        core.freeze(var);
        self.roles.resize(self.roles.len().max(var.index() + 1), Role::None);
        self.roles[var.index()] = role;
    }

    /// The literals of a view that reach at least `least`, the weakest first, each with what it reaches.
    #[inline]
    pub(super) fn literals_from(&self, Bound { lit: view, least }: Bound) -> impl Iterator<Item = (i64, Lit)> {
        let literals: &[(i64, Lit)] = &self.integers[view.var().index()].literals;
        let (is_positive, end): (bool, i64) = (view.is_positive(), if view.is_positive() { least } else { 3 - least });
        let split: usize = literals.partition_point(|literal| literal.0 < end);
        (0..if is_positive { literals.len() - split } else { split }).map(move |step| {
            let (value, lit): (i64, Lit) = literals[if is_positive { split + step } else { split - 1 - step }];
            if is_positive { (value, lit) } else { (2 - value, !lit) }
        })
    }

    /// Records a bound that is news, and that leaves a value.
    #[inline]
    pub(super) fn push(&mut self, bound: Bound, cause: Cause, path: Option<Path>, core: &mut Core) {
        let (view, position): (usize, u32) = (bound.lit.index(), core.trail.lits().len() as u32);
        debug_assert!(self.low(bound.lit) < bound.least && bound.least <= self.high(bound.lit));
        if let Some(log) = core.logged_at_root()
            && let Some(theory) = self.author(cause)
        {
            log.lemma(&[theory], vec![self.name(bound, log)]);
        }
        let before: i64 = std::mem::replace(&mut self.lows[view], bound.least);
        self.histories[view].push(self.entries.len() as u32);
        let path: Path = path.unwrap_or(Path { parent: NONE, origin: bound.lit, length: 0 });
        self.entries.push(Entry { bound, before, position, cause, path, visit: (0, 0) });
        if core.trail.level() == 0 {
            self.roots[view] = bound.least;
        }
        if !self.subscribers[view].is_empty() {
            self.risen.push(bound.lit);
        }
        for (_, lit) in self.literals_from(bound.lit.at_least(before + 1)).take_while(|pair| pair.0 <= bound.least) {
            if !core.trail.is_assigned(lit.var()) {
                imply(lit, SYNC, core);
            }
        }
    }

    pub(super) fn author(&self, cause: Cause) -> Option<TheoryId> {
        match cause {
            Cause::Literal(_) => None,
            Cause::Edge(id) => Some(self.owners[id as usize / 2]),
            Cause::Theory(theory, _) => Some(theory),
        }
    }

    /// Derives a bound that is news, and that leaves a value. The theory explains it by `tag` when that is needed.
    pub(in crate::engine) fn raise(&mut self, bound: Bound, theory: TheoryId, tag: u32, core: &mut Core) {
        self.push(bound, Cause::Theory(theory, tag), None, core);
    }

    pub fn now(&self, trail: &Trail) -> Moment {
        Moment { position: trail.lits().len() as u32, entries: self.entries.len() as u32 }
    }

    /// Just before a literal was assigned.
    pub(in crate::engine) fn before(&self, lit: Lit, trail: &Trail) -> Moment {
        let position: u32 = trail.position_of(lit);
        Moment { position, entries: self.entries.partition_point(|entry| entry.position <= position) as u32 }
    }

    pub(in crate::engine) fn backtrack(&mut self, kept: usize) {
        while let Some(entry) = self.entries.pop_if(|entry| entry.position as usize > kept) {
            self.lows[entry.bound.lit.index()] = entry.before;
            self.histories[entry.bound.lit.index()].pop();
        }
        self.risen.clear();
        (self.read, self.followed, self.fixed) = (self.read.min(kept), self.followed.min(self.entries.len()), 0);
    }
}

#[inline]
pub(super) fn imply(lit: Lit, tag: u32, core: &mut Core) {
    core.trail.assign(lit, Reason::Theory(BOUNDS));
    core.set_tag(lit, tag);
}
