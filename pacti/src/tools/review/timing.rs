//! A run as a timing diagram: a lane for each wire, with truth values as levels and numbers as lines.

use std::collections::BTreeSet;

use pacti_core::{Behaviour, Rational, Value, Var};

use super::{Page, ROWS};
use crate::formats::markup::{Text, put, shortened};
use crate::model::Violation;

/// The most wires that are drawn.
const LANES: usize = 12;
/// The most steps that are marked with a dot each.
const DOTTED: usize = 60;
/// With more steps than this, their table starts folded.
const OPEN_STEPS: usize = 12;
/// The most steps that are numbered.
const TICKS: usize = 16;

/// The widths of the names at the left, of the scales beside them, and of the last values at the right.
const NAME_WIDTH: f64 = 160.0;
const SCALE_WIDTH: f64 = 110.0;
const VALUE_WIDTH: f64 = 128.0;
/// The width that all the steps share, and the most that one takes.
const STEPS_WIDTH: f64 = 640.0;
const STEP_WIDTH: f64 = 90.0;
/// The heights of the row of step numbers, of a level, of a line, and of the room around each lane.
const HEAD: f64 = 28.0;
const LEVEL_HEIGHT: f64 = 16.0;
const LINE_HEIGHT: f64 = 52.0;
const ROOM: f64 = 13.0;
/// The most characters of a name, and of a number.
const NAME_LETTERS: usize = 20;
const NUMBER_LETTERS: usize = 15;

/// The end of a failing run, and the wires that are shown of it.
struct Chart<'a> {
    steps: &'a [Behaviour],
    /// The number of the first of those steps.
    first: usize,
    wires: Vec<&'a Var>,
    wire_count: usize,
    step_width: f64,
}

impl<'a> Chart<'a> {
    fn new(violation: &'a Violation) -> Self {
        let first = violation.trace.len().saturating_sub(ROWS);
        let steps = &violation.trace[first..];
        let mut others: BTreeSet<&Var> = steps.iter().flat_map(|step| step.iter().map(|(wire, _)| wire)).collect();
        let wire_count = others.len();
        let involved: Vec<&Var> = violation.focus.iter().filter(|wire| others.remove(wire)).collect();
        let wires = involved.into_iter().chain(others).take(LANES).collect();
        Self { steps, first, wires, wire_count, step_width: (STEPS_WIDTH / steps.len() as f64).min(STEP_WIDTH) }
    }

    /// Where the step at `position` starts.
    fn left(&self, position: usize) -> f64 {
        NAME_WIDTH + SCALE_WIDTH + position as f64 * self.step_width
    }

    fn middle(&self, position: usize) -> f64 {
        self.left(position) + self.step_width / 2.0
    }

    fn right(&self) -> f64 {
        self.left(self.steps.len())
    }

    fn last(&self) -> usize {
        self.steps.len() - 1
    }

    fn to_svg(&self) -> String {
        let mut lanes = String::new();
        let mut bottom = HEAD;
        for wire in &self.wires {
            bottom = self.draw_lane(wire, bottom, &mut lanes);
        }
        let wide = (self.right() + VALUE_WIDTH).ceil();
        let least = (wide * 0.7).round();
        let mut svg = format!(
            "<svg width='{wide}' viewBox='0 0 {wide} {bottom}' style='min-width:{least}px' role='img' \
             aria-label='timing diagram'>\n"
        );
        self.draw_steps(bottom, &mut svg);
        svg + &lanes + "</svg>"
    }

    /// The band of the failing step, and some steps' numbers with a line down from each.
    fn draw_steps(&self, bottom: f64, svg: &mut String) {
        let band = self.step_width.max(6.0);
        let left = self.middle(self.last()) - band / 2.0;
        put!(svg, "<rect class='fault' x='{left:.1}' y='{HEAD}' width='{band:.1}' height='{}'/>\n", bottom - HEAD);
        let baseline = HEAD - 9.0;
        put!(svg, "<text class='scale' x='{}' y='{baseline}'>step</text>\n", self.left(0) - 18.0);
        let stride = [1, 2, 5, 10, 20].into_iter().find(|stride| self.steps.len() <= stride * TICKS).unwrap_or(50);
        for position in 0..self.steps.len() {
            let step = self.first + position;
            let is_last = position == self.last();
            // The failing step is always numbered, so a number that would crowd it is not.
            if is_last || (step.is_multiple_of(stride) && position + stride <= self.last()) {
                let class = if is_last { "tick failing" } else { "tick" };
                let x = self.middle(position);
                put!(svg, "<path class='grid' d='M{x:.1} {HEAD}V{bottom}'/>");
                put!(svg, "<text class='{class}' x='{x:.1}' y='{baseline}'>{step}</text>\n");
            }
        }
    }

    /// Draws the lane of `wire` from `top` down, and returns where it ends.
    fn draw_lane(&self, wire: &Var, top: f64, svg: &mut String) -> f64 {
        let values: Vec<Option<&Value>> = self.steps.iter().map(|step| step.get(wire)).collect();
        let is_level = values.iter().any(|value| matches!(value, Some(Value::Bool(_))));
        let high = top + ROOM;
        let low = high + if is_level { LEVEL_HEIGHT } else { LINE_HEIGHT };
        let baseline = (high + low) / 2.0 + 4.0;
        put!(svg, "<g class='lane'><path class='rule' d='M0 {top}H{:.1}'/>", self.right() + VALUE_WIDTH);
        let name = Text(shortened(&wire.heading(), NAME_LETTERS));
        put!(svg, "<text class='name' x='10' y='{baseline}'><title>{}</title>{name}</text>", Text(wire.heading()));
        if is_level {
            self.draw_levels(&values, [low, high], svg);
        } else {
            self.draw_line(wire, &values, [low, high], svg);
        }
        if let Some(value) = values[self.last()] {
            let value = Text(shortened(&wire.cell(value, false), NUMBER_LETTERS));
            put!(svg, "<text class='last' x='{:.1}' y='{baseline}'>{value}</text>", self.right() + 12.0);
        }
        svg.push_str("</g>\n");
        low + ROOM
    }

