//! A way of your own to decide a negated projection: it finds a witness by counting, and learns an inequality from it.

use modsys::{
    Atom, ConflictDriven, Error, Module, PartialStructure, Refuter, Vocabulary, laws,
    modules::{Clauses, Linear},
};

/// Posts stand in a ring, and `reach` neighbours watch each door. No `sick` guards may leave a door unwatched.
/// Returns the expression in plain, and with the refuter.
fn guarded(posts: usize, reach: usize, sick: usize) -> Result<[Module; 2], Error> {
    let mut voc = Vocabulary::new();
    let (guard, ill) = (voc.numbered("guard", posts)?, voc.numbered("ill", posts)?);
    let ring: Vec<(Atom, Atom)> = guard.zip(&ill)?.repeat(2);
    let doors: Vec<Vec<(Atom, Atom)>> = ring.windows(reach).take(posts).map(Vec::from).collect();
    let unwatched = |door: &Vec<(Atom, Atom)>| Clauses::from_iter(door.iter().map(|post| [!post.0, post.1.into()]));
    let break_in: Module = Module::disjunction(doors.iter().map(unwatched)) * Linear::at_most(ill.atoms(), sick);

    let weak_door = move |placed: &PartialStructure| {
        doors.iter().find(|door| door.iter().filter(|post| placed.holds(post.0)).count() <= sick).cloned()
    };
    let same_door = weak_door.clone();
    let refuter = Refuter::new(break_in.clone(), &guard)
        .find(move |placed| Some(weak_door(placed)?.iter().map(|post| post.1.is(placed.holds(post.0))).collect()))
        .learn(move |witness| Linear::at_least(same_door(witness).iter().flatten().map(|post| post.0), sick + 1));
    let few = Linear::at_most(guard.atoms(), (posts * (sick + 1)).div_ceil(reach));
    Ok([-break_in.project(&guard) * few.clone(), Module::from(refuter) * few])
}

fn main() -> anyhow::Result<()> {
    let [plain, own] = guarded(5, 3, 1)?;
    laws::check(own.clone())?;
    laws::Laws::of(own).same_models_as(&plain)?;
    let mut conflicts: Vec<u64> = Vec::new();
    for expression in guarded(24, 8, 2)? {
        let mut search = ConflictDriven::new().start(&expression)?;
        assert!(search.solve()?.is_some());
        conflicts.push(search.statistics().total().conflicts);
    }
    println!("{} conflicts in plain, and {} with the refuter", conflicts[0], conflicts[1]);
    assert!(conflicts[0] > 3 * conflicts[1]);
    Ok(())
}

#[test]
fn an_inequality_says_more_than_a_clause() -> anyhow::Result<()> {
    main()
}
