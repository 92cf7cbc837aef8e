//! A negated projection that is decided in the user's own way.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{ConflictDriven, Limits, Search};
use crate::{
    algebra::Module,
    error::Error,
    propagator::{Context, Explanation, Lowering, Propagator, Sense, Shape, Wire},
    structure::{Conflict, Int, IntoAtoms, Literal, Model, PartialStructure, Polarity, Scope},
};

type Find = dyn Fn(&PartialStructure) -> Option<PartialStructure> + Send + Sync;
type Learn = dyn Fn(&Model) -> Module + Send + Sync;

/// The module `-operand.project(shown)`, with your own way to find a *witness* (a model of the operand), or to learn
/// from one, or both.
///
/// The solver proposes *candidates*: values for the shown atoms. It does so on partial states too, where an unknown
/// atom with a polarity gets the value that is worst for the operand.
///
/// Its reference reading is that of the plain expression, so `laws::check` holds your functions against that.
///
/// ```
/// use modsys::{Module, Refuter, Vocabulary, modules::Linear};
/// let mut voc = Vocabulary::new();
/// let (spare, lost) = (voc.numbered("spare", 5)?, voc.numbered("lost", 5)?);
/// let gone = Module::product(spare.zip(&lost)?.into_iter().map(|(spare, lost)| Module::from(!spare) + lost));
/// let all_gone = gone * Linear::at_most(lost.atoms(), 2);
/// // Any witness shows that there are too few.
/// let enough = Linear::at_least(spare.atoms(), 3);
/// let safe = Refuter::new(all_gone, &spare).learn(move |_| enough.clone());
/// assert_eq!(Module::from(safe).count_models()?, 16);
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Clone)]
pub struct Refuter {
    operand: Module,
    plain: Module,
    /// With the polarities of the operand.
    shown: Scope,
    find: Option<Arc<Find>>,
    learn: Option<Arc<Learn>>,
    waits: bool,
    memory: Arc<Mutex<Memory>>,
}

#[derive(Default)]
struct Memory {
    search: Option<Search>,
    /// The latest candidate that had a witness, and what was learnt from it.
    lemma: Option<(PartialStructure, Module)>,
}

impl Refuter {
    /// So far, a search finds each witness, and the solver learns a clause.
    pub fn new(operand: impl Into<Module>, shown: impl IntoAtoms) -> Self {
        let operand: Module = operand.into();
        let projection: Module = operand.clone().project(shown);
        let shown: Scope = projection.scope();
        Self { operand, plain: -projection, shown, find: None, learn: None, waits: true, memory: Arc::default() }
    }

    /// Has `find` decide whether a candidate has a witness. It returns values for some of the hidden atoms, or for
    /// none. A search fills in the others, and it is an [`Error::FaultyModule`] if that fails.
    #[must_use]
    pub fn find(self, find: impl Fn(&PartialStructure) -> Option<PartialStructure> + Send + Sync + 'static) -> Self {
        Self { find: Some(Arc::new(find)), memory: Arc::default(), ..self }
    }

    /// Has `learn` turn each witness into a lemma: a module over the shown atoms that holds in every model of the
    /// negated projection, and not in the witness. It may be a clause, an inequality, or any module that explains
    /// nothing itself.
    #[must_use]
    pub fn learn<M: Into<Module>>(self, learn: impl Fn(&Model) -> M + Send + Sync + 'static) -> Self {
        Self { learn: Some(Arc::new(move |witness| learn(witness).into())), memory: Arc::default(), ..self }
    }

    /// Whether candidates may leave atoms without a polarity unknown. By default the solver waits for those. A witness
    /// of such a candidate picks values for them, and counts as far as its lemma propagates.
    #[must_use]
    pub fn partial(self, is_partial: bool) -> Self {
        Self { waits: !is_partial, ..self }
    }

