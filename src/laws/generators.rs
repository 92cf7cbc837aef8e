//! Structures and expressions for quickcheck to draw and shrink.
//!
//! `Arbitrary` knows no vocabulary, so each is a pattern over numbered places, which `over` fills in.

use std::fmt;

use fastrand::Rng;
use quickcheck::{Arbitrary, Gen};

use crate::{
    algebra::Module,
    modules::Clauses,
    structure::{Atom, IntoAtoms, PartialStructure, Relation},
};

/// quickcheck's own integers lean towards the extremes.
fn uniform(source: &mut Gen) -> Rng {
    Rng::with_seed((0..64).fold(0, |bits, _| bits << 1 | u64::from(bool::arbitrary(source))))
}

/// A consistent structure over any atoms, for laws of your own. The shares of known and of true atoms vary from draw to
/// draw. It shrinks towards unknown and false.
///
/// It has values for as many atoms as the size of the generator, 100 by default. Further atoms are unknown.
///
/// ```
/// use modsys::{Module, Vocabulary, laws::{AnyStructure, quickcheck::quickcheck}, modules::Linear};
/// fn is_idempotent(any: AnyStructure) -> bool {
///     let x = Vocabulary::new().numbered("x", 8).unwrap();
///     let module = Module::from(Linear::at_most(x.atoms(), 3));
///     module.apply(&any.over(&x)).map_or(true, |once| module.apply(&once) == Ok(once))
/// }
/// quickcheck(is_idempotent as fn(AnyStructure) -> bool);
/// ```
#[derive(Clone)]
pub struct AnyStructure {
    /// For each place, whether it is known, and its value.
    places: Vec<(bool, bool)>,
}

impl AnyStructure {
    /// The structure over these atoms, which take the places in the order of their declaration.
    pub fn over(&self, atoms: impl IntoAtoms) -> PartialStructure {
        let places = atoms.into_atoms().into_iter().zip(&self.places);
        places.filter(|(_, (is_known, _))| *is_known).map(|(atom, &(_, value))| atom.is(value)).collect()
    }

    /// A two-valued structure that is at least as precise as the one that [`over`](Self::over) gives.
    pub fn total_over(&self, atoms: impl IntoAtoms) -> PartialStructure {
        let value = |place: usize| self.places.get(place).is_some_and(|&(_, value)| value);
        atoms.into_atoms().into_iter().enumerate().map(|(place, atom)| atom.is(value(place))).collect()
    }
}

impl Arbitrary for AnyStructure {
    fn arbitrary(source: &mut Gen) -> Self {
        let mut rng: Rng = uniform(source);
        let (known, truth): (u8, u8) = (rng.u8(1..=10), rng.u8(1..10));
        Self { places: (0..source.size()).map(|_| (rng.u8(..10) < known, rng.u8(..10) < truth)).collect() }
    }

    /// Every value keeps its place, so that it stays that of the same atom.
    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let (places, count) = (self.places.clone(), self.places.len());
        let shorter: Vec<Self> = (0..count).map(|end| Self { places: places[..end].to_vec() }).collect();
        let plainer = (0..count).flat_map(move |place| {
            let places: Vec<(bool, bool)> = places.clone();
            places[place]
                .shrink()
                .map(move |plain| Self { places: [&places[..place], &[plain], &places[place + 1..]].concat() })
        });
        Box::new(shorter.into_iter().chain(plainer))
    }
}

/// One letter for each atom in turn: `T` or `F` if it is known, and `t` or `f` if only the total structure has it.
impl fmt::Debug for AnyStructure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let letter =
            |&(is_known, value): &(bool, bool)| [['f', 't'], ['F', 'T']][usize::from(is_known)][usize::from(value)];
        write!(f, "AnyStructure({})", self.places.iter().map(letter).collect::<String>())
    }
}

/// An expression over any relations, for laws of your own. It uses every operator, and favours negated projections,
/// which nest engines. It shrinks towards its operands.
///
/// ```
/// use modsys::{Vocabulary, laws::{AnyExpression, Failure, Laws, quickcheck::quickcheck}};
/// fn de_morgan(a: AnyExpression, b: AnyExpression) -> Result<(), Failure> {
///     let mut voc = Vocabulary::new();
///     let (p, q) = (voc.numbered("p", 2).unwrap(), voc.numbered("q", 2).unwrap());
///     let (a, b) = (a.over(&[&p, &q], &[]), b.over(&[&p, &q], &[]));
///     Laws::of(-(a.clone() * b.clone())).same_models_as(&(-a + -b))
/// }
/// quickcheck(de_morgan as fn(AnyExpression, AnyExpression) -> Result<(), Failure>);
/// ```
#[derive(Clone, Debug)]
pub struct AnyExpression(Node);

