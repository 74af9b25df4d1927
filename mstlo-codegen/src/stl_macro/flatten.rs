//! Rust tokens as spec text, with the way back from the text to the tokens.

use std::ops::Range;

use mstlo_spec::{Diagnostic, Diagnostics};
use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};
use quote::quote;
use syn::{Error, LitStr, ext::IdentExt};

pub(super) struct Flat {
    pub text: String,
    /// Each token and its bytes of the text, in order. A bracket stands as an identifier.
    tokens: Vec<(Range<usize>, TokenTree)>,
    /// Whether the input is one string literal that holds the text.
    pub is_literal: bool,
    /// Where to report what has no place in the text.
    whole: Span,
}

impl Flat {
    pub fn new(input: TokenStream, whole: Span) -> Result<Self, Error> {
        let mut flat = Self {
            text: String::new(),
            tokens: Vec::new(),
            is_literal: false,
            whole,
        };
        if let Some(literal) = only_string(input.clone()) {
            return Ok(Self {
                text: literal.value(),
                is_literal: true,
                whole: literal.span(),
                ..flat
            });
        }
        // A stack, in place of recursion, leaves deep nesting to the parser's limit.
        let mut pending = vec![Piece::Tokens(input.into_iter().collect(), 0)];
        while let Some(piece) = pending.pop() {
            let (trees, at) = match piece {
                Piece::Close(text, span) => {
                    flat.push(text, placeholder(span), true);
                    continue;
                }
                Piece::Tokens(trees, at) if at < trees.len() => (trees, at),
                Piece::Tokens(..) => continue,
            };
            match trees[at].clone() {
                TokenTree::Group(group) => {
                    pending.push(Piece::Tokens(trees, at + 1));
                    let inside: Vec<_> = group.stream().into_iter().collect();
                    if let Some((open, close)) = brackets(&group, &inside) {
                        flat.push(open, placeholder(group.span_open()), true);
                        pending.push(Piece::Close(close, group.span_close()));
                    }
                    pending.push(Piece::Tokens(inside, 0));
                }
                TokenTree::Punct(punct) if punct.as_char() == '#' => {
                    let length = flat.push_doc_comment(&trees[at..])?;
                    pending.push(Piece::Tokens(trees, at + length));
                }
                tree => {
                    let spaced = !touches_next(&tree, &trees[at + 1..]);
                    flat.push(&spelling(&tree), tree, spaced);
                    pending.push(Piece::Tokens(trees, at + 1));
                }
            }
        }
        Ok(flat)
    }

    fn push(&mut self, text: &str, token: TokenTree, spaced: bool) {
        let start = self.text.len();
        self.text.push_str(text);
        self.tokens.push((start..self.text.len(), token));
        if spaced {
            self.text.push(' ');
        }
    }

    /// Rust hands over `/// text` as `#[doc = " text"]`. Returns how many tokens that took.
    fn push_doc_comment(&mut self, trees: &[TokenTree]) -> Result<usize, Error> {
        let is_inner =
            matches!(trees.get(1), Some(TokenTree::Punct(bang)) if bang.as_char() == '!');
        let (marker, length) = if is_inner { ("//!", 3) } else { ("///", 2) };
        let doc = match trees.get(length - 1) {
            Some(TokenTree::Group(group)) => syn::parse2::<syn::MetaNameValue>(group.stream()).ok(),
            _ => None,
        };
        let doc = doc
            .filter(|meta| meta.path.is_ident("doc"))
            .map(|meta| meta.value);
        let Some(syn::Expr::Lit(syn::ExprLit {
            lit: syn::Lit::Str(doc),
            ..
        })) = doc
        else {
            let message =
                "`#` starts a comment only in text\nhelp: among Rust tokens, write `//` or `/* */`";
            return Err(Error::new(trees[0].span(), message));
        };
        for line in doc.value().split(['\n', '\r']) {
            self.text += &format!("{marker} {}\n", line.strip_prefix(' ').unwrap_or(line));
        }
        Ok(length)
    }

    /// The tokens that some bytes of the text came from.
    pub fn tokens_in(&self, range: Range<usize>) -> TokenStream {
        let first = self
            .tokens
            .partition_point(|(bytes, _)| bytes.end <= range.start);
        let within = self.tokens[first..]
            .iter()
            .take_while(|(bytes, _)| bytes.start < range.end);
        within.map(|(_, token)| token.clone()).collect()
    }

