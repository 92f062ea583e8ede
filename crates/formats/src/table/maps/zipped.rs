//! KMZ, and shapefiles in a zip archive.

use std::io::{self, Read, Write};

use super::{kml, outline::choose_layer, shapefile, xml::Document};
use crate::{
    Problem, archive,
    file::{InputFile, Stored},
    table::{Gatherer, stream::Stream},
};

/// What is read of an archive may unpack to so many times its size, or to the least limit. Real maps stay under 50.
const MOST_INFLATION: u64 = 200;
const LEAST_LIMIT: u64 = 64 << 20;
/// Of `.shp` and `.kml`, with the dot.
const ENDING_LEN: usize = 4;

pub(super) fn read(file: &InputFile, gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
    let mut archive = archive::open(&file.stored)?;
    let mut names = Vec::new();
    for at in 0..archive.len() {
        names
            .push(String::from_utf8_lossy(archive.by_index_raw(at).map_err(archive::problem)?.name_raw()).into_owned());
    }
    let limit = (MOST_INFLATION * file.stored.metadata()?.len()).max(LEAST_LIMIT);
    let mut left = limit;
    let mut unpack = |at: usize, out: &mut dyn Write| {
        let member = archive.by_index(at).map_err(archive::problem)?;
        let len = io::copy(&mut member.take(left + 1), out).map_err(|error| match error.kind() {
            io::ErrorKind::StorageFull => error.into(),
            _ => Problem::damaged("a file in it does not unpack"),
        })?;
        left = left.checked_sub(len).ok_or(Problem::LargeArchive { limit })?;
        Ok::<(), Problem>(())
    };

    let (mut shapefiles, documents): (Vec<usize>, Vec<usize>) = (0..names.len())
        .filter(|&at| archive::is_map_member(&names[at]))
        .partition(|&at| names[at].ends_with(['p', 'P']));
    let base = |at: usize| &names[at][..names[at].len() - ENDING_LEN];
    let is_kmz = shapefiles.is_empty();
    let chosen = if is_kmz {
        let main = documents.iter().find(|&&at| names[at] == "doc.kml").or(documents.first()).ok_or(Problem::NoRows)?;
        gatherer.notes.pass_over(&file.name, "further KML files in an archive", documents.len() as u64 - 1);
        *main
    } else {
        let layers: Vec<String> =
            shapefiles.iter().filter_map(|&at| base(at).rsplit('/').next()).map(String::from).collect();
        shapefiles.swap_remove(choose_layer(&layers, gatherer)?)
    };
    let (stored, mut copy) = Stored::temporary(gatherer.options).map_err(|error| error.problem)?;
    unpack(chosen, &mut copy)?;
    if is_kmz {
        let mut member = InputFile::new(file.name.clone());
        member.stored = stored;
        let mut document = Document::new(Stream::open(&member)?);
        document.next_child()?;
        return kml::read(document, gatherer);
    }
    let side = |ending: &str| {
        let wanted = format!("{}.{ending}", base(chosen));
        let Some(at) = names.iter().position(|name| name.eq_ignore_ascii_case(&wanted)) else { return Ok(None) };
        let mut bytes = Vec::new();
        unpack(at, &mut bytes).map(|()| Some(bytes))
    };
    shapefile::read(stored.open()?, side, gatherer)
}
