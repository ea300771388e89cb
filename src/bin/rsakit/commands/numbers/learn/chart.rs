//! The chart of `rsakit learn compare`: time against rounds, on logarithmic axes.

use std::time::Duration;

use rsakit::BigUint;
use rsakit::learn::Measurement;
use rsakit::primality::Method;

/// The edges of the plot, in a picture of 860 by 560.
const LEFT: f64 = 100.0;
const RIGHT: f64 = 840.0;
const TOP: f64 = 60.0;
const BOTTOM: f64 = 490.0;

/// Okabe and Ito's colours, which colour-blind readers can tell apart, and the size of each mark,
/// so that marks in one place all show.
const SERIES: [(Method, &str, u8); 3] = [
    (Method::Fermat, "#d55e00", 7),
    (Method::SolovayStrassen, "#009e73", 5),
    (Method::MillerRabin, "#0072b2", 3),
];

/// Above this many digits, the title gives only the number's size.
const MAX_TITLE_DIGITS: usize = 40;

/// The chart as SVG.
pub fn draw(n: &BigUint, measurements: &[Measurement]) -> String {
    let name = match n.to_string() {
        digits if digits.len() <= MAX_TITLE_DIGITS => digits,
        _ => format!("a number of {} bits", n.bits()),
    };
    // Positions are worked out from powers of ten, of the rounds and of the nanoseconds.
    let rounds = |one: &Measurement| (one.rounds as f64).log10();
    let time = |one: &Measurement| (one.time.as_nanos().max(1) as f64).log10();
    let most = measurements.iter().map(rounds).fold(0.0, f64::max);
    let low = (measurements.iter().map(time).fold(f64::MAX, f64::min) - 0.2).floor().max(0.0);
    // With room at the top for the legend.
    let high = (measurements.iter().map(time).fold(0.0, f64::max) + 0.6).ceil();
    let x = |power: f64| (LEFT + (RIGHT - LEFT) * (power + 0.1) / (most + 0.2)).round();
    let y = |power: f64| (BOTTOM - (BOTTOM - TOP) * (power - low) / (high - low)).round();

    let mut svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="860" height="560" viewBox="0 0 860 560"
  font-family="sans-serif" font-size="14" text-anchor="middle">
<rect width="860" height="560" fill="white"/>
<text x="430" y="36" font-size="20">Time to test {name}</text>
<text x="470" y="540">rounds asked for (a filled mark says composite, a hollow one probably prime)</text>
<text transform="translate(28 275) rotate(-90)">time</text>
<path d="M{LEFT} {TOP}V{BOTTOM}H{RIGHT}" fill="none" stroke="black"/>
"#
    );
    for power in 0..=most as u32 {
        let (x, label) = (x(power.into()), 10u64.pow(power));
        svg += &format!(
            r##"<path d="M{x} {TOP}V{BOTTOM}" stroke="#ddd"/><text x="{x}" y="512">{label}</text>
"##
        );
    }
    for power in low as u32..=high as u32 {
        let (y, label) = (y(power.into()), Duration::from_nanos(10u64.pow(power)));
        svg += &format!(
            r##"<path d="M{LEFT} {y}H{RIGHT}" stroke="#ddd"/>
<text x="92" y="{y}" dy="5" text-anchor="end">{label:?}</text>
"##
        );
    }
    for ((method, colour, size), row) in SERIES.into_iter().zip([80, 102, 124]) {
        let (mut points, mut answer) = (String::new(), String::new());
        svg += &format!("<g stroke=\"{colour}\" stroke-width=\"2\" fill=\"none\">\n");
        for one in measurements.iter().filter(|one| one.method == method) {
            let (x, y) = (x(rounds(one)), y(time(one)));
            let fill = if one.verdict.is_prime() { "none" } else { colour };
            svg += &format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{size}\" fill=\"{fill}\"/>\n");
            points += &format!("{x},{y} ");
            answer = one.verdict.answer().to_string();
        }
        svg += &format!(
            r#"<polyline points="{points}"/><path d="M130 {row}h20"/></g>
<text x="158" y="{row}" dy="5" text-anchor="start">{method}: {answer}</text>
"#
        );
    }
    svg + "</svg>\n"
}
