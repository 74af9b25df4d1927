//! A monitor that is saved and restored goes on as an unbroken one does.

/// Calls a generic function once for each semantics and each form of output that it offers.
macro_rules! in_every_output {
    ($function:ident($($argument:expr),*)) => {{
        use mstlo::{
            Alarms, DelayedQualitative, DelayedQuantitative, EagerQualitative, Rosi, Rows, Spans,
        };
        $function::<DelayedQuantitative, Rows>($($argument),*);
        $function::<DelayedQuantitative, Spans>($($argument),*);
        $function::<DelayedQualitative, Rows>($($argument),*);
        $function::<DelayedQualitative, Spans>($($argument),*);
        $function::<DelayedQualitative, Alarms>($($argument),*);
        $function::<EagerQualitative, Rows>($($argument),*);
        $function::<EagerQualitative, Spans>($($argument),*);
        $function::<EagerQualitative, Alarms>($($argument),*);
        $function::<Rosi, Rows>($($argument),*);
    }};
}

mod engines;
mod monitors;
