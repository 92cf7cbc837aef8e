//! The one place that chooses how a negated projection is decided.
//!
//! | the block | strategy |
//! |---|---|
//! | asks for a larger model, and reads nothing else outside | [`Growth`] |
//! | has Horn clauses, with or without leaves, and no integers | [`Horn`] |
//! | any other | [`ClausalAbstraction`], with counterexample-guided expansion |

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    abstraction::ClausalAbstraction,
    expansion::Expansion,
    growth::Growth,
    horn::{Horn, Named},
    inner::{Inner, InnerSearch, Recipe},
    maximality::recognise_maximality,
    origin::Origin,
    outline::{Outline, Refuted},
    side_conditions::{Input, SideConditions},
    strategy::{Guarded, Strategy},
    witness::Witnesses,
};
use crate::{
    engine::{
        ir::{Block, HornRules, Leaf, Lit, Meaning, Problem, Refutation, Rivals, Var},
        sat::Naming,
        theories::Theory,
    },
    error::Error,
};

/// An inner block in its engine.
pub(in crate::engine) struct Compiled {
    pub search: Box<dyn InnerSearch>,
    pub outline: Outline,
    /// The literals that the block reads outside itself, in the order of the outline's bounds.
    pub outer: Vec<Lit>,
    /// The integers that it reads outside itself, in the order of the outline's views.
    pub integers: Vec<Lit>,
}

/// The engine that is being built around the block.
pub(in crate::engine) trait Host {
    fn is_outermost(&self) -> bool;

    fn uses_horn(&self) -> bool;

    /// Whether the literal is of the host's own block, and not of one further out.
    fn owns(&self, lit: Lit) -> bool;

    /// The host's literal for one that helps the block.
    fn input(&mut self, lit: Lit) -> Lit;

    fn is_integer(&self, lit: Lit) -> bool;

    /// Like [`input`](Self::input), for an integer.
    fn integer_input(&mut self, lit: Lit) -> Lit;

    /// The names of the problem's literals and the host's block, if a certificate is written.
    fn naming(&self) -> Option<(&Naming, u32)>;

    fn compile(&mut self, block: Block, origin: Option<Origin>) -> Result<Compiled, Error>;

    /// An engine for a problem of its own, whose shown variables keep their numbers.
    fn compile_alone(&mut self, problem: Problem) -> Result<Recipe, Error>;
}

/// Runs before the passes, which would blur the patterns. For a certificate, returns the inputs of each new variable.
pub(in crate::engine) fn recognise_patterns(problem: &mut Problem, is_certified: bool) -> Vec<Vec<Lit>> {
    recognise_maximality(problem, is_certified)
}

/// `guard` is a literal of the problem.
fn origin(host: &dyn Host, guard: Lit, block: u32) -> Option<Origin> {
    host.naming().map(|(naming, host)| Origin { journal: naming.journal.clone(), host, block, guard: naming.of(guard) })
}

/// The theory of a leaf that [`recognise_patterns`] has made. The guard is a literal of the problem.
pub(in crate::engine) fn choose_for_maximal(
    guard: Lit,
    wires: Vec<Lit>,
    Rivals { problem, goals, source }: Rivals,
    host: &mut dyn Host,
) -> Result<Box<dyn Theory>, Error> {
    let source = source.and_then(|source| Some((origin(host, guard, source.origin)?, source)));
    let strategy = Growth::new(wires, goals, host.compile_alone(problem)?, source);
    Ok(Box::new(Guarded { guard: host.input(guard), strategy }))
}

