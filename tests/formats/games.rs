//! Quantified formulas against a direct evaluator.

use std::{collections::BTreeMap, fmt::Write};

use fastrand::Rng;
use modsys::{
    ConflictDriven, Propagator, Shape, Vocabulary,
    formats::{Cnf, Game, Problem, Qcir, Quantifier},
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
            game.moves().filter_map(|(variable, name)| Some((name.parse().ok()?, variable))).collect();
        let free = (1..=VARIABLES as i32).filter(|variable| self.prefix.iter().all(|(_, bound)| bound != variable));
        let mut rest: Vec<_> = free.map(|variable| (true, variable)).chain(self.prefix.iter().copied()).collect();
        let (truth, exists) = (self.play(&rest, 0), game.first_player() == Quantifier::Exists);
        rest.retain(|(_, variable)| !moves.contains_key(variable));
        let (module, variables) = game.to_module(&mut Vocabulary::new()).unwrap();
        let mut search = ConflictDriven::new().short_schedule(true).start(&module).unwrap();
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

    /// The strategy wins against all values of the loser, and no move looks ahead.
    fn check_strategy(&self, text: &str) {
        let problem = Problem::read(&source(text)).unwrap();
        let strategy = ConflictDriven::new().short_schedule(true).strategy_circuit(&problem).expect(text);
        let mut aiger = Vec::new();
        strategy.write_aiger(false, &mut aiger).unwrap();
        let (aiger, exists) = (String::from_utf8(aiger).unwrap(), strategy.winner() == Quantifier::Exists);
        let place = |variable: i32| self.prefix.iter().position(|&(_, bound)| bound == variable);
        let is_winners = |variable: i32| place(variable).is_none_or(|place| self.prefix[place].0) == exists;
        let all = || 1..=VARIABLES as i32;
        for values in (0..1 << VARIABLES).map(|bits| bits << 1) {
            let played = evaluate(&aiger, values);
            assert!(all().all(|variable| is_winners(variable) || is_true(played ^ values, -variable)), "{text}{aiger}");
            assert_eq!(self.play(&[], played), exists, "{text}{aiger}");
            for flipped in all().filter(|&variable| !is_winners(variable)) {
                let changes = played ^ evaluate(&aiger, values ^ 1 << flipped);
                assert!(all().all(|own| place(own) >= place(flipped) || is_true(changes, -own)), "{text}{aiger}");
            }
        }
    }
}

/// The values, with those of the outputs put in.
fn evaluate(aiger: &str, values: u32) -> u32 {
    let numbers = |line: &str| Vec::from_iter(line.split(' ').filter_map(|word| word.parse::<usize>().ok()));
    let lines: Vec<&str> = aiger.lines().collect();
    let [nodes, inputs, 0, outputs, gates] = numbers(lines[0])[..] else { panic!("{aiger}") };
    let variable = |symbol: usize| numbers(lines[1 + inputs + outputs + gates + symbol])[0] as i32;
    let mut signals = [false, true].repeat(nodes + 1);
    for (node, line) in (1..).zip(lines[1..=inputs].iter().chain(&lines[1 + inputs + outputs..][..gates])) {
        let value = match numbers(line)[..] {
            [_, left, right] => signals[left] && signals[right],
            _ => is_true(values, variable(node - 1)),
        };
        (signals[numbers(line)[0]], signals[numbers(line)[0] + 1]) = (value, !value);
    }
    (inputs..inputs + outputs).fold(values, |all, n| set(all, variable(n), signals[numbers(lines[1 + n])[0]]))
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
        if !formula.prefix.is_empty() {
            formula.check_strategy(&text);
        }
    }
}

fn random_circuit(rng: &mut Rng) -> (Formula, String) {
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
    (formula, text)
}

#[test]
fn a_circuit_game_accepts_exactly_the_winning_moves() {
    for seed in 0..3000 {
        let (formula, text) = random_circuit(&mut Rng::with_seed(seed));
        formula.check(&Game::try_from(&Qcir::read(&source(&text)).unwrap()).unwrap(), &text);
        if formula.gates.iter().all(|(operator, _)| !["exists", "forall"].contains(operator)) {
            formula.check_strategy(&text);
        }
    }
}

