//! The root of the tree: its linear program, without what is fixed and with cuts.

use super::{Tree, merging::merge_cliques};
use crate::engine::{
    cliques::Exclusions,
    sat::{Lit, Trail},
    search::Engine,
    theories::{Program, Words},
};

const MAX_TERMS: usize = 1_000_000;
const PROBING_WORK: u64 = 10_000_000;
const MAX_ROUNDS: u32 = 60;
/// Cutting ends after so many rounds in a row that add less than this share to what all rounds have gained, and close
/// less of the gap.
const MAX_STALLS: u32 = 3;
const MIN_PROGRESS: f64 = 0.01;
/// What all rounds must gain, as a share of the gap that is left.
const MIN_GAIN: f64 = 0.05;

/// The rounds of cuts so far.
#[derive(Clone, Default)]
pub(super) struct Rounds {
    count: u32,
    stalls: u32,
    /// The bound before the first round, and before the last.
    bounds: Option<(f64, f64)>,
}

/// Without the assigned literals, and saturated. `None` if it holds.
fn simplified((terms, degree): &Words, trail: &Trail) -> Option<Words> {
    let degree: i64 = degree - terms.iter().filter(|term| trail.is_true(term.1)).map(|term| term.0).sum::<i64>();
    let open = terms.iter().filter(|term| !trail.is_assigned(term.1.var()));
    (degree > 0).then(|| (open.map(|&(weight, lit)| (weight.min(degree), lit)).collect(), degree))
}

impl Tree {
    /// The trail holds what is fixed. `None` if the program would be too large, or has no variable.
    pub(super) fn build(&mut self, engine: &mut Engine, old: Option<&Program>) -> Option<Program> {
        let (trail, all) = (&engine.core.trail, engine.theories.linear.inequalities(&engine.core, MAX_TERMS)?);
        self.settled += self.sum.iter().filter(|term| trail.is_true(term.1)).map(|term| term.0).sum::<i64>();
        self.sum.retain(|term| !trail.is_assigned(term.1.var()));
        let simplify = |words: &Words| simplified(words, trail);
        let mut constraints: Vec<Words> = all.iter().chain(&self.lemmas).filter_map(simplify).collect();
        let work: u64 = merge_cliques(&mut constraints);
        // Halves satisfy all clauses, so without a sum it takes many other inequalities to refute anything.
        let others = constraints.iter().filter(|(terms, degree)| terms.iter().any(|term| term.0 < *degree));
        if self.is_clausal(engine) && others.map(|words| words.0.len()).sum::<usize>() < engine.core.var_count() / 2 {
            return None;
        }
        let mut program = Program::new(&self.goal(), constraints)?;
        program.add_cuts(old.into_iter().flat_map(Program::cuts).filter_map(simplify).collect());
        program.charge(work + 50 * all.iter().map(|words| 4 + words.0.len() as u64).sum::<u64>());
        program.vars().for_each(|var| engine.core.freeze(var));
        (self.rounds, self.bases) = Default::default();
        Some(program)
    }

    /// Whether there is neither a sum nor a row. Learning is then the better way to cut and to branch.
    pub(super) fn is_clausal(&self, engine: &Engine) -> bool {
        self.sum.is_empty() && engine.theories.linear.is_empty()
    }

    /// The sum is within the limit.
    pub(super) fn goal(&self) -> Words {
        let total: i64 = self.sum.iter().map(|term| term.0).sum();
        (self.sum.iter().map(|&(weight, lit)| (weight, !lit)).collect(), total + self.settled - self.limit)
    }

    /// One round. Returns false if it is time to branch.
    pub(super) fn cut(&mut self, program: &mut Program, engine: &mut Engine) -> bool {
        let (bound, rounds): (f64, &mut Rounds) = (self.limit as f64 - program.slack(), &mut self.rounds);
        if rounds.stalls >= MAX_STALLS || rounds.count >= MAX_ROUNDS {
            return false;
        }
        self.bases = Default::default();
        let (first, last): (f64, f64) = rounds.bounds.unwrap_or((bound, f64::NEG_INFINITY));
        rounds.stalls = if bound - last > MIN_PROGRESS * (bound - first).min(program.slack()) + 1e-3 {
            0
        } else {
            rounds.stalls + 1
        };
        (rounds.count, rounds.bounds) = (rounds.count + 1, Some((first, bound)));
        if rounds.stalls >= MAX_STALLS {
            // Cuts slow down each node, so they stay only if they have closed some of the gap.
            match bound - first < MIN_GAIN * program.slack() {
                true => program.drop_cuts(),
                false => program.add_cuts(Vec::new()),
            }
            return true;
        }
        let mut lits: Vec<Lit> = program.fractional().flat_map(|(var, _)| [var.is(true), var.is(false)]).collect();
        lits.sort_by_cached_key(|&lit| !program.value(lit).to_bits());
        let mut exclusions: Exclusions = engine.exclusions(&lits, PROBING_WORK);
        let mut cliques: Vec<Words> = Vec::new();
        for start in 0..lits.len() {
            if exclusions.work < 2 * PROBING_WORK {
                let clique: Vec<usize> = exclusions.clique(start, |_| true);
                cliques.push((clique.iter().map(|&at| (1, !lits[at])).collect(), clique.len() as i64 - 1));
            }
        }
        program.charge(exclusions.work);
        self.fixed.extend(exclusions.failed.iter().map(|&lit| !lit));
        if !program.separate(cliques) && exclusions.failed.is_empty() {
            rounds.stalls = MAX_STALLS;
        }
        true
    }
}
