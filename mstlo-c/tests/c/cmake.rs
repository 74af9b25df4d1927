//! `mstlo_add_monitors` in projects outside the checkout, and the manual's examples.

use std::fs;

use crate::project::{Project, checkout};

const MANUAL: &str = include_str!("../../../docs/c.md");
const CONFIGURE: &str = r#"cmake -B build -DMSTLO_BUILD_DIR="$BUILD_DIR""#;
const BUILD: &str = "cmake --build build";

/// The manual's first block of code in `language` that has `words`.
fn block(language: &str, words: &str) -> &'static str {
    let blocks = MANUAL.split("```").skip(1).step_by(2);
    let mut texts = blocks.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'));
    texts.find(|text| text.contains(words)).unwrap()
}

fn first_project(lists: &str) -> Project {
    let project = Project::new();
    project.copy("examples/host", &["oven.stl", "main.c", "main.cpp"]);
    project.write("CMakeLists.txt", lists);
    project
}

#[test]
fn the_manual_shows_the_host_example() {
    for (language, file) in [("text", "oven.stl"), ("c", "main.c"), ("cpp", "main.cpp")] {
        let path = checkout().join("mstlo-c/examples/host").join(file);
        let example = fs::read_to_string(path).unwrap();
        assert_eq!(block(language, &example[..12]), example);
    }
}

#[test]
#[ignore = "needs CMake"]
fn the_host_example_runs() {
    let project = Project::new();
    let example = checkout().join("mstlo-c/examples/host");
    project.run(&format!(
        "{CONFIGURE} -S '{}' && {BUILD}",
        example.display()
    ));
    assert_eq!(project.run("build/app"), block("text", "FAILS"));
    assert_eq!(project.run("build/app_cpp"), "cools fails at 1500 ms\n");
}

#[test]
#[ignore = "needs CMake"]
fn the_battery_example_raises_the_alarms_that_it_does_in_rust() {
    let (project, example) = (Project::new(), checkout().join("examples/battery"));
    project.run(&format!(
        "{CONFIGURE} -S '{}/c' && {BUILD}",
        example.display()
    ));
    let expected = fs::read_to_string(example.join("alarms.txt")).unwrap();
    assert_eq!(project.run("build/battery"), expected);
}

#[test]
#[ignore = "needs CMake and Ninja"]
fn a_project_rebuilds_when_a_spec_changes_and_only_then() {
    let lists = block("cmake", "add_subdirectory");
    let lists = lists.replace("path/to/mstlo", checkout().to_str().unwrap());
    for generator in ["Unix Makefiles", "Ninja"] {
        let project = first_project(&lists);
        let stamps = || project.run("stat -c %y build/app build/guards.mstlo/*");
        project.run(&format!("{CONFIGURE} -G '{generator}' && {BUILD}"));
        assert_eq!(project.run("build/app"), block("text", "FAILS"));

        let before = stamps();
        let again = project.run(&format!("{BUILD} && cmake build && {BUILD}"));
        assert!(!again.contains("monitors of") && !again.contains("Building"));
        assert_eq!(stamps(), before);
        let again = project.run(&format!("touch main.c && {BUILD}"));
        assert!(again.contains("main.c") && !again.contains("monitors of"));

        let spec = project.read("oven.stl");
        project.write("oven.stl", &spec.replace("5s]", "5s"));
        for _ in 0..2 {
            project.fails(BUILD, &["oven.stl:8:", "property cools"]);
        }
        // A longer window is a larger monitor, so `main.c` must be compiled again too.
        project.write("oven.stl", &spec.replace("5s]", "9s]"));
        project.run(BUILD);
        let verdicts = project.run("build/app");
        assert_eq!(verdicts.matches("holds").count(), 5, "{verdicts}");

        project.write("shared limits.stl", "const grace = 5s;");
        let using = spec.replace("5s]", "grace]");
        project.write("oven.stl", &format!("use \"shared limits.stl\";\n{using}"));
        assert!(
            project
                .run(&format!("{BUILD} && build/app"))
                .contains("FAILS")
        );
        project.write("shared limits.stl", "const grace = 9s;");
        assert!(
            !project
                .run(&format!("{BUILD} && build/app"))
                .contains("FAILS")
        );

        let lists = lists.replace("EagerQualitative", "DelayedQualitative");
        project.write("CMakeLists.txt", &lists);
        project.run(BUILD);
        assert_eq!(project.run("build/app"), "");
    }
}

#[test]
#[ignore = "needs CMake and git"]
fn fetch_content_takes_it_from_a_git_url() {
    let repository = Project::new();
    repository.run(&format!(
        "tar -C '{}' --exclude=target --exclude='.[!/]*' -c . | tar -x && git init -q -b main && \
         git add . && git -c user.name=test -c user.email=test@example.invalid commit -qm copy",
        checkout().display()
    ));
    let url = format!("\"file://{}\"", repository.path("").display());
    let fetch = block("cmake", "FetchContent").replace("URL-of-this-repository", &url);
    let lists = block("cmake", "add_subdirectory").lines().map(|line| {
        match line.starts_with("add_subdirectory") {
            true => fetch.clone(),
            false => format!("{line}\n"),
        }
    });
    let project = first_project(&lists.collect::<String>());
    project.run(&format!("cmake -B build && {BUILD} --parallel 2"));
    assert_eq!(project.run("build/app"), block("text", "FAILS"));
    let changed = project.run("git -C build/_deps/mstlo-src status --short --ignored");
    assert_eq!(changed, "");
}

#[test]
#[ignore = "needs CMake"]
fn a_wrong_call_stops_the_configuration() {
    for (options, arguments, expected) in [
        ("", "oven.stl", "does not know"),
        ("", "SPANS", "needs SPECS"),
        ("", "SEMANTICS SPECS oven.stl", "needs a value"),
        ("-DCMAKE_SYSTEM_NAME=Generic", "SPECS a.stl", "MSTLO_TARGET"),
    ] {
        let project = first_project(&format!(
            "cmake_minimum_required(VERSION 3.21)\nproject(oven NONE)\n\
             add_subdirectory(\"{}/mstlo-c\" mstlo)\nmstlo_add_monitors(guards {arguments})",
            checkout().display()
        ));
        project.fails(&format!("{CONFIGURE} {options}"), &[expected]);
    }
}

#[test]
#[ignore = "needs Make, and the command built"]
fn the_manuals_makefile_builds() {
    let project = first_project("");
    project.write("Makefile", block("make", "mstlo compile"));
    project.run(r#"PATH="$(dirname "$COMPILE"):$PATH" make && make --question"#);
    assert_eq!(project.run("./app"), block("text", "FAILS"));
}
