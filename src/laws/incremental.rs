//! The law of incremental state: driven as the engine drives it, it reaches the fixpoints of the stateless function.

use std::cell::RefCell;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::{
    cases::{Case, Pick, shrink},
    explanations::{CLAIMS, check_claims},
    report::{Breach, Law, Verdict},
    subject::{Subject, Values, catching, show, with},
};
use crate::{
    engine::{Lit, Var},
    propagator::{Checkpoint, Incremental, Wake},
    structure::{Literal, PartialStructure},
};

/// The most decision levels that one case is spread over.
const LEVELS: usize = 8;
const SCRIPTS_PER_CASE: usize = 4;
/// With the default of 200 cases, this suffices for three literals over 14 atoms.
const ORDER_EFFORT_PER_CASE: usize = 1250;
const SEQUEL_TRIES: usize = 4;
const MAX_FIXPOINTS: usize = 4096;

/// Batches of changes, each with whether the state then goes back to where it was before it. Otherwise a conflict ends
/// the script. Literals that are known already are left out.
type Script = Vec<(Vec<Pick>, bool)>;

#[derive(Clone)]
struct Progress {
    state: Box<dyn Incremental>,
    known: Values,
}

/// Scripts that passed before the kit had cloned any state or run any solver.
pub(super) struct Baseline(Vec<Script>);

impl Baseline {
    pub fn new(subject: &Subject<'_>) -> Self {
        let constant =
            |value: bool| (0..subject.atoms().len().min(64)).map(|slot| (vec![(slot, value)], false)).collect();
        Self(
            [true, false]
                .map(constant)
                .into_iter()
                .filter(|script| Driver::new(subject).play(script).is_ok())
                .collect(),
        )
    }
}

/// Returns how many literals were told in all their orders; `None` if the module has no state.
pub(super) fn incremental(
    subject: &Subject<'_>,
    cases: &[Case],
    baseline: &Baseline,
    effort: usize,
    seed: u64,
) -> Result<Option<usize>, Breach> {
    if subject.module.incremental().is_none() {
        return Ok(None);
    }
    let (driver, mut rng) = (Driver::new(subject), Rng::with_seed(seed));
    let blame = |(script, breach): (Script, Breach)| driver.blame(script, breach, baseline);
    for case in cases {
        for round in 0..SCRIPTS_PER_CASE {
            let script: Script = script(case, round, &mut rng);
            driver.play(&script).map_err(|breach| blame((script, breach)))?;
        }
    }
    let atoms: usize = subject.atoms().len();
    let orders = (0..atoms).scan(1_usize, |orders, told| {
        *orders = orders.saturating_mul(2 * (atoms - told));
        Some(*orders)
    });
    // An order costs more on a larger scope.
    let allowed: usize = effort.saturating_mul(ORDER_EFFORT_PER_CASE) / atoms.max(1);
    let depth = orders.take_while(|&orders| subject.is_small() || orders <= allowed);
    let depth: usize = depth.count();
    if let Some(root) = driver.start().map_err(|breach| blame((Vec::new(), breach)))? {
        let is_lively = |case: &&Case| {
            subject.run(&subject.values(&case.known(subject)), None).is_ok_and(|run| !run.inferred.is_empty())
        };
        let lively: Vec<&Case> = cases.iter().filter(|_| depth < atoms).filter(is_lively).collect();
        let sources: Vec<&Case> = if lively.is_empty() { cases.iter().collect() } else { lively };
        let (told, sequels) = Default::default();
        let mut orders = Orders { driver: &driver, root: &root, sources, sequels, depth, told, rng };
        orders.extend(Some(&root)).map_err(blame)?;
    }
    Ok(Some(depth))
}

/// The literals of a case in batches: first in their own order, then reversed, then shuffled. Before a batch it may try
/// the opposite, and go back.
fn script(case: &Case, round: usize, rng: &mut Rng) -> Script {
    let mut picks: Vec<Pick> = if round.is_multiple_of(2) { case.all_picks() } else { case.known_picks().to_vec() };
    match round {
        0 => {}
        1 => picks.reverse(),
        _ => rng.shuffle(&mut picks),
    }
    let mut script: Script = Vec::new();
    for batch in picks.chunks(picks.len().div_ceil(rng.usize(1..=LEVELS)).max(1)) {
        if round < 2 || rng.bool() {
            script.push((batch.iter().map(|&(slot, value)| (slot, !value)).collect(), true));
        }
        script.push((batch.to_vec(), false));
    }
    script
}

