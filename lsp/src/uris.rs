//! URIs and the paths that they name, network shares included.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use tower_lsp_server::ls_types::Uri;

/// The same as VS Code escapes.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b'/');

/// One valid spelling for all those of a URI, whatever they escape and whichever case their drive letter has.
pub(crate) fn canonical(spelling: &str) -> String {
    let Some((scheme, rest)) = spelling.split_once(':') else { return spelling.to_owned() };
    if !scheme.eq_ignore_ascii_case("file") {
        let rest: Vec<u8> = percent_decode_str(rest).collect();
        return format!("{}:{}", scheme.to_ascii_lowercase(), percent_encode(&rest, ESCAPED));
    }
    let (host, path) = host_and_path(rest);
    file_uri(&host, path)
}

/// The path of a `file:` URI, as it is named there.
pub(crate) fn file_path(uri: &Uri) -> Option<PathBuf> {
    let name = local_name(uri.as_str(), cfg!(windows))?;
    #[cfg(unix)]
    let name: std::ffi::OsString = std::os::unix::ffi::OsStringExt::from_vec(name);
    #[cfg(not(unix))]
    let name = String::from_utf8(name).ok()?;
    Some(name.into())
}

pub(crate) fn uri_of(path: &Path) -> Option<Uri> {
    path.is_absolute()
        .then(|| uri_of_name(path.as_os_str().as_encoded_bytes(), cfg!(windows)).parse().ok())?
}

/// The decoded parts of what follows `file:`. This machine has an empty host.
fn host_and_path(rest: &str) -> (Vec<u8>, Vec<u8>) {
    let rest = rest.split(['?', '#']).next().unwrap_or_default();
    // A share is also written with four slashes: `file:////server/share`.
    let (host, path) = match rest.strip_prefix("////").or_else(|| rest.strip_prefix("//")) {
        Some(located) => located.split_at(located.find('/').unwrap_or(located.len())),
        None => ("", rest),
    };
    let (host, path): (Vec<u8>, Vec<u8>) =
        (percent_decode_str(host).collect(), percent_decode_str(path).collect());
    if is_drive(&host) {
        (Vec::new(), [b"/", &host[..], &path].concat())
    } else if host.eq_ignore_ascii_case(b"localhost") {
        (Vec::new(), path)
    } else {
        (host, path)
    }
}

fn file_uri(host: &[u8], mut path: Vec<u8>) -> String {
    if !path.starts_with(b"/") {
        path.insert(0, b'/');
    }
    if cfg!(windows) && path.get(1..3).is_some_and(is_drive) {
        path[1].make_ascii_lowercase();
    }
    format!("file://{}{}", percent_encode(host, ESCAPED), percent_encode(&path, ESCAPED))
}

fn is_drive(text: &[u8]) -> bool {
    matches!(text, [letter, b':'] if letter.is_ascii_alphabetic())
}

fn local_name(uri: &str, on_windows: bool) -> Option<Vec<u8>> {
    let (host, path) = host_and_path(uri.strip_prefix("file:")?);
    let name = if !host.is_empty() {
        [b"//", &host[..], &path].concat()
    } else if on_windows && path.get(1..3).is_some_and(is_drive) {
        path[1..].to_vec()
    } else {
        path
    };
    Some(if on_windows { replaced(&name, b'/', b'\\') } else { name })
}

fn uri_of_name(name: &[u8], on_windows: bool) -> String {
    let name = if on_windows { replaced(name, b'\\', b'/') } else { name.to_vec() };
    // Windows resolves links to paths that start with `\\?\`.
    if let Some(local) = name.strip_prefix(b"//?/").filter(|rest| !rest.starts_with(b"UNC/")) {
        return file_uri(b"", local.to_vec());
    }
    match name.strip_prefix(b"//?/UNC/").or_else(|| name.strip_prefix(b"//")) {
        Some(shared) => {
            let (host, path) =
                shared.split_at(shared.iter().position(|&byte| byte == b'/').unwrap_or(shared.len()));
            file_uri(host, path.to_vec())
        }
        None => file_uri(b"", name),
    }
}

fn replaced(bytes: &[u8], old: u8, new: u8) -> Vec<u8> {
    bytes.iter().map(|&byte| if byte == old { new } else { byte }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_spellings_of_a_uri_become_one_that_is_valid() {
        let expected = "file:///c%3A/a%20b/%5B%C3%BC%5D%25.rail";
        for spelling in [
            expected,
            "file:///c:/a b/[ü]%.rail",
            "FILE://localhost/c%3a/a%20b/%5b%c3%bc]%25.rail",
            "file:/c:/a b/[ü]%25.rail#top",
            "file://c:/a b/[ü]%25.rail",
        ] {
            assert_eq!(canonical(spelling), expected);
        }
        assert!(expected.parse::<Uri>().is_ok() && canonical("untitled:New file [1]").parse::<Uri>().is_ok());
    }

    #[test]
    fn drives_and_shares_keep_their_place_in_both_directions() {
        for (uri, on_windows, name) in [
            ("file:///c%3A/a%20b/m.rail", true, r"c:\a b\m.rail"),
            ("file://server/share/m.rail", true, r"\\server\share\m.rail"),
            ("file://wsl%24/Ubuntu/home/m.rail", true, r"\\wsl$\Ubuntu\home\m.rail"),
            ("file://server/share/m.rail", false, "//server/share/m.rail"),
            ("file:///a%5Cb/m.rail", false, r"/a\b/m.rail"),
        ] {
            assert_eq!(local_name(uri, on_windows).unwrap(), name.as_bytes());
            assert_eq!(uri_of_name(name.as_bytes(), on_windows), uri);
        }
        assert_eq!(uri_of_name(br"\\?\UNC\server\share\m.rail", true), "file://server/share/m.rail");
        assert_eq!(uri_of_name(br"\\?\c:\m.rail", true), "file:///c%3A/m.rail");
        assert_eq!(canonical("file:////server/share/m.rail"), "file://server/share/m.rail");
    }
}
