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
        ("p((1)).", "these brackets hold one value", 1, 5),
    ] {
        let error = Facts::parse(text).unwrap_err();
        assert_eq!((error.cause(), error.place()), (cause, Some(("<facts>", line, column))));
    }
}
