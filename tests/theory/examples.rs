//! The example theories have their known answers.

use modsys::{
    formats::Source,
    theory::{Facts, Ground, Theory},
};

use crate::{atoms, example, models};

fn ground(theory: &str, facts: &str) -> Ground {
    let mut read = Facts::new();
    read.add_source(&Source::open(example(facts)).unwrap()).unwrap();
    Theory::open(example(theory)).unwrap().ground(&read).unwrap()
}

#[test]
fn eight_queens_have_92_placements() {
    assert_eq!(models(&ground("queens.so", "queens.lp")).len(), 92);
}

#[test]
fn the_farm_is_strategic_with_the_dairy_that_it_controls() {
    assert_eq!(models(&ground("strategic.so", "strategic.lp")), [["keep(bakery)", "keep(dairy)", "keep(farm)"]]);
}

#[test]
fn the_cheapest_network_goes_through_the_hub() {
    let ground = ground("network.so", "network.lp");
    let best = ground.module().optimize(ground.objective().unwrap()).unwrap().unwrap();
    assert_eq!(atoms(&ground, best.model()), ["build(hub,south)", "build(plant,hub)", "build(south,north)"]);
    assert_eq!(best.value()[0].to_string(), "8");
}

#[test]
fn every_hamiltonian_encoding_finds_the_same_twelve_paths() {
    // From the roof to either of two corners, and then through the other three in any order.
    let paths = ["direct", "cut", "acyclic", "both"]
        .map(|name| models(&ground(&format!("hamiltonian/{name}.so"), "hamiltonian/envelope.lp")));
    assert!(paths.iter().all(|found| found.len() == 12 && *found == paths[0]), "{paths:?}");
}
