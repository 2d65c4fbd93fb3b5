//! The headers around each message. After bytes that make no sense, reading resumes at the next `Content-Length`.

use std::io::{self, BufRead, Read, Write};

use rail_grammar::limits::MAX_TEXT_BYTES;
use serde_json::Value;

const LENGTH_HEADER: &str = "content-length:";
/// Room for the largest model, with each of its bytes written as `\u0000`.
const MAX_BODY_BYTES: u64 = 8 * MAX_TEXT_BYTES as u64;
/// Of a longer line only the end is kept, as only that can be a header.
const MAX_LINE_BYTES: usize = 4096;

/// A message's body, or what is wrong with its headers.
pub type Frame = Result<Vec<u8>, String>;

/// Gives nothing at the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<Frame> {
    let mut length = None;
    let mut has_headers = false;
    loop {
        let line = read_line(input)?;
        if line.is_empty() && has_headers {
            break;
        }
        has_headers |= !line.is_empty();
        // The rest of a body that was longer than it claimed stands before the header, on the same line.
        if let Some((_, value)) = line.rsplit_once(LENGTH_HEADER) {
            length = value.trim().parse::<u64>().ok();
        }
    }
    let length = match length {
        None => return Some(Err("it has no `Content-Length` header with a number".to_owned())),
        Some(length) if length > MAX_BODY_BYTES => {
            return Some(Err(format!("it is longer than {} MiB", MAX_BODY_BYTES >> 20)));
        }
        Some(length) => length,
    };
    let mut body = Vec::new();
    let received = input.take(length).read_to_end(&mut body).ok()?;
    (received as u64 == length).then_some(Ok(body))
}

/// In lower case, and without the space around it.
fn read_line(input: &mut impl BufRead) -> Option<String> {
    let mut line = Vec::new();
    while !line.ends_with(b"\n") {
        line.drain(..line.len().saturating_sub(MAX_LINE_BYTES));
        input.take(MAX_LINE_BYTES as u64).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
    }
    Some(String::from_utf8_lossy(&line).trim().to_ascii_lowercase())
}

pub fn write(output: &mut impl Write, message: &Value) -> io::Result<()> {
    let body = message.to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
