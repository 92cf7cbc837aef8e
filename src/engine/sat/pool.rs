//! One growing list for each literal, all in a single allocation, so that making and dropping them costs little.

use crate::engine::sat::Lit;

/// Where a list lies. `len <= capacity`, and `start + capacity` is within the pool.
#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    pub start: usize,
    pub len: u32,
    pub capacity: u32,
}

#[derive(Clone)]
pub(super) struct Pool<T> {
    pub items: Vec<T>,
    pub spans: Vec<Span>,
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self { items: Vec::new(), spans: Vec::new() }
    }
}

impl<T: Copy> Pool<T> {
    /// Empty lists, each with room for its count of items and a few more.
    pub fn with_capacities(counts: &[u32], filler: T) -> Self {
        let mut end = 0;
        let span = |&count: &u32| {
            let (start, capacity) = (end, count + count.div_ceil(4));
            end += capacity as usize;
            Span { start, len: 0, capacity }
        };
        let spans = counts.iter().map(span).collect();
        let mut items = Vec::with_capacity(2 * end);
        items.resize(end, filler);
        Self { items, spans }
    }

    pub fn new_var(&mut self) {
        self.spans.extend([Span::default(); 2]);
    }

    pub fn of(&self, lit: Lit) -> &[T] {
        let span = self.spans[lit.index()];
        &self.items[span.start..][..span.len as usize]
    }

    /// No other list moves.
    #[inline]
    pub fn push(&mut self, lit: Lit, item: T) {
        let span = &mut self.spans[lit.index()];
        if span.len == span.capacity {
            move_to_end(&mut self.items, span, item);
        }
        self.items[span.start + span.len as usize] = item;
        span.len += 1;
    }

    pub fn retain(&mut self, lit: Lit, mut is_kept: impl FnMut(T) -> bool) {
        let span = &mut self.spans[lit.index()];
        let list = &mut self.items[span.start..][..span.len as usize];
        let mut kept = 0;
        for index in 0..list.len() {
            let item = list[index];
            list[kept] = item;
            kept += usize::from(is_kept(item));
        }
        span.len = kept as u32;
    }

    pub fn clear(&mut self, lit: Lit) {
        self.spans[lit.index()].len = 0;
    }
}

/// The holes that this leaves add up to less than the lists themselves, since each move doubles the room.
#[cold]
fn move_to_end<T: Copy>(items: &mut Vec<T>, span: &mut Span, filler: T) {
    let (start, capacity) = (items.len(), span.capacity.saturating_mul(2).max(4));
    items.extend_from_within(span.start..span.start + span.len as usize);
    items.resize(start + capacity as usize, filler);
    (span.start, span.capacity) = (start, capacity);
}
