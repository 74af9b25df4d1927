//! `use`: the text of each used file is added to the spec's own, as `use "path" { … }`. The spec's
//! text then needs no file, and is read like any other.

use std::{
    collections::HashSet,
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{
    lexer::tokenize,
    literal,
    token::{Kind, STATEMENTS, Token},
};
use crate::{
    Code, Diagnostic, Diagnostics,
    limits::MAX_TEXT_BYTES,
    text::{
        diagnostic::brief,
        report::Report,
        source::{Source, Span},
    },
};

/// A `use` statement.
struct Use {
    /// From the folder of the spec's own file.
    path: String,
    span: Span,
    /// Whether the file's text follows it in braces.
    has_text: bool,
}

/// Reads the files that `source` uses. Paths start at the first of `folders` that has them, and
/// `own` is the file that `source` came from.
pub(crate) fn add_used_files(
    source: Source,
    own: Option<&Path>,
    folders: &[&Path],
) -> Result<Arc<Source>, Diagnostics> {
    let uses = find_uses(&source.text, 0, "");
    let given = uses.iter().filter(|it| it.has_text);
    let given: HashSet<String> = given.map(|it| it.path.clone()).collect();
    let own = own.and_then(|path| path.canonicalize().ok());
    let mut reader = Reader {
        source,
        folders,
        open: own.iter().cloned().collect(),
        files: HashSet::new(),
        paths: HashSet::new(),
    };
    let mut stack = vec![(own.unwrap_or_default(), uses.into_iter())];
    while let Some((file, uses)) = stack.last_mut() {
        match uses.next() {
            Some(next) if given.contains(&next.path) => {}
            Some(next) => stack.extend(reader.add(&next)?),
            None => {
                reader.open.remove(file);
                stack.pop();
            }
        }
    }
    Ok(Arc::new(reader.source))
}

struct Reader<'a> {
    source: Source,
    folders: &'a [&'a Path],
    /// The files whose own uses are being read, by their canonical paths.
    open: HashSet<PathBuf>,
    /// The files that were added, likewise.
    files: HashSet<PathBuf>,
    /// The paths that they were added under. Several may lead to one file.
    paths: HashSet<String>,
}

type Opened = (PathBuf, std::vec::IntoIter<Use>);

impl Reader<'_> {
    fn refuse<T>(&self, used: &Use, error: Diagnostic) -> Result<T, Diagnostics> {
        let source = Some(Arc::new(self.source.clone()));
        Err(Diagnostics::new(source, vec![error.at(used.span)]))
    }

    /// Adds the text of one file, and returns its own uses unless it was added before.
    fn add(&mut self, used: &Use) -> Result<Option<Opened>, Diagnostics> {
        let name = beside(self.source.name.as_deref().unwrap_or(""), &used.path);
        let mut paths = self.folders.iter().map(|folder| folder.join(&used.path));
        let path = paths.find(|path| path.exists());
        let path = path.unwrap_or_else(|| self.folders[0].join(&used.path));
        let file = match path.canonicalize() {
            Ok(file) if fs::metadata(&file).is_ok_and(|it| it.is_file()) => file,
            other => {
                let cause =
                    other.map_or_else(|error| error.to_string(), |_| "it is not a file".into());
                let error = Code::Unreadable
                    .with(format!("cannot read `{}`: {cause}", name.escape_debug()));
                let help = "the path starts at the folder of the file that uses it";
                return self.refuse(used, error.help(help));
            }
        };
        if self.open.contains(&file) {
            let error = Code::Circular.with(format!("`{}` uses itself", brief(&used.path)));
            let help = "move what the files share to one that uses neither";
            return self.refuse(used, error.help(help));
        }
        if !self.paths.insert(used.path.clone()) {
            return Ok(None);
        }
        let is_new = self.files.insert(file.clone());
        let text = match is_new.then(|| Source::load(&path, &name)) {
            None => String::new(),
            Some(Ok(source)) => source.text,
            Some(Err(errors)) => match errors.iter().find(|error| error.span.is_none()) {
                Some(unplaced) => return self.refuse(used, unplaced.clone()),
                None => return Err(errors),
            },
        };
        let (before, after) = (format!("\nuse {:?} {{\n", used.path), "\n}\n");
        let start = self.source.text.len() + before.len();
        if start + text.len() + after.len() > MAX_TEXT_BYTES {
            let error =
                Code::TooLarge.with("with this file, the text is longer than the limit of 1 MiB");
            let help = "used files count towards it; use smaller ones";
            return self.refuse(used, error.help(help));
        }
        self.source.text.extend([&before, &text, after]);
        if !is_new {
            return Ok(None);
        }
        let span = Span::new(start, start + text.len());
        self.source.used.push((name, span));
        self.source.used_paths.push(path);
        self.open.insert(file.clone());
        let uses = find_uses(&text, start, &used.path);
        Ok(Some((file, uses.into_iter())))
    }
}

