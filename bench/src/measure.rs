//! Timing contenders in turn, so that the machine's moods fall on all alike.

use std::hint::black_box;
use std::time::Instant;

/// How many samples a run takes.
#[derive(Clone, Copy)]
pub struct Effort {
    pub quick: bool,
}

impl Effort {
    pub fn scale(self, samples: usize) -> usize {
        if self.quick { samples.div_ceil(10) } else { samples }
    }
}

/// One way of doing the work.
pub struct Contender<'a> {
    name: String,
    per_round: usize,
    every: usize,
    work: Box<dyn FnMut() + 'a>,
}

impl<'a> Contender<'a> {
    pub fn new<T>(name: impl Into<String>, mut work: impl FnMut() -> T + 'a) -> Self {
        Self {
            name: name.into(),
            per_round: 1,
            every: 1,
            work: Box::new(move || drop(black_box(work()))),
        }
    }

    /// Takes `samples` samples a round, which a fast contender can afford.
    pub fn per_round(mut self, samples: usize) -> Self {
        self.per_round = samples;
        self
    }

    /// Takes part in only one of every `rounds` rounds, which suits one that is far behind.
    pub fn every(mut self, rounds: usize) -> Self {
        self.every = rounds;
        self
    }
}

/// A contender's times in milliseconds, in ascending order.
pub struct Times {
    pub name: String,
    sorted: Vec<f64>,
}

impl Times {
    pub fn mean(&self) -> f64 {
        self.sorted.iter().sum::<f64>() / self.sorted.len() as f64
    }

    pub fn standard_error(&self) -> f64 {
        let (mean, count) = (self.mean(), self.sorted.len() as f64);
        (self.sorted.iter().map(|time| (time - mean).powi(2)).sum::<f64>()
            / (count * (count - 1.0)))
            .sqrt()
    }

    pub fn percentile(&self, percent: usize) -> f64 {
        self.sorted[(self.sorted.len() - 1) * percent / 100]
    }
}

/// Gives each contender its turn in each of `rounds` rounds.
pub fn race(rounds: usize, mut contenders: Vec<Contender<'_>>) -> Vec<Times> {
    let mut all: Vec<Times> = contenders
        .iter()
        .map(|contender| Times { name: contender.name.clone(), sorted: Vec::new() })
        .collect();
    for round in 0..rounds {
        for (contender, times) in contenders.iter_mut().zip(&mut all) {
            for _ in 0..contender.per_round * usize::from(round % contender.every == 0) {
                let start = Instant::now();
                (contender.work)();
                times.sorted.push(start.elapsed().as_secs_f64() * 1e3);
            }
        }
    }
    all.iter_mut().for_each(|times| times.sorted.sort_by(f64::total_cmp));
    all
}

/// The least mean among those whose names do not start with "rsakit".
pub fn fastest_peer(all: &[Times]) -> Option<&Times> {
    all.iter()
        .filter(|times| !times.name.starts_with("rsakit"))
        .min_by(|a, b| a.mean().total_cmp(&b.mean()))
}

/// Prints a race. If it has peers, the last column is the fastest one's mean over each contender's.
pub fn print_table(title: &str, all: &[Times]) {
    let peer = fastest_peer(all);
    let [heading, rule] = peer.map_or(["", ""], |_| [" Speed |", "--:|"]);
    println!(
        "\n| {title} | Samples | Mean, ms | Standard error | Median | 95th percentile |{heading}"
    );
    println!("|---|--:|--:|--:|--:|--:|{rule}");
    for times in all {
        let speed =
            peer.map_or(String::new(), |peer| format!(" {:.2}x |", peer.mean() / times.mean()));
        let [mean, median, tail] =
            [times.mean(), times.percentile(50), times.percentile(95)].map(figure);
        let error = 100.0 * times.standard_error() / times.mean();
        println!(
            "| {} | {} | {mean} | {error:.1}% | {median} | {tail} |{speed}",
            times.name,
            times.sorted.len()
        );
    }
}

/// Three significant digits, or all of a larger whole part.
pub fn figure(value: f64) -> String {
    format!("{value:.*}", (2.0 - value.abs().log10().floor()).clamp(0.0, 6.0) as usize)
}
