//! The interface through which modules and operators install themselves in the engine.

use std::{ops::Not, sync::Arc};

use super::{
    Assignment, AtomIndex, Heuristic, Ladder, Ladders, Options, Pattern, Propagator, Reading,
    bindings::Bindings,
    branching::{Brancher, chooser},
    context::OUTSIDE_SCOPE,
    faulty,
    variables::{Kind, Variables},
};
use crate::{
    engine::{Block, Budget, Build, Lit, Lowered, Problem, Refutation, Var, deeper, normalize},
    error::Error,
    structure::{Atom, Domain, Int, Literal, Scope},
};

/// Keeps every position in the clause arena within 32 bits, with room for learnt clauses.
const MAX_LITERALS: u64 = 1 << 30;

/// A lowered expression, the atom of each of its variables, and what each of its modules means.
pub(crate) type Whole = (Lowered, Vec<Option<Atom>>, Vec<Reading>);

/// A literal of the engine: what an atom is bound to, a guard, or an auxiliary variable. Negate it with `!`.
///
/// A wire means something only in the lowering that gave it, and cannot be taken for an atom:
///
/// ```compile_fail
/// fn read(cx: &modsys::Context<'_>, wire: modsys::Wire) -> bool {
///     cx.is_true(wire)
/// }
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Wire(pub(crate) Lit);

impl Wire {
    /// Always true: the guard of the whole expression.
    pub const TRUE: Self = Self(Lit::TRUE);
}

impl Not for Wire {
    type Output = Self;

    fn not(self) -> Self {
        Self(!self.0)
    }
}

/// What a guard implies about a module. `!` gives the other sense.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    /// The structure is a model.
    Holds,
    /// The structure is not a model.
    Fails,
}

impl Not for Sense {
    type Output = Self;

    fn not(self) -> Self {
        if self == Self::Holds { Self::Fails } else { Self::Holds }
    }
}

/// An engine under construction. See [`Propagator::lower`].
///
/// Whatever is installed must be satisfiable by some values of the fresh wires exactly when the guard is false or
/// the module holds (or fails, in that sense).
///
/// ```
/// use modsys::{Atom, Conflict, Context, Error, Lowering, Module, Propagator, Scope, Sense, Vocabulary, Wire};
///
/// #[derive(Clone)]
/// struct Differ(Atom, Atom);
///
/// impl Propagator for Differ {
///     fn scope(&self) -> Scope {
///         Scope::new([self.0, self.1])
///     }
///
///     fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
///         cx.value(self.0).map_or(Ok(()), |value| cx.set(self.1.is(!value)))
///     }
///
///     fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
///         let (a, b) = (to.wire(self.0)?, to.wire(self.1.is(sense == Sense::Holds))?);
///         to.clause(guard, [a, b])?;
///         to.clause(guard, [!a, !b])
///     }
/// }
///
/// let x = Vocabulary::new().numbered("x", 2)?;
/// let differ = Module::from(Differ(x.at(1)?, x.at(2)?));
/// assert_eq!((differ.clone() * -differ).solve()?, None);
/// # Ok::<(), Error>(())
/// ```
pub struct Lowering {
    /// Atom `i` of the expression's scope is variable `i + 1`, unless it is rebound.
    scope: AtomIndex,
    rebound: Bindings,
    /// Any atom seen so far, to tell foreign atoms by.
    sample: Option<Atom>,
    pub(super) vars: Variables,
    /// Those that stand for their twins here, and the first atom of each that has some atom rebound.
    ladders: Ladders,
    broken: Vec<Atom>,
    /// The atoms that were hidden as ladders.
    hidden: Vec<Atom>,
    /// How many atoms [`with_atoms`](Self::with_atoms) has lent out.
    temporaries: usize,
    pub(super) block: Block,
    pub(super) modules: Vec<Build>,
    /// For a certificate: what each of the modules means.
    pub(super) readings: Vec<Reading>,
    pub(super) budget: Budget,
    clause: Vec<Lit>,
    literals: u64,
    pub(super) options: Options,
}

