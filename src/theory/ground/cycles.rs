//! The strongly connected components of a graph that the facts describe.

use petgraph::{
    algo::kosaraju_scc,
    graph::{DiGraph, NodeIndex},
};

use super::{
    Grounder, Halt,
    table::{Element, Table},
};
use crate::{
    modules::Signal,
    theory::logic::{Formula, Node, Variable},
};

impl Grounder<'_> {
    /// Pairs the least element of each component that has a cycle with each of its elements.
    pub(super) fn cycles(&mut self, ends: &[Variable], edge: Formula) -> Result<Table, Halt> {
        let formulas = &self.logic.formulas;
        let mut graph: DiGraph<(), ()> = DiGraph::with_capacity(self.domain.size(), 0);
        (0..self.domain.size()).for_each(|_| _ = graph.add_node(()));
        // An edge may be found twice, so the cases need no union.
        for case in formulas.conjuncts(!edge).into_iter().map(|case| !case) {
            let (variables, body): (Vec<Variable>, Formula) = match &formulas[case] {
                Node::Exists(bound, body) if !case.is_negated() => ([ends, bound].concat(), *body),
                _ => (ends.to_vec(), case),
            };
            let plan = self.plan(&variables, &formulas.conjuncts(body));
            self.join(&plan, &mut |grounder| {
                if grounder.all(&plan.rest)? == Signal::TRUE {
                    graph.add_edge(grounder.assignment[ends[0]].into(), grounder.assignment[ends[1]].into(), ());
                }
                Ok(true)
            })?;
        }
        let mut components: Vec<Vec<NodeIndex>> = kosaraju_scc(&graph);
        components.retain(|nodes| nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]));
        components.iter_mut().for_each(|nodes| nodes.sort_unstable());
        components.sort_unstable();
        let pairs = components.iter().flat_map(|nodes| nodes.iter().flat_map(|&node| [nodes[0], node]));
        let cells: Vec<Element> = pairs.map(|node| node.index() as Element).collect();
        Ok(Table::distinct(2, cells.len() / 2, cells))
    }
}
