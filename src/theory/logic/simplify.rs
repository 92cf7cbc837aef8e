//! The connectives, which simplify as they build. First-order quantifiers move inwards, so that joins are small.

use rustc_hash::FxHashMap;

use super::{Formula, Formulas, Node, Sum, Symbol, Term, Variable};
use crate::theory::{deeper, syntax::Comparison};

impl Formulas {
    pub fn and(&mut self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        let mut parts: Vec<_> = parts.into_iter().flat_map(|part| self.conjuncts(part)).collect();
        // The cheap tests come first, since a false part saves grounding the rest. Advice waits for all atoms to exist.
        let is_advice = |part: Formula| matches!(self[part], Node::Advice(..));
        parts.sort_by_key(|&part| (is_advice(part), self.summary(part).height, self.summary(part).symbols.len(), part));
        parts.dedup();
        if parts.contains(&Formula::FALSE) || parts.windows(2).any(|pair| pair[0] == !pair[1]) {
            return Formula::FALSE;
        }
        if let [only] = parts[..] { only } else { self.add(Node::And(parts)) }
    }

    pub fn or(&mut self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        !self.and(parts.into_iter().map(|part| !part))
    }

    pub fn equivalent(&mut self, left: Formula, right: Formula) -> Formula {
        let directions = [self.or([!left, right]), self.or([left, !right])];
        self.and(directions)
    }

    pub fn sum(&mut self, variables: Vec<Variable>, condition: Formula, weight: Term) -> Sum {
        let range = self.add(Node::Exists(variables.clone(), condition));
        Sum { variables, condition, weight, range }
    }

    /// Inequality of plain terms is stated as equality, which can assign a variable in a join.
    pub fn compare(&mut self, left: Term, comparison: Comparison, right: Term) -> Formula {
        let may_be_undefined =
            [&left, &right].into_iter().any(|side| !side.operands().is_empty() || side.is_application());
        match comparison {
            Comparison::Unequal if !may_be_undefined => !self.add(Node::Compare(left, Comparison::Equal, right)),
            _ => self.add(Node::Compare(left, comparison, right)),
        }
    }

    pub fn exists(&mut self, variables: &[Variable], body: Formula) -> Formula {
        self.exists_within(variables, body, &mut 64)
    }

    /// The budget bounds the splits, which shared subformulas could otherwise multiply.
    fn exists_within(&mut self, variables: &[Variable], body: Formula, budget: &mut usize) -> Formula {
        let free = &self.summary(body).variables;
        let (used, unused): (Vec<_>, Vec<_>) = variables.iter().partition(|bound| free.binary_search(bound).is_ok());
        let mut parts = Vec::new();
        if let Some(&variable) = unused.first() {
            // A quantifier still says that the domain is not empty.
            parts.push(self.add(Node::Exists(vec![variable], Formula::TRUE)));
        }
        match self[body].clone() {
            _ if used.is_empty() => parts.push(body),
            Node::And(negated) if body.is_negated() && *budget > 0 => {
                *budget -= 1;
                let split = |&part: &Formula| deeper(|| self.exists_within(&used, !part, budget));
                let cases: Vec<_> = negated.iter().map(split).collect();
                parts.push(self.or(cases));
            }
            Node::Exists(inner, matrix) if !body.is_negated() => {
                parts.push(self.add(Node::Exists([used, inner].concat(), matrix)))
            }
            _ => {
                for (variables, group) in self.independent_groups(&used, body) {
                    let group = self.and(group);
                    parts.push(if group == body {
                        let body = self.without_mirror_images(&variables, body);
                        self.add(Node::Exists(variables, body))
                    } else {
                        deeper(|| self.exists_within(&variables, group, budget))
                    });
                }
            }
        }
        self.and(parts)
    }

