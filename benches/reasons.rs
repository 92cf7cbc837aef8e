//! What it costs to write no reasons: stateless modules with derived reasons, beside the same modules with reasons of
//! their own, and beside the solver that does not learn.
//!
//! `cargo bench --bench reasons` prints the times and their ratios. The solver without learning is cut off once it
//! has taken 20 times as long as the one with derived reasons.

use std::time::{Duration, Instant};

use fastrand::Rng;
use modsys::{
    Atom, Conflict, ConflictDriven, Context, Error, Limits, Literal, Module, PartialStructure, Propagating, Propagator,
    Scope, Solver, Vocabulary, modules::Clauses,
};

const INSTANCES: u64 = 10;
const CUT_OFF: u32 = 20;

/// The sizes of the true atoms add up to at most the capacity. It reads every true atom, though a few large ones
/// are often reason enough.
#[derive(Clone)]
struct Capacity {
    /// Largest first.
    items: Vec<(u32, Atom)>,
    capacity: u32,
    has_own_reasons: bool,
}

impl Propagator for Capacity {
    fn scope(&self) -> Scope {
        Scope::negative(self.items.iter().map(|item| item.1).collect::<Vec<Atom>>())
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let packed: Vec<(u32, Atom)> = self.items.iter().copied().filter(|item| cx.is_true(item.1)).collect();
        let load: u32 = packed.iter().map(|item| item.0).sum();
        let largest_beyond = |room: u32| {
            packed.iter().scan(0, move |sum, &(size, atom)| {
                *sum += size;
                (*sum - size <= room).then_some(atom)
            })
        };
        if load > self.capacity {
            return Err(if self.has_own_reasons { cx.fail_because(largest_beyond(self.capacity)) } else { Conflict });
        }
        let too_large = self.items.iter().take_while(|item| load + item.0 > self.capacity);
        too_large.filter(|item| !packed.contains(item)).try_for_each(|&(size, atom)| match self.has_own_reasons {
            true => cx.set_because(!atom, largest_beyond(self.capacity - size)),
            false => cx.set(!atom),
        })
    }
}

/// Sets that must each be hit, under overlapping capacities.
fn packing(rng: &mut Rng, has_own_reasons: bool) -> Result<Module, Error> {
    let taken: Vec<Atom> = Vocabulary::new().numbered("taken", 100)?.atoms().collect();
    let mut problem = Module::from(Clauses::from_iter((0..150).map(|_| rng.choose_multiple(&taken, 3))));
    for _ in 0..100 {
        let atoms = rng.choose_multiple(&taken, 12);
        let mut items: Vec<(u32, Atom)> = atoms.into_iter().map(|&atom| (1 << rng.u32(..5), atom)).collect();
        items.sort_unstable_by(|a, b| b.cmp(a));
        let capacity = (items.iter().map(|item| item.0).sum::<u32>() / 2).max(items[0].0);
        problem *= Capacity { items, capacity, has_own_reasons };
    }
    Ok(problem)
}

/// The true arcs form no cycle. It reads all that a depth-first search meets, though only the cycle matters.
#[derive(Clone)]
struct Acyclic {
    successors: Vec<Vec<(usize, Atom)>>,
    has_own_reasons: bool,
}

#[derive(Clone, Copy)]
enum Mark {
    New,
    /// On the path, after so many arcs.
    Open(usize),
    Done,
}

impl Acyclic {
    fn visit(&self, node: usize, marks: &mut [Mark], path: &mut Vec<Atom>, cx: &mut Context) -> Result<(), Conflict> {
        match marks[node] {
            Mark::Done => return Ok(()),
            Mark::Open(start) if self.has_own_reasons => return Err(cx.fail_because(&path[start..])),
            Mark::Open(_) => return Err(Conflict),
            Mark::New => marks[node] = Mark::Open(path.len()),
        }
        for &(next, arc) in &self.successors[node] {
            if cx.is_true(arc) {
                path.push(arc);
                self.visit(next, marks, path, cx)?;
                path.pop();
            }
        }
        marks[node] = Mark::Done;
        Ok(())
    }
}

