//! The web shop of *Propagators and Solvers for the Algebra of Modular Systems*, section 5: the customer's wishes,
//! times the disjunction of the carriers. Each carrier states its terms in a language of its own.

use modsys::{
    Error, Vocabulary,
    modules::{Clauses, Integer, IntegerSum, Linear},
};

const KILOS: [(&str, i64); 3] = [("lamp", 3), ("books", 6), ("battery", 1)];

fn main() -> Result<(), Error> {
    let mut voc = Vocabulary::new();
    let ships = voc.relation("ships", KILOS.map(|(item, _)| item))?;
    let (lamp, battery) = (ships.at("lamp")?, ships.at("battery")?);
    let (days, fee) = (Integer::new(&mut voc, "days", 1..=7)?, Integer::new(&mut voc, "fee", 0..=20)?);

    // The post has a price list and a weight limit.
    let weights = KILOS.iter().map(|&(_, kilos)| kilos).zip(ships.atoms());
    let post = Integer::table([&days, &fee], [[3, 8], [5, 4]])? * Linear::at_most(weights, 7);
    // The airline has a formula, and takes no batteries.
    let air = IntegerSum::new([(1, &fee), (4, &days)]).exactly(20) * Clauses::from_iter([[!battery]]);
    // The cyclist has a flat rate, and no room for the lamp.
    let bike = days.exactly(1) * fee.exactly(12) * Clauses::from_iter([[!lamp]]);
    let shop = days.domain() * fee.domain() * (post + air + bike);

    let offers = |items: &[&str], patience: i64, budget: i64| -> Result<Vec<(i64, i64)>, Error> {
        let basket = KILOS.iter().zip(ships.atoms()).map(|((item, _), atom)| [atom.is(items.contains(item))]);
        let wishes = days.at_most(patience) * fee.at_most(budget) * Clauses::from_iter(basket);
        let models = (wishes * shop.clone()).models()?.collect::<Result<Vec<_>, Error>>()?;
        let mut offers: Vec<(i64, i64)> = models.iter().filter_map(|m| days.value(m).zip(fee.value(m))).collect();
        offers.sort_unstable();
        println!("{items:?} within {patience} days for at most {budget}: (days, fee) in {offers:?}");
        Ok(offers)
    };
    assert_eq!(offers(&["books", "battery"], 3, 15)?, [(1, 12), (3, 8)]);
    assert_eq!(offers(&["lamp", "books"], 3, 15)?, [(2, 12), (3, 8)]);
    assert_eq!(offers(&["lamp", "books", "battery"], 7, 20)?, []);
    Ok(())
}

#[test]
fn an_order_is_served_if_some_carrier_takes_it() -> Result<(), Error> {
    main()
}
