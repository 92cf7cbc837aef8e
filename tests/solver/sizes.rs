//! Wide and deep expressions overflow no stack.

use modsys::{Atom, Conflict, Context, Module, Propagator, Scope, Vocabulary, modules::Clauses};

#[derive(Clone)]
struct Implies(Atom, Atom);

impl Propagator for Implies {
    fn scope(&self) -> Scope {
        Scope::negative(self.0) | Scope::positive(self.1)
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        if cx.is_true(self.0) { cx.set(self.1) } else { Ok(()) }
    }
}

fn atoms(count: usize) -> Vec<Atom> {
    Vocabulary::new().numbered("x", count).unwrap().atoms().collect()
}

fn unit(atom: Atom, value: bool) -> Module {
    Clauses::from_iter([[atom.is(value)]]).into()
}

#[test]
fn a_product_of_100_000_modules_is_solved() {
    let x = atoms(100_001);
    let chain = x.windows(2).fold(unit(x[0], true), |rest, pair| Module::from(Implies(pair[0], pair[1])) * rest);
    assert!(chain.solve().unwrap().unwrap().holds(x[100_000]));
}

#[test]
fn operators_nest_100_000_deep() {
    let x = atoms(2);
    let deep = (0..50_000).fold(unit(x[0], true), |inner, _| -(inner * unit(x[1], true)) + Module::bottom());
    let models: Vec<_> = deep.models().unwrap().map(Result::unwrap).collect();
    assert_eq!(models.len(), 3);
    assert!(models.iter().all(|model| model.holds(x[0]) || model.holds(!x[1])));
}

#[test]
fn engines_nest_1000_deep() {
    let x = atoms(1001);
    let equal = |a: Atom, b: Atom| Clauses::from_iter([[!a, b.into()], [a.into(), !b]]);
    let deep = (0..1000).rev().fold(unit(x[1000], true), |inner, i| -(inner * equal(x[i], x[i + 1])).hide(x[i + 1]));
    let models: Vec<_> = deep.models().unwrap().map(Result::unwrap).collect();
    assert!(matches!(&models[..], [only] if only.holds(x[0])));
}
