//! Faults and devices that a test machine cannot produce, staged on request by `OFFING_DRILL`.
//! It may name several, with commas between them.

#[derive(Clone, Copy)]
pub enum Drill {
    /// The tenth frame fails as if the GPU had been reset.
    LostDevice,
    /// The tenth frame never ends.
    Hang,
    /// The `vulkan` route presents to a surface with no display.
    Headless,
    /// A software driver is left to compile each shader at its first use, since all of them take an emulator minutes.
    LateCompile,
    /// `bench` only compiles the pipelines, and prints what the driver says of them.
    Statistics,
    /// `bench` prints what each pipeline draws in a mean frame of each scene.
    Census,
    /// `bench` prints the pipelines' handles and each frame's processor times, to go between a driver tap's lines.
    /// With `Statistics`, it prints those too, and still draws.
    Frames,
}

impl Drill {
    pub const FRAME: u64 = 10;

    pub fn is_on(self) -> bool {
        std::env::var("OFFING_DRILL").is_ok_and(|names| names.split(',').any(|name| name == self.name()))
    }

    fn name(self) -> &'static str {
        match self {
            Self::LostDevice => "lost-device",
            Self::Hang => "hang",
            Self::Headless => "headless",
            Self::LateCompile => "late-compile",
            Self::Statistics => "statistics",
            Self::Census => "census",
            Self::Frames => "frames",
        }
    }
}
