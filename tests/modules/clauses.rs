//! Clauses give back the literals that they were given, of whatever kind those are.

use fastrand::Rng;
use modsys::{Int, Literal, Polarity, Propagator, Scope, Vocabulary, modules::Clauses};

#[test]
fn clauses_keep_their_literals_and_their_scope_while_they_grow() {
    let mut voc = Vocabulary::new();
    let (near, far) = (voc.numbered("near", 3).unwrap(), voc.numbered("far", 5000).unwrap());
    let (number, foreign) =
        (Int::new(&mut voc, "number", -4..=4).unwrap(), Vocabulary::new().numbered("foreign", 2).unwrap());
    let mut pool: Vec<Literal> = near.atoms().map(Literal::from).collect();
    pool.extend([Literal::TRUE, number.at_most(-1), number.at_least(3), far.nth(4999).unwrap().into()]);
    pool.extend(foreign.atoms().map(Literal::from));
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let (mut clauses, mut given, kinds) = (Clauses::new(), Vec::new(), rng.usize(1..=pool.len()));
        for _ in 0..rng.usize(..12) {
            let (earlier, len) = (clauses.clone(), rng.usize(..4));
            let mut literal = || if rng.bool() { pool[rng.usize(..kinds)] } else { !pool[rng.usize(..kinds)] };
            given.push((0..len).map(|_| literal()).collect::<Vec<Literal>>());
            clauses.add(given.last().unwrap());
            assert!(clauses.iter().eq(&given) && clauses.len() == given.len(), "seed {seed}");
            assert!(earlier.iter().eq(&given[..given.len() - 1]), "seed {seed}");
            let sign = |literal: &Literal| if literal.is_positive() { Polarity::POSITIVE } else { Polarity::NEGATIVE };
            let scope: Scope = given.iter().flatten().map(|literal| (literal.atom(), sign(literal))).collect();
            assert_eq!(clauses.scope(), scope, "seed {seed}");
        }
    }
}
