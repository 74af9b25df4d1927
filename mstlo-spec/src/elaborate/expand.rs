//! Writes out the patterns, arrays and families of each statement.

use std::collections::HashMap;

use super::{
    calls,
    output::Output,
    shorthands::Arrays,
    walk::{Arguments, Purpose, Walk},
};
use crate::{
    ast::{
        Ast, Declared, Definition, ExprId, Member, Op, Origin, Shorthand, names,
        print::{Extent, as_operand, print},
    },
    text::{names::Written, report::Report},
};

/// A copy of `written` that uses no [`Op::Call`] and no [`Op::Shorthand`], and the expressions of it
/// whose values that took.
pub(super) fn expand(written: &Ast, report: &mut Report) -> (Ast, Vec<ExprId>) {
    let ast = Ast {
        exprs: Vec::new(),
        signals: Vec::new(),
        properties: Vec::new(),
        ..written.clone()
    };
    let mut walk = Walk {
        written,
        calls: calls::resolve(written, report),
        out: Output::new(ast, report),
        arrays: Arrays::default(),
        purpose: Purpose::Use,
    };
    let mut copies = copy_consts(&mut walk);
    for signal in &written.signals {
        let Some(indices) = signal.value.indices else {
            walk.out.ast.signals.push(signal.clone());
            continue;
        };
        let copy = walk.copy(indices, Arguments::new());
        copies.insert(indices, copy);
        walk.arrays.declare(&mut walk.out, signal, copy);
    }
    // Undeclared signals are numbered in the order of their copies, which must be that of the text.
    let mut properties = written.properties.iter().peekable();
    for root in roots(written) {
        match properties.next_if(|property| property.value == root) {
            Some(property) => copy_property(&mut walk, property),
            None if copies.contains_key(&root) => {}
            None => _ = copies.insert(root, walk.copy(root, Arguments::new())),
        }
    }
    copy_unused_patterns(&mut walk);
    let mut ast = walk.out.ast;
    let spacings = ast.period.iter_mut().chain(&mut ast.min_gap);
    let spacings = spacings.filter_map(|(spacing, _)| spacing.written.as_mut());
    for root in ast
        .lets
        .iter_mut()
        .map(|it| &mut it.value.root)
        .chain(spacings)
    {
        *root = copies[root];
    }
    blank_unused(&mut ast, &walk.arrays.spent);
    (ast, walk.out.computed)
}

/// The expressions outside patterns that are no operand: the values of statements, and what is left
/// of those with a syntax error.
fn roots(ast: &Ast) -> impl Iterator<Item = ExprId> {
    let mut is_root = vec![true; ast.exprs.len()];
    for pattern in &ast.patterns {
        is_root[pattern.value.body.clone()].fill(false);
    }
    for &operand in ast.exprs.iter().flat_map(|expr| &expr.operands) {
        is_root[operand] = false;
    }
    // A property's own pair is a family. Any other is left of a statement with a syntax error.
    let is_property = move |id| {
        ast.properties
            .binary_search_by_key(&id, |it| it.value)
            .is_ok()
    };
    let is_stray_pair = move |id: ExprId| ast.exprs[id].op.is_pair() && !is_property(id);
    (0..is_root.len()).filter(move |&id| is_root[id] && !is_stray_pair(id))
}

/// Ranges and indices need the `const`s, so those come first. Returns the copy of each one's value.
fn copy_consts(walk: &mut Walk<'_>) -> HashMap<ExprId, ExprId> {
    let written = walk.written;
    let mut may_loop: Vec<bool> = Vec::with_capacity(written.exprs.len());
    for expr in &written.exprs {
        let own = matches!(expr.op, Op::Shorthand(_) | Op::Call(_));
        may_loop.push(own || expr.operands.iter().any(|&x| may_loop[x]));
    }
    let mut consts: Vec<_> = written.lets.iter().filter(|it| it.value.is_const).collect();
    consts.sort_by_key(|it| may_loop[it.value.root]);
    let copy = |definition: &Declared<Definition>| {
        let copy = walk.copy(definition.value.root, Arguments::new());
        walk.out.constants.define(&definition.name, copy);
        (definition.value.root, copy)
    };
    consts.into_iter().map(copy).collect()
}

