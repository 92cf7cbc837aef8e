//! Sweeping, after "Clausal Equivalence Sweeping": facts and equal literals that the clauses near a variable imply.
//!
//! A core of its own gets those clauses. Its models split the variables into classes that may be equal, and each pair
//! that they leave together is put to the proof. Equal variables are merged at once, which brings others nearer.

use std::collections::VecDeque;

use fastrand::Rng;

use crate::engine::sat::{Core, Lists, Lit, Log, NoTheories, Schedule, Trail, Var, normalize};

const DEPTH: usize = 3;
const MAX_VARS: usize = 96;
const MAX_CLAUSES: usize = 400;
const MAX_LEN: usize = 12;
const MAX_CONFLICTS: u64 = 300;
/// Models that are drawn before any pair is tried.
const SAMPLES: usize = 6;
/// The ticks that each success adds to the allowance: its variable's share of all rewards, up to a limit.
const MAX_REWARD: u64 = 50_000;
const ALL_REWARDS: u64 = 150_000_000;

pub(crate) struct Sweeper<'a> {
    core: &'a mut Core,
    clauses: &'a Lists<Lit>,
    /// By variable: its clauses, an equal literal that is nearer to the representative, and the next in its class.
    occurrences: Lists<u32>,
    parents: Vec<Lit>,
    next: Vec<Var>,
    /// By variable: its number in the current environment, or 0.
    numbers: Vec<u32>,
    /// By clause: the last environment that took it.
    taken_by: Vec<u32>,
    environments: u32,
    rng: Rng,
    ticks: u64,
}

/// A small core, with its variables' names in the large one.
struct Environment {
    core: Core,
    vars: Vec<Var>,
    /// By variable: its value in the first model, and a hash of the models in which it has the other.
    first: Vec<bool>,
    signatures: Vec<u64>,
}

impl<'a> Sweeper<'a> {
    /// Unit propagation must show that each literal equals its representative. No decision may be on the trail.
    pub fn new(core: &'a mut Core, clauses: &'a Lists<Lit>, representative: impl Fn(Lit) -> Lit) -> Self {
        let short = clauses.iter().zip(0..).filter(|(lits, _)| lits.len() <= MAX_LEN);
        let pairs = short.flat_map(|(lits, id)| lits.iter().map(move |lit| (lit.var().0, id)));
        let mut next: Vec<Var> = (0..core.var_count() as u32).map(Var).collect();
        let parents: Vec<Lit> = next.iter().map(|var| representative(var.is(true))).collect();
        parents.iter().enumerate().for_each(|(var, parent)| next.swap(var, parent.var().index()));
        Self {
            occurrences: Lists::grouped(next.len(), pairs.collect()),
            numbers: vec![0; next.len()],
            taken_by: vec![0; clauses.len()],
            rng: Rng::with_seed(core.counts.conflicts),
            environments: 0,
            ticks: 0,
            parents,
            next,
            core,
            clauses,
        }
    }

    /// Goes on round the variables for its share of the work, and substitutes all that is equal. Propagation must follow.
    pub fn run(mut self, mut may_go_on: impl FnMut() -> bool) {
        let (mut allowance, count): (u64, u32) = (self.core.take_sweeping_turn(), self.next.len() as u32);
        let reward: u64 = MAX_REWARD.min(ALL_REWARDS / u64::from(count));
        let (mut due, mut is_done, mut rest) = (VecDeque::<Var>::new(), vec![false; count as usize], 0..count);
        while self.ticks < allowance && !self.core.is_refuted && may_go_on() {
            let cursor: &mut u32 = &mut self.core.inprocessing.swept;
            let Some(var) =
                due.pop_front().or_else(|| rest.next().map(|_| Var(std::mem::replace(cursor, (*cursor + 1) % count))))
            else {
                break;
            };
            let var: Var = self.find(var.is(true)).var();
            if self.core.trail.is_assigned(var) || self.core.is_eliminated(var) || is_done[var.index()] {
                continue;
            }
            let (mut environment, near): (Environment, usize) = self.environment(var);
            environment.vars[..near].iter().for_each(|var| is_done[var.index()] = true);
            for changed in self.examine(&mut environment) {
                (is_done[changed.index()], allowance) = (false, allowance + reward);
                due.push_back(changed);
            }
            self.ticks += environment.core.ticks + environment.core.counts.propagations;
        }
        let names: Vec<Lit> = (0..2 * count).map(|lit| self.find(Lit(lit))).collect();
        let trail: &Trail = &self.core.trail;
        let fixed = |name: Lit| if trail.is_assigned(name.var()) { Lit::TRUE.is(trail.is_true(name)) } else { name };
        let is_news = |lit: Lit| !trail.is_assigned(lit.var());
        let names: Vec<Lit> =
            (0..).map(Lit).zip(names).map(|(lit, name)| if is_news(lit) { fixed(name) } else { lit }).collect();
        self.core.substitute(|lit| names[lit.index()]);
    }

