//! The flags that ask about all models at once: how many there are, and what holds in some or in all.

use crate::options::{Consequences, Options};

#[derive(clap::Args, Default)]
#[group(multiple = false)]
pub struct Questions {
    /// Print the number of models (optimal ones, under an objective), without listing them; the same as -n 0 -q
    #[arg(long, hide_short_help = true, conflicts_with = "models")]
    count: bool,
    /// Print the atoms that hold in some model
    #[arg(long, hide_short_help = true, conflicts_with = "models")]
    brave: bool,
    /// Print the atoms that hold in every model
    #[arg(long, hide_short_help = true, conflicts_with = "models")]
    cautious: bool,
    /// As in clasp: `brave` and `cautious` print those atoms as one answer, and the others change nothing
    #[arg(long, value_name = "MODE", hide_short_help = true)]
    enum_mode: Option<EnumMode>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum EnumMode {
    Brave,
    Cautious,
    Auto,
    Bt,
    Record,
}

impl Questions {
    /// The options with the question in them.
    pub fn asked(&self, options: &Options) -> Options {
        let are_brave: bool = self.brave || self.enum_mode == Some(EnumMode::Brave);
        let is_asked: bool = are_brave || self.cautious || self.enum_mode == Some(EnumMode::Cautious);
        let mut options: Options = options.clone();
        options.consequences = is_asked.then_some(Consequences { are_brave, is_answer: self.enum_mode.is_some() });
        (options.models, options.quiet) = (self.count.then_some(0).or(options.models), options.quiet || self.count);
        options
    }
}
