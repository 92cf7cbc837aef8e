//! Random expressions over six atoms, with their set semantics as 64-bit truth tables.
//!
//! Nothing here solves or propagates through the library: `Expression::table` is the oracle.

use fastrand::Rng;
use modsys::{
    Atom, Conflict, Context, Literal, Model, Module, PartialStructure, Polarity, Propagator, Relation, Scope,
    Vocabulary, modules::Clauses,
};

pub const ATOMS: usize = 6;

/// Bit `i` is set if the structure whose true atoms are the bits of `i` is a model.
pub type Table = u64;

pub fn table_of(is_model: impl Fn(usize) -> bool) -> Table {
    (0..1 << ATOMS).filter(|&row| is_model(row)).map(|row| 1 << row).sum()
}

pub fn has(table: Table, row: usize) -> bool {
    table >> row & 1 == 1
}

/// Three relations of two atoms each: atom `i` is tuple `i % 2` of relation `i / 2`.
pub struct World {
    pub relations: Vec<Relation>,
    pub atoms: Vec<Atom>,
}

impl World {
    pub fn new() -> Self {
        let mut voc = Vocabulary::new();
        let relations: Vec<_> = ["p", "q", "r"].map(|name| voc.numbered(name, 2).unwrap()).into();
        Self { atoms: relations.iter().flat_map(Relation::atoms).collect(), relations }
    }

    /// The atoms whose bits are set.
    pub fn subset(&self, mask: usize) -> Vec<Atom> {
        (0..ATOMS).filter(|i| mask >> i & 1 == 1).map(|i| self.atoms[i]).collect()
    }

    /// The rows that are at least as precise as `known`.
    pub fn completions(&self, known: &PartialStructure) -> Table {
        let bit = |literal: Literal| 1 << self.atoms.iter().position(|&atom| atom == literal.atom()).unwrap();
        let [ones, zeros] = [true, false].map(|is| known.literals().filter(|l| l.is_positive() == is).map(bit).sum());
        let (ones, zeros): (usize, usize) = (ones, zeros);
        table_of(|row| row & ones == ones && row & zeros == 0)
    }

    pub fn holds(&self, literal: Literal, row: usize) -> bool {
        has(row as u64, self.atoms.iter().position(|&atom| atom == literal.atom()).unwrap()) == literal.is_positive()
    }

    /// The rows that the models stand for. Panics if two of them overlap.
    pub fn table(&self, models: impl IntoIterator<Item = Model>) -> Table {
        models.into_iter().fold(0, |table, model| {
            let rows = self.completions(&model);
            assert!(rows != 0 && table & rows == 0, "{model} is inconsistent or was found twice");
            table | rows
        })
    }

    pub fn random_structure(&self, rng: &mut Rng) -> PartialStructure {
        let density = rng.usize(..4);
        let draws = self.atoms.iter().map(|atom| (atom.is(rng.bool()), rng.usize(..6)));
        draws.filter(|&(_, draw)| draw < density).map(|(literal, _)| literal).collect()
    }
}

#[derive(Clone, Debug)]
pub enum Expression {
    Bottom,
    Clauses(Vec<Vec<(usize, bool)>>),
    Opaque {
        mask: usize,
        table: Table,
        propagates: bool,
        declares_polarity: bool,
    },
    Product(Vec<Self>),
    Sum(Vec<Self>),
    Complement(Box<Self>),
    /// Onto the atoms of the mask.
    Projection(Box<Self>, usize),
    Selection(Box<Self>, usize, usize),
    Renaming(Box<Self>, usize, usize),
}

impl Expression {
    /// An expression that nests at least `engines` negated projections, and is neither valid nor unsatisfiable at
    /// most of its levels. Uniformly drawn operators would almost never give that.
    pub fn random(rng: &mut Rng, engines: usize) -> Self {
        let mut best = Self::Bottom;
        for _ in 0..4 {
            best = Self::decorated(rng, engines);
            if best.table() != 0 && best.table() != Table::MAX {
                break;
            }
        }
        best
    }

    fn decorated(rng: &mut Rng, engines: usize) -> Self {
        if engines == 0 {
            let depth = rng.usize(..3);
            return Self::uniform(rng, depth);
        }
        let hidden = 1 << rng.usize(..ATOMS) | 1 << rng.usize(..ATOMS);
        let inner = Self::Projection(Box::new(Self::random(rng, engines - 1)), ((1 << ATOMS) - 1) ^ hidden);
        let mut operands = vec![Self::Complement(Box::new(inner)), Self::uniform(rng, 1)];
        if rng.u8(..4) == 0 {
            operands.push(Self::decorated(rng, 1));
        }
        rng.shuffle(&mut operands);
        if rng.u8(..4) == 0 { Self::Sum(operands) } else { Self::Product(operands) }
    }

    fn uniform(rng: &mut Rng, depth: usize) -> Self {
        if depth == 0 {
            return Self::leaf(rng);
        }
        let operand = |rng: &mut Rng| Box::new(Self::uniform(rng, depth - 1));
        match rng.u8(..10) {
            0 | 1 => Self::Product(vec![*operand(rng), *operand(rng)]),
            2 => Self::Sum(vec![*operand(rng), *operand(rng)]),
            3 | 4 => Self::Complement(operand(rng)),
            5 => Self::Projection(operand(rng), rng.usize(..1 << ATOMS) | rng.usize(..1 << ATOMS)),
            6 => Self::Selection(operand(rng), rng.usize(..3), rng.usize(..3)),
            7 => Self::Renaming(operand(rng), rng.usize(..3), rng.usize(..3)),
            _ => Self::leaf(rng),
        }
    }

