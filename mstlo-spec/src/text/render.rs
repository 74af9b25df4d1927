//! A diagnostic as text, in rustc's layout.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::{
    Diagnostic, Severity,
    text::source::{Source, Span},
};

/// Lines of more bytes than this in all are cut down to the start of the mistake.
const LONGEST_EXCERPT: usize = 2_000;
/// The characters kept on each side of that start.
const CONTEXT: usize = 40;
/// The name of text that came from no file.
const UNNAMED: &str = "<text>";

pub(crate) fn render(diagnostic: &Diagnostic, source: Option<&Source>) -> String {
    let level = match diagnostic.severity() {
        Severity::Error => Level::ERROR,
        Severity::Warning if diagnostic.is_note() => Level::NOTE,
        Severity::Warning => Level::WARNING,
    };
    // A warning or a note can be silenced by its code, and an error cannot.
    let title = match diagnostic.severity() {
        Severity::Error => diagnostic.message.clone(),
        Severity::Warning => format!("{} [{}]", diagnostic.message, diagnostic.code()),
    };
    let mut group = Group::with_title(level.primary_title(title));
    if let (Some(source), Some(span)) = (source, diagnostic.span) {
        group = excerpt(group, source, span, diagnostic.related.as_deref());
    }
    if let Some(help) = &diagnostic.help {
        group = group.element(Level::HELP.message(help.as_str()));
    }
    Renderer::plain().render(&[group])
}

fn excerpt<'a>(
    group: Group<'a>,
    source: &'a Source,
    span: Span,
    related: Option<&'a (Span, String)>,
) -> Group<'a> {
    let file = |span: Span| source.file_at(span.start);
    let name = |span: Span| file(span).0.unwrap_or(UNNAMED);
    let in_same_file = related.filter(|(other, _)| file(*other) == file(span));
    let both = in_same_file.and_then(|(other, _)| {
        whole_lines(
            source,
            Span::new(span.start.min(other.start), span.end.max(other.end)),
        )
    });
    let Some(lines) = both.or_else(|| whole_lines(source, span)) else {
        return cut_excerpt(group, source, name(span), span);
    };
    let snippet = |lines: Span| {
        Snippet::source(&source.text[lines.range()])
            .path(name(lines))
            .line_start(source.line_and_column(lines.start).0)
    };
    let within = |lines: Span, span: Span| span.start - lines.start..span.end - lines.start;
    let primary = snippet(lines).annotation(AnnotationKind::Primary.span(within(lines, span)));
    let Some((other, label)) = related else {
        return group.element(primary);
    };
    let context = |lines| {
        AnnotationKind::Context
            .span(within(lines, *other))
            .label(label.as_str())
    };
    if both.is_some() {
        return group.element(primary.annotation(context(lines)));
    }
    let apart = whole_lines(source, *other).map(|lines| snippet(lines).annotation(context(lines)));
    group.element(primary).elements(apart)
}

/// The lines that hold `span`, unless they are too long to show.
fn whole_lines(source: &Source, span: Span) -> Option<Span> {
    let text = &source.text;
    let start = text[..span.start].rfind('\n').map_or(0, |at| at + 1);
    let end = (text[span.end..].find('\n')).map_or(text.len(), |at| span.end + at);
    (end - start <= LONGEST_EXCERPT).then_some(Span::new(start, end))
}

fn cut_excerpt<'a>(group: Group<'a>, source: &'a Source, name: &'a str, span: Span) -> Group<'a> {
    fn bytes_on_line(characters: impl Iterator<Item = char>) -> usize {
        let on_line = characters.take(CONTEXT).take_while(|&c| c != '\n');
        on_line.map(char::len_utf8).sum()
    }
    let text = &source.text;
    let start = span.start - bytes_on_line(text[..span.start].chars().rev());
    let end = span.start + bytes_on_line(text[span.start..].chars());
    let (line, column) = source.line_and_column(span.start);
    let marked = span.start - start..span.end.min(end) - start;
    group
        .element(Origin::path(name).line(line).char_column(column))
        .element(
            Snippet::source(&text[start..end])
                .line_start(line)
                .annotation(AnnotationKind::Primary.span(marked)),
        )
}
