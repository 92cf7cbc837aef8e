//! Formulas with their textbook semantics, which share no code with the library.

use std::{collections::BTreeSet, fmt};

/// A value. Integers come before names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Constant {
    Int(i64),
    Name(char),
}

pub type Tuples = BTreeSet<Vec<Constant>>;

#[derive(Clone)]
pub enum Term {
    Variable(usize),
    Constant(Constant),
    Operation(Box<Term>, char, Box<Term>),
}

/// Variables and relations are numbered. A number that is bound again shadows its earlier meaning.
#[derive(Clone)]
pub enum Formula {
    Atom(usize, Vec<Term>),
    Compare(Term, &'static str, Term),
    Not(Box<Formula>),
    Binary(Box<Formula>, &'static str, Box<Formula>),
    /// Universal or not, the variables, and the body.
    Variables(bool, Vec<usize>, Box<Formula>),
    /// Universal or not, the relation, its arity, and the body.
    Relation(bool, usize, usize, Box<Formula>),
    Total(Sum, &'static str, Term),
    Definition(Vec<Rule>),
}

#[derive(Clone)]
pub struct Rule {
    pub variables: Vec<usize>,
    pub head: usize,
    pub terms: Vec<Term>,
    pub body: Formula,
}

#[derive(Clone)]
pub struct Sum {
    pub variables: Vec<usize>,
    pub condition: Box<Formula>,
    pub weight: Term,
}

#[derive(Clone)]
pub struct Structure {
    pub domain: Vec<Constant>,
    pub relations: Vec<Tuples>,
    pub variables: [Constant; 4],
}

impl Structure {
    pub fn tuples(&self, arity: usize) -> Vec<Vec<Constant>> {
        (0..arity).fold(vec![vec![]], |shorter, _| {
            shorter
                .iter()
                .flat_map(|start| self.domain.iter().map(move |&last| [&start[..], &[last]].concat()))
                .collect()
        })
    }

    pub fn subsets(&self, arity: usize) -> Vec<Tuples> {
        let tuples = self.tuples(arity);
        let subset =
            |mask: usize| (0..tuples.len()).filter(|bit| mask >> bit & 1 == 1).map(|bit| tuples[bit].clone()).collect();
        (0..1 << tuples.len()).map(subset).collect()
    }

    fn value(&self, term: &Term) -> Option<Constant> {
        match term {
            Term::Variable(variable) => Some(self.variables[*variable]),
            Term::Constant(constant) => Some(*constant),
            Term::Operation(left, sign, right) => match (self.value(left)?, sign, self.value(right)?) {
                (Constant::Int(left), '+', Constant::Int(right)) => Some(left + right),
                (Constant::Int(left), '-', Constant::Int(right)) => Some(left - right),
                (Constant::Int(left), '*', Constant::Int(right)) => Some(left * right),
                (Constant::Int(left), '/', Constant::Int(right)) => left.checked_div(right),
                (Constant::Int(left), _, Constant::Int(right)) => left.checked_rem(right),
                _ => None,
            }
            .map(Constant::Int),
        }
    }

    /// Whether the test passes for some values of the variables.
    fn any(&mut self, variables: &[usize], test: &mut dyn FnMut(&mut Self) -> bool) -> bool {
        let Some((&variable, rest)) = variables.split_first() else { return test(self) };
        let before = self.variables[variable];
        let found = (0..self.domain.len()).any(|position| {
            self.variables[variable] = self.domain[position];
            self.any(rest, test)
        });
        self.variables[variable] = before;
        found
    }

    fn each(&mut self, variables: &[usize], mut visit: impl FnMut(&mut Self)) {
        self.any(variables, &mut |at| {
            visit(at);
            false
        });
    }

    pub fn total(&mut self, sum: &Sum) -> i64 {
        let mut total = 0;
        self.each(&sum.variables, |at| match at.value(&sum.weight) {
            Some(Constant::Int(weight)) if at.satisfies(&sum.condition) => total += weight,
            _ => {}
        });
        total
    }

    /// Applies the rules, from empty relations, until nothing changes.
    fn least_fixpoint(mut self, rules: &[Rule]) -> Vec<Tuples> {
        rules.iter().for_each(|rule| self.relations[rule.head].clear());
        loop {
            let before = self.relations.clone();
            for rule in rules {
                self.each(&rule.variables, |at| {
                    let element = |term| at.value(term).filter(|value| at.domain.contains(value));
                    let tuple = rule.terms.iter().map(element).collect::<Option<Vec<_>>>();
                    let derived = tuple.filter(|_| at.satisfies(&rule.body));
                    at.relations[rule.head].extend(derived);
                });
            }
            if self.relations == before {
                return before;
            }
        }
    }

    pub fn satisfies(&mut self, formula: &Formula) -> bool {
        match formula {
            Formula::Atom(relation, terms) => {
                let tuple: Option<Vec<_>> = terms.iter().map(|term| self.value(term)).collect();
                tuple.is_some_and(|tuple| self.relations[*relation].contains(&tuple))
            }
            Formula::Compare(left, sign, right) => compare(self.value(left), sign, self.value(right)),
            Formula::Total(sum, sign, bound) => compare(Some(Constant::Int(self.total(sum))), sign, self.value(bound)),
            Formula::Definition(rules) => self.clone().least_fixpoint(rules) == self.relations,
            Formula::Not(inner) => !self.satisfies(inner),
            Formula::Binary(left, "&", right) => self.satisfies(left) && self.satisfies(right),
            Formula::Binary(left, "|", right) => self.satisfies(left) || self.satisfies(right),
            Formula::Binary(left, "=>", right) => !self.satisfies(left) || self.satisfies(right),
            Formula::Binary(left, _, right) => self.satisfies(left) == self.satisfies(right),
            Formula::Variables(universal, variables, body) => {
                self.any(variables, &mut |at| at.satisfies(body) != *universal) != *universal
            }
            Formula::Relation(universal, relation, arity, body) => {
                let before = self.relations[*relation].clone();
                let decisive = self.subsets(*arity).into_iter().any(|tuples| {
                    self.relations[*relation] = tuples;
                    self.satisfies(body) != *universal
                });
                self.relations[*relation] = before;
                decisive != *universal
            }
        }
    }
}

fn compare(left: Option<Constant>, sign: &str, right: Option<Constant>) -> bool {
    left.zip(right).is_some_and(|(left, right)| match sign {
        "=" => left == right,
        "!=" => left != right,
        "<" => left < right,
        "<=" => left <= right,
        ">" => left > right,
        _ => left >= right,
    })
}

pub fn atom(relation: usize, arguments: &[impl ToString]) -> String {
    let arguments: Vec<_> = arguments.iter().map(ToString::to_string).collect();
    if arguments.is_empty() { format!("r{relation}") } else { format!("r{relation}({})", arguments.join(",")) }
}

fn binders(variables: &[usize]) -> String {
    variables.iter().map(|variable| format!("X{variable}")).collect::<Vec<_>>().join(",")
}

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(number) => write!(f, "{number}"),
            Self::Name(name) => write!(f, "{name}"),
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Variable(variable) => write!(f, "X{variable}"),
            Self::Constant(constant) => write!(f, "{constant}"),
            Self::Operation(left, sign, right) => write!(f, "({left} {sign} {right})"),
        }
    }
}

