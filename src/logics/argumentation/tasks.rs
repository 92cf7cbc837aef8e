//! The tasks under the built-in semantics: which part of the framework goes to the solver, under which expression.
//!
//! The reductions rest on four facts.
//! - The extensions around a complete extension are that set, joined with each extension of what it leaves open. All
//!   but stage extensions lie around the grounded one.
//! - Whether an argument is in an admissible, preferred or ideal set depends only on what is upstream of it.
//! - Parts with no attacks between them are independent.
//! - If there is a stable extension, the semi-stable and the stage extensions are just the stable ones.

use super::{
    Extensions,
    Semantics::{self, Complete, Grounded, Ideal, Preferred, SemiStable, Stable, Stage},
    expressions::{Expressions, Formulation},
    extensions::union,
    part::{Closure, Part},
};
use crate::{ConflictDriven, Error, Number, PartialStructure, Statistics, formats::Framework, modules::Clauses};

/// Asks for an extension that holds an argument, or for one that lacks it.
#[derive(Clone, Copy)]
pub(super) struct Query {
    pub argument: u32,
    pub is_member: bool,
}

/// Whether the caller needs the extension, or only to know that there is one.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Need {
    Witness,
    Verdict,
}

type Found = Result<Option<Vec<u32>>, Error>;

pub(super) struct Tasks<'r> {
    pub solver: &'r ConflictDriven,
    pub statistics: &'r mut Statistics,
}

impl<'r> Tasks<'r> {
    pub fn find(mut self, framework: &Framework, semantics: Semantics, query: Option<Query>, need: Need) -> Found {
        let (settled, open) = settle(framework, semantics);
        let found = match query.map(|query| (query, open.position(query.argument))) {
            Some((query, Some(position))) => self.answer(open, semantics, query, position, need)?,
            Some((query, None)) if settled.contains(&query.argument) != query.is_member => None,
            _ if need == Need::Verdict && semantics != Stable => Some(Vec::new()),
            _ => self.any(&open, semantics)?,
        };
        Ok(found.map(|found| union(found, &settled)))
    }