    fn leaf(rng: &mut Rng) -> Self {
        let clause = |rng: &mut Rng| (0..rng.usize(1..=4)).map(|_| (rng.usize(..ATOMS), rng.bool())).collect();
        match rng.u8(..40) {
            0 => Self::Bottom,
            1 => Self::Clauses(vec![vec![]]),
            2..28 => Self::Clauses((0..rng.usize(..5)).map(|_| clause(rng)).collect()),
            _ => {
                let mask = rng.usize(..1 << ATOMS);
                // Tables of few clauses often have polarities; random ones almost never do.
                let random = if rng.bool() {
                    rng.u64(..) | rng.u64(..)
                } else {
                    Self::Clauses(vec![clause(rng), clause(rng)]).table()
                };
                let table = table_of(|row| has(random, row & mask));
                Self::Opaque { mask, table, propagates: rng.bool(), declares_polarity: rng.bool() }
            }
        }
    }

    pub fn table(&self) -> Table {
        let relation = |row: usize, index: usize| row >> (2 * index) & 3;
        match self {
            Self::Bottom => 0,
            Self::Clauses(clauses) => table_of(|row| {
                clauses.iter().all(|clause| clause.iter().any(|&(atom, sign)| has(row as u64, atom) == sign))
            }),
            Self::Opaque { table, .. } => *table,
            Self::Product(factors) => factors.iter().fold(Table::MAX, |table, factor| table & factor.table()),
            Self::Sum(alternatives) => alternatives.iter().fold(0, |table, alternative| table | alternative.table()),
            Self::Complement(operand) => !operand.table(),
            Self::Projection(operand, mask) => (0..ATOMS)
                .filter(|atom| mask >> atom & 1 == 0)
                .fold(operand.table(), |table, atom| table | table_of(|row| has(table, row ^ 1 << atom))),
            Self::Selection(operand, a, b) => operand.table() & table_of(|row| relation(row, *a) == relation(row, *b)),
            Self::Renaming(operand, old, new) => {
                let table = operand.table();
                table_of(|row| has(table, row & !(3 << (2 * old)) | relation(row, *new) << (2 * old)))
            }
        }
    }

    pub fn module(&self, world: &World) -> Module {
        let relation = |index: &usize| &world.relations[*index];
        match self {
            Self::Bottom => Module::bottom(),
            Self::Clauses(clauses) => Clauses::from_iter(
                clauses.iter().map(|clause| clause.iter().map(|&(atom, sign)| world.atoms[atom].is(sign))),
            )
            .into(),
            &Self::Opaque { mask, table, propagates, declares_polarity } => {
                let atoms = (0..ATOMS).filter(|i| mask >> i & 1 == 1).map(|i| (i, world.atoms[i])).collect();
                Opaque { atoms, table, propagates, declares_polarity }.into()
            }
            Self::Product(factors) => Module::product(factors.iter().map(|factor| factor.module(world))),
            Self::Sum(alternatives) => {
                Module::disjunction(alternatives.iter().map(|alternative| alternative.module(world)))
            }
            Self::Complement(operand) => -operand.module(world),
            Self::Projection(operand, mask) => operand.module(world).project(world.subset(*mask)),
            Self::Selection(operand, a, b) => operand.module(world).select(relation(a), relation(b)),
            Self::Renaming(operand, old, new) => operand.module(world).rename([(relation(old), relation(new))]),
        }
    }
}

/// A truth table as a user's propagator: a mere check on total structures, or one that derives all it can.
#[derive(Clone)]
struct Opaque {
    atoms: Vec<(usize, Atom)>,
    table: Table,
    propagates: bool,
    declares_polarity: bool,
}

impl Propagator for Opaque {
    fn scope(&self) -> Scope {
        let can_help = |bit: usize, value: bool| {
            (0..1 << ATOMS)
                .any(|row| has(row as u64, bit) == value && has(self.table, row) && !has(self.table, row ^ 1 << bit))
        };
        let polarity = |bit: usize| {
            let helping = [true, false].into_iter().filter(|&value| !self.declares_polarity || can_help(bit, value));
            helping.map(Polarity::towards).fold(Polarity::NONE, |all, one| all | one)
        };
        self.atoms.iter().map(|&(bit, atom)| (atom, polarity(bit))).collect()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let with = |bit: usize, value: bool| table_of(|row| has(row as u64, bit) == value);
        let mut left = self.table;
        for &(bit, atom) in &self.atoms {
            match cx.value(atom) {
                Some(value) => left &= with(bit, value),
                None if self.propagates => {}
                None => return Ok(()),
            }
        }
        if left == 0 {
            return Err(Conflict);
        }
        for (&(bit, atom), value) in self.atoms.iter().flat_map(|entry| [(entry, true), (entry, false)]) {
            if left & with(bit, !value) == 0 {
                cx.set(atom.is(value))?;
            }
        }
        Ok(())
    }
}
