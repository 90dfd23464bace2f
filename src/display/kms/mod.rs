//! Atomic KMS with no compositor. Where the driver allows, the GPU draws straight into the buffers that are shown.

mod card;
mod plane;
mod scan_out;

pub use card::survey_cards;

use super::{Display, DisplayError, Screen, Shown, TARGET_FORMAT, TARGET_USAGE};
use crate::{
    config::{self, Route},
    gpu::{Gpu, Image, ImageShape},
};
use card::Card;
use drm::{
    ClientCapability, Device as _,
    control::{Mode, connector},
};
use plane::Plane;
use scan_out::ScanOut;
use std::{io, rc::Rc};

struct Kms {
    buffers: [ScanOut; 2],
    plane: Plane,
    card: Card,
    /// On the copying route, the buffer that is not on the screen.
    copy_into: Option<usize>,
}

impl Screen for Kms {
    fn show(&mut self, target: usize, pixels: &[u8]) -> Result<Shown, DisplayError> {
        let index = self.copy_into.unwrap_or(target);
        if let Some(next) = &mut self.copy_into {
            self.buffers[index].copy_from(pixels);
            *next = 1 - index;
        }
        Ok(Shown::AtFlip(self.plane.flip(&self.card, self.buffers[index].framebuffer)?))
    }
}

pub fn open(gpu: &Rc<Gpu>, config: &config::Display) -> Result<Display, DisplayError> {
    let (card, connector) = card::find_display(config)?;
    let name = format!("kms {} {connector}", card.path.display());
    let mode = card::choose_mode(connector.modes(), config).ok_or_else(|| {
        DisplayError::Unavailable(format!("{name} has no progressive mode of at most 4096 pixels a side."))
    })?;
    let (size @ [width, height], refresh_hz) = (card::mode_size(&mode), card::refresh_hz(&mode));
    if size != [config.width, config.height] {
        log::warn!(
            "{connector} has no {}x{} mode; using its own {width}x{height}. `offing probe` lists the modes.",
            config.width,
            config.height
        );
    }
    let mut kms = take_over(card, &connector, &mode).map_err(|error| {
        let cure = match error.kind() {
            io::ErrorKind::PermissionDenied => {
                "Another program holds the display: stop it, or the desktop (`systemctl isolate multi-user.target`)."
            }
            _ => "Try another mode or connector; `offing probe` lists them.",
        };
        DisplayError::Unavailable(format!("cannot set {width}x{height} on {name}: {error}. {cure}"))
    })?;

    let imported = match config.route {
        Route::Copy => Err("`display.route` asks for it".into()),
        Route::Auto | Route::DmaBuf => import_targets(gpu, &kms, size).map_err(|error| error.to_string()),
    };
    let (refresh_s, timing) = (Some(refresh_hz.recip()), format!("{name} {width}x{height} at {refresh_hz:.2} Hz"));
    match imported {
        Ok(targets) => {
            let description = format!("{timing}, zero-copy through dma-buf");
            Ok(Display {
                targets,
                screen: Some(Box::new(kms)),
                next_target: 0,
                needs_read_back: false,
                refresh_s,
                description,
            })
        }
        Err(cause) if config.route == Route::DmaBuf => Err(DisplayError::Unavailable(format!(
            "no zero-copy route to {name}: {cause}. Set `display.route` to \"auto\" or \"copy\"."
        ))),
        Err(cause) => {
            kms.copy_into = Some(0);
            let description = format!("{timing}, copying into dumb buffers because {cause}");
            Ok(Display { refresh_s, description, ..Display::copying(gpu, size, Some(Box::new(kms)), &name)? })
        }
    }
}

/// Sets the mode, showing the second buffer, which is black.
fn take_over(card: Card, connector: &connector::Info, mode: &Mode) -> io::Result<Kms> {
    card.set_client_capability(ClientCapability::Atomic, true)?;
    let buffers = [ScanOut::new(&card, card::mode_size(mode))?, ScanOut::new(&card, card::mode_size(mode))?];
    let mut refusal = io::Error::other("no primary plane takes XRGB8888");
    for plane in Plane::candidates(&card, connector, mode)? {
        match plane.set_mode(&card, buffers[1].framebuffer) {
            Ok(()) => return Ok(Kms { buffers, plane, card, copy_into: None }),
            Err(error) => refusal = error,
        }
    }
    Err(refusal)
}

fn import_targets(gpu: &Rc<Gpu>, kms: &Kms, size: [u32; 2]) -> Result<Vec<Image>, DisplayError> {
    let shape = ImageShape::new(TARGET_FORMAT, size);
    let import = |buffer: &ScanOut| {
        Ok(Image::import(gpu, shape, TARGET_USAGE, buffer.export(&kms.card)?, buffer.pitch_bytes())?)
    };
    kms.buffers.iter().map(import).collect()
}
