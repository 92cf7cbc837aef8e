//! Quantified formulas against a direct evaluator.

use std::{collections::BTreeMap, fmt::Write};

use fastrand::Rng;
use modsys::{
    ConflictDriven, Vocabulary,
    formats::{Cnf, Game, Qcir, Quantifier},
};

use crate::source;

const VARIABLES: usize = 4;

/// Nodes count from 1: first the variables, then the gates. The last gate is the output.
struct Formula {
    prefix: Vec<(bool, i32)>,
    gates: Vec<(&'static str, Vec<i32>)>,
}

fn keyword(exists: bool) -> &'static str {
    if exists { "exists" } else { "forall" }
}

fn wire(rng: &mut Rng, nodes: usize) -> i32 {
    rng.i32(1..=nodes as i32) * if rng.bool() { 1 } else { -1 }
}

fn set(values: u32, variable: i32, value: bool) -> u32 {
    values & !(1 << variable) | u32::from(value) << variable
}

fn is_true(values: u32, literal: i32) -> bool {
    (values >> literal.abs() & 1 == 1) == (literal > 0)
}

impl Formula {
    fn new(rng: &mut Rng, gates: Vec<(&'static str, Vec<i32>)>) -> Self {
        let mut prefix: Vec<_> = (1..=VARIABLES as i32).map(|variable| (rng.bool(), variable)).collect();
        rng.shuffle(&mut prefix);
        prefix.truncate(rng.usize(..8));
        Self { prefix, gates }
    }

    fn value(&self, wire: i32, values: u32) -> bool {
        let Some(gate) = (wire.unsigned_abs() as usize).checked_sub(VARIABLES + 1) else {
            return is_true(values, wire);
        };
        let (operator, inputs) = &self.gates[gate];
        let input = |n: usize| self.value(inputs[n], values);
        let body = |value| self.value(inputs[1], set(values, inputs[0], value));
        (wire > 0)
            == match *operator {
                "and" => (0..inputs.len()).all(input),
                "or" => (0..inputs.len()).any(input),
                "xor" => input(0) != input(1),
                "ite" => input(if input(0) { 1 } else { 2 }),
                "exists" => body(false) || body(true),
                _ => body(false) && body(true),
            }
    }

    fn play(&self, prefix: &[(bool, i32)], values: u32) -> bool {
        let [(exists, variable), rest @ ..] = prefix else {
            return self.value((VARIABLES + self.gates.len()) as i32, values);
        };
        let after = |value| self.play(rest, set(values, *variable, value));
        if *exists { after(false) || after(true) } else { after(false) && after(true) }
    }

    /// The moves that the game accepts are exactly those that win.
    fn check(&self, game: &Game, text: &str) {
        let moves: BTreeMap<i32, u32> =
            game.moves().map(|(variable, name)| (name.parse().unwrap(), variable)).collect();
        let free = (1..=VARIABLES as i32).filter(|variable| self.prefix.iter().all(|(_, bound)| bound != variable));
        let mut rest: Vec<_> = free.map(|variable| (true, variable)).chain(self.prefix.iter().copied()).collect();
        let (truth, exists) = (self.play(&rest, 0), game.first_player() == Quantifier::Exists);
        rest.retain(|(_, variable)| !moves.contains_key(variable));
        let (module, variables) = game.to_module(&mut Vocabulary::new()).unwrap();
        let mut search = ConflictDriven::new().start(&module).unwrap();
        let mut can_win = false;
        for values in (0..1 << VARIABLES).map(|bits| bits << 1) {
            let atom = |variable: u32| variables.nth(variable as usize - 1).unwrap();
            let played = moves.iter().map(|(&name, &variable)| atom(variable).is(is_true(values, name)));
            let wins = search.solve_under(played).unwrap().model().is_some();
            assert_eq!(wins, self.play(&rest, values) == exists, "{text}");
            can_win |= wins;
        }
        assert_eq!(can_win == exists, truth, "{text}");
    }
}

fn join(wires: &[i32], separator: &str) -> String {
    wires.iter().map(i32::to_string).collect::<Vec<_>>().join(separator)
}

#[test]
fn a_qdimacs_game_accepts_exactly_the_winning_moves() {
    for seed in 0..2000 {
        let rng = &mut Rng::with_seed(seed);
        let count = rng.usize(..6);
        let clause = |_| ("or", (0..rng.usize(..30).div_ceil(8)).map(|_| wire(rng, VARIABLES)).collect());
        let mut gates: Vec<_> = (0..count).map(clause).collect();
        gates.push(("and", (1..=count).map(|n| (VARIABLES + n) as i32).collect()));
        let formula = Formula::new(rng, gates);
        let mut text = format!("p cnf {VARIABLES} {count}\n");
        formula.prefix.iter().for_each(|&(e, v)| writeln!(text, "{} {v} 0", if e { 'e' } else { 'a' }).unwrap());
        formula.gates[..count].iter().for_each(|(_, clause)| writeln!(text, "{} 0", join(clause, " ")).unwrap());
        formula.check(&Game::from(&Cnf::read(&source(&text)).unwrap()), &text);
    }
}

#[test]
fn a_circuit_game_accepts_exactly_the_winning_moves() {
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let count = rng.usize(1..8);
        let gate = |nodes: usize| {
            let operator = ["and", "or", "xor", "ite", "exists", "forall"][rng.usize(..6)];
            let mut inputs = vec![wire(rng, nodes), nodes as i32 * wire(rng, 1), wire(rng, nodes)];
            match operator {
                "and" | "or" => inputs.truncate(rng.usize(..8)),
                "xor" => inputs.truncate(2),
                "ite" => rng.shuffle(&mut inputs),
                _ => inputs = vec![wire(rng, VARIABLES).abs(), inputs[1]],
            }
            (operator, inputs)
        };
        let gates = (VARIABLES..VARIABLES + count).map(gate).collect();
        let formula = Formula::new(rng, gates);
        let mut text: String = formula.prefix.iter().map(|&(e, v)| format!("{}({v})\n", keyword(e))).collect();
        writeln!(text, "output({})", VARIABLES + count).unwrap();
        for (n, (operator, inputs)) in formula.gates.iter().enumerate().rev() {
            let separator = if matches!(*operator, "exists" | "forall") { "; " } else { ", " };
            writeln!(text, "{} = {operator}({})", VARIABLES + 1 + n, join(inputs, separator)).unwrap();
        }
        formula.check(&Game::try_from(&Qcir::read(&source(&text)).unwrap()).unwrap(), &text);
    }
}

