//! A factor that says nothing costs nothing, and no factor retunes the search of another.

use std::iter::repeat;

use modsys::{
    Atom, Error, Module, Relation, Scope, Vocabulary,
    modules::{Clauses, Linear},
};

use crate::{Run, Table, solving};

const BOUND: f64 = 1.5;
const SIDE: usize = 20;

#[derive(Clone, Copy, Debug)]
enum Factor {
    None,
    /// Always true, and reads nothing.
    Checker,
    /// Always true, which only shows by reading all hidden atoms.
    ReadingChecker,
    /// On atoms of its own.
    Inequality,
    /// On the hidden atoms, and implied by the clauses.
    LooseInequality,
}

impl Factor {
    fn module(self, voc: &mut Vocabulary, hidden: &Relation) -> Result<Module, Error> {
        let (scope, read): (Scope, Relation) = (Scope::new(hidden), hidden.clone());
        Ok(match self {
            Self::None => Module::top(),
            Self::Checker => Module::checker("true", scope, |_| true),
            Self::ReadingChecker => Module::checker("few", scope, move |s| s.true_atoms(&read).count() <= read.len()),
            Self::Inequality => Linear::at_most(voc.numbered("other", 10)?.atoms(), 4).into(),
            Self::LooseInequality => Linear::at_least([2].into_iter().chain(repeat(1)).zip(hidden.atoms()), 2).into(),
        })
    }
}

/// A knight's path from a corner by the cut method. At depth 3, a chooser's answer stands between the path and the cut.
fn knight(factor: Factor, depth: usize) -> Result<Run, Error> {
    let squares = || 0..SIDE * SIDE;
    let is_move = |&(a, b): &(usize, usize)| (a / SIDE).abs_diff(b / SIDE) * (a % SIDE).abs_diff(b % SIDE) == 2;
    let moves: Vec<(usize, usize)> = squares().flat_map(|a| squares().map(move |b| (a, b))).filter(is_move).collect();
    let mut voc = Vocabulary::new();
    let (path, cut) = (voc.relation("path", moves.iter().copied())?, voc.relation("cut", squares())?);
    let (mut phi, mut psi) = (Clauses::new(), Clauses::new());
    let mut ends: Vec<Vec<Atom>> = vec![Vec::new(); 2 * SIDE * SIDE];
    for (&(from, to), arc) in moves.iter().zip(path.atoms()) {
        [2 * from, 2 * to + 1].into_iter().for_each(|end| ends[end].push(arc));
        psi.add_implication([arc, cut.at(from)?], [cut.at(to)?]);
    }
    ends.iter().for_each(|arcs| _ = phi.add_at_most_one(arcs));
    phi.extend(ends[1].iter().map(|&arc| [!arc]));
    psi.add([cut.at(0)?]).add(cut.atoms().map(|inside| !inside));
    let no_cut: Module = -(Module::from(psi) * factor.module(&mut voc, &cut)?).project(&path);
    if depth == 1 {
        return solving(Module::from(phi) * no_cut, true);
    }
    // Whether or not the first move is given, some path agrees.
    let (given, first): (Atom, Atom) = (voc.proposition("given")?, ends[0][0]);
    let tour: Module = Module::from(phi) * no_cut * Clauses::from_iter([[!given, first.into()]]);
    solving(-(-tour.project(given)).hide(given), true)
}

/// More pigeons than holes. Beside it may stand a positive loop of two atoms, which a least model decides.
fn pigeons(has_loop: bool) -> Result<Run, Error> {
    const HOLES: usize = 8;
    let mut voc = Vocabulary::new();
    let sits: Vec<Atom> = voc.numbered("sits", (HOLES + 1) * HOLES)?.atoms().collect();
    let mut clauses = Clauses::from_iter(sits.chunks(HOLES));
    (0..HOLES).for_each(|hole| _ = clauses.add_at_most_one(sits[hole..].iter().step_by(HOLES)));
    let [x, y, a, b] = ["x", "y", "a", "b"].map(|name| voc.proposition(name));
    let (x, y, a, b): (Atom, Atom, Atom, Atom) = (x?, y?, a?, b?);
    let mut unfounded = Clauses::new();
    unfounded.add_implication([a, y], [b]).add_implication([b, y], [a]).add([a, b]).add([!a, !x]).add([!b, !sits[0]]);
    let founded: Module = if has_loop { -Module::from(unfounded).hide([a, b]) + x } else { Module::top() };
    solving(Module::from(clauses) * founded, false)
}

pub fn rows(table: &mut Table) -> Result<(), Error> {
    for depth in [1, 3] {
        for factor in [Factor::Checker, Factor::ReadingChecker, Factor::Inequality, Factor::LooseInequality] {
            let name: String = format!("harmless: knight's path, {factor:?} at depth {depth}");
            table.row(&name, BOUND, &|_| knight(Factor::None, depth), &|_| knight(factor, depth))?;
        }
    }
    table.row("harmless: pigeons, and a loop that shares an atom", BOUND, &|_| pigeons(false), &|_| pigeons(true))
}
