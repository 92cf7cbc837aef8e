//! What the variables of a game stand for in its file, so that a strategy can be told in the file's terms.

use super::Game;
use crate::{
    Error,
    engine::{Circuit, Node, Var},
    formats::{Problem, Quantifier, qcir::Leaf},
};

pub(crate) struct Cast {
    /// In the order of the prefix.
    pub variables: Vec<Role>,
    /// The other variables are its gates.
    pub(super) circuit: Circuit<Leaf>,
}

pub(crate) struct Role {
    pub number: u32,
    pub name: String,
    pub quantifier: Quantifier,
}

impl Cast {
    /// The game has each literal of the file: a strategy must also falsify those that universal reduction would drop.
    pub fn of(formula: &Problem) -> Result<(Game, Self), Error> {
        let refusal = |reason: &str| Error::NoProof { reason: reason.to_owned() };
        match formula {
            Problem::Cnf(cnf) => Ok(Game::of_clauses(cnf, true)),
            Problem::Qcir(qcir) => match Game::of_circuit(qcir, true)? {
                (game, _) if game.parts.iter().flat_map(|part| &part.links).any(|link| link.guard.is_some()) => {
                    Err(refusal("a quantifier gate has a strategy for each of its uses, so the formula must be prenex"))
                }
                prenex => Ok(prenex),
            },
            _ => Err(refusal("only QDIMACS and QCIR have a strategy")),
        }
    }

    /// A leaf, if the variable is no gate.
    pub fn gate(&self, number: u32) -> Node<'_, ()> {
        match ((number as usize) < self.circuit.nodes()).then(|| self.circuit.node(Var(number))) {
            Some(Node::And(inputs)) => Node::And(inputs),
            Some(Node::Ite(inputs)) => Node::Ite(inputs),
            _ => Node::Leaf(&()),
        }
    }
}
