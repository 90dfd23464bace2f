//! Tells the commands that steer the eye from all others, so that a link which only talks is not taken for one that steers.

use super::{
    World,
    commands::{Command, EntityUpdate, Navigation, OWNSHIP},
    limits::MAX_ATTACHMENT_DEPTH,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Steering {
    /// A simulator's pose, which it need not repeat while it holds.
    Pose,
    /// A receiver's position, which goes stale.
    Fix,
    /// Angles without a position.
    Attitude,
}

impl World {
    pub fn steering_of(&self, command: &Command) -> Option<Steering> {
        match *command {
            Command::Entity(EntityUpdate { id, .. })
            | Command::Move { id, .. }
            | Command::MoveAlongSurface { id, .. } => self.carries_main_view(id).then_some(Steering::Pose),
            Command::ViewOffset(offset) => {
                (offset.entity != OWNSHIP && self.carries_main_view(offset.entity)).then_some(Steering::Pose)
            }
            Command::Flight { .. } => Some(Steering::Pose),
            Command::Navigation(Navigation { lat_lon_deg: Some(_), .. }) => Some(Steering::Fix),
            Command::Navigation(Navigation { heading, pitch_deg, roll_deg, .. }) => {
                (heading.is_some() || pitch_deg.or(roll_deg).is_some()).then_some(Steering::Attitude)
            }
            _ => None,
        }
    }

    /// The ownship always counts, since a view falls back on it.
    fn carries_main_view(&self, id: u16) -> bool {
        let carriers =
            std::iter::successors(Some(self.settings.views[0].entity), |&carrier| self.entities.get(carrier)?.parent());
        id == OWNSHIP || carriers.take(MAX_ATTACHMENT_DEPTH + 1).any(|carrier| carrier == id)
    }
}
