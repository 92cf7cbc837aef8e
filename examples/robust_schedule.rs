//! The order of a job shop that meets the earliest deadline under every combination of bounded delays:
//! `robust_schedule [FILE [LATE]]`. Up to `LATE` operations may each take up to half as long again.
//!
//! "There are no delays for which there are no start times" is two negated projections over integers.

#[path = "job_shop/shop.rs"]
#[allow(dead_code, reason = "the shop's own plan has no delays")]
mod shop;

use std::{fs, time::Duration};

use anyhow::{Context, Result};
use modsys::{
    ConflictDriven, Error, Int, IntSum, Limits, Literal, Module, Objective, PartialStructure, Relation, Vocabulary,
    modules::Linear,
};
use shop::Shop;

/// If the literal is true, the first operation ends before the second starts. Without a second, by the deadline.
type Precedence = (Literal, usize, Option<usize>);

/// The deadline, and the precedences that are chosen for it.
fn solve(shop: &Shop, most_late: i64) -> Result<(i64, Vec<Precedence>)> {
    let (operations, horizon): (Vec<(usize, i64)>, i64) = (shop.jobs.concat(), 2 * shop.horizon());
    let mut voc = Vocabulary::new();
    let pairs = (0..operations.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
    let pairs: Vec<(usize, usize)> = pairs.filter(|&(a, b)| operations[a].0 == operations[b].0).collect();
    let before: Relation = voc.relation("before", &pairs)?;
    let mut precedences: Vec<Precedence> = Vec::new();
    for job in &shop.jobs {
        let steps = precedences.len()..precedences.len() + job.len();
        precedences
            .extend(steps.clone().map(|at| (Literal::TRUE, at, Some(at + 1).filter(|next| steps.contains(next)))));
    }
    for (&(a, b), order) in pairs.iter().zip(before.atoms()) {
        precedences.extend([(order.into(), a, Some(b)), (!order, b, Some(a))]);
    }

    let (deadline, late) = (Int::new(&mut voc, "deadline", 0..=horizon)?, voc.numbered("late", operations.len())?);
    let mut by_operation = |name: &str, most: &dyn Fn(i64) -> i64| -> Result<Vec<Int>, Error> {
        operations
            .iter()
            .zip(1..)
            .map(|(op, at)| Int::new(&mut voc, &format!("{name}({at})"), 0..=most(op.1)))
            .collect()
    };
    let (starts, delays) = (by_operation("start", &|_| horizon)?, by_operation("delay", &|duration| duration / 2)?);
    let in_time = |delay: &dyn Fn(usize) -> IntSum| {
        let holds = |&(applies, first, second): &Precedence| {
            let end: IntSum = &starts[first] + operations[first].1 + delay(first);
            Module::from(!applies) + end.le(second.map_or(&deadline, |second| &starts[second]))
        };
        Module::product(precedences.iter().map(holds)).hide(&starts)
    };
    let only_if_late = delays.iter().zip(late.atoms()).map(|(delay, late)| Module::from(late) + delay.at_most(0));
    let bounded: Module = Module::product(only_if_late) * Linear::at_most(late.atoms(), most_late);
    let too_late: Module = (bounded * -in_time(&|at| (&delays[at]).into())).hide((&delays, &late));
    // The first factor follows from the second. It lets the search propagate on times.
    let robust: Module = in_time(&|_| 0.into()) * -too_late;

    let mut search = ConflictDriven::new().limits(Limits::new().time(Duration::from_secs(60))).start(&robust)?;
    let mut best = None;
    let mut descent = search.improvements(&Objective::least(&deadline), &PartialStructure::new())?;
    while let Some(solution) = descent.next() {
        match solution {
            Err(Error::Stopped(_)) => println!("stopped: there may be a better order"),
            solution => best = Some(solution?),
        }
        if let Some((best, bound)) = best.as_ref().zip(descent.bound()) {
            println!("the deadline is between {} and {}", bound[0], best.value()[0]);
        }
    }
    let best = best.context("no order was found in time")?;
    precedences.retain(|precedence| best.model().holds(precedence.0));
    Ok((deadline.value(best.model()).context("a model fixes the deadline")?, precedences))
}

fn main() -> Result<()> {
    let shop: Shop = match std::env::args().nth(1) {
        Some(file) => {
            fs::read_to_string(&file).map_err(Into::into).and_then(|text| Shop::parse(&text)).context(file)?
        }
        None => Shop::parse(include_str!("job_shop/sample.txt"))?,
    };
    let most_late: i64 = std::env::args().nth(2).map_or(Ok(1), |word| word.parse().context("LATE is no count"))?;
    for late in 0..=most_late {
        println!("with up to {late} operations late, the deadline is {}", solve(&shop, late)?.0);
    }
    Ok(())
}

#[test]
fn the_deadline_is_that_of_trying_all_orders_and_delays() -> Result<()> {
    let shop = Shop::parse("3 2\n0 30 1 80\n1 50 0 41\n0 64 1 22")?;
    let durations = Vec::from_iter(shop.jobs.concat().into_iter().map(|operation| operation.1));
    let worst = |arcs: &[(usize, usize)]| {
        let makespan = |late: u32| {
            let (mut starts, length) =
                ([0; 6], |at: usize| durations[at] + i64::from(late >> at & 1) * (durations[at] / 2));
            (0..20).flat_map(|_| arcs).for_each(|&(a, b)| starts[b] = starts[b].max(starts[a] + length(a)));
            (0..6).map(|at| starts[at] + length(at)).max().unwrap()
        };
        (0..64_u32).filter(|late| late.count_ones() <= 2).map(makespan).max().unwrap()
    };
    let pairs = [(0, 3), (0, 4), (3, 4), (1, 2), (1, 5), (2, 5)];
    let order =
        |code: u32| pairs.iter().zip(0..).map(move |(&(a, b), bit)| if code >> bit & 1 == 1 { (a, b) } else { (b, a) });
    let best = (0..64).map(|code| worst(&Vec::from_iter(order(code).chain([(0, 1), (2, 3), (4, 5)])))).min();
    let (deadline, chosen) = solve(&shop, 2)?;
    assert_eq!(Some(deadline), best);
    assert_eq!(worst(&Vec::from_iter(chosen.iter().filter_map(|&(_, a, b)| Some((a, b?))))), deadline);
    Ok(())
}
