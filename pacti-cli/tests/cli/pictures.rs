//! `plot` and `report`, as text and in a browser.

use std::process::Command;

use serde_json::{Value, json};

use crate::observing::weighing;
use crate::scratch::{AMPLIFIERS, Scratch};

/// The amplifiers with the second overdriven, under names that would be markup.
fn hostile() -> Scratch {
    let design = AMPLIFIERS
        .replace("contract.amp", "contract.'<script>'")
        .replace("\"amp\"", "'<script>'")
        .replace("second =", "'a\"b' =")
        .replace("system.chain", "system.\"it's</title>\"")
        .replace("reach = 0.5", "reach = 1.5");
    Scratch::with("d.toml", design).and("log.csv", "i,o,x,m,y\n1,5,0.1,0.2,7\n")
}

#[test]
fn names_stay_text() {
    let scratch = hostile();
    for command in ["plot d.toml:<script> --title '<script>a\"b'", "report d.toml --title <script>"] {
        let markup = scratch.run(command).stdout;
        assert!(markup.contains("&lt;script&gt;") && markup.contains("a&quot;b"), "{command}");
        assert!(!markup.contains("<script") && !markup.contains("a\"b") && !markup.contains("it's"), "{command}");
    }
    for (operand, part) in [("d.toml:<script>", "<script>"), ("d.toml", "a\"b")] {
        let answer = scratch.run(&format!("monitor {operand} log.csv --format json")).json();
        assert_eq!(answer["findings"][0]["term"]["part"], part);
    }
    #[cfg(unix)]
    {
        let answer = scratch.run(r#"test d.toml:<script> --format json -- sh -c 'read line; echo {\"o\":99}'"#).json();
        assert_eq!(answer["failure"]["breaches"][0]["term"]["part"], "<script>");
    }
}

#[test]
fn a_report_has_margins_ranges_and_reasons() {
    let ran = weighing().run("report scale.toml:scale");
    assert_eq!((ran.status, ran.stderr.as_str()), (0, ""));
    for expected in [
        "<td><code>|shown - kg| &lt;= 0.25</code></td><td>0.04</td>",
        "<td><code>volts</code></td><td>amplifier</td><td>0.244</td><td>4.256</td>",
        "<small>guarantee of amplifier, scale.toml:18</small>",
        "<h2>converter ",
    ] {
        assert!(ran.stdout.contains(expected), "{expected}");
    }
}

#[test]
fn no_range_rests_on_a_part_whose_assumption_fails() {
    let ran = hostile().run("report d.toml");
    assert_eq!(ran.status, 1);
    assert!(ran.stdout.contains("<td>first</td><td>-3.01</td><td>3.01</td>"));
    assert!(ran.stdout.contains("<td>a&quot;b</td><td>−∞</td><td>∞</td>"));
}

#[test]
fn a_part_is_not_marked_for_its_name_alone() {
    let marked = |first: &str, second: &str| {
        let step = crate::scratch::contract("step", "i", "o", "i <= 0", "o = i + 1");
        let spec = crate::scratch::contract("spec", "i", "y", "i = 0", "");
        let parts = format!("'{first}' = 'step'\n'{second}' = {{ use = 'step', wires = {{ i = 'o', o = 'y' }} }}");
        let design = format!("{step}{spec}[system.s]\nrefines = 'spec'\n[system.s.parts]\n{parts}");
        Scratch::with("d.toml", design).run("report d.toml").stdout.matches("badge fail").count()
    };
    assert!(marked("a", "b") > 0);
    assert_eq!(marked("a", "a.b"), marked("a", "b"));
}

fn long_chain() -> Scratch {
    chain(120)
}

/// A chain of so many parts, in which `p70` would be the first to be overdriven.
fn chain(length: usize) -> Scratch {
    let last = format!("w{length}");
    let parts: String = (0..length)
        .map(|at| format!("p{at} = {{ use = 'step', wires = {{ i = 'w{at}', o = 'w{}' }} }}\n", at + 1))
        .collect();
    let [step, spec] = [("step", "i", "o", "i < 70", "o = i + 1"), ("spec", "w0", last.as_str(), "w0 = 0", "")].map(
        |(name, inputs, outputs, assume, guarantee)| crate::scratch::contract(name, inputs, outputs, assume, guarantee),
    );
    Scratch::with("d.toml", format!("{step}{spec}[system.long]\nrefines = 'spec'\n[system.long.parts]\n{parts}"))
}

#[test]
fn a_large_system_is_drawn_around_its_failure() {
    let page = long_chain().run("report d.toml").stdout;
    assert!(page.contains("class='part failing' href='#s2'><title>p70</title>"));
    assert!(page.contains("of 120 boxes are drawn") && !page.contains("<title>p0</title>"));
}

/// Measures what the browser has laid out, and leaves the findings in the title.
const PROBE: &str = r"<script>
const all = (selector) => [...document.querySelectorAll(selector)];
const frame = (element) => element.getBoundingClientRect();
const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
const holds = (a, b) => a.left <= b.left && b.right <= a.right && a.top <= b.top && b.bottom <= a.bottom;
const boxes = all('.netlist rect'), texts = all('svg text').filter((text) => text.textContent);
document.title = encodeURIComponent(JSON.stringify({
  scripts: document.scripts.length - 1,
  fetches: all('[src], link, [href]:not([href^=\'#\'])').length,
  broken_links: all('a').filter((link) => !document.querySelector(link.getAttribute('href'))).length,
  overlaps: boxes.filter((a) => boxes.some((b) => a != b && meet(frame(a), frame(b)))).length,
  spills: texts.filter((text) => !holds(frame(text.closest('.part, .terminal')?.querySelector('rect') ?? text.closest('svg')), frame(text))).length,
  cut_off: all('.scroll').filter((view) => view.scrollWidth > view.clientWidth).length,
  too_wide: document.documentElement.scrollWidth > innerWidth,
  red: boxes.filter((box) => getComputedStyle(box).stroke == 'rgb(179, 38, 30)' && holds(frame(box.closest('.scroll')), frame(box)))
    .map((box) => box.nextSibling.textContent),
  legends: all('.layer > title').map((title) => title.textContent),
}));
</script>";

fn in_browser(scratch: &Scratch) -> Value {
    // The page forbids all scripts, and that would stop the probe too.
    let page = scratch.run("report d.toml").stdout.replace("Content-Security-Policy", "probed") + PROBE;
    std::fs::write(scratch.path("page.html"), page).unwrap();
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout.trim_ascii() == b"0");
    let browse = |name| {
        let mut browser = Command::new(name);
        browser.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]);
        browser.args(["--disable-background-networking", "--disable-component-update", "--window-size=1280,900"]);
        browser
            .args(is_root.then_some("--no-sandbox"))
            .arg(format!("--user-data-dir={}", scratch.path("profile").display()));
        browser.arg("--dump-dom").arg(scratch.path("page.html")).output().ok()
    };
    let output = ["chromium", "chromium-browser", "google-chrome"]
        .into_iter()
        .find_map(browse)
        .expect("Chromium is not on PATH");
    let page = String::from_utf8_lossy(&output.stdout);
    let title = page.split_once("<title>%").and_then(|(_, rest)| rest.split_once("</title>"));
    let (title, _) =
        title.unwrap_or_else(|| panic!("the probe did not run: {}", String::from_utf8_lossy(&output.stderr)));
    let decode = |piece: &str| format!("{}{}", char::from(u8::from_str_radix(&piece[..2], 16).unwrap()), &piece[2..]);
    serde_json::from_str(&title.split('%').map(decode).collect::<String>()).unwrap()
}

