//! A thief tours some towns with a rented knapsack, whose load slows him down. So the best loot depends on the tour, and
//! the best tour on the loot. The problem is the product of the two: `travelling_thief [FILE.ttp [SECONDS]]`.

mod instance;

use std::{fs, time::Duration};

use anyhow::{Context, Result};
use instance::Instance;
use modsys::{
    ConflictDriven, Error, Int, IntSum, Limits, Model, Module, Objective, PartialStructure, Relation, Vocabulary,
    modules::int,
};

/// The rent of each leg is rounded down to so many parts of a coin.
const PARTS: i64 = 1000;

struct Thief {
    module: Module,
    gain: IntSum,
    /// By town: the one before it.
    previous: Vec<Int>,
    takes: Relation,
}

fn thief(instance: &Instance) -> Result<Thief, Error> {
    let Instance { towns, items, capacity, slowest, fastest, rent } = instance;
    let mut voc = Vocabulary::new();
    let takes: Relation = voc.numbered("takes", items.len())?;
    let mut by_town = |name: &str, most: i64| -> Result<Vec<Int>, Error> {
        (0..towns.len()).map(|town| Int::new(&mut voc, &format!("{name}({town})"), 0..=most)).collect()
    };
    let distances = |to: usize| (0..towns.len()).map(move |from| instance.distance(from, to));
    let longest: i64 = (0..towns.len()).flat_map(distances).fold(0, i64::max);
    let previous: Vec<Int> = by_town("previous", towns.len() as i64 - 1)?;
    let (arrives, leaves) = (by_town("arrives_with", *capacity)?, by_town("leaves_with", *capacity)?);
    let (legs, rents) = (by_town("leg", longest)?, by_town("rent", longest * rent / slowest * PARTS + PARTS)?);

    let mut module: Module = int::circuit(&previous)?;
    for town in 0..towns.len() {
        let here = items.iter().zip(takes.atoms()).filter(|(item, _)| item.town == town);
        let loot: IntSum = here.map(|(item, taken)| IntSum::from(taken) * item.weight).sum();
        module *= leaves[town].equals(if town == 0 { loot } else { loot + &arrives[town] });
        module *= int::element(&leaves, &previous[town], &arrives[town])?;
        module *= int::element(distances(town), &previous[town], &legs[town])?;
        let speed: IntSum = fastest * capacity - (fastest - slowest) * &arrives[town];
        module *= int::division(&legs[town] * PARTS * *rent * *capacity, speed, &rents[town])?;
    }
    let profits = items.iter().zip(takes.atoms()).map(|(item, taken)| IntSum::from(taken) * item.profit * PARTS);
    let gain: IntSum = profits.sum::<IntSum>() - rents.iter().sum::<IntSum>();
    Ok(Thief { module: module.hide([arrives, leaves, legs]), gain, previous, takes })
}

/// The tour from home, and which items are taken.
fn solve(instance: &Instance, limits: Limits) -> Result<(Vec<usize>, Vec<bool>)> {
    let Thief { module, gain, previous, takes } = thief(instance)?;
    let mut search = ConflictDriven::new().limits(limits).start(&module)?;
    let mut best: Option<Model> = None;
    let (mut ascent, mut count) = (search.improvements(&Objective::greatest(gain), &PartialStructure::new())?, 0_u32);
    while let Some(solution) = ascent.next() {
        count += 1;
        match solution {
            Err(Error::Stopped(_)) => println!("stopped: there may be a better plan"),
            solution => {
                let solution = solution?;
                if count.is_power_of_two() {
                    let values = [solution.value(), &ascent.bound().context("a model has a bound")?];
                    let [gain, most] = values.map(|value| value[0].to_i64().unwrap_or_default() / PARTS);
                    println!("plan {count} gains {gain}; none gains more than {}", most + 1);
                }
                best = Some(solution.model().clone());
            }
        }
    }
    let best: Model = best.context("no plan was found in time")?;
    let before = |&town: &usize| previous[town].value(&best).map(|town| town as usize);
    let mut tour: Vec<usize> = std::iter::successors(before(&0), before).take(previous.len()).collect();
    tour.reverse();
    Ok((tour, takes.atoms().map(|taken| best.holds(taken)).collect()))
}

fn main() -> Result<()> {
    let instance: Instance = match std::env::args().nth(1) {
        Some(file) => {
            fs::read_to_string(&file).map_err(Into::into).and_then(|text| Instance::parse(&text)).context(file)?
        }
        None => Instance::parse(include_str!("sample.ttp"))?,
    };
    let seconds: u64 = std::env::args().nth(2).map_or(Ok(10), |word| word.parse().context("SECONDS is no count"))?;
    let (tour, takes) = solve(&instance, Limits::new().time(Duration::from_secs(seconds)))?;
    println!("tour  {:?}", Vec::from_iter(tour.iter().map(|town| town + 1)));
    println!("items {:?}", Vec::from_iter((1..=takes.len()).filter(|item| takes[item - 1])));
    println!("gain  {:.2}", instance.gain(&tour, &takes));
    Ok(())
}

#[test]
fn the_optimum_is_that_of_trying_all_tours_and_loads() -> Result<()> {
    let mut instance = Instance::parse(include_str!("sample.ttp"))?;
    instance.towns.truncate(5);
    instance.items.truncate(4);
    instance.capacity = 300;
    let tours = (0..256).map(|code| [0, 1 + code % 4, 1 + code / 4 % 4, 1 + code / 16 % 4, 1 + code / 64]);
    let loads = (0..16).map(|code| [1, 2, 4, 8].map(|bit| code & bit > 0));
    let fits =
        |takes: &[bool; 4]| instance.items.iter().zip(takes).map(|(i, &t)| i.weight * i64::from(t)).sum::<i64>() <= 300;
    let plans = tours.filter(|tour| (1..5).all(|town| tour.contains(&town)));
    let plans = plans.flat_map(|tour| loads.clone().filter(fits).map(move |takes| (tour, takes)));
    let best = plans.map(|(tour, takes)| instance.gain(&tour, &takes)).fold(f64::MIN, f64::max);
    let (tour, takes) = solve(&instance, Limits::new())?;
    assert!((instance.gain(&tour, &takes) - best).abs() < 0.01 && takes.contains(&true));
    Ok(())
}
