//! `stl!` and `include_spec!`, and what their expansions call.

/// STL among Rust code, checked at compile time: modules with a `Monitor` each, or an expression of
/// type `Formula`. A mistake is an error under its own tokens.
#[macro_export]
macro_rules! stl {
    ($($tokens:tt)*) => {
        $crate::__stl! { $crate $($tokens)* }
    };
}

/// Defines `pub mod NAME`, the monitor that `mstlo_codegen::compile` made from `NAME.stl` in the
/// build script.
///
/// Where the file's name is no Rust identifier, the module's name has `_` for each character
/// that an identifier cannot hold: `include_spec!("fuel-pump")` defines `fuel_pump`.
#[macro_export]
macro_rules! include_spec {
    ($name:literal $(,)?) => {
        $crate::__include_spec! { $crate $name }
    };
}

#[cfg(feature = "interpreter")]
#[doc(hidden)]
#[macro_export]
macro_rules! __needs_interpreter {
    ($formula:expr) => {
        $formula
    };
}

#[cfg(not(feature = "interpreter"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __needs_interpreter {
    ($formula:expr) => {
        ::core::compile_error!(
            "a `stl!` expression needs mstlo's `interpreter` feature\n\
             help: without it, write a module: `stl! { mod name { property p = …; } }`"
        )
    };
}

pub use crate::__needs_interpreter as needs_interpreter;
#[cfg(feature = "interpreter")]
pub use formulas::*;

#[cfg(feature = "interpreter")]
mod formulas {
    use crate::{Formula, parse_stl};

    /// The formula of a text that `stl!` has parsed already.
    pub fn checked_formula(text: &'static str) -> Formula {
        parse_stl(text).expect("the same parser accepted this text at compile time")
    }

    /// What a bare name in `stl!` may be.
    #[diagnostic::on_unimplemented(
        message = "in `stl!`, a name alone is a Rust value, and must be a `Formula`, not `{Self}`",
        label = "not a `Formula`",
        note = "for a signal of this name, compare it: `name != 0`"
    )]
    pub trait Operand {
        /// A copy of the formula.
        fn to_formula(&self) -> Formula;
    }

    #[diagnostic::do_not_recommend]
    impl Operand for Formula {
        fn to_formula(&self) -> Formula {
            self.clone()
        }
    }

    #[diagnostic::do_not_recommend]
    impl<T: Operand> Operand for &T {
        fn to_formula(&self) -> Formula {
            T::to_formula(self)
        }
    }

    /// Borrows, so that a program can use one formula in several others.
    pub fn operand(value: &impl Operand) -> Formula {
        value.to_formula()
    }
}
