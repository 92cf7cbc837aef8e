//! Closes the gaps between variable numbers, so that memory follows the variables that are used.

/// Distinct numbers, each with its position in ascending order.
#[derive(Clone, Debug)]
pub(super) struct Numbering {
    numbers: Vec<u32>,
    /// Positions by number, with `ABSENT` in the gaps. Empty where that would be larger than the input.
    positions: Vec<u32>,
}

const ABSENT: u32 = u32::MAX;

impl Numbering {
    pub fn of(occurrences: impl Iterator<Item = u32> + Clone) -> Self {
        let (count, top) = occurrences.clone().fold((0, 0), |(count, top), n| (count + 1, top.max(n as usize)));
        if top > 2 * count {
            let mut numbers: Vec<u32> = occurrences.collect();
            numbers.sort_unstable();
            numbers.dedup();
            return Self { numbers, positions: Vec::new() };
        }
        let (mut numbers, mut positions) = (Vec::new(), vec![ABSENT; top + 1]);
        occurrences.for_each(|number| positions[number as usize] = 0);
        for (number, position) in (0..).zip(&mut positions).filter(|(_, position)| **position != ABSENT) {
            *position = numbers.len() as u32;
            numbers.push(number);
        }
        Self { numbers, positions }
    }

    pub fn numbers(&self) -> &[u32] {
        &self.numbers
    }

    #[inline]
    pub fn position(&self, number: u32) -> Option<usize> {
        match self.positions.get(number as usize) {
            Some(&position) => (position != ABSENT).then_some(position as usize),
            None => self.numbers.binary_search(&number).ok(),
        }
    }
}
