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
    error Other "invalid-spec" "Any other fault in a spec."
    error Unreadable "unreadable-spec" "The spec's file cannot be read."
    error Syntax "spec-syntax" "The text breaks the grammar."
    error NoProperty "no-property" "The spec has no property."
    error UnknownName "unknown-name" "The spec has no such name."
    error Duplicate "declared-twice" "A name, code or setting is repeated."
    error WrongType "wrong-type" "A value has the wrong type."
    error WrongArguments "wrong-arguments" "A call has the wrong arguments."
    error NotConstant "not-constant" "A value must be constant."
    error BadNumber "bad-literal" "A malformed or oversized number."
    error BadTime "bad-window" "A window is negative, empty, too long or off-period."
    error BadIndex "bad-index" "An index outside its array; an empty range."
    error Circular "circular-definition" "A definition or file refers to itself."
    error BadUse "bad-use" "A used file has other statements than definitions."
    error BadExample "bad-example" "An example is no valid trace."
    error TooLarge "spec-too-large" "The spec or its state passes a limit."
    error NeedsPeriod "needs-period" "`next`, `prev` or `realtime` without a period."
    error NestedUnbounded "nested-unbounded" "A monitor is given nested unbounded operators."
    error RustName "rust-name-clash" "A name or array has no distinct Rust form."
    warning Unused "unused-definition" "No property uses a definition."
    warning Constant "constant-property" "A property is always true, or always false."
    warning PropertyAsSignal "property-read-as-signal" "A property's name is read as a signal."
    warning InexactF32 "inexact-f32" "An `f32` loses bits that are tested."
    note PrevOfComparison "prev-of-comparison" "`prev(x) > y` takes the whole comparison."
    note GroupsRight "until-groups-right" "`p U q U r` groups to the right."
    note ConstantByBounds "constant-by-bounds" "A property's constants settle it."
    note ShortWindow "window-within-period" "A window is shorter than the period."
    note EqualMean "equality-on-mean" "`==` or `!=` on a rounded mean."
    note LevelAsEvent "level-as-event" "`x != previous(x)` merges neighbouring changes."
    note NestedRamp "nested-ramp" "A ramp is read only at its moments."
    note FirstRowOnly "first-row-only" "A monitor answers only for the first row."
}

impl Code {
    pub fn name(self) -> &'static str {
        CODES[self as usize].0
    }

    pub fn level(self) -> &'static str {
        CODES[self as usize].1
    }
}
