//! Makes the scenery in a folder beside its place, and puts it there in one step, so that none is ever half written.

use super::{BAKED_FILE, PLAN_FILE, REPORT_FILES};
use crate::{
    config::{ConfigError, MANIFEST_FILE, read_bytes},
    runtime::Failure,
};
use rustix::fs::{CWD, RenameFlags, renameat_with};
use std::{
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

pub struct OutFolder {
    path: PathBuf,
    /// It is removed, with whatever it then holds, when this is dropped.
    pub draft: PathBuf,
}

/// Whether replacing the folder would lose nothing that a person made.
fn is_untouched_import(path: &Path, names: &[String]) -> bool {
    let read = |name: &str| read_bytes(&path.join(name), 64 << 20).ok();
    let noted =
        || serde_json::from_slice::<serde_json::Value>(&read(REPORT_FILES[1])?).ok()?["manifest_crc32"].as_u64();
    let own = [MANIFEST_FILE, BAKED_FILE, PLAN_FILE, REPORT_FILES[0], REPORT_FILES[1]];
    names.iter().all(|name| own.contains(&name.as_str()))
        && read(MANIFEST_FILE).is_some_and(|manifest| noted() == Some(crc32fast::hash(&manifest).into()))
}

impl OutFolder {
    /// With `replaces`, a scenery that has been edited is replaced too. A folder that is no scenery never is.
    pub fn prepare(path: &Path, replaces: bool, inputs: &[PathBuf]) -> Result<Self, Failure> {
        let refuse = |message: &str| Err(ConfigError::new(path.display(), message).into());
        let failed = |error: io::Error| Failure::writing(path, error);
        let path = if path.exists() { path.canonicalize() } else { std::path::absolute(path) }.map_err(failed)?;
        if path.exists() {
            let Ok(entries) = path.read_dir() else {
                return refuse("is there already, and is no folder that can be read");
            };
            let names: Vec<String> =
                entries.flatten().map(|entry| entry.file_name().to_string_lossy().into()).collect();
            if inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input.starts_with(&path))) {
                return refuse("holds some of the files to import, which would be lost; choose another folder");
            }
            if !names.is_empty() && !names.iter().any(|name| name == MANIFEST_FILE) {
                return refuse("holds files and is no scenery; choose a new folder or an empty one");
            }
            if !names.is_empty() && !replaces && !is_untouched_import(&path, &names) {
                return refuse(
                    "holds a scenery that has been edited or added to; choose another folder, or give --replace",
                );
            }
        }
        let Some(name) = path.file_name() else { return refuse("is no name for a folder") };
        let draft = path.with_file_name(format!(".{}.importing-{}", name.to_string_lossy(), std::process::id()));
        fs::create_dir_all(&draft).map_err(failed)?;
        Ok(Self { path, draft })
    }

    pub fn write(&self, name: &str, write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>) -> Result<(), Failure> {
        let written = File::create(self.draft.join(name)).map(BufWriter::new).and_then(|mut file| {
            write(&mut file)?;
            file.flush()?;
            file.get_ref().sync_all()
        });
        written.map_err(|error| Failure::writing(&self.path.join(name), error))
    }

    pub fn finish(self) -> Result<(), Failure> {
        let moved = if !self.path.exists() {
            fs::rename(&self.draft, &self.path)
        } else if renameat_with(CWD, &self.draft, CWD, &self.path, RenameFlags::EXCHANGE).is_ok() {
            Ok(())
        } else {
            // Some file systems cannot exchange two folders. The old one is then kept whole until the new one is there.
            let old = self.draft.with_extension("replaced");
            fs::rename(&self.path, &old).and_then(|()| match fs::rename(&self.draft, &self.path) {
                Ok(()) => fs::remove_dir_all(&old),
                Err(error) => fs::rename(&old, &self.path).and(Err(error)),
            })
        };
        moved.map_err(|error| Failure::writing(&self.path, error))
    }
}

impl Drop for OutFolder {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.draft);
    }
}
