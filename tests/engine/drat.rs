//! DRAT proofs: their steps by definition, the same by an outside checker, and writers that fail.

use std::{
    collections::{HashMap, HashSet},
    fs, io,
    path::Path,
    process::Command,
};

use fastrand::Rng;
use modsys::{
    ConflictDriven, Error, Limits, Module, Relation, Vocabulary,
    certificate::Certifier,
    formats::{Cnf, Source},
};

use crate::circuit::Circuit;

type Formula = Vec<Vec<i32>>;

/// The numbers leave gaps, so that they differ from the engine's.
fn refutable_circuit(seed: u64) -> Formula {
    let mut rng = Rng::with_seed(seed);
    let circuit = Circuit::random(&mut rng);
    let (constraints, _) = circuit.constraints(0, &mut rng);
    let literal = |&(index, sign): &(usize, bool)| (2 * index as i32 + 2) * if sign { 1 } else { -1 };
    circuit.definitions.iter().chain(&constraints).map(|clause| clause.iter().map(literal).collect()).collect()
}

fn dimacs(formula: &Formula) -> String {
    let line = |clause: &Vec<i32>| clause.iter().map(|lit| format!("{lit} ")).collect::<String>() + "0\n";
    let variables = formula.iter().flatten().map(|lit| lit.abs()).max().unwrap_or(0);
    format!("p cnf {variables} {}\n{}", formula.len(), formula.iter().map(line).collect::<String>())
}

fn module_of(formula: &Formula) -> (Module, Relation) {
    Cnf::read(&Source::from_text("test", dimacs(formula))).unwrap().to_module(&mut Vocabulary::new()).unwrap()
}

/// The search is stopped and continued many times on the way.
fn proof_of(formula: &Formula, seed: u64) -> String {
    let ((module, variables), mut proof) = (module_of(formula), Vec::new());
    let solver = ConflictDriven::new()
        .seed(seed % 3)
        .short_schedule(!seed.is_multiple_of(5))
        .limits(Limits::new().conflicts(5 + seed));
    let mut search = solver.start_drat(&module, &variables, &mut proof).unwrap();
    while search.solve() != Ok(None) {}
    assert_eq!(search.solve(), Ok(None));
    drop(search);
    String::from_utf8(proof).unwrap()
}

fn follows_by_propagation(clause: &[i32], formula: &Formula) -> bool {
    let mut is_false = [false; 1024];
    let slot = |lit: i32| (lit + 512) as usize;
    clause.iter().for_each(|&lit| is_false[slot(lit)] = true);
    if clause.iter().any(|&lit| is_false[slot(-lit)]) {
        return true;
    }
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for other in formula {
            let mut open = other.iter().filter(|&&lit| !is_false[slot(lit)]);
            match (open.next(), open.next()) {
                (None, _) => return true,
                (Some(&unit), None) => has_changed |= !std::mem::replace(&mut is_false[slot(-unit)], true),
                _ => {}
            }
        }
    }
    false
}

fn is_refutation(proof: &str, formula: &Formula) -> bool {
    let as_set = |mut clause: Vec<i32>| {
        clause.sort_unstable();
        clause.dedup();
        clause
    };
    let mut formula: Formula = formula.iter().cloned().map(as_set).collect();
    for line in proof.lines() {
        let lits: Vec<i32> = line.split(' ').filter_map(|word| word.parse().ok()).filter(|&lit| lit != 0).collect();
        let clause = as_set(lits.clone());
        let resolvents_follow = |&pivot: &i32| {
            let rest =
                |other: &Vec<i32>| Vec::from_iter(other.iter().chain(&clause).copied().filter(|&lit| lit != -pivot));
            formula
                .iter()
                .filter(|other| other.contains(&-pivot))
                .all(|other| follows_by_propagation(&rest(other), &formula))
        };
        if line.starts_with('d') {
            formula.swap_remove(formula.iter().position(|other| *other == clause).expect("a deleted clause exists"));
        } else if follows_by_propagation(&clause, &formula) || lits.first().is_some_and(resolvents_follow) {
            formula.push(clause);
        } else {
            return false;
        }
    }
    proof.lines().position(|line| line == "0") == proof.lines().count().checked_sub(1)
}

