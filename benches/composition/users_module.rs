//! A user's module is as fast as a built-in one, and its state costs memory in proportion to its changes.

use std::sync::Arc;

use modsys::{
    Atom, Conflict, Context, Error, Incremental, Literal, Module, Priority, Propagator, Relation, Scope, TrailedVec,
    Undo, Vocabulary, Wake, modules::Clauses,
};

use crate::{Run, Table, solving};

const QUEENS: usize = 100;
const MANY_ATOMS: usize = 100_000;
const MAX_MEGABYTES: u64 = 200;

/// No two true atoms have the same value.
#[derive(Clone)]
struct AllDifferent {
    atoms: Relation,
    /// By the position of an atom.
    values: Arc<[usize]>,
    /// By value.
    takers: Arc<[Vec<Atom>]>,
}

impl AllDifferent {
    fn new(atoms: &Relation, value_at: impl Fn(usize) -> usize) -> Self {
        let values: Arc<[usize]> = (0..atoms.len()).map(value_at).collect();
        let mut takers: Vec<Vec<Atom>> = vec![Vec::new(); values.iter().max().map_or(0, |most| most + 1)];
        values.iter().zip(atoms.atoms()).for_each(|(&value, atom)| takers[value].push(atom));
        Self { atoms: atoms.clone(), values, takers: takers.into() }
    }

    fn value(&self, atom: Atom) -> usize {
        self.values[self.atoms.position(atom).expect("a change is of the scope")]
    }

    fn take(&self, atom: Atom, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let mut others = self.takers[self.value(atom)].iter().filter(|&&other| other != atom);
        others.try_for_each(|&other| cx.set_because(!other, [atom]))
    }
}

impl Propagator for AllDifferent {
    fn scope(&self) -> Scope {
        Scope::negative(&self.atoms)
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        self.atoms.atoms().try_for_each(|atom| if cx.is_true(atom) { self.take(atom, cx) } else { Ok(()) })
    }

    fn wake(&self) -> Wake {
        Wake::on(self.atoms.atoms()).priority(Priority::High)
    }

    fn incremental(&self) -> Option<Box<dyn Incremental>> {
        Some(Box::new(Taken { module: self.clone(), counts: vec![0; self.takers.len()].into() }))
    }
}

#[derive(Clone)]
struct Taken {
    module: AllDifferent,
    /// By value.
    counts: TrailedVec<u64>,
}

impl Incremental for Taken {
    fn update(&mut self, changes: &[Literal], cx: &mut Context<'_>) -> Result<(), Conflict> {
        changes.iter().try_for_each(|change| {
            self.counts[self.module.value(change.atom())] += 1;
            self.module.take(change.atom(), cx)
        })
    }

    fn trailed(&mut self, undo: &mut Undo) {
        undo.vec(&mut self.counts);
    }
}

fn queens(is_own: bool) -> Result<Run, Error> {
    let queen: Relation = Vocabulary::new().numbered("queen", QUEENS * QUEENS)?;
    let lines: [fn(usize, usize) -> usize; 4] = [|r, _| r, |_, c| c, |r, c| r + c, |r, c| QUEENS + r - c];
    let lines = lines.map(|line| AllDifferent::new(&queen, |square| line(square / QUEENS, square % QUEENS)));
    let mut clauses = Clauses::from_iter(lines[0].takers.iter());
    if is_own {
        return solving(Module::from(clauses) * Module::product(lines), true);
    }
    lines.iter().flat_map(|line| line.takers.iter()).for_each(|squares| _ = clauses.add_at_most_one(squares));
    solving(clauses.into(), true)
}

/// The peak of this process, where the system tells it.
fn peak_megabytes() -> Option<u64> {
    let status: String = std::fs::read_to_string("/proc/self/status").ok()?;
    let line: &str = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? / 1024)
}

/// Must come first, for its peak.
pub fn rows(table: &mut Table) -> Result<(), Error> {
    const STATE: &str = "own module: state for 100,000 atoms";
    if STATE.contains(&table.filter) {
        let x: Relation = Vocabulary::new().numbered("x", MANY_ATOMS)?;
        let pairs = Clauses::from_iter(Vec::from_iter(x.atoms()).chunks(2));
        let values = AllDifferent::new(&x, |position| position.saturating_sub(position % 2 * 3));
        assert!((Module::from(pairs) * values).solve()?.is_some());
        if let Some(peak) = peak_megabytes() {
            table.missed += usize::from(peak > MAX_MEGABYTES);
            println!("{STATE:64} {peak} MB of {MAX_MEGABYTES}");
        }
    }
    table.row("own module: 100 queens, beside clauses", 1.5, &|_| queens(false), &|_| queens(true))
}
