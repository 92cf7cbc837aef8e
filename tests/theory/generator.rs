//! Random theories with their facts and their models.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::reference::{Constant, Formula, Rule, Structure, Sum, Term, Tuples, atom};

const VALUES: [Constant; 5] =
    [Constant::Int(1), Constant::Int(2), Constant::Int(0), Constant::Name('a'), Constant::Int(-1)];
const COMPARISONS: [&str; 8] = ["=", "=", "!=", "!=", "<", "<=", ">", ">="];

/// The relations 0 and 1 are inputs, 2 and 3 outputs, and the rest occur only under quantifiers.
const RELATIONS: usize = 6;

pub struct Case {
    pub theory: String,
    pub facts: String,
    /// Each model as its sorted atoms, with its cost.
    pub models: BTreeMap<Vec<String>, i64>,
}

#[derive(Clone, Copy)]
pub struct Features {
    pub second_order: bool,
    pub sums: bool,
    pub definitions: bool,
    pub objective: bool,
    /// Adds sentences, and one that says, or nearly says, that their model is maximal.
    pub maximality: bool,
}

pub const FIRST_ORDER: Features =
    Features { second_order: false, sums: false, definitions: false, objective: false, maximality: false };

#[derive(Clone)]
struct Scope {
    variables: Vec<usize>,
    arities: Vec<(usize, usize)>,
    /// How many more hidden tuples may be quantified, to keep brute force quick.
    hidden: usize,
}

struct Generator {
    rng: Rng,
    features: Features,
    size: usize,
}

impl Case {
    /// Most random theories have no model or leave their outputs free, so most of those are drawn again.
    pub fn new(seed: u64, features: Features) -> Self {
        let mut rng = Rng::with_seed(seed);
        loop {
            let case = Self::draw(rng.fork(), features);
            if case.models.len().count_ones() > 1 || rng.u8(..12) == 0 {
                return case;
            }
        }
    }

    fn draw(mut rng: Rng, features: Features) -> Self {
        let size = [0, 1, 2, 2, 2, 2, 3, 3][rng.usize(..8)];
        let arities = [1, 2, if size < 3 { rng.usize(1..3) } else { 1 }, rng.usize(..2)];
        let mut generator = Generator { rng, features, size };
        let scope = Scope { variables: vec![], arities: arities.into_iter().enumerate().collect(), hidden: 6 };
        let count = generator.rng.usize(1..3) - usize::from(features.maximality);
        let mut sentences: Vec<_> = (0..count).map(|_| generator.sentence(&scope, 3)).collect();
        sentences.extend(features.maximality.then(|| generator.maximality(&scope)).into_iter().flatten());
        let objective = features.objective.then(|| generator.sum(&scope, 2));

        let mut theory = format!("input r0/1, r1/2. output r2/{}, r3/{}.\n", arities[2], arities[3]);
        theory.extend(sentences.iter().map(|sentence| format!("{sentence}.\n")));
        theory.extend(objective.iter().map(|sum| format!("minimize {sum}.\n")));

        let relations = vec![Tuples::new(); RELATIONS];
        let domain =
            [0, 1, generator.rng.usize(2..5)].into_iter().take(size).map(|position| VALUES[position]).collect();
        let mut structure = Structure { domain, relations, variables: [VALUES[0]; 4] };
        for (input, arity) in [(0, 1), (1, 2)] {
            let tuples = structure.tuples(arity).into_iter();
            structure.relations[input] = tuples.filter(|_| generator.rng.bool()).collect();
        }
        let mentioned: Vec<_> = structure.relations.iter().flatten().flatten().copied().collect();
        structure.domain.retain(|value| mentioned.contains(value));
        let facts = atoms(&structure, [0, 1]).iter().map(|fact| format!("{fact}. ")).collect();

        let mut models = BTreeMap::new();
        for first in structure.subsets(arities[2]) {
            for second in structure.subsets(arities[3]) {
                (structure.relations[2], structure.relations[3]) = (first.clone(), second);
                if sentences.iter().all(|sentence| structure.satisfies(sentence)) {
                    models.insert(atoms(&structure, [2, 3]), objective.as_ref().map_or(0, |sum| structure.total(sum)));
                }
            }
        }
        Self { theory, facts, models }
    }
}

fn atoms(structure: &Structure, relations: [usize; 2]) -> Vec<String> {
    let of = |relation: usize| structure.relations[relation].iter().map(move |tuple| atom(relation, tuple));
    let mut atoms: Vec<_> = relations.into_iter().flat_map(of).collect();
    atoms.sort();
    atoms
}

