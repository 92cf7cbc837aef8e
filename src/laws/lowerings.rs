//! The law of lowerings: wherever a module is installed, the engine finds the models of its reference reading.

use super::{
    cases::Case,
    report::{Breach, Law, Verdict, require},
    subject::{Subject, show_total, true_part},
};
use crate::{
    algebra::Module,
    error::Error,
    propagator::{Context, Lowering, Propagator, Sense, Wire},
    solver::{ConflictDriven, Limits},
    structure::{Conflict, PartialStructure, Scope},
};

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Top,
    TrueGuard,
    FalseGuard,
    Nested,
}

/// The module in one sense and place.
#[derive(Clone)]
struct Installed {
    module: Module,
    sense: Sense,
    place: Place,
}

impl Installed {
    fn accepts(&self, is_model: bool) -> bool {
        self.place == Place::FalseGuard || (is_model == (self.sense == Sense::Holds)) != (self.place == Place::Nested)
    }

    fn describe(&self) -> String {
        let place = match self.place {
            Place::Top => "without a guard",
            Place::TrueGuard => "under a true guard",
            Place::FalseGuard => "under a false guard",
            Place::Nested => "in a nested engine, which must have no model",
        };
        format!("lowered with `Sense::{:?}` {place}", self.sense)
    }
}

impl Propagator for Installed {
    fn scope(&self) -> Scope {
        Scope::new(self.module.scope())
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        cx.follow(|known| {
            let is_rejected = known.is_two_valued_on(self.scope()) && !self.accepts(self.module.apply(known).is_ok());
            if is_rejected { Err(Conflict) } else { Ok(known.clone()) }
        })
    }

    /// Only ever the whole expression, so the guard is true and the sense positive.
    fn lower(&self, to: &mut Lowering, _: Wire, _: Sense) -> Result<(), Error> {
        match self.place {
            Place::Top => to.lower(&*self.module, Wire::TRUE, self.sense),
            Place::Nested => to.refute(Wire::TRUE, |inner| inner.lower(&*self.module, Wire::TRUE, self.sense)),
            Place::TrueGuard | Place::FalseGuard => {
                let guard = to.fresh();
                to.lower(&*self.module, guard, self.sense)?;
                to.clause(Wire::TRUE, [if self.place == Place::TrueGuard { guard } else { !guard }])
            }
        }
    }
}

pub(super) fn lowering(subject: &Subject<'_>, case: &Case) -> Verdict {
    lowering_between(subject, &case.known(subject), &case.total(subject))
}

/// Tries a two-valued structure, and the models that expand a part of it.
pub(super) fn lowering_between(subject: &Subject<'_>, known: &PartialStructure, total: &PartialStructure) -> Verdict {
    for place in [Place::Top, Place::TrueGuard, Place::FalseGuard, Place::Nested] {
        for sense in [Sense::Holds, Sense::Fails] {
            compare(
                subject,
                (known.clone(), total.clone()),
                &Installed { module: subject.module.clone(), sense, place },
            )?;
        }
    }
    Ok(())
}

fn compare(
    subject: &Subject<'_>,
    (known, total): (PartialStructure, PartialStructure),
    installed: &Installed,
) -> Verdict {
    let wanted = if subject.is_small() { usize::MAX } else { 2 };
    let ask = || {
        let solver = ConflictDriven::new().limits(Limits::new().conflicts(300));
        let mut search = solver.start(&installed.clone().into())?;
        let accepts_total = search.expand(&total)?.is_some();
        let found = search.models(&known)?.take(wanted).take_while(|model| !matches!(model, Err(Error::Stopped(_))));
        let found: Vec<PartialStructure> = found.map(|model| model.map(Into::into)).collect::<Result<_, Error>>()?;
        // What the search has learnt since must not change the answer.
        Ok((found, [accepts_total, search.expand(&total)?.is_some()]))
    };
    let (found, verdicts) = match ask() {
        Err(Error::Stopped(_)) => return Ok(()),
        answer => answer.map_err(|error| Breach::of_error(&error, Law::Lowering, &known))?,
    };
    let judge = |total: &PartialStructure, is_accepted: bool| {
        require(is_accepted == installed.accepts(subject.is_model(total)?), Law::Lowering, &true_part(total), || {
            let verb = if is_accepted { "accepts" } else { "rejects" };
            format!("{}, the engine wrongly {verb} {}", installed.describe(), show_total(total))
        })
    };
    verdicts.into_iter().try_for_each(|is_accepted| judge(&total, is_accepted))?;
    found.iter().try_for_each(|model| judge(model, true))?;
    if !subject.is_small() {
        return Ok(());
    }
    let atoms = || subject.atoms().iter().enumerate();
    let all =
        (0..1 << atoms().len()).map(|bits: usize| atoms().map(|(bit, atom)| atom.is(bits >> bit & 1 == 1)).collect());
    all.filter(|other| known <= *other && !found.contains(other)).try_for_each(|missed| judge(&missed, false))
}
