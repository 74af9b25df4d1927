//! The C identifiers for a spec's names.

use std::{collections::HashMap, path::Path};

use mstlo_spec::{Diagnostic, dag::Dag};

/// The keywords of C23 and C++23, their compilers' own, and the plain macros and types of the
/// standard headers, which a member cannot be named after either.
const RESERVED: &str = "
    alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t
    char32_t class co_await co_return co_yield compl concept const const_cast consteval constexpr
    constinit continue decltype default delete do double dynamic_cast else enum explicit export
    extern false float for friend goto if inline int long mutable namespace new noexcept not not_eq
    nullptr operator or or_eq private protected public register reinterpret_cast requires restrict
    return short signed sizeof static static_assert static_cast struct switch template this
    thread_local throw true try typedef typeid typename typeof typeof_unqual union unsigned using
    virtual void volatile wchar_t while xor xor_eq
    i386 linux unix complex imaginary noreturn errno stderr stdin stdout math_errhandling
    BUFSIZ CLOCKS_PER_SEC EDOM EILSEQ EOF ERANGE EXIT_FAILURE EXIT_SUCCESS HUGE_VAL INFINITY NAN
    NDEBUG NULL WEOF";

/// The `X` of the standard macros `X_MIN`, `X_MAX` and `X_WIDTH`, without a `U` or a size.
const LIMITS: &str = "
    CHAR DBL FILENAME FLT FOPEN INT INT_FAST INT_LEAST INTMAX INTPTR LDBL LLONG LONG PATH PTRDIFF
    RAND SCHAR SHRT SIG_ATOMIC SIZE TMP WCHAR WINT";

/// Headers that the standard library includes by these names, and so must not be hidden.
const SYSTEM_HEADERS: &str = "
    alloca assert complex ctype endian errno fcntl features fenv float inttypes iso646 libintl
    limits locale math mstlo newlib pthread sched setjmp signal stdalign stdarg stdatomic stdbool
    stddef stdint stdio stdlib stdnoreturn string strings tgmath threads time uchar unistd wchar
    wctype";

/// What a header declares after the spec's prefix, whatever the spec holds.
const OWN_NAMES: &str = "
    advance alarm alignment callback finish init interval monitor nominal nominal_callback nominal_verdict
    oldest_open open params property property_name reset row span step tick verdict
    HORIZON_NS MIN_GAP_NS NUM_PROPERTIES PERIOD_NS";

/// What the C++ class and its namespace already name.
const IN_CLASS: &str = "
    advance c_monitor detail finish nominal oldest_open open params reset std step tick OnVerdict
    Time";

pub(crate) struct Names {
    /// The header's file name.
    pub header: String,
    /// Starts the names of types and functions.
    pub prefix: String,
    /// Starts the names of constants.
    pub upper: String,
    /// The C++ class, in the namespace `mstlo`.
    pub class: String,
    pub signals: Vec<String>,
    pub params: Vec<String>,
    pub properties: Vec<String>,
}

impl Names {
    pub fn new(path: &Path, before: &str, dag: &Dag) -> Result<Self, Diagnostic> {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let stem = format!("{before}{stem}");
        if is_in(SYSTEM_HEADERS, &stem.to_lowercase()) {
            let error = Diagnostic::error(format!(
                "the header for `{}` would hide the `{stem}.h` that other headers include",
                path.display()
            ));
            return Err(error.help("rename the file, or give a prefix"));
        }
        let prefix = identifier(&stem);
        let upper = prefix.to_ascii_uppercase();
        let in_file = |error: Clash| {
            let Clash(first, second, both) = error;
            Diagnostic::error(format!(
                "in `{}`, `{first}` and `{second}` both become the C identifier `{both}`",
                path.display()
            ))
            .help("rename one of them")
        };
        let is_taken = |word: &str| {
            let is_own = word
                .strip_prefix(&prefix)
                .and_then(|rest| rest.strip_prefix('_'));
            is_reserved(word) || is_own.is_some_and(|rest| is_in(OWN_NAMES, rest))
        };
        let members = |names: Vec<&str>| {
            distinct(names.iter().map(|&name| (name, identifier(name))), is_taken).map_err(in_file)
        };
        let properties = (dag.properties.iter())
            .map(|p| (&*p.name, format!("{upper}_PROPERTY_{}", capitals(&p.name))));
        Ok(Self {
            header: format!("{stem}.h"),
            class: match is_reserved(&prefix) || is_in(IN_CLASS, &prefix) {
                true => format!("{prefix}_"),
                false => prefix.clone(),
            },
            signals: members(dag.signals.iter().map(|signal| &*signal.name).collect())?,
            params: members(dag.params.iter().map(|param| &*param.name).collect())?,
            properties: distinct(properties, |_| false).map_err(in_file)?,
            upper,
            prefix,
        })
    }
}

