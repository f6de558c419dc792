//! Regions as data.

use pacti::plot::{Boundary, Layer, Plot};
use pacti::{Behaviour, Options};

use crate::{contract, number};

fn plot(terms: &[&str]) -> Plot {
    Plot::new("x", "y").with_contract(&contract(&["x", "z"], &["y"], &[], terms))
}

/// Within the square from -10 to 10.
fn layer(plot: Plot) -> Layer {
    let plot = plot.with_x_range(number("-10"), number("10")).with_y_range(number("-10"), number("10"));
    plot.figure(&Options::default()).unwrap().layers.remove(0)
}

fn area(layer: &Layer) -> f64 {
    let sides = layer.polygons.iter().flat_map(|corners| corners.iter().zip(corners.iter().cycle().skip(1)));
    sides.map(|(from, to)| (from[0] * to[1] - to[0] * from[1]) / 2.0).sum()
}

/// The length of the edges that are included, excluded, and on the frame.
fn lengths(layer: &Layer) -> [f64; 3] {
    [Boundary::Included, Boundary::Excluded, Boundary::Frame].map(|boundary| {
        let edges = layer.edges.iter().filter(|edge| edge.boundary == boundary);
        edges.map(|edge| (edge.to[0] - edge.from[0]).hypot(edge.to[1] - edge.from[1])).sum()
    })
}

#[test]
fn a_contract_over_time_is_drawn_at_a_late_step() {
    let slew =
        contract(&["x"], &["y"], &["|x| <= 2"], &["initially(y = 0)", "|y - prev(y)| <= 1", "y = delay(x, 2, 0)"]);
    let drawn = |x, y| Plot::new(x, y).with_contract(&slew);
    // The assumption held two steps ago too, so it bounds the output.
    assert_eq!(area(&layer(drawn("x", "y"))), 16.0);
    assert_eq!(area(&layer(drawn("x", "y").at(Behaviour::from_iter([("prev( y )", 2)])))), 4.0);
    let line = layer(drawn("prev(prev(x))", "y"));
    assert!(line.polygons.is_empty() && line.edges.iter().all(|edge| edge.from[0] == edge.from[1]));
    assert!(drawn("prev(z)", "y").figure(&Options::default()).is_err());
}

#[test]
fn edges_say_what_they_are() {
    let cases: [(&[&str], _); 6] = [
        (&["x >= 0", "y > 0", "3*x + 4*y <= 12"], [8.0, 4.0, 0.0]),
        (&["x >= 0", "0 <= y < 1"], [11.0, 10.0, 1.0]),
        (&["x <= 10", "0 <= y <= 1"], [41.0, 0.0, 1.0]),
        (&[], [0.0, 0.0, 80.0]),
        (&["0 <= x <= 2", "0 <= y <= 2", "x <= 1 or y <= 1"], [8.0, 0.0, 0.0]),
        (&["|x| <= 1", "|y| <= 1", "x != 0"], [8.0, 2.0, 0.0]),
    ];
    for (terms, expected) in cases {
        assert_eq!(lengths(&layer(plot(terms))), expected, "{terms:?}");
    }
}

#[test]
fn other_variables_are_fixed_or_projected_away() {
    let terms = ["0 <= x <= z", "0 <= y <= 1", "z <= 4"];
    let at = |z: i32| layer(plot(&terms).at(Behaviour::from_iter([("z", z)])));
    assert_eq!((area(&layer(plot(&terms))), area(&at(3))), (4.0, 3.0));
    assert!(at(5).is_empty && !at(0).is_empty);
    assert_eq!(plot(&terms).figure(&Options::default()).unwrap().projected, ["z".into()]);
}

#[test]
fn flat_regions_are_lines_and_points() {
    let ray = layer(plot(&["y = 2*x", "x > 1"]));
    assert!(ray.polygons.is_empty() && ray.edges.len() == 1 && ray.edges[0].is_line);
    let mut ends: Vec<_> = ray.points.iter().map(|point| (point.at, point.boundary)).collect();
    ends.sort_by(|one, other| one.0[0].total_cmp(&other.0[0]));
    assert_eq!(ends, [([1.0, 2.0], Boundary::Excluded), ([5.0, 10.0], Boundary::Frame)]);
    assert_eq!(layer(plot(&["x = 1", "y = 2"])).points[0].at, [1.0, 2.0]);
}

