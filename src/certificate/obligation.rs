//! Each claim as some expressions that have no model, and those as the checker sees them.

use crate::{
    algebra::Module,
    checker::{self, Statement},
    engine::{Block, Budget, Leaf, Lit, Lowered, Meaning, Row, Var, name_of},
    error::Error,
    modules::{Clauses, Linear},
    proof::step::{Name, TRUE},
    propagator::{AtomIndex, Lowering, Reading, Runner, Sense, Whole},
    solver::{Limit, Objective},
    structure::{Atom, Int, Literal, Model, Number, PartialStructure, Scope},
};

/// An expression that has no model, or none in which a sum is less than a number.
pub(super) struct Obligation {
    module: Module,
    limit: Option<(Vec<(Number, Literal)>, Number)>,
    /// It says that a given structure is no model.
    pub is_of_model: bool,
}

/// An obligation after its lowering.
pub(super) struct Posed {
    pub lowered: Lowered,
    pub limit: Option<Limit>,
    /// By variable.
    pub atoms: Vec<Option<Atom>>,
    readings: Vec<Reading>,
}

/// The expression, with all atoms of the objective in its scope.
pub(super) fn widened(module: &Module, objective: Option<&Objective>) -> Module {
    let scope: Scope = module.scope();
    let atoms = objective.iter().flat_map(|objective| objective.atoms());
    let outside: Vec<Atom> = atoms.filter(|&atom| !atom.is_constant() && !scope.contains(atom)).collect();
    if outside.is_empty() { module.clone() } else { module.clone() * Module::top().project(outside) }
}

/// The structure with these values of the scope. `None` if they do not fit it.
pub(super) fn structure(scope: &Scope, values: &[i64]) -> Option<Model> {
    let mut model = PartialStructure::new();
    for (atom, &value) in scope.atoms().zip(values) {
        match atom.is_integer().then(|| Int::from(atom)) {
            Some(int) => model.extend(int.contains(value).then(|| int.exactly(value))?),
            None => model.extend([(0..=1).contains(&value).then(|| atom.is(value == 1))?]),
        }
    }
    (scope.len() == values.len()).then(|| Model::new(model))
}

/// The inverse of [`structure`].
pub(super) fn values(scope: &Scope, model: &PartialStructure) -> Result<Vec<i64>, Error> {
    let value = |atom: Atom| {
        let known: Option<i64> =
            if atom.is_integer() { Int::from(atom).value(model) } else { model.value(atom).to_bool().map(i64::from) };
        known.ok_or_else(|| Error::NoProof { reason: format!("the model gives `{atom}` no value") })
    };
    scope.atoms().map(value).collect()
}

impl Obligation {
    pub fn no_model(module: &Module) -> Self {
        Self { module: module.clone(), limit: None, is_of_model: false }
    }

    /// That a structure on the scope is a model, and that none is better.
    pub fn of_model(module: &Module, model: &Model, objective: Option<&Objective>) -> Vec<Self> {
        let fixed: Module = module.clone() * Clauses::from_iter(model.literals().map(|literal| [literal]));
        let mut all: Vec<Self> = vec![Self { module: -fixed.hide(module.scope()), limit: None, is_of_model: true }];
        let Some(objective) = objective else { return all };
        let value: Vec<Number> = objective.value(model);
        for level in 0..value.len() {
            let (terms, cost): (&[(Number, Literal)], Number) = objective.cost(level, &value[level]);
            let as_good: Module = module.clone() * objective.no_worse_than(&value[..level]);
            all.push(match terms.iter().all(|term| term.1.atom().is_plain() && !term.1.atom().is_constant()) {
                true => Self { module: as_good, limit: Some((terms.to_vec(), cost)), is_of_model: false },
                false => Self::no_model(&(as_good * Linear::at_most(terms, cost - Number::ONE))),
            });
        }
        all
    }

    pub fn lower(&self, budget: &Budget) -> Result<Posed, Error> {
        let scope: Scope = self.module.scope();
        let (lowered, atoms, readings): Whole = Lowering::certified(&*self.module, &scope, budget.clone())?;
        let limit: Option<Limit> = self.limit.as_ref().map(|(terms, best)| {
            let index = AtomIndex::new(&scope);
            let lit = |literal: Literal| index.encode(literal).map(|lit| Var(lit.var().0 + 1).is(lit.is_positive()));
            (
                terms.iter().filter_map(|(weight, literal)| Some((weight.clone(), lit(*literal)?))).collect(),
                best.clone(),
            )
        });
        Ok(Posed { lowered, limit, atoms, readings })
    }
}

