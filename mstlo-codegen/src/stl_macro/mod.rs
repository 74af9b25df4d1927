//! The work of `stl!`, which `mstlo-macros` only forwards to.

mod flatten;

use mstlo_spec::{
    Formula, Options, Spec,
    limits::{DEFAULT_STATE_BYTES, MAX_TEXT_BYTES},
};
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use syn::{
    Attribute, Error, Ident, Token, Visibility,
    parse::{Parse, ParseStream},
    spanned::Spanned,
};

use crate::{emit, module};
use flatten::Flat;

/// Modules, or an expression of type `Formula`. Mistakes become compile errors.
pub fn expand(input: TokenStream) -> TokenStream {
    let trees: Vec<TokenTree> = input.clone().into_iter().collect();
    let has_module = trees.windows(3).any(|three| {
        matches!(three, [TokenTree::Ident(word), _, body] if word == "mod" && is_braced(body))
    });
    if has_module {
        return modules(&trees);
    }
    if matches!(trees.last(), Some(TokenTree::Punct(end)) if end.as_char() == ';') {
        let message = "statements belong in a module\n\
            help: write `stl! { mod name { … } }`, or for a lone formula remove the `;`";
        return Error::new_spanned(trees.last(), message).into_compile_error();
    }
    // In a block, several errors are still one expression.
    formula(input).unwrap_or_else(|errors| quote!({ #errors }))
}

fn modules(trees: &[TokenTree]) -> TokenStream {
    let module = |trees: &[TokenTree]| match trees {
        // The body is kept from `syn`, which recurses once for each level of nesting.
        [head @ .., TokenTree::Group(body)] if body.delimiter() == Delimiter::Brace => {
            let module: Module = syn::parse2(quote!(#(#head)*))?;
            Ok(module.expand(body.stream()))
        }
        _ => Err(Error::new_spanned(
            trees.first(),
            "expected `mod name { … }`",
        )),
    };
    let modules = trees.split_inclusive(is_braced).map(module);
    modules
        .map(|code| code.unwrap_or_else(Error::into_compile_error))
        .collect()
}

fn is_braced(tree: &TokenTree) -> bool {
    matches!(tree, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
}

/// `#[attribute] pub mod name`
struct Module {
    attributes: Vec<Attribute>,
    visibility: Visibility,
    name: Ident,
}

impl Parse for Module {
    fn parse(input: ParseStream<'_>) -> Result<Self, Error> {
        let attributes = input.call(Attribute::parse_outer)?;
        let visibility = input.parse()?;
        input.parse::<Token![mod]>()?;
        Ok(Self {
            attributes,
            visibility,
            name: input.parse()?,
        })
    }
}

impl Module {
    fn expand(self, body: TokenStream) -> TokenStream {
        let Self {
            attributes,
            visibility,
            name,
        } = &self;
        let (docs, items) = self
            .contents(body)
            .unwrap_or_else(|errors| (quote!(), errors));
        quote!(#(#attributes)* #docs #visibility mod #name { #items })
    }

    /// The module's docs and items, or else compile errors.
    fn contents(&self, body: TokenStream) -> Result<(TokenStream, TokenStream), TokenStream> {
        let flat = Flat::new(body, self.name.span()).map_err(Error::into_compile_error)?;
        let spec = Spec::parse_for_codegen(&flat.text).map_err(|all| flat.errors(&all))?;
        let items = module::items(&spec, DEFAULT_STATE_BYTES).map_err(|all| flat.errors(&all))?;
        let is_documented = self
            .attributes
            .iter()
            .any(|attribute| attribute.path().is_ident("doc"));
        let docs = if is_documented && spec.doc().is_empty() {
            quote!()
        } else {
            module::docs(&spec)
        };
        Ok((docs, items))
    }
}

/// An expression of type `Formula`, or else compile errors.
fn formula(input: TokenStream) -> Result<TokenStream, TokenStream> {
    let flat = Flat::new(input, Span::call_site()).map_err(Error::into_compile_error)?;
    let formula = Formula::parse(&flat.text).map_err(|all| flat.errors(&all))?;
    let rust_values = if flat.is_literal {
        Vec::new()
    } else {
        formula.bare_names()
    };
    let value = if rust_values.is_empty() {
        // Errors at run time quote this text, and tokens joined by spaces read badly.
        let tidy = Some(formula.to_string()).filter(|tidy| tidy.len() <= MAX_TEXT_BYTES);
        let text = tidy.as_ref().unwrap_or(&flat.text);
        let code = generated_code(&formula).into_iter();
        quote!(::mstlo::__macro_support::checked_formula(#text) #(.with_compiled(#code))*)
    } else {
        let text = &flat.text;
        let operands = rust_values.into_iter().map(|range| {
            let value = flat.tokens_in(range);
            quote_spanned! {value.span()=>
                ::mstlo::__macro_support::operand(&::mstlo::a_name_alone_is_a_rust_value_so_compare_a_signal_with_0!(#value))
            }
        });
        quote!(::mstlo::__macro_support::checked_formula(#text).with_bare_names([#(#operands),*]))
    };
    Ok(quote!(::mstlo::__macro_support::needs_interpreter!(#value)))
}

/// `None` for a formula that cannot run timed and online. That is no mistake yet: the program
/// may give it a period, or a whole trace.
fn generated_code(formula: &Formula) -> Option<TokenStream> {
    let dag = Spec::from_formula(formula)
        .lower(&Options::default())
        .ok()?;
    emit::expression_code(&dag).ok()
}
