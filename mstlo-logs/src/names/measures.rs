//! Tells units of measurement from other words.

/// Units that may follow a name without brackets, as in `speed_kmh`. Any other last word may
/// well name another quantity, as in `speed_max`.
const BARE_UNITS: &str = "% pct percent ppm °c °f ° c f k degc degf celsius deg rad dps \
    v mv kv a ma ah mah w mw kw wh kwh j kj ohm hz khz mhz rpm db dbm lux \
    pa hpa kpa mpa bar mbar psi n kn nm g kg mg l ml lpm \
    m um mm cm km ft mps m/s m/s2 m/s² mps2 km/h kmh kph mph kt rad/s \
    ns us µs ms s sec min h";

/// Units that are known only in brackets, in a row of units or as part of a compound.
const OTHER_UNITS: &str = "volt volts amp amps ampere watt watts degree degrees kelvin fahrenheit \
    ℃ ℉ ºc ω kω µa ua µv uv µm µg ug µt ut t dl mol mmol ppb rh bpm va kva var kvar mwh ghz lx \
    atm torr mmhg inhg in inch lb lbs lbf mi kn knots gal gpm cfm rev hr hour hours d day days \
    second seconds minute minutes msec b kb mb gb bit bits byte bytes count counts px";

/// Units that could as well be a label, and words of the quantities that they measure.
const DOUBTFUL: [(&str, &str); 8] = [
    ("c f k", "temp"),
    ("a", "curr amp"),
    ("l", "vol fuel tank"),
    ("n", "force thrust load"),
    ("g", "acc mass weight"),
    ("j", "energy work"),
    ("h min", "time duration runtime age delay elapsed"),
    ("w", "pow watt load"),
];

fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

/// Whether `word` may follow a name as its unit, without brackets.
pub fn may_be_bare(word: &str) -> bool {
    is_among(BARE_UNITS, &word.to_lowercase())
}

/// Whether `text` is a unit, or a compound such as `W/m^2`.
pub fn is_unit(text: &str) -> bool {
    let text = text.to_lowercase().replace('μ', "µ");
    let parts = text.split(|c: char| c.is_numeric() || " /*·.^-⁻()[]".contains(c));
    let mut parts = parts.filter(|part| !part.is_empty());
    let is_known = |part: &str| is_among(BARE_UNITS, part) || is_among(OTHER_UNITS, part);
    parts.all(|part| is_known(part) || part.strip_prefix('%').is_some_and(is_known))
}

/// Whether `text`, after the folded name `stem`, can hardly be anything but a unit.
pub fn is_surely_unit(text: &str, bracketed: bool, stem: &str) -> bool {
    let lower = text.to_lowercase();
    match DOUBTFUL.iter().find(|(units, _)| is_among(units, &lower)) {
        Some((_, quantities)) if !bracketed || lower == "min" => quantities
            .split(' ')
            .any(|quantity| stem.contains(quantity)),
        _ => is_unit(text),
    }
}
