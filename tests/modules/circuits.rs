//! Circuits.

use fastrand::Rng;
use modsys::{
    Atom, ConflictDriven, Error, Module, PartialStructure, Polarity, Vocabulary,
    formats::{Export, ExportError, Game, Qcir, Quantifier, Source},
    modules::{Circuit, Clauses, Linear, Signal},
};

use crate::oracle::{assert_means, atoms, for_seeds};

/// The truth tables of five atoms.
const COLUMNS: [u32; 5] = [0xAAAA_AAAA, 0xCCCC_CCCC, 0xF0F0_F0F0, 0xFF00_FF00, 0xFFFF_0000];

fn row(atoms: &[Atom], structure: &PartialStructure) -> usize {
    atoms.iter().rfold(0, |row, atom| row << 1 | usize::from(structure.holds(atom)))
}

/// A module over `x` with its truth table. Only a clausal one can be exported.
fn random(rng: &mut Rng, x: &[Atom], depth: usize, is_clausal: bool) -> (Module, u32) {
    let mut circuit = Circuit::new();
    let mut gates = vec![(Signal::TRUE, !0)];
    gates.extend(x.iter().zip(COLUMNS).map(|(atom, column)| (circuit.literal(atom), column)));
    for _ in 0..rng.usize(1..10) {
        let [a, b, c, d] = [0, 0, gates.len() - 3, gates.len() - 1].map(|from| {
            let ((signal, table), sign) = (gates[rng.usize(from..gates.len())], rng.bool());
            (signal.is(sign), if sign { table } else { !table })
        });
        gates.push(match rng.u8(..7) {
            0 => (circuit.and([b.0, c.0, d.0]), b.1 & c.1 & d.1),
            1 => (circuit.xor(a.0, d.0), a.1 ^ d.1),
            2 => (circuit.if_then_else(c.0, a.0, d.0), c.1 & a.1 | !c.1 & d.1),
            3 | 4 if !is_clausal => {
                let (terms, bound) = ([a, b, c, d].map(|gate| (rng.i32(-1..3), gate)), rng.i32(0..4));
                let sum =
                    |row: u32| terms.iter().map(|(weight, gate)| weight * (gate.1 >> row & 1) as i32).sum::<i32>();
                let table = (0..32).map(|row| u32::from(sum(row) >= bound) << row).sum();
                (circuit.at_least(terms.map(|(weight, gate)| (weight, gate.0)), bound), table)
            }
            5 if depth > 0 => {
                let ((module, table), hidden) = (random(rng, x, depth - 1, is_clausal), rng.usize(..5));
                let either = (table | table << (1 << hidden)) & COLUMNS[hidden];
                let quantifier = circuit.holds(module.hide(x[hidden]));
                (circuit.xor(quantifier, d.0), (either | either >> (1 << hidden)) ^ d.1)
            }
            _ => (circuit.or([c.0, d.0]), c.1 | d.1),
        });
    }
    let (output, table) = gates[gates.len() - 1];
    (circuit.into_module(output).unwrap(), table)
}

#[test]
fn a_circuit_has_its_truth_table() {
    for_seeds(120, |rng| {
        let x = atoms(5);
        let (module, table) = random(rng, &x, 1, false);
        assert_means(module, rng, |structure| table >> row(&x, structure) & 1 == 1);
    });
}

#[test]
fn an_exported_circuit_has_the_same_truth_table() {
    for_seeds(60, |rng| {
        let x = atoms(5);
        let (module, table) = random(rng, &x, 2, true);
        for sign in [true, false, true, false] {
            let given: PartialStructure = x.iter().map(|atom| atom.is(rng.bool())).collect();
            let units: Clauses = given.literals().map(|literal| [literal]).collect();
            let mut text = Vec::new();
            let signed = if sign { module.clone() } else { -module.clone() };
            Export::new(&(signed * units)).unwrap().write_qcir(&mut text).unwrap();
            let qcir = Qcir::read(&Source::from_text("written", String::from_utf8(text).unwrap())).unwrap();
            let game = Game::try_from(&qcir).unwrap();
            let wins = game.to_module(&mut Vocabulary::new()).unwrap().0.solve().unwrap().is_some();
            assert_eq!(game.first_player(), Quantifier::Exists);
            assert_eq!(wins, (table >> row(&x, &given) & 1 == 1) == sign, "{module} on {given}");
        }
    });
}

#[test]
fn equal_gates_are_one_and_constants_fold() {
    let (x, mut circuit) = (atoms(3), Circuit::new());
    let [a, b, c] = [0, 1, 2].map(|index| circuit.literal(x[index]));
    assert_eq!(circuit.literal(!x[0]), !a);
    assert_eq!(circuit.and([a, b, Signal::TRUE]), !circuit.or([!b, !a, !b]));
    assert_eq!(circuit.xor(a, b), circuit.if_then_else(b, !a, a));
    assert_eq!(circuit.at_least([(1, a), (1, b), (1, c)], 2), circuit.at_least([(1, c), (-1, !b), (1, a)], 1));
    assert_eq!(circuit.at_least([(u128::MAX, a), (u128::MAX, b)], u128::MAX), circuit.or([a, b]));
    assert_eq!(circuit.or([a, !a]), Signal::TRUE);
}