#[test]
fn a_chain_of_200_000_gates_needs_no_deep_stack() {
    let gates: String = (0..200_000).map(|n| format!("g{n} = and(x, g{})\n", n + 1)).collect();
    let game = Game::try_from(&Qcir::read(&source(&format!("output(g0)\n{gates}"))).unwrap()).unwrap();
    let (module, _) = game.to_module(&mut Vocabulary::new()).unwrap();
    assert_eq!(module.models().unwrap().count(), 1);
}

#[test]
fn a_prefix_of_1000_blocks_is_solved() {
    // Each existential variable keeps the parity of the universal ones so far. Only the first can be fixed in advance.
    let prefix: String = (1..=500).map(|n| format!("a {} 0\ne {} 0\n", 2 * n, 2 * n + 1)).collect();
    let step = |(a, u, b)| format!("{a} {u} -{b} 0\n{a} -{u} {b} 0\n-{a} {u} {b} 0\n-{a} -{u} -{b} 0\n");
    let steps: String = (1..=500).map(|n| (2 * n - 1, 2 * n, 2 * n + 1)).map(step).collect();
    for (last, moves) in [("1", 1), ("1001", 0)] {
        let text = format!("p cnf 1001 2001\ne 1 0\n{prefix}{steps}{last} 0\n");
        let (module, _) = Game::from(&Cnf::read(&source(&text)).unwrap()).to_module(&mut Vocabulary::new()).unwrap();
        assert_eq!(module.models().unwrap().count(), moves);
    }
}

#[test]
fn quantifier_gates_that_unfold_exponentially_are_refused() {
    let gates: String = (0..60).map(|n| format!("g{n} = exists(x; h{n})\nh{n} = xor(x, g{})\n", n + 1)).collect();
    let error = Game::try_from(&Qcir::read(&source(&format!("output(g0)\n{gates}"))).unwrap()).unwrap_err();
    assert!(error.to_string().contains("quantifier gates"));
}
