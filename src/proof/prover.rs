//! A proof system with its type erased, as an engine holds it.

use dyn_clone::DynClone;

use super::{Analysis, Antecedents, Derivation, ProofSystem};
use crate::error::Error;

trait Erased: DynClone + Send + Sync {
    fn handle(&mut self, analysis: &mut Analysis<'_>);
}

impl<P: ProofSystem> Erased for P {
    fn handle(&mut self, analysis: &mut Analysis<'_>) {
        self.handle_conflict(analysis);
    }
}

pub(crate) struct Prover {
    system: Box<dyn Erased>,
    name: &'static str,
    conflict: Derivation,
    reason: Derivation,
}

/// An inequality to learn. On `level` it implies a literal, unless it has no model at all.
pub(crate) struct Learnt<'a> {
    pub derivation: &'a Derivation,
    pub level: u32,
}

impl Prover {
    pub fn new<P: ProofSystem>(system: P) -> Self {
        let path = std::any::type_name::<P>().split('<').next().unwrap_or_default();
        Self::erased(Box::new(system), path.rsplit("::").next().unwrap_or_default())
    }

    fn erased(system: Box<dyn Erased>, name: &'static str) -> Self {
        Self { system, name, conflict: Derivation::new(), reason: Derivation::new() }
    }

    /// Analyses a conflict on `level`. `None` leaves it to resolution.
    pub fn analyze(&mut self, engine: &mut dyn Antecedents, level: u32) -> Result<Option<Learnt<'_>>, Error> {
        let mut analysis = Analysis::new(engine, &mut self.conflict, &mut self.reason);
        self.system.handle(&mut analysis);
        if !analysis.finish()? {
            return Ok(None);
        }
        let effect = self.conflict.first_effect().filter(|&(earlier, end)| {
            self.conflict.now = end;
            earlier == 0 || (earlier < level && self.conflict.slack() >= 0)
        });
        let (level, _) = effect.ok_or_else(|| Error::FaultyProofSystem { name: self.name.to_owned() })?;
        Ok(Some(Learnt { derivation: &self.conflict, level }))
    }
}

impl Clone for Prover {
    fn clone(&self) -> Self {
        Self::erased(dyn_clone::clone_box(&*self.system), self.name)
    }
}