#[test]
fn the_scope_has_every_atom_given_with_its_polarity() {
    let (x, mut circuit) = (atoms(4), Circuit::new());
    let [a, b, c, _] = [0, 1, 2, 3].map(|index| circuit.literal(x[index]));
    let output = circuit.if_then_else(a, b, !c);
    let polarities = Vec::from_iter(circuit.into_module(output).unwrap().scope().iter().map(|entry| entry.1));
    assert_eq!(polarities, [Polarity::BOTH, Polarity::POSITIVE, Polarity::NEGATIVE, Polarity::NONE]);
}

#[test]
fn a_horn_formula_under_a_negated_projection_needs_no_inner_engine() {
    // On a ring, each node follows from the one before it, if either of two links is there.
    let (x, mut circuit) = (atoms(30), Circuit::new());
    let signals = Vec::from_iter(x.iter().map(|atom| circuit.literal(atom)));
    let mut rules = vec![signals[0], !signals[5]];
    for node in 0..10 {
        let link = circuit.or([signals[10 + node], signals[20 + node]]);
        let body = circuit.and([signals[node], link]);
        rules.push(circuit.or([!body, signals[(node + 1) % 10]]));
    }
    let closed = circuit.and(rules);
    let reaches = -circuit.into_module(closed).unwrap().hide(&x[..10]);
    let mut search = ConflictDriven::new().start(&reaches).unwrap();
    let model = search.solve().unwrap().unwrap();
    assert!((0..5).all(|node| model.holds(x[10 + node]) || model.holds(x[20 + node])));
    let counts = search.statistics().total();
    assert_eq!((counts.engines, counts.horn_theories), (1, 1));
}

#[test]
fn a_long_chain_of_shared_gates_is_printed_exported_and_solved_in_both_senses() {
    let (x, mut circuit) = (atoms(3_000), Circuit::new());
    let odd = x.iter().fold(Signal::FALSE, |parity, atom| {
        let bit = circuit.literal(atom);
        let [either, both] = [circuit.or([parity, bit]), circuit.and([parity, bit])];
        circuit.and([either, !both])
    });
    let odd = circuit.into_module(odd).unwrap();
    assert!(odd.to_string().len() < 200 * x.len());
    let ones = Clauses::from_iter(x.iter().map(|&atom| [atom]));
    assert!(!Export::new(&-odd.clone()).unwrap().is_nested());
    assert!((odd.clone() * ones.clone()).solve().unwrap().is_none() && (-odd * ones).solve().unwrap().is_some());
}

#[test]
fn a_circuit_prints_each_shared_gate_once_and_its_modules_after_it() {
    let (mut vocabulary, mut circuit) = (Vocabulary::new(), Circuit::new());
    let [p, q] = ["p", "q"].map(|name| vocabulary.proposition(name).unwrap());
    let (a, b, few) = (circuit.literal(p), circuit.literal(q), circuit.holds(Linear::at_most([p, q], 1)));
    let both = circuit.and([a, !b]);
    let either = circuit.or([both, few]);
    let output = circuit.xor(both, either);
    let module = circuit.into_module(output).unwrap();
    assert_eq!(module.to_string(), "(g1 = (p & ~q); (g1 ^ ($1 | g1)))((~p + ~q >= 1))");
}

#[test]
fn of_the_true_thresholds_only_at_most_one_is_exported() {
    let (x, mut circuit) = (atoms(5), Circuit::new());
    // A repeated input must not spoil that.
    let terms = Vec::from_iter(x.iter().chain(&x[..1]).map(|atom| (1, circuit.literal(atom))));
    let several = circuit.at_least(terms, 2);
    let several = circuit.into_module(several).unwrap();
    assert!(matches!(Export::new(&several), Err(ExportError::Opaque { .. })) && Export::new(&-several).is_ok());
}

#[test]
fn a_signal_that_the_circuit_cannot_have_made_is_an_error() {
    let (x, mut larger, mut circuit) = (atoms(3), Circuit::new(), Circuit::new());
    let foreign = x.iter().map(|atom| larger.literal(atom)).fold(Signal::TRUE, |_, last| last);
    assert!(matches!(circuit.clone().into_module(foreign), Err(Error::FaultyModule { .. })));
    let own = circuit.literal(x[0]);
    let output = circuit.and([own, foreign]);
    assert!(matches!(circuit.into_module(output), Err(Error::FaultyModule { .. })));
}
