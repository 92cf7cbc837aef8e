//! Quantified formulas as nested projections and complements of clauses.

mod cast;
mod circuit;
mod clausal;
mod module;
mod regroup;

pub(crate) use cast::Cast;

use super::{Quantifier, names::Names, prefix::Prefix, rows::Rows};

/// A quantified Boolean formula in the shape of an algebra expression.
///
/// The models of [its module](Self::to_module) are the winning moves of the player who moves first. So the
/// formula is true if that player is existential and has a model, or is universal and has none.
///
/// ```
/// use modsys::{Vocabulary, formats::{Cnf, Game, Quantifier, Source}};
///
/// let game = Game::from(&Cnf::read(&Source::from_text("example", "p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n-1 -2 0\n"))?);
/// let (winning_moves, _) = game.to_module(&mut Vocabulary::new())?;
/// assert_eq!((game.first_player(), winning_moves.solve()?), (Quantifier::Forall, None));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Game {
    variable_count: u32,
    first_player: Quantifier,
    moves: Vec<u32>,
    /// By position in `moves`.
    names: Names,
    /// Each after those that it links to. The last is the whole game.
    parts: Vec<Part>,
}

/// Holds if the hidden variables have values that satisfy the clauses and the links. They shadow any outer
/// variables of the same number.
#[derive(Clone, Debug)]
struct Part {
    hidden: Vec<u32>,
    clauses: Rows<i32>,
    links: Vec<Link>,
}

/// Requires an earlier [`Part`] to hold, or to fail.
#[derive(Clone, Copy, Debug)]
struct Link {
    /// If there is one, the link only counts where this literal is true.
    guard: Option<i32>,
    /// The part's position.
    part: usize,
    /// Whether it must hold.
    holds: bool,
}

impl Game {
    /// Variables run from 1 to this. They are not the file's numbers.
    pub(crate) fn variable_count(&self) -> u32 {
        self.variable_count
    }

    /// The player of the outermost block.
    pub fn first_player(&self) -> Quantifier {
        self.first_player
    }

    /// The variables of the outermost block, as numbered by [`to_module`](Self::to_module), with their names in the
    /// file. Some may be outside the module's scope.
    pub fn moves(&self) -> impl ExactSizeIterator<Item = (u32, &str)> {
        self.moves.iter().enumerate().map(|(position, &variable)| (variable, self.names.get(position as u32)))
    }

    fn new(variable_count: usize, prefix: &Prefix) -> Self {
        let first_player = prefix.blocks().next().map_or(Quantifier::Exists, |(quantifier, _)| quantifier);
        let variable_count = variable_count as u32;
        Self { variable_count, first_player, moves: Vec::new(), names: Names::default(), parts: Vec::new() }
    }

    fn add_move(&mut self, variable: u32, name: &str) {
        self.moves.push(variable);
        self.names.intern(name);
    }

    fn is_existential(&self, level: usize) -> bool {
        level.is_multiple_of(2) == (self.first_player == Quantifier::Exists)
    }

    /// Each block's level. A block that does not matter lets its neighbours merge.
    fn levels<'a>(
        &self,
        blocks: impl Iterator<Item = (Quantifier, &'a [u32])>,
        matters: impl Fn(u32) -> bool,
    ) -> Vec<usize> {
        let mut level = 0;
        let level_of = |(quantifier, block): (Quantifier, &[u32])| {
            let changes = (quantifier == Quantifier::Exists) != self.is_existential(level);
            level += usize::from(changes && block.iter().any(|&variable| matters(variable)));
            level
        };
        blocks.map(level_of).collect()
    }

    /// Adds one part a level, given from the outermost inwards: a player wins where the next one cannot.
    fn nest(&mut self, levels: Vec<Part>) {
        let mut inner = None;
        for mut part in levels.into_iter().rev() {
            part.links.extend(inner.map(|part| Link { guard: None, part, holds: false }));
            inner = Some(self.parts.len());
            self.parts.push(part);
        }
    }
}

impl Part {
    fn new() -> Self {
        Self { hidden: Vec::new(), clauses: Rows::new(), links: Vec::new() }
    }

    fn add(&mut self, clause: impl IntoIterator<Item = i32>) {
        clause.into_iter().for_each(|literal| self.clauses.push(literal));
        self.clauses.close();
    }
}
