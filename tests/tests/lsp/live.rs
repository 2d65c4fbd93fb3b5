//! Live answers, and the requests behind the editor's commands.

use super::*;

/// More seconds than any test waits.
pub const FOREVER: u32 = 100_000;

pub fn live(mut project: Project, timeout: impl Into<f64>) -> Project {
    let timeout = timeout.into();
    project.configure(
        json!({"liveAnswers": {"delay": 0, "timeout": timeout}, "commands": {"timeout": timeout}}),
    );
    project
}

/// Forty unlike trains on a line of twenty sections: their best order is out of any solver's reach.
pub fn endless() -> Project {
    let mut text = "param finish; boundary n[0], n[20]; signal n[1..19];
        for k in 1..20 { segment s[k]: n[k - 1] -- n[k] takes 1; }\n"
        .to_owned();
    let mut random = 1_u64;
    for train in 0..40 {
        text += &format!("train t[{train}] {{ connection n[0] -> n[20];");
        for section in 1..=20 {
            random = random * 48_271 % 2_147_483_647;
            text += &format!(" segment s[{section}] takes {};", 2 + random % 97);
        }
        text += &format!(" }} constraint arrival(t[{train}], n[20]) <= finish;\n");
    }
    Project::new(&[(MAIN, &text)])
}

pub fn solve(project: &mut Project, format: &str) -> u64 {
    let params = merged(project.at(MAIN, ""), json!({"format": format}));
    project.ask("rail/solve", params)
}

pub fn lenses(project: &mut Project) -> Vec<String> {
    each(&project.feature("codeLens", MAIN, ""), "/command/title")
}

#[test]
fn each_parameter_shows_its_range_and_follows_an_import() {
    let mut project = live(Project::example(), FOREVER);
    assert_eq!(project.solved(MAIN), "feasible");
    assert_eq!(
        lenses(&mut project),
        ["Feasible for 1 min <= works <= 10 min", "Feasible for finish >= 6 min"]
    );
    assert_has(&project.hover(MAIN, "<= ‸finish"), &["Feasible for `finish >= 6 min`"]);
    project.open(NET, &NETWORK.replace("1 min", "2 min"));
    project.solved(MAIN);
    assert_eq!(lenses(&mut project)[1], "Feasible for finish >= 7 min");
}

#[test]
fn an_answer_goes_with_its_meaning_and_only_with_that() {
    let mut project = live(Project::example(), FOREVER);
    project.solved(MAIN);
    project.configure(json!({"liveAnswers": {"delay": FOREVER}}));
    project.replace(MAIN, "param finish;", "// A comment.\nparam finish;");
    assert_eq!(lenses(&mut project)[1], "Feasible for finish >= 6 min");
    project.replace(MAIN, "30 s", "40 s");
    assert_eq!(lenses(&mut project), ["Solving…"; 2]);
    assert!(!project.hover(MAIN, "<= ‸finish").contains("Feasible"));
    project.replace(MAIN, "40 s", "40 z");
    assert_eq!(lenses(&mut project), ["No answer while the model has errors"; 2]);
    project.replace(MAIN, "40 z", "30 s");
    assert_eq!(lenses(&mut project)[1], "Feasible for finish >= 6 min");
}

#[test]
fn clashing_constraints_are_underlined_until_the_next_edit() {
    let text = format!("{MODEL}constraint finish <= 330 s;\nconstraint departure(express, A) >= 1 h;\n");
    let mut project = live(Project::new(&[(MAIN, &text), (NET, NETWORK)]), FOREVER);
    assert_eq!(project.solved(MAIN), "infeasible");
    assert_eq!(project.problems(MAIN), [8, 9, 10].map(|line| format!("main.rail:{line} infeasible")));
    assert_eq!(list(&project.diagnostics(MAIN)[0]["relatedInformation"]).len(), 2);
    let region = solve(&mut project, "region");
    assert_has(
        project.response(region).unwrap()["text"].as_str().unwrap(),
        &["finish <= 330 s", "(main.rail:10)"],
    );
    project.configure(json!({"liveAnswers": {"delay": FOREVER}}));
    project.replace(MAIN, "330 s", "331 s");
    assert_eq!(project.diagnostics(MAIN), [] as [Value; 0]);
}

#[test]
fn a_model_without_parameters_gets_one_lens() {
    let text = "boundary A, B; segment s: A -- B takes 1; train t { connection A -> B; }";
    let mut project = live(Project::new(&[(MAIN, text)]), FOREVER);
    project.solved(MAIN);
    assert_eq!(lenses(&mut project), ["Feasible: a timetable exists"]);
    project.configure(json!({"liveAnswers": {"enable": false}}));
    assert_eq!((project.settle(MAIN), lenses(&mut project).len()), ("off".to_owned(), 0));
}

#[test]
fn an_endless_search_delays_no_request_and_gives_way_to_the_next_edit() {
    let mut project = live(endless(), FOREVER);
    assert_eq!(project.settle(MAIN), "solving");
    assert_has(&project.hover(MAIN, "signal ‸n"), &["signal n[1..19];"]);
    let second_train = project.text(MAIN).find("train t[1]").unwrap()..project.text(MAIN).len();
    project.edit(MAIN, &[(second_train, "")]);
    assert_eq!(project.solved(MAIN), "feasible");
}

#[test]
fn a_search_that_runs_out_of_time_says_so() {
    let mut project = live(endless(), 0.05);
    assert_eq!(project.solved(MAIN), "incomplete");
    assert_has(&lenses(&mut project)[0], &["stopped after 0.05 s"]);
}

#[test]
fn commands_work_on_unsaved_text_and_refuse_a_broken_model() {
    let mut project = Project::example();
    project.replace(MAIN, "express", "unsaved");
    project.configure(json!({"liveAnswers": {"enable": false, "timeout": FOREVER}}));
    for (format, part) in
        [("region", "finish >= works + 5 min"), ("timetable", "unsaved"), ("report", "<svg")]
    {
        let id = solve(&mut project, format);
        let output = project.response(id).unwrap();
        assert_eq!(output["state"], "feasible");
        assert_has(output["text"].as_str().unwrap(), &[part]);
    }
    let document = project.at(MAIN, "");
    let files = project.request("rail/imitator", document);
    assert_has(files["model"].as_str().unwrap(), &["automaton unsaved"]);
    assert_has(files["property"].as_str().unwrap(), &["#synth"]);
    project.replace(MAIN, "30 s", "30 z");
    let id = solve(&mut project, "report");
    assert_has(project.response(id).unwrap_err()["message"].as_str().unwrap(), &["has errors"]);
}
