//! Draws the ratios as an SVG bar chart.
//!
//! The scale is logarithmic and each bar starts at 1, so half the rival's cost reaches as far to
//! the left as twice its cost does to the right.

use super::report::{Outcome, figure, sections};

const WIDTH: f64 = 1040.0;
const LINE: f64 = 18.0;
/// Where the plot begins and ends, across the page.
const LEFT: f64 = 560.0;
const RIGHT: f64 = 990.0;
/// Where the first line of the plot stands, below the caption and the scale.
const TOP: f64 = 76.0;

const STYLE: &str = "text{font:12px sans-serif;fill:#1f2328;dominant-baseline:central}\
    .heading{font-weight:bold}.end{text-anchor:end}.middle{text-anchor:middle}.quiet{fill:#656d76}\
    .met{fill:#2b7bba}.missed{fill:#d9541e}.free{fill:#afb8c1}\
    .grid{stroke:#e1e4e8}.even{stroke:#656d76}.target{stroke:#1f2328;stroke-width:2}";

/// The powers of ten at the two ends of the plot.
struct Scale {
    low: i32,
    high: i32,
}

impl Scale {
    fn covering(ratios: impl Iterator<Item = f64>) -> Self {
        ratios.fold(Self { low: -1, high: 1 }, |scale, ratio| Self {
            low: scale.low.min(Self::exponent(ratio).floor() as i32),
            high: scale.high.max(Self::exponent(ratio).ceil() as i32),
        })
    }

    fn x(&self, ratio: f64) -> f64 {
        let along = (Self::exponent(ratio) - f64::from(self.low)) / f64::from(self.high - self.low);
        (LEFT + along * (RIGHT - LEFT)).round()
    }

    /// Bounded, so that a ratio of zero has a place too.
    fn exponent(ratio: f64) -> f64 {
        ratio.log10().max(-4.0)
    }
}

/// The chart of every outcome that has a ratio.
pub(super) fn svg(outcomes: &[Outcome<'_>]) -> String {
    let scale = Scale::covering(
        outcomes
            .iter()
            .filter_map(|outcome| Some([outcome.ratio()?, outcome.row.target.unwrap_or(1.0)]))
            .flatten(),
    );
    let mut bars = String::new();
    let mut y = TOP;
    for (heading, section) in sections(outcomes) {
        if section.iter().all(|outcome| outcome.ratio().is_none()) {
            continue;
        }
        bars += &text("heading", 12.0, y, heading);
        y += LINE;
        for outcome in section {
            if let Some(ratio) = outcome.ratio() {
                bars += &bar(outcome, ratio, &scale, y);
                y += LINE;
            }
        }
        y += LINE / 2.0;
    }
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{WIDTH}' height='{y}' \
         viewBox='0 0 {WIDTH} {y}' role='img'>\n\
         <title>The cost of ctl as a multiple of each rival's</title>\n\
         <style>{STYLE}</style>\n\
         <rect width='100%' height='100%' fill='#fff'/>\n{}{}{bars}</svg>\n",
        legend(),
        grid(&scale, y - LINE),
    )
}

fn legend() -> String {
    let y = 20.0;
    let mut legend = text(
        "heading",
        12.0,
        y,
        "Cost as a multiple of the rival's: left of 1 is cheaper",
    );
    let keys = [("met", "met"), ("missed", "missed"), ("free", "no target")];
    let mut x = LEFT;
    for (class, meaning) in keys {
        legend += &rect(class, x, x + 12.0, y);
        legend += &text("quiet", x + 18.0, y, meaning);
        x += 100.0;
    }
    legend + &upright("target", x, y - 8.0, y + 8.0) + &text("quiet", x + 8.0, y, "target")
}

fn grid(scale: &Scale, bottom: f64) -> String {
    let mut grid = String::new();
    for exponent in scale.low..=scale.high {
        let ratio = 10_f64.powi(exponent);
        let x = scale.x(ratio);
        grid += &text("quiet middle", x, TOP - LINE - 4.0, &ratio.to_string());
        grid += &upright(
            if exponent == 0 { "even" } else { "grid" },
            x,
            TOP - LINE / 2.0,
            bottom,
        );
    }
    grid
}

fn bar(outcome: &Outcome<'_>, ratio: f64, scale: &Scale, y: f64) -> String {
    let row = outcome.row;
    let class = match outcome.met() {
        Some(true) => "met",
        Some(false) => "missed",
        None => "free",
    };
    let (even, tip) = (scale.x(1.0), scale.x(ratio));
    let mut bar = text("", 24.0, y, &row.title);
    bar += &text("quiet end", LEFT - 60.0, y, row.rival_name());
    bar += &text("end", LEFT - 12.0, y, &figure(ratio));
    bar += &rect(class, even.min(tip), even.max(tip) + 1.0, y);
    if let Some(target) = row.target {
        bar += &upright("target", scale.x(target), y - 8.0, y + 8.0);
    }
    bar
}

fn text(class: &str, x: f64, y: f64, words: &str) -> String {
    let words = words
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('`', "");
    format!("<text class='{class}' x='{x}' y='{y}'>{words}</text>\n")
}

fn rect(class: &str, left: f64, right: f64, y: f64) -> String {
    let (top, width) = (y - 6.0, right - left);
    format!("<rect class='{class}' x='{left}' y='{top}' width='{width}' height='12'/>\n")
}

fn upright(class: &str, x: f64, top: f64, bottom: f64) -> String {
    format!("<line class='{class}' x1='{x}' x2='{x}' y1='{top}' y2='{bottom}'/>\n")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Job, Table};

    #[test]
    fn a_bar_runs_from_one_to_its_ratio() {
        let time = Job::new("a/b", 1, drop).time();
        let mut table = Table::default();
        let row = table
            .row("`Vec<T>` & co", &time)
            .beside("bare", &time)
            .at_most(2.0);
        let chart = svg(&[Outcome {
            row,
            ours: Some(10.0),
            theirs: Some(1.0),
        }]);
        let middle = (LEFT + RIGHT) / 2.0;
        assert!(
            chart.contains(&rect("missed", middle, RIGHT + 1.0, TOP + LINE)),
            "{chart}"
        );
        assert!(chart.contains(">Vec&lt;T> &amp; co<"), "{chart}");
    }
}