impl Lowering {
    /// Lowers a whole expression.
    pub(crate) fn of(module: &dyn Propagator, scope: &Scope) -> Result<Lowered, Error> {
        Self::named(module, scope, Budget::unlimited(), &Options::default(), Ladders::default())
            .map(|(lowered, _)| lowered)
    }

    /// Also returns, for each variable, the atom that it stands for, and then any other atoms that are hidden. The scope
    /// has the twins of the ladders.
    pub(crate) fn named(
        module: &dyn Propagator,
        scope: &Scope,
        budget: Budget,
        options: &Options,
        ladders: Ladders,
    ) -> Result<(Lowered, Vec<Option<Atom>>), Error> {
        Self { budget, ladders, ..Self::new(scope, options)? }.whole(module).map(|(lowered, atoms, _)| (lowered, atoms))
    }

    /// Like [`named`](Self::named), as a certificate speaks of it: without patterns, ladders or implied propagators.
    pub(crate) fn certified(module: &dyn Propagator, scope: &Scope, budget: Budget) -> Result<Whole, Error> {
        Self { budget, ..Self::new(scope, &Options { is_certified: true, ..Options::default() })? }.whole(module)
    }

    fn whole(mut self, module: &dyn Propagator) -> Result<Whole, Error> {
        self.block.vars.extend((1..self.vars.count()).map(Var));
        self.lower(module, Wire::TRUE, Sense::Holds)?;
        let atoms: Vec<Option<Atom>> = self.vars.atoms().into_iter().chain(self.hidden.drain(..).map(Some)).collect();
        let readings: Vec<Reading> = std::mem::take(&mut self.readings);
        Ok((self.finish(), atoms, readings))
    }

    /// Lowers an addition to a running engine. The variables of the scope, and the guard that follows them, belong
    /// to no block.
    pub(super) fn of_guarded(module: &dyn Propagator, scope: &Scope, options: &Options) -> Result<Lowered, Error> {
        // A pattern may have made the module that is explained, and would then make it again.
        let mut lowering = Self::new(scope, &Options { patterns: Vec::new(), ..options.clone() })?;
        let guard: Wire = lowering.fresh();
        lowering.block.vars.clear();
        module.lower(&mut lowering, guard, Sense::Holds)?;
        Ok(lowering.finish())
    }

    fn new(scope: &Scope, options: &Options) -> Result<Self, Error> {
        let index = AtomIndex::new(scope);
        let mut lowering = Self {
            vars: Variables::new(index.atoms()),
            scope: index,
            ladders: Ladders::default(),
            broken: Vec::new(),
            hidden: Vec::new(),
            temporaries: 0,
            rebound: Bindings::default(),
            sample: scope.atoms().next(),
            block: Block::default(),
            modules: Vec::new(),
            readings: Vec::new(),
            budget: Budget::unlimited(),
            clause: Vec::new(),
            literals: 0,
            options: options.clone(),
        };
        scope.atoms().next_back().map_or(Ok(()), |last| lowering.check_vocabulary(last))?;
        Ok(lowering)
    }

    fn finish(mut self) -> Lowered {
        self.vars.close(&mut self.block, true);
        let problem = Problem { vars: self.vars.count(), shown: self.scope.atoms().len() as u32, root: self.block };
        Lowered { problem, modules: self.modules.into() }
    }

    /// Lowers an operand, or what a [pattern](crate::ConflictDriven::pattern) puts in its place, and names it in the
    /// error if it misuses the lowering. For a [`Module`](crate::Module), pass `&*module`.
    pub fn lower(&mut self, operand: &dyn Propagator, guard: Wire, sense: Sense) -> Result<(), Error> {
        let matching = |(place, pattern): (usize, &Pattern)| Some((place, pattern(operand)?));
        if let Some((place, replacement)) = self.options.patterns.iter().enumerate().find_map(matching) {
            check_replacement(operand, &*replacement)?;
            let pattern: Pattern = self.options.patterns.remove(place);
            let outcome: Result<(), Error> = self.lower(&*replacement, guard, sense);
            self.options.patterns.insert(place, pattern);
            return outcome;
        }
        operand.lower(self, guard, sense).map_err(|error| match error {
            Error::FaultyModule { module, fault } if module.is_empty() => faulty(operand, fault),
            other => other,
        })
    }

