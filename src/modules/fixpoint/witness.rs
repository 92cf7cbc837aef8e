//! The encoding of "some set of these atoms has a true atom, and no rule derives any of it from outside".
//!
//! A hidden variable says of each atom whether it is in the set. Nearly every clause has one negative hidden literal
//! at most, so with those variables flipped the clauses are Horn: they derive the atoms that are not unfounded. The
//! exceptions say "this atom is true and *not* in the set": for the other heads of a disjunction, and for negations
//! that are read once the set is taken out. An encoding that is not exact leaves those out, and finds fewer sets.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet},
    ops::Not,
};

use crate::{Error, Lowering, Number, Wire};

/// Up to this many head atoms, each gets its own copy of the rule's clause.
const COPIED_HEADS: usize = 3;
/// A recursive weight body is written as clauses if that takes at most this many variables for each literal.
const UNFOLDING_WIDTH: usize = 64;

/// Where the encoding goes.
pub(crate) trait Target {
    type Lit: Copy + PartialEq + Not<Output = Self::Lit>;
    const TRUE: Self::Lit;

    fn fresh(&mut self) -> Result<Self::Lit, Error>;

    fn clause(&mut self, lits: impl Iterator<Item = Self::Lit> + Clone) -> Result<(), Error>;

    fn at_least(&mut self, guard: Self::Lit, terms: Vec<(Number, Self::Lit)>, bound: Number) -> Result<(), Error>;
}

impl Target for Lowering {
    type Lit = Wire;
    const TRUE: Wire = Wire::TRUE;

    fn fresh(&mut self) -> Result<Wire, Error> {
        Ok(self.fresh())
    }

    fn clause(&mut self, wires: impl Iterator<Item = Wire> + Clone) -> Result<(), Error> {
        self.clause(Wire::TRUE, wires)
    }

    fn at_least(&mut self, guard: Wire, terms: Vec<(Number, Wire)>, bound: Number) -> Result<(), Error> {
        self.at_least(guard, terms, bound)
    }
}

/// A literal of a rule.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Term<L> {
    /// The atom at this position among those that may be in the set.
    Inside(usize),
    /// The negation of such an atom, which turns true when the atom is taken out.
    NotInside(usize),
    /// What the set cannot change.
    Outside(L),
}

pub(crate) struct Witness<'a, S: Target> {
    pub to: &'a mut S,
    is_exact: bool,
    /// Whether an encoding that is not exact may miss a set for another reason than a disjunction.
    pub has_left_out: bool,
    /// For each atom: it is true; it is in the set; and, once that is needed, it is true and not in the set.
    values: Vec<S::Lit>,
    members: Vec<S::Lit>,
    remains: Vec<Option<S::Lit>>,
    /// The ways in which the current body fails once the set is taken out.
    obstacles: Vec<S::Lit>,
}

/// A weight, and two literals of which either means that the body loses it.
type Loss<L> = (i128, [L; 2]);

impl<'a, S: Target> Witness<'a, S> {
    /// For the atoms that have these `values`. If `guard` is true, the set has a true atom among `suspects`.
    pub fn new(
        to: &'a mut S,
        guard: S::Lit,
        values: Vec<S::Lit>,
        suspects: impl Iterator<Item = usize>,
        is_exact: bool,
    ) -> Result<Self, Error> {
        let members: Vec<S::Lit> = values.iter().map(|_| to.fresh()).collect::<Result<_, Error>>()?;
        let remains: Vec<Option<S::Lit>> = vec![None; values.len()];
        let mut this = Self { to, is_exact, has_left_out: false, values, members, remains, obstacles: Vec::new() };
        // The set may hold atoms that are not true yet. That lets the engine make them false.
        let true_members = suspects.map(|atom| this.both(this.values[atom], this.members[atom]));
        let true_members: Vec<S::Lit> = true_members.collect::<Result<_, Error>>()?;
        this.implies(guard, &true_members).map(|()| this)
    }

    /// Starts a rule. Its body is true in the whole model just if all of `holds` are. If it has `weights`, those of
    /// its true terms must reach the bound. A conjunction may leave out its outside terms, unless it has a negation
    /// inside.
    pub fn body(
        &mut self,
        holds: impl IntoIterator<Item = S::Lit>,
        terms: &[Term<S::Lit>],
        weights: Option<(&[u64], i64)>,
    ) -> Result<&mut Self, Error> {
        let can_gain = terms.iter().any(|term| matches!(term, Term::NotInside(_)));
        self.obstacles.clear();
        if !can_gain {
            self.obstacles.extend(holds.into_iter().map(|lit| !lit));
        }
        match weights {
            Some(_) if terms.iter().all(|term| matches!(term, Term::Outside(_))) => {}
            Some((weights, bound)) => self.falls_short(terms, weights, bound).map(|lit| self.obstacles.push(lit))?,
            None => {
                for &term in terms {
                    let [is_false, is_taken_out] = self.ways_to_fail(term)?;
                    self.obstacles.extend([is_false, is_taken_out].into_iter().skip(usize::from(!can_gain)));
                }
            }
        }
        Ok(self)
    }

    /// Ends a rule: if one of `heads` is in the set, the body has an obstacle, or another of `disjuncts` remains true.
    pub fn heads(&mut self, heads: &[usize], disjuncts: &[Term<S::Lit>]) -> Result<(), Error> {
        if heads.len() <= COPIED_HEADS {
            return heads.iter().try_for_each(|&head| {
                self.blocked(self.members[head], disjuncts.iter().copied().filter(|&other| other != Term::Inside(head)))
            });
        }
        let any = self.to.fresh()?;
        heads.iter().try_for_each(|&head| self.implies(self.members[head], &[any]))?;
        self.blocked(any, disjuncts.iter().copied())
    }

