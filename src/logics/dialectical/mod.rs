//! Abstract dialectical frameworks: six theories over the facts of an [`Adf`].
//!
//! ```
//! use modsys::{formats::{Adf, Source}, logics::dialectical::{self, Semantics}, theory::Theory};
//!
//! let adf = Adf::read(&Source::from_text("example", "s(a). s(b). ac(a,a). ac(b,or(a,neg(a)))."))?;
//! let ground = Theory::parse(Semantics::Grounded.theory())?.ground(&dialectical::facts(&adf))?;
//! let model = ground.module().solve()?.unwrap();
//! assert_eq!(ground.relations().map(|relation| model.show(relation)).collect::<Vec<_>>(), ["t(b)", "", "u(a)"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use super::constant;
use crate::{
    Value,
    formats::{Adf, AdfNode},
    theory::Facts,
};

/// Which three-valued interpretations count. A *completion* of one gives its undecided statements any values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Semantics {
    /// The condition of each decided statement has that statement's value in every completion.
    Admissible,
    /// The admissible ones that decide each statement whose condition has one value in all completions.
    Complete,
    /// The complete one that decides the least.
    Grounded,
    /// The admissible ones to which no other adds a decision.
    Preferred,
    /// The complete ones that decide every statement.
    Models,
    /// The models whose true statements all follow from their false ones, step by step.
    Stable,
}

/// The files in `theories/` as one text, which needs no imports.
macro_rules! joined {
    ($file:literal) => {
        concat!(include_str!("theories/conditions.so"), "\n", include_str!(concat!("theories/", $file, ".so")))
    };
}

impl Semantics {
    /// All of them.
    pub const ALL: &[Self] =
        &[Self::Admissible, Self::Complete, Self::Grounded, Self::Preferred, Self::Models, Self::Stable];

    /// The theory over the [`facts`]. Its outputs `t`, `f` and `u` are the true, false and undecided statements.
    pub fn theory(self) -> &'static str {
        match self {
            Self::Admissible => joined!("admissible"),
            Self::Complete => joined!("complete"),
            Self::Grounded => joined!("grounded"),
            Self::Preferred => joined!("preferred"),
            Self::Models => joined!("models"),
            Self::Stable => joined!("stable"),
        }
    }
}

/// The framework as facts. Each condition is a circuit of its own.
///
/// | fact | meaning |
/// |---|---|
/// | `s(S)`, `ac(S,N)` | a statement, and the node of its condition |
/// | `leaf(N,S)` | the node stands for a statement |
/// | `gate(N)` | the node is a conjunction |
/// | `pos(N,M)`, `neg(N,M)` | that conjunction needs the node `M` true, or false |
pub fn facts(adf: &Adf) -> Facts {
    let count: u32 = adf.statements().len() as u32;
    // Nodes are numbered down from the least integer that a statement has, unless there is no room.
    let least: i64 = adf.statements().filter_map(|name| constant(name).as_int()).fold(0, i64::min);
    let first: Option<i64> = least.checked_sub(adf.nodes.len() as i64);
    let name = |node: usize| first.map_or_else(|| format!("({node})").into(), |first| Value::Int(first + node as i64));
    let mut facts = Facts::over(adf.statements().map(constant).chain((0..adf.nodes.len()).map(name)));
    let (mut leaves, mut gates): (Vec<[u32; 2]>, Vec<[u32; 1]>) = Default::default();
    let mut operands: [Vec<[u32; 2]>; 2] = Default::default();
    for (node, id) in adf.nodes.iter().zip(count..) {
        match node {
            AdfNode::Statement(statement) => leaves.push([id, *statement]),
            AdfNode::And(needed) => {
                gates.push([id]);
                needed.iter().for_each(|&(other, value)| operands[usize::from(value)].push([id, count + other]));
            }
        }
    }
    let [negative, positive] = operands;
    facts.add_numbered("s", (0..count).map(|statement| [statement]));
    facts.add_numbered("ac", (0..count).zip(&adf.conditions).map(|(statement, node)| [statement, count + node]));
    facts
        .add_numbered("leaf", leaves)
        .add_numbered("gate", gates)
        .add_numbered("pos", positive)
        .add_numbered("neg", negative);
    facts
}
