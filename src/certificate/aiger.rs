//! The winning strategy of a quantified formula, as a circuit.

use std::io::{self, BufWriter, Write};

use rustc_hash::FxHashMap;

use super::{
    Strategy,
    certifier::{certify, refute},
    sink::Heading,
    strategy::{Recorder, atom},
};
use crate::{
    checker::Kind,
    engine::{Circuit, Lit, Node, Statistics, Var, deeper},
    error::Error,
    formats::{Cast, Game, Problem, Quantifier},
    proof::{ProofSystem, clausal::write_septets, step::Name},
    solver::ConflictDriven,
    structure::{Model, Relation, Vocabulary},
};

/// The values of the winner's variables as functions of the loser's, from [`ConflictDriven::strategy_circuit`]. Each
/// depends only on variables that are quantified before it.
pub struct StrategyCircuit {
    winner: Quantifier,
    /// Its leaves are the inputs, in their order.
    circuit: Circuit,
    inputs: Vec<String>,
    outputs: Vec<(String, Lit)>,
}

impl<P: ProofSystem> ConflictDriven<P> {
    /// The whole strategy of the player who wins a QDIMACS or prenex QCIR formula.
    pub fn strategy_circuit(&self, formula: &Problem) -> Result<StrategyCircuit, Error> {
        let (game, cast): (Game, Cast) = Cast::of(formula)?;
        let (module, variables) = game.to_module(&mut Vocabulary::new())?;
        let (mut recorder, mut budget, mut statistics) =
            (Recorder::default(), self.limits.start(), Statistics::default());
        let model: Option<Model> = refute(self, &module, &mut recorder, (&mut budget, &mut statistics))?;
        if model.is_some() {
            recorder = Recorder::default();
            let heading = Heading { module: &module, model: model.as_ref(), objective: None };
            certify(self, heading, &mut recorder, (&mut budget, &mut statistics))?;
        }
        let is_true: bool = model.is_some() == (game.first_player() == Quantifier::Exists);
        let winner: Quantifier = if is_true { Quantifier::Exists } else { Quantifier::Forall };
        Ok(Builder::new(&recorder.finish(), &cast, &variables).finish(winner))
    }
}

/// The certificate takes some variables of the loser to have the values that are best for the loser. The strategy
/// answers those, and so wins against the real ones too.
struct Builder<'a> {
    strategy: &'a Strategy,
    cast: &'a Cast,
    circuit: Circuit,
    /// Between the variables of the game and those of the certificate.
    names: FxHashMap<u32, Name>,
    numbers: FxHashMap<Name, u32>,
    /// By variable of the game: its real value. By variable of the certificate: what it is taken to be.
    real: FxHashMap<u32, Lit>,
    taken: FxHashMap<Name, Lit>,
}

impl<'a> Builder<'a> {
    fn new(strategy: &'a Strategy, cast: &'a Cast, variables: &Relation) -> Self {
        let number = |name: Name| Some((name, variables.position(atom(&strategy.atoms, name)?)? as u32 + 1));
        let numbers: FxHashMap<Name, u32> =
            strategy.blocks.iter().flat_map(|block| &block.vars).filter_map(|&name| number(name)).collect();
        let names: FxHashMap<u32, Name> = numbers.iter().map(|(&name, &number)| (number, name)).collect();
        let (circuit, real, taken) = Default::default();
        Self { strategy, cast, circuit, names, numbers, real, taken }
    }

    fn finish(mut self, winner: Quantifier) -> StrategyCircuit {
        let of =
            |is_winner: bool| self.cast.variables.iter().filter(move |one| (one.quantifier == winner) == is_winner);
        of(false).for_each(|input| _ = self.real.insert(input.number, self.circuit.leaf(())));
        let outputs: Vec<(String, Lit)> =
            of(true).map(|output| (output.name.clone(), self.real(output.number))).collect();
        let inputs: Vec<String> = of(false).map(|input| input.name.clone()).collect();
        StrategyCircuit { winner, circuit: self.circuit, inputs, outputs }
    }

    fn is_own(&self, name: Name) -> bool {
        let variables = &self.strategy.variables;
        let origin: usize =
            if let Kind::Gate { origin, .. } = *variables.kind(name) { origin as usize } else { variables.owner(name) };
        self.strategy.blocks[origin].is_own
    }

    /// A gate of the formula that the loser sets has the value that its inputs give it.
    fn real(&mut self, number: u32) -> Lit {
        if let Some(&signal) = self.real.get(&number) {
            return signal;
        }
        let signal: Lit = deeper(|| match self.names.get(&number).copied().filter(|&name| self.is_own(name)) {
            Some(name) => self.taken(name),
            None => {
                let (gate, mut input) =
                    (self.cast.gate(number), |lit: &Lit| self.real(lit.var().0).is(lit.is_positive()));
                match gate {
                    Node::Leaf(()) => Lit::FALSE,
                    Node::And(inputs) => {
                        let inputs: Vec<Lit> = inputs.iter().map(input).collect();
                        self.circuit.and(inputs)
                    }
                    Node::Ite(inputs) => {
                        let [condition, then, otherwise]: [Lit; 3] = inputs.each_ref().map(&mut input);
                        let cases = [[condition, then], [!condition, otherwise]].map(|case| self.circuit.and(case));
                        self.circuit.or(cases)
                    }
                }
            }
        });
        *self.real.entry(number).or_insert(signal)
    }

