//! The ready-made modules.

use std::{fmt::Debug, ops::RangeInclusive};

use modsys::{
    Atom, Error, ExplainingPropagator, IntoAtoms, IntoTerm, Literal, Module, Number, PartialStructure, Propagator,
    Relation, Scope, Soft, Vocabulary,
    modules::{
        Clauses, Cuts, DecideFirst, Integer, IntegerSum, Linear, Monotone, Parity, Recursion, Rules, Subgraph,
        TryFirst, UnfoundedSets,
    },
};
use petgraph::{
    Undirected,
    graph::{Graph, NodeIndex},
};

pin! {
    Clauses where [Clone + Debug + Default + Propagator + Send + Sync] {
        fn new() -> Clauses;
        fn add(it: &mut Clauses, clause: impl IntoIterator<Item: Into<Literal>>) -> &mut Clauses;
        fn add_implication(
            it: &mut Clauses,
            premises: impl IntoIterator<Item: Into<Literal>>,
            conclusions: impl IntoIterator<Item: Into<Literal>>
        ) -> &mut Clauses;
        fn add_at_most_one(it: &mut Clauses, literals: impl IntoIterator<Item: Into<Literal>>) -> &mut Clauses;
        fn len(it: &Clauses) -> usize;
        fn is_empty(it: &Clauses) -> bool;
        fn iter(it: &Clauses) -> impl Iterator<Item = &[Literal]>;
    }
    Cuts where [Clone + ExplainingPropagator + Send + Sync] {
        fn new(scope: Scope, separate: impl Fn(&PartialStructure) -> Option<Linear> + Send + Sync + 'static) -> Cuts;
    }
    Integer where [Clone + Debug + IntoAtoms + Eq + Send + Sync] {
        fn all_different<'a>(integers: impl IntoIterator<Item = &'a Integer>) -> Module;
        fn less_or_equal(it: &Integer, other: &Integer) -> Module;
        fn less_than(it: &Integer, other: &Integer) -> Module;
        fn precedes(it: &Integer, other: &Integer, gap: i64) -> Module;
        fn table<'a>(
            columns: impl IntoIterator<Item = &'a Integer>, rows: impl IntoIterator<Item: IntoIterator<Item = i64>>
        ) -> Result<Module, Error>;
        fn new(vocabulary: &mut Vocabulary, name: &str, domain: RangeInclusive<i64>) -> Result<Integer, Error>;
        fn domain(it: &Integer) -> Module;
        fn at_most(it: &Integer, most: i64) -> Module;
        fn at_least(it: &Integer, least: i64) -> Module;
        fn exactly(it: &Integer, value: i64) -> Module;
        fn atom(it: &Integer, n: i64) -> Option<Atom>;
        fn steps(it: &Integer) -> impl DoubleEndedIterator<Item = Literal> + ExactSizeIterator + Clone + use<>;
        fn range(it: &Integer, known: &PartialStructure) -> RangeInclusive<i64>;
        fn value(it: &Integer, known: &PartialStructure) -> Option<i64>;
    }
    IntegerSum where [Clone + Debug + Send + Sync] {
        fn new<'a>(terms: impl IntoIterator<Item = (i64, &'a Integer)>) -> IntegerSum;
        fn at_most(it: &IntegerSum, most: i64) -> Module;
        fn at_least(it: &IntegerSum, least: i64) -> Module;
        fn exactly(it: &IntegerSum, value: i64) -> Module;
    }
    Linear where [Clone + Debug + Default + Propagator + Send + Sync] {
        fn new() -> Linear;
        fn at_least(terms: impl IntoIterator<Item: IntoTerm>, bound: impl Into<Number>) -> Linear;
        fn at_most(terms: impl IntoIterator<Item: IntoTerm>, bound: impl Into<Number>) -> Linear;
        fn exactly(terms: impl IntoIterator<Item: IntoTerm>, value: impl Into<Number>) -> Linear;
        fn add_at_least(
            it: &mut Linear, terms: impl IntoIterator<Item: IntoTerm>, bound: impl Into<Number>
        ) -> &mut Linear;
        fn add_at_most(
            it: &mut Linear, terms: impl IntoIterator<Item: IntoTerm>, bound: impl Into<Number>
        ) -> &mut Linear;
        fn add_exactly(
            it: &mut Linear, terms: impl IntoIterator<Item: IntoTerm>, value: impl Into<Number>
        ) -> &mut Linear;
        fn add_implication(
            it: &mut Linear,
            condition: impl Into<Literal>,
            terms: impl IntoIterator<Item: IntoTerm>,
            bound: impl Into<Number>
        ) -> &mut Linear;
        fn add_equivalence(
            it: &mut Linear,
            head: impl Into<Literal>,
            terms: impl IntoIterator<Item: IntoTerm>,
            bound: impl Into<Number>
        ) -> &mut Linear;
    }
    Monotone<i64> where [Clone + Debug + Send + Sync] {
        fn at_least(it: &Monotone<i64>, least: i64) -> Module;
        fn at_most(it: &Monotone<i64>, most: i64) -> Module;
        fn equals(it: &Monotone<i64>, integer: &Integer) -> Module;
    }
    Recursion where [Clone + Debug + Propagator + Send + Sync] {
        fn new(rules: Rules) -> Recursion;
    }
    Rules where [Clone + Debug + Default + Send + Sync] {
        fn new() -> Rules;
        fn add(it: &mut Rules, head: Atom, body: impl IntoIterator<Item: Into<Literal>>) -> &mut Rules;
        fn add_fact(it: &mut Rules, head: Atom) -> &mut Rules;
        fn add_given(
            it: &mut Rules,
            head: Atom,
            body: impl IntoIterator<Item: Into<Literal>>,
            conditions: impl IntoIterator<Item: Into<Literal>>
        ) -> &mut Rules;
        fn define(it: &mut Rules, atoms: impl IntoAtoms) -> &mut Rules;
    }
    Subgraph<(), ()> where [Clone + Debug + Send + Sync] {
        fn acyclic(it: &Subgraph<(), ()>) -> Module;
        fn reachable_set(it: &Subgraph<(), ()>, source: NodeIndex, reached: &Relation) -> Result<Module, Error>;
        fn transitive_closure(it: &Subgraph<(), ()>, closure: &Relation) -> Result<Module, Error>;
        fn reaches(
            it: &Subgraph<(), ()>, source: NodeIndex, targets: impl IntoIterator<Item = NodeIndex>
        ) -> Result<Module, Error>;
        fn new(
            graph: &Graph<(), ()>, present: impl IntoIterator<Item: Into<Literal>>
        ) -> Result<Subgraph<(), ()>, Error>;
        fn without(
            it: &Subgraph<(), ()>, removed: impl IntoIterator<Item: Into<Literal>>
        ) -> Result<Subgraph<(), ()>, Error>;
    }
    DecideFirst where [Clone + Debug + Propagator + Send + Sync] {
        fn new(literals: impl IntoIterator<Item: Into<Literal>>) -> DecideFirst;
    }
    TryFirst where [Clone + Debug + Propagator + Send + Sync] {
        fn new(literals: impl IntoIterator<Item: Into<Literal>>) -> TryFirst;
    }
    UnfoundedSets where [Clone + Debug + Propagator + Send + Sync] {
        fn new(rules: Rules) -> UnfoundedSets;
    }
}

