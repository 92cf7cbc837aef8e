//! The table of rare faults. Each is planted in "at most four atoms are true", at a place that the seed chooses.

use std::{
    sync::{Arc, Mutex},
    time::Instant,
};

use fastrand::Rng;
use modsys::{
    Atom, Conflict, Context, Incremental, Literal, Propagator, Scope, Vocabulary,
    laws::{Failure, Law, Laws, Report},
};

const BOUND: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    AcceptsOneNonModel,
    RejectsOneModel,
    UnsoundOnAPattern,
    WeakReasonOnAPattern,
    WeakLazyReasonOnAPattern,
    /// The pattern is looked up in `known()`, so no question shows it.
    WeakReasonOnAHiddenPattern,
    GivesUpOnAPattern,
    PanicsOnAPattern,
    DropsAChangeInOneOrder,
    ClonesShareData,
    StatesShareData,
    CallsShareData,
}

const TABLE: [(Fault, Law); 12] = [
    (Fault::AcceptsOneNonModel, Law::Agreement),
    (Fault::RejectsOneModel, Law::Agreement),
    (Fault::UnsoundOnAPattern, Law::Agreement),
    (Fault::WeakReasonOnAPattern, Law::Reason),
    (Fault::WeakLazyReasonOnAPattern, Law::Reason),
    (Fault::WeakReasonOnAHiddenPattern, Law::Reason),
    (Fault::GivesUpOnAPattern, Law::Monotonicity),
    (Fault::PanicsOnAPattern, Law::NoPanic),
    (Fault::DropsAChangeInOneOrder, Law::Incremental),
    (Fault::ClonesShareData, Law::Incremental),
    (Fault::StatesShareData, Law::Incremental),
    (Fault::CallsShareData, Law::Incremental),
];

#[derive(Clone)]
struct Planted {
    atoms: Vec<Atom>,
    /// The atoms in the order that places the fault.
    shuffled: Vec<Atom>,
    fault: Option<Fault>,
    has_state: bool,
    shared: Arc<Mutex<Vec<Atom>>>,
}

impl Planted {
    fn has(&self, fault: Fault) -> bool {
        self.fault == Some(fault)
    }

    /// Three true atoms and two false ones.
    fn pattern(&self) -> impl Iterator<Item = Literal> {
        self.shuffled.iter().zip([true, false, true, false, true]).map(|(atom, value)| atom.is(value))
    }

    fn meets(&self, fault: Fault, cx: &Context<'_>) -> bool {
        self.has(fault) && self.pattern().all(|literal| cx.is_true(literal))
    }

    /// Whether the state is the two-valued one in which just the first `count` shuffled atoms are true.
    fn is_at(&self, count: usize, cx: &Context<'_>) -> bool {
        let known = cx.known();
        self.shuffled.iter().enumerate().all(|(place, atom)| known.holds(atom.is(place < count)))
    }

    fn saturate(&self, chosen: &[Atom], cx: &mut Context<'_>) -> Result<(), Conflict> {
        let Some(chosen) = chosen.get(..BOUND) else { return Ok(()) };
        let is_hidden = self.has(Fault::WeakReasonOnAHiddenPattern) && {
            let known = cx.known();
            self.pattern().all(|literal| known.holds(literal))
        };
        let reason = &chosen[usize::from(is_hidden || self.meets(Fault::WeakReasonOnAPattern, cx))..];
        self.atoms.iter().filter(|atom| !chosen.contains(atom)).try_for_each(|&atom| {
            if self.has(Fault::WeakLazyReasonOnAPattern) {
                cx.set_lazily(!atom, 0)
            } else {
                cx.set_because(!atom, reason)
            }
        })
    }
}

impl Propagator for Planted {
    fn scope(&self) -> Scope {
        Scope::new(&self.atoms)
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let mut chosen: Vec<Atom> = self.atoms.iter().copied().filter(|&atom| cx.is_true(atom)).collect();
        if self.has(Fault::CallsShareData) {
            let mut earlier = self.shared.lock().unwrap();
            if chosen.len() < earlier.len() {
                chosen.truncate(BOUND - 1);
            }
            earlier.clone_from(&chosen);
        }
        assert!(!self.meets(Fault::PanicsOnAPattern, cx), "planted");
        if self.has(Fault::AcceptsOneNonModel) && self.is_at(BOUND + 1, cx)
            || chosen.len() == BOUND && self.meets(Fault::GivesUpOnAPattern, cx)
        {
            return Ok(());
        }
        if self.has(Fault::RejectsOneModel) && self.is_at(BOUND, cx) {
            return Err(Conflict);
        }
        if self.meets(Fault::UnsoundOnAPattern, cx) {
            cx.set(!self.shuffled[5])?;
        }
        self.saturate(&chosen, cx)
    }

    fn reason(&self, literal: Literal, _: u64, cx: &Context<'_>) -> Option<Vec<Literal>> {
        let others = self.atoms.iter().filter(|&&atom| atom != literal.atom() && cx.is_true(atom));
        let skipped = usize::from(self.meets(Fault::WeakLazyReasonOnAPattern, cx));
        Some(others.take(BOUND).skip(skipped).map(Into::into).collect())
    }

