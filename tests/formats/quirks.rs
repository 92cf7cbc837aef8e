//! What real files do, and what each reader says about bad ones.

use modsys::{
    Vocabulary,
    formats::{Cnf, Framework, Opb, Problem, Qcir, Quantifier},
};
use num_bigint::BigInt;

use crate::source;

#[test]
fn dimacs_layout_does_not_change_the_clauses() {
    for body in ["1 -2 0 3 0", "1\n-2\n\n0\t3 0 \n", "1 c x\n-2c y\n0\n3 0\nc", "1 -2 0\n3 0\n%\n0\n"] {
        let cnf = Cnf::read(&source(&format!("c x\np  cnf\t3 2\n{body}"))).unwrap();
        assert_eq!(cnf.clauses().collect::<Vec<_>>(), [&[1, -2][..], &[3]]);
        assert_eq!(cnf.warnings(), []);
    }
}

#[test]
fn wrong_counts_and_missing_ends_are_warnings() {
    for (text, warning) in [
        ("p cnf 1 1\n2 0", "test:1: the header declares 1 variables, but the file has 2"),
        ("p cnf 1 99999999999\n0", "test:1: the header declares 99999999999 clauses, but the file has 1"),
        ("p cnf 1 1\n1\n", "test:2: the last clause has no closing `0`"),
        ("* #variable= 1 #constraint= 2\n1 x1 >= 1;", "test:1: the header declares 2 constraints, but the file has 1"),
        ("1 x1 >= 1", "test:1: the last statement has no closing `;`"),
        ("forall(a,b)\noutput(g2)\ng1 = and(a,b)", "test:2: `g2` is neither declared nor defined"),
        ("output(g)\nh = exists(x; x)\ng = and(h, x)", "test:3: `x` is used outside its quantifier"),
        ("p cnf 1 0\nc p weight 1 0.3 0\nc p weight -1 0.7 0", "test:2: literal weights are ignored"),
        ("1 x1 >= 1;\n* w 1 0.3", "test:2: literal weights are ignored"),
        ("p cnf 1 0\nc MUST MULTIPLY BY 2**3", "test:2: this factor is ignored"),
        ("p cnf 1 0\nc max 1 0", "test:2: the variables to maximise over"),
        ("p cnf 1 0\nc assume -1 0", "test:2: clasp's"),
        ("c t pmc\np cnf 1 0", "test:1: this announces a projection"),
        ("p cnf 2 0\nc ind 1 2", "test:2: this projection line has no closing `0`"),
        ("p cnf 2 0\nc ind 1 -2 0", "test:2: this projection line is ignored: `-2`"),
        ("p cnf 2 0\nc ind 3 0", "test:1: the header declares 2 variables, but the file has 3"),
        ("asp 1 0 0\n1 0 1 1 0 0\n", "test:2: the program has no closing `0`"),
    ] {
        let problem = Problem::read(&source(text)).unwrap();
        assert!(matches!(problem.warnings(), [only] if only.to_string().starts_with(warning)), "{problem:?}");
    }
}

#[test]
fn free_variables_come_first_and_like_blocks_merge() {
    let cnf = Cnf::read(&source("p cnf 4 1\na 1 0\ne 0\na 2 0\ne 3 0\n1 4 0")).unwrap();
    let expected = [(Quantifier::Exists, &[4][..]), (Quantifier::Forall, &[1, 2]), (Quantifier::Exists, &[3])];
    assert_eq!(cnf.prefix().collect::<Vec<_>>(), expected);
}

#[test]
fn opb_numbers_are_exact_at_any_size() {
    let big = BigInt::from(1) << 200u32;
    let cost = |bound: BigInt| {
        let text = format!("min: -{big} ~x2 ;\n-{big} ~x2 {} x1\n= {bound};", i64::MAX);
        let (module, objective, _) = Opb::read(&source(&text)).unwrap().to_module(&mut Vocabulary::new()).unwrap();
        module.optimize(&objective.unwrap()).unwrap().map(|best| best.value()[0].to_string())
    };
    assert_eq!(cost(i64::MAX - &big), Some(format!("-{big}")));
    assert_eq!(cost(i64::MAX - &big + 1), None);
}

#[test]
fn the_framework_formats_agree() {
    for (text, second) in [
        ("% x\natt(A, \"b,)\").arg(A).\narg( \"b,)\" ). arg(A). att(A,\"b,)\"). att(A,A).", "\"b,)\""),
        ("a\n\nb\n#\na b\n\na a\na b", "b"),
        ("# x\np af 2\n1 2\n# y\n1 1\n1 2\n", "2"),
    ] {
        let framework = Framework::read(&source(text)).unwrap();
        assert_eq!(framework.attacks().collect::<Vec<_>>(), [(0, 0), (0, 1)]);
        assert_eq!((framework.len(), &*framework.name(1), framework.find(second)), (2, second, Some(1)));
    }
}

