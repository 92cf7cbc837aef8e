//! OPB in, and the output of the pseudo-Boolean competitions out.

use std::{
    fmt::Display,
    io::{self, Write},
};

use modsys::{Atom, Literal, Model, Shape, Vocabulary, certificate::Certifier, formats::Opb};

use super::sat::Competition;
use crate::{
    dialect::Dialect,
    failure::Failure,
    options::{Options, ProofFormat, Proofs},
    output::Output,
    proof::{self, Prover, refused},
    report::Style,
    search::search,
};

/// As the SAT competitions, but for the names of the variables.
struct Named {
    numbered: Competition,
    /// By variable, unless they are `x1`, `x2`, and so on.
    names: Vec<String>,
}

pub fn solve(opb: Opb, options: &Options) -> Result<u8, Failure> {
    let (module, objective, variables) = opb.to_module(&mut Vocabulary::new())?;
    let style = Named {
        numbered: Competition::new(&variables, &module, opb.projection()),
        names: opb.names().map(str::to_owned).collect(),
    };
    if let Some(request) = options.proof.as_ref().filter(|own| own.format.is_none_or(|own| own == ProofFormat::Veripb))
    {
        if !matches!(module.shape(), Shape::Linear(_)) {
            return Err(refused("VeriPB has no products and no soft constraints: add --proof-format certificate"));
        }
        let (file, writer) = (proof::create(request, true)?, |out| Certifier::veripb(&opb, &variables, out));
        let prover = Prover::new(&file, request, style.proofs(), options).writing(&writer, true);
        return prover.report(&module, objective.as_ref(), style);
    }
    drop(opb);
    search(style.numbered.for_cubes(module, options), objective.as_ref(), style, options)
}

impl Named {
    fn name(&self, variable: u32) -> String {
        self.names.get(variable as usize - 1).cloned().unwrap_or_else(|| format!("x{variable}"))
    }
}

impl Style for Named {
    fn dialect(&self) -> Dialect {
        Dialect::Competition
    }

    fn projection(&self) -> Option<&[Atom]> {
        self.numbered.projection()
    }

    fn proofs(&self) -> Proofs {
        Proofs::CuttingPlanes
    }

    fn atom_names(&self) -> impl Fn(Atom) -> String {
        let number = self.numbered.atom_names();
        move |atom| number(atom).parse().map_or_else(|_| atom.to_string(), |variable| self.name(variable))
    }

    fn unconstrained(&self) -> usize {
        self.numbered.unconstrained()
    }

    fn words(&self, model: &Model, rest: u64) -> impl Iterator<Item: Display> {
        self.numbered
            .literals(model, rest)
            .map(|literal| format!("{}{}", if literal < 0 { "-" } else { "" }, self.name(literal.unsigned_abs())))
    }

    fn candidates(&self) -> Result<Vec<(String, Literal)>, Failure> {
        Ok(self.numbered.numbered().map(|(variable, literal)| (self.name(variable), literal)).collect())
    }

    fn print(&self, out: &mut Output, mut words: impl Iterator<Item: Display>) -> io::Result<()> {
        write!(out, "v")?;
        words.try_for_each(|word| write!(out, " {word}"))?;
        writeln!(out)
    }
}
