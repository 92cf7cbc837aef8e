//! The product that a file's constraints make, each under its guard.

use super::syntax::Set;
use crate::{Int, Literal, Module, modules::Clauses};

/// What a constraint says.
pub(super) enum Condition {
    /// Its clauses, and those of its negation.
    Clauses(Vec<Vec<Literal>>, Vec<Vec<Literal>>),
    Module(Module),
}

impl Condition {
    pub fn any(literals: Vec<Literal>) -> Self {
        let none: Vec<Vec<Literal>> = literals.iter().map(|&literal| vec![!literal]).collect();
        Self::Clauses(vec![literals], none)
    }

    pub fn all(literals: Vec<Literal>) -> Self {
        let some_false: Vec<Literal> = literals.iter().map(|&literal| !literal).collect();
        Self::Clauses(literals.into_iter().map(|literal| vec![literal]).collect(), vec![some_false])
    }

    pub fn same(a: Literal, b: Literal) -> Self {
        Self::Clauses(vec![vec![a, !b], vec![!a, b]], vec![vec![a, b], vec![!a, !b]])
    }

    pub fn member(int: &Int, set: &Set) -> Self {
        let ends: Vec<[Literal; 2]> = set.iter().map(|&(min, max)| [int.at_least(min), int.at_most(max)]).collect();
        let (mut inside, mut before): (Vec<Vec<Literal>>, Literal) = (Vec::new(), Literal::FALSE);
        for &[from, up_to] in &ends {
            inside.push(vec![std::mem::replace(&mut before, up_to), from]);
        }
        inside.push(vec![before]);
        Self::Clauses(inside, ends.into_iter().map(|[from, up_to]| vec![!from, !up_to]).collect())
    }
}

impl From<Module> for Condition {
    fn from(module: Module) -> Self {
        Self::Module(module)
    }
}

#[derive(Default)]
pub(super) struct Factors {
    clauses: Clauses,
    pub modules: Vec<Module>,
}

impl Factors {
    pub fn require(&mut self, condition: Condition) {
        self.guard(condition, [Literal::TRUE, Literal::FALSE]);
    }

    /// The condition holds if the first literal is true, and fails if the second is.
    pub fn guard(&mut self, condition: Condition, guards: [Literal; 2]) {
        match condition {
            Condition::Clauses(holds, fails) => {
                for (guard, clauses) in guards.into_iter().zip([holds, fails]) {
                    clauses.into_iter().for_each(|clause| self.clause(clause, guard));
                }
            }
            Condition::Module(module) => {
                self.module(guards[1], || -module.clone());
                self.module(guards[0], || module);
            }
        }
    }

    pub fn into_module(self) -> Module {
        Module::product([self.clauses.into()].into_iter().chain(self.modules))
    }

    fn clause(&mut self, mut clause: Vec<Literal>, guard: Literal) {
        clause.push(!guard);
        if !clause.contains(&Literal::TRUE) {
            self.clauses.add(clause.into_iter().filter(|&literal| literal != Literal::FALSE));
        }
    }

    fn module(&mut self, guard: Literal, module: impl FnOnce() -> Module) {
        match guard {
            Literal::FALSE => {}
            Literal::TRUE => self.modules.push(module()),
            _ => self.modules.push(Module::from(!guard) + module()),
        }
    }
}
