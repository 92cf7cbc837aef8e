//! The built-in constraints of FlatZinc, and the globals of our MiniZinc library.

use super::{
    factors::{Condition, Factors},
    names::{Fault, Names},
    syntax::{Constraint, Expression},
};
use crate::{
    Conflict, Int, IntSum, Literal, Module, Scope,
    formats::{ReadErrorKind, scanner::quote},
    modules::{
        Circuit, Signal,
        int::{self, Task},
    },
};

const MAX_ROWS: u64 = 2000;
/// The last argument of these says whether the others meet a condition.
const GATES: [&str; 5] = ["bool_and", "bool_or", "bool_xor", "array_bool_and", "array_bool_or"];

/// A reified constraint holds just if its last argument is true, and a half-reified one if it is.
pub(super) fn add(own: &Constraint<'_>, names: &Names<'_>, to: &mut Factors) -> Result<(), Fault> {
    let Constraint { name, arguments, wants_values, .. } = own;
    if let ("int_lin_eq", true, [weights, xs, total]) = (*name, wants_values, &arguments[..])
        && let Some(table) = equation_table(&names.constants(weights)?, &names.ints(xs)?, names.constant(total)?)
    {
        to.require(table.into());
        return Ok(());
    }
    let is_gate: bool = GATES.contains(name) && (*name, arguments.len()) != ("bool_xor", 2);
    let reified = name.strip_suffix("_reif").or(is_gate.then_some(name)).map(|base| (base, true));
    match reified.or(name.strip_suffix("_imp").map(|base| (base, false))).zip(arguments.split_last()) {
        Some(((base, is_full), (guard, others))) => {
            let (condition, guard): (Condition, Literal) =
                (condition((name, base), others, names)?, names.literal(guard)?);
            to.guard(condition, [guard, if is_full { !guard } else { Literal::FALSE }]);
        }
        None => to.require(condition((name, name), arguments, names)?),
    }
    Ok(())
}

