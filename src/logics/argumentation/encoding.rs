//! A framework's semantics as modules over one relation.

use super::{
    Semantics,
    expressions::{Expressions, Formulation},
    part::Part,
};
use crate::{
    Atom, Error, Module, PartialStructure, Relation, Value, Vocabulary,
    formats::Framework,
    logics::LogicError,
    theory::{Facts, Ground, Theory},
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
        Ok(Self { framework, relation: vocabulary.relation(name, values(framework))? })
    }

    /// The relation, whose tuples are the names of the arguments.
    pub fn relation(&self) -> &Relation {
        &self.relation
    }

    /// The module whose models are the extensions. Its scope is the relation.
    pub fn module(&self, semantics: Semantics) -> Result<Module, Error> {
        let part = Part::whole(self.framework);
        let expressions = Expressions::over(&part, self.relation.atoms().collect(), self.relation.vocabulary())?;
        let Formulation { module, goals } = expressions.formulation(semantics)?;
        Ok(goals.into_iter().fold(module, Module::maximal).project(&self.relation))
    }

    /// Grounds a semantics of the caller's: a theory with the inputs `arg/1` and `att/2`, and the output `in/1`.
    pub fn ground(&self, theory: &Theory) -> Result<Ground, LogicError> {
        LogicError::check_inputs(theory, &[("arg", 1), ("att", 2)])?;
        if !theory.outputs().any(|output| output == ("in", 1)) {
            return Err(LogicError::Outputs { expected: "the output `in/1`".to_owned() });
        }
        let (values, mut facts): (Vec<Value>, _) = (values(self.framework).collect(), Facts::new());
        let pair = |(from, target): (u32, u32)| (&values[from as usize], &values[target as usize]);
        for (input, _) in theory.inputs() {
            match input {
                "arg" => facts.add(input, values.iter()),
                _ => facts.add(input, self.framework.attacks().map(pair)),
            };
        }
        LogicError::check_no_objective(theory.grounding(&facts).bind("in", &self.relation).finish()?)
    }

    /// The arguments whose atoms are true, in ascending order.
    pub fn extension(&self, model: &PartialStructure) -> Vec<u32> {
        let member = |(atom, argument): (Atom, u32)| model.holds(atom).then_some(argument);
        self.relation.atoms().zip(0..).filter_map(member).collect()
    }
}

/// Each argument as the constant that a theory would write for it. Different names give different values.
fn values(framework: &Framework) -> impl Iterator<Item = Value> {
    (0..framework.len() as u32).map(|argument| {
        let name = framework.name(argument);
        let number = name.parse().ok().map(Value::Int);
        let text = name.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map(|text| Value::Text(text.into()));
        number.or(text).filter(|value| value.to_string() == name).unwrap_or_else(|| Value::from(&*name))
    })
}
