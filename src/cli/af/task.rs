//! The names of tasks, such as `DS-PR`.

use modsys::logics::argumentation::Semantics;

use crate::failure::Failure;

#[derive(Clone, Copy)]
pub enum Question {
    Some,
    Every,
    Count,
    Credulous,
    Skeptical,
}

const QUESTIONS: [(&str, Question); 5] = [
    ("SE", Question::Some),
    ("EE", Question::Every),
    ("CE", Question::Count),
    ("DC", Question::Credulous),
    ("DS", Question::Skeptical),
];

pub struct Task {
    pub question: Question,
    /// A theory can take its place.
    pub semantics: Option<Semantics>,
}

impl Task {
    pub fn all() -> Vec<String> {
        let tasks = |semantics: &Semantics| QUESTIONS.map(|(name, _)| format!("{name}-{}", semantics.abbreviation()));
        Semantics::ALL.iter().flat_map(tasks).collect()
    }

    pub fn parse(text: &str) -> Result<Self, Failure> {
        let unknown = || Failure::Usage(format!("unknown task `{}` (--problems lists them)", text.escape_debug()));
        let (question, semantics) = text.split_once('-').map_or((text, None), |(first, rest)| (first, Some(rest)));
        let question = QUESTIONS.iter().find(|(name, _)| name.eq_ignore_ascii_case(question)).ok_or_else(unknown)?.1;
        let find = |name: &str| {
            let name: &str = if name.eq_ignore_ascii_case("ADM") { "AD" } else { name };
            Semantics::ALL.iter().copied().find(|known| known.abbreviation().eq_ignore_ascii_case(name))
        };
        Ok(Self { question, semantics: semantics.map(|name| find(name).ok_or_else(unknown)).transpose()? })
    }
}
