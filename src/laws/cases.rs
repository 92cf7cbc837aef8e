//! The states that laws are tried on: all of them, or those that a search would meet.
//!
//! Uniformly drawn structures are nearly all inconsistent or non-models, and then every law holds for no good reason.

use quickcheck::{Arbitrary, Gen};

use super::{
    report::{Breach, Verdict},
    subject::{Subject, catching},
};
use crate::{
    solver::{ConflictDriven, Limits},
    structure::{Literal, PartialStructure, Truth},
};

const CASES_PER_WALK: usize = 10;
const MAX_SHRINK_TRIES: usize = 20_000;

/// An atom by its place in the scope, with a value. In this form quickcheck can shrink a case.
pub(super) type Pick = (usize, bool);

/// A state, and how it might go on. If an atom is picked twice, the first value counts.
#[derive(Clone)]
pub(super) struct Case {
    known: Vec<Pick>,
    later: Vec<Pick>,
}

impl Case {
    pub fn of(values: &[Option<bool>]) -> Self {
        Self { known: picks(values), later: Vec::new() }
    }

    pub fn followed_by(self, values: &[Option<bool>]) -> Self {
        Self { later: picks(values), ..self }
    }

    pub fn known_picks(&self) -> &[Pick] {
        &self.known
    }

    pub fn all_picks(&self) -> Vec<Pick> {
        [&self.known[..], &self.later].concat()
    }

    pub fn len(&self) -> usize {
        self.known.len()
    }

    /// The known literals, in the order in which they became known.
    pub fn literals(&self, subject: &Subject<'_>) -> Vec<Literal> {
        decode(subject, self.known.iter()).collect()
    }

    pub fn known(&self, subject: &Subject<'_>) -> PartialStructure {
        decode(subject, self.known.iter()).collect()
    }

    /// A state that is at least as precise.
    pub fn later(&self, subject: &Subject<'_>) -> PartialStructure {
        decode(subject, self.known.iter().chain(&self.later)).collect()
    }

    pub fn total(&self, subject: &Subject<'_>) -> PartialStructure {
        subject.complete(&self.later(subject), &PartialStructure::new())
    }

    /// Tries a law, and shrinks its breach.
    pub fn check(&self, subject: &Subject<'_>, law: impl Fn(&Subject<'_>, &Self) -> Verdict) -> Verdict {
        let verdict = |case: &Self| catching(|| case.known(subject), || law(subject, case));
        verdict(self).map_err(|breach| {
            let both = (self.known.clone(), self.later.clone());
            shrink(both, breach, |(known, later)| verdict(&Self { known: known.clone(), later: later.clone() })).1
        })
    }
}

/// The smallest input that is found to break the same law, with its breach.
pub(super) fn shrink<T: Arbitrary>(input: T, breach: Breach, law: impl Fn(&T) -> Verdict) -> (T, Breach) {
    let (broken, mut smallest, mut tries) = (breach.law, (input, breach), 0..MAX_SHRINK_TRIES);
    while let Some(smaller) = smallest
        .0
        .shrink()
        .zip(&mut tries)
        .find_map(|(input, _)| law(&input).err().filter(|found| found.law == broken).map(|found| (input, found)))
    {
        smallest = smaller;
    }
    smallest
}

fn picks(values: &[Option<bool>]) -> Vec<Pick> {
    values.iter().enumerate().filter_map(|(slot, value)| Some((slot, (*value)?))).collect()
}

fn decode<'a>(subject: &'a Subject<'_>, picks: impl Iterator<Item = &'a Pick>) -> impl Iterator<Item = Literal> {
    let (atoms, mut is_picked) = (subject.atoms(), vec![false; subject.atoms().len()]);
    picks.filter(move |pick| !std::mem::replace(&mut is_picked[pick.0], true)).map(|pick| atoms[pick.0].is(pick.1))
}

pub(super) fn draw(
    subject: &Subject<'_>,
    examples: &[PartialStructure],
    seed: u64,
    count: usize,
) -> Result<Vec<Case>, Breach> {
    if subject.is_small() {
        return Ok(every_case(subject.atoms().len()));
    }
    let mut drawer = Drawer { subject, random: Gen::from_size_and_seed(100, seed) };
    let mut cases: Vec<Case> = Vec::new();
    for walk in 0..count.div_ceil(CASES_PER_WALK) {
        let example = examples.get(walk / 2 % examples.len().max(1)).filter(|_| walk % 2 == 0);
        let mut trail = drawer.walk(example)?;
        if trail.len() < subject.atoms().len()
            && let Some(model) = drawer.solve()
        {
            cases.extend((0..2).map(|style| drawer.case(&trail, style)));
            trail = drawer.walk(Some(&model))?;
        }
        while cases.len() < (walk + 1) * CASES_PER_WALK {
            cases.push(drawer.case(&trail, cases.len() % 5));
        }
    }
    cases.truncate(count);
    Ok(cases)
}

