//! Random planar graphs.

use petgraph::graph::{DiGraph, NodeIndex};

/// A place in the unit square.
pub type Point = (f64, f64);

/// Triangulates random points by a sweep from left to right. Each edge gives two arcs.
pub fn random_planar_graph(nodes: usize, seed: u64) -> DiGraph<Point, ()> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut graph: DiGraph<Point, ()> = DiGraph::new();
    let mut sweep: Vec<NodeIndex> = (0..nodes).map(|_| graph.add_node((random.f64(), random.f64()))).collect();
    sweep.sort_by(|&a, &b| graph[a].0.total_cmp(&graph[b].0));

    // The upper and the lower hull of the points so far. A new point is joined to all that it can see of them.
    for side in [1.0, -1.0] {
        let mut hull: Vec<NodeIndex> = Vec::new();
        for &node in &sweep {
            while let Some(&last) = hull.last() {
                graph.update_edge(last, node, ());
                graph.update_edge(node, last, ());
                let is_covered =
                    matches!(hull[..], [.., before, _] if side * turn(graph[before], graph[last], graph[node]) < 0.0);
                if !is_covered {
                    break;
                }
                hull.pop();
            }
            hull.push(node);
        }
    }
    graph
}

/// Positive if the way from `a` over `b` to `c` bends left.
fn turn(a: Point, b: Point, c: Point) -> f64 {
    (b.0 - a.0) * (c.1 - a.1) - (b.1 - a.1) * (c.0 - a.0)
}
