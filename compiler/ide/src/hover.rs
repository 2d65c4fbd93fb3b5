//! What the name, keyword or constraint under the cursor is, in Markdown.

use rail_analysis::semantics::{LoopValue, span_of};
use rail_grammar::ast::{ItemKind, Name, Over, PartKind};
use rail_grammar::{Keyword, Span, Token, TokenKind, spell};
use rustc_hash::FxHashSet;

use crate::facts::Facts;
use crate::markdown::{code_block, codes, on_one_line};
use crate::names::Declaration;
use crate::occurrences::{Occurrence, Surroundings};
use crate::{Style, View, glossary};

const MAX_DECLARATIONS: usize = 3;
const MAX_CODE_CHARACTERS: usize = 300;

pub struct Hover {
    pub span: Span,
    pub markdown: String,
}

impl View<'_> {
    pub fn hover(&self, offset: u32, style: &dyn Style) -> Option<Hover> {
        let Some((occurrence, around)) = self.occurrence_at(offset) else { return self.token_hover(offset) };
        let paragraphs = match occurrence.binder {
            Some(binder) => self.loop_variable(binder, &around)?,
            None => self.declared_name(&occurrence, &around, style)?,
        };
        Some(Hover { span: occurrence.span, markdown: paragraphs.join("\n\n") })
    }

    fn token_hover(&self, offset: u32) -> Option<Hover> {
        let tokens = rail_grammar::tokenize(self.text());
        tokens.iter().rev().filter(|token| token.span.touches(offset)).find_map(|token| {
            let entry = || {
                let entry = glossary::token(token.kind)?;
                Some(vec![code_block(entry.form), entry.meaning.to_owned()])
            };
            let paragraphs = self.condition(token).or_else(entry)?;
            Some(Hover { span: token.span, markdown: paragraphs.join("\n\n") })
        })
    }

    /// What a condition says, if the token is its keyword, or joins or compares its parts.
    fn condition(&self, token: &Token) -> Option<Vec<String>> {
        let is_keyword = matches!(
            token.kind,
            TokenKind::Keyword(Keyword::Constraint | Keyword::Prefer | Keyword::And | Keyword::Or)
        );
        (is_keyword || token.kind.is_comparison()).then(|| self.read_condition(token.span.end))?
    }

    fn loop_variable(&self, binder: Span, around: &Surroundings) -> Option<Vec<String>> {
        let depth =
            around.loops.iter().position(|repeat| repeat.variable.span.at(around.offset) == binder)?;
        let repeat = around.loops[depth];
        let values = self.for_each_pass(&around.loops[..=depth], |pass| Some(pass.variable(depth).clone()));
        let (mut numbers, mut names, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
        for value in values.iter().flatten() {
            match value {
                LoopValue::Number(number) => numbers.push(*number),
                LoopValue::Name(name) => names.extend(seen.insert(name).then_some(&**name)),
            }
        }
        let meaning = match (numbers.iter().min().zip(numbers.iter().max()), repeat.over) {
            _ if values.is_none() => "Loop variable.".to_owned(),
            (Some((least, greatest)), _) => format!("Loop variable, with values from {least} to {greatest}."),
            (_, Over::Names(_)) if !names.is_empty() => {
                format!("Loop variable, which stands for {} in turn.", codes(names))
            }
            _ => "Loop variable. Its range is empty, so the loop never runs.".to_owned(),
        };
        let over = span_of(repeat.over).at(around.offset).text(self.text());
        Some(vec![
            code_block(&shortened(&format!("for {} in {over}", spell(&repeat.variable.text)))),
            meaning,
        ])
    }

    fn declared_name(
        &self,
        occurrence: &Occurrence,
        around: &Surroundings,
        style: &dyn Style,
    ) -> Option<Vec<String>> {
        let symbols = self.symbols(occurrence, &around.loops);
        let declarations = self.declarations_of(&occurrence.text, &symbols);
        let shown = declarations.get(..declarations.len().clamp(1, MAX_DECLARATIONS))?;
        let mut paragraphs =
            vec![code_block(&shown.iter().map(Declaration::text).collect::<Vec<_>>().join("\n"))];
        paragraphs.extend(
            shown.iter().filter_map(|declaration| declaration.around.item.doc.as_deref().map(str::to_owned)),
        );
        let facts = Facts { model: self.model, scope: self.scope(), style };
        match symbols[..] {
            [] => {}
            [symbol] => paragraphs.extend(facts.about(symbol)),
            _ => paragraphs.extend(facts.about_several(&symbols)),
        }
        Some(paragraphs)
    }
}

impl Declaration<'_> {
    /// The statement, cut down to what concerns this name.
    pub(crate) fn text(&self) -> String {
        let Surroundings { offset, item, .. } = self.around;
        let text = |span: Span| span.text(self.file.text());
        let statement = item.span.at(offset);
        let alone = |names: &[Name]| {
            let (first, last, own) =
                (names.first()?.span.at(offset), names.last()?.span.at(offset), self.occurrence.name?);
            let parts = [
                Span::new(statement.start, first.start),
                own.span.at(offset),
                Span::new(last.end, statement.end),
            ];
            Some(parts.map(text).concat())
        };
        let brief = match &item.kind {
            ItemKind::Param(param) => alone(&param.names),
            ItemKind::Nodes(nodes) => alone(&nodes.names),
            ItemKind::Train(train) => {
                let is_brief =
                    |kind: &PartKind| matches!(kind, PartKind::Connection(_) | PartKind::Property(_));
                let parts = train
                    .parts
                    .iter()
                    .map(|part| if is_brief(&part.kind) { text(part.span.at(offset)) } else { "…" });
                let mut parts: Vec<_> = parts.collect();
                parts.dedup();
                let head = train.name.span.to(train.stock.as_ref().unwrap_or(&train.name).span);
                Some(format!("train {} {{ {} }}", text(head.at(offset)), parts.join(" ")))
            }
            _ => None,
        };
        shortened(brief.as_deref().unwrap_or(text(statement)))
    }
}

fn shortened(source: &str) -> String {
    let line = on_one_line(source);
    match line.char_indices().nth(MAX_CODE_CHARACTERS) {
        Some((cut, _)) => format!("{}…", &line[..cut]),
        None => line,
    }
}