    /// A compile error for each diagnostic about the text.
    pub fn errors(&self, diagnostics: &Diagnostics) -> TokenStream {
        let errors = diagnostics
            .iter()
            .map(|one| self.error(diagnostics, one).into_compile_error());
        quote!(#(#errors)*)
    }

    fn error(&self, all: &Diagnostics, diagnostic: &Diagnostic) -> Error {
        if all.file(diagnostic).is_some() || self.is_literal {
            // Stable Rust cannot underline part of a literal, nor a used file, so the message shows the place.
            let rendered = all.render(diagnostic);
            return Error::new(
                self.whole,
                rendered.strip_prefix("error: ").unwrap_or(&rendered),
            );
        }
        let mut message = diagnostic.message().to_owned();
        if let Some(help) = diagnostic.help_text() {
            message += &format!("\nhelp: {help}");
        }
        let at = |range: Option<Range<usize>>, message: String| match range
            .map(|it| self.tokens_in(it))
        {
            Some(tokens) if !tokens.is_empty() => Error::new_spanned(tokens, message),
            _ => Error::new(self.whole, message),
        };
        let mut error = at(diagnostic.range(), message);
        // Stable Rust gives a macro no way to add a note, so a second place is a second error.
        if let Some((range, label)) = diagnostic.related_place() {
            error.combine(at(Some(range), format!("note: {label}")));
        }
        error
    }
}

enum Piece {
    /// Those from the index on.
    Tokens(Vec<TokenTree>, usize),
    Close(&'static str, Span),
}

fn only_string(tokens: TokenStream) -> Option<LitStr> {
    let mut trees = tokens.into_iter();
    match (trees.next()?, trees.next()) {
        (TokenTree::Literal(literal), None) => match syn::Lit::new(literal) {
            syn::Lit::Str(text) => Some(text),
            _ => None,
        },
        (TokenTree::Group(group), None) if group.delimiter() == Delimiter::None => {
            only_string(group.stream())
        }
        _ => None,
    }
}

fn placeholder(span: Span) -> TokenTree {
    Ident::new("_", span).into()
}

fn brackets(group: &Group, inside: &[TokenTree]) -> Option<(&'static str, &'static str)> {
    match (group.delimiter(), inside) {
        (Delimiter::Bracket, _) => Some(("[", "]")),
        (Delimiter::Brace, _) => Some(("{", "}")),
        // What `macro_rules!` substitutes binds as a whole, but a bound takes no parentheses.
        (Delimiter::None, [] | [_] | [TokenTree::Punct(_), TokenTree::Literal(_)]) => None,
        (Delimiter::Parenthesis | Delimiter::None, _) => Some(("(", ")")),
    }
}

fn spelling(tree: &TokenTree) -> String {
    match tree {
        TokenTree::Ident(ident) => ident.unraw().to_string(),
        TokenTree::Literal(literal) => match syn::Lit::new(literal.clone()) {
            syn::Lit::Char(text) => format!("{:?}", text.value()),
            syn::Lit::Str(name) => format!("{:?}{}", name.value(), name.suffix()),
            _ => literal.to_string(),
        },
        _ => tree.to_string(),
    }
}

/// Whether `tree` and the next token are one token of the spec. Rust splits `$x`, `imu.acc`,
/// `.5` and `1.s`, and does not say where there was space.
fn touches_next(tree: &TokenTree, rest: &[TokenTree]) -> bool {
    let is_dot = |tree: &TokenTree| matches!(tree, TokenTree::Punct(dot) if dot.as_char() == '.');
    match (tree, rest) {
        (TokenTree::Punct(punct), _) => {
            punct.spacing() == Spacing::Joint || matches!(punct.as_char(), '$' | '.')
        }
        (TokenTree::Ident(word), [dot, TokenTree::Literal(_), ..]) if is_dot(dot) => {
            let word = word.to_string();
            !mstlo_spec::is_reserved(&word)
                && !matches!(
                    &*word,
                    "U" | "S" | "W" | "R" | "xor" | "unless" | "release" | "period" | "min_gap"
                )
        }
        (_, [next, ..]) => is_dot(next),
        (_, []) => false,
    }
}
