//! The flags that users bring from the solvers that this one replaces. They are rewritten before the parser sees them.

use std::{ffi::OsString, mem, path::Path};

use crate::failure::Failure;

#[derive(Clone, Copy)]
enum Habit {
    /// Our flag, which takes the same value.
    Renamed(&'static str),
    /// Our flag without a value, whatever theirs is.
    Switch(&'static str),
    /// It asks for what happens anyway.
    Usual,
    /// It only tunes the other solver or its messages. With `true`, it has a value, which may be the next word.
    Tuning(bool),
    Refused(&'static str),
}

use Habit::{Refused, Renamed, Switch, Tuning, Usual};

const HABITS: [(&str, Habit); 17] = [
    ("--number --maxsol", Renamed("--models")),
    ("--time --timeout --max-secs --maxtime -cpu-lim --cpu-lim", Renamed("--time-limit")),
    ("-rnd-seed --random", Renamed("--seed")),
    ("-e", Renamed("--enum-mode")),
    ("-s --stats --statistics", Switch("--stats")),
    ("--parse-maxsat", Switch("--maxsat")),
    ("--no-witness -no-model", Switch("--quiet")),
    ("--qdo --partial-assignment --print-sol -model -print-model --witness --relaxed --force -f --no-binary", Usual),
    (
        "--configuration --heuristic --opt-strategy --opt-heuristic --opt-usc-shrink --restarts -r --deletion -d \
         --trans-ext --eq --sign-def --rand-freq --rand-prob --loops --otfs --strengthen --contraction --del-grow \
         --del-max --del-init --dom-mod --init-watches --score-res --score-other --share --distribute --integrate \
         --verb --verbosity --warn -W",
        Tuning(true),
    ),
    (
        "--sat-prepro --save-progress --lookahead --restart-on-model --no-gamma --backprop --sign-fix --fast-exit \
         --init-moms --sat --unsat --plain --default --basic --no-colors --no-color -v -verb -verbosity -luby -no-luby \
         -pre -no-pre -elim -no-elim -rnd-freq -rnd-init -var-decay -cla-decay -phase-saving -ccmin-mode -rinc -rfirst \
         -algorithm --dep-man --long-dist-res --traditional-qcdcl --no-qbce-dynamic --preprocessor --lp --opt-boosting",
        Tuning(false),
    ),
    (
        "--conflicts --decisions --solve-limit --maxconfl --max-dec",
        Refused("the only limit on a search is --time-limit"),
    ),
    ("-mem-lim --mem-lim --max-space", Refused("limit memory from outside, as with `ulimit -v`")),
    ("--proof-log --frat --drat --lrat", Refused("use --proof FILE")),
    ("--supp-models", Refused("give supported models as a --theory, starting from --print-theory")),
    ("-c --const", Refused("a program must be ground already, and a theory takes its constants as facts")),
    ("--opt-bound", Refused("use --opt-mode=enum,BOUND")),
    ("--pre --text --mode", Refused("`modsys ground` writes out a theory, and nothing writes out a program")),
];

/// The words with ours in the place of theirs, and a note on each that may not do what its user expects.
pub fn translate(command: &clap::Command, words: Vec<OsString>) -> Result<(Vec<OsString>, Vec<String>), Failure> {
    let searching = words.get(1).filter(|name| *name == "solve" || *name == "run");
    let Some(own) = searching.and_then(|name| command.find_subcommand(name)) else { return Ok((words, Vec::new())) };
    let takes_value = |word: &str| {
        own.get_arguments().filter(|flag| flag.get_action().takes_values()).any(|flag| {
            flag.get_long().is_some_and(|long| word.strip_prefix("--") == Some(long))
                || flag.get_short().is_some_and(|short| is_short(word, short))
        })
    };
    let (mut words, mut notes, mut has_file) = (words.into_iter().peekable(), Vec::new(), false);
    let mut ours: Vec<OsString> = words.by_ref().take(2).collect();
    while let Some(word) = words.next() {
        let text: String = word.to_string_lossy().into_owned();
        let is_before_file: bool = words
            .peek()
            .is_none_or(|next| !is_number(&next.to_string_lossy()) && (next == "-" || Path::new(next).exists()));
        if text == "--" {
            ours.extend([word].into_iter().chain(words.by_ref()));
        } else if text == "-n" && is_before_file {
            // Kissat's and CaDiCaL's "no witness".
            ours.push("--quiet".into());
        } else if takes_value(&text) {
            ours.extend([word].into_iter().chain(words.next()));
        } else if is_number(&text) && !Path::new(&word).exists() {
            ours.push(format!("--models={text}").into());
        } else {
            let mut next = || words.next().map(|next| next.to_string_lossy().into_owned());
            match rewrite(&text, &mut next, &mut notes)? {
                Some(rewritten) => ours.extend(rewritten.map(OsString::from)),
                None if ours[1] == "solve"
                    && (text == "-" || !text.starts_with('-'))
                    && mem::replace(&mut has_file, true) =>
                {
                    let way_out = "a proof goes to --proof FILE, and the answer to standard output";
                    return Err(Failure::Usage(format!("`{}` is a second file: {way_out}", text.escape_debug())));
                }
                None => ours.push(word),
            }
        }
    }
    Ok((ours, notes))
}

fn is_number(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether a word is this short flag, perhaps after `-q`, without its value.
fn is_short(word: &str, short: char) -> bool {
    word.strip_prefix('-').and_then(|flags| flags.trim_start_matches('q').strip_prefix(short)) == Some("")
}

/// `None` for a word that is no habit, and else our word for it, if it needs one.
fn rewrite(
    word: &str,
    next: &mut dyn FnMut() -> Option<String>,
    notes: &mut Vec<String>,
) -> Result<Option<Option<String>>, Failure> {
    let (flag, value): (&str, Option<&str>) = match word.split_once('=') {
        Some((flag, value)) => (flag, Some(value)),
        None => match word.split_at_checked(2) {
            Some((flag @ ("-t" | "-q" | "-V"), digits)) if digits.starts_with(|one: char| one.is_ascii_digit()) => {
                (flag, Some(digits))
            }
            _ => (word, None),
        },
    };
    let first = |list: &str| list.split(',').next().unwrap_or_default().to_owned();
    let habit: Habit = match (flag, value.map(first).as_deref()) {
        ("-t" | "--parallel-mode", threads) => {
            let threads: String = threads.map(str::to_owned).or_else(|| Some(first(&next()?))).unwrap_or_default();
            if flag == "-t" && value.is_none() {
                notes.push(format!("`-t {threads}` asks for threads, as in clasp; for seconds, use --time-limit"));
            }
            return Ok(Some(Some(format!("--threads={threads}"))));
        }
        ("-q" | "--quiet", Some("2")) | ("--outf", Some("3")) => Switch("--quiet"),
        ("-q" | "--quiet", Some("0" | "1")) | ("--outf", Some("0")) | ("--project", Some("no")) => Usual,
        ("--print-sol", Some("0")) | ("--witness", Some("0" | "false")) => Switch("--quiet"),
        ("--outf", _) => Refused("the other style of output is --json, whose members are our own"),
        ("-V" | "--verbose", Some("0")) => Switch("--terse"),
        ("-V" | "--verbose", _) => Tuning(false),
        ("--project", Some("auto" | "project" | "show")) => {
            notes.push(format!(
                "`{word}` is --project: the atoms of #project if there is one, and else those that are shown"
            ));
            Switch("--project")
        }
        _ => match HABITS.iter().find(|(flags, _)| flags.split_whitespace().any(|known| known == flag)) {
            Some(&(_, habit)) => habit,
            None => return Ok(None),
        },
    };
    let mut value = || value.map(str::to_owned).or_else(&mut *next).unwrap_or_default();
    Ok(Some(match habit {
        Renamed(ours) => Some(format!("{ours}={}", value())),
        Switch(ours) => Some(ours.to_owned()),
        Usual => None,
        Tuning(has_value) => {
            has_value.then(value);
            notes.push(format!(
                "`{flag}` tunes another solver, and is ignored; --seed and --threads vary this one's search"
            ));
            None
        }
        Refused(way_out) => {
            return Err(Failure::Usage(format!("`{}` is another solver's flag: {way_out}", word.escape_debug())));
        }
    }))
}
