//! From blocks to engines.
//!
//! An inner engine never sees an outer variable. It has one *bound* for each outer literal that occurs in its block,
//! which is assumed true just when that literal is true outside. An unknown variable thus makes both its bounds
//! false, and a model under the bounds is a model under every completion of the outer trail.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{
    Engine, deeper,
    ir::{Block, Gate, Part, Problem, Refutation},
    nested::{Horn, HornRules, Nested, Outline, Refuted, add_selectors, converse},
    passes::rewrite,
    sat::Budget,
    sat::Core,
    sat::{Lists, Lit, Var},
    sat::{Sink, Tracer},
    theory::{Theories, Theory},
};
use crate::{proof::Prover, structure::Polarity};

/// What all engines of one solver share.
#[derive(Clone)]
pub(crate) struct Settings {
    pub seed: u64,
    pub restarts: bool,
    /// Whether inner theories that are Horn skip the search.
    pub horn: bool,
    /// Whether nested blocks are simplified before the search.
    pub rewrites: bool,
    pub trace: Option<Sink>,
    /// Is taken out while it analyses a conflict.
    pub prover: Option<Prover>,
    pub chooser: Option<super::Chooser>,
}

impl Settings {
    pub fn new() -> Self {
        Self { seed: 0, restarts: true, horn: true, rewrites: true, trace: None, prover: None, chooser: None }
    }
}

impl Engine {
    /// The variables of the root block become variables 1, 2, 3 ... of the engine, in their order.
    pub fn new(problem: Problem, settings: Settings, budget: &mut Budget) -> Self {
        let mut engine = Self::empty(settings, 0);
        engine.install(problem, &[], true, budget);
        engine
    }

    /// An engine that logs its steps. The problem must be clauses alone, and is not rewritten: that would leave no log.
    pub fn logging(problem: &Problem, settings: Settings) -> Self {
        let mut engine = Self::empty(settings, 0);
        engine.core.log = Some(Box::default());
        (1..problem.vars).for_each(|_| _ = engine.core.new_var());
        problem.root.clauses.iter().for_each(|clause| engine.core.add_clause(&mut clause.to_vec()));
        engine
    }

    /// Adds a problem whose variable `i + 1` is `wires[i]` of this engine, and is in no block's `vars`.
    pub fn extend(&mut self, problem: Problem, wires: &[Lit], budget: &mut Budget) {
        self.backtrack(0);
        self.freeze(wires.iter().map(|wire| wire.var()));
        self.install(problem, wires, false, budget);
    }

    fn empty(settings: Settings, depth: usize) -> Self {
        let mut core = Core::new(settings.seed);
        core.tracer = settings.trace.clone().map(|sink| Box::new(Tracer::new(sink, depth)));
        Self {
            core,
            theories: Theories::default(),
            settings,
            depth,
            assumptions: Vec::new(),
            failed: Vec::new(),
            exchange: None,
        }
    }

    fn install(&mut self, mut problem: Problem, wires: &[Lit], is_named: bool, budget: &mut Budget) {
        // A trace explains each step by the user's own clauses.
        if self.settings.rewrites && self.settings.trace.is_none() {
            rewrite(&mut problem, budget);
        }
        add_selectors(&mut problem, self.settings.horn);
        let mut homes: Vec<Home> = vec![Home { depth: usize::MAX, lit: Lit::TRUE }; problem.vars as usize];
        for (home, &lit) in homes[1..].iter_mut().zip(wires) {
            *home = Home { depth: self.depth, lit };
        }
        Builder::new(self, &mut homes, is_named, budget).add(problem.root);
    }
}

/// Where a variable of the problem lives.
#[derive(Clone, Copy)]
struct Home {
    depth: usize,
    lit: Lit,
}

/// Fills one engine from one block.
struct Builder<'a> {
    engine: &'a mut Engine,
    homes: &'a mut [Home],
    /// Whether traces can name the problem's variables. Those of a learnt module have a numbering of their own.
    is_named: bool,
    is_inner: bool,
    budget: &'a mut Budget,
    bound_of: FxHashMap<Lit, Lit>,
    /// Each outer literal with its bound, in order of appearance.
    bounds: Vec<(Lit, Lit)>,
    /// What the outline of an inner block is made from, in the engine's numbering.
    clauses: Lists<Lit>,
    gates: Vec<Gate>,
    refuted: Vec<Refuted>,
    /// One more than the highest variable that the builder has made.
    vars: usize,
}

impl<'a> Builder<'a> {
    fn new(engine: &'a mut Engine, homes: &'a mut [Home], is_named: bool, budget: &'a mut Budget) -> Self {
        let (bound_of, bounds, clauses, gates, refuted) = Default::default();
        Self { engine, homes, is_named, budget, bound_of, bounds, clauses, gates, refuted, is_inner: false, vars: 1 }
    }

