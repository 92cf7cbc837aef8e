//! Runs the rules of a block's relations until they decide no more: unit propagation, before anything is grounded.
//!
//! A tuple that is decided wakes only the instances of the rules in which it occurs. The same loop finds the tuples that
//! a recursive definition can derive at all. It has a budget, since what it leaves is found by the search.

use std::{mem, sync::Arc};

use super::{
    Grounder, Halt, UNDECIDED,
    extent::Coverage,
    is_constant,
    plan::{Plan, Step},
    table::Element,
};
use crate::{
    modules::Signal,
    theory::logic::{Definition, Formula, Node, Symbol, Term, Variable},
};

/// The instances that one run may take, for each tuple of the relations that it reads.
const STEPS_PER_TUPLE: u64 = 50;
/// The most subformulas of one rule that are searched for what wakes it.
const MAX_SUBFORMULAS: usize = 500;

/// Gives an open tuple of `symbol` a new signal where a condition on its parameters is met.
pub struct Derivation {
    pub symbol: Symbol,
    pub condition: Formula,
    pub signal: Signal,
    /// Whether it has been tried on all tuples since anything that it reads has changed.
    pub is_tried: bool,
}

/// An atom in the condition of a derivation.
struct Trigger {
    derivation: usize,
    symbol: Symbol,
    /// The value that helps the condition.
    value: bool,
    /// Each column that gives a variable of the condition its value.
    assigns: Vec<(usize, Variable)>,
    /// Leads from its variables to the parameters.
    plan: Plan,
}

/// A subformula, with the variables that are bound around it and the atoms beside which alone it matters.
#[derive(Clone)]
struct Place {
    formula: Formula,
    variables: Vec<Variable>,
    context: Vec<Formula>,
}

struct Run<'r> {
    derivations: &'r [Derivation],
    /// The signal of the tuples that may change. While that is false, a condition is met if it is possible.
    open: Signal,
    /// By derivation and row: whether it waits for its turn, or will never have one.
    is_listed: Vec<Vec<bool>>,
    /// Each a derivation and a row.
    due: Vec<(u32, u32)>,
    done: Vec<(u32, u32)>,
}

