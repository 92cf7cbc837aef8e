//! A list of lists in two flat vectors.

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Rows<T> {
    items: Vec<T>,
    /// Row `n` runs from `bounds[n]` to `bounds[n + 1]`. Items past the last bound form the open row.
    bounds: Vec<usize>,
}

impl<T> Rows<T> {
    pub fn new() -> Self {
        Self { items: Vec::new(), bounds: vec![0] }
    }

    /// Adds to the open row.
    #[inline]
    pub fn push(&mut self, item: T) {
        self.items.push(item);
    }

    /// Ends the open row.
    #[inline]
    pub fn close(&mut self) {
        self.bounds.push(self.items.len());
    }

    /// Empties the open row.
    pub fn discard_open_row(&mut self) {
        self.items.truncate(self.bounds[self.len()]);
    }

    pub fn open_row(&self) -> &[T] {
        &self.items[self.bounds[self.len()]..]
    }

    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn row(&self, index: usize) -> &[T] {
        &self.items[self.bounds[index]..self.bounds[index + 1]]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        self.bounds.windows(2).map(|bounds| &self.items[bounds[0]..bounds[1]])
    }
}
