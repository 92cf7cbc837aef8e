//! The counting that clauses for all-different cannot do: `k` integers within `k` values use them all up.

use std::sync::Arc;

use super::{Bound, Integer};
use crate::{Conflict, Context, Propagator, Scope};

/// A consequence of all-different, which runs beside its clauses.
#[derive(Clone)]
pub(super) struct HallIntervals(pub Arc<[Integer]>);

/// An integer with two of its bounds that are true.
struct Span<'a> {
    integer: &'a Integer,
    least: i128,
    most: i128,
}

/// Bisects between a number that passes the test and one that does not.
fn last_passing(mut passing: i128, mut failing: i128, test: impl Fn(i128) -> bool) -> i128 {
    while passing.abs_diff(failing) > 1 {
        let middle = passing.midpoint(failing);
        *if test(middle) { &mut passing } else { &mut failing } = middle;
    }
    passing
}

impl<'a> Span<'a> {
    fn read(integer: &'a Integer, cx: &Context<'_>) -> Self {
        let (min, max) = (i128::from(integer.min), i128::from(integer.max));
        let least = last_passing(min, max + 1, |n| integer.ge(n).is_true(cx));
        Self { integer, least, most: last_passing(max, least - 1, |n| integer.le(n).is_true(cx)) }
    }

    fn is_within(&self, least: i128, most: i128) -> bool {
        least <= self.least && self.most <= most
    }

    /// True bounds that put the integer within an interval: the interval's own if possible, as they are the weakest.
    fn bounds_within(&self, least: i128, most: i128, cx: &Context<'_>) -> [Bound; 2] {
        let Self { integer, .. } = self;
        let choices = [(integer.ge(least), integer.ge(self.least)), (integer.le(most), integer.le(self.most))];
        choices.map(|(weak, own)| if weak.is_true(cx) { weak } else { own })
    }
}

/// Moves the other integers out of an interval that is full.
fn exclude(spans: &[Span<'_>], least: i128, most: i128, cx: &mut Context<'_>) -> Result<(), Conflict> {
    for span in spans.iter().filter(|span| !span.is_within(least, most)) {
        let (known, derived) = if (least..=most).contains(&span.least) {
            (span.integer.ge(span.least), span.integer.ge(most + 1))
        } else if (least..=most).contains(&span.most) {
            (span.integer.le(span.most), span.integer.le(least - 1))
        } else {
            continue;
        };
        let reason = confinement(spans, least, most, cx);
        derived.set_because(cx, reason.into_iter().chain([known]))?;
    }
    Ok(())
}

fn confinement(spans: &[Span<'_>], least: i128, most: i128, cx: &Context<'_>) -> Vec<Bound> {
    let inside = spans.iter().filter(|span| span.is_within(least, most));
    inside.flat_map(|span| span.bounds_within(least, most, cx)).collect()
}

impl Propagator for HallIntervals {
    fn scope(&self) -> Scope {
        Scope::new(&self.0[..])
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let mut spans: Vec<Span<'_>> = self.0.iter().map(|integer| Span::read(integer, cx)).collect();
        spans.sort_by_key(|span| span.most);
        let mut starts: Vec<i128> = spans.iter().map(|span| span.least).collect();
        starts.sort_unstable();
        starts.dedup();
        for least in starts {
            for (&Span { most, .. }, count) in spans.iter().filter(|span| span.least >= least).zip(1..) {
                if count > most - least + 1 {
                    let reason = confinement(&spans, least, most, cx);
                    return Bound::Constant(false).set_because(cx, reason);
                }
                // The clauses take care of single values.
                if count == most - least + 1 && count > 1 {
                    exclude(&spans, least, most, cx)?;
                }
            }
        }
        Ok(())
    }
}
