//! Runs the Rust blocks of the README and the manual as doctests.

macro_rules! pages {
    ($($name:ident $file:literal)*) => {$(
        #[doc = include_str!(concat!("../", $file))]
        mod $name {}
    )*};
}

pages! {
    readme "README.md"
    architecture "docs/architecture.md"
    command "docs/command.md"
    formats "docs/formats.md"
    language "docs/language.md"
    limits "docs/limits.md"
    library "docs/library.md"
    parallel "docs/parallel.md"
    solving "docs/solving.md"
}
