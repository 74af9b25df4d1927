//! What can be an identifier in C and C++.

use mstlo_spec::dag::Integer;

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

pub(crate) fn is_in(list: &str, word: &str) -> bool {
    list.split_ascii_whitespace().any(|own| own == word)
}

pub(crate) fn is_reserved(word: &str) -> bool {
    let is_limit = word.rsplit_once('_').is_some_and(|(kind, end)| {
        let kind = kind.strip_prefix('U').unwrap_or(kind);
        is_in("MIN MAX WIDTH", end) && is_in(LIMITS, kind.trim_end_matches(char::is_numeric))
    });
    let is_the_compilers = (word.strip_prefix('_'))
        .is_some_and(|rest| rest.starts_with(|c: char| c == '_' || c.is_ascii_uppercase()));
    is_in(RESERVED, word) || is_limit || is_the_compilers || word.starts_with("MSTLO_")
}

pub(crate) fn is_system_header(stem: &str) -> bool {
    is_in(SYSTEM_HEADERS, &stem.to_lowercase())
}

/// In ASCII, which is all that some compilers take: another letter is `u` and its code.
pub(crate) fn identifier(name: &str) -> String {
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
pub(crate) fn capitals(name: &str) -> String {
    let mut words = String::from("_");
    for character in name.chars() {
        if character.is_ascii_uppercase() && words.ends_with(|c: char| c.is_ascii_lowercase()) {
            words.push('_');
        }
        words.push(character);
    }
    identifier(&words)[1..].to_ascii_uppercase()
}

pub(crate) fn integer_type(Integer { is_signed, bits }: Integer) -> String {
    format!("{}int{bits}_t", if is_signed { "" } else { "u" })
}
