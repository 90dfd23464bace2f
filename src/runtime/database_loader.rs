//! Loads the sceneries that a host asks for, while the picture keeps running.

use super::{Failure, FrameBuilder, worker::Worker};
use crate::{
    config::{Config, DisplayConfig},
    display::Display,
    gpu::Gpu,
    render::Renderer,
    scenery::Scenery,
    world::World,
};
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
    /// Whether the driver is to compile a scenery's pipelines before it is handed over.
    precompiles: bool,
    outcome: Option<(i8, LoadOutcome)>,
}

/// Builds a scenery's passes on a device of its own, and throws them away. The driver keeps what it has compiled in its
/// cache on disk, where the frame thread then finds it.
fn precompile(config: &Config, scenery: &Scenery) -> Result<(), Failure> {
    let gpu = Gpu::open(config.display.gpu.as_deref())?;
    let display = Display::offscreen(&gpu, &DisplayConfig { width: 256, height: 144, ..config.display.clone() })?;
    let details = FrameBuilder::details(&gpu, config);
    Ok(gpu.noting_pipelines(|| Renderer::new(&gpu, config, scenery, details, &display.targets))?.warm_up(&gpu)?)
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
            if let Some(Err(cause)) =
                scenery.as_ref().ok().filter(|_| self.precompiles).map(|new| precompile(&self.config, new))
            {
                log::info!("database {number} may hold the picture, since it was not compiled ahead: {cause}");
            }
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
    /// A scenery that is loaded and not yet drawn, and its number.
    arriving: Option<(i8, Arc<Scenery>)>,
    has_loaded: bool,
}

impl DatabaseLoader {
    /// `is_live` says whether a picture runs meanwhile.
    pub fn new(config: &Config, is_live: bool) -> Self {
        let databases = Databases { config: config.clone(), precompiles: is_live, outcome: None };
        Self {
            worker: Worker::in_background(databases, Databases::load),
            requests: 0,
            arriving: None,
            has_loaded: false,
        }
    }

    /// Waits for a load that is under way, and takes later ones from `config`.
    pub fn reconfigure(&mut self, config: &Config) {
        self.worker.wait().config = config.clone();
    }

    /// Whether the world's scenery is one that a host asked for.
    pub fn has_loaded(&self) -> bool {
        self.has_loaded
    }

    /// Starts the load that a host wants, and returns a scenery that is ready until `hand_over` is called. With `waits`,
    /// one call does both.
    pub fn poll(&mut self, world: &mut World, waits: bool) -> Option<&Arc<Scenery>> {
        let requested = world.database.take_requested();
        if let Some(number) = requested {
            self.requests += 1;
            self.arriving = None;
            self.worker.request(LoadRequest { number, serial: self.requests });
        }
        if waits || (requested.is_none() && self.worker.is_idle()) {
            match self.worker.wait().outcome.take() {
                Some((number, LoadOutcome::Loaded(scenery))) => self.arriving = Some((number, scenery)),
                Some((number, outcome)) => world.database.finish(number, matches!(outcome, LoadOutcome::Kept)),
                None => {}
            }
        }
        self.arriving.as_ref().map(|(_, scenery)| scenery)
    }

    /// Gives the world the scenery that is ready, if there is one.
    pub fn hand_over(&mut self, world: &mut World) {
        if let Some((number, scenery)) = self.arriving.take() {
            world.database.finish(number, true);
            world.scenery = scenery;
            self.has_loaded = true;
        }
    }
}
