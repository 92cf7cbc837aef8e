//! Random trees of blocks for the tests of the passes, and their meaning by brute force.

use fastrand::Rng;

use super::Effort;
use crate::{
    engine::{
        Answer, Block, Budget, Engine, Lit, Lowered, Problem, Refutation, Schedule, Settings, Var, ir::Row, normalize,
    },
    structure::Number,
};

pub const SHOWN: u32 = 4;
const ROWS: u32 = 1 << SHOWN;

pub struct Generator {
    rng: Rng,
    vars: u32,
    /// The variables of the open blocks.
    visible: Vec<Var>,
    /// Whether every second block is universal, and no block has a guard or a sibling.
    is_chain: bool,
}

impl Generator {
    /// Takes a few tries to find one that has both models and non-models.
    pub fn problem(seed: u64, is_chain: bool) -> Problem {
        let mut generator = Self { rng: Rng::with_seed(seed), vars: 0, visible: Vec::new(), is_chain };
        let depth = if is_chain { 2 * generator.rng.usize(1..3) } else { generator.rng.usize(1..5) };
        let mut draw = || {
            generator.vars = 1;
            let root = generator.block(0, depth);
            Problem { vars: generator.vars, shown: SHOWN, root }
        };
        let is_mixed = |problem: &Problem| (1..ROWS as usize).contains(&models(problem).len());
        std::iter::repeat_with(&mut draw).take(6).find(is_mixed).unwrap_or_else(draw)
    }

    fn block(&mut self, depth: usize, below: usize) -> Block {
        let (mut block, outer) = (Block::default(), self.visible.len());
        let choices = if depth == 0 { SHOWN as usize } else { self.rng.usize(usize::from(self.is_chain)..4) };
        for _ in 0..choices {
            self.declare(&mut block);
        }
        if depth.is_multiple_of(2) || !self.is_chain && self.rng.u8(..3) > 0 {
            for _ in 0..self.rng.usize(..4) {
                self.add_gate(&mut block);
            }
            for _ in 0..self.rng.usize(..=if below == 0 { 7 } else { 2 }) {
                let own = self.lit(outer.min(self.visible.len() - 1));
                let others: Vec<Lit> = (0..self.rng.usize(..8).div_ceil(3)).map(|_| self.lit(0)).collect();
                add(&mut block, [&[own][..], &others].concat());
            }
        }
        if (depth == 0 || !self.is_chain) && self.rng.u8(..4) == 0 {
            // Half of the rows are about variables of their own, and some of those about outer ones too.
            let own = self.visible.len();
            let from = if depth > 0 && self.rng.bool() { [own, own, 0][self.rng.usize(..3)] } else { 0 };
            (0..if from == own { 3 } else { 0 }).for_each(|_| _ = self.declare(&mut block));
            let terms: Vec<_> = (0..4).map(|_| (Number::from(self.rng.u8(1..4)), self.lit(from))).collect();
            block.rows.push(Row::at_least(terms, self.rng.u8(2..6).into()));
            self.visible.truncate(own);
        }
        let siblings = if self.is_chain { 1 } else { 1 + usize::from(self.rng.u8(..4) == 0) };
        for _ in 0..siblings * below.min(1) {
            let guard = if self.is_chain || self.rng.u8(..3) > 0 { Lit::TRUE } else { self.lit(0) };
            block.refutations.push(Refutation::new(guard, self.block(depth + 1, below - 1)));
        }
        self.visible.truncate(outer);
        block
    }

    /// Only the clauses: the block does not learn that it is a gate.
    fn add_gate(&mut self, block: &mut Block) {
        let [a, b, c] = [(); 3].map(|()| self.lit(0));
        let out = self.declare(block).is(self.rng.bool());
        let choice = |b: Lit, c: Lit| vec![vec![!out, !a, b], vec![!out, a, c], vec![out, !a, !b], vec![out, a, !c]];
        let clauses = match self.rng.u8(..8) {
            0 => vec![vec![!out, a], vec![out, !a]],
            1 | 2 => vec![vec![!out, a], vec![!out, b], vec![out, !a, !b]],
            3 => choice(b, c),
            4 => choice(b, !b),
            5 => vec![vec![!out, a, b]],
            _ => vec![vec![!out, a], vec![!out, b, c]],
        };
        clauses.into_iter().for_each(|clause| add(block, clause));
    }

