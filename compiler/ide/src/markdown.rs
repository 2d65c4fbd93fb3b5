//! Puts users' text into Markdown so that it stays text. A quoted name may hold any mark-up.

use rail_analysis::semantics::list;

/// A code span that shows exactly `text`, which has no line break.
pub fn code(text: &str) -> String {
    let fence = "`".repeat(longest_fence(text) + 1);
    // Markdown strips one space from each end, unless there is nothing else.
    let is_blank = text.bytes().all(|byte| byte == b' ');
    let needs_room = !is_blank && (text.starts_with(['`', ' ']) || text.ends_with(['`', ' ']));
    let room = if needs_room { " " } else { "" };
    format!("{fence}{room}{text}{room}{fence}")
}

/// `` `a`, `b` and `c` ``
pub(crate) fn codes<'a>(texts: impl IntoIterator<Item = &'a str>) -> String {
    list(texts.into_iter().map(code))
}

pub(crate) fn code_block(source: &str) -> String {
    let fence = "`".repeat(longest_fence(source).max(2) + 1);
    format!("{fence}rail\n{source}\n{fence}")
}

/// A row of a table, whose cells are Markdown. A bar would end its cell even inside a code span.
pub(crate) fn table_row(cells: [&str; 2]) -> String {
    let [left, right] = cells.map(|cell| cell.replace('|', "\\|"));
    format!("| {left} | {right} |")
}

fn longest_fence(text: &str) -> usize {
    text.split(|character| character != '`').map(str::len).max().unwrap_or(0)
}

/// Source text with one space for each run of white space or comments. Quoted names stay as they are.
pub(crate) fn on_one_line(source: &str) -> String {
    let (mut line, mut end) = (String::new(), 0);
    for token in rail_grammar::tokenize(source).iter().filter(|token| !token.kind.is_comment()) {
        let is_apart = token.span.start > end && !line.is_empty();
        line.extend([if is_apart { " " } else { "" }, token.span.text(source)]);
        end = token.span.end;
    }
    line.replace(['\r', '\n'], " ")
}
