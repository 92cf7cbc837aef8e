//! The kit on patterns, refuters and trailed states.

use modsys::{
    Atom, Conflict, Context, Incremental, Literal, Module, PartialStructure, Propagator, Refuter, Scope, Shape,
    Trailed, Undo, Vocabulary, Wake,
    laws::{self, Law, Laws},
    modules::{Clauses, Linear},
};

#[test]
fn a_pattern_must_match_and_keep_the_models() {
    let x = Vocabulary::new().numbered("x", 4).unwrap();
    let expression = -Module::from(Linear::at_most(x.atoms(), 2)) * x.at(1).unwrap();
    let flipping = |least: usize| {
        let x = x.clone();
        move |part: &dyn Propagator| {
            matches!(part.shape(), Shape::Complement(_)).then(|| Linear::at_least(x.atoms(), least).into())
        }
    };
    let laws = Laws::of(expression);
    assert_eq!(laws.check_pattern(flipping(3)).unwrap(), 1);
    assert_eq!(laws.check_pattern(flipping(2)).unwrap_err().law(), Law::SameModels);
    assert_eq!(laws.check_pattern(|_| None).unwrap_err().law(), Law::Coverage);
}

#[test]
fn a_refuter_is_held_against_the_plain_expression() {
    let mut voc = Vocabulary::new();
    let (spare, lost) = (voc.numbered("spare", 4).unwrap(), voc.numbered("lost", 4).unwrap());
    let gone = Clauses::from_iter(spare.zip(&lost).unwrap().into_iter().map(|(spare, lost)| [!spare, lost.into()]));
    let refuter = Refuter::new(Module::from(gone) * Linear::at_most(lost.atoms(), 2), &spare);
    let learning = |least: usize| {
        let enough = Linear::at_least(spare.atoms(), least);
        refuter.clone().learn(move |_| enough.clone())
    };
    let finding = |most: usize| {
        let spare = spare.clone();
        refuter.clone().find(move |known| (known.true_atoms(&spare).count() <= most).then(PartialStructure::new))
    };
    laws::check(learning(3)).unwrap();
    laws::check(finding(2)).unwrap();
    assert_eq!(laws::check(learning(4)).unwrap_err().law(), Law::ExplanationSound);
    assert_eq!(laws::check(finding(1)).unwrap_err().law(), Law::Agreement);
}

/// At most two are true. It wakes on so many of the atoms.
#[derive(Clone)]
struct Two {
    atoms: Vec<Atom>,
    awake: usize,
    is_listed: bool,
    count: Trailed<usize>,
}

impl Propagator for Two {
    fn scope(&self) -> Scope {
        Scope::negative(&self.atoms)
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        if self.atoms.iter().filter(|&atom| cx.is_true(atom)).count() > 2 { Err(Conflict) } else { Ok(()) }
    }

    fn wake(&self) -> Wake {
        Wake::on(&self.atoms[..self.awake])
    }

    fn incremental(&self) -> Option<Box<dyn Incremental>> {
        Some(Box::new(self.clone()))
    }
}

impl Incremental for Two {
    fn update(&mut self, changes: &[Literal], _: &mut Context<'_>) -> Result<(), Conflict> {
        *self.count += changes.len();
        if *self.count > 2 { Err(Conflict) } else { Ok(()) }
    }

    fn trailed(&mut self, undo: &mut Undo) {
        if self.is_listed {
            undo.cell(&mut self.count);
        }
    }
}

#[test]
fn a_field_that_is_not_listed_and_a_literal_that_does_not_wake_are_found() {
    let atoms: Vec<Atom> = Vocabulary::new().numbered("x", 5).unwrap().atoms().collect();
    let check = |awake, is_listed| laws::check(Two { atoms: atoms.clone(), awake, is_listed, count: Trailed::new(0) });
    check(5, true).unwrap();
    assert!(check(5, false).unwrap_err().to_string().contains("`trailed` misses a field"));
    assert_eq!(check(4, true).unwrap_err().law(), Law::Incremental);
}
