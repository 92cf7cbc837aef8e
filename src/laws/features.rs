//! What runs of a propagator have shown so far, as a coverage-guided fuzzer keeps it.
//!
//! A *feature* is a question with its answer and the question before it, or an inference with the size of its reason.
//! A branch of the module's code that depends on an atom shows as a feature of its own.

use fastrand::Rng;

use crate::propagator::{Asked, DryRun, Question};

/// Features share counters by their hash, so a few go unnoticed.
const COUNTER_BITS: u32 = 16;
/// The rarest of so many features is picked.
const TOURNAMENT: usize = 6;
/// How many questions count as the path to a feature.
const PATH: usize = 8;

/// The first run that showed a feature.
#[derive(Clone)]
pub(super) struct Witness {
    pub run: usize,
    /// The atoms of the last questions up to the feature's own.
    pub path: Vec<usize>,
    counter: usize,
}

pub(super) struct Features {
    /// How often each feature was seen, or picked.
    counts: Vec<u32>,
    witnesses: Vec<Witness>,
    /// Witnesses of a question, each with the counter of another answer to it.
    untried: Vec<(usize, usize)>,
}

fn mix(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

fn counter(hash: u64, word: u64) -> usize {
    (mix(hash, word) >> (64 - COUNTER_BITS)) as usize
}

impl Features {
    pub fn new() -> Self {
        Self { counts: vec![0; 1 << COUNTER_BITS], witnesses: Vec::new(), untried: Vec::new() }
    }

    /// Counts the features of a run, which gets the number `id` if one is new. Returns whether one is.
    pub fn record(&mut self, run: &DryRun, atoms: usize, id: usize) -> bool {
        let before: usize = self.witnesses.len();
        // The same loop often runs twice over the atoms, and a path is worth more if it can end without a conflict.
        let (mut times, mut last): (Vec<u8>, u64) = (vec![0; atoms], 0);
        for (position, &Question { lit, value, kind, .. }) in run.questions.iter().enumerate() {
            let is_exact: bool = kind == Asked::Value;
            let times = &mut times[lit.var().index()];
            *times += u8::from(*times < 4);
            let asked: u64 =
                u64::from(lit.0) << 6 | u64::from(*times) << 3 | (kind as u64) << 1 | u64::from(run.has_failed);
            let answer: u64 = match value {
                Some(true) => 1,
                Some(false) if is_exact => 2,
                _ => 0,
            };
            let place: u64 = mix(mix(1, last), asked);
            if self.count(counter(place, answer), id, &run.questions[..=position]) {
                let others = (0..2 + u64::from(is_exact)).filter(|&other| other != answer);
                self.untried.extend(others.map(|other| (self.witnesses.len() - 1, counter(place, other))));
            }
            // An inference takes no branch.
            if kind != Asked::Denial {
                last = asked << 2 | answer;
            }
        }
        for claim in &run.claims {
            let goal: u64 = claim.lit.map_or(0, |lit| 1 + u64::from(lit.0));
            let size: u32 = (claim.reason.len().pow(2) + 1).ilog2();
            self.count(counter(mix(2, goal), u64::from(size)), id, &run.questions);
        }
        self.witnesses.len() > before
    }

    fn count(&mut self, counter: usize, run: usize, questions: &[Question]) -> bool {
        self.counts[counter] = self.counts[counter].saturating_add(1);
        if self.counts[counter] > 1 {
            return false;
        }
        let path = questions[questions.len().saturating_sub(PATH)..].iter().map(|question| question.lit.var().index());
        self.witnesses.push(Witness { run, path: path.collect(), counter });
        true
    }

    /// The witness of the latest question that has an answer which no run has had.
    pub fn pick_untried(&mut self) -> Option<Witness> {
        let (witness, _) = std::iter::from_fn(|| self.untried.pop()).find(|&(_, other)| self.counts[other] == 0)?;
        Some(self.witnesses[witness].clone())
    }

    /// The atom of the question that led to the newest feature.
    pub fn latest_atom(&self) -> Option<usize> {
        self.witnesses.last()?.path.last().copied()
    }

    pub fn pick_rare(&mut self, rng: &mut Rng) -> Option<Witness> {
        let drawn = (0..TOURNAMENT).filter_map(|_| rng.choice(&self.witnesses));
        let rarest: Witness = drawn.min_by_key(|witness| self.counts[witness.counter])?.clone();
        self.counts[rarest.counter] = self.counts[rarest.counter].saturating_add(1);
        Some(rarest)
    }

    /// The runs of all witnesses, those of the rarest features first.
    pub fn rarest_runs(&self) -> impl Iterator<Item = usize> {
        let mut witnesses: Vec<&Witness> = self.witnesses.iter().collect();
        witnesses.sort_by_key(|witness| self.counts[witness.counter]);
        witnesses.into_iter().map(|witness| witness.run)
    }
}
