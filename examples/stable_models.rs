//! Example 3.23 of *Propagators and Solvers for the Algebra of Modular Systems*: an answer set solver is unit
//! propagation on the completion, times unfounded-set propagation.
//!
//! ```text
//! ann :- bob.        Ann comes if Bob does, and Bob if Ann does.
//! bob :- ann.
//! ann :- cake.       Ann also comes for cake.
//! cake :- not diet.
//! diet :- not cake.
//! ```

use modsys::{
    Atom, Error, Literal, Module, Relation, Vocabulary,
    modules::{Clauses, Rules, UnfoundedSets},
};

fn main() -> Result<(), Error> {
    let holds = Vocabulary::new().relation("holds", ["ann", "bob", "cake", "diet"])?;
    let (ann, bob, cake, diet) = (holds.at("ann")?, holds.at("bob")?, holds.at("cake")?, holds.at("diet")?);
    let program: [(Atom, Literal); 5] =
        [(ann, bob.into()), (bob, ann.into()), (ann, cake.into()), (cake, !diet), (diet, !cake)];

    let (mut completion, mut rules) = (Clauses::new(), Rules::new());
    for (head, body) in program {
        completion.add_implication([body], [head]);
        rules.add(head, [body]);
    }
    for atom in holds.atoms() {
        completion.add_implication([atom], program.iter().filter(|rule| rule.0 == atom).map(|rule| rule.1));
    }
    let completion = Module::from(completion);
    let stable = completion.clone() * UnfoundedSets::new(rules);

    // The completion lets Ann and Bob come on a diet day, each only because of the other.
    assert_eq!(list("models of the completion", &completion, &holds)?.len(), 3);
    assert_eq!(list("stable models", &stable, &holds)?, ["holds(ann) holds(bob) holds(cake)", "holds(diet)"]);
    Ok(())
}

fn list(title: &str, module: &Module, shown: &Relation) -> Result<Vec<String>, Error> {
    let mut models: Vec<String> = module.models()?.map(|model| Ok(model?.show(shown))).collect::<Result<_, Error>>()?;
    models.sort();
    println!("{title}:\n  {}", models.join("\n  "));
    Ok(models)
}

#[test]
fn unfounded_sets_remove_the_circular_model() -> Result<(), Error> {
    main()
}