#[test]
fn errors_name_the_line_and_the_cause() {
    let problems = [
        ("p cnf 2 1\n1 2.5 0", "test:2: expected a literal, found `2.5`"),
        ("p cnf 2 1\n1 0\n%\n2 0", "test:4: expected the end of the input"),
        ("p cnf 99999999999 1", "test:1: `99999999999` is too large"),
        ("p cnf 1 1\n18446744073709551617 0", "test:2: `18446744073709551617` is too large"),
        ("p cnf 1 0\nw 1 0.5", "test:2: literal weights are not supported"),
        ("h 1 2 0\n-3 1 0", "test:2: expected a weight"),
        ("p wcnf 1 1\n0.5 1 0", "test:2: expected a weight"),
        ("p cnf 2 1\ne 1 0\nx1 2 0", "test:3: XOR clauses under quantifiers"),
        ("p cnf 2 2\n1\nx1 2 0", "test:3: expected the `0` that ends the clause"),
        ("1 2 0 0\n0\n2 a\n0\nB+\n0", "test:6: expected `B-`"),
        ("1 2 1 2 3\n0\n0\nB+", "test:1: 2 of the body's 1 literals"),
        ("asp 2 0 0\n4 2 7 0\n0", "test:2: term 7 is not declared"),
        ("asp 3 0 0\n0", "test:1: files of aspif version 3.0"),
        ("p(X) :- X = 1.", "test:1: this is a logic program that is not ground"),
        ("p :- q.", "test:1: this is a logic program that is not ground"),
        ("% x\narg(a).", "test:2: this is an argumentation framework"),
        ("aag 0 0 0 0 0", "test:1: AIGER"),
        ("(set-logic QF_BV)", "test:1: SMT-LIB"),
        ("p knf 1 1", "test:1: files of the type `knf` are not supported"),
        ("p cnf 1 0\ne 1 0\na 1 0", "test:3: variable 1 is bound in two blocks"),
        ("output(g)\ng = AND()\ng = or()", "test:3: `g` is defined twice"),
        ("output(g)\ng = and(h)\nh = or(g)", "test:2: `g` depends on itself"),
        ("exists(x)\nforall(x)\noutput(x)", "test:2: `x` is bound twice"),
        ("exists(x)\noutput(x)\nx = or()", "test:3: `x` is both a gate and"),
        ("output(g)\ng = xor(a)", "test:2: `g` needs 2 inputs"),
        ("min: 1 x1\n1 x2\n1 x3 >= 1;", "test:3: the objective has no closing `;`"),
        ("min: 1 x1;\n[2] 1 x1 >= 1;", "test:2: soft constraints beside an objective"),
        ("1 x1 >= 1 1 x2 >= 1;", "test:1: expected `;`"),
        ("asp 1 0 0\n9 0 1 1\n0", "test:2: theory atoms are not supported"),
        ("asp 1 0 0 incremental\n0\n0", "test:3: programs of several steps"),
        ("asp 1 0 0\n3 2000000000 1\n0", "test:2: expected an atom, found the end of the line"),
    ];
    let frameworks = [
        ("att(a,b).\narg(a).", "test:1: an attack names the undeclared argument `b`"),
        ("a\n#\na b", "test:3: an attack names the undeclared argument `b`"),
        ("arg(1..3).", "test:1: intervals"),
        ("arg(a;b).", "test:1: pools"),
        ("p aba 2\n# x\na 1", "test:1: assumption-based frameworks"),
        ("s(a).\nac(a,c(v)).", "test:1: abstract dialectical frameworks"),
        ("c x\np cnf 1 1\n1 0", "test:2: this is DIMACS"),
        ("p af 2\n1 3", "test:2: argument 3 is not declared"),
        ("p af 4000000000", "test:1: `4000000000` is too large"),
    ];
    let problems = problems.map(|(text, start)| (Problem::read(&source(text)).unwrap_err(), start));
    let frameworks = frameworks.map(|(text, start)| (Framework::read(&source(text)).unwrap_err(), start));
    for (error, start) in problems.iter().chain(&frameworks) {
        assert!(error.to_string().starts_with(start), "{error}");
    }
}

#[test]
fn a_comment_on_the_header_does_not_hide_the_format() {
    assert!(matches!(Problem::read(&source("p cnf 2 1 c seed=3 f(x)\n1 0")), Ok(Problem::Cnf(_))));
    assert!(matches!(Problem::read(&source("p = and()\noutput(p)")), Ok(Problem::Qcir(_))));
}

#[test]
fn a_repeated_gate_changes_nothing() {
    let read = |gates: &str| {
        let circuit =
            Qcir::read(&source(&format!("free(a)\noutput(h)\n{gates}\nh = exists(b; k)\nk = or(g, b)"))).unwrap();
        assert_eq!(circuit.warnings(), []);
        format!("{:?}", modsys::formats::Game::try_from(&circuit).unwrap())
    };
    assert_eq!(read("g = and(a, -b)\ng = and(a, -b)\ng=AND(a,-b)"), read("g = and(a, -b)"));
}

#[test]
fn many_undeclared_names_are_counted() {
    let names = Vec::from_iter((0..25).map(|n| format!("x{n}")));
    let circuit = Qcir::read(&source(&format!("output(g)\ng = or({})", names.join(",")))).unwrap();
    assert_eq!(
        (circuit.warnings().len(), circuit.warnings()[20].message()),
        (21, "the same holds for 5 more, from here on")
    );
}

#[test]
fn a_fact_after_a_block_comment_is_not_lost() {
    let framework = Framework::read(&source("%***** x\n%* y *% arg(a).\narg(b). %**% z")).unwrap();
    assert_eq!((framework.len(), framework.find("a")), (2, Some(0)));
}