    fn draw_levels(&self, values: &[Option<&Value>], [low, high]: [f64; 2], svg: &mut String) {
        let mut outline = String::new();
        let mut shading = String::new();
        for (position, value) in values.iter().enumerate() {
            let Some(Value::Bool(truth)) = value else { continue };
            let left = self.left(position);
            let right = self.left(position + 1);
            let y = if *truth { high } else { low };
            put!(outline, "{}{left:.1} {y}H{right:.1}", pen(values, position));
            if *truth {
                put!(shading, "M{left:.1} {low}V{high}H{right:.1}V{low}z");
            }
        }
        put!(svg, "<path class='high' d='{shading}'/><path class='level' d='{outline}'/>");
    }

    fn draw_line(&self, wire: &Var, values: &[Option<&Value>], [low, high]: [f64; 2], svg: &mut String) {
        // Many numbers stand for one mode, and all must be drawn at one height.
        let level = |value: &Value| match wire.modes().zip(wire.mode_at(value)) {
            Some((modes, name)) => modes.number_of(name),
            None => value.number().cloned(),
        };
        let shown = |number: &Rational| wire.cell(&number.clone().into(), false);
        let numbers: Vec<Option<Rational>> = values.iter().map(|value| value.and_then(level)).collect();
        let Some((least, greatest)) = numbers.iter().flatten().min().zip(numbers.iter().flatten().max()) else {
            return;
        };
        // The share is found exactly, since the numbers themselves may be beyond floating point.
        let spread = greatest - least;
        let height = |number: &Rational| {
            let share = if spread.is_zero() { 0.5 } else { ((number - least) / &spread).to_f64() };
            low + share * (high - low)
        };
        for end in BTreeSet::from([least, greatest]) {
            let label = Text(shortened(&shown(end), NUMBER_LETTERS));
            put!(svg, "<text class='scale' x='{}' y='{:.1}'>{label}</text>", self.left(0) - 8.0, height(end) + 4.0);
        }
        let mut line = String::new();
        let mut dots = String::new();
        for (position, number) in numbers.iter().enumerate() {
            let Some(number) = number else { continue };
            let x = self.middle(position);
            let y = height(number);
            put!(line, "{}{x:.1} {y:.1}", pen(&numbers, position));
            if numbers.len() <= DOTTED || position == self.last() {
                let title = format!("step {}: {}", self.first + position, Text(shown(number)));
                put!(dots, "<circle cx='{x:.1}' cy='{y:.1}' r='3'><title>{title}</title></circle>");
            }
        }
        put!(svg, "<path class='line' d='{line}'/>{dots}");
    }

    fn caption(&self) -> String {
        let mut caption = format!(
            "A shortest run that fails. Red marks step {}, whose values are at the right.",
            self.first + self.last()
        );
        if self.first > 0 {
            put!(caption, " The first {} steps are not drawn.", self.first);
        }
        if self.wires.len() < self.wire_count {
            put!(caption, " {} of {} wires are drawn.", self.wires.len(), self.wire_count);
        }
        caption
    }

    fn to_table(&self) -> String {
        let heads: String = self.wires.iter().map(|wire| format!("<th>{}</th>", Text(wire.heading()))).collect();
        let mut table = format!("<table><thead><tr><th>Step</th>{heads}</tr></thead><tbody>\n");
        for (position, values) in self.steps.iter().enumerate() {
            let cell = |wire: &&Var| {
                format!("<td>{}</td>", Text(values.get(wire).map(|value| wire.cell(value, false)).unwrap_or_default()))
            };
            let step = self.first + position;
            let step = if position == self.last() { format!("<mark>{step}</mark>") } else { step.to_string() };
            put!(table, "<tr><td>{step}</td>{}</tr>\n", self.wires.iter().map(cell).collect::<String>());
        }
        table + "</tbody></table>"
    }
}

/// The command of a path that reaches the value at `position`: a line, unless there is none before it to come from.
fn pen<T>(values: &[Option<T>], position: usize) -> char {
    if values[..position].last().is_some_and(Option::is_some) { 'L' } else { 'M' }
}

impl Page<'_> {
    /// The trace of `violation`, drawn and listed, if it has more than the failing step.
    pub(super) fn timing(&mut self, violation: &Violation) {
        if violation.trace.len() < 2 {
            return;
        }
        let chart = Chart::new(violation);
        put!(
            self.html,
            "<figure class='timing'><div class='scroll'>{}</div><figcaption>{}</figcaption></figure>\n",
            chart.to_svg(),
            chart.caption()
        );
        let count = chart.steps.len();
        let open = if count <= OPEN_STEPS { " open" } else { "" };
        put!(self.html, "<details{open}><summary>Steps <small>{count}</small></summary>\n");
        put!(self.html, "<div class='scroll'>{}</div></details>\n", chart.to_table());
    }
}
