//! Declares the variables of a file.
//!
//! FlatZinc has no views, so it ties a new variable to each `x + 3`, `x <= 5` and `bool2int(b)`. Such a variable stands
//! for the view here, and its constraint is dropped.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    factors::{Condition, Factors},
    names::{Fault, Meaning, Names},
    syntax::{Constraint, Declaration, Expression, Items, Set, Type},
};
use crate::{
    Error, Int, IntSum, Literal, Vocabulary,
    formats::{ReadError, Source, scanner::quote},
    modules::TryFirst,
};

/// The domain of a `var int`.
const UNBOUNDED: (i64, i64) = (-1 << 62, 1 << 62);
/// A longer chain of views goes on with variables.
const MAX_ROUNDS: usize = 8;

/// A constraint that makes one variable a view of another.
struct Definition<'a> {
    constraint: usize,
    source: &'a str,
    view: View,
}

#[derive(Clone, Copy)]
enum View {
    /// `scale * source + offset`
    Affine(i64, i128),
    /// `scale * source <= most`
    Bound(i64, i128),
}

pub(super) struct Variables<'a, 'b> {
    pub names: Names<'a>,
    pub factors: Factors,
    /// By constraint: whether a view has replaced it.
    pub is_dropped: Vec<bool>,
    vocabulary: &'b mut Vocabulary,
    /// Those that stand for a bound, and so do not tell the value of its integer.
    bounds: FxHashSet<&'a str>,
}

