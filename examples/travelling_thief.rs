//! A thief tours some towns with a knapsack. Each mile costs one coin, and one more for each kilo on his back, so the
//! best loot depends on the tour and the best tour on the loot. The problem is the product of the two.

use modsys::{
    Error, Module, Objective, Relation, Vocabulary,
    modules::{Linear, Recursion, Rules, Subgraph},
};
use petgraph::graph::{DiGraph, NodeIndex};

/// Each town's place on a grid, and the kilos and the value of its treasure. The first is home, and has none.
const TOWNS: [((i64, i64), i64, i64); 6] =
    [((0, 0), 0, 0), ((1, 4), 3, 60), ((5, 5), 2, 45), ((6, 1), 4, 70), ((3, 2), 1, 12), ((2, 7), 2, 38)];
const CAPACITY: i64 = 7;

fn miles(from: usize, to: usize) -> i64 {
    let ((x, y), (other_x, other_y)) = (TOWNS[from].0, TOWNS[to].0);
    (x - other_x).abs() + (y - other_y).abs()
}

/// One leg into each town and one out of it, and no town on a round of its own.
fn tour(legs: &[(usize, usize)], goes: &Relation) -> Result<Module, Error> {
    let mut degrees = Linear::new();
    for town in 0..TOWNS.len() {
        degrees.add_exactly((0..TOWNS.len()).filter_map(|to| goes.get((town, to))), 1);
        degrees.add_exactly((0..TOWNS.len()).filter_map(|from| goes.get((from, town))), 1);
    }
    let map = DiGraph::<(), ()>::from_edges(legs.iter().map(|&(from, to)| (NodeIndex::new(from), NodeIndex::new(to))));
    Ok(Subgraph::new(&map, goes.atoms())?.reaches(NodeIndex::new(0), map.node_indices())? * degrees)
}

fn main() -> Result<(), Error> {
    let towns = 0..TOWNS.len();
    let legs = towns.clone().flat_map(|from| towns.clone().map(move |to| (from, to)));
    let legs: Vec<(usize, usize)> = legs.filter(|(from, to)| from != to).collect();
    let treasures = || 1..TOWNS.len();
    let mut voc = Vocabulary::new();
    let (goes, takes) = (voc.relation("goes", &legs)?, voc.relation("takes", treasures())?);
    let has = voc.relation("has", treasures().flat_map(|item| towns.clone().map(move |town| (item, town))))?;
    let hauls = voc.relation("hauls", treasures().flat_map(|item| legs.iter().map(move |&(a, b)| (item, a, b))))?;

    let knapsack = Linear::at_most(treasures().map(|item| TOWNS[item].1).zip(takes.atoms()), CAPACITY);
    // A treasure is hauled on each leg from its town until he is home.
    let mut hauling = Rules::new();
    let mut profit = Vec::from_iter(legs.iter().map(|&(from, to)| -miles(from, to)).zip(goes.atoms()));
    for item in treasures() {
        let (_, kilos, value) = TOWNS[item];
        hauling.define(&has).add(has.at((item, item))?, [takes.at(item)?]);
        profit.push((value, takes.at(item)?));
        for &(from, to) in &legs {
            let hauled = hauls.at((item, from, to))?;
            hauling.add(hauled, [has.at((item, from))?, goes.at((from, to))?]);
            if to != 0 {
                hauling.add(has.at((item, to))?, [hauled]);
            }
            profit.push((-kilos * miles(from, to), hauled));
        }
    }

    let thief = tour(&legs, &goes)? * knapsack * Recursion::new(hauling);
    let best = thief.optimize(&Objective::maximize(profit))?.expect("he can go empty-handed");
    println!("profit {}\n{}\n{}", best.value()[0], best.model().show(&goes), best.model().show(&takes));
    assert_eq!(best.value()[0], best_by_trying_all(0, 0, &Vec::from_iter(treasures())));
    Ok(())
}

/// The best profit of the rest of a tour that leaves `here` with `load` kilos.
fn best_by_trying_all(here: usize, load: i64, unvisited: &[usize]) -> i64 {
    let fare = |to: usize| (1 + load) * miles(here, to);
    let options = unvisited.iter().flat_map(|&next| [(next, 0, 0), (next, TOWNS[next].1, TOWNS[next].2)]);
    let profits = options.filter(|(_, kilos, _)| load + kilos <= CAPACITY).map(|(next, kilos, value)| {
        let rest: Vec<usize> = unvisited.iter().copied().filter(|&town| town != next).collect();
        value - fare(next) + best_by_trying_all(next, load + kilos, &rest)
    });
    profits.max().unwrap_or(-fare(0))
}

#[test]
fn the_optimum_is_that_of_trying_all_tours_and_loads() -> Result<(), Error> {
    main()
}
