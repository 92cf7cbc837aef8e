//! The search loop: propagate, learn, restart, decide.

use dyn_clone::DynClone;

use super::{
    compile::Compiler,
    equate::equate,
    exchange::Exchange,
    ir::Bound,
    learn::Learner,
    narrate::trace_trail,
    nested::{Answer, InnerSearch},
    sat::{Budget, Core, Lit, Log, Statistics, Trail, Upkeep, Var},
    settings::Settings,
    theories::{Build, Chooser, Halt, Integers, Lowered, Theories},
};
use crate::error::Error;

/// After so many conflicts within a focus, the usual order of decisions takes over.
const FOCUSED_CONFLICTS: u64 = 30;

/// The only variables to decide, up to a count of conflicts.
struct Focus<'a> {
    vars: &'a [Var],
    next: usize,
    until: u64,
}

impl Focus<'_> {
    fn next_open(&mut self, trail: &Trail) -> Option<Var> {
        self.next = (self.next..self.vars.len()).chain(0..self.next).find(|&at| !trail.is_assigned(self.vars[at]))?;
        Some(self.vars[self.next])
    }
}

/// Work that takes turns with the search for an engine's first model.
pub(super) trait Companion: DynClone + Send {
    /// Returns the count of conflicts at which it wants another turn, if it does.
    fn take_turn(&mut self, engine: &mut Engine, budget: &Budget) -> Result<Option<u64>, Error>;
}

dyn_clone::clone_trait_object!(Companion);

/// An incremental CDCL solver modulo theories.
#[derive(Clone)]
pub(crate) struct Engine {
    pub(super) core: Core,
    pub(super) theories: Theories,
    settings: Settings,
    depth: usize,
    /// The solver's own, which comes before those of the modules.
    pub chooser: Option<Chooser>,
    /// Set while this engine races against its copies.
    pub(super) exchange: Option<Exchange>,
    /// The count of conflicts at which a companion has its next turn, and that companion.
    pub(super) companion: Option<(u64, Box<dyn Companion>)>,
}

pub(super) fn compiler<'a>(settings: &'a Settings, modules: &'a [Build], budget: &'a mut Budget) -> Compiler<'a> {
    let assemble = |core, theories, settings: &Settings, depth| -> Box<dyn InnerSearch> {
        Box::new(Engine::around(core, theories, settings, depth))
    };
    Compiler { settings, modules, budget, assemble, names: None, naming: None }
}

impl Engine {
    /// One engine for a whole problem, whose shown variables keep their numbers.
    pub fn new(
        Lowered { mut problem, modules }: Lowered,
        settings: &Settings,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let (mut engine, mut compiler) = (Self::empty(settings), compiler(settings, &modules, budget));
        compiler.prepare(&mut problem)?;
        let wires: Vec<Option<Lit>> = vec![None; problem.shown as usize];
        compiler.install(problem, &wires, engine.state(), 0)?;
        Ok(engine)
    }

    pub(super) fn empty(settings: &Settings) -> Self {
        Self::around(settings.new_core(0), Theories::default(), settings, 0)
    }

    fn around(core: Core, theories: Theories, settings: &Settings, depth: usize) -> Self {
        Self { core, theories, settings: settings.clone(), depth, chooser: None, exchange: None, companion: None }
    }

    /// A copy with just the clauses and the rows.
    pub(super) fn relaxed(&self) -> Self {
        let mut copy: Self = Self::around(self.core.clone(), Theories::default(), &self.settings, 0);
        copy.theories.linear = self.theories.linear.clone();
        copy
    }

    /// Keeps the part of the trail that depends only on the assumptions which this call shares with the last.
    pub fn solve(&mut self, assumptions: &[Lit], budget: &mut Budget) -> Result<Answer, Error> {
        self.core.counts.calls += 1;
        let shared: usize = self.core.assumptions.iter().zip(assumptions).take_while(|(old, new)| old == new).count();
        self.assume(shared, &assumptions[shared..]);
        self.freeze(assumptions[shared..].iter().map(|lit| lit.var()));
        self.core.failed.clear();
        self.add_learnt_modules()?;
        self.resume(budget)
    }

    /// Keeps the first of the assumptions, and adds others, which must be frozen before the search goes on.
    pub(super) fn assume(&mut self, kept: usize, more: &[Lit]) {
        self.backtrack(kept as u32);
        self.core.assumptions.truncate(kept);
        self.core.assumptions.extend_from_slice(more);
    }

