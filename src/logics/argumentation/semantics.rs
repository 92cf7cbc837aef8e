//! The built-in semantics, and the theories that state them.

/// A way to say which sets of arguments are extensions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Semantics {
    /// Conflict-free sets that hold exactly the arguments which they defend.
    Complete,
    /// The subset-maximal complete extensions.
    Preferred,
    /// The least complete extension.
    Grounded,
    /// Conflict-free sets that attack every other argument.
    Stable,
    /// Complete extensions with a subset-maximal *range*: the arguments that they hold or attack.
    SemiStable,
    /// Conflict-free sets with a subset-maximal range.
    Stage,
    /// The largest admissible set that lies in every preferred extension.
    Ideal,
    /// Conflict-free sets that attack all their attackers.
    Admissible,
    /// Sets that attack none of their members.
    ConflictFree,
}

/// The files in `theories/` as one text, which needs no imports.
macro_rules! joined {
    ($($file:literal),*) => { joined!("signature": $($file),*) };
    ($first:literal: $($file:literal),*) => {
        concat!(include_str!(concat!("theories/", $first, ".so")) $(, "\n", include_str!(concat!("theories/", $file, ".so")))*)
    };
}

impl Semantics {
    /// All of them.
    pub const ALL: &[Self] = &[
        Self::Complete,
        Self::Preferred,
        Self::Grounded,
        Self::Stable,
        Self::SemiStable,
        Self::Stage,
        Self::Ideal,
        Self::Admissible,
        Self::ConflictFree,
    ];

    /// Its name in the tasks of the ICCMA competitions, such as `PR`.
    pub fn abbreviation(self) -> &'static str {
        match self {
            Self::Complete => "CO",
            Self::Preferred => "PR",
            Self::Grounded => "GR",
            Self::Stable => "ST",
            Self::SemiStable => "SST",
            Self::Stage => "STG",
            Self::Ideal => "ID",
            Self::Admissible => "AD",
            Self::ConflictFree => "CF",
        }
    }

    /// The theory that a [`Reasoner`](super::Reasoner) and [`Encoding::module`](super::Encoding::module) solve.
    pub fn theory(self) -> &'static str {
        match self {
            Self::Complete => joined!("admissible", "complete"),
            Self::Preferred => joined!("admissible", "preferred"),
            Self::Grounded => joined!("grounded"),
            Self::Stable => joined!("conflict-free", "stable"),
            Self::SemiStable => joined!("admissible", "semi-stable"),
            Self::Stage => joined!("conflict-free", "stage"),
            Self::Ideal => joined!("admissible", "ideal"),
            Self::Admissible => concat!(joined!("admissible"), "\n?out/1: admissible.\n"),
            Self::ConflictFree => concat!(joined!("conflict-free"), "\nconflict_free.\n"),
        }
    }

    /// The theory for [flat assumption-based frameworks](super::Reasoner::from_assumptions), of the complete, the
    /// preferred and the stable semantics.
    pub fn assumption_theory(self) -> Option<&'static str> {
        match self {
            Self::Complete => Some(joined!("assumptions": "assumptions-complete")),
            Self::Preferred => Some(joined!("assumptions": "assumptions-complete", "assumptions-preferred")),
            Self::Stable => Some(joined!("assumptions": "assumptions-stable")),
            _ => None,
        }
    }

    /// The theory of "Declarative Solver Development: Case Studies", for the four semantics that it covers.
    pub fn paper_theory(self) -> Option<&'static str> {
        match self {
            Self::Complete => Some(joined!("paper", "paper-complete")),
            Self::Preferred => Some(joined!("paper", "paper-preferred")),
            Self::Grounded => Some(joined!("paper", "paper-grounded")),
            Self::Stable => Some(joined!("paper", "paper-stable")),
            _ => None,
        }
    }
}