impl Propagator for Acyclic {
    fn scope(&self) -> Scope {
        Scope::negative(self.successors.iter().flatten().map(|arc| arc.1).collect::<Vec<Atom>>())
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let (mut marks, mut path) = (vec![Mark::New; self.successors.len()], Vec::new());
        (0..marks.len()).try_for_each(|node| self.visit(node, &mut marks, &mut path, cx))
    }
}

/// An order of tasks that meets many demands of the form "a before b, or c before d".
fn ordering(rng: &mut Rng, has_own_reasons: bool) -> Result<Module, Error> {
    const TASKS: usize = 28;
    const DEMANDS: usize = 175;
    let before: Vec<Atom> = Vocabulary::new().numbered("before", 2 * DEMANDS)?.atoms().collect();
    let mut successors = vec![Vec::new(); TASKS];
    for &arc in &before {
        let first = rng.usize(..TASKS);
        successors[first].push(((first + rng.usize(1..TASKS)) % TASKS, arc));
    }
    let demands = Clauses::from_iter(before.chunks(2).map(|either| either.iter().map(Literal::from)));
    Ok(Module::from(demands) * Acyclic { successors, has_own_reasons })
}

type Family = fn(&mut Rng, bool) -> Result<Module, Error>;

/// The best of three times for all instances, and which of them have a model.
fn learning(label: &str, instances: &[Module]) -> Result<(Duration, Vec<bool>), Error> {
    let (mut time, mut conflicts, mut answers) = (Duration::MAX, 0, Vec::new());
    for _ in 0..3 {
        let start = Instant::now();
        (conflicts, answers) = (0, Vec::new());
        for instance in instances {
            let mut search = ConflictDriven::new().start(instance)?;
            answers.push(search.solve()?.is_some());
            conflicts += search.statistics().total().conflicts;
        }
        time = time.min(start.elapsed());
    }
    println!("  {label:16} {:7.3} s {conflicts:9} conflicts", time.as_secs_f64());
    Ok((time, answers))
}

/// The answers for as many instances as there is time for.
fn without_learning(instances: &[Module], time: Duration) -> Result<(Duration, Vec<bool>), Error> {
    let (start, mut answers) = (Instant::now(), Vec::new());
    for instance in instances {
        let solver = Propagating::new().limits(Limits::new().time(time.saturating_sub(start.elapsed())));
        match solver.expand(instance, &PartialStructure::new()) {
            Err(Error::Stopped(_)) => break,
            answer => answers.push(answer?.is_some()),
        }
    }
    let time = start.elapsed();
    println!("  {:16} {:7.3} s {:9} of {} solved", "no learning", time.as_secs_f64(), answers.len(), instances.len());
    Ok((time, answers))
}

fn compare(name: &str, family: Family) -> Result<(), Error> {
    let instances = |has_own_reasons: bool| -> Result<Vec<Module>, Error> {
        (0..INSTANCES).map(|seed| family(&mut Rng::with_seed(seed), has_own_reasons)).collect()
    };
    println!("{name}");
    let (own, expected) = learning("own reasons", &instances(true)?)?;
    let (derived, answers) = learning("derived reasons", &instances(false)?)?;
    let (plain, plain_answers) = without_learning(&instances(false)?, derived * CUT_OFF)?;
    assert!(answers == expected && expected.starts_with(&plain_answers), "the answers differ");
    println!("  derived reasons take {:.2} times as long as own ones", derived.div_duration_f64(own));
    let over = if plain_answers.len() < answers.len() { "over " } else { "" };
    println!("  no learning takes {over}{:.0} times as long as derived reasons", plain.div_duration_f64(derived));
    Ok(())
}

fn main() -> Result<(), Error> {
    compare("packing", packing)?;
    compare("ordering", ordering)
}
