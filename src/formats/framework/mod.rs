//! Abstract argumentation frameworks.

mod readers;

use std::borrow::Cow;

use super::{ReadError, Source, foreign, names::Names};
use crate::error::Error;

/// Arguments, numbered from 0 in the order of their declaration, and the attacks between them.
///
/// ```
/// use modsys::formats::{Framework, Source};
///
/// let framework = Framework::read(&Source::from_text("example", "arg(a). arg(b). att(a,b)."))?;
/// let b = framework.find("b").unwrap();
/// assert_eq!(framework.name(framework.attackers(b)[0]), "a");
/// # Ok::<(), modsys::formats::ReadError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Framework {
    format: FrameworkFormat,
    /// Empty where the format numbers its arguments.
    names: Names,
    /// The attackers of argument `n` run from `bounds[n]` to `bounds[n + 1]`.
    bounds: Vec<usize>,
    attackers: Vec<u32>,
}

/// A file format for frameworks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FrameworkFormat {
    /// Facts such as `arg(a).` and `att(a,b).`
    Apx,
    /// A name a line, then `#`, then a pair of names a line.
    Tgf,
    /// `p af N`, then a pair of numbers a line: the format of ICCMA since 2023.
    Numbered,
}

impl Framework {
    /// A framework of `count` arguments, with attacks from the first of each pair on the second. As in the format
    /// [`Numbered`](FrameworkFormat::Numbered), argument 0 has the name `1`.
    pub fn new(count: u32, attacks: impl IntoIterator<Item = (u32, u32)>) -> Result<Self, Error> {
        let attacks: Vec<(u32, u32)> = attacks.into_iter().collect();
        if let Some(argument) = attacks.iter().map(|&(from, target)| from.max(target)).find(|&last| last >= count) {
            return Err(Error::UnknownArgument { argument, count: count as usize });
        }
        Ok(Self::numbered(without_repeats(group_by_target(count as usize, attacks.iter().copied()))))
    }

    /// Reads a framework, and tells its format from its content.
    pub fn read(source: &Source) -> Result<Self, ReadError> {
        match readers::detect(source) {
            Some(format) => Self::read_as(source, format),
            // tgf has no mark, so it is only a guess.
            None => {
                Self::read_as(source, FrameworkFormat::Tgf).map_err(|error| foreign::refusal(source).unwrap_or(error))
            }
        }
    }

    /// Reads a framework in the given format.
    pub fn read_as(source: &Source, format: FrameworkFormat) -> Result<Self, ReadError> {
        let (names, count, attacks) = match format {
            FrameworkFormat::Apx => readers::apx(source)?,
            FrameworkFormat::Tgf => readers::tgf(source)?,
            FrameworkFormat::Numbered => readers::numbered(source)?,
        };
        let (bounds, attackers) = without_repeats(group_by_target(count, attacks.iter().copied()));
        Ok(Self { format, names, bounds, attackers })
    }

    /// The format that it was read from.
    pub fn format(&self) -> FrameworkFormat {
        self.format
    }

    /// The number of arguments.
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Whether it has no arguments.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// An argument as the file spells it.
    ///
    /// # Panics
    /// If there is no such argument.
    pub fn name(&self, argument: u32) -> Cow<'_, str> {
        assert!((argument as usize) < self.len(), "the framework has no argument {argument}");
        match self.format {
            FrameworkFormat::Numbered => (argument + 1).to_string().into(),
            _ => self.names.get(argument).into(),
        }
    }

    /// The argument of this name. Quotes may be left out, since a shell tends to remove them.
    pub fn find(&self, name: &str) -> Option<u32> {
        match self.format {
            FrameworkFormat::Numbered => {
                name.parse::<u32>().ok()?.checked_sub(1).filter(|&n| (n as usize) < self.len())
            }
            _ => self.names.find(name).or_else(|| self.names.find(&format!("\"{name}\""))),
        }
    }

    /// The arguments that attack this one, each once.
    ///
    /// # Panics
    /// If there is no such argument.
    pub fn attackers(&self, argument: u32) -> &[u32] {
        &self.attackers[self.bounds[argument as usize]..self.bounds[argument as usize + 1]]
    }

    /// Each attack once, as the attacker and its target, in the order of the targets.
    pub fn attacks(&self) -> impl Iterator<Item = (u32, u32)> + Clone {
        (0..self.len() as u32).flat_map(|target| self.attackers(target).iter().map(move |&from| (from, target)))
    }

    fn numbered((bounds, attackers): Groups) -> Self {
        Self { format: FrameworkFormat::Numbered, names: Names::default(), bounds, attackers }
    }
}

/// The bounds and the attackers.
type Groups = (Vec<usize>, Vec<u32>);

/// A counting sort, which keeps reading linear.
fn group_by_target(count: usize, attacks: impl Iterator<Item = (u32, u32)> + Clone) -> Groups {
    // Entry `n + 1` is first where the group of `n` starts, and moves on to where it ends.
    let mut bounds = vec![0; count + 2];
    attacks.clone().for_each(|(_, target)| bounds[target as usize + 2] += 1);
    (0..=count).for_each(|target| bounds[target + 1] += bounds[target]);
    let mut attackers = vec![0; bounds.pop().unwrap_or_default()];
    attacks.for_each(|(from, target)| {
        attackers[bounds[target as usize + 1]] = from;
        bounds[target as usize + 1] += 1;
    });
    (bounds, attackers)
}

fn without_repeats((mut bounds, mut attackers): Groups) -> Groups {
    let count = bounds.len() - 1;
    let (mut kept, mut last_target) = (0, vec![u32::MAX; count]);
    for target in 0..count {
        for at in std::mem::replace(&mut bounds[target], kept)..bounds[target + 1] {
            let from = attackers[at];
            if std::mem::replace(&mut last_target[from as usize], target as u32) != target as u32 {
                attackers[kept] = from;
                kept += 1;
            }
        }
    }
    bounds[count] = kept;
    attackers.truncate(kept);
    (bounds, attackers)
}