/// Numbers are places of atoms, relations or modules, modulo how many there are.
#[derive(Clone, Debug)]
enum Node {
    /// The module of this number if there is one, or else the clauses.
    Leaf(Option<usize>, Vec<Vec<(usize, bool)>>),
    Operator(Operator, Vec<Node>),
}

#[derive(Clone, Copy, Debug)]
enum Operator {
    Product,
    Disjunction,
    Complement,
    Hide(usize, usize),
    Select(usize, usize),
    Rename(usize, usize),
}

impl AnyExpression {
    /// The expression over these relations. Its leaves are clauses, and half of them are from `modules` if there are
    /// any. Selections and renamings pair only relations that have the same tuples.
    pub fn over(&self, relations: &[&Relation], modules: &[Module]) -> Module {
        self.0.module(&relations.into_atoms(), relations, modules)
    }
}

fn nth<T>(items: &[T], place: usize) -> Option<&T> {
    items.get(place.checked_rem(items.len())?)
}

impl Node {
    fn draw(rng: &mut Rng, depth: u32) -> Self {
        let place = |rng: &mut Rng| usize::from(rng.u16(..));
        if depth == 0 || rng.u8(..8) == 0 {
            let clause = |rng: &mut Rng| (0..rng.usize(1..=3)).map(|_| (place(rng), rng.bool())).collect();
            return Self::Leaf(rng.bool().then(|| place(rng)), (0..rng.usize(1..=3)).map(|_| clause(rng)).collect());
        }
        let (a, b, first) = (place(rng), place(rng), Self::draw(rng, depth - 1));
        let (operator, operands) = match rng.u8(..12) {
            0..3 => (Operator::Product, vec![first, Self::draw(rng, depth - 1)]),
            3..5 => (Operator::Disjunction, vec![first, Self::draw(rng, depth - 1)]),
            5 => (Operator::Complement, vec![first]),
            6 => (Operator::Hide(a, b), vec![first]),
            7 => (Operator::Select(a, b), vec![first]),
            8 => (Operator::Rename(a, b), vec![first]),
            _ => {
                let inner = Self::Operator(Operator::Product, vec![first, Self::draw(rng, 0)]);
                (Operator::Complement, vec![Self::Operator(Operator::Hide(a, b), vec![inner])])
            }
        };
        Self::Operator(operator, operands)
    }

    fn module(&self, atoms: &[Atom], relations: &[&Relation], modules: &[Module]) -> Module {
        let (operator, operands) = match self {
            Self::Leaf(own, clauses) => {
                let literal = |&(place, value): &(usize, bool)| Some(nth(atoms, place)?.is(value));
                let clauses =
                    || Clauses::from_iter(clauses.iter().map(|clause| clause.iter().filter_map(literal))).into();
                return own.and_then(|place| nth(modules, place)).cloned().unwrap_or_else(clauses);
            }
            Self::Operator(operator, operands) => (*operator, operands),
        };
        let operands = operands.iter().map(|operand| operand.module(atoms, relations, modules));
        if let Operator::Disjunction = operator {
            return Module::disjunction(operands);
        }
        let product: Module = Module::product(operands);
        let pair = |a: usize, b: usize| nth(relations, a).zip(nth(relations, b)).filter(|(a, b)| a.zip(b).is_ok());
        match operator {
            Operator::Complement => -product,
            Operator::Hide(a, b) => product.hide([a, b].into_iter().filter_map(|place| nth(atoms, place))),
            Operator::Select(a, b) => pair(a, b).into_iter().fold(product, |module, (a, b)| module.select(a, b)),
            Operator::Rename(a, b) => pair(a, b).into_iter().fold(product, |module, (a, b)| module.rename([(*a, *b)])),
            Operator::Product | Operator::Disjunction => product,
        }
    }

    fn smaller(&self) -> Vec<Self> {
        match self {
            Self::Leaf(own, clauses) => {
                let fewer = clauses.shrink().map(|clauses| Self::Leaf(*own, clauses));
                own.map(|_| Self::Leaf(None, clauses.clone())).into_iter().chain(fewer).collect()
            }
            Self::Operator(operator, operands) => {
                let within = operands.iter().enumerate().flat_map(|(index, operand)| {
                    let replace = move |new: Self| [&operands[..index], &[new], &operands[index + 1..]].concat();
                    operand.smaller().into_iter().map(move |new| Self::Operator(*operator, replace(new)))
                });
                operands.iter().cloned().chain(within).collect()
            }
        }
    }
}

impl Arbitrary for AnyExpression {
    /// Of depth 4 at the default size.
    fn arbitrary(source: &mut Gen) -> Self {
        Self(Node::draw(&mut uniform(source), source.size().max(1).ilog(3)))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.smaller().into_iter().map(Self))
    }
}
