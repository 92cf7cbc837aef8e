//! The door through which modules and operators install themselves in the engine.

use std::{ops::Not, sync::Arc};

use rustc_hash::FxHashMap;

use super::{
    Assignment, AtomIndex, Heuristic, Options, Pattern, Propagator,
    acceptor::Acceptor,
    branching::{Brancher, chooser},
    context::OUTSIDE_SCOPE,
    faulty,
    leaf::Watched,
    rejecter::Rejecter,
    support::{Probe, says_nothing},
};
use crate::{
    engine::{Block, Budget, Build, Leaf, Lit, Lowered, Meaning, Problem, Refutation, Var, deeper, normalize},
    error::Error,
    structure::{Atom, Literal, Polarity, Scope},
};

/// Keeps every position in the clause arena within 32 bits, with room for learnt clauses.
const MAX_LITERALS: u64 = 1 << 30;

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
    rebound: FxHashMap<Atom, Lit>,
    /// Any atom seen so far, to tell foreign atoms by.
    sample: Option<Atom>,
    /// For each variable, the atom that it stands for, and whether its block is still open.
    vars: Vec<(Option<Atom>, bool)>,
    pub(super) block: Block,
    modules: Vec<Build>,
    pub(super) budget: Budget,
    clause: Vec<Lit>,
    literals: u64,
    options: Options,
}

impl Lowering {
    /// Lowers a whole expression.
    pub(crate) fn of(module: &dyn Propagator, scope: &Scope) -> Result<Lowered, Error> {
        Self::named(module, scope, Budget::unlimited(), &Options::default()).map(|(lowered, _)| lowered)
    }

    /// Also returns, for each variable, the atom that it stands for.
    pub(crate) fn named(
        module: &dyn Propagator,
        scope: &Scope,
        budget: Budget,
        options: &Options,
    ) -> Result<(Lowered, Vec<Option<Atom>>), Error> {
        let mut lowering = Self { budget, ..Self::new(scope, options)? };
        lowering.block.vars.extend((1..lowering.vars.len() as u32).map(Var));
        lowering.lower(module, Wire::TRUE, Sense::Holds)?;
        let atoms: Vec<Option<Atom>> = lowering.vars.iter().map(|&(atom, _)| atom).collect();
        Ok((lowering.finish(), atoms))
    }

    /// Lowers an addition to a running engine. The variables of the scope, and the guard that follows them, belong
    /// to no block.
    fn of_guarded(module: &dyn Propagator, scope: &Scope, options: &Options) -> Result<Lowered, Error> {
        // A pattern may have made the module that is explained, and would then make it again.
        let mut lowering = Self::new(scope, &Options { patterns: Vec::new(), ..options.clone() })?;
        let guard: Wire = lowering.fresh();
        lowering.block.vars.clear();
        module.lower(&mut lowering, guard, Sense::Holds)?;
        Ok(lowering.finish())
    }

    fn new(scope: &Scope, options: &Options) -> Result<Self, Error> {
        let mut lowering = Self {
            scope: AtomIndex::new(scope),
            rebound: FxHashMap::default(),
            sample: scope.atoms().next(),
            vars: [None].into_iter().chain(scope.atoms().map(Some)).map(|atom| (atom, true)).collect(),
            block: Block::default(),
            modules: Vec::new(),
            budget: Budget::unlimited(),
            clause: Vec::new(),
            literals: 0,
            options: options.clone(),
        };
        scope.atoms().next_back().map_or(Ok(()), |last| lowering.check_vocabulary(last))?;
        Ok(lowering)
    }

