//! Takes up a new configuration between two frames, or keeps the old one.

use super::{FrameLoop, HostSource, connect, open_control};
use crate::{
    config::Config,
    display::FailedRoutes,
    link::{Port, RecordingWriter},
    runtime::{Failure, Hosts, configure_logging, graphics::Graphics, watchdog::with_longer_watchdog, worker::lock},
    scenery::Scenery,
};
use std::sync::Arc;

impl FrameLoop {
    /// Says why a configuration was not taken up. With `on_screen`, that is all the screen shows until one is.
    pub fn refuse_config(&mut self, cause: &Failure, on_screen: bool) {
        let cause = cause.to_string();
        if lock(&self.monitor.status).config_error.replace(cause.clone()).as_ref() == Some(&cause) && on_screen {
            return;
        }
        log::error!("{cause}{}", if on_screen { "" } else { " (the old settings are kept)" });
        if on_screen {
            self.fault = Some(cause);
            self.refresh_setup();
        }
    }

    pub fn is_showing_fault(&self) -> bool {
        self.fault.is_some()
    }

    /// Takes up a new configuration or, if it cannot be made to work, goes back to the old one.
    pub fn reload(
        &mut self,
        config: Config,
        scenery: Arc<Scenery>,
        recorder: Option<&RecordingWriter>,
    ) -> Result<(), Failure> {
        let old_config = self.config.clone();
        let old_scenery = Arc::clone(&self.world.scenery);
        let fault = self.fault.take();
        // Closing ports and waiting for a database take time too, and not only rebuilding the passes.
        match with_longer_watchdog(|| self.apply_config(config, scenery, recorder)) {
            Ok(()) => {
                let mut status = lock(&self.monitor.status);
                status.config_error = None;
                status.reloads += 1;
                log::info!("took up the configuration");
            }
            Err(cause) => {
                self.fault = fault;
                if self.config != old_config || self.graphics.is_none() || !self.hosts.serves(&old_config.links) {
                    with_longer_watchdog(|| self.apply_config(old_config, old_scenery, recorder))?;
                }
                self.refuse_config(&cause, self.fault.is_some());
            }
        }
        Ok(())
    }

    fn apply_config(
        &mut self,
        config: Config,
        scenery: Arc<Scenery>,
        recorder: Option<&RecordingWriter>,
    ) -> Result<(), Failure> {
        if !self.hosts.serves(&config.links) {
            // The old ports are closed first, because the new ones may be the same.
            self.hosts = Hosts::live(&[], Vec::new());
            let ports = config.links.iter().map(Port::open).collect::<Result<_, _>>()?;
            (self.hosts, lock(&self.monitor.status).links) =
                connect(&config, HostSource::Ports(ports, recorder), &self.clock);
        }
        let old = std::mem::replace(&mut self.config, config);
        let size = lock(&self.monitor.status).setup.size;
        self.world.reconfigure([&old, &self.config], self.clock.now_s());
        if old.log != self.config.log {
            configure_logging(&self.config.log);
        }
        if old.control != self.config.control {
            self.control = open_control(&self.config, &self.monitor, size);
        }
        // A host's choice of database outranks the configured scenery.
        let takes_scenery = !Arc::ptr_eq(&scenery, &self.world.scenery) && !self.database_loader.has_loaded();
        if takes_scenery {
            self.world.scenery = scenery;
        }
        self.database_loader.reconfigure(&self.config);
        if old.display != self.config.display || self.graphics.is_none() {
            self.failed_routes = FailedRoutes::default();
            self.rebuild_graphics(|_| None)
        } else if takes_scenery
            || !old.can_reuse_graphics_of(&self.config)
            || (old.notice.pattern.is_some() && self.config.notice.pattern.is_none())
        {
            self.rebuild_graphics(|graphics| graphics.map(Graphics::into_devices))
        } else {
            self.refresh_setup();
            Ok(())
        }
    }
}