/// Smaller states come first.
fn every_case(atoms: usize) -> Vec<Case> {
    let mut states: Vec<Vec<Pick>> = vec![Vec::new()];
    for slot in 0..atoms {
        let extend = |state: &Vec<Pick>| [false, true].map(|value| [&state[..], &[(slot, value)]].concat());
        states.extend(states.iter().flat_map(extend).collect::<Vec<Vec<Pick>>>());
    }
    states.sort_by_key(Vec::len);
    states.into_iter().map(|known| Case { known, later: Vec::new() }).collect()
}

/// A literal on the trail of a simulated search.
#[derive(Clone, Copy)]
struct Step {
    pick: Pick,
    is_choice: bool,
}

struct Drawer<'a> {
    subject: &'a Subject<'a>,
    random: Gen,
}

impl Drawer<'_> {
    fn below(&mut self, bound: usize) -> usize {
        // quickcheck's own integers lean towards the extremes.
        let bits = (0..32).fold(0, |bits, _| bits << 1 | usize::from(bool::arbitrary(&mut self.random)));
        bits % bound.max(1)
    }

    /// Chooses and propagates in a random order, up to a model or to an atom that can have neither value.
    fn walk(&mut self, target: Option<&PartialStructure>) -> Result<Vec<Step>, Breach> {
        let subject = self.subject;
        let mut order: Vec<usize> = (0..subject.atoms().len()).collect();
        (1..order.len()).for_each(|last| order.swap(last, self.below(last + 1)));
        let percent_true = [5, 25, 50, 75, 95][self.below(5)];
        let (mut known, mut trail) = (PartialStructure::new(), Vec::new());
        for slot in order {
            let atom = subject.atoms()[slot];
            if known.value(atom) != Truth::UNKNOWN {
                continue;
            }
            let phase = target.map_or_else(|| self.below(100) < percent_true, |target| target.holds(atom));
            let attempt = |value: bool| {
                let chosen = known.with(atom.is(value));
                let derived = subject.apply(&chosen)?;
                let derived = derived.and_then(|more| more.lub(&chosen).restrict(&subject.scope).consistent().ok());
                let agrees = |more: &PartialStructure| {
                    target.is_none_or(|target| more.literals().all(|l| target.holds(l.atom()) == l.is_positive()))
                };
                // An example is followed even if it is rejected.
                Ok(derived.filter(agrees).or(target.map(|_| chosen)).map(|more| (value, more)))
            };
            let Some((value, more)) = attempt(phase).transpose().or_else(|| attempt(!phase).transpose()).transpose()?
            else {
                trail.push(Step { pick: (slot, phase), is_choice: true });
                trail.truncate(subject.atoms().len() - 1);
                break;
            };
            trail.push(Step { pick: (slot, value), is_choice: true });
            let derived = more.literals().filter(|&literal| !known.holds(literal) && literal.atom() != atom);
            let picks = derived.filter_map(|literal| subject.index.encode(literal));
            trail.extend(picks.map(|lit| Step { pick: (lit.var().index(), lit.is_positive()), is_choice: false }));
            known = more;
        }
        Ok(trail)
    }

    fn solve(&mut self) -> Option<PartialStructure> {
        let solver = ConflictDriven::new().seed(self.below(usize::MAX) as u64).limits(Limits::new().conflicts(2000));
        Some(solver.start(self.subject.module).ok()?.solve().ok()??.into())
    }

    fn case(&mut self, trail: &[Step], style: usize) -> Case {
        let mut later: Vec<Pick> = trail.iter().map(|step| step.pick).collect();
        let cut = self.below(trail.len() + 1);
        let mut known: Vec<Pick> = match style {
            // A moment of the search, just before it went right or wrong.
            0 | 1 => later[..cut].to_vec(),
            // The choices alone, so that there is much to derive.
            2 => trail[..cut].iter().filter(|step| step.is_choice).map(|step| step.pick).collect(),
            _ => later.iter().copied().filter(|_| self.below(trail.len()) < cut).collect(),
        };
        // Faults hide at the border between models and non-models.
        if let (1, Some(last)) = (style, known.last_mut()) {
            last.1 = !last.1;
        } else if let (3, Some(pick)) = (style, later.get_mut(self.below(trail.len()))) {
            pick.1 = !pick.1;
            known.retain(|other| other.0 != pick.0);
        }
        Case { known, later }
    }
}
