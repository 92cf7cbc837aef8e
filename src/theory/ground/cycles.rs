//! The strongly connected components of a graph that the facts describe.

use super::{
    Grounder, Halt,
    table::{Element, Table},
};
use crate::{
    engine::{Lists, cyclic_components},
    modules::Signal,
    theory::logic::{Formula, Node, Variable},
};

impl Grounder<'_> {
    /// Pairs the least element of each component that has a cycle with each of its elements.
    pub(super) fn cycles(&mut self, ends: &[Variable], edge: Formula) -> Result<Table, Halt> {
        let formulas = &self.logic.formulas;
        let mut edges: Vec<(Element, Element)> = Vec::new();
        // An edge may be found twice, so the cases need no union.
        for case in formulas.conjuncts(!edge).into_iter().map(|case| !case) {
            let (variables, body): (Vec<Variable>, Formula) = match &formulas[case] {
                Node::Exists(bound, body) if !case.is_negated() => ([ends, bound].concat(), *body),
                _ => (ends.to_vec(), case),
            };
            let plan = self.plan(&variables, &formulas.conjuncts(body));
            self.join(&plan, &mut |grounder| {
                if grounder.all(&plan.rest)? == Signal::TRUE {
                    edges.push((grounder.assignment[ends[0]], grounder.assignment[ends[1]]));
                }
                Ok(true)
            })?;
        }
        let components: Lists<Element> = cyclic_components(&Lists::grouped(self.domain.size(), edges));
        let mut components: Vec<&[Element]> = components.iter().collect();
        components.sort_unstable();
        let cells: Vec<Element> =
            components.iter().flat_map(|nodes| nodes.iter().flat_map(|&node| [nodes[0], node])).collect();
        Ok(Table::distinct(2, cells.len() / 2, cells))
    }
}