#[test]
fn each_step_follows_by_unit_propagation() {
    let trivial = [vec![vec![]], vec![vec![1], vec![-1]], vec![vec![1, 1, 2], vec![3, -3], vec![-2], vec![2, -1]]];
    for (formula, seed) in trivial.into_iter().chain((0..40).map(refutable_circuit)).zip(0..) {
        assert!(is_refutation(&proof_of(&formula, seed), &formula), "seed {seed}");
    }
    assert!(!is_refutation("0\n", &refutable_circuit(0)));
}

fn pigeons(holes: i32) -> Formula {
    let nests = (0..=holes).map(|pigeon| Vec::from_iter((1..=holes).map(|hole| pigeon * holes + hole)));
    let pairs =
        (1..=holes * (holes + 1)).flat_map(|a| (1..a).filter(move |b| (a - b) % holes == 0).map(move |b| vec![-a, -b]));
    Formula::from_iter(nests.chain(pairs))
}

#[test]
fn new_variables_prove_what_resolution_cannot() {
    let proof = proof_of(&pigeons(8), 3);
    assert!(is_refutation(&proof, &pigeons(8)) && proof.lines().any(|line| line.starts_with("73 ")));
    let solver = ConflictDriven::new().limits(Limits::new().conflicts(100_000));
    assert_eq!(solver.start(&module_of(&pigeons(10)).0).unwrap().solve(), Ok(None));
}

#[test]
fn without_a_proof_the_relaxation_counts_the_pigeons() {
    let solver = ConflictDriven::new().limits(Limits::new().conflicts(20_000));
    assert_eq!(solver.start(&module_of(&pigeons(16)).0).unwrap().solve(), Ok(None));
    assert!(solver.start(&module_of(&pigeons(16)[1..].to_vec()).0).unwrap().solve().unwrap().is_some());
}

/// Two multipliers that differ in some bit. The second may write each XOR as three conjunctions.
fn miter(bits: i32, is_rewritten: bool) -> Formula {
    struct Gates(Formula, i32);
    impl Gates {
        fn and(&mut self, a: i32, b: i32) -> i32 {
            self.1 += 1;
            self.0.extend([vec![-self.1, a], vec![-self.1, b], vec![self.1, -a, -b]]);
            self.1
        }

        fn xor(&mut self, a: i32, b: i32, is_rewritten: bool) -> i32 {
            if is_rewritten {
                let [left, right] = [self.and(a, -b), self.and(-a, b)];
                return -self.and(-left, -right);
            }
            self.1 += 1;
            self.0.extend(
                [[-1, 1, 1], [-1, -1, -1], [1, -1, 1], [1, 1, -1]].map(|s| vec![s[0] * self.1, s[1] * a, s[2] * b]),
            );
            self.1
        }
    }
    let mut gates = Gates(Vec::new(), 2 * bits);
    let [left, right] = [false, is_rewritten].map(|is_rewritten| {
        let mut sum = Vec::from_iter((1..=bits).map(|bit| gates.and(bit, bits + 1)));
        for shift in 1..bits {
            let mut carry = None;
            for (own, bit) in sum[shift as usize..].iter_mut().zip(1..) {
                let term = gates.and(bit, bits + 1 + shift);
                let mut next = gates.and(*own, term);
                *own = gates.xor(*own, term, is_rewritten);
                if let Some(carry) = carry {
                    let both = gates.and(*own, carry);
                    (next, *own) = (-gates.and(-next, -both), gates.xor(*own, carry, is_rewritten));
                }
                carry = Some(next);
            }
        }
        sum
    });
    let differences = Vec::from_iter(left.iter().zip(right).map(|(&a, b)| gates.xor(a, b, false)));
    [gates.0, vec![differences]].concat()
}

#[test]
fn equal_circuits_are_merged_and_the_proofs_hold() {
    for is_rewritten in [false, true] {
        assert!((1..4).all(|seed| is_refutation(&proof_of(&miter(5, is_rewritten), seed), &miter(5, is_rewritten))));
        let solver = ConflictDriven::new().limits(Limits::new().conflicts(50_000));
        assert_eq!(solver.start(&module_of(&miter(12, is_rewritten)).0).unwrap().solve(), Ok(None));
    }
}

