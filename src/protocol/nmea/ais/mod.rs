//! Reads AIS (ITU-R M.1371) in VDM and VDO sentences.

mod commands;
mod fragments;
mod message;

pub use fragments::{Assembler, Reassembly};
pub use message::AisMessage;
