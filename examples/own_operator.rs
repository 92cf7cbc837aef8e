//! An operator of your own: "exactly one of these modules holds".
//!
//! `scope` and `propagate` are all that it needs. `lower` makes it as fast as a built-in operator, and `shape` lets
//! it print with its operands.

use modsys::{
    Conflict, Context, Error, Lowering, Module, PartialStructure, Propagator, Scope, Sense, Shape, Vocabulary, Wire,
    modules::Clauses,
};

#[derive(Clone)]
struct ExactlyOne(Vec<Module>);

impl ExactlyOne {
    /// The reference reading. Only on a two-valued structure does an operand that has not failed surely hold.
    fn reading(&self, known: &PartialStructure) -> Result<PartialStructure, Conflict> {
        let mut surviving = self.0.iter().filter_map(|operand| operand.apply(known).ok());
        match (surviving.next().ok_or(Conflict)?, surviving.next()) {
            (only, None) => Ok(only),
            _ if known.is_two_valued_on(self.scope()) => Err(Conflict),
            _ => Ok(known.clone()),
        }
    }
}

impl Propagator for ExactlyOne {
    /// An operand may have to hold or to fail, so its polarities are dropped.
    fn scope(&self) -> Scope {
        Scope::new(self.0.iter().map(|operand| operand.scope()).collect::<Scope>())
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        cx.follow(|known| self.reading(known))
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        // A wire for each operand, which is true just when the operand holds.
        let mut counted: Vec<(i64, Wire)> = Vec::new();
        for operand in &self.0 {
            let holds = to.fresh();
            to.lower(&**operand, holds, Sense::Holds)?;
            to.lower(&**operand, !holds, Sense::Fails)?;
            counted.push((1, holds));
        }
        if sense == Sense::Holds {
            to.at_least(guard, counted.clone(), 1)?;
            return to.at_most(guard, counted, 1);
        }
        let (none, several) = (to.fresh(), to.fresh());
        to.at_most(none, counted.clone(), 0)?;
        to.at_least(several, counted, 2)?;
        to.clause(guard, [none, several])
    }

    fn shape(&self) -> Shape<'_> {
        Shape::Operator(self.0.iter().map(|operand| &**operand).collect())
    }
}

/// The gold is in one of three caskets, and just one of their inscriptions is true.
fn puzzle() -> Result<Module, Error> {
    let gold = Vocabulary::new().numbered("gold", 3)?;
    let claim = |casket: i64, is_there: bool| Ok(Clauses::from_iter([[gold.at(casket)?.is(is_there)]]).into());
    let one_of = |claims: [Result<Module, Error>; 3]| claims.into_iter().collect::<Result<_, _>>().map(ExactlyOne);
    let is_hidden = one_of([claim(1, true), claim(2, true), claim(3, true)])?;
    let inscriptions = one_of([claim(1, true), claim(2, false), claim(1, false)])?;
    Ok(Module::from(is_hidden) * inscriptions)
}

fn main() -> Result<(), Error> {
    let puzzle = puzzle()?;
    println!("{puzzle}");
    let answers: Vec<String> = puzzle.models()?.map(|model| Ok(model?.to_string())).collect::<Result<_, Error>>()?;
    println!("{}", answers.join("\n"));
    assert_eq!(answers, ["{~gold(1), gold(2), ~gold(3)}"]);
    Ok(())
}

#[test]
fn the_gold_is_found() -> Result<(), Error> {
    main()
}

#[cfg(feature = "laws")]
#[test]
fn the_lowering_agrees_with_the_reference_reading() {
    modsys::laws::check(puzzle().unwrap()).unwrap();
}
