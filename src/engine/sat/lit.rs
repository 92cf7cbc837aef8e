//! The engine's own variables and literals, and flat lists of them.

use std::{
    fmt,
    ops::{Index, Not},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Var(pub u32);

/// Twice the variable, plus one if negated.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lit(pub u32);

impl Var {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn is(self, value: bool) -> Lit {
        Lit(self.0 << 1 | u32::from(!value))
    }
}

impl Lit {
    /// Variable 0 is true in every problem and every engine.
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    #[inline]
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// The literal which says that this one has the given value.
    #[inline]
    pub fn is(self, value: bool) -> Self {
        Self(self.0 ^ u32::from(!value))
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl fmt::Debug for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.is_positive() { "" } else { "-" }, self.var().0)
    }
}

/// Many short lists in one allocation.
#[derive(Clone, Debug)]
pub(crate) struct Lists<T> {
    items: Vec<T>,
    ends: Vec<usize>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { items: Vec::new(), ends: Vec::new() }
    }
}

impl<T: Copy> Lists<T> {
    /// Lists the items of each key below `keys`, in the order in which they are given.
    pub fn grouped(keys: usize, pairs: Vec<(u32, T)>) -> Self {
        let mut ends: Vec<usize> = vec![0; keys + 1];
        pairs.iter().for_each(|&(key, _)| ends[key as usize + 1] += 1);
        (0..keys).for_each(|key| ends[key + 1] += ends[key]);
        // Each entry moves from the start of its list to the end.
        let mut items: Vec<T> = pairs.iter().map(|&(_, item)| item).collect();
        for (key, item) in pairs {
            items[ends[key as usize]] = item;
            ends[key as usize] += 1;
        }
        ends.pop();
        Self { items, ends }
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.ends.push(self.items.len());
    }

    /// Lets `edit` change each list in place. It returns how many items to keep, or `None` to drop the list.
    pub fn retain_mut(&mut self, mut edit: impl FnMut(&mut [T]) -> Option<usize>) {
        let (mut start, mut end, mut kept): (usize, usize, usize) = (0, 0, 0);
        for index in 0..self.ends.len() {
            let next: usize = self.ends[index];
            if let Some(len) = edit(&mut self.items[start..next]) {
                if start != end {
                    self.items.copy_within(start..start + len, end);
                }
                end += len;
                self.ends[kept] = end;
                kept += 1;
            }
            start = next;
        }
        self.items.truncate(end);
        self.ends.truncate(kept);
    }

    /// The items of all lists.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// Keeps the first lists.
    pub fn truncate(&mut self, len: usize) {
        self.ends.truncate(len);
        self.items.truncate(self.ends.last().copied().unwrap_or(0));
    }

    pub fn clear(&mut self) {
        self.items.clear();
        self.ends.clear();
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> {
        (0..self.len()).map(|index| &self[index])
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, index: usize) -> &[T] {
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        &self.items[start..self.ends[index]]
    }
}

/// Sorts a clause and drops repeated and false literals. Returns false if the clause always holds.
#[inline]
pub(crate) fn normalize(clause: &mut Vec<Lit>) -> bool {
    if let [first, second] = &mut clause[..] {
        (*first, *second) = ((*first).min(*second), (*first).max(*second));
    }
    let is_normal: bool = clause.first().is_none_or(|first| first.var() != Lit::TRUE.var())
        && clause.windows(2).all(|pair| pair[0].var() < pair[1].var());
    is_normal || put_in_order(clause)
}

fn put_in_order(clause: &mut Vec<Lit>) -> bool {
    clause.sort_unstable();
    clause.dedup();
    clause.retain(|&lit| lit != Lit::FALSE);
    clause.first() != Some(&Lit::TRUE) && clause.windows(2).all(|pair| pair[0] != !pair[1])
}
