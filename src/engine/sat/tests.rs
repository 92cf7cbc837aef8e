//! The core alone, in the shortest loop that drives it, agrees with brute force on both schedules.

use fastrand::Rng;

use super::{Budget, Core, Lit, NoTheories, Schedule, Var};

const VARS: u32 = 14;

fn has_model(core: &mut Core, assumptions: &[Lit]) -> bool {
    core.backtrack(0);
    core.assumptions = assumptions.to_vec();
    core.failed.clear();
    assumptions.iter().for_each(|lit| core.freeze(lit.var()));
    core.restore();
    let mut learnt = Vec::new();
    while !core.is_refuted {
        if !core.propagate() {
            core.counts.conflicts += 1;
            core.is_refuted = core.trail.level() == 0;
            if !core.is_refuted {
                core.remember_best_phases();
                core.first_uip(&mut NoTheories, &mut learnt).unwrap();
                let glue = core.glue(&learnt);
                core.note_conflict(glue);
                core.backtrack(core.assertion_level(&learnt));
                core.assert_first(&learnt, glue);
            }
        } else if let Some(assumption) = core.next_assumption() {
            if core.trail.is_false(assumption) {
                core.blame(assumption, &mut NoTheories).unwrap();
                return false;
            }
            core.trail.decide(assumption);
        } else if let Some((upkeep, level)) = core.due_upkeep() {
            core.backtrack(level);
            core.run_upkeep(upkeep, true, &mut Budget::unlimited());
        } else if let Some(decision) = core.next_decision() {
            core.trail.decide(decision);
        } else {
            core.note_model();
            return true;
        }
    }
    false
}

#[test]
fn models_and_cores_agree_with_brute_force() {
    let mut restarts = 0;
    for seed in 0..120 {
        let rng = &mut Rng::with_seed(seed);
        let lit = |rng: &mut Rng| Var(rng.u32(1..=VARS)).is(rng.bool());
        let clauses: Vec<Vec<Lit>> = (0..rng.usize(110..170)).map(|_| (0..4).map(|_| lit(rng)).collect()).collect();
        let is_true = |row: u32, lit: &Lit| (row << 1 >> lit.var().0 & 1 == 1) == lit.is_positive();
        let is_model = |&row: &u32| clauses.iter().all(|clause| clause.iter().any(|lit| is_true(row, lit)));
        let models: Vec<u32> = (0..1 << VARS).filter(is_model).collect();
        let allows = |lits: &[Lit]| models.iter().any(|&row| lits.iter().all(|lit| is_true(row, lit)));
        for schedule in [Schedule::Shipped, Schedule::Short] {
            let mut core = Core::new(seed % 3, schedule);
            (0..VARS).for_each(|_| _ = core.new_var());
            clauses.iter().for_each(|clause| core.add_clause(&mut clause.clone()));
            for count in [0, 1, 2, 3, 1, 0] {
                let assumptions: Vec<Lit> = (0..count).map(|_| lit(rng)).collect();
                if has_model(&mut core, &assumptions) {
                    let values = (1..=VARS).map(|var| Var(var).is(core.holds(Var(var).is(true))));
                    assert!(allows(&values.chain(assumptions).collect::<Vec<Lit>>()), "seed {seed}");
                } else {
                    assert!(core.failed.iter().all(|lit| assumptions.contains(lit)), "seed {seed}");
                    assert!(!allows(&core.failed), "seed {seed}");
                }
            }
            restarts += core.counts.restarts;
        }
    }
    assert!(restarts > 50, "{restarts}");
}
