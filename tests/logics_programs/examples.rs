//! Programs whose answers are known, large ones, and those that are refused.

use modsys::{
    Atom, ConflictDriven, Vocabulary,
    logics::program::{Body, Program, Semantics},
    theory::Theory,
};

use crate::read;

fn atoms(count: usize) -> (Program, Vec<Atom>) {
    let mut vocabulary = Vocabulary::new();
    let atoms = vocabulary.numbered("a", count).unwrap().atoms().collect();
    (Program::new(&vocabulary), atoms)
}

fn count(program: &Program, semantics: Semantics) -> usize {
    program.translate(semantics).unwrap().module().models().unwrap().map(Result::unwrap).count()
}

#[test]
fn a_head_cycle_makes_both_atoms_true() {
    let (mut program, a) = atoms(2);
    program.rule([a[0], a[1]], Body::empty()).rule([a[0]], [a[1]]).rule([a[1]], [a[0]]);
    let model = program.module(Semantics::Stable).unwrap().solve().unwrap().unwrap();
    assert!(model.holds(a[0]) && model.holds(a[1]));
}

#[test]
fn a_plain_loop_beside_a_head_cycle_is_still_unfounded() {
    let (mut program, a) = atoms(5);
    let [switch, x, y, p, q] = a[..] else { unreachable!() };
    program.parameter(switch).rule([x, y], [switch]).rule([x], [y]).rule([y], [x]);
    program.rule([p], [q]).rule([q], [p]).rule([p], [x]).rule([x], [p, switch]);
    assert_eq!(count(&program, Semantics::Stable), 2);
}

#[test]
fn a_loop_of_fifty_thousand_atoms_needs_no_search_and_no_deep_stack() {
    let (mut program, a) = atoms(50_001);
    // Against the order of derivation, which the reductions favour.
    (1..50_000).rev().for_each(|k| _ = program.rule([a[k + 1]], [a[k]]));
    program.rule([a[1]], [a[50_000]]).rule([a[1]], [a[0]]).parameter(a[0]);
    assert_eq!(count(&program, Semantics::Stable), 2);
    let mut search = ConflictDriven::new().start(&program.module(Semantics::Grounded).unwrap()).unwrap();
    assert_eq!(search.solve_under([!a[0], a[77].into()]).unwrap().model(), None);
}

#[test]
fn a_wide_disjunction_takes_linear_space() {
    let (mut program, a) = atoms(20_000);
    program.rule(a.iter().copied(), Body::empty());
    let model = program.module(Semantics::Stable).unwrap().solve().unwrap().unwrap();
    assert_eq!(a.iter().filter(|&atom| model.holds(atom)).count(), 1);
}

#[test]
fn the_largest_weights_do_not_overflow() {
    let (mut program, a) = atoms(4);
    let half = i64::MAX as u64 / 2 + 1;
    let terms = [(half, a[0]), (half, a[1]), (half, a[2]), (u64::MAX, a[3]), (u64::MAX, a[3])];
    program.parameter(&a[..3]).rule([a[3]], Body::at_least(terms, i64::MAX)).constraint([!a[3]]);
    assert_eq!(count(&program, Semantics::Stable), 4);
}

#[test]
fn the_grounded_semantics_refuses_a_disjunction_with_its_line() {
    let program = read("asp 1 0 0\n1 0 2 1 1 0 0\n1 0 2 1 2 0 0\n0\n");
    let error = program.translate(Semantics::Grounded).err().unwrap().to_string();
    assert!(error.starts_with("test.aspif:3: this rule is disjunctive"), "{error}");
}

#[test]
fn a_theory_refuses_the_rules_that_it_has_no_input_for() {
    let theory = Theory::parse(Semantics::Stable.paper_theory()).unwrap();
    for (rule, input) in [("1 1 1 1 0 1 -2", "choice/1"), ("1 0 1 1 1 1 1 2 1", "bound/2")] {
        let error = read(&format!("asp 1 0 0\n{rule}\n0\n")).translate_under(&theory).err().unwrap().to_string();
        assert!(error.starts_with("test.aspif:2: ") && error.contains(input), "{error}");
    }
}

#[test]
fn an_atom_of_another_vocabulary_is_an_error() {
    let ((mut program, _), (_other, foreign)) = (atoms(1), atoms(1));
    program.fact(foreign[0]);
    let error = program.module(Semantics::Stable).unwrap().solve().unwrap_err();
    assert!(error.to_string().contains("another vocabulary"), "{error}");
}
