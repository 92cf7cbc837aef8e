//! The checker of certificates. It shares no code with the engine: it sees the lowered expression as plain data, and a
//! module through its `propagate`.
//!
//! Each block has a [`Context`] of clauses and rows that follow from it. A certificate is done once the outermost one
//! is contradictory.

mod context;
mod database;
mod expansion;
mod gates;
mod inequality;
mod leaves;
mod planes;
mod ranges;
mod statement;
mod variables;
mod witness;

use rustc_hash::FxHashMap;

use self::{context::Context, expansion::Played, inequality::Inequality, ranges::Lows, witness::Index};
pub(crate) use self::{
    database::Database,
    statement::{Block, Leaf, Meaning, Row, Statement},
    variables::{Kind, Variables},
};
use crate::proof::step::{Name, Step};

/// Why a step is rejected.
pub(crate) type Fault = String;

fn require(holds: bool, fault: &str) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(fault.to_owned()) }
}

pub(crate) struct Checker {
    pub blocks: Vec<Block>,
    pub variables: Variables,
    current: usize,
    /// By block. Each is made when it is first needed.
    contexts: Vec<Option<Box<Context>>>,
    indices: Vec<Option<Box<Index>>>,
    cores: Vec<Option<Vec<Name>>>,
    restated: FxHashMap<usize, Vec<Vec<Name>>>,
    /// Until the first step that is no definition.
    uses: Option<gates::Uses>,
    has_begun: bool,
    /// Whether there is a variable that means something in one context only.
    has_locals: bool,
    plays: Vec<Played>,
    lows: Lows,
    /// The literal which says that the first play of the last expansion wins.
    pub last_win: Name,
}

impl Checker {
    pub fn new(statement: Statement) -> Self {
        let (variables, count): (Variables, usize) = (Variables::new(&statement), statement.blocks.len());
        Self {
            blocks: statement.blocks,
            variables,
            current: 0,
            contexts: (0..count).map(|_| None).collect(),
            indices: (0..count).map(|_| None).collect(),
            cores: vec![None; count],
            restated: FxHashMap::default(),
            uses: None,
            has_begun: false,
            has_locals: false,
            plays: Vec::new(),
            lows: Lows::default(),
            last_win: 0,
        }
    }

    /// Whether the steps so far show that there is no model.
    pub fn is_done(&self) -> bool {
        self.contexts[0].as_ref().is_some_and(|root| root.database.is_refuted)
    }

    pub fn apply(&mut self, step: &Step) -> Result<(), Fault> {
        if !matches!(step, Step::Enter(_) | Step::And(..) | Step::Gate(_)) {
            (self.has_begun, self.uses) = (true, None);
        }
        match step {
            Step::Enter(block) => self.block(*block).map(|block| self.current = block),
            Step::Clause(clause) => self.derive(clause),
            Step::Forget(clause) => self.within(|context, variables| context.forget(clause, variables)),
            Step::Sum(operations) => self.within(|context, variables| planes::derive(operations, context, variables)),
            Step::ForgetRow(row) => self.within(|context, _| context.forget_row(*row)),
            Step::And(name, inputs) => self.variables.define_and(*name, inputs),
            Step::Bound(name, integer, least) => self.variables.define_bound(*name, *integer, *least),
            Step::Count(name, least, inputs) => self.count(*name, *least, inputs),
            Step::Lemma(leaves, clause) => self.lemma(leaves, clause),
            Step::Gate(gate) => self.gate(*gate),
            Step::Restated(clause) => self.restated(clause),
            Step::Restate(dropped) => self.restate(dropped),
            Step::Core(clause) => self.core(clause),
            Step::Usual(choices) => self.set_usual(choices),
            Step::Witness(witness) => self.witness(witness),
            Step::Play(play) => self.play(play),
            Step::Expand(plays) => self.expand(plays),
        }
    }

    fn block(&self, number: u32) -> Result<usize, Fault> {
        require((number as usize) < self.blocks.len(), "there is no such block").map(|()| number as usize)
    }

    /// A block that the current one refutes.
    fn inner_block(&self, number: u32) -> Result<usize, Fault> {
        let block: usize = self.block(number)?;
        require(block > 0 && self.blocks[block].host == self.current, "the block is not inside this one")
            .map(|()| block)
    }

    fn within<T>(&mut self, work: impl FnOnce(&mut Context, &Variables) -> Result<T, Fault>) -> Result<T, Fault> {
        let context: &mut Context = match &mut self.contexts[self.current] {
            Some(context) => context,
            none => none.insert(Context::of_block(self.current, &self.blocks[self.current], &self.variables)?.into()),
        };
        work(context, &self.variables)
    }

    fn add(&mut self, clause: &[Name]) -> Result<(), Fault> {
        self.within(|context, variables| context.add(clause, variables))
    }

    fn derive(&mut self, clause: &[Name]) -> Result<(), Fault> {
        self.within(|context, variables| context.check(clause, variables).and_then(|()| context.add(clause, variables)))
    }

    fn count(&mut self, name: Name, least: usize, inputs: &[Name]) -> Result<(), Fault> {
        require((1..=inputs.len()).contains(&least), "the count is out of range")?;
        self.within(|context, variables| context.import(inputs, variables).map(drop))?;
        self.has_locals = true;
        require(self.variables.define_local(self.current)? == name, "this is not the next variable")?;
        let spare: usize = inputs.len() + 1 - least;
        for (sign, degree) in [(1, least), (-1, spare)] {
            let terms = inputs.iter().map(|&input| (1.into(), sign * input)).chain([(degree.into(), -sign * name)]);
            self.within(|context, variables| context.add_row(Inequality::of(terms, degree.into()), variables))?;
        }
        Ok(())
    }

    fn core(&mut self, clause: &[Name]) -> Result<(), Fault> {
        self.within(|context, variables| context.check(clause, variables))?;
        let is_outer: bool = clause.iter().all(|&name| self.variables.owner(name) != self.current);
        self.cores[self.current] = Some(clause.to_vec());
        require(is_outer, "the core has a variable of its own block")
    }
}
