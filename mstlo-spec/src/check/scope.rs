//! What each name refers to, and an order in which to visit expressions through `let`s.

use std::collections::{HashMap, hash_map::Entry};

use crate::{
    Diagnostic,
    ast::{Ast, Declared, ExprId, Op},
    diagnostic::Report,
    names::shown,
    nearest_name,
    source::Span,
};

/// What an [`Op::Name`] refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binding {
    /// A signal; also stands for any expression that is not a name.
    Signal,
    /// An index into [`Ast::lets`].
    Let(usize),
    /// A mistake that has been reported.
    Invalid,
}

#[derive(Clone, Debug)]
pub(crate) struct Scope {
    /// By expression.
    pub bindings: Vec<Binding>,
    /// The expressions of all properties and `let`s, each after all that it depends on.
    pub order: Vec<ExprId>,
    /// How many at the start of `order` some property depends on.
    used: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    New,
    Entered,
    Done,
}

impl Scope {
    pub fn resolve(ast: &Ast, report: &mut Report) -> Self {
        check_duplicates(ast, report);
        let signals = ast
            .signals
            .iter()
            .map(|signal| (&*signal.name, Binding::Signal));
        let lets = ast.lets.iter().enumerate().rev();
        let lets = lets.map(|(index, definition)| (&*definition.name, Binding::Let(index)));
        let declared: HashMap<&str, Binding> = lets.chain(signals).collect();
        let bind = |(id, op): (ExprId, &Op)| match op {
            Op::Name(name) => match declared.get(&**name) {
                Some(&binding) => binding,
                None if ast.signals.is_empty() => Binding::Signal,
                None => {
                    report.add_with(|| ast.blame(id, unknown_name(ast, name)));
                    Binding::Invalid
                }
            },
            _ => Binding::Signal,
        };
        let mut scope = Self {
            bindings: ast
                .exprs
                .iter()
                .map(|expr| &expr.op)
                .enumerate()
                .map(bind)
                .collect(),
            order: Vec::new(),
            used: 0,
        };
        let mut visits = vec![Visit::New; ast.exprs.len()];
        for property in &ast.properties {
            scope.visit(ast, property.value, &mut visits, report);
        }
        scope.used = scope.order.len();
        for definition in &ast.lets {
            scope.visit(ast, definition.value, &mut visits, report);
        }
        scope
    }

    /// The expressions that some property depends on, each after its operands.
    pub fn used(&self) -> &[ExprId] {
        &self.order[..self.used]
    }

    /// The value of the `let` that an expression names.
    pub fn definition(&self, ast: &Ast, id: ExprId) -> Option<ExprId> {
        match self.bindings[id] {
            Binding::Let(index) => Some(ast.lets[index].value),
            Binding::Signal | Binding::Invalid => None,
        }
    }

    /// Adds `root` and what it depends on to the order, and cuts any cycle of `let`s.
    fn visit(&mut self, ast: &Ast, root: ExprId, visits: &mut [Visit], report: &mut Report) {
        let mut pending = vec![(root, false)];
        while let Some((id, is_leaving)) = pending.pop() {
            if is_leaving {
                visits[id] = Visit::Done;
                self.order.push(id);
            } else if visits[id] == Visit::New {
                visits[id] = Visit::Entered;
                pending.push((id, true));
                pending.extend(ast.exprs[id].operands().iter().rev().map(|&p| (p, false)));
                let Binding::Let(index) = self.bindings[id] else {
                    continue;
                };
                let definition = &ast.lets[index];
                if visits[definition.value] == Visit::Entered {
                    report.add(ast.blame(id, cycle(definition)));
                    self.bindings[id] = Binding::Invalid;
                } else {
                    pending.push((definition.value, false));
                }
            }
        }
    }
}

fn cycle(definition: &Declared<ExprId>) -> Diagnostic {
    let name = shown(&definition.name);
    Diagnostic::error(format!("`{name}` is defined in terms of itself"))
        .related(definition.span, "its definition leads to this use")
        .help("a `let` only names an expression; for earlier values use `H`, `O`, `S` or `prev`")
}

fn unknown_name(ast: &Ast, name: &str) -> Diagnostic {
    let written = shown(name);
    let signals = ast.signals.iter().map(|signal| &*signal.name);
    let lets = ast.lets.iter().map(|definition| &*definition.name);
    let help = if ast.params.iter().any(|param| &*param.name == name) {
        format!("a param is read with a `$`: `${written}`")
    } else if ast
        .properties
        .iter()
        .any(|property| &*property.name == name)
    {
        format!(
            "a property cannot be used in a formula; name its formula with `let {written} = …;`"
        )
    } else if let Some(meant) = nearest_name(name, signals.chain(lets)) {
        format!("did you mean `{}`?", shown(meant))
    } else {
        format!("declare it with `signal {written};`")
    };
    let what = if ast.lets.is_empty() {
        "signal"
    } else {
        "signal or `let`"
    };
    Diagnostic::error(format!("unknown {what} `{written}`")).help(help)
}

/// Signals and `let`s share their names; params and properties each have their own.
fn check_duplicates(ast: &Ast, report: &mut Report) {
    fn place<T>(declared: &Declared<T>) -> (&str, Span) {
        (&declared.name, declared.span)
    }
    let mut operands: Vec<_> = ast
        .signals
        .iter()
        .map(place)
        .chain(ast.lets.iter().map(place))
        .collect();
    operands.sort_by_key(|(_, span)| span.start);
    let params = ast.params.iter().map(place).collect();
    let properties = ast.properties.iter().map(place).collect();
    for names in [operands, params, properties] {
        let mut seen = HashMap::new();
        for (name, span) in names {
            match seen.entry(name) {
                Entry::Vacant(entry) => _ = entry.insert(span),
                Entry::Occupied(first) => report.add(
                    Diagnostic::error(format!("`{}` is declared twice", shown(name)))
                        .at(span)
                        .related(*first.get(), "first declared here")
                        .help("rename or remove one of them"),
                ),
            }
        }
    }
}
