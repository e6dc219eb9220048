//! Line plots on logarithmic axes, as SVG.

use std::fmt::Write;

use indexmap::IndexSet;

use super::svg::{FAINT, INK, MARGIN, document, text_width};
use crate::support::escape::{Visible, XmlText};

// Lengths are in pixels.
const WIDTH: f64 = 330.0;
const HEIGHT: f64 = 240.0;
const LEFT: usize = 72;
const TOP: usize = 32;
/// From the bottom of the axes to the first line of the key.
const BELOW: usize = 64;
const KEY_LINE: usize = 18;
const COLUMNS: usize = 3;

/// Okabe and Ito's colours, which colour-blind readers can tell apart. The dashes differ too, so
/// that lines which coincide both show.
const STYLES: [(&str, &str); 7] = [
    ("#0072b2", "none"),
    ("#e69f00", "8 4"),
    ("#d55e00", "none"),
    ("#009e73", "3 3"),
    ("#cc79a7", "none"),
    ("#1f2328", "8 3 2 3"),
    ("#56b4e9", "none"),
];

/// One panel of lines. Both axes are logarithmic, so a power law is straight.
///
/// ```
/// use parsewood::render::{Plot, plots_svg};
///
/// let mut plot = Plot::new("Growth", "words", "steps");
/// plot.line("cubic", "n^3", [(1.0, 1.0), (10.0, 1e3), (100.0, 1e6)]);
/// assert!(plots_svg(&[plot]).starts_with("<svg"));
/// ```
#[derive(Clone, Debug)]
pub struct Plot {
    title: String,
    x_label: String,
    y_label: String,
    /// The symbol after each number on the vertical axis.
    y_unit: &'static str,
    lines: Vec<Line>,
}

#[derive(Clone, Debug)]
struct Line {
    name: String,
    note: String,
    /// Their decimal logarithms, from left to right.
    points: Vec<(f64, f64)>,
}

impl Plot {
    /// A panel with no lines yet.
    pub fn new(title: &str, x_label: &str, y_label: &str) -> Self {
        let [title, x_label, y_label] = [title, x_label, y_label].map(|it| Visible(it).to_string());
        Self { title, x_label, y_label, y_unit: "", lines: Vec::new() }
    }

    pub(super) fn y_unit(self, y_unit: &'static str) -> Self {
        Self { y_unit, ..self }
    }

