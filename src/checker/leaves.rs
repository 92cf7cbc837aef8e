//! Replays the lemmas of modules and of sums over integers.

use rustc_hash::FxHashMap;

use super::{
    Checker, Fault, Kind, Leaf, Meaning, Variables,
    ranges::{Lows, rounded},
    require,
};
use crate::{
    proof::step::Name,
    propagator::{Ranges, Runner},
    structure::{Number, Polarity},
};

/// A claim about a module is rejected if so many runs neither confirm nor contradict it.
const MAX_RUNS: usize = 100_000;
/// Bounds may creep, so a module is run no more often in search of its fixpoint.
const MAX_ROUNDS: usize = 1000;

/// A module, with the wires of its leaf.
struct Wired<'a> {
    runner: &'a mut Runner,
    wires: &'a [(Name, Polarity)],
    /// The polarity of a wire whose greatest value is best for the module.
    helping: Polarity,
    variables: &'a Variables,
}

impl Wired<'_> {
    fn narrow(&mut self, ranges: &mut Ranges) -> Result<bool, Fault> {
        for _ in 0..MAX_ROUNDS {
            let before: Vec<(i64, i64)> = ranges.to_vec();
            let is_open: bool = self.runner.narrow(ranges).map_err(|error| error.to_string())?;
            for ((low, high), &(wire, _)) in ranges.iter_mut().zip(self.wires) {
                (*low, *high) = (rounded(wire, *low, self.variables), 1 - rounded(-wire, 1 - *high, self.variables));
            }
            if !is_open || ranges.iter().any(|range| range.0 > range.1) {
                return Ok(false);
            } else if before == ranges {
                break;
            }
        }
        Ok(true)
    }

    /// Gives each wire that has a polarity the value that is best for the module, or worst.
    fn fix_monotone(&self, ranges: &mut Ranges, is_best: bool) {
        for (range, &(_, polarity)) in ranges.iter_mut().zip(self.wires).filter(|pair| pair.1.1 != Polarity::BOTH) {
            let value: i64 = if (polarity == self.helping) == is_best { range.1 } else { range.0 };
            *range = (value, value);
        }
    }

    /// Fails, with a structure that shows it, unless the module has this verdict on all within the ranges.
    fn check_all(&mut self, ranges: Vec<(i64, i64)>, accepts: bool) -> Result<(), Fault> {
        let mut open: Vec<Vec<(i64, i64)>> = vec![ranges];
        for _ in 0..MAX_RUNS {
            let Some(mut ranges) = open.pop() else { return Ok(()) };
            let is_kept: bool =
                if accepts { self.cover(&mut ranges, &mut open)? } else { self.split(&mut ranges, &mut open)? };
            if !is_kept {
                let values: Vec<i64> = ranges.iter().map(|range| range.0).collect();
                let (name, verdict) = (self.runner.name(), if accepts { "rejects" } else { "accepts" });
                return Err(format!("the step is wrong: module `{name}` {verdict} {}", self.runner.show(&values)));
            }
        }
        Err(format!("{MAX_RUNS} runs of module `{}` do not confirm the step", self.runner.name()))
    }

    /// Adds the parts of the ranges that may have a model. Returns false if they are one.
    fn split(&mut self, ranges: &mut Ranges, open: &mut Vec<Vec<(i64, i64)>>) -> Result<bool, Fault> {
        if !self.narrow(ranges)? {
            return Ok(true);
        }
        let before: Vec<(i64, i64)> = ranges.to_vec();
        self.fix_monotone(ranges, true);
        let Some(slot) = before.iter().position(|range| range.0 < range.1) else { return Ok(false) };
        if before != ranges {
            open.push(ranges.to_vec());
            return Ok(true);
        }
        let ((low, high), wire): ((i64, i64), Name) = (ranges[slot], self.wires[slot].0);
        let middle: i64 = low.midpoint(high).min(high - 1);
        let upper: (i64, i64) = (rounded(wire, middle + 1, self.variables), high);
        for half in [upper, (low, 1 - rounded(-wire, 1 - middle, self.variables))] {
            ranges[slot] = half;
            open.push(ranges.to_vec());
        }
        Ok(true)
    }

    /// Runs it on the least values, and adds the parts of the ranges where it might run another way. Returns false if
    /// it rejects them.
    fn cover(&mut self, ranges: &mut Ranges, open: &mut Vec<Vec<(i64, i64)>>) -> Result<bool, Fault> {
        self.fix_monotone(ranges, false);
        let values: Vec<i64> = ranges.iter().map(|range| range.0).collect();
        let Some(alike) = self.runner.accept(&values).map_err(|error| error.to_string())? else { return Ok(false) };
        for (slot, (_, most)) in alike.into_iter().enumerate() {
            let ((low, high), wire): ((i64, i64), Name) = (ranges[slot], self.wires[slot].0);
            if most < high {
                ranges[slot] = (rounded(wire, most.max(low) + 1, self.variables), high);
                open.push(ranges.to_vec());
                ranges[slot] = (low, 1 - rounded(-wire, 1 - most.max(low), self.variables));
            }
        }
        Ok(true)
    }
}

