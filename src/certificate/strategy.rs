//! Winning strategies, read from the witnesses of a refutation as the checker accepts them.
//!
//! The witnesses of a block are a decision list. Each wins wherever its conditions hold, and the refutation shows that
//! those of some witness do.

use std::io;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    certifier::refute,
    obligation::Posed,
    sink::{Heading, Sink},
};
use crate::{
    algebra::Module,
    checker::{Checker, Kind, Variables},
    engine::{Statistics, deeper},
    error::Error,
    proof::{
        ProofSystem,
        step::{Name, Play, Step, Witness},
    },
    solver::ConflictDriven,
    structure::{Atom, Int, PartialStructure, Truth},
};

/// How the negated projections of an expression without a model are each answered, from
/// [`ConflictDriven::strategy`].
pub struct Strategy {
    pub(super) variables: Variables,
    /// By variable, counted from 0.
    pub(super) atoms: Vec<Option<Atom>>,
    pub(super) blocks: Vec<Position>,
}

pub(super) struct Position {
    /// Whether it lies under an odd number of negations, where the strategy moves.
    pub is_own: bool,
    pub vars: Vec<Name>,
    inner: Vec<usize>,
    pub moves: Vec<Move>,
}

pub(super) struct Move {
    pub conditions: Vec<Name>,
    /// All others have their usual values.
    pub choices: Vec<Name>,
    values: Vec<(Name, i64)>,
}

#[derive(Default)]
pub(super) struct Recorder {
    checker: Option<Checker>,
    atoms: Vec<Option<Atom>>,
    blocks: Vec<Position>,
    plays: Vec<Play>,
}

impl Recorder {
    /// After a whole refutation.
    pub fn finish(self) -> Strategy {
        let variables: Variables = self.checker.expect("a refutation has begun").variables;
        Strategy { variables, atoms: self.atoms, blocks: self.blocks }
    }
}

impl Sink for Recorder {
    fn open(&mut self, _: Heading<'_>) -> Result<bool, Error> {
        Ok(true)
    }

    fn begin(&mut self, posed: &mut Posed) -> Result<(), Error> {
        let checker = Checker::new(posed.statement());
        for block in &checker.blocks {
            let is_own: bool = self.blocks.get(block.host).is_some_and(|host| !host.is_own);
            self.blocks.push(Position {
                is_own,
                vars: block.vars.clone(),
                inner: block.inner.clone(),
                moves: Vec::new(),
            });
        }
        self.atoms = std::mem::take(&mut posed.atoms);
        // Where one block hides an atom twice, a caller means the outer one.
        let mut seen: FxHashSet<(Atom, usize)> = FxHashSet::default();
        for (slot, name) in self.atoms.iter_mut().zip(1..) {
            *slot = slot.filter(|&atom| seen.insert((atom, checker.variables.owner(name))));
        }
        self.checker = Some(checker);
        Ok(())
    }

    fn step(&mut self, step: &Step) -> io::Result<()> {
        let Some(checker) = &mut self.checker else { return Ok(()) };
        checker.apply(step).map_err(io::Error::other)?;
        let (block, mut own): (usize, Move) = match step {
            Step::Witness(Witness { block, clause, choices, values }) => {
                let conditions: Vec<Name> = clause.iter().map(|&name| -name).collect();
                (*block as usize, Move { conditions, choices: choices.clone(), values: values.clone() })
            }
            Step::Expand(plays) => {
                let Play { block, choices, .. } = &self.plays[plays[0] as usize - 1];
                (
                    *block as usize,
                    Move { conditions: vec![checker.last_win], choices: choices.clone(), values: Vec::new() },
                )
            }
            Step::Play(play) => {
                self.plays.push(play.clone());
                return Ok(());
            }
            _ => return Ok(()),
        };
        // No caller knows a guard that is no atom, and no block reads it.
        let guard: Name = checker.blocks[block].guard;
        own.conditions.retain(|&name| name != guard || atom(&self.atoms, guard).is_some());
        if self.blocks[block].is_own {
            self.blocks[block].moves.push(own);
        }
        Ok(())
    }

    fn close(&mut self) -> io::Result<()> {
        Ok(())
    }

    fn is_for_strategy(&self) -> bool {
        true
    }
}

pub(super) fn atom(atoms: &[Option<Atom>], name: Name) -> Option<Atom> {
    *atoms.get(name.unsigned_abs() as usize - 1)?
}

