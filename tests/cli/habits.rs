//! The flags of other solvers.

use crate::run;

/// `{a;b}.  c :- a.  c :- b.  :- not c.`, with the cost 1 for each of `a` and `b`, and `t` shown under either.
const PROGRAM: &str = "asp 1 0 0\n1 1 2 1 2 0 0\n1 0 1 3 0 1 1\n1 0 1 3 0 1 2\n1 0 0 0 1 -3\n2 0 2 1 1 2 1\n\
                       4 1 a 1 1\n4 1 b 1 2\n4 1 t 1 1\n4 1 t 1 2\n0\n";
const CNF: &str = "p cnf 3 2\n1 0\n-2 0\n";

fn solve(flags: &str, input: &str) -> (i32, String, String) {
    run(&Vec::from_iter(["solve"].into_iter().chain(flags.split(' '))), input)
}

#[test]
fn the_everyday_flags_of_clasp_work() {
    for (flags, end) in [
        ("0 --opt-mode=ignore", "SATISFIABLE\nModels : 3\n"),
        ("--opt-mode ignore 2", "SATISFIABLE\nModels : 2+\n"),
        ("--models=0 --opt-mode=opt", "OPTIMUM FOUND\nModels : 1+\nOptimization : 1\n"),
        ("--opt-mode=optN -t8 --quiet=1", "OPTIMUM FOUND\nModels : 2\nOptimization : 1\n"),
        ("--opt-mode=optN -q2 --parallel-mode 2,split", "OPTIMUM FOUND\nModels : 2\nOptimization : 1\n"),
        ("0 --opt-mode=enum,1", "Optimization: 1\nSATISFIABLE\nModels : 2\n"),
        ("0 --enum-mode=brave --opt-mode=ignore", "Answer: 1\na b t\nSATISFIABLE\nConsequences : 3\n"),
        ("-e cautious", "Answer: 1\nt\nOPTIMUM FOUND\nConsequences : 1\nOptimization : 1\n"),
        ("-V0 --outf=0 --cube 1", "a t\nOPTIMUM FOUND\n"),
    ] {
        let (_, out, errors) = solve(flags, PROGRAM);
        assert!(out.ends_with(end) && errors.is_empty(), "{flags}: {out}{errors}");
    }
}

#[test]
fn the_flags_of_sat_solvers_work() {
    for (flags, output) in [
        ("--time=100 --relaxed", "s SATISFIABLE\nv 1 -2 -3 0\n"),
        ("-cpu-lim=100 -n", "s SATISFIABLE\n"),
        ("--maxsol 5 -q", "s SATISFIABLE\nc Models : 2\n"),
        ("--brave", "s SATISFIABLE\nv 1 3\nc Consequences : 2\n"),
    ] {
        assert_eq!(solve(flags, CNF), (10, output.to_owned(), String::new()), "{flags}");
    }
}

#[test]
fn a_flag_that_only_tunes_gets_a_note_and_one_that_we_lack_names_the_way_out() {
    for flags in ["--configuration=jumpy", "--heuristic Vsids", "-verb=0", "--verb 0", "--unsat", "-t 2"] {
        let (code, out, errors) = solve(flags, CNF);
        assert!(code == 10 && out.ends_with(" 0\n") && errors.lines().count() == 1, "{flags}: {errors}");
    }
    for (flags, ours) in [
        ("--outf=2", "--json"),
        ("--conflicts=5", "--time-limit"),
        ("--proof-log=p", "--proof"),
        ("- p.drat", "--proof"),
    ] {
        let (code, _, errors) = solve(flags, "");
        assert!(code == 1 && errors.contains(ours), "{flags}: {errors}");
    }
}
