//! Bad theories are refused at their place, with a cause and a way out.

use modsys::{
    formats::Source,
    logics::{LogicError, propositional::Formula},
    theory::{Facts, Theory, TheoryError, TheoryErrorKind},
};

fn refusal(theory: &str, facts: &str) -> TheoryError {
    let ground = Theory::parse(theory).and_then(|theory| theory.ground(&Facts::parse(facts).unwrap()));
    ground.expect_err("the theory is refused")
}

#[test]
fn an_error_prints_its_line_with_a_caret_and_a_hint() {
    let error = refusal("\ninput arc/2.\n!É: arc(É,É) => arc(É,É,É).", "");
    let expected = "`arc` takes 2 arguments, but 3 are given
 --> <theory>:3:17
  |
3 | !É: arc(É,É) => arc(É,É,É).
  |                 ^^^
help: it is declared as `arc/2` on line 2";
    assert_eq!(error.to_string(), expected);
}

#[test]
fn each_usual_slip_has_its_own_message() {
    for (theory, column, cause, help) in [
        ("input arc/2, node/1. ?X: nod(X).", 26, "unknown name `nod`", "nearest known name is `node`"),
        ("input p/1. p(X).", 14, "the variable `X` is not bound", "`!X:`"),
        ("input p/1. theory t { p(X). } !X: t.", 25, "the variable `X` is not bound", "`!X:`"),
        ("theory a { b. } theory b { a. } a.", 28, "`a` includes itself", "a -> b -> a"),
        ("output p/0. p\n~p.", 14, "a full stop is missing", "every sentence ends"),
        ("output p/0 p.", 11, "a full stop is missing", "every declaration ends"),
        ("output p/0. { p }.", 16, "a full stop is missing", "every sentence ends"),
        ("output p/0. ~{ p.", 14, "this block is not closed", "`}`"),
        ("input p/1. output p/1.", 19, "`p` is declared twice", "line 1"),
        ("input p/1. !x: p(x).", 14, "expected `/` and an arity, but found `:`", "variables start with a capital"),
        ("output p/0. p, p.", 14, "expected `.`, but found `,`", "`&`"),
        ("output p/0. p <=> p <=> p.", 21, "expected `.`, but found `<=>`", "brackets"),
        ("output p/0. define { p <- ~p. }.", 27, "`p` is defined here, so it may occur only positively", "of its own"),
        ("module m(p/1). ", 8, "the module `m` is not supplied", "Rust"),
        ("import \"no such file\".", 8, "cannot import no such file", "folder"),
    ] {
        let error = refusal(theory, "");
        assert!(error.cause().starts_with(cause) && error.help().unwrap().contains(help), "{error}");
        assert_eq!(error.place(), Some(("<theory>", 1, column)), "{error}");
        let kind = if theory.starts_with("import") { TheoryErrorKind::Io } else { TheoryErrorKind::Invalid };
        assert_eq!(error.kind(), kind, "{error}");
    }
}

#[test]
fn a_cycle_of_imports_is_refused_and_a_diamond_is_not() {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("imports");
    std::fs::create_dir_all(&folder).unwrap();
    let open = |last| {
        let main = r#"import "a". import "b". t."#;
        for (name, text) in [("main", main), ("a", r#"import "c"."#), ("b", r#"import "c"."#), ("c", last)] {
            std::fs::write(folder.join(name), text).unwrap();
        }
        Theory::open(folder.join("main"))
    };
    assert!(open("theory t { }").is_ok());
    let error = open(r#"import "a"."#).unwrap_err();
    assert_eq!(error.cause(), "`a` imports itself through this file");
    assert_eq!(error.place(), Some((folder.join("c").to_str().unwrap(), 1, 8)));
}

#[test]
fn ignored_facts_get_one_warning_that_names_the_nearest_input() {
    let theory = Theory::parse("input node/1, arc/2. theory t { } t[node/arc].").unwrap();
    let ground = theory.ground(&Facts::parse("node(1).\narcs(1,2). arcs(2,3).").unwrap()).unwrap();
    let expected = [
        "<theory>:1: `node` is not free in `t`, so swapping it changes nothing",
        "<facts>:2: `arcs/2` is not an input, so its facts are ignored; the nearest input is `arc/2`",
    ];
    assert_eq!(ground.warnings().iter().map(ToString::to_string).collect::<Vec<_>>(), expected);
}

#[test]
fn what_is_too_large_to_ground_is_refused_by_its_place() {
    let nested = "input n/1. output p/1.\n~?q/1: {\n  ?X: q(X).\n  !X,Y,Z: q(X) & p(Y) & q(Z) => X*Y != Z*Z.\n}.";
    let error = refusal(nested, "n(1..2000).");
    assert_eq!(error.cause(), "grounding this sentence takes more than 20000000 instances");
    assert_eq!((error.place(), error.kind()), (Some(("<theory>", 4, 3)), TheoryErrorKind::TooLarge));
    for (theory, facts, cause) in [
        ("input n/1. output p/3.", "n(1..2000).", "finding the tuples of `p`"),
        ("input n/1. ?X: X*X > 0.", "n(9000000000000000000).", "could pass 2^90"),
    ] {
        let error = refusal(theory, facts);
        assert!(error.cause().contains(cause) && error.kind() == TheoryErrorKind::TooLarge, "{error}");
    }
}

#[test]
fn deep_nesting_is_refused_without_using_up_the_stack() {
    for (open, close) in
        [("(", ")"), ("~", ""), ("{", ".}"), ("!X:", ""), ("1+", ""), ("-", ""), ("#{X:", "}>1"), ("-(", ")")]
    {
        let text = format!("{}1=1{}.", open.repeat(200_000), close.repeat(200_000));
        assert_eq!(Theory::parse(&text).unwrap_err().cause(), "this is nested more than 1000 deep", "{open}");
    }
}

#[test]
fn abbreviations_that_double_are_refused_before_they_fill_the_memory() {
    let levels: String = (0..60).map(|level| format!("theory t{level} {{ t{0}. t{0}. }}", level + 1)).collect();
    let error = refusal(&format!("{levels} theory t60 {{ }} t0."), "");
    assert_eq!(error.cause(), "`t0` is too large when it is written out");
}

#[test]
fn equivalences_that_double_their_quantifiers_are_refused() {
    let levels: String = (0..40).map(|level| format!("?p{}/0: p{level} | p{0} <=> ", level + 1)).collect();
    assert!(refusal(&format!("output p0/0. {levels} p40."), "").cause().contains("nested equivalences"));
}

#[test]
fn a_propositional_file_holds_nothing_else() {
    for (text, column) in [("p & q(1).", 5), ("p. ?X: p.", 4), ("output p/0.", 8)] {
        let Err(LogicError::Theory(error)) = Formula::read(&Source::from_text("f", text)) else { panic!("{text}") };
        assert_eq!(error.place(), Some(("f", 1, column)));
    }
}
