//! Ready-made modules pass the kit. Those of graphs, integers and fixpoints do so in `tests/modules`.

use fastrand::Rng;
use modsys::{
    Atom, Module, PartialStructure, Scope, Vocabulary,
    laws::Laws,
    modules::{Clauses, Cuts, Linear, Parity},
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
fn parity_constraints_pass() {
    for (seed, size) in (0..12).zip([3, 6, 7, 12].into_iter().cycle()) {
        let (mut rng, x) = (Rng::with_seed(seed), Vocabulary::new().numbered("x", size).unwrap());
        let row = |_| Vec::from_iter((0..rng.usize(1..12)).map(|_| x.nth(rng.usize(..size)).unwrap().is(rng.bool())));
        let (rows, mut parity) = (Vec::from_iter((0..size / 2).map(row)), Parity::new());
        rows.iter().for_each(|row| _ = parity.add_even(row));
        let is_model =
            |s: &PartialStructure| rows.iter().all(|row| row.iter().filter(|&l| s.holds(l)).count() % 2 == 0);
        Laws::of(parity).against(is_model).cases(30).check().unwrap();
    }
}

/// Resolution would need exponentially many conflicts.
#[test]
fn a_dense_system_of_parities_is_solved_without_a_conflict() {
    let (mut rng, x) = (Rng::with_seed(0), Vocabulary::new().numbered("x", 200).unwrap());
    let rows = Vec::from_iter((0..180).map(|_| Vec::from_iter(x.atoms().filter(|_| rng.bool()))));
    let mut parity = Parity::new();
    rows.iter().for_each(|row| _ = parity.add_odd(row));
    let mut search = modsys::ConflictDriven::new().start(&parity.clone().into()).unwrap();
    let model = search.solve().unwrap().unwrap();
    assert!(rows.iter().all(|row| row.iter().filter(|&atom| model.holds(atom)).count() % 2 == 1));
    assert_eq!(search.statistics().total().conflicts, 0);
    assert_eq!(Module::from(parity.add_even(rows[..3].concat()).clone()).solve(), Ok(None));
}

#[test]
fn top_and_bottom_pass() {
    assert_eq!(Laws::of(Module::top()).against(|_| true).check().unwrap().models(), 1);
    assert_eq!(Laws::of(Module::bottom()).against(|_| false).check().unwrap().models(), 0);
}
