//! Mutated theories and facts are either read or refused at a place; they never cause a panic.

use fastrand::Rng;
use modsys::{
    formats::{Loader, Source},
    logics::propositional::Formula,
    theory::{Facts, Theory},
};

const THEORY: &str = r#"input node/1, arc/2. output in/1, flag/0. % é
theory closed { !X, Y: in(X) & arc(X,Y) => in(Y) | Y = "a\"b". }
closed. flag <=> ~?less/1: { closed[in/less]. ?X: in(X) & ~less(X + 1 * (2 - -X)). }.
?r/1: define { !X: r(X) <- in(X) | ?Y: r(Y) & arc(Y,X). r(1). }.
#{X: in(X)} <= #sum{X: node(X) : X \ 2}. minimize #{X: true & in(X)}."#;

const FACTS: &str = r#"node(1..3;é). %* note *% arc(1,-2). arc(f(a,(1,"x\n")),b'). flag. % end"#;

const SPLINTERS: [&str; 16] =
    ["(", ")", "{", "}", ".", "\"", "\\", "%*", "é", "\u{301}", "\n", "#", "-", "..", "9223372036854775807", "0"];

fn mutated(text: &str, rng: &mut Rng) -> Source {
    let mut bytes = text.as_bytes().to_vec();
    for _ in 0..rng.usize(1..4) {
        let [place, other] = [(); 2].map(|()| {
            let start = rng.usize(..=bytes.len());
            start..bytes.len().min(start + rng.usize(..6))
        });
        let new = match rng.u8(..8) {
            0 => vec![rng.u8(..)],
            1 | 2 => Vec::new(),
            3 | 4 => SPLINTERS[rng.usize(..SPLINTERS.len())].into(),
            _ => bytes[other].to_vec(),
        };
        bytes.splice(place, new);
    }
    bytes.truncate(if rng.u8(..10) == 0 { rng.usize(..=bytes.len()) } else { usize::MAX });
    Loader::new().read("fuzz", &bytes[..]).unwrap_or_else(|_| Source::from_text("fuzz", text))
}

fn is_accepted<T>(outcome: Result<T, impl std::error::Error>) -> bool {
    outcome.inspect_err(|error| assert!(error.to_string().contains("fuzz:"), "no place in: {error}")).is_ok()
}

#[test]
fn mutated_theories_are_read_or_refused_at_a_place() {
    let (facts, mut rng) = (Facts::parse(FACTS).unwrap(), Rng::with_seed(1));
    let accepted = (0..10_000).filter(|_| {
        let source = mutated(THEORY, &mut rng);
        is_accepted(Formula::read(&source));
        is_accepted(Theory::read(&source).and_then(|theory| theory.ground(&facts)))
    });
    assert!((100..9000).contains(&accepted.count()));
}

#[test]
fn mutated_facts_are_read_or_refused_at_a_place() {
    let mut rng = Rng::with_seed(2);
    let accepted = (0..20_000).filter(|_| is_accepted(Facts::new().add_source(&mutated(FACTS, &mut rng))));
    assert!((1000..18_000).contains(&accepted.count()));
}
