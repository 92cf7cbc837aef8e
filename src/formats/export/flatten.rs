//! Walks an expression by its shapes, pushing complements inwards and pulling quantifiers out.

use rustc_hash::FxHashMap;

use super::{Export, ExportError, Gate, Input};
use crate::{
    Atom, Explanation, Literal, Lowering, Module, Propagator, Shape,
    engine::{Block, Lit, deeper},
    propagator::AtomIndex,
};

struct Flattener {
    export: Export,
    /// Atom `i` of the scope is variable `i + 1`, unless it is rebound.
    scope: AtomIndex,
    rebound: FxHashMap<Atom, i32>,
    /// The inputs of the gates that are being built.
    pending: Vec<Input>,
}

/// Where in the expression the walk is.
#[derive(Clone, Copy)]
struct Place {
    holds: bool,
    /// That of the nearest quantifier around it.
    level: usize,
    /// Whether the gate being built is a conjunction. A like gate adds its inputs to that one.
    in_and: bool,
}

impl Place {
    fn level_of_exists(self) -> usize {
        self.level + usize::from(self.level.is_multiple_of(2) != self.holds)
    }
}

pub fn flatten(module: &Module) -> Result<Export, ExportError> {
    let scope = module.scope();
    let (index, count) = (AtomIndex::new(&scope), scope.len() as u32);
    let export =
        Export { scope, levels: vec![(1..=count).collect()], variables: count, gates: Vec::new(), inputs: Vec::new() };
    let mut flattener = Flattener { export, scope: index, rebound: FxHashMap::default(), pending: Vec::new() };
    flattener.module(&**module, Place { holds: true, level: 0, in_and: true })?;
    flattener.close(true, 0);
    Ok(flattener.export)
}

impl Flattener {
    fn module(&mut self, module: &dyn Propagator, place: Place) -> Result<(), ExportError> {
        deeper(|| match module.shape() {
            Shape::Clauses(clauses)
                if clauses.iter().copied().flatten().all(|l| l.atom().is_plain() && !l.atom().is_constant()) =>
            {
                self.junction(true, place, clauses, |flattener, clause, place| flattener.clause(clause, place))
            }
            Shape::Product(factors) => self.junction(true, place, factors, Self::module),
            Shape::Disjunction(alternatives) => self.junction(false, place, alternatives, Self::module),
            Shape::Complement(operand) => self.module(operand, Place { holds: !place.holds, ..place }),
            Shape::Projection(operand, []) => self.module(operand, place),
            Shape::Projection(operand, hidden) => {
                let level = place.level_of_exists();
                let copies = hidden.iter().map(|&atom| (atom, self.fresh(level))).collect();
                self.rebound(copies, operand, Place { level, ..place })
            }
            Shape::Renaming(operand, pairs) => {
                let renamed = pairs.iter().map(|&(old, new)| (old, self.variable(new))).collect();
                self.rebound(renamed, operand, place)
            }
            Shape::Selection(operand, pairs) => {
                let equalities = pairs.iter().flat_map(|&(one, other)| [[!one, other.into()], [one.into(), !other]]);
                let parts = equalities.map(Some).chain([None]).collect::<Vec<_>>();
                self.junction(true, place, parts, |flattener, part, place| match part {
                    Some(clause) => flattener.clause(&clause, place),
                    None => flattener.module(operand, place),
                })
            }
            Shape::Linear(_) => Err(opaque(module)),
            _ => self.lowered(module, place),
        })
    }

    /// A module that shows no structure may still be lowered to nothing but clauses.
    fn lowered(&mut self, module: &dyn Propagator, place: Place) -> Result<(), ExportError> {
        let (own, scope) = (Module::from(Explanation(module.boxed())), module.scope());
        let problem = Lowering::of(&*if place.holds { own } else { -own }, &scope).map_err(|_| opaque(module))?.problem;
        let mut numbers: Vec<i32> = [0].into_iter().chain(scope.atoms().map(|atom| self.variable(atom))).collect();
        numbers.resize(problem.vars as usize, 0);
        self.block(module, &problem.root, &mut numbers, Place { holds: true, ..place })
    }