impl Grounder<'_> {
    /// Decides what the derivations decide.
    pub(super) fn narrow(&mut self, derivations: &[Derivation]) -> Result<(), Halt> {
        self.run_out(Run::new(self, derivations, UNDECIDED)).map(drop)
    }

    /// Makes false what no rule of a definition can derive. Returns whether there was any such tuple.
    pub(super) fn drop_unfounded(&mut self, definition: &Definition) -> Result<bool, Halt> {
        if definition.heads().any(|head| self.extents[head].coverage != Coverage::Closed) {
            return Ok(false);
        }
        let derivation = |&(symbol, condition): &(Symbol, Formula)| Derivation {
            symbol,
            condition,
            signal: UNDECIDED,
            is_tried: false,
        };
        let derivations: Vec<Derivation> = definition.bodies.iter().map(derivation).collect();
        let run = Run::new(self, &derivations, Signal::FALSE);
        let before: Vec<Arc<Vec<Signal>>> =
            definition.heads().map(|head| Arc::clone(&self.extents[head].signals)).collect();
        for head in definition.heads() {
            let undecided =
                Arc::make_mut(&mut self.extents[head].signals).iter_mut().filter(|signal| !is_constant(**signal));
            undecided.for_each(|signal| *signal = Signal::FALSE);
        }
        let (is_complete, mut has_changed): (bool, bool) = (self.run_out(run)?, false);
        for (head, signals) in definition.heads().zip(before) {
            if !is_complete {
                self.extents[head].signals = signals;
            } else if self.extents[head].signals != signals {
                (self.extents[head].has_false, has_changed) = (true, true);
            }
        }
        Ok(has_changed)
    }

    /// Returns whether the budget sufficed.
    fn run_out(&mut self, mut run: Run<'_>) -> Result<bool, Halt> {
        let read = run
            .derivations
            .iter()
            .flat_map(|one| self.logic.formulas.summary(one.condition).symbols.iter().chain([&one.symbol]));
        let tuples: u64 = read.map(|&symbol| self.extents[symbol].table.len() as u64).sum();
        let (allowance, operands) =
            (mem::replace(&mut self.allowance, 1000 + STEPS_PER_TUPLE * tuples), self.operands.len());
        self.is_unsteady = true;
        let outcome: Result<(), Halt> = self.probe(|grounder| grounder.rounds(&mut run));
        (self.is_unsteady, self.allowance) = (false, allowance);
        self.operands.truncate(operands);
        match outcome {
            Err(Halt::TooLarge(_)) => Ok(false),
            other => other.map(|()| true),
        }
    }

    fn rounds(&mut self, run: &mut Run<'_>) -> Result<(), Halt> {
        let mut triggers: Option<Vec<Trigger>> = None;
        let mut open: usize = self.list_all(run, true);
        while !run.due.is_empty() {
            for (derivation, row) in mem::take(&mut run.due) {
                self.derive(run, derivation, row)?;
            }
            let done: Vec<(u32, u32)> = mem::take(&mut run.done);
            // After much has changed, it is cheaper to look at all that is left.
            if done.len() * run.derivations.len() > open / 2 + 1 {
                open = self.list_all(run, false);
                continue;
            }
            for (derivation, row) in done {
                let triggers: &[Trigger] = match &triggers {
                    Some(known) => known,
                    None => triggers.insert(self.triggers(run.derivations)?),
                };
                let Derivation { symbol, signal, .. } = run.derivations[derivation as usize];
                for trigger in
                    triggers.iter().filter(|one| one.symbol == symbol && one.value == (signal != Signal::FALSE))
                {
                    self.wake(run, trigger, row as usize)?;
                }
            }
        }
        Ok(())
    }

    /// Lists every open tuple for each derivation that may apply, and returns how many pairs are open.
    fn list_all(&mut self, run: &mut Run<'_>, is_first: bool) -> usize {
        let mut open: usize = 0;
        for (index, derivation) in run.derivations.iter().enumerate() {
            let may_apply: bool = !(is_first && derivation.is_tried)
                && (run.open == Signal::FALSE || self.may_be_certain(derivation.condition, 6));
            for (row, &signal) in self.extents[derivation.symbol].signals.iter().enumerate() {
                open += usize::from(signal == run.open);
                if may_apply && signal == run.open {
                    run.list(index, row);
                }
            }
        }
        open
    }

    fn derive(&mut self, run: &mut Run<'_>, derivation: u32, row: u32) -> Result<(), Halt> {
        let (Derivation { symbol, condition, signal, .. }, at) = (&run.derivations[derivation as usize], row as usize);
        run.is_listed[derivation as usize][at] = false;
        if self.extents[*symbol].signals[at] != run.open {
            return Ok(());
        }
        self.spend()?;
        let (parameters, extent) = (&self.logic.symbols[*symbol].parameters, &self.extents[*symbol]);
        parameters
            .iter()
            .zip(extent.table.row(at))
            .for_each(|(&variable, &element)| self.assignment[variable] = element);
        let is_possible_enough: bool = run.open == Signal::FALSE;
        if self.is_certain(condition.negated_if(is_possible_enough), 0)? != is_possible_enough {
            let extent = &mut self.extents[*symbol];
            Arc::make_mut(&mut extent.signals)[at] = *signal;
            extent.has_certain |= *signal == Signal::TRUE;
            extent.has_false |= *signal == Signal::FALSE;
            run.done.push((derivation, row));
        }
        Ok(())
    }

    fn wake(&mut self, run: &mut Run<'_>, trigger: &Trigger, row: usize) -> Result<(), Halt> {
        let tuple: &[Element] = self.extents[trigger.symbol].table.row(row);
        trigger.assigns.iter().for_each(|&(column, variable)| self.assignment[variable] = tuple[column]);
        let symbol: Symbol = run.derivations[trigger.derivation].symbol;
        let parameters: &[Variable] = &self.logic.symbols[symbol].parameters;
        let mut list = |grounder: &mut Self| {
            grounder.values_of(parameters);
            let extent = &grounder.extents[symbol];
            let open = extent.table.find(&grounder.row).filter(|&row| extent.signals[row] == run.open);
            open.into_iter().for_each(|row| run.list(trigger.derivation, row));
            Ok(true)
        };
        self.join(&trigger.plan, &mut list).map(drop)
    }

    fn triggers(&mut self, derivations: &[Derivation]) -> Result<Vec<Trigger>, Halt> {
        let (formulas, mut triggers) = (&self.logic.formulas, Vec::new());
        let can_change = |symbol: &Symbol| derivations.iter().any(|derivation| derivation.symbol == *symbol);
        for (index, derivation) in derivations.iter().enumerate() {
            let head = &self.logic.symbols[derivation.symbol];
            let mut places: Vec<Place> =
                vec![Place { formula: derivation.condition, variables: Vec::new(), context: vec![head.atom] }];
            let mut budget: usize = MAX_SUBFORMULAS;
            while let Some(place) = places.pop() {
                budget = budget.checked_sub(1).ok_or(Halt::TooLarge(None))?;
                let is_negated: bool = place.formula.is_negated();
                let below = |formula: Formula, bound: &[Variable], beside: Vec<Formula>| Place {
                    formula,
                    variables: [&place.variables[..], bound].concat(),
                    context: [&place.context[..], &beside].concat(),
                };
                match &formulas[place.formula] {
                    _ if !formulas.summary(place.formula).symbols.iter().any(can_change) => {}
                    Node::And(parts) => places.extend(parts.iter().map(|&part| {
                        let is_guard = |&other: &Formula| {
                            other != part && formulas.summary(other).height == 0 && self.logic.is_given(other)
                        };
                        below(part.negated_if(is_negated), &[], parts.iter().copied().filter(is_guard).collect())
                    })),
                    Node::Exists(bound, body) => places.push(below(body.negated_if(is_negated), bound, Vec::new())),
                    Node::Total(sums, ..) => places.extend(sums.iter().flat_map(|sum| {
                        [sum.condition, !sum.condition].map(|one| below(one, &sum.variables, Vec::new()))
                    })),
                    Node::Atom(symbol, terms) => {
                        let is_unassigned = |variable: &Variable| !terms.contains(&Term::Variable(*variable));
                        let [wanted, helpers]: [Vec<Variable>; 2] = [&head.parameters, &place.variables]
                            .map(|all| all.iter().copied().filter(is_unassigned).collect());
                        let mut plan: Plan = self.plan_through(&wanted, &helpers, &place.context);
                        // The tuple is not open if its atom is false, and that is looked at anyway.
                        plan.steps.retain(|step| !matches!(step, Step::Filter(filter) if *filter == head.atom));
                        // A variable from around the block keeps its value.
                        let own = head.parameters.iter().chain(&place.variables);
                        let column =
                            |&one: &Variable| Some((terms.iter().position(|term| *term == Term::Variable(one))?, one));
                        let assigns: Vec<(usize, Variable)> = own.filter_map(column).collect();
                        triggers.push(Trigger {
                            derivation: index,
                            symbol: *symbol,
                            value: !is_negated,
                            assigns,
                            plan,
                        });
                    }
                    _ => {}
                }
            }
        }
        Ok(triggers)
    }
}

impl<'r> Run<'r> {
    /// Only the tuples that are undecided now can get a turn.
    fn new(grounder: &Grounder<'_>, derivations: &'r [Derivation], open: Signal) -> Self {
        let decided =
            |one: &Derivation| grounder.extents[one.symbol].signals.iter().map(|&signal| is_constant(signal)).collect();
        Self {
            derivations,
            open,
            is_listed: derivations.iter().map(decided).collect(),
            due: Vec::new(),
            done: Vec::new(),
        }
    }

    fn list(&mut self, derivation: usize, row: usize) {
        if !mem::replace(&mut self.is_listed[derivation][row], true) {
            self.due.push((derivation as u32, row as u32));
        }
    }
}