    /// The wire that an atom or a literal of the module's scope is bound to here. That of a
    /// [whole integer](Atom::is_integer) can only be a term of [`at_least`](Self::at_least), or be bound to another.
    #[inline(always)]
    pub fn wire(&self, literal: impl Into<Literal>) -> Result<Wire, Error> {
        let literal: Literal = literal.into();
        if literal.atom().is_plain() && self.ladders.all().is_empty() {
            let rebound: Option<Lit> = self.rebound.get(literal.atom()).map(|lit| lit.is(literal.is_positive()));
            let outermost = || self.scope.encode(literal).map(|lit| Var(lit.var().0 + 1).is(lit.is_positive()));
            if let Some(lit) = rebound.or_else(outermost) {
                return Ok(Wire(lit));
            }
        }
        self.any_wire(literal)
    }

    #[inline(never)]
    fn any_wire(&self, literal: Literal) -> Result<Wire, Error> {
        let (atom, own): (Atom, Atom) = (literal.atom(), literal.atom().in_scope());
        let outermost = || self.scope.encode(own.into()).map(|lit| Var(lit.var().0 + 1).is(true));
        let lit: Lit = match (self.rebound.get(own), self.ladders.around(atom)) {
            (None, Some(_)) => return self.wire(self.ladders.translate(literal)),
            (lit, _) => lit.or_else(outermost).or(atom.is_constant().then_some(Lit::TRUE)).ok_or_else(|| {
                let foreign: Option<Error> = self.sample.and_then(|sample| atom.check_beside(sample).err());
                foreign.unwrap_or_else(|| Self::misuse(format!("used `{atom}`, which is outside its scope")))
            })?,
        };
        Ok(Wire(atom.bound().map_or(lit, |most| self.vars.bound(lit.at_most(most))).is(literal.is_positive())))
    }

    /// A wire that is true just if an integer has a value. All who ask for it get the same.
    pub fn equals(&self, int: &Int, value: i64) -> Result<Wire, Error> {
        let base: Literal = int.base();
        match int.exactly(value) {
            _ if !int.contains(value) => Ok(!Wire::TRUE),
            [Literal::TRUE, only] | [only, Literal::TRUE] => self.wire(only),
            _ => {
                let own: i64 = int.base_from(value.into());
                Ok(Wire(self.vars.equality(self.wire(base)?.0.var(), if base.is_positive() { own } else { 1 - own })))
            }
        }
    }

    /// Whether the atoms of a ladder stand for its twin here.
    pub(crate) fn is_number(&self, ladder: &Ladder) -> bool {
        self.ladders.around(ladder.first).is_some() && !self.broken.contains(&ladder.first)
    }

    /// A new wire, whose value the engine chooses.
    pub fn fresh(&mut self) -> Wire {
        let var: Var = self.vars.fresh();
        self.block.vars.push(var);
        Wire(var.is(true))
    }

    /// Installs "if `guard` is true, so is one of `wires`".
    pub fn clause(&mut self, guard: Wire, wires: impl IntoIterator<Item = Wire>) -> Result<(), Error> {
        self.clause.clear();
        self.clause.extend(wires.into_iter().map(|wire| wire.0));
        if guard != Wire::TRUE {
            self.clause.push(!guard.0);
        }
        if let Some(&misused) = self.clause.iter().find(|lit| self.vars.kind(lit.var()) != Kind::Boolean) {
            return self.check_open(misused);
        }
        if normalize(&mut self.clause) {
            self.literals += self.clause.len() as u64;
            self.block.clauses.push(self.clause.iter().copied());
        }
        if self.literals > MAX_LITERALS {
            return Err(Error::TooLarge { what: "literals in clauses", limit: MAX_LITERALS });
        }
        self.budget.step(self.clause.len())
    }

    /// Makes the search try this value first. It changes no answer.
    pub fn prefer(&mut self, wire: Wire) -> Result<(), Error> {
        self.check_open(wire.0)?;
        self.block.preferred.push(wire.0);
        Ok(())
    }