    /// The conjuncts, in groups that share none of the variables.
    fn independent_groups(&self, variables: &[Variable], body: Formula) -> Vec<(Vec<Variable>, Vec<Formula>)> {
        let mut groups = vec![(Vec::new(), Vec::new())];
        for part in self.conjuncts(body) {
            let free = &self.summary(part).variables;
            let mut own: Vec<_> = variables.iter().copied().filter(|bound| free.binary_search(bound).is_ok()).collect();
            if own.is_empty() {
                groups[0].1.push(part);
                continue;
            }
            let linked: Vec<_> =
                groups.extract_if(.., |(theirs, _)| own.iter().any(|one| theirs.contains(one))).collect();
            let mut members = Vec::new();
            for (theirs, mut parts) in linked {
                own.extend(theirs);
                parts.append(&mut members);
                members = parts;
            }
            members.push(part);
            own.sort_unstable();
            own.dedup();
            groups.push((own, members));
        }
        groups
    }

    pub fn exists_relations(&mut self, symbols: &[Symbol], body: Formula) -> Formula {
        let (mut symbols, parts) = self.open_block(symbols.to_vec(), body);
        let body = self.and(parts);
        symbols.retain(|symbol| self.summary(body).symbols.binary_search(symbol).is_ok());
        if symbols.is_empty() { body } else { self.add(Node::ExistsRelations(symbols, body)) }
    }

    /// Moves the second-order quantifiers of a conjunction out to `symbols`, where their relations can bound each other.
    pub fn open_block(&mut self, mut symbols: Vec<Symbol>, body: Formula) -> (Vec<Symbol>, Vec<Formula>) {
        let mut parts = Vec::new();
        for part in self.conjuncts(body) {
            match &self[part] {
                Node::ExistsRelations(inner, body) if !part.is_negated() => {
                    symbols.extend(inner);
                    parts.extend(self.conjuncts(*body));
                }
                _ => parts.push(self.pairs_as_count(part).unwrap_or(part)),
            }
        }
        symbols.sort_unstable();
        symbols.dedup();
        (symbols, parts)
    }

    /// The formula with new names for some free variables, and with its second-order parts left undecided.
    pub fn first_order_part(&mut self, formula: Formula, names: &[(Variable, Variable)]) -> Formula {
        self.rename(formula, names, &mut FxHashMap::default())
    }

    fn rename(
        &mut self,
        formula: Formula,
        names: &[(Variable, Variable)],
        done: &mut FxHashMap<usize, Node>,
    ) -> Formula {
        let new = |variable| names.iter().find(|(old, _)| *old == variable).map_or(variable, |&(_, new)| new);
        if !done.contains_key(&formula.index()) {
            let node = self[formula].clone();
            let mut rename = |part| deeper(|| self.rename(part, names, done));
            // A binder is renamed with its occurrences, which keeps the meaning because the new names are fresh.
            let renamed = match node {
                Node::And(parts) => Node::And(parts.into_iter().map(rename).collect()),
                Node::Atom(symbol, terms) => Node::Atom(symbol, terms.iter().map(|term| term.renamed(&new)).collect()),
                Node::Compare(left, comparison, right) => {
                    Node::Compare(left.renamed(&new), comparison, right.renamed(&new))
                }
                Node::Exists(bound, body) => Node::Exists(bound.into_iter().map(new).collect(), rename(body)),
                Node::Total(sums, comparison, bound) => {
                    let renamed = |Sum { variables, condition, weight, range }| Sum {
                        variables: variables.into_iter().map(new).collect(),
                        condition: rename(condition),
                        weight: weight.renamed(&new),
                        range: rename(range),
                    };
                    Node::Total(sums.into_iter().map(renamed).collect(), comparison, bound.renamed(&new))
                }
                Node::ExistsRelations(..) | Node::Linear(..) | Node::Advice(..) | Node::Part(..) | Node::Undecided => {
                    Node::Undecided
                }
            };
            done.insert(formula.index(), renamed);
        }
        self.add(done[&formula.index()].clone()).negated_if(formula.is_negated())
    }
}
