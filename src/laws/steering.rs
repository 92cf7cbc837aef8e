//! Looks for the states in which a propagator does something rare.
//!
//! Trying all laws on a state takes a hundred calls. Here a state costs two or three: it is screened, and only the
//! suspects and the rarest states become cases.

use fastrand::Rng;
use indexmap::IndexSet;

use super::{
    cases::Case,
    decision_tree::DecisionTree,
    explanations::{CLAIMS, check_claim},
    features::{Features, Witness},
    report::Breach,
    subject::{Subject, Values, denial, lits, sample, with},
};
use crate::propagator::{Claim, DryRun};

const RUNS_PER_CASE: usize = 50;
/// With the default of 200 cases, this suffices for any tree over 8 atoms.
const LEAVES_PER_CASE: usize = 33;
const EXCHANGES: usize = 2;
/// One is usually enough, but a law may clear it.
const MAX_SUSPECTS: usize = 8;

pub(super) struct Findings {
    pub cases: Vec<Case>,
    pub runs: usize,
    /// The leaves of the decision tree, if all were visited.
    pub leaves: Option<usize>,
}

/// A state and what `propagate` makes of it; `None` is a conflict.
#[derive(Clone)]
struct Trial {
    known: Values,
    derived: Option<Values>,
}

struct Steering<'a> {
    subject: &'a Subject<'a>,
    rng: Rng,
    features: Features,
    /// The trials that showed a new feature.
    corpus: Vec<Trial>,
    models: Vec<Values>,
    /// All false, and all true.
    constants: [Values; 2],
    suspects: Vec<Case>,
    /// The runs, and those that checks of claims have taken.
    effort: usize,
    runs: usize,
}

/// Starts from the `drawn` cases, with an effort in proportion to their number.
pub(super) fn steer(subject: &Subject<'_>, drawn: &[Case], seed: u64) -> Result<Findings, Breach> {
    let atoms: usize = subject.atoms().len();
    let models: Vec<Values> = subject.models.iter().map(|model| subject.values(model)).collect();
    let constants: [Values; 2] = [false, true].map(|value| vec![Some(value); atoms]);
    let (rng, features, (corpus, suspects, effort, runs)) = (Rng::with_seed(seed), Features::new(), Default::default());
    let mut steering = Steering { subject, rng, features, corpus, models, constants, suspects, effort, runs };
    let allowed: usize = drawn.len().saturating_mul(RUNS_PER_CASE);
    let leaves: Option<usize> = steering.walk_tree(drawn.len().saturating_mul(LEAVES_PER_CASE))?;
    // What a whole tree leaves to find is what the questions do not show, and monotonicity.
    steering.effort = if leaves.is_some() { allowed / 2 } else { 0 };
    for case in drawn {
        steering.screen(subject.values(&case.known(subject)))?;
    }
    while steering.effort < allowed && steering.suspects.len() < MAX_SUSPECTS {
        steering.step()?;
    }
    let Steering { features, corpus, mut suspects, runs, .. } = steering;
    let rarest: IndexSet<usize> = features.rarest_runs().collect();
    suspects.extend(rarest.iter().take(drawn.len() / 10).map(|&run| Case::of(&corpus[run].known)));
    Ok(Findings { cases: suspects, runs, leaves })
}

fn is_within(less: &[Option<bool>], more: &[Option<bool>]) -> bool {
    less.iter().zip(more).all(|(less, more)| less.is_none() || less == more)
}

