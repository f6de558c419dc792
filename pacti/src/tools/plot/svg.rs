//! A figure as SVG, with no identifiers or style sheet, so that several can stand in one page.

use super::{Boundary, Figure, Layer};
use crate::formats::markup::{Text, put, shortened};

/// Okabe and Ito's colours, which people with colour blindness can tell apart.
const COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"];
const SIZE: [f64; 2] = [520.0, 380.0];
/// About the width of a character.
const LETTER: f64 = 7.4;
const FILL: &str = "fill-opacity='0.22'";
const DASHED: &str = " stroke-dasharray='6 5'";
/// The distance between the arrows along an edge beyond which a region goes on.
const ARROWS: f64 = 56.0;

type Pixel = [f64; 2];

/// An arrowhead with its tip at `tip`, that points along `direction`.
fn arrow(tip: Pixel, direction: Pixel, colour: &str) -> String {
    let (angle, [x, y]) = (direction[1].atan2(direction[0]).to_degrees(), tip);
    format!("<path d='M0 0l-8 -4.5v9z' fill='{colour}' transform='translate({x:.1} {y:.1}) rotate({angle:.1})'/>\n")
}

impl Figure {
    /// The picture, with axes and a legend. A strict edge is dashed, and arrows show where a region goes on.
    pub fn to_svg(&self) -> String {
        let longest = |lengths: &mut dyn Iterator<Item = &String>| {
            lengths.map(|text| text.chars().count()).max().unwrap_or(0) as f64 * LETTER
        };
        let left = 44.0 + longest(&mut self.y.ticks.iter().map(|tick| &tick.1)).ceil();
        let top = if self.title.is_some() { 48.0 } else { 20.0 };
        let (right, bottom) = (left + SIZE[0], top + SIZE[1]);
        let place = |[x, y]: [f64; 2]| {
            [
                left + (x - self.x.min) / (self.x.max - self.x.min) * SIZE[0],
                bottom - (y - self.y.min) / (self.y.max - self.y.min) * SIZE[1],
            ]
        };
        let (labels, keys, captions) =
            (self.layers.iter().map(Layer::legend).collect::<Vec<_>>(), self.keys(), self.captions());
        let legend = longest(&mut labels.iter().chain(keys.iter().map(|key| &key.1)));
        let width = (right + 72.0 + legend).ceil();
        let height =
            (bottom + 58.0 + 18.0 * captions.len() as f64).max(top + 30.0 + 22.0 * (labels.len() + keys.len()) as f64);

        let mut svg = format!(
            "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' viewBox='0 0 {width} {height}' \
             role='img' font-family='system-ui, sans-serif' font-size='13' fill='#222'>\n"
        );
        let title = self.title.clone().unwrap_or_else(|| format!("{} against {}", self.y.name, self.x.name));
        put!(svg, "<title>{}</title>\n<rect width='100%' height='100%' fill='#fff'/>\n", Text(&title));
        if self.title.is_some() {
            put!(
                svg,
                "<text x='{left}' y='30' font-size='16' font-weight='600'>{}</text>\n",
                Text(shortened(&title, 70))
            );
        }
        let grid = |value: f64| if value == 0.0 { "#b8bec6" } else { "#e8eaed" };
        // Long labels would run into each other.
        let room = SIZE[0] / self.x.ticks.len().max(1) as f64;
        let every = ((longest(&mut self.x.ticks.iter().map(|tick| &tick.1)) + 8.0) / room).ceil() as usize;
        for (position, (value, label)) in self.x.ticks.iter().enumerate() {
            let [x, _] = place([*value, self.y.min]);
            put!(svg, "<path d='M{x:.1} {top}V{bottom}' stroke='{}'/>", grid(*value));
            let label = Text(if position % every.max(1) == 0 { label.as_str() } else { "" });
            put!(
                svg,
                "<text x='{x:.1}' y='{}' text-anchor='middle' font-size='12' fill='#555'>{label}</text>\n",
                bottom + 18.0
            );
        }
        for (value, label) in &self.y.ticks {
            let [_, y] = place([self.x.min, *value]);
            put!(svg, "<path d='M{left} {y:.1}H{right}' stroke='{}'/>", grid(*value));
            put!(
                svg,
                "<text x='{}' y='{:.1}' text-anchor='end' font-size='12' fill='#555'>{}</text>\n",
                left - 8.0,
                y + 4.0,
                Text(label)
            );
        }
        put!(
            svg,
            "<rect x='{left}' y='{top}' width='{}' height='{}' fill='none' stroke='#b8bec6'/>\n",
            SIZE[0],
            SIZE[1]
        );
        let [across, up] = [&self.x, &self.y].map(|axis| Text(shortened(&axis.name, 50)));
        let style = "text-anchor='middle' font-size='14' font-weight='600'";
        put!(svg, "<text x='{}' y='{}' {style}>{across}</text>\n", (left + right) / 2.0, bottom + 42.0);
        put!(svg, "<text transform='translate(22 {}) rotate(-90)' {style}>{up}</text>\n", (top + bottom) / 2.0);

        for (position, (layer, colour)) in self.layers.iter().zip(COLOURS.iter().cycle()).enumerate() {
            layer.draw(&place, colour, (position + 1) as f64 / (self.layers.len() + 1) as f64, &mut svg);
        }
        let swatches = COLOURS.iter().cycle().map(|colour| {
            format!("<rect y='-6' width='22' height='12' fill='{colour}' {FILL} stroke='{colour}' stroke-width='1.5'/>")
        });
        for (position, (swatch, label)) in swatches.zip(labels).chain(keys).enumerate() {
            let y = top + 10.0 + 22.0 * position as f64 + if position < self.layers.len() { 0.0 } else { 10.0 };
            put!(
                svg,
                "<g transform='translate({} {y})'>{swatch}<text x='30' y='4.5'>{}</text></g>\n",
                right + 22.0,
                Text(label)
            );
        }
        for (position, caption) in captions.iter().enumerate() {
            let y = bottom + 64.0 + 18.0 * position as f64;
            put!(svg, "<text x='{left}' y='{y}' font-size='12' fill='#555'>{}</text>\n", Text(shortened(caption, 90)));
        }
        svg + "</svg>\n"
    }

