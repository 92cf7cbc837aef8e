//! VMTF: variables in a list, to whose front those of each conflict move.

use crate::engine::sat::Var;

/// The constant variable stays at the back for good, so it serves as the end of the list.
const END: Var = Var(0);

#[derive(Clone, Copy)]
struct Link {
    behind: Var,
    ahead: Var,
}

#[derive(Clone)]
pub(super) struct MoveToFront {
    links: Vec<Link>,
    /// When each variable last moved: they grow towards the front.
    stamps: Vec<u32>,
    front: Var,
    /// Every variable ahead of this one is assigned.
    cursor: Var,
    /// Scratch space.
    keys: Vec<u64>,
}

impl Default for MoveToFront {
    fn default() -> Self {
        Self { links: Vec::new(), stamps: Vec::new(), front: END, cursor: END, keys: Vec::new() }
    }
}

impl MoveToFront {
    pub fn new_var(&mut self, var: Var) {
        self.links.push(Link { behind: END, ahead: END });
        self.stamps.push(0);
        if var != END {
            self.push_front(var);
            self.cursor = var;
        }
    }

    pub fn stamp(&self, var: Var) -> u32 {
        self.stamps[var.index()]
    }

    /// The variable must be assigned, or be reported with [`note_unassigned`](Self::note_unassigned) next.
    pub fn bump(&mut self, var: Var) {
        if var == self.front || var == END {
            return;
        }
        let Link { behind, ahead } = self.links[var.index()];
        self.links[behind.index()].ahead = ahead;
        self.links[ahead.index()].behind = behind;
        self.push_front(var);
    }

    /// Keeps their order among themselves.
    pub fn bump_all(&mut self, vars: &[Var]) {
        let mut keys = std::mem::take(&mut self.keys);
        keys.extend(vars.iter().map(|&var| self.key(var)));
        keys.sort_unstable();
        keys.drain(..).for_each(|key| self.bump(Var(key as u32)));
        self.keys = keys;
    }

    pub fn note_unassigned(&mut self, var: Var) {
        if self.stamp(var) > self.stamp(self.cursor) {
            self.cursor = var;
        }
    }

    pub fn note_all_unassigned(&mut self, vars: impl Iterator<Item = Var>) {
        let latest = vars.fold(self.key(self.cursor), |latest, var| latest.max(self.key(var)));
        self.cursor = Var(latest as u32);
    }

    /// A stamp in the high half, and its variable in the low half.
    fn key(&self, var: Var) -> u64 {
        u64::from(self.stamp(var)) << 32 | u64::from(var.0)
    }

    pub fn rewind(&mut self) {
        self.cursor = self.front;
    }

    pub fn best(&mut self, is_open: impl Fn(Var) -> bool) -> Option<Var> {
        while self.cursor != END && !is_open(self.cursor) {
            self.cursor = self.links[self.cursor.index()].behind;
        }
        (self.cursor != END).then_some(self.cursor)
    }

    #[cold]
    fn renumber(&mut self) {
        let mut var = END;
        while var != self.front {
            let ahead = self.links[var.index()].ahead;
            self.stamps[ahead.index()] = self.stamp(var) + 1;
            var = ahead;
        }
    }

    fn push_front(&mut self, var: Var) {
        if self.stamp(self.front) == u32::MAX {
            self.renumber();
        }
        self.links[var.index()] = Link { behind: self.front, ahead: END };
        self.links[self.front.index()].ahead = var;
        self.stamps[var.index()] = self.stamp(self.front) + 1;
        self.front = var;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_order_survives_when_the_stamps_run_out() {
        let mut queue = MoveToFront::default();
        (0..5).for_each(|var| queue.new_var(Var(var)));
        queue.stamps[4] = u32::MAX - 1;
        queue.bump_all(&[Var(3), Var(1)]);
        assert_eq!(queue.stamps, [0, 3, 1, 4, 2]);
    }
}
