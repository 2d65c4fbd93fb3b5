//! The examples of the library's manual and reference in version 0.1.0, and a use of the rest of its API.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use railc::{
    Call, Diagnostic, Emit, EmittedFile, Error, ErrorKind, Formatted, Goal, Model, Number, Position,
    Progress, Report, Row, Schedule, Search, Source, Status, Synthesis,
};

const LINE: &str = "
    const trains = 2;
    param finish;
    boundary A, B;
    segment line: A -- B takes 90 s;
    for i in 1..trains {
        train t[i] { connection A -> B; }
        constraint arrival(t[i], B) <= finish;
    }
";

#[test]
fn regions() -> Result<(), Error> {
    let model: Model = Source::text("line.rail", LINE).set("trains", "3").load()?;
    let synthesis: Synthesis = model.synthesize(&Search::new())?;
    assert_eq!(synthesis.status(), Status::Feasible);
    let row: &Row = &synthesis.region()[0][0];
    assert_eq!(format!("{} {} {}", row.terms[0].0, row.operator, row.bound), "finish >= 270");
    assert_eq!(synthesis.domain().len(), 1);
    assert!(synthesis.to_string().contains("finish >= ") && synthesis.to_json().contains("\"270\""));
    assert!(synthesis.conflict().is_none() && !synthesis.statistics().is_empty());
    assert!(model.warnings().is_empty() && model.files().count() == 1);

    let fixed = Source::text("m.rail", "param a, b; constraint a <= b;").set("a", "3").load()?;
    assert_eq!(fixed.parameters(), ["b"]);
    Ok(())
}

#[test]
fn timetables() -> Result<(), Error> {
    let model = Source::read("line.rail", LINE.as_bytes())?.load()?;
    let schedule: Schedule = model.schedule(Goal::Minimize("finish"), &Search::new())?;
    assert_eq!(schedule.optimum().unwrap().to_string(), "180");
    assert!(schedule.status() == Status::Feasible && schedule.is_attained() && schedule.conflict().is_none());
    assert_eq!(schedule.values(), [("finish".to_owned(), schedule.optimum().unwrap())]);
    let Call { train, node, arrival, departure, segment, .. } = &schedule.calls()[0];
    assert_eq!((&**train, &**node, arrival, segment.as_deref()), ("t[1]", "A", &None, Some("line")));
    assert!([0.0, 90.0].contains(&departure.as_ref().map(Number::to_f64).unwrap()));
    assert!(
        schedule.to_csv().starts_with("train,node,arrival,departure,segment,exact_arrival,exact_departure")
    );
    assert!(schedule.to_svg().unwrap().contains("<svg") && schedule.to_json().contains("\"trains\""));
    assert!(schedule.summary().contains("finish") && schedule.to_string().contains("t[2]"));
    let _: &[(&'static str, u64)] = schedule.statistics();

    assert_eq!(model.schedule(Goal::Any, &Search::new())?.calls().len(), 4);
    let report: Report = model.report(Goal::Maximize("finish"), &Search::new())?;
    assert_eq!([report.status(), report.synthesis.status()], [Status::Feasible; 2]);
    assert!(report.schedule.optimum().is_none() && report.to_html().contains("<html"));
    Ok(())
}

#[test]
fn errors() -> Result<(), Error> {
    let source = Source::text("m.rail", "boundary A, B;\nsegment s: A -- C takes 1;");
    let mistakes: Vec<Diagnostic> = source.check()?;
    let Position { line, column } = mistakes[0].range().start;
    assert_eq!((mistakes[0].code(), mistakes[0].file(), line, column), ("unknown-name", "m.rail", 2, 17));
    assert!(mistakes[0].is_error() && mistakes[0].message().contains('C'));
    assert!(
        mistakes[0].render(false).contains("m.rail")
            && Diagnostic::to_json(&mistakes).contains("diagnostics")
    );
    let error = source.load().unwrap_err();
    assert_eq!((error.kind(), error.diagnostics()), (ErrorKind::Model, &mistakes[..]));
    let _: [Option<&str>; 2] = [error.help(), mistakes[0].help()];

    assert_eq!(Source::file("missing.rail").load().unwrap_err().kind(), ErrorKind::File);
    assert_eq!(Source::text("m.rail", "").set("a", "1").load().unwrap_err().kind(), ErrorKind::Usage);
    assert_ne!(error.kind(), ErrorKind::Fault);
    Ok(())
}

#[test]
fn formatting_and_emitting() -> Result<(), Error> {
    let Formatted { bytes, is_changed, .. } = Source::text("m.rail", "boundary   A,B ;\r\n").format()?;
    assert_eq!((&bytes[..], is_changed), (&b"boundary A, B;\r\n"[..], true));
    let model = Source::text("m.rail", "param a; constraint a > 2;").load()?;
    let files = [model.emit(Emit::Imitator)?, model.emit(Emit::Smt2)?, model.emit(Emit::Dot)?].concat();
    assert!(files.iter().all(|EmittedFile { text, .. }| !text.is_empty()));
    assert_eq!(Vec::from_iter(files.iter().map(|file| file.extension)), ["imi", "imiprop", "smt2", "dot"]);
    Ok(())
}

#[test]
fn steering_a_search() -> Result<(), Error> {
    let model = Source::text("m.rail", "param a; constraint a > 2;").load()?;
    let search = Search::new().timeout(Duration::from_secs(86_400)).threads(1);
    let search = search.stop_when(Arc::new(AtomicBool::new(false))).on_progress(|progress: Progress| {
        let (copy, _): (Progress, [u64; 2]) = (progress, [progress.timetables, progress.dead_ends]);
        assert_eq!(copy, progress);
    });
    assert_eq!(model.synthesize(&search)?.region()[0][0].operator, ">");
    let stopped =
        Source::text("line.rail", LINE).load()?.synthesize(&search.stop_when(Arc::new(true.into())))?;
    // Without a catch-all, since `Status` is exhaustive.
    match stopped.status() {
        Status::Incomplete => Ok(()),
        Status::Feasible | Status::Infeasible => {
            panic!("a search that is stopped from the start has finished")
        }
    }
}
