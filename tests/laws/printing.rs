//! Expressions as formulas and as DOT trees.

use modsys::{Module, Scope, Vocabulary, modules::Clauses};

use crate::common::World;

#[test]
fn a_formula_has_just_the_brackets_that_it_needs() {
    let World { relations, atoms } = World::new();
    let [p, q, r] = [0, 1, 2].map(|index| &relations[index]);
    let own = || Module::checker("own", Scope::new((p, atoms[2])), |_| true);
    let clauses = || Module::from(Clauses::from_iter([vec![atoms[0].into(), !atoms[1]], vec![!atoms[5]]]));
    let printed = [
        (own() * clauses() + Module::top(), "own(p, q(1)) * ((p(1) | ~p(2)) & ~r(2)) + true"),
        (own() * (Module::bottom() + own()), "own(p, q(1)) * (false + own(p, q(1)))"),
        (-(own() * own()).project(q), "-exists p: (own(p, q(1)) * own(p, q(1)))"),
        (own().select(q, r) * Module::bottom(), "select q = r: own(p, q(1)) * false"),
        (own().rename([(p, r), (q, p)]), "rename p -> r, q(1) -> p(1): own(p, q(1))"),
    ];
    for (module, text) in printed {
        assert_eq!((module.to_string(), format!("{module:?}")), (text.to_owned(), text.to_owned()));
    }
}

#[test]
fn names_stay_text_in_a_dot_tree() {
    let odd = Vocabulary::new().relation("a\"] 0 -> 0 [x=\"\\N&lt;\n", [()]).unwrap();
    let tree = (-Module::checker("<b>", Scope::new(&odd), |_| true) * Module::bottom()).to_dot();
    let lines: Vec<&str> = tree.lines().skip(3).map(str::trim).collect();
    let leaf = r#"2 [label="<b>(a\"] 0 -> 0 [x=\"\\N&amp;lt;\n)"]"#;
    let expected =
        [r#"0 [label="*"]"#, r#"1 [label="-"]"#, "0 -> 1", leaf, "1 -> 2", r#"3 [label="false"]"#, "0 -> 3", "}"];
    assert_eq!(lines, expected);
}

#[test]
fn a_deep_expression_prints_without_overflowing_the_stack() {
    let deep = (0..50_000).fold(Module::bottom(), |module, _| -module);
    assert_eq!(deep.to_string(), "-".repeat(50_000) + "false");
    assert_eq!(deep.to_dot().matches("->").count(), 50_000);
}
