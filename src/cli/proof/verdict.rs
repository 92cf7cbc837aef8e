//! Holds a certificate against the expression that a subcommand has built, and says what it shows.

use modsys::{
    Module, Number, Objective,
    certificate::{Certificate, Claim},
};
use serde_json::json;

use crate::{
    failure::Failure,
    options::{Checking, Options},
    output,
    watchdog::{self, lock},
};

/// `answer` has the words of the input's field for whether there is a model.
pub fn verify(
    checking: &Checking,
    (module, objective): (&Module, Option<&Objective>),
    answer: impl FnOnce(bool) -> &'static str,
    options: &Options,
) -> Result<u8, Failure> {
    let certificate: Certificate<_> = lock(&checking.certificate).take().expect("a subcommand builds one expression");
    let claim: Claim = certificate.check(module, objective).map_err(|rejection| checking.failure(&rejection))?;
    let cost: Option<Vec<String>> =
        if let Claim::Optimum(_, value) = &claim { Some(value.iter().map(Number::to_string).collect()) } else { None };
    let answer: &str = if cost.is_some() { "OPTIMUM FOUND" } else { answer(claim != Claim::NoModel) };
    let mut text: String = format!("c question: {}\nc answer: {answer}\n", checking.question);
    let mut object = json!({ "result": "VERIFIED", "question": checking.question, "answer": answer });
    if let Some(cost) = cost {
        text += &format!("c cost: {}\n", cost.join(" "));
        object["cost"] = cost.into();
    }
    watchdog::finish(|| Ok(output::print(options.json, &(text + "s VERIFIED\n"), &object)?))
}
