//! A spec's module in the library: its generated code, and the functions that C calls.

use mstlo_codegen::emit::{fields, partial_row_type};
use mstlo_spec::{dag::SignalKind, rust_names::field};

use crate::{
    calls::{Call, Parameter},
    layout::Layout,
    monitor::Monitor,
    options::Form,
    states,
};

pub(crate) fn text(monitor: &Monitor) -> String {
    let calls: String = (monitor.calls().iter())
        .map(|call| function(monitor, call))
        .collect();
    let parts = [
        types(monitor),
        row(monitor),
        life(monitor),
        calls,
        tick_block(monitor),
    ];
    monitor.module.clone() + &parts.concat()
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

use crate::{{__private as rt, shell::{{self, Callback, Refusal, ToC}}}};

type Number = {number};
type Value = <<mstlo::{semantics:?} as mstlo::Semantics<Number>>::Value as ToC>::C;
type Report = shell::{report};
type Monitor = spec::{name}<mstlo::{semantics:?}, mstlo::{form:?}, rt::PartialRows>;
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
    let [mut types, mut flags, mut values, mut samples] = [const { String::new() }; 4];
    for (index, own) in fields(&monitor.dag).iter().enumerate() {
        // The closure `typed` gives the value for Rust, unless it is not of the signal's type.
        let (c_type, typed) = match states::of_signal(&monitor.names.states, own.signal) {
            Some(states) => ("i32", format!("spec::{}::from_code", states.rust_type)),
            None if own.signal.kind == SignalKind::Bool => {
                ("u8", "(|code: u8| rt::truth_of(code.into()))".to_owned())
            }
            None => (
                own.signal.integer.map_or("Number", |it| it.name()),
                "Some".to_owned(),
            ),
        };
        let place = format!("{index}{}", if own.len.is_some() { "[i]" } else { "" });
        let value = format!("{typed}(self.{place})");
        let sample = match c_type {
            "Number" => {
                format!("Some(rt::sample_of(self.{place}).filter(|_| missing.{place} == 0))")
            }
            _ => format!("shell::sample(self.{place}, missing.{place}, {typed})"),
        };
        let name = field(own.name);
        for (list, element) in [(&mut types, c_type), (&mut flags, "u8")] {
            *list += &match own.len {
                Some(len) => format!("[{element}; {len}], "),
                None => format!("{element}, "),
            };
        }
        for (list, element) in [(&mut values, value), (&mut samples, sample)] {
            *list += &match own.len {
                Some(_) => format!("{name}: shell::try_array(|i| {element})?, "),
                None => format!("{name}: {element}?, "),
            };
        }
    }
    let partial_row = partial_row_type(&monitor.dag);
    format!(
        "
#[derive(Clone, Copy)]
#[repr(C)]
struct Row({types});

#[derive(Clone, Copy, rt::bytemuck::Zeroable)]
#[bytemuck(crate = \"rt::bytemuck\")]
#[repr(C)]
struct Missing({flags});

impl Row {{
    #[inline(always)]
    fn typed(self) -> Option<spec::Row> {{
        Some(spec::Row {{ {values}}})
    }}

    #[inline(always)]
    fn partial(self, missing: Missing) -> Option<spec::{partial_row}> {{
        Some(spec::{partial_row} {{ {samples}}})
    }}
}}
"
    )
}

