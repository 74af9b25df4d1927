//! The C identifiers for a spec's names.

use std::{
    collections::{HashMap, HashSet},
    path::Path,
};

use mstlo_codegen::emit::fields;
use mstlo_spec::{Diagnostic, dag::Dag};

use crate::{
    states::{self, States},
    words::{capitals, identifier, integer_type, is_in, is_reserved, is_system_header},
};

/// What a header declares after the spec's prefix, and a spec's names give way to. The list is
/// closed, since programs use the names that result: anything more goes through [`Names::own`].
const OWN_NAMES: &str = "
    advance alarm alignment callback finish init interval monitor nominal nominal_callback
    nominal_verdict oldest_open open params property property_name reset row span step tick verdict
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
    /// One for each field of a row.
    pub signals: Vec<String>,
    pub params: Vec<String>,
    pub properties: Vec<String>,
    pub states: Vec<States>,
    /// The identifiers of the spec's types and members.
    taken: HashSet<String>,
}

impl Names {
    /// `text` is the spec's.
    pub fn new(path: &Path, before: &str, text: &str, dag: &Dag) -> Result<Self, Diagnostic> {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let stem = format!("{before}{stem}");
        if is_system_header(&stem) {
            let error = Diagnostic::error(format!(
                "the header for `{}` would hide the `{stem}.h` that other headers include",
                path.display()
            ));
            return Err(error.help("rename the file, or give a prefix"));
        }
        let prefix = identifier(&stem);
        let upper = prefix.to_ascii_uppercase();
        let in_file = |Clash(first, second, both)| {
            Diagnostic::error(format!(
                "in `{}`, `{first}` and `{second}` both become the C identifier `{both}`",
                path.display()
            ))
            .help("rename one of them")
        };
        let is_taken = |word: &str| {
            let is_own = |start: &String| {
                let rest = word.strip_prefix(start).and_then(|it| it.strip_prefix('_'));
                rest.is_some_and(|rest| is_in(OWN_NAMES, rest))
            };
            is_reserved(word) || is_own(&prefix) || is_own(&upper)
        };

        let mut states = states::of(dag, &prefix);
        // A family's `cool[3]` is `COOL_3`. A name in quotes has `_` for its last bracket too.
        let constant = |name: &str| match name.strip_suffix(']') {
            Some(member) if !text.contains(&format!("\"{name}\"")) => capitals(member),
            _ => capitals(name),
        };
        let mut properties: Vec<String> = (dag.properties.iter())
            .map(|property| format!("{upper}_PROPERTY_{}", constant(&property.name)))
            .collect();
        let written = dag.properties.iter().map(|property| property.name.clone());
        let globals = written.zip(&mut properties);
        let globals = globals.chain(states.iter_mut().flat_map(States::identifiers));
        separate(globals.collect(), is_taken).map_err(in_file)?;

        let integers = dag.signals.iter().filter_map(|signal| signal.integer);
        let integers: HashSet<String> = integers.map(integer_type).collect();
        let members = |written: Vec<String>| {
            let mut words: Vec<String> = written.iter().map(|name| identifier(name)).collect();
            // In C++, a member would hide the type of its neighbours.
            let is_type = |word: &str| {
                states.iter().any(|states| states.c_type == word) || integers.contains(word)
            };
            let pairs = written.into_iter().zip(&mut words).collect();
            separate(pairs, |word| is_taken(word) || is_type(word)).map_err(in_file)?;
            Ok(words)
        };
        let signals = members(fields(dag).iter().map(|it| it.name.to_owned()).collect())?;
        let types = states.iter().flat_map(|it| [&it.c_type, &it.function]);
        Ok(Self {
            taken: types.chain(&signals).cloned().collect(),
            header: format!("{stem}.h"),
            class: match is_reserved(&prefix) || is_in(IN_CLASS, &prefix) {
                true => format!("{prefix}_"),
                false => prefix.clone(),
            },
            signals,
            params: members(dag.params.iter().map(|it| it.name.clone()).collect())?,
            properties,
            states,
            upper,
            prefix,
        })
    }

    /// A type or a function of the header, with `_` added while the spec has that identifier.
    pub fn own(&self, name: &str) -> String {
        let mut word = format!("{}_{name}", self.prefix);
        while self.taken.contains(&word) {
            word.push('_');
        }
        word
    }

    /// A method of the C++ class, which may not be named like the class.
    pub fn method(&self, name: &str) -> String {
        format!("{name}{}", if name == self.class { "_" } else { "" })
    }
}

/// Two of a spec's names, and the identifier that both want.
struct Clash(String, String, String);

/// Takes names with the identifiers that they want. One that `is_taken` gets `_` until it is free.
fn separate(
    wanted: Vec<(String, &mut String)>,
    is_taken: impl Fn(&str) -> bool,
) -> Result<(), Clash> {
    let mut owners = HashMap::new();
    for (name, word) in &wanted {
        if let Some(first) = owners.insert(word.to_string(), name.clone()) {
            return Err(Clash(first, name.clone(), word.to_string()));
        }
    }
    for (name, word) in wanted.into_iter().filter(|(_, word)| is_taken(word)) {
        while owners.contains_key(word) {
            word.push('_');
        }
        owners.insert(word.clone(), name);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(file: &str, spec: &str) -> Result<Names, String> {
        let names = Names::new(Path::new(file), "", spec, &mstlo_testkit::lower(spec));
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
    fn later_names_of_the_header_give_way_to_the_specs() {
        let spec = "enum Missing { Yes }; enum FillGap { No }; property p = x;";
        let names = names("fill_gap.stl", spec).unwrap();
        assert_eq!(names.states[0].c_type, "fill_gap_missing");
        assert_eq!(names.own("missing"), "fill_gap_missing_");
        assert_eq!(names.own("fill_gap"), "fill_gap_fill_gap_");
        assert_eq!(names.own("tick"), "fill_gap_tick");
        assert_eq!(names.method("fill_gap"), "fill_gap_");
    }

    #[test]
    fn a_family_has_a_constant_for_each_member() {
        let spec = r#"property cool for i in 0..2 = x > i; property "own[0]" = x > 9;"#;
        let expected = [
            "A_PROPERTY_COOL_0",
            "A_PROPERTY_COOL_1",
            "A_PROPERTY_OWN_0_",
        ];
        assert_eq!(names("a.stl", spec).unwrap().properties, expected);
    }

    #[test]
    fn two_names_for_one_identifier_are_refused() {
        let error = names("a.stl", "property ok = x; property OK = y;").err();
        let expected = "in `a.stl`, `ok` and `OK` both become the C identifier `A_PROPERTY_OK`";
        assert_eq!(error.as_deref(), Some(expected));

        let spec = "enum A { B_C }; enum A_B { C }; signal x; property p = x;";
        let expected = "in `a.stl`, `A::B_C` and `A_B::C` both become the C identifier `A_A_B_C`";
        assert_eq!(names("a.stl", spec).err().as_deref(), Some(expected));
    }
}
