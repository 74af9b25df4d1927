//! Copies one written expression, with its patterns and loops written out. It keeps its own stack,
//! because a chain of patterns can be long.

use std::{collections::HashMap, sync::Arc};

use super::{
    output::{BYTES_PER_EXPRESSION, Output},
    shorthands::{self, Arrays},
};
use crate::{
    Code,
    ast::{Aggregate, Ast, Expr, ExprId, Op, Shorthand, names, print::excerpt},
    text::{names::shown, source::Span},
};

/// A pattern and its arguments.
type Instance = (usize, Vec<ExprId>);

/// What the arguments of one pattern, and the variables of the loops in it, stand for.
pub(super) type Arguments<'a> = HashMap<&'a str, ExprId>;

/// The ids here are of written expressions, but for the values that names stand for.
enum Task<'a> {
    /// Leave this expression's value on the stack.
    Visit(ExprId),
    /// Its operands' values are there.
    Build(ExprId),
    /// The value of a pattern's body is there.
    Return(Instance),
    /// What this aggregate's loop runs over is there.
    StartLoop(Aggregate, ExprId),
    Bind(&'a str, ExprId),
    /// So many values of the loop's body are there.
    EndLoop(Aggregate, ExprId, usize),
}

/// How much of a pattern's body is known where it is copied.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Use,
    /// Nothing uses the pattern, and its body is copied to be checked.
    Trial,
    /// Likewise in a used file, which may name signals that this spec lacks.
    TrialOfUsedFile,
}

pub(super) struct Walk<'a> {
    pub written: &'a Ast,
    /// The pattern of each use that can be written out.
    pub calls: HashMap<ExprId, usize>,
    pub out: Output<'a>,
    pub arrays: Arrays,
    pub purpose: Purpose,
}

/// The state of one [`Walk::copy`].
#[derive(Default)]
struct Stacks<'a> {
    tasks: Vec<Task<'a>>,
    values: Vec<ExprId>,
    /// One for the statement, and one for each pattern that is being written out.
    bound: Vec<Arguments<'a>>,
    /// The places of the loops that are running.
    loops: Vec<Span>,
    /// The values of the patterns within the outermost use of one.
    instances: HashMap<Instance, ExprId>,
}

/// The parts of `variable in members: body`.
pub(super) struct Loop<'a> {
    pub variable: &'a Expr,
    variable_id: ExprId,
    pub members: ExprId,
    pub body: ExprId,
}

