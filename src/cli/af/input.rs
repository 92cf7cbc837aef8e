//! The two kinds of framework that `modsys af` reads.

use std::borrow::Cow;

use clap::ValueEnum;
use modsys::formats::{Aba, Framework, FrameworkFormat, ReadError, Source};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Apx,
    Tgf,
    /// `p af N`, and then pairs of numbers
    #[value(alias = "af")]
    I23,
    /// It has tasks and theories of its own, so it is no way to write an abstract framework.
    #[value(hide = true)]
    Aba,
}

pub enum Input {
    Abstract(Framework),
    Assumptions(Aba),
}

impl Input {
    pub fn read(source: &Source, format: Option<Format>) -> Result<Self, ReadError> {
        match format {
            // The competitions call both numbered formats by one name.
            None | Some(Format::I23) if Aba::is_in(source) => return Aba::read(source).map(Self::Assumptions),
            Some(Format::Aba) => return Aba::read(source).map(Self::Assumptions),
            None => Framework::read(source),
            Some(Format::Apx) => Framework::read_as(source, FrameworkFormat::Apx),
            Some(Format::Tgf) => Framework::read_as(source, FrameworkFormat::Tgf),
            Some(Format::I23) => Framework::read_as(source, FrameworkFormat::Numbered),
        }
        .map(Self::Abstract)
    }

    pub fn is_numbered(&self) -> bool {
        !matches!(self, Self::Abstract(framework) if framework.format() != FrameworkFormat::Numbered)
    }

    pub fn name(&self, member: u32) -> Cow<'_, str> {
        match self {
            Self::Abstract(framework) => framework.name(member),
            Self::Assumptions(_) => (member + 1).to_string().into(),
        }
    }

    /// The error says what the name is not.
    pub fn find(&self, name: &str) -> Result<u32, &'static str> {
        match self {
            Self::Abstract(framework) => framework.find(name).ok_or("an argument"),
            Self::Assumptions(framework) => {
                let atom: Option<u32> = name.parse::<u32>().ok().and_then(|number| number.checked_sub(1));
                atom.filter(|&atom| (atom as usize) < framework.atoms()).ok_or("an atom")
            }
        }
    }
}
