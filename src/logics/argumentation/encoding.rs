//! A framework's semantics as modules over one relation.

use super::Semantics;
use crate::{
    Atom, Error, Limits, Module, PartialStructure, Relation, Vocabulary,
    formats::{Framework, FrameworkFormat},
    logics::{LogicError, constant},
    theory::{Facts, Ground, Theory, TheoryError},
};

/// A relation with an atom for each argument of a framework, true if the argument is in the set.
///
/// ```
/// use modsys::{Vocabulary, formats::{Framework, Source}, logics::argumentation::{Encoding, Semantics}};
///
/// let text = "arg(a). arg(b). arg(c). att(a,b). att(b,a). att(b,c). att(c,c).";
/// let framework = Framework::read(&Source::from_text("example", text))?;
/// let encoding = Encoding::new(&framework, &mut Vocabulary::new(), "in")?;
/// let unstable = encoding.module(Semantics::Preferred)? * -encoding.module(Semantics::Stable)?;
/// assert_eq!(unstable.solve()?.unwrap().show(encoding.relation()), "in(a)");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Encoding<'a> {
    framework: &'a Framework,
    relation: Relation,
}

impl<'a> Encoding<'a> {
    /// Declares the relation, under a name that must be free. Its atom at position `n` stands for argument `n`.
    pub fn new(framework: &'a Framework, vocabulary: &mut Vocabulary, name: &str) -> Result<Self, Error> {
        let relation: Relation = match framework.format() {
            FrameworkFormat::Numbered => vocabulary.numbered(name, framework.len()),
            _ => vocabulary.relation(name, (0..framework.len() as u32).map(|one| constant(&framework.name(one)))),
        }?;
        Ok(Self { framework, relation })
    }

    /// The relation, whose tuples are the names of the arguments.
    pub fn relation(&self) -> &Relation {
        &self.relation
    }

    /// The module whose models are the extensions. Its scope is the relation.
    pub fn module(&self, semantics: Semantics) -> Result<Module, Error> {
        Ok(Module::from(self.ground_built_in(semantics, Limits::new())?).project(&self.relation))
    }

    /// Grounds a semantics of the caller's: a theory with the inputs `arg/1` and `att/2`, and the output `in/1`.
    pub fn ground(&self, theory: &Theory) -> Result<Ground, LogicError> {
        LogicError::check_inputs(theory, &[("arg", 1), ("att", 2)])?;
        if !theory.outputs().any(|output| output == ("in", 1)) {
            return Err(LogicError::Outputs { expected: "the output `in/1`".to_owned() });
        }
        LogicError::check_no_objective(theory.grounding(&self.facts()).bind("in", &self.relation).finish()?)
    }

    /// The built-in theories are linear in their facts, so they need no limit on their instances.
    pub(super) fn ground_built_in(&self, semantics: Semantics, limits: Limits) -> Result<Ground, Error> {
        let theory: Theory = Theory::parse(semantics.theory()).expect("the tests parse each built-in theory");
        let facts: Facts = self.facts();
        theory
            .grounding(&facts)
            .instance_limit(u64::MAX)
            .bind("in", &self.relation)
            .limits(limits)
            .finish()
            .map_err(TheoryError::into_error)
    }

    fn facts(&self) -> Facts {
        let mut facts = Facts::over(self.relation.iter().map(|(tuple, _)| tuple[0].clone()));
        facts.add_numbered("arg", (0..self.framework.len() as u32).map(|argument| [argument]));
        facts.add_numbered("att", self.framework.attacks().map(<[u32; 2]>::from));
        facts
    }

    /// The arguments whose atoms are true, in ascending order.
    pub fn extension(&self, model: &PartialStructure) -> Vec<u32> {
        let member = |(atom, argument): (Atom, u32)| model.holds(atom).then_some(argument);
        self.relation.atoms().zip(0..).filter_map(member).collect()
    }
}
