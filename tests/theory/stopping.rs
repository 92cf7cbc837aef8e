//! A time limit or an interrupt ends a grounding, and never reads as an answer or as a fault of the theory.

use std::time::Duration;

use modsys::{
    Interrupt, Limit, Limits, Module,
    theory::{Facts, Theory, TheoryErrorKind},
};

fn outcome(sentences: &str, limits: Limits) -> Result<(), TheoryErrorKind> {
    let (theory, facts) = (Theory::parse(sentences).unwrap(), Facts::parse("n(1..1000).").unwrap());
    theory.grounding(&facts).instance_limit(u64::MAX).limits(limits).finish().map(drop).map_err(|error| error.kind())
}

#[test]
fn endless_joins_are_stopped_wherever_they_are() {
    let never = "?A,B,C,D: A + B + C + D < X - 1000";
    for sentences in [
        format!("!X: p(X) | {never}."),
        format!("!X: p(X) => {never}."),
        format!("~?q/1: !X: q(X) <=> p(X) | {never}."),
        format!("define {{ !X: p(X) <- p(X - 1) | {never}. }}."),
        format!("minimize #{{X: p(X) | {never}}}."),
    ] {
        let stopped = outcome(&format!("input n/1. output p/1. {sentences}"), Limits::new().time(Duration::ZERO));
        assert_eq!(stopped, Err(TheoryErrorKind::Stopped(Limit::Time)), "{sentences}");
    }
}

#[test]
fn an_interrupt_is_seen_after_the_last_join() {
    let theory = Theory::parse("input n/1. output p/1. module last(p/1). !X,Y: p(X) & p(Y) => X*Y < 9. last.").unwrap();
    let (facts, interrupt) = (Facts::parse("n(1..200).").unwrap(), Interrupt::new());
    let grounding = theory.grounding(&facts).limits(Limits::new().interrupt(&interrupt)).part("last", |_| {
        interrupt.raise();
        Ok(Module::top())
    });
    assert_eq!(grounding.finish().unwrap_err().kind(), TheoryErrorKind::Stopped(Limit::Interrupt));
}

#[test]
fn a_limit_on_conflicts_does_not_concern_grounding() {
    assert_eq!(outcome("input n/1. ?X,Y: X < 20 & X + Y < 0.", Limits::new().conflicts(0)), Ok(()));
}
