//! Words for an expression of the wrong sort.

use super::{Scope, Sort};
use crate::{
    Code, Diagnostic,
    ast::{
        Ast, Declared, Definition, ExprId, Op, Past,
        print::{excerpt, symbol},
    },
    dag::{Comparison, Enum, SignalKind},
    nearest_name,
    text::{
        diagnostic::brief,
        names::{WrittenText, shown},
    },
};

/// What an expression of this sort is called.
fn noun(ast: &Ast, scope: &Scope, sort: Sort) -> &'static str {
    match sort {
        Sort::Formula => "formula",
        Sort::Time => "time",
        Sort::Window => "window",
        Sort::Label(id) | Sort::Labelled(id) => match &ast.exprs[id].op {
            Op::Text(_) => "text",
            Op::Name(name) if matches!(scope.kinds.get(name), Some(SignalKind::Text(_))) => "text",
            _ => "state",
        },
        _ => "number",
    }
}

fn found(ast: &Ast, scope: &Scope, expected: &str, id: ExprId) -> Diagnostic {
    let (noun, text) = (noun(ast, scope, scope.sorts[id]), excerpt(ast, id));
    Code::WrongType.with(format!("expected a {expected}, found the {noun} `{text}`"))
}

/// How a state, a text or a window is to be used.
fn label_help(ast: &Ast, scope: &Scope, id: ExprId) -> Option<String> {
    if scope.sorts[id] == Sort::Window {
        return Some(
            "it takes the place of a function's time, as in `count(retry, since reset)`".to_owned(),
        );
    }
    let (Sort::Label(origin) | Sort::Labelled(origin)) = scope.sorts[id] else {
        return None;
    };
    let text = excerpt(ast, id);
    Some(match (scope.sorts[id], &ast.exprs[origin].op) {
        (Sort::Labelled(_), Op::Name(name)) => {
            let example = example(&scope.kinds[name]);
            format!("it compares only by `==` and `!=`, as in `{text} == {example}`")
        }
        (_, Op::Text(_)) => {
            "a text is compared with a signal by `==` or `!=`; a name goes in double quotes"
                .to_owned()
        }
        _ => format!(
            "compare it with a signal that has its type, as in `signal mode: Mode;` and `mode == {text}`"
        ),
    })
}

fn example(kind: &SignalKind) -> String {
    match kind {
        SignalKind::State(all) => all.states.first().map_or("…".into(), |it| shown(&it.name)),
        SignalKind::Text(texts) => WrittenText(&texts[0]).to_string(),
        SignalKind::Number | SignalKind::Bool => "true".to_owned(),
    }
}

pub(super) fn not_a_formula(ast: &Ast, scope: &Scope, id: ExprId) -> Diagnostic {
    let text = excerpt(ast, id);
    let help = label_help(ast, scope, id).unwrap_or_else(|| match ast.exprs[id].op {
        Op::Number(_) => {
            format!("compare a signal with it, as in `x > {text}`, or write `true` or `false`")
        }
        _ if scope.sorts[id] == Sort::Time => {
            format!("a time belongs in a window, as in `F[0, {text}] …`")
        }
        _ => format!("compare it with something, as in `{text} > 0`"),
    });
    found(ast, scope, "formula", id).help(help)
}

pub(super) fn not_a_number(ast: &Ast, scope: &Scope, id: ExprId, user: &Op) -> Diagnostic {
    let help = label_help(ast, scope, id).unwrap_or_else(|| match (user, &ast.exprs[id].op) {
        (Op::Compare(Comparison::Eq | Comparison::Ne), Op::Truth(_)) => {
            "a signal is true where it is not 0: write `x != 0` or `x == 0`".to_owned()
        }
        (Op::Compare(Comparison::Eq | Comparison::Ne), _) => {
            "to say that two formulas agree, write `p <-> q`".to_owned()
        }
        (Op::Past(Past::Changed, _), _) => {
            "a formula changes where `rise(p) || fall(p)` holds".to_owned()
        }
        (Op::Past(Past::Previous, _), _) => {
            "compare outside it, as in `previous(x) > 0`; a formula at the tick before is `prev p`"
                .to_owned()
        }
        (Op::If | Op::Past(..) | Op::When, _) => format!(
            "`{}` takes a number here; `if(p, 1, 0)` makes one of a formula",
            symbol(user)
        ),
        _ => format!(
            "`{}` takes numbers; formulas take `!`, `&&`, `||` and `->`",
            symbol(user)
        ),
    });
    found(ast, scope, "number", id).help(help)
}