/// Every sequence of up to `depth` literals, told both one by one and at once.
struct Orders<'a> {
    driver: &'a Driver<'a>,
    root: &'a Progress,
    /// Where sequels come from: the cases in which something is derived, if there are any.
    sources: Vec<&'a Case>,
    sequels: FxHashMap<Values, Vec<Pick>>,
    depth: usize,
    told: Vec<Pick>,
    rng: Rng,
}

impl Orders<'_> {
    /// `singly` has been told the sequence one by one, unless that has met a conflict or a literal that was derived.
    fn extend(&mut self, singly: Option<&Progress>) -> Result<(), (Script, Breach)> {
        if self.told.len() == self.depth {
            return Ok(());
        }
        for slot in 0..self.root.known.len() {
            if self.root.known[slot].is_some() || self.told.iter().any(|pick| pick.0 == slot) {
                continue;
            }
            for value in [true, false] {
                self.told.push((slot, value));
                let next: Option<Progress> = match singly.filter(|progress| progress.known[slot].is_none()) {
                    Some(progress) => self.tell(progress.clone(), 1)?,
                    None => None,
                };
                if self.told.len() > 1 {
                    self.tell(self.root.clone(), self.told.len())?;
                }
                self.extend(next.as_ref())?;
                self.told.pop();
            }
        }
        Ok(())
    }

    /// Tells the last batch of the sequence, which is cut into batches of the given size.
    fn tell(&mut self, progress: Progress, size: usize) -> Result<Option<Progress>, (Script, Breach)> {
        let script = |told: &[Pick], sequel: &[Pick]| {
            told.chunks(size).chain([sequel]).map(|batch| (batch.to_vec(), false)).collect()
        };
        let last: &[Pick] = &self.told[self.told.len() - size..];
        match self.driver.tell(progress, last).map_err(|breach| (script(&self.told, &[]), breach))? {
            // What a short sequence has done to the state may show only later.
            Some(progress) if self.told.len() == self.depth && self.depth < progress.known.len() => {
                let sequel: Vec<Pick> = self.sequel(&progress.known);
                self.driver.tell(progress, &sequel).map_err(|breach| (script(&self.told, &sequel), breach))
            }
            progress => Ok(progress),
        }
    }

    /// Just enough further literals for `propagate` to derive something or to fail, if such are found.
    fn sequel(&mut self, known: &Values) -> Vec<Pick> {
        let Self { driver, sources, sequels, rng, .. } = self;
        let attempt = |case: &Case| {
            let (mut more, mut sequel): (Values, Vec<Pick>) = (known.clone(), Vec::new());
            let has_effect = |batch: &[Pick]| {
                batch.iter().for_each(|&(slot, value)| _ = more[slot].get_or_insert(value));
                sequel.extend(batch);
                !driver.subject.run(&more, None).is_ok_and(|run| !run.has_failed && run.inferred.is_empty())
            };
            case.known_picks().chunks(known.len().div_ceil(2 * LEVELS)).any(has_effect).then_some(sequel)
        };
        let find = || (0..SEQUEL_TRIES).find_map(|_| attempt(rng.choice(&*sources)?)).unwrap_or_default();
        sequels.entry(known.clone()).or_insert_with(find).clone()
    }
}

struct Driver<'a> {
    subject: &'a Subject<'a>,
    wake: Wake,
    /// Those of `propagate`. All orders of the same literals have the same one.
    fixpoints: RefCell<FxHashMap<Values, Option<Values>>>,
}

impl<'a> Driver<'a> {
    fn new(subject: &'a Subject<'a>) -> Self {
        Self { subject, wake: subject.module.wake(), fixpoints: RefCell::default() }
    }

    fn start(&self) -> Result<Option<Progress>, Breach> {
        let Some(state) = catching(PartialStructure::new, || Ok(self.subject.module.incremental()))? else {
            return Ok(None);
        };
        let mut progress = Progress { state, known: self.subject.unknown() };
        Ok(self.settle(&mut progress, None)?.then_some(progress))
    }

    fn play(&self, script: &Script) -> Verdict {
        let Some(mut progress) = self.start()? else { return Ok(()) };
        for (batch, is_undone) in script {
            let (checkpoint, known) = (Checkpoint::of(&mut progress.state), progress.known.clone());
            let is_consistent: bool = self.tell_in_place(&mut progress, batch)?;
            if *is_undone {
                checkpoint.restore(&mut progress.state);
                progress.known = known;
            } else if !is_consistent {
                break;
            }
        }
        Ok(())
    }

