//! Sequences of calls on one solver.

use std::collections::BTreeSet;

use fastrand::Rng;
use modsys::{
    Atom, Conflict, ConflictDriven, Context, Error, Limits, Module, Outcome, PartialStructure, Propagator, Scope,
    Search,
};

use crate::circuit::{Circuit, INPUTS, ROWS, Signal};

fn for_seeds(count: u64, check: impl Fn(&Circuit, ConflictDriven, &mut Rng)) {
    for seed in 0..count {
        println!("seed {seed}");
        let mut rng = Rng::with_seed(seed);
        check(
            &Circuit::random(&mut rng),
            ConflictDriven::new().seed(seed % 3).short_schedule(seed % 5 > 0).threads(1 + usize::from(seed % 4 == 3)),
            &mut rng,
        );
    }
}

fn sorted_rows(search: &mut Search, row_of: impl Fn(&modsys::Model) -> usize) -> Vec<usize> {
    let models = search.models(&PartialStructure::new()).unwrap();
    let mut rows: Vec<usize> = models.map(|model| row_of(&model.unwrap())).collect();
    rows.sort_unstable();
    rows
}

/// An odd number of the atoms is true.
#[derive(Clone)]
struct Odd(Vec<Atom>);

impl Propagator for Odd {
    fn scope(&self) -> Scope {
        self.0.iter().map(|&atom| (atom, modsys::Polarity::BOTH)).collect()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let last = *self.0.iter().find(|&&atom| cx.value(atom).is_none()).unwrap_or(&self.0[0]);
        let others: Option<Vec<bool>> =
            self.0.iter().filter(|&&atom| atom != last).map(|&atom| cx.value(atom)).collect();
        others.map_or(Ok(()), |values| cx.set(last.is(values.into_iter().fold(true, |even, value| even ^ value))))
    }
}

fn check_assumptions(circuit: &Circuit, search: &mut Search, rows: &[usize], assumed: &[Signal]) {
    match search.solve_under(assumed.iter().map(|&signal| circuit.literal(signal))).unwrap() {
        Outcome::Model(model) => {
            let row = circuit.checked_row_of(&model);
            assert!(rows.contains(&row) && assumed.iter().all(|&signal| circuit.holds(row, signal)));
        }
        Outcome::Core(core) => {
            let blamed = || assumed.iter().filter(|&&signal| core.contains(&circuit.literal(signal)));
            assert!(rows.iter().all(|&row| blamed().any(|&signal| !circuit.holds(row, signal))));
        }
    }
}

#[test]
fn a_model_gives_eliminated_variables_their_values() {
    for_seeds(300, |circuit, solver, rng| {
        let (constraints, rows) = circuit.constraints(rng.usize(..3), rng);
        check_assumptions(circuit, &mut solver.start(&circuit.with(&constraints).into()).unwrap(), &rows, &[]);
    });
}

#[test]
fn any_sequence_of_calls_agrees_with_the_truth_table() {
    for_seeds(200, |circuit, solver, rng| {
        let (constraints, mut rows) = circuit.constraints(rng.usize(4..40), rng);
        let mut search = solver.start(&circuit.with(&constraints).into()).unwrap();
        for _ in 0..24 {
            match rng.u8(..20) {
                0 => assert_eq!(sorted_rows(&mut search, |model| circuit.checked_row_of(model)), rows),
                1..5 => {
                    let clause = [circuit.signals(rng.usize(2..5), rng)];
                    rows.retain(|&row| circuit.satisfies(row, &clause));
                    search.extend(circuit.clauses(&clause)).unwrap();
                }
                5 => {
                    let indices: BTreeSet<usize> = circuit.signals(4, rng).iter().map(|signal| signal.0).collect();
                    rows.retain(|&row| {
                        indices.iter().filter(|&&index| circuit.holds(row, (index, true))).count() % 2 == 1
                    });
                    search.extend(Odd(indices.iter().map(|&index| circuit.atoms[index]).collect())).unwrap();
                }
                6 => {
                    search.set_limits(Limits::new().conflicts(rng.u64(1..8)));
                    assert!(matches!(search.solve(), Ok(_) | Err(Error::Stopped(_))));
                    search.set_limits(Limits::new());
                }
                _ => check_assumptions(circuit, &mut search, &rows, &circuit.signals(rng.usize(..4), rng)),
            }
        }
    });
}

#[test]
fn guarded_modules_with_hidden_gates_have_each_model_once() {
    for_seeds(60, |circuit, solver, rng| {
        let [(first, first_rows), (second, second_rows)] = [(); 2].map(|()| circuit.constraints(20, rng));
        let on_inputs = |constraints| Module::from(circuit.with(constraints)).project(circuit.atoms[..INPUTS].to_vec());
        let mut search = solver.start(&(on_inputs(&first) + on_inputs(&second))).unwrap();
        let rows: BTreeSet<usize> = first_rows.into_iter().chain(second_rows).collect();
        assert_eq!(sorted_rows(&mut search, |model| circuit.row_of(model, INPUTS)), Vec::from_iter(rows));
    });
}

#[test]
fn simplification_in_inner_engines_keeps_witnesses_and_cores_right() {
    for_seeds(80, |circuit, solver, rng| {
        // Each level keeps some of the inputs, and negates the rest of the expression.
        let (levels, wanted): (&[usize], usize) = if rng.bool() { (&[5], 30) } else { (&[6, 5], 100) };
        let (constraints, rows) = circuit.constraints(wanted, rng);
        let (mut module, mut rows) = (Module::from(circuit.with(&constraints)), rows);
        for &kept in levels {
            module = -module.project(circuit.atoms[..kept].to_vec());
            rows =
                (0..ROWS.min(1 << kept)).filter(|&row| rows.iter().all(|inner| inner % (1 << kept) != row)).collect();
        }
        assert_eq!(sorted_rows(&mut solver.start(&module).unwrap(), |model| circuit.row_of(model, 5)), rows);
    });
}