#[test]
fn axes_fit_the_region_at_any_scale() {
    let figure = plot(&["1000 <= x <= 1002", "0 <= y <= 3e-9"]).figure(&Options::default()).unwrap();
    assert!((999.0..1000.0).contains(&figure.x.min) && figure.x.max > 1002.0 && figure.y.max < 4e-9);
    assert!(figure.y.ticks.iter().any(|(_, label)| label == "2e-9"));
    for bad in [plot(&["0 <= x <= 1e400"]), plot(&[]).with_x_range(number("1"), number("1")), Plot::new("x", "y")] {
        assert!(bad.figure(&Options::default()).is_err());
    }
}

#[cfg(feature = "smt")]
#[test]
fn a_curved_region_is_drawn_on_a_grid() {
    let disc = layer(plot(&["x^2 + y^2 <= 64"]));
    assert!(disc.is_approximate && (area(&disc) / 64.0 - std::f64::consts::PI).abs() < 0.02);
}

#[cfg(feature = "smt")]
#[test]
fn a_region_with_irrational_ends_is_shown_whole() {
    let figure = plot(&["x^2 + y^2 <= 2"]).figure(&Options::default()).unwrap();
    for axis in [&figure.x, &figure.y] {
        assert!((-2.5..-1.5).contains(&axis.min) && (1.5..2.5).contains(&axis.max), "{axis:?}");
    }
    assert_eq!(lengths(&figure.layers[0])[2], 0.0);
}

#[test]
fn a_single_point_that_is_left_out_is_marked() {
    let hollow = |term| {
        let points = layer(plot(&["0 <= x <= 2", "0 <= y <= 2", term])).points;
        points.iter().map(|point| (point.at, point.boundary)).collect::<Vec<_>>()
    };
    assert_eq!(hollow("x != 1 or y != 1"), [([1.0, 1.0], Boundary::Excluded)]);
    assert_eq!(hollow("x + y > 0"), [([0.0, 0.0], Boundary::Excluded)]);
    assert_eq!(hollow("x + y > 1"), []);
}

#[cfg(feature = "smt")]
#[test]
fn a_pole_is_not_drawn_as_a_root() {
    let curve = layer(plot(&["y = 1/(x - 0.03)", "x != 0.03"]));
    let near = |x: f64, y: f64| {
        let holds = |cell: &Vec<[f64; 2]>| {
            cell[0][0] - 0.05 <= x && x <= cell[2][0] + 0.05 && cell[0][1] <= y && y <= cell[2][1]
        };
        curve.polygons.iter().any(holds)
    };
    assert!(near(1.03, 1.0) && near(-0.47, -2.0) && !near(0.03, 0.5) && !near(0.03, -2.0));
}

#[cfg(feature = "smt")]
#[test]
fn whole_numbers_show_where_they_go_on() {
    let [x, y] = ["x", "y"].map(|name| [pacti::Var::with_sort(name, pacti::Sort::Int)]);
    let figure = |terms: &[&str]| {
        let counts = pacti::Contract::parse_over(&x, &y, &[], terms).unwrap();
        Plot::new("x", "y").with_contract(&counts).figure(&Options::default()).unwrap().layers.remove(0)
    };
    let endless = figure(&["0 <= x <= y"]);
    let bounded = figure(&["0 <= x <= y <= 3"]);
    assert!(endless.points.len() > 50 && lengths(&endless)[2] > 10.0);
    assert_eq!((bounded.points.len(), lengths(&bounded)[2]), (10, 0.0));
    assert!(figure(&["0 <= 3*x <= y"]).points.iter().any(|point| point.at[0] == 10.0));
    let parity = figure(&["0 <= x <= 1000", "y = mod(x, 2)"]);
    assert!([0.0, 1.0].iter().all(|&level| parity.edges.iter().any(|edge| edge.is_line && edge.from[1] == level)));
}
