//! Certificates: those of right answers are accepted, and nothing gets a wrong answer past the checker.

use std::collections::BTreeSet;

use fastrand::Rng;
use modsys::{
    Atom, Conflict, ConflictDriven, Context, Error, Literal, Module, Objective, PartialStructure, Propagator, Scope,
    Vocabulary,
    certificate::{Certifier, Claim},
    modules::{Clauses, Linear},
    proof::CuttingPlanes,
};

use crate::{
    certified::{certified, check, seeds},
    common::{ATOMS, Expression, Table, World, has, table_of},
};

fn solver(seed: u64) -> ConflictDriven {
    ConflictDriven::new().seed(seed % 3).short_schedule(!seed.is_multiple_of(5))
}

/// Clauses whose models are just the rows of the table.
fn only(world: &World, table: Table) -> Clauses {
    let other = |row: usize| (0..ATOMS).map(move |bit| world.atoms[bit].is(row >> bit & 1 == 0));
    Clauses::from_iter((0..1 << ATOMS).filter(|&row| !has(table, row)).map(other))
}

/// An expression with up to three levels of negation, at times under `maximal`.
fn random(world: &World, rng: &mut Rng, seed: u64) -> (Module, Table) {
    let expression = Expression::random(rng, seed as usize % 4);
    let (module, table) = (expression.module(world), expression.table());
    if !seed.is_multiple_of(7) {
        return (module, table);
    }
    let goals = rng.usize(..1 << ATOMS);
    let is_beaten =
        |own: usize| (0..1 << ATOMS).any(|row| has(table, row) && !row & own & goals == 0 && row & !own & goals != 0);
    (module.maximal(world.subset(goals)), table_of(|row| has(table, row) && !is_beaten(row)))
}

#[test]
fn every_answer_about_a_random_expression_has_a_certificate() {
    let (world, mut steps) = (World::new(), BTreeSet::new());
    for seed in seeds(1200) {
        let rng = &mut Rng::with_seed(seed);
        let (module, table) = random(&world, rng, seed);
        let (claim, text) = certified(&solver(seed), &(module.clone() * only(&world, !table)), None);
        assert_eq!(claim, Claim::NoModel, "seed {seed}");
        steps.extend(text.lines().map(|line| line.split(' ').next().unwrap().to_owned()));

        let weights: Vec<i64> = (0..ATOMS).map(|_| rng.i64(-3..6)).collect();
        let cost = |row: usize| (0..ATOMS).filter(|bit| row >> bit & 1 == 1).map(|bit| weights[bit]).sum::<i64>();
        let least = (0..1 << ATOMS).filter(|&row| has(table, row)).map(cost).min();
        let objective = Objective::minimize(weights.iter().copied().zip(world.atoms.iter().copied()));
        let module = module * Module::top().project(&world.atoms[..]);
        match certified(&solver(seed), &module, rng.bool().then_some(&objective)).0 {
            Claim::Model(model) => assert_eq!(world.completions(&model) & !table, 0, "seed {seed}"),
            Claim::Optimum(_, value) => assert_eq!(value, [least.unwrap()], "seed {seed}"),
            _ => assert_eq!(table, 0, "seed {seed}"),
        }
    }
    for step in ["c", "lemma", "core", "witness", "in"] {
        assert!(steps.contains(step), "no certificate has `{step}`: {steps:?}");
    }
}

#[test]
fn a_wrong_answer_gets_no_certificate() {
    let x = Vocabulary::new().numbered("x", 3).unwrap();
    let (module, objective) = (Module::from(Linear::at_least(x.atoms(), 1)), Objective::minimize(x.atoms()));
    for (value, reason) in [(false, "no model"), (true, "better")] {
        let fixed = Module::from(Clauses::from_iter(x.atoms().map(|atom| [atom.is(value)])));
        let model = fixed.solve().unwrap().unwrap();
        let mut text = Vec::new();
        let outcome = Certifier::new(&mut text).certify(&ConflictDriven::new(), &module, &model, Some(&objective));
        assert!(matches!(&outcome, Err(error @ Error::NoProof { .. }) if error.to_string().contains(reason)));
        assert!(check(str::from_utf8(&text).unwrap(), &module, Some(&objective)).is_err());
    }
}

