//! Waking, trailed state, advice, patterns and refuters.

use std::{
    fmt::Debug,
    ops::{Deref, DerefMut, IndexMut},
};

use modsys::{
    Assignment, Conflict, ConflictDriven, Context, Error, Inequality, IntoAtoms, IntoTerm, Literal, Lowering, Model,
    Module, Number, PartialStructure, Priority, Propagator, Refuter, Relation, Scope, Shape, Trailed, TrailedVec, Undo,
    Wake, Wire, modules::Branching,
};

pin! {
    Wake where [Clone + Debug + Default + Send + Sync] {
        fn always() -> Wake;
        fn on(literals: impl IntoIterator<Item: Into<Literal>>) -> Wake;
        fn priority(it: Wake, priority: Priority) -> Wake;
        fn includes(it: &Wake, literal: impl Into<Literal>) -> bool;
    }
    Priority where [Copy + Debug + Default + Eq + Send + Sync] {}
    Trailed<u8> where [Clone + Debug + Default + DerefMut<Target = u8> + Send] {
        fn new(value: u8) -> Trailed<u8>;
    }
    TrailedVec<u8> where [Clone + Debug + Default + Deref<Target = [u8]> + IndexMut<usize> + From<Vec<u8>> + FromIterator<u8>] {
        fn new() -> TrailedVec<u8>;
        fn push(it: &mut TrailedVec<u8>, item: u8);
        fn pop(it: &mut TrailedVec<u8>) -> Option<u8>;
        fn swap(it: &mut TrailedVec<u8>, first: usize, second: usize);
    }
    Undo where [Debug] {
        fn cell<'a>(it: &'a mut Undo, cell: &mut Trailed<u8>) -> &'a mut Undo;
        fn vec<'a>(it: &'a mut Undo, items: &mut TrailedVec<u8>) -> &'a mut Undo;
    }
    Lowering where [Sized] {
        fn decide_first(it: &mut Lowering, wire: Wire) -> Result<(), Error>;
        fn force_phase(it: &mut Lowering, wire: Wire) -> Result<(), Error>;
        fn branch(
            it: &mut Lowering, scope: &Scope, heuristic: impl Fn(&Assignment<'_>) -> Option<Literal> + Send + Sync + 'static
        ) -> Result<(), Error>;
    }
    Branching where [Debug + Clone + Propagator] {
        fn new(
            atoms: impl IntoAtoms, heuristic: impl Fn(&Assignment<'_>) -> Option<Literal> + Send + Sync + 'static
        ) -> Branching;
    }
    Module where [for<'a> From<&'a dyn Propagator>] {
        fn from_fn(
            name: &str, scope: Scope, propagate: impl Fn(&mut Context<'_>) -> Result<(), Conflict> + Send + Sync + 'static
        ) -> Module;
        fn recursion(it: Module, relation: &Relation, next: &Relation) -> Module;
    }
    ConflictDriven where [Sized] {
        fn check_reasons(it: ConflictDriven, check: bool) -> ConflictDriven;
        fn pattern(
            it: ConflictDriven, replace: impl Fn(&dyn Propagator) -> Option<Module> + Send + Sync + 'static
        ) -> ConflictDriven;
    }
    Refuter where [Clone + Propagator] {
        fn new(operand: impl Into<Module>, shown: impl IntoAtoms) -> Refuter;
        fn find(it: Refuter, find: impl Fn(&PartialStructure) -> Option<PartialStructure> + Send + Sync + 'static) -> Refuter;
        fn learn(it: Refuter, learn: impl Fn(&Model) -> Module + Send + Sync + 'static) -> Refuter;
        fn partial(it: Refuter, is_partial: bool) -> Refuter;
    }
    Inequality where [Sized] {
        fn at_least(terms: impl IntoIterator<Item: IntoTerm>, bound: impl Into<Number>) -> Inequality;
        fn at_most(terms: impl IntoIterator<Item: IntoTerm>, bound: impl Into<Number>) -> Inequality;
        fn guarded(it: Inequality, condition: impl Into<Literal>) -> Inequality;
    }
    Error where [Sized] {
        fn count(what: &'static str, expected: usize, found: usize) -> Error;
        fn too_large(what: &'static str, limit: u64) -> Error;
        fn empty_domain(name: &str, min: i64, max: i64) -> Error;
        fn unknown_node(node: usize, nodes: usize) -> Error;
    }
}

variants! { Priority: Priority::High, Priority::Normal, Priority::Low }

const _: fn(&dyn Propagator) -> Option<&Branching> = |part| part.downcast_ref();
const _: fn(Shape<'_>) -> Vec<&dyn Propagator> = |shape| shape.operands();
