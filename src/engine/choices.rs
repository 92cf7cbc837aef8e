//! The choices that make up the model which the search stays near.

use super::{
    sat::{Budget, Lit, Var},
    search::Engine,
    theories::Halt,
};
use crate::error::Error;

/// The literals that give a variable its value. A Boolean one needs only the first.
pub(crate) type Choice = [Lit; 2];

impl Engine {
    /// The values of these variables and the true guards of difference constraints, but for those that follow from
    /// earlier ones. Guards say more than the values of the integers that they order. The `costs` come last.
    pub fn choices(&mut self, vars: &[Var], costs: &[Var], budget: &mut Budget) -> Result<Vec<Choice>, Error> {
        self.backtrack(0);
        let mut all: Vec<Choice> = vars.iter().filter_map(|&var| self.choice(var)).collect();
        // Of "one of these", the true one implies the others.
        all.sort_by_key(|choice| choice[1] == Lit::TRUE && !choice[0].is_positive());
        let is_true = |guard: &Lit| self.core.incumbent(guard.var()) == Some(*guard);
        all.extend(self.theories.integers.guards().filter(is_true).map(|guard| [guard, Lit::TRUE]));
        all.extend(costs.iter().filter_map(|&var| self.choice(var)));
        let mut essential: Vec<Choice> = Vec::new();
        let outcome: Result<(), Halt> = all.into_iter().try_for_each(|choice| {
            let level: u32 = self.core.trail.level();
            for lit in choice {
                self.propagate(budget)?;
                if !self.core.trail.is_assigned(lit.var()) {
                    self.core.trail.decide(lit);
                }
            }
            essential.extend((self.core.trail.level() > level).then_some(choice));
            Ok(())
        });
        self.core.is_refuted |= matches!(outcome, Err(Halt::Conflict)) && self.core.trail.level() == 0;
        self.backtrack(0);
        if let Err(Halt::Error(error)) = outcome { Err(error) } else { Ok(essential) }
    }

    fn choice(&mut self, var: Var) -> Option<Choice> {
        let Some(view) = self.theories.integers.view(var.is(true)) else {
            return Some([self.core.incumbent(var)?, Lit::TRUE]);
        };
        let value: i64 = self.theories.integers.chosen_value(view)?;
        let [from, up_to]: Choice =
            [var.is(true).at_least(value), var.is(true).at_most(value)].map(|b| self.literal(b));
        Some(if up_to == Lit::TRUE { [up_to, from] } else { [from, up_to] })
    }
}
