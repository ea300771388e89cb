//! The chart of `rsakit learn compare`: time against rounds, on logarithmic axes.

use std::io;
use std::time::Duration;

use plotters::coord::Shift;
use plotters::prelude::*;
use rsakit::BigUint;
use rsakit::learn::Measurement;
use rsakit::primality::Method;

use crate::failure::{Failure, Outcome};

const SIZE: (u32, u32) = (860, 560);
const FONT: &str = "sans-serif";

/// Okabe and Ito's colours, which colour-blind readers can tell apart, and the size of each mark,
/// so that marks in one place all show.
const SERIES: [(Method, RGBColor, i32); 3] = [
    (Method::Fermat, RGBColor(213, 94, 0), 7),
    (Method::SolovayStrassen, RGBColor(0, 158, 115), 5),
    (Method::MillerRabin, RGBColor(0, 114, 178), 3),
];

/// Above this many digits, the title gives only the number's size.
const MAX_TITLE_DIGITS: usize = 40;

/// The chart as SVG.
pub fn draw(n: &BigUint, measurements: &[Measurement]) -> Outcome<String> {
    let name = match n.to_string() {
        digits if digits.len() <= MAX_TITLE_DIGITS => digits,
        _ => format!("a number of {} bits", n.bits()),
    };
    let mut svg = String::new();
    plot(SVGBackend::with_string(&mut svg, SIZE).into_drawing_area(), &name, measurements)
        .map_err(|error| {
            Failure::new(format!("cannot draw the chart: {error}"), "leave out --svg")
        })?;
    Ok(svg)
}

fn plot(
    area: DrawingArea<SVGBackend<'_>, Shift>,
    name: &str,
    measurements: &[Measurement],
) -> Result<(), DrawingAreaErrorKind<io::Error>> {
    let point = |one: &Measurement| (one.rounds() as f64, one.time().as_nanos().max(1) as f64);
    let (most_rounds, fastest, slowest) = measurements
        .iter()
        .map(point)
        .fold((1f64, f64::MAX, 1f64), |(most, fastest, slowest), (x, y)| {
            (most.max(x), fastest.min(y), slowest.max(y))
        });
    // Whole powers of ten, with room at the top for the legend.
    let times =
        10f64.powf((fastest / 1.5).log10().floor())..10f64.powf((4.0 * slowest).log10().ceil());

    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .caption(format!("Time to test {name}"), (FONT, 24))
        .margin(20)
        .x_label_area_size(50)
        .y_label_area_size(80)
        .build_cartesian_2d((0.8..1.25 * most_rounds).log_scale(), times.log_scale())?;
    chart
        .configure_mesh()
        .x_desc("rounds asked for (a filled mark says composite, a hollow one probably prime)")
        .y_desc("time")
        .x_label_formatter(&|rounds| format!("{rounds:.0}"))
        .y_label_formatter(&|time| format!("{:?}", Duration::from_nanos(time.round() as u64)))
        .label_style((FONT, 17))
        .light_line_style(BLACK.mix(0.04))
        .bold_line_style(BLACK.mix(0.15))
        .draw()?;
    for (method, colour, size) in SERIES {
        let series = measurements.iter().filter(|one| one.method() == method);
        let last = series.clone().next_back().map(|one| one.verdict().answer().to_string());
        let stroke = colour.stroke_width(2);
        chart
            .draw_series(LineSeries::new(series.clone().map(point), stroke))?
            .label(format!("{method}: {}", last.unwrap_or_default()))
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], stroke));
        chart.draw_series(series.map(|one| {
            let style = if one.verdict().is_prime() { stroke } else { colour.filled() };
            Circle::new(point(one), size, style)
        }))?;
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperLeft)
        .label_font((FONT, 17))
        .background_style(WHITE)
        .border_style(BLACK.mix(0.3))
        .draw()?;
    area.present()
}
