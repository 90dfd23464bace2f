//! Sends the log to standard error and, if asked, to size-capped files.

use super::Failure;
use crate::config;
use log::LevelFilter;
use log4rs::{
    Config, Handle,
    append::{
        console::{ConsoleAppender, Target},
        rolling_file::{
            RollingFileAppender,
            policy::compound::{CompoundPolicy, roll::fixed_window::FixedWindowRoller, trigger::size::SizeTrigger},
        },
    },
    config::{Appender, Root},
    encode::pattern::PatternEncoder,
};
use std::{path::Path, sync::OnceLock};

const FILE_BYTES: u64 = 4 << 20;
const OLDER_FILES: u32 = 3;

static HANDLE: OnceLock<Option<Handle>> = OnceLock::new();

fn encoder() -> Box<PatternEncoder> {
    Box::new(PatternEncoder::new("{d(%Y-%m-%dT%H:%M:%S%.3fZ)(utc)} {l:<5} {m}{n}"))
}

fn file_appender(path: &Path) -> Result<RollingFileAppender, Box<dyn std::error::Error + Send + Sync>> {
    let roller = FixedWindowRoller::builder().base(1).build(&format!("{}.{{}}", path.display()), OLDER_FILES)?;
    let policy = CompoundPolicy::new(Box::new(SizeTrigger::new(FILE_BYTES)), Box::new(roller));
    Ok(RollingFileAppender::builder().encoder(encoder()).build(path, Box::new(policy))?)
}

fn build(level: LevelFilter, file: Option<RollingFileAppender>) -> Config {
    let console = ConsoleAppender::builder().target(Target::Stderr).encoder(encoder()).build();
    let mut appenders = vec![Appender::builder().build("console", Box::new(console))];
    appenders.extend(file.map(|file| Appender::builder().build("file", Box::new(file))));
    let root = Root::builder().appenders(appenders.iter().map(Appender::name)).build(level);
    Config::builder().appenders(appenders).build_lossy(root).0
}

/// Warnings to standard error, until a configuration says more.
pub fn start_logging() {
    HANDLE.get_or_init(|| log4rs::init_config(build(LevelFilter::Warn, None)).ok());
}

pub fn configure_logging(config: &config::Log) -> Result<(), Failure> {
    let open = |path: &Path| {
        file_appender(path)
            .map_err(|error| Failure::Other(format!("cannot open `log.file` {}: {error}", path.display())))
    };
    let file = config.file.as_deref().map(open).transpose()?;
    if let Some(Some(handle)) = HANDLE.get() {
        handle.set_config(build(config.level, file));
    }
    Ok(())
}
