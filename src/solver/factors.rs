//! A product with named factors, and why it has no model.
//!
//! Each factor holds only if its selector is true, so that sets of factors are sets of assumptions of one search.

use std::fmt;

use indexmap::IndexMap;

use super::{ConflictDriven, Outcome, Search, minimal_sets::SharedLimits};
use crate::{
    algebra::Module,
    error::Error,
    proof::ProofSystem,
    structure::{Atom, Literal, Model, Scope, Vocabulary},
};

/// A product whose factors have names, to ask which of them are to blame if it has no model.
///
/// ```
/// use modsys::{ConflictDriven, Factors, Vocabulary, modules::Linear};
/// let mut voc = Vocabulary::new();
/// let (tea, cake, milk) = (voc.proposition("tea")?, voc.proposition("cake")?, voc.proposition("milk")?);
/// let mut order = Factors::new();
/// order.require(Linear::at_most([(3, tea), (4, cake), (1, milk)], 5));
/// order.add("I want tea", tea).add("with milk", milk).add("I want cake", cake);
///
/// let solver = ConflictDriven::new();
/// let core = order.minimal_core(&solver)?.expect("it costs too much");
/// assert_eq!(core.names(), ["I want tea", "I want cake"]);
/// let (dropped, model) = order.minimal_correction(&solver)?.expect("nothing is cheap enough");
/// assert_eq!(dropped.names(), ["I want cake"]);
/// assert_eq!(model.to_string(), "{tea, ~cake, milk}");
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Factors {
    required: Vec<Module>,
    named: IndexMap<String, Vec<Module>>,
}

/// The names of some [`Factors`], in the order in which they were added. It prints one name a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FactorSet(Vec<String>);

impl Factors {
    /// The empty product.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a factor that may be blamed or dropped. Modules that get the same name make one factor.
    pub fn add(&mut self, name: impl Into<String>, module: impl Into<Module>) -> &mut Self {
        self.named.entry(name.into()).or_default().push(module.into());
        self
    }

    /// Adds a factor that always holds, and is in no answer.
    pub fn require(&mut self, module: impl Into<Module>) -> &mut Self {
        self.required.push(module.into());
        self
    }

    /// The product of all factors, required or named.
    pub fn product(&self) -> Module {
        Module::product(self.modules().cloned())
    }

    /// Named factors that have no model together with the required ones, but have one if any of them is left out.
    /// `None` if the product has a model. The set is empty if the required factors alone have none.
    ///
    /// The solver's limits hold for the whole call. One that is reached gives [`Error::Stopped`], and never a set.
    #[doc(alias = "mus")]
    pub fn minimal_core<P: ProofSystem>(&self, solver: &ConflictDriven<P>) -> Result<Option<FactorSet>, Error> {
        let mut limits = SharedLimits::start(&solver.limits);
        let (mut search, selectors) = self.start(solver, &limits)?;
        Ok(match limits.minimal_core(&mut search, selectors.clone())? {
            Outcome::Model(_) => None,
            Outcome::Core(core) => Some(self.names(&selectors, &core)),
        })
    }

    /// Named factors to drop, none of which can be put back, and a model of the others. A factor is dropped only if
    /// it has no model with the required ones and the earlier ones that stay, so add the most important first.
    /// `None` if the required factors alone have no model. The set is empty if the product has one.
    ///
    /// The solver's limits hold for the whole call. One that is reached gives [`Error::Stopped`], and never a set.
    #[doc(alias = "mcs")]
    pub fn minimal_correction<P: ProofSystem>(
        &self,
        solver: &ConflictDriven<P>,
    ) -> Result<Option<(FactorSet, Model)>, Error> {
        let mut limits = SharedLimits::start(&solver.limits);
        let (mut search, selectors) = self.start(solver, &limits)?;
        Ok(limits.minimal_correction(&mut search, selectors.clone())?.map(|(dropped, model)| {
            let own = model.literals().filter(|literal| !literal.atom().is_selector());
            (self.names(&selectors, &dropped), Model::new(own.collect()))
        }))
    }

    fn modules(&self) -> impl Iterator<Item = &Module> {
        self.required.iter().chain(self.named.values().flatten())
    }

    /// Also returns the selector of each named factor, in ascending order.
    fn start<P: ProofSystem>(
        &self,
        solver: &ConflictDriven<P>,
        limits: &SharedLimits,
    ) -> Result<(Search, Vec<Literal>), Error> {
        let scope: Scope = self.modules().map(|module| module.scope()).collect();
        let any: Atom = scope.atoms().next().map_or_else(|| Vocabulary::new().proposition("any"), Ok)?;
        // The solver would find this too, but might name a selector.
        scope.atoms().try_for_each(|atom| atom.check_beside(any))?;
        let selectors: Vec<Literal> = any.selectors(self.named.len())?.map(Literal::from).collect();
        let guarded = (selectors.iter().zip(self.named.values()))
            .map(|(&selector, modules)| Module::from(!selector) + Module::product(modules.iter().cloned()));
        let product = Module::product(self.required.iter().cloned().chain(guarded));
        Ok((solver.clone().limits(limits.left()?).start(&product)?, selectors))
    }

    fn names(&self, selectors: &[Literal], chosen: &[Literal]) -> FactorSet {
        let named = self.named.keys().zip(selectors).filter(|(_, selector)| chosen.binary_search(selector).is_ok());
        FactorSet(named.map(|(name, _)| name.clone()).collect())
    }
}

impl FactorSet {
    /// The names.
    pub fn names(&self) -> &[String] {
        &self.0
    }
}

impl fmt::Display for FactorSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.join("\n"))
    }
}