    /// Like [`prefer`](Self::prefer), but the search keeps coming back to this value.
    pub fn force_phase(&mut self, wire: Wire) -> Result<(), Error> {
        self.prefer(wire).map(|()| self.block.forced.push(wire.0))
    }

    /// Makes the search decide this wire before any that was not given here. It changes no answer.
    pub fn decide_first(&mut self, wire: Wire) -> Result<(), Error> {
        self.check_open(wire.0)?;
        self.block.urgent.extend((wire.0.var() != Lit::TRUE.var()).then_some(wire.0));
        Ok(())
    }

    /// Has the engine that is being built here ask `heuristic` for its decisions. That returns an unknown literal of
    /// `scope`, or `None` to leave the decision to others. It changes no answer.
    pub fn branch(
        &mut self,
        scope: &Scope,
        heuristic: impl Fn(&Assignment<'_>) -> Option<Literal> + Send + Sync + 'static,
    ) -> Result<(), Error> {
        let (scope, heuristic): (Scope, Heuristic) = (scope.clone(), Arc::new(heuristic));
        self.add_read_only_leaf(&scope)?;
        self.add_module(
            || Reading::Advice,
            Box::new(move |_, wires| {
                Box::new(Brancher { chooser: chooser(Arc::clone(&heuristic), &scope, wires.clone()), wires })
            }),
        );
        Ok(())
    }

    /// Lowers an operand for some values of the `hidden` atoms, which must be sorted.
    pub(crate) fn lower_hiding(&mut self, hidden: &[Atom], operand: &dyn Propagator, guard: Wire) -> Result<(), Error> {
        let (mut listed, mut own): (Ladders, Ladders) = Default::default();
        operand.list_ladders(&mut listed);
        for ladder in listed.all().iter().filter(|_| self.options.uses_ladders) {
            let atoms: &[Atom] = &hidden[hidden.partition_point(|&atom| atom < ladder.first)..];
            let atoms: &[Atom] = atoms.get(..ladder.len() as usize).unwrap_or_default();
            let is_whole: bool = atoms.last() == Some(&ladder.first.later(ladder.len() - 1));
            if is_whole && (self.rebound.is_empty() || atoms.iter().all(|&atom| self.rebound.get(atom).is_none())) {
                own.insert(ladder);
                self.hidden.extend(atoms);
            }
        }
        let atoms = hidden
            .iter()
            .copied()
            .filter(|&atom| own.around(atom).is_none())
            .chain(own.all().iter().map(Ladder::integer));
        let copies: Vec<(Atom, Wire)> = atoms.map(|atom| (atom, self.fresh())).collect();
        let outer: Option<Ladders> = (!own.all().is_empty()).then(|| self.ladders.clone());
        own.all().iter().for_each(|ladder| self.ladders.insert(ladder));
        let outcome: Result<(), Error> = self.with_bound(&copies, |to| to.lower(operand, guard, Sense::Holds));
        outer.into_iter().for_each(|outer| self.ladders = outer);
        outcome
    }

    /// Runs `lower` with each atom bound to its wire: how an operator hides or renames atoms of its operand.
    ///
    /// An integer takes a fresh wire that nothing else uses, or that of an integer with the same domain.
    pub fn with_bound(
        &mut self,
        bindings: &[(Atom, Wire)],
        lower: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (mut shadowed, broken): (Vec<Option<Lit>>, usize) = (Vec::with_capacity(bindings.len()), self.broken.len());
        for &(atom, Wire(lit)) in bindings {
            self.check_vocabulary(atom)?;
            if atom.is_plain() { self.check_open(lit) } else { self.bind_integer(atom, lit) }?;
            if lit.is_positive() && lit != Lit::TRUE {
                self.vars.name(lit.var(), atom);
            }
            let first: Option<Atom> = self.ladders.around(atom).map(|ladder| ladder.first);
            self.broken.extend(first.filter(|first| self.broken.last() != Some(first)));
            shadowed.push(self.rebound.replace(atom, Some(lit)));
        }
        let outcome = lower(self);
        self.broken.truncate(broken);
        bindings.iter().zip(shadowed).rev().for_each(|(&(atom, _), earlier)| _ = self.rebound.replace(atom, earlier));
        outcome
    }

    /// Runs `lower` with a new atom for each wire, by which a propagator can read and set it. The atoms mean nothing
    /// afterwards.
    pub fn with_atoms(
        &mut self,
        wires: &[Wire],
        lower: impl FnOnce(&mut Self, &[Atom]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let beside: Atom = self.sample.unwrap_or(Atom::plain(0, 0));
        let atoms: Vec<Atom> = beside.temporaries(self.temporaries..self.temporaries + wires.len())?.collect();
        wires.iter().try_for_each(|wire| self.check_open(wire.0))?;
        atoms.iter().zip(wires).for_each(|(&atom, wire)| _ = self.rebound.replace(atom, Some(wire.0)));
        self.temporaries += atoms.len();
        let outcome: Result<(), Error> = lower(self, &atoms);
        self.temporaries -= atoms.len();
        atoms.iter().for_each(|&atom| _ = self.rebound.replace(atom, None));
        outcome
    }

    /// Installs "if `guard` is true, no values of the wires made by `lower` satisfy what it installs", as a nested
    /// engine. Those wires must not be used afterwards.
    pub fn refute(&mut self, guard: Wire, lower: impl FnOnce(&mut Self) -> Result<(), Error>) -> Result<(), Error> {
        self.check_open(guard.0)?;
        let outer: Block = std::mem::take(&mut self.block);
        let outcome: Result<(), Error> = deeper(|| lower(self));
        let mut block: Block = std::mem::replace(&mut self.block, outer);
        self.vars.close(&mut block, false);
        self.block.refutations.push(Refutation::new(guard.0, block));
        outcome
    }

    /// Like [`refute`](Self::refute), for a block that asks for a larger model of something that holds here under the
    /// same guard. Its last clause must be the one that asks for a gain.
    pub(crate) fn refute_rival(
        &mut self,
        guard: Wire,
        lower: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.refute(guard, lower)?;
        self.block.refutations.last_mut().into_iter().for_each(|refutation| refutation.seeks_rival = true);
        Ok(())
    }

    fn check_vocabulary(&mut self, atom: Atom) -> Result<(), Error> {
        atom.check_beside(*self.sample.get_or_insert(atom))
    }

    fn bind_integer(&mut self, atom: Atom, lit: Lit) -> Result<(), Error> {
        let is_fresh: bool = self.block.vars.binary_search(&lit.var()).is_ok() && self.vars.is_unnamed(lit.var());
        match self.vars.domain(lit.var()) {
            _ if !atom.is_integer() || !lit.is_positive() => {}
            Some(domain) if domain == Domain::behind(atom) => return Ok(()),
            None if is_fresh => {
                self.vars.declare(lit.var(), atom);
                return Ok(());
            }
            _ => {}
        }
        Err(Self::misuse(format!("bound `{atom}` to a wire that is neither fresh nor an integer with its domain")))
    }

    #[inline]
    pub(super) fn check_open(&self, lit: Lit) -> Result<(), Error> {
        match self.vars.kind(lit.var()) {
            Kind::Boolean => Ok(()),
            Kind::Integer => Err(Self::misuse("used the wire of a whole integer as a literal".into())),
            Kind::Closed => {
                Err(Self::misuse("used a wire of another lowering, or of a nested engine that is finished".into()))
            }
        }
    }

    /// [`lower`](Self::lower) fills in the name.
    fn misuse(fault: String) -> Error {
        Error::FaultyModule { module: String::new(), fault }
    }
}

/// Another atom might be bound to anything where the part stands.
pub(crate) fn check_replacement(part: &dyn Propagator, replacement: &dyn Propagator) -> Result<(), Error> {
    let scope: Scope = part.scope();
    replacement.scope().atoms().find(|&atom| !scope.contains(atom)).map_or(Ok(()), |atom| {
        Err(faulty(part, format!("was replaced, by a pattern, with a module about `{atom}`, {OUTSIDE_SCOPE}")))
    })
}
