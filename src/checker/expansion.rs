//! Expansion: a block that must have no model has none under these choices of the opponent.
//!
//! The blocks of the own player further in get new variables for an answer, which exists if they have a model. The
//! circuit that results must be defined already: the checker only finds it.

use rustc_hash::FxHashMap;

use super::{Checker, Fault, Kind, require};
use crate::{
    proof::step::{Name, Play, TRUE},
    stack::deeper,
};

pub(super) struct Played {
    host: usize,
    earlier: u32,
    block: usize,
    is_own: bool,
    /// What stands for the variables that it lists.
    values: FxHashMap<Name, Name>,
}

/// The plays of one step, and what stands for each variable in them.
struct Instance<'a> {
    checker: &'a Checker,
    /// By the earlier play and the block.
    plays: FxHashMap<(u32, usize), u32>,
    /// By block: its play, for the blocks on the way to the current one.
    open: FxHashMap<usize, u32>,
    images: FxHashMap<Name, Name>,
}

impl Checker {
    fn played(&self, number: u32) -> Result<&Played, Fault> {
        let played: Option<&Played> = self.plays.get((number as usize).wrapping_sub(1));
        played.filter(|played| played.host == self.current).ok_or_else(|| format!("this block has no play {number}"))
    }

    pub(super) fn play(&mut self, Play { earlier, block, choices }: &Play) -> Result<(), Fault> {
        let before: Option<&Played> = (*earlier > 0).then(|| self.played(*earlier)).transpose()?;
        let (around, is_own): (usize, bool) =
            before.map_or((self.current, false), |before| (before.block, !before.is_own));
        let (block, mut values): (usize, FxHashMap<Name, Name>) = (self.block(*block)?, FxHashMap::default());
        require(block > 0 && self.blocks[block].host == around, "the block is not inside that of the earlier play")?;
        self.has_locals = true;
        for &name in choices {
            self.variables.check_choice(name, block)?;
            let value: Name = if is_own { self.variables.define_local(self.current)? } else { TRUE * name.signum() };
            require(values.insert(name.abs(), value).is_none(), "the play has a variable twice")?;
        }
        self.plays.push(Played { host: self.current, earlier: *earlier, block, is_own, values });
        Ok(())
    }

    pub(super) fn expand(&mut self, numbers: &[u32]) -> Result<(), Fault> {
        let key = |&number: &u32| self.played(number).map(|played| ((played.earlier, played.block), number));
        let plays: FxHashMap<(u32, usize), u32> = numbers.iter().map(key).collect::<Result<_, Fault>>()?;
        let first: &Played = self.played(numbers.first().copied().unwrap_or_default())?;
        require(first.earlier == 0, "the first play comes after another")?;
        let (block, open, images) = (first.block, FxHashMap::default(), FxHashMap::default());
        self.last_win = Instance { checker: self, plays, open, images }.wins(numbers[0])?;
        self.add(&[-self.blocks[block].guard, -self.last_win])
    }
}

impl Instance<'_> {
    /// A literal that implies that an opponent's block has a model, or that follows if an own block has one.
    fn wins(&mut self, play: u32) -> Result<Name, Fault> {
        let (checker, played): (&Checker, &Played) = (self.checker, self.checker.played(play)?);
        let block = &checker.blocks[played.block];
        require(
            played.is_own || block.rows.is_empty() && block.leaves.is_empty(),
            "the opponent has more than clauses",
        )?;
        self.open.insert(played.block, play);
        let mut conditions: Vec<Name> = Vec::new();
        for clause in &block.clauses {
            let negations: Vec<Name> = clause.iter().map(|&name| self.image(-name)).collect::<Result<_, Fault>>()?;
            conditions.push(-self.and(negations)?);
        }
        for &inner in &block.inner {
            let holds: Name = match self.plays.get(&(play, inner)) {
                Some(&later) => deeper(|| self.wins(later))?,
                None if played.is_own => -TRUE,
                None => TRUE,
            };
            let guard: Name = self.image(checker.blocks[inner].guard)?;
            conditions.push(-self.and(vec![guard, holds])?);
        }
        self.and(conditions)
    }

    fn and(&self, inputs: Vec<Name>) -> Result<Name, Fault> {
        self.checker
            .variables
            .find_and(inputs)
            .ok_or_else(|| "a conjunction of the expansion is not defined".to_owned())
    }

    /// Each block has one play in a step, so each variable has one image.
    fn image(&mut self, name: Name) -> Result<Name, Fault> {
        let (checker, var): (&Checker, Name) = (self.checker, name.abs());
        let Some(&play) = self.open.get(&checker.variables.owner(var)) else { return Ok(name) };
        let played: &Played = checker.played(play)?;
        let image: Name = match (played.values.get(&var).or(self.images.get(&var)), checker.variables.kind(var)) {
            (Some(&image), _) => return Ok(image * name.signum()),
            (None, &Kind::Gate { when, .. }) => deeper(|| self.image(when))?,
            (None, Kind::And(inputs)) => {
                let image = |&input: &Name| deeper(|| self.image(input));
                let inputs: Vec<Name> = inputs.iter().map(image).collect::<Result<_, Fault>>()?;
                self.and(inputs)?
            }
            _ => return Err(format!("the play gives {var} no value")),
        };
        self.images.insert(var, image);
        Ok(image * name.signum())
    }
}
