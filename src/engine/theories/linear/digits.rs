//! An inequality whose sums do not fit a machine word, as a chain of those that do, tied by carries.

use crate::{
    engine::{ir::Row, sat::Lit},
    structure::Number,
};

/// The leading bits of a row's total that stay together.
const DIGIT_BITS: usize = 56;

/// The rows of the leading digit and of the rest. Some values of the new literals satisfy both just if `row` holds.
pub(super) fn split(row: &Row, mut fresh: impl FnMut() -> Lit) -> [Row; 2] {
    let shift: usize = row.total().max(row.degree.clone()).bits().saturating_sub(DIGIT_BITS);
    let [mut high, mut low]: [Vec<(Number, Lit)>; 2] = Default::default();
    for (weight, lit) in &row.terms {
        let (leading, rest): (Number, Number) = weight.split_at(shift);
        high.push((leading, *lit));
        low.push((rest, *lit));
    }
    // The carry is one less than the number that its bits make.
    let (leading, rest): (Number, Number) = row.degree.split_at(shift);
    let rest: Number = rest - Number::power_of_two(shift);
    let most: Number = (&low.iter().map(|term| &term.0).sum::<Number>() - &rest).split_at(shift).0;
    for bit in 0..most.bits() {
        let lit: Lit = fresh();
        high.push((Number::power_of_two(bit), lit));
        low.push((-Number::power_of_two(shift + bit), lit));
    }
    [Row::at_least(high, leading + Number::ONE), Row::at_least(low, rest)]
}