    pub fn enumerate(self, framework: &Framework, semantics: Semantics) -> Result<Extensions<'r>, Error> {
        let (settled, open) = settle(framework, semantics);
        let mut extensions = self.all(&open, semantics)?;
        extensions.settled = union(settled, &extensions.settled);
        Ok(extensions)
    }

    pub fn count(mut self, framework: &Framework, semantics: Semantics) -> Result<Number, Error> {
        let mut product = Number::ONE;
        if matches!(semantics, Grounded | Ideal) {
            return Ok(product);
        }
        let (_, open) = settle(framework, semantics);
        // One component without a stable extension makes counting the others a waste.
        if semantics == Stable && self.any(&open, Stable)?.is_none() {
            return Ok(Number::ZERO);
        }
        for component in open.components() {
            let count = self.again().all(&component, semantics)?.try_fold(0u64, |n, found| found.map(|_| n + 1))?;
            product = product * count.into();
        }
        Ok(product)
    }

    /// `open` has no unattacked argument, unless the semantics is stage. The same holds below.
    fn answer(&mut self, open: Part<'_>, semantics: Semantics, query: Query, position: usize, need: Need) -> Found {
        match (semantics, query.is_member) {
            (Grounded, true) => Ok(None),
            (Grounded | Complete, false) => Ok(Some(Vec::new())),
            (Stable, _) => self.first(&open, Stable, Some(query)),
            (Complete | Preferred | Ideal, _) => self.answer_upstream(&open, semantics, query, need),
            (SemiStable | Stage, _) => {
                let labels = open.component_labels();
                let (own, others) = open.split(&labels.iter().map(|&l| l == labels[position]).collect::<Vec<_>>());
                let needs_defence = semantics == SemiStable && query.is_member;
                let found = match self.first(&own, Stable, Some(query))? {
                    // This is far easier to refute than that there is a stable extension.
                    None if needs_defence && self.answer_upstream(&own, Complete, query, Need::Verdict)?.is_none() => {
                        None
                    }
                    None if self.any(&own, Stable)?.is_none() => self.first(&own, semantics, Some(query))?,
                    stable => stable,
                };
                match found {
                    Some(found) if need == Need::Witness => Ok(self.any(&others, semantics)?.map(|r| union(r, &found))),
                    _ => Ok(found),
                }
            }
        }
    }

    fn answer_upstream(&mut self, open: &Part<'_>, semantics: Semantics, query: Query, need: Need) -> Found {
        let Some(at) = open.position(query.argument) else { return Ok(None) };
        let is_upstream = open.upstream_of(at);
        let copy = is_upstream.contains(&false).then(|| open.copy(|a| is_upstream[a], |_| false));
        let upstream = copy.as_ref().unwrap_or(open);
        // Every admissible set lies in a preferred extension, so a credulous query needs no maximality.
        let is_credulous = query.is_member && semantics != Ideal;
        let found = if is_credulous {
            let expressions = Expressions::new(upstream)?;
            let formulation = Formulation { module: expressions.admissible(), goals: None };
            self.again().search(upstream, &expressions, formulation, Some(query))?.next().transpose()?
        } else {
            self.first(upstream, semantics, Some(query))?
        };
        let Some(found) = found else { return Ok(None) };
        if need == Need::Verdict || (!is_credulous && copy.is_none()) {
            return Ok(Some(found));
        }
        if semantics == Ideal {
            return self.any(open, Ideal);
        }
        let Closure { accepted, is_open } = open.close(&found);
        if semantics == Complete {
            return Ok(Some(accepted));
        }
        let rest = open.copy(|a| is_open[a], |a| !is_credulous && is_upstream[a]);
        Ok(self.any(&rest, Preferred)?.map(|more| union(more, &accepted)))
    }

    fn any(&mut self, open: &Part<'_>, semantics: Semantics) -> Found {
        match semantics {
            Grounded | Complete => Ok(Some(Vec::new())),
            SemiStable | Stage => match self.first(open, Stable, None)? {
                None => self.first(open, semantics, None),
                stable => Ok(stable),
            },
            Preferred | Stable | Ideal => self.first(open, semantics, None),
        }
    }

    fn all(mut self, open: &Part<'_>, semantics: Semantics) -> Result<Extensions<'r>, Error> {
        match semantics {
            Grounded | Ideal => Ok(Extensions::only(self.any(open, semantics)?.unwrap_or_default(), self.statistics)),
            SemiStable | Stage if self.any(open, Stable)?.is_some() => self.solve(open, Stable, None),
            _ => self.solve(open, semantics, None),
        }
    }

    fn first(&mut self, part: &Part<'_>, semantics: Semantics, query: Option<Query>) -> Found {
        self.again().solve(part, semantics, query)?.next().transpose()
    }

    fn solve(mut self, part: &Part<'_>, semantics: Semantics, query: Option<Query>) -> Result<Extensions<'r>, Error> {
        if part.len() == 0 {
            return Ok(Extensions::only(Vec::new(), self.statistics));
        }
        let expressions = Expressions::new(part)?;
        let formulation = match semantics {
            Ideal => self.ideal(&expressions)?,
            _ => expressions.formulation(semantics)?,
        };
        self.search(part, &expressions, formulation, query)
    }

    /// The arguments that some admissible set attacks are computed once, rather than asked for in a nested engine.
    fn ideal(&mut self, expressions: &Expressions<'_>) -> Result<Formulation, Error> {
        let Expressions { inside, out, .. } = expressions;
        let admissible = expressions.admissible();
        let mut search = self.solver.start(&admissible)?;
        let attacked = search.brave(out, &PartialStructure::new());
        *self.statistics += &search.statistics();
        let attacked = attacked?.unwrap_or_default();
        let is_attacked = |&a: &usize| attacked.binary_search(&out[a].into()).is_ok();
        let left_out: Clauses = (0..out.len()).filter(is_attacked).map(|a| [!inside[a]]).collect();
        Ok(Formulation { module: admissible * left_out, goals: Some(inside.clone()) })
    }

    fn search(
        self,
        part: &Part<'_>,
        expressions: &Expressions<'_>,
        formulation: Formulation,
        query: Option<Query>,
    ) -> Result<Extensions<'r>, Error> {
        let inside = &expressions.inside;
        let query = query.and_then(|query| Some(inside[part.position(query.argument)?].is(query.is_member)));
        let atoms = (0..part.len()).map(|a| (inside[a], part.origin(a))).collect();
        Extensions::search(self.solver, formulation, atoms, query, self.statistics)
    }

    fn again(&mut self) -> Tasks<'_> {
        Tasks { solver: self.solver, statistics: self.statistics }
    }
}

/// What every extension holds, and the part that is left to search.
fn settle(framework: &Framework, semantics: Semantics) -> (Vec<u32>, Part<'_>) {
    let whole = Part::whole(framework);
    if semantics == Stage {
        return (Vec::new(), whole);
    }
    let Closure { accepted, is_open } = whole.close(&[]);
    (accepted, whole.only(&is_open))
}
