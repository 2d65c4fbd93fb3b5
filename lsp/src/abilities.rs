//! What the client says that it can do, and how a response is cut down to that.

use pulldown_cmark::{Event, Parser, Tag, TagEnd};
use serde_json::{Value, json};
use tower_lsp_server::ls_types::*;

/// The command by which a client without code action literals has a quick fix applied.
pub(crate) const APPLY_FIX: &str = "rail.applyFix";

#[derive(Clone, Copy, Default)]
pub(crate) struct Abilities {
    pub snippets: bool,
    pub definition_links: bool,
    pub watches_files: bool,
    pub answers_configuration: bool,
    pub refreshes_lenses: bool,
    pub refreshes_hints: bool,
    pub refreshes_tokens: bool,
    pub prepares_rename: bool,
    pub action_literals: bool,
    pub applies_edits: bool,
    /// It wants `rail/status`.
    pub status: bool,
    /// It has the command `rail.showPreview`.
    pub commands: bool,
    preferred_actions: bool,
    related_information: bool,
    unnecessary_tag: bool,
    nested_symbols: bool,
    markdown_in_hovers: bool,
    markdown_in_completions: bool,
    markdown_in_signatures: bool,
    completion_kinds: Kinds,
    document_symbol_kinds: Kinds,
    workspace_symbol_kinds: Kinds,
}

/// Kinds of symbols or of completions: one bit for each number.
#[derive(Clone, Copy, Default)]
struct Kinds(u64);

impl Kinds {
    /// A client that lists none has the 18 of the protocol's first version.
    fn of(listed: Option<&Vec<Value>>) -> Self {
        let numbers = match listed {
            Some(listed) => listed.iter().filter_map(Value::as_u64).collect(),
            None => Vec::from_iter(1..=18),
        };
        Self(numbers.into_iter().filter(|&number| number < 64).fold(0, |bits, number| bits | 1 << number))
    }

    fn has(self, kind: impl serde::Serialize) -> bool {
        json!(kind).as_u64().is_some_and(|number| self.0 >> number & 1 == 1)
    }

    fn fit_symbol(self, kind: &mut SymbolKind) {
        if !self.has(*kind) {
            *kind = SymbolKind::FIELD;
        }
    }
}

