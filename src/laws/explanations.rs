//! The laws of what a propagator says about its inferences and its models.

use super::{
    cases::Case,
    report::{Breach, Law, Verdict, require},
    subject::{Subject, apply, denial, is_at_most, sample, show, show_total, true_part},
};
use crate::{
    propagator::{Claim, Explanation},
    structure::PartialStructure,
};

/// How many claims of one run are looked at.
pub(super) const CLAIMS: usize = 64;

pub(super) fn reasons(subject: &Subject<'_>, case: &Case) -> Verdict {
    let known = subject.values(&case.known(subject));
    let claims: Vec<Claim> = subject.run(&known, None)?.claims;
    // Where `propagate` is not monotone, it may reject the denial of a claim and still accept a model of it.
    sample(&claims, 8).try_for_each(|claim| check_claim(subject, &known, claim))?;
    check_claims(subject, &known, &claims, CLAIMS)
}

/// Checks those that a quick test leaves in doubt, among `count` of the claims.
pub(super) fn check_claims(subject: &Subject<'_>, known: &[Option<bool>], claims: &[Claim], count: usize) -> Verdict {
    sample(claims, count)
        .try_for_each(|claim| if subject.doubts(claim)? { check_claim(subject, known, claim) } else { Ok(()) })
}

pub(super) fn check_claim(subject: &Subject<'_>, known: &[Option<bool>], claim: &Claim) -> Verdict {
    let denial: PartialStructure = subject.decode(denial(claim));
    let Some(model) = subject.model_above(&denial)? else { return Ok(()) };
    let model = subject.thinned(&model, |thinner| denial <= *thinner);
    let (known, reason) = (subject.structure(known), subject.decode(claim.reason.iter().copied()));
    let goal = claim.lit.map_or("a conflict".to_owned(), |lit| format!("`{}`", subject.index.decode(lit)));
    let detail = format!("on {known} it derives {goal} because of {reason}, but {} is a model", show_total(&model));
    Err(Breach::new(Law::Reason, &known, detail))
}

/// Follows the chain of explanations down, as the learning solver would.
pub(super) fn explanations(subject: &Subject<'_>, case: &Case) -> Verdict {
    let known = case.known(subject);
    let mut explained = Explanation::from(subject.module.clone());
    let mut derived = subject.apply(&known)?;
    while derived.as_ref() != Some(&known)
        && let Some(explanation) = explained.explanation(&known)
    {
        let about = |fault: String| format!("the explanation of {known} by `{}` {fault}", explained.name());
        let (rank, own_rank) = (explanation.explanation_rank(), explained.explanation_rank());
        require(rank < own_rank, Law::ExplanationSimpler, &known, || {
            about(format!("has rank {rank}, which is not below {own_rank}"))
        })?;
        if let Some(stray) = explanation.scope().atoms().find(|&atom| !subject.scope.contains(atom)) {
            return Err(Breach::new(
                Law::Scope,
                &known,
                about(format!("mentions `{stray}`, which is outside its scope")),
            ));
        }
        let repeated = apply(&*explanation, &known)?;
        require(is_at_most(&derived, &repeated), Law::ExplanationSufficient, &known, || {
            about(format!("gives {} in place of {}", show(&repeated), show(&derived)))
        })?;
        // If it derives more than the module did, the models that it loses are likely to be right here.
        let denied = repeated.iter().flat_map(PartialStructure::literals).filter(|&literal| !known.holds(literal));
        let states: Vec<PartialStructure> = denied.map(|literal| known.with(!literal)).chain([known.clone()]).collect();
        let nearby = sample(&states, 2).filter_map(|state| subject.model_above(state).transpose());
        let nearby: Vec<PartialStructure> = nearby.collect::<Result<_, Breach>>()?;
        for model in subject.models.iter().chain(&nearby) {
            require(apply(&*explanation, model)?.is_some(), Law::ExplanationSound, &known, || {
                let model = subject.thinned(model, |thinner| matches!(apply(&*explanation, thinner), Ok(None)));
                about(format!("rejects the model {}", show_total(&model)))
            })?;
        }
        (explained, derived) = (explanation, repeated);
    }
    Ok(())
}

pub(super) fn explained_models(subject: &Subject<'_>, case: &Case) -> Verdict {
    let total = case.total(subject);
    if !subject.is_model(&total)? {
        return Ok(());
    }
    let Some(part) = subject.module.explain_model(&total) else { return Ok(()) };
    let about = |fault: String| format!("it explains the model {} by {part}, {fault}", show_total(&total));
    require(part <= total, Law::ExplainedModel, &true_part(&total), || about("which is no part of it".to_owned()))?;
    let free: Vec<_> = total.literals().filter(|&literal| !part.holds(literal)).collect();
    let mut changes: Vec<PartialStructure> = Vec::new();
    if let Some(table) = &subject.table {
        let other = table.find(part.literals().filter_map(|literal| subject.index.encode(literal)), false);
        changes.extend(other.map(|row| subject.structure(&table.values(row))));
    } else {
        changes.extend([true, false].map(|value| free.iter().map(|literal| literal.atom().is(value)).collect()));
        changes.push(free.iter().map(|&literal| !literal).collect());
        changes.extend(sample(&free, 16).map(|&literal| PartialStructure::new().with(!literal)));
    }
    changes.iter().map(|change| subject.complete(change, &total)).try_for_each(|other| {
        require(subject.is_model(&other)?, Law::ExplainedModel, &true_part(&total), || {
            about(format!("but {} is no model", show_total(&other)))
        })
    })
}
