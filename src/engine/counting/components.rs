//! An engine's constraints under a partial assignment, and the components into which they fall.

use super::{decomposition::levels, defined::count_defined};
use crate::{
    engine::{
        sat::{Lists, Lit, Var},
        search::Engine,
    },
    structure::Number,
};

const NOWHERE: u32 = u32::MAX;

enum Kind {
    Clause,
    /// The weights, and the degree.
    Row(Box<(Vec<i64>, i64)>),
    /// It ties all its open variables, unless its first literal, the guard, is false.
    Module,
}

pub(super) struct Constraints {
    lits: Lists<Lit>,
    kinds: Vec<Kind>,
    /// By variable.
    occurrences: Lists<u32>,
    is_counted: Vec<bool>,
    levels: Vec<u32>,
    /// By literal.
    is_true: Vec<bool>,
    /// For one split: by variable, its component and its score; by constraint, the last split that met it.
    homes: Vec<u32>,
    scores: Vec<f32>,
    met_by: Vec<u64>,
    splits: u64,
    reached: Vec<Var>,
    changed: Vec<u32>,
}

pub(super) struct Component {
    /// In ascending order.
    pub vars: Vec<Var>,
    /// Equal keys have equal counts. It holds the variables, and what has become of the constraints that have others.
    pub key: Vec<u8>,
    pub decision: Var,
    pub has_modules: bool,
    /// If it is a single clause: how many of its variables count.
    counted_in_clause: Option<usize>,
}

impl Component {
    pub fn known_count(&self) -> Option<Number> {
        let counted: usize = self.counted_in_clause?;
        Some(Number::power_of_two(counted) - Number::from(u8::from(counted == self.vars.len())))
    }
}

impl Constraints {
    /// Also returns the variables that count or are constrained.
    pub fn of(engine: &Engine, counted: &[Var]) -> (Self, Vec<Var>) {
        let (mut lits, mut kinds, vars): (Lists<Lit>, Vec<Kind>, usize) =
            (Lists::default(), Vec::new(), engine.core.var_count());
        engine.core.for_each_original_clause(|clause| {
            lits.push(clause.iter().copied());
            kinds.push(Kind::Clause);
        });
        for (terms, degree) in engine.theories.linear.constraints() {
            lits.push(terms.iter().map(|term| term.1));
            kinds.push(Kind::Row(Box::new((terms.iter().map(|term| term.0).collect(), degree))));
        }
        for (guard, read) in engine.theories.extents().filter(|&(guard, _)| guard != Lit::FALSE) {
            lits.push([guard].into_iter().chain(read.iter().map(|var| var.is(true))));
            kinds.push(Kind::Module);
        }
        let pairs = lits.iter().zip(0..).flat_map(|(lits, id)| lits.iter().map(move |lit| (lit.var().0, id)));
        let (occurrences, mut is_counted): (Lists<u32>, Vec<bool>) =
            (Lists::grouped(vars, pairs.collect()), vec![false; vars]);
        counted.iter().for_each(|var| is_counted[var.index()] = true);
        count_defined(&lits, |id| matches!(kinds[id as usize], Kind::Clause), &occurrences, &mut is_counted);
        let matters = |var: &Var| var.0 == 0 || is_counted[var.index()] || !occurrences[var.index()].is_empty();
        let all: Vec<Var> = (0..vars as u32).map(Var).filter(matters).collect();
        let trail = &engine.core.trail;
        let is_open = |var: Var| !trail.is_assigned(var) || trail.level_of(var.is(true)) > engine.core.assumed();
        let this = Self {
            levels: levels(vars, &lits, is_open),
            is_true: vec![false; 2 * vars],
            homes: vec![NOWHERE; vars],
            scores: vec![0.0; vars],
            met_by: vec![0; kinds.len()],
            splits: 0,
            reached: Vec::new(),
            changed: Vec::new(),
            lits,
            kinds,
            occurrences,
            is_counted,
        };
        (this, all)
    }

    pub fn set(&mut self, lit: Lit, is_true: bool) {
        self.is_true[lit.index()] = is_true;
    }

    /// Sets and lists the literals that do not count, and whose negations no constraint needs.
    pub fn set_pure(&mut self, vars: &[Var], pure: &mut Vec<Lit>) {
        let mut due: Vec<Var> = vars.iter().copied().filter(|var| !self.is_counted[var.index()]).collect();
        while let Some(var) = due.pop() {
            let open = self.occurrences[var.index()].iter().filter(|&&id| self.missing(id) > 0);
            let has = |lit: Lit| {
                open.clone()
                    .any(|&id| matches!(self.kinds[id as usize], Kind::Module) || self.lits[id as usize].contains(&lit))
            };
            let mut signs = [var.is(true), var.is(false)].into_iter().filter(|&lit| self.is_open(lit));
            if let Some(lit) = signs.find(|&lit| !has(!lit)).filter(|&lit| has(lit)) {
                let clauses = open.filter(|&&id| matches!(self.kinds[id as usize], Kind::Clause));
                let others = clauses.flat_map(|&id| &self.lits[id as usize]).map(|lit| lit.var());
                due.extend(others.filter(|other| !self.is_counted[other.index()]));
                self.set(lit, true);
                pure.push(lit);
            }
        }
    }

