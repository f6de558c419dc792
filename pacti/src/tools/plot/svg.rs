//! A figure as SVG, with no identifiers or style sheet, so that several can stand in one page.

use pacti_core::Var;
use pacti_system::natural_order;

use super::{Axis, Boundary, Edge, Figure, Layer, Point};
use crate::formats::markup::{Text, put, shortened};

/// Okabe and Ito's colours, which people with colour blindness can tell apart.
const COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"];
/// The size of the area between the axes.
const WIDTH: f64 = 520.0;
const HEIGHT: f64 = 380.0;
/// About the width of a character.
const LETTER: f64 = 7.4;
const FILL: &str = "fill-opacity='0.22'";
const DASHED: &str = " stroke-dasharray='6 5'";
/// The distance between the arrows along an edge beyond which a region goes on.
const ARROWS: f64 = 56.0;
/// How many characters of a caption may be the names of variables.
const NAMES_LENGTH: usize = 56;

type Pixel = [f64; 2];

/// An arrowhead with its tip at `tip`, that points along `direction`.
fn arrow(tip: Pixel, direction: Pixel, colour: &str) -> String {
    let [x, y] = tip;
    let angle = direction[1].atan2(direction[0]).to_degrees();
    format!("<path d='M0 0l-8 -4.5v9z' fill='{colour}' transform='translate({x:.1} {y:.1}) rotate({angle:.1})'/>\n")
}

/// About the width of the longest of `texts`.
fn widest<'a>(texts: impl Iterator<Item = &'a String>) -> f64 {
    texts.map(|text| text.chars().count()).max().unwrap_or(0) as f64 * LETTER
}

fn widest_tick(axis: &Axis) -> f64 {
    widest(axis.ticks.iter().map(|(_, label)| label))
}

/// As many names of `vars` as fit in a caption, and how many more there are.
fn first_names(vars: &[Var]) -> String {
    let mut names: Vec<&str> = vars.iter().map(Var::name).collect();
    names.sort_unstable_by(|one, other| natural_order(one, other));
    let mut length = 0;
    let fitting = names.iter().take_while(|name| {
        length += name.chars().count() + ", ".len();
        length <= NAMES_LENGTH
    });
    let count = fitting.count().max(1);
    let listed = names[..count].join(", ");
    if count == names.len() { listed } else { format!("{listed} and {} more", names.len() - count) }
}

/// One line of the legend.
struct Entry {
    /// In SVG.
    swatch: String,
    label: String,
}

impl Figure {
    /// The picture, with axes and a legend. A strict edge is dashed, and arrows show where a region goes on.
    pub fn to_svg(&self) -> String {
        let legend = self.legend();
        let captions = self.captions();
        let mut canvas = Canvas::new(self);
        canvas.open(&legend, &captions);
        canvas.grid();
        canvas.axes();
        for (position, (layer, colour)) in self.layers.iter().zip(COLOURS.iter().cycle()).enumerate() {
            canvas.layer(layer, colour, (position + 1) as f64 / (self.layers.len() + 1) as f64);
        }
        canvas.legend(&legend);
        canvas.captions(&captions);
        canvas.svg + "</svg>\n"
    }

    /// An entry for each layer, and then one for each special kind of boundary that occurs.
    fn legend(&self) -> Vec<Entry> {
        let mut legend = Vec::new();
        for (layer, colour) in self.layers.iter().zip(COLOURS.iter().cycle()) {
            let swatch = format!(
                "<rect y='-6' width='22' height='12' fill='{colour}' {FILL} stroke='{colour}' stroke-width='1.5'/>"
            );
            legend.push(Entry { swatch, label: shortened(&layer.label, 48) + layer.caveat() });
        }
        if self.layers.iter().any(|layer| layer.has(Boundary::Excluded)) {
            let swatch = format!("<path d='M0 0h22' stroke='#555' stroke-width='2'{DASHED}/>");
            legend.push(Entry { swatch, label: "excluded".to_owned() });
        }
        if self.layers.iter().any(|layer| layer.has(Boundary::Frame)) {
            legend.push(Entry { swatch: arrow([15.0, 0.0], [1.0, 0.0], "#555"), label: "goes on".to_owned() });
        }
        legend
    }

    fn captions(&self) -> Vec<String> {
        let mut captions = Vec::new();
        if !self.at.is_empty() {
            captions.push(format!("at {}", self.at));
        }
        if !self.projected.is_empty() {
            captions.push(format!("for some value of {}", first_names(&self.projected)));
        }
        captions
    }
}

impl Layer {
    fn has(&self, boundary: Boundary) -> bool {
        self.edges.iter().any(|edge| edge.boundary == boundary)
            || self.points.iter().any(|point| point.boundary == boundary)
    }

