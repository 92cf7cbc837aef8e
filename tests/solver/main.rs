//! The algebra and the conflict-driven solver, against the set semantics.

mod certificates;
#[path = "../common/certified.rs"]
mod certified;
mod climbing;
#[path = "../common/mod.rs"]
mod common;
mod counting;
mod expressions;
mod extension;
mod leaves;
mod limits;
mod maximal;
#[path = "../../examples/hamiltonian/methods.rs"]
mod methods;
mod misuse;
mod parallel;
mod parts;
mod paths;
mod patterns;
#[path = "../../examples/hamiltonian/planar.rs"]
mod planar;
mod sizes;
mod soft;
mod spellings;
mod structures;
mod why;