fn total(weights: &[i64], values: impl Iterator<Item = i64>) -> i128 {
    weights.iter().zip(values).map(|(&weight, value)| i128::from(weight) * i128::from(value)).sum()
}

impl Leaf {
    /// Fails unless the leaf holds on all structures within the ranges, or on none.
    pub(super) fn check_all(
        &mut self,
        ranges: Vec<(i64, i64)>,
        holds: bool,
        variables: &Variables,
    ) -> Result<(), Fault> {
        let (runner, accepts): (&mut Runner, bool) = match &mut self.meaning {
            Meaning::Sum(weights, degree) => {
                let sum: i128 = total(weights, ranges.iter().map(|range| if holds { range.0 } else { range.1 }));
                return require((sum >= *degree) == holds, "a sum over integers does not bear the step out");
            }
            Meaning::Accepts(runner) => (runner, true),
            Meaning::Rejects(runner) => (runner, false),
        };
        let helping = Polarity::towards(accepts);
        Wired { runner, wires: &self.wires, helping, variables }.check_all(ranges, accepts == holds)
    }

    /// Returns false if nothing within the ranges is left.
    fn narrow(&mut self, ranges: &mut Ranges, variables: &Variables) -> Result<bool, Fault> {
        match &mut self.meaning {
            Meaning::Sum(weights, degree) => {
                let slack: i128 = total(weights, ranges.iter().map(|range| range.1)) - *degree;
                for ((low, high), &weight) in ranges.iter_mut().zip(weights.iter()).filter(|_| slack >= 0) {
                    *low = (i128::from(*high) - slack / i128::from(weight)).max((*low).into()) as i64;
                }
                Ok(slack >= 0)
            }
            Meaning::Accepts(runner) => {
                Wired { runner, wires: &self.wires, helping: Polarity::POSITIVE, variables }.narrow(ranges)
            }
            Meaning::Rejects(_) => Ok(true),
        }
    }
}

impl Checker {
    pub(super) fn lemma(&mut self, numbers: &[u32], clause: &[Name]) -> Result<(), Fault> {
        let leaves: &[Leaf] = &self.blocks[self.current].leaves;
        let find = |number: &u32| leaves.binary_search_by_key(number, |leaf| leaf.number);
        let places: Vec<usize> =
            numbers.iter().map(find).collect::<Result<_, _>>().or(Err("the block has no such leaf"))?;
        let is_known: bool = self.within(|context, variables| {
            let lits: Vec<u32> = context.import(clause, variables)?.to_vec();
            Ok(context.database.is_refuted || lits.iter().any(|&lit| context.database.value(lit) > 0))
        })?;
        if let ([place], [_], false) = (&places[..], clause, is_known) {
            self.take_facts_of(*place)?;
        }
        if !is_known {
            self.replay(&places, clause)?;
        }
        self.add(clause)
    }

    /// One run on the facts alone, so that many facts cost no more than one.
    fn take_facts_of(&mut self, place: usize) -> Result<(), Fault> {
        self.lows.clear(&self.variables);
        let Some(before) = self.load(place)?.filter(|_| self.is_active(place)) else { return Ok(()) };
        let (mut ranges, leaf): (Vec<(i64, i64)>, &mut Leaf) =
            (before.clone(), &mut self.blocks[self.current].leaves[place]);
        if !leaf.narrow(&mut ranges, &self.variables)? {
            return self.add(&[]);
        }
        let is_boolean = |wire: Name| !matches!(self.variables.kind(wire), Kind::Integer(_));
        let fixed =
            leaf.wires.iter().zip(ranges).zip(before).filter(|((wire, now), then)| now != then && is_boolean(wire.0));
        let facts: Vec<Name> = fixed.map(|((wire, now), _)| if now.0 > 0 { wire.0 } else { -wire.0 }).collect();
        facts.into_iter().try_for_each(|fact| self.add(&[fact]))
    }

    fn is_active(&self, place: usize) -> bool {
        self.lows.low(self.blocks[self.current].leaves[place].guard, &self.variables) > 0
    }

    /// Adds the facts about a leaf to what is assumed, and returns the ranges of its wires. `None` if they clash.
    fn load(&mut self, place: usize) -> Result<Option<Vec<(i64, i64)>>, Fault> {
        let leaf: &Leaf = &self.blocks[self.current].leaves[place];
        let wires: Vec<Name> = leaf.wires.iter().map(|wire| wire.0).collect();
        let is_open: bool = self.assume_facts(wires.iter().copied().chain([leaf.guard]))?;
        Ok(is_open.then(|| wires.iter().map(|&wire| self.lows.range(wire, &self.variables)).collect()))
    }

