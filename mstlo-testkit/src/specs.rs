//! Random spec texts that use the whole language.

use crate::Dice;

/// Functions of the past nest no deeper, since each level multiplies the state under `min_gap`.
const DEEPEST_FUNCTION: u32 = 2;

/// How a spec counts time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    /// Any sampling.
    Timed,
    /// Timed, with `min_gap`.
    MinGap,
    /// With `period`.
    Clocked,
    /// With `period` and `realtime`.
    Realtime,
}

/// What a random spec may contain. The default allows everything.
#[derive(Clone, Copy, Debug)]
pub struct SpecShape {
    /// `None` leaves it to chance.
    pub timing: Option<Timing>,
    /// `number f32;`
    pub single_precision: bool,
    /// Unbounded future operators.
    pub unbounded_future: bool,
    /// `param`s.
    pub params: bool,
    /// Signals that are states, Booleans, text, integers or arrays, and families of properties.
    pub states: bool,
    /// Functions of the past.
    pub past_functions: bool,
    /// The most properties.
    pub properties: i64,
    /// The deepest nesting of operators, not counting that within `let`s.
    pub depth: i64,
}

impl Default for SpecShape {
    fn default() -> Self {
        Self {
            timing: None,
            single_precision: true,
            unbounded_future: true,
            params: true,
            states: true,
            past_functions: true,
            properties: 3,
            depth: 4,
        }
    }
}

/// The text of a valid spec of the default shape. Every statement is on a line of its own.
pub fn random_spec(seed: u64) -> String {
    random_spec_from(&mut Dice::seeded(seed), SpecShape::default())
}

/// The text of a valid spec that has a function of the past.
pub fn random_spec_with_past(dice: &mut Dice, shape: SpecShape) -> String {
    let specs = std::iter::repeat_with(|| random_spec_from(dice, shape));
    specs
        .into_iter()
        .find(|text| crate::lower(text).has_past_functions())
        .expect("they never end")
}

/// The text of a valid spec. Every statement is on a line of its own.
pub fn random_spec_from(dice: &mut Dice, shape: SpecShape) -> String {
    use Timing::*;
    let by_chance = [Timed, Timed, Timed, MinGap, Clocked, Clocked, Realtime];
    let timing = shape.timing.unwrap_or_else(|| dice.pick(&by_chance));
    let unit = dice.pick(&[1, 1, 250_000_000, 10_000_000]);
    let mut text = match timing {
        Timed => String::new(),
        MinGap => format!("min_gap {}ns;\n", unit * dice.between(1, 3)),
        Clocked => format!("period {unit}ns;\n"),
        Realtime => format!("period {unit}ns;\nrealtime;\n"),
    };
    if shape.single_precision && dice.one_in(8) {
        text += "number f32;\n";
    }
    if dice.one_in(8) {
        text += "until closed;\n";
    }
    let signals = &["x", "y", "z"][..dice.between(1, 3) as usize];
    let states = shape.states && dice.one_in(5);
    if states {
        text += "enum Gear { Idle, Drive, Back = 7 };\n";
        let numbers = signals.join(", ");
        text += &format!("signal {numbers}, gear: Gear, door: bool, label, word: u32, c[3];\n");
    } else if dice.one_in(2) {
        text += &format!("signal {};\n", signals.join(", "));
    }
    let patterns = dice.one_in(5);
    if patterns {
        text += &format!("const beat = {unit}ns;\n");
        text += "use \"limits.stl\" { const half = 1 / 2; let within(v, a, b) = a <= v <= b; }\n";
        text += "let answers(p, q, t) = p -> F[0, t] q;\n";
    }
    let param = shape.params && dice.one_in(3);
    if param {
        text += "param limit = 0.5;\n";
    }
    let mut writer = Writer {
        widest: dice.pick(&[3, 6, 6, 20]),
        functions: dice.one_in(2),
        past_functions: shape.past_functions && dice.one_in(3),
        states,
        patterns,
        dice,
        clocked: matches!(timing, Clocked | Realtime),
        unit,
        signals,
        param,
        lets: 0,
        nesting: 0,
    };
    for index in 0..writer.dice.below(3) {
        let depth = writer.dice.between(0, 2);
        text += &format!("let shared{index} = {};\n", writer.formula(depth, false));
        writer.lets += 1;
    }
    for index in 0..writer.dice.between(1, shape.properties) {
        let depth = writer.dice.between(1, shape.depth);
        let unbounded = shape.unbounded_future && writer.dice.one_in(5);
        // A spec needs a signal to have rows.
        let mut formula = writer.formula(depth, unbounded);
        if index == 0 && !formula.split([' ', '(', ')']).any(|word| word == "x") {
            formula = format!("({formula}) && x > 0");
        }
        text += &match states && index == 1 {
            true => format!("property p1 for k in 1..=2 = ({formula}) || c[k] > c[k - 1];\n"),
            false => format!("property p{index} = {formula};\n"),
        };
    }
    text
}

