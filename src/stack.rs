//! Recursion whose depth the input decides.

/// Runs one step of such a recursion, on a new stack segment if this one is nearly full.
pub(crate) fn deeper<T>(step: impl FnOnce() -> T) -> T {
    // Through a trait object, so that the switch of stacks is compiled once and not for each caller.
    let (mut step, mut result): (Option<_>, Option<T>) = (Some(step), None);
    with_enough_stack(&mut || result = step.take().map(|step| step()));
    result.expect("the step has run")
}

fn with_enough_stack(step: &mut dyn FnMut()) {
    stacker::maybe_grow(256 << 10, 4 << 20, step);
}
