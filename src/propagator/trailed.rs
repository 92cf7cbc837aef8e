//! Memory that the engine takes back when it backtracks, at a cost in proportion to the changes.

use std::{
    ops::{Deref, DerefMut, Index, IndexMut},
    slice::SliceIndex,
};

/// A value that is restored on backtracking, once its state lists it in
/// [`Incremental::trailed`](super::Incremental::trailed). It dereferences to the value, which is cloned at the first
/// write of each decision level.
#[derive(Clone, Debug, Default)]
pub struct Trailed<T> {
    value: T,
    level: usize,
    /// The value before the first write of a level.
    earlier: Vec<(usize, T)>,
}

impl<T> Trailed<T> {
    /// A cell that starts with this value.
    pub fn new(value: T) -> Self {
        Self { value, level: 0, earlier: Vec::new() }
    }
}

impl<T> Deref for Trailed<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: Clone> DerefMut for Trailed<T> {
    fn deref_mut(&mut self) -> &mut T {
        if self.earlier.last().map_or(0, |&(level, _)| level) < self.level {
            self.earlier.push((self.level, self.value.clone()));
        }
        &mut self.value
    }
}

/// A vector that is restored on backtracking, once its state lists it in
/// [`Incremental::trailed`](super::Incremental::trailed). It reads as a slice. Each write saves one element.
#[derive(Clone, Debug)]
pub struct TrailedVec<T> {
    items: Vec<T>,
    changes: Vec<Change<T>>,
    /// Where each level starts among the changes.
    starts: Vec<usize>,
}

#[derive(Clone, Debug)]
enum Change<T> {
    Overwritten(usize, T),
    Pushed,
    Popped(T),
}

impl<T> TrailedVec<T> {
    /// An empty vector. Others come from a `Vec` or an iterator.
    pub fn new() -> Self {
        Vec::new().into()
    }
}

impl<T: Clone> TrailedVec<T> {
    /// Appends an element.
    pub fn push(&mut self, item: T) {
        self.note(|_| Change::Pushed);
        self.items.push(item);
    }

    /// Removes the last element.
    pub fn pop(&mut self) -> Option<T> {
        self.items.pop().inspect(|item| self.note(|_| Change::Popped(item.clone())))
    }

    /// Exchanges two elements.
    pub fn swap(&mut self, first: usize, second: usize) {
        let item: T = self[first].clone();
        self[first] = std::mem::replace(&mut self[second], item);
    }

    fn note(&mut self, change: impl FnOnce(&[T]) -> Change<T>) {
        if !self.starts.is_empty() {
            self.changes.push(change(&self.items));
        }
    }
}

impl<T> Default for TrailedVec<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> From<Vec<T>> for TrailedVec<T> {
    fn from(items: Vec<T>) -> Self {
        Self { items, changes: Vec::new(), starts: Vec::new() }
    }
}

impl<T> FromIterator<T> for TrailedVec<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<T> Deref for TrailedVec<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T, I: SliceIndex<[T]>> Index<I> for TrailedVec<T> {
    type Output = I::Output;

    fn index(&self, index: I) -> &I::Output {
        &self.items[index]
    }
}

impl<T: Clone> IndexMut<usize> for TrailedVec<T> {
    fn index_mut(&mut self, index: usize) -> &mut T {
        self.note(|items| Change::Overwritten(index, items[index].clone()));
        &mut self.items[index]
    }
}

/// Collects the fields of a state that are to be undone. See [`Incremental::trailed`](super::Incremental::trailed).
#[derive(Debug)]
pub struct Undo {
    /// Whether a level starts, or else ends.
    pub(super) is_start: bool,
    /// The state lists nothing, and wants to be cloned.
    pub(super) is_declined: bool,
}

impl Undo {
    /// Lists a cell.
    pub fn cell<T>(&mut self, cell: &mut Trailed<T>) -> &mut Self {
        if self.is_start {
            cell.level += 1;
        } else {
            if let Some((_, value)) = cell.earlier.pop_if(|&mut (level, _)| level == cell.level) {
                cell.value = value;
            }
            cell.level = cell.level.saturating_sub(1);
        }
        self
    }

    /// Lists a vector.
    pub fn vec<T>(&mut self, TrailedVec { items, changes, starts }: &mut TrailedVec<T>) -> &mut Self {
        if self.is_start {
            starts.push(changes.len());
        } else if let Some(start) = starts.pop() {
            for change in changes.drain(start..).rev() {
                match change {
                    Change::Overwritten(index, item) => items[index] = item,
                    Change::Pushed => _ = items.pop(),
                    Change::Popped(item) => items.push(item),
                }
            }
        }
        self
    }
}
