//! Recognises a sentence which says that no other model of some sentences, the *operand*, has more.
//!
//! Such a sentence denies that there are *rivals* of some unknowns which satisfy a copy of the operand, keep each *goal*
//! that holds, and gain one. The operand is then grounded once, and put under the operator `maximal`.

use super::{Definition, Formula, Logic, Node, Role, Rule, Symbol, Term, Variable, matching::Matcher};

/// The most subformulas that are looked at in one sentence which may compare the rivals with the unknowns.
const BUDGET: usize = 200;

pub struct Maximality {
    pub sentence: Formula,
    pub operand: Vec<Formula>,
    /// The sentences beside those, which do not bind the rivals.
    pub others: Vec<Formula>,
    /// The unknowns that have rivals, and the others that the operand mentions.
    pub varying: Vec<Symbol>,
    pub fixed: Vec<Symbol>,
    pub goals: Vec<Goal>,
}

/// The instances of a literal for which the facts make a guard true.
#[derive(Clone)]
pub struct Goal {
    pub variables: Vec<Variable>,
    pub guard: Vec<Formula>,
    pub literal: Formula,
    rival: Symbol,
}

/// One way for a formula to hold, as it is being taken apart.
#[derive(Clone, Default)]
struct Case {
    open: Vec<Formula>,
    variables: Vec<Variable>,
    guard: Vec<Formula>,
    literals: Vec<Formula>,
}

impl Maximality {
    /// Whether a rule for an unknown holds of its rival too.
    pub fn admits(&self, symbol: Symbol, rule: &Rule) -> bool {
        !self.varying.contains(&symbol) || self.operand.contains(&rule.sentence)
    }
}

impl Goal {
    pub fn atom(&self) -> Formula {
        self.literal.negated_if(self.literal.is_negated())
    }

    fn negated(&self) -> Self {
        Self { literal: !self.literal, ..self.clone() }
    }
}

impl Logic {
    pub(super) fn find_maximality(&self, definitions: &[Definition]) -> Option<Maximality> {
        let readings = |&sentence: &Formula| {
            let Node::ExistsRelations(rivals, body) = &self.formulas[sentence] else { return None };
            let parts: Vec<Formula> = self.formulas.conjuncts(*body);
            parts.iter().find_map(|&gain| self.maximality(sentence, rivals, &parts, gain))
        };
        let mut found = self.sentences.iter().filter(|sentence| sentence.is_negated()).filter_map(readings);
        found.find(|maximality| self.keeps_its_bounds(maximality, definitions))
    }

