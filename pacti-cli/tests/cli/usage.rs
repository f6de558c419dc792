use std::process::Stdio;

use insta::assert_snapshot;

use crate::scratch::{AMPLIFIERS, Scratch};

#[test]
fn help_and_usage_errors() {
    assert_snapshot!(Scratch::with("d.toml", AMPLIFIERS).transcript(&[
        "--help",
        "compose -h",
        "chek d.toml",
        "check d.toml --timeout soon",
        "bounds d.toml:amp --at i=1,5",
        "optimize d.toml:amp",
    ]));
}

#[test]
fn every_command_has_examples_a_section_in_the_manual_and_completions() {
    let scratch = Scratch::with("d.toml", "");
    let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/commands.md")).unwrap();
    let help = scratch.run("--help").stdout;
    let script = scratch.run("completions bash").stdout;
    let listed =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).map_while(|line| line.split_whitespace().next());
    let commands: Vec<&str> = listed.filter(|command| *command != "help").collect();
    assert!(commands.contains(&"check") && commands.contains(&"batch"));
    for command in commands {
        let help = scratch.run(&format!("{command} --help")).stdout;
        assert!(
            help.split_once("Examples:").is_some_and(|(_, examples)| examples.contains(&format!("pacti {command}")))
        );
        assert!(manual.contains(&format!("`pacti {command}")) && script.contains(command), "{command}");
        for flag in help.split_whitespace().filter(|word| word.starts_with("--")) {
            let flag = flag.trim_end_matches(|end: char| !end.is_alphabetic());
            assert!(flag == "--help" || manual.contains(flag), "the manual lacks {flag}");
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_closed_stream_is_filled_so_that_no_file_takes_its_number() {
    let mut shell = std::process::Command::new("sh");
    let output =
        shell.args(["-c", r#"exec "$0" batch /proc/self/fd/0 <&-"#, env!("CARGO_BIN_EXE_pacti")]).output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn a_closed_pipe_ends_quietly_and_keeps_the_verdict() {
    let scratch = Scratch::with("d.toml", AMPLIFIERS);
    for (arguments, status) in [("show d.toml:amp", 0), ("check d.toml --set error=0", 1), ("--help", 0)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = scratch.command(arguments).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(status), &b""[..]), "{arguments}");
    }
}
