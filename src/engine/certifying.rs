//! An engine that writes its steps to a journal.

use super::{
    ir::Problem,
    preamble,
    sat::{Budget, Lit, Log},
    search::{Engine, compiler},
    settings::Settings,
    theories::Lowered,
};
use crate::{error::Error, proof::Journal};

impl Engine {
    /// Like [`new`](Self::new). Gates are looked for from the depth `first_depth` on.
    pub fn certifying(
        Lowered { mut problem, modules }: Lowered,
        (settings, first_depth): (&Settings, usize),
        journal: &Journal,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let Problem { root, shown, .. } = &problem;
        let has_cutting_planes: bool = root.refutations.is_empty() && !root.has_integers();
        // The row that bounds an objective comes after the others.
        let (bound, wires): (u32, Vec<Option<Lit>>) = (root.rows.len() as u32 + 1, vec![None; *shown as usize]);
        let naming = preamble::prepare(&mut problem, (settings, first_depth), journal, budget)?;
        let prover = settings.prover.clone().filter(|_| has_cutting_planes);
        let settings = Settings { rewrites: false, trace: None, prover, ..settings.clone() };
        let (mut engine, mut log): (Self, Log) = (Self::empty(&settings), Log::new(journal.clone(), 0));
        (log.has_cutting_planes, log.bound) = (has_cutting_planes, bound);
        engine.core.log = Some(Box::new(log));
        let mut compiler = compiler(&settings, &modules, budget);
        compiler.naming = Some(naming);
        compiler.install(problem, &wires, (&mut engine.core, &mut engine.theories), 0).map(|_| engine)
    }

    pub fn log_facts(&mut self) {
        self.core.log_facts();
    }

    /// Its log, with all facts so far, if it is certifying.
    pub fn log(&mut self) -> Option<&mut Log> {
        self.core.logged()
    }
}
