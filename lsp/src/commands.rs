//! The requests that Rail adds to the protocol: the command line's outputs, for unsaved text.

use std::path::Path;
use std::sync::Arc;

use rail_analysis::Checked;
use rail_model::{SourceMap, System};
use rail_report::page::{self, Report};
use rail_report::quantity::Notation;
use rail_report::region_text::Detail;
use rail_report::{conflict, region_text, schedule_text};
use serde::{Deserialize, Serialize};
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::{TextDocumentIdentifier, Uri};

use crate::answer::{Answer, search};
use crate::live::Stage;
use crate::server::Rail;
use crate::session::refusal;
use crate::threads::{Thread, fault_message};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct SolveParams {
    text_document: TextDocumentIdentifier,
    format: Format,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Format {
    Region,
    Timetable,
    Report,
}

#[derive(Serialize)]
pub(crate) struct Output {
    state: Stage,
    text: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct DocumentParams {
    text_document: TextDocumentIdentifier,
}

#[derive(Serialize)]
pub(crate) struct ImitatorFiles {
    model: String,
    property: String,
}

/// A model without errors.
struct Valid {
    checked: Checked,
    system: Arc<System>,
}

impl Rail {
    pub async fn solve(&self, params: SolveParams) -> Result<Output> {
        let mut closing = self.session.closing.subscribe();
        tokio::select! {
            biased;
            output = self.output(&params.text_document.uri, params.format) => output,
            _ = closing.wait_for(|closing| *closing) => Err(Error::request_cancelled()),
        }
    }

    pub async fn imitator(&self, params: DocumentParams) -> Result<ImitatorFiles> {
        let model = self.valid_model(&params.text_document.uri).await?;
        let files = off_thread(move || {
            rail_pta::check_size_of_automata(&model.system).map_err(|error| error.to_string())?;
            Ok(rail_pta::imitator(&model.system, &model.sources()))
        });
        files.await.map(|files| ImitatorFiles { model: files.model, property: files.property })
    }

    /// Lets a test see that the server outlives a bug.
    pub async fn panic(&self, params: DocumentParams) -> Result<()> {
        self.session.request(Some(&params.text_document.uri), |_, _| panic!("a test asked for it")).await
    }

    async fn output(&self, uri: &Uri, format: Format) -> Result<Output> {
        let system = self.valid_model(uri).await?.system;
        let (settings, known) = {
            let state = self.session.state();
            (state.settings, state.live.answers.about(&system).cloned())
        };
        let time_limit =
            if format == Format::Report { settings.live_timeout } else { settings.command_timeout };
        if format == Format::Timetable {
            let solved = system.clone();
            let search =
                search(Thread::Any, time_limit, move |control| rail_synth::schedule(&solved, None, control));
            let scheduling = search.await.map_err(refusal)?;
            let model = self.unchanged_model(uri, &system).await?;
            return off_thread(move || {
                let (notation, sources) = (Notation::new(&system), model.sources());
                let text = schedule_text::answer(&notation, &sources, &scheduling, &Default::default());
                let text = text + &conflict::text(&notation, &sources, &scheduling.conflicts);
                Ok(Output { state: scheduling.status.into(), text })
            })
            .await;
        }
        let answer = match known.filter(|answer| answer.is_as_good_as(time_limit)) {
            Some(answer) => answer,
            None => {
                let answer = Arc::new(Answer::find(system.clone(), time_limit, None).await);
                self.session.keep(answer.clone());
                answer
            }
        };
        let model = self.unchanged_model(uri, &system).await?;
        off_thread(move || model.present(&answer, format)).await
    }

    async fn valid_model(&self, uri: &Uri) -> Result<Valid> {
        let checked = self.session.request(Some(uri), |snapshot, path| snapshot.model(path)).await?;
        let checked = checked.ok_or_else(|| refusal("The file cannot be read."))?;
        let system =
            checked.system().cloned().ok_or_else(|| refusal("The model has errors. Mend them first."))?;
        Ok(Valid { checked, system })
    }

    /// The model as it is now, provided that it still means `system`.
    async fn unchanged_model(&self, uri: &Uri, system: &Arc<System>) -> Result<Valid> {
        let model = self.valid_model(uri).await.ok().filter(|model| model.system == *system);
        model.ok_or_else(|| refusal("The model changed while it was being solved."))
    }
}

impl Valid {
    fn present(&self, answer: &Answer, format: Format) -> std::result::Result<Output, String> {
        let solved = answer.outcome.as_ref()?;
        let (system, sources, synthesis) = (&*self.system, &self.sources(), &solved.synthesis);
        let range_of = rail_synth::parameter_range;
        let text = if format == Format::Report {
            let title = &self.root().file_name().unwrap_or_default().to_string_lossy();
            let scheduling = Some(&solved.scheduling);
            page::html(&Report { title, system, sources, synthesis, scheduling, objective: None, range_of })
        } else {
            let notation = Notation::new(system);
            let detail = Detail { has_inequalities: true, ..Detail::usual(range_of) };
            region_text::answer(&notation, synthesis, &detail)
                + &conflict::text(&notation, sources, &synthesis.conflicts)
        };
        Ok(Output { state: synthesis.status.into(), text })
    }

    fn root(&self) -> &Path {
        &self.checked.files()[0].path
    }

    /// With files named as they would be on a command line in the root's folder.
    fn sources(&self) -> SourceMap {
        let mut sources = self.checked.source_map();
        let folder = self.root().parent().unwrap_or(Path::new(""));
        let SourceMap { parameters, nodes, segments, trains, constraints, closures, wishes } = &mut sources;
        for origin in
            [parameters, nodes, segments, trains, constraints, closures, wishes].into_iter().flatten()
        {
            if let Ok(relative) = Path::new(&*origin.file).strip_prefix(folder) {
                origin.file = relative.to_string_lossy().into();
            }
        }
        sources
    }
}

async fn off_thread<T: Send + 'static>(
    work: impl FnOnce() -> std::result::Result<T, String> + Send + 'static,
) -> Result<T> {
    let outcome = Thread::Any.run(work).await;
    outcome.unwrap_or_else(|error| Err(fault_message(error.try_into_panic().ok()))).map_err(refusal)
}
