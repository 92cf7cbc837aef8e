//! From blocks to engines.
//!
//! An inner engine never sees an outer variable. It has one *bound* for each outer literal that occurs in its block,
//! which is assumed true just when that literal is true outside. An unknown variable thus makes both its bounds
//! false, and a model under the bounds is a model under every completion of the outer trail.

use std::{sync::Arc, time::Duration};

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::{
    ir::{Block, Gate, Leaf, Lists, Lit, Meaning, Problem, Row, Var, converse, deeper},
    nested::{
        Answer, Compiled, Draft, Host, InnerSearch, Origin, Outline, Recipe, choose, choose_for_maximal,
        recognise_patterns,
    },
    passes::{add_selectors, check_spans, rewrite},
    sat::{Budget, Core, Log, Naming},
    settings::Settings,
    theories::{Build, Declaration, Theories, Theory, Wide},
};
use crate::{
    error::Error,
    structure::{Domain, Polarity},
};

/// How long the passes may search to learn whether a part that reads nothing outside has a model.
const CONSTANT_CONFLICTS: u64 = 1000;

/// Puts the search loop around a core and its theories, at a depth.
pub(super) type Assemble = fn(Core, Theories, &Settings, usize) -> Box<dyn InnerSearch>;

/// Compiles the problems of one lowering.
pub(super) struct Compiler<'a> {
    pub settings: &'a Settings,
    pub modules: &'a [Build],
    pub budget: &'a mut Budget,
    pub assemble: Assemble,
    /// What traces add to the problem's variables to name them. Those of a learnt module have no names.
    pub names: Option<u32>,
    /// Likewise for a certificate.
    pub naming: Option<Naming>,
}

impl<'a> Compiler<'a> {
    /// Runs the passes.
    pub fn prepare(&mut self, problem: &mut Problem) -> Result<(), Error> {
        if self.settings.runs_passes() {
            recognise_patterns(problem, false);
            let budget: Budget = self.budget.clone();
            let mut oracle = |closed: Problem| {
                let answer =
                    self.alone(closed, 0).ok()?.solve(&[], &mut budget.part(Duration::MAX, CONSTANT_CONFLICTS));
                answer.ok().map(|answer| answer == Answer::Model)
            };
            rewrite(problem, &mut oracle, &budget)?;
        }
        add_selectors(problem, &|_| self.settings.horn);
        check_spans(problem)
    }

    /// Adds a prepared problem to an engine without decisions. Its variable `i + 1` is `wires[i]`, or a new variable
    /// where that is `None`. Returns the literals of those variables.
    pub fn install(
        &mut self,
        problem: Problem,
        wires: &[Option<Lit>],
        (core, theories): (&mut Core, &mut Theories),
        depth: usize,
    ) -> Result<Vec<Lit>, Error> {
        let nowhere = Home { depth: usize::MAX, lit: Lit::TRUE };
        let mut homes = Homes { homes: vec![nowhere; problem.vars as usize], domains: FxHashMap::default() };
        let mut builder = Builder::new(self, &mut homes, (core, theories), depth, None);
        let wire = |(wire, var): (&Option<Lit>, u32)| {
            let lit: Lit = wire.unwrap_or_else(|| builder.new_lit(Var(var).is(true)));
            builder.homes.homes[var as usize] = Home { depth, lit };
            lit
        };
        let lits: Vec<Lit> = wires.iter().zip(1..).map(wire).collect();
        builder.add(problem.root).map(|()| lits)
    }

    fn alone(&mut self, mut problem: Problem, depth: usize) -> Result<Box<dyn InnerSearch>, Error> {
        self.prepare(&mut problem)?;
        let (mut core, mut theories): (Core, Theories) = (self.settings.new_core(depth), Theories::default());
        let wires: Vec<Option<Lit>> = vec![None; problem.shown as usize];
        self.install(problem, &wires, (&mut core, &mut theories), depth)?;
        Ok((self.assemble)(core, theories, self.settings, depth))
    }
}

/// Where a variable of the problem lives.
#[derive(Clone, Copy)]
struct Home {
    depth: usize,
    lit: Lit,
}

