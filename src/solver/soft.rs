//! Soft constraints: modules that a model may violate, at a price.

use super::Objective;
use crate::{
    algebra::Module,
    error::Error,
    modules::{Auxiliaries, Clauses},
    propagator::Shape,
    structure::{Atom, Literal, Number, Vocabulary},
};

/// Weighted modules, as in MaxSAT. Multiply the hard constraints by [`module`](Self::module), and optimise
/// [`objective`](Self::objective): the total weight of those that are violated.
///
/// ```
/// use modsys::{Module, Soft, Vocabulary, modules::Linear};
/// let mut voc = Vocabulary::new();
/// let on_duty = voc.relation("on_duty", ["ann", "bo", "cy"])?;
/// let mut wishes = Soft::new(&voc);
/// wishes.add_clause(5, [!on_duty.at("ann")?])?;
/// let crowded = wishes.add(2, Linear::at_most(on_duty.atoms(), 1))?;
/// let rota = Module::from(Linear::at_least(on_duty.atoms(), 2)) * wishes.module();
/// let best = rota.optimize(&wishes.objective())?.expect("the hard constraint has a model");
/// assert!(best.value() == [2] && best.model().holds(crowded));
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Clone)]
pub struct Soft {
    auxiliaries: Auxiliaries,
    clauses: Clauses,
    modules: Vec<Module>,
    costs: Vec<(Number, Literal)>,
}

impl Soft {
    /// No constraints. The atoms that stand for violations will be declared in this vocabulary.
    pub fn new(vocabulary: &Vocabulary) -> Self {
        let (clauses, modules, costs) = Default::default();
        Self { auxiliaries: Auxiliaries::new(vocabulary.clone()), clauses, modules, costs }
    }

    /// Adds a module whose violation costs `weight`, and returns the literal that pays for it.
    ///
    /// In an optimal model, that literal is true just if the module is violated. So it is in every model, if the module
    /// is `Clauses` or `Linear`. Others are not checked once they are paid for, since their complement may be dear.
    pub fn add(&mut self, weight: impl Into<Number>, module: impl Into<Module>) -> Result<Literal, Error> {
        let (weight, module, pays): (Number, Module, Atom) = (weight.into(), module.into(), self.auxiliaries.fresh()?);
        if weight <= 0 || matches!(module.shape(), Shape::Clauses(_) | Shape::Linear(_)) {
            self.modules.push(Module::from(!pays) + -module.clone());
        }
        self.modules.push(Module::from(pays) + module);
        self.costs.push((weight, pays.into()));
        Ok(pays.into())
    }

    /// Like [`add`](Self::add), for one clause, in less memory.
    pub fn add_clause(
        &mut self,
        weight: impl Into<Number>,
        clause: impl IntoIterator<Item: Into<Literal>>,
    ) -> Result<Literal, Error> {
        let clause: Vec<Literal> = clause.into_iter().map(Into::into).collect();
        let pays: Literal = match clause[..] {
            [only] => !only,
            _ => {
                let pays: Literal = self.auxiliaries.fresh()?.into();
                self.clauses.add(clause.iter().copied().chain([pays]));
                self.clauses.extend(clause.iter().map(|&literal| [!literal, !pays]));
                pays
            }
        };
        self.costs.push((weight.into(), pays));
        Ok(pays)
    }

    /// Ties each paying literal to its constraint. It rules out no values of the caller's atoms.
    pub fn module(&self) -> Module {
        let paying: Vec<Atom> = self.costs.iter().map(|cost| cost.1.atom()).collect();
        let own = [Module::from(self.clauses.clone()), Module::top().project(paying)];
        Module::product(own.into_iter().chain(self.modules.iter().cloned()))
    }

    /// The total weight that is paid, to be minimised.
    pub fn objective(&self) -> Objective {
        Objective::minimize(&self.costs)
    }
}
