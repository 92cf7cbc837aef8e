//! The variables that a technique has yet to look at.

use crate::engine::ir::Var;

#[derive(Clone, Default)]
pub(super) struct Worklist {
    vars: Vec<Var>,
    is_listed: Vec<bool>,
}

impl Worklist {
    pub fn new_var(&mut self) {
        self.is_listed.push(false);
    }

    #[inline]
    pub fn insert(&mut self, var: Var) {
        if !std::mem::replace(&mut self.is_listed[var.index()], true) {
            self.vars.push(var);
        }
    }

    #[inline]
    pub fn contains(&self, var: Var) -> bool {
        self.is_listed[var.index()]
    }

    pub fn is_empty(&self) -> bool {
        self.vars.is_empty()
    }

    pub fn take(&mut self) -> Vec<Var> {
        self.vars.iter().for_each(|var| self.is_listed[var.index()] = false);
        std::mem::take(&mut self.vars)
    }
}
