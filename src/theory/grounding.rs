//! How a theory is to be grounded, and the result.

use std::fmt;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{
    Facts, Theory, TheoryError,
    error::nearest,
    ground::{self, Part},
    logic::{Role, Symbol},
    profile::Profile,
};
use crate::{Error, Int, Limits, Literal, Module, Objective, Relation, Value, Vocabulary, formats::Warning};

/// The choices for grounding a theory. [`Theory::grounding`] starts one, and [`finish`](Self::finish) runs it.
///
/// ```
/// use modsys::{Vocabulary, modules::Linear, theory::{Facts, Theory}};
/// let theory = Theory::parse("input item/1.  output pick/1.  module few(pick/1).  ~few.")?;
/// let (facts, pick) = (Facts::parse("item(1..3).")?, Vocabulary::new().numbered("pick", 3)?);
/// let grounding = theory.grounding(&facts).bind("pick", &pick);
/// let ground = grounding.part("few", |relations| Ok(Linear::at_most(relations[0].atoms(), 2))).finish()?;
/// assert_eq!(ground.module().solve()?.unwrap().show(&pick), "pick(1) pick(2) pick(3)");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Grounding<'a> {
    pub(super) theory: &'a Theory,
    pub(super) facts: &'a Facts,
    pub(super) bindings: IndexMap<String, Relation, FxBuildHasher>,
    pub(super) instance_limit: u64,
    pub(super) limits: Limits,
    pub(super) lazy: bool,
    vocabulary: Option<Vocabulary>,
    parts: IndexMap<String, Box<Part<'a>>, FxBuildHasher>,
}

/// A theory with its facts, as a module over named relations.
#[derive(Clone, Debug)]
pub struct Ground {
    pub(super) module: Module,
    pub(super) vocabulary: Vocabulary,
    pub(super) outputs: Vec<(String, Relation)>,
    pub(super) functions: Vec<(String, Values)>,
    pub(super) objective: Option<Objective>,
    pub(super) warnings: Vec<Warning>,
    pub(super) relaxation: Option<Relaxation>,
    /// The literals that the facts make true, and whether they are the one model, which then takes no search.
    pub(crate) decided: Vec<Literal>,
    pub(crate) is_settled: bool,
    /// Whether the module is under the operator `maximal`.
    pub(crate) is_maximal: bool,
    pub(crate) profile: Profile,
}

/// The arguments on which a function has a value, each with that value.
pub(super) type Values = Vec<(Vec<Value>, Int)>;

/// A theory that asks only for maximal models, without that request.
#[derive(Clone, Debug)]
pub(super) struct Relaxation {
    pub module: Module,
    pub goals: Vec<Literal>,
}

impl<'a> Grounding<'a> {
    /// The [`instance_limit`](Self::instance_limit) unless another is set.
    pub const DEFAULT_INSTANCE_LIMIT: u64 = 20_000_000;

    pub(super) fn new(theory: &'a Theory, facts: &'a Facts) -> Self {
        let (bindings, parts, limits) = Default::default();
        Self {
            theory,
            facts,
            bindings,
            limits,
            instance_limit: Self::DEFAULT_INSTANCE_LIMIT,
            lazy: true,
            vocabulary: None,
            parts,
        }
    }

    /// Declares the outputs in this vocabulary. Otherwise it is that of the bound relations, or a new one.
    pub fn vocabulary(mut self, vocabulary: &Vocabulary) -> Self {
        self.vocabulary = Some(vocabulary.clone());
        self
    }

    /// Lets an output be a relation that exists. It is false on other tuples, and its values join the domain.
    pub fn bind(mut self, output: &str, relation: &Relation) -> Self {
        self.bindings.insert(output.to_owned(), relation.clone());
        self
    }

    /// Supplies what the theory declares as `module name(edge/2).`
    ///
    /// `build` is called for each use, with one relation for each in the declaration. A relation has an atom for
    /// each tuple that can hold there.
    pub fn part<M: Into<Module>>(mut self, name: &str, build: impl Fn(&[Relation]) -> Result<M, Error> + 'a) -> Self {
        self.parts.insert(name.to_owned(), Box::new(move |relations| build(relations).map(Into::into)));
        self
    }

    /// The most instances that one top-level sentence may take. An instance is one step of a join.
    pub fn instance_limit(mut self, instances: u64) -> Self {
        self.instance_limit = instances;
        self
    }

    /// Lets a time limit or an interrupt end the grounding, with an error of the kind
    /// [`Stopped`](super::TheoryErrorKind::Stopped). The time counts from [`finish`](Self::finish). A search has
    /// limits of its own, which also govern what is grounded lazily.
    pub fn limits(mut self, limits: Limits) -> Self {
        // Grounding has no conflicts, so not even a limit of none is reached.
        self.limits = limits.conflicts(u64::MAX);
        self
    }

    /// Whether a universal first-order sentence over the instance limit is grounded during search, as far as it is
    /// violated. It is by default. Otherwise it is refused like any other.
    pub fn lazy(mut self, lazy: bool) -> Self {
        self.lazy = lazy;
        self
    }