/// A path that is relative to the folder of `file`, from where `file` is relative to.
fn beside(file: &str, path: &str) -> String {
    match file.rfind(['/', '\\']) {
        Some(end) if !Path::new(path).has_root() => format!("{}{path}", &file[..=end]),
        _ => path.to_owned(),
    }
}

/// The `use` statements in the text of `file`, which starts at `offset` in the spec's.
fn find_uses(text: &str, offset: usize, file: &str) -> Vec<Use> {
    if !text.contains("use") {
        return Vec::new();
    }
    let tokens = tokenize(text, &mut Report::default()).tokens;
    let text_of = |token: &Token| &text[token.span.range()];
    let (mut uses, mut depth) = (Vec::new(), 0_usize);
    // The file whose text is between the outermost braces.
    let mut inner: Option<String> = None;
    for (at, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::OpenBrace => depth += 1,
            Kind::CloseBrace => {
                depth = depth.saturating_sub(1);
                inner.take_if(|_| depth == 0);
            }
            _ => {}
        }
        let ends = [Kind::Semicolon, Kind::OpenBrace, Kind::CloseBrace];
        let starts_statement = at == 0 || ends.contains(&tokens[at - 1].kind);
        // In an example's braces, `use` is a signal.
        if starts_statement
            && depth == usize::from(inner.is_some())
            && text_of(token) == "use"
            && let Some(path) = tokens.get(at + 1).filter(|it| it.kind == Kind::Name)
            && text_of(path).starts_with('"')
            && let Ok(name) = literal::name(text_of(path))
        {
            let has_text = tokens
                .get(at + 2)
                .is_some_and(|it| it.kind == Kind::OpenBrace);
            let used = Use {
                path: beside(inner.as_deref().unwrap_or(file), &name),
                span: Span::new(offset + path.span.start, offset + path.span.end),
                has_text,
            };
            if has_text {
                inner = Some(used.path.clone());
            }
            uses.push(used);
        }
    }
    uses
}

/// Whether a used file may have this statement. One that is no statement at all has its own error.
pub(super) fn may_be_used(tokens: &[Token]) -> bool {
    match tokens[0].kind {
        Kind::Const | Kind::Enum => true,
        Kind::Let => tokens.get(2).is_some_and(|it| it.kind == Kind::OpenParen),
        other => STATEMENTS.iter().all(|&(_, kind, _)| kind != other),
    }
}

pub(super) fn not_for_a_used_file(text: &str, keyword: Token) -> Diagnostic {
    let what = match keyword.kind {
        Kind::Let => "a `let` without arguments".to_owned(),
        _ => format!("`{}`", &text[keyword.span.range()]),
    };
    Code::BadUse
        .with(format!("a used file cannot have {what}"))
        .at(keyword.span)
        .help("it shares only `const`s, `enum`s and patterns; move this to the spec that uses it")
}
