//! Uses that a new variant or a new name in the prelude would break.

use mstlo::columns::End;
use mstlo::prelude::*;
use mstlo::{Comparison, SemanticsKind, Severity};

/// A program's own names, which a second glob import brings beside the prelude's.
mod own {
    pub struct Span;
    pub struct Alarm;
    pub struct Alarms;
    pub struct Rows;
    pub struct Event;
    pub struct State;
    pub struct Monitor;
    pub struct Output;
}

use own::*;

#[test]
fn the_prelude_leaves_common_names_free() {
    let all = (Span, Alarm, Alarms, Rows, Event, State, Monitor, Output);
    assert_eq!(size_of_val(&all), 0);
}

#[test]
fn enums_are_matched_without_a_wildcard() {
    use Comparison::*;
    use SemanticsKind as Kind;

    assert_eq!(all!(Lt, Le, Gt, Ge, Eq, Ne), "Lt Le Gt Ge Eq Ne");
    assert_eq!(all!(Severity::Error, Severity::Warning), "Error Warning");
    assert_eq!(all!(End::Open, End::Truncate), "Open Truncate");
    assert_eq!(all!(Incremental, Naive), "Incremental Naive");
    assert_eq!(all!(ZeroOrderHold, Linear), "ZeroOrderHold Linear");
    assert_eq!(
        all!(
            EngineKind::Compiled,
            EngineKind::Interpreted,
            EngineKind::Naive
        ),
        "Compiled Interpreted Naive"
    );
    assert_eq!(
        all!(
            Kind::DelayedQuantitative,
            Kind::DelayedQualitative,
            Kind::EagerQualitative,
            Kind::Rosi
        ),
        "DelayedQuantitative DelayedQualitative EagerQualitative Rosi"
    );
    assert_eq!(<Rosi as Semantics>::KIND, Kind::Rosi);
}
