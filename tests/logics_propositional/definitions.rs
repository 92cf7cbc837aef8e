//! Random formulas over four atoms, and their models as bit sets, straight from the definitions.

use std::fmt;

use fastrand::Rng;
use modsys::logics::propositional::Semantics;

/// Some are also the names of relations in the theories.
pub const NAMES: [&str; 4] = ["p", "q", "atom", "s"];
const SETS: u32 = 1 << NAMES.len();

pub enum Tree {
    Constant(bool),
    Atom(usize),
    Not(Box<Self>),
    And(Vec<Self>),
    Or(Vec<Self>),
    Implies(Box<[Self; 2]>),
    Equivalent(Box<[Self; 2]>),
}

impl Tree {
    pub fn random(rng: &mut Rng, depth: u32) -> Self {
        let (kind, width) = (rng.u8(..if depth == 0 { 1 } else { 12 }), rng.usize(2..4));
        let mut part = || Self::random(rng, depth - 1);
        match kind {
            2 | 3 => Self::Not(part().into()),
            4 => Self::And((0..width).map(|_| part()).collect()),
            5..8 => Self::Or((0..width).map(|_| part()).collect()),
            8..11 => Self::Implies([part(), part()].into()),
            11 => Self::Equivalent([part(), part()].into()),
            _ if rng.u8(..12) == 0 => Self::Constant(rng.bool()),
            _ => Self::Atom(rng.usize(..NAMES.len())),
        }
    }

    /// Its value in Gödel's logic of three values: 2 is true here, and 1 is true there only.
    fn value(&self, here: u32, there: u32) -> u32 {
        let value = |tree: &Self| tree.value(here, there);
        let implies = |from, to| if from <= to { 2 } else { to };
        match self {
            Self::Constant(constant) => 2 * u32::from(*constant),
            Self::Atom(at) => (here >> at & 1) + (there >> at & 1),
            Self::Not(inner) => implies(value(inner), 0),
            Self::And(parts) => parts.iter().map(value).fold(2, u32::min),
            Self::Or(parts) => parts.iter().map(value).fold(0, u32::max),
            Self::Implies(sides) => implies(value(&sides[0]), value(&sides[1])),
            Self::Equivalent(sides) => {
                let [left, right] = sides.each_ref().map(value);
                implies(left, right).min(implies(right, left))
            }
        }
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (parts, connective) = match self {
            Self::Constant(constant) => return write!(f, "{constant}"),
            Self::Atom(at) => return f.write_str(NAMES[*at]),
            Self::Not(inner) => return write!(f, "~{inner}"),
            Self::And(parts) => (&parts[..], " & "),
            Self::Or(parts) => (&parts[..], " | "),
            Self::Implies(sides) => (&sides[..], " => "),
            Self::Equivalent(sides) => (&sides[..], " <=> "),
        };
        write!(f, "({})", parts.iter().map(Self::to_string).collect::<Vec<String>>().join(connective))
    }
}

/// In ascending order. A here-and-there model has "there" in the higher bits.
pub fn models(tree: &Tree, semantics: Semantics, minimized: &[String], fixed: &[String]) -> Vec<u32> {
    let pairs = (0..SETS * SETS).map(|pair| (pair % SETS, pair / SETS));
    let ht: Vec<(u32, u32)> = pairs.filter(|&(h, t)| h & !t == 0 && tree.value(h, t) == 2).collect();
    let classical = ht.iter().filter(|(h, t)| h == t).map(|&(_, t)| t);
    let set =
        |names: &[String]| (0..NAMES.len()).filter(|&at| names.contains(&NAMES[at].into())).map(|at| 1 << at).sum();
    let (p, f): (u32, u32) = (set(minimized), set(fixed));
    let beats = |j: u32, i: u32| j & f == i & f && j & p & !i == 0 && j & p != i & p;
    match semantics {
        Semantics::Classical => classical.collect(),
        Semantics::HereAndThere => ht.iter().map(|(h, t)| h + t * SETS).collect(),
        Semantics::Equilibrium => classical.filter(|&i| ht.iter().filter(|&&(_, t)| t == i).count() == 1).collect(),
        Semantics::Supported => classical.filter(|i| ht.iter().filter(|(_, t)| t & !i == 0).count() == 1).collect(),
        Semantics::Circumscription => classical.clone().filter(|&i| !classical.clone().any(|j| beats(j, i))).collect(),
        _ => panic!("{semantics:?} has no definition here"),
    }
}
