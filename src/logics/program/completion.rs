//! Clark's completion: every rule holds, and every true atom has a rule that supports it.
//!
//! A disjunctive rule supports a head atom only where its other head atoms are false.

use super::{
    circuit::Circuit,
    rules::{Lit, Rule, Rules},
};

/// The literals that a circuit has for the parts of the rules.
pub struct Completion {
    /// For each rule: its body holds.
    pub bodies: Vec<Lit>,
    /// For each of [`Rules::heads`]: its rule supports it.
    pub supports: Vec<Lit>,
}

/// The supports of each atom, as far as they are known. Each comes with whether it forces the atom.
struct Supports {
    starts: Vec<u32>,
    missing: Vec<u32>,
    all: Vec<(Lit, bool)>,
}

impl Completion {
    /// Adds the completion to a circuit that has a variable for each atom, and no other.
    pub fn new(rules: &Rules, circuit: &mut Circuit) -> Self {
        let mut by_atom = Supports::new(rules, circuit);
        // Constraints fix atoms, which spares the other rules some gates.
        for rule in rules.iter().filter(Rule::is_constraint) {
            let body = body(rule, circuit);
            circuit.merge(body, Lit::FALSE);
        }
        let mut bodies: Vec<Lit> = Vec::with_capacity(rules.iter().len());
        let mut supports: Vec<Lit> = Vec::with_capacity(rules.heads().len());
        for rule in rules.iter() {
            let body = if rule.head.is_empty() { Lit::FALSE } else { body(rule, circuit) };
            bodies.push(body);
            if rule.is_disjunctive() {
                supports.extend(shifted(rule.head, body, circuit));
            } else {
                supports.extend(rule.head.iter().map(|_| body));
            }
            for (&atom, &support) in rule.head.iter().zip(&supports[rule.first_head..]) {
                by_atom.add(atom, support, !rule.is_choice, circuit);
            }
        }
        Self { bodies, supports }
    }
}

fn body(rule: Rule<'_>, circuit: &mut Circuit) -> Lit {
    match (rule.threshold, rule.body) {
        (Some(threshold), lits) => {
            let weights = threshold.weights.iter().map(|&weight| i128::from(weight));
            circuit.at_least(weights.zip(lits.iter().copied()).collect(), threshold.bound.into())
        }
        (None, []) => Lit::TRUE,
        (None, &[only]) => only,
        (None, lits) => circuit.and(lits.iter().copied()),
    }
}

/// For each head atom: the body holds, and no other head atom does. Sharing the two halves keeps the size linear.
fn shifted(head: &[Lit], body: Lit, circuit: &mut Circuit) -> Vec<Lit> {
    let mut none_after: Vec<Lit> = vec![Lit::TRUE; head.len()];
    for index in (1..head.len()).rev() {
        none_after[index - 1] = circuit.and([none_after[index], !head[index]]);
    }
    let mut none_before = body;
    let support = |(&atom, none_after): (&Lit, Lit)| {
        let support = circuit.and([none_before, none_after]);
        none_before = circuit.and([none_before, !atom]);
        support
    };
    head.iter().zip(none_after).map(support).collect()
}

impl Supports {
    fn new(rules: &Rules, circuit: &mut Circuit) -> Self {
        let mut missing: Vec<u32> = vec![0; circuit.vars()];
        rules.heads().iter().for_each(|atom| missing[atom.var()] += 1);
        let mut starts: Vec<u32> = vec![0];
        missing.iter().for_each(|count| starts.push(starts[starts.len() - 1] + count));
        (1..missing.len()).filter(|&var| missing[var] == 0).for_each(|var| circuit.merge(Lit::of(var), Lit::FALSE));
        Self { starts, missing, all: vec![(Lit::FALSE, false); rules.heads().len()] }
    }

    /// Defines the atom as soon as its last support is known, so that later rules profit from its value.
    fn add(&mut self, atom: Lit, support: Lit, is_forcing: bool, circuit: &mut Circuit) {
        let var = atom.var();
        self.missing[var] -= 1;
        self.all[(self.starts[var] + self.missing[var]) as usize] = (support, is_forcing);
        if self.missing[var] > 0 {
            return;
        }
        let supports = &self.all[self.starts[var] as usize..self.starts[var + 1] as usize];
        let unsupported = supports.iter().map(|&(support, _)| !support);
        if supports.iter().all(|&(_, is_forcing)| is_forcing) {
            return circuit.define(!atom, unsupported);
        }
        circuit.define(Lit::FALSE, unsupported.chain([atom]));
        for &(support, _) in supports.iter().filter(|&&(_, is_forcing)| is_forcing) {
            circuit.define(Lit::FALSE, [support, !atom]);
        }
    }
}
