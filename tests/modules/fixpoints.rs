//! Unfounded sets and the recursion operator.

use std::collections::BTreeSet;

use fastrand::Rng;
use modsys::{
    Atom, ConflictDriven, Literal, Module, PartialStructure,
    modules::{Clauses, Recursion, Rules, UnfoundedSets},
};

use crate::oracle::{assert_means, atoms, for_seeds, literal};

struct Program {
    defined: Vec<Atom>,
    /// Each head with its positive body and its conditions.
    rules: Vec<(Atom, Vec<Atom>, Vec<Literal>)>,
}

impl Program {
    fn random(rng: &mut Rng) -> Self {
        let all = atoms(7);
        let defined = all[..rng.usize(1..=5)].to_vec();
        let rules = (0..rng.usize(..10)).map(|_| {
            let body = (0..rng.usize(..3)).map(|_| all[rng.usize(..=defined.len())]).collect();
            let conditions = (0..rng.usize(..2)).map(|_| literal(rng, &all)).collect();
            (defined[rng.usize(..defined.len())], body, conditions)
        });
        Self { rules: rules.collect(), defined }
    }

    fn rules(&self) -> Rules {
        let mut rules = Rules::new();
        rules.define(&self.defined);
        self.rules.iter().for_each(|(head, body, conditions)| _ = rules.add_given(*head, body, conditions));
        rules
    }

    fn least_fixpoint(&self, structure: &PartialStructure) -> BTreeSet<Atom> {
        (0..self.defined.len()).fold(BTreeSet::new(), |derived, _| {
            let holds = |atom| if self.defined.contains(atom) { derived.contains(atom) } else { structure.holds(atom) };
            let firing = self.rules.iter().filter(|r| r.1.iter().all(holds) && r.2.iter().all(|l| structure.holds(l)));
            firing.map(|rule| rule.0).collect()
        })
    }

    fn has_true_unfounded_atom(&self, structure: &PartialStructure) -> bool {
        (1..1 << self.defined.len()).any(|set: u32| {
            let inside = |atom: &Atom| self.defined.binary_search(atom).is_ok_and(|index| set >> index & 1 == 1);
            let is_useless = |(_, body, conditions): &(Atom, Vec<Atom>, Vec<Literal>)| {
                body.iter().any(|a| inside(a) || !structure.holds(a)) || conditions.iter().any(|l| !structure.holds(l))
            };
            self.defined.iter().any(|atom| inside(atom) && structure.holds(atom))
                && self.rules.iter().filter(|rule| inside(&rule.0)).all(is_useless)
        })
    }
}

#[test]
fn no_true_atom_of_a_model_lies_in_an_unfounded_set() {
    for_seeds(200, |rng| {
        let program = Program::random(rng);
        assert_means(UnfoundedSets::new(program.rules()), rng, |s| !program.has_true_unfounded_atom(s));
    });
}

#[test]
fn recursion_is_the_least_fixpoint() {
    for_seeds(200, |rng| {
        let program = Program::random(rng);
        assert_means(Recursion::new(program.rules()), rng, |s| {
            program.least_fixpoint(s) == program.defined.iter().copied().filter(|atom| s.holds(atom)).collect()
        });
    });
}

#[test]
fn a_long_loop_without_outside_support_is_false_without_search() {
    let ring = atoms(1_001);
    let (&switch, ring) = ring.split_last().unwrap();
    let mut rules = Rules::new();
    rules.add(ring[0], [switch]).add(ring[0], ring.last());
    ring.windows(2).for_each(|pair| _ = rules.add(pair[1], [pair[0]]));
    let module = Module::from(UnfoundedSets::new(rules)) * Clauses::from_iter([[!switch]]);
    let mut search = ConflictDriven::new().start(&module).unwrap();
    assert!(search.solve().unwrap().is_some_and(|model| ring.iter().all(|&atom| model.holds(!atom))));
    assert_eq!(search.statistics().total().decisions, 0);
}
