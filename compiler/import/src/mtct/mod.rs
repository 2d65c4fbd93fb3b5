//! Instances of the Munich Train Control Toolkit (MTCT): a track layout, trains and their schedules.

mod graphml;
mod instance;
mod journey;
mod layout;
mod network;
mod trains;

use self::instance::Instance;
use self::layout::Layout;
use crate::archive::Folder;
use crate::outcome::{Imported, Result};
use crate::words::{self, count};
use crate::write::names::Names;

/// What a reader of the model must know, for its header and for the account of the import.
const DIFFERENCES: [&str; 4] = [
    "trains may wait outside their entry, at their stops, and at signals, which stand at the block borders that \
     have room for the longest train before them",
    "blocks are fixed: one train at a time holds an edge, where MTCT may split it or let blocks move",
    "trains enter and leave as fast as the track allows, whatever their entry and exit speeds in MTCT",
    "every train runs, on a route that railc chooses, and reverses only if it must, on a platform; the earliest times are kept, and leaving after the latest \
     exit time is a delay",
];

/// `name` is how messages call the folder.
pub fn import(name: &str, folder: &mut dyn Folder) -> Result<Imported> {
    let instance = Instance::read(name, folder)?;
    let mut imported = Imported::default();
    let layout = Layout::of(&instance, &mut imported.assumed);
    let journeys = instance.trains.iter().map(|train| journey::visits(&instance, &layout, train));
    let journeys: Vec<Vec<journey::Visit>> = journeys.collect::<Result<_>>()?;
    let mut names = Names::with_reserved(&["buffer", "dwell"]);
    let spelling = network::Spelling::new(&instance, &layout, &mut names);
    let source = words::file_name(name);

    imported
        .files
        .push(trains::write(&instance, &journeys, &spelling, &source, &mut names).finish("model.rail")?);
    imported.files.push(network::write(&layout, &spelling, &source).finish("network.rail")?);
    imported.read.push(format!(
        "{name}: {} and {} on {}",
        count(instance.trains.len(), "train"),
        count(instance.stations.len(), "station"),
        count(layout.segments.len(), "segment")
    ));
    imported.assumed.splice(0..0, DIFFERENCES.map(str::to_owned));
    Ok(imported)
}
