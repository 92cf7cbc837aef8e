//! The lines that model counters add to DIMACS and OPB, mostly in the guise of comments.

use std::collections::BTreeMap;

use super::{
    Source, Warning,
    scanner::{MAX_VARIABLE, quote},
};

const WEIGHTS: &str = "literal weights are ignored: each model counts once";

/// What a file's directives ask for.
#[derive(Default)]
pub(super) struct Directives {
    projection: Option<Vec<u32>>,
    /// Where the file says that it has a projection.
    announced: Option<usize>,
    /// Each message once, with its first offset: a file may have a weight for every literal.
    doubts: BTreeMap<&'static str, (usize, String)>,
}

impl Directives {
    /// Reads the comments, which run from `marker` to the end of a line.
    pub fn in_comments(source: &Source, marker: u8) -> Self {
        let (mut directives, mut at, text) = (Self::default(), 0, source.text());
        while let Some(distance) = memchr::memchr(marker, &text.as_bytes()[at..]) {
            let start: usize = at + distance + 1;
            let comment: &str = text[start..].lines().next().unwrap_or_default();
            directives.read_comment(start, comment);
            at = start + comment.len();
        }
        directives
    }

    /// Notes that the line at `offset` promises a projection.
    pub fn announce(&mut self, offset: usize) {
        self.announced.get_or_insert(offset);
    }

    /// Adds to the projection.
    pub fn project(&mut self, variables: impl IntoIterator<Item = u32>) {
        self.projection.get_or_insert_default().extend(variables);
    }

    /// The variables of all projection lines, in ascending order.
    pub fn finish(mut self, source: &Source, warnings: &mut Vec<Warning>) -> Option<Vec<u32>> {
        if let (Some(offset), None) = (self.announced, &self.projection) {
            self.doubt(offset, "this announces a projection, but no line lists its variables: all of them count");
        }
        let mut doubts: Vec<(usize, String)> = self.doubts.into_values().collect();
        doubts.sort();
        warnings.extend(doubts.into_iter().map(|(offset, message)| source.warning_at(offset, message)));
        let mut projection: Vec<u32> = self.projection?;
        projection.sort_unstable();
        projection.dedup();
        Some(projection)
    }

    fn read_comment(&mut self, offset: usize, comment: &str) {
        let words: Vec<&str> = comment.split_whitespace().collect();
        // A number after the keyword tells a directive from prose.
        let is_number = |word: &str| word.trim_start_matches(['-', '~', 'x']).parse::<f64>().is_ok_and(f64::is_finite);
        match words[..] {
            ["ind", first, ..] if is_number(first) => self.read_projection(offset, &words[1..]),
            ["p", "show", ..] => self.read_projection(offset, &words[2..]),
            ["t", "pmc" | "pwmc" | "wpmc"] => self.announce(offset),
            ["p", "weight", ..] => self.doubt(offset, WEIGHTS),
            ["w" | "weights", first, second, ..] if is_number(first) && is_number(second) => {
                self.doubt(offset, WEIGHTS)
            }
            ["MUST", "MULTIPLY", "BY", ..] => {
                self.doubt(offset, "this factor is ignored: the count is that of the file")
            }
            ["max", first, .., "0"] if is_number(first) => {
                self.doubt(offset, "the variables to maximise over (Max#SAT) are ignored");
            }
            ["project" | "assume" | "minweight" | "graph", first, ..] if is_number(first) => {
                self.doubt(offset, "clasp's `project`, `assume`, `minweight` and `graph` comments are ignored");
            }
            _ => {}
        }
    }

    fn read_projection(&mut self, offset: usize, words: &[&str]) {
        let listed: &[&str] = words.strip_suffix(&["0"]).unwrap_or(words);
        let variable = |word: &&str| {
            word.strip_prefix('x').unwrap_or(word).parse().ok().filter(|number| (1..=MAX_VARIABLE).contains(number))
        };
        if let Some(word) = listed.iter().find(|word| variable(word).is_none()) {
            let message = || format!("this projection line is ignored: {} is not a variable", quote(word));
            self.doubts.entry("not a variable").or_insert_with(|| (offset, message()));
            return;
        }
        if listed.len() == words.len() {
            self.doubt(offset, "this projection line has no closing `0`; it may be truncated");
        }
        self.project(listed.iter().filter_map(variable));
    }

    fn doubt(&mut self, offset: usize, message: &'static str) {
        self.doubts.entry(message).or_insert_with(|| (offset, message.to_owned()));
    }
}
