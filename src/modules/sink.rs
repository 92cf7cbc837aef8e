//! Where an encoding writes its constraints: into a lowering, or into an expression over auxiliary atoms.

use super::{Auxiliaries, Clauses, Linear, Target};
use crate::{
    Atom, Error, Literal, Lowering, Module, Number, Sense, Wire,
    engine::{Lit, Var},
    structure::InequalityOver,
};

/// The literals may be constants. A guard is `Lit::TRUE` for what must hold outright.
pub(crate) trait Sink {
    /// The literal for a leaf of a circuit, which holds this atom.
    fn input(&self, leaf: Var, atom: Atom) -> Result<Lit, Error>;

    /// A new hidden variable.
    fn fresh(&mut self) -> Result<Lit, Error>;

    fn clause(&mut self, lits: impl IntoIterator<Item = Lit, IntoIter: Clone>) -> Result<(), Error>;

    fn inequality(&mut self, guard: Lit, inequality: InequalityOver<Lit>) -> Result<(), Error>;

    fn module(&mut self, guard: Lit, module: &Module, sense: Sense) -> Result<(), Error>;
}

impl Sink for Lowering {
    fn input(&self, _: Var, atom: Atom) -> Result<Lit, Error> {
        Ok(self.wire(atom)?.0)
    }

    fn fresh(&mut self) -> Result<Lit, Error> {
        Ok(self.fresh().0)
    }

    fn clause(&mut self, lits: impl IntoIterator<Item = Lit, IntoIter: Clone>) -> Result<(), Error> {
        self.clause(Wire::TRUE, lits.into_iter().map(Wire))
    }

    fn inequality(&mut self, guard: Lit, InequalityOver { terms, degree }: InequalityOver<Lit>) -> Result<(), Error> {
        self.at_least(Wire(guard), terms.into_iter().map(|(weight, lit)| (weight, Wire(lit))), degree)
    }

    fn module(&mut self, guard: Lit, module: &Module, sense: Sense) -> Result<(), Error> {
        self.lower(&**module, Wire(guard), sense)
    }
}

/// A product, with some of its atoms hidden.
#[derive(Default)]
pub(crate) struct Factors {
    pub clauses: Clauses,
    pub modules: Vec<Module>,
    pub hidden: Vec<Atom>,
    linear: Option<Linear>,
}

/// Adds to [`Factors`]. The variables below `outer` are the caller's, and `atom_of` gives their atoms.
pub(crate) struct Writer<'a, F> {
    factors: &'a mut Factors,
    auxiliaries: &'a mut Auxiliaries,
    atoms: Atoms<F>,
}

struct Atoms<F> {
    outer: usize,
    atom_of: F,
    fresh: Vec<Atom>,
}

impl Factors {
    pub fn writer<'a, F: FnMut(Var) -> Atom>(
        &'a mut self,
        auxiliaries: &'a mut Auxiliaries,
        outer: usize,
        atom_of: F,
    ) -> Writer<'a, F> {
        Writer { factors: self, auxiliaries, atoms: Atoms { outer, atom_of, fresh: Vec::new() } }
    }

    pub fn add_module(&mut self, guard: Option<Literal>, module: Module) {
        self.modules.push(match guard {
            Some(guard) => Module::from(Clauses::from_iter([[!guard]])) + module,
            None => module,
        });
    }

    pub fn into_module(self) -> Module {
        let others = self.linear.map(Module::from).into_iter().chain(self.modules);
        let product = Module::product([Module::from(self.clauses)].into_iter().chain(others));
        if self.hidden.is_empty() { product } else { product.hide(self.hidden) }
    }
}

impl<F: FnMut(Var) -> Atom> Atoms<F> {
    fn literal(&mut self, lit: Lit) -> Literal {
        let position = lit.var().index().checked_sub(self.outer);
        position.map_or_else(|| (self.atom_of)(lit.var()), |position| self.fresh[position]).is(lit.is_positive())
    }
}

impl<F: FnMut(Var) -> Atom> Writer<'_, F> {
    /// `None` for a guard that is always true.
    pub fn guard(&mut self, guard: Lit) -> Option<Literal> {
        (guard != Lit::TRUE).then(|| self.atoms.literal(guard))
    }
}

impl<F: FnMut(Var) -> Atom> Sink for Writer<'_, F> {
    fn input(&self, leaf: Var, _: Atom) -> Result<Lit, Error> {
        Ok(leaf.is(true))
    }

    fn fresh(&mut self) -> Result<Lit, Error> {
        let atom = self.auxiliaries.fresh()?;
        self.factors.hidden.push(atom);
        self.atoms.fresh.push(atom);
        Ok(Var((self.atoms.outer + self.atoms.fresh.len() - 1) as u32).is(true))
    }

    fn clause(&mut self, lits: impl IntoIterator<Item = Lit, IntoIter: Clone>) -> Result<(), Error> {
        let lits = lits.into_iter();
        if !lits.clone().any(|lit| lit == Lit::TRUE) {
            self.factors.clauses.add(lits.filter(|&lit| lit != Lit::FALSE).map(|lit| self.atoms.literal(lit)));
        }
        Ok(())
    }

    fn inequality(&mut self, guard: Lit, inequality: InequalityOver<Lit>) -> Result<(), Error> {
        if guard != Lit::FALSE {
            let InequalityOver { terms, degree } =
                if guard == Lit::TRUE { inequality } else { inequality.guarded(guard) };
            let terms = terms.into_iter().map(|(weight, lit)| (weight, self.atoms.literal(lit)));
            self.factors.linear.get_or_insert_default().add_at_least(terms, degree);
        }
        Ok(())
    }

    fn module(&mut self, guard: Lit, module: &Module, sense: Sense) -> Result<(), Error> {
        let guard = self.guard(guard);
        self.factors.add_module(guard, if sense == Sense::Holds { module.clone() } else { -module.clone() });
        Ok(())
    }
}

impl<F: FnMut(Var) -> Atom> Target for Writer<'_, F> {
    type Lit = Lit;
    const TRUE: Lit = Lit::TRUE;

    fn fresh(&mut self) -> Result<Lit, Error> {
        Sink::fresh(self)
    }

    fn clause(&mut self, lits: impl Iterator<Item = Lit> + Clone) -> Result<(), Error> {
        Sink::clause(self, lits)
    }

    fn at_least(&mut self, guard: Lit, terms: Vec<(Number, Lit)>, bound: Number) -> Result<(), Error> {
        self.inequality(guard, InequalityOver::at_least(terms, bound))
    }
}
