//! Flags, exit statuses, the shape of JSON, and which stream gets what.

use serde_json::json;

use crate::{Folder, LINE};

const MISSPELT: &str = "boundary Zürich, Genève;\nsegment s: Genève -- Zürch takes 1;\n";

#[test]
fn a_result_goes_to_standard_output_alone() {
    let outcome = Folder::with(LINE).run("synth m.rail").exits(0);
    assert_eq!(outcome.stdout, "A timetable exists exactly when\n\n      finish >= 20\n");
    assert_eq!(outcome.stderr, "");
}

#[test]
fn a_region_as_json() {
    let row = |bound| json!({ "terms": { "finish": "1" }, "op": ">=", "bound": bound });
    assert_eq!(
        Folder::with(LINE).run("synth m.rail --format json").exits(0).json(),
        json!({ "status": "feasible", "parameters": ["finish"], "domain": [row("0")], "region": [[row("20")]] })
    );
}

#[test]
fn a_fixed_parameter_is_no_parameter_any_more() {
    let folder = Folder::with(LINE);
    let answer = folder.run("synth m.rail --set finish=20 --format json").exits(0).json();
    assert_eq!((&answer["parameters"], &answer["region"]), (&json!([]), &json!([[]])));
    folder.run("synth m.rail --set finish=19.9").exits(3).prints("No timetable exists.");
}

#[test]
fn an_empty_file_is_not_passed_off_as_a_railway() {
    Folder::with("").run("synth m.rail").exits(0).says("has no trains");
}

#[test]
fn wrong_usage_exits_with_2_and_names_the_cause() {
    let folder = Folder::with(LINE);
    for (arguments, cause) in [
        ("", "Usage"),
        ("synht m.rail", "synth"),
        ("synth m.rail --set finish", "NAME=EXPR"),
        ("synth m.rail --set finnish=3", "finnish"),
        ("check m.rail --set finish=-1", "finish"),
        ("synth m.rail --timeout soon", "30s"),
        ("synth m.rail --threads 0", "--threads"),
        ("synth m.rail --format csv", "csv"),
        ("synth m.rail -o m.imi", "--emit"),
        ("schedule m.rail --minimize finish --maximize finish", "--maximize"),
        ("schedule m.rail --minimize speed", "speed"),
        ("explain unknwon-name", "unknown-name"),
        ("m.rail", "railc synth m.rail"),
        ("synth m.rail n.rail", "import"),
        ("synth m.rail --minimize finish", "railc schedule"),
        ("schedule m.rail -o m.csv", "> FILE"),
        ("synth m.rail --set finish=5 min", "quotes"),
        ("synth m.rail --set finish=5 other=6", "'--set' of its own"),
        ("report m.rail -o m.PDF", "print it to a PDF"),
        ("report m.rail -o m.png", ".svg"),
    ] {
        assert_eq!(folder.run(arguments).exits(2).says(cause).stdout, "");
    }
}

#[test]
fn a_diagnostic_as_json_counts_columns_in_characters() {
    let answer = Folder::with(MISSPELT).run("check m.rail --format json").exits(1).json();
    let first = &answer["diagnostics"][0];
    let place = ["file", "line", "column", "end_line", "end_column"].map(|key| &first[key]);
    assert_eq!(json!(place), json!(["m.rail", 2, 22, 2, 27]));
    assert_eq!(first["code"], "unknown-name");
    assert_eq!(first["fixes"][0]["edits"][0]["replacement"], "Zürich");
}

#[test]
fn every_command_refuses_a_model_with_errors() {
    let folder = Folder::with(MISSPELT);
    for command in ["check", "synth", "schedule", "report", "synth --emit imi"] {
        let outcome = folder.run(&format!("{command} m.rail")).exits(1).says("railc explain unknown-name");
        assert_eq!(outcome.stdout, "");
    }
    assert_eq!(folder.run("synth m.rail --format json").exits(1).json()["diagnostics"][0]["line"], 2);
}

#[test]
fn check_reads_every_file_and_tells_of_a_shared_import_once() {
    let folder = Folder::with(MISSPELT);
    folder.write("a.rail", "import \"m.rail\";");
    folder.write("b.rail", "import \"m.rail\";");
    let outcome = folder.run("check a.rail gone.rail b.rail --format json").exits(1).says("gone.rail");
    assert_eq!(outcome.json()["diagnostics"].as_array().unwrap().len(), 1);
}

#[test]
fn warnings_fail_only_on_demand() {
    let folder = Folder::with(format!("{LINE}param spare;"));
    for command in ["check", "synth"] {
        folder.run(&format!("{command} m.rail")).exits(0).says("spare");
        assert_eq!(folder.run(&format!("{command} m.rail --deny-warnings")).exits(1).stdout, "");
    }
    Folder::with(LINE).run("check m.rail --deny-warnings").exits(0);
}

#[test]
fn statistics_leave_the_result_alone() {
    let folder = Folder::with(LINE);
    assert_eq!(folder.run("synth m.rail --stats").says("seconds").stdout, folder.run("synth m.rail").stdout);
}

#[test]
fn colour_follows_the_environment() {
    let folder = Folder::with(MISSPELT);
    for file in ["m.rail", "gone.rail"] {
        let has_colour = |variables: &[&str]| {
            let mut command = folder.command(&["check", file]);
            command.envs(variables.iter().map(|name| (name, "1"))).output().unwrap().stderr.contains(&0x1b)
        };
        assert!(!has_colour(&[]));
        assert!(has_colour(&["CLICOLOR_FORCE"]));
        assert!(!has_colour(&["CLICOLOR_FORCE", "NO_COLOR"]));
    }
}

#[test]
fn the_command_describes_itself() {
    let folder = Folder::with("");
    folder.run("--help").exits(0).prints("Examples:").prints("Exit status:");
    folder.run("--version").exits(0).prints("railc 0.");
    folder.run("explain").exits(0).prints("unknown-name").prints("infeasible");
    folder.run("explain Unknown_Name").exits(0).prints("Wrong:").prints("Right:");
    folder.run("completions bash").exits(0).prints("--minimize");
    folder.run("man").exits(0).prints(".TH railc").prints(r"\-\-deny\-warnings");
}
