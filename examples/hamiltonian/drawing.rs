//! A path in its graph, as SVG.

use std::f64::consts::TAU;

use petgraph::graph::NodeIndex;

use crate::{instance::Instance, methods::arcs, planar::Point};

const SIZE: f64 = 800.0;
const MARGIN: f64 = 20.0;

/// Nodes without a place go round a circle, in the order of the path.
pub fn svg(instance: &Instance, walk: &[NodeIndex]) -> String {
    let mut places: Vec<Point> = vec![(0.0, 0.0); walk.len()];
    for (step, &node) in walk.iter().enumerate() {
        let (sin, cos) = (TAU * step as f64 / walk.len() as f64).sin_cos();
        let (x, y) = instance.graph[node].place.unwrap_or((0.5 + sin / 2.0, 0.5 - cos / 2.0));
        places[node.index()] = (MARGIN + x * (SIZE - 2.0 * MARGIN), MARGIN + y * (SIZE - 2.0 * MARGIN));
    }
    let at = |node: NodeIndex| format!("{:.1},{:.1}", places[node.index()].0, places[node.index()].1);
    let all_arcs: String = arcs(&instance.graph).map(|(x, y)| format!("M{}L{}", at(x), at(y))).collect();
    let path: Vec<String> = walk.iter().map(|&node| at(node)).collect();
    let dot = |&node: &NodeIndex| {
        let name =
            instance.graph[node].name.to_string().replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        let name = name.replace(char::is_control, " ");
        let (radius, colour) = if node == instance.start { (7, "#d1495b") } else { (3, "#00395c") };
        format!(
            "<circle transform='translate({})' r='{radius}' fill='{colour}'><title>{name}</title></circle>\n",
            at(node)
        )
    };
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {SIZE} {SIZE}'>\n\
         <rect width='{SIZE}' height='{SIZE}' fill='white'/>\n\
         <path d='{all_arcs}' stroke='#d9d9d9'/>\n\
         <polyline points='{}' fill='none' stroke='#00798c' stroke-width='2.5' stroke-linejoin='round'/>\n{}</svg>\n",
        path.join(" "),
        walk.iter().map(dot).collect::<String>()
    )
}
