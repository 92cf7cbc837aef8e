//! Answers that the checker has accepted.

use modsys::{
    ConflictDriven, Module, Objective, PartialStructure,
    certificate::{Certificate, Certifier, Claim, Rejection},
    proof::ProofSystem,
};

pub fn check(text: &str, module: &Module, objective: Option<&Objective>) -> Result<Claim, Rejection> {
    Certificate::open(text.as_bytes())?.check(module, objective)
}

/// The certificate of the solver's answer, and what the checker makes of it.
pub fn certified<P: ProofSystem>(
    solver: &ConflictDriven<P>,
    module: &Module,
    objective: Option<&Objective>,
) -> (Claim, String) {
    let mut text = Vec::new();
    let found = Certifier::new(&mut text).refute(solver, module).unwrap();
    if let Some(mut model) = found {
        if let Some(objective) = objective {
            let mut search = solver.start(module).unwrap();
            let best = search.improvements(objective, &PartialStructure::new()).unwrap().last();
            model = best.unwrap().unwrap().model().clone();
        }
        text.clear();
        Certifier::new(&mut text).certify(solver, module, &model, objective).unwrap();
    }
    let text = String::from_utf8(text).unwrap();
    (check(&text, module, objective).unwrap_or_else(|rejection| panic!("{rejection}\n{module:?}\n{text}")), text)
}

/// `MODSYS_ROUNDS=50` runs fifty times as many.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("MODSYS_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}
