//! `mstlo explain`: what a spec reads, how far it looks, and what it costs.

use std::fmt::Write as _;

use std::io::{self, Write as _};

use anyhow::{Result, bail};
use indicatif::HumanBytes;
use mstlo_runtime::Time;
use mstlo_spec::Options;
use mstlo_spec::dag::{Bounds, Dag, Named, Node, NodeId, Timing};
use mstlo_spec::plan::{Footprint, Plan};

use crate::args::{End, ExplainArgs, Until};

use crate::spec::{self, Spec};
use crate::subformulas::{reaches, with_roots};
use mstlo_logs::text::{Exact, count, printable};

pub fn explain(args: &ExplainArgs) -> Result<()> {
    let text = if args.rust {
        rust(args)?
    } else {
        summary(args)?
    };
    crate::ignoring_closed_pipe(io::stdout().write_all(text.as_bytes()))
}

fn summary(args: &ExplainArgs) -> Result<String> {
    let dag = spec::lower(&spec::read(args.file.as_deref(), &args.spec)?, &args.spec)?;
    let values = spec::param_values(&dag, &args.spec)?;
    let spec = Spec::new(dag.clone(), &values, &args.spec);
    let mut out = match dag.timing {
        Timing::Clocked { period } => {
            format!("time: clocked, a row every {}\n", Time::from_nanos(period))
        }
        Timing::Timed { min_gap: None } => "time: timed, rows at any times\n".into(),
        Timing::Timed { min_gap: Some(gap) } => {
            format!(
                "time: timed, rows at least {} apart\n",
                Time::from_nanos(gap)
            )
        }
    };
    writeln!(out, "\nsignals:")?;
    for signal in &dag.signals {
        let unused = if signal.used { "" } else { " (unused)" };
        writeln!(
            out,
            "  {}{unused}{}",
            printable(&signal.name),
            comment(&signal.doc)
        )?;
    }
    if !dag.params.is_empty() {
        writeln!(out, "\nvariables:")?;
    }
    for (param, value) in dag.params.iter().zip(&values) {
        let value = value.map_or(" (not set)".into(), |value| format!(" = {}", Exact(value)));
        writeln!(
            out,
            "  ${}{value}{}",
            printable(&param.name),
            comment(&param.doc)
        )?;
    }
    writeln!(out, "\nproperties:")?;
    let reaches = reaches(&dag);
    for property in &dag.properties {
        writeln!(
            out,
            "  {} = {}",
            printable(&property.name),
            printable(&property.text)
        )?;
        let horizon = match property.horizon {
            Some(ticks) => duration(&spec, ticks),
            None if reaches[property.root].needs_whole_trace => {
                "unbounded; the whole log is kept in memory".into()
            }
            None => "unbounded; judged at the first row".into(),
        };
        writeln!(out, "    horizon: {horizon}")?;
    }
    write_state(&mut out, &dag)?;
    writeln!(out, "\noperators:")?;
    let width = dag.nodes.len().to_string().len() + 1;
    for node in 0..dag.nodes.len() {
        let line = format!(
            "{:>width$}  {}{}",
            format!("#{node}"),
            operator(&spec, node),
            names(&dag, node)
        );
        writeln!(out, "  {}", printable(&line))?;
    }
    Ok(out)
}

fn comment(doc: &str) -> String {
    doc.lines()
        .next()
        .map_or(String::new(), |line| format!("  # {}", printable(line)))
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
    let reaches = reaches(dag);
    let roots = dag.properties.iter().map(|property| property.root);
    let streamed: Vec<_> = roots
        .filter(|&root| !reaches[root].needs_whole_trace)
        .collect();
    if streamed.is_empty() {
        return Ok(writeln!(out, "\nstate: grows with the log")?);
    }
    let dag = with_roots(dag, &streamed);
    let plan = Plan::new(&dag);
    writeln!(out, "\nstate in windows:")?;
    for (semantics, footprint) in [
        ("DelayedQuantitative", Footprint::Robustness),
        ("DelayedQualitative", Footprint::Boolean),
        ("EagerQualitative", Footprint::Eager),
        ("Rosi", Footprint::Intervals),
    ] {
        let bytes = HumanBytes(plan.state_bytes(&dag, footprint) as u64);
        writeln!(out, "  {semantics:20} {bytes}")?;
    }
    Ok(())
}

/// A node, with its operands by number.
fn operator(spec: &Spec, node: NodeId) -> String {
    let window = |Bounds { start, end }| {
        let time = |ticks| Time::from_nanos(spec.nanos(ticks)).to_string();
        format!("[{}, {}]", time(start), end.map_or("inf".into(), time))
    };
    match spec.dag.nodes[node] {
        Node::Const(_) | Node::Compare(..) | Node::NonZero(_) => spec.dag.describe(node),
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

/// The `let`s and properties that a node is.
fn names(dag: &Dag, node: NodeId) -> String {
    let lets = dag
        .lets
        .iter()
        .filter(|named| named.value == Named::Formula(node));
    let properties = dag
        .properties
        .iter()
        .filter(|property| property.root == node);
    let lets = lets.map(|named| format!("  (let {})", named.name));
    lets.chain(properties.map(|property| format!("  (property {})", property.name)))
        .collect()
}

/// The module that a build script would write.
fn rust(args: &ExplainArgs) -> Result<String> {
    let options = &args.spec;
    if !options.set.is_empty() || options.end == End::Truncate {
        bail!(
            "--set and --end do not apply to --rust: the program sets `params` and calls `finish`"
        );
    }
    let source = spec::read(args.file.as_deref(), options)?;
    let timing = spec::lower(&source, options)?.timing;
    let text = source.text().unwrap_or_default();
    let (mut text, name) = match &args.file {
        Some(file) => (
            text.to_owned(),
            file.file_stem().unwrap_or_default().to_string_lossy(),
        ),
        None => (format!("property formula = {text}\n;"), "formula".into()),
    };
    // Generated code takes all from the spec, so options that change it become statements.
    let statements = [
        options.period.map(|period| format!("\nperiod {period}ns;")),
        (options.until == Until::Closed).then(|| "\nuntil closed;".into()),
    ];
    for statement in statements.into_iter().flatten() {
        // It does not parse if the spec has such a statement already.
        if mstlo_spec::Spec::parse(&format!("{text}{statement}")).is_ok() {
            text += &statement;
        }
    }
    let spec = mstlo_spec::Spec::parse_for_codegen(&text)?;
    if spec.lower(&Options::default())?.timing != timing {
        bail!(
            "with --rust, --period cannot replace the spec's `period` or `min_gap`; edit the spec"
        );
    }
    let state_limit = options.state_limit.saturating_mul(1 << 20);
    Ok(mstlo_codegen::module_source(&spec, &name, state_limit)?)
}
