//! How each field words its verdict.

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    /// The SAT and pseudo-Boolean competitions.
    Competition,
    /// With the counts of variables and clauses from the file's header.
    Qdimacs(u32, u64),
    Qcir,
    /// Answers are numbered, the verdict and the count come last, and having found all models exits 30.
    Clasp,
}

impl Dialect {
    /// The line that says whether the answer to the user's question is yes.
    pub fn verdict(self, truth: Option<bool>) -> String {
        let word = |yes: &'static str, no: &'static str| truth.map_or("UNKNOWN", |truth| if truth { yes } else { no });
        match self {
            Self::Competition => format!("s {}", word("SATISFIABLE", "UNSATISFIABLE")),
            Self::Qdimacs(variables, clauses) => format!("s cnf {} {variables} {clauses}", truth.map_or(-1, i32::from)),
            Self::Qcir => format!("r {}", word("SAT", "UNSAT")),
            Self::Clasp => word("SATISFIABLE", "UNSATISFIABLE").to_owned(),
        }
    }

    /// What starts a line after the verdict that is not part of the answer, if there may be one.
    pub fn comment(self) -> Option<&'static str> {
        match self {
            Self::Competition | Self::Qcir => Some("c "),
            Self::Qdimacs(..) => None,
            Self::Clasp => Some(""),
        }
    }
}
