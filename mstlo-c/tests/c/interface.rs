//! The headers and the statuses, from programs that check themselves.

use crate::project::{Project, SANITIZED, STRICT};

const PROGRAMS: &str = "tests/c/programs";

#[test]
#[ignore = "needs C and C++ compilers"]
fn two_libraries_serve_c_and_cpp() {
    let project = Project::new();
    let specs = ["door.stl", "switch.stl", "bare.stl", "gears.stl"];
    project.copy(PROGRAMS, &specs);
    project.copy(PROGRAMS, &["statuses.c", "classes.cpp"]);
    project.compile("--name first --semantics EagerQualitative *.stl");
    project.compile("--name second --semantics Rosi --prefix rosi_ --stamped door.stl switch.stl");
    for (compiler, file) in [
        ("cc -std=c99", "statuses.c"),
        ("c++ -std=c++17", "classes.cpp"),
    ] {
        let libraries = "libfirst.a libsecond.a";
        project.run(&format!(
            "{compiler} {STRICT} {SANITIZED} {file} {libraries} -o app"
        ));
        assert_eq!(project.run("./app"), "done\n");
    }

    project.write(
        "all.c",
        "#include <errno.h>\n#include <limits.h>\n#include <math.h>\n#include <stdio.h>\n\
         #include \"switch.h\"\n#include \"switch.h\"\n#include \"rosi_switch.h\"\n\
         #include \"door.h\"\n#include \"bare.h\"\n#include \"gears.h\"\n",
    );
    for compiler in [
        "cc -std=gnu11 -O2 -fshort-enums",
        "cc -std=c2x",
        "c++ -x c++ -std=c++11",
        "c++ -x c++ -std=c++17 -fno-exceptions",
        "c++ -x c++ -std=gnu++20",
    ] {
        project.run(&format!("{compiler} {STRICT} -c all.c"));
    }
    project.fails("cc -fpack-struct -c all.c", &["of_the_library"]);
    let header = project.read("door.h");
    assert!(
        header.starts_with("/**\n * What a door must do.\n"),
        "{header}"
    );
    assert!(
        header.contains("    /** In metres. */\n    double gap;\n"),
        "{header}"
    );

    project.compile("--name first --semantics DelayedQualitative --out new door.stl");
    project.fails(
        "cc statuses.c new/libfirst.a libsecond.a",
        &["undefined reference to `door_init_"],
    );
}

#[test]
#[ignore = "needs C and C++ compilers"]
fn blocks_give_what_ticks_give() {
    let project = Project::new();
    project.copy(PROGRAMS, &["valve.stl", "blocks.c"]);
    for semantics in ["DelayedQuantitative", "DelayedQualitative"] {
        project.compile(&format!("--semantics {semantics} valve.stl"));
        for compiler in ["cc -std=c99", "c++ -std=c++17 -x c++"] {
            project.run(&format!(
                "{compiler} {STRICT} {SANITIZED} blocks.c -x none libvalve.a -o app"
            ));
            assert_eq!(project.run("./app"), "done\n");
        }
    }
}

#[test]
#[ignore = "needs a C compiler"]
fn it_links_beside_a_rust_library_with_std_and_needs_no_heap() {
    let project = Project::new();
    project.copy("examples/host", &["oven.stl", "main.c"]);
    project.compile("--semantics EagerQualitative oven.stl");
    project.write(
        "other.rs",
        r#"#[no_mangle] extern "C" fn other() { println!("{:?}", std::panic::catch_unwind(|| 1)) }"#,
    );
    project.run("rustc --crate-type staticlib other.rs");
    for libraries in ["liboven.a libother.a", "libother.a liboven.a"] {
        project.run(&format!("cc main.c -u other {libraries} && ./a.out"));
    }
    project.run("cc -c main.c && ld -r main.o liboven.a -o whole.o");
    let needed = project.run("nm --undefined-only --format=just-symbols whole.o");
    let allowed =
        "abort memcmp bcmp memcpy memmove memset printf fprintf stderr _GLOBAL_OFFSET_TABLE_";
    for symbol in needed.lines() {
        assert!(allowed.split(' ').any(|own| own == symbol), "{needed}");
    }
}

#[test]
#[ignore = "needs a C compiler"]
fn a_program_keeps_its_own_c_library() {
    let project = Project::new();
    project.copy(PROGRAMS, &["functions.stl", "own_math.c"]);
    for goal in ["speed", "size"] {
        project.compile(&format!("--optimize {goal} functions.stl"));
        project.run("cc own_math.c libfunctions.a -lm && ./a.out");
        let exported = project.run("nm --defined-only --extern-only -j libfunctions.a");
        let is_ours = |name: &str| name.starts_with("functions_") || name.starts_with("mstlo_");
        assert!(exported.lines().all(is_ours), "{exported}");
    }
}