/// The theory of a refutation, and what the host's own cofactors need to know of it.
pub(in crate::engine) fn choose(
    refutation: Refutation,
    host: &mut dyn Host,
) -> Result<(Box<dyn Theory>, Option<Refuted>), Error> {
    let origin: Option<Origin> = origin(host, refutation.guard, refutation.block.origin);
    let (guard, block): (Lit, Block) = (host.input(refutation.guard), refutation.block);
    // Beside leaves, rules that cannot fail or that read nothing outside would only be in the way.
    let is_useful =
        |rules: &HornRules| !block.has_leaves() || !rules.inputs.is_empty() && rules.heads.contains(&rules.falsum);
    let has_integers =
        |leaf: &Leaf| matches!(leaf.meaning, Meaning::Integer(..)) || leaf.lits().any(|lit| host.is_integer(lit));
    // A least model takes gates for choices, and a certificate does not.
    let is_traceable: bool = origin.is_none() || !block.has_leaves() && block.gates.is_empty();
    let may_be_horn: bool = host.uses_horn() && is_traceable && !block.leaves.iter().any(has_integers);
    let Some(mut rules) = may_be_horn.then(|| HornRules::recognise(&block)).flatten().filter(is_useful) else {
        let (strategy, refuted) = abstraction(guard, block, origin, host)?;
        return Ok((Box::new(Guarded { guard, strategy }), Some(refuted)));
    };
    let named: Option<Named> =
        origin.zip(host.naming()).map(|(origin, (naming, _))| Named::new(origin, &rules, naming));
    rules.inputs.iter_mut().for_each(|input| *input = host.input(*input));
    if block.has_leaves() {
        let (leaves, inputs) = leaves_alone(&block, &rules, host)?;
        let (whole, refuted) = abstraction(guard, block, None, host)?;
        let side = SideConditions::new(leaves, inputs, whole, rules.atoms());
        let strategy = Horn::new(rules, Some(side), None, None);
        return Ok((Box::new(Guarded { guard, strategy }), Some(refuted)));
    }
    let outline: Option<Arc<Outline>> = (!host.is_outermost())
        .then(|| Arc::new(named.iter().fold(Outline::of_horn(&rules), |outline, named| named.describe(outline))));
    let refuted: Option<Refuted> =
        outline.clone().map(|outline| Refuted { guard, inputs: rules.inputs.clone(), outline });
    Ok((Box::new(Guarded { guard, strategy: Horn::new(rules, None, outline, named) }), refuted))
}

fn abstraction(
    guard: Lit,
    block: Block,
    origin: Option<Origin>,
    host: &mut dyn Host,
) -> Result<(ClausalAbstraction, Refuted), Error> {
    let Compiled { search, outline, outer, integers } = host.compile(block, origin)?;
    let integers: Vec<Lit> = integers.into_iter().map(|lit| host.integer_input(lit)).collect();
    let outline: Arc<Outline> = Arc::new(outline);
    let inputs: Vec<Lit> = outer.iter().map(|&lit| host.input(lit)).collect();
    let expansion: Option<Expansion> = Expansion::new(&outline, outer.iter().map(|&lit| !host.owns(lit)).collect());
    let witnesses = Witnesses::new(Inner(search), Arc::clone(&outline));
    let strategy = ClausalAbstraction::new((inputs, integers), witnesses, expansion, host.is_outermost());
    let refuted = Refuted { guard, inputs: strategy.inputs().collect(), outline };
    Ok((strategy, refuted))
}

/// An engine for the leaves, to which the variables of the clauses are inputs.
fn leaves_alone(block: &Block, rules: &HornRules, host: &mut dyn Host) -> Result<(Witnesses, Vec<Input>), Error> {
    let in_clauses: FxHashSet<Var> = block.clauses.items().iter().map(|lit| lit.var()).collect();
    let mut leaves = Block::default();
    leaves.vars.extend(block.vars.iter().filter(|var| !in_clauses.contains(var)));
    (leaves.rows, leaves.leaves) = (block.rows.clone(), block.leaves.clone());
    let Compiled { search, outline, outer, .. } = host.compile(leaves, None)?;
    let atoms: FxHashMap<Var, u32> = block.vars.iter().copied().zip(0..).collect();
    let input = |lit: Lit| match atoms.get(&lit.var()) {
        Some(&atom) => Input::Atom(atom, rules.lits[atom as usize] == lit),
        None => Input::Outer(host.input(lit)),
    };
    Ok((Witnesses::new(Inner(search), Arc::new(outline)), outer.into_iter().map(input).collect()))
}
