//! Products of independent factors: their answers against truth tables, and their cost in counted work.

use fastrand::Rng;
use modsys::{
    Atom, ConflictDriven, Limits, Literal, Module, Number, Objective, Outcome, PartialStructure, Search, Vocabulary,
    modules::Clauses,
};

use crate::common::{ATOMS, Expression, Table, World, has};

/// A factor about one to three atoms.
fn small_factor(rng: &mut Rng) -> (Expression, usize) {
    let mask = [0b11, 0b1100, 0b11_0000, 1 << rng.usize(..ATOMS), 0b110, 0b1_1100][rng.usize(..6)];
    let engines = rng.usize(..5) / 4;
    (Expression::Projection(Box::new(Expression::random(rng, engines)), mask), mask)
}

fn check(search: &mut Search, world: &World, (table, mask): (Table, usize), rng: &mut Rng) {
    let known = world.random_structure(rng).restrict(world.subset(mask));
    let allowed = table & world.completions(&known);
    let rows = || (0..1 << ATOMS).filter(|&row| has(allowed, row));
    let literal = |rng: &mut Rng| rng.choice(world.subset(mask)).unwrap().is(rng.bool());
    assert_eq!(search.scope().atoms().collect::<Vec<Atom>>(), world.subset(mask));
    match rng.u8(..5) {
        0 => assert_eq!(world.table(search.models(&known).unwrap().map(Result::unwrap)), allowed),
        1 => {
            let distinct = mask & if rng.bool() { mask } else { rng.usize(..) };
            let expected: std::collections::BTreeSet<usize> = rows().map(|row| row & distinct).collect();
            let count = search.models(&known).unwrap().distinct_on(world.subset(distinct)).try_count();
            assert_eq!(count, Ok(expected.len().into()));
        }
        2 => {
            let sums = [(); 2].map(|()| Vec::from_iter((0..4).map(|_| (rng.i64(-3..6), literal(rng)))));
            let objective: Objective = sums.iter().map(Objective::minimize).collect();
            let cost =
                |row| sums.each_ref().map(|sum| sum.iter().filter(|t| world.holds(t.1, row)).map(|t| t.0).sum::<i64>());
            let least = rows().map(cost).min();
            let found: Vec<_> = search.improvements(&objective, &known).unwrap().map(Result::unwrap).collect();
            assert!(found.windows(2).all(|pair| pair[1].value() < pair[0].value()));
            assert!(found.iter().all(|solution| world.completions(solution.model()) & allowed != 0));
            assert_eq!(
                found.last().map(|best| best.value().to_vec()),
                least.map(|least| least.map(Number::from).into())
            );
            let optimal: Table = rows().filter(|&row| Some(cost(row)) == least).map(|row| 1 << row).sum();
            assert_eq!(world.table(search.optimal_models(&objective, &known).unwrap().map(Result::unwrap)), optimal);
            let count = optimal.count_ones() >> (ATOMS as u32 - mask.count_ones());
            assert_eq!(search.optimal_models(&objective, &known).unwrap().try_count(), Ok(count.into()));
        }
        3 => {
            let candidates: Vec<Literal> = (0..5).map(|_| literal(rng)).collect();
            let possible = candidates.iter().copied().filter(|&l| rows().any(|row| world.holds(l, row)));
            assert_eq!(search.brave(&candidates, &known).unwrap(), (allowed != 0).then(|| possible.collect()));
        }
        _ => match search.solve_under(known.literals()).unwrap() {
            Outcome::Model(model) => assert_eq!(world.completions(&model) & !allowed, 0),
            Outcome::Core(core) => assert_eq!(table & world.completions(&core.iter().collect()), 0),
        },
    }
}

#[test]
fn every_call_agrees_with_the_truth_table_while_the_product_grows() {
    let (world, mut split) = (World::new(), 0);
    for seed in 0..500 {
        println!("seed {seed}");
        let rng = &mut Rng::with_seed(seed);
        let factors: Vec<_> = (0..rng.usize(1..4)).map(|_| small_factor(rng)).collect();
        let mut state =
            factors.iter().fold((Table::MAX, 0), |all, (factor, mask)| (all.0 & factor.table(), all.1 | mask));
        let solver = ConflictDriven::new().seed(seed % 3).short_schedule(seed % 4 > 0).verify(seed % 7 == 0);
        let solver = if seed % 11 == 0 { solver.branch(|now| now.unknown().next().map(Into::into)) } else { solver };
        let mut search = solver.start(&Module::product(factors.iter().map(|factor| factor.0.module(&world)))).unwrap();
        split += usize::from(search.statistics().levels()[0].engines > 1);
        for _ in 0..10 {
            check(&mut search, &world, state, rng);
            if rng.u8(..3) == 0 {
                let (factor, mask) = small_factor(rng);
                search.extend(factor.module(&world)).unwrap();
                state = (state.0 & factor.table(), state.1 | mask);
            }
        }
    }
    assert!(split > 100, "{split}");
}

