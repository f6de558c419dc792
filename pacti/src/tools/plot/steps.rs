//! Ranges against time: a band through the first steps, between the limits that are proved for all.

use pacti_core::{Behaviour, Rational, Sort, Unit, Var, show_amount};

use super::{Axis, Boundary, Edge, Figure, Layer, Point, axis};
use crate::model::Error;
use crate::operations::{RangeEnd, RangeOverTime};

/// Each step gets a dot at its ends, unless there are more steps than this.
const FEW_STEPS: usize = 40;

/// Ranges to draw against time.
///
/// ```
/// use pacti::plot::TimePlot;
/// use pacti::{Contract, Options};
///
/// let filter = Contract::parse(&["x"], &["y"], &["0 <= x <= 1"], &["y = 0.5*prev(y, 0) + x"])?;
/// let found = filter.bounds_over_time(&["y"], 10, &Options::default())?;
/// let figure = TimePlot::default().with_range("filter", &found.ranges[0]).figure()?;
/// assert_eq!(figure.layers[1].edges[1].from, [0.0, 2.0]);
/// # Ok::<(), pacti::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct TimePlot {
    ranges: Vec<(String, RangeOverTime)>,
    y_range: Option<[Rational; 2]>,
    title: Option<String>,
}

impl TimePlot {
    /// Adds the steps of `range` and its limits, under `label`.
    #[must_use]
    pub fn with_range(mut self, label: &str, range: &RangeOverTime) -> Self {
        self.ranges.push((label.to_owned(), range.clone()));
        self
    }

    /// Shows this stretch of values, and not one that holds every bound.
    #[must_use]
    pub fn with_y_range(self, min: Rational, max: Rational) -> Self {
        Self { y_range: Some([min, max]), ..self }
    }

    /// Gives it a title.
    #[must_use]
    pub fn with_title(self, title: &str) -> Self {
        Self { title: Some(title.to_owned()), ..self }
    }

    /// Works out the picture. Each range has a layer for its steps, and one for its limits if it has any.
    pub fn figure(&self) -> Result<Figure, Error> {
        let unit = self.ranges.iter().find_map(|(_, range)| range.unit.as_ref());
        let converted = self.ranges.iter().map(|(_, range)| in_unit(range, unit)).collect::<Result<Vec<_>, _>>()?;
        let ranges = || converted.iter();
        let Some(longest) = ranges().max_by_key(|range| range.steps.len()).filter(|range| range.steps.len() > 1) else {
            return Err(Error::invalid("a plot against time needs a range at two steps or more"));
        };
        let last = Rational::from(longest.steps.len() as i64 - 1);
        let x = Axis::new(&Var::with_sort("step", Sort::Int), &[Rational::ZERO, last])?;
        let ends = ranges().flat_map(|range| range.steps.iter().flatten().flatten().chain([&range.min, &range.max]));
        let values: Vec<Rational> = ends.filter_map(|end| end.value.clone()).collect();
        let frame = self.y_range.clone().unwrap_or_else(|| axis::fit(&values));
        let y = Axis { unit: unit.cloned(), ..Axis::new(&Var::new(longest.expression.trim()), &frame)? };

        let mut layers = Vec::new();
        for ((label, _), range) in self.ranges.iter().zip(&converted) {
            layers.push(band(label, range, &y));
            layers.extend(limits(range, &x, &y));
        }
        Ok(Figure { title: self.title.clone(), x, y, layers, at: Behaviour::new(), projected: Vec::new() })
    }
}

/// `range` in the unit of the axis.
fn in_unit(range: &RangeOverTime, unit: Option<&Unit>) -> Result<RangeOverTime, Error> {
    let mut converted = range.clone();
    let Some((own, unit)) = range.unit.as_ref().zip(unit) else { return Ok(converted) };
    let conversion = own.conversion_to(unit).ok_or_else(|| {
        Error::invalid(format!("`{}` is in `{own}`, and cannot share an axis in `{unit}`", range.expression.trim()))
    })?;
    for end in converted.steps.iter_mut().flatten().flatten().chain([&mut converted.min, &mut converted.max]) {
        end.value = end.value.as_ref().map(|value| conversion.apply(value));
    }
    Ok(converted)
}

/// Where `end` is drawn at `step`. One that has no value is at `frame`.
fn point(step: usize, end: &RangeEnd, frame: f64, y: &Axis) -> Point {
    let value = end.value.as_ref().map(Rational::to_f64);
    let boundary = match value {
        Some(value) if !(y.min..=y.max).contains(&value) => Boundary::Frame,
        Some(_) if end.is_tightest && end.attained_at.is_none() => Boundary::Excluded,
        Some(_) => Boundary::Included,
        None => Boundary::Frame,
    };
    Point { at: [step as f64, value.unwrap_or(frame).clamp(y.min, y.max)], boundary }
}

fn edge(from: Point, to: Point) -> Edge {
    let boundary = if from.boundary == to.boundary { from.boundary } else { Boundary::Included };
    Edge { from: from.at, to: to.at, boundary, is_line: false }
}

/// The range at each step, joined to that at the next.
fn band(label: &str, range: &RangeOverTime, y: &Axis) -> Layer {
    let column = |(step, ends): (usize, &Option<[RangeEnd; 2]>)| {
        let [min, max] = ends.as_ref()?;
        Some([point(step, min, y.min, y), point(step, max, y.max, y)])
    };
    let columns: Vec<Option<[Point; 2]>> = range.steps.iter().enumerate().map(column).collect();
    let mut layer = Layer {
        label: label.to_owned(),
        is_empty: columns.iter().all(Option::is_none),
        is_approximate: range.steps.iter().flatten().flatten().any(|end| !end.is_tightest),
        ..Layer::default()
    };
    for pair in columns.windows(2) {
        let [Some([low, high]), Some([next_low, next_high])] = *pair else { continue };
        let corners = [low, next_low, next_high, high];
        let is_out_of_view = corners.iter().all(|it| it.boundary == Boundary::Frame && it.at[1] == low.at[1]);
        if !is_out_of_view {
            layer.polygons.push(corners.map(|corner| corner.at).to_vec());
            layer.edges.extend([edge(low, next_low), edge(next_high, high)]);
        }
    }
    let dots = columns.iter().flatten().flatten().filter(|dot| dot.boundary != Boundary::Frame);
    if columns.iter().flatten().count() <= FEW_STEPS {
        layer.points.extend(dots);
    }
    layer
}

/// A line at each bound that holds for all steps.
fn limits(range: &RangeOverTime, x: &Axis, y: &Axis) -> Option<Layer> {
    let values = [&range.min, &range.max].map(|end| end.value.as_ref());
    let label = match values.map(|value| value.map(|value| show_amount(value, y.unit.as_ref(), false))) {
        [Some(low), Some(high)] => format!("at all steps: {low} to {high}"),
        [Some(low), None] => format!("at all steps: at least {low}"),
        [None, Some(high)] => format!("at all steps: at most {high}"),
        [None, None] => return None,
    };
    let in_view = values.into_iter().flatten().map(Rational::to_f64).filter(|value| (y.min..=y.max).contains(value));
    let line = |value| Edge { from: [x.min, value], to: [x.max, value], boundary: Boundary::Included, is_line: true };
    Some(Layer { label, edges: in_view.map(line).collect(), ..Layer::default() })
}