fn copy_property<'a>(walk: &mut Walk<'a>, property: &'a Declared<ExprId>) {
    let add = |walk: &mut Walk<'a>, name, formula, bound, member| {
        let value = walk.copy(formula, bound);
        let ast = &mut walk.out.ast;
        ast.properties.push(Declared {
            name,
            value,
            ..property.clone()
        });
        ast.origins.push(Origin { formula, member });
    };
    let (written, family) = (walk.written, &property.name);
    let Some(each) = walk.as_loop(property.value) else {
        return add(walk, family.clone(), property.value, Arguments::new(), None);
    };
    let members = walk.copy(each.members, Arguments::new());
    let members = walk.arrays.members(&mut walk.out, members, each.variable);
    let Some((variable, members)) = walk.variable_name(&each, &Arguments::new()).zip(members)
    else {
        return;
    };
    let work = walk.work_of(each.body, 2 * family.len() + property.doc.len());
    let span = written.exprs[each.members].span;
    if !walk.out.can_grow(work.saturating_mul(members.len()), span) {
        return;
    }
    for (number, value) in members {
        let (label, text) = member_texts(written, each.members, number);
        let member = Member {
            family: family.clone(),
            variable: variable.clone(),
            value: text.into(),
        };
        let (name, bound) = (format!("{family}[{label}]"), [(&**variable, value)]);
        add(walk, name.into(), each.body, bound.into(), Some(member));
    }
}

/// What stands for a family's member in its name, and in its formula.
fn member_texts(written: &Ast, members: ExprId, number: i64) -> (String, String) {
    match &written.exprs[members].op {
        Op::Shorthand(Shorthand::Set) => {
            let id = written.exprs[members].operands[number as usize];
            let label = match &written.exprs[id].op {
                Op::Name(name) | Op::Text(name) | Op::State(_, name) => name.to_string(),
                _ => print(written, id, Extent::WHOLE),
            };
            (label, as_operand(written, id))
        }
        Op::Name(array) => (number.to_string(), format!("{}[{number}]", Written(array))),
        _ if number < 0 => (number.to_string(), format!("({number})")),
        _ => (number.to_string(), number.to_string()),
    }
}

/// Copies each pattern that nothing uses, with no values for its arguments, so that it is checked.
fn copy_unused_patterns(walk: &mut Walk<'_>) {
    let written = walk.written;
    for pattern in &written.patterns {
        if !walk.out.ast.consumed.contains(&pattern.name) {
            walk.purpose = match written.is_in_used_file(pattern.span.start) {
                true => Purpose::TrialOfUsedFile,
                false => Purpose::Trial,
            };
            let body = pattern.value.body.end - 1;
            let unknown = walk.out.invalid(&written.exprs[body]);
            let arguments = names(&pattern.value.arguments).map(|name| (name, unknown));
            let trial = walk.copy(body, arguments.collect());
            walk.out.ast.trials.push(trial);
        }
    }
}

/// Erases the names among `spent` that no statement reads, so that none is taken for a signal.
fn blank_unused(ast: &mut Ast, spent: &[ExprId]) {
    let mut is_read = vec![false; ast.exprs.len()];
    (ast.properties.iter().map(|it| it.value))
        .chain(ast.lets.iter().map(|it| it.value.root))
        .chain(ast.trials.iter().copied())
        .for_each(|root| is_read[root] = true);
    for (id, expr) in ast.exprs.iter().enumerate().rev() {
        if is_read[id] {
            expr.operands.iter().for_each(|&x| is_read[x] = true);
        }
    }
    for &id in spent.iter().filter(|&&id| !is_read[id]) {
        if let Op::Name(name) = &ast.exprs[id].op {
            ast.consumed.insert(name.clone());
            ast.exprs[id].op = Op::Invalid;
        }
    }
}
