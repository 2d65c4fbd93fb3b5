//! Runs the README, the manual and the examples: every model, and every command with its output.
//!
//! - A `rail` block has no error, a `rail,error` block has one, and a `rail,fragment` block parses.
//!   A first line `// name.rail` saves the block under that name for the rest of its page.
//! - In a `console` block, and in an example's comments, each `$` line is run in a scratch folder
//!   that has `std-examples/`. What follows is its exact output, where `...` stands for any lines.
//!
//! With `RAIL_BLESS=1`, an output that differs is rewritten to what the command prints.

#![cfg(unix)]

mod markdown;
mod transcript;

use std::fs;
use std::path::{Path, PathBuf};

use railc::Source;

use markdown::Block;
use transcript::Shell;

#[test]
fn every_block_of_the_manual_runs() {
    let faults: Vec<String> = pages().iter().flat_map(|page| run_page(page)).collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n\n"));
}

#[test]
fn every_example_gives_its_stated_answer() {
    let mut faults = Vec::new();
    for example in files(&root().join("std-examples"), "rail") {
        let source = Source::file(&example);
        assert_eq!(source.check().unwrap(), [], "{}", example.display());
        assert!(!source.format().unwrap().is_changed, "{} is not formatted", example.display());
        let text = fs::read_to_string(&example).unwrap();
        let header: Vec<&str> = text.lines().take_while(|line| line.starts_with("//")).collect();
        let first = header.iter().position(|line| line.starts_with("// $ railc")).expect("a stated answer");
        let mut shell = Shell::new(&example);
        shell.run(first..header.len(), "// ");
        faults.extend(shell.finish());
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n\n"));
}

#[test]
fn every_link_leads_somewhere_and_every_page_is_linked() {
    let mut faults = Vec::new();
    let readme = fs::read_to_string(root().join("README.md")).unwrap();
    for page in pages() {
        let name = page.strip_prefix(root()).unwrap().to_str().unwrap();
        if name.starts_with("docs/") && !readme.contains(&format!("]({name})")) {
            faults.push(format!("the README does not link to {name}"));
        }
        for link in markdown::local_links(&fs::read_to_string(&page).unwrap()) {
            if !page.parent().unwrap().join(&link).exists() {
                faults.push(format!("{name} links to {link}, which does not exist"));
            }
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

fn run_page(page: &Path) -> Vec<String> {
    let mut shell = Shell::new(page);
    let mut faults = Vec::new();
    for block in markdown::blocks(&fs::read_to_string(page).unwrap()) {
        if block.language == "console" {
            shell.run(block.lines, &block.indent);
        } else if let Err(fault) = check_model(&block, shell.folder()) {
            faults.push(format!("{}:{}: {fault}", page.display(), block.lines.start));
        }
    }
    faults.extend(shell.finish());
    faults
}

fn check_model(block: &Block, folder: &Path) -> Result<(), String> {
    let Some(kind) = block.language.strip_prefix("rail") else { return Ok(()) };
    let first_line = block.text.lines().next().unwrap_or_default();
    let name = first_line.strip_prefix("// ").filter(|name| name.ends_with(".rail") && !name.contains(' '));
    let path = folder.join(name.unwrap_or("block.rail"));
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(&path, &block.text).unwrap();
    let parses = |text: &str| rail_grammar::parse(text).errors.is_empty();
    match (kind, Source::file(path).load()) {
        ("", Ok(_)) | (",error", Err(_)) => Ok(()),
        ("", Err(error)) => Err(error.to_string()),
        (",error", Ok(_)) => Err("the model has no error".to_owned()),
        (",fragment", _) if parses(&block.text) || parses(&format!("train t {{\n{}}}", block.text)) => Ok(()),
        (",fragment", _) => Err("the fragment does not parse".to_owned()),
        _ => Err(format!("`{}` is no kind of block", block.language)),
    }
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn pages() -> Vec<PathBuf> {
    [
        vec![root().join("README.md"), root().join("CONTRIBUTING.md")],
        files(&root().join("docs"), "md"),
        files(&root().join("std-examples"), "md"),
    ]
    .concat()
}

/// Those under the folder, at any depth.
fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            found.extend(files(&path, extension));
        } else if path.extension().is_some_and(|end| end == extension) {
            found.push(path);
        }
    }
    found.sort();
    found
}
