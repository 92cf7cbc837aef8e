//! "Some set of this component's atoms has a true atom, and no rule derives any of it from outside."
//!
//! A hidden variable says of each atom whether it is in the set. Nearly every clause has one negative hidden literal
//! at most, so that the engine needs no search. The exceptions say "this atom is true and *not* in the set": for the
//! other heads of a disjunction, and for negations under the grounded semantics. A component with those gets two
//! blocks: a Horn one without them, which finds fewer sets but finds them early, and the exact one. Where every cycle
//! passes through such a disjunction, the Horn block finds next to nothing, and is left out.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet},
};

use super::{
    Semantics,
    circuit::Circuit,
    completion::Completion,
    components::Components,
    constraints::Constraints,
    rules::{Lit, Rule, Rules, Threshold},
};

/// Up to this many head atoms, each gets its own copy of the rule's clause.
const COPIED_HEADS: usize = 3;
/// A recursive weight body is written as clauses if that takes at most this many variables for each literal.
const UNFOLDING_WIDTH: usize = 64;

/// Constraints on the circuit's variables and on `hidden` more, which are numbered after them.
#[derive(Default)]
pub struct Block {
    pub constraints: Constraints,
    pub hidden: usize,
}

#[derive(Clone, Copy)]
pub struct Loops<'a> {
    pub rules: &'a Rules,
    pub completion: &'a Completion,
    pub circuit: &'a Circuit,
    pub components: &'a Components,
    pub semantics: Semantics,
}

impl Loops<'_> {
    /// Blocks that have no model, all of them, exactly if no true atom is unfounded.
    pub fn blocks(self) -> Vec<Block> {
        let mut blocks: Vec<Block> = Vec::new();
        for (index, component) in self.components.all.iter().enumerate() {
            // A set without hubs is left to the Horn block, or to the completion if there is no cycle without them.
            if component.is_all_through_hubs {
                blocks.push(Encoder::run(self, index, &component.hubs, true).block);
                continue;
            }
            let horn = Encoder::run(self, index, &component.atoms, false);
            blocks.push(horn.block);
            let suspects = if horn.has_left_out { &component.atoms } else { &component.hubs };
            if !suspects.is_empty() {
                blocks.push(Encoder::run(self, index, suspects, true).block);
            }
        }
        blocks
    }
}

struct Encoder<'a> {
    loops: Loops<'a>,
    component: usize,
    is_exact: bool,
    /// Whether the Horn block may miss a set that has no hub.
    has_left_out: bool,
    block: Block,
    /// For each atom, once it is needed: it is true and not in the set.
    remains: Vec<Option<Lit>>,
}

/// A weight, and two literals of which either means that the body loses it.
type Loss = (i128, [Lit; 2]);

impl<'a> Encoder<'a> {
    /// The set must have a true atom among `suspects`.
    fn run(loops: Loops<'a>, component: usize, suspects: &[Lit], is_exact: bool) -> Self {
        let own = &loops.components.all[component];
        let block = Block { hidden: own.atoms.len(), ..Block::default() };
        let mut this =
            Self { loops, component, is_exact, has_left_out: false, block, remains: vec![None; own.atoms.len()] };
        // The set may hold atoms that are not true yet. That lets the engine make them false.
        let true_members: Vec<Lit> =
            suspects.iter().map(|&atom| this.both(this.value(atom), this.member(atom))).collect();
        this.block.constraints.clause(true_members);
        let mut obstacles: Vec<Lit> = Vec::new();
        own.rules.chunk_by(|a, b| a.0 == b.0).for_each(|heads| this.rule(heads, &mut obstacles));
        this
    }

    /// If one of `heads` is in the set, their rule has an obstacle.
    fn rule(&mut self, heads: &[(u32, u32)], obstacles: &mut Vec<Lit>) {
        let (index, first) = (heads[0].0 as usize, heads[0].1 as usize);
        let rule = self.loops.rules.get(index);
        let has_head_cycle = rule.is_disjunctive() && heads.len() > 1;
        let Completion { bodies, supports } = self.loops.completion;
        obstacles.clear();
        self.body(rule, if has_head_cycle { bodies[index] } else { supports[rule.first_head + first] }, obstacles);
        let atoms = heads.iter().map(|&(_, place)| rule.head[place as usize]);
        if heads.len() <= COPIED_HEADS {
            let shared = obstacles.len();
            for atom in atoms {
                obstacles.truncate(shared);
                let others = rule.head.iter().filter(|&&other| other != atom).take_while(|_| has_head_cycle);
                obstacles.extend(others.map(|&other| self.remains(other)));
                self.implies(self.member(atom), obstacles);
            }
        } else {
            let any = self.fresh();
            atoms.for_each(|atom| self.implies(self.member(atom), &[any]));
            obstacles.extend(rule.head.iter().take_while(|_| has_head_cycle).map(|&atom| self.remains(atom)));
            self.implies(any, obstacles);
        }
    }

    /// Appends the ways in which a body fails once the set is taken out. `holds` is its literal in the whole model.
    fn body(&mut self, rule: Rule<'_>, holds: Lit, obstacles: &mut Vec<Lit>) {
        let can_gain = rule.body.iter().any(|&lit| self.is_recursive(lit) && !lit.is_positive());
        if !can_gain {
            obstacles.push(!self.value(holds));
        }
        match rule.threshold {
            Some(threshold) if rule.body.iter().any(|&lit| self.is_recursive(lit)) => {
                obstacles.push(self.falls_short(rule.body, threshold));
            }
            Some(_) => {}
            None if can_gain => obstacles.extend(rule.body.iter().flat_map(|&lit| self.ways_to_fail(lit))),
            None => obstacles.extend(rule.premises().map(|premise| self.member(premise))),
        }
    }