    /// Returns false if they clash with what is assumed.
    fn assume_facts(&mut self, names: impl Iterator<Item = Name>) -> Result<bool, Fault> {
        let (Some(context), variables) = (&mut self.contexts[self.current], &self.variables) else { return Ok(true) };
        let subject = |name: Name| if let Kind::Bound(integer, _) = *variables.kind(name) { integer } else { name };
        let mut sides = names.map(subject).flat_map(|name| [name, -name]);
        Ok(sides.all(|name| context.low(name, variables).is_none_or(|low| self.lows.raise(name, low, variables))))
    }

    fn replay(&mut self, places: &[usize], clause: &[Name]) -> Result<(), Fault> {
        self.lows.clear(&self.variables);
        if !self.assume_facts(clause.iter().copied())?
            || !clause.iter().all(|&lit| self.lows.raise(-lit, 1, &self.variables))
        {
            return Ok(());
        }
        for &place in places {
            let Some(mut ranges) = self.load(place)? else { return Ok(()) };
            require(self.is_active(place), "the lemma lacks the guard of a leaf")?;
            let leaf: &mut Leaf = &mut self.blocks[self.current].leaves[place];
            if !leaf.narrow(&mut ranges, &self.variables)?
                || !leaf.wires.iter().zip(ranges).all(|(wire, range)| self.lows.confine(wire.0, range, &self.variables))
            {
                return Ok(());
            }
        }
        let &last: &usize = places.last().ok_or("the lemma does not follow from the order of the integers")?;
        match self.load(last)? {
            Some(ranges) if !self.is_cycle(places) => {
                match self.blocks[self.current].leaves[last].check_all(ranges, false, &self.variables) {
                    Err(fault) if places.len() > 1 => self.refute_together(places).then_some(()).ok_or(fault),
                    outcome => outcome,
                }
            }
            _ => Ok(()),
        }
    }

    /// Whether splitting shows that the leaves have no common model. A reason may be better than what its module
    /// propagates, and then the bound that the next leaf needs does not come by itself.
    fn refute_together(&mut self, places: &[usize]) -> bool {
        let Self { blocks, current, lows, variables, .. } = self;
        let leaves: &mut [Leaf] = &mut blocks[*current].leaves;
        let wires: Vec<Name> = places.iter().flat_map(|&place| &leaves[place].wires).map(|wire| wire.0).collect();
        let ranges = |lows: &Lows| Vec::from_iter(wires.iter().map(|&wire| lows.range(wire, variables)));
        let mut open: Vec<Vec<(i64, i64)>> = vec![ranges(lows)];
        for _ in 0..MAX_RUNS {
            let Some(node) = open.pop() else { return true };
            lows.clear(variables);
            let mut is_open: bool = wires.iter().zip(&node).all(|(&wire, &range)| lows.confine(wire, range, variables));
            let is_total: bool = node.iter().all(|range| range.0 == range.1);
            for &place in places {
                let leaf: &mut Leaf = &mut leaves[place];
                let mut own: Vec<(i64, i64)> = leaf.wires.iter().map(|wire| lows.range(wire.0, variables)).collect();
                if is_total {
                    is_open = is_open && leaf.check_all(own, false, variables).is_err();
                } else if is_open {
                    let Ok(is_left) = leaf.narrow(&mut own, variables) else { return false };
                    is_open =
                        is_left && leaf.wires.iter().zip(own).all(|(wire, to)| lows.confine(wire.0, to, variables));
                }
            }
            let mut node: Vec<(i64, i64)> = ranges(lows);
            match node.iter().position(|range| range.0 < range.1) {
                _ if !is_open => {}
                None if is_total => return false,
                None => open.push(node),
                Some(slot) => {
                    let (low, high): (i64, i64) = node[slot];
                    let middle: i64 = low.midpoint(high).min(high - 1);
                    for half in [(middle + 1, high), (low, middle)] {
                        node[slot] = half;
                        open.push(node.clone());
                    }
                }
            }
        }
        false
    }

    /// Whether the leaves are sums that add up to "0 is positive".
    fn is_cycle(&self, places: &[usize]) -> bool {
        let (mut coefficients, mut least): (FxHashMap<Name, i128>, Number) = Default::default();
        for leaf in places.iter().map(|&place| &self.blocks[self.current].leaves[place]) {
            let Meaning::Sum(weights, degree) = &leaf.meaning else { return false };
            least += &(*degree).into();
            for (&(wire, _), &weight) in leaf.wires.iter().zip(weights) {
                *coefficients.entry(wire.abs()).or_default() += i128::from(weight) * i128::from(wire.signum());
                least -= &if wire < 0 { weight } else { 0 }.into();
            }
        }
        least > 0 && coefficients.values().all(|&coefficient| coefficient == 0)
    }
}
