//! Three programs that a new user might write.

use modsys::{
    Atom, Conflict, Context, Error, Lowering, Module, Objective, PartialStructure, Propagator, Relation, Scope, Sense,
    Shape, Vocabulary, Wire,
    laws::{self, Laws},
    modules::{Clauses, Linear},
    theory::{Facts, Theory},
};

type Outcome = Result<(), Box<dyn std::error::Error>>;

fn shown(module: &Module, relation: &Relation) -> Result<Vec<String>, Error> {
    let mut models: Vec<String> =
        module.models()?.map(|model| Ok(model?.show(relation))).collect::<Result<_, Error>>()?;
    models.sort();
    Ok(models)
}

/// The chosen coins add up to the price.
#[derive(Clone)]
struct Pays {
    coins: Vec<(i64, Atom)>,
    price: i64,
}

impl Propagator for Pays {
    fn scope(&self) -> Scope {
        self.coins.iter().map(|&(_, coin)| coin).collect()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let least: i64 = self.coins.iter().filter(|(_, coin)| cx.is_true(coin)).map(|(value, _)| value).sum();
        let most: i64 = self.coins.iter().filter(|(_, coin)| !cx.is_false(coin)).map(|(value, _)| value).sum();
        if (least..=most).contains(&self.price) { Ok(()) } else { Err(Conflict) }
    }
}

#[test]
fn the_richest_purse_that_cannot_pay_exactly() -> Outcome {
    let values = [1, 2, 3, 5, 7];
    let mut voc = Vocabulary::new();
    let (purse, paid) = (voc.relation("purse", values)?, voc.relation("paid", values)?);
    let pays = Pays { coins: values.into_iter().zip(paid.atoms()).collect(), price: 8 };
    let amount = |s: &PartialStructure| s.true_tuples(&paid).filter_map(|tuple| tuple[0].as_int()).sum::<i64>();
    Laws::of(pays.clone()).against(|s| amount(s) == 8).check()?;

    let from_purse: Clauses = paid.zip(&purse)?.into_iter().map(|(paid, owned)| [!paid, owned.into()]).collect();
    let cannot_pay = -(Module::from(pays) * from_purse).project(&purse);
    laws::check(cannot_pay.clone())?;
    let best = cannot_pay.optimize(&Objective::maximize(values.into_iter().zip(purse.atoms())))?.unwrap();
    assert_eq!(best.value(), [14]);
    assert_eq!(best.model().show(&purse), "purse(2) purse(5) purse(7)");
    Ok(())
}

/// At least `count` of the operands hold.
#[derive(Clone)]
struct Quorum {
    count: usize,
    operands: Vec<Module>,
}

impl Propagator for Quorum {
    fn scope(&self) -> Scope {
        self.operands.iter().map(|operand| operand.scope()).collect()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        cx.follow(|known| {
            let possible = self.operands.iter().filter(|operand| operand.apply(known).is_ok()).count();
            if possible < self.count { Err(Conflict) } else { Ok(known.clone()) }
        })
    }

    fn shape(&self) -> Shape<'_> {
        Shape::Operator(self.operands.iter().map(|operand| &**operand).collect())
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        let votes: Vec<Wire> = self.operands.iter().map(|_| to.fresh()).collect();
        self.operands.iter().zip(&votes).try_for_each(|(operand, &vote)| to.lower(&**operand, vote, sense))?;
        let needed = if sense == Sense::Holds { self.count } else { votes.len() + 1 - self.count };
        to.at_least(guard, votes.into_iter().map(|vote| (1, vote)), needed)
    }
}

#[test]
fn a_quorum_of_modules() -> Outcome {
    let x = Vocabulary::new().numbered("x", 3)?;
    let first = Clauses::from_iter([[x.at(1)?]]);
    let operands = vec![Linear::at_least(x.atoms(), 3).into(), Linear::at_most(x.atoms(), 1).into(), first.into()];
    let quorum = Module::from(Quorum { count: 2, operands });
    laws::check(quorum.clone())?;
    assert_eq!(shown(&quorum, &x)?, ["x(1)", "x(1) x(2) x(3)"]);
    assert_eq!((-quorum).models()?.count(), 6);
    Ok(())
}

#[test]
fn teams_of_odd_size_that_cannot_grow() -> Outcome {
    let theory = Theory::parse(
        "input clash/2.  output team/1.  module odd(team/1).
         theory works { odd.  !X, Y: clash(X,Y) => ~(team(X) & team(Y)). }
         works.
         ~?more/1: { works[team/more].  !X: team(X) => more(X).  ?X: more(X) & ~team(X). }.",
    )?;
    let odd = |relations: &[Relation]| {
        let members = relations[0].clone();
        Ok(Module::checker("odd", Scope::new(&members), move |s| s.true_atoms(&members).count() % 2 == 1))
    };
    let facts = Facts::parse("clash(ann,bo; bo,cy; cy,di; di,ed).")?;
    let ground = theory.grounding(&facts).part("odd", odd).finish()?;
    let team = ground.relation("team").unwrap();
    assert_eq!(shown(ground.module(), team)?, ["team(ann) team(cy) team(ed)", "team(bo)", "team(di)"]);
    assert_eq!(shown(&(ground.module().clone() * Linear::at_most(team.atoms(), 2)), team)?, ["team(bo)", "team(di)"]);
    Ok(())
}
