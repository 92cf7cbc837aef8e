//! The tables that give each atom number its relation and tuple.
//!
//! An atom is two integers, so that it is `Copy`. It still prints under the user's name, because a process-wide
//! directory finds its table for as long as anything holds on to that table.

use std::{
    borrow::Cow,
    collections::BTreeMap,
    fmt,
    hash::BuildHasher,
    sync::{Arc, Mutex, OnceLock, PoisonError, RwLock, RwLockReadGuard, Weak},
};

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Domain, Value};
use crate::error::Error;

/// Leaves room for a sign bit in 32 bits.
pub(super) const MAX_ATOMS: usize = 1 << 30;

struct Directory {
    next_id: u32,
    tables: BTreeMap<u32, Weak<Symbols>>,
}

static DIRECTORY: Mutex<Directory> = Mutex::new(Directory { next_id: 0, tables: BTreeMap::new() });

/// The relations of one vocabulary.
pub(super) struct Symbols {
    pub id: u32,
    declared: RwLock<Declared>,
}

#[derive(Default)]
pub(super) struct Declared {
    /// In the order of their atoms.
    pub relations: Vec<Arc<Symbol>>,
    pub by_name: FxHashMap<String, usize>,
    pub atoms: usize,
}

/// One relation. Its atoms are numbered consecutively from `first`.
pub(super) struct Symbol {
    pub name: String,
    pub first: u32,
    pub tuples: Tuples,
}

pub(super) enum Tuples {
    /// So many integers from this one on, which take no memory.
    Range(i64, usize),
    /// The one atom that stands for an integer.
    Integer(Arc<Domain>),
    Listed {
        arity: usize,
        count: usize,
        values: Vec<Value>,
        /// Built by the first look-up. Rows in ascending order cannot repeat, so listing those needs none.
        positions: OnceLock<HashTable<u32>>,
    },
}

impl Symbols {
    pub fn new() -> Arc<Self> {
        let mut directory = DIRECTORY.lock().unwrap_or_else(PoisonError::into_inner);
        let mut id = directory.next_id;
        while id == u32::MAX || directory.tables.contains_key(&id) {
            id = id.wrapping_add(1);
        }
        directory.next_id = id.wrapping_add(1);
        let symbols = Arc::new(Self { id, declared: RwLock::default() });
        directory.tables.insert(id, Arc::downgrade(&symbols));
        symbols
    }

    pub fn find(id: u32) -> Option<Arc<Self>> {
        DIRECTORY.lock().unwrap_or_else(PoisonError::into_inner).tables.get(&id)?.upgrade()
    }

    pub fn declared(&self) -> RwLockReadGuard<'_, Declared> {
        self.declared.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn declare(&self, name: &str, tuples: Tuples) -> Result<Arc<Symbol>, Error> {
        let declared = &mut *self.declared.write().unwrap_or_else(PoisonError::into_inner);
        let is_named: bool = !name.is_empty() || !matches!(tuples, Tuples::Integer(_));
        if is_named && declared.by_name.contains_key(name) {
            return Err(Error::DuplicateRelation { name: name.to_owned() });
        }
        if tuples.len() > MAX_ATOMS - declared.atoms {
            return Err(Error::TooLarge { what: "atoms in one vocabulary", limit: MAX_ATOMS as u64 });
        }
        let symbol = Arc::new(Symbol { name: name.to_owned(), first: declared.atoms as u32, tuples });
        declared.atoms += symbol.tuples.len();
        declared.by_name.extend(is_named.then(|| (name.to_owned(), declared.relations.len())));
        declared.relations.push(Arc::clone(&symbol));
        Ok(symbol)
    }

    pub fn owner(&self, atom: u32) -> Option<Arc<Symbol>> {
        let relations = &self.declared().relations;
        let after = relations.partition_point(|relation| relation.first <= atom);
        relations.get(after.checked_sub(1)?).cloned()
    }
}

impl Drop for Symbols {
    fn drop(&mut self) {
        DIRECTORY.lock().unwrap_or_else(PoisonError::into_inner).tables.remove(&self.id);
    }
}

impl Tuples {
    /// Lists the rows that `next` appends, one a call, without their repetitions.
    pub fn list(name: &str, mut next: impl FnMut(&mut Vec<Value>) -> bool) -> Result<Self, Error> {
        let (mut values, mut positions) = (Vec::new(), OnceLock::new());
        let mut first_arity: Option<usize> = None;
        let (mut start, mut count) = (0, 0);
        while next(&mut values) {
            let found = values.len() - start;
            let arity = *first_arity.get_or_insert(found);
            if found != arity {
                return Err(Error::Arity { relation: name.to_owned(), expected: arity, found });
            }
            let (earlier, new) = values.split_at(start);
            let ascends = positions.get().is_none() && (count == 0 || earlier[start - arity..] < *new);
            if !ascends && find(&positions, earlier, arity, count, new).is_some() {
                values.truncate(start);
                continue;
            }
            if let Some(positions) = positions.get_mut() {
                enter(positions, &values, arity, count);
            }
            (start, count) = (values.len(), count + 1);
        }
        Ok(Self::Listed { arity: first_arity.unwrap_or(0), count, values, positions })
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Range(_, count) | Self::Listed { count, .. } => *count,
            Self::Integer(_) => 1,
        }
    }

    pub fn arity(&self) -> usize {
        match self {
            Self::Range(..) => 1,
            Self::Integer(_) => 0,
            Self::Listed { arity, .. } => *arity,
        }
    }

    pub fn get(&self, position: usize) -> Cow<'_, [Value]> {
        match self {
            Self::Range(first, _) => Cow::Owned(vec![(first + position as i64).into()]),
            Self::Integer(_) => Cow::Borrowed(&[]),
            Self::Listed { arity, values, .. } => Cow::Borrowed(&values[position * arity..][..*arity]),
        }
    }

    pub fn position(&self, tuple: &[Value]) -> Option<usize> {
        match (self, tuple) {
            (Self::Range(first, count), [Value::Int(number)]) => {
                usize::try_from(number.checked_sub(*first)?).ok().filter(|position| position < count)
            }
            (Self::Range(..) | Self::Integer(_), _) => None,
            (Self::Listed { arity, count, values, positions }, _) => find(positions, values, *arity, *count, tuple),
        }
    }
}

fn find(
    positions: &OnceLock<HashTable<u32>>,
    values: &[Value],
    arity: usize,
    count: usize,
    tuple: &[Value],
) -> Option<usize> {
    let positions = positions.get_or_init(|| {
        let mut positions = HashTable::with_capacity(count);
        (0..count).for_each(|position| enter(&mut positions, values, arity, position));
        positions
    });
    let is_tuple = |&position: &u32| values[position as usize * arity..][..arity] == *tuple;
    positions.find(FxBuildHasher.hash_one(tuple), is_tuple).map(|&position| position as usize)
}

fn enter(positions: &mut HashTable<u32>, values: &[Value], arity: usize, position: usize) {
    let hash = |&position: &u32| FxBuildHasher.hash_one(&values[position as usize * arity..][..arity]);
    positions.insert_unique(hash(&(position as u32)), position as u32, hash);
}

/// Prints as `name(a,b)`, or as `name` for the empty tuple.
pub(super) struct Applied<'a>(pub &'a str, pub &'a [Value]);

impl fmt::Display for Applied<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)?;
        for (index, value) in self.1.iter().enumerate() {
            write!(f, "{}{value}", if index == 0 { '(' } else { ',' })?;
        }
        if self.1.is_empty() { Ok(()) } else { f.write_str(")") }
    }
}