fn standard_proof(formula: &Formula, has_hints: bool, is_binary: bool) -> Vec<u8> {
    let cnf = Cnf::read(&Source::from_text("test", dimacs(formula))).unwrap();
    let ((module, variables), mut proof) = (cnf.to_module(&mut Vocabulary::new()).unwrap(), Vec::new());
    let mut certifier = match has_hints {
        true => Certifier::lrat(&cnf, &variables, is_binary, &mut proof),
        false => Certifier::drat(&variables, is_binary, &mut proof),
    };
    assert_eq!(certifier.refute(&ConflictDriven::new().short_schedule(true), &module), Ok(None));
    drop(certifier);
    proof
}

/// LRAT by its definition: each hint is a unit or the conflict, and a negative one starts a resolvent.
fn hints_refute(proof: &str, formula: &Formula) -> bool {
    let mut clauses: HashMap<i32, Vec<i32>> = (1..).zip(formula.iter().cloned()).collect();
    for line in proof.lines() {
        let numbers: Vec<i32> = line.split(' ').filter_map(|word| word.parse().ok()).collect();
        let parts: Vec<&[i32]> = numbers[1..].split(|&number| number == 0).collect();
        if line.contains('d') {
            parts[0].iter().for_each(|id| _ = clauses.remove(id).expect("a deleted clause exists"));
            continue;
        }
        let conflicts = |falsified: &mut HashSet<i32>, hints: &[i32]| {
            hints.iter().take_while(|&&hint| hint > 0).any(|hint| {
                let open: HashSet<i32> = clauses[hint].iter().copied().filter(|lit| !falsified.contains(lit)).collect();
                assert!(open.len() < 2, "{hint} is no unit in {line}");
                falsified.extend(open.iter().map(|lit| -lit));
                open.is_empty()
            })
        };
        let (clause, hints) = (parts[0], parts[1]);
        let mut falsified: HashSet<i32> = clause.iter().copied().collect();
        let is_rup = conflicts(&mut falsified, hints);
        let resolvents_follow = |&pivot: &i32| {
            clauses.iter().filter(|(_, other)| other.contains(&-pivot)).all(|(id, other)| {
                let all: HashSet<i32> = other.iter().filter(|&&lit| lit != -pivot).chain(&falsified).copied().collect();
                let own = hints.iter().position(|&hint| hint == -id);
                all.iter().any(|lit| all.contains(&-lit))
                    || own.is_some_and(|at| conflicts(&mut all.clone(), &hints[at + 1..]))
            })
        };
        if !is_rup && !clause.first().is_some_and(resolvents_follow)
            || clauses.insert(numbers[0], clause.to_vec()).is_some()
        {
            return false;
        }
    }
    clauses.values().any(Vec::is_empty)
}

/// The numbers of each line of a binary proof, after its letter. An addition has so many lists.
fn decoded(proof: &[u8], lists: usize) -> Vec<(bool, Vec<i32>)> {
    let (mut bytes, mut lines) = (proof.iter().copied(), Vec::new());
    while let Some(letter) = bytes.next() {
        let mut numbers = Vec::new();
        while numbers.iter().filter(|&&number| number == 0).count() < if letter == b'a' { lists } else { 1 } {
            let mut code = 0;
            (0..)
                .step_by(7)
                .zip(&mut bytes)
                .inspect(|(shift, byte)| code |= i32::from(byte & 127) << shift)
                .find(|(_, byte)| *byte < 128);
            numbers.push(if code % 2 == 0 { code / 2 } else { -(code / 2) });
        }
        lines.push((letter == b'd', numbers));
    }
    lines
}

