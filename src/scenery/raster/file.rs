//! A raster's file and the small files that lie beside it, in a folder or in a zip archive.

use crate::config::{ConfigError, decode_text, read_bytes};
use flate2::read::{DeflateDecoder, GzDecoder};
use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder, ZipSliceArchive};
use std::{
    io::Read,
    path::{Path, PathBuf},
    rc::Rc,
};

/// The limit for a file, both as it is stored and unpacked.
const MAX_RASTER_FILE_BYTES: u64 = 256 << 20;
const MAX_SIDECAR_BYTES: u64 = 1 << 20;
const MAX_ARCHIVE_MEMBERS: usize = 4096;

struct Member {
    path: PathBuf,
    is_readable: bool,
    is_deflated: bool,
    entry: ZipArchiveEntryWayfinder,
}

struct Archive {
    zip: ZipSliceArchive<Vec<u8>>,
    members: Vec<Member>,
}

pub struct RasterFile {
    /// The file on the disk.
    path: PathBuf,
    /// Its name once it is unpacked.
    pub name: PathBuf,
    archive: Option<Rc<Archive>>,
    is_gzipped: bool,
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

fn damaged(error: impl std::fmt::Display) -> String {
    format!("is a damaged archive: {error}")
}

fn too_large(max_bytes: u64) -> String {
    format!("unpacks to more than the limit of {} MiB", max_bytes >> 20)
}

fn unpack(reader: impl Read, max_bytes: u64) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    reader.take(max_bytes + 1).read_to_end(&mut bytes).map_err(damaged)?;
    if bytes.len() as u64 > max_bytes { Err(too_large(max_bytes)) } else { Ok(bytes) }
}

impl Archive {
    fn new(bytes: Vec<u8>) -> Result<Self, String> {
        let zip = ZipArchive::from_slice(bytes).map_err(damaged)?;
        let mut members = Vec::new();
        let mut entries = zip.entries();
        while let Some(entry) = entries.next_entry().map_err(damaged)? {
            let is_deflated = entry.compression_method() == CompressionMethod::DEFLATE;
            members.push(Member {
                path: String::from_utf8_lossy(entry.file_path().as_ref()).into_owned().into(),
                is_readable: is_deflated || entry.compression_method() == CompressionMethod::STORE,
                is_deflated,
                entry: entry.wayfinder(),
            });
            if members.len() > MAX_ARCHIVE_MEMBERS {
                return Err(format!("holds more than the limit of {MAX_ARCHIVE_MEMBERS} files"));
            }
        }
        // macOS adds a hidden file of the same name for each real one.
        members.retain(|member| !member.path.file_name().unwrap_or_default().to_string_lossy().starts_with("._"));
        Ok(Self { zip, members })
    }

    fn read(&self, path: &Path, max_bytes: u64) -> Option<Result<Vec<u8>, String>> {
        let member = self.members.iter().find(|member| member.path.as_os_str().eq_ignore_ascii_case(path))?;
        if !member.is_readable {
            return Some(Err("is packed by another method than deflate; unzip it".into()));
        }
        if member.entry.uncompressed_size_hint() > max_bytes {
            return Some(Err(too_large(max_bytes)));
        }
        Some(self.zip.get_entry(member.entry).map_err(damaged).and_then(|entry| match member.is_deflated {
            true => unpack(entry.verifying_reader(DeflateDecoder::new(entry.data())), max_bytes),
            false => unpack(entry.verifying_reader(entry.data()), max_bytes),
        }))
    }
}

impl RasterFile {
    /// The file at `path` or, if that is a zip archive, all the files in it.
    pub fn all_at(path: &Path) -> Result<Vec<Self>, ConfigError> {
        Self::unpacking(path, has_extension(path, "zip"), has_extension(path, "gz"))
    }

    /// Like `all_at`, but an archive is known by its first bytes and not by its name.
    #[cfg(feature = "import")]
    pub fn all_by_content(path: &Path) -> Result<Vec<Self>, ConfigError> {
        let mut start = Vec::new();
        let read = std::fs::File::open(path).and_then(|file| file.take(4).read_to_end(&mut start));
        read.map_err(|error| ConfigError::new(path.display(), format!("cannot be read: {error}")))?;
        Self::unpacking(path, start == b"PK\x03\x04", start.starts_with(b"\x1f\x8b\x08"))
    }

    fn unpacking(path: &Path, is_zip: bool, is_gzipped: bool) -> Result<Vec<Self>, ConfigError> {
        if !is_zip {
            let name = if has_extension(path, "gz") { path.with_extension("") } else { path.into() };
            return Ok(vec![Self { path: path.into(), name, archive: None, is_gzipped }]);
        }
        let archive = Archive::new(read_bytes(path, MAX_RASTER_FILE_BYTES)?);
        let archive = Rc::new(archive.map_err(|cause| ConfigError::new(path.display(), cause))?);
        let file = |member: &Member| Self {
            path: path.into(),
            name: member.path.clone(),
            archive: Some(Rc::clone(&archive)),
            is_gzipped: false,
        };
        Ok(archive.members.iter().map(file).collect())
    }

    pub fn is_in_archive(&self) -> bool {
        self.archive.is_some()
    }

    /// Its name without folders, safe to print.
    pub fn short_name(&self) -> String {
        self.name.file_name().unwrap_or_default().to_string_lossy().escape_debug().to_string()
    }

    pub fn extension(&self) -> String {
        self.name.extension().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    /// What an error calls it.
    pub fn origin(&self) -> String {
        match self.archive {
            Some(_) => format!("{} in {}", self.short_name(), self.path.display()),
            None => self.path.display().to_string(),
        }
    }

    pub fn error(&self, cause: String) -> ConfigError {
        ConfigError::new(self.origin(), cause)
    }

    pub fn bytes(&self) -> Result<Vec<u8>, ConfigError> {
        let unpacked = match self.archive.as_ref().and_then(|archive| archive.read(&self.name, MAX_RASTER_FILE_BYTES)) {
            Some(unpacked) => unpacked,
            None if !self.is_gzipped => return read_bytes(&self.path, MAX_RASTER_FILE_BYTES),
            None => unpack(GzDecoder::new(&read_bytes(&self.path, MAX_RASTER_FILE_BYTES)?[..]), MAX_RASTER_FILE_BYTES),
        };
        unpacked.map_err(|cause| self.error(cause))
    }

    /// The text of the file that has this one's name with another extension, if there is one.
    pub fn sidecar(&self, extension: &str) -> Result<Option<String>, String> {
        let paths = [extension.to_lowercase(), extension.to_uppercase()].map(|ending| self.name.with_extension(ending));
        let bytes = match &self.archive {
            Some(archive) => archive.read(&paths[0], MAX_SIDECAR_BYTES),
            None => paths.iter().find(|path| path.is_file()).map(|path| {
                read_bytes(path, MAX_SIDECAR_BYTES).map_err(|_| "cannot be read, or is larger than 1 MiB".into())
            }),
        };
        let text = bytes.map(|bytes| Ok::<_, String>(decode_text(&bytes?)?)).transpose();
        text.map_err(|cause| format!("has a .{extension} file that {cause}"))
    }
}
