//! No files or folders of a crate import each other, directly or in a circle. A file may use what the
//! roots of its own modules (`mod.rs`, `lib.rs`, `main.rs`) define. A floor uses only lower ones.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::{Path, PathBuf},
};

use proc_macro2::{TokenStream, TokenTree};

/// The names of a path. That of a module starts below the crate's root.
type Names = Vec<String>;

/// What one file mentions.
#[derive(Default)]
struct Mentions {
    /// Each path, from the crate's root.
    paths: Vec<Names>,
    /// Where each name that a `use` binds leads.
    bound: BTreeMap<String, Names>,
}

fn is_punct(tree: Option<&TokenTree>, char: char) -> bool {
    matches!(tree, Some(TokenTree::Punct(punct)) if punct.as_char() == char)
}

impl Mentions {
    fn scan(&mut self, module: &[String], tokens: TokenStream) {
        let trees: Vec<TokenTree> = tokens.into_iter().collect();
        let word = |index: usize| match trees.get(index) {
            Some(TokenTree::Ident(word)) => word.to_string(),
            _ => String::new(),
        };
        let mut index = 0;
        while index < trees.len() {
            let before = word(index.wrapping_sub(2));
            match (&trees[index], word(index).as_str()) {
                // Generated code and unit tests are no part of the crate's structure.
                (TokenTree::Group(_), _) if before.starts_with("quote") => {}
                (TokenTree::Group(_), _) if before == "mod" && word(index - 1) == "tests" => {}
                (TokenTree::Group(group), _) if before == "mod" => {
                    self.scan(&[module, &[word(index - 1)]].concat(), group.stream());
                }
                (TokenTree::Group(group), _) => self.scan(module, group.stream()),
                (_, "use") if !is_punct(trees.get(index + 1), '<') => {
                    let end = (index..trees.len()).find(|&end| is_punct(trees.get(end), ';'));
                    let end = end.unwrap_or(trees.len());
                    self.add_use(module.to_vec(), &trees[index + 1..end]);
                    index = end;
                }
                (_, "crate" | "super") if is_punct(trees.get(index + 1), ':') => {
                    let mut path = follow(module.to_vec(), word(index));
                    while is_punct(trees.get(index + 1), ':') && !word(index + 3).is_empty() {
                        index += 3;
                        path = follow(path, word(index));
                    }
                    self.paths.push(path);
                }
                _ => {}
            }
            index += 1;
        }
    }

    fn add_use(&mut self, mut path: Names, trees: &[TokenTree]) {
        let mut alias = None;
        for (index, tree) in trees.iter().enumerate() {
            match tree {
                TokenTree::Ident(word) if word == "as" => {
                    alias = Some(trees[index + 1].to_string());
                    break;
                }
                TokenTree::Ident(word) => path = follow(path, word.to_string()),
                TokenTree::Group(group) => {
                    let inner: Vec<TokenTree> = group.stream().into_iter().collect();
                    let branches = inner.split(|tree| is_punct(Some(tree), ','));
                    for branch in branches.filter(|branch| !branch.is_empty()) {
                        self.add_use(path.clone(), branch);
                    }
                    return;
                }
                _ => {}
            }
        }
        if let Some(name) = alias.or_else(|| path.last().cloned()) {
            self.bound.entry(name).or_insert_with(|| path.clone());
        }
        self.paths.push(path);
    }
}

fn follow(mut path: Names, name: String) -> Names {
    match name.as_str() {
        "crate" => path.clear(),
        "super" => drop(path.pop()),
        "self" => {}
        _ => path.push(name),
    }
    path
}

/// The files of one crate, by their modules.
struct Crate(BTreeMap<Names, Mentions>);

impl Crate {
    /// Each file's path is from `src`, and comes with its text.
    fn new(files: impl IntoIterator<Item = (PathBuf, String)>) -> Self {
        let mut modules = BTreeMap::<Names, Mentions>::new();
        for (path, text) in files {
            let stem = path.with_extension("");
            let mut module: Names = stem
                .iter()
                .map(|name| name.to_string_lossy().into())
                .collect();
            module.pop_if(|name| ["mod", "lib", "main"].contains(&name.as_str()));
            let mentions = modules.entry(module.clone()).or_default();
            mentions.scan(&module, text.parse().expect("a source file is Rust"));
        }
        Self(modules)
    }

    /// The crate whose `src` is `folder`.
    fn load(folder: &Path) -> Self {
        let sources = files(folder).into_iter();
        let sources = sources.filter(|path| path.extension().is_some_and(|end| end == "rs"));
        let inner = sources.map(|path| path.strip_prefix(folder).unwrap().to_owned());
        // Unit tests may use any floor.
        let inner = inner.filter(|path| path.with_extension("").iter().all(|it| it != "tests"));
        Self::new(inner.map(|path| (path.clone(), fs::read_to_string(folder.join(path)).unwrap())))
    }

    /// The file that defines what `path` names, through any re-exports.
    fn home(&self, path: &[String]) -> Names {
        let mut path = path.to_vec();
        let mut followed = BTreeSet::new();
        loop {
            let depth = (0..=path.len()).rfind(|&depth| self.0.contains_key(&path[..depth]));
            let (module, rest) = path.split_at(depth.expect("a crate has a root"));
            match rest.first().and_then(|name| self.0[module].bound.get(name)) {
                Some(target) if followed.insert(target) => path = [target, &rest[1..]].concat(),
                _ => return module.to_vec(),
            }
        }
    }

