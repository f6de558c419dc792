//! Plans as SVG.

use std::fmt::{self, Write};

use super::{Cell, Cells};

const CELL: i32 = 88;
const MARGIN: i32 = 24;
const TITLE: i32 = 44;
const COLOURS: [&str; 5] = ["#0072b2", "#d55e00", "#009e73", "#b4558c", "#7a6a00"];

/// Each plan on a grid of its own. A dot has the tick at which its robot arrives there, and a goal is a square.
pub(super) fn plans([columns, rows]: Cell, panels: &[(String, &[Cells])]) -> Result<String, fmt::Error> {
    let stride = columns * CELL + MARGIN;
    let width = MARGIN + stride * panels.len() as i32;
    let height = TITLE + rows * CELL + MARGIN;
    let mut svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" text-anchor="middle">
<rect width="{width}" height="{height}" fill="white"/>
"#
    );
    for ((title, plan), panel) in panels.iter().zip(0..) {
        writeln!(svg, r#"<g transform="translate({} {TITLE})">"#, MARGIN + panel * stride)?;
        writeln!(svg, r#"<text x="{}" y="-14" font-size="15">{title}</text>"#, columns * CELL / 2)?;
        let mut grid: String = (0..=columns).map(|x| format!("M{} 0v{}", x * CELL, rows * CELL)).collect();
        grid.extend((0..=rows).map(|y| format!("M0 {}h{}", y * CELL, columns * CELL)));
        writeln!(svg, r##"<path d="{grid}" stroke="#ccc"/>"##)?;
        let mut marks = String::new();
        for (robot, colour) in COLOURS.iter().cycle().take(plan[0].len()).enumerate() {
            // Each robot has a lane of its own within a cell, so that paths do not hide each other.
            let lane = 12 + 16 * (robot as i32 % 5);
            let mut stops: Vec<_> = plan.iter().map(|cells| cells[robot]).enumerate().collect();
            stops.dedup_by_key(|(_, cell)| *cell);
            let mut points = String::new();
            for (stop, (tick, [x, y])) in stops.iter().enumerate() {
                let x = x * CELL + lane;
                let y = (rows - y) * CELL - lane;
                let (side, radius) = if stop + 1 == stops.len() { (17, 2) } else { (15, 8) };
                let left = x - side / 2;
                let top = y - side / 2;
                write!(points, "{x},{y} ")?;
                write!(
                    marks,
                    r#"<rect x="{left}" y="{top}" width="{side}" height="{side}" rx="{radius}" fill="{colour}"/>"#
                )?;
                writeln!(marks, r#"<text x="{x}" y="{}" font-size="11" fill="white">{tick}</text>"#, y + 4)?;
            }
            writeln!(svg, r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2.5"/>"#)?;
        }
        writeln!(svg, "{marks}</g>")?;
    }
    Ok(svg + "</svg>\n")
}