impl Abilities {
    /// Reads plain JSON, so that a value from a later version of the protocol is passed over.
    pub fn of(declared: &Value) -> Self {
        let has = |pointer| declared.pointer(pointer) == Some(&Value::Bool(true));
        let list = |pointer| declared.pointer(pointer).and_then(Value::as_array);
        // Formats are listed in the order of preference.
        let prefers_markdown = |pointer| {
            let mut formats = list(pointer).into_iter().flatten();
            formats
                .find(|format| *format == "markdown" || *format == "plaintext")
                .is_some_and(|first| first == "markdown")
        };
        let tags = list("/textDocument/publishDiagnostics/tagSupport/valueSet");
        Self {
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            definition_links: has("/textDocument/definition/linkSupport"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            answers_configuration: has("/workspace/configuration"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            refreshes_tokens: has("/workspace/semanticTokens/refreshSupport"),
            prepares_rename: has("/textDocument/rename/prepareSupport"),
            action_literals: declared
                .pointer("/textDocument/codeAction/codeActionLiteralSupport")
                .is_some_and(Value::is_object),
            applies_edits: has("/workspace/applyEdit"),
            status: has("/experimental/railStatus"),
            commands: has("/experimental/railCommands"),
            preferred_actions: has("/textDocument/codeAction/isPreferredSupport"),
            related_information: has("/textDocument/publishDiagnostics/relatedInformation"),
            unnecessary_tag: tags.is_some_and(|tags| tags.contains(&json!(DiagnosticTag::UNNECESSARY))),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            markdown_in_hovers: prefers_markdown("/textDocument/hover/contentFormat"),
            markdown_in_completions: prefers_markdown(
                "/textDocument/completion/completionItem/documentationFormat",
            ),
            markdown_in_signatures: prefers_markdown(
                "/textDocument/signatureHelp/signatureInformation/documentationFormat",
            ),
            completion_kinds: Kinds::of(list("/textDocument/completion/completionItemKind/valueSet")),
            document_symbol_kinds: Kinds::of(list("/textDocument/documentSymbol/symbolKind/valueSet")),
            workspace_symbol_kinds: Kinds::of(list("/workspace/symbol/symbolKind/valueSet")),
        }
    }

    pub fn fit_hover(self, mut hover: Hover) -> Hover {
        if let (HoverContents::Markup(content), false) = (&mut hover.contents, self.markdown_in_hovers) {
            *content = MarkupContent { kind: MarkupKind::PlainText, value: plain_text(&content.value) };
        }
        hover
    }

    pub fn fit_completions(self, mut response: CompletionResponse) -> CompletionResponse {
        let (CompletionResponse::Array(items) | CompletionResponse::List(CompletionList { items, .. })) =
            &mut response;
        for item in items {
            fit_documentation(&mut item.documentation, self.markdown_in_completions);
            item.kind = item.kind.map(|kind| match kind {
                _ if self.completion_kinds.has(kind) => kind,
                CompletionItemKind::FOLDER => CompletionItemKind::FILE,
                _ => CompletionItemKind::VALUE,
            });
        }
        response
    }

    pub fn fit_signatures(self, mut help: SignatureHelp) -> SignatureHelp {
        for signature in &mut help.signatures {
            fit_documentation(&mut signature.documentation, self.markdown_in_signatures);
        }
        help
    }

    pub fn fit_document_symbols(self, uri: &Uri, response: DocumentSymbolResponse) -> DocumentSymbolResponse {
        let DocumentSymbolResponse::Nested(mut symbols) = response else { return response };
        let mut unvisited: Vec<&mut DocumentSymbol> = symbols.iter_mut().collect();
        while let Some(symbol) = unvisited.pop() {
            self.document_symbol_kinds.fit_symbol(&mut symbol.kind);
            unvisited.extend(symbol.children.iter_mut().flatten());
        }
        if self.nested_symbols {
            return DocumentSymbolResponse::Nested(symbols);
        }
        let mut flat = Vec::new();
        flatten(uri, symbols, None, &mut flat);
        DocumentSymbolResponse::Flat(flat)
    }

    pub fn fit_workspace_symbols(self, mut response: WorkspaceSymbolResponse) -> WorkspaceSymbolResponse {
        if let WorkspaceSymbolResponse::Nested(symbols) = &mut response {
            symbols.iter_mut().for_each(|symbol| self.workspace_symbol_kinds.fit_symbol(&mut symbol.kind));
        }
        response
    }

    /// Related places become lines of the message.
    pub fn fit_diagnostic(self, mut diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.tags = diagnostic.tags.filter(|_| self.unnecessary_tag);
        for related in
            diagnostic.related_information.take_if(|_| !self.related_information).unwrap_or_default()
        {
            let Location { uri, range } = related.location;
            let file =
                uri.path().rsplit_once('/').map_or(uri.path(), |(_, file)| file).decode().to_string_lossy();
            diagnostic.message += &format!("\n{file}:{}: {}", range.start.line + 1, related.message);
        }
        diagnostic
    }

    /// Without literals an action is a command, which is of use only if the client then applies the edit.
    pub fn fit_action(self, action: CodeActionOrCommand) -> Option<CodeActionOrCommand> {
        let CodeActionOrCommand::CodeAction(mut action) = action else { return Some(action) };
        let edit = action.edit.as_ref()?;
        if !self.action_literals {
            let command = Command::new(action.title, APPLY_FIX.to_owned(), Some(vec![json!(edit)]));
            return self.applies_edits.then_some(command.into());
        }
        action.is_preferred = action.is_preferred.filter(|_| self.preferred_actions);
        Some(action.into())
    }
}

fn flatten(
    uri: &Uri,
    symbols: Vec<DocumentSymbol>,
    container: Option<&str>,
    flat: &mut Vec<SymbolInformation>,
) {
    for DocumentSymbol { name, kind, range, children, .. } in symbols {
        #[expect(deprecated, reason = "the struct cannot be built without that field")]
        flat.push(SymbolInformation {
            name: name.clone(),
            kind,
            location: Location::new(uri.clone(), range),
            container_name: container.map(str::to_owned),
            tags: None,
            deprecated: None,
        });
        flatten(uri, children.unwrap_or_default(), Some(&name), flat);
    }
}

fn fit_documentation(documentation: &mut Option<Documentation>, shows_markdown: bool) {
    if let (Some(Documentation::MarkupContent(content)), false) = (&documentation, shows_markdown) {
        *documentation = Some(Documentation::String(plain_text(&content.value)));
    }
}

fn plain_text(markdown: &str) -> String {
    let mut plain = String::new();
    for event in Parser::new(markdown) {
        match event {
            Event::Text(text) | Event::Code(text) | Event::Html(text) | Event::InlineHtml(text) => {
                plain += &text
            }
            Event::Start(Tag::Item) => plain += "- ",
            Event::SoftBreak | Event::HardBreak => plain += "\n",
            Event::End(TagEnd::Item | TagEnd::List(_) | TagEnd::CodeBlock) => plain += "\n",
            Event::End(TagEnd::Paragraph | TagEnd::Heading(_)) => plain += "\n\n",
            _ => {}
        }
    }
    plain.trim_end().to_owned()
}