    /// Like [`resume`](Self::resume), but it stops once these variables have values that propagation accepts. That shows
    /// a model if no module reads them, and all constraints on other variables are known to have one.
    pub(super) fn resume_within(&mut self, vars: &[Var], budget: &mut Budget) -> Result<Answer, Error> {
        let until: u64 = self.core.counts.conflicts + self.core.schedule.pick(FOCUSED_CONFLICTS, 1);
        self.search(Some(Focus { vars, next: 0, until }), budget)
    }

    /// Goes on with the last call, where a limit has stopped it.
    pub fn resume(&mut self, budget: &mut Budget) -> Result<Answer, Error> {
        let answer: Answer = self.search(None, budget)?;
        self.core.note_model();
        self.core.counts.models += u64::from(answer == Answer::Model);
        debug_assert!(
            answer == Answer::NoModel || self.core.assumptions.iter().all(|&lit| self.core.trail.is_true(lit))
        );
        Ok(answer)
    }

    /// Whether the literal is true in the model that was just found.
    pub fn holds(&self, lit: Lit) -> bool {
        self.core.holds(lit)
    }

    /// The value in that model of a literal, as 0 or 1, or of the integer that it stands for.
    pub fn value(&self, wire: Lit) -> i64 {
        self.theories
            .integers
            .view(wire)
            .map_or_else(|| self.holds(wire).into(), |view| self.theories.integers.value(view))
    }

    /// An estimate of the time spent on clauses and rows that does not depend on the machine, in multiplications.
    pub fn work(&self) -> u64 {
        6 * self.core.ticks() + 1000 * self.core.counts.conflicts + self.theories.linear.work()
    }

    /// Whether the proof system has derived any so far.
    pub fn learns_inequalities(&self) -> bool {
        self.theories.linear.has_derivations()
    }

    pub fn is_integer(&self, wire: Lit) -> bool {
        self.theories.integers.view(wire).is_some()
    }

    /// The literal which says that a wire reaches a value. For a Boolean wire that is 1.
    pub fn literal(&mut self, Bound { lit: wire, least }: Bound) -> Lit {
        let integers: &mut Integers = &mut self.theories.integers;
        integers.view(wire).map_or(wire, |view| integers.literal(view.at_least(least), &mut self.core))
    }

    /// Assumptions that together have no model, after [`Answer::NoModel`].
    pub fn failed(&self) -> &[Lit] {
        &self.core.failed
    }

    /// Makes simplification spare these variables from now on. Restoring one that is eliminated empties the trail.
    pub fn freeze(&mut self, vars: impl IntoIterator<Item = Var>) {
        vars.into_iter().for_each(|var| self.core.freeze(var));
        if self.core.is_restore_due() {
            self.backtrack(0);
            self.core.restore();
        }
    }

    pub fn statistics(&self) -> Statistics {
        let mut statistics = Statistics::default();
        self.add_statistics(&mut statistics);
        statistics
    }

    pub(super) fn backtrack(&mut self, level: u32) {
        self.theories.backtrack(&mut self.core, level);
    }

    fn search(&mut self, mut focus: Option<Focus<'_>>, budget: &mut Budget) -> Result<Answer, Error> {
        while !self.core.is_refuted {
            budget.poll()?;
            match self.advance(focus.as_mut(), budget) {
                Ok(None) => {}
                Ok(Some(answer)) => {
                    self.companion.take_if(|_| answer == Answer::Model);
                    return Ok(answer);
                }
                Err(Halt::Conflict) => {
                    budget.spend_conflict();
                    let Self { core, theories, settings, exchange, .. } = self;
                    Learner { core, theories, exchange }.resolve_conflict(settings.prover.as_mut())?;
                    if core.log.is_some() && !core.is_refuted && theories.requests.lemmas.is_empty() {
                        core.logged().into_iter().for_each(Log::forget_passing);
                    }
                    self.add_learnt_modules()?;
                    self.give_companion_its_turn(budget)?;
                }
                Err(Halt::Error(error)) => return Err(error),
            }
        }
        Ok(Answer::NoModel)
    }

    fn give_companion_its_turn(&mut self, budget: &Budget) -> Result<(), Error> {
        let is_due = |(due, _): &mut (u64, _)| *due <= self.core.counts.conflicts && !self.core.is_refuted;
        let Some((due, mut companion)) = self.companion.take_if(is_due) else { return Ok(()) };
        let next: Result<Option<u64>, Error> = companion.take_turn(self, budget);
        self.companion = next.as_ref().map_or(Some(due), |&next| next).map(|due| (due, companion));
        next.map(drop)
    }

