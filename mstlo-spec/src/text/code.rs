//! The stable name of each kind of diagnostic.

macro_rules! codes {
    ($($level:ident $variant:ident $name:literal $doc:literal)*) => {
        /// A kind of diagnostic.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Code {
            $(#[doc = $doc] $variant,)*
        }

        /// Every code, with its level (`error`, `warning` or `note`) and what it means.
        pub const CODES: &[(&str, &str, &str)] = &[$(($name, stringify!($level), $doc),)*];
    };
}

codes! {
    error Other "invalid-spec" "The spec cannot be used, for a reason that has no other code."
    error Unreadable "unreadable-spec" "A spec's file cannot be read, or is not text."
    error Syntax "spec-syntax" "The text does not follow the grammar."
    error NoProperty "no-property" "The spec has no property."
    error UnknownName "unknown-name" "Nothing in the spec has this name."
    error Duplicate "declared-twice" "A name, a state's code or a setting is given twice."
    error WrongType "wrong-type" "A number, formula, time, state or array stands where another belongs."
    error WrongArguments "wrong-arguments" "A function or pattern is given other arguments than it takes."
    error NotConstant "not-constant" "A value that must be fixed with the spec can change."
    error BadNumber "bad-literal" "A number is malformed, or too large for its type."
    error BadTime "bad-window" "A time or window is negative, empty, too long or off the period."
    error BadIndex "bad-index" "An index is outside its array, or a range is empty."
    error Circular "circular-definition" "A `let`, a pattern or a used file leads back to itself."
    error BadUse "bad-use" "A used file has more than constants, states and patterns."
    error BadExample "bad-example" "An example is no trace for its property."
    error TooLarge "spec-too-large" "The spec, or its monitor's state, is past a limit."
    error NeedsPeriod "needs-period" "`next`, `prev` or `realtime` is used without a period."
    error NestedUnbounded "nested-unbounded" "A monitor is given an unbounded future operator inside another temporal one."
    error RustName "rust-name-clash" "Generated code cannot give two names, or an array, their Rust form."
    warning Unused "unused-definition" "No property uses a `let`, `const`, `param` or pattern."
    warning Constant "constant-property" "A property is always true or always false, whatever it compares."
    warning PropertyAsSignal "property-read-as-signal" "Another property's name is read as a signal."
    warning InexactF32 "inexact-f32" "`bit` or a large whole constant meets an `f32`, which has lost the low bits."
    note PrevOfComparison "prev-of-comparison" "`prev(x) > y` takes the whole comparison."
    note GroupsRight "until-groups-right" "`p U q U r` groups to the right."
    note ConstantByBounds "constant-by-bounds" "A property's constants make it always true or always false."
    note ShortWindow "window-within-period" "A window is shorter than the period, so it holds only the present row."
    note EqualMean "equality-on-mean" "`==` or `!=` compares a mean, which is rounded."
    note LevelAsEvent "level-as-event" "`x != previous(x)` stays true over neighbouring changes, which then count as one."
    note NestedRamp "nested-ramp" "A function of the past reads one that moves between rows, and sees it only at its moments."
    note FirstRowOnly "first-row-only" "A monitor answers only for the first row, and skips later instants."
}

impl Code {
    pub fn name(self) -> &'static str {
        CODES[self as usize].0
    }

    pub fn level(self) -> &'static str {
        CODES[self as usize].1
    }
}
