//! The protocol's methods. A notification changes the session; a request is handed to a feature.

use std::sync::Arc;

use serde_json::Value;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::*;
use tower_lsp_server::{Client, LanguageServer};

use crate::abilities::{APPLY_FIX, Abilities};
use crate::capabilities;
use crate::checker::keep_checking;
use crate::features::{completion, format, hints, hover, lenses, navigation, outline, tokens};
use crate::files::{is_model, path_of};
use crate::live::Live;
use crate::session::{Session, refusal};
use crate::settings::Settings;
use crate::snapshot::Snapshot;

const STALE: &str = "An edit to an open file did not reach the server. Close the file and open it again.";

pub(crate) struct Rail {
    pub session: Arc<Session>,
}

impl Rail {
    pub fn new(client: Client) -> Self {
        Self { session: Arc::new(Session::new(client)) }
    }

    fn abilities(&self) -> Abilities {
        self.session.state().abilities
    }

    async fn about<T: Send + 'static>(
        &self,
        document: TextDocumentIdentifier,
        feature: impl Fn(&Snapshot, &std::path::Path) -> T + Send + Sync + 'static,
    ) -> Result<T> {
        self.session.request(Some(&document.uri), feature).await
    }

    async fn at<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        feature: impl Fn(&Snapshot, &std::path::Path, Position) -> T + Send + Sync + 'static,
    ) -> Result<T> {
        self.about(place.text_document, move |snapshot, path| feature(snapshot, path, place.position)).await
    }
}

fn configure(session: &Session, given: &Value) {
    let (settings, complaints) = Settings::read(given);
    session.change(|state| state.settings = settings);
    for complaint in complaints {
        let client = session.client.clone();
        tokio::spawn(async move { client.show_message(MessageType::WARNING, complaint).await });
    }
}

/// A task of its own: a handler that waited for the client would keep the server from ending.
fn ask_for_configuration(session: Arc<Session>) {
    if session.state().abilities.answers_configuration {
        tokio::spawn(async move {
            let section = ConfigurationItem { scope_uri: None, section: Some("rail".to_owned()) };
            let given = session.client.configuration(vec![section]).await.unwrap_or_default();
            if let Some(given) = given.first().filter(|given| given.is_object()) {
                configure(&session, given);
            }
        });
    }
}

