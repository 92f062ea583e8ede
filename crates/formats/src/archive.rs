//! Zip archives, of which several formats are made.

use std::{fs::File, io::BufReader};

use zip::{ZipArchive, result::ZipError};

use crate::{Problem, file::Stored, format::PICKLE};

#[derive(PartialEq, Eq)]
pub(crate) enum Archive {
    Arrays,
    Workbook,
    Map,
}

pub(crate) fn open(file: &Stored) -> Result<ZipArchive<BufReader<File>>, Problem> {
    ZipArchive::new(BufReader::new(file.open()?)).map_err(problem)
}

pub(crate) fn problem(error: ZipError) -> Problem {
    match error {
        ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => Problem::Unread {
            format: "an archive with a password or an unusual compression",
            advice: "save it again without those",
        },
        _ => Problem::damaged("the archive's list of contents does not fit it"),
    }
}

/// Whether it is a shapefile or KML, and not one of the shadows that macOS adds.
pub(crate) fn is_map_member(name: &str) -> bool {
    let lower = name.to_lowercase();
    (lower.ends_with(".shp") || lower.ends_with(".kml")) && !name.starts_with("__MACOSX/")
}

/// By the names of its members.
pub(crate) fn kind(file: &Stored) -> Result<Archive, Problem> {
    let mut archive = open(file)?;
    let mut problem = Problem::Unread { format: "a zip archive", advice: "unpack it, and name the folder" };
    for at in 0..archive.len() {
        let member = archive.by_index_raw(at).map_err(self::problem)?;
        match member.name_raw() {
            name if name.ends_with(b".npy") => return Ok(Archive::Arrays),
            b"xl/workbook.xml" => return Ok(Archive::Workbook),
            name if name.ends_with(b"/data.pkl") => return Err(PICKLE),
            name if is_map_member(&String::from_utf8_lossy(name)) => return Ok(Archive::Map),
            b"xl/workbook.bin" | b"content.xml" => {
                problem = Problem::Unread { format: "an .xlsb or .ods workbook", advice: "save it as .xlsx or CSV" };
            }
            _ => {}
        }
    }
    Err(problem)
}
