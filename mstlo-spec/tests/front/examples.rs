//! `example` blocks, as the traces that they give.

use mstlo_spec::{Example, Expectation, Spec};

const SECOND: i64 = 1_000_000_000;

fn columns(example: &Example) -> Vec<String> {
    let lines = example.columns.iter();
    lines
        .map(|it| format!("{} {}", it.signal, it.texts.join(",")))
        .collect()
}

#[test]
fn cells_are_numbers_states_texts_or_empty() {
    let spec = Spec::parse(
        "enum Mode { Idle, Auto = 5 }; signal x, mode: Mode, door: bool, gear, period, \"time\";
         property p = x > period && mode == Auto && door && gear == 'P';
         /// Late.
         example late fails p at 1s + 1ns {
             time 0 500ms 2 s;
             x 1 -2 _; mode idle Mode::Auto 5; door true 0 _; gear 'P' D _; period 1 2 inf; \"time\" 7 8 9
         };",
    );
    let spec = spec.unwrap();
    let [example] = spec.examples() else { panic!() };
    assert_eq!(
        (&*example.name, &*example.doc, example.line),
        ("late", "Late.", 4)
    );
    assert_eq!(
        example.expects,
        Expectation::Fails {
            at: Some(SECOND + 1)
        }
    );
    assert_eq!(example.times, [0, SECOND / 2, 2 * SECOND]);
    let expected = [
        "x 1,-2,",
        "mode Idle,Auto,Auto",
        "door true,false,",
        "gear P,D,",
        "period 1,2,inf",
        "time 7,8,9",
    ];
    assert_eq!(columns(example), expected);
    assert_eq!(
        *example.columns[1].values,
        [Some(0.0), Some(5.0), Some(5.0)]
    );
    assert_eq!(*example.columns[3].values, [Some(1.0), Some(0.0), None]);
    let shown = spec.error_at_example(example, "it holds").to_string();
    assert!(
        shown.starts_with("error: it holds\n --> <text>:4:18"),
        "{shown}"
    );
}

#[test]
fn an_array_s_line_stands_for_its_other_elements() {
    let spec = Spec::parse(
        "period 2s; signal c[3], v; property slow = v < 1; property cool for i in 0..3 = c[i] < 4;
         example one fails cool { c 1 2; c[1] 1 5; }
         example two holds cool[2] { c 1 2; }",
    );
    let spec = spec.unwrap();
    let [one, two] = spec.examples() else {
        panic!()
    };
    assert_eq!(
        (&one.properties[..], &one.times[..]),
        (&[1, 2, 3][..], &[0, 2 * SECOND][..])
    );
    assert_eq!(columns(one), ["c.1 1,5", "c.0 1,2", "c.2 1,2"]);
    assert_eq!(
        (columns(two), two.expects),
        (vec!["c.2 1,2".to_owned()], Expectation::Holds)
    );
    assert_eq!(
        spec.for_example(two).property_names().collect::<Vec<_>>(),
        ["cool[2]"]
    );
}
