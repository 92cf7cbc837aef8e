//! The reasoner, the modules, the fast theories and the paper's theories all give the extensions of the definitions.

use modsys::{
    Error, Module, Vocabulary,
    formats::{Framework, Source},
    logics::{
        LogicError,
        argumentation::{Encoding, Reasoner, Semantics},
    },
    theory::Theory,
};

use crate::definitions::{Small, bits};

fn check_every_task(mut reasoner: Reasoner<'_>, small: &Small, semantics: Semantics) {
    let (expected, case) = (small.extensions(semantics), format!("{semantics:?} on {small:?}"));
    let mut found: Vec<u32> = reasoner.extensions().unwrap().map(|extension| bits(&extension.unwrap())).collect();
    found.sort_unstable();
    assert_eq!(found, expected, "{case}");
    assert_eq!(reasoner.count().unwrap(), expected.len() as i64, "{case}");
    let check = |witness: Option<Vec<u32>>, is_fit: &dyn Fn(u32) -> bool| {
        match witness.as_deref().map(bits) {
            Some(set) => assert!(expected.contains(&set) && is_fit(set), "{witness:?}: {case}"),
            None => assert!(!expected.iter().any(|&set| is_fit(set)), "no witness: {case}"),
        }
        witness.is_some()
    };
    check(reasoner.some_extension().unwrap(), &|_| true);
    for argument in 0..small.count {
        let is_credulous = check(reasoner.extension_with(argument).unwrap(), &|set| set >> argument & 1 == 1);
        let is_refuted = check(reasoner.extension_without(argument).unwrap(), &|set| set >> argument & 1 == 0);
        assert_eq!(reasoner.is_credulously_accepted(argument).unwrap(), is_credulous, "{argument}: {case}");
        assert_eq!(reasoner.is_skeptically_accepted(argument).unwrap(), !is_refuted, "{argument}: {case}");
    }
}

fn check_theory(text: &str, semantics: Semantics) {
    let theory = Theory::parse(text).unwrap();
    for small in (0..40).map(|seed| Small::random(seed, 7)) {
        let framework = small.framework();
        let reasoner = Reasoner::from_theory(&framework, &theory).unwrap();
        assert_eq!(reasoner.warnings(), []);
        check_every_task(reasoner, &small, semantics);
    }
}

fn models(encoding: &Encoding<'_>, module: &Module) -> Vec<u32> {
    let mut found: Vec<u32> =
        module.models().unwrap().map(|model| bits(&encoding.extension(&model.unwrap()))).collect();
    found.sort_unstable();
    found
}

#[test]
fn the_random_frameworks_tell_every_two_semantics_apart() {
    let frameworks: Vec<Small> = (0..150).map(|seed| Small::random(seed, 9)).collect();
    let answers = |&semantics| frameworks.iter().map(|small| small.extensions(semantics)).collect::<Vec<_>>();
    let answers: Vec<_> = Semantics::ALL.iter().map(answers).collect();
    for (at, one) in answers.iter().enumerate() {
        for other in &answers[..at] {
            assert!(one.iter().zip(other).filter(|(a, b)| a != b).count() >= 5);
        }
    }
}

#[test]
fn every_task_under_every_semantics_follows_the_definition() {
    for small in (0..150).map(|seed| Small::random(seed, 9)) {
        for &semantics in Semantics::ALL {
            check_every_task(Reasoner::new(&small.framework(), semantics), &small, semantics);
        }
    }
}

#[test]
fn the_fast_theories_follow_the_definitions() {
    Semantics::ALL.iter().for_each(|&semantics| check_theory(semantics.theory(), semantics));
}

#[test]
fn the_four_theories_of_the_paper_follow_the_definitions() {
    let theories = Semantics::ALL.iter().filter_map(|&semantics| Some((semantics.paper_theory()?, semantics)));
    assert_eq!(theories.map(|(text, semantics)| check_theory(text, semantics)).count(), 4);
}

#[test]
fn each_module_has_the_extensions_as_models_alone_and_under_a_complement() {
    for small in (0..80).map(|seed| Small::random(seed, 8)) {
        let framework = small.framework();
        let encoding = Encoding::new(&framework, &mut Vocabulary::new(), "in").unwrap();
        for &semantics in Semantics::ALL {
            let (module, expected) = (encoding.module(semantics).unwrap(), small.extensions(semantics));
            assert_eq!(models(&encoding, &module), expected, "{semantics:?} on {small:?}");
            let mut others = small.extensions(Semantics::Complete);
            others.retain(|set| !expected.contains(set));
            let difference = encoding.module(Semantics::Complete).unwrap() * -module;
            assert_eq!(models(&encoding, &difference), others, "{semantics:?} on {small:?}");
        }
    }
}

#[test]
fn a_theory_can_name_arguments_and_similar_names_stay_apart() {
    let text = r#"arg(a). arg("a"). arg(7). arg(07). arg(B). arg("x\y")."#;
    let framework = Framework::read(&Source::from_text("names", text)).unwrap();
    let theory = Theory::parse(r#"input arg/1. output in/1. !A: in(A) <=> A = "a" | A = 7."#).unwrap();
    assert_eq!(Reasoner::from_theory(&framework, &theory).unwrap().some_extension(), Ok(Some(vec![1, 2])));
    let anything = Theory::parse("output in/1, other/1.").unwrap();
    assert_eq!(Reasoner::from_theory(&framework, &anything).unwrap().count(), Ok(64u8.into()));
}

#[test]
fn a_theory_that_is_no_semantics_is_refused() {
    let framework = Framework::new(1, []).unwrap();
    let refusal = |text| Reasoner::from_theory(&framework, &Theory::parse(text).unwrap()).err().unwrap();
    assert!(refusal("input attacks/2. output in/1.").to_string().contains("`attacks/2`"));
    assert!(refusal("input arg/1. output s/1.").to_string().contains("`in/1`"));
    assert_eq!(refusal("input arg/1. output in/1. minimize #{A: in(A)}."), LogicError::Objective);
}

#[test]
fn an_argument_past_the_last_is_an_error() {
    assert!(matches!(Framework::new(2, [(0, 2)]), Err(Error::UnknownArgument { argument: 2, .. })));
    let outcome = Reasoner::new(&Framework::new(2, []).unwrap(), Semantics::Stable).is_skeptically_accepted(2);
    assert!(matches!(outcome, Err(Error::UnknownArgument { argument: 2, .. })));
}
