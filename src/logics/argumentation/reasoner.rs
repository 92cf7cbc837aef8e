//! The reasoning tasks of the ICCMA competitions.

use super::{
    Encoding, Extensions, Semantics, assumptions,
    extensions::{Source, members_in},
};
use crate::{
    Atom, ConflictDriven, Error, Literal, Model, Module, Number, PartialStructure, Relation, Search, Statistics,
    Vocabulary,
    formats::{Aba, Framework, Warning},
    logics::LogicError,
    theory::{Ground, Theory},
};

/// Answers questions about the extensions of one framework under one semantics.
///
/// An argument is its number in the [`Framework`], and an extension lists its arguments in ascending order.
///
/// ```
/// use modsys::{formats::Framework, logics::argumentation::Reasoner, theory::Theory};
///
/// let conflict_free = Theory::parse("input arg/1, att/2.  output in/1.  ~?A, B: att(A,B) & in(A) & in(B).")?;
/// let framework = Framework::new(2, [(0, 1)])?;
/// assert_eq!(Reasoner::from_theory(&framework, &conflict_free)?.count()?, 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Reasoner<'a> {
    meaning: Meaning<'a>,
    solver: ConflictDriven,
    statistics: Statistics,
}

enum Meaning<'a> {
    /// The first task grounds it, under the solver's limits.
    BuiltIn(&'a Framework, Semantics),
    Ground(Box<Grounded>),
}

struct Grounded {
    ground: Ground,
    /// Has the atom of each thing that can be asked about.
    relation: Relation,
    /// Those of them that an extension lists.
    members: Vec<(u32, Atom)>,
}

impl<'a> Reasoner<'a> {
    /// A reasoner for a built-in semantics, which solves [its theory](Semantics::theory).
    pub fn new(framework: &'a Framework, semantics: Semantics) -> Self {
        Self::with_meaning(Meaning::BuiltIn(framework, semantics))
    }

    /// A reasoner for the semantics that a theory states. See [`Encoding::ground`].
    pub fn from_theory(framework: &'a Framework, theory: &Theory) -> Result<Self, LogicError> {
        let encoding = Encoding::new(framework, &mut Vocabulary::new(), "in")?;
        Ok(Self::with_meaning(Meaning::over_arguments(encoding.ground(theory)?, &encoding)))
    }

    /// A reasoner for a flat assumption-based framework, under a theory like [those](Semantics::assumption_theory) that
    /// are built in. An extension lists its assumptions, and a task may ask about any atom: whether it is derived.
    pub fn from_assumptions(framework: &Aba, theory: &Theory) -> Result<Self, LogicError> {
        let relation: Relation = Vocabulary::new().numbered("holds", framework.atoms())?;
        let members =
            framework.assumptions().iter().filter_map(|&one| Some((one, relation.nth(one as usize)?))).collect();
        let ground: Ground = assumptions::ground(framework, theory, &relation)?;
        Ok(Self::with_meaning(Meaning::Ground(Box::new(Grounded { ground, relation, members }))))
    }

    fn with_meaning(meaning: Meaning<'a>) -> Self {
        Self { meaning, solver: ConflictDriven::new(), statistics: Statistics::default() }
    }

    /// Replaces the solver. Its limits hold for each task, and apart from that for the grounding of a built-in semantics.
    #[must_use]
    pub fn solver(self, solver: ConflictDriven) -> Self {
        Self { solver, ..self }
    }

    /// An extension, if there is one (SE).
    pub fn some_extension(&mut self) -> Result<Option<Vec<u32>>, Error> {
        self.find(None, false)
    }

