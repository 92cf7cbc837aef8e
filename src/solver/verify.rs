//! Checks a model against the expression itself, apart from the search that found it.
//!
//! Operators are evaluated by their set semantics, and all other modules by their reference reading. Only a
//! projection needs search. It gets a new engine, and hidden values that this engine finds are checked in turn; that
//! there are none is the one thing taken on trust.

use crate::{
    engine::{Answer, Budget, Engine, Lit, Settings, Var, deeper},
    error::Error,
    propagator::{Ladders, Lowering, Options, Propagator, Shape},
    structure::{Atom, Int, PartialStructure, Truth},
};

pub(super) struct Verifier<'a> {
    pub budget: &'a mut Budget,
}

impl Verifier<'_> {
    pub fn verify(&mut self, module: &dyn Propagator, model: &PartialStructure) -> Result<(), Error> {
        if self.holds(module, model)? {
            return Ok(());
        }
        let factors = if let Shape::Product(factors) = module.shape() { factors } else { Vec::new() };
        let culprit = factors.into_iter().find(|&factor| self.holds(factor, model) == Ok(false));
        Err(Error::WrongModel { module: culprit.unwrap_or(module).name() })
    }

    /// `structure` must be two-valued on the module's scope.
    fn holds(&mut self, module: &dyn Propagator, structure: &PartialStructure) -> Result<bool, Error> {
        deeper(|| match module.shape() {
            Shape::Clauses(clauses) => Ok(clauses.iter().all(|clause| clause.iter().any(|l| structure.holds(l)))),
            Shape::Product(factors) => Ok(!self.any_is(false, &factors, structure)?),
            Shape::Disjunction(alternatives) => self.any_is(true, &alternatives, structure),
            Shape::Complement(operand) => Ok(!self.holds(operand, structure)?),
            Shape::Selection(operand, pairs) => {
                let are_equal = pairs.iter().all(|&(left, right)| structure.value(left) == structure.value(right));
                Ok(are_equal && self.holds(operand, structure)?)
            }
            Shape::Renaming(operand, pairs) => {
                let mut before = structure.clone();
                pairs.iter().for_each(|&(old, new)| before.set(old, structure.value(new)));
                self.holds(operand, &before)
            }
            Shape::Projection(operand, []) => self.holds(operand, structure),
            Shape::Projection(operand, hidden) => self.has_witness(operand, hidden, structure),
            _ => Ok(module.apply(structure).is_ok()),
        })
    }

    fn any_is(&mut self, value: bool, modules: &[&dyn Propagator], on: &PartialStructure) -> Result<bool, Error> {
        let found = modules.iter().map(|&module| self.holds(module, on)).find(|holds| *holds != Ok(!value));
        found.transpose().map(|found| found.is_some())
    }

    fn has_witness(&mut self, operand: &dyn Propagator, hidden: &[Atom], on: &PartialStructure) -> Result<bool, Error> {
        let mut visible = on.clone();
        hidden.iter().for_each(|&atom| visible.set(atom, Truth::UNKNOWN));
        let scope = operand.scope();
        let vars = || scope.atoms().zip((1..).map(Var));
        let (mut lowered, _) =
            Lowering::named(operand, &scope, self.budget.clone(), &Options::default(), Ladders::default())?;
        let given = vars()
            .filter(|(atom, _)| atom.is_plain())
            .filter_map(|(atom, var)| Some(var.is(visible.value(atom).to_bool()?)));
        given.for_each(|lit: Lit| lowered.problem.root.clauses.push([lit]));
        let mut engine = Engine::new(lowered, &Settings::new(), self.budget)?;
        let values = vars()
            .filter(|(atom, _)| atom.is_integer())
            .filter_map(|(atom, var)| Some((var, Int::from(atom).value(&visible)?)));
        let bounds = values.flat_map(|(var, value)| [var.is(true).at_least(value), var.is(true).at_most(value)]);
        let assumptions: Vec<Lit> = bounds.map(|bound| engine.literal(bound)).collect();
        if engine.solve(&assumptions, self.budget)? == Answer::NoModel {
            return Ok(false);
        }
        visible.extend(vars().flat_map(|(atom, var)| Int::from(atom).exactly(engine.value(var.is(true)))));
        drop(engine);
        self.verify(operand, &visible).map(|()| true)
    }
}
