//! Workbooks and packed feeds.

use std::io::{Cursor, Write};

use rail_import::table::{self, Table};
use rail_import::{Archive, gtfs};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::laws::{Outcome, files, import_gtfs};
use crate::{FEED, assert_has, assert_refused, text};

fn pack<'a>(files: impl IntoIterator<Item = (String, &'a [u8])>) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// The feed in a folder, with the size that the archive states for its first file.
fn packed_feed(stated_size: Option<u32>) -> Outcome {
    let mut bytes =
        pack(files(FEED.as_bytes()).into_iter().map(|(name, bytes)| (format!("feed/{name}"), bytes)));
    if let Some(size) = stated_size {
        let directory = bytes.windows(4).position(|magic| magic == b"PK\x01\x02").unwrap();
        bytes[directory + 24..][..4].copy_from_slice(&size.to_le_bytes());
    }
    let request =
        gtfs::Request { date: "2024-01-09".parse().unwrap(), routes: &[], from: None, to: None, line: None };
    gtfs::import("feed", &mut Archive::new("feed", Cursor::new(bytes))?, &request)
}

#[test]
fn an_archive_gives_what_its_folder_gives() {
    assert_eq!(packed_feed(None).unwrap(), import_gtfs(FEED.as_bytes()).unwrap());
}

#[test]
fn an_archive_unpacks_to_no_more_than_the_limit_or_than_it_says() {
    assert_refused(
        packed_feed(Some(1 << 30)),
        "it would unpack to 1024 MiB, and the limit for its size is 32 MiB",
    );
    assert_refused(packed_feed(Some(10)), "cannot read feed/routes.txt");
}

/// A workbook with these sheets. A cell that begins with `@` is a number in a time format.
fn workbook(sheets: &[&str], extra: &str) -> Outcome {
    let cell = |text: &str| match (text.strip_prefix('@'), text.parse::<f64>()) {
        (Some(days), _) => format!("<c s=\"1\"><v>{days}</v></c>"),
        (_, Ok(_)) => format!("<c><v>{text}</v></c>"),
        _ => format!("<c t=\"inlineStr\"><is><t>{text}</t></is></c>"),
    };
    let row = |row: &str| format!("<row>{}</row>", row.split(',').map(cell).collect::<String>());
    let each = |item: &dyn Fn(usize) -> String| (0..sheets.len()).map(item).collect::<String>();
    let relation = |id: &str, kind: &str, target: &str| {
        let kind = format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!("<Relationship Id=\"{id}\" Type=\"{kind}\" Target=\"{target}\"/>")
    };
    let entries = each(&|at| format!("<sheet name=\"S{at}\" sheetId=\"{at}\" r:id=\"r{at}\"/>"));
    let relations = each(&|at| relation(&format!("r{at}"), "worksheet", &format!("worksheets/s{at}.xml")));
    let mut parts = vec![
        (
            "_rels/.rels".to_owned(),
            format!("<Relationships>{}</Relationships>", relation("r", "officeDocument", "xl/workbook.xml")),
        ),
        ("xl/workbook.xml".to_owned(), format!("<workbook><sheets>{entries}</sheets></workbook>")),
        ("xl/_rels/workbook.xml.rels".to_owned(), format!("<Relationships>{relations}</Relationships>")),
        (
            "xl/styles.xml".to_owned(),
            "<styleSheet><cellXfs><xf numFmtId=\"0\"/><xf numFmtId=\"20\"/></cellXfs></styleSheet>"
                .to_owned(),
        ),
    ];
    for (at, sheet) in sheets.iter().enumerate() {
        let rows: String = sheet.lines().map(row).collect();
        parts.push((
            format!("xl/worksheets/s{at}.xml"),
            format!("<worksheet><sheetData>{rows}{extra}</sheetData></worksheet>"),
        ));
    }
    let bytes = pack(parts.iter().map(|(name, text)| (name.clone(), text.as_bytes())));
    let table = Table { name: "book.xlsx", bytes: &bytes };
    table::import(table, Some(table))
}

const LINE: &str = "Our line\nStation,Km,Platforms,Tracks,Speed\nA,0,1\nB,4.125,1,1,80";

#[test]
fn one_workbook_holds_the_line_and_excels_own_times() {
    let model = text(workbook(
        &["Notes", "station,101,103\nA,@0.34375,@45000.99652777778\nB,@0.3541666666,@1.0034722222", LINE],
        "",
    ));
    assert_has(
        &model,
        &[
            "km 4.125",
            "(\"101\", A) >= 08:15;",
            "(\"101\", B), 08:30)",
            "(\"103\", A) >= 23:55;",
            "(\"103\", B), 24:05)",
        ],
    );
}

#[test]
fn a_cell_in_the_far_corner_takes_no_room() {
    let far = "<row r=\"1048576\"><c r=\"XFD1048576\"><v>1</v></c></row>";
    assert_refused(
        workbook(&[LINE], far),
        "book.xlsx, row 1048576, column 16384: `1` stands under no heading",
    );
}
