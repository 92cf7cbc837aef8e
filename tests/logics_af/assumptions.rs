//! Flat assumption-based frameworks: the three theories against their definitions, and the reader.

use fastrand::Rng;
use modsys::{
    formats::{Aba, Source},
    logics::argumentation::{Reasoner, Semantics},
    theory::Theory,
};

use crate::definitions::bits;

const ATOMS: u32 = 8;
/// The first four atoms.
const ASSUMPTIONS: u32 = 0b1111;

/// Sets of atoms are bits.
struct Small {
    contraries: Vec<(u32, u32)>,
    rules: Vec<(u32, u32)>,
}

impl Small {
    fn random(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let contraries = (0..random.u32(3..7)).map(|at| (at % 4, random.u32(..ATOMS))).collect();
        let mut rule = |_| {
            (random.u32(4..ATOMS), (0..random.u8(..7).div_ceil(3)).fold(0, |body, _| body | 1 << random.u32(..ATOMS)))
        };
        Self { contraries, rules: (0..6).map(&mut rule).collect() }
    }

    fn text(&self) -> String {
        let mut text = format!("p aba {ATOMS}\n");
        text.extend(self.contraries.iter().map(|(one, contrary)| format!("c {} {}\n", one + 1, contrary + 1)));
        for (head, body) in &self.rules {
            let body: String =
                (0..ATOMS).filter(|atom| body >> atom & 1 == 1).map(|atom| format!(" {}", atom + 1)).collect();
            text += &format!("r {}{body}\n", head + 1);
        }
        text + "# The assumptions come last.\na 1\na 2\na 3\na 4"
    }

    fn derived(&self, set: u32) -> u32 {
        let step = |known: u32, _| {
            self.rules.iter().filter(|rule| rule.1 & !known == 0).fold(known, |all, rule| all | 1 << rule.0)
        };
        (0..ATOMS).fold(set, step)
    }

    fn attacked(&self, set: u32) -> u32 {
        self.contraries
            .iter()
            .filter(|pair| self.derived(set) >> pair.1 & 1 == 1)
            .fold(0, |all, pair| all | 1 << pair.0)
    }

    fn extensions(&self, semantics: Semantics) -> Vec<u32> {
        let unanswered = |set: u32| (0..=ASSUMPTIONS).filter(move |other| other & self.attacked(set) == 0);
        let defended = |set: u32| unanswered(set).fold(ASSUMPTIONS, |left, other| left & !self.attacked(other));
        let admissible = || (0..=ASSUMPTIONS).filter(|&set| set & self.attacked(set) == 0 && set & !defended(set) == 0);
        let is_extension = |&set: &u32| match semantics {
            Semantics::Complete => defended(set) == set,
            Semantics::Stable => set | self.attacked(set) == ASSUMPTIONS,
            _ => admissible().all(|other| other == set || set & !other != 0),
        };
        admissible().filter(is_extension).collect()
    }
}

#[test]
fn each_task_follows_the_definition() {
    let mut differences = [0; 2];
    for small in (0..80).map(Small::random) {
        let aba = Aba::read(&Source::from_text("test", small.text())).unwrap();
        let answers = [Semantics::Complete, Semantics::Preferred, Semantics::Stable].map(|semantics| {
            let (expected, case) = (small.extensions(semantics), format!("{semantics:?}\n{}", small.text()));
            let theory = Theory::parse(semantics.assumption_theory().unwrap()).unwrap();
            let mut reasoner = Reasoner::from_assumptions(&aba, &theory).unwrap();
            let mut found: Vec<u32> = reasoner.extensions().unwrap().map(|set| bits(&set.unwrap())).collect();
            found.sort_unstable();
            assert_eq!(found, expected, "{case}");
            for atom in [0, 4, 7] {
                let derives = |&set: &u32| small.derived(set) >> atom & 1 == 1;
                assert_eq!(reasoner.is_credulously_accepted(atom), Ok(expected.iter().any(derives)), "{atom} {case}");
                let witness = reasoner.extension_without(atom).unwrap().map(|set| bits(&set));
                assert!(
                    witness.map_or(expected.iter().all(derives), |set| expected.contains(&set) && !derives(&set)),
                    "{case}"
                );
            }
            found
        });
        (0..2).for_each(|at| differences[at] += u32::from(answers[at] != answers[at + 1]));
    }
    assert!(differences.iter().all(|&count| count >= 4), "{differences:?}");
}

#[test]
fn a_bad_file_is_refused_with_its_line_and_cause() {
    for (text, message) in [
        ("p aba 2\nr 1 2\na 1", "test:2: this rule derives the assumption 1: only flat"),
        ("p aba 2\na 1\nc 2 1", "test:3: atom 2 has a contrary, but is no assumption"),
        ("p aba 2\nr 1 3", "test:2: atom 3 is not declared"),
        ("p aba 2\na 1 2", "test:2: expected the end of the line"),
        ("p aba 2\na 1\nc 1", "test:3: expected an atom's number"),
        ("p aba 2\n1 2", "test:2: expected `a ATOM`"),
    ] {
        let error = Aba::read(&Source::from_text("test", text)).unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}
