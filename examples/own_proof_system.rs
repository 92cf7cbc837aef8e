//! A proof system and a branching heuristic of your own.
//!
//! The proof system adds up cardinality constraints. That is enough to count pigeons, which resolution cannot.

use modsys::{
    Atom, ConflictDriven, Error, Limits, Module, Vocabulary,
    modules::Linear,
    proof::{Derivation, ProofSystem, Variable},
};

const HOLES: usize = 14;

/// Adds a reason whole if all its weights are 1, and otherwise as the clause that it implies.
#[derive(Clone)]
struct Counting;

impl ProofSystem for Counting {
    fn combine(&mut self, conflict: &mut Derivation, reason: &mut Derivation, pivot: Variable) {
        if reason.terms().any(|term| term.weight > 1) {
            reason.weaken(|term| if term.is_false || term.variable == pivot { 0 } else { term.weight });
            reason.divide(u64::MAX);
        }
        conflict.add(conflict.weight(pivot), reason);
        conflict.saturate();
    }
}

fn pigeons() -> Result<Module, Error> {
    let sits: Vec<Atom> = Vocabulary::new().numbered("sits", (HOLES + 1) * HOLES)?.atoms().collect();
    let mut rules = Linear::new();
    for pigeon in sits.chunks(HOLES) {
        rules.add_at_least(pigeon, 1);
    }
    for hole in 0..HOLES {
        rules.add_at_most(sits[hole..].iter().step_by(HOLES), 1);
    }
    Ok(rules.into())
}

/// Whether the solver proves in 1000 conflicts that the pigeons do not fit.
fn refutes(name: &str, system: impl ProofSystem) -> Result<bool, Error> {
    // Seat the first pigeon that is still waiting in the first hole that is free.
    let solver = ConflictDriven::new().proof_system(system).branch(|now| now.unknown().next().map(Into::into));
    let mut search = solver.limits(Limits::new().conflicts(1000)).start(&pigeons()?)?;
    let is_refuted = match search.solve() {
        Err(Error::Stopped(_)) => false,
        answer => answer?.is_none(),
    };
    let verdict = if is_refuted { "refuted" } else { "no answer" };
    println!("{name}: {verdict} after {} conflicts", search.statistics().total().conflicts);
    Ok(is_refuted)
}

fn main() -> Result<(), Error> {
    assert!(!refutes("resolution", modsys::proof::Resolution)?);
    assert!(refutes("counting", Counting)?);
    Ok(())
}

#[test]
fn only_counting_refutes_the_pigeons() -> Result<(), Error> {
    main()
}
