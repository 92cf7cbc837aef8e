//! DIMACS in, and the output of the SAT competitions out.

use std::{
    fmt::Display,
    io::{self, Write},
};

use modsys::{
    Atom, Literal, Model, Module, Relation, Vocabulary,
    certificate::Certifier,
    formats::{Cnf, Xcnf},
};

use crate::{
    dialect::Dialect,
    failure::Failure,
    options::{Options, ProofFormat, Proofs},
    output::Output,
    proof::{self, Prover, refused},
    report::Style,
    search::search,
};

const LITERALS_A_LINE: usize = 10;

pub struct Competition {
    variables: Relation,
    /// By position.
    roles: Vec<Role>,
    unconstrained: usize,
    /// The constrained atoms that tell models apart, if not all do.
    projection: Option<Vec<Atom>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Constrained,
    /// Each value makes a model of its own.
    Unconstrained,
    /// Neither constrained nor in the projection.
    Irrelevant,
}

pub fn solve(cnf: Cnf, options: &Options) -> Result<u8, Failure> {
    let (module, variables) = cnf.to_module(&mut Vocabulary::new())?;
    let style = Competition::new(&variables, &module, cnf.projection());
    let (request, is_binary, has_hints) = match options.proof.as_ref().map(|request| (request, request.format)) {
        Some((request, None | Some(ProofFormat::Drat))) => (request, false, false),
        Some((request, Some(ProofFormat::DratBinary))) => (request, true, false),
        Some((request, Some(ProofFormat::Lrat))) => (request, false, true),
        Some((request, Some(ProofFormat::LratBinary))) => (request, true, true),
        _ => {
            drop(cnf);
            return search(style.for_cubes(module, options), None, style, options);
        }
    };
    if matches!(options.proof_system, Some(Proofs::CuttingPlanes)) {
        return Err(refused("DRAT cannot express cutting planes"));
    }
    let file = proof::create(request, true)?;
    let writer = |out| match has_hints {
        true => Certifier::lrat(&cnf, &variables, is_binary, out),
        false => Certifier::drat(&variables, is_binary, out),
    };
    Prover::new(&file, request, style.proofs(), options).writing(&writer, false).report(&module, None, style)
}

pub fn solve_with_parities(xcnf: Xcnf, options: &Options) -> Result<u8, Failure> {
    let (module, variables) = xcnf.to_module(&mut Vocabulary::new())?;
    let style = Competition::new(&variables, &module, xcnf.cnf().projection());
    drop(xcnf);
    search(style.for_cubes(module, options), None, style, options)
}

impl Competition {
    /// `projection` has numbers from the file.
    pub fn new(variables: &Relation, module: &Module, projection: Option<&[u32]>) -> Self {
        let unused: Role = if projection.is_some() { Role::Irrelevant } else { Role::Unconstrained };
        let mut roles: Vec<Role> = vec![unused; variables.len()];
        module
            .scope()
            .atoms()
            .filter_map(|atom| variables.position(atom))
            .for_each(|position| roles[position] = Role::Constrained);
        let mut atoms: Vec<Atom> = Vec::new();
        for position in projection.into_iter().flatten().map(|&number| number as usize - 1) {
            match roles[position] {
                Role::Constrained => atoms.extend(variables.nth(position)),
                _ => roles[position] = Role::Unconstrained,
            }
        }
        let unconstrained: usize = roles.iter().filter(|&&role| role == Role::Unconstrained).count();
        Self { variables: variables.clone(), roles, unconstrained, projection: projection.map(|_| atoms) }
    }

    /// The cubes of `split` name only variables of the file, and must not separate models that count as one.
    pub fn for_cubes(&self, module: Module, options: &Options) -> Module {
        let own = || module.scope().atoms().filter(|&atom| self.variables.position(atom).is_some()).collect();
        match options.split_into.map(|_| self.projection.clone().unwrap_or_else(own)) {
            Some(atoms) if atoms.len() < module.scope().len() => module.project(atoms),
            _ => module,
        }
    }

    /// Each variable, with its number.
    pub fn numbered(&self) -> impl Iterator<Item = (u32, Literal)> {
        (1..).zip(self.variables.atoms().map(Literal::from))
    }

    /// Each variable's number, negated if it is false. See [`Style::words`].
    pub fn literals(&self, model: &Model, mut rest: u64) -> impl Iterator<Item = i32> {
        (1i32..).zip(self.variables.atoms().zip(&self.roles)).map(move |(number, (atom, &role))| {
            let value: bool = match role {
                Role::Constrained => model.holds(atom),
                Role::Unconstrained => rest & 1 == 1,
                Role::Irrelevant => false,
            };
            rest >>= u32::from(role == Role::Unconstrained);
            if value { number } else { -number }
        })
    }
}

impl Style for Competition {
    fn dialect(&self) -> Dialect {
        Dialect::Competition
    }

    fn projection(&self) -> Option<&[Atom]> {
        self.projection.as_deref()
    }

    fn atom_names(&self) -> impl Fn(Atom) -> String {
        |atom| self.variables.position(atom).map_or_else(|| atom.to_string(), |position| (position + 1).to_string())
    }

    fn unconstrained(&self) -> usize {
        self.unconstrained
    }

    fn words(&self, model: &Model, rest: u64) -> impl Iterator<Item: Display> {
        self.literals(model, rest)
    }

    fn candidates(&self) -> Result<Vec<(String, Literal)>, Failure> {
        Ok(self.numbered().map(|(number, literal)| (number.to_string(), literal)).collect())
    }

    fn print(&self, out: &mut Output, words: impl Iterator<Item: Display>) -> io::Result<()> {
        write!(out, "v")?;
        for (position, word) in words.enumerate() {
            out.write_all(if position > 0 && position % LITERALS_A_LINE == 0 { b"\nv " } else { b" " })?;
            write!(out, "{word}")?;
        }
        writeln!(out, " 0")
    }
}
