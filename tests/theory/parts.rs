//! Theories and Rust modules call and combine with each other.

use modsys::{
    Atom, Conflict, Context, Module, Propagator, Relation, Scope, Vocabulary,
    modules::Clauses,
    theory::{Facts, Theory},
};

use crate::models;

#[derive(Clone)]
struct Odd(Vec<Atom>);

impl Propagator for Odd {
    fn scope(&self) -> Scope {
        Scope::new(&self.0)
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let parity = self.0.iter().try_fold(false, |parity, atom| Some(parity != cx.value(atom)?));
        if parity == Some(false) { Err(Conflict) } else { Ok(()) }
    }
}

fn models_with_odd(sentences: &str) -> Vec<String> {
    let theory = Theory::parse(&format!("input n/1, few/1. output p/1. module odd(set/1). {sentences}")).unwrap();
    let facts = Facts::parse("n(1..3). few(1;2).").unwrap();
    let odd = |relations: &[Relation]| Ok(Odd(relations[0].atoms().collect()));
    let ground = theory.grounding(&facts).part("odd", odd).finish().unwrap();
    models(&ground).iter().map(|model| model.concat().replace(['p', '(', ')'], "")).collect()
}

#[test]
fn a_rust_module_works_under_a_negated_quantifier() {
    // No odd set holds both 1 and 2 and lies within p.
    let found = models_with_odd("~?set/1: { odd. set(1). set(2). !X: set(X) => p(X). }.");
    assert_eq!(found, ["", "1", "12", "13", "2", "23", "3"]);
    // Without any one of its members, p is odd.
    let found = models_with_odd("!X: p(X) => !set/1: (!Y: set(Y) <=> p(Y) & Y != X) => odd.");
    assert_eq!(found, ["", "12", "13", "23"]);
}

#[test]
fn a_rust_module_sees_inputs_and_tuples_that_the_facts_decide() {
    assert_eq!(models_with_odd("odd[set/n]. ~odd[set/few]. odd[set/p]. !X: few(X) => p(X)."), ["123"]);
    assert_eq!(models_with_odd("odd[set/few]."), [""; 0]);
}

#[test]
fn two_theories_and_a_clause_share_a_bound_relation() {
    let mut vocabulary = Vocabulary::new();
    let lit = vocabulary.relation("lit", 1..=4).unwrap();
    let module = |text| -> Module {
        Theory::parse(text).unwrap().grounding(&Facts::new()).bind("p", &lit).finish().unwrap().into()
    };
    let problem = module("output p/1. ~?X: p(X) & p(X + 1).")
        * module("output p/1. #{X: p(X)} = 2.")
        * Clauses::from_iter([[lit.at(4).unwrap()]]);
    let mut found: Vec<_> = problem.models().unwrap().map(|model| model.unwrap().show(&lit)).collect();
    found.sort();
    assert_eq!(found, ["lit(1) lit(4)", "lit(2) lit(4)"]);
}

#[test]
fn a_wrong_binding_is_refused_by_name() {
    let (theory, facts, mut vocabulary) = (Theory::parse("output path/2.").unwrap(), Facts::new(), Vocabulary::new());
    let path = vocabulary.relation("path", [1]).unwrap();
    for (grounding, cause) in [
        (theory.grounding(&facts).vocabulary(&vocabulary), "the vocabulary already has a relation named `path`"),
        (theory.grounding(&facts).bind("path", &path), "`path/2` cannot be bound to `path/1`"),
        (theory.grounding(&facts).part("odd", |_| Ok(Module::top())), "the theory has no module `odd`"),
        (theory.grounding(&facts).vocabulary(&Vocabulary::new()).bind("path", &path), "`path` belongs to another"),
    ] {
        assert!(grounding.finish().unwrap_err().cause().starts_with(cause), "{cause}");
    }
}
