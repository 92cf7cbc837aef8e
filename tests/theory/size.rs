//! The ground form is as small as a handwritten one, and its cost follows the joins.

use std::collections::BTreeSet;

use modsys::{
    Propagator, Shape,
    theory::{Facts, Theory},
};

use crate::{example, ground, models};

/// For each depth of negation, the number of hidden atoms and the lengths of the clauses.
fn census(module: &dyn Propagator, depth: usize, found: &mut [(usize, Vec<usize>); 2]) {
    match module.shape() {
        Shape::Clauses(clauses) => found[depth].1.extend(clauses.iter().map(|clause| clause.len())),
        Shape::Product(factors) => factors.into_iter().for_each(|factor| census(factor, depth, found)),
        Shape::Complement(operand) => census(operand, depth + 1, found),
        Shape::Projection(operand, hidden) => {
            found[depth].0 += hidden.len();
            census(operand, depth, found);
        }
        _ => panic!("`{}` is not needed here", module.name()),
    }
}

/// On the complete graph with 5 nodes: the hidden atoms, and the clauses of each length from 1 to 5, at each depth.
fn size_of(theory: &str) -> [(usize, [usize; 5]); 2] {
    let mut facts = Facts::parse("node(1..5). start(1).").unwrap();
    facts.add("arc", (1..=5).flat_map(|from| (1..=5).filter(move |&to| to != from).map(move |to| (from, to))));
    let ground = Theory::open(example(theory)).unwrap().ground(&facts).unwrap();
    let mut found = Default::default();
    census(&**ground.module(), 0, &mut found);
    found.map(|(hidden, lengths)| {
        (hidden, [1, 2, 3, 4, 5].map(|length| lengths.iter().filter(|&&other| other == length).count()))
    })
}

#[test]
fn the_cut_method_needs_no_auxiliary_atom() {
    // Pairs of arcs that leave or enter one node; then a clause for each arc, and one for the node that is cut off.
    assert_eq!(size_of("hamiltonian/cut.so"), [(0, [0, 6 + 4 * 3 + 4 * 6, 0, 0, 0]), (4, [0, 4, 12, 1, 0])]);
}

#[test]
fn the_acyclicity_method_needs_one_auxiliary_atom_for_each_arc() {
    assert_eq!(size_of("hamiltonian/acyclic.so"), [(0, [0, 5 * 6, 0, 4, 0]), (5 + 20, [0, 2 * 20, 0, 0, 5 + 1])]);
}

#[test]
fn joins_take_a_few_instances_for_each_fact() {
    let mut facts = Facts::parse("node(1..3000). start(1).").unwrap();
    facts.add("arc", (1..3000).flat_map(|node| [(node, node + 1), (node + 1, node)]));
    for (sentences, tuples) in [
        ("!X,Y: p(X,Y) => arc(X,Y). !X,Y,Z: p(X,Y) & p(X,Z) => Y = Z.", 5998),
        ("!X,Y: p(X,Y) => (arc(X,Y) | X = Y) & ~start(Y).", 8996),
        ("!X,Y: p(X,Y) => arc(X,Y). !X,Y: #{Z: p(X,Z) & p(Z,Y)} <= 1.", 5998),
        ("!X: ~?Y: p(X,Y) & ~(Y - 2 = X).", 2998),
        ("?q/2: { !X,Z: p(X,Z) => ?Y: q(X,Y) & q(Y,Z). !X,Y: ~arc(X,Y) => ~q(X,Y). }.", 8996),
        ("!X,Y: p(X,Y) <=> start(X) & Y > 1000. ~?q/3: !X,Y: arc(X,Y) => (q(X,Y,X) <=> ~q(Y,X,Y)).", 2000),
        ("define { !X: p(X,X) <- start(X). !X,Y,Z: p(X,Z) <- p(X,Y) & arc(Y,Z). }.", 3000),
        ("!X,Y: p(X,Y) => arc(X,Y). !X: ~?q/1: q(X) & !Y: p(X,Y) => q(Y) & ~q(X).", 5998),
    ] {
        let theory = Theory::parse(&format!("input node/1, arc/2, start/1. output p/2. {sentences}")).unwrap();
        let ground = theory
            .grounding(&facts)
            .lazy(false)
            .instance_limit(200_000)
            .finish()
            .unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(ground.relation("p").unwrap().len(), tuples, "{sentences}");
    }
}

#[test]
fn at_most_one_of_many_takes_a_linear_number_of_clauses() {
    let ground = ground("input n/1. output p/1. !X, Y: p(X) & p(Y) => X = Y.", "n(1..200).");
    let mut found = Default::default();
    census(&**ground.module(), 0, &mut found);
    assert_eq!((found[0].1.len(), models(&ground).len()), (3 * 199, 201));
}

#[test]
fn formulas_at_the_nesting_limit_and_long_chains_are_solved() {
    let equivalences = format!("{}p{}", "(p <=> ".repeat(900), ")".repeat(900));
    let alternations = format!("{}p{}", "(p | (p & ".repeat(450), "))".repeat(450));
    let quantifiers = format!("{}p", "!X: ?Y: X = Y & ".repeat(450));
    let term = format!("p & !X: X{} = X", " + 0".repeat(990));
    let chain = format!("{}p", "~p => ".repeat(200_000));
    for sentence in [equivalences, alternations, quantifiers, term, chain] {
        assert_eq!(models(&ground(&format!("input n/1. output p/0. {sentence}."), "n(1..2).")), [["p"]]);
    }
}

#[test]
fn named_theories_swap_at_once_and_never_capture() {
    let theory = "output p/0, q/0. theory only { p & ~q. } theory some { ?q/0: q & ~p. } only[p/q, q/p]. ~some[p/q].";
    assert_eq!(BTreeSet::from_iter(models(&ground(theory, ""))), [vec!["q".to_owned()]].into());
}

#[test]
fn the_order_and_repetition_of_facts_change_nothing() {
    let theory = Theory::parse("input arc/2. output both/2. !X,Y: both(X,Y) <=> arc(X,Y) & arc(Y,X).").unwrap();
    let mut rng = fastrand::Rng::with_seed(0);
    for sorted in [0, 1, 150, 300] {
        let mut value = || [-1, 1, 1 << 20][rng.usize(..3)] * rng.i64(0..8);
        let mut arcs = Vec::from_iter((0..300).map(|_| (value(), value())));
        arcs[..sorted].sort_unstable();
        let both = BTreeSet::from_iter(arcs.iter().filter(|&&(x, y)| arcs.contains(&(y, x))));
        let ground = theory.ground(Facts::new().add("arc", &arcs)).unwrap();
        let (relation, model) = (ground.relation("both").unwrap(), ground.module().solve().unwrap().unwrap());
        assert_eq!(model.true_atoms(relation).count(), both.len());
        assert!(both.into_iter().all(|pair| model.holds(relation.at(pair).unwrap())));
    }
}