impl Generator {
    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(..options.len())]
    }

    /// Often of the shape that bounds a relation, since uniform formulas seldom are.
    fn sentence(&mut self, scope: &Scope, depth: usize) -> Formula {
        if self.features.definitions && self.rng.u8(..3) == 0 {
            return self.definition(scope);
        }
        if self.rng.u8(..8) == 0 {
            return self.pairs(scope);
        }
        if self.rng.bool() {
            return self.formula(scope, depth);
        }
        let (variables, inner) = self.bind(scope);
        let (atom, other) = (self.atom(&inner), self.formula(&inner, depth - 1));
        let (left, right) = if self.rng.u8(..4) > 0 { (atom, other) } else { (other, atom) };
        let rule = Formula::Binary(left.into(), self.pick(&["=>", "=>", "<=>"]), right.into());
        Formula::Variables(true, variables, rule.into())
    }

    /// The relation 4 is the rival of 2. The other output has the rival 5, or none.
    fn maximality(&mut self, scope: &Scope) -> [Formula; 2] {
        let (first, second) = (scope.arities[2].1, scope.arities[3].1);
        let partner = self.pick(&[3, 5, 5]);
        let rivals = Scope { arities: vec![(0, 1), (1, 2), (4, first), (partner, second)], ..scope.clone() };
        // The same random choices give the same sentence, about the rivals.
        let [operand, copy] = [scope, &rivals].map(|scope| Self { rng: self.rng.clone(), ..*self }.sentence(scope, 2));
        self.rng = self.rng.fork();
        let and = |left: Formula, right: Formula| Formula::Binary(left.into(), "&", right.into());
        let (mut body, mut gains) = (copy, Vec::new());
        for (own, rival, arity) in [(2, 4, first), (3, 5, second)].into_iter().take(1 + usize::from(partner == 5)) {
            let atom = |relation| Formula::Atom(relation, (0..arity).map(Term::Variable).collect());
            let (low, high) = if self.rng.bool() { (own, rival) } else { (rival, own) };
            let [is_guarded, is_slip] = [3, 8].map(|odds| self.rng.u8(..odds) == 0);
            let over = |universal: bool, is_guarded: bool, formula: Formula| match (arity, is_guarded) {
                (0, _) => formula,
                (_, false) => Formula::Variables(universal, (0..arity).collect(), formula.into()),
                _ => {
                    let guard = Formula::Atom(0, vec![Term::Variable(0)]);
                    let guarded = Formula::Binary(guard.into(), if universal { "=>" } else { "&" }, formula.into());
                    Formula::Variables(universal, (0..arity).collect(), guarded.into())
                }
            };
            let sign = if own == 2 { "=>" } else { self.pick(&["=>", "<=>", ""]) };
            if !sign.is_empty() {
                body = and(body, over(true, is_guarded, Formula::Binary(atom(low).into(), sign, atom(high).into())));
            }
            if own == 2 || (sign == "=>") != is_slip {
                gains.push(over(false, is_guarded != is_slip, and(atom(high), Formula::Not(atom(low).into()))));
            }
        }
        let gain = gains.into_iter().reduce(|left, right| Formula::Binary(left.into(), "|", right.into())).unwrap();
        let mut block = Formula::Relation(false, 4, first, and(body, gain).into());
        if partner == 5 {
            block = Formula::Relation(false, 5, second, block.into());
        }
        [operand, Formula::Not(block.into())]
    }

    /// Says that no two values share a property, or nearly that.
    fn pairs(&mut self, scope: &Scope) -> Formula {
        let [first, second] = [1, 2].map(|variable| {
            // The same random choices give the same property, of another variable.
            let mut twin = Self { rng: self.rng.clone(), ..*self };
            let inner = Scope { variables: vec![0, variable, variable], ..scope.clone() };
            Formula::Binary(twin.atom(&inner).into(), "&", twin.formula(&inner, 0).into())
        });
        self.rng = self.rng.fork();
        let same = Formula::Compare(Term::Variable(1), self.pick(&["=", "=", "=", ">=", "!="]), Term::Variable(2));
        let both = Formula::Binary(first.into(), "&", second.into());
        Formula::Variables(true, vec![0, 1, 2], Formula::Binary(both.into(), "=>", same.into()).into())
    }

    fn bind(&mut self, scope: &Scope) -> (Vec<usize>, Scope) {
        let first = self.rng.usize(..4);
        let variables: Vec<_> = (0..self.pick(&[1, 1, 2])).map(|offset| (first + offset) % 4).collect();
        (variables.clone(), Scope { variables: [scope.variables.clone(), variables].concat(), ..scope.clone() })
    }

    fn formula(&mut self, scope: &Scope, depth: usize) -> Formula {
        match if depth == 0 { self.rng.u8(..3) } else { self.rng.u8(..16) } {
            0 | 1 => self.atom(scope),
            2 => Formula::Compare(self.term(scope), self.pick(&COMPARISONS), self.term(scope)),
            3 => Formula::Not(self.formula(scope, depth).into()),
            4..=6 => {
                let (variables, inner) = self.bind(scope);
                Formula::Variables(self.rng.bool(), variables, self.formula(&inner, depth - 1).into())
            }
            7..=9 if self.features.second_order => self.second_order(scope, depth),
            10 if self.features.sums => {
                Formula::Total(self.sum(scope, depth - 1), self.pick(&COMPARISONS), self.term(scope))
            }
            11 if self.features.definitions => self.definition(scope),
            _ => {
                let sign = self.pick(&["&", "&", "|", "|", "=>", "<=>"]);
                Formula::Binary(self.formula(scope, depth - 1).into(), sign, self.formula(scope, depth - 1).into())
            }
        }
    }

    fn second_order(&mut self, scope: &Scope, depth: usize) -> Formula {
        let (relation, arity) = (self.pick(&[0, 2, 4, 4, 5, 5]), self.pick(&[0, 1, 1, 1, 2]));
        let Some(hidden) = scope.hidden.checked_sub(self.size.pow(arity as u32)) else { return self.atom(scope) };
        let mut inner = Scope { hidden, ..scope.clone() };
        inner.arities.retain(|&(other, _)| other != relation);
        inner.arities.extend([(relation, arity); 3]);
        let (first, second) = (self.sentence(&inner, depth.max(2) - 1), self.formula(&inner, depth - 1));
        let universal = self.rng.bool();
        let body = Formula::Binary(first.into(), if universal { "=>" } else { "&" }, second.into());
        Formula::Relation(universal, relation, arity, body.into())
    }

    fn definition(&mut self, scope: &Scope) -> Formula {
        let defined = [self.pick(&scope.arities[1..]), self.pick(&scope.arities[2..])];
        let mut rules = Vec::new();
        for _ in 0..self.rng.usize(1..4) {
            let ((head, arity), (variables, inner)) = (self.pick(&defined), self.bind(scope));
            let terms = (0..arity).map(|_| self.term(&inner)).collect();
            rules.push(Rule { variables, head, terms, body: self.positive(&inner, &defined, 2) });
        }
        Formula::Definition(rules)
    }

    fn positive(&mut self, scope: &Scope, defined: &[(usize, usize)], depth: usize) -> Formula {
        match self.rng.u8(..if depth == 0 { 3 } else { 9 }) {
            0 => self.atom(&Scope { arities: defined.to_vec(), ..scope.clone() }),
            1 => self.atom(scope),
            2 => {
                let arities = scope.arities.iter().copied().filter(|other| !defined.contains(other)).collect();
                Formula::Not(self.atom(&Scope { arities, ..scope.clone() }).into())
            }
            kind @ (3 | 4) => {
                let (variables, inner) = self.bind(scope);
                let body = self.positive(&inner, defined, depth - 1).into();
                let one = Term::Constant(Constant::Int(1));
                if kind == 3 {
                    Formula::Variables(self.rng.bool(), variables, body)
                } else {
                    Formula::Total(Sum { variables, condition: body, weight: one.clone() }, ">", one)
                }
            }
            _ => {
                let [left, right] = [(); 2].map(|()| self.positive(scope, defined, depth - 1).into());
                Formula::Binary(left, self.pick(&["&", "&", "|"]), right)
            }
        }
    }

    fn sum(&mut self, scope: &Scope, depth: usize) -> Sum {
        let (variables, inner) = self.bind(scope);
        let weight = if self.rng.bool() { Term::Constant(Constant::Int(1)) } else { self.term(&inner) };
        Sum { variables, condition: self.formula(&inner, depth).into(), weight }
    }

    fn atom(&mut self, scope: &Scope) -> Formula {
        let (relation, arity) = self.pick(&scope.arities);
        Formula::Atom(relation, (0..arity).map(|_| self.term(scope)).collect())
    }

    fn term(&mut self, scope: &Scope) -> Term {
        match self.rng.u8(..12) {
            0 => Term::Operation(
                self.term(scope).into(),
                self.pick(&['+', '+', '-', '-', '*', '/', '\\']),
                self.term(scope).into(),
            ),
            2.. if !scope.variables.is_empty() => Term::Variable(self.pick(&scope.variables)),
            _ => Term::Constant(
                self.pick(&[VALUES[0], VALUES[0], VALUES[1], VALUES[1], VALUES[2], VALUES[3], VALUES[4]]),
            ),
        }
    }
}
