//! The generators for users' own laws draw what they promise, and shrink.

use modsys::{
    Module, Vocabulary,
    laws::{
        AnyExpression, AnyStructure,
        quickcheck::{Arbitrary, Gen},
    },
    modules::Linear,
};

fn smallest<T: Arbitrary>(fails: impl Fn(&T) -> bool) -> T {
    let mut source = Gen::from_size_and_seed(100, 1);
    let first = std::iter::repeat_with(|| T::arbitrary(&mut source)).take(1000).find(&fails);
    std::iter::successors(first, |last| last.shrink().find(&fails)).last().unwrap()
}

#[test]
fn structures_vary_in_what_is_known_and_shrink_to_the_atoms_that_matter() {
    let (x, mut source) = (Vocabulary::new().numbered("x", 10).unwrap(), Gen::from_size_and_seed(100, 0));
    let mut sizes = [false; 11];
    for any in (0..300).map(|_| AnyStructure::arbitrary(&mut source)) {
        let (known, total) = (any.over(&x), any.total_over(&x));
        assert!(known <= total && total.is_two_valued_on(&x));
        sizes[known.iter().count()] = true;
    }
    assert_eq!(sizes, [true; 11]);
    let wanted = [x.at(3).unwrap().into(), !x.at(7).unwrap()];
    let any = smallest(|any: &AnyStructure| wanted.iter().all(|literal| any.over(&x).holds(literal)));
    assert_eq!((any.over(&x), format!("{any:?}")), (wanted.iter().collect(), "AnyStructure(ffTfffF)".to_owned()));
}

#[test]
fn expressions_are_well_formed_use_every_operator_and_shrink() {
    let mut voc = Vocabulary::new();
    let [p, q, r] = [("p", 2), ("q", 2), ("r", 1)].map(|(name, size)| voc.numbered(name, size).unwrap());
    let (own, mut source) = ([Module::from(Linear::at_most(p.atoms(), 1))], Gen::from_size_and_seed(100, 0));
    let (mut texts, mut contingent) = (String::new(), 0);
    for any in (0..100).map(|_| AnyExpression::arbitrary(&mut source)) {
        let module = any.over(&[&p, &q, &r], &own);
        contingent += usize::from(module.solve().unwrap().is_some() && (-module.clone()).solve().unwrap().is_some());
        assert!(any.over(&[], &[]).scope().is_empty());
        texts += &module.to_string();
    }
    assert!(contingent > 50, "{contingent}");
    for part in [" * ", " + ", "-exists", "select p = q", "rename q -> p", &own[0].to_string()] {
        assert!(texts.contains(part), "{part}");
    }
    let any = smallest(|any: &AnyExpression| any.over(&[&p], &[]).to_string().contains("-exists"));
    assert_eq!(any.over(&[&p], &[]).to_string().rsplit(": ").next(), Some("true"));
}
