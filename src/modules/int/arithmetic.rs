//! Products, quotients and remainders.

use super::{
    constraint::{Constraint, Values, negated, require_nonnegative, view},
    equation::{equal, require_nonzero, require_zero},
};
use crate::{
    Conflict, Context, Error, Int, IntSum, Literal, Lowering, Module, Priority, Propagator, Scope, Sense, Vocabulary,
    Wake, Wire,
};

/// The module in which `result` is `left * right`.
pub fn product(left: impl Into<IntSum>, right: impl Into<IntSum>, result: impl Into<IntSum>) -> Result<Module, Error> {
    let [left, right, result]: [Int; 3] = [view(left)?, view(right)?, view(result)?];
    Ok(match (left.size(), right.size()) {
        (1, _) => equal(right * left.min() - result),
        (_, 1) => equal(left * right.min() - result),
        _ => Product([left, right, result]).into_module(),
    })
}

/// The module in which `result` is `dividend / divisor`, rounded towards 0. A divisor of 0 gives no model.
pub fn division(
    dividend: impl Into<IntSum>,
    divisor: impl Into<IntSum>,
    result: impl Into<IntSum>,
) -> Result<Module, Error> {
    Ok(Division { ints: [view(dividend)?, view(divisor)?, view(result)?], is_remainder: false }.into_module())
}

/// The module in which `result` is `dividend % divisor`, with the sign of the dividend. A divisor of 0 gives no model.
pub fn remainder(
    dividend: impl Into<IntSum>,
    divisor: impl Into<IntSum>,
    result: impl Into<IntSum>,
) -> Result<Module, Error> {
    Ok(Division { ints: [view(dividend)?, view(divisor)?, view(result)?], is_remainder: true }.into_module())
}

/// Runs `lower` with new integers in these ranges, which are hidden.
fn with_hidden<const N: usize>(
    to: &mut Lowering,
    beside: &[Int],
    ranges: [(i64, i64); N],
    lower: impl FnOnce(&mut Lowering, &[Int]) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut vocabulary: Vocabulary = Scope::new(beside).vocabulary().cloned().unwrap_or_default();
    let ints: Vec<Int> =
        ranges.into_iter().map(|(min, max)| Int::new(&mut vocabulary, "", min..=max)).collect::<Result<_, _>>()?;
    let bindings = Vec::from_iter(Scope::new(&ints).atoms().map(|atom| (atom, to.fresh())));
    to.with_bound(&bindings, |to| lower(to, &ints))
}

#[derive(Clone)]
struct Product([Int; 3]);

/// The least and the greatest product of two ranges.
fn hull(left: [i64; 2], right: [i64; 2]) -> (i128, i128) {
    let corners = left.into_iter().flat_map(|a| right.map(|b| i128::from(a) * i128::from(b)));
    corners.fold((i128::MAX, i128::MIN), |(least, most), corner| (least.min(corner), most.max(corner)))
}

impl Constraint for Product {
    const NAME: &str = "product";

    fn ints(&self) -> Vec<Int> {
        self.0.to_vec()
    }

    fn holds(&self, value: Values<'_>) -> bool {
        value(&self.0[0]).checked_mul(value(&self.0[1])) == Some(value(&self.0[2]))
    }

    fn require(&self, to: &mut Lowering, guard: Wire) -> Result<(), Error> {
        to.watch(Box::new(Signs(self.0.clone().map(|int| [negated(&int), int]))), guard, Sense::Holds)
    }

    fn forbid(&self, to: &mut Lowering, guard: Wire, plain: &dyn Propagator) -> Result<(), Error> {
        let [left, right, result]: &[Int; 3] = &self.0;
        let (least, most): (i128, i128) = hull([left.min(), left.max()], [right.min(), right.max()]);
        if least.abs().max(most.abs()) >= 1 << 62 {
            return to.watch(plain.boxed(), guard, Sense::Fails);
        }
        with_hidden(to, &self.0, [(least as i64, most as i64)], |to, hidden| {
            to.lower(&*product(left, right, &hidden[0])?, guard, Sense::Holds)?;
            require_nonzero(to, guard, &(result - &hidden[0]))
        })
    }
}

/// The factors and the product, each negated and as it is.
#[derive(Clone)]
struct Signs([[Int; 2]; 3]);