struct Homes {
    homes: Vec<Home>,
    /// Of the variables that stand for integers.
    domains: FxHashMap<Var, Arc<Domain>>,
}

/// Fills one engine from one block.
struct Builder<'a, 'c> {
    compiler: &'a mut Compiler<'c>,
    homes: &'a mut Homes,
    core: &'a mut Core,
    theories: &'a mut Theories,
    depth: usize,
    /// Only an inner block has one.
    draft: Option<Draft>,
    /// The outer literals, in order of appearance, and the bound of each.
    outer: Vec<Lit>,
    bound_of: FxHashMap<Lit, Lit>,
    copy_of: FxHashMap<Var, Lit>,
    /// The outer integers, in the signs in which they help, and the wire of the copy of each.
    views: IndexMap<Lit, Lit>,
}

impl<'a, 'c> Builder<'a, 'c> {
    fn new(
        compiler: &'a mut Compiler<'c>,
        homes: &'a mut Homes,
        (core, theories): (&'a mut Core, &'a mut Theories),
        depth: usize,
        draft: Option<Draft>,
    ) -> Self {
        let (outer, bound_of, copy_of, views) = Default::default();
        Self { compiler, homes, core, theories, depth, draft, outer, bound_of, copy_of, views }
    }

    fn add(&mut self, mut block: Block) -> Result<(), Error> {
        for &var in &block.vars {
            self.compiler.budget.step(1)?;
            if self.homes.homes[var.index()].depth != self.depth || self.draft.is_some() {
                self.homes.homes[var.index()] = Home { depth: self.depth, lit: self.new_lit(var.is(true)) };
            }
        }
        block.forced.iter().for_each(|&lit| self.own(lit).into_iter().for_each(|own| self.core.force_phase(own)));
        block.preferred.iter().for_each(|&lit| self.own(lit).into_iter().for_each(|own| self.core.prefer(own)));
        block
            .urgent
            .iter()
            .for_each(|&lit| self.own(lit).into_iter().for_each(|own| self.core.decide_first(own.var())));
        self.add_clauses(&mut block)?;
        block.leaves.sort_by_key(|leaf| !matches!(leaf.meaning, Meaning::Integer(..)));
        for leaf in std::mem::take(&mut block.leaves) {
            if let (Some(log), Meaning::Module(index)) = (&mut self.core.log, &leaf.meaning) {
                log.set_leaf(self.theories.ids().end, *index as u32);
            }
            let theory: Box<dyn Theory> = self.leaf(leaf)?;
            self.theories.attach(theory, self.core, self.compiler.budget);
        }
        self.draft.iter_mut().for_each(|draft| draft.leaves = self.theories.ids().end);
        for (row, number) in std::mem::take(&mut block.rows).into_iter().zip(1..) {
            self.compiler.budget.step(row.terms.len())?;
            let row: Row = row.map(|lit| self.occurrence(lit));
            self.draft.iter_mut().for_each(|draft| draft.rows.push(row.clone()));
            if self.core.log.is_some() && row.as_words().is_none() {
                // A certificate cannot follow the carries between a row's digits.
                self.theories.attach(Box::new(Wide::new(row)), self.core, self.compiler.budget);
            } else {
                self.theories.linear.add((row, number), false, self.core);
            }
        }
        for refutation in std::mem::take(&mut block.refutations) {
            let (theory, refuted) = deeper(|| choose(refutation, self))?;
            self.theories.attach(theory, self.core, self.compiler.budget);
            self.draft.iter_mut().zip(refuted).for_each(|(draft, refuted)| draft.refuted.push(refuted));
        }
        Ok(())
    }

