//! Random circuits. Their gates give the solver many variables, and their few inputs keep truth tables small.

use fastrand::Rng;
use modsys::{Atom, Literal, Model, Vocabulary, modules::Clauses};

pub const INPUTS: usize = 12;
pub const ROWS: usize = 1 << INPUTS;
const GATES: usize = 40;

/// A signal's number, and whether it is taken as it is or negated.
pub type Signal = (usize, bool);

pub struct Circuit {
    /// The inputs, then the gates.
    pub atoms: Vec<Atom>,
    /// For each row of input values, the values of all signals as bits.
    rows: Vec<u64>,
    pub definitions: Vec<Vec<Signal>>,
}

impl Circuit {
    pub fn random(rng: &mut Rng) -> Self {
        let atoms = Vocabulary::new().numbered("x", INPUTS + GATES).unwrap().atoms().collect();
        let mut circuit = Self { atoms, rows: (0..ROWS as u64).collect(), definitions: Vec::new() };
        (INPUTS..INPUTS + GATES).for_each(|gate| circuit.add_gate(gate, rng));
        circuit
    }

    fn add_gate(&mut self, gate: usize, rng: &mut Rng) {
        let not = |(index, sign): Signal| (index, !sign);
        let [a, b, c] = [(); 3].map(|()| (rng.usize(..gate), rng.bool()));
        let out = (gate, rng.bool());
        let choice = |b, c| {
            vec![vec![not(a), not(b), out], vec![not(a), b, not(out)], vec![a, not(c), out], vec![a, c, not(out)]]
        };
        let clauses = match rng.u8(..8) {
            0 => vec![vec![not(out), a], vec![out, not(a)]],
            1 | 2 => vec![vec![not(out), a], vec![not(out), b], vec![out, not(a), not(b)]],
            3 | 4 => choice(b, c),
            _ => choice(b, not(b)),
        };
        for row in 0..ROWS {
            self.rows[row] |= u64::from(!self.satisfies(row, &clauses)) << gate;
        }
        self.definitions.extend(clauses);
    }

    pub fn holds(&self, row: usize, (index, sign): Signal) -> bool {
        (self.rows[row] >> index & 1 == 1) == sign
    }

    pub fn satisfies(&self, row: usize, clauses: &[Vec<Signal>]) -> bool {
        clauses.iter().all(|clause| clause.iter().any(|&signal| self.holds(row, signal)))
    }

    pub fn signals(&self, count: usize, rng: &mut Rng) -> Vec<Signal> {
        (0..count).map(|_| (rng.usize(..self.atoms.len()), rng.bool())).collect()
    }

    /// Random clauses that leave at most `wanted` rows, and those rows.
    pub fn constraints(&self, wanted: usize, rng: &mut Rng) -> (Vec<Vec<Signal>>, Vec<usize>) {
        let (mut clauses, mut left): (Vec<Vec<Signal>>, Vec<usize>) = (Vec::new(), (0..ROWS).collect());
        let width = rng.usize(3..6);
        while left.len() > wanted {
            clauses.push(self.signals(width + rng.usize(..2), rng));
            left.retain(|&row| self.satisfies(row, &clauses[clauses.len() - 1..]));
        }
        (clauses, left)
    }

    pub fn literal(&self, (index, sign): Signal) -> Literal {
        self.atoms[index].is(sign)
    }

    pub fn clauses(&self, clauses: &[Vec<Signal>]) -> Clauses {
        clauses.iter().map(|clause| clause.iter().map(|&signal| self.literal(signal))).collect()
    }

    /// The definitions and more. Every atom is in the scope, even if no gate reads it.
    pub fn with(&self, constraints: &[Vec<Signal>]) -> Clauses {
        let mentions = (0..INPUTS).map(|input| vec![(input, true), (input, false)]).collect();
        self.clauses(&[mentions, self.definitions.clone(), constraints.to_vec()].concat())
    }

    /// The values of the first `inputs` inputs.
    pub fn row_of(&self, model: &Model, inputs: usize) -> usize {
        (0..inputs).filter(|&input| model.holds(self.atoms[input])).map(|input| 1 << input).sum()
    }

    /// Panics unless every gate has the value that the inputs give it.
    pub fn checked_row_of(&self, model: &Model) -> usize {
        let row = self.row_of(model, INPUTS);
        assert!(self.atoms.iter().enumerate().all(|(index, &atom)| self.holds(row, (index, model.holds(atom)))));
        row
    }
}