    fn declare(&mut self, block: &mut Block) -> Var {
        let var = Var(self.vars);
        self.vars += 1;
        self.visible.push(var);
        block.vars.push(var);
        var
    }

    fn lit(&mut self, from: usize) -> Lit {
        self.visible[self.rng.usize(from..self.visible.len())].is(self.rng.bool())
    }
}

fn add(block: &mut Block, mut clause: Vec<Lit>) {
    if normalize(&mut clause) {
        block.clauses.push(clause);
    }
}

fn row_lits(row: u32) -> impl Iterator<Item = Lit> {
    (0..SHOWN).map(move |bit| Var(bit + 1).is(row >> bit & 1 == 1))
}

/// The rows of values for the shown variables that are models.
pub fn models(problem: &Problem) -> Vec<u32> {
    let is_model = |&row: &u32| {
        let mut is_false = vec![false; 2 * problem.vars as usize];
        row_lits(row).for_each(|lit| is_false[(!lit).index()] = true);
        holds(&problem.root, SHOWN as usize, &mut is_false)
    };
    (0..ROWS).filter(is_model).collect()
}

pub fn has_model(problem: &Problem) -> bool {
    holds(&problem.root, 0, &mut vec![false; 2 * problem.vars as usize])
}

/// The first `chosen` variables of the block have values.
fn holds(block: &Block, chosen: usize, is_false: &mut [bool]) -> bool {
    if block.clauses.iter().any(|clause| clause.iter().all(|lit| is_false[lit.index()])) {
        return false;
    }
    let Some(var) = block.vars.get(chosen) else {
        let sum =
            |row: &Row| row.terms.iter().filter(|term| !is_false[term.1.index()]).map(|term| &term.0).sum::<Number>();
        return block.rows.iter().all(|row| sum(row) >= row.degree)
            && block
                .refutations
                .iter()
                .all(|inner| is_false[inner.guard.index()] || !holds(&inner.block, 0, is_false));
    };
    [var.is(true), var.is(false)].into_iter().any(|lit| {
        is_false[lit.index()] = true;
        let holds = holds(block, chosen + 1, is_false);
        is_false[lit.index()] = false;
        holds
    })
}

pub fn ample(budget: &Budget) -> Effort<'_> {
    Effort::new(1 << 20, budget)
}

/// Holds an engine for `rewritten` to the models of `original`: under partial assumptions, with their models and
/// cores, and then row by row.
pub fn check(original: &Problem, rewritten: Problem, seed: u64) -> Engine {
    let (expected, rng, budget) = (models(original), &mut Rng::with_seed(seed), &mut Budget::unlimited());
    let horn = !seed.is_multiple_of(3);
    let schedule = if seed % 5 == 4 { Schedule::Shipped } else { Schedule::Short };
    let settings = Settings { seed: seed % 4, schedule, horn, rewrites: false, ..Settings::new() };
    let mut engine = Engine::new(Lowered { problem: rewritten, modules: [].into() }, &settings, budget).unwrap();
    let allows = |lits: &[Lit]| expected.iter().any(|&row| lits.iter().all(|&lit| row_lits(row).any(|l| l == lit)));
    let partial = (0..4).map(|_| row_lits(rng.u32(..ROWS)).filter(|_| rng.u8(..3) == 0).collect::<Vec<Lit>>());
    for assumptions in partial.chain((0..ROWS).map(|row| row_lits(row).collect())) {
        if engine.solve(&assumptions, budget).unwrap() == Answer::Model {
            let model: Vec<Lit> = row_lits(0).map(|lit| lit.is(engine.holds(lit))).collect();
            assert!(allows(&[model, assumptions].concat()), "seed {seed}: a wrong model");
        } else {
            assert!(engine.failed().iter().all(|lit| assumptions.contains(lit)), "seed {seed}: a foreign core");
            assert!(!allows(engine.failed()), "seed {seed}: a wrong core");
        }
    }
    engine
}

pub fn blocks(problem: &Problem) -> Vec<&Block> {
    problem.root.tree().collect()
}