    /// Reads the `parts` of a sentence's block, given the one that asks for a gain.
    fn maximality(&self, sentence: Formula, rivals: &[Symbol], parts: &[Formula], gain: Formula) -> Option<Maximality> {
        let gained: Vec<Goal> = self.differences(gain, rivals)?.iter().map(Goal::negated).collect();
        let mut matcher = Matcher::new(&self.formulas, rivals, &self.unknowns);
        let pairs = |matcher: &mut Matcher<'_>, goals: &[Goal]| {
            goals.iter().all(|goal| matcher.symbol(goal.rival, self.atom(goal.literal).0))
        };
        pairs(&mut matcher, &gained).then_some(())?;
        let mut others: Vec<Formula> = self.sentences.iter().copied().filter(|&other| other != sentence).collect();
        let (mut operand, mut kept): (Vec<Formula>, Vec<Goal>) = Default::default();
        for &part in parts.iter().filter(|&&part| part != gain) {
            match others.iter().position(|&original| matcher.formula(part, original)) {
                Some(at) => operand.push(others.remove(at)),
                None => kept.extend(self.differences(!part, rivals)?),
            }
        }
        pairs(&mut matcher, &kept).then_some(())?;
        // What must be kept in both signs cannot be gained, and asking for a loss that is ruled out is harmless.
        let is_among = |goal: &Goal, goals: &[Goal]| goals.iter().any(|other| self.is_same(goal, other));
        let fits: bool = gained.iter().all(|goal| is_among(goal, &kept) || is_among(&goal.negated(), &kept))
            && kept.iter().all(|goal| is_among(goal, &gained) || is_among(&goal.negated(), &kept));
        let (varying, shared): (Vec<_>, Vec<_>) = matcher.symbols.iter().partition(|pair| rivals.contains(&pair.0));
        let fixed = shared.into_iter().map(|pair: (Symbol, Symbol)| pair.1).filter(|one| self.unknowns.contains(one));
        let (varying, fixed) = (varying.into_iter().map(|pair| pair.1).collect(), fixed.collect());
        fits.then_some(Maximality { sentence, operand, others, varying, fixed, goals: kept })
    }

    /// The other sentences must not be all that keeps a varying relation small.
    fn keeps_its_bounds(&self, maximality: &Maximality, definitions: &[Definition]) -> bool {
        let is_bounded_outside = |&symbol: &Symbol| {
            let refuting = self.rules.get(&(None, symbol)).into_iter().flatten().filter(|rule| !rule.value);
            let (inside, outside): (Vec<&Rule>, Vec<&Rule>) =
                refuting.partition(|rule| maximality.admits(symbol, rule));
            let is_given = |rule: &&Rule| self.is_given(rule.condition);
            let is_wide: bool = self.symbols[symbol].arity() > 1;
            !inside.iter().any(is_given) && outside.iter().any(|rule| is_wide || is_given(rule))
        };
        let is_defined_outside = |definition: &Definition| {
            definition.heads().any(|head| maximality.varying.contains(&head))
                && definition.is_among(&self.sentences, &self.formulas)
                && !definition.is_among(&maximality.operand, &self.formulas)
        };
        !maximality.varying.iter().any(is_bounded_outside) && !definitions.iter().any(is_defined_outside)
    }

    /// Reads a formula as "for one of these goals, an instance holds of the unknown and not of its rival".
    fn differences(&self, formula: Formula, rivals: &[Symbol]) -> Option<Vec<Goal>> {
        let (mut cases, mut goals): (Vec<Case>, Vec<Goal>) =
            (vec![Case { open: vec![formula], ..Case::default() }], Vec::new());
        for _ in 0..BUDGET {
            let Some(mut case) = cases.pop() else { return Some(goals) };
            let Some(part) = case.open.pop() else {
                goals.push(self.difference(case, rivals)?);
                continue;
            };
            match (&self.formulas[part], part.is_negated()) {
                _ if self.is_given(part) => case.guard.push(part),
                (Node::Atom(..), _) => case.literals.push(part),
                (Node::And(parts), false) => case.open.extend(parts),
                (Node::And(parts), true) => {
                    let choose = |&part: &Formula| Case { open: [&case.open[..], &[!part]].concat(), ..case.clone() };
                    cases.extend(parts.iter().map(choose));
                    continue;
                }
                (Node::Exists(bound, body), false) if !bound.iter().any(|one| case.variables.contains(one)) => {
                    case.variables.extend(bound);
                    case.open.push(*body);
                }
                _ => return None,
            }
            cases.push(case);
        }
        None
    }

    fn difference(&self, Case { variables, guard, literals, .. }: Case, rivals: &[Symbol]) -> Option<Goal> {
        let [first, second] = literals[..] else { return None };
        let (copy, literal) = if rivals.contains(&self.atom(first).0) { (first, second) } else { (second, first) };
        let ((rival, terms), (unknown, theirs)) = (self.atom(copy), self.atom(literal));
        let are_partners: bool = rivals.contains(&rival) && !rivals.contains(&unknown);
        let is_difference: bool = terms == theirs && copy.is_negated() != literal.is_negated();
        (are_partners && is_difference && self.symbols[unknown].role != Role::Input).then_some(Goal {
            variables,
            guard,
            literal,
            rival,
        })
    }

    fn is_same(&self, one: &Goal, other: &Goal) -> bool {
        Matcher::new(&self.formulas, &[], &[]).binding(&one.variables, &other.variables, |matcher| {
            matcher.formula(one.literal, other.literal) && matcher.conjunction(&one.guard, &other.guard)
        })
    }

    fn atom(&self, literal: Formula) -> (Symbol, &[Term]) {
        let Node::Atom(symbol, terms) = &self.formulas[literal] else { unreachable!("a case lists only literals") };
        (*symbol, terms)
    }
}
