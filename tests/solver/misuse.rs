//! Misuse of the API is a typed error that says what is wrong.

use modsys::{
    ConflictDriven, Error, Module, Objective, PartialStructure, Scope, Vocabulary,
    modules::{Clauses, Cuts, Linear},
};

#[test]
fn a_wrong_tuple_is_named() {
    let mut voc = Vocabulary::new();
    let arc = voc.relation("arc", [(1, 2)]).unwrap();
    assert_eq!(arc.at((1, 2, 3)).unwrap_err().to_string(), "`arc` takes 2 argument(s), but 3 are given");
    assert!(matches!(arc.at((2, 1)), Err(Error::UnknownTuple { atom, .. }) if atom == "arc(2,1)"));
    assert!(matches!(voc.relation("mixed", [vec![1], vec![1, 2]]), Err(Error::Arity { expected: 1, found: 2, .. })));
    assert!(matches!(voc.numbered("arc", 1), Err(Error::DuplicateRelation { .. })));
    assert!(matches!(voc.numbered("huge", usize::MAX), Err(Error::TooLarge { .. })));
}

#[test]
fn selection_and_renaming_need_the_same_tuples() {
    let mut voc = Vocabulary::new();
    let (two, three) = (voc.numbered("two", 2).unwrap(), voc.numbered("three", 3).unwrap());
    let pairs = voc.relation("pairs", [(1, 1), (2, 2)]).unwrap();
    let message = |module: Module| (-module).solve().unwrap_err().to_string();
    assert_eq!(
        message(Module::top().select(&two, &pairs)),
        "`two` and `pairs` do not match: their arities are 1 and 2"
    );
    for module in [Module::top().select(&two, &three), Module::top().rename([(&two, &three)])] {
        assert_eq!(message(module), "`two` and `three` do not match: `three(3)` has no counterpart in `two`");
    }
}

#[test]
fn an_atom_of_another_vocabulary_is_refused_wherever_it_appears() {
    let (mut one, mut other) = (Vocabulary::new(), Vocabulary::new());
    let (p, q) = (one.numbered("p", 1).unwrap(), other.numbered("q", 1).unwrap());
    let about = |relation: &modsys::Relation| Module::from(Clauses::from_iter([relation.atoms()]));
    let misuses = [
        about(&p) * about(&q),
        about(&p) * -about(&q).hide(&q),
        about(&p).project(&q),
        about(&p).hide(&q),
        about(&p).select(&p, &q),
        about(&p).rename([(&q, &q)]),
    ];
    for module in misuses {
        assert!(matches!(module.solve(), Err(Error::ForeignAtom { .. })));
    }
    let mut search = ConflictDriven::new().start(&about(&p)).unwrap();
    assert_eq!(
        search.solve_under(q.atoms()).unwrap_err().to_string(),
        "`q(1)` belongs to another vocabulary than `p(1)`"
    );
    assert!(matches!(search.extend(about(&q)), Err(Error::ForeignAtom { .. })));
}

#[test]
fn an_assumption_an_objective_or_a_query_on_a_hidden_atom_is_refused() {
    let mut voc = Vocabulary::new();
    let [p, q, free] = ["p", "q", "free"].map(|name| voc.proposition(name).unwrap());
    let module = Module::from(Clauses::from_iter([[p], [q]])).project(p);
    let (mut search, nothing) = (ConflictDriven::new().start(&module).unwrap(), PartialStructure::new());
    let errors = [
        search.solve_under([!q]).err(),
        search.expand(&nothing.with(!q)).err(),
        search.models(&nothing.with(!q)).err(),
        search.models(&nothing).unwrap().distinct_on(q).try_count().err(),
        search.optimize(&Objective::minimize([q]), &nothing).err(),
        search.brave([q], &nothing).err(),
        search.cautious([q], &nothing).err(),
    ];
    for error in errors {
        assert!(matches!(&error, Some(Error::HiddenAtom { atom, .. }) if atom == "q"), "{error:?}");
    }
    assert!(search.solve_under([free]).unwrap().model().is_some_and(|model| model.holds(free)));
}

#[test]
#[expect(deprecated)]
fn extend_is_the_product_and_add_hides_new_atoms() {
    let mut voc = Vocabulary::new();
    let [p, q] = ["p", "q"].map(|name| voc.proposition(name).unwrap());
    let unit = |literal: modsys::Literal| Clauses::from_iter([[literal]]);
    let [mut extended, mut added] = [(); 2].map(|()| ConflictDriven::new().start(&unit(p.into()).into()).unwrap());
    extended.extend(unit(q.into())).unwrap();
    added.add(unit(q.into())).unwrap();
    assert_eq!(extended.solve_under([!q]), Ok(modsys::Outcome::Core(vec![!q])));
    assert!(matches!(added.solve_under([!q]), Err(Error::HiddenAtom { .. })));
    extended.extend(unit(!q)).unwrap();
    added.add(unit(!q)).unwrap();
    assert_eq!(extended.solve(), Ok(None));
    assert_eq!(added.solve().unwrap().unwrap().to_string(), "{p}");
}

#[test]
fn a_test_that_reads_outside_its_scope_is_a_fault() {
    let mut voc = Vocabulary::new();
    let [p, q] = ["p", "q"].map(|name| voc.proposition(name).unwrap());
    let checker = Module::checker("peeks", Scope::new(p), move |s| s.holds(p) || s.holds(q));
    let cuts = Cuts::new(Scope::new(p), move |s| s.holds(q).then(Linear::new));
    for module in [checker.clone(), -checker.clone(), cuts.into()] {
        let error = (module * Clauses::from_iter([[q]])).count_models().unwrap_err().to_string();
        assert!(error.ends_with("used `q`, which is outside its scope"), "{error}");
    }
    #[cfg(feature = "laws")]
    assert!(modsys::laws::check(checker).is_err());
}
