//! Strongly connected components, by the path-based method.
//!
//! petgraph's two methods either recurse as deep as the graph, or need the reversed edges in linked lists, which takes
//! several times as long on graphs with millions of nodes.

use super::Lists;

const UNSEEN: u32 = u32::MAX;
const DONE: u32 = u32::MAX - 1;

/// The components that have a cycle, each sorted, and after all that it reaches. `successors` lists them by node.
pub(crate) fn cyclic_components(successors: &Lists<u32>) -> Lists<u32> {
    // By node: its place in `open`, which holds the nodes whose component is not complete.
    let mut places: Vec<u32> = vec![UNSEEN; successors.len()];
    let (mut open, mut starts, mut components): (Vec<u32>, Vec<u32>, Lists<u32>) = Default::default();
    let mut path: Vec<(u32, &[u32])> = Vec::new();
    for root in 0..successors.len() as u32 {
        let mut next: Option<u32> = Some(root);
        loop {
            match next.map(|node| (node, places[node as usize])) {
                Some((node, UNSEEN)) if successors[node as usize].is_empty() => places[node as usize] = DONE,
                Some((node, UNSEEN)) => {
                    places[node as usize] = open.len() as u32;
                    starts.push(open.len() as u32);
                    open.push(node);
                    path.push((node, &successors[node as usize]));
                }
                Some((_, DONE)) | None => {}
                Some((_, place)) => while starts.pop_if(|start| *start > place).is_some() {},
            }
            let Some((node, rest)) = path.last_mut() else { break };
            next = rest.split_off_first().copied();
            if next.is_none() {
                let node: u32 = *node;
                path.pop();
                if let Some(start) = starts.pop_if(|start| *start == places[node as usize]) {
                    let members: &mut [u32] = &mut open[start as usize..];
                    members.iter().for_each(|&member| places[member as usize] = DONE);
                    if members.len() > 1 || successors[node as usize].contains(&node) {
                        members.sort_unstable();
                        components.push(members.iter().copied());
                    }
                    open.truncate(start as usize);
                }
            }
        }
    }
    components
}

#[cfg(test)]
mod tests {
    use petgraph::{algo::kosaraju_scc, graph::DiGraph};

    use super::*;

    #[test]
    fn components_are_those_of_kosaraju() {
        for seed in 0..500 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let edges: Vec<(u32, u32)> = (0..rng.usize(..25)).map(|_| (rng.u32(..12), rng.u32(..12))).collect();
            let graph: DiGraph<(), ()> = DiGraph::from_edges(&edges);
            let mut expected = kosaraju_scc(&graph);
            expected.retain(|nodes| nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]));
            let mut expected: Vec<Vec<u32>> =
                expected.iter().map(|nodes| nodes.iter().map(|node| node.index() as u32).collect()).collect();
            expected.iter_mut().for_each(|nodes| nodes.sort());
            expected.sort();
            let mut found = Vec::from_iter(cyclic_components(&Lists::grouped(12, edges)).iter().map(<[u32]>::to_vec));
            found.sort();
            assert_eq!(found, expected, "seed {seed}");
        }
    }
}
