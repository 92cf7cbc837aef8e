//! A formula, and its models as a module.

use std::collections::BTreeSet;

use super::{Semantics, reify::Reified};
use crate::{
    Limits, Module, Relation, Value,
    formats::Source,
    logics::LogicError,
    theory::{Propositions, Theory},
};

/// The inputs for which a formula has facts.
const INPUTS: [(&str, usize); 9] =
    [("atom", 1), ("falsum", 1), ("neg", 2), ("and", 3), ("or", 3), ("imp", 3), ("sentence", 1), ("p", 1), ("f", 1)];

/// The conjunction of some propositional sentences, and the roles of its atoms under circumscription.
///
/// ```
/// use modsys::{Vocabulary, logics::propositional::{Formula, Semantics}};
///
/// let formula = Formula::parse("bird.  bird & ~abnormal => flies.")?.minimize(["abnormal"])?;
/// let holds = Vocabulary::new().relation("holds", formula.atoms())?;
/// let model = formula.module(Semantics::Circumscription, [&holds])?.solve()?.unwrap();
/// assert_eq!(model.show(&holds), "holds(bird) holds(flies)");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Formula {
    reified: Reified,
    /// Positions of atoms. `None` minimizes all that are not fixed.
    minimized: Option<BTreeSet<usize>>,
    fixed: BTreeSet<usize>,
    limits: Option<Limits>,
}

impl Formula {
    /// Reads sentences in the theory language that have no variables, no arguments and no declarations.
    pub fn read(source: &Source) -> Result<Self, LogicError> {
        Ok(Self {
            reified: Reified::new(&Propositions::read(source)?),
            minimized: None,
            fixed: BTreeSet::new(),
            limits: None,
        })
    }

    /// Like [`read`](Self::read), from a string.
    pub fn parse(text: &str) -> Result<Self, LogicError> {
        Self::read(&Source::from_text("<formula>", text))
    }

    /// The names of the atoms, in the order in which they first occur.
    pub fn atoms(&self) -> impl ExactSizeIterator<Item = &str> {
        self.reified.atoms.iter().map(String::as_str)
    }

    /// Names the atoms that circumscription minimizes. Without this call, it minimizes all that are not fixed.
    pub fn minimize(self, atoms: impl IntoIterator<Item: AsRef<str>>) -> Result<Self, LogicError> {
        Self { minimized: Some(self.positions(atoms)?), ..self }.checked()
    }

    /// Names the atoms that circumscription holds fixed. Without this call, there are none.
    pub fn fix(self, atoms: impl IntoIterator<Item: AsRef<str>>) -> Result<Self, LogicError> {
        Self { fixed: self.positions(atoms)?, ..self }.checked()
    }

    /// Bounds the grounding of each of its modules, in place of a theory's own limits. See
    /// [`Grounding::limits`](crate::theory::Grounding::limits).
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits: Some(limits), ..self }
    }

    /// The module of the formula's models, whose scope is the given relations.
    ///
    /// Here-and-there takes two, "here" and then "there", and every other semantics takes one. Each must have a tuple
    /// for each of the [`atoms`](Self::atoms). Any further tuple counts as an atom that the formula does not mention.
    pub fn module<'a>(
        &self,
        semantics: Semantics,
        relations: impl IntoIterator<Item = &'a Relation>,
    ) -> Result<Module, LogicError> {
        self.module_under(&Theory::parse(semantics.theory())?, relations)
    }

    /// Like [`module`](Self::module), for a semantics of the caller's. The relations stand for the theory's outputs,
    /// in their order. Its inputs are among those of [`Semantics::theory`].
    pub fn module_under<'a>(
        &self,
        theory: &Theory,
        relations: impl IntoIterator<Item = &'a Relation>,
    ) -> Result<Module, LogicError> {
        let relations: Vec<&Relation> = relations.into_iter().collect();
        LogicError::check_inputs(theory, &INPUTS)?;
        if theory.outputs().count() != relations.len() {
            let expected = format!("one output for each relation that is given, and that is {}", relations.len());
            return Err(LogicError::Outputs { expected });
        }
        let formula = self.over(&relations)?;
        let mut facts = formula.reified.facts();
        facts.add("p", formula.minimized()).add("f", formula.fixed());
        let mut grounding = theory.grounding(&facts);
        if let Some(limits) = &self.limits {
            grounding = grounding.limits(limits.clone());
        }
        for ((output, _), relation) in theory.outputs().zip(&relations) {
            grounding = grounding.bind(output, relation);
        }
        Ok(Module::from(LogicError::check_no_objective(grounding.finish()?)?).project(relations))
    }

    fn minimized(&self) -> Vec<&str> {
        let is_minimized = |at: &usize| self.minimized.as_ref().map_or(!self.fixed.contains(at), |p| p.contains(at));
        self.atoms().enumerate().filter(|(at, _)| is_minimized(at)).map(|(_, name)| name).collect()
    }

    fn fixed(&self) -> Vec<&str> {
        self.fixed.iter().map(|&at| self.reified.atoms[at].as_str()).collect()
    }

    /// This formula with the atoms that the relations have, which must be the same names in each, and include its own.
    fn over(&self, relations: &[&Relation]) -> Result<Self, LogicError> {
        let mut wider = self.clone();
        for (tuple, atom) in relations.iter().flat_map(|relation| relation.iter()) {
            let [Value::Name(name)] = &tuple[..] else {
                return Err(LogicError::UnknownAtom { atom: atom.to_string() });
            };
            wider.reified.atoms.insert(name.to_string());
        }
        relations.iter().try_for_each(|relation| wider.atoms().try_for_each(|name| relation.at(name).map(drop)))?;
        Ok(wider)
    }

    fn positions(&self, atoms: impl IntoIterator<Item: AsRef<str>>) -> Result<BTreeSet<usize>, LogicError> {
        let position = |name: &str| {
            self.reified.atoms.get_index_of(name).ok_or_else(|| LogicError::UnknownAtom { atom: name.into() })
        };
        atoms.into_iter().map(|name| position(name.as_ref())).collect()
    }

    fn checked(self) -> Result<Self, LogicError> {
        match self.minimized.iter().flatten().find(|atom| self.fixed.contains(atom)) {
            Some(&atom) => Err(LogicError::MinimizedAndFixed { atom: self.reified.atoms[atom].clone() }),
            None => Ok(self),
        }
    }
}
