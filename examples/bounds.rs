//! Examples 3.5 and 4.3 of *Propagators and Solvers for the Algebra of Modular Systems*: `c <= d` on bounds, and the
//! clauses that explain it. Then the same integers solve SEND + MORE = MONEY.

use std::error::Error;

use modsys::{
    Module, PartialStructure, Shape, Vocabulary,
    modules::{Integer, IntegerSum},
};

fn main() -> Result<(), Box<dyn Error>> {
    propagate_and_explain()?;
    send_more_money()
}

fn propagate_and_explain() -> Result<(), Box<dyn Error>> {
    let mut voc = Vocabulary::new();
    let (c, d) = (Integer::new(&mut voc, "c", 1..=100)?, Integer::new(&mut voc, "d", 1..=100)?);
    let between = |x: &Integer, least: i64, most: i64| {
        let bounds = (1..least).chain(most..100).filter_map(|n| Some(x.atom(n)?.is(n >= most)));
        PartialStructure::from_iter(bounds)
    };
    let known = between(&c, 10, 90).lub(&between(&d, 20, 80));

    let order = c.less_or_equal(&d);
    let derived = order.apply(&known)?;
    println!("c in {:?} and d in {:?} give c in {:?}", c.range(&known), d.range(&known), c.range(&derived));
    assert_eq!((c.range(&derived), d.range(&derived)), (10..=80, 20..=80));

    let explanation = order.explanation(&known).ok_or("an inference has an explanation")?;
    if let Shape::Clauses(clauses) = explanation.shape() {
        println!("because of {} clauses, such as {:?}", clauses.len(), clauses[0]);
    }
    assert_eq!(explanation.apply(&known)?, derived);
    Ok(())
}

fn send_more_money() -> Result<(), Box<dyn Error>> {
    let mut voc = Vocabulary::new();
    let digits = ["s", "e", "n", "d", "m", "o", "r", "y"].map(|letter| Integer::new(&mut voc, letter, 0..=9));
    let digits: Vec<Integer> = digits.into_iter().collect::<Result<_, _>>()?;
    let [s, e, n, d, m, o, r, y] = std::array::from_fn(|index| &digits[index]);

    let send = [(1000, s), (100, e), (10, n), (1, d)];
    let more = [(1000, m), (100, o), (10, r), (1, e)];
    let less_money = [(-10000, m), (-1000, o), (-100, n), (-10, e), (-1, y)];
    let puzzle = Module::product(digits.iter().map(Integer::domain))
        * Integer::all_different(&digits)
        * IntegerSum::new(send.into_iter().chain(more).chain(less_money)).exactly(0)
        * s.at_least(1)
        * m.at_least(1);

    let models = puzzle.models()?.collect::<Result<Vec<_>, _>>()?;
    let read = |word: &[&Integer]| word.iter().try_fold(0, |sum, digit| Some(10 * sum + digit.value(&models[0])?));
    let words = [read(&[s, e, n, d]), read(&[m, o, r, e]), read(&[m, o, n, e, y])];
    let [Some(send), Some(more), Some(money)] = words else { return Err("each digit has a value".into()) };
    println!("{send} + {more} = {money}");
    assert_eq!((send + more, models.len()), (money, 1));
    Ok(())
}

#[test]
fn bounds_are_propagated_and_explained() -> Result<(), Box<dyn Error>> {
    main()
}