implements!(Clauses: Extend<Vec<Atom>> + FromIterator<[Literal; 2]>);

pin! {
    Monotone<f32> where [Clone] {
        fn increasing(
            subgraph: &Subgraph<u8, f32, Undirected>,
            function: impl Fn(&Graph<u8, f32, Undirected>) -> f32 + Send + Sync + 'static
        ) -> Monotone<f32>;
        fn decreasing(
            subgraph: &Subgraph<u8, f32, Undirected>,
            function: impl Fn(&Graph<u8, f32, Undirected>) -> f32 + Send + Sync + 'static
        ) -> Monotone<f32>;
    }
}

#[cfg(feature = "rustsat")]
pin! {
    modsys::modules::OutsideSolver where [Clone + Debug + Propagator] {
        fn new(
            clauses: rustsat::instances::Cnf,
            atom_of: impl FnMut(rustsat::types::Var) -> Option<Atom>,
            start: impl Fn(modsys::Interrupt) -> rustsat_batsat::BasicSolver + Send + Sync + 'static
        ) -> modsys::modules::OutsideSolver;
    }
}

pin! {
    Parity where [Clone + Debug + Default + Propagator + Send + Sync] {
        fn new() -> Parity;
        fn add_odd(it: &mut Parity, literals: impl IntoIterator<Item: Into<Literal>>) -> &mut Parity;
        fn add_even(it: &mut Parity, literals: impl IntoIterator<Item: Into<Literal>>) -> &mut Parity;
    }
    Soft where [Clone + Send + Sync] {
        fn new(vocabulary: &Vocabulary) -> Soft;
        fn add(it: &mut Soft, weight: impl Into<Number>, module: impl Into<Module>) -> Result<Literal, Error>;
        fn add_clause(
            it: &mut Soft, weight: impl Into<Number>, clause: impl IntoIterator<Item: Into<Literal>>
        ) -> Result<Literal, Error>;
        fn module(it: &Soft) -> Module;
        fn objective(it: &Soft) -> modsys::Objective;
    }
}
