//! OPB and WBO, the formats of the pseudo-Boolean competitions.

mod reader;

use super::{
    ReadError, Source, Warning,
    expression::{declare, literal},
    names::Names,
    rows::Rows,
    scanner::MAX_VARIABLE,
};
use crate::{
    Error, Literal, Module, Number, Objective, Relation, Soft, Vocabulary,
    modules::{Clauses, Linear},
};

/// Linear constraints over Boolean variables and their products, with an optional objective or soft constraints.
///
/// ```
/// use modsys::{Vocabulary, formats::{Opb, Source}};
///
/// let opb = Opb::read(&Source::from_text("example", "min: +2 x1 +3 x2 ;\n+1 x1 +1 x2 >= 1 ;\n"))?;
/// let (module, objective, x) = opb.to_module(&mut Vocabulary::new())?;
/// let best = module.optimize(&objective.unwrap())?.unwrap();
/// assert_eq!(best.model().show(&x), "x(1)");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Opb {
    variable_count: u32,
    /// By variable, unless all are called `x1`, `x2`, and so on.
    names: Option<Names>,
    goal: Option<Goal>,
    /// Each row ends with its right-hand side, as a term without a literal.
    rows: Rows<Term>,
    comparisons: Vec<Comparison>,
    /// The soft rows, in ascending order, with their weights.
    weights: Vec<(usize, Number)>,
    /// The factors of product `n`, which counts as the variable `MAX_VARIABLE + 1 + n`.
    products: Rows<i32>,
    big: Vec<Number>,
    projection: Option<Vec<u32>>,
    warnings: Vec<Warning>,
}

#[derive(Clone, Debug)]
enum Goal {
    Least(Vec<Term>),
    Greatest(Vec<Term>),
    /// The least weight of violated rows, which must stay below the number.
    Soft(Option<Number>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Comparison {
    AtLeast,
    AtMost,
    Equal,
    Greater,
    Less,
}

#[derive(Clone, Copy, Debug)]
struct Term {
    /// The coefficient, or its index in `big`.
    value: i64,
    is_big: bool,
    /// `3` is `x3`, and `-3` is `~x3`.
    literal: i32,
}

impl Opb {
    /// Reads OPB or WBO.
    pub fn read(source: &Source) -> Result<Self, ReadError> {
        reader::read(source)
    }

    /// The constraints as a module, the objective, and a new relation whose atom `n - 1` is variable `n`.
    ///
    /// The scope has the variables that occur. Products and soft constraints add atoms, whose values those decide.
    pub fn to_module(&self, vocabulary: &mut Vocabulary) -> Result<(Module, Option<Objective>, Relation), Error> {
        let variables: Relation = declare(vocabulary, self.variable_count)?;
        let (gates, products): (Clauses, Vec<Literal>) = self.gates(&variables, vocabulary)?;
        let term = |term: &Term| {
            let product: Option<usize> = usize::try_from(term.literal - MAX_VARIABLE as i32 - 1).ok();
            (self.integer(*term), product.map_or_else(|| literal(&variables, term.literal), |index| products[index]))
        };
        let (mut hard, mut soft, mut weights) = (Linear::new(), Soft::new(vocabulary), self.weights.iter().peekable());
        let mut paid: Vec<(Number, Literal)> = Vec::new();
        for (index, (row, &comparison)) in self.rows.iter().zip(&self.comparisons).enumerate() {
            let (terms, bound) = (row[..row.len() - 1].iter().map(term), self.integer(row[row.len() - 1]));
            match weights.next_if(|weight| weight.0 == index) {
                Some((_, weight)) => {
                    paid.push((
                        weight.clone(),
                        soft.add(weight, comparison.add(&mut Linear::new(), terms, bound).clone())?,
                    ));
                }
                None => _ = comparison.add(&mut hard, terms, bound),
            }
        }
        if let Some(Goal::Least(terms) | Goal::Greatest(terms)) = &self.goal {
            // This always holds, and brings the objective's variables into the scope.
            hard.add_at_least(terms.iter().map(|costly| term(costly).1), 0);
        } else if let Some(Goal::Soft(Some(top))) = &self.goal {
            Comparison::Less.add(&mut hard, paid.into_iter(), top.clone());
        }
        let objective: Option<Objective> = self.goal.as_ref().map(|goal| match goal {
            Goal::Least(terms) => Objective::minimize(terms.iter().map(term)),
            Goal::Greatest(terms) => Objective::maximize(terms.iter().map(term)),
            Goal::Soft(_) => soft.objective(),
        });
        let is_plain: bool = gates.is_empty() && self.weights.is_empty();
        Ok((if is_plain { hard.into() } else { Module::from(hard) * gates * soft.module() }, objective, variables))
    }

    /// The names of the variables, which are numbered from 1 as they come. Empty if all are called `x` and their number.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.names.iter().flat_map(|names| (0..names.len() as u32).map(|index| names.get(index)))
    }

    /// The variables that tell models apart, in ascending order, if the file lists them for a model counter: after
    /// `* p show` or `* ind`.
    pub fn projection(&self) -> Option<&[u32]> {
        self.projection.as_deref()
    }

    pub(crate) fn has_objective(&self) -> bool {
        matches!(self.goal, Some(Goal::Least(_) | Goal::Greatest(_)))
    }

    /// What was doubtful in the file.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// An atom for each product, and the clauses that define them.
    fn gates(&self, variables: &Relation, vocabulary: &mut Vocabulary) -> Result<(Clauses, Vec<Literal>), Error> {
        let (mut gates, count): (Clauses, usize) = (Clauses::new(), self.products.len());
        let declared = (count > 0).then(|| vocabulary.numbered(&vocabulary.unused_name("#product"), count));
        let products: Vec<Literal> = declared.transpose()?.iter().flat_map(Relation::atoms).map(Into::into).collect();
        for (factors, &product) in self.products.iter().zip(&products) {
            let factors = factors.iter().map(|&factor| literal(variables, factor));
            gates.extend(factors.clone().map(|factor| [!product, factor]));
            gates.add_implication(factors, [product]);
        }
        Ok((gates, products))
    }

    fn integer(&self, term: Term) -> Number {
        if term.is_big { self.big[term.value as usize].clone() } else { term.value.into() }
    }
}

impl Comparison {
    fn add(self, to: &mut Linear, terms: impl Iterator<Item = (Number, Literal)>, bound: Number) -> &mut Linear {
        match self {
            Self::AtLeast => to.add_at_least(terms, bound),
            Self::AtMost => to.add_at_most(terms, bound),
            Self::Equal => to.add_exactly(terms, bound),
            Self::Greater => to.add_at_least(terms, bound + Number::ONE),
            Self::Less => to.add_at_most(terms, bound - Number::ONE),
        }
    }
}
