//! Names the format of a file that was given to the wrong reader.

use super::{ReadError, ReadErrorKind, Source};

const COMMENTS: [&str; 5] = ["c ", "c\t", "#", "%", ";"];

/// The refusal of a text whose first statement shows another format than the reader's own.
pub(super) fn refusal(source: &Source) -> Option<ReadError> {
    let is_statement = |line: &str| !matches!(line, "" | "c") && !COMMENTS.iter().any(|mark| line.starts_with(mark));
    let lines = source.text().lines().map(str::trim).zip(1..);
    let (line, number) = lines.clone().find(|(line, _)| is_statement(line))?;
    let words: Vec<&str> = line.split_whitespace().take(3).collect();
    let opens = |starts: &[&str]| starts.iter().any(|start| line.starts_with(start));
    let is_numbers = |line: &str| line.split_whitespace().all(|word| word.parse::<i128>().is_ok());
    let has_line = |start: &str| lines.clone().any(|(line, _)| line.starts_with(start));
    let cause: &str = match words[..] {
        ["p", "af", ..] => FRAMEWORK,
        ["p", "aba", ..] => "assumption-based frameworks (`p aba`) are read by `modsys af`",
        ["p", "cnf" | "wcnf", ..] => "this is DIMACS, which is no framework: use `modsys solve`",
        ["asp", "1" | "2", _] => "this is aspif, which is no framework: use `modsys solve`",
        ["aag" | "aig", ..] if is_numbers(&line[3..]) => "AIGER circuits are not supported",
        _ if opens(&["arg(", "att("]) => FRAMEWORK,
        _ if opens(&["s(", "ac("]) && has_line("ac(") => "abstract dialectical frameworks are read by `modsys adf`",
        _ if opens(&["(set-", "(declare-"]) => "SMT-LIB is not supported",
        _ if opens(&["var ", "array ", "predicate "]) => {
            "this is MiniZinc or FlatZinc: see `modsys minizinc` and `modsys flatzinc`"
        }
        _ if opens(&["input ", "output ", "import "]) && line.contains('.') => "this is a theory: use `modsys run`",
        _ if source.text().contains(":-") => {
            "this is a logic program that is not ground: pipe it through `gringo --output=intermediate`"
        }
        _ => return None,
    };
    Some(ReadError::new(ReadErrorKind::Unsupported, source.name(), Some(number), cause))
}

const FRAMEWORK: &str = "this is an argumentation framework, which needs a task: use `modsys af`";