    /// Propagates, and then takes one step: an assumption, some upkeep, a decision or the final check.
    fn advance(&mut self, focus: Option<&mut Focus<'_>>, budget: &mut Budget) -> Result<Option<Answer>, Halt> {
        self.propagate(budget)?;
        if let Some(assumption) = self.core.next_assumption() {
            if self.theories.integers.catch_up(assumption, &mut self.core) {
                return Ok(None);
            } else if self.core.trail.is_false(assumption) {
                self.core.blame(assumption, &mut self.theories)?;
                return Ok(Some(Answer::NoModel));
            }
            self.theories.assume(assumption, &mut self.core)?;
        } else if self.core.is_equating_due() {
            self.backtrack(0);
            self.propagate(budget)?;
            equate(&mut self.core, budget);
        } else if let Some((upkeep, level)) = self.core.due_upkeep() {
            self.backtrack(level);
            self.core.run_upkeep(upkeep, self.theories.is_empty(), budget);
            if upkeep == Upkeep::Simplify {
                self.theories.linear.decompose_busy_rows(&mut self.core);
            }
        } else if let Some(focus) =
            focus.filter(|focus| focus.vars.is_empty() || self.core.counts.conflicts < focus.until)
        {
            let Some(var) = focus.next_open(&self.core.trail) else { return Ok(Some(Answer::Model)) };
            self.core.counts.decisions += 1;
            self.core.trail.decide(self.core.saved_phase(var));
        } else if let Some(decision) = self.next_decision()? {
            if !self.theories.integers.catch_up(decision, &mut self.core) {
                self.core.counts.decisions += 1;
                self.core.trail.decide(decision);
            }
        } else if self.theories.check(&mut self.core, budget)? {
            return Ok(Some(Answer::Model));
        }
        Ok(None)
    }

    fn next_decision(&mut self) -> Result<Option<Lit>, Error> {
        for choose in self.chooser.iter().chain(&self.theories.requests.choosers) {
            if let Some(choice) = choose(&self.core.trail, &self.theories.integers, self.core.counts.conflicts)? {
                return Ok(Some(self.literal(choice)));
            }
        }
        // Threads share the clauses of the outermost engine, so its variables keep their meanings.
        let decision: Option<Lit> = self.core.next_decision().map(|lit| self.theories.integers.steer(lit));
        Ok(decision.or_else(|| self.theories.integers.next_decision(self.depth > 0, &mut self.core)))
    }

    /// Reaches the common fixpoint of the clauses and the theories, cheapest first.
    pub(super) fn propagate(&mut self, budget: &mut Budget) -> Result<(), Halt> {
        loop {
            self.theories.add_lemmas(&mut self.core)?;
            if !self.core.propagate() {
                return Err(Halt::Conflict);
            }
            trace_trail(&mut self.core, &mut self.theories)?;
            if self.theories.is_empty() || !self.theories.run_next(&mut self.core, budget)? {
                return Ok(());
            }
        }
    }

    /// No limit may leave one half installed.
    fn add_learnt_modules(&mut self) -> Result<(), Error> {
        while let Some(learnt) = self.theories.requests.modules.pop() {
            self.backtrack(0);
            self.freeze(learnt.wires.iter().map(|wire| wire.var()));
            let (Lowered { mut problem, modules }, budget) = (learnt.module, &mut Budget::unlimited());
            let mut compiler: Compiler<'_> = compiler(&self.settings, &modules, budget);
            compiler.prepare(&mut problem)?;
            let wires: Vec<Option<Lit>> = learnt.wires.into_iter().map(Some).collect();
            compiler.install(problem, &wires, (&mut self.core, &mut self.theories), self.depth)?;
        }
        Ok(())
    }
}

impl InnerSearch for Engine {
    fn solve(&mut self, assumptions: &[Lit], budget: &mut Budget) -> Result<Answer, Error> {
        self.solve(assumptions, budget)
    }

    fn state(&mut self) -> (&mut Core, &mut Theories) {
        (&mut self.core, &mut self.theories)
    }

    fn add_statistics(&self, statistics: &mut Statistics) {
        statistics.add(self.depth, &self.core.counts);
        self.theories.add_statistics(self.depth, statistics);
    }

    /// Sends this engine, and those inside it, another way than the one it was copied from.
    fn diversify(&mut self, worker: usize, seed: u64) {
        self.backtrack(0);
        self.companion = None;
        self.core.diversify(worker, seed);
        self.theories.ids().for_each(|id| self.theories.get_mut(id).diversify(worker, seed));
    }
}
