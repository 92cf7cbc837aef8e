//! The theory language, from its text to its models.

mod facts;
