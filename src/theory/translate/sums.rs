//! Translates counts and sums: "at most one" to clauses, and all others to linear constraints.

use super::{Block, Translator};
use crate::{Error, Literal, modules::Linear, theory::circuit::Wire};

/// The most literals of an "at most one" that get a clause for each pair.
const PAIRWISE_LIMIT: usize = 64;

impl Translator<'_> {
    /// Requires that the weights of the true wires reach the bound, or if `negated` that they do not.
    pub(super) fn require_sum(
        &mut self,
        block: &mut Block,
        terms: &[(i128, Wire)],
        bound: i128,
        negated: bool,
    ) -> Result<(), Error> {
        let total: i128 = terms.iter().map(|(weight, _)| weight).sum();
        let bound = if negated { total - bound + 1 } else { bound };
        let named = |&(weight, wire): &(i128, Wire)| Ok((weight, self.name(block, wire.negated_if(negated))?));
        let terms = terms.iter().map(named).collect::<Result<Vec<_>, Error>>()?;
        if total == terms.len() as i128 && bound == total - 1 {
            return self.require_all_but_one(block, &terms.into_iter().map(|(_, literal)| literal).collect::<Vec<_>>());
        }
        block.add(Linear::at_least(terms, bound).into());
        Ok(())
    }

    fn require_all_but_one(&mut self, block: &mut Block, literals: &[Literal]) -> Result<(), Error> {
        let mut either = |one, other| _ = block.clauses.add(block.unless.iter().copied().chain([one, other]));
        if literals.len() <= PAIRWISE_LIMIT {
            for (position, &first) in literals.iter().enumerate() {
                literals[position + 1..].iter().for_each(|&second| either(first, second));
            }
            return Ok(());
        }
        // A ladder: each rung is true if a literal up to it is false.
        let mut all_so_far = literals[0];
        for &literal in &literals[1..] {
            let rung = self.auxiliaries.fresh()?;
            block.hidden.push(rung);
            either(all_so_far, literal);
            either(all_so_far, rung.into());
            either(literal, rung.into());
            all_so_far = !rung;
        }
        Ok(())
    }
}