impl fmt::Display for Sum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.weight {
            Term::Constant(Constant::Int(1)) => write!(f, "#{{{}: {}}}", binders(&self.variables), self.condition),
            weight => write!(f, "#sum{{{}: {}: {weight}}}", binders(&self.variables), self.condition),
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let quantifier = |universal: &bool| if *universal { '!' } else { '?' };
        match self {
            Self::Atom(relation, terms) => f.write_str(&atom(*relation, terms)),
            Self::Compare(left, sign, right) => write!(f, "{left} {sign} {right}"),
            Self::Total(sum, sign, bound) => write!(f, "{sum} {sign} {bound}"),
            Self::Definition(rules) => {
                let rule = |rule: &Rule| {
                    format!("!{}: {} <- {}. ", binders(&rule.variables), atom(rule.head, &rule.terms), rule.body)
                };
                write!(f, "define {{ {}}}", rules.iter().map(rule).collect::<String>())
            }
            Self::Not(inner) => write!(f, "~{inner}"),
            Self::Binary(left, sign, right) => write!(f, "({left} {sign} {right})"),
            Self::Variables(universal, variables, body) => {
                write!(f, "({}{}: {body})", quantifier(universal), binders(variables))
            }
            Self::Relation(universal, relation, arity, body) => {
                write!(f, "({}r{relation}/{arity}: {body})", quantifier(universal))
            }
        }
    }
}
