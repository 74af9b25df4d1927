//! A spec's module in the library: its generated code, and the functions that C calls.

use mstlo_spec::{dag::SignalKind, rust_names::field};

use crate::{
    layout::Layout,
    monitor::{Call, Monitor},
    options::Form,
    states,
};

pub(crate) fn text(monitor: &Monitor) -> String {
    let calls: String = (monitor.calls().iter())
        .map(|call| function(monitor, call))
        .collect();
    monitor.module.clone() + &[types(monitor), row(monitor), life(monitor), calls].concat()
}

fn types(monitor: &Monitor) -> String {
    let (dag, options) = (&monitor.dag, monitor.options);
    let number = if dag.single_precision { "f32" } else { "f64" };
    let (semantics, form) = (options.semantics, options.form());
    let name = match options.stamped && monitor.period().is_some() {
        true => "StampedMonitor",
        false => "Monitor",
    };
    let report = match form {
        Form::Rows => "Verdict<Value>",
        Form::Spans => "Span<Value>",
        Form::Alarms => "Alarm",
    };
    let (params, fingerprint) = (dag.params.len(), monitor.fingerprint);
    format!(
        "
use core::ffi::c_void;

use crate::shell::{{self, Callback, Refusal, ToC}};

type Number = {number};
type Value = <<mstlo::{semantics:?} as mstlo::Semantics<Number>>::Value as ToC>::C;
type Report = shell::{report};
type Monitor = spec::{name}<mstlo::{semantics:?}, mstlo::{form:?}>;
type Handle = shell::Handle<[Number; {params}], Monitor, {fingerprint}>;

impl shell::Property for spec::Property {{
    fn index(self) -> i32 {{
        self as i32
    }}
}}
"
    )
}

/// C's row. Its states and `bool`s are plain integers, since C may have put anything there.
fn row(monitor: &Monitor) -> String {
    let (mut types, mut values) = (String::new(), String::new());
    for (index, signal) in monitor.dag.signals.iter().enumerate() {
        let (own, value) = match states::of_signal(&monitor.names.states, signal) {
            Some(states) => {
                let name = &states.rust_type;
                ("i32", format!("spec::{name}::from_code(self.{index})?"))
            }
            None if signal.kind == SignalKind::Bool => {
                let code = format!("self.{index}.into()");
                ("u8", format!("mstlo::__private::truth_of({code})?"))
            }
            None => ("Number", format!("self.{index}")),
        };
        types += &format!("{own}, ");
        values += &format!("{}: {value}, ", field(&signal.name));
    }
    format!(
        "
#[derive(Clone, Copy)]
#[repr(C)]
struct Row({types});

impl Row {{
    #[inline(always)]
    fn typed(self) -> Option<spec::Row> {{
        Some(spec::Row {{ {values}}})
    }}
}}
"
    )
}

/// The layout's record, `init` and `reset`.
fn life(monitor: &Monitor) -> String {
    let (prefix, init) = (&monitor.names.prefix, monitor.init_symbol());
    let marker = Layout::marker(prefix);
    let length = marker.len();
    let params: String = (monitor.dag.params.iter())
        .map(|param| format!("params.{}, ", field(&param.name)))
        .collect();
    format!(
        r#"
#[unsafe(no_mangle)]
static {init}_layout: [u8; {length} + 16] = Handle::layout({marker:?});

#[unsafe(no_mangle)]
unsafe extern "C" fn {init}(handle: *mut Handle) -> i32 {{
    Handle::init(handle, |slot| {{
        let params = Monitor::init_in(slot).params;
        [{params}]
    }})
}}

#[unsafe(no_mangle)]
unsafe extern "C" fn {prefix}_reset(handle: *mut Handle) -> i32 {{
    Handle::enter(handle, |monitor, _| Ok(monitor.reset()))
}}
"#
    )
}

fn function(monitor: &Monitor, call: &Call) -> String {
    let (prefix, name) = (&monitor.names.prefix, call.name);
    let (mut parameters, mut arguments, mut prepare) =
        (String::new(), String::new(), String::new());
    if call.takes_time {
        parameters += "time_ns: i64, ";
        arguments += "mstlo::Time::from_nanos(time_ns), ";
    }
    if call.takes_row {
        parameters += "row: *const Row, ";
        arguments += "shell::read(row)?.typed().ok_or(Refusal::NotAState)?, ";
        for (index, param) in monitor.dag.params.iter().enumerate() {
            prepare += &format!("monitor.params.{} = params[{index}]; ", field(&param.name));
        }
    }
    let may_fail = if arguments.is_empty() { "" } else { "?" };
    let report = match call.is_nominal {
        true => "shell::Verdict<Number>",
        false => "Report",
    };
    format!(
        r#"
#[unsafe(no_mangle)]
unsafe extern "C" fn {prefix}_{name}(
    handle: *mut Handle, {parameters}callback: Callback<{report}>, user: *mut c_void,
) -> i32 {{
    Handle::enter(handle, |monitor, params| {{
        {prepare}
        Ok(monitor.{name}({arguments}shell::closure(callback, user)?){may_fail})
    }})
}}
"#
    )
}
