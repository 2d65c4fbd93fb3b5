//! The commands that describe `railc` itself: `explain`, `completions` and `man`.

use clap::CommandFactory;
use clap_mangen::Man;

use super::arguments::{Arguments, EXIT_STATUSES};
use super::console;
use super::failure::{Exit, Failure};

/// Explanations are wrapped to this many columns.
const LINE: usize = 80;

pub fn explain(code: Option<&str>) -> Result<Exit, Failure> {
    let Some(code) = code else { return list_codes() };
    let wanted = code.trim_matches(['[', ']', ' ']).to_lowercase().replace('_', "-");
    let Some(explanation) = rail_analysis::explain(&wanted) else {
        let likeness = |code: &&str| (strsim::jaro_winkler(code, &wanted) * 100.0) as u32;
        let nearest = rail_analysis::explanations().map(|each| each.code).max_by_key(likeness);
        let guess =
            nearest.filter(|code| likeness(code) >= 85).map(|code| format!("did you mean `{code}`? "));
        let help = format!("{}`railc explain` lists all codes", guess.unwrap_or_default());
        return Err(Failure::new(Exit::Usage, format!("no message has the code `{code}`")).with_help(help));
    };
    let mut text = format!("{}: {}\n\n", explanation.code, explanation.title);
    text += &textwrap::fill(explanation.text.trim(), LINE);
    for (heading, example) in [("Wrong", explanation.wrong), ("Right", explanation.right)] {
        text += &format!("\n\n{heading}:\n\n{}", textwrap::indent(example.trim(), "    "));
    }
    console::print(text + "\n").map(|()| Exit::Done)
}

fn list_codes() -> Result<Exit, Failure> {
    let mut all: Vec<_> = rail_analysis::explanations().collect();
    all.sort_by_key(|each| each.code);
    let width = all.iter().map(|each| each.code.len()).max().unwrap_or(0);
    let lines: String = all.iter().map(|each| format!("{:width$}  {}\n", each.code, each.title)).collect();
    console::print(lines).map(|()| Exit::Done)
}

pub fn completions(shell: clap_complete::Shell) -> Result<Exit, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "railc", &mut script);
    console::print(script).map(|()| Exit::Done)
}

/// One page for all commands, where clap_mangen would write one for each.
pub fn man_page() -> Result<Exit, Failure> {
    let mut root = Arguments::command().disable_help_subcommand(true);
    root.build();
    let sections = |command: &clap::Command, renderers: &[Section]| {
        let (man, mut roff) = (Man::new(command.clone()), Vec::new());
        renderers.iter().try_for_each(|render| render(&man, &mut roff)).expect("a vector takes every write");
        String::from_utf8_lossy(&roff).into_owned()
    };
    let mut page =
        sections(&root, &[Man::render_title, Man::render_name_section, Man::render_synopsis_section]);
    page += ".SH COMMANDS\n";
    for command in
        root.get_subcommands().flat_map(|command| [command].into_iter().chain(command.get_subcommands()))
    {
        let parts =
            [Man::render_description_section, Man::render_synopsis_section, Man::render_options_section];
        let name = command.get_bin_name().unwrap_or_default().trim_start_matches("railc ");
        page += &format!(".SS {name}\n");
        for line in sections(command, &parts).lines() {
            page.extend([if line.starts_with(".SH") { ".PP" } else { line }, "\n"]);
        }
        if let Some(examples) = command.get_after_help() {
            page += &format!(".PP\n{}", verbatim(&examples.to_string()));
        }
    }
    page += &format!(".SH EXIT STATUS\n{}", verbatim(&format!("  {EXIT_STATUSES}")));
    console::print(page).map(|()| Exit::Done)
}

type Section = fn(&Man, &mut dyn std::io::Write) -> std::io::Result<()>;

fn verbatim(text: &str) -> String {
    format!(".nf\n{}\n.fi\n", text.replace('-', r"\-"))
}
