//! VMTF: variables in a list, to whose front those of each conflict move.

use crate::engine::lit::Var;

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
    stamps: Vec<u64>,
    front: Var,
    /// Every variable ahead of this one is assigned.
    cursor: Var,
}

impl Default for MoveToFront {
    fn default() -> Self {
        Self { links: Vec::new(), stamps: Vec::new(), front: END, cursor: END }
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

    pub fn stamp(&self, var: Var) -> u64 {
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

    pub fn note_unassigned(&mut self, var: Var) {
        if self.stamp(var) > self.stamp(self.cursor) {
            self.cursor = var;
        }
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

    fn push_front(&mut self, var: Var) {
        self.links[var.index()] = Link { behind: self.front, ahead: END };
        self.links[self.front.index()].ahead = var;
        self.stamps[var.index()] = self.stamp(self.front) + 1;
        self.front = var;
    }
}