impl Posed {
    /// The row of the limit, which comes after those of the outermost block.
    pub fn limit_row(&self) -> Option<Row> {
        self.limit.as_ref().map(|(terms, best)| Row::at_most(terms.iter().cloned(), best - &Number::ONE))
    }

    /// Tells this problem from others, so that a mix-up is reported as one. No proof rests on it.
    pub fn fingerprint(&self) -> u64 {
        let mut hash: u64 = self.lowered.problem.vars.into();
        let mut mix = |word: u64| hash = (hash.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        for block in self.lowered.problem.root.tree() {
            [block.vars.len(), block.clauses.len(), block.refutations.len()]
                .into_iter()
                .for_each(|len| mix(len as u64));
            let wires = block.rows.iter().flat_map(Row::lits).chain(block.leaves.iter().flat_map(Leaf::lits));
            block.clauses.items().iter().copied().chain(wires).for_each(|lit| mix(lit.0.into()));
            let numbers = block.rows.iter().flat_map(|row| row.terms.iter().map(|term| &term.0).chain([&row.degree]));
            numbers.for_each(|number| mix(number.to_i64().unwrap_or(-1) as u64));
        }
        hash
    }

    /// It takes the modules along, so it can be called once.
    pub fn statement(&mut self) -> Statement {
        let mut readings: Vec<Option<Reading>> = self.readings.drain(..).map(Some).collect();
        let (blocks, integers, bounds) = Default::default();
        let mut statement = Statement { vars: self.lowered.problem.vars as Name, blocks, integers, bounds };
        let mut open: Vec<(usize, Name, &Block)> = vec![(0, TRUE, &self.lowered.problem.root)];
        while let Some((host, guard, block)) = open.pop() {
            let number: usize = statement.blocks.len();
            statement.blocks.get_mut(host).into_iter().for_each(|host| host.inner.push(number));
            open.extend(block.refutations.iter().rev().map(|inner| (number, name_of(inner.guard), &inner.block)));
            let leaves =
                block.leaves.iter().filter_map(|leaf| plain_leaf(leaf, &mut readings, &mut statement)).collect();
            statement.blocks.push(checker::Block {
                host,
                guard,
                vars: block.vars.iter().map(|var| name_of(var.is(true))).collect(),
                clauses: block.clauses.iter().map(|clause| clause.iter().copied().map(name_of).collect()).collect(),
                rows: block.rows.iter().map(plain_row).collect(),
                leaves,
                inner: Vec::new(),
            });
        }
        statement.blocks[0].rows.extend(self.limit_row().iter().map(plain_row));
        statement
    }
}

fn plain_row(row: &Row) -> checker::Row {
    let term = |(weight, lit): &(Number, Lit)| (weight.clone(), name_of(*lit));
    checker::Row { terms: row.terms.iter().map(term).collect(), degree: row.degree.clone() }
}

/// `None` for a leaf that constrains nothing, or that declares an integer.
fn plain_leaf(leaf: &Leaf, readings: &mut [Option<Reading>], statement: &mut Statement) -> Option<checker::Leaf> {
    let wires = || leaf.wires.iter().map(|&(lit, polarity)| (name_of(lit), polarity));
    let number: usize = match &leaf.meaning {
        Meaning::Module(number) => *number,
        Meaning::Integer(domain, values) => {
            let integer: Name = name_of(leaf.wires[0].0);
            statement.integers.push((integer, domain.clone()));
            statement.bounds.extend(wires().skip(1).zip(values.iter()).map(|(wire, &least)| (wire.0, integer, least)));
            return None;
        }
        Meaning::Maximal(_) => unreachable!("only a pass makes such a leaf"),
    };
    let meaning: checker::Meaning = match readings[number].take()? {
        Reading::Advice => return None,
        Reading::Sum(weights, degree) => checker::Meaning::Sum(weights, degree),
        Reading::Module(module, Sense::Holds) => checker::Meaning::Accepts(Runner::new(module)),
        Reading::Module(module, Sense::Fails) => checker::Meaning::Rejects(Runner::new(module)),
    };
    Some(checker::Leaf { number: number as u32, guard: name_of(leaf.guard), wires: wires().collect(), meaning })
}
