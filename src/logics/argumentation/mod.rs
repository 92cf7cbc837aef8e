//! Abstract argumentation: the extensions of a [`Framework`](crate::formats::Framework).
//!
//! A [`Reasoner`] answers the usual tasks. An [`Encoding`] gives each [`Semantics`] as a module, to combine with others.
//!
//! ```
//! use modsys::{formats::Framework, logics::argumentation::{Reasoner, Semantics}};
//!
//! // 0 and 1 attack each other and 2, which attacks 3.
//! let framework = Framework::new(4, [(0, 1), (1, 0), (0, 2), (1, 2), (2, 3)])?;
//! assert!(Reasoner::new(&framework, Semantics::Preferred).is_skeptically_accepted(3)?);
//! assert_eq!(Reasoner::new(&framework, Semantics::Complete).extension_without(3)?, Some(vec![]));
//! # Ok::<(), modsys::Error>(())
//! ```

mod assumptions;
mod encoding;
mod extensions;
mod reasoner;
mod semantics;

pub use encoding::Encoding;
pub use extensions::Extensions;
pub use reasoner::Reasoner;
pub use semantics::Semantics;
