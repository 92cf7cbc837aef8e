//! The lines of DRAT and LRAT proofs, as text or in their binary form.

use std::io::{self, Write};

use super::step::{Name, Step};

/// Turns the names of a problem's variables into the numbers of its file.
#[derive(Clone, Default)]
pub(crate) struct Numbers {
    /// By variable, from the one after the constant.
    pub given: Vec<i64>,
    /// New variables come after so many.
    pub declared: i64,
}

impl Numbers {
    pub fn of(&self, name: Name) -> i64 {
        let position: usize = name.unsigned_abs() as usize - 2;
        let added = || self.declared + 1 + (position - self.given.len()) as i64;
        self.given.get(position).copied().unwrap_or_else(added) * i64::from(name.signum())
    }
}

/// Writes numbers and the 0 that ends them. Text then takes `end`.
pub(crate) fn write_numbers(
    out: &mut impl Write,
    numbers: impl IntoIterator<Item = i64>,
    is_binary: bool,
    end: &[u8],
) -> io::Result<()> {
    numbers.into_iter().try_for_each(|number| write_number(out, number, is_binary))?;
    if is_binary { out.write_all(&[0]) } else { out.write_all(b"0").and_then(|()| out.write_all(end)) }
}

pub(crate) fn write_number(out: &mut impl Write, number: i64, is_binary: bool) -> io::Result<()> {
    if !is_binary {
        return out.write_all(itoa::Buffer::new().format(number).as_bytes()).and_then(|()| out.write_all(b" "));
    }
    write_septets(out, 2 * number.unsigned_abs() + u64::from(number < 0))
}

/// Seven bits a byte, the lowest first. The eighth says that more follow.
pub(crate) fn write_septets(out: &mut impl Write, mut rest: u64) -> io::Result<()> {
    while rest >= 128 {
        out.write_all(&[rest as u8 | 128])?;
        rest >>= 7;
    }
    out.write_all(&[rest as u8])
}

/// Writes a step of a search on clauses alone.
pub(crate) fn write_drat(out: &mut impl Write, step: &Step, numbers: &Numbers, is_binary: bool) -> io::Result<()> {
    let mut line = |is_deletion: bool, clause: &[Name]| {
        out.write_all(match (is_binary, is_deletion) {
            (true, true) => b"d",
            (true, false) => b"a",
            (false, true) => b"d ",
            (false, false) => b"",
        })?;
        write_numbers(out, clause.iter().map(|&name| numbers.of(name)), is_binary, b"\n")
    };
    match step {
        Step::Clause(clause) => line(false, clause),
        Step::Forget(clause) => line(true, clause),
        Step::And(name, inputs) => definition(*name, inputs).try_for_each(|clause| line(false, &clause)),
        _ => unreachable!("clauses alone take no other steps"),
    }
}

/// The clauses of a conjunction, the long one first. Each starts with the literal that blocks it.
pub(crate) fn definition(name: Name, inputs: &[Name]) -> impl Iterator<Item = Vec<Name>> {
    let long: Vec<Name> = [name].into_iter().chain(inputs.iter().map(|&input| -input)).collect();
    [long].into_iter().chain(inputs.iter().map(move |&input| vec![-name, input]))
}
