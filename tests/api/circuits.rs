//! Circuits.

use std::{fmt::Debug, hash::Hash, ops::Not};

use modsys::{
    Error, Literal, Module, Number,
    modules::{Circuit, Signal},
};

pin! {
    Circuit where [Clone + Debug + Default + Send + Sync] {
        fn new() -> Circuit;
        fn literal(it: &mut Circuit, literal: impl Into<Literal>) -> Signal;
        fn holds(it: &mut Circuit, module: impl Into<Module>) -> Signal;
        fn and(it: &mut Circuit, inputs: impl IntoIterator<Item = Signal>) -> Signal;
        fn or(it: &mut Circuit, inputs: impl IntoIterator<Item = Signal>) -> Signal;
        fn xor(it: &mut Circuit, left: Signal, right: Signal) -> Signal;
        fn if_then_else(it: &mut Circuit, condition: Signal, then: Signal, otherwise: Signal) -> Signal;
        fn at_least(
            it: &mut Circuit,
            terms: impl IntoIterator<Item = (impl Into<Number>, Signal)>,
            bound: impl Into<Number>
        ) -> Signal;
        fn into_module(it: Circuit, output: Signal) -> Result<Module, Error>;
    }
    Signal where [Copy + Debug + Eq + Hash + Not<Output = Signal> + Send + Sync] {
        fn is(it: Signal, value: bool) -> Signal;
    }
}

const _: [Signal; 2] = [Signal::TRUE, Signal::FALSE];