    /// `least` is asked only about the literals that help the operand.
    fn candidate(&self, least: impl Fn(Literal) -> i64) -> Option<PartialStructure> {
        let mut literals: Vec<Literal> = Vec::new();
        for (atom, polarity) in self.shown.iter() {
            let int = Int::from(atom);
            let (low, high): (i64, i64) = match polarity {
                Polarity::BOTH => (least(atom.into()), 1 - least(!atom)),
                Polarity::POSITIVE => [least(atom.into()); 2].into(),
                Polarity::NEGATIVE => [1 - least(!atom); 2].into(),
                _ => (int.max(), int.max()),
            };
            if low < high && self.waits {
                return None;
            }
            literals.extend([int.at_least(low), int.at_most(high)].into_iter().filter(|&bound| bound != Literal::TRUE));
        }
        Some(literals.into_iter().collect())
    }

    fn witness(&self, candidate: &PartialStructure) -> Result<Option<Model>, Error> {
        let Some(hint) = self.find.as_ref().map_or(Some(PartialStructure::new()), |find| find(candidate)) else {
            return Ok(None);
        };
        let mut memory: MutexGuard<'_, Memory> = self.memory();
        let search: &mut Search = match &mut memory.search {
            Some(search) => search,
            none => none.insert(ConflictDriven::new().limits(Limits::enclosing()).start(&self.operand)?),
        };
        search.set_limits(Limits::enclosing());
        // The operand may hide an atom that is shown here.
        let given: PartialStructure = candidate.lub(&hint).restrict(search.scope());
        match search.expand(&given)? {
            None if self.find.is_some() => {
                Err(self.fault(format!("found {hint} for {candidate}, but that is no witness")))
            }
            witness => Ok(witness.map(|witness| Model::new(witness.lub(candidate)))),
        }
    }

    fn lemma(&self, candidate: &PartialStructure, learn: &Learn) -> Result<Option<Module>, Error> {
        if let Some((_, lemma)) = self.memory().lemma.as_ref().filter(|(earlier, _)| earlier == candidate) {
            return Ok(Some(lemma.clone()));
        }
        let Some(witness) = self.witness(candidate)? else { return Ok(None) };
        let lemma: Module = learn(&witness);
        if lemma.apply(&witness).is_ok() {
            return Err(self.fault(format!("learnt {lemma}, which does not rule out the witness {witness}")));
        }
        self.memory().lemma = Some((candidate.clone(), lemma.clone()));
        Ok(Some(lemma))
    }

    fn memory(&self) -> MutexGuard<'_, Memory> {
        self.memory.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn fault(&self, fault: String) -> Error {
        Error::FaultyModule { module: self.name(), fault }
    }
}

impl Propagator for Refuter {
    fn scope(&self) -> Scope {
        self.plain.scope()
    }

    fn apply(&self, known: &PartialStructure) -> Result<PartialStructure, Conflict> {
        self.plain.apply(known)
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let Some(candidate) = self.candidate(|literal| cx.least(literal)) else { return Ok(()) };
        let is_rejected: bool = match &self.learn {
            Some(learn) => match self.lemma(&candidate, &**learn).map_err(|error| cx.abort(error))? {
                Some(lemma) => lemma.propagate(cx).map(|()| true)?,
                None => false,
            },
            // A clause needs the values that the witness has picked.
            None if !candidate.is_two_valued_on(&self.shown) => false,
            None => self.witness(&candidate).map_err(|error| cx.abort(error))?.is_some(),
        };
        if is_rejected && candidate.is_two_valued_on(&self.shown) { Err(Conflict) } else { Ok(()) }
    }

    /// The positive projection needs no witness from outside. Each search starts with a memory of its own.
    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        if sense == Sense::Fails || self.find.is_none() && self.learn.is_none() {
            return self.plain.lower(to, guard, sense);
        }
        to.watch(Box::new(Self { memory: Arc::default(), ..self.clone() }), guard, sense)
    }

    fn shape(&self) -> Shape<'_> {
        Shape::Operator(vec![&*self.plain])
    }

    fn explanation_rank(&self) -> u32 {
        self.learn.is_some().into()
    }

    fn explanation(&self, known: &PartialStructure) -> Option<Explanation> {
        let candidate: PartialStructure = self.candidate(|literal| *Int::from(literal).range(known).start())?;
        self.lemma(&candidate, &**self.learn.as_ref()?).ok()?.map(Explanation::from)
    }
}
