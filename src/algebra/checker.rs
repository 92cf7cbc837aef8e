//! The checker of a module: a plain test of two-valued structures, as a propagator.

use std::sync::Arc;

use super::{
    Module,
    verdicts::{Verdict, Verdicts},
};
use crate::{
    error::Error,
    propagator::{Context, Lowering, Propagator, Sense, Wire},
    structure::{Atom, Conflict, Int, Literal, PartialStructure, Polarity, Reads, Scope},
};

#[derive(Clone)]
struct Checker {
    name: Arc<str>,
    scope: Scope,
    is_model: Arc<dyn Fn(&PartialStructure) -> bool + Send + Sync>,
    /// Each search has its own, so a test may change its mind between searches.
    verdicts: Option<Arc<Verdicts>>,
}

impl Module {
    /// The module of the structures that pass a test. `is_model` sees only structures that are two-valued on `scope`.
    ///
    /// The test runs once all atoms without a polarity are known. The other unknown atoms then get the value that
    /// helps most, so declared polarities make the module fail earlier, and with shorter reasons. A verdict rests on the
    /// atoms that the test has read. Reading one outside `scope` is an [`Error::FaultyModule`](crate::Error).
    /// A search remembers the verdicts, in up to 32 MB, so it does not run the test twice on one structure.
    ///
    /// ```
    /// use modsys::{Module, Scope, Vocabulary};
    /// let x = Vocabulary::new().numbered("x", 4)?;
    /// let scope = Scope::positive(&x);
    /// let majority = Module::checker("majority", scope, move |s| s.true_atoms(&x).count() > 2);
    /// assert_eq!(majority.to_string(), "majority(x)");
    /// assert_eq!(majority.count_models()?, 5);
    /// # Ok::<(), modsys::Error>(())
    /// ```
    pub fn checker(
        name: &str,
        scope: Scope,
        is_model: impl Fn(&PartialStructure) -> bool + Send + Sync + 'static,
    ) -> Self {
        Checker { name: name.into(), scope, is_model: Arc::new(is_model), verdicts: None }.into()
    }
}

/// The atom's known value as a number, or else the one that is best for the module.
#[inline]
fn best_case(cx: &Context<'_>, (atom, polarity): (Atom, Polarity)) -> Option<i64> {
    let (least, most): (i64, i64) = cx.glance(atom);
    (least == most || polarity != Polarity::BOTH).then_some(if polarity == Polarity::POSITIVE { most } else { least })
}

/// Only what hurts enters a reason.
#[inline]
fn read(cx: &Context<'_>, (atom, polarity): (Atom, Polarity)) {
    match polarity {
        Polarity::BOTH => _ = cx.value(atom),
        _ => _ = cx.least(atom.is(polarity != Polarity::POSITIVE)),
    }
}

impl Checker {
    /// `values` has a bit for each atom of the scope, and then a word for each integer.
    fn judge(&self, values: &[u64], cx: &Context<'_>) -> Verdict {
        let (bits, numbers): (&[u64], &[u64]) = values.split_at(self.scope.len().div_ceil(64));
        let plain = self.scope.atoms().enumerate().filter(|(_, atom)| !atom.is_integer());
        let mut best: PartialStructure = plain.map(|(at, atom)| atom.is(bits[at / 64] >> (at % 64) & 1 == 1)).collect();
        let integers = numbers.iter().zip(self.scope.atoms().filter(|atom| atom.is_integer()));
        let bounds = integers.flat_map(|(&number, atom)| Int::from(atom).exactly(number as i64));
        best.extend(bounds.filter(|&literal| literal != Literal::TRUE));
        let (is_model, reads): (bool, Reads) = Reads::during(best, &*self.is_model);
        reads.unknown.into_iter().for_each(|stray| cx.report_stray(stray.into()));
        let entry = |atom: Atom| Some((atom, self.scope.polarity(atom)?));
        let atoms: Option<Vec<Atom>> = reads.atoms.filter(|atoms| !self.scope.atoms().eq(atoms.iter().copied()));
        Verdict { is_model, reads: atoms.map(|atoms| atoms.into_iter().filter_map(entry).collect()) }
    }
}

impl Propagator for Checker {
    fn scope(&self) -> Scope {
        self.scope.clone()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let mut values: Vec<u64> = vec![0; self.scope.len().div_ceil(64)];
        let mut integers: Vec<u64> = Vec::new();
        for (position, entry) in self.scope.iter().enumerate() {
            let Some(value) = best_case(cx, entry) else {
                read(cx, entry);
                return Ok(());
            };
            values[position / 64] |= (value as u64 & 1) << (position % 64);
            if entry.0.is_integer() {
                integers.push(value as u64);
            }
        }
        values.append(&mut integers);
        let verdict: Verdict = self.verdicts.as_ref().and_then(|known| known.get(&values)).unwrap_or_else(|| {
            let verdict: Verdict = self.judge(&values, cx);
            // After a fault or a limit, the verdict may mean nothing.
            if let Some(known) = self.verdicts.as_ref().filter(|_| !cx.is_discarded()) {
                known.insert(values, verdict.clone());
            }
            verdict
        });
        match verdict.reads {
            // A search runs its own copy alone, and a success needs no reason there.
            _ if verdict.is_model && self.verdicts.is_some() && !cx.records_questions() => {}
            Some(reads) => reads.iter().for_each(|&entry| read(cx, entry)),
            None => self.scope.iter().for_each(|entry| read(cx, entry)),
        }
        if verdict.is_model { Ok(()) } else { Err(Conflict) }
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        to.watch(Box::new(Self { verdicts: Some(Arc::default()), ..self.clone() }), guard, sense)
    }

    fn name(&self) -> String {
        self.name.to_string()
    }
}