#[test]
fn lrat_proofs_hold_and_binary_proofs_say_what_the_text_does() {
    let trivial = [vec![vec![1, 1], vec![1, -1], vec![-1]], vec![vec![2], vec![]]];
    for formula in (0..12).map(refutable_circuit).chain([miter(4, true), pigeons(7)]).chain(trivial) {
        for has_hints in [false, true] {
            let text = String::from_utf8(standard_proof(&formula, has_hints, false)).unwrap();
            assert!(if has_hints { hints_refute(&text, &formula) } else { is_refutation(&text, &formula) }, "{text}");
            let line = |line: &str| {
                let numbers = line.split(' ').filter_map(|word| word.parse().ok());
                (line.contains('d'), numbers.skip(usize::from(has_hints && line.contains('d'))).collect())
            };
            let binary = decoded(&standard_proof(&formula, has_hints, true), 1 + usize::from(has_hints));
            assert_eq!(binary, Vec::from_iter(text.lines().map(line)));
        }
    }
    assert!(!hints_refute("3 0 1 0\n", &vec![vec![1], vec![-1]]));
}

fn rate_accepts(proof: &str, formula: &Formula) -> bool {
    let [formula_file, proof_file] =
        ["rate.cnf", "rate.drat"].map(|name| Path::new(env!("CARGO_TARGET_TMPDIR")).join(name));
    fs::write(&formula_file, dimacs(formula)).unwrap();
    fs::write(&proof_file, proof).unwrap();
    let done = Command::new("rate").args([formula_file, proof_file]).output().expect("`rate` is on the PATH");
    let out = String::from_utf8(done.stdout).unwrap();
    let verdict = out.lines().find(|line| line.starts_with("s ")).expect("a verdict");
    verdict == "s VERIFIED"
}

#[test]
#[ignore = "needs rate"]
fn an_outside_checker_accepts_the_proofs_and_rejects_broken_ones() {
    let mut rejected: HashSet<&str> = HashSet::new();
    for seed in 0..10 {
        let formula = refutable_circuit(seed);
        let proof = proof_of(&formula, seed);
        assert!(rate_accepts(&proof, &formula), "seed {seed}");
        // The last constraint is the one that rules out the last model.
        assert!(!rate_accepts(&proof, &formula[..formula.len() - 1].to_vec()), "seed {seed}");
        let lines: Vec<&str> = proof.lines().collect();
        let broken = [("a gap", lines[lines.len() / 2..].join("\n") + "\n"), ("wrong signs", proof.replace('-', ""))];
        rejected.extend(broken.iter().filter(|(_, proof)| !rate_accepts(proof, &formula)).map(|&(fault, _)| fault));
    }
    assert_eq!(rejected.len(), 2);
}

/// Fails once, when it has taken `room` bytes.
struct Faltering {
    written: Vec<u8>,
    room: Option<usize>,
}

impl io::Write for Faltering {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.room.take_if(|room| *room == self.written.len()).is_some() {
            return Err(io::ErrorKind::StorageFull.into());
        }
        self.written.push(bytes[0]);
        Ok(1)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_proof_ends_for_good_where_its_writer_fails() {
    let formula = refutable_circuit(1);
    let ((module, variables), len) = (module_of(&formula), proof_of(&formula, 0).len());
    for room in [0, len / 2, len - 3, len - 2] {
        let mut out = Faltering { written: Vec::new(), room: Some(room) };
        let mut search = ConflictDriven::new().start_drat(&module, &variables, &mut out).unwrap();
        for _ in 0..2 {
            assert!(matches!(search.solve(), Err(Error::ProofOutput { kind: io::ErrorKind::StorageFull, .. })));
        }
        drop(search);
        assert!(String::from_utf8(out.written).unwrap().lines().all(|line| line != "0"));
    }
}

#[test]
fn only_clauses_over_the_numbered_variables_on_one_thread_get_a_proof() {
    let (module, variables) = module_of(&vec![vec![1, 2]]);
    let is_refused = |solver: ConflictDriven, module: &Module, variables: &Relation| {
        matches!(solver.start_drat(module, variables, io::sink()), Err(Error::NoProof { .. }))
    };
    assert!(!is_refused(ConflictDriven::new(), &(module.clone() * module.clone()), &variables));
    assert!(is_refused(ConflictDriven::new(), &-module.clone(), &variables));
    assert!(is_refused(ConflictDriven::new(), &module, &module_of(&vec![vec![1, 2]]).1));
    assert!(is_refused(ConflictDriven::new().threads(2), &module, &variables));
    assert!(is_refused(ConflictDriven::new().trace(|_| {}), &module, &variables));
}
