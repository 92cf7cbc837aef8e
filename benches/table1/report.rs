//! The table, with the paper's figures beside ours.

use super::{Options, Row};

/// The paper's Table 1, for the first three encodings: of 20 graphs, how many were solved in 15 minutes each, and
/// their mean seconds.
const PAPER: [(usize, [(usize, f64); 3]); 6] = [
    (50, [(20, 4.85), (20, 0.02), (20, 0.02)]),
    (100, [(4, 390.0), (20, 0.13), (20, 0.63)]),
    (150, [(0, 0.0), (20, 1.14), (20, 7.52)]),
    (200, [(0, 0.0), (20, 9.0), (20, 74.0)]),
    (250, [(0, 0.0), (20, 82.3), (18, 283.0)]),
    (300, [(0, 0.0), (9, 288.0), (5, 639.0)]),
];

/// How many graphs were solved, and their mean seconds.
pub fn ours(row: &Row, column: usize) -> Option<(usize, f64)> {
    row.solved[column].as_ref().map(|times| (times.len(), times.iter().sum::<f64>() / times.len().max(1) as f64))
}

pub fn theirs(row: &Row, column: usize) -> Option<(usize, f64)> {
    PAPER.iter().find(|(size, _)| *size == row.size)?.1.get(column).copied()
}

pub fn table(rows: &[Row], options: &Options) -> String {
    let cell = |result: Option<(usize, f64)>| match result {
        None => " not run |".to_owned(),
        Some((0, _)) => " 0 |".to_owned(),
        Some((solved, mean)) => format!(" {solved} in {mean:.2} s |"),
    };
    let mut text = format!(
        "Graphs solved, and their mean time. Ours: {} graphs, {} s each. The paper's: 20 graphs, 900 s each.\n\n\
         | nodes | direct | cut | acyclic | both | paper: direct | paper: cut | paper: acyclic |\n{}|\n",
        options.graphs,
        options.time_limit,
        "|--:".repeat(8),
    );
    for row in rows {
        let results = (0..4).map(|column| ours(row, column)).chain((0..3).map(|column| theirs(row, column)));
        text += &format!("| {} |{}\n", row.size, results.map(cell).collect::<String>());
    }
    text
}
