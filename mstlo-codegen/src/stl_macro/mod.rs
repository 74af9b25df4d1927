//! The work of `stl!` and `include_spec!`, which `mstlo-macros` only forwards to.
//!
//! Each function takes `mstlo`, the path of that crate, which a program may have renamed.

mod flatten;

use std::{
    env, fs,
    path::{self, Path, PathBuf},
};

use mstlo_spec::{
    Formula, Options, Spec,
    limits::{DEFAULT_STATE_BYTES, MAX_TEXT_BYTES},
};
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use syn::{
    Attribute, Error, Ident, LitStr, Token, Visibility,
    parse::{Parse, ParseStream},
    spanned::Spanned,
};

use crate::{emit, module};
use flatten::Flat;

/// Modules, or an expression of type `Formula`. Mistakes become compile errors.
pub fn expand(mstlo: &TokenStream, input: TokenStream) -> TokenStream {
    expand_in(mstlo, input, None)
}

/// The same for input from the Rust file `file`, beside which a `use` is looked for.
pub fn expand_in(mstlo: &TokenStream, input: TokenStream, file: Option<&Path>) -> TokenStream {
    let trees: Vec<TokenTree> = input.clone().into_iter().collect();
    let has_module = trees.windows(3).any(|three| {
        matches!(three, [TokenTree::Ident(word), _, body] if word == "mod" && is_braced(body))
    });
    if has_module {
        return modules(mstlo, &trees, file);
    }
    if matches!(trees.last(), Some(TokenTree::Punct(end)) if end.as_char() == ';') {
        let message = "statements belong in a module\n\
            help: write `stl! { mod name { … } }`, or for a lone formula remove the `;`";
        return Error::new_spanned(trees.last(), message).into_compile_error();
    }
    // In a block, several errors are still one expression.
    formula(mstlo, input).unwrap_or_else(|errors| quote!({ #errors }))
}

/// The module that the build script compiled from the spec `name`, or an error if there is none.
pub fn include(mstlo: &TokenStream, name: TokenStream) -> TokenStream {
    let module = |name: LitStr| {
        let variable = format!("MSTLO_SPEC_{}", name.value());
        let Some(path) = env::var_os(&variable) else {
            let missing = format!(
                "the build script compiled no spec named `{}`\n\
                 help: give the file's name with no folder or `.stl`, and list the file in build.rs: \
                 `mstlo_codegen::compile(&[\"specs/NAME.stl\"])`",
                name.value()
            );
            return Ok(quote!(
                const _: &str = ::core::env!(#variable, #missing);
            ));
        };
        // This tells Cargo of the file. rust-analyzer takes only the simplest form of `env!`.
        let watch = quote! {
            const _: &[::core::primitive::u8] = ::core::include_bytes!(::core::env!(#variable));
        };
        let source = fs::read_to_string(&path).map_err(|error| error.to_string());
        let module = source.and_then(|source| {
            module::with_head(&source, mstlo).ok_or("it holds no generated module".to_owned())
        });
        let module = module.map(|module| quote!(#module #watch));
        module.map_err(|cause| Error::new(name.span(), format!("cannot read {path:?}: {cause}")))
    };
    (syn::parse2(name).and_then(module)).unwrap_or_else(Error::into_compile_error)
}

fn modules(mstlo: &TokenStream, trees: &[TokenTree], file: Option<&Path>) -> TokenStream {
    let module = |trees: &[TokenTree]| match trees {
        // The body is kept from `syn`, which recurses once for each level of nesting.
        [head @ .., TokenTree::Group(body)] if body.delimiter() == Delimiter::Brace => {
            let module: Module = syn::parse2(quote!(#(#head)*))?;
            Ok(module.expand(mstlo, body.stream(), file))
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
    fn expand(self, mstlo: &TokenStream, body: TokenStream, file: Option<&Path>) -> TokenStream {
        let Self {
            attributes,
            visibility,
            name,
        } = &self;
        let (docs, items) = self
            .contents(body, file)
            .map(|(docs, items)| (docs, [emit::head(mstlo), items].into_iter().collect()))
            .unwrap_or_else(|errors| (quote!(), errors));
        quote!(#(#attributes)* #docs #visibility mod #name { #items })
    }

    /// The module's docs and items, or else compile errors.
    fn contents(
        &self,
        body: TokenStream,
        file: Option<&Path>,
    ) -> Result<(TokenStream, TokenStream), TokenStream> {
        let flat = Flat::new(body, self.name.span()).map_err(Error::into_compile_error)?;
        // A `use` is beside the Rust file, as with `include_str!`, or else in the crate's folder.
        let package = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
        let folders: Vec<&Path> = file
            .and_then(Path::parent)
            .into_iter()
            .chain([&*package])
            .collect();
        let spec =
            Spec::parse_for_codegen_in(&flat.text, &folders).map_err(|all| flat.errors(&all))?;
        let mut items =
            module::items(&spec, DEFAULT_STATE_BYTES).map_err(|all| flat.errors(&all))?;
        for path in spec.used_files().iter().flat_map(path::absolute) {
            // This makes Cargo expand the macro again when the file changes.
            let path = path.to_string_lossy();
            items.extend(quote!(
                const _: &[u8] = ::core::include_bytes!(#path);
            ));
        }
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
fn formula(mstlo: &TokenStream, input: TokenStream) -> Result<TokenStream, TokenStream> {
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
        let code = generated_code(mstlo, &formula).into_iter();
        quote!(#mstlo::__macro_support::checked_formula(#text) #(.with_compiled(#code))*)
    } else {
        let text = &flat.text;
        let operands = rust_values.into_iter().map(|range| {
            let value = flat.tokens_in(range);
            let advice = "a_name_alone_is_a_rust_value_so_compare_a_signal_with_0";
            // Called by a name of the user's own, its tokens still see the user's variables.
            let [ours, theirs] =
                [Span::call_site(), value.span()].map(|span| Ident::new(advice, span));
            let import = quote!(use #mstlo::{__macro_support::operand as __operand, #ours};);
            quote_spanned!(value.span()=> { #import __operand(&#theirs!(#value)) })
        });
        quote!(#mstlo::__macro_support::checked_formula(#text).with_bare_names([#(#operands),*]))
    };
    Ok(quote!(#mstlo::__macro_support::needs_interpreter!(#value)))
}

/// `None` for a formula that cannot run timed and online. That is no mistake yet: the program
/// may give it a period, or a whole trace.
fn generated_code(mstlo: &TokenStream, formula: &Formula) -> Option<TokenStream> {
    let dag = Spec::from_formula(formula)
        .lower(&Options::default())
        .ok()?;
    emit::expression_code(&dag, mstlo).ok()
}
