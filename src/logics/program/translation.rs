//! From a program to an expression of the algebra.

use std::ops::Range;

use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use super::{
    Program, Semantics,
    circuit::Circuit,
    completion::Completion,
    components::Components,
    rules::Lit,
    unfounded::{Block, Loops},
};
use crate::{
    Atom, Error, IntoAtoms, Literal, Module, Objective, PartialStructure, Relation,
    logics::LogicError,
    modules::{Clauses, Subgraph},
    theory::Theory,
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
    texts: String,
    outputs: Vec<(Range<usize>, Literal)>,
}

impl Translation {
    /// The module with one model for each answer.
    pub fn module(&self) -> &Module {
        &self.module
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
        let mut draft = Draft::new(self, Circuit::new(self.atoms.len()));
        draft.needed.extend(self.vars());
        let mut translation = draft.translation()?;
        translation.module *= self.ground(theory)?;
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
        (1..=self.atoms.len()).map(Lit::of)
    }
}

/// The parts of the expression, over numbered variables.
struct Draft<'a> {
    program: &'a Program,
    circuit: Circuit,
    /// The conditions of the outputs and of the edges.
    outputs: Vec<Lit>,
    edges: Vec<Lit>,
    unfounded_sets: Vec<Block>,
    /// What must stay in the scope.
    needed: Vec<Lit>,
}

/// The atoms for the variables. The program's own atoms stand for themselves.
struct Names<'a> {
    program: &'a Program,
    circuit: Circuit,
    /// For variable 0, the gates, and the hidden variables, which all blocks share.
    auxiliary: Vec<Atom>,
}

impl<'a> Draft<'a> {
    fn new(program: &'a Program, mut circuit: Circuit) -> Self {
        let mut gate = |condition: &Range<usize>| circuit.and(program.conditions[condition.clone()].iter().copied());
        let outputs = program.outputs.iter().map(|(_, condition)| gate(condition)).collect();
        let edges: Vec<Lit> = program.edges.iter().map(|(_, condition)| gate(condition)).collect();
        circuit.simplify();
        Self { program, circuit, outputs, needed: edges.clone(), edges, unfounded_sets: Vec::new() }
    }

    fn by_semantics(program: &'a Program, semantics: Semantics) -> Result<Self, LogicError> {
        program.check(semantics)?;
        let (rules, atoms) = (&program.rules, program.atoms.len());
        let mut circuit = Circuit::new(atoms);
        let completion = &Completion::new(rules, &mut circuit);
        let mut draft = Self::new(program, circuit);
        let circuit = &draft.circuit;
        let components = &Components::new(rules, completion, circuit, semantics, atoms);
        draft.unfounded_sets = Loops { rules, completion, circuit, components, semantics }.blocks();
        Ok(draft)
    }

    fn translation(mut self) -> Result<Translation, Error> {
        let (program, outputs) = (self.program, std::mem::take(&mut self.outputs));
        let projected = program.projection.as_ref().unwrap_or(&outputs);
        let costly = program.costs.values().flatten().map(|(_, lit)| lit);
        self.needed.extend(outputs.iter().chain(projected).chain(costly).chain(&program.kept));
        let (module, names) = self.finish()?;
        Ok(Translation {
            module: module * names.ties(program.kept.iter().copied()),
            objective: program.objective_over(|lit| names.of(lit)),
            projection: projected.iter().map(|&lit| names.of(lit).atom()).collect::<Vec<Atom>>().into_atoms(),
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
        let Self { program, circuit, edges, unfounded_sets, needed, .. } = self;
        let (vars, atoms) = (circuit.vars(), program.atoms.len());
        let read =
            unfounded_sets.iter().flat_map(|block| block.constraints.occurrences()).filter(|lit| lit.var() < vars);
        let (completion, is_kept) = circuit.constraints(read.chain(needed));

        let hidden = unfounded_sets.iter().map(|block| block.hidden).max().unwrap_or(0);
        let mut vocabulary = program.vocabulary.clone();
        let auxiliary: Relation = vocabulary.numbered(&vocabulary.unused_name("#aux"), vars - atoms + hidden)?;
        let names = Names { program, circuit, auxiliary: auxiliary.atoms().collect() };

        let mut module = completion.into_module(|lit| names.own(lit)) * Clauses::from_iter([[names.own(Lit::TRUE)]]);
        for Block { constraints, hidden } in unfounded_sets {
            let unfounded_set = constraints.into_module(|lit| names.own(lit));
            module *= -unfounded_set.hide(&names.auxiliary[vars - atoms..][..hidden]);
        }
        if !edges.is_empty() {
            module *= Subgraph::new(&program.graph(), edges.iter().map(|&edge| names.of(edge)))?.acyclic();
        }
        // An atom that nothing constrains is in no factor's scope, and still tells answers apart.
        let scope: Vec<Atom> =
            (0..vars).filter(|&var| is_kept[var]).map(|var| names.own(Lit::of(var)).atom()).collect();
        Ok((module.project(scope), names))
    }
}

impl Names<'_> {
    /// Makes each of the program's `atoms` equal to what stands for it.
    fn ties(&self, atoms: impl Iterator<Item = Lit>) -> Clauses {
        let merged = atoms.map(|atom| (self.own(atom), self.of(atom))).filter(|(own, name)| own != name);
        merged.flat_map(|(own, name)| [[!own, name], [own, !name]]).collect()
    }

    /// The literal of the module that is equivalent to a literal of the circuit.
    fn of(&self, lit: Lit) -> Literal {
        self.own(self.circuit.value(lit))
    }

    fn own(&self, lit: Lit) -> Literal {
        let atoms = self.program.atoms.len();
        match lit.var() {
            var if (1..=atoms).contains(&var) => self.program.literal(lit),
            var => self.auxiliary[var.saturating_sub(atoms)].is(lit.is_positive()),
        }
    }
}
