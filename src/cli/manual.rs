//! `offing manual`.

use super::{Command, save};
use crate::runtime::Failure;
use clap::CommandFactory;
use clap_complete::Shell;
use std::{
    fs,
    path::{Path, PathBuf},
};

#[derive(clap::Args)]
pub struct Arguments {
    /// Laid out like /usr/share or ~/.local/share
    folder: PathBuf,
}

pub fn run(Arguments { folder }: Arguments) -> Result<(), Failure> {
    let make = |name: &str| {
        let path = Path::join(&folder, name);
        fs::create_dir_all(&path).map_err(|error| Failure::writing(&path, error)).map(|()| path)
    };
    let pages = make("man/man1")?;
    clap_mangen::generate_to(Command::command(), &pages).map_err(|error| Failure::writing(&pages, error))?;
    for (shell, place, name) in [
        (Shell::Bash, "bash-completion/completions", "offing"),
        (Shell::Zsh, "zsh/vendor-completions", "_offing"),
        (Shell::Fish, "fish/vendor_completions.d", "offing.fish"),
    ] {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Command::command(), "offing", &mut script);
        save(&make(place)?.join(name), &script)?;
    }
    Ok(())
}
