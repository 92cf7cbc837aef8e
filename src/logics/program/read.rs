//! From aspif to a program.

use std::collections::BTreeMap;

use super::{
    Program,
    rules::{Rule, Threshold, positive},
};
use crate::{
    Error, Vocabulary,
    engine::Lit,
    formats::{Aspif, Body, External, Source, Statement},
    logics::LogicError,
};

impl Program {
    /// Reads aspif, as `gringo --output=intermediate` writes it, into a new vocabulary.
    ///
    /// ```
    /// use modsys::{formats::Source, logics::program::{Program, Semantics}};
    ///
    /// // p :- not q.  #show p/0.
    /// let program = Program::read(&Source::from_text("p.aspif", "asp 1 0 0\n1 0 1 1 0 1 -2\n4 1 p 1 1\n0\n"))?;
    /// let model = program.module(Semantics::Stable)?.solve()?.unwrap();
    /// assert_eq!(program.shown(&model).collect::<Vec<_>>(), ["p"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read(source: &Source) -> Result<Self, LogicError> {
        Ok(Self::from_aspif(&Aspif::read(source)?, &Vocabulary::new())?)
    }

    /// Takes over the statements, with a new relation of `vocabulary` for their atoms.
    ///
    /// An assumption becomes a constraint. A free external becomes a parameter and a true one a fact, unless it is
    /// ever released or a rule defines it. As in clasp, a rule such as `a :- a.` or `a :- b, not b.`, which by its form
    /// can never derive its head, defines nothing.
    pub fn from_aspif(aspif: &Aspif, vocabulary: &Vocabulary) -> Result<Self, Error> {
        let mut program = Self::new(vocabulary);
        aspif.name().clone_into(&mut program.name);
        let atoms = program.vocabulary.numbered(&vocabulary.unused_name("atom"), aspif.atom_count() as usize)?;
        program.atoms.extend(atoms.atoms());

        let mut externals: BTreeMap<Lit, (External, u32)> = BTreeMap::new();
        let (mut heads, mut lits): (Vec<Lit>, Vec<Lit>) = Default::default();
        for (line, statement) in aspif.statements() {
            let line = line as u32;
            match statement {
                Statement::Rule { choice, head, body } => {
                    let (literals, threshold) = match body {
                        Body::All(literals) => (literals, None),
                        Body::Sum { bound, literals, weights } => {
                            let weights = weights.iter().map(|weight| weight.unsigned_abs()).collect();
                            (literals, Some(Threshold { weights, bound }))
                        }
                    };
                    program.rules.push(
                        choice,
                        convert(head, &mut heads),
                        convert(literals, &mut lits),
                        threshold,
                        line,
                    );
                }
                Statement::Minimize { priority, literals, weights } => {
                    let costs = weights.iter().zip(literals).map(|(&cost, &literal)| (cost, lit(literal)));
                    program.costs.entry(priority).or_default().extend(costs);
                }
                Statement::Project(atoms) => {
                    program.projection.get_or_insert_default().append(convert(atoms, &mut lits))
                }
                Statement::Output { text, condition } => program.add_output(text, convert(condition, &mut lits)),
                Statement::Edge { from, to, condition } => {
                    program.add_edge(from.into(), to.into(), convert(condition, &mut lits));
                }
                Statement::Assume(literals) => {
                    for &literal in literals {
                        program.rules.push(false, &mut Vec::new(), &[!lit(literal)], None, line);
                    }
                }
                Statement::External(atom, value) => {
                    let known = externals.entry(lit(atom)).or_insert((value, line));
                    if known.0 != External::Released {
                        *known = (value, line);
                    }
                }
            }
        }
        for rule in program.rules.iter() {
            if rule.head.iter().any(|head| externals.contains_key(head)) {
                defined_atoms(rule).for_each(|head| _ = externals.remove(&head));
            }
        }
        for (atom, (value, line)) in externals {
            if matches!(value, External::Free | External::True) {
                program.rules.push(value == External::Free, &mut vec![atom], &[], None, line);
            }
        }
        Ok(program)
    }
}

/// The head atoms for which the body can hold without reading that atom, or a true atom of the same disjunction.
fn defined_atoms(rule: Rule<'_>) -> impl Iterator<Item = Lit> {
    // By variable: what the body gains if it is false, and if it is true.
    let mut gains: BTreeMap<usize, [i128; 2]> = BTreeMap::new();
    for (position, lit) in rule.body.iter().enumerate() {
        if rule.is_choice || rule.head.binary_search(lit).is_err() {
            let weight: u64 = rule.threshold.map_or(1, |threshold| threshold.weights[position]);
            gains.entry(lit.var().index()).or_default()[usize::from(lit.is_positive())] += i128::from(weight);
        }
    }
    let best = |gain: &[i128; 2]| gain[0].max(gain[1]);
    let bound: i128 = rule.threshold.map_or(rule.body.len() as i128, |threshold| threshold.bound.into());
    let slack: i128 = gains.values().map(best).sum::<i128>() - bound;
    rule.head.iter().copied().filter(move |head| gains.get(&head.var().index()).map_or(0, best) <= slack)
}

fn lit(literal: i32) -> Lit {
    positive(literal.unsigned_abs() as usize).is(literal > 0)
}

fn convert<'a>(literals: &[i32], buffer: &'a mut Vec<Lit>) -> &'a mut Vec<Lit> {
    buffer.clear();
    buffer.extend(literals.iter().copied().map(lit));
    buffer
}
