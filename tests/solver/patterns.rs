//! Patterns, refuters and the recursion operator, against the set semantics.

use fastrand::Rng;
use modsys::{
    Atom, ConflictDriven, Literal, Model, Module, PartialStructure, Propagator, Refuter, Shape, Solver, Vocabulary,
    modules::{Clauses, Linear},
};

use crate::common::{Expression, World};

/// Each bit of `style` switches one option on.
fn refuting(part: &dyn Propagator, style: u64) -> Option<Module> {
    let Shape::Complement(projection) = part.shape() else { return None };
    let Shape::Projection(operand, _) = projection.shape() else { return None };
    let (operand, shown) = (Module::from(operand), projection.scope());
    let mut refuter = Refuter::new(operand.clone(), &shown).partial(style & 1 > 0);
    if style & 2 > 0 {
        refuter = refuter.find(move |known| ConflictDriven::new().expand(&operand, known).unwrap().map(Into::into));
    }
    if style & 4 > 0 {
        let denied = move |witness: &Model| Vec::from_iter(shown.atoms().map(|atom| atom.is(!witness.holds(atom))));
        refuter = refuter.learn(move |witness| Clauses::from_iter([denied(witness)]));
    }
    Some(refuter.into())
}

#[test]
fn refuters_have_the_models_of_the_negated_projection() {
    let world = World::new();
    for seed in 0..320 {
        let expression = Expression::random(&mut Rng::with_seed(seed), 1 + seed as usize / 8 % 2);
        let solver = ConflictDriven::new().verify(true).pattern(move |part| refuting(part, seed));
        let models = solver.expansions(&expression.module(&world), &PartialStructure::new());
        assert_eq!(world.table(models.unwrap().map(Result::unwrap)), expression.table(), "seed {seed}");
    }
}

#[test]
fn a_faulty_pattern_or_refuter_is_an_error() {
    let mut voc = Vocabulary::new();
    let [p, q, r] = ["p", "q", "r"].map(|name| voc.proposition(name).unwrap());
    let stray = ConflictDriven::new().pattern(move |_| Some(r.into())).start(&p.into()).err().unwrap();
    assert!(stray.to_string().contains("about `r`, which is outside its scope"), "{stray}");

    let refuter = Refuter::new(Clauses::from_iter([[p], [q]]), p);
    let fault = |refuter: Refuter| (Module::from(refuter) * p).solve().unwrap_err().to_string();
    assert!(fault(refuter.clone().find(move |_| Some([!q].into_iter().collect()))).contains("no witness"));
    assert!(fault(refuter.learn(move |_| p)).contains("does not rule out the witness"));
}

#[test]
fn a_pattern_may_keep_the_part_in_its_replacement() {
    let x: Vec<Atom> = Vocabulary::new().numbered("x", 3).unwrap().atoms().collect();
    let doubled = ConflictDriven::new().pattern(|part| Some(Module::from(part) * part));
    assert_eq!(doubled.count_expansions(&Linear::at_most(&x, 1).into(), &PartialStructure::new()), Ok(4.into()));
}

#[test]
fn recursion_gives_the_limit_of_the_steps() {
    const SIZE: usize = 4;
    let mut voc = Vocabulary::new();
    let [given, now, next] = ["given", "now", "next"].map(|name| voc.numbered(name, SIZE).unwrap());
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let rule = |_| {
            let parameter = given.nth(rng.usize(..SIZE)).unwrap().is(rng.bool());
            let terms = now.atoms().map(Literal::from).chain([parameter]).map(|literal| (rng.i64(0..3), literal));
            (terms.collect::<Vec<_>>(), rng.i64(0..4))
        };
        let rules: Vec<(Vec<(i64, Literal)>, i64)> = (0..SIZE).map(rule).collect();
        let step = Module::product(rules.iter().zip(next.atoms()).map(|((terms, bound), head)| {
            let body = Module::from(Linear::at_least(terms, *bound));
            if seed % 2 == 0 { body.reify(head) } else { -body + head }
        }));
        let recursion = step.recursion(&now, &next);
        for bits in 0..1 << SIZE {
            let known: PartialStructure =
                given.atoms().zip(0..).map(|(atom, at)| atom.is(bits >> at & 1 == 1)).collect();
            let mut limit = known.clone();
            for (head, (terms, bound)) in (0..SIZE).flat_map(|_| now.atoms().zip(&rules)) {
                if terms.iter().filter(|term| limit.holds(term.1)).map(|term| term.0).sum::<i64>() >= *bound {
                    limit = limit.with(head);
                }
            }
            let found: Vec<String> = recursion.expansions(&known).unwrap().map(|m| m.unwrap().show(&now)).collect();
            assert_eq!(found, [limit.show(&now)], "seed {seed}");
        }
    }
}