struct Writer<'a> {
    dice: &'a mut Dice,
    clocked: bool,
    /// The nanoseconds that bounds are multiples of.
    unit: i64,
    /// The widest window, in units.
    widest: i64,
    signals: &'a [&'a str],
    param: bool,
    functions: bool,
    past_functions: bool,
    states: bool,
    patterns: bool,
    lets: u64,
    /// How many functions of the past are around what is being written.
    nesting: u32,
}

impl Writer<'_> {
    /// `unbounded` makes the outermost future operators unbounded, more often than not.
    fn formula(&mut self, depth: i64, unbounded: bool) -> String {
        if depth == 0 {
            return self.atom();
        }
        let choice = self.dice.below(16);
        let mut operand = |unbounded| {
            let depth = depth - 1 - i64::from(depth > 1 && self.dice.one_in(4));
            self.formula(depth, unbounded)
        };
        match choice {
            0 => format!("!({})", operand(unbounded)),
            1..=4 => {
                let (p, q) = (operand(unbounded), operand(unbounded));
                let op = self
                    .dice
                    .pick(&["&&", "&&", "||", "||", "->", "<->", "xor"]);
                if op == "->" && self.patterns && !unbounded {
                    return format!("answers({p}, {q}, 2 * beat + beat)");
                }
                format!("({p}) {op} ({q})")
            }
            5..=8 => {
                let p = operand(false);
                let op = self.dice.pick(&["G", "F"]);
                format!("{op}{} ({p})", self.window(unbounded, 4))
            }
            9 | 10 => {
                let (p, q) = (operand(false), operand(false));
                let op = self.dice.pick(&["U", "U", "U", "U", "W", "R"]);
                format!("({p}) {op}{} ({q})", self.window(unbounded, 4))
            }
            11 | 12 => {
                let p = operand(false);
                let op = self.dice.pick(&["H", "O"]);
                format!("{op}{} ({p})", self.window(true, 1))
            }
            13 | 14 => {
                let (p, q) = (operand(false), operand(false));
                format!("({p}) S{} ({q})", self.window(true, 1))
            }
            _ => {
                let p = operand(false);
                let ops = &["rise", "fall", "next", "prev"][..if self.clocked { 4 } else { 2 }];
                format!("{}({p})", self.dice.pick(ops))
            }
        }
    }

    /// A window that, if it may be, is unbounded `fifths` times in five.
    fn window(&mut self, may_be_unbounded: bool, fifths: u64) -> String {
        let start = match self.dice.one_in(2) {
            true => self.dice.between(1, self.widest / 2 + 1) * self.unit,
            false => 0,
        };
        if may_be_unbounded && self.dice.below(5) >= 5 - fifths {
            return match start {
                0 => String::new(),
                _ => format!("[{start}ns, inf]"),
            };
        }
        let mut end = start + self.dice.between(0, self.widest) * self.unit;
        if self.dice.one_in(6) {
            end += self.dice.between(0, self.unit - 1);
        }
        let close = if end > start && self.dice.one_in(12) {
            ')'
        } else {
            ']'
        };
        format!("[{start}ns, {end}ns{close}")
    }

    fn atom(&mut self) -> String {
        match self.dice.below(20) {
            0..=3 if self.states => self.state_test(),
            4 if self.patterns => format!("within({}, -half, 2)", self.term()),
            5 if self.functions => {
                let (x, y) = (self.signal(), self.signal());
                match self.dice.below(4) {
                    0 => format!("({y} != 0 -> {x} / {y} > 1)"),
                    1 => format!("(sqrt({x}) < 1 || {x} < 0)"),
                    2 => format!("({x} >= 0 && ln({x}) > {y})"),
                    _ => format!("bit(floor(min(abs({x}), 9)), {})", self.dice.below(2)),
                }
            }
            6 | 7 if self.past_functions => self.event(),
            12..=16 if self.lets > 0 => format!("shared{}", self.dice.below(self.lets)),
            17 => format!("{} <= {} < 2", self.dice.between(-2, 1), self.signal()),
            18 => self.signal(),
            19 => self.dice.pick(&["true", "false"]).to_owned(),
            _ => {
                let op = (self.dice).pick(&["<", "<=", ">", ">=", "<", ">", "==", "!="]);
                let right = match self.dice.below(6) {
                    3 | 4 if self.param => "$limit".to_owned(),
                    5 => self.signal(),
                    _ => self.number(),
                };
                format!("{} {op} {right}", self.term())
            }
        }
    }

    fn state_test(&mut self) -> String {
        let tests = [
            "gear == Idle",
            "gear != Gear::Back",
            "door",
            "label == 'on'",
            "label != 'off'",
            "gear in {Idle, Back}",
            "bit(word, 24)",
            "word >= 16777217",
            "max(c) - min(c) < 2",
            "sum(c) > mean(i in 0..2: c[i] * i)",
            "all(i in 0..2: c[i] <= c[i + 1] + 1)",
            "any(v in {x, c[2]}: v in {0, 1})",
            "gear != previous(gear)",
            "changed(word)",
        ];
        let choices = tests.len() - 2 * usize::from(!self.past_functions);
        self.dice.pick(&tests[..choices]).to_owned()
    }

    fn condition(&mut self) -> String {
        let test = format!("{} > {}", self.signal(), self.number());
        if self.past_functions && self.nesting < DEEPEST_FUNCTION && self.dice.one_in(3) {
            self.nesting += 1;
            let condition = match self.dice.one_in(3) {
                true => format!("{} > {}", self.past_function(), self.number()),
                false => self.event(),
            };
            self.nesting -= 1;
            return condition;
        }
        match self.dice.below(5) {
            0 => format!("!({test}) && {} != 1", self.signal()),
            1 => format!("{test} || {} <= 0", self.signal()),
            2 if self.states => self.state_test(),
            _ => test,
        }
    }

    fn function(&mut self) -> String {
        let (x, y) = (self.term(), self.signal());
        let of_one = [
            "exp", "sin", "cos", "tan", "atan", "floor", "ceil", "round", "sign",
        ];
        match self.dice.below(10) {
            0 => format!("({x}) % {}", self.dice.pick(&["2", "-1.5"])),
            1 => format!("({x})^{}", self.dice.pick(&["2", "3"])),
            2 => format!("{}({x}, {y})", self.dice.pick(&["atan2", "hypot"])),
            3 => format!("{}(abs({x}) + 1)", self.dice.pick(&["ln", "log10"])),
            4 => format!("{}(sin({x}))", self.dice.pick(&["asin", "acos"])),
            5 => format!("if({}, {x}, {y})", self.condition()),
            6 => format!("if({y} > 0, sqrt({y}), {x})"),
            7 => format!("lookup({x}, -1: 2, 0: -1, 2: 0.5)"),
            _ => format!("{}({x})", self.dice.pick(&of_one)),
        }
    }

    fn event(&mut self) -> String {
        let x = self.signal();
        match self.dice.below(6) {
            0 => format!("sampled({x})"),
            1 => format!("changed({x})"),
            2 => format!("changed(ago({x}, {}))", self.length()),
            3 => format!("(changed({x}) && {} > 0)", self.signal()),
            _ => format!(
                "{}({})",
                self.dice.pick(&["rise", "fall"]),
                self.condition()
            ),
        }
    }

    fn length(&mut self) -> String {
        format!("{}ns", self.dice.between(1, self.widest) * self.unit)
    }

    fn past_function(&mut self) -> String {
        self.nesting += 1;
        let (x, p) = (self.term(), self.condition());
        let window = match self.dice.below(6) {
            0 => "inf".to_owned(),
            1 | 2 => format!("since ({})", self.condition()),
            _ => self.length(),
        };
        // Quarters add up exactly, in whichever order an engine adds them.
        let quarters = format!("floor(min(max({x}, -4), 4) * 4) / 4");
        let scale = 1e9 / self.unit as f64 / 2.0;
        let function = match self.dice.below(15) {
            0 => format!("previous({x})"),
            1 => format!("previous({x}, {})", self.number()),
            2 | 3 => format!("moving_mean({quarters}, {window})"),
            4 => format!("integral({quarters}, {window}) * {scale}"),
            5 => format!("duration({p}, {window}) * {scale}"),
            6 => format!("count({p}, {window})"),
            7 => format!("count({}, {window})", self.event()),
            8 => format!("time_since({p}) * {scale}"),
            9 if self.dice.one_in(3) => format!("elapsed() * {scale}"),
            9 => format!("age({}) * {scale}", self.signal()),
            10 => format!("held({x}, {p}{})", self.dice.pick(&["", ", 1"])),
            11 | 12 => format!(
                "{}({x}, {})",
                self.dice.pick(&["ago", "rate"]),
                self.length()
            ),
            _ => format!(
                "{}({x}, {window})",
                self.dice.pick(&["moving_min", "moving_max"])
            ),
        };
        self.nesting -= 1;
        match self.dice.below(8) {
            0 => format!("abs({function} - {})", self.signal()),
            1 => format!("min({function}, {})", self.signal()),
            _ => function,
        }
    }

    fn term(&mut self) -> String {
        if self.past_functions && self.nesting < DEEPEST_FUNCTION && self.dice.one_in(3) {
            return self.past_function();
        }
        if self.functions && self.dice.one_in(6) {
            return self.function();
        }
        let x = self.signal();
        if !self.dice.one_in(4) {
            return x;
        }
        let (y, number) = (self.signal(), self.number());
        match self.dice.below(9) {
            0 => format!("-{x}"),
            1 => format!("abs({x})"),
            2 => format!("sqrt(abs({x}))"),
            3 => format!("{x} + {y}"),
            4 => format!("{x} - 0.1 * {y}"),
            5 => format!("{x} / 3"),
            6 => format!("{x} / {y}"),
            7 => format!("min({x}, {y})"),
            _ => format!("max({x}, {number})"),
        }
    }

    fn signal(&mut self) -> String {
        self.dice.pick(self.signals).to_owned()
    }

    fn number(&mut self) -> String {
        let numbers = ["0", "0", "1", "-1", "0.5", "2", "-1.5", "0.1"];
        self.dice.pick(&numbers).to_owned()
    }
}
