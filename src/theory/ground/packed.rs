//! The clauses of a block, as the grounder has numbered them. They take a fifth of the memory of [`Clauses`], and
//! lowering them looks up each atom once.

use std::sync::{Arc, OnceLock};

use crate::{
    Atom, Conflict, Context, Error, Literal, Lowering, Polarity, Propagator, Scope, Sense, Shape, Wire,
    engine::{Lists, Lit, Var},
    modules::{Circuit, Clauses, Signal},
};

#[derive(Clone)]
pub struct Packed(Arc<Contents>);

struct Contents {
    /// By variable.
    atoms: Vec<(Atom, Polarity)>,
    pairs: Vec<[Lit; 2]>,
    others: Lists<Lit>,
    /// For all but the usual lowering.
    unpacked: OnceLock<Clauses>,
}

impl Packed {
    /// The literals are those of atoms in the circuit. `numbers` is a table by node, which is blank between calls.
    pub fn new(
        mut pairs: Vec<[Lit; 2]>,
        mut others: Lists<Lit>,
        circuit: &Circuit,
        numbers: &mut Vec<Option<Var>>,
    ) -> Self {
        let (mut atoms, mut nodes): (Vec<(Atom, Polarity)>, Vec<Var>) = Default::default();
        let mut renumber = |lit: &mut Lit| {
            if lit.var().index() >= numbers.len() {
                numbers.resize(lit.var().index() + 1, None);
            }
            let var: Var = *numbers[lit.var().index()].get_or_insert_with(|| {
                atoms.push((circuit.as_literal(Signal(*lit)).expect("a clause is over atoms").atom(), Polarity::NONE));
                nodes.push(lit.var());
                Var(atoms.len() as u32 - 1)
            });
            *lit = var.is(lit.is_positive());
            atoms[var.index()].1 = atoms[var.index()].1 | Polarity::towards(lit.is_positive());
        };
        pairs.as_flattened_mut().iter_mut().for_each(&mut renumber);
        others.retain_mut(|clause| {
            clause.iter_mut().for_each(&mut renumber);
            Some(clause.len())
        });
        nodes.iter().for_each(|node| numbers[node.index()] = None);
        Self(Arc::new(Contents { atoms, pairs, others, unpacked: OnceLock::new() }))
    }

    fn iter(&self) -> impl Iterator<Item = &[Lit]> {
        self.0.pairs.iter().map(|pair| &pair[..]).chain(self.0.others.iter())
    }

    fn unpacked(&self) -> &Clauses {
        let literal = |lit: &Lit| -> Literal { self.0.atoms[lit.var().index()].0.is(lit.is_positive()) };
        self.0.unpacked.get_or_init(|| self.iter().map(|clause| clause.iter().map(literal)).collect())
    }
}

impl Propagator for Packed {
    fn name(&self) -> String {
        Clauses::new().name()
    }

    fn scope(&self) -> Scope {
        self.0.atoms.iter().copied().collect()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        self.unpacked().propagate(cx)
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        if sense == Sense::Fails {
            return self.unpacked().lower(to, guard, sense);
        }
        let wires: Vec<Wire> = self.0.atoms.iter().map(|entry| to.wire(entry.0)).collect::<Result<_, Error>>()?;
        let wire = |lit: &Lit| Wire(wires[lit.var().index()].0.is(lit.is_positive()));
        self.iter().try_for_each(|clause| to.clause(guard, clause.iter().map(wire)))
    }

    fn shape(&self) -> Shape<'_> {
        self.unpacked().shape()
    }
}