impl Steering<'_> {
    fn walk_tree(&mut self, limit: usize) -> Result<Option<usize>, Breach> {
        let mut tree = DecisionTree::new(self.subject.atoms().len());
        while let Some(known) = tree.next_state() {
            if tree.leaves() > limit {
                return Ok(None);
            }
            tree.close(&self.screen(known)?.1.questions, limit);
        }
        Ok(Some(tree.leaves()))
    }

    /// Varies the state of a feature, and screens the result.
    fn step(&mut self) -> Result<(), Breach> {
        let untried: Option<Witness> = if self.rng.bool() { self.features.pick_untried() } else { None };
        let is_aimed: bool = untried.is_some();
        let Some(Witness { run, path, .. }) = untried.or_else(|| self.features.pick_rare(&mut self.rng)) else {
            // The propagator has never asked or derived anything.
            self.effort = usize::MAX;
            return Ok(());
        };
        let parent: Trial = self.corpus[run].clone();
        let mut known: Values = parent.known.clone();
        if let Some(&slot) = path.last().filter(|_| is_aimed || self.rng.bool()) {
            let others = [None, Some(false), Some(true)].into_iter().filter(|&value| value != parent.known[slot]);
            let others: Values = others.collect();
            if is_aimed {
                return others.into_iter().try_for_each(|value| self.aim(&parent, &path, slot, value));
            }
            known[slot] = others[self.rng.usize(..others.len())];
        }
        self.mutate(&mut known, &parent, &path);
        self.screen_beside(known, &parent)
    }

    /// Tries to keep the path to a question, and to give it another answer.
    fn aim(&mut self, parent: &Trial, path: &[usize], slot: usize, value: Option<bool>) -> Result<(), Breach> {
        let mut changed: Values = parent.known.clone();
        changed[slot] = value;
        let mut moved: Values = self.background().clone();
        path.iter().for_each(|&slot| moved[slot] = changed[slot]);
        // A branch often depends on how many atoms have a value, and an exchange keeps that.
        let mut partners: Vec<usize> =
            (0..changed.len()).filter(|&other| other != slot && changed[other] == value).collect();
        self.rng.shuffle(&mut partners);
        partners.sort_by_key(|other| path.iter().rposition(|slot| slot == other));
        for partner in partners.into_iter().take(EXCHANGES) {
            let mut exchanged: Values = parent.known.clone();
            exchanged.swap(slot, partner);
            self.screen_beside(exchanged, parent)?;
        }
        self.screen_beside(changed, parent)?;
        self.screen_beside(moved, parent)
    }

    /// A model, or a constant structure: those leave most room where the module is monotone.
    fn background(&mut self) -> &Values {
        let choices: &[Values] = if self.models.is_empty() || self.rng.bool() { &self.constants } else { &self.models };
        &choices[self.rng.usize(..choices.len())]
    }

    fn mutate(&mut self, known: &mut Values, parent: &Trial, path: &[usize]) {
        let (total, before): (&Values, Values) = (&self.background().clone(), known.clone());
        let (percent, rng): (u8, &mut Rng) = (self.rng.u8(..100), &mut self.rng);
        match rng.u8(..8) {
            0 => known.swap(rng.usize(..before.len()), rng.usize(..before.len())),
            1..3 => (0..rng.usize(1..4)).for_each(|_| {
                known[rng.usize(..before.len())] = [None, Some(false), Some(true)][rng.usize(..3)];
            }),
            3 => known.iter_mut().filter(|_| rng.u8(..100) < percent).for_each(|value| *value = None),
            4 => known.iter_mut().zip(total).for_each(|(value, filler)| *value = value.or(*filler)),
            5 => {
                let fillers = parent.derived.as_ref().filter(|&derived| *derived != parent.known).unwrap_or(total);
                let chosen = known.iter_mut().zip(fillers).filter(|_| rng.u8(..100) < percent);
                chosen.for_each(|(value, filler)| *value = value.or(*filler));
            }
            // The same path in other surroundings: a model, or a part of one.
            style => {
                *known = total.iter().map(|value| value.filter(|_| style == 6 || rng.u8(..100) < percent)).collect();
                path[rng.usize(..=path.len() / 2)..].iter().for_each(|&slot| known[slot] = before[slot]);
            }
        }
    }

    /// Also compares the two trials for monotonicity.
    fn screen_beside(&mut self, known: Values, other: &Trial) -> Result<(), Breach> {
        let (seen, (trial, _)) = (self.corpus.len(), self.screen(known)?);
        self.compare(&trial, other);
        // A new branch may be one that gives up, and then the state that just misses it derives more.
        if self.corpus.len() > seen
            && let Some(slot) = self.features.latest_atom().filter(|&slot| trial.known[slot].is_some())
        {
            let mut less: Values = trial.known.clone();
            less[slot] = None;
            let (neighbour, ..) = self.run(less)?;
            self.compare(&trial, &neighbour);
        }
        Ok(())
    }

    fn compare(&mut self, trial: &Trial, other: &Trial) {
        for (less, more) in [(trial, other), (other, trial)] {
            let is_monotone = |more: &Values| less.derived.as_ref().is_some_and(|less| is_within(less, more));
            if is_within(&less.known, &more.known) && !more.derived.as_ref().is_none_or(is_monotone) {
                self.suspect(Case::of(&less.known).followed_by(&more.known));
            }
        }
    }

    fn screen(&mut self, known: Values) -> Result<(Trial, DryRun), Breach> {
        let (trial, run, is_new) = self.run(known)?;
        let mut claims: Vec<&Claim> = sample(&run.claims, CLAIMS).collect();
        if self.subject.table.is_none() && !claims.is_empty() {
            // Each takes a run, so look at several only where something is new.
            self.rng.shuffle(&mut claims);
            claims.truncate(if is_new { 4 } else { 1 });
            self.effort += claims.len();
            // The propagator itself stands by a wrong inference. Only the stated module can tell.
            if self.subject.statement.is_some() {
                let total: Values = with(self.background(), denial(claims[0]));
                self.run(total)?;
            }
        }
        for claim in claims {
            if self.suspects.len() < MAX_SUSPECTS && self.subject.doubts(claim)? {
                self.effort += 4 * trial.known.len();
                if check_claim(self.subject, &trial.known, claim).is_err() {
                    self.suspect(Case::of(&trial.known));
                }
            }
        }
        Ok((trial, run))
    }

    /// Also returns whether the run showed a new feature.
    fn run(&mut self, known: Values) -> Result<(Trial, DryRun, bool), Breach> {
        let (subject, run) = (self.subject, self.subject.run(&known, None)?);
        self.runs += 1;
        self.effort += 1;
        if subject.table.is_none()
            && subject.statement.is_some()
            && lits(&known).count() == known.len()
            && subject.is_stated_otherwise(&subject.structure(&known), !run.has_failed)?
        {
            self.suspect(Case::of(&known));
        }
        let trial = Trial { derived: (!run.has_failed).then(|| with(&known, run.inferred.iter().copied())), known };
        let is_new: bool = self.features.record(&run, trial.known.len(), self.corpus.len());
        self.corpus.extend(is_new.then(|| trial.clone()));
        Ok((trial, run, is_new))
    }

    fn suspect(&mut self, case: Case) {
        self.suspects.extend((self.suspects.len() < MAX_SUSPECTS).then_some(case));
    }
}