    /// What the legend says after the label, so that a blank or rough picture does not mislead.
    fn caveat(&self) -> &'static str {
        let is_unseen = self.polygons.is_empty() && self.edges.is_empty() && self.points.is_empty();
        match (is_unseen, self.is_approximate) {
            _ if self.is_empty => " (empty)",
            (true, true) => " (not in view, or too thin)",
            (true, false) => " (not in view)",
            (false, true) => " (approximate)",
            (false, false) => "",
        }
    }
}

/// A figure that is being drawn, and where its axes are on the page.
struct Canvas<'a> {
    figure: &'a Figure,
    left: f64,
    right: f64,
    top: f64,
    bottom: f64,
    svg: String,
}

impl<'a> Canvas<'a> {
    fn new(figure: &'a Figure) -> Self {
        let left = 44.0 + widest_tick(&figure.y).ceil();
        let top = if figure.title.is_some() { 48.0 } else { 20.0 };
        Self { figure, left, right: left + WIDTH, top, bottom: top + HEIGHT, svg: String::new() }
    }

    fn place(&self, [x, y]: [f64; 2]) -> Pixel {
        let share = |value: f64, axis: &Axis| (value - axis.min) / (axis.max - axis.min);
        [self.left + share(x, &self.figure.x) * WIDTH, self.bottom - share(y, &self.figure.y) * HEIGHT]
    }

    fn path(&self, points: &[[f64; 2]]) -> String {
        let steps: Vec<String> =
            points.iter().map(|point| self.place(*point)).map(|[x, y]| format!("{x:.2} {y:.2}")).collect();
        format!("M{}", steps.join("L"))
    }

    /// Starts a page that has room for the legend and the captions, and writes the title.
    fn open(&mut self, legend: &[Entry], captions: &[String]) {
        let Self { figure, left, right, top, bottom, .. } = *self;
        let width = (right + 72.0 + widest(legend.iter().map(|entry| &entry.label))).ceil();
        let height = (bottom + 58.0 + 18.0 * captions.len() as f64).max(top + 30.0 + 22.0 * legend.len() as f64);
        put!(
            self.svg,
            "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' viewBox='0 0 {width} {height}' \
             role='img' font-family='system-ui, sans-serif' font-size='13' fill='#222'>\n"
        );
        let title = figure.title.clone().unwrap_or_else(|| format!("{} against {}", figure.y.name, figure.x.name));
        put!(self.svg, "<title>{}</title>\n<rect width='100%' height='100%' fill='#fff'/>\n", Text(&title));
        if figure.title.is_some() {
            let title = Text(shortened(&title, 70));
            put!(self.svg, "<text x='{left}' y='30' font-size='16' font-weight='600'>{title}</text>\n");
        }
    }

    /// A line and a label for each tick.
    fn grid(&mut self) {
        let Self { figure, left, right, top, bottom, .. } = *self;
        let colour = |value: f64| if value == 0.0 { "#b8bec6" } else { "#e8eaed" };
        let style = "font-size='12' fill='#555'";
        // Long labels would run into each other.
        let room = WIDTH / figure.x.ticks.len().max(1) as f64;
        let every = ((widest_tick(&figure.x) + 8.0) / room).ceil() as usize;
        for (position, (value, label)) in figure.x.ticks.iter().enumerate() {
            let [x, _] = self.place([*value, figure.y.min]);
            let label = Text(if position % every.max(1) == 0 { label.as_str() } else { "" });
            put!(self.svg, "<path d='M{x:.1} {top}V{bottom}' stroke='{}'/>", colour(*value));
            put!(self.svg, "<text x='{x:.1}' y='{}' text-anchor='middle' {style}>{label}</text>\n", bottom + 18.0);
        }
        for (value, label) in &figure.y.ticks {
            let [_, y] = self.place([figure.x.min, *value]);
            let label = Text(label);
            put!(self.svg, "<path d='M{left} {y:.1}H{right}' stroke='{}'/>", colour(*value));
            put!(self.svg, "<text x='{}' y='{:.1}' text-anchor='end' {style}>{label}</text>\n", left - 8.0, y + 4.0);
        }
    }

    /// The frame, and the names of the variables.
    fn axes(&mut self) {
        let Self { figure, left, right, top, bottom, .. } = *self;
        put!(self.svg, "<rect x='{left}' y='{top}' width='{WIDTH}' height='{HEIGHT}' fill='none' stroke='#b8bec6'/>\n");
        let [across, up] = [&figure.x, &figure.y].map(|axis| Text(shortened(&axis.label(), 50)));
        let style = "text-anchor='middle' font-size='14' font-weight='600'";
        put!(self.svg, "<text x='{}' y='{}' {style}>{across}</text>\n", (left + right) / 2.0, bottom + 42.0);
        put!(self.svg, "<text transform='translate(22 {}) rotate(-90)' {style}>{up}</text>\n", (top + bottom) / 2.0);
    }

