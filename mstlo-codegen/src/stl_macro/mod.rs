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
    parse::{Parse, ParseStream, Parser},
    spanned::Spanned,
};

use crate::{emit, module};
use flatten::Flat;

/// Modules, or an expression of type `Formula`. Mistakes become compile errors.
pub fn expand(input: TokenStream) -> TokenStream {
    let trees: Vec<TokenTree> = input.clone().into_iter().collect();
    let has_module = trees.windows(3).any(|three| match three {
        [TokenTree::Ident(word), _, TokenTree::Group(body)] => {
            word == "mod" && body.delimiter() == Delimiter::Brace
        }
        _ => false,
    });
    if has_module {
        return modules
            .parse2(input)
            .unwrap_or_else(Error::into_compile_error);
    }
    if matches!(trees.last(), Some(TokenTree::Punct(end)) if end.as_char() == ';') {
        let message = "statements belong in a module\n\
            help: write `stl! { mod name { … } }`, or for a lone formula remove the `;`";
        return Error::new_spanned(trees.last(), message).into_compile_error();
    }
    // In a block, several errors are still one expression.
    formula(input).unwrap_or_else(|errors| quote!({ #errors }))
}

fn modules(input: ParseStream<'_>) -> Result<TokenStream, Error> {
    let mut output = TokenStream::new();
    while !input.is_empty() {
        output.extend(input.parse::<Module>()?.expand());
    }
    Ok(output)
}

/// `#[attribute] pub mod name { statements }`
struct Module {
    attributes: Vec<Attribute>,
    visibility: Visibility,
    name: Ident,
    statements: TokenStream,
}

impl Parse for Module {
    fn parse(input: ParseStream<'_>) -> Result<Self, Error> {
        let attributes = input.call(Attribute::parse_outer)?;
        let visibility = input.parse()?;
        input.parse::<Token![mod]>()?;
        let name = input.parse()?;
        let body;
        syn::braced!(body in input);
        Ok(Self {
            attributes,
            visibility,
            name,
            statements: body.parse()?,
        })
    }
}

impl Module {
    fn expand(self) -> TokenStream {
        let Self {
            attributes,
            visibility,
            name,
            ..
        } = &self;
        let (docs, items) = self.contents().unwrap_or_else(|errors| (quote!(), errors));
        quote!(#(#attributes)* #docs #visibility mod #name { #items })
    }

    /// The module's docs and items, or else compile errors.
    fn contents(&self) -> Result<(TokenStream, TokenStream), TokenStream> {
        let flat = Flat::new(self.statements.clone(), self.name.span())
            .map_err(Error::into_compile_error)?;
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
    emit::engine_factory(&dag).ok()
}
