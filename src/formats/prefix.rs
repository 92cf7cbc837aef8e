//! Quantifier prefixes, as QDIMACS and QCIR have them.

/// The player who chooses a block of variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    /// Wants the formula true.
    Exists,
    /// Wants the formula false.
    Forall,
}

/// Blocks from the outermost inwards. None is empty, and their quantifiers alternate.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Prefix(Vec<(Quantifier, Vec<u32>)>);

impl Prefix {
    /// Binds a variable inside all others.
    pub fn push(&mut self, quantifier: Quantifier, variable: u32) {
        match self.0.last_mut() {
            Some((last, block)) if *last == quantifier => block.push(variable),
            _ => self.0.push((quantifier, vec![variable])),
        }
    }

    /// The block that [`push`](Self::push) would put a variable in.
    pub fn next_block(&self, quantifier: Quantifier) -> usize {
        self.0.len() - usize::from(self.0.last().is_some_and(|(last, _)| *last == quantifier))
    }

    /// Binds variables existentially, outside all others.
    pub fn bind_free(&mut self, mut free: Vec<u32>) {
        match self.0.first_mut() {
            Some((Quantifier::Exists, block)) => block.append(&mut free),
            _ if free.is_empty() => {}
            _ => self.0.insert(0, (Quantifier::Exists, free)),
        }
    }

    pub fn blocks(&self) -> impl ExactSizeIterator<Item = (Quantifier, &[u32])> + Clone {
        self.0.iter().map(|(quantifier, block)| (*quantifier, block.as_slice()))
    }
}
