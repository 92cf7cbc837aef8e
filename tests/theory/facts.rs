//! Facts are read as clingo reads them.

use modsys::{formats::Loader, theory::Facts};

fn listed(text: &str, name: &str, arity: usize) -> String {
    let facts = Facts::parse(text).unwrap();
    facts.tuples(name, arity).map(|tuple| format!("{tuple:?}")).collect()
}

#[test]
fn intervals_and_pools_stand_for_several_facts() {
    assert_eq!(listed("p(1..2, -1..0).", "p", 2), "[1, -1][1, 0][2, -1][2, 0]");
    assert_eq!(listed("p(a;b,c;3..4). p(2..1).", "p", 1), "[a][3][4]");
    assert_eq!(listed("flag. %* p(1). %* nested *% *% flag().", "flag", 0), "[][]");
}

#[test]
fn a_compound_term_is_one_value_however_it_is_spaced() {
    assert_eq!(listed(r#"p( f( a , (01,"x y") ) , (b,) )."#, "p", 2), r#"[f(a,(1,"x y")), (b,)]"#);
}

/// The values are those that clingo 5.8 prints.
#[test]
fn each_spelling_of_a_term_has_clingos_value() {
    for (terms, values) in [
        ("(1,2,); (1,); ((1)); (); (,); f(); f((a))", "[(1,2)][(1,)][1][()][()][f][f(a)]"),
        ("-a; --a; -f(-1); -(1,2); -(1); --1; -(1..2)", "[-a][a][-f(-1)][-(1,2)][-1][1][-1][-2]"),
        ("0x1F; -0b11; 0o17; (1)..(2)", "[31][-3][15][1][2]"),
        ("f(1..2,(a;b)); (1,2;3,); g(2..1); h(;a)", "[f(1,a)][f(1,b)][f(2,a)][f(2,b)][(1,2)][(3,)][h][h(a)]"),
    ] {
        assert_eq!(listed(&format!("p({terms})."), "p", 1), values);
    }
    assert_eq!(["p", "-p"].map(|name| listed("p(1). -p(2).", name, 1)), ["[1]", "[2]"]);
    let deep = format!("{}a{}", "f(".repeat(10_000), ")".repeat(10_000));
    assert_eq!(listed(&format!("p({deep})."), "p", 1), format!("[{deep}]"));
}

#[test]
fn strings_and_foreign_names_keep_their_letters() {
    assert_eq!(listed(r#"p("a\"\n%", liège, 東京)."#, "p", 3), r#"["a\"\n%", liège, 東京]"#);
    let with_marks = "e\u{301}te\u{301}, नमस्ते, น้ำ";
    assert_eq!(listed(&format!("p({with_marks})."), "p", 3), format!("[{with_marks}]"));
}

#[test]
fn a_legacy_byte_is_skipped_in_a_comment_and_refused_elsewhere() {
    let read = |bytes: &[u8]| Facts::new().add_source(&Loader::new().read("old.lp", bytes).unwrap());
    assert_eq!(read(b"% caf\xe9\r\np(1).\r\n"), Ok(()));
    for bytes in [&b"p(1).\np(caf\xe9)."[..], b"p(1).\np(\"caf\xe9\")."] {
        assert!(read(bytes).unwrap_err().cause().starts_with("old.lp:2: a byte outside a comment"));
    }
}

#[test]
fn bad_facts_are_refused_at_their_place() {
    for (text, cause, line, column) in [
        ("p(1)\np(2).", "a full stop is missing", 1, 5),
        ("p(1).\nq(X).", "expected a constant, but found `X`", 2, 3),
        ("p :- q.", "expected `.`, but found `:-`", 1, 3),
        ("p(1+2).", "expected `,` or `)`, but found `+`", 1, 4),
        ("p(99999999999999999999).", "this integer does not fit in 64 bits", 1, 3),
        ("p(1..9000000000000000000,1..9).", "the intervals up to here stand for more than 10000000 values", 1, 1),
        ("p(\"a).", "this string is not closed on its line", 1, 3),
        ("p(f(a,)).", "expected a constant, but found `)`", 1, 7),
        ("p(a..b).", "an interval needs an integer at each end", 1, 3),
        ("p(-\"a\").", "this value has no negation", 1, 3),
        ("p(0b12).", "this is not an integer of 64 bits in base 2", 1, 3),
        ("p(f(1..9999,1..9999)).", "the intervals up to here stand for more than 10000000 values", 1, 3),
    ] {
        let error = Facts::parse(text).unwrap_err();
        assert_eq!((error.cause(), error.place()), (cause, Some(("<facts>", line, column))));
    }
}
