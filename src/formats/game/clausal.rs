//! The game of a QDIMACS formula: each clause sits at the level of its innermost existential variable.

use super::{Cast, Game, Part, cast::Role};
use crate::{
    engine::Circuit,
    formats::{Cnf, numbering::Numbering, prefix::Prefix, rows::Rows},
};

impl From<&Cnf> for Game {
    /// Without a prefix, every variable that occurs is existential.
    fn from(cnf: &Cnf) -> Self {
        Self::of_clauses(cnf, false).0
    }
}

impl Game {
    /// The cast is empty, unless the game is for a strategy.
    pub(super) fn of_clauses(cnf: &Cnf, is_for_strategy: bool) -> (Self, Cast) {
        let occurrences = cnf.clauses().flatten().map(|literal| literal.unsigned_abs());
        let numbering = Numbering::of(occurrences.chain(cnf.prefix().flat_map(|(_, block)| block).copied()));
        let renumber = |number| numbering.position(number).map_or(0, |position| position as u32 + 1);
        let count = numbering.numbers().len();
        let mut prefix = Prefix::default();
        for (quantifier, block) in cnf.prefix() {
            block.iter().for_each(|&number| prefix.push(quantifier, renumber(number)));
        }
        if !cnf.is_quantified() {
            prefix.bind_free((1..=count as u32).collect());
        }

        let mut game = Self::new(count, &prefix);
        let mut block_of = vec![0; count + 1];
        for (index, (_, block)) in prefix.blocks().enumerate() {
            block.iter().for_each(|&variable| block_of[variable as usize] = index);
        }
        for &variable in prefix.blocks().take(1).flat_map(|(_, block)| block) {
            game.add_move(variable, &numbering.numbers()[variable as usize - 1].to_string());
        }
        let clauses = cnf.clauses().map(|clause| clause.iter().map(|l| l.signum() * renumber(l.unsigned_abs()) as i32));
        let clauses = game.reduce(clauses, &block_of, is_for_strategy);

        let mut used = vec![false; count + 1];
        clauses.iter().flatten().for_each(|literal| used[literal.unsigned_abs() as usize] = true);
        let levels = game.levels(prefix.blocks(), |variable| used[variable as usize]);
        let level_of = |variable: u32| levels[block_of[variable as usize]];
        let mut parts = vec![Part::new(); if game.is_existential(0) { 1 } else { 2 }];
        for clause in clauses.iter() {
            let innermost = clause.iter().map(|literal| level_of(literal.unsigned_abs())).max().unwrap_or(0);
            let level = innermost + usize::from(!game.is_existential(innermost));
            parts.resize_with(parts.len().max(level + 1), Part::new);
            parts[level].add(clause.iter().copied());
        }
        for variable in (1..=count as u32).filter(|&v| used[v as usize] && block_of[v as usize] > 0) {
            parts[level_of(variable)].hidden.push(variable);
        }
        game.nest(parts);
        let mut variables: Vec<Role> = Vec::new();
        for (quantifier, block) in prefix.blocks().filter(|_| is_for_strategy) {
            let name = |number: u32| numbering.numbers()[number as usize - 1].to_string();
            variables.extend(block.iter().map(|&number| Role { number, name: name(number), quantifier }));
        }
        (game, Cast { variables, circuit: Circuit::default() })
    }

    /// Drops tautologies, and the universal literals that come after all of a clause's existential ones. Those of
    /// the outermost block stay, since they tell which move wins.
    fn reduce(
        &self,
        clauses: impl Iterator<Item: Iterator<Item = i32>>,
        block_of: &[usize],
        keeps_all: bool,
    ) -> Rows<i32> {
        let block = |literal: &i32| block_of[literal.unsigned_abs() as usize];
        let (mut reduced, mut clause) = (Rows::new(), Vec::new());
        let mut last_seen = vec![(0, 0); block_of.len()];
        for (stamp, literals) in (1usize..).zip(clauses) {
            clause.clear();
            let mut tautology = false;
            for literal in literals {
                match std::mem::replace(&mut last_seen[literal.unsigned_abs() as usize], (stamp, literal)) {
                    (seen, earlier) if seen == stamp => tautology |= earlier != literal,
                    _ => clause.push(literal),
                }
            }
            if !tautology {
                let innermost = clause.iter().map(block).filter(|&block| self.is_existential(block)).max().unwrap_or(0);
                clause
                    .iter()
                    .filter(|literal| keeps_all || block(literal) <= innermost)
                    .for_each(|&literal| reduced.push(literal));
                reduced.close();
            }
        }
        reduced
    }
}