    /// `None` is a conflict.
    fn tell(&self, mut progress: Progress, batch: &[Pick]) -> Result<Option<Progress>, Breach> {
        Ok(self.tell_in_place(&mut progress, batch)?.then_some(progress))
    }

    fn tell_in_place(&self, progress: &mut Progress, batch: &[Pick]) -> Result<bool, Breach> {
        let mut changes: Vec<Lit> = Vec::new();
        for &(slot, value) in batch {
            if progress.known[slot].is_none() {
                progress.known[slot] = Some(value);
                changes.push(Var(slot as u32).is(value));
            }
        }
        Ok(changes.is_empty() || self.settle(progress, Some(changes))?)
    }

    /// Updates the state until it derives nothing more, and compares. The changes are among the known literals; the
    /// first call has none. Returns false on a conflict.
    fn settle(&self, progress: &mut Progress, mut changes: Option<Vec<Lit>>) -> Result<bool, Breach> {
        let (subject, state, start) = (self.subject, &mut progress.state, progress.known.clone());
        let (expected, mut known) = (self.fixpoint(&start)?, start.clone());
        let reached: Option<Values> = loop {
            let literals = changes.iter().flatten().map(|&lit| subject.index.decode(lit));
            let told: Vec<Literal> = literals.filter(|literal| self.wake.includes(literal)).collect();
            if told.is_empty() && changes.is_some() {
                break Some(known);
            }
            let run = subject.run(&known, Some((&mut **state, &told)))?;
            // An inference that the function does not make is the state's fault, not its reason's.
            let is_expected = |all: &Values| run.inferred.iter().all(|l| all[l.var().index()] == Some(l.is_positive()));
            if expected.as_ref().is_none_or(|all| !run.has_failed && is_expected(all)) {
                check_claims(subject, &known, &run.claims, if subject.table.is_some() { CLAIMS } else { 4 })?;
            }
            if run.has_failed || run.inferred.is_empty() {
                break (!run.has_failed).then_some(known);
            }
            (known, changes) = (with(&known, run.inferred.iter().copied()), Some(run.inferred));
        };
        if reached == expected {
            return Ok(reached.map(|known| progress.known = known).is_some());
        }
        let [reached, expected] = [reached, expected].map(|values| show(&values.map(|v| subject.structure(&v))));
        let start: PartialStructure = subject.structure(&start);
        let detail: String = format!("on {start} the state reaches {reached}, but `propagate` reaches {expected}");
        Err(Breach::new(Law::Incremental, &start, detail))
    }

    fn fixpoint(&self, start: &Values) -> Result<Option<Values>, Breach> {
        if let Some(fixpoint) = self.fixpoints.borrow().get(start) {
            return Ok(fixpoint.clone());
        }
        let mut known: Values = start.clone();
        let fixpoint: Option<Values> = loop {
            let run = self.subject.run(&known, None)?;
            if run.has_failed || run.inferred.is_empty() {
                break (!run.has_failed).then_some(known);
            }
            known = with(&known, run.inferred);
        };
        let mut fixpoints = self.fixpoints.borrow_mut();
        if fixpoints.len() == MAX_FIXPOINTS {
            fixpoints.clear();
        }
        fixpoints.insert(start.clone(), fixpoint.clone());
        Ok(fixpoint)
    }

    /// Shrinks a script that has failed. Data that states share show as wrong reasons or panics too, so this looks for
    /// them first.
    fn blame(&self, script: Script, breach: Breach, baseline: &Baseline) -> Breach {
        let (script, breach) = shrink(script, breach, |script| self.play(script));
        let batches = script.iter().filter(|(batch, _)| !batch.is_empty()).map(|(batch, is_undone)| {
            let literals = batch.iter().map(|&(slot, value)| self.subject.atoms()[slot].is(value));
            format!("{:?}{}", literals.collect::<Vec<Literal>>(), if *is_undone { " (taken back)" } else { "" })
        });
        let batches: Vec<String> = batches.collect();
        let told: String = if batches.is_empty() { "nothing".to_owned() } else { batches.join(", then ") };
        let breach: Breach = breach.noting(&format!("it was told {told}"));
        let straight: Script = script.into_iter().filter(|(_, is_undone)| !is_undone).collect();
        let cause: &str = if baseline.0.iter().any(|script| self.play(script).is_err()) {
            "a new state fails where the first one passed, so the states of this module share data"
        } else if self.play(&straight).is_ok() {
            "it passes unless it is taken back, so its clones share data or lose some, or `trailed` misses a field"
        } else {
            return breach;
        };
        breach.noting(cause).blamed_on(Law::Incremental)
    }
}