#[test]
#[ignore = "needs Chromium; scripts/test runs it"]
fn browser_shows_the_failing_part_and_nothing_overlaps() {
    for (scratch, red, legends) in
        [(hostile(), &["a\"b"][..], ["spec", "<script>"]), (long_chain(), &["p70", "p71", "p72"], ["spec", "step"])]
    {
        let expected = json!({
            "scripts": 0, "fetches": 0, "broken_links": 0, "overlaps": 0, "spills": 0, "cut_off": 0, "too_wide": false,
            "red": red, "legends": legends,
        });
        assert_eq!(in_browser(&scratch), expected);
    }
}

#[test]
#[ignore = "needs Chromium; scripts/test runs it"]
fn browser_shows_a_timing_diagram_within_its_frame() {
    let long = "a_name_that_is_far_too_long_for_its_lane";
    let sum = crate::scratch::contract("sum", "", long, "", &format!("{long} = prev({long}, -1e30) + 1e28/3"));
    let spec = crate::scratch::contract("spec", "", long, "", &format!("{long} <= -8e29"));
    let found =
        in_browser(&Scratch::with("d.toml", format!("{sum}{spec}[system.s]\nrefines = 'spec'\nparts.a = 'sum'")));
    assert_eq!([&found["spills"], &found["overlaps"], &found["too_wide"]], [&json!(0), &json!(0), &json!(false)]);
}

#[test]
#[ignore = "needs Chromium; scripts/test runs it"]
fn browser_shows_all_of_35_parts() {
    let found = in_browser(&chain(35));
    for fault in ["cut_off", "spills", "overlaps"] {
        assert_eq!(found[fault], 0, "{fault}");
    }
}

#[test]
fn a_misspelt_axis_gets_a_suggestion() {
    let scratch = Scratch::with("d.toml", "[contract.sensor]\ninputs = ['light']\noutputs = ['reading']");
    let refusal = scratch.run("plot d.toml:sensor -x lihgt");
    assert!(refusal.status == 2 && refusal.stderr.contains("did you mean `light`?"));
}