    fn taken(&mut self, name: Name) -> Lit {
        let (variables, var) = (&self.strategy.variables, name.abs());
        if !self.taken.contains_key(&var) {
            let signal: Lit = deeper(|| match variables.kind(var) {
                &Kind::Gate { when, .. } => self.taken(when),
                Kind::And(inputs) => self.all(inputs),
                Kind::Choice(_) if self.is_own(var) => self.decide(variables.owner(var), var),
                _ => self.numbers.get(&var).copied().map_or(Lit::FALSE, |number| self.real(number)),
            });
            self.taken.insert(var, signal);
        }
        self.taken[&var].is(name > 0)
    }

    fn all(&mut self, names: &[Name]) -> Lit {
        let inputs: Vec<Lit> = names.iter().map(|&name| self.taken(name)).collect();
        self.circuit.and(inputs)
    }

    /// Builds all choices of a block from its first move that applies, and returns one of them.
    fn decide(&mut self, block: usize, wanted: Name) -> Lit {
        let Strategy { blocks, variables, .. } = self.strategy;
        let is_usual = |name: Name| matches!(*variables.kind(name), Kind::Choice(usual) if usual == (name > 0));
        let (mut is_open, mut changes): (Lit, FxHashMap<Name, Vec<Lit>>) = (Lit::TRUE, FxHashMap::default());
        for own in &blocks[block].moves {
            let applies: Lit = self.all(&own.conditions);
            let is_played: Lit = self.circuit.and([is_open, applies]);
            is_open = self.circuit.and([is_open, !applies]);
            own.choices
                .iter()
                .filter(|&&name| !is_usual(name))
                .for_each(|name| changes.entry(name.abs()).or_default().push(is_played));
        }
        for &var in blocks[block].vars.iter().filter(|&&var| matches!(variables.kind(var), Kind::Choice(_))) {
            let is_changed: Lit = self.circuit.or(changes.remove(&var).unwrap_or_default());
            self.taken.insert(var, is_changed.is(!is_usual(var)));
        }
        self.taken[&wanted]
    }
}

impl StrategyCircuit {
    /// The formula is true if this is the existential player.
    pub fn winner(&self) -> Quantifier {
        self.winner
    }

    /// Writes AIGER, as text or in its binary form. The inputs are the loser's variables and the outputs the winner's,
    /// both in the order of the prefix. The symbol table has their names.
    pub fn write_aiger(&self, is_binary: bool, out: impl Write) -> io::Result<()> {
        let (gates, outputs): (Vec<[u64; 2]>, Vec<u64>) = self.and_gates();
        let (mut out, inputs): (BufWriter<_>, u64) = (BufWriter::new(out), self.inputs.len() as u64);
        let kind: &str = if is_binary { "aig" } else { "aag" };
        writeln!(out, "{kind} {} {inputs} 0 {} {}", inputs + gates.len() as u64, outputs.len(), gates.len())?;
        (1..=inputs).filter(|_| !is_binary).try_for_each(|input| writeln!(out, "{}", 2 * input))?;
        outputs.iter().try_for_each(|output| writeln!(out, "{output}"))?;
        for ([high, low], own) in gates.into_iter().zip((2 * inputs + 2..).step_by(2)) {
            if !is_binary {
                writeln!(out, "{own} {high} {low}")?;
            }
            for difference in [own - high, high - low].into_iter().filter(|_| is_binary) {
                write_septets(&mut out, difference)?;
            }
        }
        self.inputs.iter().enumerate().try_for_each(|(place, name)| writeln!(out, "i{place} {name}"))?;
        self.outputs.iter().enumerate().try_for_each(|(place, (name, _))| writeln!(out, "o{place} {name}"))?;
        writeln!(out, "c\n{}", if self.winner == Quantifier::Exists { "SAT" } else { "UNSAT" })?;
        out.flush()
    }

    /// The gates that the outputs need, each with two inputs, and the outputs. All are literals of AIGER.
    fn and_gates(&self) -> (Vec<[u64; 2]>, Vec<u64>) {
        let nodes = || (self.inputs.len() as u32 + 1..self.circuit.nodes() as u32).map(Var);
        let mut is_needed: Vec<bool> = vec![false; self.circuit.nodes()];
        self.outputs.iter().for_each(|output| is_needed[output.1.var().index()] = true);
        for node in nodes().rev() {
            if is_needed[node.index()] {
                self.circuit.inputs(node).iter().for_each(|input| is_needed[input.var().index()] = true);
            }
        }
        let mut codes: Vec<u64> = [1].into_iter().chain((2..).step_by(2)).take(self.circuit.nodes()).collect();
        let code = |codes: &[u64], lit: Lit| codes[lit.var().index()] ^ u64::from(!lit.is_positive());
        let mut gates: Vec<[u64; 2]> = Vec::new();
        for node in nodes().filter(|node| is_needed[node.index()]) {
            let chain = self.circuit.inputs(node).iter().map(|&input| code(&codes, input)).reduce(|one, other| {
                gates.push([one.max(other), one.min(other)]);
                2 * (self.inputs.len() + gates.len()) as u64
            });
            codes[node.index()] = chain.unwrap_or(1);
        }
        (gates, self.outputs.iter().map(|output| code(&codes, output.1)).collect())
    }
}
