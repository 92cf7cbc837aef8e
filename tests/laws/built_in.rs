//! Ready-made modules pass the kit. Those of graphs, integers and fixpoints do so in `tests/modules`.

use fastrand::Rng;
use modsys::{
    Atom, Module, PartialStructure, Scope, Vocabulary,
    laws::Laws,
    modules::{Clauses, Cuts, Linear},
};

fn weight(terms: &[(i64, Atom)], structure: &PartialStructure) -> i64 {
    terms.iter().filter(|term| structure.holds(term.1)).map(|term| term.0).sum()
}

#[test]
fn clauses_inequalities_and_cuts_pass_on_small_and_large_scopes() {
    for (seed, size) in [(0, 3), (1, 4), (2, 12)] {
        let (mut rng, x) = (Rng::with_seed(seed), Vocabulary::new().numbered("x", size).unwrap());
        let terms: Vec<(i64, Atom)> = x.atoms().map(|atom| (rng.i64(-4..9), atom)).collect();
        let bound = terms.iter().map(|term| term.0).sum::<i64>() / 2;
        let linear = Linear::at_least(terms.clone(), bound);
        let (cut, tested) = (linear.clone(), terms.clone());
        let cuts = Cuts::new(Scope::new(&x), move |all| (weight(&tested, all) < bound).then(|| cut.clone()));
        for module in [Module::from(linear), cuts.into()] {
            Laws::of(module).against(|s| weight(&terms, s) >= bound).cases(30).check().unwrap();
        }
        let one = Clauses::new().add(x.atoms()).add_at_most_one(x.atoms()).clone();
        Laws::of(one).against(|s| s.true_atoms(&x).count() == 1).cases(30).check().unwrap();
    }
}

#[test]
fn top_and_bottom_pass() {
    assert_eq!(Laws::of(Module::top()).against(|_| true).check().unwrap().models(), 1);
    assert_eq!(Laws::of(Module::bottom()).against(|_| false).check().unwrap().models(), 0);
}
