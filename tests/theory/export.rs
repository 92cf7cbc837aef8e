//! Exported expressions say what the expressions say.

use modsys::{
    Module, Vocabulary,
    formats::{Cnf, Export, ExportError, Game, Qcir, Quantifier, Source},
    modules::Clauses,
};

use crate::{
    generator::{Case, FIRST_ORDER, Features},
    ground,
};

fn written(module: &Module) -> [Result<String, ExportError>; 2] {
    let export = Export::new(module).unwrap();
    let (mut dimacs, mut qcir) = (Vec::new(), Vec::new());
    [export.write_dimacs(&mut dimacs).map(|()| dimacs), export.write_qcir(&mut qcir).map(|()| qcir)]
        .map(|text| text.map(|text| String::from_utf8(text).unwrap()))
}

#[test]
fn a_line_break_in_a_name_stays_in_its_comment() {
    let atom = Vocabulary::new().relation("p", ["a\noutput(1)"]).unwrap();
    let [dimacs, qcir] = written(&Clauses::from_iter([atom.atoms()]).into());
    assert_eq!(dimacs.unwrap(), "c 1 p(a\\noutput(1))\np cnf 1 1\nc p show 1 0\n1 0\n");
    assert_eq!(qcir.unwrap(), "#QCIR-G14 2\n# 1 p(a\\noutput(1))\nexists(1)\noutput(2)\n2 = and(1)\n");
}

#[test]
fn quotes_brackets_and_carriage_returns_in_a_name_add_nothing_to_a_circuit() {
    let atom = Vocabulary::new().relation("p", ["\")]\rforall(1)\r\n2 = or()"]).unwrap();
    let [_, qcir] = written(&Clauses::from_iter([atom.atoms()]).into());
    let qcir = Source::from_text("written", qcir.unwrap());
    let statements: Vec<&str> = qcir.text().lines().filter(|line| !line.starts_with('#')).collect();
    assert_eq!(statements, ["exists(1)", "output(2)", "2 = and(1)"]);
}

#[test]
fn selection_and_renaming_become_clauses() {
    let mut vocabulary = Vocabulary::new();
    let [p, q, r] = ["p", "q", "r"].map(|name| vocabulary.relation(name, [()]).unwrap());
    let module = Module::from(Clauses::from_iter([p.atoms()])).rename([(&p, &q)]).select(&q, &r);
    let [holds, _] = written(&module);
    assert_eq!(holds.unwrap(), "c 1 q\nc 2 r\np cnf 2 3\nc p show 1 2 0\n-1 2 0\n1 -2 0\n1 0\n");
    let [fails, _] = written(&-module);
    assert!(fails.unwrap().ends_with("p cnf 4 5\nc p show 1 2 0\n-3 1 0\n-3 -2 0\n-4 -1 0\n-4 2 0\n3 4 -1 0\n"));
}

#[test]
fn dimacs_refuses_a_negated_quantifier() {
    let [dimacs, qcir] = written(ground("output p/0. !q/0: p | q.", "").module());
    assert!(matches!(dimacs, Err(ExportError::Nested)) && qcir.unwrap().contains("forall(2)"));
}

#[test]
fn random_theories_keep_their_models_when_written_and_read_back() {
    for seed in 0..100 {
        let case = Case::new(seed, Features { second_order: seed % 3 > 0, ..FIRST_ORDER });
        let (ground, mut rng) = (ground(&case.theory, &case.facts), fastrand::Rng::with_seed(seed));
        for _ in 0..4 {
            let guess: Vec<_> = ground.module().scope().atoms().map(|atom| atom.is(rng.bool())).collect();
            let mut atoms: Vec<_> =
                guess.iter().filter(|literal| literal.is_positive()).map(ToString::to_string).collect();
            atoms.sort();
            let [dimacs, qcir] =
                written(&(ground.module().clone() * guess.iter().map(|literal| [literal]).collect::<Clauses>()));
            let read = |text: String| Source::from_text("written", text);
            let from_dimacs = dimacs.ok().map(|text| Cnf::read(&read(text)).unwrap()).map(|cnf| {
                assert_eq!(cnf.warnings(), []);
                (cnf.to_module(&mut Vocabulary::new()).unwrap().0, Quantifier::Exists)
            });
            let game = Game::try_from(&Qcir::read(&read(qcir.unwrap())).unwrap()).unwrap();
            let from_qcir = (game.to_module(&mut Vocabulary::new()).unwrap().0, game.first_player());
            for (module, player) in from_dimacs.into_iter().chain([from_qcir]) {
                let holds = module.solve().unwrap().is_some() == (player == Quantifier::Exists);
                assert_eq!(holds, case.models.contains_key(&atoms), "{atoms:?}\n{}{}", case.theory, case.facts);
            }
        }
    }
}
