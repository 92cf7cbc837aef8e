//! From a program to an expression of the algebra.

use std::{fmt::Display, ops::Range};

use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use super::{
    Program, Semantics,
    completion::Completion,
    components::Components,
    equations::{Classes, Equations},
    loops::Loops,
    rules::positive,
};
use crate::{
    Atom, Error, IntoAtoms, Literal, Module, Objective, PartialStructure, Relation,
    engine::{Lit, Var},
    logics::LogicError,
    modules::{Auxiliaries, Clauses, Factors, Subgraph},
    theory::{Profile, Theory},
};

/// A program reduced for solving by itself: it has one model for each answer, but over fewer and other atoms.
///
/// Atoms that are fixed, equivalent to another, or neither read nor shown are left out, and bodies come in. To
/// combine a program with other modules, use [`Program::module`] or [`Program::keep`].
///
/// ```
/// use modsys::{Vocabulary, logics::program::{Program, Semantics}};
///
/// let mut voc = Vocabulary::new();
/// let (p, q) = (voc.proposition("p")?, voc.proposition("q")?);
/// let mut program = Program::new(&voc);
/// program.rule([p], [p]).rule([p], [!p]).rule([q], [!p]).show("p", [p]).show("q", [q]);
/// assert_eq!(program.translate(Semantics::Stable)?.module().solve()?, None);
///
/// let grounded = program.translate(Semantics::Grounded)?;
/// let model = grounded.module().solve()?.unwrap();
/// assert_eq!(grounded.shown(&model).collect::<Vec<_>>(), ["p"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Translation {
    module: Module,
    objective: Option<Objective>,
    projection: Vec<Atom>,
    visible: Vec<Atom>,
    profile: Option<Profile>,
    texts: String,
    outputs: Vec<(Range<usize>, Literal)>,
}

impl Translation {
    /// The module with one model for each answer.
    pub fn module(&self) -> &Module {
        &self.module
    }

    /// The module with the atoms hidden that are neither shown nor counted by the objective. Answers that differ only
    /// on those are one model of it, so it is for finding one answer, which it may do sooner.
    pub fn visible_module(&self) -> Module {
        self.module.clone().project(&self.visible)
    }

    /// Where the grounding of a [theory](Program::translate_under) spent its time, as in
    /// [`Ground::profile`](crate::theory::Ground::profile).
    pub fn profile(&self) -> Option<impl Display> {
        self.profile.as_ref()
    }

    /// What to minimize, if anything: one level for each priority.
    pub fn objective(&self) -> Option<&Objective> {
        self.objective.as_ref()
    }

    /// The atoms that tell projected answers apart: those for the program's `#project` statements if it has any, and
    /// else those for what it shows.
    pub fn projection(&self) -> &[Atom] {
        &self.projection
    }

    /// Each text that can be shown, with a literal under which it is. A text may have several.
    pub fn outputs(&self) -> impl Iterator<Item = (&str, Literal)> {
        self.outputs.iter().map(|(text, literal)| (&self.texts[text.clone()], *literal))
    }

    /// The texts that a model shows.
    pub fn shown<'a>(&'a self, model: &PartialStructure) -> impl Iterator<Item = &'a str> {
        self.outputs.iter().filter(|(_, literal)| model.holds(literal)).map(|(text, _)| &self.texts[text.clone()])
    }
}

impl Program {
    /// The module whose scope is the program's [atoms](Self::atoms), and whose models are its answers.
    pub fn module(&self, semantics: Semantics) -> Result<Module, LogicError> {
        let mut draft = Draft::by_semantics(self, semantics)?;
        draft.needed.extend(self.vars());
        let (module, names) = draft.finish()?;
        Ok((module * names.ties(self.vars())).project(self.atoms().collect::<Vec<Atom>>()))
    }

    /// The fastest way to the answers of this program alone.
    pub fn translate(&self, semantics: Semantics) -> Result<Translation, LogicError> {
        Ok(Draft::by_semantics(self, semantics)?.translation()?)
    }

    /// Like [`translate`](Self::translate), under the semantics that a theory states. Its inputs are among the
    /// program's [facts](Self::facts), and its output `i/1` holds the true atoms.
    pub fn translate_under(&self, theory: &Theory) -> Result<Translation, LogicError> {
        let mut draft = Draft::new(self, Equations::new(self.atoms.len()));
        draft.needed.extend(self.vars());
        let mut translation = draft.translation()?;
        let (module, profile): (Module, Profile) = self.ground(theory)?;
        translation.module *= module;
        translation.profile = Some(profile);
        Ok(translation)
    }

    /// All edges, whatever their conditions.
    fn graph(&self) -> DiGraph<(), ()> {
        let (mut graph, mut nodes) = (DiGraph::new(), FxHashMap::default());
        for &((from, to), _) in &self.edges {
            let [from, to] = [from, to].map(|name| *nodes.entry(name).or_insert_with(|| graph.add_node(())));
            graph.add_edge(from, to, ());
        }
        graph
    }

    fn vars(&self) -> impl Iterator<Item = Lit> + use<> {
        (1..=self.atoms.len()).map(positive)
    }
}

/// The parts of the expression, over numbered variables.
struct Draft<'a> {
    program: &'a Program,
    equations: Equations,
    /// The conditions of the outputs and of the edges.
    outputs: Vec<Lit>,
    edges: Vec<Lit>,
    loops: Option<Loops<'a>>,
    /// What must stay in the scope.
    needed: Vec<Lit>,
}

struct Names<'a> {
    atoms: Atoms<'a>,
    classes: Classes,
}

