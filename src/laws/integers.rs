//! The laws for a scope with integers, on drawn [`Boxes`].

use super::{
    boxes::Boxes,
    lowerings::lowering_between,
    report::{Breach, Law, Report, Verdict, require},
    subject::{Derived, Subject, catching, is_at_most, sample, show},
};
use crate::{
    propagator::{Claim, DryRun, Incremental, dry_run},
    solver::{ConflictDriven, Limits},
    structure::{Literal, PartialStructure, Polarity, Truth},
};

/// For each walk, state and claim.
const STATES: usize = 6;
const CLAIMS: usize = 4;
const CORNERS: usize = 6;
/// Bounds may creep for as long as a domain is wide.
const MAX_ROUNDS: usize = 50;
/// One walk in so many starts solvers.
const WALKS_PER_LOWERING: usize = 10;

pub(super) fn check(
    subject: &Subject<'_>,
    examples: &[PartialStructure],
    seed: u64,
    cases: usize,
) -> Result<Report, Breach> {
    let (mut boxes, nothing) = (Boxes::new(subject, seed), PartialStructure::new());
    let mut walks: Vec<Vec<PartialStructure>> = (0..cases).map(|_| boxes.walk(&nothing)).collect::<Result<_, _>>()?;
    // Walks towards models, since those may be rare.
    let solver = ConflictDriven::new().limits(Limits::new().conflicts(300));
    let starts = sample(&walks, cases.div_ceil(WALKS_PER_LOWERING)).map(|walk| &walk[walk.len() / 3]).chain([&nothing]);
    let found =
        starts.filter_map(|start| solver.start(subject.module).ok()?.expand(start).ok()?.map(PartialStructure::from));
    let targets: Vec<PartialStructure> = found.chain(examples.iter().map(|example| boxes.corner(example))).collect();
    for total in targets {
        let (mut literals, start): (Vec<Literal>, _) = (total.literals().collect(), nothing.clone());
        boxes.rng.shuffle(&mut literals);
        walks.push(std::iter::successors(Some(start), |known| Some(known.with(literals.pop()?))).collect());
    }
    let mut models: Vec<PartialStructure> = Vec::new();
    for total in walks.iter().filter_map(|walk| walk.last()) {
        if agreement(subject, total)? {
            neighbours(subject, total, &mut boxes)?;
            models.extend((!models.contains(total)).then(|| total.clone()));
        }
    }
    walks.iter().try_for_each(|walk| function(subject, walk))?;
    for known in walks.iter().flat_map(|walk| sample(walk, STATES)) {
        reasons(subject, &run(subject, known, None)?, &models, &mut boxes)?;
    }
    walks.iter().try_for_each(|walk| state(subject, walk, &models, &mut boxes))?;
    for walk in walks.iter().rev().step_by(WALKS_PER_LOWERING).chain(walks.iter().rev().skip(1).take(2)) {
        lowering_between(subject, &walk[walk.len() / 2], &walk[walk.len() - 1])?;
    }
    require(!models.is_empty(), Law::Coverage, &nothing, || {
        "no state led to a model; give one with `Laws::example`".to_owned()
    })?;
    let report = Report::of_boxes(subject, walks.iter().map(Vec::len).sum(), models.len());
    Ok(Report {
        lacks_statement: subject.statement.is_none(),
        ordered: subject.module.incremental().map(|_| 0),
        ..report
    })
}

fn run(
    subject: &Subject<'_>,
    known: &PartialStructure,
    state: Option<(&mut dyn Incremental, &[Literal])>,
) -> Result<DryRun<Literal>, Breach> {
    let (index, breach) = (&subject.index, |error| Breach::of_error(&error, Law::Reason, known));
    let bounds = known.literals().filter_map(|literal| index.bound(literal));
    catching(
        || known.clone(),
        || dry_run(&**subject.module, index, bounds, state, |bound| index.literal(bound)).map_err(breach),
    )
}

/// Returns whether a two-valued structure is a model.
fn agreement(subject: &Subject<'_>, total: &PartialStructure) -> Result<bool, Breach> {
    let is_model: bool = subject.is_model(total)?;
    let differs =
        |from: &str| format!("it {} {total}, but {from} does not", if is_model { "accepts" } else { "rejects" });
    require(is_model != run(subject, total, None)?.has_failed, Law::Agreement, total, || {
        differs("its own `propagate`")
    })?;
    require(!subject.is_stated_otherwise(total, is_model)?, Law::Agreement, total, || differs("the stated module"))?;
    Ok(is_model)
}