#[test]
fn maximal_models_of_independent_factors_are_those_of_the_definition() {
    let world = World::new();
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let product = Expression::Product((0..3).map(|_| small_factor(rng).0).collect());
        let goals: Vec<Literal> = (0..7).map(|_| world.atoms[rng.usize(..ATOMS)].is(rng.u8(..6) > 0)).collect();
        let reached = |row| goals.iter().fold(0, |set, &goal| 2 * set + u32::from(world.holds(goal, row)));
        let models = product.table();
        let rows = || (0..1 << ATOMS).filter(|&row| has(models, row));
        let is_maximal = |&row: &usize| {
            rows().map(reached).all(|rival| rival == reached(row) || rival & reached(row) != reached(row))
        };
        let expected: Table = rows().filter(is_maximal).map(|row| 1 << row).sum();
        let other = Expression::random(rng, 0);
        let module = product.module(&world).maximal(&goals) + other.module(&world);
        let mut search = ConflictDriven::new().short_schedule(seed % 2 == 0).start(&module).unwrap();
        let found = world.table(search.models(&PartialStructure::new()).unwrap().map(Result::unwrap));
        assert_eq!(found, expected | other.table(), "seed {seed}");
    }
}

#[test]
fn ten_times_the_parts_take_about_ten_times_the_work() {
    let work = |count: usize| {
        let x: Vec<Atom> = Vocabulary::new().numbered("x", 2 * count).unwrap().atoms().collect();
        let (pairs, nothing) = (Module::from(Clauses::from_iter(x.chunks(2))), PartialStructure::new());
        let mut searches =
            [&pairs, &pairs, &pairs, &pairs.clone().minimal(&x)].map(|m| ConflictDriven::new().start(m).unwrap());
        let best = searches[0].optimize(&Objective::minimize(&x), &nothing).unwrap().unwrap();
        assert_eq!(best.value(), [count as i64]);
        let models = searches[1].models(&nothing).unwrap().try_count().unwrap();
        assert_eq!(models, (0..count).fold(Number::from(1), |all, _| all * 3.into()));
        assert_eq!(searches[2].cautious(&x, &nothing), Ok(Some(Vec::new())));
        assert_eq!(searches[3].solve().unwrap().unwrap().literals().filter(|l| l.is_positive()).count(), count);
        searches.map(|search| search.statistics().total().propagations)
    };
    let (few, many) = (work(64), work(640));
    assert!(few.iter().zip(many).all(|(few, many)| many <= 12 * few), "{few:?} {many:?}");
}

fn pigeons(voc: &mut Vocabulary, name: &str, holes: usize) -> Clauses {
    let sits: Vec<Atom> = voc.numbered(name, (holes + 1) * holes).unwrap().atoms().collect();
    let mut clauses = Clauses::from_iter(sits.chunks(holes));
    (0..holes).for_each(|hole| _ = clauses.add_at_most_one(sits[hole..].iter().step_by(holes)));
    clauses
}

#[test]
fn a_part_without_a_model_ends_the_search_beside_a_smaller_and_harder_one() {
    let mut voc = Vocabulary::new();
    let (hard, mut easy) = (pigeons(&mut voc, "hard", 12), pigeons(&mut voc, "easy", 3));
    let (tied, long) = (easy.iter().next().unwrap()[0], voc.numbered("long", 3000).unwrap());
    easy.add(long.atoms().map(Literal::from).chain([tied]));
    let solver = ConflictDriven::new().limits(Limits::new().conflicts(3000));
    assert_eq!(solver.start(&(Module::from(hard) * easy)).unwrap().solve(), Ok(None));
}

#[test]
fn an_unrelated_factor_leaves_the_search_of_another_as_it_is() {
    let mut voc = Vocabulary::new();
    let hard = Module::from(pigeons(&mut voc, "sits", 6));
    let [p, a, b] = ["p", "a", "b"].map(|name| voc.proposition(name).unwrap());
    let cycle = Clauses::from_iter([vec![!a, b.into()], vec![!b, a.into(), p.into()], vec![a.into(), b.into()]]);
    let harmless = Module::checker("true", hard.scope(), |_| true);
    let conflicts = |module: Module| {
        let mut search = ConflictDriven::new().start(&module).unwrap();
        assert_eq!(search.solve(), Ok(None));
        search.statistics().levels()[0].conflicts
    };
    let alone = conflicts(hard.clone());
    assert!(
        conflicts(hard.clone() * (-Module::from(cycle).project(p) + Clauses::from_iter([[p]]))).abs_diff(alone) < 3
    );
    assert_eq!(conflicts(hard * harmless), alone);
}

#[test]
fn a_planner_unrolls_its_steps_in_work_that_grows_with_each_step_alone() {
    let on: Vec<Atom> = Vocabulary::new().numbered("on", 300).unwrap().atoms().collect();
    let mut search = ConflictDriven::new().start(&Clauses::from_iter([[on[0]]]).into()).unwrap();
    for (step, pair) in on.windows(2).enumerate() {
        search.extend(Clauses::from_iter([[!pair[0], !pair[1]], [pair[0].into(), pair[1].into()]])).unwrap();
        assert_eq!(search.solve_under([pair[1]]).unwrap().model().is_some(), step % 2 == 1);
    }
    assert_eq!(search.scope().len(), on.len());
    assert!(search.statistics().total().propagations < 3 * on.len() as u64);
}