    /// All extensions (EE).
    pub fn extensions(&mut self) -> Result<Extensions<'_>, Error> {
        let grounded: &Grounded = self.meaning.grounded(&self.solver)?;
        let source: Source = match grounded.ground.is_settled {
            true => Source::Settled(Some(grounded.decided_members())),
            false => {
                let search: Search = self.solver.start(&grounded.shown(grounded.ground.module()))?;
                Source::Search(Box::new(search.into_models(&PartialStructure::new())?))
            }
        };
        Ok(Extensions { source, members: &grounded.members, total: &mut self.statistics })
    }

    /// The number of extensions (CE).
    pub fn count(&mut self) -> Result<Number, Error> {
        let grounded: &Grounded = self.meaning.grounded(&self.solver)?;
        let mut search: Search = self.solver.start(&grounded.shown(grounded.ground.module()))?;
        let count: Result<Number, Error> =
            search.models(&PartialStructure::new()).and_then(|models| models.try_count());
        self.statistics += &search.statistics();
        count
    }

    /// Whether some extension holds the argument (DC).
    pub fn is_credulously_accepted(&mut self, argument: u32) -> Result<bool, Error> {
        Ok(self.find(Some((argument, true)), true)?.is_some())
    }

    /// Whether every extension holds the argument (DS). That is so if there is no extension.
    pub fn is_skeptically_accepted(&mut self, argument: u32) -> Result<bool, Error> {
        Ok(self.find(Some((argument, false)), true)?.is_none())
    }

    /// An extension that holds the argument: the witness of credulous acceptance.
    pub fn extension_with(&mut self, argument: u32) -> Result<Option<Vec<u32>>, Error> {
        self.find(Some((argument, true)), false)
    }

    /// An extension that lacks the argument: the witness against skeptical acceptance.
    pub fn extension_without(&mut self, argument: u32) -> Result<Option<Vec<u32>>, Error> {
        self.find(Some((argument, false)), false)
    }

    /// The work of the solver in all tasks so far.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// What is doubtful in the theory, if there is one.
    pub fn warnings(&self) -> &[Warning] {
        if let Meaning::Ground(grounded) = &self.meaning { grounded.ground.warnings() } else { &[] }
    }

    /// The semantics as it is solved. This grounds it, unless a task has.
    pub fn ground(&mut self) -> Result<&Ground, Error> {
        Ok(&self.meaning.grounded(&self.solver)?.ground)
    }

    /// The expression whose models are the extensions, or those in which an argument has a value: what a
    /// [certificate](crate::certificate) of an answer is about.
    pub fn module(&mut self, query: Option<(u32, bool)>) -> Result<Module, Error> {
        let grounded: &Grounded = self.meaning.grounded(&self.solver)?;
        Ok(grounded.literal(query)?.into_iter().fold(grounded.shown(grounded.ground.module()), |all, unit| all * unit))
    }

    /// The extension that a model of [`module`](Self::module) stands for.
    pub fn extension(&mut self, model: &Model) -> Result<Vec<u32>, Error> {
        Ok(members_in(model, &self.meaning.grounded(&self.solver)?.members))
    }

    /// An extension in which an argument has a value. For a verdict, it only matters whether there is one.
    fn find(&mut self, query: Option<(u32, bool)>, is_for_verdict: bool) -> Result<Option<Vec<u32>>, Error> {
        let grounded @ Grounded { ground, members, .. } = self.meaning.grounded(&self.solver)?;
        let query: Option<Literal> = grounded.literal(query)?;
        if query.is_some_and(|query| ground.decided.contains(&!query)) {
            return Ok(None);
        } else if ground.is_settled {
            return Ok(Some(grounded.decided_members()));
        }
        let module: &Module = if is_for_verdict { ground.module_to_decide(query) } else { ground.module() };
        let mut search: Search =
            self.solver.start(&query.into_iter().fold(grounded.shown(module), |all, unit| all * unit))?;
        // The least set is quick to check, and a theory's advice may lead far away from it.
        let is_open = |query: Literal| query.is_positive() && !ground.decided.contains(&query);
        let least: Option<PartialStructure> =
            (!ground.is_maximal && !query.is_some_and(is_open)).then(|| grounded.least());
        let mut attempts = least.into_iter().chain([PartialStructure::new()]);
        let found = attempts.find_map(|known| search.expand(&known).transpose()).transpose();
        self.statistics += &search.statistics();
        Ok(found?.map(|model| members_in(&model, members)))
    }
}

impl Grounded {
    fn literal(&self, query: Option<(u32, bool)>) -> Result<Option<Literal>, Error> {
        let literal = |(argument, value): (u32, bool)| {
            let unknown = Error::UnknownArgument { argument, count: self.relation.len() };
            self.relation.nth(argument as usize).map(|atom| atom.is(value)).ok_or(unknown)
        };
        query.map(literal).transpose()
    }

    fn shown(&self, module: &Module) -> Module {
        module.clone().project(&self.relation)
    }

    /// Those that the facts put in every extension.
    fn decided_members(&self) -> Vec<u32> {
        let mut holds: Vec<bool> = vec![false; self.relation.len()];
        let atoms = self.ground.decided.iter().filter(|literal| literal.is_positive()).map(|literal| literal.atom());
        atoms.filter_map(|atom| self.relation.position(atom)).for_each(|position| holds[position] = true);
        self.members.iter().map(|member| member.0).filter(|&member| holds[member as usize]).collect()
    }

    /// No other member is in.
    fn least(&self) -> PartialStructure {
        let decided: Vec<u32> = self.decided_members();
        self.members.iter().filter(|member| decided.binary_search(&member.0).is_err()).map(|member| !member.1).collect()
    }
}

impl Meaning<'_> {
    fn over_arguments(ground: Ground, encoding: &Encoding<'_>) -> Self {
        let relation: Relation = encoding.relation().clone();
        Self::Ground(Box::new(Grounded { ground, members: (0..).zip(relation.atoms()).collect(), relation }))
    }

    fn grounded(&mut self, solver: &ConflictDriven) -> Result<&Grounded, Error> {
        if let Self::BuiltIn(framework, semantics) = *self {
            let encoding = Encoding::new(framework, &mut Vocabulary::new(), "in")?;
            *self = Self::over_arguments(encoding.ground_built_in(semantics, solver.limits.clone())?, &encoding);
        }
        let Self::Ground(grounded) = self else { unreachable!("it has just been grounded") };
        Ok(grounded)
    }
}