    fn add_clauses(&mut self, block: &mut Block) -> Result<(), Error> {
        let (clauses, mut clause): (Lists<Lit>, Vec<Lit>) = (std::mem::take(&mut block.clauses), Vec::new());
        for lits in clauses.iter() {
            self.compiler.budget.step(lits.len())?;
            clause.clear();
            clause.extend(lits.iter().map(|&lit| self.occurrence(lit)));
            self.draft.iter_mut().for_each(|draft| draft.clauses.push(clause.iter().copied()));
            self.core.add_clause(&mut clause);
        }
        for gate in block.gates.iter().filter(|_| !block.refutations.is_empty()) {
            converse(gate, &clauses, |lits| {
                // In a certificate, no clause may need a bound to be false.
                if self.core.log.is_none() || lits.iter().all(|&lit| self.owns(lit)) {
                    lits.iter_mut().for_each(|lit| *lit = self.input(*lit));
                    self.core.add_consequence(lits);
                }
            });
        }
        let gates: Vec<Gate> =
            block.gates.drain(..).map(|gate| Gate { lit: self.occurrence(gate.lit), ..gate }).collect();
        self.draft.iter_mut().zip([gates]).for_each(|(draft, gates)| draft.gates = gates);
        Ok(())
    }

    fn leaf(&mut self, Leaf { guard, wires, meaning }: Leaf) -> Result<Box<dyn Theory>, Error> {
        self.compiler.budget.step(wires.len())?;
        if let Meaning::Integer(domain, _) = &meaning {
            self.homes.domains.insert(wires[0].0.var(), Arc::clone(domain));
        }
        let (own_guard, guard): (Lit, Lit) = (guard, self.input(guard));
        let wires: Vec<Lit> = wires.into_iter().map(|(lit, polarity)| self.wire(lit, polarity)).collect();
        match meaning {
            Meaning::Module(index) => Ok(self.compiler.modules[index](guard, wires)),
            Meaning::Integer(domain, values) => Ok(Box::new(Declaration { domain, values, wires })),
            Meaning::Maximal(rivals) => {
                deeper(|| choose_for_maximal(own_guard, wires, Arc::unwrap_or_clone(rivals), self))
            }
        }
    }

    fn own(&self, lit: Lit) -> Option<Lit> {
        let home: Home = self.homes.homes[lit.var().index()];
        (home.depth == self.depth || lit.var() == Lit::TRUE.var()).then(|| home.lit.is(lit.is_positive()))
    }

    /// What stands for a literal that this block would like to be true.
    #[inline]
    fn occurrence(&mut self, lit: Lit) -> Lit {
        if let Some(known) = self.own(lit).or_else(|| self.bound_of.get(&lit).copied()) {
            return known;
        }
        let bound: Lit = self.new_lit(lit);
        self.core.freeze(bound.var());
        self.core.log.iter_mut().for_each(|log| log.name_bound(bound, log.of(bound)));
        self.bound_of.insert(lit, bound);
        self.outer.push(lit);
        self.draft.iter_mut().for_each(|draft| draft.bounds.push(bound));
        bound
    }

    /// A leaf reads the bound that helps it. If both can, it reads a variable each of whose values needs its bound.
    fn wire(&mut self, lit: Lit, polarity: Polarity) -> Lit {
        match (self.own(lit), polarity) {
            (Some(own), _) => own,
            (None, _) if self.is_integer(lit) => self.integer_copy(lit, polarity),
            (None, Polarity::NONE) => Lit::FALSE,
            (None, Polarity::POSITIVE) => self.occurrence(lit),
            (None, Polarity::NEGATIVE) => self.input(lit),
            (None, _) => self.copy(lit.var()).is(lit.is_positive()),
        }
    }

    /// An integer of this engine. Each call assumes that it helps no more than the outer one is sure to.
    fn integer_copy(&mut self, lit: Lit, polarity: Polarity) -> Lit {
        let copy: Lit = self.copy_of.get(&lit.var()).copied().unwrap_or_else(|| {
            let copy: Lit = self.core.new_var().is(true);
            self.name_for_certificate(copy, lit.var().is(true));
            self.theories.integers.declare_copy(copy, &self.homes.domains[&lit.var()], self.core);
            self.copy_of.insert(lit.var(), copy);
            copy
        });
        let copy: Lit = copy.is(lit.is_positive());
        let helping = [true, false].into_iter().filter(|&sign| polarity.contains(Polarity::towards(sign)));
        self.views.extend(helping.map(|sign| (lit.is(sign), copy.is(sign))));
        copy
    }