    fn legend(&mut self, legend: &[Entry]) {
        let x = self.right + 22.0;
        for (position, Entry { swatch, label }) in legend.iter().enumerate() {
            let gap_after_layers = if position < self.figure.layers.len() { 0.0 } else { 10.0 };
            let y = self.top + 10.0 + 22.0 * position as f64 + gap_after_layers;
            let label = Text(label);
            put!(self.svg, "<g transform='translate({x} {y})'>{swatch}<text x='30' y='4.5'>{label}</text></g>\n");
        }
    }

    fn captions(&mut self, captions: &[String]) {
        for (position, caption) in captions.iter().enumerate() {
            let y = self.bottom + 64.0 + 18.0 * position as f64;
            let caption = Text(shortened(caption, 90));
            put!(self.svg, "<text x='{}' y='{y}' font-size='12' fill='#555'>{caption}</text>\n", self.left);
        }
    }

    /// `phase` shifts its arrows, so that they do not hide those of other layers.
    fn layer(&mut self, layer: &Layer, colour: &str, phase: f64) {
        put!(self.svg, "<g class='layer'><title>{}</title>\n", Text(&layer.label));
        if !layer.polygons.is_empty() {
            // As one path, pieces that overlap are no darker, and those that touch have no seam.
            let area: String = layer.polygons.iter().map(|polygon| self.path(polygon) + "z").collect();
            put!(self.svg, "<path d='{area}' fill='{colour}' {FILL}/>\n");
        }
        let edges = |boundary: Boundary, is_line: bool| {
            layer.edges.iter().filter(move |edge| edge.boundary == boundary && edge.is_line == is_line)
        };
        self.stroke(edges(Boundary::Included, false), colour, 1.8, "");
        self.stroke(edges(Boundary::Excluded, false), colour, 1.8, DASHED);
        self.stroke(edges(Boundary::Included, true), colour, 2.6, "");
        for edge in layer.edges.iter().filter(|edge| edge.boundary == Boundary::Frame) {
            self.arrows_across(edge, colour, phase);
        }
        for point in &layer.points {
            match point.boundary {
                Boundary::Included => self.dot(point, colour, colour),
                Boundary::Excluded => self.dot(point, colour, "#fff"),
                Boundary::Frame => self.arrows_of_lines_to(point, layer, colour),
            }
        }
        self.svg.push_str("</g>\n");
    }

    fn stroke<'e>(&mut self, edges: impl Iterator<Item = &'e Edge>, colour: &str, width: f64, dashes: &str) {
        let strokes: String = edges.map(|edge| self.path(&[edge.from, edge.to])).collect();
        if !strokes.is_empty() {
            let style = format!("fill='none' stroke='{colour}' stroke-width='{width}' stroke-linecap='round'{dashes}");
            put!(self.svg, "<path d='{strokes}' {style}/>\n");
        }
    }

    fn dot(&mut self, point: &Point, colour: &str, fill: &str) {
        let [x, y] = self.place(point.at);
        put!(
            self.svg,
            "<circle cx='{x:.2}' cy='{y:.2}' r='3.8' fill='{fill}' stroke='{colour}' stroke-width='1.8'/>\n"
        );
    }

    /// Arrows that point out of the picture, spread along `edge`.
    fn arrows_across(&mut self, edge: &Edge, colour: &str, phase: f64) {
        let [x, y] = self.place(edge.from);
        let [dx, dy] = self.direction(edge.from, edge.to);
        let count = (dx.hypot(dy) / ARROWS).round().max(1.0);
        for along in (0..count as usize).map(|step| (step as f64 + phase) / count) {
            self.svg.push_str(&arrow([x + along * dx, y + along * dy], [-dy, dx], colour));
        }
    }

    /// An arrowhead on each line of `layer` that leaves the picture at `point`.
    fn arrows_of_lines_to(&mut self, point: &Point, layer: &Layer, colour: &str) {
        let [x, y] = self.place(point.at);
        let lines = layer.edges.iter().filter(|edge| edge.is_line);
        let both_ways = lines.flat_map(|edge| [[edge.from, edge.to], [edge.to, edge.from]]);
        for [from, to] in both_ways.filter(|[_, to]| *to == point.at) {
            let [dx, dy] = self.direction(from, to);
            let past = 5.0 / dx.hypot(dy).max(1e-9);
            self.svg.push_str(&arrow([x + past * dx, y + past * dy], [dx, dy], colour));
        }
    }

    /// The step on the page from one point to another.
    fn direction(&self, from: [f64; 2], to: [f64; 2]) -> Pixel {
        let [from, to] = [from, to].map(|point| self.place(point));
        [to[0] - from[0], to[1] - from[1]]
    }
}
