//! A design with several errors shows them all, as text and as JSON.

use pacti::{Design, ErrorKind, Options, ToJson};

const DESIGN: &str = r#"
[contract.a]
outputs = ["o"]
guarantee = ["o <= p"]
[contract.b]
outputs = ["o"]
guarantee = ["o <= q", "o <= r"]
"#;

#[test]
fn a_check_lists_the_errors_of_every_definition() {
    let error = Design::parse(DESIGN, "d.toml").unwrap().check(&Options::default()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Invalid);
    let each: Vec<String> = error.all().iter().map(ToString::to_string).collect();
    assert_eq!(each.iter().map(|text| &text[..3]).collect::<Vec<_>>(), ["`p`", "`q`", "`r`"]);
    assert_eq!(error.to_string(), each.join("\n\n") + "\n\n3 errors");

    let json: serde_json::Value = serde_json::from_str(&error.to_json()).unwrap();
    assert_eq!(json["error"]["place"]["line"], 4);
    assert_eq!(json["error"]["errors"][2]["message"], each[2]);
    assert_eq!(json["error"]["errors"][2]["place"]["line"], 7);
}

#[test]
fn one_definition_lists_only_its_own_errors() {
    let design = Design::parse(DESIGN, "d.toml").unwrap();
    assert_eq!(design.contract("b", &Options::default()).unwrap_err().all().len(), 2);
    let alone = design.contract("a", &Options::default()).unwrap_err();
    assert!(alone.all().len() == 1 && !alone.to_json().contains("\"errors\""), "{alone}");
}