    /// Grounds the theory.
    pub fn finish(self) -> Result<Ground, TheoryError> {
        ground::ground(&self)
    }

    pub(super) fn chosen_vocabulary(&self) -> Result<Vocabulary, TheoryError> {
        let of_bound = self.bindings.values().next().map(Relation::vocabulary);
        let vocabulary = self.vocabulary.as_ref().or(of_bound).cloned().unwrap_or_default();
        if let Some(foreign) = self.bindings.values().find(|relation| *relation.vocabulary() != vocabulary) {
            return Err(TheoryError::new(format!(
                "`{}` belongs to another vocabulary than the theory",
                foreign.name()
            )));
        }
        let is_taken = |name: &&str| !self.bindings.contains_key(*name) && vocabulary.get(name).is_some();
        match self.theory.outputs().map(|(name, _)| name).find(is_taken) {
            Some(name) => Err(TheoryError::new(format!("the vocabulary already has a relation named `{name}`"))
                .with_help(format!("share it by `.bind(\"{name}\", &relation)`"))),
            None => Ok(vocabulary),
        }
    }

    pub(super) fn bound_outputs(&self) -> Result<Vec<(Symbol, &Relation)>, TheoryError> {
        let logic = &self.theory.0;
        let find = |(name, relation): (&String, &'_ Relation)| {
            let found =
                logic.symbols_in(Role::Output).find(|(_, output)| output.name == *name && !output.is_function());
            let (symbol, output) =
                found.ok_or_else(|| unknown("output", name, self.theory.outputs().map(|(name, _)| name)))?;
            if relation.is_empty() || relation.arity() == output.arity() {
                return Ok(symbol);
            }
            Err(logic
                .files
                .error(output.span, format!("`{name}/{}` cannot be bound to `{relation:?}`", output.arity())))
        };
        self.bindings.iter().map(|binding| Ok((find(binding)?, binding.1))).collect()
    }

    /// In the order in which the theory declares them.
    pub(super) fn registered_parts(&self) -> Result<Vec<&Part<'_>>, TheoryError> {
        let logic = &self.theory.0;
        let declared = || logic.parts.iter().map(|name| name.text.as_str());
        if let Some(stray) = self.parts.keys().find(|given| !declared().any(|name| name == *given)) {
            return Err(unknown("module", stray, declared()));
        }
        let supplied = logic.parts.iter().map(|name| {
            self.parts.get(&name.text).map(|part| &**part as &Part<'_>).ok_or_else(|| {
                let error = logic.files.error(name.span, format!("the module `{}` is not supplied", name.text));
                error.with_help("a module is written in Rust, and given to `Grounding::part`")
            })
        });
        supplied.collect()
    }
}

impl fmt::Debug for Grounding<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grounding").field("theory", self.theory).finish_non_exhaustive()
    }
}

impl Ground {
    /// The module whose models are those of the theory.
    pub fn module(&self) -> &Module {
        &self.module
    }

    /// The relation of an output. A tuple that it lacks is false in every model.
    pub fn relation(&self, output: &str) -> Option<&Relation> {
        self.outputs.iter().find(|(name, _)| name == output).map(|(_, relation)| relation)
    }

    /// The relations of the outputs, in the order of their declaration.
    pub fn relations(&self) -> impl Iterator<Item = &Relation> {
        self.outputs.iter().map(|(_, relation)| relation)
    }

    /// The outputs that are functions, in the order of their declaration: the name, and each tuple on which it has a
    /// value, with that value.
    pub fn functions(&self) -> impl Iterator<Item = (&str, &[(Vec<Value>, Int)])> {
        self.functions.iter().map(|(name, values)| (name.as_str(), &values[..]))
    }

    /// A table for the theory's author: how long each sentence took to ground, and which negated blocks are Horn. Its
    /// layout may change.
    pub fn profile(&self) -> impl fmt::Display {
        &self.profile
    }

    /// A module that has a model with the literal just if the theory has, and that may be easier. Its models need not
    /// be the theory's: a goal that holds in some model holds in a maximal one.
    pub(crate) fn module_to_decide(&self, literal: Option<Literal>) -> &Module {
        let is_enough = |relaxation: &&Relaxation| literal.is_none_or(|literal| relaxation.goals.contains(&literal));
        self.relaxation.as_ref().filter(is_enough).map_or(&self.module, |relaxation| &relaxation.module)
    }

    /// The vocabulary of the module's atoms.
    pub fn vocabulary(&self) -> &Vocabulary {
        &self.vocabulary
    }

    /// What the theory minimizes, if anything.
    pub fn objective(&self) -> Option<&Objective> {
        self.objective.as_ref()
    }

    /// What is doubtful in the theory or its facts.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

impl From<Ground> for Module {
    fn from(ground: Ground) -> Self {
        ground.module
    }
}

fn unknown<'a>(what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> TheoryError {
    let error = TheoryError::new(format!("the theory has no {what} `{name}`"));
    match nearest(name, known.map(|name| (name, ()))) {
        Some((near, ())) => error.with_help(format!("the nearest is `{near}`")),
        None => error,
    }
}