fn condition((name, base): (&str, &str), arguments: &[Expression<'_>], names: &Names<'_>) -> Result<Condition, Fault> {
    let (literal, literals) = (|a| names.literal(a), |a| names.literals(a));
    Ok(match (base, arguments) {
        ("bool_clause", [a, b]) => {
            Condition::any(literals(a)?.into_iter().chain(literals(b)?.into_iter().map(|b| !b)).collect())
        }
        ("array_bool_or", [a]) => Condition::any(literals(a)?),
        ("array_bool_and", [a]) => Condition::all(literals(a)?),
        ("array_bool_xor", [a]) => parity(literals(a)?)?.into(),
        ("bool_or", [a, b]) => Condition::any(vec![literal(a)?, literal(b)?]),
        ("bool_and", [a, b]) => Condition::all(vec![literal(a)?, literal(b)?]),
        ("bool_le", [a, b]) => Condition::any(vec![!literal(a)?, literal(b)?]),
        ("bool_lt", [a, b]) => Condition::all(vec![!literal(a)?, literal(b)?]),
        ("bool_eq", [a, b]) => Condition::same(literal(a)?, literal(b)?),
        ("bool_not" | "bool_xor" | "bool_ne", [a, b]) => Condition::same(literal(a)?, !literal(b)?),
        ("set_in", [x, set]) => Condition::member(&names.int(x)?, &names.set(set)?),
        _ if base.contains("float") => {
            return Err(Fault(ReadErrorKind::Unsupported, "floats are not supported".into()));
        }
        _ => match arithmetic(base, arguments, names)? {
            Some(module) => module.into(),
            None => global(base, arguments, names)?.map(Into::into).ok_or_else(|| {
                let count: usize = arguments.len() + usize::from(name != base || GATES.contains(&name));
                let hint: &str = "flatten the model with `minizinc --solver modsys`";
                Fault(
                    ReadErrorKind::Unsupported,
                    format!("{} with {count} arguments is not supported: {hint}", quote(name)),
                )
            })?,
        },
    })
}

fn arithmetic(name: &str, arguments: &[Expression<'_>], names: &Names<'_>) -> Result<Option<Module>, Fault> {
    let (int, ints) = (|a| names.int(a), |a| names.ints(a));
    Ok(Some(match (name, arguments) {
        ("int_eq" | "bool2int", [a, b]) => int(a)?.equals(int(b)?),
        ("int_ne", [a, b]) => int(a)?.differs(int(b)?),
        ("int_le", [a, b]) => int(a)?.le(int(b)?),
        ("int_lt", [a, b]) => int(a)?.lt(int(b)?),
        ("int_lin_eq" | "bool_lin_eq", [weights, xs, c]) => weighted(weights, xs, names)?.equals(int(c)?),
        ("int_lin_ne" | "bool_lin_ne", [weights, xs, c]) => weighted(weights, xs, names)?.differs(int(c)?),
        ("int_lin_le" | "bool_lin_le", [weights, xs, c]) => weighted(weights, xs, names)?.le(int(c)?),
        ("int_plus", [a, b, c]) => (int(a)? + int(b)?).equals(int(c)?),
        ("int_abs", [a, b]) => int::abs(int(a)?, int(b)?)?,
        ("int_times", [a, b, c]) => int::product(int(a)?, int(b)?, int(c)?)?,
        ("int_div", [a, b, c]) => int::division(int(a)?, int(b)?, int(c)?)?,
        ("int_mod", [a, b, c]) => int::remainder(int(a)?, int(b)?, int(c)?)?,
        ("int_pow" | "int_pow_fixed", [a, b, c]) => power([int(a)?, int(b)?, int(c)?]),
        ("int_max", [a, b, c]) => int::max([int(a)?, int(b)?], int(c)?)?,
        ("int_min", [a, b, c]) => int::min([int(a)?, int(b)?], int(c)?)?,
        ("array_int_maximum", [m, xs]) => int::max(ints(xs)?.iter(), int(m)?)?,
        ("array_int_minimum", [m, xs]) => int::min(ints(xs)?.iter(), int(m)?)?,
        (
            "array_int_element" | "array_var_int_element" | "array_bool_element" | "array_var_bool_element",
            [i, xs, x],
        ) => int::element(ints(xs)?.iter(), int(i)? - 1, int(x)?)?,
        _ => return Ok(None),
    }))
}

fn global(name: &str, arguments: &[Expression<'_>], names: &Names<'_>) -> Result<Option<Module>, Fault> {
    let positions = |xs: &Expression<'_>, first: &Expression<'_>| {
        let first: i64 = names.constant(first)?;
        names.ints(xs).map(|xs| Vec::from_iter(xs.iter().map(|x| x - first)))
    };
    let state = |state: i64| usize::try_from(state).map_err(|_| Fault::malformed("a state is negative"));
    Ok(Some(match (name, arguments) {
        ("modsys_all_different", [xs]) => int::all_different(names.ints(xs)?.iter())?,
        ("modsys_circuit", [xs, first]) => int::circuit(positions(xs, first)?)?,
        ("modsys_subcircuit", [xs, first]) => int::subcircuit(positions(xs, first)?)?,
        ("modsys_inverse", [f, g, f_first, g_first]) => int::inverse(positions(f, g_first)?, positions(g, f_first)?)?,
        ("modsys_table", [xs, rows]) => {
            let (xs, rows) = (names.ints(xs)?, names.constants(rows)?);
            int::table(xs.iter(), rows.chunks(xs.len().max(1)).map(<[i64]>::to_vec))?
        }
        ("modsys_regular", [xs, transitions, start, accepting]) => {
            let transition = |triple: &[i64]| match *triple {
                [from, value, to] => Ok((state(from)?, value, state(to)?)),
                _ => Err(Fault::malformed("a transition needs a state, a value and a state")),
            };
            let transitions = names.constants(transitions)?.chunks(3).map(transition).collect::<Result<Vec<_>, _>>()?;
            let accepting: Vec<usize> = names.constants(accepting)?.into_iter().map(state).collect::<Result<_, _>>()?;
            int::regular(names.ints(xs)?.iter(), state(names.constant(start)?)?, transitions, accepting)?
        }
        ("modsys_no_overlap", [starts, durations, present]) => {
            int::no_overlap(tasks([starts, durations, present], names)?)
        }
        ("modsys_cumulative", [starts, durations, present, demands, capacity]) => {
            let (tasks, demands) = (tasks([starts, durations, present], names)?, names.ints(demands)?);
            same_lengths(&[tasks.len(), demands.len()])?;
            int::cumulative(tasks.into_iter().zip(demands.iter()), names.int(capacity)?)?
        }
        _ => return Ok(None),
    }))
}

pub(super) fn weighted(weights: &Expression<'_>, xs: &Expression<'_>, names: &Names<'_>) -> Result<IntSum, Fault> {
    let (weights, xs) = (names.constants(weights)?, names.ints(xs)?);
    same_lengths(&[weights.len(), xs.len()])?;
    Ok(weights.into_iter().zip(xs.iter()).map(|(weight, x)| weight * x).sum())
}

/// The solutions of an equation over three integers, such as the position in a matrix, if they are few.
fn equation_table(weights: &[i64], ints: &[Int], total: i64) -> Option<Module> {
    let terms = weights.iter().map(|&weight| i128::from(weight)).zip(ints).filter(|_| weights.len() == ints.len());
    let mut terms: [(i128, &Int); 3] = Vec::from_iter(terms).try_into().ok()?;
    terms.sort_by_key(|term| term.1.size());
    let [(a, x), (b, y), (c, z)] = terms;
    let row = |[x, y]: [i64; 2]| {
        let rest: i128 = (i128::from(total) - a * i128::from(x)).checked_sub(b * i128::from(y))?;
        Some([x, y, (rest / c).try_into().ok().filter(|_| rest % c == 0)?])
    };
    let rows = x.values().flat_map(|x| y.values().map(move |y| [x, y])).filter_map(row);
    (c != 0 && x.size().saturating_mul(y.size()) <= MAX_ROWS).then(|| int::table([x, y, z], rows).ok())?
}

fn tasks([starts, durations, present]: [&Expression<'_>; 3], names: &Names<'_>) -> Result<Vec<Task>, Fault> {
    let (starts, durations, present) = (names.ints(starts)?, names.ints(durations)?, names.literals(present)?);
    same_lengths(&[starts.len(), durations.len(), present.len()])?;
    let task =
        |((start, duration), present): ((&Int, &Int), Literal)| Ok(Task::new(start, duration)?.optional(present));
    starts.iter().zip(durations.iter()).zip(present).map(task).collect()
}

fn same_lengths(lengths: &[usize]) -> Result<(), Fault> {
    let are_same: bool = lengths.iter().all(|&len| len == lengths[0]);
    are_same.then_some(()).ok_or_else(|| Fault::malformed(format!("the arrays differ in length: {lengths:?}")))
}

fn parity(literals: Vec<Literal>) -> Result<Module, Fault> {
    let mut circuit = Circuit::new();
    let mut is_odd: Signal = circuit.or([]);
    for literal in literals {
        let input: Signal = circuit.literal(literal);
        is_odd = circuit.xor(is_odd, input);
    }
    Ok(circuit.into_module(is_odd)?)
}

/// A negative exponent gives 1 divided by the power, rounded towards 0.
fn power(ints: [Int; 3]) -> Module {
    Module::from_fn("power", Scope::new(&ints), move |cx| {
        let Some((base, exponent)) = cx.fixed(&ints[0]).zip(cx.fixed(&ints[1])) else { return Ok(()) };
        let value: Option<i64> = match base {
            -1 | 1 => Some(if exponent % 2 == 0 { 1 } else { base }),
            0 => (exponent >= 0).then_some((exponent == 0).into()),
            _ if exponent < 0 => Some(0),
            _ => u32::try_from(exponent).ok().and_then(|exponent| base.checked_pow(exponent)),
        };
        ints[2].exactly(value.ok_or(Conflict)?).into_iter().try_for_each(|bound| cx.set(bound))
    })
}
