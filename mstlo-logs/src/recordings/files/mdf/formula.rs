//! The formula of an algebraic conversion, such as `2 * X ^ 2 + 1`.

/// Longer formulas are refused, which also keeps the stack small.
const MAX_LENGTH: usize = 512;

type Unary = fn(f64) -> f64;
type Binary = fn(f64, f64) -> f64;

/// Each operator, with how tightly it binds. `**` comes before `*`, which it starts with.
const OPERATORS: [(&str, u8, Binary); 6] = [
    ("+", 1, |a, b| a + b),
    ("-", 1, |a, b| a - b),
    ("**", POWER, f64::powf),
    ("^", POWER, f64::powf),
    ("*", 2, |a, b| a * b),
    ("/", 2, |a, b| a / b),
];
const POWER: u8 = 3;

const FUNCTIONS: [(&str, Unary); 14] = [
    ("abs", f64::abs),
    ("sqrt", f64::sqrt),
    ("exp", f64::exp),
    ("log", f64::ln),
    ("log10", f64::log10),
    ("sin", f64::sin),
    ("cos", f64::cos),
    ("tan", f64::tan),
    ("asin", f64::asin),
    ("acos", f64::acos),
    ("atan", f64::atan),
    ("sinh", f64::sinh),
    ("cosh", f64::cosh),
    ("tanh", f64::tanh),
];

pub enum Formula {
    Raw,
    Constant(f64),
    Unary(Unary, Box<Formula>),
    Binary(Binary, Box<[Formula; 2]>),
}

impl Formula {
    /// `None` if it has anything but arithmetic and the common functions.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.to_ascii_lowercase();
        let mut rest = Some(text.as_str()).filter(|text| text.len() <= MAX_LENGTH)?;
        expression(&mut rest, 0).filter(|_| rest.trim().is_empty())
    }

    pub fn value(&self, raw: f64) -> f64 {
        match self {
            Self::Raw => raw,
            Self::Constant(value) => *value,
            Self::Unary(function, operand) => function(operand.value(raw)),
            Self::Binary(function, pair) => function(pair[0].value(raw), pair[1].value(raw)),
        }
    }
}

fn eat(rest: &mut &str, token: &str) -> Option<()> {
    *rest = rest.trim_start().strip_prefix(token)?;
    Some(())
}

/// Reads on while the operators bind at least as tightly as `least`.
fn expression(rest: &mut &str, least: u8) -> Option<Formula> {
    let mut left = operand(rest)?;
    loop {
        let next = OPERATORS
            .iter()
            .find(|(token, ..)| rest.trim_start().starts_with(token));
        let Some(&(token, binding, function)) = next.filter(|next| next.1 >= least) else {
            return Some(left);
        };
        eat(rest, token)?;
        let right = expression(rest, (binding + 1).min(POWER))?;
        left = Formula::Binary(function, Box::new([left, right]));
    }
}

fn operand(rest: &mut &str) -> Option<Formula> {
    if eat(rest, "-").is_some() {
        return Some(Formula::Unary(
            |value| -value,
            Box::new(expression(rest, POWER)?),
        ));
    }
    if eat(rest, "(").is_some() {
        return expression(rest, 0).filter(|_| eat(rest, ")").is_some());
    }
    *rest = rest.trim_start();
    if let Ok((value, length)) = fast_float2::parse_partial(*rest) {
        *rest = &rest[length..];
        return Some(Formula::Constant(value));
    }
    let name;
    (name, *rest) = rest.split_at(
        rest.find(|c: char| !c.is_ascii_alphanumeric())
            .unwrap_or(rest.len()),
    );
    if matches!(name, "x" | "x1") {
        return Some(Formula::Raw);
    }
    eat(rest, "(")?;
    let first = expression(rest, 0)?;
    let call = match FUNCTIONS.iter().find(|(known, _)| *known == name) {
        Some(&(_, function)) => Formula::Unary(function, Box::new(first)),
        None => {
            eat(rest, ",").filter(|()| name == "pow")?;
            Formula::Binary(f64::powf, Box::new([first, expression(rest, 0)?]))
        }
    };
    eat(rest, ")").map(|()| call)
}

#[cfg(test)]
mod tests {
    use super::Formula;

    #[test]
    fn operators_bind_as_in_arithmetic() {
        let value = |text| Formula::parse(text).map(|formula| formula.value(3.0));
        assert_eq!(value("1 - X - 2 * X1 / 4 / 2"), Some(-2.75));
        assert_eq!(value("-X^2 + 2**X**2 * -1e-1"), Some(-9.0 - 51.2));
        assert_eq!(value("pow(sqrt(X + 1), (X))"), Some(8.0));
        for unread in ["X & 1", "X2", "floor(X)", "(X", "X 1", ""] {
            assert_eq!(value(unread), None, "{unread}");
        }
    }
}
