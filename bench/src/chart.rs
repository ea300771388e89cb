//! The chart of key generation: a panel of bars for each size.

use std::error::Error;
use std::path::Path;

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::machine;
use crate::measure::{Times, fastest_peer, figure};

const OURS: RGBColor = RGBColor(0x1f, 0x6f, 0xb4);
const THEIRS: RGBColor = RGBColor(0xa8, 0xad, 0xb3);
const ROW: i32 = 26;
const NAMES: i32 = 120;
const PANEL: i32 = 270;
const LONGEST_BAR: f64 = 165.0;
const TOP: i32 = 84;

pub fn draw(path: &Path, results: &[(usize, Vec<Times>)]) -> Result<(), Box<dyn Error>> {
    let rows = results.first().map_or(0, |(_, all)| all.len()) as i32;
    let size = ((NAMES + PANEL * results.len() as i32) as u32, (TOP + ROW * rows + 4) as u32);
    let area = SVGBackend::new(path, size).into_drawing_area();
    area.fill(&WHITE)?;
    let write = |text: &str, size: u32, at: (i32, i32)| {
        let style = TextStyle::from(("sans-serif", size)).pos(Pos::new(HPos::Left, VPos::Center));
        area.draw_text(text, &style, at)
    };
    write("Mean time to make one RSA key on one thread (shorter is better)", 21, (10, 18))?;
    write(
        &format!("In brackets: speed over the fastest peer. CPU: {}", machine::cpu()),
        14,
        (10, 40),
    )?;
    for ((bits, all), left) in results.iter().zip((NAMES..).step_by(PANEL as usize)) {
        write(&format!("{bits} bits"), 17, (left, TOP - 20))?;
        let slowest = all.iter().map(Times::mean).fold(0.0, f64::max);
        for (times, y) in all.iter().zip((TOP + 4..).step_by(ROW as usize)) {
            if left == NAMES {
                write(&times.name, 16, (10, y))?;
            }
            let right = left + (LONGEST_BAR * times.mean() / slowest).ceil() as i32;
            let peer = fastest_peer(all).filter(|_| times.name.starts_with("rsakit"));
            let colour = if peer.is_some() { OURS } else { THEIRS };
            area.draw(&Rectangle::new([(left, y - 9), (right, y + 9)], colour.filled()))?;
            let ratio =
                peer.map_or(String::new(), |peer| format!(" ({:.1}x)", peer.mean() / times.mean()));
            write(&format!("{} ms{ratio}", figure(times.mean())), 15, (right + 6, y))?;
        }
    }
    Ok(area.present()?)
}
