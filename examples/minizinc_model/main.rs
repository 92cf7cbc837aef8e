//! A MiniZinc model times a Rust propagator. The model orders the stops of a van, and knows nothing of its battery,
//! which a simulation in floats looks after.

use anyhow::{Context as _, Result};
use modsys::{
    Conflict, Int, Module, Scope, Vocabulary,
    formats::{FlatZinc, Source},
};

/// Each stop's place on the road, and the kilos that are unloaded there.
const STOPS: [(f64, f64); 7] = [(4., 90.), (21., 20.), (9., 150.), (-8., 40.), (15., 60.), (-3., 30.), (-12., 110.)];
const BATTERY: f64 = 150.0;

/// The energy for some first stops. More stops never take less.
fn energy(stops: impl Iterator<Item = i64>) -> f64 {
    let (mut here, mut load, mut used): (f64, f64, f64) = (0.0, STOPS.iter().map(|stop| stop.1).sum(), 0.0);
    for (place, kilos) in stops.map(|stop| STOPS[stop as usize - 1]) {
        used += (place - here).abs() * (1.0 + load.max(0.0) / 200.0).powf(0.8);
        (here, load) = (place, load - kilos);
    }
    used
}

/// Rejects a route as soon as its known start is too much.
fn battery(stops: &[Int]) -> Module {
    let stops: Vec<Int> = stops.to_vec();
    Module::from_fn("battery", Scope::new(&stops), move |cx| {
        if energy(stops.iter().map_while(|stop| cx.fixed(stop))) <= BATTERY { Ok(()) } else { Err(Conflict) }
    })
}

/// The cost of the best route, without the battery and with it.
fn costs() -> Result<[Option<i64>; 2]> {
    let route = FlatZinc::read(&Source::from_text("route.fzn", include_str!("route.fzn")), &mut Vocabulary::new())?;
    let (stops, objective) = route.array("stop").zip(route.objective()).context("the model has changed")?;
    let solve = |title: &str, module: Module| -> Result<Option<i64>> {
        let best = module.optimize(objective)?.context("no route will do")?;
        let used: f64 = energy(stops.iter().filter_map(|stop| stop.value(best.model())));
        print!("{title}: cost {}, energy {used:.0}, {}", best.value()[0], route.show(best.model()));
        Ok(best.value()[0].to_i64())
    };
    Ok([solve("the model alone", route.module())?, solve("with the battery", route.module() * battery(stops))?])
}

fn main() -> Result<()> {
    costs().map(drop)
}

#[test]
fn the_optima_are_those_of_trying_all_routes() {
    let mut routes: Vec<Vec<i64>> = vec![Vec::new()];
    for stop in 1..=7 {
        routes = routes
            .iter()
            .flat_map(|old| (0..=old.len()).map(move |at| [&old[..at], &[stop], &old[at..]].concat()))
            .collect();
    }
    let cost = |route: &Vec<i64>| {
        route.iter().zip(1..).map(|(&stop, turn)| turn * [3, 9, 1, 7, 4, 8, 2][stop as usize - 1]).sum()
    };
    let possible = routes.iter().filter(|route| energy(route.iter().copied()) <= BATTERY);
    let expected = [routes.iter().map(cost).min(), possible.map(cost).min()];
    assert!(costs().unwrap() == expected && expected[0] < expected[1]);
}
