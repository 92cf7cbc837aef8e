//! Search annotations, as modules that only give advice.

use std::{ops::RangeInclusive, sync::Arc};

use super::{
    names::{Fault, Names},
    syntax::Expression,
};
use crate::{Assignment, Int, Literal, Module, formats::scanner::quote, modules::Branching};

/// In a free search, the solver's own heuristic decides for so many conflicts of each round.
const SOLVERS_TURN: u64 = 1500;
const ROUND: u64 = 2000;
/// A warm start is followed for so many conflicts.
const WARM: u64 = 100;

/// The variable with the least rank goes next, and of several the first.
type Rank = fn(i64, i64) -> i128;
/// The decision for a variable with these bounds.
type Split = fn(&Int, i64, i64) -> Literal;

#[derive(Default)]
pub(super) struct Advice {
    /// In the order in which they are asked: always, and in turns with the solver's own heuristic.
    pub strict: Vec<Module>,
    pub free: Vec<Module>,
    /// What is not followed.
    pub remarks: Vec<String>,
}

impl Advice {
    pub fn add(&mut self, annotation: &Expression<'_>, names: &Names<'_>) -> Result<(), Fault> {
        use Expression::{Call, List, Name};
        let (Call(name, _) | Name(name)) = *annotation else { return Ok(()) };
        let arguments: &[Expression<'_>] = if let Call(_, arguments) = annotation { arguments } else { &[] };
        match (name, arguments) {
            ("seq_search" | "warm_start_array", [List(parts)]) => {
                parts.iter().try_for_each(|part| self.add(part, names))?
            }
            ("int_search" | "bool_search", [ints, Name(variable), Name(value), ..]) => {
                let (ints, rank, split) = (names.ints(ints)?, self.rank(variable), self.split(value));
                let branching = |own_turn: u64| {
                    let ints: Arc<[Int]> = Arc::clone(&ints);
                    Branching::new(&*Arc::clone(&ints), move |now| {
                        (now.conflicts() % ROUND >= own_turn).then(|| decide(&ints, rank, split, now))?
                    })
                };
                self.strict.push(branching(0).into());
                self.free.push(branching(SOLVERS_TURN).into());
            }
            ("warm_start", [ints, values]) => {
                let (ints, values) = (names.ints(ints)?, names.constants(values)?);
                let bounds: Vec<Literal> =
                    ints.iter().zip(values).flat_map(|(int, value)| int.exactly(value)).collect();
                let start: Module = Module::from(Branching::new(&*ints, move |now| {
                    (now.conflicts() < WARM)
                        .then(|| bounds.iter().copied().find(|&bound| now.value(bound).is_none()))?
                }));
                self.strict.push(start.clone());
                self.free.push(start);
            }
            _ => self.remarks.push(format!("the annotation {} is ignored", quote(name))),
        }
        Ok(())
    }

    /// The size of a domain is the distance of its bounds. `None` is the order of the input.
    fn rank(&mut self, name: &str) -> Option<Rank> {
        match name {
            "input_order" => None,
            "first_fail" => Some(|min, max| max.abs_diff(min).into()),
            "anti_first_fail" => Some(|min, max| -i128::from(max.abs_diff(min))),
            "smallest" => Some(|min, _| min.into()),
            "largest" => Some(|_, max| (-max).into()),
            _ => {
                self.remarks.push(format!("`first_fail` stands in for {}", quote(name)));
                self.rank("first_fail")
            }
        }
    }

    fn split(&mut self, name: &str) -> Split {
        match name {
            "indomain_min" | "indomain" | "outdomain_max" => |int, min, _| int.at_most(min),
            "indomain_max" | "outdomain_min" => |int, _, max| int.at_least(max),
            "indomain_split" => |int, min, max| int.at_most(min.midpoint(max - 1)),
            "indomain_reverse_split" => |int, min, max| !int.at_most(min.midpoint(max - 1)),
            _ => {
                self.remarks.push(format!("`indomain_split` stands in for {}", quote(name)));
                self.split("indomain_split")
            }
        }
    }
}

fn decide(ints: &[Int], rank: Option<Rank>, split: Split, now: &Assignment<'_>) -> Option<Literal> {
    let ranges = ints.iter().map(|int| (int, RangeInclusive::into_inner(now.range(int))));
    let mut open = ranges.filter(|(_, (min, max))| min < max);
    let (int, (min, max)) = match rank {
        Some(rank) => open.min_by_key(|&(_, (min, max))| rank(min, max)),
        None => open.next(),
    }?;
    Some(split(int, min, max))
}