/// The line with a number dropped, negated, doubled or replaced.
fn mutated(line: &str, rng: &mut Rng) -> String {
    let mut words: Vec<String> = line.split(' ').map(str::to_owned).collect();
    for _ in 0..rng.usize(..3) {
        let place = rng.usize(..words.len());
        match (words[place].parse::<i64>(), rng.u8(..5)) {
            (Err(_), _) => {}
            (Ok(number), 0) => words[place] = (-number).to_string(),
            (Ok(_), 1) => words[place] = rng.i64(-14..15).to_string(),
            (Ok(_), 2) => words.insert(place, rng.i64(-14..15).to_string()),
            (Ok(_), _) => _ = words.remove(place),
        }
    }
    words.join(" ")
}

/// A forger adds steps for as long as the checker accepts them. They are those of refutations of the same expression
/// beside other clauses, and mutations of those.
#[test]
fn no_steps_refute_an_expression_that_has_a_model() {
    let (world, mut accepted, mut rejected) = (World::new(), BTreeSet::new(), BTreeSet::new());
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let (module, table) = random(&world, rng, seed);
        let Some(&kept) = rng.choice(&Vec::from_iter((0..1 << ATOMS).filter(|&row| has(table, row)))) else { continue };
        let module =
            module * Linear::at_least(world.atoms.iter().map(|&atom| (rng.i64(1..4), atom)), kept.count_ones());
        let forged = module.clone() * only(&world, !table | 1 << kept);
        let mut start = Vec::new();
        assert!(Certifier::new(&mut start).refute(&solver(seed), &forged).unwrap().is_some());
        let mut text: String = str::from_utf8(&start).unwrap().split_inclusive('\n').take(4).collect();
        let pool = certified(&solver(seed).proof_system(CuttingPlanes), &(module * only(&world, !table)), None).1;
        let lines: Vec<&str> = pool.lines().skip(4).filter(|line| !line.starts_with("end")).collect();
        for line in lines.iter().cycle().take(200) {
            let (step, keyword) = (mutated(line, rng) + "\n", line.split(' ').next().unwrap().to_owned());
            let rejection = check(&format!("{text}{step}end 0\n"), &forged, None).unwrap_err();
            assert!(!rejection.cause().contains("checksum"), "seed {seed} is refuted by\n{text}{step}");
            if rejection.cause().contains("are no refutation") {
                text += &step;
                accepted.insert(keyword);
            } else {
                rejected.insert(keyword);
            }
        }
    }
    for step in ["c", "lemma", "core", "witness"] {
        assert!(accepted.contains(step) && rejected.contains(step), "{step}: {accepted:?} {rejected:?}");
    }
}

/// At most one atom is true. With `is_hasty`, it blames a false atom on nothing.
#[derive(Clone)]
struct AtMostOne {
    atoms: Vec<Atom>,
    is_hasty: bool,
}

impl Propagator for AtMostOne {
    fn scope(&self) -> Scope {
        self.atoms.iter().copied().collect()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let Some(&chosen) = self.atoms.iter().find(|&&atom| cx.value(atom) == Some(true)) else { return Ok(()) };
        let reason: Vec<Literal> = if self.is_hasty { vec![] } else { vec![chosen.into()] };
        self.atoms.iter().filter(|&&atom| atom != chosen).try_for_each(|&atom| cx.set_because(!atom, reason.clone()))
    }
}

/// Pigeons, and holes that the user's module guards.
fn pigeons(pigeons: usize, holes: usize, is_hasty: bool) -> Module {
    let sits: Vec<Atom> = Vocabulary::new().numbered("sits", pigeons * holes).unwrap().atoms().collect();
    let hole =
        |hole| Module::from(AtMostOne { atoms: sits.iter().copied().skip(hole).step_by(holes).collect(), is_hasty });
    Module::product((0..holes).map(hole)) * Clauses::from_iter(sits.chunks(holes).map(<[Atom]>::to_vec))
}

#[test]
fn a_reason_that_is_too_short_is_rejected_at_its_lemma() {
    assert_eq!(certified(&solver(0), &pigeons(5, 4, false), None).0, Claim::NoModel);
    let (module, mut text) = (pigeons(5, 4, true), Vec::new());
    assert_eq!(Certifier::new(&mut text).refute(&solver(0), &module), Ok(None));
    let text = String::from_utf8(text).unwrap();
    let rejection = check(&text, &module, None).unwrap_err();
    assert!(text.lines().nth(rejection.line() as usize - 1).unwrap().starts_with("lemma"), "{rejection}");
}

