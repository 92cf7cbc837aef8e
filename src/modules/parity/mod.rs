//! Parity constraints: the structures in which an odd number of some literals is true.

mod matrix;

use std::sync::Arc;

use petgraph::unionfind::UnionFind;

use self::matrix::Gauss;
use crate::{Atom, Conflict, Context, Error, Incremental, Literal, Lowering, Propagator, Scope, Sense, Wire};

/// The most literals of a constraint whose clauses need no auxiliary wire.
const SHORT: usize = 4;
/// A system with more rows times atoms is left to clauses.
const MAX_CELLS: usize = 1 << 26;

/// Its atoms are sorted and distinct.
#[derive(Clone, Debug)]
struct Equation {
    atoms: Vec<Atom>,
    is_odd: bool,
}

/// A conjunction of XOR constraints, which derives all that follows from them together, by Gaussian elimination. Its
/// scope is the atoms that they mention. Clones are cheap.
///
/// ```
/// use modsys::{Module, Vocabulary, modules::Parity};
/// let bit = Vocabulary::new().numbered("bit", 3)?;
/// let mut parity = Parity::new();
/// parity.add_odd(bit.atoms()).add_even([bit.at(1)?, bit.at(2)?]);
/// assert!(Module::from(parity).solve()?.is_some_and(|model| model.holds(bit.at(3).unwrap())));
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Parity {
    equations: Arc<Vec<Equation>>,
    /// Those that a constraint has twice, so that they cancel.
    idle: Arc<Vec<Atom>>,
}

impl Parity {
    /// No constraints, so that every structure is a model.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds "an odd number of these literals is true". One that is listed twice counts twice.
    pub fn add_odd(&mut self, literals: impl IntoIterator<Item: Into<Literal>>) -> &mut Self {
        self.add(literals.into_iter().map(Into::into).collect(), true)
    }

    /// Adds "an even number of these literals is true".
    pub fn add_even(&mut self, literals: impl IntoIterator<Item: Into<Literal>>) -> &mut Self {
        self.add(literals.into_iter().map(Into::into).collect(), false)
    }

    fn add(&mut self, mut literals: Vec<Literal>, is_odd: bool) -> &mut Self {
        let is_odd: bool = literals.iter().fold(is_odd, |is_odd, literal| is_odd == literal.is_positive());
        literals.sort_unstable();
        let mut atoms: Vec<Atom> = Vec::new();
        for same in literals.chunk_by(|one, other| one.atom() == other.atom()) {
            if same.len() % 2 == 1 { &mut atoms } else { Arc::make_mut(&mut self.idle) }.push(same[0].atom());
        }
        Arc::make_mut(&mut self.equations).push(Equation { atoms, is_odd });
        self
    }

    /// The groups of constraints that share atoms. Each comes with whether they do so in a cycle: without one, each
    /// constraint alone derives all that follows.
    fn systems(&self) -> Vec<(Vec<Equation>, bool)> {
        let numbered = self.equations.iter().zip(0..);
        let mut uses: Vec<(Atom, usize)> =
            numbered.flat_map(|(equation, id)| equation.atoms.iter().map(move |&atom| (atom, id))).collect();
        uses.sort_unstable();
        let mut groups: UnionFind<usize> = UnionFind::new(self.equations.len());
        let links = uses.windows(2).filter(|pair| pair[0].0 == pair[1].0);
        let closing: Vec<usize> =
            links.filter(|pair| !groups.union(pair[0].1, pair[1].1)).map(|pair| pair[0].1).collect();
        let mut systems: Vec<(Vec<Equation>, bool)> = vec![(Vec::new(), false); self.equations.len()];
        closing.into_iter().for_each(|id| systems[groups.find_mut(id)].1 = true);
        self.equations.iter().zip(0..).for_each(|(equation, id)| systems[groups.find_mut(id)].0.push(equation.clone()));
        systems
    }
}

impl Equation {
    /// A long constraint becomes a chain of short ones.
    fn lower(&self, to: &mut Lowering, guard: Wire, holds: bool) -> Result<(), Error> {
        let mut wires: Vec<Wire> = self.atoms.iter().map(|&atom| to.wire(atom)).collect::<Result<_, Error>>()?;
        while wires.len() > SHORT {
            let (mut link, sum): (Vec<Wire>, Wire) = (wires.split_off(wires.len() + 1 - SHORT), to.fresh());
            link.push(sum);
            wires.push(sum);
            short_clauses(to, Wire::TRUE, &link, false)?;
        }
        short_clauses(to, guard, &wires, self.is_odd == holds)
    }
}

/// One clause against each assignment of the wrong parity.
fn short_clauses(to: &mut Lowering, guard: Wire, wires: &[Wire], is_odd: bool) -> Result<(), Error> {
    (0u32..1 << wires.len()).filter(|values| (values.count_ones() % 2 == 1) != is_odd).try_for_each(|values| {
        to.clause(guard, wires.iter().enumerate().map(|(at, &wire)| if values >> at & 1 == 1 { !wire } else { wire }))
    })
}

impl Propagator for Parity {
    fn scope(&self) -> Scope {
        self.equations.iter().flat_map(|equation| &equation.atoms).chain(&*self.idle).copied().collect()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        Gauss::new(&self.equations).start(cx)
    }

    fn incremental(&self) -> Option<Box<dyn Incremental>> {
        Some(Box::new(Gauss::new(&self.equations)))
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        if sense == Sense::Fails {
            let failures: Vec<Wire> = self.equations.iter().map(|_| to.fresh()).collect();
            self.equations.iter().zip(&failures).try_for_each(|(equation, &fails)| equation.lower(to, fails, false))?;
            return to.clause(guard, failures);
        }
        for (equations, has_cycle) in self.systems().into_iter().filter(|system| !system.0.is_empty()) {
            let system = Self { equations: Arc::new(equations), idle: Arc::default() };
            let is_eliminated: bool = has_cycle && system.equations.len() * system.scope().len() <= MAX_CELLS;
            // A decision on the wire of a chain would add an equation that the elimination does not know.
            let is_written = |equation: &&Equation| !is_eliminated || equation.atoms.len() <= SHORT;
            system.equations.iter().filter(is_written).try_for_each(|equation| equation.lower(to, guard, true))?;
            match system.equations.iter().all(|equation| is_written(&equation)) {
                _ if !is_eliminated => {}
                true => to.watch_implied(Box::new(system), guard)?,
                false => to.watch(Box::new(system), guard, sense)?,
            }
        }
        Ok(())
    }
}
