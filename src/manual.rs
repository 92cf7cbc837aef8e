//! Runs the Rust blocks of the README and the manual as doctests. "docs/tutorial.md" is a module of its own.

macro_rules! pages {
    ($($name:ident $file:literal)*) => {$(
        #[doc = include_str!(concat!("../", $file))]
        mod $name {}
    )*};
}

pages! {
    readme "README.md"
    architecture "docs/architecture.md"
    argumentation "docs/argumentation.md"
    certificates "docs/certificates.md"
    command "docs/command.md"
    formats "docs/formats.md"
    integers "docs/integers.md"
    language "docs/language.md"
    laws "docs/laws.md"
    library "docs/library.md"
    limits "docs/limits.md"
    logic_programs "docs/logic-programs.md"
    logics "docs/logics.md"
    linear "docs/linear.md"
    minizinc "docs/minizinc.md"
    modules "docs/modules.md"
    operators "docs/operators.md"
    nested_solving "docs/nested-solving.md"
    patterns "docs/patterns.md"
    parallel "docs/parallel.md"
    semantics "docs/semantics.md"
    solving "docs/solving.md"
    why "docs/why.md"
}