#[test]
fn a_certificate_that_is_cut_off_or_altered_is_rejected_with_its_line() {
    let module = pigeons(4, 3, false);
    let text = certified(&solver(0), &module, None).1;
    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    let line_of = |text: &str| check(text, &module, None).unwrap_err().line() as usize;
    for end in 0..text.len() - 1 {
        assert_eq!(line_of(&text[..end]), text[..end].lines().count().max(1), "cut at {end}");
    }
    for (place, line) in lines.iter().enumerate() {
        let with = |new: &str| [&lines[..place], &[new], &lines[place + 1..]].concat().concat();
        assert!(line_of(&with("")) >= place);
        assert!(line_of(&with(&line.repeat(2))) > place);
        assert!(line_of(&with(&line.replace('\n', " 2\n"))) > place);
        assert_eq!(line_of(&with("c x\n")), place + 1);
    }
    assert_eq!(line_of(&(text.clone() + "c\n")), lines.len() + 1);
    assert_eq!(line_of(&[lines[..4].concat(), "c\n".to_owned(), lines[4..].concat()].concat()), 5);
    assert!(
        check(&text.replace("certificate 1", "certificate 2"), &module, None).unwrap_err().cause().contains("version")
    );
    assert!(check(&text, &pigeons(3, 3, false), None).unwrap_err().cause().contains("another problem"));
    assert_eq!(check(&format!("\u{feff}{}", text.replace('\n', " \r\n")), &module, None), Ok(Claim::NoModel));
}

#[test]
fn another_model_or_objective_does_not_fit_the_certificate_of_an_optimum() {
    let x = Vocabulary::new().numbered("x", 4).unwrap();
    let (module, objective) = (Module::from(Linear::at_least(x.atoms(), 2)), Objective::minimize((1..).zip(x.atoms())));
    let (claim, text) = certified(&solver(0), &module, Some(&objective));
    assert!(matches!(claim, Claim::Optimum(_, value) if value == [3]) && text.contains("optimum 1 1 0 0"), "{text}");
    for model in ["optimum 1 0 0 0", "optimum 1 0 1 0", "optimum 1 1 0", "optimum 2 1 0 0", "none"] {
        assert!(check(&text.replace("optimum 1 1 0 0", model), &module, Some(&objective)).is_err(), "{model}");
    }
    assert!(check(&text, &module, Some(&Objective::maximize((1..).zip(x.atoms())))).is_err());
    assert!(check(&text, &module, None).is_err());
}

#[test]
fn a_strategy_answers_each_structure_with_a_model_of_the_negated_operand() {
    let (world, mut answers) = (World::new(), 0);
    // The last one hides an atom at two levels.
    for seed in seeds(600).chain([4453]) {
        let rng = &mut Rng::with_seed(seed);
        let (operand, kept) = (Expression::random(rng, seed as usize % 2), rng.usize(..1 << ATOMS));
        if operand.module(&world).scope().atoms().all(|atom| world.subset(kept).contains(&atom)) {
            continue;
        }
        let answered = Expression::Projection(Box::new(operand.clone()), kept).table();
        let game = Module::from(only(&world, answered)) * -operand.module(&world).project(world.subset(kept));
        let strategy = solver(seed).strategy(&game).unwrap().unwrap();
        for row in (0..1 << ATOMS).filter(|&row| has(answered, row) && row & !kept == 0) {
            let known: PartialStructure = (0..ATOMS)
                .filter(|bit| kept >> bit & 1 == 1)
                .map(|bit| world.atoms[bit].is(row >> bit & 1 == 1))
                .collect();
            let response = strategy.respond(&known).unwrap_or_else(|| panic!("seed {seed}: no response to {known}"));
            let rows = world.completions(&known) & world.completions(&response.restrict(world.subset(!kept)));
            assert!(
                rows != 0 && rows & !operand.table() == 0,
                "seed {seed}: {response} does not answer {known}\n{operand:?}"
            );
            answers += 1;
        }
    }
    assert!(answers > 1000);
}

#[test]
fn the_checker_names_nothing_of_the_search() {
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src/checker")).unwrap() {
        let text = std::fs::read_to_string(file.unwrap().path()).unwrap();
        assert!(!text.contains("engine::") && !text.contains("solver::"));
    }
}
