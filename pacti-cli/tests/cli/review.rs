//! What the review page says of compliance, and of which design it is.

use crate::scratch::{Scratch, contract};

const BOARD: &str = r#"
[params]
rating = "1 A"

[table]
loads = "loads.csv"

[contract.load]
outputs = ["i"]
units = { i = "mA" }
params = { most = "0 mA" }
guarantee = ["0 <= i <= most"]

[contract.fuse]
inputs = ["i[1..count(loads)]"]
outputs = ["total"]
units = { i = "mA", total = "A" }
params = { limit = "rating" }
assume = [{ id = "FUSE", term = "sum(i[k] for k in 1..count(loads)) <= limit" }]
guarantee = ["total = sum(i[k] for k in 1..count(loads))"]

[contract.spec]
description = "What the <b>board</b> may draw"
outputs = ["total"]
units = { total = "A" }
guarantee = [{ id = "REQ-<1>", term = "total <= 0.6 A", rationale = "The <i>connector</i> melts" }]

[system.board]
description = "Two loads & a fuse"
refines = "spec"
parts.fuse = "fuse"
parts.load = { use = "load", for = "k in 1..count(loads)", wires = { i = "i[k]" }, params = { most = "loads.most[k]" } }
"#;

fn board() -> Scratch {
    Scratch::with("d.toml", BOARD).and("loads.csv", "name,most [mA]\n<cpu>,120\nradio,350\n")
}

/// The text of `html`, with one space in place of each run of tags and white space.
fn text_of(html: &str) -> String {
    let pieces = html.split('<').map(|piece| piece.split_once('>').map_or(piece, |(_, text)| text));
    let text = pieces.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ");
    text.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")
}

/// The rows of the table that comes first after `mark`, up to `end`, without the heading.
fn rows(page: &str, mark: &str, end: &str) -> Vec<String> {
    let (_, rest) = page.split_once(mark).unwrap();
    let (table, _) = rest.split_once(end).unwrap();
    table.lines().filter(|line| line.starts_with("<tr")).map(text_of).collect()
}

fn compliance(page: &str) -> Vec<String> {
    rows(page, "<table class='compliance'>", "</section>")
}

fn checks(page: &str) -> Vec<String> {
    rows(page, "<summary>Checks", "</table>")
}

fn is_green(page: &str) -> bool {
    page.contains("badge meets")
}

#[test]
fn the_page_leads_with_compliance() {
    let page = board().run("report d.toml").stdout;
    assert_eq!(page.find("<table"), page.find("<table class='compliance'>"));
    assert_eq!(
        compliance(&page),
        [
            "pass REQ-<1> spec requires total <= 0.6 A The <i>connector</i> melts 0.13 A 21.6 % d.toml:26",
            "pass FUSE fuse assumes sum(i[k] for k in 1..count(loads)) <= limit with limit = 1 A 0.53 A 53 % d.toml:19",
        ]
    );
    assert!(text_of(&page).contains("System Two loads & a fuse Specification What the <b>board</b> may draw"));
    assert!(!["<b>", "<i>", "<cpu>", "<1>"].iter().any(|markup| page.contains(markup)));
}

#[test]
fn failures_come_first_and_what_rests_on_them_is_marked() {
    let page = board().run("report d.toml --set rating=0.4A").stdout;
    let rows = compliance(&page);
    assert!(rows[0].starts_with("fail FUSE fuse") && rows[0].contains("-0.07 A -17.5 %"), "{rows:?}");
    assert!(rows[1].starts_with("pass conditional REQ-<1>"), "{rows:?}");
    assert!(text_of(&page).contains("2 obligations: 1 fails, 1 passes only conditionally."));
    assert_eq!(checks(&page)[1], "not met contract spec is consistent; board does not meet it");
    assert!(!is_green(&page));
}

#[test]
fn each_part_has_its_own_values_and_terms() {
    let parts = rows(&board().run("report d.toml").stdout, "<summary>Parts", "</table>");
    for expected in [
        "load[1] (<cpu>) load most = 120 mA 0 <= i[1] <= 120 mA",
        "load[2] (radio) load most = 350 mA 0 <= i[2] <= 350 mA",
    ] {
        assert!(parts.iter().any(|part| part == expected), "{expected}: {parts:?}");
    }
}

/// The page of a system of one part `p`, and its first check.
fn page_of(part: [&str; 2], specification: [&str; 2]) -> (String, String) {
    let part = contract("p", "i", "o", part[0], part[1]);
    let specification = contract("spec", "i", "o", specification[0], specification[1]);
    let design = format!("{part}{specification}[system.s]\nrefines = 'spec'\nparts.p = 'p'");
    let page = Scratch::with("d.toml", design).run("report d.toml").stdout;
    let first = checks(&page).swap_remove(0);
    (page, first)
}

#[test]
fn only_a_system_that_meets_its_specification_is_green() {
    let (page, first) = page_of(["", "o = i"], ["0 <= i <= 1", "o <= 2"]);
    assert_eq!(first, "meets system s meets spec");
    assert_eq!(checks(&page)[1..], ["consistent contract p is consistent", "consistent contract spec is consistent"]);
    assert!(is_green(&page));

    let unspecified = contract("p", "i", "o", "", "o = i") + "[system.s]\nparts.p = 'p'";
    let page = Scratch::with("d.toml", unspecified).run("report d.toml").stdout;
    assert_eq!(checks(&page)[0], "composes system s composes");
    assert!(!is_green(&page));
    assert!(!is_green(&board().run("report d.toml:spec").stdout));
}