impl LanguageServer for Rail {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        #[expect(deprecated, reason = "a client without workspace folders sends only this")]
        let root = params.root_uri;
        let folders = params.workspace_folders.map(|folders| folders.into_iter().map(|folder| folder.uri));
        // The transport has put all the client's capabilities here, unread.
        let abilities = Abilities::of(&params.capabilities.experimental.unwrap_or_default());
        self.session.change(|state| {
            (state.abilities, state.client_process, state.is_initialized) =
                (abilities, params.process_id, true);
            for folder in folders.map_or(Vec::from_iter(root), Vec::from_iter) {
                Arc::make_mut(&mut state.workspace).add_folder(&folder);
            }
        });
        configure(&self.session, &params.initialization_options.unwrap_or_default());
        let version = Some(env!("CARGO_PKG_VERSION").to_owned());
        Ok(InitializeResult {
            capabilities: capabilities::offered(abilities),
            server_info: Some(ServerInfo { name: "railc".to_owned(), version }),
            ..Default::default()
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        tokio::spawn(keep_checking(self.session.clone()));
        ask_for_configuration(self.session.clone());
        if self.session.state().abilities.watches_files {
            let client = self.session.client.clone();
            tokio::spawn(async move { client.register_capability(vec![capabilities::file_watcher()]).await });
        }
    }

    async fn shutdown(&self) -> Result<()> {
        self.session.change(|state| {
            state.is_shut_down = true;
            state.live = Live::default();
        });
        self.session.closing.send_replace(true);
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.session.change(|state| state.open(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        self.session.change(|state| state.edit(&uri, version, &params.content_changes));
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.session.change(|state| state.look_at_disk(&path_of(&params.text_document.uri)));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.session.change(|state| state.close(&params.text_document.uri));
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        if params.settings.as_object().is_some_and(|settings| !settings.is_empty()) {
            configure(&self.session, &params.settings);
        } else {
            ask_for_configuration(self.session.clone());
        }
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        let mut paths: Vec<_> = params.changes.iter().map(|change| path_of(&change.uri)).collect();
        paths.retain(|path| {
            let state = self.session.state();
            is_model(path) || state.host.has_read_under(path) || state.workspace.is_folder_of_models(path)
        });
        if !paths.is_empty() {
            self.session.change(|state| {
                paths.iter().for_each(|path| Arc::make_mut(&mut state.workspace).update(path));
                state.host.reload_all();
            });
        }
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.session.change(|state| {
            let workspace = Arc::make_mut(&mut state.workspace);
            params.event.removed.iter().for_each(|folder| workspace.remove_folder(&folder.uri));
            params.event.added.iter().for_each(|folder| workspace.add_folder(&folder.uri));
        });
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let is_wanted = params.context.only.is_none_or(|kinds| kinds.contains(&CodeActionKind::QUICKFIX));
        self.about(params.text_document, move |snapshot, path| {
            is_wanted.then(|| snapshot.quick_fixes(path, params.range))
        })
        .await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.about(params.text_document, lenses::lenses).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let is_unasked = params.context.is_some_and(|context| context.trigger_character.is_some());
        self.at(params.text_document_position, move |snapshot, path, position| {
            let completions = completion::complete(snapshot, path, position, is_unasked)?;
            Some(snapshot.abilities.fit_completions(completions))
        })
        .await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.at(params.text_document_position_params, navigation::highlights).await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        let uri = params.text_document.uri.clone();
        let symbols = self.about(params.text_document, outline::document_symbols).await?;
        Ok(symbols.map(|symbols| self.abilities().fit_document_symbols(&uri, symbols)))
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        let argument = params.arguments.into_iter().next().filter(|_| params.command == APPLY_FIX);
        let edit = argument.and_then(|edit| serde_json::from_value(edit).ok());
        let edit = edit.ok_or_else(|| {
            Error::invalid_params(format!("the only command is `{APPLY_FIX}`, with an edit"))
        })?;
        let client = self.session.client.clone();
        tokio::spawn(async move { client.apply_edit(edit).await });
        Ok(None)
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.about(params.text_document, outline::folds).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        let uri = params.text_document.uri.clone();
        let edits =
            self.about(params.text_document, move |snapshot, path| match snapshot.documents.get(path) {
                Some(document) if document.is_stale => Err(refusal(STALE)),
                Some(document) if document.uri != uri => Err(refusal("The file is open under another name.")),
                _ => Ok(format::format(snapshot, path)),
            });
        edits.await?
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.at(params.text_document_position_params, navigation::definition).await
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let hover = self.at(params.text_document_position_params, hover::hover).await?;
        Ok(hover.map(|hover| self.abilities().fit_hover(hover)))
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.about(params.text_document, move |snapshot, path| hints::hints(snapshot, path, params.range))
            .await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.at(params, navigation::prepare_rename).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.at(params.text_document_position, move |snapshot, path, position| {
            navigation::references(snapshot, path, position, params.context.include_declaration)
        })
        .await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        // The edits must fit this document's text, and reach the files that import it.
        self.session.change(|state| state.put_first(&params.text_document_position.text_document.uri));
        let edit = self.at(params.text_document_position, move |snapshot, path, position| {
            navigation::rename(snapshot, path, position, &params.new_name)
        });
        edit.await?.map_err(refusal)?.map(Some).ok_or_else(|| refusal(STALE))
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.about(params.text_document, |snapshot, path| {
            tokens::tokens(snapshot, path, None).map(Into::into)
        })
        .await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.about(params.text_document, move |snapshot, path| {
            tokens::tokens(snapshot, path, Some(params.range)).map(Into::into)
        })
        .await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        let help = self.at(params.text_document_position_params, completion::signature).await?;
        Ok(help.map(|help| self.abilities().fit_signatures(help)))
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<WorkspaceSymbolResponse>> {
        let symbols = self
            .session
            .request(None, move |snapshot, _| outline::workspace_symbols(snapshot, &params.query));
        Ok(Some(self.abilities().fit_workspace_symbols(symbols.await?)))
    }
}