    /// Adds a line, whose note follows its name in the key.
    ///
    /// Where points share an `x`, the line goes through their geometric mean. Points that are not
    /// positive and finite have no place on these axes, and are left out.
    pub fn line(
        &mut self,
        name: &str,
        note: &str,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> &mut Self {
        let points = points.into_iter().map(|(x, y)| (x.log10(), y.log10()));
        let mut points: Vec<_> = points.filter(|(x, y)| x.is_finite() && y.is_finite()).collect();
        points.sort_by(|one, other| one.0.total_cmp(&other.0));
        let [name, note] = [name, note].map(|text| Visible(text).to_string());
        self.lines.push(Line { name, note, points });
        self
    }

    fn names_width(&self) -> usize {
        self.lines.iter().map(|line| text_width(&line.name) + 12).max().unwrap_or(0)
    }

    fn width(&self) -> usize {
        let notes = self.lines.iter().map(|line| text_width(&line.note)).max().unwrap_or(0);
        let key = 32 + self.names_width() + notes;
        LEFT + (WIDTH as usize).max(key).max(text_width(&self.title)) + MARGIN
    }

    fn height(&self) -> usize {
        TOP + HEIGHT as usize + BELOW + self.lines.len() * KEY_LINE + MARGIN
    }

    /// Draws it with the top left corner of its axes at the origin.
    fn draw(&self, svg: &mut String, names: &IndexSet<&str>) {
        let points = || self.lines.iter().flat_map(|line| &line.points);
        let (across, up) = (Axis::over(points().map(|p| p.0)), Axis::over(points().map(|p| p.1)));
        self.draw_axes(svg, &across, &up);
        let place = |(x, y)| (across.share(x) * WIDTH, (1.0 - up.share(y)) * HEIGHT);
        for (number, line) in self.lines.iter().enumerate() {
            let (colour, dashes) =
                STYLES[names.get_index_of(&*line.name).unwrap_or(0) % STYLES.len()];
            let key = HEIGHT as usize + BELOW + number * KEY_LINE;
            let mut path = format!("M0 {}h24", key - 4);
            for (at, column) in line.points.chunk_by(|one, other| one.0 == other.0).enumerate() {
                let mean = column.iter().map(|point| point.1).sum::<f64>() / column.len() as f64;
                let (x, y) = place((column[0].0, mean));
                let _ = write!(path, "{}{x:.1} {y:.1}", if at == 0 { 'M' } else { 'L' });
                let opacity = if column.len() == 1 { 1.0 } else { 0.3 };
                for (x, y) in column.iter().copied().map(place) {
                    let _ = writeln!(
                        svg,
                        r#"<circle cx="{x:.1}" cy="{y:.1}" r="2" fill="{colour}" opacity="{opacity}"/>"#
                    );
                }
            }
            let _ = writeln!(
                svg,
                "<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"2\" \
                 stroke-dasharray=\"{dashes}\"/>"
            );
            text(svg, (32.0, key as f64), "start", INK, &line.name);
            text(svg, ((32 + self.names_width()) as f64, key as f64), "start", FAINT, &line.note);
        }
    }

    fn draw_axes(&self, svg: &mut String, across: &Axis, up: &Axis) {
        let mut grid = String::new();
        for (share, label) in across.ticks("") {
            let _ = write!(grid, "M{:.1} 0V{HEIGHT}", share * WIDTH);
            text(svg, (share * WIDTH, HEIGHT + 17.0), "middle", FAINT, &label);
        }
        for (share, label) in up.ticks(self.y_unit) {
            let _ = write!(grid, "M0 {:.1}H{WIDTH}", (1.0 - share) * HEIGHT);
            text(svg, (-6.0, (1.0 - share) * HEIGHT + 4.0), "end", FAINT, &label);
        }
        let _ = writeln!(
            svg,
            "<path d=\"{grid}\" stroke=\"#e6e9ed\"/>\n\
             <rect width=\"{WIDTH}\" height=\"{HEIGHT}\" fill=\"none\" stroke=\"{FAINT}\"/>\n\
             <text y=\"-12\" text-anchor=\"start\" font-weight=\"bold\" fill=\"{INK}\">{}</text>\n\
             <text transform=\"translate(-60 {}) rotate(-90)\" fill=\"{INK}\">{}</text>",
            XmlText(&self.title),
            HEIGHT / 2.0,
            XmlText(&self.y_label),
        );
        text(svg, (WIDTH / 2.0, HEIGHT + 37.0), "middle", INK, &self.x_label);
    }
}

/// Panels in rows of three, as one SVG picture. Lines with the same name look the same in all.
pub fn plots_svg(plots: &[Plot]) -> String {
    let names = plots.iter().flat_map(|plot| &plot.lines).map(|line| &*line.name).collect();
    let step = plots.iter().map(Plot::width).max().unwrap_or(0);
    let (mut svg, mut top) = (String::new(), MARGIN / 2);
    for row in plots.chunks(COLUMNS) {
        for (column, plot) in row.iter().enumerate() {
            let (x, y) = (MARGIN + column * step + LEFT, top + TOP);
            let _ = writeln!(svg, "<g transform=\"translate({x} {y})\">");
            plot.draw(&mut svg, &names);
            svg.push_str("</g>\n");
        }
        top += row.iter().map(Plot::height).max().unwrap_or(0);
    }
    document(MARGIN + step * plots.len().min(COLUMNS), top, &svg)
}

fn text(svg: &mut String, (x, y): (f64, f64), anchor: &str, colour: &str, content: &str) {
    let _ = writeln!(
        svg,
        r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" font-size="13" fill="{colour}">{}</text>"#,
        XmlText(content)
    );
}

/// A range of decimal logarithms.
struct Axis {
    low: f64,
    high: f64,
}

impl Axis {
    /// A little wider than the values, and wide enough for two ticks.
    fn over(values: impl Iterator<Item = f64>) -> Self {
        let range = values.map(|at| (at, at)).reduce(|all, at| (all.0.min(at.0), all.1.max(at.1)));
        let (low, high) = range.unwrap_or((0.0, 1.0));
        let padding = (0.04 * (high - low)).max((0.8 - (high - low)) / 2.0);
        Self { low: low - padding, high: high + padding }
    }

    /// How far along the axis a value lies, from zero to one.
    fn share(&self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }

    /// Powers of ten: on a short axis with 2 and 5 between them, and on a long one thinned out.
    fn ticks(&self, unit: &str) -> impl Iterator<Item = (f64, String)> {
        let decades = self.high - self.low;
        let digits: &[u8] = if decades < 2.7 { &[1, 2, 5] } else { &[1] };
        let powers = self.low.floor() as i32..=self.high.ceil() as i32;
        let powers = powers.filter(move |power| power % (decades / 9.0).ceil() as i32 == 0);
        let ticks = powers.flat_map(|power| digits.iter().map(move |&digit| (digit, power)));
        ticks.filter_map(move |(digit, power)| {
            let share = self.share(f64::from(digit).log10() + f64::from(power));
            (0.0..=1.0).contains(&share).then(|| (share, tick_label(digit, power, unit)))
        })
    }
}

/// `500` or `20k`, and with a unit `10 ms`. Past the familiar prefixes it is `1e15`. A small number
/// without a unit has no prefix, since `10m` could be anything.
fn tick_label(digit: u8, power: i32, unit: &str) -> String {
    let prefixes = ["n", "µ", "m", "", "k", "M", "G", "T"];
    let prefix = usize::try_from(power.div_euclid(3) + 3).ok().and_then(|at| prefixes.get(at));
    let space = if unit.is_empty() { "" } else { " " };
    match prefix.filter(|_| power >= 0 || !unit.is_empty()) {
        Some(prefix) => {
            format!("{digit}{}{space}{prefix}{unit}", "0".repeat(power.rem_euclid(3) as usize))
        }
        None if (-3..0).contains(&power) => format!("0.{}{digit}", "0".repeat(!power as usize)),
        None => format!("{digit}e{power}{space}{unit}"),
    }
}
