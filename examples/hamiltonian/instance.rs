//! A graph with a start node: a random one, or one from a file of facts.

use std::{collections::HashMap, error::Error, path::Path};

use modsys::{Value, formats::Source, theory::Facts};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::planar::{Point, random_planar_graph};

pub struct Node {
    pub name: Value,
    /// Facts give no places.
    pub place: Option<Point>,
}

pub struct Instance {
    pub graph: DiGraph<Node, ()>,
    pub start: NodeIndex,
}

impl Instance {
    pub fn random(nodes: usize, seed: u64) -> Self {
        let name = |node: NodeIndex, &place: &Point| Node { name: (node.index() + 1).into(), place: Some(place) };
        Self { graph: random_planar_graph(nodes, seed).map(name, |_, _| ()), start: NodeIndex::new(0) }
    }

    /// Reads `node/1`, `arc/2` and one `start/1`.
    pub fn read(file: &Path) -> Result<Self, Box<dyn Error>> {
        let mut facts = Facts::new();
        facts.add_source(&Source::open(file)?)?;
        let mut graph: DiGraph<Node, ()> = DiGraph::new();
        let mut nodes: HashMap<Value, NodeIndex> = HashMap::new();
        for name in facts.tuples("node", 1).flatten() {
            nodes.entry(name.clone()).or_insert_with(|| graph.add_node(Node { name, place: None }));
        }
        let find = |name: &Value| nodes.get(name).copied().ok_or(format!("{}: `{name}` is not a node", file.display()));
        for arc in facts.tuples("arc", 2) {
            graph.update_edge(find(&arc[0])?, find(&arc[1])?, ());
        }
        let mut starts: Vec<Value> = facts.tuples("start", 1).flatten().collect();
        starts.dedup();
        match &starts[..] {
            [start] => Ok(Self { start: find(start)?, graph }),
            _ => Err(format!("{}: expected one `start` fact, but found {}", file.display(), starts.len()).into()),
        }
    }

    /// The nodes in the order of the given arcs, if those are a Hamiltonian path from the start.
    pub fn walk(&self, arcs: &[(NodeIndex, NodeIndex)]) -> Option<Vec<NodeIndex>> {
        let mut next: HashMap<NodeIndex, NodeIndex> = arcs.iter().copied().collect();
        let walk: Vec<NodeIndex> = std::iter::successors(Some(self.start), |node| next.remove(node)).collect();
        let mut visited = walk.clone();
        visited.sort_unstable();
        let is_path = arcs.len() + 1 == walk.len() && visited.into_iter().eq(self.graph.node_indices());
        is_path.then_some(walk)
    }
}
