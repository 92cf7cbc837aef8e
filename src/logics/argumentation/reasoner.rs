//! The reasoning tasks of the ICCMA competitions.

use super::{
    Encoding, Extensions, Semantics,
    expressions::Formulation,
    tasks::{Need, Query, Tasks},
};
use crate::{
    ConflictDriven, Error, Module, Number, Relation, Statistics, Vocabulary,
    formats::{Framework, Warning},
    logics::LogicError,
    theory::Theory,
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
    framework: &'a Framework,
    meaning: Meaning,
    solver: ConflictDriven,
    statistics: Statistics,
    warnings: Vec<Warning>,
}

enum Meaning {
    BuiltIn(Semantics),
    /// The scope of the module is the relation.
    Theory(Module, Relation),
}

impl<'a> Reasoner<'a> {
    /// A reasoner for a built-in semantics.
    pub fn new(framework: &'a Framework, semantics: Semantics) -> Self {
        Self::with_meaning(framework, Meaning::BuiltIn(semantics), Vec::new())
    }

    /// A reasoner for the semantics that a theory states. See [`Encoding::ground`].
    pub fn from_theory(framework: &'a Framework, theory: &Theory) -> Result<Self, LogicError> {
        let mut vocabulary = Vocabulary::new();
        let encoding = Encoding::new(framework, &mut vocabulary, "in")?;
        let ground = encoding.ground(theory)?;
        let meaning =
            Meaning::Theory(ground.module().clone().project(encoding.relation()), encoding.relation().clone());
        Ok(Self::with_meaning(framework, meaning, ground.warnings().to_vec()))
    }

    fn with_meaning(framework: &'a Framework, meaning: Meaning, warnings: Vec<Warning>) -> Self {
        Self { framework, meaning, solver: ConflictDriven::new(), statistics: Statistics::default(), warnings }
    }

    /// Replaces the solver. A task may start it several times, each under its limits: to bound a whole task, use an
    /// [`Interrupt`](crate::Interrupt).
    #[must_use]
    pub fn solver(self, solver: ConflictDriven) -> Self {
        Self { solver, ..self }
    }

    /// An extension, if there is one (SE).
    pub fn some_extension(&mut self) -> Result<Option<Vec<u32>>, Error> {
        self.find(None, Need::Witness)
    }

    /// All extensions (EE).
    pub fn extensions(&mut self) -> Result<Extensions<'_>, Error> {
        let tasks = Tasks { solver: &self.solver, statistics: &mut self.statistics };
        match &self.meaning {
            Meaning::BuiltIn(semantics) => tasks.enumerate(self.framework, *semantics),
            Meaning::Theory(module, relation) => models(tasks, module, relation, None),
        }
    }

    /// The number of extensions (CE).
    pub fn count(&mut self) -> Result<Number, Error> {
        match self.meaning {
            Meaning::BuiltIn(semantics) => {
                Tasks { solver: &self.solver, statistics: &mut self.statistics }.count(self.framework, semantics)
            }
            Meaning::Theory(..) => self.extensions()?.try_fold(Number::ZERO, |n, found| found.map(|_| n + Number::ONE)),
        }
    }

    /// Whether some extension holds the argument (DC).
    pub fn is_credulously_accepted(&mut self, argument: u32) -> Result<bool, Error> {
        Ok(self.find(Some(Query { argument, is_member: true }), Need::Verdict)?.is_some())
    }

    /// Whether every extension holds the argument (DS). That is so if there is no extension.
    pub fn is_skeptically_accepted(&mut self, argument: u32) -> Result<bool, Error> {
        Ok(self.find(Some(Query { argument, is_member: false }), Need::Verdict)?.is_none())
    }

    /// An extension that holds the argument: the witness of credulous acceptance.
    pub fn extension_with(&mut self, argument: u32) -> Result<Option<Vec<u32>>, Error> {
        self.find(Some(Query { argument, is_member: true }), Need::Witness)
    }

    /// An extension that lacks the argument: the witness against skeptical acceptance.
    pub fn extension_without(&mut self, argument: u32) -> Result<Option<Vec<u32>>, Error> {
        self.find(Some(Query { argument, is_member: false }), Need::Witness)
    }

    /// The work of the solver in all tasks so far.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// What is doubtful in the theory, if there is one.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn find(&mut self, query: Option<Query>, need: Need) -> Result<Option<Vec<u32>>, Error> {
        query.map_or(Ok(()), |query| self.framework.check(query.argument))?;
        let tasks = Tasks { solver: &self.solver, statistics: &mut self.statistics };
        match &self.meaning {
            Meaning::BuiltIn(semantics) => tasks.find(self.framework, *semantics, query, need),
            Meaning::Theory(module, relation) => models(tasks, module, relation, query)?.next().transpose(),
        }
    }
}

fn models<'r>(
    tasks: Tasks<'r>,
    module: &Module,
    inside: &Relation,
    query: Option<Query>,
) -> Result<Extensions<'r>, Error> {
    let query = query.and_then(|query| Some(inside.nth(query.argument as usize)?.is(query.is_member)));
    let formulation = Formulation { module: module.clone(), goals: None };
    Extensions::search(tasks.solver, formulation, inside.atoms().zip(0..).collect(), query, tasks.statistics)
}