impl Propagator for Signs {
    fn scope(&self) -> Scope {
        Scope::new(self.0.as_flattened())
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let Self([left, right, result]) = self;
        let sign = |views: &[Int; 2]| [1, 0].into_iter().find(|&sign| cx.is_true(views[sign].at_least(0)));
        let Some((a, b)) = sign(left).zip(sign(right)) else {
            let [first, second] = [&left[1], &right[1]].map(|int| [cx.min(int), cx.max(int)]);
            let (least, most): (i128, i128) = hull(first, second);
            return cx.set(result[1].at_least(least)).and_then(|()| cx.set(result[1].at_most(most)));
        };
        let (x, y, z): (&Int, &Int, &Int) = (&left[a], &right[b], &result[usize::from(a == b)]);
        let ends = |int: &Int, cx: &Context<'_>| [cx.min(int), cx.max(int)].map(i128::from);
        let signs: [Literal; 2] = [x.at_least(0), y.at_least(0)];
        let ([x_min, x_max], [y_min, y_max]) = (ends(x, cx), ends(y, cx));
        cx.set_because(z.at_least(x_min * y_min), [x.at_least(x_min), y.at_least(y_min)])?;
        cx.set_because(z.at_most(x_max * y_max), [x.at_most(x_max), y.at_most(y_max), signs[0], signs[1]])?;
        let [z_min, z_max]: [i128; 2] = ends(z, cx);
        for (own, other, [least, most]) in [(x, y, [y_min, y_max]), (y, x, [x_min, x_max])] {
            if most > 0 && z_min > 0 {
                cx.set_because(
                    own.at_least((z_min - 1) / most + 1),
                    [z.at_least(z_min), other.at_most(most), other.at_least(0)],
                )?;
            }
            if least > 0 {
                cx.set_because(own.at_most(z_max / least), [z.at_most(z_max), other.at_least(least)])?;
            }
        }
        Ok(())
    }

    fn wake(&self) -> Wake {
        Wake::always().priority(Priority::High)
    }

    fn name(&self) -> String {
        Product::NAME.to_owned()
    }
}

struct Division {
    ints: [Int; 3],
    is_remainder: bool,
}

impl Division {
    /// Runs `lower` on a hidden integer that is the right result if `guard` is true. The divisor is then not 0.
    fn with_result(
        &self,
        to: &mut Lowering,
        guard: Wire,
        lower: impl FnOnce(&mut Lowering, &Int) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let [dividend, divisor, _]: &[Int; 3] = &self.ints;
        let (least, most): (i64, i64) = (dividend.min().min(0), dividend.max().max(0));
        let (size, room): (i64, i64) = (most.max(-least), (divisor.max().max(-divisor.min()) - 1).max(0));
        let quotients: (i64, i64) = if divisor.min() >= 0 { (least, most) } else { (-size, size) };
        with_hidden(to, &self.ints, [quotients, (least, most), (least.max(-room), most.min(room))], |to, hidden| {
            let (quotient, multiple, rest): (&Int, &Int, &Int) = (&hidden[0], &hidden[1], &hidden[2]);
            to.lower(&*product(quotient, divisor, multiple)?, guard, Sense::Holds)?;
            require_zero(to, guard, &(multiple + rest - dividend))?;
            to.clause(guard, [to.wire(dividend.at_most(-1))?, to.wire(rest.at_least(0))?])?;
            to.clause(guard, [to.wire(dividend.at_least(1))?, to.wire(rest.at_most(0))?])?;
            let cases: [Wire; 2] = [to.fresh(), to.fresh()];
            for (case, size) in cases.into_iter().zip([divisor.into(), -divisor]) {
                [&size - rest - 1, &size + rest - 1].iter().try_for_each(|sum| require_nonnegative(to, case, sum))?;
            }
            to.clause(cases[0], [to.wire(divisor.at_least(1))?])?;
            to.clause(cases[1], [to.wire(divisor.at_most(-1))?])?;
            to.clause(guard, cases)?;
            lower(to, if self.is_remainder { rest } else { quotient })
        })
    }
}

impl Constraint for Division {
    const NAME: &str = "division";

    fn ints(&self) -> Vec<Int> {
        self.ints.to_vec()
    }

    fn holds(&self, value: Values<'_>) -> bool {
        let [dividend, divisor, result]: [i64; 3] = self.ints.each_ref().map(value);
        Some(result) == if self.is_remainder { dividend.checked_rem(divisor) } else { dividend.checked_div(divisor) }
    }

    fn require(&self, to: &mut Lowering, guard: Wire) -> Result<(), Error> {
        self.with_result(to, guard, |to, right| require_zero(to, guard, &(right - &self.ints[2])))
    }

    fn forbid(&self, to: &mut Lowering, guard: Wire, _: &dyn Propagator) -> Result<(), Error> {
        let differs: Wire = to.fresh();
        to.clause(guard, [differs, to.equals(&self.ints[1], 0)?])?;
        self.with_result(to, differs, |to, right| require_nonzero(to, differs, &(right - &self.ints[2])))
    }
}
