//! Text in aligned columns.

use unicode_width::UnicodeWidthStr;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Align {
    Left,
    Right,
}

/// One line for each row, which has a cell for each of `aligns`. A column without any text takes no room.
pub(crate) fn columns(indent: &str, aligns: &[Align], rows: &[impl AsRef<[String]>]) -> String {
    let width = |column: usize| rows.iter().map(|row| row.as_ref()[column].width()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..aligns.len()).map(width).collect();
    let mut text = String::new();
    for row in rows {
        let mut line = indent.to_owned();
        for ((cell, &width), &align) in row.as_ref().iter().zip(&widths).zip(aligns) {
            if width > 0 {
                let padding = " ".repeat(width - cell.width());
                let (first, second) = if align == Align::Left { (cell, &padding) } else { (&padding, cell) };
                line.extend([first, second, "  "]);
            }
        }
        text.extend([line.trim_end(), "\n"]);
    }
    text
}
