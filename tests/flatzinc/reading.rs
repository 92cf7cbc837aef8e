//! The syntax, the output, the search annotations and bad files.

use modsys::{
    Vocabulary,
    formats::{FlatZinc, ReadErrorKind, Source},
};

use crate::read;

const EVERYTHING: &str = r#"predicate own(array [int] of var int: a, % a comment; with a semicolon
    set of int: s);
int: n = 0x10; bool: yes = true; set of int: odd = {5, 1, 3}; array [1..2] of set of int: sets = [1..2, {}];
array [1..2] of int: weights = [1, -0o2];
var int: x :: output_var :: note("a \"quoted\"; text", 1.5e-3, [f(1..2)]);
var 0..20: y; var bool: b :: output_var = yes;
array [1..4] of var int: grid :: output_array([0..1, 1..2]) = [x, 7, y, n];
array [1..0] of var bool: none :: output_array([1..0]) = [];
constraint int_lin_eq(weights, [grid[1], y], 1); constraint set_in(y, odd);
solve :: restart_luby(10) maximize x;
"#;

#[test]
fn all_of_the_syntax_is_read_and_shown() {
    let problem = read(EVERYTHING).unwrap();
    let best = problem.module().optimize(problem.objective().unwrap()).unwrap().unwrap();
    let shown = "x = 11;\nb = true;\ngrid = array2d(0..1, 1..2, [11, 7, 5, 16]);\nnone = array1d(1..0, []);\n";
    assert_eq!((problem.show(best.model()), best.value()), (shown.to_owned(), &[11.into()][..]));
    assert_eq!(problem.warnings()[0].to_string(), "m.fzn:10: the annotation `restart_luby` is ignored");
    assert_eq!(problem.array("grid").unwrap()[2], *problem.variable("y").unwrap());
}

#[test]
fn a_file_that_is_cut_anywhere_is_an_error() {
    assert!((0..EVERYTHING.len() - 1).all(|end| read(&EVERYTHING[..end]).is_err()));
}

#[test]
fn two_files_share_a_vocabulary() {
    let (mut voc, source) = (Vocabulary::new(), Source::from_text("m", "var 1..3: x; var bool: p; solve satisfy;"));
    let [a, b] = [(); 2].map(|()| FlatZinc::read(&source, &mut voc).unwrap());
    let ordered = a.variable("x").unwrap().lt(b.variable("x").unwrap());
    assert_eq!((a.module() * b.module() * ordered).count_models().unwrap(), 3 * 4);
}

#[test]
fn the_first_solution_is_that_of_the_annotations() {
    for (search, expected) in [
        ("int_search([x, y, z], input_order, indomain_min, complete)", [1, 2, 3]),
        ("int_search([z, y, x], input_order, indomain_split, complete)", [3, 2, 1]),
        ("int_search([x, y, z], input_order, indomain_reverse_split, complete)", [5, 3, 4]),
        ("int_search([x, y, z], first_fail, indomain_min, complete)", [3, 1, 2]),
        ("int_search([y, z, x], largest, indomain_max, complete)", [5, 3, 4]),
        (
            "seq_search([int_search([z], smallest, indomain_min), int_search([y, x], input_order, indomain_max)])",
            [5, 3, 1],
        ),
        ("warm_start([x, y, z], [4, 1, 3])", [4, 1, 3]),
    ] {
        let text = format!(
            "var 1..5: x; var 1..3: y; var 1..4: z; constraint modsys_all_different([x, y, z]); solve :: {search} satisfy;"
        );
        let problem = read(&text).unwrap();
        let model = problem.module_with_search().solve().unwrap().unwrap();
        assert_eq!(
            ["x", "y", "z"].map(|name| problem.variable(name).unwrap().value(&model).unwrap()),
            expected,
            "{search}"
        );
    }
}

#[test]
fn a_bad_file_gets_its_line_and_cause() {
    use ReadErrorKind::{Malformed, TooLarge, Unsupported};
    for (item, kind, cause) in [
        ("var float: f;", Unsupported, "floats are not supported"),
        ("var 0.0..1.5: f;", Unsupported, "floats are not supported"),
        ("constraint float_le(1.0, 2.0);", Unsupported, "floats are not supported"),
        ("constraint int_le(x, 2.5);", Unsupported, "floats and strings"),
        ("var set of 1..3: s;", Unsupported, "set variables"),
        ("constraint gecode_own(x);", Unsupported, "`gecode_own` with 1 arguments is not supported"),
        ("constraint int_le_reif(x, x);", Unsupported, "`int_le_reif` with 2 arguments"),
        ("constraint int_le(x, y);", Malformed, "`y` is not declared"),
        ("constraint int_le(x, [1]);", Malformed, "expected an integer or a Boolean"),
        ("constraint bool_not(x, true);", Malformed, "expected a Boolean, found `x`"),
        ("constraint int_lin_le([1, 2], [x], 3);", Malformed, "the arrays differ in length"),
        ("constraint int_lin_le([x], [x], 3);", Malformed, "expected constants"),
        ("constraint modsys_no_overlap([x], [-1], [true]);", Malformed, "must not be negative"),
        ("constraint int_le(x 1);", Malformed, "expected `,` or `)`"),
        ("array [1..2] of int: a = [1];", Malformed, "`a` has 1 entries, not 2"),
        ("array [1..1] of int: a = [1]; constraint int_le(a[2], x);", Malformed, "`a` has no entry 2"),
        ("var 1..2: x;", Malformed, "`x` is declared twice"),
        ("var 1..99999999999999999999: y;", TooLarge, "too large"),
        ("var 0..9223372036854775807: y;", TooLarge, "too large"),
        (&format!("var bool: y :: {};", "[".repeat(100_000)), TooLarge, "nest"),
    ] {
        let error = read(&format!("var 1..3: x;\n{item}\nsolve satisfy;")).unwrap_err();
        assert!((error.kind(), error.line()) == (kind, Some(2)) && error.cause().contains(cause), "{error}");
    }
}
