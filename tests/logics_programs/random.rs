//! Every way to solve a program gives the answers that brute force does.

use std::collections::BTreeSet;

use modsys::{
    Atom, ConflictDriven, Model, Module, Number, Objective, PartialStructure, Vocabulary,
    logics::program::{Body, Program, Semantics, Translation},
    theory::Theory,
};

use crate::{
    read,
    spec::{Rule, Set, Spec, holds},
};

const BOTH: [Semantics; 2] = [Semantics::Stable, Semantics::Grounded];

/// What an answer shows, and what it costs.
type Seen = (Vec<String>, Vec<Number>);

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort();
    items
}

fn models(module: &Module) -> impl Iterator<Item = Model> + use<> {
    module.models().unwrap().map(Result::unwrap)
}

fn cost(objective: Option<&Objective>, model: &Model) -> Vec<Number> {
    objective.map_or(Vec::new(), |objective| objective.value(model))
}

fn expected(spec: &Spec, semantics: Semantics) -> Vec<Seen> {
    sorted(spec.answers(semantics).into_iter().map(|model| (spec.shown(model), spec.cost(model))))
}

fn found(translation: &Translation) -> Vec<Seen> {
    let see =
        |model: Model| (translation.shown(&model).map(String::from).collect(), cost(translation.objective(), &model));
    sorted(models(translation.module()).map(see))
}

/// The spec by the builder, with all its atoms.
fn build(spec: &Spec) -> (Program, Vec<Atom>) {
    let mut vocabulary = Vocabulary::new();
    let atoms: Vec<Atom> = vocabulary.numbered("a", spec.atoms as usize).unwrap().atoms().collect();
    let literal = |number: &i32| atoms[number.unsigned_abs() as usize - 1].is(*number > 0);
    let mut program = Program::new(&vocabulary);
    for rule in spec.all_rules() {
        let head = rule.head.iter().map(|atom| literal(atom).atom());
        let body = match rule.bound {
            Some(bound) => Body::at_least(rule.body.iter().map(|term| (term.1 as u64, literal(&term.0))), bound),
            None => rule.body.iter().map(|term| literal(&term.0)).into(),
        };
        if rule.is_choice {
            program.choice(head, body)
        } else {
            program.rule(head, body)
        };
    }
    for (from, to, condition) in &spec.edges {
        program.edge((*from).into(), (*to).into(), condition.iter().map(literal));
    }
    for (k, condition) in spec.outputs.iter().enumerate() {
        program.show(&k.to_string(), condition.iter().map(literal));
    }
    for (priority, number, cost) in &spec.costs {
        program.minimize(*priority, [(*cost, literal(number))]);
    }
    atoms.iter().for_each(|&atom| _ = program.constraint([atom.into(), !atom]));
    (program, atoms)
}

fn set_of(model: &Model, atoms: &[Atom]) -> Set {
    atoms.iter().zip(1..).filter(|(atom, _)| model.holds(*atom)).map(|(_, number)| 1 << number).sum()
}

#[test]
fn a_translation_has_one_model_for_each_answer() {
    for semantics in BOTH {
        for seed in 0..1000 {
            let spec = Spec::random(seed, semantics, true);
            let translation = read(&spec.aspif()).translate(semantics).unwrap();
            assert_eq!(found(&translation), expected(&spec, semantics), "{semantics:?} {seed}\n{}", spec.aspif());
        }
    }
}

#[test]
fn rules_with_the_same_disjunction_found_an_atom_only_by_their_own_bodies() {
    for seed in 0..1500 {
        let (mut spec, rng) = (Spec::random(seed, Semantics::Stable, false), &mut fastrand::Rng::with_seed(!seed));
        spec.rules.truncate(rng.usize(..4));
        let [a, b, c, d] = [(); 4].map(|()| rng.i32(1..=spec.atoms));
        spec.rules.extend([Rule::plain(false, vec![c], [a]), Rule::plain(true, vec![d], [])]);
        let bodies = [vec![c], vec![a], vec![d], vec![-d], vec![c, d], vec![c, -c], vec![-b], vec![]];
        for _ in 0..rng.usize(2..5) {
            spec.rules.push(Rule::plain(false, vec![a, b], rng.choice(&bodies).unwrap().clone()));
        }
        spec.rules.extend(rng.bool().then(|| Rule::plain(false, vec![], [b])));
        rng.shuffle(&mut spec.rules);
        let translation = read(&spec.aspif()).translate(Semantics::Stable).unwrap();
        assert_eq!(found(&translation), expected(&spec, Semantics::Stable), "{seed}\n{}", spec.aspif());
    }
}

