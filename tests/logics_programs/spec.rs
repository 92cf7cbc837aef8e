//! Random small programs, and their answers by the definitions.

use std::fmt::Write;

use fastrand::Rng;
use modsys::{Number, logics::program::Semantics};

/// Bit `a` is atom `a`, which counts from 1.
pub type Set = u32;

#[derive(Clone, Debug)]
pub struct Rule {
    pub is_choice: bool,
    pub head: Vec<i32>,
    /// Literals with weights. Without a bound, all must hold.
    pub body: Vec<(i32, i64)>,
    pub bound: Option<i64>,
}

#[derive(Clone, Debug, Default)]
pub struct Spec {
    pub atoms: i32,
    pub rules: Vec<Rule>,
    /// With aspif's values: free, true, false, released.
    pub externals: Vec<(i32, u8)>,
    pub assumptions: Vec<i32>,
    pub edges: Vec<(i32, i32, Vec<i32>)>,
    /// Output `k` shows the text `k`.
    pub outputs: Vec<Vec<i32>>,
    /// Priority, literal, cost.
    pub costs: Vec<(i64, i32, i64)>,
    pub projection: Option<Vec<i32>>,
}

pub fn holds(set: Set, literal: i32) -> bool {
    (set >> literal.abs() & 1 == 1) == (literal > 0)
}

fn all_hold(set: Set, literals: &[i32]) -> bool {
    literals.iter().all(|&literal| holds(set, literal))
}

fn several<T>(rng: &mut Rng, counts: &[usize], mut make: impl FnMut(&mut Rng) -> T) -> Vec<T> {
    (0..counts[rng.usize(..counts.len())]).map(|_| make(rng)).collect()
}

impl Rule {
    pub fn plain(is_choice: bool, head: Vec<i32>, body: impl IntoIterator<Item = i32>) -> Self {
        Self { is_choice, head, body: body.into_iter().map(|literal| (literal, 1)).collect(), bound: None }
    }

    /// Atoms are read in `positive`, and negated ones in `negative`.
    fn fires(&self, positive: Set, negative: Set) -> bool {
        let is_true = |term: &&(i32, i64)| holds(if term.0 > 0 { positive } else { negative }, term.0);
        match self.bound {
            Some(bound) => self.body.iter().filter(is_true).map(|term| term.1).sum::<i64>() >= bound,
            None => self.body.iter().all(|term| is_true(&term)),
        }
    }

    /// Whether the body can hold without its literals on `atom`, and without the atoms of a disjunctive head.
    fn defines(&self, atom: i32) -> bool {
        let unread: Set = 1 << atom | if self.is_choice { 0 } else { self.heads() };
        self.head.contains(&atom) && (0..1 << 8).any(|set: Set| self.fires(set & !unread, set | 1 << atom))
    }

    fn heads(&self) -> Set {
        self.head.iter().fold(0, |set, atom| set | 1 << atom)
    }
}

