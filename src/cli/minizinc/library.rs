//! The solver library, which tells MiniZinc what to leave whole. Each constraint also has its reified forms.

const INTS: &str = "array[int] of var int";
const BOOLS: &str = "array[int] of var bool";

/// What `modsys flatzinc` reads besides the standard: a name and its parameters.
const OWN: [(&str, &str); 8] = [
    ("all_different", "INTS: x"),
    ("circuit", "INTS: x, int: first"),
    ("subcircuit", "INTS: x, int: first"),
    ("inverse", "INTS: f, INTS: g, int: f_first, int: g_first"),
    ("table", "INTS: x, array[int] of int: rows"),
    ("regular", "INTS: x, array[int] of int: transitions, int: start, array[int] of int: accepting"),
    ("no_overlap", "INTS: s, INTS: d, BOOLS: present"),
    ("cumulative", "INTS: s, INTS: d, BOOLS: present, INTS: r, var int: capacity"),
];

/// The standard's constraints that get a half-reified form.
const HALF_REIFIED: [(&str, &str); 11] = [
    ("int_eq", "var int: x, var int: y"),
    ("int_ne", "var int: x, var int: y"),
    ("int_le", "var int: x, var int: y"),
    ("int_lt", "var int: x, var int: y"),
    ("int_lin_eq", "array[int] of int: a, INTS: x, int: c"),
    ("int_lin_ne", "array[int] of int: a, INTS: x, int: c"),
    ("int_lin_le", "array[int] of int: a, INTS: x, int: c"),
    ("set_in", "var int: x, set of int: s"),
    ("bool_clause", "BOOLS: x, BOOLS: y"),
    ("array_bool_and", "BOOLS: x"),
    ("array_bool_or", "BOOLS: x"),
];

/// MiniZinc's globals: a name, its parameters and its definition.
const GLOBALS: [(&str, &str, &str); 14] = [
    ("all_different_int", "INTS: x", "modsys_all_different(x)"),
    ("circuit", "INTS: x", "if length(x) = 0 then true else modsys_circuit(x, min(index_set(x))) endif"),
    ("subcircuit", "INTS: x", "if length(x) = 0 then true else modsys_subcircuit(x, min(index_set(x))) endif"),
    (
        "inverse",
        "INTS: f, INTS: g",
        "if length(f) != length(g) then false elseif length(f) = 0 then true
  else modsys_inverse(f, g, min(index_set(f)), min(index_set(g))) endif",
    ),
    (
        "table_int",
        "INTS: x, array[int, int] of int: t",
        "if length(x) = 0 then card(index_set_1of2(t)) > 0 else modsys_table(x, array1d(t)) endif",
    ),
    (
        "table_bool",
        "BOOLS: x, array[int, int] of bool: t",
        "if length(x) = 0 then card(index_set_1of2(t)) > 0
  else modsys_table([bool2int(v) | v in x], [bool2int(v) | v in array1d(t)]) endif",
    ),
    (
        "regular",
        "INTS: x, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F",
        "modsys_regular(x, [v | q in 1..Q, s in 1..S where d[q, s] > 0, v in [q, s, d[q, s]]], q0, [q | q in F])",
    ),
    (
        "regular_set",
        "INTS: x, int: Q, set of int: S, array[int, int] of int: d, int: q0, set of int: F",
        "modsys_regular(x, [v | q in 1..Q, s in S where d[q, s] > 0, v in [q, s, d[q, s]]], q0, [q | q in F])",
    ),
    (
        "regular_nfa",
        "INTS: x, int: Q, int: S, array[int, int] of set of int: d, int: q0, set of int: F",
        "modsys_regular(x, [v | q in 1..Q, s in 1..S, n in d[q, s], v in [q, s, n]], q0, [q | q in F])",
    ),
    (
        "cumulative",
        "INTS: s, INTS: d, INTS: r, var int: capacity",
        "modsys_cumulative(s, d, [true | v in s], r, capacity)",
    ),
    (
        "cumulative_opt",
        "array[int] of var opt int: s, INTS: d, INTS: r, var int: capacity",
        "modsys_cumulative([deopt(v) | v in s], d, [occurs(v) | v in s], r, capacity)",
    ),
    (
        "disjunctive",
        "INTS: s, INTS: d",
        "forall(v in d)(v >= 0) /\\ modsys_no_overlap(s, modsys_naturals(d), [true | v in s])",
    ),
    (
        "disjunctive_opt",
        "array[int] of var opt int: s, INTS: d",
        "forall(v in d)(v >= 0) /\\ modsys_no_overlap([deopt(v) | v in s], modsys_naturals(d), [occurs(v) | v in s])",
    ),
    (
        "disjunctive_strict",
        "INTS: s, INTS: d",
        "forall(v in d)(v >= 0) /\\ modsys_no_overlap(s, modsys_naturals(d), [true | v in s]) /\\
  forall(i, j in index_set(d) where i < j /\\ min(lb(d[i]), lb(d[j])) <= 0)(s[i] + d[i] <= s[j] \\/ s[j] + d[j] <= s[i])",
    ),
];

const REDEFINITIONS: &str = "include \"nosets.mzn\";
function INTS: modsys_naturals(INTS: x) = [if lb(v) >= 0 then v else max(0, v) endif | v in x];
";

/// These stand in the place of MiniZinc's own file for that version.
const REDEFINITIONS_2_0: &str = "predicate bool_clause_reif(BOOLS: x, BOOLS: y, var bool: holds);
predicate array_int_maximum(var int: m, INTS: x);
predicate array_int_minimum(var int: m, INTS: x);
predicate array_float_maximum(var float: m, array[int] of var float: x);
predicate array_float_minimum(var float: m, array[int] of var float: x);
";

/// Each file's name and text.
pub fn files() -> Vec<(String, String)> {
    let guarded =
        |name: &str, form: &str, parameters: &str| format!("predicate {name}_{form}({parameters}, var bool: holds)");
    let mut declarations: String = REDEFINITIONS.to_owned();
    for (name, parameters) in OWN.map(|(name, parameters)| (format!("modsys_{name}"), parameters)) {
        let [reified, half] = ["reif", "imp"].map(|form| guarded(&name, form, parameters));
        declarations += &format!("predicate {name}({parameters});\n{reified};\n{half};\n");
    }
    declarations.extend(HALF_REIFIED.map(|(name, parameters)| guarded(name, "imp", parameters) + ";\n"));
    let mut files: Vec<(String, String)> =
        vec![("redefinitions".into(), declarations), ("redefinitions-2.0".into(), REDEFINITIONS_2_0.into())];
    for (name, parameters, body) in GLOBALS.map(|(name, parameters, body)| (format!("fzn_{name}"), parameters, body)) {
        let [reified, half] = ["reif", "imp"].map(|form| guarded(&name, form, parameters));
        files.push((
            format!("{name}_reif"),
            format!("{reified} =\n  holds <-> ({body});\n{half} =\n  holds -> ({body});\n"),
        ));
        // MiniZinc declares an older name for this one, which must have a definition too.
        let names = [&*name].into_iter().chain((name == "fzn_regular_set").then_some("fzn_regular"));
        files
            .push((name.clone(), names.map(|name| format!("predicate {name}({parameters}) =\n  {body};\n")).collect()));
    }
    files.into_iter().map(|(name, text)| (name + ".mzn", text.replace("INTS", INTS).replace("BOOLS", BOOLS))).collect()
}
