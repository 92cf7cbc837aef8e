//! The steps that change a block and keep its meaning: a choice becomes a gate, or the clauses give way to others.

use super::{Block, Checker, Database, Fault, Variables, context::Context, require, variables::code};
use crate::{proof::step::Name, structure::Polarity};

/// The most decisions in showing that a gate's clauses define it.
const MAX_DECISIONS: usize = 1 << 12;

/// By literal, in the blocks as they were at first.
pub(super) struct Uses {
    /// The clauses of its own block that have it.
    clauses: Vec<Vec<u32>>,
    /// Whether its block may gain from it in any other way.
    is_wanted: Vec<bool>,
}

impl Uses {
    fn new(blocks: &[Block], variables: &Variables) -> Self {
        let mut uses =
            Self { clauses: vec![Vec::new(); 2 * variables.len()], is_wanted: vec![false; 2 * variables.len()] };
        let mut is_odd: Vec<bool> = vec![false; blocks.len()];
        for (number, block) in blocks.iter().enumerate().skip(1) {
            is_odd[number] = !is_odd[block.host];
            // Each negation on the way to the owner flips the polarity.
            let mut want = |name: Name| {
                let is_turned: bool = is_odd[number] != is_odd[variables.owner(name)];
                uses.is_wanted[code(if is_turned { -name } else { name })] = true;
            };
            want(block.guard);
            block.rows.iter().flat_map(|row| &row.terms).for_each(|term| want(term.1));
            for leaf in &block.leaves {
                want(-leaf.guard);
                for &(wire, polarity) in &leaf.wires {
                    [wire].into_iter().filter(|_| polarity.contains(Polarity::POSITIVE)).for_each(&mut want);
                    [-wire].into_iter().filter(|_| polarity.contains(Polarity::NEGATIVE)).for_each(&mut want);
                }
            }
            for (clause, id) in block.clauses.iter().zip(0..) {
                for &name in clause {
                    if variables.owner(name) == number { uses.clauses[code(name)].push(id) } else { want(name) }
                }
            }
        }
        uses
    }
}

/// Whether the assumptions have no model, as far as trying the values of the first `vars` variables shows.
fn refutes(database: &mut Database, assumptions: &[u32], vars: u32, decisions: &mut usize) -> bool {
    let start: usize = database.trail().len();
    let mut is_refuted: bool = !database.assume(assumptions.iter().copied());
    for lit in 0..2 * vars {
        if !is_refuted && database.value(lit) == 0 && database.implies(&[lit]) {
            is_refuted = !database.assume([lit]);
        }
    }
    if let Some(open) = (0..2 * vars).rfind(|&lit| database.value(lit) == 0).filter(|_| !is_refuted) {
        *decisions += vars as usize;
        is_refuted = *decisions < MAX_DECISIONS * 64
            && [open, open ^ 1].into_iter().all(|lit| refutes(database, &[lit], vars, decisions));
    }
    database.undo(start);
    is_refuted
}

impl Checker {
    /// Where a literal is false and its condition is true, turning it true must be harmless, or else that cannot be.
    pub(super) fn gate(&mut self, gate @ [lit, when, unless]: [Name; 3]) -> Result<(), Fault> {
        require(!self.has_begun, "gates come before all steps but definitions")?;
        let Self { blocks, variables, current, .. } = self;
        variables.check_exists(lit)?;
        let origin: usize = variables.owner(lit);
        variables.check_choice(lit, origin)?;
        require(origin > 0 && variables.encloses(*current, origin), "the gate is of no inner block here")?;
        [when, unless].into_iter().try_for_each(|name| variables.check_visible(name, *current))?;
        let uses: &Uses = self.uses.get_or_insert_with(|| Uses::new(blocks, variables));
        let clauses = |name: Name| uses.clauses[code(name)].iter().map(|&id| &blocks[origin].clauses[id as usize]);

        let mut context = Context::new(origin, false);
        context.import(&[when, unless], variables)?;
        let ([is_true, is_false], vars) =
            ([when, unless].map(|name| context.lit(name)), context.database.vars() as u32);
        for assumptions in [[is_true, is_false], [is_true ^ 1, is_false ^ 1]] {
            require(
                refutes(&mut context.database, &assumptions, vars, &mut 0),
                "the gate's conditions are not opposite",
            )?;
        }
        let mut doubtful: Vec<(Name, Name)> = Vec::new();
        for (side, condition) in [(lit, when), (-lit, unless)] {
            let mut is_harmless: bool = !uses.is_wanted[code(-side)];
            for clause in clauses(-side) {
                let rest = clause.iter().map(|&name| if name == -side { -condition } else { name });
                is_harmless = is_harmless && context.implies(&Vec::from_iter(rest), variables)?;
            }
            doubtful.extend((!is_harmless).then_some((side, condition)));
        }
        for &(side, _) in &doubtful {
            clauses(side).try_for_each(|clause| context.add(clause, variables))?;
        }
        for (side, condition) in doubtful {
            let assumptions: Vec<u32> = context.import(&[-side, condition], variables)?.to_vec();
            require(
                refutes(&mut context.database, &assumptions, vars, &mut 0),
                "the block may need another value of the gate",
            )?;
        }
        variables.define_gate(gate, *current)
    }

    pub(super) fn restated(&mut self, clause: &[Name]) -> Result<(), Fault> {
        require(!self.has_locals, "a block is restated before any play or count")?;
        self.restated.entry(self.current).or_default().push(clause.to_vec());
        self.within(|context, variables| context.check(clause, variables))
    }

    /// The new clauses follow from the block. What they replace must follow from them.
    pub(super) fn restate(&mut self, dropped: &[u32]) -> Result<(), Fault> {
        require(!self.has_locals && self.current > 0, "only an inner block is restated, before any play or count")?;
        let clauses: Vec<Vec<Name>> = self.restated.remove(&self.current).unwrap_or_default();
        let mut context = Context::new(self.current, true);
        clauses.iter().try_for_each(|clause| context.add(clause, &self.variables))?;
        self.blocks[self.current].clauses.iter().try_for_each(|clause| context.check(clause, &self.variables))?;
        for &number in dropped {
            let inner: usize = self.inner_block(number)?;
            for &name in self.cores[inner].as_ref().ok_or("a block that is dropped has no core")? {
                context.check(&[-self.blocks[inner].guard, -name], &self.variables)?;
            }
        }
        let (block, mut dropped): (&mut Block, Vec<u32>) = (&mut self.blocks[self.current], dropped.to_vec());
        dropped.sort_unstable();
        block.inner.retain(|&inner| dropped.binary_search(&(inner as u32)).is_err());
        block.clauses = clauses;
        (self.contexts[self.current], self.indices[self.current]) = (None, None);
        Ok(())
    }
}