impl<'a> Walk<'a> {
    /// The loop that a written expression is.
    pub fn as_loop(&self, id: ExprId) -> Option<Loop<'a>> {
        let exprs = &self.written.exprs;
        let (Op::Shorthand(Shorthand::Pair), &[each, body]) =
            (&exprs[id].op, &exprs[id].operands[..])
        else {
            return None;
        };
        let each = &exprs[each].operands;
        Some(Loop {
            variable: &exprs[each[0]],
            variable_id: each[0],
            members: each[1],
            body,
        })
    }

    /// The name of a loop's variable, unless that is a mistake.
    pub fn variable_name(
        &mut self,
        each: &Loop<'a>,
        bound: &Arguments<'a>,
    ) -> Option<&'a Arc<str>> {
        let error = match &each.variable.op {
            Op::Name(name) if !bound.contains_key(&**name) => return Some(name),
            Op::Invalid => return None,
            Op::Name(name) => {
                let name = shown(name);
                let message = format!("`{name}` is an argument or a loop's variable already");
                Code::Duplicate
                    .with(message)
                    .help("give this one another name")
            }
            _ => {
                let found = excerpt(self.written, each.variable_id);
                let message = format!("expected a name before `in`, found `{found}`");
                let help = "a loop is written like `all(i in 0..96: cell[i] < 4.2)`";
                Code::Syntax.with(message).help(help)
            }
        };
        self.out.refuse(each.variable.span, error)
    }

    /// The copy of `root`, in which the names in `bound` have those values.
    pub fn copy(&mut self, root: ExprId, bound: Arguments<'a>) -> ExprId {
        let whole = &self.written.exprs[root];
        let mut stacks = Stacks {
            tasks: vec![Task::Visit(root)],
            bound: vec![bound],
            ..Stacks::default()
        };
        while let Some(task) = stacks.tasks.pop() {
            let is_repeated = stacks.bound.len() > 1 || !stacks.loops.is_empty();
            if is_repeated && matches!(task, Task::Visit(_)) {
                let place = stacks.loops.first().unwrap_or(&whole.span);
                if !self.out.can_grow(1, *place) {
                    self.out.set_site(None);
                    return self.out.invalid(whole);
                }
            }
            self.run(task, &mut stacks);
        }
        stacks.values[0]
    }

    fn run(&mut self, task: Task<'a>, stacks: &mut Stacks<'a>) {
        let exprs = &self.written.exprs;
        let Stacks {
            tasks,
            values,
            bound,
            loops,
            instances,
        } = stacks;
        let own = bound.last_mut().expect("the statement's names stay");
        match task {
            Task::Visit(id) => {
                let expr = &exprs[id];
                if let Op::Name(name) = &expr.op
                    && let Some(&value) = own.get(&**name)
                {
                    values.push(value);
                } else if let Op::Shorthand(Shorthand::Aggregate(aggregate)) = expr.op
                    && let Some(each) = self.as_loop(expr.operands[0])
                {
                    tasks.extend([Task::StartLoop(aggregate, id), Task::Visit(each.members)]);
                } else if expr.op == Op::Invalid
                    && expr.operands.iter().any(|&x| exprs[x].op.is_pair())
                {
                    // The arguments of a call with a mistake are checked, unless they may be a loop.
                    values.push(self.out.invalid(expr));
                } else {
                    tasks.push(Task::Build(id));
                    tasks.extend(expr.operands.iter().rev().map(|&x| Task::Visit(x)));
                }
            }
            Task::Build(id) => {
                let operands = values.split_off(values.len() - exprs[id].operands.len());
                if matches!(exprs[id].op, Op::Call(_)) {
                    self.arrays.pass(&self.out, &operands);
                }
                match self.calls.get(&id).filter(|_| self.purpose == Purpose::Use) {
                    Some(&pattern) => self.call((pattern, operands), id, stacks),
                    None => {
                        let value = self.build(&exprs[id], operands);
                        values.push(value.unwrap_or_else(|| self.out.invalid(&exprs[id])));
                    }
                }
            }
            Task::Return(instance) => {
                bound.pop();
                instances.insert(instance, values[values.len() - 1]);
                if bound.len() == 1 {
                    *instances = HashMap::new();
                    self.out.set_site(None);
                }
            }
            Task::StartLoop(aggregate, id) => {
                let each = self.as_loop(exprs[id].operands[0]).expect("a loop");
                let members = values.pop().expect("a value");
                let members = self.arrays.members(&mut self.out, members, each.variable);
                let Some((name, members)) = self.variable_name(&each, own).zip(members) else {
                    return values.push(self.out.invalid(&exprs[id]));
                };
                loops.push(exprs[each.members].span);
                tasks.push(Task::EndLoop(aggregate, id, members.len()));
                for (_, member) in members.into_iter().rev() {
                    tasks.extend([Task::Visit(each.body), Task::Bind(name, member)]);
                }
            }
            Task::Bind(name, value) => _ = own.insert(name, value),
            Task::EndLoop(aggregate, id, count) => {
                let each = self.as_loop(exprs[id].operands[0]).expect("a loop");
                if let Op::Name(name) = &each.variable.op {
                    own.remove(&**name);
                }
                loops.pop();
                let bodies = values.split_off(values.len() - count);
                let joined = shorthands::join(&mut self.out, aggregate, &bodies, &exprs[id]);
                values.push(joined);
            }
        }
    }

    /// Starts to write out the use `id` of a pattern.
    fn call(&mut self, instance: Instance, id: ExprId, stacks: &mut Stacks<'a>) {
        if let Some(&value) = stacks.instances.get(&instance) {
            return stacks.values.push(value);
        }
        if stacks.bound.len() == 1 {
            self.out.set_site(Some(self.written.exprs[id].head));
        }
        let pattern = &self.written.patterns[instance.0];
        self.out.ast.consumed.insert(pattern.name.clone());
        let bound = names(&pattern.value.arguments).zip(instance.1.iter().copied());
        stacks.bound.push(bound.collect());
        let body = Task::Visit(pattern.value.body.end - 1);
        stacks.tasks.extend([Task::Return(instance), body]);
    }

    /// The copy of `expr` with these operands; `None` if it has no value.
    fn build(&mut self, expr: &Expr, operands: Vec<ExprId>) -> Option<ExprId> {
        let (out, arrays) = (&mut self.out, &mut self.arrays);
        match (&expr.op, &operands[..]) {
            (Op::Call(_) | Op::Invalid, _) => None,
            (Op::Name(_), _) if self.purpose == Purpose::TrialOfUsedFile => None,
            (Op::Shorthand(Shorthand::Index), &[array, index]) => {
                arrays.element(out, [array, index], expr)
            }
            (Op::Shorthand(Shorthand::In), &[x, set]) => {
                shorthands::membership(out, [x, set], expr)
            }
            (&Op::Shorthand(Shorthand::Aggregate(aggregate)), &[array]) => {
                arrays.aggregate(out, aggregate, array, expr)
            }
            (Op::Shorthand(Shorthand::Lookup), [x, pairs @ ..]) => {
                shorthands::lookup(out, *x, pairs, expr)
            }
            (op, _) => Some(out.add(op.clone(), operands, expr)),
        }
    }

    /// The work of one more copy of the written expression `id`, whose statement has a name and a
    /// comment of so many bytes.
    pub fn work_of(&self, id: ExprId, bytes: usize) -> usize {
        let (mut pending, mut count) = (vec![id], 0);
        while let Some(id) = pending.pop() {
            pending.extend(&self.written.exprs[id].operands);
            count += 1;
        }
        count + (self.written.exprs[id].span.range().len() + bytes) / BYTES_PER_EXPRESSION
    }
}
