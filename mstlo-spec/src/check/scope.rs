//! What each name refers to, and an order in which to visit expressions through `let`s.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use super::sort::Sort;
use crate::{
    Code, Diagnostic,
    ast::{Ast, Declared, Definition, ExprId, Op, names},
    dag::{Enum, Integer, SignalKind},
    nearest_name,
    text::{
        names::{did_you_mean, shown},
        report::Report,
    },
};

/// What an [`Op::Name`] refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binding {
    /// A signal; also stands for any expression that is not a name.
    Signal,
    /// An index into [`Ast::lets`].
    Let(usize),
    /// A state, of whichever `enum` it is compared with.
    State,
    /// A mistake that has been reported.
    Invalid,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Scope {
    /// By expression.
    pub bindings: Vec<Binding>,
    /// The expressions of all properties and `let`s, each after all that it depends on.
    pub order: Vec<ExprId>,
    /// How many at the start of `order` some property depends on.
    used: usize,
    /// By expression: itself, or for the name of a `let` what that stands for in the end.
    values: Vec<ExprId>,
    /// By expression.
    pub sorts: Vec<Sort>,
    pub enums: Vec<Arc<Enum>>,
    /// The signals that are not numbers.
    pub kinds: HashMap<Arc<str>, SignalKind>,
    /// The signals that have an integer type.
    pub integers: HashMap<Arc<str>, Integer>,
    pub arrays: HashSet<Arc<str>>,
    /// The comparisons of states, texts or Booleans, and the functions that give one a first value,
    /// with the code of each side that is a constant.
    pub tests: HashMap<ExprId, [Option<f64>; 2]>,
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    New,
    Entered,
    Done,
}

impl Scope {
    pub fn resolve(ast: &Ast, report: &mut Report) -> Self {
        let states = state_names(ast).map(|name| (name, Binding::State));
        let signals = names(&ast.signals).map(|name| (name, Binding::Signal));
        let lets = ast.lets.iter().enumerate().rev();
        let lets = lets.map(|(index, definition)| (&*definition.name, Binding::Let(index)));
        let declared: HashMap<&str, Binding> = states.chain(lets).chain(signals).collect();
        let arrays: HashSet<Arc<str>> = ast.arrays.iter().map(|it| it.name.clone()).collect();
        let bind = |id: ExprId| {
            let Op::Name(name) = &ast.exprs[id].op else {
                return Binding::Signal;
            };
            match declared.get(&**name) {
                Some(&binding) => return binding,
                None if arrays.contains(name) => {
                    report.add_with(|| ast.blame(id, whole_array(name)))
                }
                None if ast.signals.is_empty() => return Binding::Signal,
                None => report.add_with(|| ast.blame(id, unknown_name(ast, name))),
            }
            Binding::Invalid
        };
        let mut scope = Self {
            bindings: (0..ast.exprs.len()).map(bind).collect(),
            values: (0..ast.exprs.len()).collect(),
            arrays,
            ..Self::default()
        };
        let mut visits = scope.start_order(ast, 0..ast.properties.len(), report);
        let lets = ast.lets.iter().map(|definition| &definition.value.root);
        for &root in lets.chain(&ast.trials) {
            scope.visit(ast, root, &mut visits, report);
        }
        scope
    }

    /// Starts the order anew, with all that some properties, by their indices, depend on.
    fn start_order(
        &mut self,
        ast: &Ast,
        properties: impl Iterator<Item = usize>,
        report: &mut Report,
    ) -> Vec<Visit> {
        let mut visits = vec![Visit::New; ast.exprs.len()];
        self.order.clear();
        for index in properties {
            self.visit(ast, ast.properties[index].value, &mut visits, report);
        }
        self.used = self.order.len();
        visits
    }

    /// The expressions that some property depends on, each after its operands.
    pub fn used(&self) -> &[ExprId] {
        &self.order[..self.used]
    }

    /// The same scope, in which only some properties, by their indices, count as used.
    pub fn of_properties(&self, ast: &Ast, properties: &[usize]) -> Self {
        let mut scope = self.clone();
        scope.start_order(ast, properties.iter().copied(), &mut Report::default());
        scope
    }

    /// The expression itself, or what it stands for through any `let`s.
    pub fn value(&self, id: ExprId) -> ExprId {
        self.values[id]
    }

    /// The kind of the signal that a [`Sort::Labelled`] points to.
    pub fn kind(&self, ast: &Ast, signal: ExprId) -> &SignalKind {
        &self.kinds[self.signal(ast, signal).expect("a signal is a name")]
    }