/// The layout's record, and the functions that take no callback.
fn life(monitor: &Monitor) -> String {
    let (prefix, init) = (&monitor.names.prefix, monitor.init_symbol());
    let marker = Layout::marker(prefix);
    let length = marker.len();
    let params: String = (monitor.dag.params.iter())
        .map(|param| format!("params.{}, ", field(&param.name)))
        .collect();
    let take_undefined = match monitor.period() {
        Some(_) => String::new(),
        None => format!(
            r#"
#[unsafe(no_mangle)]
unsafe extern "C" fn {}(handle: *mut Handle) -> i32 {{
    Handle::enter(handle, |monitor, _| monitor.take_undefined().map_or(Ok(()), |it| Err(it.into())))
}}
"#,
            monitor.names.own("take_undefined")
        ),
    };
    format!(
        r#"{take_undefined}
#[unsafe(no_mangle)]
static {init}_layout: [u8; {length} + 20] = Handle::layout({marker:?}, BLOCK_BYTES);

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

/// Gives the Rust monitor the params that C has set.
fn set_params(monitor: &Monitor) -> String {
    let params = monitor.dag.params.iter().enumerate();
    params
        .map(|(index, it)| format!("monitor.params.{} = params[{index}]; ", field(&it.name)))
        .collect()
}

fn tick_block(monitor: &Monitor) -> String {
    if !monitor.takes_blocks() {
        return "\nconst BLOCK_BYTES: usize = 0;\n".to_owned();
    }
    let (function, prepare) = (monitor.names.own("tick_block"), set_params(monitor));
    let (semantics, properties) = (monitor.options.semantics, monitor.dag.properties.len());
    format!(
        r#"
type Block = mstlo::Block<spec::Property, mstlo::{semantics:?}>;

const BLOCK_BYTES: usize = shell::room_for::<Block>();

#[unsafe(no_mangle)]
unsafe extern "C" fn {function}(
    handle: *mut Handle, rows: *const Row, count: usize, out: *mut shell::Block<Value, {properties}>,
) -> i32 {{
    let Some((out, place)) = shell::Block::open(out) else {{
        return Refusal::NullPointer as i32;
    }};
    Handle::enter(handle, |monitor, params| {{
        {prepare}
        let (rows, block) = (shell::slice(rows, count)?, Block::adopt(place));
        let typed = rows.iter().position(|row| row.typed().is_none()).unwrap_or(count);
        let taken = monitor.tick_block_of(&rows[..typed], |row| row.typed().unwrap_unchecked(), block);
        out.rows = block.rows();
        for (series, property) in out.properties.iter_mut().zip(spec::Property::ALL) {{
            *series = shell::Series::new(block.values(property), block.first_time(property));
        }}
        taken.map_err(|error| error.cause)?;
        if typed == count {{ Ok(()) }} else {{ Err(Refusal::NotAState) }}
    }})
}}
"#
    )
}

fn function(monitor: &Monitor, call: &Call) -> String {
    let (name, function) = (call.name, monitor.names.own(call.name));
    let each = call.parameters.iter().map(|parameter| match parameter {
        Parameter::Time => ("time_ns: i64, ", "mstlo::Time::from_nanos(time_ns), "),
        Parameter::Row => (
            "row: *const Row, ",
            "shell::read(row)?.typed().ok_or(Refusal::NotAState)?, ",
        ),
        Parameter::PartialRow => (
            "row: *const Row, missing: *const Missing, ",
            "shell::read(row)?
            .partial(shell::read(missing).unwrap_or(rt::bytemuck::zeroed()))
            .ok_or(Refusal::NotAState)?, ",
        ),
        Parameter::Most => ("most: u32, ", "most, "),
    });
    let (parameters, arguments): (String, String) = each.unzip();
    let prepare = match call.parameters.iter().any(|it| *it != Parameter::Time) {
        true => set_params(monitor),
        false => String::new(),
    };
    let may_fail = if arguments.is_empty() { "" } else { "?" };
    let report = match call.is_nominal {
        true => "shell::Verdict<Number>",
        false => "Report",
    };
    format!(
        r#"
#[unsafe(no_mangle)]
unsafe extern "C" fn {function}(
    handle: *mut Handle, {parameters}callback: Callback<{report}>, user: *mut c_void,
) -> i32 {{
    Handle::enter(handle, |monitor, params| {{
        {prepare}
        monitor.{name}({arguments}shell::closure(callback, user)?){may_fail};
        Ok(())
    }})
}}
"#
    )
}
