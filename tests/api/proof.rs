//! Proof systems.

use std::{fmt::Debug, hash::Hash};

use modsys::{
    ConflictDriven, Module, Vocabulary,
    modules::Linear,
    proof::{Analysis, CuttingPlanes, Derivation, ProofSystem, Resolution, Term, Variable},
};

pin! {
    Analysis<'_> where [Sized] {
        fn has_inequalities(it: &Analysis<'_>) -> bool;
        fn leave_to_resolution(it: &mut Analysis<'_>);
        fn step_back<'s>(it: &'s mut Analysis<'_>) -> Option<(&'s mut Derivation, &'s mut Derivation, Variable)>;
        fn at_backjump<'s>(it: &'s mut Analysis<'_>) -> &'s mut Derivation;
    }
    CuttingPlanes where [Debug + Default + ProofSystem + Copy + Send + Sync] {}
    Derivation where [Debug] {
        fn terms(it: &Derivation) -> impl ExactSizeIterator<Item = Term>;
        fn degree(it: &Derivation) -> u64;
        fn weight(it: &Derivation, variable: Variable) -> u64;
        fn slack(it: &Derivation) -> i64;
        fn weaken(it: &mut Derivation, amount: impl FnMut(Term) -> u64);
        fn saturate(it: &mut Derivation);
        fn divide(it: &mut Derivation, divisor: u64);
        fn multiply(it: &mut Derivation, factor: u64);
        fn add(it: &mut Derivation, factor: u64, other: &Derivation);
    }
    Resolution where [Debug + Default + ProofSystem + Copy + Send + Sync] {}
    Term where [Debug + Copy + Eq + Send + Sync] {}
    Variable where [Debug + Hash + Copy + Eq + Send + Sync] {}
}

const _: fn(Term) -> (u64, Variable, bool) = |term| (term.weight, term.variable, term.is_false);
const _: (Resolution, CuttingPlanes) = (Resolution, CuttingPlanes);
const _: fn(&mut Least, &mut Analysis<'_>) = Least::handle_conflict;

#[derive(Clone)]
struct Least;

impl ProofSystem for Least {
    fn combine(&mut self, conflict: &mut Derivation, reason: &mut Derivation, pivot: Variable) {
        CuttingPlanes.combine(conflict, reason, pivot);
    }
}

#[test]
fn the_required_method_makes_a_proof_system() {
    let x = Vocabulary::new().numbered("x", 6).unwrap();
    let both = Module::from(Linear::at_least(x.atoms(), 4)) * Linear::at_most(x.atoms(), 3);
    assert_eq!(ConflictDriven::new().proof_system(Least).start(&both).unwrap().solve(), Ok(None));
}