impl<'a, 'b> Variables<'a, 'b> {
    /// A variable in `shown` never stands for a bound, so that its atoms can stay in the scope and all others be hidden.
    pub fn declare(
        (items, source): (&Items<'a>, &Source),
        shown: &FxHashSet<&str>,
        vocabulary: &'b mut Vocabulary,
    ) -> Result<Self, ReadError> {
        let (names, factors, bounds) = Default::default();
        let mut all = Self { names, factors, is_dropped: vec![false; items.constraints.len()], vocabulary, bounds };
        let (mut order, mut later): (FxHashMap<&str, usize>, Vec<&Declaration<'a>>) = Default::default();
        for (index, declaration) in items.declarations.iter().enumerate() {
            if order.insert(declaration.name, index).is_some() {
                return Err(source.error_at(declaration.at, format!("{} is declared twice", quote(declaration.name))));
            } else if declaration.value.is_some() && all.assign(declaration).is_err() {
                later.push(declaration);
            }
        }
        let definitions: FxHashMap<&str, Definition<'a>> = definitions(items, &order, &all.names);
        let (mut views, plain): (Vec<&Declaration<'a>>, Vec<&Declaration<'a>>) = items
            .declarations
            .iter()
            .filter(|own| own.value.is_none())
            .partition(|own| definitions.contains_key(own.name));
        let locate = |declaration: &Declaration<'_>, fault: Fault| fault.at(source, declaration.at);
        plain.into_iter().try_for_each(|own| all.create(own).map_err(|fault| locate(own, fault)))?;
        for _ in 0..MAX_ROUNDS {
            views.retain(|own| all.define(own, &definitions[own.name], shown.contains(own.name)).is_none());
        }
        views.into_iter().try_for_each(|own| all.create(own).map_err(|fault| locate(own, fault)))?;
        later.into_iter().try_for_each(|own| all.assign(own).map_err(|fault| locate(own, fault)))?;
        Ok(all)
    }

    fn assign(&mut self, declaration: &Declaration<'a>) -> Result<(), Fault> {
        let Declaration { name, kind, len, value: Some(value), .. } = declaration else { return Ok(()) };
        let meaning: Meaning = match (kind, len) {
            (Type::Set, None) => Meaning::Set(self.names.set(value)?),
            (Type::Set, Some(_)) => Meaning::Sets,
            (_, None) => Meaning::Scalar(self.names.int(value)?),
            (_, Some(len)) => match self.names.ints(value)? {
                ints if ints.len() == *len => Meaning::Array(ints),
                ints => return Err(Fault::malformed(format!("{} has {} entries, not {len}", quote(name), ints.len()))),
            },
        };
        self.bind(declaration, meaning);
        Ok(())
    }

    fn define(&mut self, own: &Declaration<'a>, definition: &Definition<'a>, is_shown: bool) -> Option<()> {
        let Some(Meaning::Scalar(source)) = self.names.0.get(definition.source) else { return None };
        let is_bound: bool = matches!(definition.view, View::Bound(..)) || self.bounds.contains(definition.source);
        let view: Int = match definition.view {
            _ if is_bound && is_shown => return None,
            View::Affine(scale, offset) => (source * scale + i64::try_from(offset).ok()?).try_into().ok()?,
            View::Bound(scale, most) => Int::try_from(source * scale).ok()?.at_most(most).into(),
        };
        self.bounds.extend(is_bound.then_some(own.name));
        self.is_dropped[definition.constraint] = true;
        self.bind(own, Meaning::Scalar(view));
        Some(())
    }

    /// One with two values is an atom.
    fn create(&mut self, own: &Declaration<'a>) -> Result<(), Fault> {
        let (domain, mut name): (Set, String) = (domain(&own.kind).unwrap_or(vec![UNBOUNDED]), own.name.to_owned());
        let int: Int = loop {
            let created: Result<Int, Error> = match domain[..] {
                [] => Ok(Literal::FALSE.into()),
                [(min, max)] if min.checked_add(1) == Some(max) => {
                    self.vocabulary.proposition(&name).and_then(|atom| (IntSum::from(atom) + min).try_into())
                }
                _ => Int::with_ranges(self.vocabulary, &name, domain.iter().map(|&(min, max)| min..=max)),
            };
            match created {
                Err(Error::DuplicateRelation { .. }) => name.push('\''),
                created => break created?,
            }
        };
        self.factors.modules.extend((domain == [UNBOUNDED]).then(|| TryFirst::new([int.at_least(0)]).into()));
        self.bind(own, Meaning::Scalar(int));
        Ok(())
    }

    fn bind(&mut self, own: &Declaration<'a>, meaning: Meaning) {
        let ints: &[Int] = match &meaning {
            Meaning::Scalar(int) => std::slice::from_ref(int),
            Meaning::Array(ints) => ints,
            Meaning::Set(_) | Meaning::Sets => &[],
        };
        if let Some(domain) = domain(&own.kind) {
            let may_leave = |int: &&Int| !matches!(domain[..], [(min, max)] if min <= int.min() && int.max() <= max);
            ints.iter().filter(may_leave).for_each(|int| self.factors.require(Condition::member(int, &domain)));
        }
        self.names.0.insert(own.name, meaning);
    }
}

fn domain(kind: &Type) -> Option<Set> {
    match kind {
        Type::Bool => Some(vec![(0, 1)]),
        Type::Int(domain) => domain.clone(),
        Type::Set => None,
    }
}

/// The first definition of each variable. `names` has only the constants.
fn definitions<'a>(
    items: &Items<'a>,
    order: &FxHashMap<&str, usize>,
    names: &Names<'_>,
) -> FxHashMap<&'a str, Definition<'a>> {
    let mut definitions: FxHashMap<&str, Definition<'_>> = FxHashMap::default();
    for (constraint, own) in items.constraints.iter().enumerate() {
        if let Some((target, source, view)) = definition(own, order, names) {
            definitions.entry(target).or_insert(Definition { constraint, source, view });
        }
    }
    definitions
}

/// The defined variable, its source and the view. Of two that define each other, the later is the view.
fn definition<'a>(
    own: &Constraint<'a>,
    order: &FxHashMap<&str, usize>,
    names: &Names<'_>,
) -> Option<(&'a str, &'a str, View)> {
    use Expression::{Int, List, Name};
    let by_age = |a: &'a str, b: &'a str| if order.get(a) < order.get(b) { (b, a) } else { (a, b) };
    let strictness: i128 = (own.name == "int_lt_reif").into();
    match (own.name, &own.arguments[..]) {
        ("bool2int", &[Name(source), Name(target)]) => Some((target, source, View::Affine(1, 0))),
        ("int_eq" | "bool_eq" | "bool_not", &[Name(a), Name(b)]) => {
            let ((target, source), is_negated) = (by_age(a, b), own.name == "bool_not");
            Some((target, source, if is_negated { View::Affine(-1, 1) } else { View::Affine(1, 0) }))
        }
        ("int_le_reif" | "int_lt_reif", &[Name(source), Int(most), Name(target)]) => {
            Some((target, source, View::Bound(1, i128::from(most) - strictness)))
        }
        ("int_le_reif" | "int_lt_reif", &[Int(least), Name(source), Name(target)]) => {
            Some((target, source, View::Bound(-1, -i128::from(least) - strictness)))
        }
        ("int_lin_le_reif", &[ref weights, List(ref xs), Int(most), Name(target)]) => {
            let [Name(source)] = xs[..] else { return None };
            let [scale] = names.constants(weights).ok()?[..] else { return None };
            Some((target, source, View::Bound(scale, most.into())))
        }
        ("int_lin_eq", &[ref weights, List(ref xs), Int(total)]) => {
            let [Name(x), Name(y)] = xs[..] else { return None };
            let [a, b] = names.constants(weights).ok()?[..] else { return None };
            let ways = [((x, a), (y, b)), ((y, b), (x, a))].into_iter();
            let ((target, sign), (source, scale)) =
                ways.filter(|(own, other)| own.1.abs() == 1 && other.1 != 0).max_by_key(|(own, _)| order.get(own.0))?;
            Some((target, source, View::Affine(-sign * scale, i128::from(sign) * i128::from(total))))
        }
        _ => None,
    }
}
