//! Where `--emit` and `report` write, and where they refuse to.

use crate::{Folder, LINE, Outcome};

#[test]
fn files_go_into_the_current_folder_under_the_models_stem() {
    let folder = Folder::with("");
    folder.write("models/line.v2.rail", LINE);
    folder.run("synth models/line.v2.rail --emit imi").exits(0).says("imitator line.v2.imi line.v2.imiprop");
    for command in ["synth --emit smt2", "synth --emit dot", "report"] {
        folder.run(&format!("{command} models/line.v2.rail")).exits(0);
    }
    let contents = [
        ("imi", "automaton"),
        ("imiprop", "#synth"),
        ("smt2", "check-sat"),
        ("dot", "digraph"),
        ("html", "<html"),
    ];
    for (extension, content) in contents {
        assert!(folder.read(&format!("line.v2.{extension}")).contains(content), "{extension}");
    }
}

#[test]
fn the_property_goes_beside_the_named_model() {
    let folder = Folder::with(LINE);
    folder
        .run_words(&["synth", "m.rail", "--emit", "imi", "-o", "my out/x.imi"])
        .exits(0)
        .says("'my out/x.imi'");
    assert!(folder.read("my out/x.imiprop").contains("#synth"));
    folder.run("synth m.rail --emit imi -o x.imiprop").exits(2);
    folder.run("synth m.rail --emit imi -o -").exits(2).says("two files");
    assert_eq!(folder.run("synth m.rail --emit smt2 -o -").exits(0).prints("check-sat").stderr, "");
}

#[test]
fn the_suggested_command_does_not_take_a_name_for_a_flag() {
    let folder = Folder::with("");
    folder.write("-x.rail", LINE);
    folder.run("synth ./-x.rail --emit imi").exits(0).says("imitator ./-x.imi ./-x.imiprop");
    folder.run("synth ./-x.rail --emit smt2").exits(0).says("z3 ./-x.smt2");
    folder.run("synth ./-x.rail --emit dot").exits(0).says("-O ./-x.dot");
}

#[test]
fn a_model_whose_output_would_fill_the_memory_is_refused() {
    let folder = Folder::with(
        "buffer 1; boundary A; node x, end; segment line: A -- x takes 4; platform stub: x -- end takes 1;
        for i in 1..2000 { train t[i] { connection A -> reverse(stub) -> A; } }",
    );
    for language in ["imi", "smt2", "dot"] {
        folder.run(&format!("synth m.rail --emit {language}")).exits(1).says("too large to emit");
    }
}

#[test]
fn an_output_never_replaces_a_model() {
    let folder = Folder::with("import \"network.txt\";");
    folder.write("network.txt", LINE);
    folder.write("other.rail", LINE);
    let mut targets = vec!["m.rail", "./network.txt", "other.rail"];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("network.txt", folder.path("link.html")).unwrap();
        targets.push("link.html");
    }
    for target in targets {
        let before = folder.read(target);
        for command in ["report", "synth --emit dot"] {
            folder
                .run(&format!("{command} m.rail -o {target}"))
                .exits(1)
                .says(&format!("cannot write {target}"));
        }
        assert_eq!(folder.read(target), before);
    }
}

#[test]
fn an_unwritable_output_is_named() {
    let folder = Folder::with(LINE);
    folder.write("taken/file", "");
    for target in ["taken", "new/", "taken/file/x.html", "no/such/folder/x.html"] {
        folder.run(&format!("report m.rail -o {target}")).exits(1).says(&format!("cannot write {target}"));
    }
}

#[test]
fn a_report_on_an_infeasible_model_is_a_page_but_no_diagram() {
    let folder = Folder::with(LINE);
    folder.run("report m.rail -o m.svg").exits(0);
    assert!(folder.read("m.svg").contains("<svg"));
    folder.run("report m.rail --set finish=5").exits(0).says("Wrote m.html");
    folder.run("report m.rail --set finish=5 -o none.svg").exits(3).says("nothing was written");
    assert!(!folder.path("none.svg").exists());
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::with(LINE);
    for arguments in
        [&["synth", "m.rail"][..], &["report", "m.rail", "-o", "-"], &["completions", "zsh"], &["--help"]]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(
            Outcome::from(folder.command(arguments).stdout(writer).output().unwrap()).exits(0).stderr,
            ""
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_a_failure() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let output = Folder::with(LINE).command(&["synth", "m.rail"]).stdout(full).output();
    Outcome::from(output.unwrap()).exits(1).says("cannot write to standard output");
}
