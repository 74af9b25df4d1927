//! Text to AST. A syntax error ends only its own statement.

mod builder;
mod context;
mod functions;
#[allow(clippy::all, unused)]
#[rustfmt::skip]
mod grammar;
mod lexer;
mod literal;
mod spelling;
mod statements;
mod token;
mod unexpected;

use std::sync::Arc;

use lalrpop_util::ParseError;

use crate::{
    ast::Ast,
    text::{report::Report, source::Source},
};
use builder::Builder;
use context::Statements;
use token::{Kind, Token};

/// What a text is to hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    Formula,
    Spec,
}

/// As much of the text as makes sense. What does not is in `report`.
pub(crate) fn parse(source: &Arc<Source>, goal: Goal, report: &mut Report) -> Ast {
    let text = source.text.as_str();
    let lexer::Lexed {
        tokens,
        docs,
        spec_doc,
    } = lexer::tokenize(text, report);
    let ast = Ast {
        source: Some(source.clone()),
        doc: spec_doc,
        ..Ast::default()
    };
    let lets = (1..tokens.len()).filter(|&at| &text[tokens[at - 1].span.range()] == "let");
    let patterns = lets.filter_map(|at| context::pattern_name(&tokens[at..]));
    let patterns = patterns.filter_map(|name| literal::name(&text[name.range()]).ok());
    let mut builder = Builder {
        text,
        docs,
        patterns: patterns.collect(),
        statement_start: 0,
        ast,
        report,
    };
    let mut statements = Statements {
        text,
        rest: &tokens,
    };
    match goal {
        Goal::Formula => {
            let tokens = statements.formula(builder.report);
            parse_statement(&mut builder, &tokens);
        }
        Goal::Spec => {
            while let Some(tokens) = statements.statement(builder.report) {
                if builder.report.is_full() {
                    break;
                }
                parse_statement(&mut builder, &tokens);
            }
        }
    }
    builder.ast
}

fn parse_statement(builder: &mut Builder<'_>, tokens: &[Token]) {
    builder.statement_start = builder.ast.exprs.len();
    let mut taken = 0;
    let stream = tokens.iter().inspect(|_| taken += 1);
    let stream = stream.map(|token| (token.span.start, token.kind, token.span.end));
    let at = match grammar::StatementParser::new().parse(builder, stream) {
        Ok(()) => return,
        Err(ParseError::UnrecognizedEof { .. }) => tokens.len(),
        Err(_) => taken - 1,
    };
    if tokens
        .get(at)
        .is_none_or(|token| token.kind != Kind::Invalid)
    {
        builder
            .report
            .add(unexpected::explain(builder.text, tokens, at));
    }
    builder.salvage(tokens);
}
