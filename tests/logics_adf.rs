//! Dialectical frameworks: the six theories against their definitions, the reader and the command.

#[cfg(feature = "cli")]
#[path = "common/command.rs"]
mod command;

use fastrand::Rng;
use modsys::{
    formats::{Adf, Source},
    logics::dialectical::{self, Semantics},
    theory::Theory,
};

const NAMES: [&str; 4] = ["a", "-1", "\"x y\"", "and"];

/// The statements that are true, and those that are false, as bits.
type Interpretation = (u32, u32);

/// A formula, and its truth table over four statements.
fn formula(random: &mut Rng, count: usize, depth: usize) -> (String, u16) {
    let kind = random.u8(..if depth == 0 { 6 } else { 16 });
    if kind < 6 {
        let (statement, value) = (random.usize(..count), random.bool());
        return match kind {
            0 => (format!("c({})", if value { 'v' } else { 'f' }), if value { !0 } else { 0 }),
            _ => (NAMES[statement].to_owned(), [0xAAAA, 0xCCCC, 0xF0F0, 0xFF00][statement]),
        };
    }
    let [(left, a), (right, b)] = [(); 2].map(|()| formula(random, count, depth - 1));
    let (name, table) = match kind {
        6 | 7 => ("and", a & b),
        8 | 9 => ("or", a | b),
        10 => ("xor", a ^ b),
        11 => ("imp", !a | b),
        12 => ("iff", !(a ^ b)),
        _ => return (format!("neg({left})"), !a),
    };
    (format!("{name}({left}, {right})"), table)
}

/// What has one value in all completions.
fn consensus(tables: &[u16], (t, f): Interpretation) -> Interpretation {
    let always = |value: u16| {
        let is_so =
            |table: u16| (0..16).filter(|row| row & t == t && row & f == 0).all(|row| table >> row & 1 == value);
        tables.iter().zip(0..).map(|(&table, at)| u32::from(is_so(table)) << at).sum()
    };
    (always(1), always(0))
}

fn by_definition(tables: &[u16], semantics: Semantics) -> Vec<Interpretation> {
    let all = (1u32 << tables.len()) - 1;
    let is_within = |a: Interpretation, b: Interpretation| a.0 & !b.0 == 0 && a.1 & !b.1 == 0;
    let each = || (0..=all).flat_map(|t| (0..=all).map(move |f| (t, f))).filter(|(t, f)| t & f == 0);
    let admissible = || each().filter(|&one| is_within(one, consensus(tables, one)));
    let complete = || each().filter(|&one| one == consensus(tables, one));
    let models = || complete().filter(|(t, f)| t | f == all);
    // In the reduct, the false statements are false from the start.
    let is_stable = |&(t, f): &Interpretation| t == (0..5).fold(0, |known, _| consensus(tables, (known, f)).0 & t);
    match semantics {
        Semantics::Admissible => admissible().collect(),
        Semantics::Complete => complete().collect(),
        Semantics::Grounded => vec![(0..5).fold((0, 0), |known, _| consensus(tables, known))],
        Semantics::Preferred => {
            admissible().filter(|&one| admissible().all(|other| other == one || !is_within(one, other))).collect()
        }
        Semantics::Models => models().collect(),
        _ => models().filter(is_stable).collect(),
    }
}

