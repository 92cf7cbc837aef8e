//! Optima and their bounds, against brute force.

use fastrand::Rng;
use modsys::{
    ConflictDriven, Int, IntSum, Limits, Module, Number, Objective, PartialStructure, Progress, Vocabulary,
    modules::int::{self, Task},
};

use crate::world::World;

#[test]
fn the_optimum_is_that_of_brute_force_and_bounds_enclose_it() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let world = World::new(rng);
        let (module, test) = world.expression(rng, seed as usize % 3 / 2);
        let sums = [1 + rng.usize(..3), 2].map(|terms| Vec::from_iter((0..terms).map(|_| world.view(rng))));
        let [first, second] = sums.each_ref().map(|views| views.iter().map(|&view| world.sum(view)).sum::<IntSum>());
        let objective = Objective::least(first).then(Objective::greatest(second));
        let cost =
            |row: &[i64]| [0, 1].map(|level| [1, -1][level] * sums[level].iter().map(|view| view.of(row)).sum::<i64>());
        let best = world.rows().iter().filter(|row| test(row)).map(|row| cost(row)).min();
        let as_cost = |value: &[Number]| [value[0].to_i64().unwrap(), -value[1].to_i64().unwrap()];

        // An integer outside the scope is free, unless the module hides it.
        let module = if seed % 3 == 0 { module } else { world.whole(module) };
        let progress = Progress::new();
        let (watcher, shown) = (progress.clone(), std::sync::Arc::new(std::sync::Mutex::new(Vec::new())));
        let seen = shown.clone();
        let spy = Module::from_fn("spy", module.scope(), move |_| {
            seen.lock().unwrap().extend(watcher.bounds());
            Ok(())
        });
        let solver = ConflictDriven::new().short_schedule(seed % 2 == 0).limits(Limits::new().progress(&progress));
        let mut search = solver.start(&if seed % 4 == 1 { module.clone() * spy } else { module.clone() }).unwrap();
        let (mut descent, mut last) = (search.improvements(&objective, &PartialStructure::new()).unwrap(), None);
        while let Some(solution) = descent.next() {
            last = Some(as_cost(solution.unwrap().value()));
            assert!(Some(as_cost(&descent.bound().unwrap())) <= best, "seed {seed}");
        }
        assert_eq!((last, descent.bound().map(|bound| as_cost(&bound))), (best, best), "seed {seed}");
        assert_eq!(progress.bounds().map(|(last, bound)| (as_cost(&last), as_cost(&bound))), best.zip(best));
        for (value, bound) in shown.lock().unwrap().iter() {
            assert!(Some(as_cost(bound)) <= best && best <= Some(as_cost(value)), "seed {seed}");
        }
        if let Some([first, second]) = best {
            let optimal = world.whole(module) * objective.no_worse_than(&[first.into(), (-second).into()]);
            let expected = world.rows().iter().filter(|row| test(row) && Some(cost(row)) == best).count();
            assert_eq!(optimal.count_models().unwrap(), expected as i64, "seed {seed}");
        }
    }
}

/// Edge finding and time-tabling, beside the same problem by disjunctions alone.
#[test]
fn the_global_constraints_lose_no_schedule() {
    for seed in 0..60 {
        let (rng, mut voc) = (&mut Rng::with_seed(seed), Vocabulary::new());
        let mut task = |_| {
            let release = rng.i64(..).rem_euclid(15);
            Task::new(Int::new(&mut voc, "", release..=release + rng.i64(3..30)).unwrap(), rng.i64(1..7)).unwrap()
        };
        let tasks: Vec<Task> = (0..6).map(&mut task).collect();
        let apart = |(a, b): (&Task, &Task)| a.end().le(b.start()) + b.end().le(a.start());
        let plain = Module::product(
            tasks.iter().enumerate().flat_map(|(at, a)| tasks[..at].iter().map(move |b| (a, b))).map(apart),
        );
        let timetable = int::cumulative(tasks.iter().map(|task| (task, 1)), 1).unwrap();
        let objective = Objective::least(tasks.iter().map(|task| task.end() * rng.i64(-1..3)).sum::<IntSum>());
        let optima = [plain, int::no_overlap(&tasks), timetable].map(|module| {
            let mut search = ConflictDriven::new()
                .short_schedule(seed % 2 == 0)
                .check_reasons(seed % 10 == 0)
                .start(&module)
                .unwrap();
            search.optimize(&objective, &PartialStructure::new()).unwrap().map(|best| best.value().to_vec())
        });
        assert!(optima[0] == optima[1] && optima[0] == optima[2], "seed {seed}: {optima:?}");
    }
}