    fn ways_to_fail(&mut self, lit: Lit) -> [Lit; 2] {
        match lit.is_positive() {
            true => [!self.value(lit), self.member(lit)],
            false if self.is_recursive(lit) => {
                self.has_left_out = true;
                [self.remains(!lit), Lit::FALSE]
            }
            false => [!self.value(lit), Lit::FALSE],
        }
    }

    /// A literal which implies that a weight body loses too much to reach its bound.
    fn falls_short(&mut self, body: &[Lit], threshold: &Threshold) -> Lit {
        let mut losses: Vec<Loss> = Vec::new();
        let mut to_lose = 1 - i128::from(threshold.bound);
        for (&lit, &weight) in body.iter().zip(&threshold.weights) {
            let ways = self.ways_to_fail(lit);
            if !ways.contains(&Lit::TRUE) {
                to_lose += i128::from(weight);
                losses.extend((ways != [Lit::FALSE; 2] && weight > 0).then_some((i128::from(weight), ways)));
            }
        }
        losses.sort_by_key(|&(weight, _)| Reverse(weight));
        if is_narrow(&losses, to_lose) {
            return self.unfold(&losses, to_lose);
        }
        self.has_left_out = true;
        if !self.is_exact {
            return Lit::FALSE;
        }
        let is_short = self.fresh();
        let terms = losses.iter().map(|(weight, ways)| {
            let is_lost = self.fresh();
            self.implies(is_lost, ways);
            (*weight, is_lost)
        });
        let terms = terms.collect();
        self.block.constraints.inequality(is_short, terms, to_lose);
        is_short
    }

    /// A decision diagram, each node of which says "the losses from here on come to this much".
    fn unfold(&mut self, losses: &[Loss], to_lose: i128) -> Lit {
        let mut left: i128 = losses.iter().map(|loss| loss.0).sum();
        let mut layer: BTreeMap<i128, Lit> = BTreeMap::new();
        let root = self.node(&mut layer, to_lose, left);
        for &(weight, [first, second]) in losses {
            left -= weight;
            for (amount, node) in std::mem::take(&mut layer) {
                let [if_lost, if_kept] = [amount - weight, amount].map(|amount| self.node(&mut layer, amount, left));
                self.implies(node, &[if_lost]);
                self.implies(node, &[if_kept, first, second]);
            }
        }
        root
    }

    fn node(&mut self, layer: &mut BTreeMap<i128, Lit>, amount: i128, left: i128) -> Lit {
        if (1..=left).contains(&amount) {
            *layer.entry(amount).or_insert_with(|| self.fresh())
        } else {
            Lit::TRUE.is(amount <= 0)
        }
    }

    /// A literal which implies that an atom is true and not in the set.
    fn remains(&mut self, atom: Lit) -> Lit {
        let Some(place) = self.place(atom) else { return self.value(atom) };
        if !self.is_exact {
            return Lit::FALSE;
        }
        let remains = self.remains[place].unwrap_or_else(|| self.both(self.value(atom), !self.member(atom)));
        *self.remains[place].insert(remains)
    }

    fn both(&mut self, outer: Lit, hidden: Lit) -> Lit {
        if outer == Lit::TRUE {
            return hidden;
        }
        let both = self.fresh();
        self.implies(both, &[hidden]);
        self.implies(both, &[outer]);
        both
    }

    /// Whether taking the set out of the model can change this literal of a body.
    fn is_recursive(&self, lit: Lit) -> bool {
        (lit.is_positive() || self.loops.semantics == Semantics::Grounded) && self.place(lit).is_some()
    }

    fn member(&self, atom: Lit) -> Lit {
        self.place(atom).map_or(Lit::FALSE, |place| Lit::of(self.loops.circuit.vars() + place))
    }

    fn place(&self, lit: Lit) -> Option<usize> {
        self.loops.components.place(lit, self.component)
    }

    fn value(&self, lit: Lit) -> Lit {
        self.loops.circuit.value(lit)
    }

    fn fresh(&mut self) -> Lit {
        self.block.hidden += 1;
        Lit::of(self.loops.circuit.vars() + self.block.hidden - 1)
    }

    fn implies(&mut self, premise: Lit, conclusions: &[Lit]) {
        self.block.constraints.clause(conclusions.iter().copied().chain([!premise]));
    }
}

/// Whether [`Encoder::unfold`] stays within its budget.
fn is_narrow(losses: &[Loss], to_lose: i128) -> bool {
    let mut left: i128 = losses.iter().map(|loss| loss.0).sum();
    let (mut layer, mut nodes) = (BTreeSet::from([to_lose]), 0);
    losses.iter().all(|&(weight, _)| {
        left -= weight;
        let next = layer.iter().flat_map(|&amount| [amount - weight, amount]);
        layer = next.filter(|amount| (1..=left).contains(amount)).collect();
        nodes += layer.len();
        nodes <= UNFOLDING_WIDTH * losses.len()
    })
}
