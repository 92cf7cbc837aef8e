//! The variables that a solution shows, as MiniZinc reads them back.

use std::{fmt::Write, sync::Arc};

use super::{
    names::{Fault, Names},
    syntax::{Declaration, Expression, Type},
};
use crate::{Int, PartialStructure};

#[derive(Clone, Debug)]
pub(super) struct Output {
    /// What stands before and after the values.
    around: (String, &'static str),
    pub ints: Arc<[Int]>,
    is_boolean: bool,
}

impl Declaration<'_> {
    pub fn is_marked(&self, mark: &str) -> bool {
        self.annotations
            .iter()
            .any(|own| matches!(own, Expression::Name(name) | Expression::Call(name, _) if *name == mark))
    }
}

impl Output {
    pub fn of(own: &Declaration<'_>, names: &Names<'_>) -> Result<Option<Self>, Fault> {
        let (name, is_boolean) = (Expression::Name(own.name), matches!(own.kind, Type::Bool));
        if own.is_marked("output_var") {
            return Ok(Some(Self {
                around: (format!("{} = ", own.name), ";\n"),
                ints: [names.int(&name)?].into(),
                is_boolean,
            }));
        }
        for annotation in &own.annotations {
            let Expression::Call("output_array", arguments) = annotation else { continue };
            let [Expression::List(sets)] = &arguments[..] else { return Err(Fault::malformed("expected index sets")) };
            let mut opening: String = format!("{} = array{}d(", own.name, sets.len());
            for set in sets {
                let (min, max): (i64, i64) = names.set(set)?.first().copied().unwrap_or((1, 0));
                let _ = write!(opening, "{min}..{max}, ");
            }
            return Ok(Some(Self { around: (opening + "[", "]);\n"), ints: names.ints(&name)?, is_boolean }));
        }
        Ok(None)
    }

    /// An unknown value is `_`.
    pub fn write(&self, known: &PartialStructure, text: &mut String) {
        text.push_str(&self.around.0);
        for (index, int) in self.ints.iter().enumerate() {
            text.push_str(if index > 0 { ", " } else { "" });
            let _ = match int.value(known) {
                Some(value) if self.is_boolean => write!(text, "{}", value == 1),
                Some(value) => write!(text, "{value}"),
                None => text.write_char('_'),
            };
        }
        text.push_str(self.around.1);
    }
}
