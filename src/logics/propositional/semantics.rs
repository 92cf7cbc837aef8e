//! The built-in semantics, and the theories that state them.

/// A way to say which interpretations are models of a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Semantics {
    /// The interpretations that make the formula true.
    Classical,
    /// Heyting's logic of here and there. A model is two sets of atoms: "here", which lies inside "there".
    HereAndThere,
    /// The classical models that are the "there" of no smaller "here". They extend the stable models of programs.
    Equilibrium,
    /// The classical models in which each true atom follows intuitionistically from the formula and the false atoms.
    Supported,
    /// The classical models that are minimal in some atoms, while others are fixed and the rest vary. See
    /// [`Formula::minimize`](super::Formula::minimize).
    Circumscription,
}

/// The files in `theories/` as one text, which needs no imports.
macro_rules! joined {
    ($($file:literal),*) => {
        concat!(include_str!("theories/satisfaction.so") $(, "\n", include_str!(concat!("theories/", $file, ".so")))*)
    };
}

impl Semantics {
    /// The meaning of [`Formula::module`](super::Formula::module), in the theory language.
    pub fn theory(self) -> &'static str {
        if self == Self::Equilibrium { joined!("equilibrium") } else { self.paper_theory() }
    }

    /// The theory of "Declarative Solver Development: Case Studies", with its misprints corrected.
    pub fn paper_theory(self) -> &'static str {
        match self {
            Self::Classical => joined!("classical"),
            Self::HereAndThere => joined!("ht-satisfaction", "here-and-there"),
            Self::Equilibrium => joined!("ht-satisfaction", "paper-equilibrium"),
            Self::Supported => joined!("ht-satisfaction", "supported"),
            Self::Circumscription => joined!("circumscription"),
        }
    }
}