    fn blocked(&mut self, condition: S::Lit, disjuncts: impl Iterator<Item = Term<S::Lit>>) -> Result<(), Error> {
        let of_body = self.obstacles.len();
        for disjunct in disjuncts {
            let remains = self.remains(disjunct)?;
            self.obstacles.push(remains);
        }
        self.to.clause(self.obstacles.iter().copied().chain([!condition]))?;
        self.obstacles.truncate(of_body);
        Ok(())
    }

    fn ways_to_fail(&mut self, term: Term<S::Lit>) -> Result<[S::Lit; 2], Error> {
        Ok(match term {
            Term::Inside(atom) => [!self.values[atom], self.members[atom]],
            Term::NotInside(_) => {
                self.has_left_out = true;
                [self.remains(term)?, !S::TRUE]
            }
            Term::Outside(lit) => [!lit, !S::TRUE],
        })
    }

    /// A literal which implies that a weight body loses too much to reach its bound.
    fn falls_short(&mut self, terms: &[Term<S::Lit>], weights: &[u64], bound: i64) -> Result<S::Lit, Error> {
        let mut losses: Vec<Loss<S::Lit>> = Vec::new();
        let mut to_lose = 1 - i128::from(bound);
        for (&term, &weight) in terms.iter().zip(weights) {
            let ways = self.ways_to_fail(term)?;
            if !ways.contains(&S::TRUE) {
                to_lose += i128::from(weight);
                losses.extend((ways != [!S::TRUE; 2] && weight > 0).then_some((i128::from(weight), ways)));
            }
        }
        losses.sort_by_key(|&(weight, _)| Reverse(weight));
        if is_narrow(&losses, to_lose) {
            return self.unfold(&losses, to_lose);
        }
        self.has_left_out = true;
        if !self.is_exact {
            return Ok(!S::TRUE);
        }
        let is_short = self.to.fresh()?;
        let mut lost: Vec<(Number, S::Lit)> = Vec::with_capacity(losses.len());
        for (weight, ways) in losses {
            let is_lost = self.to.fresh()?;
            self.implies(is_lost, &ways)?;
            lost.push((weight.into(), is_lost));
        }
        self.to.at_least(is_short, lost, to_lose.into()).map(|()| is_short)
    }

    /// A decision diagram, each node of which says "the losses from here on come to this much".
    fn unfold(&mut self, losses: &[Loss<S::Lit>], to_lose: i128) -> Result<S::Lit, Error> {
        let mut left: i128 = losses.iter().map(|loss| loss.0).sum();
        let mut layer: BTreeMap<i128, S::Lit> = BTreeMap::new();
        let root = self.node(&mut layer, to_lose, left)?;
        for &(weight, [first, second]) in losses {
            left -= weight;
            for (amount, node) in std::mem::take(&mut layer) {
                let [if_lost, if_kept] = [amount - weight, amount].map(|amount| self.node(&mut layer, amount, left));
                self.implies(node, &[if_lost?])?;
                self.implies(node, &[if_kept?, first, second])?;
            }
        }
        Ok(root)
    }

    fn node(&mut self, layer: &mut BTreeMap<i128, S::Lit>, amount: i128, left: i128) -> Result<S::Lit, Error> {
        match layer.get(&amount) {
            Some(&node) => Ok(node),
            None if (1..=left).contains(&amount) => self.to.fresh().inspect(|&node| _ = layer.insert(amount, node)),
            None => Ok(if amount <= 0 { S::TRUE } else { !S::TRUE }),
        }
    }

    /// A literal which implies that the atom of a term is true and not in the set.
    fn remains(&mut self, term: Term<S::Lit>) -> Result<S::Lit, Error> {
        match term {
            Term::Outside(lit) => Ok(lit),
            _ if !self.is_exact => Ok(!S::TRUE),
            Term::Inside(atom) | Term::NotInside(atom) => {
                let remains =
                    self.remains[atom].map_or_else(|| self.both(self.values[atom], !self.members[atom]), Ok)?;
                Ok(*self.remains[atom].insert(remains))
            }
        }
    }

    fn both(&mut self, outer: S::Lit, hidden: S::Lit) -> Result<S::Lit, Error> {
        if outer == S::TRUE {
            return Ok(hidden);
        }
        let both = self.to.fresh()?;
        self.implies(both, &[hidden])?;
        self.implies(both, &[outer]).map(|()| both)
    }

    fn implies(&mut self, premise: S::Lit, conclusions: &[S::Lit]) -> Result<(), Error> {
        self.to.clause(conclusions.iter().copied().chain([!premise]))
    }
}

/// Whether [`Witness::unfold`] stays within its budget.
fn is_narrow<L>(losses: &[Loss<L>], to_lose: i128) -> bool {
    let mut left: i128 = losses.iter().map(|loss| loss.0).sum();
    let (mut layer, mut nodes) = (BTreeSet::from([to_lose]), 0);
    losses.iter().all(|&(weight, _)| {
        left -= weight;
        let next = layer.iter().flat_map(|&amount| [amount - weight, amount]);
        layer = next.filter(|amount| (1..=left).contains(amount)).collect();
        nodes += layer.len();
        nodes <= UNFOLDING_WIDTH * losses.len()
    })
}
