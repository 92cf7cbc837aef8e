//! Checks that a witness is a model of its block wherever a clause is false.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Block, Checker, Fault, Kind, Variables, ranges::Lows, require};
use crate::{
    proof::step::{Name, Witness},
    stack::deeper,
    structure::Number,
};

/// Finds the clauses of a block that a witness must be checked against, from the choices in which it is unusual.
pub(super) struct Index {
    /// Those that the usual choices do not satisfy.
    open: Vec<u32>,
    /// By literal of a choice.
    occurrences: FxHashMap<Name, Vec<u32>>,
    /// By clause: the last witness that is known to satisfy it.
    satisfied_by: Vec<u64>,
    witnesses: u64,
}

impl Index {
    fn new(number: usize, block: &Block, variables: &Variables) -> Self {
        let (mut open, mut occurrences): (Vec<u32>, FxHashMap<Name, Vec<u32>>) = Default::default();
        for (clause, id) in block.clauses.iter().zip(0..) {
            let mut is_open: bool = true;
            for &name in clause.iter().filter(|&&name| variables.owner(name) == number) {
                if let Kind::Choice(usual) = *variables.kind(name) {
                    occurrences.entry(name).or_default().push(id);
                    is_open &= usual != (name > 0);
                }
            }
            open.extend(is_open.then_some(id));
        }
        Self { open, occurrences, satisfied_by: vec![0; block.clauses.len()], witnesses: 0 }
    }
}

/// Three-valued evaluation, within a block whose choices are all made.
struct Evaluation<'a> {
    block: usize,
    variables: &'a Variables,
    lows: &'a mut Lows,
    unknown: FxHashSet<Name>,
}

impl Evaluation<'_> {
    fn holds(&mut self, name: Name) -> bool {
        self.value(name) == Some(true)
    }

    fn value(&mut self, name: Name) -> Option<bool> {
        let (variables, var): (&Variables, Name) = (self.variables, name.abs());
        let (low, high): (i64, i64) = self.lows.range(name, variables);
        let is_own: bool = variables.owner(var) == self.block;
        let value: Option<bool> = match variables.kind(var) {
            _ if low == high => return Some(low > 0),
            Kind::Choice(usual) if is_own => return Some(*usual == (name > 0)),
            Kind::And(_) | Kind::Gate { .. } if self.unknown.contains(&var) => return None,
            Kind::And(inputs) => deeper(|| self.all(inputs)),
            &Kind::Gate { when, unless, .. } if is_own => deeper(|| self.value(when).or_else(|| self.value(-unless))),
            _ => return None,
        };
        match value {
            Some(value) => _ = self.lows.raise(if value { var } else { -var }, 1, variables),
            None => _ = self.unknown.insert(var),
        }
        value.map(|value| value == (name > 0))
    }

    fn all(&mut self, inputs: &[Name]) -> Option<bool> {
        let mut so_far: Option<bool> = Some(true);
        for &input in inputs {
            match self.value(input) {
                Some(false) => return Some(false),
                value => so_far = so_far.and(value),
            }
        }
        so_far
    }

    fn range(&mut self, wire: Name) -> (i64, i64) {
        let is_integer: bool = matches!(self.variables.kind(wire), Kind::Integer(_));
        match (!is_integer).then(|| self.value(wire)).flatten() {
            Some(value) => (value.into(), value.into()),
            None => self.lows.range(wire, self.variables),
        }
    }
}

impl Checker {
    pub(super) fn set_usual(&mut self, choices: &[Name]) -> Result<(), Fault> {
        self.indices[self.current] = None;
        choices.iter().try_for_each(|&name| {
            self.variables.check_choice(name, self.current).map(|()| self.variables.set_usual(name))
        })
    }

    pub(super) fn witness(&mut self, witness: &Witness) -> Result<(), Fault> {
        let block: usize = self.inner_block(witness.block)?;
        self.within(|context, variables| context.import(&witness.clause, variables).map(drop))?;
        self.lows.clear(&self.variables);
        if witness.clause.iter().all(|&name| self.lows.raise(-name, 1, &self.variables)) {
            require(
                self.lows.low(self.blocks[block].guard, &self.variables) > 0,
                "the clause lacks the block's guard",
            )?;
            self.assume_choices(block, witness)?;
            // The evaluation does not notice a clause that denies a gate along with all that makes it true.
            self.check_model(block, &witness.choices).or_else(|fault| {
                self.within(|context, variables| context.check(&witness.clause, variables)).or(Err(fault))
            })?;
        }
        self.add(&witness.clause)
    }

    fn assume_choices(&mut self, block: usize, Witness { choices, values, .. }: &Witness) -> Result<(), Fault> {
        let Self { variables, lows, .. } = self;
        for &name in choices {
            variables.check_choice(name, block)?;
            require(lows.raise(name, 1, variables), "the witness has both values of a variable")?;
        }
        for &(integer, value) in values {
            variables.check_exists(integer)?;
            let is_own: bool = variables.owner(integer) == block && matches!(variables.kind(integer), Kind::Integer(_));
            require(
                is_own && lows.confine(integer, (value, value), variables),
                "no integer of the block has this value",
            )?;
        }
        Ok(())
    }

    fn check_model(&mut self, number: usize, choices: &[Name]) -> Result<(), Fault> {
        let Self { blocks, variables, lows, indices, cores, .. } = self;
        let mut model = Evaluation { block: number, variables, lows, unknown: FxHashSet::default() };
        let block: &Block = &blocks[number];
        let Index { open, occurrences, satisfied_by, witnesses } =
            &mut **indices[number].get_or_insert_with(|| Index::new(number, block, variables).into());
        *witnesses += 1;
        let with = |name: Name| occurrences.get(&name).into_iter().flatten();
        choices.iter().flat_map(|&name| with(name)).for_each(|&id| satisfied_by[id as usize] = *witnesses);
        for &id in open.iter().chain(choices.iter().flat_map(|&name| with(-name))) {
            let clause: &[Name] = &block.clauses[id as usize];
            if std::mem::replace(&mut satisfied_by[id as usize], *witnesses) != *witnesses
                && !clause.iter().any(|&name| model.holds(name))
            {
                return Err(format!("the witness does not satisfy the clause {clause:?} of block {number}"));
            }
        }
        for row in &block.rows {
            let sum: Number = row.terms.iter().filter(|term| model.holds(term.1)).map(|term| &term.0).sum();
            require(sum >= row.degree, "the witness does not satisfy a row")?;
        }
        for &inner in &block.inner {
            let is_refuted: bool = model.holds(-blocks[inner].guard)
                || cores[inner].as_ref().is_some_and(|core| core.iter().all(|&name| model.holds(-name)));
            if !is_refuted {
                return Err(format!("no core shows that block {inner} has no model under the witness"));
            }
        }
        for leaf in &mut blocks[number].leaves {
            if !model.holds(-leaf.guard) {
                leaf.check_all(leaf.wires.iter().map(|wire| model.range(wire.0)).collect(), true, variables)?;
            }
        }
        Ok(())
    }
}
