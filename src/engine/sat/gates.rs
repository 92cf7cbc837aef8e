//! Finds clauses that define a variable as a function of others.
//!
//! Each search takes `sides`: the clauses that contain `output`, and those that contain its negation. If it finds a
//! gate, it moves the gate's clauses to the front of both lists, and returns how many they are.

use super::{Lit, Var};

/// The search for an if-then-else is cubic in the number of clauses.
const MAX_CHOICE_CLAUSES: usize = 24;
const MAX_TABLE_CLAUSES: usize = 32;
/// The rows of a truth table in which each of its six inputs is true.
const COLUMNS: [u64; 6] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
    0xFF00_FF00_FF00_FF00,
    0xFFFF_0000_FFFF_0000,
    0xFFFF_FFFF_0000_0000,
];

pub(crate) struct GateFinder<'a, F> {
    /// The literals of a clause.
    pub lits: F,
    /// By literal. All are false between searches.
    pub marks: &'a mut [bool],
}

impl<F> GateFinder<'_, F> {
    /// `output` or its negation implies each input, and all of them together imply it. With one input, this is an
    /// equivalence.
    pub fn conjunction<'c, C: Copy>(
        &mut self,
        output: Lit,
        sides: [&mut [C]; 2],
        min_inputs: usize,
    ) -> Option<[usize; 2]>
    where
        F: Fn(C) -> &'c [Lit],
    {
        let [with, against] = sides;
        let positive: Option<[usize; 2]> = self.inputs_of(output, with, against, min_inputs).map(|inputs| [1, inputs]);
        positive.or_else(|| self.inputs_of(!output, against, with, min_inputs).map(|inputs| [inputs, 1]))
    }

    fn inputs_of<'c, C: Copy>(
        &mut self,
        output: Lit,
        with: &mut [C],
        against: &mut [C],
        min_inputs: usize,
    ) -> Option<usize>
    where
        F: Fn(C) -> &'c [Lit],
    {
        let Self { lits, marks } = self;
        let implied = |clause: C| match *lits(clause) {
            [first, second] => Some(if first == !output { second } else { first }),
            _ => None,
        };
        let set_marks = |marks: &mut [bool], value: bool| {
            against.iter().filter_map(|&clause| implied(clause)).for_each(|input| marks[input.index()] = value);
        };
        set_marks(marks, true);
        let is_base =
            |base: &[Lit]| base.len() > min_inputs && base.iter().all(|&l| l == output || marks[(!l).index()]);
        let base: Option<usize> = with.iter().position(|&clause| is_base(lits(clause)));
        set_marks(marks, false);
        with.swap(0, base?);
        lits(with[0]).iter().for_each(|&lit| marks[(!lit).index()] = true);
        let mut inputs: usize = 0;
        for index in 0..against.len() {
            if implied(against[index]).is_some_and(|input| marks[input.index()]) {
                against.swap(inputs, index);
                inputs += 1;
            }
        }
        lits(with[0]).iter().for_each(|&lit| marks[(!lit).index()] = false);
        Some(inputs)
    }

    /// If a condition holds, `output` equals one literal, and otherwise another. This covers exclusive or.
    pub fn if_then_else<'c, C: Copy>(&self, output: Lit, [with, against]: [&mut [C]; 2]) -> Option<[usize; 2]>
    where
        F: Fn(C) -> &'c [Lit],
    {
        if with.len().max(against.len()) > MAX_CHOICE_CLAUSES {
            return None;
        }
        let rest = |clause: C| match *(self.lits)(clause) {
            [own, a, b] | [a, own, b] | [a, b, own] if own.var() == output.var() => Some([a, b]),
            _ => None,
        };
        // Each entry says: unless this literal holds, two clauses tie `output` to some other literal.
        let mut halves: Vec<(Lit, usize, usize)> = Vec::new();
        for index in 0..with.len() {
            let Some([a, b]) = rest(with[index]) else { continue };
            for (unless, value) in [(a, b), (b, a)] {
                let is_converse = |&other: &C| [Some([unless, !value]), Some([!value, unless])].contains(&rest(other));
                let Some(converse) = against.iter().position(is_converse) else { continue };
                if let Some(&(_, earlier, its_converse)) = halves.iter().find(|half| half.0 == !unless) {
                    with.swap(0, earlier);
                    with.swap(1, index);
                    against.swap(0, its_converse.min(converse));
                    against.swap(1, its_converse.max(converse));
                    return Some([2, 2]);
                }
                halves.push((unless, index, converse));
            }
        }
        None
    }

    /// The earliest clauses, over at most six other variables, leave `output` exactly one value in every row.
    pub fn table<'c, C: Copy + Ord>(&self, output: Lit, mut sides: [&mut [C]; 2]) -> Option<[usize; 2]>
    where
        F: Fn(C) -> &'c [Lit],
    {
        if sides[0].len() + sides[1].len() > MAX_TABLE_CLAUSES {
            return None;
        }
        sides.iter_mut().for_each(|side| side.sort_unstable());
        let mut inputs: Vec<Var> = Vec::new();
        let (mut may_be, mut signs, mut taken): ([u64; 2], [u8; 2], [usize; 2]) = ([u64::MAX; 2], [0; 2], [0; 2]);
        // An input of one sign only is idle here, and may be a one-sided gate, which a definition must not read.
        while may_be[0] != !may_be[1] || signs[0] != signs[1] {
            let (&clause, side) = (0..2).filter_map(|side| Some((sides[side].get(taken[side])?, side))).min()?;
            taken[side] += 1;
            let mut rest: u64 = 0;
            for lit in (self.lits)(clause).iter().filter(|lit| lit.var() != output.var()) {
                let position: usize = inputs.iter().position(|&input| input == lit.var()).unwrap_or_else(|| {
                    inputs.push(lit.var());
                    inputs.len() - 1
                });
                rest |= if lit.is_positive() { *COLUMNS.get(position)? } else { !*COLUMNS.get(position)? };
                signs[usize::from(lit.is_positive())] |= 1 << position;
            }
            may_be[side] &= rest;
        }
        Some(taken)
    }
}
