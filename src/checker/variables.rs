//! The variables of a certificate: what each means, and which block decides it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Fault, Statement, require};
use crate::{
    proof::step::{Name, TRUE},
    structure::Domain,
};

pub(crate) enum Kind {
    /// Its block chooses it. It has this value where a witness does not say.
    Choice(bool),
    Integer(Arc<Domain>),
    /// An integer reaches a value.
    Bound(Name, i64),
    /// All of these are true. The constant has none.
    And(Box<[Name]>),
    /// It was a choice of the block `origin`, and equals `when`. It is false if `unless` is true.
    Gate {
        when: Name,
        unless: Name,
        origin: u32,
    },
    /// It means something in the context of its block only.
    Local,
}

pub(crate) struct Variables {
    /// By variable: its kind, the innermost block that it depends on, and whether a definition reads it.
    kinds: Vec<Kind>,
    owners: Vec<u32>,
    is_read: Vec<bool>,
    conjunctions: FxHashMap<Box<[Name]>, Name>,
    /// By block: the first after those inside it.
    ends: Vec<usize>,
}

pub(super) fn index(name: Name) -> usize {
    name.unsigned_abs() as usize
}

/// A position for each literal.
pub(super) fn code(name: Name) -> usize {
    2 * index(name) + usize::from(name < 0)
}

impl Variables {
    pub(super) fn new(Statement { vars, blocks, integers, bounds }: &Statement) -> Self {
        let mut kinds: Vec<Kind> = (0..=*vars).map(|_| Kind::Choice(false)).collect();
        kinds[index(TRUE)] = Kind::And([].into());
        integers.iter().for_each(|(name, domain)| kinds[index(*name)] = Kind::Integer(Arc::clone(domain)));
        bounds.iter().for_each(|&(name, integer, least)| kinds[index(name)] = Kind::Bound(integer, least));
        let (mut owners, mut ends): (Vec<u32>, Vec<usize>) = (vec![0; kinds.len()], (1..=blocks.len()).collect());
        for (number, block) in blocks.iter().enumerate().rev() {
            block.vars.iter().for_each(|&var| owners[index(var)] = number as u32);
            ends[block.host] = ends[block.host].max(ends[number]);
        }
        Self { is_read: vec![false; kinds.len()], kinds, owners, conjunctions: FxHashMap::default(), ends }
    }

    /// One more than the last variable.
    pub fn len(&self) -> usize {
        self.kinds.len()
    }

    pub fn kind(&self, name: Name) -> &Kind {
        &self.kinds[index(name)]
    }

    pub fn owner(&self, name: Name) -> usize {
        self.owners[index(name)] as usize
    }

    /// Whether `inner` is `outer` or lies inside it.
    pub fn encloses(&self, outer: usize, inner: usize) -> bool {
        (outer..self.ends[outer]).contains(&inner)
    }

    pub(super) fn check_exists(&self, name: Name) -> Result<(), Fault> {
        if (1..self.len()).contains(&index(name)) {
            Ok(())
        } else {
            Err(format!("there is no variable {}", index(name)))
        }
    }

    /// It must be a Boolean variable of the block, or of one around it.
    pub(super) fn check_visible(&self, name: Name, block: usize) -> Result<(), Fault> {
        self.check_exists(name)?;
        let is_visible: bool = self.encloses(self.owner(name), block) && !matches!(self.kind(name), Kind::Integer(_));
        if is_visible { Ok(()) } else { Err(format!("{name} is no literal of this block")) }
    }

    pub(super) fn check_choice(&self, name: Name, block: usize) -> Result<(), Fault> {
        self.check_exists(name)?;
        let is_choice: bool = self.owner(name) == block && matches!(self.kind(name), Kind::Choice(_));
        if is_choice { Ok(()) } else { Err(format!("{name} is no choice of block {block}")) }
    }

    pub(super) fn set_usual(&mut self, name: Name) {
        self.kinds[index(name)] = Kind::Choice(name > 0);
    }

    pub(super) fn define_and(&mut self, name: Name, inputs: &[Name]) -> Result<(), Fault> {
        inputs.iter().try_for_each(|&input| self.check_exists(input))?;
        let owner: usize = inputs.iter().map(|&input| self.owner(input)).max().unwrap_or(0);
        inputs.iter().try_for_each(|&input| self.check_visible(input, owner))?;
        inputs.iter().for_each(|&input| self.is_read[index(input)] = true);
        if let Err(sorted) = folded(inputs.to_vec()) {
            self.conjunctions.entry(sorted.into()).or_insert(name);
        }
        require(self.push(Kind::And(inputs.into()), owner)? == name, "this is not the next variable")
    }

    pub(super) fn define_bound(&mut self, name: Name, integer: Name, least: i64) -> Result<(), Fault> {
        self.check_exists(integer)?;
        let is_open = |domain: &Domain| integer > 0 && domain.min() < least && least <= domain.max();
        let is_bound: bool = matches!(self.kind(integer), Kind::Integer(domain) if is_open(domain));
        require(is_bound, "this is no bound within the domain of an integer")?;
        require(self.push(Kind::Bound(integer, least), self.owner(integer))? == name, "this is not the next variable")
    }

    pub(super) fn define_local(&mut self, block: usize) -> Result<Name, Fault> {
        self.push(Kind::Local, block)
    }

    /// Makes a choice that no definition reads a gate of a block.
    pub(super) fn define_gate(&mut self, [lit, when, unless]: [Name; 3], block: usize) -> Result<(), Fault> {
        [when, unless].into_iter().for_each(|input| self.is_read[index(input)] = true);
        require(!self.is_read[index(lit)], "the gate is read by a definition that comes no later")?;
        let origin: u32 = std::mem::replace(&mut self.owners[index(lit)], block as u32);
        let [when, unless]: [Name; 2] = if lit > 0 { [when, unless] } else { [unless, when] };
        self.kinds[index(lit)] = Kind::Gate { when, unless, origin };
        Ok(())
    }

    /// The literal for a conjunction, if one is defined or none is needed.
    pub(super) fn find_and(&self, inputs: Vec<Name>) -> Option<Name> {
        folded(inputs).map_or_else(|sorted| self.conjunctions.get(&sorted[..]).copied(), Some)
    }

    fn push(&mut self, kind: Kind, owner: usize) -> Result<Name, Fault> {
        require(self.len() < 1 << 30, "there are too many variables")?;
        self.kinds.push(kind);
        self.owners.push(owner as u32);
        self.is_read.push(false);
        Ok(self.len() as Name - 1)
    }
}

/// The value of a conjunction that needs no variable, or else its distinct inputs in order.
fn folded(mut inputs: Vec<Name>) -> Result<Name, Vec<Name>> {
    inputs.retain(|&input| input != TRUE);
    inputs.sort_unstable_by_key(|&input| code(input));
    inputs.dedup();
    match inputs[..] {
        _ if inputs.contains(&-TRUE) || inputs.windows(2).any(|pair| pair[0] == -pair[1]) => Ok(-TRUE),
        [] => Ok(TRUE),
        [only] => Ok(only),
        _ => Err(inputs),
    }
}
