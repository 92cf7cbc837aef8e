//! The flags that ask for a proof, and what a certificate says of its question.

use std::path::{Path, PathBuf};

use super::file::check_path;
use crate::{
    failure::Failure,
    options::{OptMode, Options, ProofFormat, ProofRequest},
};

#[derive(clap::Args, Default)]
#[group(skip)]
pub struct ProofFlags {
    /// Write a proof of the answer to this file: DRAT for DIMACS, VeriPB for OPB, else a certificate for `modsys check`
    #[arg(long, value_name = "FILE")]
    pub proof: Option<PathBuf>,
    /// The format of the proof. Any input can have a certificate
    #[arg(long, value_name = "FORMAT", requires = "proof", hide_short_help = true)]
    proof_format: Option<ProofFormat>,
}

impl ProofFlags {
    /// The options with the request in them. `question` has the subcommand, and the flags that shape the expression.
    pub fn asked(&self, question: Vec<String>, inputs: &[&Path], mut options: Options) -> Result<Options, Failure> {
        let Some(path) = &self.proof else { return Ok(options) };
        check_path("--proof", path, inputs)?;
        let refusals = [
            (options.cube.is_some(), "with --cube it would not be about the file: add the cube to it as unit clauses"),
            (options.threads > 1, "the steps of several threads form no single sequence: leave out --threads"),
            (!options.wants_one(), "no proof shows that a count or a consequence is right: leave out -n"),
            (
                options.opt_mode.is_some_and(|mode| mode != OptMode::One),
                "it is about the optimum: leave out --opt-mode",
            ),
        ];
        refusals.into_iter().find(|refusal| refusal.0).map_or(Ok(()), |(_, reason)| Err(refused(reason)))?;
        let about: String = serde_json::Value::from(question).to_string();
        options.proof = Some(ProofRequest { path: path.clone(), format: self.proof_format, about });
        Ok(options)
    }
}

pub fn refused(reason: &str) -> Failure {
    Failure::Usage(format!("--proof is refused: {reason}"))
}
