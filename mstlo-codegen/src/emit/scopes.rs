//! Keeps the scopes of generated code shallow.
//!
//! Each `let` opens a scope inside the one before. A few thousand of them overflow the compiler's
//! stack as it writes debug information, so a long block declares all its values in one `let`.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::quote;

/// The most numbered values that a block declares one by one.
const MOST_LETS: usize = 256;

/// The same code, in which no block has many `let`s.
pub(super) fn flattened(code: TokenStream) -> TokenStream {
    let flatten = |token| match token {
        TokenTree::Group(group) => {
            let mut inside = flattened(group.stream());
            if group.delimiter() == Delimiter::Brace {
                inside = declared_at_once(inside);
            }
            let mut new = Group::new(group.delimiter(), inside);
            new.set_span(group.span());
            new.into()
        }
        other => other,
    };
    code.into_iter().map(flatten).collect()
}

/// If `tokens` start with `let v12`, that name. Such names are never declared twice in a block.
fn numbered_let(tokens: &[TokenTree]) -> Option<&Ident> {
    let [TokenTree::Ident(word), TokenTree::Ident(name), ..] = tokens else {
        return None;
    };
    let is_numbered = |text: &str| text.get(1..).is_some_and(|it| it.parse::<usize>().is_ok());
    (word == "let" && is_numbered(&name.to_string())).then_some(name)
}

fn declared_at_once(block: TokenStream) -> TokenStream {
    let tokens = Vec::from_iter(block.clone());
    if tokens.windows(2).filter_map(numbered_let).count() <= MOST_LETS {
        return block;
    }
    let (mut names, mut types, mut statements) = (Vec::new(), Vec::new(), Vec::new());
    let is_equals = |it: &TokenTree| matches!(it, TokenTree::Punct(it) if it.as_char() == '=');
    let mut rest = &tokens[..];
    while let [first, later @ ..] = rest {
        let Some(name) = numbered_let(rest) else {
            statements.push(first);
            rest = later;
            continue;
        };
        let equals = rest.iter().position(is_equals).expect("it has a value");
        names.push(name);
        types.push(match &rest[2..equals] {
            [_colon, own @ ..] => quote!(#(#own)*),
            [] => quote!(_),
        });
        statements.push(&rest[1]);
        rest = &rest[equals..];
    }
    quote!(let (#(#names),*): (#(#types),*); #(#statements)*)
}
