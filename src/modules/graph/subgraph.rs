//! A petgraph graph with a literal on each edge.

use std::sync::Arc;

use petgraph::{
    Directed, EdgeType, Graph,
    graph::{EdgeIndex, NodeIndex},
};

use crate::{Context, Error, Literal, Lowering, Polarity, Scope, Wire};

/// The part of a graph that a structure chooses: all its nodes, and the edges whose literals are true.
///
/// Its methods make modules, for directed and undirected graphs alike. [`Monotone`](super::Monotone) makes one from
/// any graph algorithm. Clones are cheap.
///
/// ```
/// use modsys::{Vocabulary, modules::Subgraph};
/// use petgraph::graph::{NodeIndex, UnGraph};
/// let pairs = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)];
/// let graph = UnGraph::<(), ()>::from_edges(pairs);
/// let chosen = Vocabulary::new().relation("chosen", pairs)?;
/// let tree = Subgraph::new(&graph, chosen.atoms())?;
/// let spanning_trees = tree.reaches(NodeIndex::new(0), graph.node_indices())? * tree.acyclic();
/// assert_eq!(spanning_trees.count_models()?, 16);
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Subgraph<N, E, Ty: EdgeType = Directed> {
    graph: Arc<Graph<N, E, Ty>>,
    pub(super) edges: Arc<Edges>,
}

/// A subgraph without its weights.
#[derive(Clone, Debug)]
pub(super) struct Edges {
    /// For each edge, the literals that must all be true for it to be present.
    pub conditions: Vec<Vec<Literal>>,
    /// For each node, the edges that leave it, with their other ends. An undirected edge leaves both its ends.
    pub leaving: Vec<Vec<(usize, usize)>>,
    pub is_directed: bool,
    /// With the polarities of a module that gains from edges.
    pub scope: Scope,
}

impl<N: Clone, E: Clone, Ty: EdgeType> Subgraph<N, E, Ty> {
    /// Pairs the edges of `graph`, in the order of their indices, with the literals that say they are present.
    ///
    /// Fails unless there is one literal for each edge.
    pub fn new(graph: &Graph<N, E, Ty>, present: impl IntoIterator<Item: Into<Literal>>) -> Result<Self, Error> {
        let mut leaving: Vec<Vec<(usize, usize)>> = vec![Vec::new(); graph.node_count()];
        for (index, edge) in graph.raw_edges().iter().enumerate() {
            let (from, to) = (edge.source().index(), edge.target().index());
            leaving[from].push((index, to));
            if !Ty::is_directed() && from != to {
                leaving[to].push((index, from));
            }
        }
        let conditions = vec![Vec::new(); graph.edge_count()];
        let whole = Edges { conditions, leaving, is_directed: Ty::is_directed(), scope: Scope::default() };
        Ok(Self { graph: Arc::new(graph.clone()), edges: Arc::new(whole.restricted(present)?) })
    }

    /// This subgraph less the edges whose literal in `removed` is true. Fails unless there is one for each edge.
    pub fn without(&self, removed: impl IntoIterator<Item: Into<Literal>>) -> Result<Self, Error> {
        let kept = removed.into_iter().map(|literal| !literal.into());
        Ok(Self { graph: Arc::clone(&self.graph), edges: Arc::new(Edges::clone(&self.edges).restricted(kept)?) })
    }

    /// The graph of the edges that pass a test. Nodes keep their indices.
    pub(super) fn filtered(&self, is_kept: impl Fn(usize) -> bool) -> Graph<N, E, Ty> {
        let edge = |index: EdgeIndex, weight: &E| is_kept(index.index()).then(|| weight.clone());
        self.graph.filter_map(|_, weight| Some(weight.clone()), edge)
    }
}

impl Edges {
    fn restricted(mut self, literals: impl IntoIterator<Item: Into<Literal>>) -> Result<Self, Error> {
        let literals: Vec<Literal> = literals.into_iter().map(Into::into).collect();
        let (expected, found) = (self.conditions.len(), literals.len());
        if expected != found {
            return Err(Error::count("literals (one for each edge)", expected, found));
        }
        self.conditions.iter_mut().zip(&literals).for_each(|(conditions, &literal)| conditions.push(literal));
        let added = literals.iter().map(|literal| (literal.atom(), Polarity::towards(literal.is_positive())));
        self.scope = self.scope.iter().chain(added).collect();
        Ok(self)
    }

    pub fn nodes(&self) -> usize {
        self.leaving.len()
    }

    pub fn node(&self, node: NodeIndex) -> Result<usize, Error> {
        let (node, nodes) = (node.index(), self.nodes());
        if node < nodes { Ok(node) } else { Err(Error::unknown_node(node, nodes)) }
    }

    /// A true literal that rules the edge out.
    pub fn obstacle(&self, edge: usize, cx: &Context<'_>) -> Option<Literal> {
        self.conditions[edge].iter().map(|&literal| !literal).find(|literal| cx.is_true(literal))
    }

    pub fn is_certain(&self, edge: usize, cx: &Context<'_>) -> bool {
        self.conditions[edge].iter().all(|literal| cx.is_true(literal))
    }

    pub fn wires(&self, edge: usize, to: &Lowering) -> Result<Vec<Wire>, Error> {
        self.conditions[edge].iter().map(|literal| to.wire(literal)).collect()
    }

    /// Which nodes lie at the end of a path of usable edges from `source`, the empty path included.
    pub fn reached(&self, source: usize, is_usable: impl Fn(usize) -> bool) -> Vec<bool> {
        let mut is_reached = vec![false; self.nodes()];
        is_reached[source] = true;
        let mut open = vec![source];
        while let Some(node) = open.pop() {
            for &(edge, next) in &self.leaving[node] {
                if !is_reached[next] && is_usable(edge) {
                    is_reached[next] = true;
                    open.push(next);
                }
            }
        }
        is_reached
    }

    /// Each edge that leaves one of the marked nodes, as `(from, edge, to)`.
    pub fn leaving_any(&self, is_marked: &[bool]) -> impl Iterator<Item = (usize, usize, usize)> {
        let marked = (0..self.nodes()).filter(|&node| is_marked[node]);
        marked.flat_map(|from| self.leaving[from].iter().map(move |&(edge, to)| (from, edge, to)))
    }
}
