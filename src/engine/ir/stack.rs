//! Recursion whose depth the input decides.

/// Runs one step of such a recursion, on a new stack segment if this one is nearly full.
pub(crate) fn deeper<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, step)
}