pub(super) fn stray_time(ast: &Ast, id: ExprId) -> Diagnostic {
    let written = ast.text_at(ast.exprs[id].span);
    let written = if written.is_empty() || written.len() > 60 {
        excerpt(ast, id)
    } else {
        brief(written)
    };
    Code::WrongType.with(format!("expected a number, found the time `{written}`")).help(
        "a signal has no unit: write a plain number, or divide a time by the signal's unit, as in `deadline / 1ms`",
    )
}

fn listed(of: &Enum) -> String {
    const MOST: usize = 12;
    let first = of.states.iter().take(MOST);
    let mut names = Vec::from_iter(first.map(|it| format!("`{}`", shown(&it.name))));
    names.extend((of.states.len() > MOST).then(|| "…".to_owned()));
    let (owner, names) = (shown(&of.name), names.join(", "));
    format!("the states of `{owner}` are {names}")
}

/// `label` is no value of `signal`.
pub(super) fn unknown_label(
    ast: &Ast,
    kind: &SignalKind,
    signal: ExprId,
    label: ExprId,
) -> Diagnostic {
    let (SignalKind::State(states), Op::Name(name) | Op::Text(name) | Op::State(_, name)) =
        (kind, &ast.exprs[label].op)
    else {
        return not_a_label(ast, kind, signal, label);
    };
    let (label, owner) = (excerpt(ast, label), shown(&states.name));
    let help = match nearest_name(name, states.states.iter().map(|state| &*state.name)) {
        Some(meant) => format!("did you mean `{owner}::{}`?", shown(meant)),
        None => listed(states),
    };
    let message = format!("`{label}` is not a state of `{owner}`");
    Code::UnknownName.with(message).help(help)
}

/// `signal` is compared with `other`, which is not of its kind.
pub(super) fn not_a_label(
    ast: &Ast,
    kind: &SignalKind,
    signal: ExprId,
    other: ExprId,
) -> Diagnostic {
    let (signal, other) = (excerpt(ast, signal), excerpt(ast, other));
    if let SignalKind::State(states) = kind {
        let owner = shown(&states.name);
        let message = format!("`{signal}` is a state of `{owner}`, but `{other}` is not");
        return Code::WrongType.with(message).help(listed(states));
    }
    let message = format!("`{signal}` is text, so it cannot be compared with `{other}`");
    let text = example(kind);
    let help =
        format!("compare it with a text such as `{text}`, or declare its states with `enum`");
    Code::WrongType.with(message).help(help)
}

pub(super) fn temporal_condition(ast: &Ast, inner: ExprId, outer: ExprId) -> Diagnostic {
    let (own, function) = (symbol(&ast.exprs[inner].op), symbol(&ast.exprs[outer].op));
    let help = match function {
        "if" => {
            "a condition may have only events, such as `rise`; to choose between formulas, write `(p && q) || (!p && r)`"
        }
        _ => {
            "a condition may have only events, such as `rise`, and functions of the past, such as `time_since(p) < 2s`"
        }
    };
    let error = Code::WrongType.with(format!(
        "the temporal operator `{own}` cannot stand inside `{function}`"
    ));
    let label = match ast.exprs[outer].op {
        Op::Since | Op::When => "it is in the condition after this",
        _ => "it is inside this function",
    };
    let error = error.related(ast.exprs[outer].head, label);
    ast.blame(inner, error.help(help))
}

pub(super) fn not_constant(
    ast: &Ast,
    definition: &Declared<Definition>,
    part: ExprId,
) -> Diagnostic {
    let name = shown(&definition.name);
    let error = Code::NotConstant.with(format!(
        "the const `{name}` depends on `{}`, which can change",
        excerpt(ast, part)
    ));
    ast.blame(part, error.help(format!("name it with `let {name} = …;`")))
}