#[test]
fn a_pass_that_is_in_doubt_is_not_green() {
    for (doubt, part, specification) in [
        ("no behaviour for some inputs", ["", "i <= o <= 0.5"], ["0 <= i <= 1", "o <= 2"]),
        ("a premise that never holds", ["", "o = i"], ["0 <= i <= 1", "i >= 5 => o <= 0"]),
        ("suspect text in a part", ["", "o = 1 +- 0.1"], ["0 <= i <= 1", "o <= 2"]),
        ("assumptions that nothing meets", ["", "o = i"], ["1 <= i <= 0", "o <= 2"]),
        ("the same over time", ["", "o = prev(i, 0)"], ["1 <= i <= 0", "o <= 2"]),
    ] {
        let (page, first) = page_of(part, specification);
        assert!(first.starts_with("in doubt") && !is_green(&page), "{doubt}: {first}");
    }
}

#[test]
fn the_operand_of_a_merge_that_is_broken_does_not_look_fine() {
    let design = [
        contract("p", "", "o", "", "o = 3"),
        contract("low", "", "o", "", "o >= 0"),
        contract("high", "", "o", "", "o <= 2"),
        "[contract.spec]\nmerge = ['low', 'high']\n[system.s]\nrefines = 'spec'\nparts.p = 'p'".to_owned(),
    ];
    let checks = checks(&Scratch::with("d.toml", design.concat()).run("report d.toml").stdout);
    let unmet: Vec<&str> =
        checks.iter().filter_map(|row| row.strip_prefix("not met contract ")?.split(' ').next()).collect();
    assert_eq!(unmet, ["high", "spec"]);
}

#[test]
fn thousands_of_obligations_are_all_there_with_the_worst_in_sight() {
    let design = r#"
        [contract.tap]
        inputs = ["v"]
        params = { most = 0 }
        assume = ["v <= most"]
        [contract.spec]
        inputs = ["v"]
        assume = ["0 <= v <= 3"]
        [system.s]
        refines = "spec"
        parts.tap = { use = "tap", for = "k in 1..2000", params = { most = "2001 - k" } }
    "#;
    let page = Scratch::with("d.toml", design).run("report d.toml").stdout;
    let all = compliance(&page);
    assert_eq!(all.len(), 2000);
    let starts = ["fail tap[2000] ", "fail tap[1999] ", "pass tap[1998] ", "pass tap[1997] "];
    assert!(all.iter().zip(starts).all(|(row, start)| row.starts_with(start)), "{:?}", &all[..4]);
    assert_eq!(rows(&page, "<table class='compliance'>", "<details").len(), 40);
    assert_eq!(page.matches("<span class='badge fail'>fail</span></td><td><a").count(), 2);
}

#[test]
fn every_one_of_35_parts_is_drawn_at_a_size_that_fits_a_page() {
    let chain = "wires = { i = 'w[k-1]', o = 'w[k]' }";
    let star = "wires = { o = 'w[k]' }";
    for wires in [chain, star] {
        let parts = format!("[system.s]\nparts.p = {{ use = 'p', for = 'k in 1..35', {wires} }}");
        let page = Scratch::with("d.toml", contract("p", "i", "o", "", "o = i") + &parts).run("report d.toml").stdout;
        for k in 1..=35 {
            assert_eq!(page.matches(&format!("<title>p[{k}]</title>")).count(), 1, "{wires}: {k}");
        }
        for sheet in page.lines().filter(|line| line.contains("aria-label='netlist'")) {
            let (size, _) = sheet.split_once("viewBox='0 0 ").unwrap().1.split_once('\'').unwrap();
            assert!(size.split(' ').all(|length| length.parse::<u32>().unwrap() <= 1350), "{wires}: {size}");
        }
    }
}

#[test]
fn the_head_has_the_version_the_hashes_of_the_bytes_and_the_overrides() {
    // Neither the byte-order mark nor the line endings survive decoding, and both count here.
    let scratch =
        Scratch::with("d.toml", "\u{feff}include = ['parts.toml']\r\n[table]\r\nt = 't.csv'\r\nu = 't.csv'\r\n")
            .and("parts.toml", "[contract.p]\nparams = { k = 1 }\noutputs = ['o']\nguarantee = ['o = k']\n")
            .and("t.csv", "a\n1\n");
    let file = scratch.path("d.toml");
    let page = scratch.run(&format!("report '{}' --set k=2 --set p.k=1/3 --round 9", file.display())).stdout;
    let sums = "<pre class='sums'>\
        7991b8974a62586ad96eab7346c311340b1c2e33af90065a4ecaa591bfbd9197  d.toml\n\
        9a91a3b47007b94c3de3da9e994a4bb1353b7b4ec440e1bd2e7d08a2f1eeae67  parts.toml\n\
        309b0e45a73d3fc5325e2b6ed0a01ef8b9cde6b05a5633c1f893f970d52bfddc  t.csv\n</pre>";
    assert!(page.contains(sums), "{page}");
    let text = text_of(&page);
    assert!(text.contains(concat!("Checked by Pacti ", env!("CARGO_PKG_VERSION"))));
    assert!(text.contains("rounded to 9 significant digits. Overridden k=2 p.k=1/3"));
    assert!(!text.contains("In memory"));
}