    /// The legend's entries for the kinds of boundary that occur.
    fn keys(&self) -> Vec<(String, String)> {
        let occurs = |kind| {
            let has = |layer: &Layer| {
                layer.edges.iter().any(|edge| edge.boundary == kind)
                    || layer.points.iter().any(|point| point.boundary == kind)
            };
            self.layers.iter().any(has)
        };
        let keys = [
            (Boundary::Excluded, format!("<path d='M0 0h22' stroke='#555' stroke-width='2'{DASHED}/>"), "excluded"),
            (Boundary::Frame, arrow([15.0, 0.0], [1.0, 0.0], "#555"), "goes on"),
        ];
        keys.into_iter().filter(|key| occurs(key.0)).map(|(_, swatch, label)| (swatch, label.to_owned())).collect()
    }

    fn captions(&self) -> Vec<String> {
        let projected: Vec<&str> = self.projected.iter().map(|var| var.name()).collect();
        let at = (!self.at.is_empty()).then(|| format!("at {}", self.at));
        at.into_iter()
            .chain((!projected.is_empty()).then(|| format!("for some value of {}", projected.join(", "))))
            .collect()
    }
}

impl Layer {
    fn legend(&self) -> String {
        let is_unseen = self.polygons.is_empty() && self.edges.is_empty() && self.points.is_empty();
        let unseen = if self.is_approximate { " (not in view, or too thin)" } else { " (not in view)" };
        let remarks = [(self.is_empty, " (empty)"), (is_unseen, unseen), (self.is_approximate, " (approximate)")];
        shortened(&self.label, 48) + remarks.iter().find(|remark| remark.0).map_or("", |remark| remark.1)
    }

    /// `phase` shifts its arrows, so that they do not hide those of other layers.
    fn draw(&self, place: &impl Fn([f64; 2]) -> Pixel, colour: &str, phase: f64, svg: &mut String) {
        let path = |points: &[[f64; 2]]| {
            let steps: Vec<String> =
                points.iter().map(|point| place(*point)).map(|[x, y]| format!("{x:.2} {y:.2}")).collect();
            format!("M{}", steps.join("L"))
        };
        put!(svg, "<g class='layer'><title>{}</title>\n", Text(&self.label));
        if !self.polygons.is_empty() {
            // As one path, pieces that overlap are no darker, and those that touch have no seam.
            let area: String = self.polygons.iter().map(|polygon| path(polygon) + "z").collect();
            put!(svg, "<path d='{area}' fill='{colour}' {FILL}/>\n");
        }
        for (boundary, is_line, width, dashes) in [
            (Boundary::Included, false, 1.8, ""),
            (Boundary::Excluded, false, 1.8, DASHED),
            (Boundary::Included, true, 2.6, ""),
        ] {
            let edges = self.edges.iter().filter(|edge| (edge.boundary, edge.is_line) == (boundary, is_line));
            let strokes: String = edges.map(|edge| path(&[edge.from, edge.to])).collect();
            if !strokes.is_empty() {
                put!(
                    svg,
                    "<path d='{strokes}' fill='none' stroke='{colour}' stroke-width='{width}' stroke-linecap='round'{dashes}/>\n"
                );
            }
        }
        for edge in self.edges.iter().filter(|edge| edge.boundary == Boundary::Frame) {
            let ([x, y], to) = (place(edge.from), place(edge.to));
            let (dx, dy) = (to[0] - x, to[1] - y);
            let count = (dx.hypot(dy) / ARROWS).round().max(1.0);
            for along in (0..count as usize).map(|step| (step as f64 + phase) / count) {
                svg.push_str(&arrow([x + along * dx, y + along * dy], [-dy, dx], colour));
            }
        }
        for point in &self.points {
            let [x, y] = place(point.at);
            if point.boundary == Boundary::Frame {
                let ends = self
                    .edges
                    .iter()
                    .filter(|edge| edge.is_line)
                    .flat_map(|edge| [(edge.from, edge.to), (edge.to, edge.from)]);
                for from in ends.filter(|(_, end)| *end == point.at).map(|(from, _)| place(from)) {
                    let (dx, dy) = (x - from[0], y - from[1]);
                    let past = 5.0 / dx.hypot(dy).max(1e-9);
                    svg.push_str(&arrow([x + past * dx, y + past * dy], [dx, dy], colour));
                }
            } else {
                let fill = if point.boundary == Boundary::Included { colour } else { "#fff" };
                put!(
                    svg,
                    "<circle cx='{x:.2}' cy='{y:.2}' r='3.8' fill='{fill}' stroke='{colour}' stroke-width='1.8'/>\n"
                );
            }
        }
        svg.push_str("</g>\n");
    }
}
