//! The public API, used as an outside crate uses it. What is listed here is promised for good: if a change makes
//! this fail to compile, it breaks users too.

#![allow(deprecated, reason = "what is deprecated keeps working")]

/// For each type, traits that it implements and its functions, with `it` for `self`. Each function is called from one
/// with the stated signature, so it must take as much and give as much.
macro_rules! pin {
    ($($type:ty where [$($bounds:tt)*] {
        $(fn $name:ident $(<$($life:lifetime),*>)? ($($argument:ident: $kind:ty),*) $(-> $result:ty)?;)*
    })*) => {$(
        implements!($type: $($bounds)*);
        $(#[allow(dead_code)]
        const _: () = {
            fn $name $(<$($life),*>)? ($($argument: $kind),*) $(-> $result)? {
                <$type>::$name($($argument),*)
            }
        };)*
    )*};
}

macro_rules! implements {
    ($type:ty: $($bounds:tt)*) => {
        const _: () = {
            const fn check<T: $($bounds)*>() {}
            check::<$type>()
        };
    };
}

/// The variants of an enum, with the types of their fields.
macro_rules! variants {
    ($type:ty: $($pattern:pat $(=> [$($field:ident: $kind:ty),*])?),* $(,)?) => {
        const _: fn($type) = |value| {
            $(if let $pattern = value {
                $($(let _: $kind = $field;)*)?
                return;
            })*
            unreachable!()
        };
    };
}

mod certificates;
mod circuits;
#[cfg(feature = "cli")]
mod command;
mod extension;
mod formats;
mod integers;
#[cfg(feature = "laws")]
mod laws;
mod logics;
mod modules;
#[cfg(feature = "laws")]
mod programs;
mod proof;
mod propagators;
mod solvers;
mod structures;
mod theory;
