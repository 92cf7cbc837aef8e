//! Another SAT solver as a module: BatSat colours a graph, and the algebra asks for a graph that it cannot colour.
//!
//! Run it with `--features rustsat`. The colours never leave BatSat; only the edges are shared.

use modsys::{Error, Module, Objective, Vocabulary, modules::OutsideSolver};
use rustsat::{instances::Cnf, types::Lit};
use rustsat_batsat::BasicSolver;

const COLOURS: usize = 3;

/// A wheel with five spokes, and two chords.
const EDGES: [(usize, usize); 12] =
    [(0, 1), (0, 2), (0, 3), (0, 4), (0, 5), (1, 2), (2, 3), (3, 4), (4, 5), (1, 5), (1, 3), (2, 4)];

/// The first variables say which edges are present, and the others which node has which colour.
fn colouring() -> Cnf {
    let has = |node: usize, colour: usize| Lit::positive((EDGES.len() + node * COLOURS + colour) as u32);
    let mut cnf = Cnf::new();
    (0..6).for_each(|node| cnf.add_clause((0..COLOURS).map(|colour| has(node, colour)).collect()));
    for (edge, (a, b)) in (0..).zip(EDGES) {
        (0..COLOURS).for_each(|colour| cnf.add_ternary(Lit::negative(edge), !has(a, colour), !has(b, colour)));
    }
    cnf
}

fn main() -> Result<(), Error> {
    let edge = Vocabulary::new().relation("edge", EDGES)?;
    let colourable = OutsideSolver::new(colouring(), |var| edge.nth(var.idx()), |_| BasicSolver::default());
    let colourable = Module::from(colourable);

    let most = colourable.optimize(&Objective::maximize(edge.atoms()))?.expect("no edges can be coloured");
    println!("the most edges that three colours allow: {}", most.model().show(&edge));
    // The graph has the cliques 0 1 2 3 and 0 2 3 4. Without the edge from 2 to 3, both are gone.
    assert_eq!(most.value(), [11]);

    let fewest = (-colourable).optimize(&Objective::minimize(edge.atoms()))?.expect("the wheel needs four colours");
    println!("the fewest edges that need four: {}", fewest.model().show(&edge));
    assert_eq!(fewest.value(), [6]);
    Ok(())
}

#[test]
fn the_smallest_graph_that_needs_four_colours_is_a_clique() -> Result<(), Error> {
    main()
}