/// Moves one atom of a model at a time: to the very edge of the models, where a bound that is off by one shows.
fn neighbours(subject: &Subject<'_>, model: &PartialStructure, boxes: &mut Boxes<'_>) -> Verdict {
    let entries = Vec::from_iter(subject.scope.iter().zip(boxes.ints.clone()));
    for ((atom, polarity), int) in boxes.rng.choose_multiple(entries, STATES) {
        let mut rest: PartialStructure = model.clone();
        rest.set(atom, Truth::UNKNOWN);
        let (mut inside, mut outside): (i64, i64) = (*int.range(model).start(), boxes.value(&int, &rest));
        let may_lose: bool = polarity.contains(Polarity::towards(outside < inside));
        let moved = |value: i64| rest.lub(&int.exactly(value).into_iter().collect());
        if agreement(subject, &moved(outside))? {
            continue;
        }
        require(may_lose, Law::Polarity, model, || format!("{model} is a model, but not once `{atom}` is {outside}"))?;
        while let Some(middle) =
            Some(inside.midpoint(outside)).filter(|&n| n != inside && n != outside && int.contains(n))
        {
            *if agreement(subject, &moved(middle))? { &mut inside } else { &mut outside } = middle;
        }
    }
    Ok(())
}

fn function(subject: &Subject<'_>, walk: &[PartialStructure]) -> Verdict {
    let results: Vec<Derived> = walk.iter().map(|known| subject.apply(known)).collect::<Result<_, _>>()?;
    for (known, result) in walk.iter().zip(&results) {
        let is_kept: bool = result.as_ref().is_none_or(|more| more >= known && more.is_consistent());
        require(is_kept, Law::Preservation, known, || format!("{known} gives {}", show(result)))?;
    }
    walk.windows(2).zip(results.windows(2)).try_for_each(|(states, results)| {
        require(is_at_most(&results[0], &results[1]), Law::Monotonicity, &states[1], || {
            format!(
                "{} gives {}, but the more precise {} gives {}",
                states[0],
                show(&results[0]),
                states[1],
                show(&results[1])
            )
        })
    })
}

/// A reason that is too weak has a model at a corner of what it denies, if it has one anywhere near.
fn reasons(
    subject: &Subject<'_>,
    run: &DryRun<Literal>,
    models: &[PartialStructure],
    boxes: &mut Boxes<'_>,
) -> Verdict {
    for Claim { lit, reason } in sample(&run.claims, CLAIMS) {
        let denial: PartialStructure = reason.iter().copied().chain(lit.map(|lit| !lit)).collect();
        let corners: Vec<PartialStructure> =
            (0..CORNERS).filter(|_| denial.is_consistent()).map(|_| boxes.corner(&denial)).collect();
        for total in corners.iter().chain(models.iter().find(|&model| denial <= *model)) {
            require(!agreement(subject, total)?, Law::Reason, total, || {
                let goal: String = lit.map_or("a conflict".to_owned(), |lit| format!("`{lit}`"));
                format!("it derives {goal} because of {reason:?}, but {total} is a model")
            })?;
        }
    }
    Ok(())
}

/// Tells a state the steps of a walk, and compares its fixpoints with those of `propagate`.
fn state(
    subject: &Subject<'_>,
    walk: &[PartialStructure],
    models: &[PartialStructure],
    boxes: &mut Boxes<'_>,
) -> Verdict {
    let Some(mut state) = subject.module.incremental() else { return Ok(()) };
    let (wake, mut told) = (subject.module.wake(), PartialStructure::new());
    for step in walk {
        let Ok(start) = step.lub(&told).consistent() else { break };
        let stateless = fixpoint(&start, |known| run(subject, known, None))?;
        let stateful = fixpoint(&start, |known| {
            let changes: Vec<Literal> =
                known.literals().filter(|&literal| !told.holds(literal) && wake.includes(literal)).collect();
            told = known.clone();
            let run: DryRun<Literal> = run(subject, known, Some((&mut *state, &changes)))?;
            reasons(subject, &run, models, boxes).map(|()| run)
        })?;
        let Some((reached, expected)) = stateful.zip(stateless) else { break };
        require(reached == expected, Law::Incremental, &start, || {
            format!("on {start} the state reaches {}, but `propagate` reaches {}", show(&reached), show(&expected))
        })?;
        if reached.is_none() {
            break;
        }
    }
    Ok(())
}

/// `None` if it takes too long.
fn fixpoint(
    start: &PartialStructure,
    mut step: impl FnMut(&PartialStructure) -> Result<DryRun<Literal>, Breach>,
) -> Result<Option<Derived>, Breach> {
    let mut known: PartialStructure = start.clone();
    for _ in 0..MAX_ROUNDS {
        let run: DryRun<Literal> = step(&known)?;
        if run.has_failed || run.inferred.is_empty() {
            return Ok(Some((!run.has_failed).then_some(known)));
        }
        known.extend(run.inferred);
    }
    Ok(None)
}
