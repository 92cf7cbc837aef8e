//! A module of your own: one scope and one function. It works under every operator, and the solver learns from it.

use modsys::{Atom, Conflict, Context, Error, Module, Propagator, Scope, Vocabulary, modules::Clauses};

/// At most so many of the atoms are true.
#[derive(Clone)]
struct AtMost(usize, Vec<Atom>);

impl Propagator for AtMost {
    fn scope(&self) -> Scope {
        Scope::negative(&self.1)
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let chosen: Vec<&Atom> = self.1.iter().filter(|&atom| cx.is_true(atom)).take(self.0).collect();
        if chosen.len() < self.0 {
            return Ok(());
        }
        self.1.iter().filter(|atom| !chosen.contains(atom)).try_for_each(|&atom| cx.set(!atom))
    }
}

fn main() -> Result<(), Error> {
    let mut voc = Vocabulary::new();
    let (guard, ill) = (voc.numbered("guard", 6)?, voc.numbered("ill", 6)?);
    let at_most = |bound, atoms: &modsys::Relation| Module::from(AtMost(bound, atoms.atoms().collect()));

    // Six doors stand in a ring. A guard watches a door and both its neighbours, unless the guard is ill.
    let posts = guard.zip(&ill)?;
    let unwatched =
        |door: usize| Clauses::from_iter((door..door + 3).map(|i| [!posts[i % 6].0, posts[i % 6].1.into()]));
    let break_in = at_most(1, &ill) * Module::disjunction((0..6).map(unwatched));

    // Place guards so that no single illness leaves a door unwatched.
    let safe = -break_in.project(&guard);
    assert_eq!((safe.clone() * at_most(3, &guard)).solve()?, None);
    let plan = (safe * at_most(4, &guard)).solve()?.expect("four guards are enough");
    println!("{}", plan.show(&guard));
    Ok(())
}

#[test]
fn four_guards_are_needed() -> Result<(), Error> {
    main()
}
