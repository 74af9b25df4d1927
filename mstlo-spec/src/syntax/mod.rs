//! Text to AST. A syntax error ends only its own statement.

mod builder;
mod context;
mod example;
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
mod uses;

use std::sync::Arc;

use lalrpop_util::ParseError;

use crate::{
    Code,
    ast::Ast,
    text::{
        report::Report,
        source::{Source, Span},
    },
};
pub(crate) use functions::find as find_function;
pub(crate) use uses::add_used_files;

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
        is_in_use: false,
    };
    match goal {
        Goal::Formula => {
            let tokens = statements.formula(builder.report);
            parse_statement(&mut builder, &tokens);
        }
        Goal::Spec => parse_statements(&mut builder, statements),
    }
    let mut ast = builder.ast;
    let own = spec_doc.iter().filter(|line| !ast.is_in_used_file(line.0));
    let own: Vec<&str> = own.map(|line| line.1).collect();
    ast.doc = own.join("\n").trim().to_owned();
    ast
}

/// Whether `text` is one number, time, truth, state or text, and nothing else.
pub(crate) fn is_literal(text: &str) -> bool {
    let mut report = Report::default();
    let tokens = lexer::tokenize(text, &mut report).tokens;
    let kinds: Vec<Kind> = tokens.iter().map(|token| token.kind).collect();
    let is_literal = matches!(
        kinds.strip_prefix(&[Kind::Minus]).unwrap_or(&kinds),
        [Kind::Number | Kind::Truth(_) | Kind::Name | Kind::Text]
            | [Kind::Number, Kind::Name]
            | [Kind::Name, Kind::Path, Kind::Name]
    );
    is_literal && report.is_empty() && tokens[tokens.len() - 1].span.end == text.len()
}

fn parse_statements(builder: &mut Builder<'_>, mut statements: Statements<'_>) {
    let text = builder.text;
    // The `{` of the used file that is being read.
    let mut brace: Option<Span> = None;
    while let Some(tokens) = statements.statement(builder.report) {
        if builder.report.is_full() {
            return;
        }
        let kinds: Vec<Kind> = tokens.iter().take(4).map(|token| token.kind).collect();
        let has_path = (tokens.get(1)).is_some_and(|it| builder.text_at(it.span).starts_with('"'));
        match (&kinds[..], brace) {
            // The file's text has been added in braces.
            ([Kind::Use, Kind::Name], _) if has_path => _ = builder.name_at(tokens[1].span),
            ([Kind::Use, Kind::Name, Kind::OpenBrace], None) if has_path => {
                brace = Some(tokens[2].span)
            }
            ([Kind::Use, ..], _) => {
                let at = if has_path { 2 } else { 1 };
                let error = unexpected::explain(text, &tokens, at.min(tokens.len()));
                builder.report.add(error);
            }
            ([Kind::CloseBrace], Some(open)) => {
                builder.ast.used_files.push(open.to(tokens[0].span));
                brace = None;
            }
            (_, Some(_)) if !uses::may_be_used(&tokens) => {
                builder
                    .report
                    .add(uses::not_for_a_used_file(text, tokens[0]));
            }
            ([Kind::Example, ..], _) => builder.example(&tokens),
            _ => parse_statement(builder, &tokens),
        }
        statements.is_in_use = brace.is_some();
    }
    if let Some(open) = brace {
        let error = Code::Syntax.with("this `{` is never closed").at(open);
        builder.report.add(error.help("add the `}` that ends it"));
    }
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
    if tokens.get(at).is_none_or(|it| it.kind != Kind::Invalid) {
        let error = unexpected::explain(builder.text, tokens, at);
        builder.report.add(error);
    }
    builder.salvage(tokens);
}