#[test]
fn each_theory_follows_its_definition() {
    let theories: Vec<Theory> =
        Semantics::ALL.iter().map(|semantics| Theory::parse(semantics.theory()).unwrap()).collect();
    let mut answers = vec![Vec::new(); theories.len()];
    for seed in 0..70 {
        let mut random = Rng::with_seed(seed);
        let count = [0, 1, 2, 3, 3, 4, 4][seed as usize % 7];
        let (texts, tables): (Vec<String>, Vec<u16>) =
            (0..count).map(|at| formula(&mut random, count, 1 + at % 3)).unzip();
        let text: String =
            NAMES.iter().zip(texts).map(|(name, text)| format!("ac({name},{text}). s({name}).\n")).collect();
        let facts = dialectical::facts(&Adf::read(&Source::from_text("test", &text)).unwrap());
        for ((theory, &semantics), answers) in theories.iter().zip(Semantics::ALL).zip(&mut answers) {
            let ground = theory.ground(&facts).unwrap();
            let read = |model: modsys::Model| {
                let [t, f, u] = ["t", "f", "u"].map(|name| {
                    let shown = model.true_atoms(ground.relation(name).unwrap()).map(|atom| atom.to_string());
                    shown
                        .map(|atom| 1 << NAMES.iter().position(|one| atom == format!("{name}({one})")).unwrap())
                        .sum::<u32>()
                });
                assert_eq!((t + f + u, t | f | u), ((1 << count) - 1, (1 << count) - 1));
                (t, f)
            };
            let mut found: Vec<Interpretation> =
                ground.module().models().unwrap().map(|model| read(model.unwrap())).collect();
            found.sort_unstable();
            assert_eq!(found, by_definition(&tables, semantics), "{semantics:?}\n{text}");
            answers.push(found);
        }
    }
    for (at, one) in answers.iter().enumerate() {
        assert!(answers[..at].iter().all(|other| one.iter().zip(other).filter(|(a, b)| a != b).count() >= 3));
    }
}

#[test]
fn a_bad_file_is_refused_with_its_line_and_cause() {
    for (text, message) in [
        ("s(a).\nac(a,b).", "test:2: the statement `b` is not declared"),
        ("s(a).\nac(a,a).\nac(b,a).", "test:3: the statement `b` is not declared"),
        ("s(a).\nac(a,a).\nac(a,a).", "test:3: the statement `a` has a second condition"),
        ("s(a). ac(a,a).\ns(b).", "test:2: the statement `b` has no condition"),
        ("s(a).\nac(a,nand(a,a)).", "test:2: `nand` is no connective"),
        ("s(a).\nac(a,and(a,a,a)).", "test:2: expected `)`"),
        ("s(a).\nac(a,c(t)).", "test:2: expected `v` or `f`"),
        ("s(\"a).\n", "test:1: this string is not closed"),
        ("arg(a).", "test:1: this is an argumentation framework"),
    ] {
        let error = Adf::read(&Source::from_text("test", text)).unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
    let whole = "s(é).ac(é,iff(c(v),neg(é))).";
    let cuts = (1..whole.len()).filter_map(|end| whole.get(..end));
    assert!(cuts.into_iter().all(|cut| Adf::read(&Source::from_text("test", cut)).is_err()));
}

#[test]
fn a_formula_of_any_depth_is_read() {
    let text = format!("s(a). ac(a,{}a{}).", "and(a,".repeat(100_000), ")".repeat(100_000));
    let facts = dialectical::facts(&Adf::read(&Source::from_text("test", text)).unwrap());
    assert_eq!(facts.tuples("pos", 2).count(), 1);
}

#[cfg(feature = "cli")]
#[test]
fn the_command_prints_as_run_does() {
    let run = |line: &str| {
        let (code, out, errors) = command::modsys(line, "s(a). s(b). s(c). ac(a,neg(b)). ac(b,neg(a)). ac(c,c(v)).");
        assert_eq!(errors, "");
        (code, out)
    };
    assert_eq!(run("adf grounded -n 0 -"), (30, "Answer: 1\nt(c) u(a) u(b)\nSATISFIABLE\nModels : 1\n".to_owned()));
    assert_eq!(run("adf complete --count -"), (30, "SATISFIABLE\nModels : 3\n".to_owned()));
    assert_eq!(run("adf stable --cautious -").1, "Cautious:\nt(c)\nSATISFIABLE\nConsequences : 1\n");
    assert_eq!(run("adf models --print-theory").1, Semantics::Models.theory());
    assert!(command::refusal("adf stable -", "s(a).").contains("has no condition"));
}
