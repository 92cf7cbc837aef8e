//! The counting that clauses for all-different cannot do: `k` integers within `k` values use them all up.

use std::sync::Arc;

use crate::{Conflict, Context, Int, Literal, Priority, Propagator, Scope, Wake};

/// A consequence of all-different, which runs beside its clauses.
#[derive(Clone)]
pub(super) struct HallIntervals(Arc<[Int]>);

/// An integer with its bounds.
type Span<'a> = (&'a Int, i128, i128);

impl HallIntervals {
    pub fn new(ints: &[Int]) -> Self {
        Self(ints.into())
    }
}

/// The bounds that put integers within an interval.
fn confinement(spans: &[Span<'_>], least: i128, most: i128) -> Vec<Literal> {
    let inside = spans.iter().filter(|span| least <= span.1 && span.2 <= most);
    inside.flat_map(|span| [span.0.at_least(least), span.0.at_most(most)]).collect()
}

/// Moves the other integers out of an interval that is full.
fn exclude(spans: &[Span<'_>], least: i128, most: i128, cx: &mut Context<'_>) -> Result<(), Conflict> {
    for &(int, low, high) in spans {
        let (known, derived): (Literal, Literal) = match [low, high].map(|end| (least..=most).contains(&end)) {
            [true, false] => (int.at_least(least), int.at_least(most + 1)),
            [false, true] => (int.at_most(most), int.at_most(least - 1)),
            _ => continue,
        };
        if !cx.is_true(derived) {
            cx.set_because(derived, confinement(spans, least, most).into_iter().chain([known]))?;
        }
    }
    Ok(())
}

impl Propagator for HallIntervals {
    fn scope(&self) -> Scope {
        Scope::new(&*self.0)
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let mut spans: Vec<Span<'_>> = self.0.iter().map(|int| (int, cx.min(int).into(), cx.max(int).into())).collect();
        spans.sort_unstable_by_key(|span| span.2);
        let mut starts: Vec<i128> = spans.iter().map(|span| span.1).collect();
        starts.sort_unstable();
        starts.dedup();
        for least in starts {
            // The clauses take care of integers that are fixed.
            let mut has_open: bool = false;
            for (&(_, low, most), count) in spans.iter().filter(|span| span.1 >= least).zip(1..) {
                has_open |= low < most;
                if count > most - least + 1 {
                    return Err(cx.fail_because(confinement(&spans, least, most)));
                } else if count == most - least + 1 && has_open {
                    exclude(&spans, least, most, cx)?;
                }
            }
        }
        Ok(())
    }

    fn wake(&self) -> Wake {
        Wake::always().priority(Priority::Low)
    }
}
