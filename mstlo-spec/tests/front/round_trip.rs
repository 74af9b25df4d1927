//! Seeded tests: printed formulas parse back, and no text makes the front end panic.

use fastrand::Rng;
use mstlo_spec::{Formula, Number, Options, Spec, Window, dag::Comparison};

/// Names that are, or nearly are, something else.
const NAMES: &[&str] = &[
    "x", "G", "F", "U", "S", "min", "rise", "next", "inf", "true", "period", "e1", "s", "imu.x",
    "a.", "1st", "a b", "温度", "\"", "\\", "$v", "#", "//", "\n", "e\u{301}", "\u{301}",
    "\u{feff}", "W", "R", "xor", "if", "count", "const", "'", "d", "in", "when", "use", "example",
    "measure", "for", "age",
];

const CONSTANTS: &[f64] = &[
    0.0,
    -0.0,
    1.0,
    -2.5,
    0.1,
    1e-7,
    1e16,
    5e-324,
    f64::MAX,
    f64::INFINITY,
    f64::NEG_INFINITY,
];

fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

fn number(rng: &mut Rng, depth: u32) -> Number {
    let choice = rng.u32(..if depth == 0 { 4 } else { 23 });
    let time = rng.i64(1..2_000) * 10_i64.pow(rng.u32(..4));
    let condition = Formula::signal(pick(rng, NAMES));
    let mut operand = || number(rng, depth - 1);
    match choice {
        0 => Number::signal(pick(rng, NAMES)),
        1 => Number::variable(pick(rng, NAMES)),
        2 => pick(rng, CONSTANTS).into(),
        3 => (rng.f64() * 10_f64.powi(rng.i32(-20..20))).into(),
        4 => -operand(),
        5 => operand().abs(),
        6 => operand().sqrt(),
        7 => operand() + operand(),
        8 => operand() - operand(),
        9 => operand() * operand(),
        10 => operand() / operand(),
        11 => operand().min(operand()),
        12 => operand().max(operand()),
        13 => operand() % operand(),
        14 | 15 => operand().pow(operand()),
        16 => operand().atan2(operand().sin()),
        17 => operand().previous(),
        18 => operand().rate(time),
        19 => operand().moving_mean(time),
        20 => condition.choose(operand(), operand()),
        21 => Formula::compare(operand(), Comparison::Lt, 1.0).count(time),
        _ => condition.xor(Formula::bit(operand(), 2.0)).duration(time),
    }
}

fn window(rng: &mut Rng) -> Window {
    let mut time = || rng.i64(0..2_000) * 10_i64.pow(rng.u32(..12));
    let (start, width) = (time(), time());
    match rng.u32(..4) {
        0 => Window::UNBOUNDED,
        1 => Window::new(start, None).unwrap(),
        _ => Window::new(start, Some(start + width)).unwrap(),
    }
}

fn formula(rng: &mut Rng, depth: u32) -> Formula {
    use Comparison::{Eq, Ge, Gt, Le, Lt, Ne};
    let (choice, window) = (rng.u32(..if depth == 0 { 4 } else { 23 }), window(rng));
    let mut operand = || formula(rng, depth - 1);
    match choice {
        0 => Formula::constant(rng.bool()),
        1 => Formula::signal(pick(rng, NAMES)),
        2 => Formula::compare(
            number(rng, 3),
            pick(rng, &[Lt, Le, Gt, Ge, Eq, Ne]),
            number(rng, 1),
        ),
        3 => Formula::parse(pick(rng, &["0 < x <= y < 1", "1 >= -x + 1 > 0"])).unwrap(),
        4 => !operand(),
        5 => operand().and(operand()),
        6 => operand().or(operand()),
        7 => operand().implies(operand()),
        8 => operand().iff(operand()),
        9 => operand().globally(window),
        10 => operand().eventually(window),
        11 => operand().historically(window),
        12 => operand().once(window),
        13 => operand().until(window, operand()),
        14 => operand().since(window, operand()),
        15 => operand().next(),
        16 => operand().prev(),
        17 => operand().rise(),
        18 => operand().fall(),
        19 => operand().xor(operand()),
        20 => operand().unless(window, operand()),
        21 => operand().release(window, operand()),
        _ => Formula::compare(Number::signal("mode"), Eq, Number::text(pick(rng, NAMES))),
    }
}

#[test]
fn printed_formulas_parse_back() {
    let options = Options {
        period: Some(1),
        whole_trace: true,
        ..Options::default()
    };
    let lower = |formula| Spec::from_formula(formula).lower(&options).unwrap();
    for seed in 0..3_000 {
        let original = formula(&mut Rng::with_seed(seed), 4);
        let text = original.to_string();
        let parsed = Formula::parse(&text).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert_eq!(parsed, original, "seed {seed}");
        assert_eq!(lower(parsed), lower(original), "seed {seed}");
    }
}

/// What `fuzz/fuzz_targets/parser.rs` does with each input.
#[path = "any_text.rs"]
mod any_text;

#[test]
fn a_message_that_quotes_several_lines_stays_on_one() {
    any_text::check("T < 90\nmin");
}

#[test]
fn damaged_text_is_read_or_refused() {
    let cases = [
        include_str!("messages/formulas.txt"),
        include_str!("messages/specs.txt"),
    ];
    let cases: Vec<Vec<char>> = cases
        .iter()
        .flat_map(|file| file.lines())
        .map(|line| line.replace('⏎', "\n").chars().collect())
        .collect();
    let mut rng = Rng::with_seed(1);
    for _ in 0..3_000 {
        let [front, back] = [(); 2].map(|()| &cases[rng.usize(..cases.len())]);
        let spliced = front[..rng.usize(..=front.len())]
            .iter()
            .chain(&back[rng.usize(..=back.len())..]);
        any_text::check(&spliced.collect::<String>());
    }
}
