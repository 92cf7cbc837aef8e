//! Optima and consequences.

use modsys::{
    ConflictDriven, Error, Interrupt, Limit, Limits, Literal, Module, Number, Objective, PartialStructure, Search,
    Vocabulary, modules::Linear,
};
use num_bigint::BigInt;

use crate::random::{Generator, Sum, System, number, weigh};

struct Case {
    generator: Generator,
    system: System,
    search: Search,
    known: PartialStructure,
    /// The models that agree with `known`.
    models: Vec<u32>,
}

fn cases() -> impl Iterator<Item = (u64, Case)> {
    (0..240).map(|seed| {
        let mut generator = Generator::new(seed, 9);
        let mut system = generator.system(4);
        if seed % 3 == 0 {
            let inner = generator.system(6);
            system = system.and(generator.refuted(inner, 6));
        }
        let fixed = generator.rng.usize(..3);
        let known = generator.atoms[..fixed].iter().map(|&atom| Literal::from(atom)).collect();
        let models = system.models().into_iter().filter(|world| world.trailing_ones() as usize >= fixed).collect();
        let search = generator.start(&system);
        (seed, Case { generator, system, search, known, models })
    })
}

impl Case {
    /// An objective, and the cost of each world under it, which is less for a better one.
    fn objective(&mut self) -> (Objective, impl Fn(u32) -> Vec<BigInt> + use<>) {
        let levels: Vec<(Sum, bool)> = (0..self.generator.rng.usize(1..4))
            .map(|_| {
                let len = self.generator.rng.usize(..12);
                (self.generator.sum(len), self.generator.rng.bool())
            })
            .collect();
        let level = |(sum, is_gain): &(Sum, bool)| match is_gain {
            true => Objective::maximize(self.generator.terms(sum)),
            false => Objective::minimize(self.generator.terms(sum)),
        };
        let objective: Objective = levels.iter().map(level).collect();
        for world in [0, 0b1_0110_1001] {
            let model = self.generator.atoms.iter().enumerate().map(|(bit, atom)| atom.is(world >> bit & 1 == 1));
            let value: Vec<Number> = levels.iter().map(|(sum, _)| number(&weigh(sum, world))).collect();
            assert_eq!(objective.value(&model.collect()), value);
        }
        let cost = |(sum, is_gain): &(Sum, bool), world| if *is_gain { -weigh(sum, world) } else { weigh(sum, world) };
        (objective, move |world| levels.iter().map(|level| cost(level, world)).collect())
    }

    fn keeps_its_models(&mut self) -> bool {
        self.generator.worlds_of(self.search.models(&PartialStructure::new()).unwrap()) == self.system.models()
    }
}

#[test]
fn improvements_are_models_that_descend_to_the_optimum() {
    for (seed, mut case) in cases() {
        for _ in 0..2 {
            let (objective, cost) = case.objective();
            let solutions = case.search.improvements(&objective, &case.known).unwrap();
            let worlds: Vec<u32> = solutions.map(|found| case.generator.world_of(found.unwrap().model())).collect();
            assert!(worlds.iter().all(|world| case.models.contains(world)), "seed {seed}");
            assert!(worlds.windows(2).all(|pair| cost(pair[0]) > cost(pair[1])), "seed {seed}");
            assert_eq!(worlds.last().copied().map(&cost), case.models.iter().copied().map(&cost).min(), "seed {seed}");
        }
        assert!(case.keeps_its_models(), "seed {seed}");
    }
}

#[test]
fn optimal_models_are_all_those_of_least_cost() {
    for (seed, mut case) in cases() {
        let (objective, cost) = case.objective();
        let least = case.models.iter().copied().map(&cost).min();
        let optimal: Vec<u32> = case.models.iter().copied().filter(|&world| Some(cost(world)) == least).collect();
        let found = case.generator.worlds_of(case.search.optimal_models(&objective, &case.known).unwrap());
        assert_eq!(found, optimal, "seed {seed}");
        assert!(case.keeps_its_models(), "seed {seed}");
        if let Some(best) = case.search.optimize(&objective, &case.known).unwrap() {
            case.search.extend(objective.no_worse_than(best.value())).unwrap();
            assert_eq!(case.generator.worlds_of(case.search.models(&case.known).unwrap()), optimal, "seed {seed}");
        }
    }
}

#[test]
fn consequences_are_those_of_the_enumerated_models() {
    for (seed, mut case) in cases() {
        let candidates: Vec<(usize, bool)> =
            (0..12).map(|_| (case.generator.rng.usize(..9), case.generator.rng.bool())).collect();
        let literal = |&(bit, value): &(usize, bool)| case.generator.atoms[bit].is(value);
        let count =
            |&(bit, value): &(usize, bool)| case.models.iter().filter(|&w| (w >> bit & 1 == 1) == value).count();
        let in_at_least = |models: usize| {
            let holding = candidates.iter().filter(|candidate| count(candidate) >= models);
            (!case.models.is_empty()).then(|| holding.map(literal).collect::<Vec<Literal>>())
        };
        let all = || candidates.iter().map(literal);
        assert_eq!(case.search.brave(all(), &case.known).unwrap(), in_at_least(1), "seed {seed}");
        assert_eq!(case.search.cautious(all(), &case.known).unwrap(), in_at_least(case.models.len()), "seed {seed}");
        assert!(case.keeps_its_models(), "seed {seed}");
    }
}

#[test]
fn an_atom_outside_the_scope_takes_its_best_value() {
    let mut voc = Vocabulary::new();
    let [p, q, r] = ["p", "q", "r"].map(|name| voc.proposition(name).unwrap());
    let objective = Objective::minimize([(2, p), (0, q), (-3, r)]).then(Objective::maximize([(5, q), (-1, r)]));
    let best = Module::from(Linear::at_least([p], 1)).optimize(&objective).unwrap().unwrap();
    assert_eq!(best.value(), [-1, 4]);
    assert!(best.model().holds(q) && best.model().holds(r));
}

#[test]
fn an_interrupted_descent_is_an_error_and_can_be_repeated() {
    let x = Vocabulary::new().numbered("x", 8).unwrap();
    let (interrupt, objective, nothing) = (Interrupt::new(), Objective::minimize(x.atoms()), PartialStructure::new());
    let solver = ConflictDriven::new().limits(Limits::new().interrupt(&interrupt));
    let mut search = solver.start(&Linear::at_least(x.atoms(), 3).into()).unwrap();
    let mut descent = search.improvements(&objective, &nothing).unwrap();
    assert!(descent.next().unwrap().is_ok());
    interrupt.raise();
    assert_eq!(descent.collect::<Vec<_>>(), [Err(Error::Stopped(Limit::Interrupt))]);
    interrupt.reset();
    assert_eq!(search.optimal_models(&objective, &nothing).unwrap().try_count().unwrap(), 56);
}

#[test]
fn an_objective_of_another_vocabulary_is_an_error() {
    let [own, foreign] = ["x", "y"].map(|name| Vocabulary::new().numbered(name, 3).unwrap());
    let outcome = Module::from(Linear::at_most(own.atoms(), 1)).optimize(&Objective::minimize(foreign.atoms()));
    assert!(matches!(outcome, Err(Error::ForeignAtom { .. })));
}
