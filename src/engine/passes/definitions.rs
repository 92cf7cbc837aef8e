//! Finds the gates in a set of clauses, for congruence closure. A variable may be the output of several.

use crate::engine::ir::{Lists, Lit, Var};

/// A variable in more short clauses is not searched for a truth table.
const MAX_SHORT_CLAUSES: usize = 64;
/// The rows of a truth table in which each of its inputs is true.
pub(super) const COLUMNS: [u8; 3] = [0xAA, 0xCC, 0xF0];

#[derive(Default)]
pub(in crate::engine) struct Definitions {
    /// Each with its truth table, unless it is a conjunction.
    pub(super) outputs: Vec<(Lit, Option<u8>)>,
    pub(super) inputs: Lists<Lit>,
    /// What a unit clause or two binary ones make equal.
    pub pairs: Vec<[Lit; 2]>,
}

impl Definitions {
    /// The facts, the equivalences, and the conjunctions whose outputs are wanted.
    pub fn conjunctions(vars: usize, clauses: &Lists<Lit>, is_wanted: impl Fn(Var) -> bool) -> Self {
        let (mut found, mut binary): (Self, Vec<(u32, Lit)>) = Default::default();
        for clause in clauses.iter() {
            match *clause {
                [fact] => found.pairs.push([fact, Lit::TRUE]),
                [one, other] => {
                    binary.extend((one < other || is_wanted(one.var())).then_some((one.0, other)));
                    binary.extend((other < one || is_wanted(other.var())).then_some((other.0, one)));
                }
                _ => {}
            }
        }
        let partners: Lists<Lit> = Lists::grouped(2 * vars, binary);
        let mut candidates: Vec<(u32, u32)> = Vec::new();
        for (clause, id) in clauses.iter().zip(0..).filter(|(clause, _)| clause.len() > 2) {
            let may_be_output =
                |lit: &&Lit| is_wanted(lit.var()) && partners[(!**lit).index()].len() + 1 >= clause.len();
            candidates.extend(clause.iter().filter(may_be_output).map(|lit| (lit.0, id)));
        }
        let bases: Lists<u32> = Lists::grouped(2 * vars, candidates);
        // By literal: the last output that implied it.
        let mut implied_by: Vec<Lit> = vec![Lit::TRUE; 2 * vars];
        for output in (2..2 * vars as u32).map(Lit) {
            let (others, bases): (&[Lit], &[u32]) = (&partners[output.index()], &bases[output.index()]);
            let others: &[Lit] = if output.is_positive() { others } else { &[] };
            if others.is_empty() && bases.is_empty() {
                continue;
            }
            partners[(!output).index()].iter().for_each(|input| implied_by[input.index()] = output);
            let is_input = |lit: Lit| implied_by[(!lit).index()] == output;
            found.pairs.extend(others.iter().filter(|&&lit| output < lit && is_input(lit)).map(|&lit| [output, !lit]));
            for base in bases.iter().map(|&id| clauses[id as usize].iter().filter(|&&lit| lit != output)) {
                if base.clone().all(|&lit| is_input(lit)) {
                    found.outputs.push((output, None));
                    found.inputs.push(base.map(|&lit| !lit));
                }
            }
        }
        found
    }

    /// Adds the other functions of two or three inputs: exclusive or, if-then-else, majority and so on.
    pub fn add_tables(&mut self, vars: usize, clauses: &Lists<Lit>) {
        let short = clauses.iter().zip(0..).filter(|(clause, _)| (3..=4).contains(&clause.len()));
        let pairs = short.flat_map(|(clause, id)| clause.iter().map(move |lit| (lit.var().0, id)));
        let (mut rests, mut tried): (Vec<Rest>, Vec<[Var; 3]>) = Default::default();
        for (ids, output) in Lists::<u32>::grouped(vars, pairs.collect()).iter().zip((0..).map(Var)) {
            if !(4..=MAX_SHORT_CLAUSES).contains(&ids.len()) {
                continue;
            }
            rests.clear();
            rests.extend(ids.iter().map(|&id| Rest::new(&clauses[id as usize], output)));
            tried.clear();
            let with = || rests.iter().filter(|rest| rest.is_positive);
            for (position, rest) in with().enumerate() {
                tried.push(rest.lits.map(Lit::var));
                tried.extend(with().take(position).filter_map(|other| rest.joined(other)));
            }
            tried.sort_unstable();
            tried.dedup();
            for &inputs in &tried {
                if let Some(table) = table(&rests, inputs) {
                    self.outputs.push((output.is(true), Some(table)));
                    self.inputs.push(inputs.map(|input| input.is(true)));
                }
            }
        }
    }
}

/// A short clause without the output. A missing literal is false, and so comes first.
struct Rest {
    lits: [Lit; 3],
    is_positive: bool,
}

impl Rest {
    fn new(clause: &[Lit], output: Var) -> Self {
        let mut lits: [Lit; 3] = [Lit::FALSE; 3];
        lits.iter_mut().zip(clause.iter().filter(|lit| lit.var() != output)).for_each(|(slot, &lit)| *slot = lit);
        lits.sort_unstable();
        Self { lits, is_positive: clause.contains(&output.is(true)) }
    }

    /// The variables of two pairs that share one.
    fn joined(&self, other: &Self) -> Option<[Var; 3]> {
        let ([Lit::FALSE, a, b], [Lit::FALSE, c, d]) = (self.lits, other.lits) else { return None };
        let mut all: [Var; 3] = match [c, d].map(|lit| lit.var() == a.var() || lit.var() == b.var()) {
            [true, false] => [a, b, d].map(Lit::var),
            [false, true] => [a, b, c].map(Lit::var),
            _ => return None,
        };
        all.sort_unstable();
        Some(all)
    }
}

/// The rows in which the output is true, if in each row a clause over these inputs implies its value.
fn table(rests: &[Rest], inputs: [Var; 3]) -> Option<u8> {
    let rows = |lit: Lit| {
        let column = || inputs.iter().position(|&input| input == lit.var()).map(|position| COLUMNS[position]);
        if lit == Lit::FALSE {
            Some(0)
        } else {
            column().map(|column| if lit.is_positive() { column } else { !column })
        }
    };
    let mut implied: [u8; 2] = [0; 2];
    for rest in rests {
        let satisfied: Option<u8> = rest.lits.iter().try_fold(0, |all, &lit| Some(all | rows(lit)?));
        implied[usize::from(rest.is_positive)] |= !satisfied.unwrap_or(u8::MAX);
    }
    (implied[0] | implied[1] == u8::MAX).then_some(implied[1])
}