    fn copy(&mut self, var: Var) -> Lit {
        if let Some(&copy) = self.copy_of.get(&var) {
            return copy;
        }
        let copy: Lit = self.new_lit(var.is(true));
        for value in [true, false] {
            let bound: Lit = self.occurrence(var.is(value));
            self.core.add_clause(&mut vec![!copy.is(value), bound]);
            self.draft.iter_mut().for_each(|draft| _ = draft.copies.insert(copy.is(value), bound));
        }
        self.copy_of.insert(var, copy);
        copy
    }

    fn new_lit(&mut self, meaning: Lit) -> Lit {
        let lit: Lit = self.core.new_var().is(true);
        if let (Some(tracer), Some(offset)) = (&mut self.core.tracer, self.compiler.names) {
            tracer.name(lit, Var(offset + meaning.var().0).is(meaning.is_positive()));
        }
        self.name_for_certificate(lit, meaning);
        lit
    }

    fn name_for_certificate(&mut self, lit: Lit, meaning: Lit) {
        if let (Some(log), Some(naming)) = (&mut self.core.log, &self.compiler.naming) {
            log.name(lit, naming.of(meaning));
        }
    }
}

impl Host for Builder<'_, '_> {
    fn is_outermost(&self) -> bool {
        self.draft.is_none()
    }

    fn uses_horn(&self) -> bool {
        self.compiler.settings.horn
    }

    fn owns(&self, lit: Lit) -> bool {
        self.own(lit).is_some()
    }

    /// This block would like the literal to be false, so this is where lower and upper bounds swap.
    fn input(&mut self, lit: Lit) -> Lit {
        !self.occurrence(!lit)
    }

    fn is_integer(&self, lit: Lit) -> bool {
        self.homes.domains.contains_key(&lit.var())
    }

    fn integer_input(&mut self, lit: Lit) -> Lit {
        self.wire(lit, Polarity::NEGATIVE)
    }

    fn naming(&self) -> Option<(&Naming, u32)> {
        self.compiler.naming.as_ref().zip(self.core.log.as_ref().map(|log| log.block))
    }

    fn compile(&mut self, block: Block, origin: Option<Origin>) -> Result<Compiled, Error> {
        let depth: usize = self.depth + 1;
        let (mut core, mut theories): (Core, Theories) = (self.compiler.settings.new_core(depth), Theories::default());
        core.log = origin.as_ref().map(|origin| Box::new(Log::new(origin.journal.clone(), origin.block)));
        let mut builder =
            Builder::new(self.compiler, self.homes, (&mut core, &mut theories), depth, Some(Draft::default()));
        builder.add(block)?;
        let Builder { draft, outer, views, .. } = builder;
        self.compiler.budget.step(outer.len())?;
        let (vars, integers): (usize, Vec<Lit>) = (core.var_count(), views.keys().copied().collect());
        let views: Vec<Lit> = views.values().filter_map(|&copy| theories.integers.view(copy)).collect();
        let mut outline =
            Outline::new(Draft { vars, theories: theories.ids().end, views, ..draft.unwrap_or_default() });
        if let (Some(origin), Some(log)) = (origin, &core.log) {
            outline = outline.with_origin(origin, |var| log.of(var.is(true)));
        }
        Ok(Compiled {
            search: (self.compiler.assemble)(core, theories, self.compiler.settings, depth),
            outline,
            outer,
            integers,
        })
    }

    fn compile_alone(&mut self, problem: Problem) -> Result<Recipe, Error> {
        let depth: usize = self.depth + 1;
        // The modules of leaves are only borrowed.
        if problem.root.tree().any(|block| !block.leaves.is_empty()) {
            return self.compiler.alone(problem, depth).map(Recipe::built);
        }
        let (settings, assemble): (Settings, Assemble) = (self.compiler.settings.clone(), self.compiler.assemble);
        Ok(Recipe::Later(Arc::new(move |budget| {
            Compiler { settings: &settings, modules: &[], budget, assemble, names: None, naming: None }
                .alone(problem.clone(), depth)
        })))
    }
}