#[test]
fn a_built_programs_module_has_its_answers_with_and_without_horn_reasoning() {
    for semantics in BOTH {
        for seed in 0..400 {
            let spec = Spec::random(seed, semantics, true);
            let (program, atoms) = build(&spec);
            let module = program.module(semantics).unwrap();
            assert!(module.scope().atoms().eq(atoms.iter().copied()));
            let mut search = ConflictDriven::new()
                .seed(seed)
                .short_schedule(seed % 5 > 0)
                .horn(seed % 2 == 0)
                .start(&module)
                .unwrap();
            let answers = search.models(&PartialStructure::new()).unwrap().map(Result::unwrap).map(|model| {
                let set = set_of(&model, &atoms);
                assert!(program.shown(&model).eq(spec.shown(set)));
                assert_eq!(cost(program.objective().as_ref(), &model), spec.cost(set));
                set
            });
            assert_eq!(sorted(answers), spec.answers(semantics), "{semantics:?} {seed}\n{}", spec.aspif());
        }
    }
}

#[test]
fn a_programs_module_can_be_projected_and_complemented() {
    for semantics in BOTH {
        for seed in 0..150 {
            let spec = Spec::random(seed, semantics, true);
            let (program, atoms) = build(&spec);
            let shown = &atoms[..atoms.len().div_ceil(2)];
            let reached: BTreeSet<Set> =
                spec.answers(semantics).iter().map(|set| set & ((2 << shown.len()) - 1)).collect();
            let others = (0..1 << shown.len()).map(|bits| bits << 1).filter(|set| !reached.contains(set));
            let complement = -program.module(semantics).unwrap().project(shown);
            let found = sorted(models(&complement).map(|model| set_of(&model, shown)));
            assert_eq!(found, sorted(others), "{semantics:?} {seed}\n{}", spec.aspif());
        }
    }
}

#[test]
fn projected_answers_differ_on_the_projected_atoms_or_else_on_what_they_show() {
    for seed in 0..400 {
        let spec = Spec::random(seed, Semantics::Stable, false);
        let key = |&model: &Set| match &spec.projection {
            Some(atoms) => atoms.iter().map(|&atom| holds(model, atom).to_string()).collect(),
            None => spec.shown(model),
        };
        let keys: BTreeSet<Vec<String>> = spec.answers(Semantics::Stable).iter().map(key).collect();
        let translation = read(&spec.aspif()).translate(Semantics::Stable).unwrap();
        let found = translation.module().models().unwrap().distinct_on(translation.projection());
        let shown: Vec<Vec<String>> =
            found.map(|model| translation.shown(&model.unwrap()).map(String::from).collect()).collect();
        assert_eq!(shown.len(), keys.len(), "{seed}\n{}", spec.aspif());
        assert!(shown.iter().all(|shown| spec.answers(Semantics::Stable).iter().any(|&set| spec.shown(set) == *shown)));
    }
}

#[test]
fn the_papers_theories_agree_with_the_translation() {
    for semantics in BOTH {
        let theory = Theory::parse(semantics.paper_theory()).unwrap();
        for seed in 0..200 {
            let spec = Spec::random(seed, semantics, false);
            let by_paper = found(&read(&spec.in_the_papers_terms().aspif()).translate_under(&theory).unwrap());
            assert_eq!(by_paper, found(&read(&spec.aspif()).translate(semantics).unwrap()), "{semantics:?} {seed}");
            assert_eq!(by_paper, expected(&spec, semantics), "{semantics:?} {seed}\n{}", spec.aspif());
        }
    }
}

#[test]
fn the_printed_theories_state_the_semantics_of_every_kind_of_rule() {
    for semantics in BOTH {
        let theory = Theory::parse(semantics.theory()).unwrap();
        for seed in 0..200 {
            let spec = Spec::random(seed, semantics, false);
            let translation = read(&spec.aspif()).translate_under(&theory).unwrap();
            assert_eq!(found(&translation), expected(&spec, semantics), "{semantics:?} {seed}\n{}", spec.aspif());
        }
    }
}
