use std::path::PathBuf;

use pacti::plot::{Plot, TimePlot};
use pacti::solve::Solution;
use pacti::{Behaviour, Error, FlatTerms, Item, Options, Outcome, Rational, Sort, Unit, Var};

use super::Command;
use crate::flags::{Fixed, Solving};
use crate::operands::ReadFlags;
use crate::output::{self, DOUBTFUL, emit};
use crate::results::has_extension;
use crate::status::Status;
use crate::unknowns::Unknowns;

/// How many steps of a system over time are drawn, unless it is said.
const STEPS: usize = 30;

/// Draw contracts and systems over two variables, or against time, as SVG
///
/// The region of a contract is where its assumptions and guarantees both hold. Other variables are fixed with
/// --at, or else projected away. A strict edge is dashed, and arrows show where a region goes on.
/// With --for, the axes are parameters, and the region is where a system meets its specification.
#[derive(clap::Args)]
#[command(mut_arg("unknowns", |unknowns| unknowns.conflicts_with_all(["at", "steps", "assumptions"])))]
pub(super) struct PlotCommand {
    /// FILE:NAME or FILE; several are overlaid
    #[arg(required = true, value_name = "CONTRACT")]
    contracts: Vec<String>,

    /// The horizontal variable [default: the first that is not fixed]
    #[arg(short, value_name = "VARIABLE")]
    x: Option<String>,

    /// The vertical variable [default: the last that is not fixed]
    #[arg(short, value_name = "VARIABLE")]
    y: Option<String>,

    #[command(flatten)]
    fixed: Fixed,

    #[command(flatten)]
    unknowns: Unknowns,

    /// Draw the range of -y, which may be an expression, at each of the first N steps [default for a system over time: 30]
    #[arg(long, value_name = "N")]
    steps: Option<usize>,

    /// Draw the assumptions alone
    #[arg(long)]
    assumptions: bool,

    /// The stretch of the horizontal axis [default: one that shows every corner]
    #[arg(long, value_name = "MIN..MAX", value_parser = Stretch::parse, allow_hyphen_values = true)]
    x_range: Option<Stretch>,

    /// The stretch of the vertical axis
    #[arg(long, value_name = "MIN..MAX", value_parser = Stretch::parse, allow_hyphen_values = true)]
    y_range: Option<Stretch>,

    /// A line above the picture
    #[arg(long)]
    title: Option<String>,

    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    reading: ReadFlags,
    #[command(flatten)]
    solving: Solving,
}

/// The ends of an axis, as they were typed. They are read once its unit is known.
#[derive(Clone)]
struct Stretch([String; 2]);

impl Stretch {
    fn parse(text: &str) -> Result<Self, &'static str> {
        let (min, max) = text.split_once("..").ok_or("write MIN..MAX, as in -1..2.5")?;
        Ok(Self([min, max].map(str::to_owned)))
    }

    /// The ends as numbers in `unit`, which is that of the axis `name`.
    fn read(&self, name: &str, unit: Option<&Unit>) -> Result<[Rational; 2], Error> {
        let axis = unit.map_or_else(|| Var::new(name), |unit| Var::new(name).with_unit(unit.clone()));
        let refusal = |cause: String| Error::invalid(format!("in the range of `{name}`: {cause}"));
        let [min, max] = self.0.each_ref().map(|end| {
            let value = axis.read(end).map_err(|cause| refusal(cause.to_string()))?;
            value.number().cloned().ok_or_else(|| refusal(format!("`{end}` is no number")))
        });
        Ok([min?, max?])
    }
}

impl PlotCommand {
    fn against_time(&self, items: &[Item], options: &Options) -> Result<Status, Error> {
        self.fixed.refuse_over_time()?;
        if self.x.as_deref().is_some_and(|x| x != "step") || self.x_range.is_some() || self.assumptions {
            return Err(Error::invalid("this is drawn against time, so it takes no -x, --x-range or --assumptions"));
        }
        let mut y = self.y.clone();
        let mut plot = TimePlot::default();
        let mut unit = None;
        for item in items {
            let found = item.bounds_over_time(y.as_deref().as_slice(), self.steps.unwrap_or(STEPS), options)?;
            output::remark(&found.remarks);
            if let Some(array) = y.as_ref().filter(|_| found.ranges.len() != 1) {
                return Err(Error::invalid(format!("`{array}` is not one number; give -y one element")));
            }
            let range =
                found.ranges.last().ok_or_else(|| Error::invalid("no port is a number; name a wire with -y"))?;
            y = Some(range.expression.clone());
            unit = unit.or_else(|| range.unit.clone());
            plot = plot.with_range(item.name(), range);
        }
        if let Some(stretch) = &self.y_range {
            let [min, max] = stretch.read(y.as_deref().unwrap_or_default(), unit.as_ref())?;
            plot = plot.with_y_range(min, max);
        }
        if let Some(title) = &self.title {
            plot = plot.with_title(title);
        }
        emit(self.output.as_deref(), &plot.figure()?.to_svg()).map(|()| Status::Done)
    }