    /// `numbers` has the variable for each of the lowering's, or 0 if it has none yet.
    fn block(
        &mut self,
        of: &dyn Propagator,
        block: &Block,
        numbers: &mut [i32],
        mut place: Place,
    ) -> Result<(), ExportError> {
        if block.has_leaves() {
            return Err(opaque(of));
        }
        for var in &block.vars {
            if numbers[var.index()] == 0 {
                place.level = place.level_of_exists();
                numbers[var.index()] = self.fresh(place.level);
            }
        }
        // Each conjunct is a clause, in which a refutation may be one more case.
        self.junction(true, place, 0..block.clauses.len() + block.refutations.len(), |flattener, index, place| {
            let refutation = index.checked_sub(block.clauses.len()).map(|index| &block.refutations[index]);
            let excuse = refutation.map(|refutation| !refutation.guard).filter(|&lit| lit != Lit::FALSE);
            let lits = if refutation.is_some() { excuse.as_slice() } else { &block.clauses[index] };
            if excuse == Some(Lit::TRUE) {
                return flattener.junction(true, place, None::<()>, |_, (), _| Ok(()));
            }
            flattener.junction(false, place, 0..lits.len() + refutation.iter().len(), |flattener, case, place| {
                if let Some(lit) = lits.get(case) {
                    flattener.literal(numbers[lit.var().index()], lit.is_positive(), place);
                    return Ok(());
                }
                let place = Place { holds: !place.holds, ..place };
                deeper(|| refutation.iter().try_for_each(|inner| flattener.block(of, &inner.block, numbers, place)))
            })
        })
    }

    fn clause(&mut self, clause: &[Literal], place: Place) -> Result<(), ExportError> {
        self.junction(false, place, clause, |flattener, literal, place| {
            let variable = flattener.variable(literal.atom());
            flattener.literal(variable, literal.is_positive(), place);
            Ok(())
        })
    }

    fn literal(&mut self, variable: i32, is_positive: bool, place: Place) {
        self.pending.push(Input::Literal(if is_positive == place.holds { variable } else { -variable }));
    }

    /// Adds a conjunction or a disjunction, or its dual under a complement, to the gate being built.
    fn junction<T>(
        &mut self,
        is_and: bool,
        place: Place,
        parts: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
        mut add: impl FnMut(&mut Self, T, Place) -> Result<(), ExportError>,
    ) -> Result<(), ExportError> {
        let (mut parts, start) = (parts.into_iter(), self.pending.len());
        let in_and = if parts.len() == 1 { place.in_and } else { is_and == place.holds };
        parts.try_for_each(|part| add(self, part, Place { in_and, ..place }))?;
        if in_and != place.in_and {
            self.close(in_and, start);
        }
        Ok(())
    }

    /// Replaces the pending inputs from `start` on by a gate over them.
    fn close(&mut self, is_and: bool, start: usize) {
        self.export.inputs.extend(self.pending.drain(start..));
        self.pending.push(Input::Gate(self.export.gates.len() as u32));
        self.export.gates.push(Gate { is_and, end: self.export.inputs.len() });
    }

    fn rebound(
        &mut self,
        bindings: Vec<(Atom, i32)>,
        operand: &dyn Propagator,
        place: Place,
    ) -> Result<(), ExportError> {
        let shadowed: Vec<_> = bindings.into_iter().map(|(atom, new)| (atom, self.rebound.insert(atom, new))).collect();
        self.module(operand, place)?;
        for (atom, old) in shadowed.into_iter().rev() {
            match old {
                Some(old) => self.rebound.insert(atom, old),
                None => self.rebound.remove(&atom),
            };
        }
        Ok(())
    }

    /// An atom that a shape mentions beyond the scope constrains nothing, so any fresh variable will do for it.
    fn variable(&mut self, atom: Atom) -> i32 {
        let outermost = || self.scope.encode(atom.into()).map(|lit| lit.var().index() as i32 + 1);
        self.rebound.get(&atom).copied().or_else(outermost).unwrap_or_else(|| self.fresh(0))
    }

    fn fresh(&mut self, level: usize) -> i32 {
        let export = &mut self.export;
        export.variables += 1;
        export.levels.resize_with(export.levels.len().max(level + 1), Vec::new);
        export.levels[level].push(export.variables);
        export.variables as i32
    }
}

fn opaque(module: &dyn Propagator) -> ExportError {
    ExportError::Opaque { module: module.name() }
}