    fn add(&mut self, mut block: Block) {
        for &var in &block.vars {
            self.homes[var.index()] = Home { depth: self.engine.depth, lit: self.new_lit(var.is(true)) };
        }
        for &lit in &block.insisted {
            if let Some(own) = self.own(lit) {
                self.engine.core.insist(own);
            }
        }
        for &lit in &block.preferred {
            if let Some(own) = self.own(lit) {
                self.engine.core.prefer(own);
            }
        }
        let mut clause: Vec<Lit> = Vec::new();
        let clauses = std::mem::take(&mut block.clauses);
        for lits in clauses.iter() {
            clause.clear();
            clause.extend(lits.iter().map(|&lit| self.occurrence(lit)));
            self.add_clause(&mut clause);
        }
        for gate in block.gates.iter().filter(|_| !block.refutations.is_empty()) {
            converse(gate, &clauses, |lits| {
                lits.iter_mut().for_each(|lit| *lit = self.input(*lit));
                self.engine.core.add_clause(lits);
            });
        }
        drop(clauses);
        self.gates = block.gates.drain(..).map(|gate| Gate { lit: self.occurrence(gate.lit), ..gate }).collect();
        for Part { guard, wires, build } in std::mem::take(&mut block.parts) {
            let guard = self.private_copy(guard, Polarity::NEGATIVE);
            let wires = wires.into_iter().map(|(wire, polarity)| self.private_copy(wire, polarity)).collect();
            self.attach(build(guard, wires));
        }
        for refutation in std::mem::take(&mut block.refutations) {
            let theory = deeper(|| self.refuter(refutation));
            self.attach(theory);
        }
    }

    fn refuter(&mut self, Refutation { guard, block }: Refutation) -> Box<dyn Theory> {
        let guard = self.input(guard);
        if self.engine.settings.horn
            && let Some(mut rules) = HornRules::recognise(&block)
        {
            rules.inputs.iter_mut().for_each(|input| *input = self.input(*input));
            let outline = self.is_inner.then(|| Arc::new(Outline::of_horn(&rules)));
            self.refuted.extend(outline.clone().map(|outline| Refuted {
                guard,
                inputs: rules.inputs.clone(),
                outline,
            }));
            return Box::new(Horn::new(guard, rules, outline));
        }
        let mut inner = Engine::empty(self.engine.settings.clone(), self.engine.depth + 1);
        let mut builder = Builder::new(&mut inner, self.homes, self.is_named, self.budget);
        builder.is_inner = true;
        let is_partial = !block.parts.is_empty();
        builder.add(block);
        let Builder { bounds, clauses, gates, refuted, vars, .. } = builder;
        let (outer, bounds): (Vec<Lit>, Vec<Lit>) = bounds.into_iter().unzip();
        let mut outline = Outline::new(bounds, &clauses, &gates, refuted, vars);
        outline.is_partial = is_partial;
        let outline = Arc::new(outline);
        let inputs: Vec<Lit> = outer.iter().map(|&lit| self.input(lit)).collect();
        let is_bound = outer.iter().map(|&lit| self.own(lit).is_none()).collect();
        self.refuted.push(Refuted { guard, inputs: inputs.clone(), outline: Arc::clone(&outline) });
        Box::new(Nested::new(guard, inputs, is_bound, inner, outline))
    }

    fn add_clause(&mut self, clause: &mut Vec<Lit>) {
        if self.is_inner {
            self.clauses.push(clause.iter().copied());
        }
        self.engine.core.add_clause(clause);
    }

    fn own(&self, lit: Lit) -> Option<Lit> {
        let home = self.homes[lit.var().index()];
        (home.depth == self.engine.depth || lit.var() == Lit::TRUE.var()).then(|| home.lit.is(lit.is_positive()))
    }

    /// What stands for a literal that this block would like to be true.
    fn occurrence(&mut self, lit: Lit) -> Lit {
        if let Some(known) = self.own(lit).or_else(|| self.bound_of.get(&lit).copied()) {
            return known;
        }
        let bound = self.new_lit(lit);
        self.engine.core.freeze(bound.var());
        self.bound_of.insert(lit, bound);
        self.bounds.push((lit, bound));
        bound
    }

    /// What stands for a literal that helps a refuted block, so that this block would like it to be false. This is
    /// where lower and upper bounds swap.
    fn input(&mut self, lit: Lit) -> Lit {
        !self.occurrence(!lit)
    }

    /// A module cannot read bounds, so it gets its own variable, which clauses tie to the outer one as far as the
    /// module's polarity demands.
    fn private_copy(&mut self, lit: Lit, polarity: Polarity) -> Lit {
        if let Some(own) = self.own(lit) {
            return own;
        }
        let copy = self.new_lit(lit);
        for (value, direction) in [(true, Polarity::POSITIVE), (false, Polarity::NEGATIVE)] {
            if polarity.contains(direction) {
                let mut clause = vec![!copy.is(value), self.occurrence(lit.is(value))];
                self.add_clause(&mut clause);
                self.engine.core.prefer(!copy.is(value));
            }
        }
        copy
    }

    fn new_lit(&mut self, meaning: Lit) -> Lit {
        let var: Var = self.engine.core.new_var();
        self.vars = var.index() + 1;
        if let Some(tracer) = self.engine.core.tracer.as_mut().filter(|_| self.is_named) {
            tracer.name(var.is(true), meaning);
        }
        var.is(true)
    }

    fn attach(&mut self, theory: Box<dyn Theory>) {
        self.engine.theories.attach(theory, &mut self.engine.core, self.budget);
    }
}
