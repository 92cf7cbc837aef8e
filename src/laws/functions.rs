//! The laws of a propagator as a function on partial structures.

use super::{
    cases::Case,
    report::{Breach, Law, Verdict, require},
    subject::{Subject, is_at_most, sample, show, show_total, true_part},
};
use crate::structure::{Atom, Literal, PartialStructure, Polarity};

/// How many neighbours of one case are tried.
const NEIGHBOURS: usize = 64;

pub(super) fn scope(subject: &Subject<'_>, case: &Case) -> Verdict {
    let known = case.known(subject);
    let result = subject.apply(&known)?;
    subject.run(&subject.values(&known), None)?;
    let is_outside = |atom: &Atom| !subject.scope.contains(*atom);
    if let Some(stray) = result.iter().flat_map(PartialStructure::iter).map(|(atom, _)| atom).find(is_outside) {
        return Err(Breach::new(
            Law::Scope,
            &known,
            format!("from {known} it sets `{stray}`, which is outside its scope"),
        ));
    }
    // An `apply` of the module's own can look at anything.
    let relations = subject.scope.vocabulary().map(|vocabulary| vocabulary.relations()).unwrap_or_default();
    let others = || relations.iter().flat_map(|relation| relation.atoms().filter(is_outside).take(NEIGHBOURS));
    [true, false].into_iter().try_for_each(|value| {
        let wider = known.lub(&others().map(|atom| atom.is(value)).collect());
        let seen = subject.apply(&wider)?.map(|more| more.restrict(&subject.scope));
        require(seen == result, Law::Scope, &known, || {
            format!("{known} gives {}, but {} if the atoms outside its scope are {value}", show(&result), show(&seen))
        })
    })
}

pub(super) fn preservation(subject: &Subject<'_>, case: &Case) -> Verdict {
    let known = case.known(subject);
    if let Some(result) = subject.apply(&known)? {
        require(result >= known, Law::Preservation, &known, || format!("{known} gives only {result}"))?;
        require(result.is_consistent(), Law::Preservation, &known, || {
            format!("{known} gives {result}, which should be a conflict")
        })?;
    }
    let Some(inconsistent) = known.literals().next().map(|literal| known.with(!literal)) else { return Ok(()) };
    require(subject.apply(&inconsistent)?.is_none(), Law::Preservation, &inconsistent, || {
        format!("{inconsistent} is inconsistent, but gives no conflict")
    })
}

pub(super) fn agreement(subject: &Subject<'_>, case: &Case) -> Verdict {
    let total = case.total(subject);
    let is_model = subject.is_model(&total)?;
    let has_failed = subject.run(&subject.values(&total), None)?.has_failed;
    let differs = |from: &str| {
        format!("it {} {}, but {from} does not", if is_model { "accepts" } else { "rejects" }, show_total(&total))
    };
    require(is_model != has_failed, Law::Agreement, &true_part(&total), || differs("its own `propagate`"))?;
    let is_as_stated = !subject.is_stated_otherwise(&total, is_model)?;
    require(is_as_stated, Law::Agreement, &true_part(&total), || differs("the stated module"))
}

pub(super) fn polarity(subject: &Subject<'_>, case: &Case) -> Verdict {
    let total = case.total(subject);
    if !subject.is_model(&total)? {
        return Ok(());
    }
    let can_go = |&(atom, polarity): &(Atom, Polarity)| !polarity.contains(Polarity::towards(total.holds(atom)));
    let harmless: Vec<Atom> = subject.scope.iter().filter(can_go).map(|(atom, _)| atom).collect();
    let flip = |model: PartialStructure, &atom: &Atom| {
        let (mut changed, value) = (model.clone(), !model.holds(atom));
        changed.set(atom, value.into());
        require(subject.is_model(&changed)?, Law::Polarity, &true_part(&model), || {
            format!("{} is a model, but not once `{atom}` turns {value}", show_total(&model))
        })?;
        Ok(changed)
    };
    sample(&harmless, NEIGHBOURS).try_for_each(|atom| flip(total.clone(), atom).map(drop))?;
    // The nearest non-model may be several changes away.
    sample(&harmless, NEIGHBOURS).try_fold(total.clone(), flip).map(drop)
}

pub(super) fn monotonicity(subject: &Subject<'_>, case: &Case) -> Verdict {
    let (known, literals) = (case.known(subject), case.literals(subject));
    let compare = |less: &PartialStructure, more: &PartialStructure| {
        let (from_less, from_more) = (subject.apply(less)?, subject.apply(more)?);
        require(is_at_most(&from_less, &from_more), Law::Monotonicity, more, || {
            format!("{less} gives {}, but the more precise {more} gives {}", show(&from_less), show(&from_more))
        })
    };
    let without = |dropped: &Literal| literals.iter().filter(|&literal| literal != dropped).collect();
    sample(&literals, 8).try_for_each(|dropped| compare(&without(dropped), &known))?;
    // Searches rarely pass through states that are all true or all false, and special cases hide there.
    let one_sided = |value: bool| literals.iter().filter(|literal| literal.is_positive() == value).collect();
    [true, false].into_iter().try_for_each(|value| compare(&one_sided(value), &known))?;
    compare(&known, &case.later(subject))
}
