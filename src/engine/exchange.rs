//! The clauses that racing copies of an engine pass each other: facts, and the better part of what they learn.

use std::sync::{Arc, Mutex, PoisonError};

use super::{
    sat::{Core, Lit},
    theories::Lemma,
};

/// Clauses of this glue are always good enough.
const GOOD_GLUE: u32 = 6;
const MAX_LEN: usize = 60;
/// How many clauses a copy should receive, at least, for each that it learns.
const RECEIVED: f64 = 0.4;
/// A copy that is busy in a nested engine reads no clauses for a long time, and needs no more than these.
const MAX_WAITING: usize = 10_000;

type Inbox = Mutex<Vec<Lemma>>;

/// One copy's line to the others.
#[derive(Clone)]
pub(super) struct Exchange {
    inboxes: Arc<[Inbox]>,
    own: usize,
    /// Variables made after the fork mean something else in each copy.
    shared_vars: usize,
    /// How many facts the others know.
    facts: usize,
    /// Follows the glue below which the wanted part of the clauses lies. On some formulas no clause is good.
    usual_limit: f64,
}

impl Exchange {
    /// A line for each of the copies of a core.
    pub fn among(copies: usize, core: &Core) -> Vec<Self> {
        let inboxes: Arc<[Inbox]> = (0..copies).map(|_| Inbox::default()).collect();
        let (shared_vars, facts) = (core.var_count(), core.trail.len_at(0));
        (0..copies).map(|own| Self { inboxes: inboxes.clone(), own, shared_vars, facts, usual_limit: 0.0 }).collect()
    }

    fn is_worth_sending(&mut self, glue: u32) -> bool {
        let wanted = RECEIVED / (self.inboxes.len() - 1) as f64;
        let is_within = f64::from(glue) <= self.usual_limit;
        self.usual_limit += (wanted - f64::from(u8::from(is_within))) / 8.0;
        is_within || glue <= GOOD_GLUE
    }

    fn send(&self, clause: &[Lit], glue: u32) {
        if clause.len() > MAX_LEN || clause.iter().any(|lit| lit.var().index() >= self.shared_vars) {
            return;
        }
        for (_, inbox) in self.inboxes.iter().enumerate().filter(|&(index, _)| index != self.own) {
            let mut inbox = inbox.lock().unwrap_or_else(PoisonError::into_inner);
            if inbox.len() < MAX_WAITING {
                inbox.push(Lemma { lits: clause.to_vec(), theory: None, glue: Some(glue) });
            }
        }
    }

    /// Offers a clause that has just been learnt, with the new facts, and queues what the others have sent.
    pub fn trade(&mut self, learnt: &[Lit], glue: u32, core: &mut Core, received: &mut Vec<Lemma>) {
        if self.is_worth_sending(glue) {
            self.send(learnt, glue);
        }
        let facts = &core.trail.lits()[..core.trail.len_at(0)];
        facts[self.facts..].iter().for_each(|&fact| self.send(&[fact], 0));
        self.facts = facts.len();
        for (clause, glue) in core.vivified.iter_mut().flat_map(|clauses| clauses.drain(..)) {
            self.send(&clause, glue);
        }
        let mut inbox = self.inboxes[self.own].lock().unwrap_or_else(PoisonError::into_inner);
        // Each copy eliminates variables of its own choice.
        let is_usable = |lemma: &Lemma| !lemma.lits.iter().any(|lit| core.is_eliminated(lit.var()));
        received.extend(inbox.drain(..).filter(is_usable));
    }
}