    #[inline]
    fn find(&mut self, lit: Lit) -> Lit {
        if self.parents[lit.var().index()].var() == lit.var() {
            return lit;
        }
        let mut root: Lit = lit;
        while self.parents[root.var().index()].var() != root.var() {
            root = self.parents[root.var().index()].is(root.is_positive());
        }
        self.parents[lit.var().index()] = root.is(lit.is_positive());
        root
    }

    /// Also returns how many of its variables are next to the centre.
    fn environment(&mut self, centre: Var) -> (Environment, usize) {
        let (mut core, mut vars, mut lits) = (Core::new(0, Schedule::default()), vec![Lit::TRUE.var()], Vec::new());
        let (mut clauses, mut ends): (usize, Vec<usize>) = (0, vec![1, 2]);
        core.log = self.core.logged().map(|log| Box::new(Log::new(log.journal.clone(), log.block)));
        self.environments += 1;
        self.enter(centre, &mut vars, &mut core);
        'growth: for depth in 0..DEPTH {
            for index in ends[depth]..ends[depth + 1] {
                let mut member: Var = vars[index];
                loop {
                    for position in 0..self.occurrences[member.index()].len().min(MAX_CLAUSES) {
                        let id: usize = self.occurrences[member.index()][position] as usize;
                        self.ticks += 2;
                        if std::mem::replace(&mut self.taken_by[id], self.environments) != self.environments
                            && self.translate(id, &mut lits, &mut vars, &mut core)
                        {
                            core.add_clause(&mut lits);
                            clauses += 1;
                        }
                        if clauses >= MAX_CLAUSES {
                            break 'growth;
                        }
                    }
                    member = self.next[member.index()];
                    if member == vars[index] {
                        break;
                    }
                }
            }
            ends.push(vars.len());
        }
        vars.iter().for_each(|var| self.numbers[var.index()] = 0);
        self.ticks += 200 + 8 * (vars.len() + clauses) as u64;
        (
            Environment { core, first: Vec::new(), signatures: vec![0; vars.len()], vars },
            ends.get(2).map_or(2, |&end| end.min(6)),
        )
    }

    fn enter(&mut self, var: Var, vars: &mut Vec<Var>, small: &mut Core) {
        let own: Var = small.new_var();
        self.numbers[var.index()] = own.0;
        vars.push(var);
        if let (Some(log), Some(outer)) = (&mut small.log, &self.core.log) {
            log.name_after(own.is(true), outer, var.is(true));
        }
    }

    /// Returns false if the clause holds, or has no room.
    fn translate(&mut self, id: usize, lits: &mut Vec<Lit>, vars: &mut Vec<Var>, core: &mut Core) -> bool {
        lits.clear();
        let mut count: usize = vars.len();
        for &lit in &self.clauses[id] {
            let lit: Lit = self.find(lit);
            if !self.core.trail.is_false(lit) {
                count += usize::from(self.numbers[lit.var().index()] == 0);
                if count > MAX_VARS || self.core.trail.is_true(lit) {
                    return false;
                }
                lits.push(lit);
            }
        }
        let len: usize = lits.len();
        if !normalize(lits) {
            return false;
        } else if lits.len() < len {
            // Unit propagation cannot tell that two open literals are one.
            self.core.log_addition(lits);
        }
        for lit in lits {
            if self.numbers[lit.var().index()] == 0 {
                self.enter(lit.var(), vars, core);
            }
            *lit = Var(self.numbers[lit.var().index()]).is(lit.is_positive());
        }
        true
    }

    /// Returns the variables that have been fixed, or have taken in another.
    fn examine(&mut self, small: &mut Environment) -> Vec<Var> {
        let mut pairs: Vec<[Lit; 2]> = Vec::new();
        let is_sampled: bool = (0..SAMPLES).all(|_| small.solve(&[], &mut self.rng) == Some(true));
        'proofs: for own in 1..if is_sampled { small.vars.len() } else { 0 } {
            while let Some(other) = (0..own).find(|&other| small.signatures[other] == small.signatures[own]) {
                let [one, other]: [Lit; 2] = [own, other].map(|at| Var(at as u32).is(small.first[at]));
                let mut answers =
                    [[one, !other], [!one, other]].into_iter().map(|lits| small.solve(&lits, &mut self.rng));
                match answers.find(|&answer| answer != Some(false)) {
                    Some(Some(_)) => continue,
                    Some(None) => break 'proofs,
                    None => pairs.push([one, other]),
                }
                small.core.backtrack(0);
                for tie in [[one, !other], [!one, other]] {
                    small.core.log_by_cases(&tie, &[]);
                    small.core.add_clause(&mut tie.to_vec());
                }
                break;
            }
        }
        small.core.backtrack(0);
        let outer = |lit: Lit| small.vars[lit.var().index()].is(lit.is_positive());
        small.core.log_facts();
        let mut changed: Vec<Var> = Vec::new();
        for fact in small.core.trail.lits()[1..].iter().map(|&lit| outer(lit)) {
            self.core.add_fact(fact);
            changed.push(fact.var());
        }
        self.core.is_refuted |= small.core.is_refuted;
        for [one, other] in pairs.into_iter().map(|pair| pair.map(outer)) {
            if !self.core.trail.is_assigned(one.var()) {
                self.parents[one.var().index()] = other.is(one.is_positive());
                self.next.swap(one.var().index(), other.var().index());
                changed.push(other.var());
            }
        }
        changed
    }
}

