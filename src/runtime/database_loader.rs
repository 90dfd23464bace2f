//! Loads the sceneries that a host asks for, while the picture keeps running.

use super::worker::Worker;
use crate::{config::Config, scenery::Scenery, world::World};
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq)]
struct LoadRequest {
    number: i8,
    /// It makes a second request for one number a new one.
    serial: u64,
}

enum LoadOutcome {
    Loaded(Arc<Scenery>),
    /// There is only the one scenery, which answers to any number.
    Kept,
    Failed,
}

struct Databases {
    config: Config,
    outcome: Option<(i8, LoadOutcome)>,
}

impl Databases {
    fn load(&mut self, LoadRequest { number, .. }: LoadRequest) {
        let outcome = if self.config.databases.is_empty() {
            log::info!(
                "the host asked for database {number}; with no [[database]] tables, the one scenery stands for it"
            );
            LoadOutcome::Kept
        } else {
            let scenery = self.read(number).inspect_err(|cause| log::warn!("cannot load database {number}: {cause}"));
            scenery.map_or(LoadOutcome::Failed, |scenery| LoadOutcome::Loaded(scenery.into()))
        };
        self.outcome = Some((number, outcome));
    }

    fn read(&self, number: i8) -> Result<Scenery, String> {
        let entry = self.config.databases.iter().find(|entry| entry.0 == number);
        let (_, scenery) = entry.ok_or("there is no [[database]] with that number")?;
        Scenery::from_config(&Config { scenery: scenery.clone(), ..self.config.clone() })
            .map_err(|error| error.to_string())
    }
}

pub struct DatabaseLoader {
    worker: Worker<LoadRequest, Databases>,
    requests: u64,
    has_loaded: bool,
}

impl DatabaseLoader {
    pub fn new(config: &Config) -> Self {
        let databases = Databases { config: config.clone(), outcome: None };
        Self { worker: Worker::in_background(databases, Databases::load), requests: 0, has_loaded: false }
    }

    /// Waits for a load that is under way, and takes later ones from `config`.
    pub fn reconfigure(&mut self, config: &Config) {
        self.worker.wait().config = config.clone();
    }

    /// Whether the world's scenery is one that a host asked for.
    pub fn has_loaded(&self) -> bool {
        self.has_loaded
    }

    /// Starts the load that a host wants, and gives the world one that is finished; with `waits`, both in one call.
    /// Returns whether the world has a new scenery, for which the frame builder must be made anew.
    pub fn update(&mut self, world: &mut World, waits: bool) -> bool {
        let requested = world.database.take_requested();
        if let Some(number) = requested {
            self.requests += 1;
            self.worker.request(LoadRequest { number, serial: self.requests });
        }
        if !waits && (requested.is_some() || !self.worker.is_idle()) {
            return false;
        }
        let Some((number, outcome)) = self.worker.wait().outcome.take() else { return false };
        world.database.finish(number, !matches!(outcome, LoadOutcome::Failed));
        let LoadOutcome::Loaded(scenery) = outcome else { return false };
        world.scenery = scenery;
        self.has_loaded = true;
        true
    }
}
