//! A pattern of your own: where parity constraints meet in a product, Gaussian elimination replaces them.

use modsys::{
    Atom, Conflict, ConflictDriven, Context, Error, Module, Propagator, Scope, Shape, Vocabulary, laws::Laws,
};

/// Whether an odd number of the atoms is true.
#[derive(Clone)]
struct Parity(Vec<Atom>, bool);

impl Propagator for Parity {
    fn scope(&self) -> Scope {
        Scope::new(&self.0)
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let is_off: bool = self.0.iter().fold(self.1, |is_off, atom| is_off != cx.is_true(atom));
        match self.0.iter().filter(|&atom| cx.value(atom).is_none()).collect::<Vec<&Atom>>()[..] {
            [] if is_off => Err(Conflict),
            [last] => cx.set(last.is(is_off)),
            _ => Ok(()),
        }
    }
}

fn eliminate(part: &dyn Propagator) -> Option<Module> {
    let Shape::Product(factors) = part.shape() else { return None };
    let mut rows: Vec<Parity> = factors.iter().map(|factor| factor.downcast_ref().cloned()).collect::<Option<_>>()?;
    for next in 1..rows.len() {
        let Parity(atoms, is_odd) = rows[next - 1].clone();
        for row in rows[next..].iter_mut().filter(|row| atoms.first().is_some_and(|pivot| row.0.contains(pivot))) {
            let in_one = row.0.iter().chain(&atoms).filter(|atom| row.0.contains(atom) != atoms.contains(atom));
            *row = Parity(in_one.copied().collect(), row.1 != is_odd);
        }
    }
    Some(Module::product(rows))
}

/// Chooses edges of a torus so that just one node has an odd number of them, which is impossible.
fn torus(side: usize) -> Result<Module, Error> {
    let (nodes, mut voc): (usize, Vocabulary) = (side * side, Vocabulary::new());
    let edges: Vec<Atom> = voc.numbered("edge", 2 * nodes)?.atoms().collect();
    let at = |node: usize| [node, (node + 1) % nodes, nodes + node, nodes + (node + side) % nodes].map(|at| edges[at]);
    Ok(Module::product((0..nodes).map(|node| Parity(at(node).into(), node == 0))))
}

fn main() -> anyhow::Result<()> {
    Laws::of(torus(2)?).check_pattern(eliminate)?;
    let mut conflicts: Vec<u64> = Vec::new();
    for solver in [ConflictDriven::new(), ConflictDriven::new().pattern(eliminate)] {
        let mut search = solver.start(&torus(4)?)?;
        assert_eq!(search.solve()?, None);
        conflicts.push(search.statistics().total().conflicts);
    }
    println!("{} conflicts without the pattern, and {} with it", conflicts[0], conflicts[1]);
    assert!(conflicts[0] > 100 * conflicts[1]);
    Ok(())
}

#[test]
fn elimination_needs_no_search() -> anyhow::Result<()> {
    main()
}
