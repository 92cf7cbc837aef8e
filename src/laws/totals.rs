//! Every two-valued structure of a scope that is small enough, and the cases among them that break a law.

use super::{
    cases::Case,
    report::Breach,
    subject::{Subject, catching, denial},
    truth_table::TruthTable,
};
use crate::{
    engine::Lit,
    structure::{PartialStructure, Polarity, Truth},
};

/// The table of the module, and for each law at most one case that seems to break it.
pub(super) fn tabulate(subject: &Subject<'_>) -> Result<(TruthTable, Vec<Case>), Breach> {
    let mut table = TruthTable::new(subject.atoms().len());
    let mut disagreement: Option<usize> = None;
    // Each with its row: literals that should have no model, or only models.
    let mut refuted: Vec<(usize, Vec<Lit>)> = Vec::new();
    let mut explained: Vec<(usize, Vec<Lit>)> = Vec::new();
    let mut values = table.values(0);
    let mut total: PartialStructure = subject.structure(&values);
    // In the order of a Gray code, one atom changes from row to row.
    for step in 0..1_usize << values.len() {
        let row: usize = step ^ step >> 1;
        if step > 0 {
            let slot = step.trailing_zeros() as usize;
            values[slot] = Some(row >> slot & 1 == 1);
            total.set(subject.atoms()[slot], Truth::from(row >> slot & 1 == 1));
        }
        let (is_model, run) = (subject.is_model(&total)?, subject.run(&values, None)?);
        if is_model == run.has_failed || subject.is_stated_otherwise(&total, is_model)? {
            disagreement.get_or_insert(row);
        }
        refuted.extend(run.claims.iter().map(|claim| (row, denial(claim).collect())));
        if is_model {
            table.add_model(row);
            let part = catching(|| total.clone(), || Ok(subject.module.explain_model(&total)))?;
            explained.extend(part.map(|part| (row, part.literals().filter_map(|l| subject.index.encode(l)).collect())));
        }
    }
    let first_wrong = |claims: Vec<(usize, Vec<Lit>)>, is_model: bool| {
        claims.into_iter().find_map(|(row, lits)| table.find(lits, is_model).map(|_| row))
    };
    let rows =
        [disagreement, wrong_polarity(subject, &table), first_wrong(refuted, true), first_wrong(explained, false)];
    let suspects: Vec<Case> = rows.into_iter().flatten().map(|row| Case::of(&table.values(row))).collect();
    Ok((table, suspects))
}

/// A model that a change which is declared harmless turns into a non-model.
fn wrong_polarity(subject: &Subject<'_>, table: &TruthTable) -> Option<usize> {
    let harmless = subject.scope.iter().enumerate().flat_map(|(slot, (_, polarity))| {
        [false, true].into_iter().filter(move |&from| !polarity.contains(Polarity::towards(from))).zip([slot; 2])
    });
    let harmless: Vec<(bool, usize)> = harmless.collect();
    let breaks =
        |row: usize, &(from, slot): &(bool, usize)| (row >> slot & 1 == 1) == from && !table.is_model(row ^ 1 << slot);
    table.models().find(|&row| harmless.iter().any(|change| breaks(row, change)))
}
