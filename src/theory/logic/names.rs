//! What each name means at a point of a theory, and the errors for using one wrongly.

use rustc_hash::FxHashMap;

use super::{Logic, Sort, Symbol};
use crate::theory::{
    TheoryError,
    error::nearest,
    syntax::{Formula, Name, Signature, Span},
};

#[derive(Clone, Copy)]
pub enum Meaning<'a> {
    Relation(Symbol),
    Theory(&'a Name, &'a Formula),
    /// A Rust module: its position among the parts, and the relations that it is about.
    Part(usize, &'a [Signature]),
}

struct Binding<'a> {
    meaning: Meaning<'a>,
    span: Span,
    used: bool,
}

/// The bindings of each name, the innermost last.
#[derive(Default)]
pub struct Names<'a>(FxHashMap<&'a str, Vec<Binding<'a>>>);

impl<'a> Names<'a> {
    pub fn bind(&mut self, name: &'a Name, meaning: Meaning<'a>) {
        self.bind_text(&name.text, name.span, meaning);
    }

    pub fn bind_text(&mut self, name: &'a str, span: Span, meaning: Meaning<'a>) {
        self.0.entry(name).or_default().push(Binding { meaning, span, used: false });
    }

    /// Every name that means the first symbol of a pair, with the second. Swaps can give a symbol several names.
    pub fn aliases(&self, pairs: &[(Symbol, Symbol)]) -> Vec<(&'a str, Span, Symbol)> {
        let alias = |(&name, bindings): (&&'a str, &Vec<Binding<'a>>)| {
            let Binding { meaning: Meaning::Relation(symbol), span, .. } = bindings.last()? else { return None };
            pairs.iter().find(|(old, _)| old == symbol).map(|&(_, new)| (name, *span, new))
        };
        self.0.iter().filter_map(alias).collect()
    }

    /// Ends the innermost binding of a name, and tells whether it was used.
    pub fn unbind(&mut self, name: &str) -> bool {
        self.0.get_mut(name).and_then(Vec::pop).is_some_and(|binding| binding.used)
    }

    /// The meaning of a name, and where it got it.
    pub fn get(&mut self, name: &Name) -> Option<(Meaning<'a>, Span)> {
        let binding = self.0.get_mut(name.text.as_str())?.last_mut()?;
        binding.used = true;
        Some((binding.meaning, binding.span))
    }

    /// The function that a name means, if it means one.
    pub fn function(&mut self, logic: &Logic, name: &Name) -> Option<Symbol> {
        let binding = self.0.get_mut(name.text.as_str())?.last_mut()?;
        let Meaning::Relation(symbol) = binding.meaning else { return None };
        let is_function: bool = matches!(logic.symbols[symbol].sort, Sort::Table | Sort::Function(_));
        binding.used |= is_function;
        is_function.then_some(symbol)
    }

    pub fn meaning(&mut self, logic: &Logic, name: &Name) -> Result<Meaning<'a>, TheoryError> {
        self.get(name).map(|(meaning, _)| meaning).ok_or_else(|| {
            let known = self.0.iter().filter(|(_, bindings)| !bindings.is_empty()).map(|(&known, _)| (known, ()));
            let help = match nearest(&name.text, known) {
                Some((known, ())) => format!("the nearest known name is `{known}`"),
                None => "declare it with `input` or `output`".to_owned(),
            };
            logic.files.error(name.span, format!("unknown name `{}`", name.text)).with_help(help)
        })
    }

    /// The relation that a name means.
    pub fn any_relation(&mut self, logic: &Logic, name: &Name) -> Result<Symbol, TheoryError> {
        let Meaning::Relation(symbol) = self.meaning(logic, name)? else {
            let error = logic.files.error(name.span, format!("`{}` is a theory, not a relation", name.text));
            return Err(error.with_help(format!("swap its symbols with `{}[old/new]`", name.text)));
        };
        if self.function(logic, name).is_some() {
            let error = logic.files.error(name.span, format!("`{}` is a function, not a relation", name.text));
            return Err(error.with_help("its values are compared, as in `start(T) >= 3`"));
        }
        Ok(symbol)
    }

    /// The relation that a name means, which must take this many arguments.
    pub fn relation(&mut self, logic: &Logic, name: &Name, given: usize) -> Result<Symbol, TheoryError> {
        logic.applied(self.any_relation(logic, name)?, name, given)
    }
}

impl Logic {
    /// The symbol, if it takes this many arguments.
    pub(super) fn applied(&self, symbol: Symbol, name: &Name, given: usize) -> Result<Symbol, TheoryError> {
        let declared = &self.symbols[symbol];
        let arity = declared.arity() - usize::from(matches!(declared.sort, Sort::Table));
        if arity == given {
            return Ok(symbol);
        }
        let (plural, are) = (if arity == 1 { "" } else { "s" }, if given == 1 { "is" } else { "are" });
        let cause = format!("`{}` takes {arity} argument{plural}, but {given} {are} given", name.text);
        let help = format!(
            "it is declared as `{}/{arity}` on {}",
            declared.name,
            self.files.describe(declared.span, name.span)
        );
        Err(self.files.error(name.span, cause).with_help(help))
    }
}