    /// The signal that an expression names.
    pub fn signal<'a>(&self, ast: &'a Ast, id: ExprId) -> Option<&'a str> {
        match &ast.exprs[id].op {
            Op::Name(name) if self.bindings[id] == Binding::Signal => Some(name),
            _ => None,
        }
    }

    /// The value of the `let` that an expression names.
    pub fn definition(&self, ast: &Ast, id: ExprId) -> Option<ExprId> {
        match self.bindings[id] {
            Binding::Let(index) => Some(ast.lets[index].value.root),
            Binding::Signal | Binding::State | Binding::Invalid => None,
        }
    }

    /// What an expression is made of: its operands, or the value of the `let` that it names.
    pub fn parts(&self, ast: &Ast, id: ExprId) -> impl DoubleEndedIterator<Item = ExprId> {
        let operands = ast.exprs[id].operands.iter().copied();
        operands.chain(self.definition(ast, id))
    }

    /// The integer type of the signal that an expression names.
    pub fn integer(&self, ast: &Ast, id: ExprId) -> Option<Integer> {
        self.integers.get(self.signal(ast, id)?).copied()
    }

    /// Adds `root` and what it depends on to the order, and cuts any cycle of `let`s.
    fn visit(&mut self, ast: &Ast, root: ExprId, visits: &mut [Visit], report: &mut Report) {
        let mut pending = vec![(root, false)];
        while let Some((id, is_leaving)) = pending.pop() {
            if is_leaving {
                visits[id] = Visit::Done;
                self.order.push(id);
                if let Some(value) = self.definition(ast, id) {
                    self.values[id] = self.values[value];
                }
            } else if visits[id] == Visit::New {
                visits[id] = Visit::Entered;
                pending.push((id, true));
                pending.extend(ast.exprs[id].operands.iter().rev().map(|&p| (p, false)));
                let Binding::Let(index) = self.bindings[id] else {
                    continue;
                };
                let definition = &ast.lets[index];
                if visits[definition.value.root] == Visit::Entered {
                    report.add(ast.blame(id, cycle(definition)));
                    self.bindings[id] = Binding::Invalid;
                } else {
                    pending.push((definition.value.root, false));
                }
            }
        }
    }
}

fn state_names(ast: &Ast) -> impl Iterator<Item = &str> {
    ast.enums.iter().flat_map(|it| names(&it.value))
}

fn cycle(definition: &Declared<Definition>) -> Diagnostic {
    let name = shown(&definition.name);
    Code::Circular.with(format!("`{name}` is defined in terms of itself"))
        .related(definition.span, "its definition leads to this use")
        .help("a `let` only names an expression; for earlier values use `previous`, `ago`, `O` or `S`")
}

fn whole_array(name: &str) -> Diagnostic {
    let name = shown(name);
    Code::WrongType.with(format!("`{name}` is an array, and has no one value")).help(format!(
        "take an element, as in `{name}[1]`, or all of them, as in `max({name})` or `all(x in {name}: x > 0)`"
    ))
}

fn unknown_name(ast: &Ast, name: &str) -> Diagnostic {
    let written = shown(name);
    let known = names(&ast.signals).chain(names(&ast.lets));
    let help = if names(&ast.patterns).any(|it| it == name) {
        format!("a pattern is used with its arguments: `{written}(…)`")
    } else if names(&ast.params).any(|it| it == name) {
        format!("a param is read with a `$`: `${written}`")
    } else if names(&ast.properties).any(|it| it == name) {
        format!(
            "a property cannot be used in a formula; name its formula with `let {written} = …;`"
        )
    } else if let Some((array, index)) = name.rsplit_once('.')
        && index.parse::<usize>().is_ok()
    {
        match nearest_name(array, names(&ast.arrays)) {
            Some(meant) if meant != array => format!("did you mean the array `{}`?", shown(meant)),
            _ => format!(
                "declare an array that has it, as in `signal {}[0..={index}];`",
                shown(array)
            ),
        }
    } else if let Some(help) = did_you_mean(name, known.chain(state_names(ast))) {
        help
    } else {
        format!("declare it with `signal {written};`")
    };
    let what = if !ast.enums.is_empty() {
        "signal or state"
    } else if ast.lets.is_empty() {
        "signal"
    } else {
        "signal or `let`"
    };
    Code::UnknownName
        .with(format!("unknown {what} `{written}`"))
        .help(help)
}
