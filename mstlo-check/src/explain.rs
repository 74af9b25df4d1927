//! What a spec reads, how far it looks, and what it costs.

use std::fmt::Write;

use anyhow::Result;
use mstlo_logs::text::{Exact, count, printable};
use mstlo_runtime::Time;
use mstlo_spec::dag::{Bounds, Dag, Named, Node, NodeId, SignalKind, Timing};
use mstlo_spec::plan::{Footprint, Plan};

use crate::spec::{Spec, SpecOptions};

/// Describes a spec's signals, horizons, state size and operators.
pub fn explain(source: &mstlo_spec::Spec, options: &SpecOptions) -> Result<String> {
    let options = &mut options.clone();
    let source = &options.take_consts(source)?;
    let dag = options.lower(source)?;
    let values = options.param_values(source, &dag)?;
    let spec = Spec::from_dag(dag.clone(), &values, options);
    let mut out = match (spec.period(), spec.min_gap()) {
        (Some(period), _) => format!("time: clocked, a row every {}\n", Time::from_nanos(period)),
        (_, Some(gap)) => format!(
            "time: timed, rows at least {} apart\n",
            Time::from_nanos(gap)
        ),
        _ => "time: timed, rows at any times\n".into(),
    };
    writeln!(out, "\nsignals:")?;
    for signal in &dag.signals {
        let unused = if signal.used { "" } else { " (unused)" };
        let line = format!("{}{}{unused}", signal.name, kind(&signal.kind));
        entry(&mut out, &line, &signal.doc);
    }
    if !dag.params.is_empty() {
        writeln!(out, "\nvariables:")?;
    }
    for (param, value) in dag.params.iter().zip(&values) {
        let value = value.map_or(" (not set)".into(), |value| format!(" = {}", Exact(value)));
        entry(&mut out, &format!("${}{value}", param.name), &param.doc);
    }
    writeln!(out, "\nproperties:")?;
    let reaches = dag.reaches();
    for property in &dag.properties {
        entry(
            &mut out,
            &format!("{} = {}", property.name, property.text),
            "",
        );
        let horizon = match property.horizon {
            Some(ticks) => duration(&spec, ticks),
            None if reaches[property.root].needs_whole_trace => {
                "unbounded and nested; `check` judges it, but no monitor does".into()
            }
            None => "unbounded; a monitor answers for the first row".into(),
        };
        writeln!(out, "    horizon: {horizon}")?;
    }
    write_state(&mut out, &dag)?;
    writeln!(out, "\noperators:")?;
    let width = dag.nodes.len().to_string().len() + 1;
    for (node, names) in names(&dag).iter().enumerate() {
        let (number, operator) = (format!("#{node}"), operator(&spec, node));
        entry(
            &mut out,
            &format!("{number:>width$}  {operator}{names}"),
            "",
        );
    }
    Ok(out)
}

fn kind(kind: &SignalKind) -> String {
    match kind {
        SignalKind::Number => String::new(),
        SignalKind::Bool => ": bool".into(),
        SignalKind::State(states) => {
            let names = (states.states.iter()).map(|it| format!("{} = {}", it.name, it.code));
            let names = Vec::from_iter(names).join(", ");
            format!(": {} {{ {names} }}", states.name)
        }
        SignalKind::Text(_) => ": text".into(),
    }
}

/// Writes a line of a list, with the first line of `doc` as its comment.
fn entry(out: &mut String, line: &str, doc: &str) {
    let comment = String::from_iter(doc.lines().next().map(|first| format!("  # {first}")));
    *out += &format!("  {}{}\n", printable(line), printable(&comment));
}

fn duration(spec: &Spec, ticks: i64) -> String {
    let time = Time::from_nanos(spec.nanos(ticks));
    match spec.period() {
        Some(_) => format!("{time} ({})", count(ticks as u64, "row")),
        None => time.to_string(),
    }
}

fn write_state(out: &mut String, dag: &Dag) -> Result<()> {
    if dag.timing == (Timing::Timed { min_gap: None }) {
        let growth =
            "grows with the rows in the longest window; `period` or `min_gap` fixes its size";
        return Ok(writeln!(out, "\nstate: {growth}")?);
    }
    let reaches = dag.reaches();
    let streamed = Vec::from_iter(dag.roots().filter(|&root| !reaches[root].needs_whole_trace));
    if streamed.is_empty() {
        return Ok(writeln!(out, "\nstate: grows with the log")?);
    }
    let dag = dag.with_roots(&streamed);
    let plan = Plan::new(&dag);
    writeln!(out, "\nstate in windows:")?;
    for (semantics, footprint) in [
        ("DelayedQuantitative", Footprint::Robustness),
        ("DelayedQualitative", Footprint::Boolean),
        ("EagerQualitative", Footprint::Eager),
        ("Rosi", Footprint::Intervals),
    ] {
        let bytes = size(plan.monitor_bytes(&dag, footprint));
        writeln!(out, "  {semantics:20} {bytes}")?;
    }
    Ok(())
}

fn size(bytes: usize) -> String {
    let units = ["B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
    match bytes.max(1).ilog(1024) {
        0 => format!("{bytes} B"),
        power => {
            let number = bytes as f64 / 1024_f64.powi(power as i32);
            format!("{number:.2} {}", units[power as usize])
        }
    }
}

/// A node, with its operands by number.
fn operator(spec: &Spec, node: NodeId) -> String {
    let window = |Bounds { start, end }| {
        let time = |ticks| Time::from_nanos(spec.nanos(ticks)).to_string();
        format!("[{}, {}]", time(start), end.map_or("inf".into(), time))
    };
    match spec.dag.nodes[node] {
        Node::Const(_) | Node::Compare(..) | Node::Flag(_) => spec.dag.describe(node),
        Node::Not(p) => format!("!#{p}"),
        Node::And(p, q) => format!("#{p} && #{q}"),
        Node::Or(p, q) => format!("#{p} || #{q}"),
        Node::Globally(bounds, p) => format!("G{} #{p}", window(bounds)),
        Node::Eventually(bounds, p) => format!("F{} #{p}", window(bounds)),
        Node::Historically(bounds, p) => format!("H{} #{p}", window(bounds)),
        Node::Once(bounds, p) => format!("O{} #{p}", window(bounds)),
        Node::Until(bounds, p, q) => format!("#{p} U{} #{q}", window(bounds)),
        Node::Since(bounds, p, q) => format!("#{p} S{} #{q}", window(bounds)),
    }
}

/// For each node, the `let`s and properties that it is.
fn names(dag: &Dag) -> Vec<String> {
    let mut names = vec![String::new(); dag.nodes.len()];
    for named in &dag.lets {
        if let Named::Formula(node) = named.value {
            names[node] += &format!("  (let {})", named.name);
        }
    }
    for property in &dag.properties {
        names[property.root] += &format!("  (property {})", property.name);
    }
    names
}
