//! The reader of FlatZinc, the language into which MiniZinc compiles a model for a solver.

mod annotations;
mod constraints;
mod factors;
mod names;
mod output;
mod syntax;
mod variables;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{ReadError, Source, Warning};
use crate::{Atom, Int, IntSum, Module, Objective, PartialStructure, Scope, Vocabulary, modules::TryFirst};
use annotations::Advice;
use names::{Fault, Meaning, Names};
use output::Output;
use syntax::{Expression, Items};
use variables::Variables;

/// A constraint model over integers and Booleans, with its variables by name.
///
/// ```
/// use modsys::{Vocabulary, formats::{FlatZinc, Source}};
///
/// let text = "var 1..9: x :: output_var; var 1..9: y; constraint int_times(x, x, y); solve satisfy;";
/// let squares = FlatZinc::read(&Source::from_text("example", text), &mut Vocabulary::new())?;
/// let y = squares.variable("y").unwrap();
/// let model = (squares.module() * y.at_least(5)).solve()?.unwrap();
/// assert_eq!(squares.show(&model), "x = 3;\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct FlatZinc {
    constraints: Module,
    strict_advice: Module,
    free_advice: Module,
    hidden: Vec<Atom>,
    objective: Option<Objective>,
    /// Each with whether it is an array.
    variables: FxHashMap<String, (Arc<[Int]>, bool)>,
    outputs: Vec<Output>,
    warnings: Vec<Warning>,
}

impl FlatZinc {
    /// Reads a file, and declares its variables. A name that the vocabulary has already gets a prime there.
    pub fn read(source: &Source, vocabulary: &mut Vocabulary) -> Result<Self, ReadError> {
        let items: Items<'_> = syntax::parse(source)?;
        let shown: FxHashSet<&str> = shown(&items);
        let Variables { names, mut factors, is_dropped, .. } =
            Variables::declare((&items, source), &shown, vocabulary)?;
        for (own, _) in items.constraints.iter().zip(is_dropped).filter(|(_, is_dropped)| !is_dropped) {
            constraints::add(own, &names, &mut factors).map_err(|fault| fault.at(source, own.at))?;
        }
        let (mut advice, at_goal) = (Advice::default(), |fault: Fault| fault.at(source, items.goal.at));
        items.goal.annotations.iter().try_for_each(|annotation| advice.add(annotation, &names)).map_err(at_goal)?;
        let gain: Option<IntSum> = gain(&items, &names).map_err(at_goal)?;
        let outputs =
            items.declarations.iter().map(|own| Output::of(own, &names).map_err(|fault| fault.at(source, own.at)));
        let outputs: Vec<Output> = outputs.filter_map(Result::transpose).collect::<Result<_, _>>()?;

        let entry = |name: &str| match names.0.get(name)? {
            Meaning::Scalar(int) => Some((name.to_owned(), ([int.clone()].into(), false))),
            Meaning::Array(ints) => Some((name.to_owned(), (Arc::clone(ints), true))),
            Meaning::Set(_) | Meaning::Sets => None,
        };
        let variables: FxHashMap<String, (Arc<[Int]>, bool)> = shown.into_iter().filter_map(entry).collect();
        let costs = gain.iter().flat_map(|gain| gain.normal_form().0).map(|(_, literal)| Int::from(literal));
        let visible = Scope::new(Vec::from_iter(variables.values().flat_map(|own| own.0.iter().cloned()).chain(costs)));
        let (constraints, advised): (Module, Module) = (factors.into_module(), Module::product(advice.strict));
        let mentioned: Scope = constraints.scope();
        let free = visible.atoms().filter(|&atom| !mentioned.contains(atom)).map(Int::from);
        let constraints: Module = constraints * TryFirst::new(free.map(|int| int.at_most(int.min())));
        advice.remarks.dedup();
        Ok(Self {
            hidden: (mentioned | advised.scope()).atoms().filter(|&atom| !visible.contains(atom)).collect(),
            constraints,
            strict_advice: advised,
            free_advice: Module::product(advice.free),
            objective: gain.map(|gain| match items.goal.objective {
                Some((_, false)) => Objective::least(gain),
                _ => Objective::greatest(gain),
            }),
            variables,
            outputs,
            warnings: advice.remarks.into_iter().map(|remark| source.warning_at(items.goal.at, remark)).collect(),
        })
    }

    /// The solutions. The variables that MiniZinc has introduced are hidden, so the complement has the non-solutions.
    pub fn module(&self) -> Module {
        self.constraints.clone().hide(&self.hidden)
    }

    /// The same solutions, with a search that follows the file's annotations.
    pub fn module_with_search(&self) -> Module {
        (self.constraints.clone() * self.strict_advice.clone()).hide(&self.hidden)
    }

    /// The same solutions, with a search in which the annotations take turns with the solver's own heuristic.
    pub fn module_with_free_search(&self) -> Module {
        (self.constraints.clone() * self.free_advice.clone()).hide(&self.hidden)
    }

    /// What is to be minimised or maximised, if anything.
    pub fn objective(&self) -> Option<&Objective> {
        self.objective.as_ref()
    }

    /// A variable that is not hidden, or a constant. A Boolean is 0 or 1.
    pub fn variable(&self, name: &str) -> Option<&Int> {
        self.variables.get(name).filter(|own| !own.1)?.0.first()
    }

    /// The entries of an array that is not hidden, row by row.
    pub fn array(&self, name: &str) -> Option<&[Int]> {
        self.variables.get(name).filter(|own| own.1).map(|own| &*own.0)
    }

    /// The atoms of the output variables, which tell solutions apart.
    pub fn outputs(&self) -> Scope {
        Scope::new(Vec::from_iter(self.outputs.iter().map(|output| &*output.ints)))
    }

    /// The output variables, one a line, as a FlatZinc solver prints them.
    pub fn show(&self, model: &PartialStructure) -> String {
        let mut text = String::new();
        self.outputs.iter().for_each(|output| output.write(model, &mut text));
        text
    }

    /// The search annotations that [`module_with_search`](Self::module_with_search) does not follow.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

/// The names that the model's author has declared, those of the output and the objective, and all that they stand for.
fn shown<'a>(items: &Items<'a>) -> FxHashSet<&'a str> {
    let name = |own: &Expression<'a>| {
        if let Expression::Name(name) | Expression::Entry(name, _) = *own { Some(name) } else { None }
    };
    let mut shown: FxHashSet<&str> = items.goal.objective.iter().filter_map(|goal| name(&goal.0)).collect();
    for own in items.declarations.iter().rev() {
        let is_introduced: bool =
            own.is_marked("var_is_introduced") || own.len.is_some() && own.name.starts_with("X_INTRODUCED");
        if !is_introduced || own.is_marked("output_var") || own.is_marked("output_array") || shown.contains(own.name) {
            shown.insert(own.name);
            match &own.value {
                Some(Expression::List(entries)) => shown.extend(entries.iter().filter_map(name)),
                value => shown.extend(value.iter().filter_map(name)),
            }
        }
    }
    shown
}

fn gain(items: &Items<'_>, names: &Names<'_>) -> Result<Option<IntSum>, Fault> {
    items.goal.objective.as_ref().map(|(objective, _)| names.int(objective).map(Into::into)).transpose()
}
