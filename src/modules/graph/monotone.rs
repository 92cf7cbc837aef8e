//! Any monotone function of a graph as a module: its values on the certain and on the possible edges enclose it.

use std::{fmt, ops::Not, sync::Arc};

use petgraph::{EdgeType, Graph};

use super::subgraph::{Edges, Subgraph};
use crate::{Conflict, Context, Int, Literal, Module, PartialStructure, Propagator, Scope, modules::Integer};

/// Runs a function on the graph of the edges that pass a test.
type OnEdges<T> = Arc<dyn Fn(&dyn Fn(usize) -> bool) -> T + Send + Sync>;

/// A function of a [`Subgraph`] that only rises, or only falls, as edges are added: a flow, a distance, a matching.
///
/// The function is ordinary graph code. It gets a graph with all nodes under their indices and some of the edges
/// under new ones. The solver explains a conflict by running it again on other edges. A function that is not
/// monotone as declared gives wrong answers; the law kit looks for that.
///
/// ```
/// use modsys::{Vocabulary, modules::{Monotone, Subgraph}};
/// use petgraph::{algo::dijkstra, graph::{DiGraph, NodeIndex}};
/// let roads = DiGraph::<(), u32>::from_edges([(0, 1, 2), (1, 2, 2), (0, 2, 7)]);
/// let open = Vocabulary::new().numbered("open", 3)?;
/// let (home, work) = (NodeIndex::new(0), NodeIndex::new(2));
/// let distance = Monotone::decreasing(&Subgraph::new(&roads, open.atoms())?, move |roads| {
///     dijkstra(roads, home, Some(work), |road| *road.weight()).get(&work).copied().unwrap_or(u32::MAX)
/// });
/// assert_eq!(distance.at_most(5).count_models()?, 2);
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Clone)]
pub struct Monotone<T> {
    edges: Arc<Edges>,
    function: OnEdges<T>,
    is_increasing: bool,
}

impl<T: PartialOrd + Send + Sync + 'static> Monotone<T> {
    /// A function whose value no added edge lowers.
    pub fn increasing<N, E, Ty>(
        subgraph: &Subgraph<N, E, Ty>,
        function: impl Fn(&Graph<N, E, Ty>) -> T + Send + Sync + 'static,
    ) -> Self
    where
        N: Clone + Send + Sync + 'static,
        E: Clone + Send + Sync + 'static,
        Ty: EdgeType + Clone + Send + Sync + 'static,
    {
        let (edges, subgraph) = (Arc::clone(&subgraph.edges), subgraph.clone());
        Self { edges, function: Arc::new(move |is_kept| function(&subgraph.filtered(is_kept))), is_increasing: true }
    }

    /// A function whose value no added edge raises.
    pub fn decreasing<N, E, Ty>(
        subgraph: &Subgraph<N, E, Ty>,
        function: impl Fn(&Graph<N, E, Ty>) -> T + Send + Sync + 'static,
    ) -> Self
    where
        N: Clone + Send + Sync + 'static,
        E: Clone + Send + Sync + 'static,
        Ty: EdgeType + Clone + Send + Sync + 'static,
    {
        Self { is_increasing: false, ..Self::increasing(subgraph, function) }
    }

    /// The module in which the value is at least `least`. For a property, pass `true`.
    pub fn at_least(&self, least: T) -> Module {
        self.at_extreme(true, Scope::default(), move |highest| {
            Vec::from_iter((highest >= least).not().then_some(Literal::FALSE))
        })
    }

    /// The module in which the value is at most `most`.
    pub fn at_most(&self, most: T) -> Module {
        self.at_extreme(false, Scope::default(), move |lowest| {
            Vec::from_iter((lowest <= most).not().then_some(Literal::FALSE))
        })
    }

    /// The module that draws conclusions about `others` from the highest or the lowest value that is still possible.
    fn at_extreme(
        &self,
        is_highest: bool,
        others: Scope,
        conclude: impl Fn(T) -> Vec<Literal> + Send + Sync + 'static,
    ) -> Module {
        let (function, gains_from_edges) = (Arc::clone(&self.function), is_highest == self.is_increasing);
        let own = if gains_from_edges { self.edges.scope.clone() } else { self.edges.scope.flipped() };
        Module::from(MonotoneFunction {
            edges: Arc::clone(&self.edges),
            conclusions: Arc::new(move |is_kept| conclude(function(is_kept))),
            gains_from_edges,
            scope: own | others,
        })
    }
}

impl Monotone<i64> {
    /// The module in which `integer` is the value, so that other modules can use it.
    pub fn equals(&self, integer: &Integer) -> Module {
        let (capped, raised) = (integer.clone(), integer.clone());
        let (min, max): (i64, i64) = integer.range(&PartialStructure::new()).into_inner();
        let at_most = move |most: i64| match most < min {
            true => vec![Literal::FALSE],
            false => (most..max).filter_map(|n| capped.atom(n)).map(Literal::from).collect(),
        };
        let at_least = move |least: i64| match least > max {
            true => vec![Literal::FALSE],
            false => (min..least).filter_map(|n| Some(!raised.atom(n)?)).collect(),
        };
        self.at_extreme(true, Scope::positive(integer), at_most)
            * self.at_extreme(false, Scope::negative(integer), at_least)
    }

    /// Like [`equals`](Self::equals), for an [`Int`].
    pub fn equals_int(&self, int: &Int) -> Module {
        let (capped, raised) = (int.clone(), int.clone());
        self.at_extreme(true, Scope::negative(int), move |highest| vec![capped.at_most(highest)])
            * self.at_extreme(false, Scope::positive(int), move |lowest| vec![raised.at_least(lowest)])
    }
}

impl<T> fmt::Debug for Monotone<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Monotone").field("is_increasing", &self.is_increasing).finish_non_exhaustive()
    }
}

#[derive(Clone)]
struct MonotoneFunction {
    edges: Arc<Edges>,
    conclusions: OnEdges<Vec<Literal>>,
    gains_from_edges: bool,
    scope: Scope,
}

impl Propagator for MonotoneFunction {
    fn scope(&self) -> Scope {
        self.scope.clone()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let in_best_case = |edge: usize| match self.gains_from_edges {
            true => self.edges.obstacle(edge, cx).is_none(),
            false => self.edges.is_certain(edge, cx),
        };
        (self.conclusions)(&in_best_case).into_iter().try_for_each(|literal| cx.set(literal))
    }
}
