//! Draws ratios as bars. The scale is logarithmic and each bar starts at 1, so half the rival's cost
//! reaches as far to the left as twice its cost does to the right.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::Fallible;
use super::report::{Outcome, figure};

const CHEAPER: RGBColor = RGBColor(0x2b, 0x7b, 0xba);
const DEARER: RGBColor = RGBColor(0xd9, 0x54, 0x1e);

pub(super) fn svg(outcomes: &[Outcome]) -> Fallible<String> {
    let bars = Vec::from_iter(outcomes.iter().filter_map(|it| Some((it.row, it.ratio()?))));
    let least = bars.iter().fold(0.5, |least, (_, it)| it.low.min(least));
    let most = bars.iter().fold(2.0, |most, (_, it)| it.high.max(most));
    let (scale, lines) = ((least / 1.5..most * 4.0).log_scale(), bars.len() as f64);

    let mut svg = String::new();
    let size = (1040, 70 + 26 * bars.len() as u32);
    let page = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    page.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&page)
        .margin(10)
        .margin_left(600)
        .x_label_area_size(45)
        .build_cartesian_2d(scale, -lines - 0.6..-0.4)?;
    (chart.configure_mesh().disable_y_mesh().max_light_lines(0))
        .x_label_formatter(&f64::to_string)
        .x_desc("cost as a multiple of the rival's: left of 1 is cheaper")
        .label_style(("sans-serif", 16))
        .draw()?;
    let font = |at: HPos| TextStyle::from(("sans-serif", 16)).pos(Pos::new(at, VPos::Center));
    for (line, (row, ratio)) in (1..).zip(&bars) {
        let (y, plot) = (-f64::from(line), chart.plotting_area());
        let colour = if ratio.value > 1.0 { DEARER } else { CHEAPER };
        let corners = [(1.0, y - 0.3), (ratio.value, y + 0.3)];
        plot.draw(&Rectangle::new(corners, colour.filled()))?;
        plot.draw(&PathElement::new([(ratio.low, y), (ratio.high, y)], BLACK))?;
        let end = (ratio.high.max(1.0) * 1.1, y);
        plot.draw(&Text::new(figure(ratio.value), end, font(HPos::Left)))?;
        let title = format!("{} / {}", row.title, row.rival_name()).replace('`', "");
        page.draw_text(
            &title,
            &font(HPos::Right),
            (590, plot.map_coordinate(&end).1),
        )?;
    }
    page.present()?;
    drop((chart, page));
    Ok(svg)
}
