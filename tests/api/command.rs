//! The subcommands, their flags and the values that those take, as `-h` lists them.

use std::{collections::BTreeSet, process::Command};

const SHARED: &str = "-n --models -q --quiet --time-limit --seed --threads --verify --cube --stats --json --size-limit \
                      --proof-system resolution cutting-planes";
const PROGRAMS: &str = "--semantics stable grounded --project --theory --paper --print-theory";

fn help(subcommand: &str) -> String {
    let done = Command::new(env!("CARGO_BIN_EXE_modsys")).args(subcommand.split_whitespace()).arg("-h").output();
    String::from_utf8(done.unwrap().stdout).unwrap()
}

fn flags_and_values(help: &str) -> BTreeSet<&str> {
    let flags = |line| str::split_whitespace(line).take_while(|word| word.starts_with('-'));
    let values = help.split("[possible values:").skip(1).flat_map(|rest| rest.split(']').next().unwrap().split(','));
    help.lines().flat_map(flags).chain(values).map(|word| word.trim().trim_end_matches(',')).collect()
}

#[test]
fn the_subcommands_and_their_flags_stay() {
    let subcommands: [(&str, &str, &[&str]); 7] = [
        ("solve", "[FILE]", &[SHARED, PROGRAMS, "--proof"]),
        ("run", "<THEORY> [FACTS]...", &[SHARED, "--ground-limit"]),
        ("ground", "<THEORY> [FACTS]...", &["--ground-limit --format dimacs qcir --json"]),
        (
            "af",
            "[OPTIONS]",
            &[
                SHARED,
                "-p --task -f --file --format apx tgf i23 -a --argument",
                "--theory --paper --print-theory --problems --formats",
            ],
        ),
        (
            "logic",
            "<SEMANTICS> [FILE]",
            &[SHARED, "classical ht equilibrium supported circumscription", "--minimize --fix --paper --print-theory"],
        ),
        ("split", "[FILE] [FACTS]...", &[SHARED, PROGRAMS, "--proof --cubes --ground-limit"]),
        ("completions", "<SHELL>", &["bash elvish fish powershell zsh --json"]),
    ];
    let overview = help("");
    assert_eq!(flags_and_values(&overview), ["-h", "--help", "-V", "--version"].into());
    let listed = overview.lines().skip_while(|line| *line != "Commands:").skip(1);
    let listed: Vec<&str> = listed.map_while(|line| line.split_whitespace().next()).collect();
    assert_eq!(listed, [&subcommands.map(|(name, ..)| name)[..], &["help"]].concat());
    for (name, operands, flags) in subcommands {
        let help = help(name);
        assert!(help.lines().any(|line| line.starts_with("Usage:") && line.ends_with(operands)), "{help}");
        let expected = flags.iter().flat_map(|flags| flags.split_whitespace()).chain(["-h", "--help"]);
        assert_eq!(flags_and_values(&help), expected.collect(), "{name}");
    }
}

#[test]
fn the_subcommands_for_one_field_and_their_flags_stay() {
    let flatzinc = "-a --all-solutions -n --num-solutions -i --intermediate -f --free-search -p --parallel \
                    -r --random-seed -s --statistics -t --verify --time-limit --size-limit";
    let adf = format!("{SHARED} admissible complete grounded preferred models stable --theory --print-theory");
    for (name, flags) in [("minizinc", "--json"), ("flatzinc", flatzinc), ("adf", &adf)] {
        assert!(help("").contains(name));
        assert_eq!(flags_and_values(&help(name)), flags.split_whitespace().chain(["-h", "--help"]).collect());
    }
}