    /// Draws the values of the unknowns for which each system meets its specification.
    fn of_solutions(&self, options: &Options) -> Result<Status, Error> {
        let unknowns = self.unknowns.names();
        let (x, y) =
            self.two_of(&unknowns).ok_or_else(|| Error::invalid("a plot needs two parameters; give --for twice"))?;
        let mut solutions = Vec::new();
        let mut status = Status::Done;
        for operand in &self.contracts {
            let system = self.reading.system(operand, options)?;
            let solution = self.unknowns.solve(&system, |problem| problem, options)?;
            let name = system.name();
            match solution.outcome {
                Outcome::Pass => {}
                Outcome::Fail => output::say(DOUBTFUL, "warning", format_args!("`{name}` passes for no value")),
                Outcome::Undecided => {
                    output::say(DOUBTFUL, "warning", format_args!("`{name}` may pass for values that are not drawn"));
                    status = Status::Undecided;
                }
            }
            solutions.push(solution);
        }
        let empty = self.framed([x, y], solutions.iter().flat_map(Solution::unknowns))?;
        let plot = solutions.iter().try_fold(empty, Plot::with_solution)?;
        // A search that has used up the time still leaves something to draw.
        emit(self.output.as_deref(), &plot.figure(&self.solving.untimed()?)?.to_svg()).map(|()| status)
    }

    /// An empty plot with the ranges and the title that were asked for. The axes have their units from `vars`.
    fn framed<'v>(&self, [x, y]: [&str; 2], vars: impl Iterator<Item = &'v Var> + Clone) -> Result<Plot, Error> {
        let unit_of = |axis: &str| vars.clone().filter(|var| var.name() == axis).find_map(Var::unit);
        let mut plot = Plot::new(x, y);
        if let Some(stretch) = &self.x_range {
            let [min, max] = stretch.read(x, unit_of(x))?;
            plot = plot.with_x_range(min, max);
        }
        if let Some(stretch) = &self.y_range {
            let [min, max] = stretch.read(y, unit_of(y))?;
            plot = plot.with_y_range(min, max);
        }
        if let Some(title) = &self.title {
            plot = plot.with_title(title);
        }
        Ok(plot)
    }

    /// The two axes: those asked for, or else the first and the last of `names`.
    fn two_of<'a>(&'a self, names: &[&'a str]) -> Option<(&'a str, &'a str)> {
        let x = self.x.as_deref().or_else(|| names.iter().copied().find(|name| Some(*name) != self.y.as_deref()));
        let y = self.y.as_deref().or_else(|| names.iter().copied().rfind(|name| Some(*name) != x));
        x.zip(y)
    }

    /// The horizontal and the vertical variable: those asked for, or else the first and the last that are free.
    fn axes<'a>(&'a self, subjects: &'a [FlatTerms], at: &Behaviour) -> Result<(&'a str, &'a str), Error> {
        // A contract lists its inputs first, and assumptions mention only those.
        let shown = |subject: &FlatTerms| if self.assumptions { subject.inputs().len() } else { usize::MAX };
        let vars = subjects.iter().flat_map(|subject| subject.ports().take(shown(subject)));
        let free: Vec<&str> =
            vars.filter(|var| var.sort() != Sort::Bool && at.get(var).is_none()).map(Var::name).collect();
        self.two_of(&free).ok_or_else(|| {
            Error::invalid("a plot needs two numeric variables that are not fixed; name them with -x and -y")
        })
    }
}

impl Command for PlotCommand {
    const NAME: &str = "plot";
    const EXAMPLES: &str = "  pacti plot design.toml:amp -o amp.svg
  pacti plot design.toml:spec design.toml:chain -x x -y y -o both.svg
  pacti plot design.toml:motor -x volts -y speed --at load=2 --x-range 0..12
  pacti plot tank.toml:closed -y level --steps 60 -o level.svg
  pacti plot board.toml:board --for tolerance --for load.most -o region.svg";

    fn run(&self) -> Result<Status, Error> {
        let options = self.solving.options()?;
        let file = self.output.as_deref();
        crate::output::remark(&self.fixed.warnings());
        if let Some(other) = ["png", "jpg", "jpeg", "pdf"].into_iter().find(|other| has_extension(file, other)) {
            return Err(Error::invalid(format!(
                "a plot is SVG, and cannot be written as .{other}; name the file .svg"
            )));
        }
        if !self.unknowns.names().is_empty() {
            return self.of_solutions(&options);
        }
        let items = self.reading.items(&self.contracts, &options)?;
        if self.steps.is_some() || items.iter().any(|item| matches!(item, Item::System(_)) && item.is_over_time()) {
            return self.against_time(&items, &options);
        }
        let mut subjects = Vec::new();
        for item in items {
            let terms = item.flat_terms_to_draw(&options)?;
            if let Item::System(_) = item {
                output::remark(&terms.remarks());
            }
            subjects.push(terms);
        }
        let at = self.fixed.values(&subjects)?;
        let (x, y) = self.axes(&subjects, &at)?;

        let mut plot = self.framed([x, y], subjects.iter().flat_map(FlatTerms::vars))?;
        for subject in subjects {
            plot = plot.with_terms(subject, !self.assumptions);
        }
        let figure = plot.at(at).figure(&options)?;
        for layer in figure.layers.iter().filter(|layer| layer.is_empty) {
            let when = if figure.at.is_empty() { String::new() } else { format!(" when {}", figure.at) };
            output::say(DOUBTFUL, "warning", format_args!("`{}` has no behaviour{when}", layer.label));
        }
        emit(file, &figure.to_svg()).map(|()| Status::Done)
    }
}
