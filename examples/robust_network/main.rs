//! The cheapest set of links such that no two failures cut a site off.
//!
//! An outage is a graph module times a cardinality module. A robust network is one for which no outage exists: a
//! negated projection. No failure case is ever listed; an inner solver looks for one, and the outer one learns its cut.

mod network;

use modsys::{ConflictDriven, Error, PartialStructure};
use network::{LINKS, Network};
use petgraph::{algo::connected_components, graph::EdgeIndex};

const FAILURES: usize = 2;

fn main() -> Result<(), Error> {
    plan(&Network::new(LINKS)?)
}

fn plan(network: &Network) -> Result<(), Error> {
    let mut search = ConflictDriven::new().start(&network.survives(FAILURES)?)?;
    let mut best = None;
    for solution in search.improvements(&network.cost(), &PartialStructure::new())? {
        println!("cost {}", best.insert(solution?).value()[0]);
    }
    let best = best.expect("the candidates themselves are robust");
    println!("optimal: {}\n{}", best.model().show(&network.built), search.statistics());

    let is_built = |link: EdgeIndex| network.built.nth(link.index()).is_some_and(|atom| best.model().holds(atom));
    let built: Vec<EdgeIndex> = network.graph.edge_indices().filter(|&link| is_built(link)).collect();
    assert!(is_robust(network, &built, FAILURES));
    assert!(built.iter().all(|&spared| !is_robust(network, &without(&built, spared), FAILURES)));
    Ok(())
}

/// Tries every failure case.
fn is_robust(network: &Network, links: &[EdgeIndex], failures: usize) -> bool {
    let working = network.graph.filter_map(|_, _| Some(()), |link, _| links.contains(&link).then_some(()));
    connected_components(&working) == 1
        && (failures == 0 || links.iter().all(|&failed| is_robust(network, &without(links, failed), failures - 1)))
}

fn without(links: &[EdgeIndex], dropped: EdgeIndex) -> Vec<EdgeIndex> {
    links.iter().copied().filter(|&link| link != dropped).collect()
}

#[test]
fn the_plan_for_ten_sites_is_robust_and_has_no_spare_link() -> Result<(), Error> {
    let sites = [6, 9, 10, 13, 14, 15, 16, 17, 18, 19];
    plan(&Network::new(LINKS.into_iter().filter(|(a, b)| sites.contains(a) && sites.contains(b)))?)
}