/// The atoms for the variables. The program's own atoms stand for themselves.
struct Atoms<'a> {
    program: &'a Program,
    /// For variable 0, and for the gates that stand for their classes.
    auxiliary: Relation,
    /// By gate, from variable 0 and then from the first after the atoms: its position in `auxiliary`.
    positions: Vec<u32>,
}

impl<'a> Draft<'a> {
    fn new(program: &'a Program, mut equations: Equations) -> Self {
        let mut gate = |condition: &Range<usize>| equations.and(program.conditions[condition.clone()].iter().copied());
        let outputs = program.outputs.iter().map(|(_, condition)| gate(condition)).collect();
        let edges: Vec<Lit> = program.edges.iter().map(|(_, condition)| gate(condition)).collect();
        equations.simplify();
        Self { program, equations, outputs, needed: edges.clone(), edges, loops: None }
    }

    fn by_semantics(program: &'a Program, semantics: Semantics) -> Result<Self, LogicError> {
        program.check(semantics)?;
        let (rules, atoms) = (&program.rules, program.atoms.len());
        let mut equations = Equations::new(atoms);
        let completion = Completion::new(rules, &mut equations);
        let mut draft = Self::new(program, equations);
        let components = Components::new(rules, &completion, &draft.equations, semantics, atoms);
        draft.loops = Some(Loops { rules, completion, components, semantics });
        Ok(draft)
    }

    fn translation(mut self) -> Result<Translation, Error> {
        let (program, outputs) = (self.program, std::mem::take(&mut self.outputs));
        let projected = program.projection.as_ref().unwrap_or(&outputs);
        let costly = program.costs.values().flatten().map(|(_, lit)| lit);
        let visible: Vec<Lit> = outputs.iter().chain(projected).chain(costly).chain(&program.kept).copied().collect();
        self.needed.extend(&visible);
        let (module, names) = self.finish()?;
        Ok(Translation {
            module: module * names.ties(program.kept.iter().copied()),
            objective: program.objective_over(|lit| names.of(lit)),
            projection: projected.iter().map(|&lit| names.of(lit).atom()).collect::<Vec<Atom>>().into_atoms(),
            visible: visible
                .iter()
                .map(|&lit| names.of(lit))
                .chain(program.kept.iter().map(|&lit| names.own(lit)))
                .map(Literal::atom)
                .collect(),
            profile: None,
            texts: program.texts.clone(),
            outputs: program
                .outputs
                .iter()
                .zip(outputs)
                .map(|((text, _), lit)| (text.clone(), names.of(lit)))
                .collect(),
        })
    }

    fn finish(self) -> Result<(Module, Names<'a>), Error> {
        let Self { program, equations, edges, loops, mut needed, .. } = self;
        let atoms = Atoms::new(program, &equations)?;
        let mut auxiliaries = Auxiliaries::new(program.vocabulary.clone());
        let mut is_read: Vec<bool> = vec![false; equations.vars()];
        let read = |var: Var| {
            needed.extend((!std::mem::replace(&mut is_read[var.index()], true)).then(|| var.is(true)));
            atoms.of(var)
        };
        let blocks = loops.map_or(Ok(Vec::new()), |loops| loops.blocks(&equations, &mut auxiliaries, read))?;

        let mut factors = Factors::default();
        let is_kept =
            equations.write(needed, &mut factors.writer(&mut auxiliaries, is_read.len(), |var| atoms.of(var)))?;
        let names = Names { atoms, classes: equations.into_classes() };
        factors.modules.push(Clauses::from_iter([[names.own(Lit::TRUE)]]).into());
        factors.modules.extend(blocks.into_iter().map(|unfounded_set| -unfounded_set));
        if !edges.is_empty() {
            factors.modules.push(Subgraph::new(&program.graph(), edges.iter().map(|&edge| names.of(edge)))?.acyclic());
        }
        // An atom that nothing constrains is in no factor's scope, and still tells answers apart.
        let kept = (0..is_kept.len()).filter(|&var| is_kept[var]);
        let scope: Vec<Atom> = kept.map(|var| names.own(positive(var)).atom()).collect();
        Ok((factors.into_module().project(scope), names))
    }
}

impl Names<'_> {
    /// Makes each of the program's `atoms` equal to what stands for it.
    fn ties(&self, atoms: impl Iterator<Item = Lit>) -> Clauses {
        let merged = atoms.map(|atom| (self.own(atom), self.of(atom))).filter(|(own, name)| own != name);
        merged.flat_map(|(own, name)| [[!own, name], [own, !name]]).collect()
    }

    /// The literal of the module that is equivalent to a literal of the equations.
    fn of(&self, lit: Lit) -> Literal {
        self.own(self.classes.parent(lit))
    }

    fn own(&self, lit: Lit) -> Literal {
        self.atoms.of(lit.var()).is(lit.is_positive())
    }
}

impl<'a> Atoms<'a> {
    fn new(program: &'a Program, equations: &Equations) -> Result<Self, Error> {
        let mut count: u32 = 0;
        let position = |gate: Lit| {
            count += u32::from(equations.value(gate) == gate);
            count - 1
        };
        let positions =
            [0].into_iter().chain(program.atoms.len() + 1..equations.vars()).map(positive).map(position).collect();
        let mut vocabulary = program.vocabulary.clone();
        let auxiliary = vocabulary.numbered(&vocabulary.unused_name("#aux"), count as usize)?;
        Ok(Self { program, auxiliary, positions })
    }

    fn of(&self, var: Var) -> Atom {
        let own = var.index().checked_sub(1).and_then(|index| self.program.atoms.get(index));
        let gate = || self.auxiliary.nth(self.positions[var.index().saturating_sub(self.program.atoms.len())] as usize);
        own.copied().or_else(gate).expect("every position is in the relation")
    }
}
