//! Clark's completion: every rule holds, and every true atom has a rule that supports it.
//!
//! A disjunctive rule supports a head atom only where its other head atoms are false. Rules with the same disjunction
//! do so together, as one rule whose body is that any of theirs holds.

use rustc_hash::FxHashMap;

use super::{
    equations::Equations,
    rules::{Rule, Rules, positive},
};
use crate::engine::Lit;

/// The literals that the equations have for the parts of the rules.
pub struct Completion {
    /// For each rule: its body holds.
    pub bodies: Vec<Lit>,
    /// For each of [`Rules::heads`]: its rule, or another with the same disjunction, supports it.
    pub supports: Vec<Lit>,
}

/// The supports of each atom, as far as they are known. Each comes with whether it forces the atom.
struct Supports {
    starts: Vec<u32>,
    missing: Vec<u32>,
    all: Vec<(Lit, bool)>,
}

impl Completion {
    /// Adds the completion to equations that have a variable for each atom, and no other.
    pub fn new(rules: &Rules, equations: &mut Equations) -> Self {
        let mut by_atom = Supports::new(rules, equations);
        // Constraints fix atoms, which spares the other rules some gates.
        for rule in rules.iter().filter(Rule::is_constraint) {
            let body = body(rule, equations);
            equations.merge(body, Lit::FALSE);
        }
        let mut bodies: Vec<Lit> = Vec::with_capacity(rules.iter().len());
        let mut supports: Vec<Lit> = Vec::with_capacity(rules.heads().len());
        let mut by_disjunction: FxHashMap<&[Lit], Vec<usize>> = FxHashMap::default();
        for (index, rule) in rules.iter().enumerate().filter(|(_, rule)| rule.is_disjunctive()) {
            by_disjunction.entry(rule.head).or_default().push(index);
        }
        for (index, rule) in rules.iter().enumerate() {
            let body = if rule.head.is_empty() { Lit::FALSE } else { body(rule, equations) };
            bodies.push(body);
            if !rule.is_disjunctive() {
                supports.extend(rule.head.iter().map(|_| body));
            } else if let [others @ .., last] = &by_disjunction[rule.head][..]
                && *last == index
            {
                let none: Lit = equations.and(others.iter().map(|&other| !bodies[other]).chain([!body]));
                supports.extend(shifted(rule.head, !none, equations));
                others.iter().for_each(|&other| supports.copy_within(rule.first_head.., rules.get(other).first_head));
            } else {
                // The last of them speaks for all.
                supports.extend(rule.head.iter().map(|_| Lit::FALSE));
            }
            for (&atom, &support) in rule.head.iter().zip(&supports[rule.first_head..]) {
                by_atom.add(atom, support, !rule.is_choice, equations);
            }
        }
        Self { bodies, supports }
    }
}

fn body(rule: Rule<'_>, equations: &mut Equations) -> Lit {
    match (rule.threshold, rule.body) {
        (Some(threshold), lits) => {
            let weights = threshold.weights.iter().map(|&weight| weight.into());
            equations.at_least(weights.zip(lits.iter().copied()), threshold.bound.into())
        }
        (None, []) => Lit::TRUE,
        (None, &[only]) => only,
        (None, lits) => equations.and(lits.iter().copied()),
    }
}

/// For each head atom: the body holds, and no other head atom does. Sharing the two halves keeps the size linear.
fn shifted(head: &[Lit], body: Lit, equations: &mut Equations) -> Vec<Lit> {
    let mut none_after: Vec<Lit> = vec![Lit::TRUE; head.len()];
    for index in (1..head.len()).rev() {
        none_after[index - 1] = equations.and([none_after[index], !head[index]]);
    }
    let mut none_before = body;
    let support = |(&atom, none_after): (&Lit, Lit)| {
        let support = equations.and([none_before, none_after]);
        none_before = equations.and([none_before, !atom]);
        support
    };
    head.iter().zip(none_after).map(support).collect()
}

impl Supports {
    fn new(rules: &Rules, equations: &mut Equations) -> Self {
        let mut missing: Vec<u32> = vec![0; equations.vars()];
        rules.heads().iter().for_each(|atom| missing[atom.var().index()] += 1);
        let mut starts: Vec<u32> = vec![0];
        missing.iter().for_each(|count| starts.push(starts[starts.len() - 1] + count));
        (1..missing.len()).filter(|&var| missing[var] == 0).for_each(|var| equations.merge(positive(var), Lit::FALSE));
        Self { starts, missing, all: vec![(Lit::FALSE, false); rules.heads().len()] }
    }

    /// Defines the atom as soon as its last support is known, so that later rules profit from its value.
    fn add(&mut self, atom: Lit, support: Lit, is_forcing: bool, equations: &mut Equations) {
        let var = atom.var().index();
        self.missing[var] -= 1;
        self.all[(self.starts[var] + self.missing[var]) as usize] = (support, is_forcing);
        if self.missing[var] > 0 {
            return;
        }
        let supports = &self.all[self.starts[var] as usize..self.starts[var + 1] as usize];
        let unsupported = supports.iter().map(|&(support, _)| !support);
        if supports.iter().all(|&(_, is_forcing)| is_forcing) {
            return equations.define(!atom, unsupported);
        }
        equations.define(Lit::FALSE, unsupported.chain([atom]));
        for &(support, _) in supports.iter().filter(|&&(_, is_forcing)| is_forcing) {
            equations.define(Lit::FALSE, [support, !atom]);
        }
    }
}
