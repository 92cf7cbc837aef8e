//! The cutting planes by which a certificate follows the cores of a sum.
//!
//! Each core is a row: its literals, and the negations of those that count their excess, add up to what is paid for.
//! The weighted sum of these rows and of the bound on the objective is the objective as the cores have rewritten it.

use crate::{
    engine::{Lit, Log, name_of},
    proof::step::{Name, Operation},
    structure::Number,
};

/// The weight and the latest row of each core.
#[derive(Default)]
pub(super) struct Tally(Vec<(Number, u32)>);

fn clause(lits: &[Lit]) -> Operation {
    Operation::Clause(lits.iter().map(|&lit| name_of(lit)).collect())
}

impl Tally {
    /// One of the literals is true. Returns the core's position.
    pub fn add_core(&mut self, lits: &[Lit], weight: &Number, log: &Log) -> usize {
        self.0.push((weight.clone(), log.sum(vec![clause(lits)])));
        self.0.len() - 1
    }

    /// Of any two of the literals, one is true.
    pub fn add_group(&mut self, lits: &[Lit], weight: &Number, log: &Log) -> usize {
        let mut operations: Vec<Operation> = vec![clause(&lits[..2])];
        for (count, &next) in lits.iter().enumerate().skip(2) {
            operations.push(Operation::Multiply((count - 1).into()));
            operations.extend(lits[..count].iter().flat_map(|&earlier| [clause(&[earlier, next]), Operation::Add]));
            operations.push(Operation::Divide(count.into()));
        }
        self.0.push((weight.clone(), log.sum(operations)));
        self.0.len() - 1
    }

    /// Defines `is_exceeded` as "more than `allowed` are true". Returns the row that bounds them where it is false.
    pub fn count(&mut self, core: usize, (lits, allowed): (&[Lit], usize), is_exceeded: Lit, log: &mut Log) -> u32 {
        let (name, [reaches, stays]): (Name, [u32; 2]) = log.journal.count(allowed + 1, log.all(lits.iter().copied()));
        log.name(is_exceeded, name);
        let row: &mut u32 = &mut self.0[core].1;
        log.keep_row_in_passing(*row);
        *row = log.sum(vec![
            Operation::Row(*row),
            Operation::Multiply(allowed.into()),
            Operation::Row(reaches),
            Operation::Add,
            Operation::Divide((allowed + 1).into()),
        ]);
        log.keep_row_in_passing(reaches);
        stays
    }

    /// Derives the rewritten bound, from which unit propagation shows what is too dear.
    pub fn add_up(&self, log: &mut Log) {
        let parts = self
            .0
            .iter()
            .flat_map(|(weight, row)| [Operation::Row(*row), Operation::Multiply(weight.clone()), Operation::Add]);
        let sum: u32 = log.sum([Operation::Row(log.bound)].into_iter().chain(parts).collect());
        log.keep_row_in_passing(sum);
    }
}
