//! The module of a circuit: the structures in which its output is true.

use std::sync::Arc;

use super::{
    encoder::Encoder,
    leaves::{Gates, Leaf},
    text::text,
};
use crate::{
    Atom, Conflict, Context, Error, Lowering, Number, Polarity, Propagator, Scope, Sense, Shape, Wire,
    engine::{Lit, Node, Var},
};

#[derive(Clone)]
pub(super) struct Formula {
    gates: Arc<Gates>,
    output: Lit,
    /// By literal: whether it helps to make the output true.
    helps: Arc<[bool]>,
    scope: Scope,
}

impl Formula {
    pub fn new(gates: Gates, output: Lit) -> Self {
        let mut helps: Vec<bool> = vec![false; 2 * gates.nodes()];
        helps[output.index()] = true;
        let mut entries: Vec<(Atom, Polarity)> = Vec::new();
        for lit in (0..gates.nodes() as u32).rev().flat_map(|node| [true, false].map(|sign| Var(node).is(sign))) {
            let signed = |polarity: Polarity| match helps[lit.index()] {
                true if lit.is_positive() => polarity,
                true => polarity.flipped(),
                false => Polarity::NONE,
            };
            match gates.node(lit.var()) {
                Node::Leaf(&Leaf::Atom(atom)) => entries.push((atom, signed(Polarity::POSITIVE))),
                Node::Leaf(Leaf::Module(module)) => {
                    entries.extend(module.scope().iter().map(|(atom, polarity)| (atom, signed(polarity))));
                }
                _ if helps[lit.index()] => gates.all_helpers(lit).for_each(|input| helps[input.index()] = true),
                _ => {}
            }
        }
        Self { gates: Arc::new(gates), output, helps: helps.into(), scope: entries.into_iter().collect() }
    }

    /// The nodes that the output depends on, each after its inputs.
    fn cone(&self) -> impl Iterator<Item = Var> + Clone {
        let helps = |var: &Var| self.helps[var.is(true).index()] || self.helps[var.is(false).index()];
        (0..self.gates.nodes() as u32).map(Var).filter(helps)
    }
}

impl Propagator for Formula {
    fn scope(&self) -> Scope {
        self.scope.clone()
    }

    /// Fails if the output is false in Kleene's three-valued logic.
    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        // By literal: whether it is certain to be true.
        let mut is_true: Vec<bool> = vec![false; 2 * self.gates.nodes()];
        for lit in self.cone().flat_map(|var| [var.is(true), var.is(false)]) {
            let sign = lit.is_positive();
            let agrees = |input: &Lit| is_true[input.is(sign).index()];
            is_true[lit.index()] = match self.gates.node(lit.var()) {
                Node::And(inputs) if sign => inputs.iter().all(agrees),
                Node::And(inputs) => inputs.iter().any(agrees),
                Node::Ite([condition, then, otherwise]) => {
                    is_true[condition.index()] && agrees(&then) || is_true[(!condition).index()] && agrees(&otherwise)
                }
                Node::Leaf(Leaf::Atom(atom)) => cx.is_true(atom.is(sign)),
                Node::Leaf(Leaf::AtLeast(threshold)) => {
                    let counted = threshold.0.terms.iter().filter(|term| agrees(&term.1) == sign);
                    (counted.map(|term| &term.0).sum::<Number>() >= threshold.0.degree) == sign
                }
                Node::Leaf(Leaf::Module(module)) => {
                    let known = cx.known();
                    (!sign || known.is_two_valued_on(module.scope())) && module.apply(&known).is_ok() == sign
                }
                Node::Leaf(Leaf::Exists(_)) => unreachable!("the grounder encodes its circuits itself"),
            };
        }
        if is_true[(!self.output).index()] { Err(Conflict) } else { Ok(()) }
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        // An exclusive or is not Horn anyway, and propagates poorly if a gate and its negation have two names.
        let is_two_way = self.cone().any(|var| matches!(self.gates.node(var), Node::Ite(_)));
        let (mut uses, mut go_on) = (vec![0; 2 * self.gates.nodes()], || Ok(()));
        let encoder = Encoder::new(&self.gates, &mut uses, to, is_two_way, &mut go_on);
        encoder.run(guard.0, &[self.output.is(sense == Sense::Holds)]).map(drop)
    }

    fn shape(&self) -> Shape<'_> {
        let module = |var: Var| match self.gates.node(var) {
            Node::Leaf(Leaf::Module(module)) => Some(&***module),
            _ => None,
        };
        Shape::Operator(self.cone().filter_map(module).collect())
    }

    fn name(&self) -> String {
        text(&self.gates, self.cone(), self.output)
    }
}