    fn finish(self) -> Lowered {
        let problem =
            Problem { vars: self.vars.len() as u32, shown: self.scope.atoms().len() as u32, root: self.block };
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

    /// The wire that an atom or a literal of the module's scope is bound to here.
    pub fn wire(&self, literal: impl Into<Literal>) -> Result<Wire, Error> {
        let literal: Literal = literal.into();
        let atom = literal.atom();
        let outermost = || self.scope.encode(atom.into()).map(|lit| Var(lit.var().0 + 1).is(true));
        if let Some(lit) = self.rebound.get(&atom).copied().or_else(outermost) {
            return Ok(Wire(lit.is(literal.is_positive())));
        }
        self.sample.map_or(Ok(()), |sample| atom.check_beside(sample))?;
        Err(Self::misuse(format!("used `{atom}`, which is outside its scope")))
    }

    /// A new wire, whose value the engine chooses.
    pub fn fresh(&mut self) -> Wire {
        let var = Var(self.vars.len() as u32);
        self.vars.push((None, true));
        self.block.vars.push(var);
        Wire(var.is(true))
    }

    /// Installs "if `guard` is true, so is one of `wires`".
    pub fn clause(&mut self, guard: Wire, wires: impl IntoIterator<Item = Wire>) -> Result<(), Error> {
        self.clause.clear();
        self.clause.extend(wires.into_iter().chain([!guard]).map(|wire| wire.0));
        self.clause.iter().try_for_each(|&lit| self.check_open(lit))?;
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

    /// Has the engine that is being built here ask `heuristic` for its decisions. That returns an unknown literal of
    /// `scope`, or `None` to leave the decision to others. It changes no answer.
    pub fn branch(
        &mut self,
        scope: &Scope,
        heuristic: impl Fn(&Assignment<'_>) -> Option<Literal> + Send + Sync + 'static,
    ) -> Result<(), Error> {
        let (scope, heuristic): (Scope, Heuristic) = (scope.clone(), Arc::new(heuristic));
        self.add_leaf(Wire::TRUE, scope.atoms().map(|atom| (atom, Polarity::BOTH)))?;
        self.modules.push(Box::new(move |_, wires| {
            Box::new(Brancher { chooser: chooser(Arc::clone(&heuristic), &scope, wires.clone()), wires })
        }));
        Ok(())
    }

    /// Runs `lower` with each atom bound to its wire: how an operator hides or renames atoms of its operand.
    pub fn with_bound(
        &mut self,
        bindings: &[(Atom, Wire)],
        lower: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut shadowed: Vec<(Atom, Option<Lit>)> = Vec::with_capacity(bindings.len());
        for &(atom, Wire(lit)) in bindings {
            self.check_vocabulary(atom)?;
            self.check_open(lit)?;
            if lit.is_positive() && lit != Lit::TRUE {
                self.vars[lit.var().index()].0.get_or_insert(atom);
            }
            shadowed.push((atom, self.rebound.insert(atom, lit)));
        }
        let outcome = lower(self);
        for (atom, earlier) in shadowed.into_iter().rev() {
            match earlier {
                Some(lit) => self.rebound.insert(atom, lit),
                None => self.rebound.remove(&atom),
            };
        }
        outcome
    }

    /// Installs "if `guard` is true, no values of the wires made by `lower` satisfy what it installs", as a nested
    /// engine. Those wires must not be used afterwards.
    pub fn refute(&mut self, guard: Wire, lower: impl FnOnce(&mut Self) -> Result<(), Error>) -> Result<(), Error> {
        self.check_open(guard.0)?;
        let outer: Block = std::mem::take(&mut self.block);
        let outcome: Result<(), Error> = deeper(|| lower(self));
        let block: Block = std::mem::replace(&mut self.block, outer);
        block.vars.iter().for_each(|var| self.vars[var.index()].1 = false);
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

    /// The default route, which works for every propagator: the engine runs it when its scope changes, and derives
    /// the reasons that it does not give. It is run once here, on a total structure: one that turns out to constrain
    /// nothing is left out.
    pub fn watch(&mut self, propagator: Box<dyn Propagator>, guard: Wire, sense: Sense) -> Result<(), Error> {
        let watched = Arc::new(Watched::new(&*propagator, propagator.scope(), self.options.clone(), Self::of_guarded)?);
        let scope: Scope = if sense == Sense::Holds { watched.scope.clone() } else { watched.scope.flipped() };
        self.add_leaf(guard, scope.iter())?;
        if says_nothing(&*propagator, &watched.scope, &watched.index, sense) {
            self.block.leaves.pop();
            return Ok(());
        }
        self.modules.push(Box::new(move |guard, wires| match sense {
            Sense::Holds => Box::new(Acceptor::new(propagator.clone(), Arc::clone(&watched), guard, wires)),
            Sense::Fails => {
                let probe = Probe::new(&watched.scope, Arc::clone(&watched.index));
                Box::new(Rejecter::new(propagator.clone(), probe, guard, wires))
            }
        }));
        Ok(())
    }

    /// A leaf for the module that is added next.
    fn add_leaf(&mut self, guard: Wire, scope: impl Iterator<Item = (Atom, Polarity)>) -> Result<(), Error> {
        let wire = |(atom, polarity): (Atom, Polarity)| Ok((self.wire(atom)?.0, polarity));
        let wires: Vec<(Lit, Polarity)> = scope.map(wire).collect::<Result<_, Error>>()?;
        wires.iter().map(|&(wire, _)| wire).chain([guard.0]).try_for_each(|wire| self.check_open(wire))?;
        self.budget.step(wires.len())?;
        self.block.leaves.push(Leaf { guard: guard.0, wires, meaning: Meaning::Module(self.modules.len()) });
        Ok(())
    }

    fn check_vocabulary(&mut self, atom: Atom) -> Result<(), Error> {
        atom.check_beside(*self.sample.get_or_insert(atom))
    }

    pub(super) fn check_open(&self, lit: Lit) -> Result<(), Error> {
        match self.vars.get(lit.var().index()) {
            Some((_, true)) => Ok(()),
            _ => Err(Self::misuse("used a wire of another lowering, or of a nested engine that is finished".into())),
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
