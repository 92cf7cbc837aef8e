//! Cubes as text: names of atoms, each with `-` if false, and then `0`.
//!
//! In a name, `%XX` stands for a byte that would otherwise end the word or change its meaning.

use std::collections::HashMap;

use modsys::{Atom, Literal, Module, modules::Clauses};

use crate::{failure::Failure, report::Style};

const END: &str = "0";

fn word(name: &str) -> String {
    let mut word = String::new();
    for (position, character) in name.char_indices() {
        let is_special = character.is_whitespace() || character.is_control() || character == '%';
        if is_special || (position == 0 && (character == '-' || name == END)) {
            word.extend(character.to_string().bytes().map(|byte| format!("%{byte:02X}")));
        } else {
            word.push(character);
        }
    }
    word
}

pub fn line(cube: &[Literal], name: impl Fn(Atom) -> String) -> String {
    let literal = |l: &Literal| format!("{}{} ", if l.is_positive() { "" } else { "-" }, word(&name(l.atom())));
    cube.iter().map(literal).chain([END.to_owned()]).collect()
}

/// The models of `module` that lie in the cube.
pub fn restrict(module: Module, cube: &str, style: &impl Style) -> Result<Module, Failure> {
    let mut words: Vec<&str> = cube.split_whitespace().collect();
    if words.is_empty() {
        return Err(Failure::Usage(format!("the cube is missing; the cube of all structures is written `{END}`")));
    }
    words.pop_if(|last| *last == END);
    let name = style.atom_names();
    let atoms: HashMap<String, Atom> = module.scope().atoms().map(|atom| (word(&name(atom)), atom)).collect();
    let unit = |word: &str| {
        let (name, value) = word.strip_prefix('-').map_or((word, true), |name| (name, false));
        let unknown = || format!("`{name}` in the cube is no outermost atom that this problem constrains");
        Ok([atoms.get(name).ok_or_else(|| Failure::Usage(unknown()))?.is(value)])
    };
    Ok(module * words.into_iter().map(unit).collect::<Result<Clauses, Failure>>()?)
}
