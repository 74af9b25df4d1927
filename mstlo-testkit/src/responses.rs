//! Random specs of the shapes that the eager semantics decides in order, and of their near misses.

use crate::{Dice, Timing};

/// The text of a valid spec of requests and replies. `timing` is not [`Timing::Realtime`].
pub fn random_response_spec(dice: &mut Dice, timing: Timing) -> String {
    let unit = dice.pick(&[1, 1_000]);
    let mut text = match timing {
        Timing::Timed => String::new(),
        Timing::MinGap => format!("min_gap {unit}ns;\n"),
        Timing::Clocked | Timing::Realtime => format!("period {unit}ns;\n"),
    };
    // Some horizons pass a word of 32 ticks.
    let widest = dice.pick(&[2, 5, 5, 35]);
    let window = |dice: &mut Dice, widest: i64| {
        let start = dice.pick(&[0, 0, 1, 3]) * unit;
        format!("[{start}ns, {}ns]", start + dice.between(0, widest) * unit)
    };
    let leaf = |dice: &mut Dice| match dice.below(6) {
        0 => format!("(O{} x > 1)", window(dice, 3)),
        _ => (dice.pick(&["x > 0", "x < 1", "y > 0", "y < -1", "y < 2"])).to_owned(),
    };
    let future = |dice: &mut Dice| dice.pick(&["G", "F"]);
    for index in 0..dice.between(1, 3) {
        let mut reply = match dice.below(4) {
            0 => format!("{} U{} {}", leaf(dice), window(dice, widest), leaf(dice)),
            _ => format!("{}{} {}", future(dice), window(dice, widest), leaf(dice)),
        };
        if dice.one_in(4) {
            reply = format!("{}{} ({reply})", future(dice), window(dice, 3));
        }
        let (outer, connective) = dice.pick(&[("G", "->"), ("G", "||"), ("F", "&&"), ("G", "&&")]);
        let mut formula = format!("{} {connective} ({reply})", leaf(dice));
        formula = match dice.below(6) {
            0 | 1 => formula,
            2 => format!("{outer} ({formula})"),
            3 => {
                let inner = format!("{outer}{} ({formula})", window(dice, 3 * widest));
                format!(
                    "{} -> {}{} ({inner})",
                    leaf(dice),
                    future(dice),
                    window(dice, 2)
                )
            }
            _ => format!("{outer}{} ({formula})", window(dice, 3 * widest)),
        };
        text += &format!("property p{index} = {formula};\n");
    }
    text
}