    /// The files that each file uses, but for the roots of its own modules.
    fn imports(&self) -> BTreeMap<Names, BTreeSet<Names>> {
        let imports = |(module, mentions): (&Names, &Mentions)| {
            let homes = mentions.paths.iter().map(|path| self.home(path));
            (
                module.clone(),
                homes.filter(|home| !module.starts_with(home)).collect(),
            )
        };
        self.0.iter().map(imports).collect()
    }

    /// The same, and an import between two folders also counts for those folders as wholes.
    fn imports_with_folders(&self) -> BTreeMap<Names, BTreeSet<Names>> {
        let mut imports = self.imports();
        for (from, all) in self.imports() {
            for to in all.iter().filter(|to| !to.starts_with(&from)) {
                let shared = from.iter().zip(to).take_while(|(a, b)| a == b).count();
                let [from, to] = [&from, to].map(|path| path[..=shared].to_vec());
                imports.entry(to.clone()).or_default();
                imports.entry(from).or_default().insert(to);
            }
        }
        imports
    }

    /// The imports that lie on a circle.
    fn circles(&self) -> Vec<String> {
        let imports = self.imports_with_folders();
        let leads_to = |from: &Names, to: &Names| {
            let (mut seen, mut unvisited) = (BTreeSet::new(), vec![from]);
            while let Some(module) = unvisited.pop() {
                unvisited.extend(imports[module].iter().filter(|&next| seen.insert(next)));
            }
            seen.contains(to)
        };
        let pairs = imports
            .iter()
            .flat_map(|(from, all)| all.iter().map(move |to| (from, to)));
        let circular = pairs.filter(|(from, to)| leads_to(to, from));
        circular
            .map(|(from, to)| format!("{} -> {}", from.join("::"), to.join("::")))
            .collect()
    }
}

/// Every file below `folder`, but for hidden and built ones.
fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
    let kept = entries.filter(|entry| {
        let name = entry.file_name();
        name != "target" && !name.to_string_lossy().starts_with('.')
    });
    kept.flat_map(|entry| match entry.file_type().unwrap().is_dir() {
        true => files(&entry.path()),
        false => vec![entry.path()],
    })
    .collect()
}

#[test]
fn no_files_or_folders_of_a_crate_import_each_other() {
    let all = files(Path::new(env!("CARGO_MANIFEST_DIR")));
    let roots = all
        .iter()
        .filter(|path| path.ends_with("src/lib.rs") || path.ends_with("src/main.rs"));
    let folders: BTreeSet<&Path> = roots.filter_map(|root| root.parent()).collect();
    assert!(folders.len() >= 10, "{folders:?}");
    let mut found = Vec::new();
    for folder in folders {
        let circles = Crate::load(folder).circles();
        found.extend(
            circles
                .iter()
                .map(|import| format!("{}: {import}", folder.display())),
        );
    }
    assert!(
        found.is_empty(),
        "imports in a circle:\n{}",
        found.join("\n")
    );
}

/// The floors of each crate that has them, lowest first.
const FLOORS: [(&str, &str); 3] = [
    ("mstlo-runtime", "values kernels semantics dynamic columns"),
    (
        "mstlo-spec",
        "limits options rust_names text dag plan ast describe times syntax elaborate check lower api",
    ),
    (
        "mstlo-logs",
        "text warning error codes place spool float32 vocabulary pattern input times options \
         request batch event topic names context cells description table columns rows recordings \
         arrow formats read inspect log",
    ),
];

#[test]
fn each_floor_uses_only_those_below() {
    for (name, floors) in FLOORS {
        let floor = |module: &Names| {
            let found = floors.split(' ').position(|floor| floor == module[0]);
            found.unwrap_or_else(|| panic!("`{}` is no floor of {name}", module[0]))
        };
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(name).join("src");
        let mut imports = Crate::load(&folder).imports();
        imports.remove(&Names::new());
        let pairs = (imports.iter()).flat_map(|(from, all)| all.iter().map(move |to| (from, to)));
        let (upward, others): (Vec<_>, Vec<_>) =
            pairs.partition(|(from, to)| floor(from) < floor(to));
        assert_eq!(upward, [], "in {name}");
        assert!(others.iter().any(|(from, to)| floor(from) > floor(to)));
    }
}

#[test]
fn a_circle_is_found_through_re_exports_and_inline_paths() {
    let circles = |c: &str| {
        let files = [
            (
                "lib.rs",
                "mod a; mod b; pub use a::A as Alias; pub struct Root;",
            ),
            ("a.rs", "use crate::{Root, b::{self, C}}; pub struct A;"),
            ("b/mod.rs", "mod c; pub use self::c::C; struct Own;"),
            ("b/c.rs", c),
        ];
        Crate::new(files.map(|(path, text)| (path.into(), text.into()))).circles()
    };
    assert_eq!(
        circles("use super::Own; pub struct C(crate::Root);"),
        [""; 0]
    );
    let all = ["a -> b", "a -> b::c", "b -> a", "b -> b::c", "b::c -> a"];
    assert_eq!(circles("pub struct C(crate::Alias);"), all);
    assert_eq!(circles("use super::super::a::*; pub struct C;"), all);
}

#[test]
fn a_circle_of_folders_is_found_though_no_files_form_one() {
    let files = [
        ("lib.rs", "mod a; mod b; mod c;"),
        ("a/mod.rs", "mod one; mod two;"),
        ("a/one.rs", "use crate::b::B;"),
        ("a/two.rs", "pub struct Two;"),
        ("b.rs", "use crate::c::C; pub struct B;"),
        ("c.rs", "use crate::a::two::Two; pub struct C;"),
    ];
    let circles = Crate::new(files.map(|(path, text)| (path.into(), text.into()))).circles();
    assert_eq!(circles, ["a -> b", "b -> c", "c -> a"]);
}
