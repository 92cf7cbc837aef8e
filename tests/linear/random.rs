//! Random systems of linear constraints, with their meaning computed on big integers.

use std::collections::BTreeSet;

use fastrand::Rng;
use modsys::{
    Atom, ConflictDriven, Error, Literal, Model, Module, Number, PartialStructure, Search, Vocabulary,
    modules::{Clauses, Linear},
    proof::CuttingPlanes,
};
use num_bigint::{BigInt, Sign};

/// A weight, the number of an atom, and the value of the atom for which the weight counts.
pub type Sum = Vec<(BigInt, usize, bool)>;

/// Bit `i` of a world is the value of atom `i`.
pub fn weigh(sum: &Sum, world: u32) -> BigInt {
    sum.iter().filter(|&&(_, atom, value)| (world >> atom & 1 == 1) == value).map(|term| &term.0).sum()
}

pub fn number(big: &BigInt) -> Number {
    let base = Number::from(1u128 << 64);
    let size = big.iter_u64_digits().rev().fold(Number::from(0), |size, digit| &size * &base + digit.into());
    if big.sign() == Sign::Minus { -size } else { size }
}

pub struct System {
    pub module: Module,
    /// By world, whether it is a model.
    pub truth: Vec<bool>,
}

pub struct Generator {
    pub rng: Rng,
    pub atoms: Vec<Atom>,
    seed: u64,
    bits: u32,
    _names: Vocabulary,
}

impl Generator {
    /// The seed also picks the size of the weights: 1, small, near the end of a word, or far beyond it.
    pub fn new(seed: u64, atoms: usize) -> Self {
        let mut voc = Vocabulary::new();
        let atoms = voc.numbered("x", atoms).unwrap().atoms().collect();
        let bits = [0, 2, 4, 10, 30, 58, 63, 130][seed as usize % 8];
        Self { rng: Rng::with_seed(seed), atoms, seed, bits, _names: voc }
    }

    pub fn worlds(&self) -> std::ops::Range<u32> {
        0..1 << self.atoms.len()
    }

    pub fn sum(&mut self, len: usize) -> Sum {
        let term = |_| {
            let random = BigInt::from(self.rng.u128(..)) << 64 | BigInt::from(self.rng.u64(..));
            let weight: BigInt = (random >> (192 - self.bits)) + u8::from(self.bits == 0);
            (if self.rng.bool() { weight } else { -weight }, self.rng.usize(..self.atoms.len()), self.rng.bool())
        };
        (0..len).map(term).collect()
    }

    pub fn terms(&self, sum: &Sum) -> Vec<(Number, Literal)> {
        sum.iter().map(|(weight, atom, value)| (number(weight), self.atoms[*atom].is(*value))).collect()
    }

    /// Bounds are sums in random worlds, so that each constraint matters, and its last digit too.
    pub fn linear(&mut self, constraints: usize) -> (Linear, Vec<bool>) {
        let (mut linear, mut truth) = (Linear::new(), vec![true; self.worlds().len()]);
        for _ in 0..constraints {
            let len = self.rng.usize(1..=self.atoms.len() + 2);
            let sum = self.sum(len);
            let mut samples = [0, 1].map(|_| weigh(&sum, self.rng.u32(self.worlds())));
            samples.sort();
            let [low, high] = samples;
            let (terms, head, kind) = (self.terms(&sum), self.rng.usize(..self.atoms.len()), self.rng.u8(..16));
            match kind {
                0 => linear.add_exactly(terms, number(&low)),
                1 => linear.add_equivalence(self.atoms[head], terms, number(&high)),
                2..5 => linear.add_implication(self.atoms[head], terms, number(&high)),
                5..10 => linear.add_at_most(terms, number(&high)),
                _ => linear.add_at_least(terms, number(&low)),
            };
            for (world, is_model) in (0..).zip(&mut truth).filter(|(_, is_model)| **is_model) {
                let (value, head) = (weigh(&sum, world), world >> head & 1 == 1);
                *is_model = match kind {
                    0 => value == low,
                    1 => head == (value >= high),
                    2..5 => !head || value >= high,
                    5..10 => value <= high,
                    _ => value >= low,
                };
            }
        }
        (linear, truth)
    }

    /// Its scope is all atoms.
    pub fn system(&mut self, constraints: usize) -> System {
        let (linear, truth) = self.linear(constraints);
        System { module: self.everywhere(linear.into()), truth }
    }

    /// "No values of the atoms from `kept` on make a model of `inner`."
    pub fn refuted(&self, inner: System, kept: usize) -> System {
        let outer = |world: u32| world % (1 << kept);
        let extensible: BTreeSet<u32> = self.worlds().filter(|&world| inner.truth[world as usize]).map(outer).collect();
        let truth = self.worlds().map(|world| !extensible.contains(&outer(world))).collect();
        System { module: self.everywhere(-inner.module.project(&self.atoms[..kept])), truth }
    }

    /// The seed picks the proof system, independently of the size of the weights.
    pub fn start(&self, system: &System) -> Search {
        let solver = ConflictDriven::new().seed(self.seed).short_schedule(!self.seed.is_multiple_of(5));
        match self.seed / 8 % 3 {
            0 => solver.start(&system.module).unwrap(),
            _ => solver.proof_system(CuttingPlanes).start(&system.module).unwrap(),
        }
    }

    pub fn world_of(&self, model: &PartialStructure) -> u32 {
        self.atoms.iter().enumerate().map(|(bit, atom)| u32::from(model.holds(atom)) << bit).sum()
    }

    /// Sorted, with any repetitions.
    pub fn worlds_of(&self, models: impl Iterator<Item = Result<Model, Error>>) -> Vec<u32> {
        let mut worlds: Vec<u32> = models.map(|model| self.world_of(&model.unwrap())).collect();
        worlds.sort_unstable();
        worlds
    }

    fn everywhere(&self, module: Module) -> Module {
        module * Clauses::from_iter(self.atoms.iter().map(|&atom| [atom.into(), !atom]))
    }
}

impl System {
    pub fn models(&self) -> Vec<u32> {
        (0..).zip(&self.truth).filter_map(|(world, &is_model)| is_model.then_some(world)).collect()
    }

    pub fn not(self) -> Self {
        Self { module: -self.module, truth: self.truth.iter().map(|is_model| !is_model).collect() }
    }

    pub fn and(self, other: Self) -> Self {
        let truth = self.truth.iter().zip(&other.truth).map(|(left, right)| left & right).collect();
        Self { module: self.module * other.module, truth }
    }

    pub fn or(self, other: Self) -> Self {
        let truth = self.truth.iter().zip(&other.truth).map(|(left, right)| left | right).collect();
        Self { module: self.module + other.module, truth }
    }
}
