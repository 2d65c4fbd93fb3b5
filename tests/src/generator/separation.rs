//! The model's buffer, and closures.

use super::draft::Draft;
use super::fleet::Class;

/// Closures begin within `span`.
pub fn impose(draft: &mut Draft, classes: &[Class], span: usize) {
    if draft.extension(30) {
        let buffer = draft.margin(4);
        draft.add(format!("buffer {buffer};"));
    }
    for percent in [30, 8] {
        if draft.extension(percent) {
            close(draft, classes, span);
        }
    }
}

/// For long enough to matter, and also where nothing else sets a track apart.
pub fn close_one_of_like_tracks(draft: &mut Draft, class: &Class, span: usize) {
    let parallel: Vec<&String> = class.service.segments.iter().filter(|list| list.contains(", ")).collect();
    if !parallel.is_empty() && draft.extension(15) {
        let tracks: Vec<&str> = draft.pick(&parallel).split(", ").collect();
        let (track, end) = (draft.pick(&tracks), draft.number(span / 3..=span));
        draft.add(format!("closed {track} from @0 to @{end};"));
    }
}

fn close(draft: &mut Draft, classes: &[Class], span: usize) {
    let service = &classes[draft.number(0..=classes.len() - 1)].service;
    let segments = draft.pick(&service.segments);
    // Closing one of several like tracks sets it apart.
    let track = if !service.passes.is_empty() && draft.oddity(40) {
        without_count(&draft.pick(&service.passes))
    } else if draft.oddity(50) {
        draft.pick(&segments.split(", ").collect::<Vec<_>>()).into()
    } else {
        segments
    };
    let start = if draft.chance(30) {
        draft.unknown_bound(span / 2)
    } else {
        format!("@{}", draft.number(0..=span / 2))
    };
    let length = if draft.chance(8) { "@0".into() } else { draft.allowance(2..=20) };
    draft.add(format!("closed {track} from {start} to {start} + {length};"));
}

fn without_count(site: &str) -> String {
    site.split(", ").next().unwrap_or(site).into()
}