    fn incremental(&self) -> Option<Box<dyn Incremental>> {
        let shared = if self.has(Fault::StatesShareData) { self.shared.clone() } else { Arc::default() };
        let state = State { module: Arc::new(self.clone()), chosen: Vec::new(), shared };
        self.has_state.then(|| Box::new(state) as Box<dyn Incremental>)
    }
}

#[derive(Clone)]
struct State {
    module: Arc<Planted>,
    chosen: Vec<Atom>,
    shared: Arc<Mutex<Vec<Atom>>>,
}

impl Incremental for State {
    fn update(&mut self, changes: &[Literal], cx: &mut Context<'_>) -> Result<(), Conflict> {
        let module = &self.module;
        let is_dropped = |end: usize| {
            module.has(Fault::DropsAChangeInOneOrder)
                && end >= 2
                && module.pattern().take(3).eq(changes[end - 2..=end].iter().copied())
        };
        let new = (0..changes.len()).filter(|&i| changes[i].is_positive() && !is_dropped(i)).map(|i| changes[i].atom());
        if module.has(Fault::ClonesShareData) || module.has(Fault::StatesShareData) {
            let mut shared = self.shared.lock().unwrap();
            shared.extend(new);
            self.chosen.clone_from(&shared);
        } else {
            self.chosen.extend(new);
        }
        module.saturate(&self.chosen, cx)
    }
}

fn check(fault: Option<Fault>, has_state: bool, size: usize, seed: u64) -> Result<Report, Failure> {
    let on = Vocabulary::new().numbered("on", size).unwrap();
    let mut shuffled: Vec<Atom> = on.atoms().collect();
    Rng::with_seed(seed).shuffle(&mut shuffled);
    let module = Planted { atoms: on.atoms().collect(), shuffled, fault, has_state, shared: Arc::default() };
    Laws::of(module).against(|s| s.true_atoms(&on).count() <= BOUND).seed(seed).check()
}

fn plant(fault: Fault, size: usize, seed: u64) -> Result<Report, Failure> {
    let has_state = [Fault::DropsAChangeInOneOrder, Fault::ClonesShareData, Fault::StatesShareData].contains(&fault);
    check(Some(fault), has_state, size, seed)
}

/// To stay quick, the faults take turns with the seeds. With `PLANTED_ATOMS=14`, each gets all five at that size.
#[test]
fn each_rare_fault_is_blamed_on_its_law() {
    let size: Option<usize> = std::env::var("PLANTED_ATOMS").ok().map(|size| size.parse().unwrap());
    let mut missed = Vec::new();
    for ((fault, law), turn) in TABLE.into_iter().zip((0..5).cycle()) {
        let (seeds, start) = (if size.is_some() { 0..5 } else { turn..turn + 1 }, Instant::now());
        for seed in seeds {
            let outcome = plant(fault, size.unwrap_or(10), seed).map_err(|failure| (failure.law(), failure.seed()));
            missed
                .extend((outcome != Err((law, seed))).then(|| format!("{fault:?}, seed {seed}: {:?}", outcome.err())));
        }
        println!("{fault:?}: {:.1?}", start.elapsed());
    }
    assert!(missed.is_empty(), "{missed:#?}");
}

#[test]
fn steering_finds_a_pattern_where_there_are_too_many_structures_to_try() {
    for (fault, law) in [(Fault::UnsoundOnAPattern, Law::Agreement), (Fault::WeakReasonOnAPattern, Law::Reason)] {
        assert_eq!(plant(fault, 40, 0).expect_err(&format!("{fault:?}")).law(), law);
    }
}

#[test]
fn a_failure_shows_the_state_of_a_panic_and_the_order_of_changes() {
    let failure = plant(Fault::PanicsOnAPattern, 14, 3).unwrap_err();
    assert_eq!(failure.structure().iter().count(), 5);
    let text = failure.to_string();
    assert!(text.contains("(seed 3): on {") && text.matches("on(").count() == 5 && text.ends_with("panicked: planted"));
    let failure = plant(Fault::DropsAChangeInOneOrder, 6, 0).unwrap_err();
    assert!(failure.to_string().contains("it was told ["), "{failure}");
    assert!(!failure.to_string().contains("share"), "{failure}");
}

#[test]
fn the_report_says_what_was_covered() {
    let report = check(None, true, 5, 0).unwrap();
    assert_eq!(report.to_string(), "passed on all 243 states, with 31 models; told its state all orders of changes");
    let report = check(None, false, 9, 0).unwrap();
    assert!(report.covers_all_totals() && report.covers_all_paths() && !report.is_exhaustive());
    assert_eq!(report.models(), 1 + 9 + 36 + 84 + 126);
    // Each atom is true or not, and nothing else is asked.
    assert!(report.to_string().ends_with("on all 512 paths of `propagate`"), "{report}");

    let x = Vocabulary::new().numbered("x", 20).unwrap();
    let report = Laws::of(modsys::modules::Linear::at_most(x.atoms(), 9)).cases(10).check().unwrap();
    assert!(!report.covers_all_totals() && !report.covers_all_paths());
    assert!(
        report.to_string().contains("only some of the 2^20") && report.to_string().contains("no meaning was stated")
    );
}
