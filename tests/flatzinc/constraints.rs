//! Each constraint, plain, reified and half-reified, beside brute force.

use std::collections::BTreeSet;

use fastrand::Rng;
use modsys::{ConflictDriven, Module, PartialStructure, formats::FlatZinc, modules::TryFirst};

use crate::{
    cases::{BUILT_INS, GLOBALS, Meaning, declarations, domains, solutions},
    read,
};

fn rows(problem: &FlatZinc, module: Module, seed: u64) -> BTreeSet<Vec<i64>> {
    let ints = ["x", "y", "z", "p", "q", "r"].map(|name| problem.variable(name).unwrap());
    let all = TryFirst::new(ints.map(|int| int.at_most(int.min())));
    let solver = ConflictDriven::new().seed(seed).check_reasons(true);
    let mut search = solver.start(&(module * all)).unwrap();
    let models = search.models(&PartialStructure::new()).unwrap().map(Result::unwrap);
    let rows = Vec::from_iter(models.map(|model| ints.map(|int| int.value(&model).unwrap()).to_vec()));
    let distinct = BTreeSet::from_iter(rows.iter().cloned());
    assert_eq!(distinct.len(), rows.len(), "seed {seed}: the scope has more than the six");
    distinct
}

fn all_cases() -> Vec<(String, &'static str, Meaning)> {
    let globals =
        GLOBALS.iter().filter(|case| !case.0.is_empty()).map(|case| (format!("modsys_{}", case.0), case.1, case.3));
    BUILT_INS.iter().map(|case| (case.0.to_owned(), case.1, case.2)).chain(globals).collect()
}

/// A call of one of three forms, whose guard is `guard`.
fn call((name, arguments, _): &(String, &str, Meaning), form: u64, guard: &str) -> String {
    match (form, arguments.strip_suffix(',')) {
        (0, None) => format!("constraint {name}({arguments}) :: domain;\n"),
        (0, Some(arguments)) => format!("constraint {name}({arguments}, true);\n"),
        (1, Some(arguments)) => format!("constraint {name}({arguments}, {guard});\n"),
        (_, bare) => format!(
            "constraint {name}_{}({}, {guard});\n",
            if form == 1 { "reif" } else { "imp" },
            bare.unwrap_or(arguments)
        ),
    }
}

#[test]
fn each_has_the_solutions_of_brute_force() {
    for (case, number) in all_cases().iter().zip(0..) {
        for (form, seed) in (0..6).map(|round| (round % 3, 6 * number + round)) {
            let domains = domains(&mut Rng::with_seed(seed));
            let text = declarations(&domains, ":: output_var") + &call(case, form, "r") + "solve satisfy;";
            let passes = |ints, bools, r: bool| {
                [case.2(ints, bools), r == case.2(ints, bools), !r || case.2(ints, bools)][form as usize]
            };
            let problem = read(&text).unwrap();
            assert!(rows(&problem, problem.module(), seed) == solutions(&domains, passes), "seed {seed}:\n{text}");
        }
    }
}

/// The guards are hidden, and become views where they can.
#[test]
fn introduced_variables_are_hidden_in_a_file_and_its_complement() {
    let cases = all_cases();
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let (domains, picked) = (domains(rng), [20, cases.len()].map(|most| &cases[rng.usize(..most)]));
        let mut text = declarations(&domains, "");
        text.extend(
            ["bool: a", "bool: b", "bool: c", "0..1: i", "int: j"]
                .map(|own| format!("var {own} :: var_is_introduced;\n")),
        );
        text += &(call(picked[0], 1, "a") + &call(picked[1], 1, "b"));
        text += "constraint bool2int(a, i); constraint bool_not(c, b); constraint bool2int(c, j);
            constraint int_le_reif(i, j, r); solve satisfy;";
        let passes = |ints, bools, r| r == (picked[0].2(ints, bools) <= !picked[1].2(ints, bools));
        let problem = read(&text).unwrap();
        assert!(problem.variable("a").is_none() && problem.array("x").is_none());
        assert!(rows(&problem, problem.module(), seed) == solutions(&domains, passes), "seed {seed}:\n{text}");
        let others = solutions(&domains, |ints, bools, r| !passes(ints, bools, r));
        assert!(rows(&problem, -problem.module(), seed) == others, "seed {seed}, negated:\n{text}");
    }
}