/// Two of a spec's names, and the identifier that both want.
struct Clash(String, String, String);

/// Each name's identifier. One that `is_taken` gets `_` added until it is free.
fn distinct<'a>(
    wanted: impl Iterator<Item = (&'a str, String)>,
    is_taken: impl Fn(&str) -> bool,
) -> Result<Vec<String>, Clash> {
    let wanted: Vec<_> = wanted.collect();
    let mut owners = HashMap::new();
    for (name, word) in &wanted {
        if let Some(first) = owners.insert(word.clone(), *name) {
            return Err(Clash(first.into(), (*name).into(), word.clone()));
        }
    }
    let settle = |(name, mut word): (&'a str, String)| {
        if is_taken(&word) {
            while owners.contains_key(&word) {
                word.push('_');
            }
            owners.insert(word.clone(), name);
        }
        word
    };
    Ok(wanted.into_iter().map(settle).collect())
}

fn is_in(list: &str, word: &str) -> bool {
    list.split_ascii_whitespace().any(|own| own == word)
}

fn is_reserved(word: &str) -> bool {
    let is_limit = word.rsplit_once('_').is_some_and(|(kind, end)| {
        let kind = kind.strip_prefix('U').unwrap_or(kind);
        is_in("MIN MAX WIDTH", end) && is_in(LIMITS, kind.trim_end_matches(char::is_numeric))
    });
    let is_the_compilers = (word.strip_prefix('_'))
        .is_some_and(|rest| rest.starts_with(|c: char| c == '_' || c.is_ascii_uppercase()));
    is_in(RESERVED, word) || is_limit || is_the_compilers || word.starts_with("MSTLO_")
}

/// In ASCII, which is all that some compilers take: another letter is `u` and its code.
fn identifier(name: &str) -> String {
    let each = |character: char| match character {
        _ if character.is_ascii_alphanumeric() => character.to_string(),
        _ if character.is_alphanumeric() => format!("u{:04x}", u32::from(character)),
        _ => "_".to_owned(),
    };
    let word: String = name.chars().map(each).collect();
    match word.starts_with(|c: char| !c.is_ascii_digit()) {
        true => word,
        false => format!("_{word}"),
    }
}

/// `HeatUp` and `heat_up` are both `HEAT_UP`.
fn capitals(name: &str) -> String {
    let mut words = String::from("_");
    for character in name.chars() {
        if character.is_ascii_uppercase() && words.ends_with(|c: char| c.is_ascii_lowercase()) {
            words.push('_');
        }
        words.push(character);
    }
    identifier(&words)[1..].to_ascii_uppercase()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(file: &str, spec: &str) -> Result<Names, String> {
        let names = Names::new(Path::new(file), "", &mstlo_testkit::lower(spec));
        names.map_err(|error| error.message().to_owned())
    }

    #[test]
    fn a_name_that_c_allows_is_kept_even_if_a_keyword_wants_it() {
        let spec = r#"signal int, int_, "2 é", UINT8_MAX, V_MAX; property HeatUp = int;"#;
        let names = names("gear-box.stl", spec).unwrap();
        assert_eq!(
            names.signals,
            ["int__", "int_", "_2_u00e9", "UINT8_MAX_", "V_MAX"]
        );
        assert_eq!(names.properties, ["GEAR_BOX_PROPERTY_HEAT_UP"]);
        assert_eq!((&*names.header, &*names.prefix), ("gear-box.h", "gear_box"));
    }

    #[test]
    fn two_names_for_one_identifier_are_refused() {
        let error = names("a.stl", "property ok = x; property OK = y;").err();
        let expected = "in `a.stl`, `ok` and `OK` both become the C identifier `A_PROPERTY_OK`";
        assert_eq!(error.as_deref(), Some(expected));
    }
}