#[test]
fn a_chain_of_200_000_gates_needs_no_deep_stack() {
    let gates: String = (0..200_000).map(|n| format!("g{n} = and(x, g{})\n", n + 1)).collect();
    let game = Game::try_from(&Qcir::read(&source(&format!("output(g0)\n{gates}"))).unwrap()).unwrap();
    let (module, _) = game.to_module(&mut Vocabulary::new()).unwrap();
    assert_eq!(module.count_models().unwrap(), 1);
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
        assert_eq!(module.count_models().unwrap(), moves);
    }
}

/// The sum of the sizes of the scopes of all projections.
fn passed_on(module: &dyn Propagator) -> usize {
    let (mut open, mut total) = (vec![module], 0);
    while let Some(module) = open.pop() {
        match module.shape() {
            Shape::Product(operands) | Shape::Disjunction(operands) => open.extend(operands),
            Shape::Complement(operand) => open.push(operand),
            Shape::Projection(operand, _) => {
                total += module.scope().len();
                open.push(operand);
            }
            _ => {}
        }
    }
    total
}

#[test]
fn a_conjunction_over_many_levels_passes_on_a_few_values_at_each() {
    const PAIRS: usize = 100;
    let lines = |line: &dyn Fn(usize) -> String| (0..PAIRS).map(|n| line(n) + "\n").collect::<String>();
    let prefix = lines(&|n| format!("forall(a{n})\nexists(e{n})")) + "output(g0)\n";
    let gates = lines(&|n| format!("q{n} = forall(a{n}; r{n})\nr{n} = exists(e{n}; q{})", n + 1));
    let gates = format!("output(q0)\n{gates}q{PAIRS} = and(g0)\n");
    let wide = format!("g0 = and({})\n", Vec::from_iter((0..PAIRS).map(|n| format!("x{n}"))).join(", "));
    let chain = lines(&|n| format!("g{n} = and(x{n}, g{})", n + 1)) + &format!("g{PAIRS} = and()\n");
    for (quantifiers, conjunction) in [(&prefix, &wide), (&prefix, &chain), (&gates, &wide)] {
        // The answer in the middle comes too early if it must differ from the next question.
        for late in [0, 1] {
            let pairs = lines(&|n| format!("x{n} = xor(a{}, e{n})", n + late * usize::from(n == PAIRS / 2)));
            let text = format!("{quantifiers}{conjunction}{pairs}");
            let game = Game::try_from(&Qcir::read(&source(&text)).unwrap()).unwrap();
            let (module, _) = game.to_module(&mut Vocabulary::new()).unwrap();
            assert!(passed_on(&*module) <= 5 * PAIRS);
            assert_eq!(module.solve().unwrap().is_some() == (game.first_player() == Quantifier::Exists), late == 0);
        }
    }
}

#[test]
fn a_circuit_game_behind_many_levels_accepts_the_same_moves() {
    // Pairs that the existential player can always answer change nothing, except that the gates are regrouped.
    let prefix: String = (0..33).map(|n| format!("forall(a{n})\nexists(e{n})\n")).collect();
    let pairs: String = (0..33).map(|n| format!("x{n} = xor(a{n}, e{n})\ng{n} = and(x{n}, g{})\n", n + 1)).collect();
    for seed in 0..60 {
        let (formula, text) = random_circuit(&mut Rng::with_seed(seed));
        let text = text.replace("output(", &format!("{prefix}output(g0)\n{pairs}g33 = and("));
        formula.check(&Game::try_from(&Qcir::read(&source(&text)).unwrap()).unwrap(), &text);
    }
}

#[test]
fn a_prefix_whose_levels_all_read_each_other_is_refused_past_the_limit() {
    let prefix: String = (1..=9000).map(|n| format!("a {} 0\ne {} 0\n", 2 * n - 1, 2 * n)).collect();
    let text = format!("p cnf 18000 1\n{prefix}{} 0\n", join(&Vec::from_iter(1..=18000), " "));
    let error = Game::from(&Cnf::read(&source(&text)).unwrap()).to_module(&mut Vocabulary::new()).unwrap_err();
    assert!(error.to_string().contains("read across quantifier blocks"));
}

#[test]
fn quantifier_gates_that_unfold_exponentially_are_refused() {
    let gates: String = (0..60).map(|n| format!("g{n} = exists(x; h{n})\nh{n} = xor(x, g{})\n", n + 1)).collect();
    let error = Game::try_from(&Qcir::read(&source(&format!("output(g0)\n{gates}"))).unwrap()).unwrap_err();
    assert!(error.to_string().contains("quantifier gates"));
}