impl Environment {
    /// Whether there is a model, which is then a random one and splits the classes. `None` if it is hard to say.
    fn solve(&mut self, assumptions: &[Lit], rng: &mut Rng) -> Option<bool> {
        let (core, count, mut learnt): (&mut Core, u32, Vec<Lit>) =
            (&mut self.core, self.vars.len() as u32, Vec::new());
        let (start, mut decided): (u32, u32) = (rng.u32(..count), 0);
        core.backtrack(0);
        while !core.is_refuted {
            if !core.propagate() {
                core.counts.conflicts += 1;
                core.is_refuted = core.trail.level() == 0;
                if core.is_refuted || core.counts.conflicts > MAX_CONFLICTS {
                    return core.is_refuted.then_some(false);
                }
                core.first_uip(&mut NoTheories, &mut learnt).ok()?;
                core.backtrack(core.assertion_level(&learnt));
                core.assert_first(&learnt, 1);
                (core.ticks, decided) = (core.ticks + 30, 0);
            } else if let Some(&assumption) = assumptions.get(core.trail.level() as usize) {
                if core.trail.is_false(assumption) {
                    return Some(false);
                }
                core.trail.decide(assumption);
            } else if let Some(next) = (decided..count).find(|at| !core.trail.is_assigned(Var((start + at) % count))) {
                core.trail.decide(Var((start + next) % count).is(rng.bool()));
                decided = next;
            } else {
                let (values, key) = ((0..count).map(|var| core.trail.is_true(Var(var).is(true))), rng.u64(1..));
                if self.first.is_empty() {
                    self.first = values.clone().collect();
                }
                for ((signature, first), value) in self.signatures.iter_mut().zip(&self.first).zip(values) {
                    *signature ^= key * u64::from(value != *first);
                }
                return Some(true);
            }
        }
        Some(false)
    }
}