    /// The components of the open ones among some sorted variables, as far as they have one that counts, and how many
    /// that count are in no component.
    pub fn split(&mut self, vars: &[Var]) -> (Vec<Component>, usize) {
        let (mut components, mut free): (Vec<Component>, usize) = (Vec::new(), 0);
        self.splits += 1;
        for &var in vars {
            if self.is_counted[var.index()] && self.homes[var.index()] == NOWHERE && self.is_open(var.is(true)) {
                match self.explore(var, components.len() as u32) {
                    Some(component) => components.push(component),
                    None => (self.homes[var.index()], free) = (NOWHERE, free + 1),
                }
            }
        }
        for &var in vars {
            let home: u32 = std::mem::replace(&mut self.homes[var.index()], NOWHERE);
            if let Some(Component { vars, key, .. }) = components.get_mut(home as usize) {
                push_number(key, (var.0 - vars.last().map_or(0, |last| last.0)).into());
                vars.push(var);
            }
        }
        (components, free)
    }

    #[inline]
    fn is_open(&self, lit: Lit) -> bool {
        !self.is_true[lit.index()] && !self.is_true[(!lit).index()]
    }

    /// What a constraint still needs of its open literals; nothing positive if it holds.
    #[inline]
    fn missing(&self, id: u32) -> i64 {
        let lits: &[Lit] = &self.lits[id as usize];
        match &self.kinds[id as usize] {
            Kind::Clause => (!lits.iter().any(|lit| self.is_true[lit.index()])).into(),
            Kind::Row(row) => {
                row.1
                    - lits
                        .iter()
                        .zip(&row.0)
                        .filter(|term| self.is_true[term.0.index()])
                        .map(|term| term.1)
                        .sum::<i64>()
            }
            Kind::Module => (!self.is_true[(!lits[0]).index()]).into(),
        }
    }

    /// The component of a variable, without its list of variables. `None` if nothing constrains it.
    fn explore(&mut self, start: Var, home: u32) -> Option<Component> {
        let (mut next, mut constraints, mut has_rows, mut has_modules): (usize, usize, bool, bool) = Default::default();
        self.reached.clear();
        self.changed.clear();
        self.reached.push(start);
        (self.homes[start.index()], self.scores[start.index()]) = (home, 0.0);
        while let Some(&var) = self.reached.get(next) {
            next += 1;
            for &id in &self.occurrences[var.index()] {
                if std::mem::replace(&mut self.met_by[id as usize], self.splits) == self.splits || self.missing(id) <= 0
                {
                    continue;
                }
                let (lits, kind): (&[Lit], &Kind) = (&self.lits[id as usize], &self.kinds[id as usize]);
                let open: usize = lits.iter().filter(|&&lit| self.is_open(lit)).count();
                (constraints, has_rows) = (constraints + 1, has_rows || matches!(kind, Kind::Row(_)));
                has_modules |= matches!(kind, Kind::Module);
                if open < lits.len() {
                    self.changed.push(id);
                }
                // Deciding a variable of many short constraints propagates most.
                let share: f32 = 1.0 / (open * open) as f32;
                for (position, &lit) in lits.iter().enumerate() {
                    if self.is_open(lit) {
                        if std::mem::replace(&mut self.homes[lit.var().index()], home) == NOWHERE {
                            self.scores[lit.var().index()] = 0.0;
                            self.reached.push(lit.var());
                        }
                        let weight: f32 =
                            if let Kind::Row(row) = kind { row.0[position] as f32 / row.0[0] as f32 } else { 1.0 };
                        self.scores[lit.var().index()] += share * weight;
                    }
                }
            }
        }
        let counted = self.reached.iter().copied().filter(|var| constraints > 0 && self.is_counted[var.index()]);
        let rank = |var: &Var| (self.levels[var.index()], !self.scores[var.index()].to_bits(), *var);
        let decision: Var = counted.clone().min_by_key(rank)?;
        let counted_in_clause: Option<usize> = (constraints == 1 && !has_rows && !has_modules).then(|| counted.count());
        Some(Component {
            vars: Vec::with_capacity(next),
            key: self.start_key(),
            decision,
            has_modules,
            counted_in_clause,
        })
    }

    fn start_key(&mut self) -> Vec<u8> {
        let (mut key, mut last): (Vec<u8>, u32) = (Vec::with_capacity(2 + self.changed.len() + self.reached.len()), 0);
        self.changed.sort_unstable();
        push_number(&mut key, self.changed.len() as u64);
        for &id in &self.changed {
            push_number(&mut key, (id - std::mem::replace(&mut last, id)).into());
            match self.kinds[id as usize] {
                Kind::Clause => {}
                Kind::Row(_) => push_number(&mut key, self.missing(id) as u64),
                Kind::Module => {
                    key.extend(self.lits[id as usize].chunks(8).map(|lits| {
                        lits.iter().fold(0, |bits: u8, lit| bits << 1 | u8::from(self.is_true[lit.index()]))
                    }))
                }
            }
        }
        key
    }
}

/// Seven bits to a byte, since most numbers are small.
#[inline]
fn push_number(key: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        key.push(number as u8 | 0x80);
        number >>= 7;
    }
    key.push(number as u8);
}
