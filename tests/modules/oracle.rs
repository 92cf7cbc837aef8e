//! Compares a module with its meaning: plain, complemented, under a guard and under negated projections.

use std::collections::BTreeSet;

use fastrand::Rng;
use modsys::{Atom, ConflictDriven, Literal, Module, PartialStructure, Vocabulary, modules::Clauses};

pub fn atoms(count: usize) -> Vec<Atom> {
    Vocabulary::new().numbered("x", count).unwrap().atoms().collect()
}

pub fn literal(rng: &mut Rng, atoms: &[Atom]) -> Literal {
    atoms[rng.usize(..atoms.len())].is(rng.bool())
}

pub fn for_seeds(count: u64, test: impl Fn(&mut Rng)) {
    for seed in 0..count {
        println!("seed {seed}");
        test(&mut Rng::with_seed(seed));
    }
}

/// A module with its models, as bit masks over `atoms`.
#[derive(Clone)]
struct Case<'a> {
    module: Module,
    atoms: &'a [Atom],
    is_model: Vec<bool>,
}

fn structure(atoms: &[Atom], bits: usize) -> PartialStructure {
    atoms.iter().enumerate().map(|(index, atom)| atom.is(bits >> index & 1 == 1)).collect()
}

impl<'a> Case<'a> {
    fn new(module: Module, atoms: &'a [Atom], meaning: impl Fn(&PartialStructure) -> bool) -> Self {
        Self { module, atoms, is_model: (0..1 << atoms.len()).map(|bits| meaning(&structure(atoms, bits))).collect() }
    }

    fn complement(self) -> Self {
        Self { module: -self.module, is_model: self.is_model.iter().map(|holds| !holds).collect(), ..self }
    }

    fn times_clause(self, rng: &mut Rng) -> Self {
        let clause = [literal(rng, self.atoms), literal(rng, self.atoms)];
        let other = Self::new(Clauses::from_iter([clause]).into(), self.atoms, |s| clause.iter().any(|l| s.holds(l)));
        let is_model = self.is_model.iter().zip(other.is_model).map(|(&a, b)| a && b).collect();
        Self { module: self.module * other.module, is_model, ..self }
    }

    fn hide_some(mut self, rng: &mut Rng) -> Self {
        let hidden: Vec<usize> = (0..self.atoms.len()).filter(|_| rng.u8(..3) == 0).collect();
        for bit in hidden.iter().map(|index| 1 << index) {
            self.is_model = (0..self.is_model.len()).map(|s| self.is_model[s] || self.is_model[s ^ bit]).collect();
        }
        Self { module: self.module.hide(Vec::from_iter(hidden.iter().map(|&index| self.atoms[index]))), ..self }
    }

    fn assert_solved(&self, context: &str, rng: &mut Rng) {
        let mut search = ConflictDriven::new()
            .seed(rng.u64(..))
            .short_schedule(rng.bool())
            .start(&self.module.clone().project(self.atoms))
            .unwrap();
        let bits = |model: &PartialStructure| self.atoms.iter().rfold(0, |s, a| s << 1 | usize::from(model.holds(a)));
        let found: Vec<usize> = search.models(&PartialStructure::new()).unwrap().map(|m| bits(&m.unwrap())).collect();
        let expected: BTreeSet<usize> = (0..self.is_model.len()).filter(|&s| self.is_model[s]).collect();
        assert_eq!(BTreeSet::from_iter(found.iter().copied()), expected, "{context}");
        assert_eq!(found.len(), expected.len(), "{context}: a model is repeated");
    }
}

#[cfg(feature = "laws")]
fn assert_lawful(module: &Module, meaning: impl Fn(&PartialStructure) -> bool) {
    let scope: Vec<Atom> = module.scope().atoms().collect();
    // On a large scope the kit needs a model to draw states around.
    let model = (0..1 << scope.len()).map(|bits| structure(&scope, bits)).find(&meaning);
    if model.is_some() || scope.len() <= 6 {
        let laws = modsys::laws::Laws::of(module.clone()).against(meaning).cases(40);
        laws.example(&model.unwrap_or_default()).check().unwrap();
    }
}

/// `meaning` says which total structures are models.
pub fn assert_means(module: impl Into<Module>, rng: &mut Rng, meaning: impl Fn(&PartialStructure) -> bool) {
    let module: Module = module.into();
    let scope: Vec<Atom> = module.scope().atoms().collect();
    // The kit is thorough, so a sample of the cases is enough.
    #[cfg(feature = "laws")]
    if rng.clone().u8(..5) == 0 {
        assert_lawful(&module, &meaning);
    }
    let plain = Case::new(module, &scope, meaning);
    for (bits, &is_model) in plain.is_model.iter().enumerate() {
        let total = structure(&scope, bits);
        assert_eq!(plain.module.apply(&total).is_ok(), is_model, "the reference reading on {total}");
    }
    for (sense, case) in [("plain", plain.clone()), ("complemented", plain.complement())] {
        case.assert_solved(sense, rng);
        if scope.is_empty() {
            continue;
        }
        case.clone().times_clause(rng).complement().assert_solved(&format!("{sense}, guarded"), rng);
        let nested = case.times_clause(rng).hide_some(rng).complement();
        nested.assert_solved(&format!("{sense}, under a negated projection"), rng);
        nested.times_clause(rng).hide_some(rng).complement().assert_solved(&format!("{sense}, under two"), rng);
    }
}
