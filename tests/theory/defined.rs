//! Hidden relations that an equivalence defines have the models that they have as outputs, which get an atom each.

use std::collections::BTreeSet;

use fastrand::Rng;
use modsys::{
    formats::Export,
    theory::{Facts, Theory},
};

use crate::{ground, models};

/// A formula about `X`, over some relations.
fn formula(rng: &mut Rng, names: &[&str], depth: u8) -> String {
    let [atom, other] = [(); 2].map(|()| format!("{}{}", ["", "~"][rng.usize(..2)], names[rng.usize(..names.len())]));
    match rng.u8(..if depth == 0 { 5 } else { 9 }) {
        0 | 1 => format!("{atom}(X)"),
        2 => format!("(?Y: arc(X,Y) & {atom}(Y))"),
        3 => {
            format!("(!Y: arc(Y,X) => {atom}(Y){})", if rng.bool() { format!(" | {other}(X)") } else { String::new() })
        }
        4 => format!("#{{Y: arc(X,Y) & {atom}(Y)}} >= {}", rng.u8(1..3)),
        _ => {
            let connective = ["&", "&", "|", "=>", "<=>"][rng.usize(..5)];
            format!("({} {connective} {})", formula(rng, names, depth - 1), formula(rng, names, depth - 1))
        }
    }
}

#[test]
fn a_defined_relation_means_the_same_hidden_or_shown_and_ground_or_lazy() {
    let (mut solvable, mut lazy) = (0, 0);
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let arcs: String = (0..rng.u8(2..7)).map(|_| format!("arc({},{}).", rng.u8(..4), rng.u8(..4))).collect();
        let facts = format!("node(0..3). mark({}). mark({}). {arcs}", rng.u8(..4), rng.u8(..4));
        // Now and then the definitions form a circle.
        let first = formula(rng, &["p", "p", "mark", "e"][..3 + usize::from(seed % 5 == 0)], 2);
        let (second, all) = (formula(rng, &["p", "d", "d", "mark"], 2), ["p", "d", "e", "mark"]);
        let body = format!(
            "!X: d(X) <=> {first}.  !X: e(X) <=> {second}.  !X: mark(X) => {}.  !X: {} | {}.  {}",
            formula(rng, &all, 1),
            formula(rng, &all, 1),
            formula(rng, &all, 1),
            ["", "try d.  decide e.", "~?u/1: { !X: u(X) <=> d(X).  !X: u(X) => e(X). }."][rng.usize(..3)]
        );
        let inputs = "input node/1, mark/1, arc/2.";
        let mut expected = models(&ground(&format!("{inputs} output p/1, d/1, e/1. {body}"), &facts));
        expected.iter_mut().for_each(|model| model.retain(|atom| atom.starts_with('p')));
        let expected = Vec::from_iter(BTreeSet::from_iter(expected));
        solvable += usize::from(!expected.is_empty());

        let text = format!("{inputs} output p/1. ?d/1, e/1: {{ {body} }}.");
        assert_eq!(models(&ground(&text, &facts)), expected, "{text} {facts}");
        let (theory, parsed) = (Theory::parse(&text).unwrap(), Facts::parse(&facts).unwrap());
        let limited = |limit| theory.grounding(&parsed).instance_limit(limit);
        for limit in [6, 10, 16].into_iter().filter(|&limit| limited(limit).lazy(false).finish().is_err()) {
            if let Ok(ground) = limited(limit).finish() {
                assert_eq!(models(&ground), expected, "{limit}: {text} {facts}");
                lazy += 1;
            }
        }
    }
    assert!(solvable > 100 && lazy > 50, "{solvable} {lazy}");
}

#[test]
fn a_tuple_that_is_one_literal_gets_no_atom() {
    let theory = "input copy/2. output p/1.
        ?q/1: { !X: q(X) <=> ?Y: copy(X,Y) & ~p(Y).  !X, Y: copy(X,Y) => q(X) | q(X + 1). }.";
    let facts: String = (0..100).map(|copy| format!("copy({copy},{}).", 100 + copy % 3)).collect();
    let ground = ground(&format!("{theory} !Y: p(Y) => ?X: copy(X,Y)."), &facts);
    assert_eq!(models(&ground), [vec![], vec!["p(101)"], vec!["p(102)"]]);
    let mut export = Vec::new();
    Export::new(ground.module()).unwrap().write_dimacs(&mut export).unwrap();
    let export = String::from_utf8(export).unwrap();
    let header = export.lines().find_map(|line| line.strip_prefix("p cnf ")).unwrap();
    assert!(header.starts_with("3 "), "{export}");
}