impl<P: ProofSystem> ConflictDriven<P> {
    /// For an expression without a model, the reason as a function; `None` if it has a model. The strategy of
    /// `phi * -psi.project(x)` answers each model of `phi` with values of the hidden atoms that satisfy `psi`.
    ///
    /// ```
    /// use modsys::{ConflictDriven, Module, PartialStructure, Vocabulary, modules::{Clauses, Linear}};
    /// let mut voc = Vocabulary::new();
    /// let (failed, used) = (voc.numbered("failed", 3)?, voc.numbered("used", 3)?);
    /// let mut route = Clauses::from_iter(failed.atoms().zip(used.atoms()).map(|(failed, used)| [!failed, !used]));
    /// route.add(used.atoms());
    /// let cut_off = Module::from(Linear::at_most(failed.atoms(), 2)) * -Module::from(route).project(&failed);
    /// let strategy = ConflictDriven::new().strategy(&cut_off)?.expect("two failures leave a link");
    /// let failures: PartialStructure = [failed.at(1)?.into(), !failed.at(2)?, failed.at(3)?.into()].into_iter().collect();
    /// assert!(strategy.respond(&failures).unwrap().holds(used.at(2)?));
    /// # Ok::<(), modsys::Error>(())
    /// ```
    pub fn strategy(&self, module: &Module) -> Result<Option<Strategy>, Error> {
        let mut recorder = Recorder::default();
        let model = refute(self, module, &mut recorder, (&mut self.limits.start(), &mut Statistics::default()))?;
        Ok(model.is_none().then(|| recorder.finish()))
    }
}

/// One game against the strategy.
struct Round<'a> {
    strategy: &'a Strategy,
    known: &'a PartialStructure,
    values: FxHashMap<Name, Option<i64>>,
    response: PartialStructure,
}

impl Strategy {
    /// The values of the hidden atoms that refute the `known` ones, for the first negated projection that has some.
    /// `None` if there is none, which for a structure on the whole scope means that another factor rejects it. A
    /// projection that hides nothing counts as another factor.
    ///
    /// Where that projection has a negated one inside, `known` may also give the atoms of that one their values. The
    /// response then goes on with the next move, and so on. An atom that two moves hide has its value in the first.
    pub fn respond(&self, known: &PartialStructure) -> Option<PartialStructure> {
        let mut round =
            Round { strategy: self, known, values: FxHashMap::default(), response: PartialStructure::new() };
        round.answer(0).then_some(round.response)
    }
}

impl Round<'_> {
    fn answer(&mut self, block: usize) -> bool {
        let Strategy { blocks, atoms, variables } = self.strategy;
        let mut moves =
            blocks[block].inner.iter().flat_map(|&inner| blocks[inner].moves.iter().map(move |own| (inner, own)));
        let Some((inner, own)) =
            moves.find(|(_, own)| own.conditions.iter().all(|&name| self.holds(name) == Some(true)))
        else {
            return false;
        };
        for &var in &blocks[inner].vars {
            if let Kind::Choice(usual) = *variables.kind(var) {
                self.values.insert(var, Some(usual.into()));
            }
        }
        self.values.extend(own.choices.iter().map(|&name| (name.abs(), Some((name > 0).into()))));
        self.values.extend(own.values.iter().map(|&(integer, value)| (integer, Some(value))));
        for &var in &blocks[inner].vars {
            match atom(atoms, var).zip(self.value(var)) {
                Some((atom, _)) if self.response.value(atom) != Truth::UNKNOWN => {}
                Some((atom, value)) if atom.is_integer() => self.response.extend(Int::from(atom).exactly(value)),
                Some((atom, value)) => self.response.extend([atom.is(value == 1)]),
                None => {}
            }
        }
        for &next in &blocks[inner].inner {
            if self.known.is_two_valued_on(Vec::from_iter(blocks[next].vars.iter().filter_map(|&var| atom(atoms, var))))
            {
                deeper(|| self.answer(next));
            }
        }
        true
    }

    fn holds(&mut self, name: Name) -> Option<bool> {
        self.value(name.abs()).map(|value| (value == 1) == (name > 0))
    }

    fn value(&mut self, var: Name) -> Option<i64> {
        if let Some(&value) = self.values.get(&var) {
            return value;
        }
        let given: Option<Atom> = atom(&self.strategy.atoms, var);
        let value: Option<i64> = deeper(|| match self.strategy.variables.kind(var) {
            Kind::Choice(_) | Kind::Local => self.known.value(given?).to_bool().map(i64::from),
            Kind::Integer(_) => Int::from(given?).value(self.known),
            &Kind::Bound(integer, least) => self.value(integer).map(|value| (value >= least).into()),
            &Kind::Gate { when, unless, .. } => self.holds(when).or_else(|| self.holds(-unless)).map(i64::from),
            Kind::And(inputs) => {
                let values: Vec<Option<bool>> = inputs.iter().map(|&input| self.holds(input)).collect();
                if values.contains(&Some(false)) { Some(0) } else { (!values.contains(&None)).then_some(1) }
            }
        });
        *self.values.entry(var).or_insert(value)
    }
}
