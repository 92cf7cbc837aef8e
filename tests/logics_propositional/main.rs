//! Propositional logics: every semantics against its definition by brute force.

#[cfg(feature = "cli")]
mod command;
mod definitions;

use fastrand::Rng;
use modsys::{
    Module, Relation, Vocabulary,
    logics::{
        LogicError,
        propositional::{Formula, Semantics},
    },
    theory::Theory,
};

use definitions::{NAMES, Tree};

/// Each model as a bit set, with the atoms of a second relation in the higher bits.
fn models(module: Module, relations: &[Relation]) -> Vec<u32> {
    let atoms = || relations.iter().flat_map(Relation::atoms).zip(0..);
    let bits = |model: modsys::Model| atoms().map(|(atom, at)| u32::from(model.holds(atom)) << at).sum();
    let mut found: Vec<u32> = module.models().unwrap().map(|model| bits(model.unwrap())).collect();
    found.sort_unstable();
    found
}

/// The default, its printed theory and the paper's theory. The relations often have atoms that the formula lacks.
fn check(semantics: Semantics) {
    let theories = [semantics.theory(), semantics.paper_theory()].map(|text| Theory::parse(text).unwrap());
    let names: &[&str] = if semantics == Semantics::HereAndThere { &["here", "there"] } else { &["holds"] };
    for seed in 0..100 {
        let (mut rng, mut vocabulary) = (Rng::with_seed(seed), Vocabulary::new());
        let sentences: Vec<Tree> = (0..rng.usize(..4)).map(|_| Tree::random(&mut rng, 3)).collect();
        let text: String = sentences.iter().map(|sentence| format!("{sentence}.\n")).collect();
        let formula = Formula::parse(&text).unwrap();
        let mut roles: [Vec<String>; 3] = Default::default();
        formula.atoms().for_each(|name| roles[rng.usize(..4) % 3].push(name.to_owned()));
        let [minimized, fixed, _] = roles;
        let formula = formula.minimize(&minimized).unwrap().fix(&fixed).unwrap();
        let expected = definitions::models(&Tree::And(sentences), semantics, &minimized, &fixed);
        let relations: Vec<Relation> = names.iter().map(|name| vocabulary.relation(name, NAMES).unwrap()).collect();
        let under = theories.iter().map(|theory| formula.module_under(theory, &relations));
        for module in under.chain([formula.module(semantics, &relations)]) {
            assert_eq!(models(module.unwrap(), &relations), expected, "{text}{minimized:?} {fixed:?}");
        }
    }
}

#[test]
fn classical_models_follow_the_definition() {
    check(Semantics::Classical);
}

#[test]
fn here_and_there_models_follow_the_definition() {
    check(Semantics::HereAndThere);
}

#[test]
fn equilibrium_models_follow_the_definition() {
    check(Semantics::Equilibrium);
}

#[test]
fn supported_models_follow_the_definition() {
    check(Semantics::Supported);
}

#[test]
fn circumscription_follows_the_definition() {
    check(Semantics::Circumscription);
}

#[test]
fn a_witness_against_equilibrium_holds_whatever_is_chosen_elsewhere() {
    let choices: String = (0..40).map(|n| format!("c{n} | ~c{n}. ")).collect();
    let formula = Formula::parse(&format!("{choices} p => q. q => p. ~~p.")).unwrap();
    let holds = Vocabulary::new().relation("holds", formula.atoms()).unwrap();
    assert_eq!(formula.module(Semantics::Equilibrium, [&holds]).unwrap().solve(), Ok(None));
}

#[test]
fn relations_that_do_not_fit_the_formula_are_refused() {
    let (formula, mut vocabulary) = (Formula::parse("p | q.").unwrap(), Vocabulary::new());
    let (short, numbers) = (vocabulary.relation("short", ["p"]).unwrap(), vocabulary.numbered("x", 2).unwrap());
    let refusal = |semantics, relations: &[&Relation]| formula.module(semantics, relations.to_vec()).err().unwrap();
    assert!(refusal(Semantics::Classical, &[&short]).to_string().contains("short(q)"));
    assert!(
        matches!(refusal(Semantics::Supported, &[&numbers]), LogicError::UnknownAtom { atom, .. } if atom == "x(1)")
    );
    assert!(matches!(refusal(Semantics::HereAndThere, &[&short]), LogicError::Outputs { .. }));
    assert!(matches!(refusal(Semantics::Circumscription, &[]), LogicError::Outputs { .. }));
}

#[test]
fn every_semantics_grounds_under_the_formulas_limits() {
    use modsys::{Limits, logics::LogicError, theory::TheoryErrorKind};

    let text = String::from_iter((0..3000).map(|n| format!("p{n} | q{n}. ")));
    let formula = Formula::parse(&text).unwrap().limits(Limits::new().time(std::time::Duration::ZERO));
    let holds = Vocabulary::new().relation("holds", formula.atoms()).unwrap();
    for semantics in [Semantics::Classical, Semantics::Equilibrium, Semantics::Supported, Semantics::Circumscription] {
        let Err(LogicError::Theory(error)) = formula.module(semantics, [&holds]) else { panic!("{semantics:?}") };
        assert!(matches!(error.kind(), TheoryErrorKind::Stopped(_)));
    }
}