impl Spec {
    /// Mostly positive bodies over few atoms, so that loops are common. `wide` allows weight bodies too large to unfold.
    pub fn random(seed: u64, semantics: Semantics, wide: bool) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let (atoms, negations) = (rng.i32(1..=7), rng.u8(1..5));
        let atom = |rng: &mut Rng| rng.i32(1..=atoms);
        let literal = |rng: &mut Rng| if rng.u8(..10) < negations { -atom(rng) } else { atom(rng) };
        let mut rules: Vec<Rule> = several(rng, &[0, 2, 4, 6, 8, 10, 12, 15], |rng| {
            let is_choice = rng.u8(..6) == 0;
            let may_be_long = is_choice || semantics == Semantics::Stable && !seed.is_multiple_of(3);
            let sizes: &[usize] = if may_be_long { &[1, 1, 1, 1, 2, 2, 3, 6] } else { &[1] };
            let head = if rng.u8(..16) == 0 { Vec::new() } else { several(rng, sizes, atom) };
            let (sizes, most): (&[usize], i64) = match rng.u8(..10) {
                0 if wide => (&[16], 1 << 30),
                1 | 2 => (&[0, 2, 3, 4], 3),
                _ => return Rule::plain(is_choice, head, several(rng, &[0, 1, 1, 1, 1, 2, 2, 3], literal)),
            };
            let body = several(rng, sizes, |rng| (literal(rng), rng.i64(0..=most)));
            let total: i64 = body.iter().map(|term| term.1).sum();
            let bound = if most > 3 { rng.i64(total / 4..=total / 2) } else { rng.i64(-1..=total + 1) };
            Rule { is_choice, head, body, bound: Some(bound) }
        });
        for (from, to) in several(rng, &[0, 1, 2], |rng| (atom(rng), atom(rng))) {
            rules.extend([Rule::plain(false, vec![from], [to]), Rule::plain(false, vec![to], [from])]);
        }
        rng.shuffle(&mut rules);
        Self {
            atoms,
            rules,
            externals: several(rng, &[0, 1, 4], |rng| (atom(rng), rng.u8(..6).saturating_sub(2))),
            assumptions: several(rng, &[0, 0, 0, 0, 1, 2], literal),
            edges: several(rng, &[0, 0, 0, 3], |rng| {
                (rng.i32(0..3), rng.i32(0..3), several(rng, &[0, 1, 1, 2], literal))
            }),
            outputs: several(rng, &[0, 2, 6], |rng| several(rng, &[0, 1, 1, 1, 2], literal)),
            costs: several(rng, &[0, 0, 4], |rng| (rng.i64(-1..2), literal(rng), rng.i64(-3..6))),
            projection: rng.bool().then(|| several(rng, &[0, 1, 3], atom)),
        }
    }

    /// The rules, and those that the externals and the assumptions stand for.
    pub fn all_rules(&self) -> Vec<Rule> {
        let mut rules = self.rules.clone();
        for atom in (1..=self.atoms).filter(|atom| !self.rules.iter().any(|rule| rule.defines(*atom))) {
            let values: Vec<u8> = self.externals.iter().filter(|external| external.0 == atom).map(|e| e.1).collect();
            if let (Some(&value @ (0 | 1)), false) = (values.last(), values.contains(&3)) {
                rules.push(Rule::plain(value == 0, vec![atom], []));
            }
        }
        rules.extend(self.assumptions.iter().map(|literal| Rule::plain(false, Vec::new(), [-literal])));
        rules
    }

    pub fn answers(&self, semantics: Semantics) -> Vec<Set> {
        let rules = self.all_rules();
        let sets = || (0..1 << self.atoms).map(|bits: Set| bits << 1);
        let is_answer = |&model: &Set| {
            let mut smaller = sets().filter(|&set| set & !model == 0 && set != model);
            let obeys_reduct = |set: Set| {
                rules.iter().filter(|rule| rule.fires(set, model)).all(|rule| match rule.is_choice {
                    true => rule.heads() & model & !set == 0,
                    false => rule.heads() & set != 0,
                })
            };
            let consequences = |set: Set| {
                let derived = |rule: &Rule| rule.heads() & if rule.is_choice { model } else { !0 };
                rules.iter().filter(|rule| rule.fires(set, set)).fold(0, |all, rule| all | derived(rule))
            };
            obeys_reduct(model)
                && match semantics {
                    Semantics::Stable => !smaller.any(obeys_reduct),
                    _ => consequences(model) == model && smaller.all(|set| consequences(set) & model & !set != 0),
                }
        };
        sets().filter(is_answer).filter(|&model| self.is_acyclic(model)).collect()
    }

    fn is_acyclic(&self, model: Set) -> bool {
        let mut edges: Vec<_> = self.edges.iter().filter(|edge| all_hold(model, &edge.2)).collect();
        for _ in 0..self.edges.len() {
            edges = edges.iter().copied().filter(|edge| edges.iter().any(|next| next.0 == edge.1)).collect();
        }
        edges.is_empty()
    }

    pub fn shown(&self, model: Set) -> Vec<String> {
        (0..self.outputs.len()).filter(|&k| all_hold(model, &self.outputs[k])).map(|k| k.to_string()).collect()
    }

    /// From the highest priority down.
    pub fn cost(&self, model: Set) -> Vec<Number> {
        let level = |priority: i64| self.costs.iter().filter(move |cost| cost.0 == priority);
        let sum = |priority| level(priority).filter(|cost| holds(model, cost.1)).map(|cost| cost.2).sum::<i64>().into();
        [1, 0, -1].into_iter().filter(|&priority| level(priority).next().is_some()).map(sum).collect()
    }

    /// The same answers, over more atoms, by rules of the kinds that the paper has. A weight body becomes a rule for
    /// each subset that is heavy enough, and a choice a rule that needs a parameter which equals its head.
    pub fn in_the_papers_terms(&self) -> Self {
        let mut rules: Vec<Rule> = Vec::new();
        let mut chosen: Set = 0;
        for rule in self.all_rules() {
            let terms =
                |subset: usize| (0..rule.body.len()).filter(move |k| subset >> k & 1 == 1).map(|k| rule.body[k]);
            let is_enough = |&subset: &usize| match rule.bound {
                Some(bound) => terms(subset).map(|term| term.1).sum::<i64>() >= bound,
                None => terms(subset).count() == rule.body.len(),
            };
            for subset in (0..1 << rule.body.len()).filter(is_enough) {
                let body = || terms(subset).map(|term| term.0);
                if rule.is_choice && (rule.bound.is_some() || !rule.body.is_empty()) {
                    chosen |= rule.heads();
                    rules
                        .extend(rule.head.iter().map(|&a| Rule::plain(false, vec![a], body().chain([a + self.atoms]))));
                } else if !rule.is_choice || !rule.head.is_empty() {
                    rules.push(Rule::plain(rule.is_choice, rule.head.clone(), body()));
                }
            }
        }
        for atom in (1..=self.atoms).filter(|&atom| holds(chosen, atom)) {
            let copy = atom + self.atoms;
            rules.push(Rule::plain(true, vec![copy], []));
            rules.extend([[atom, -copy], [-atom, copy]].map(|body| Rule::plain(false, Vec::new(), body)));
        }
        Self { rules, externals: Vec::new(), assumptions: Vec::new(), ..self.clone() }
    }

    pub fn aspif(&self) -> String {
        let list = |items: &[i32]| items.iter().fold(items.len().to_string(), |all, item| format!("{all} {item}"));
        let mut lines: Vec<String> = vec!["asp 1 0 0".into()];
        lines.extend(self.externals.iter().map(|(atom, value)| format!("5 {atom} {value}")));
        for Rule { is_choice, head, body, bound } in &self.rules {
            let mut line = format!("1 {} {} ", u8::from(*is_choice), list(head));
            match bound {
                Some(bound) => {
                    write!(line, "1 {bound} {}", body.len()).unwrap();
                    body.iter().for_each(|(literal, weight)| write!(line, " {literal} {weight}").unwrap());
                }
                None => write!(line, "0 {}", list(&body.iter().map(|term| term.0).collect::<Vec<_>>())).unwrap(),
            }
            lines.push(line);
        }
        lines.extend(self.costs.iter().map(|(priority, literal, cost)| format!("2 {priority} 1 {literal} {cost}")));
        lines.extend(self.projection.iter().map(|atoms| format!("3 {}", list(atoms))));
        lines.extend(self.outputs.iter().enumerate().map(|(k, condition)| format!("4 1 {k} {}", list(condition))));
        lines.push(format!("6 {}", list(&self.assumptions)));
        lines.extend(self.edges.iter().map(|(from, to, condition)| format!("8 {from} {to} {}", list(condition))));
        lines.join("\n") + "\n0\n"
    }
}
