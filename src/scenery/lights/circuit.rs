//! The groups in which lights and day shapes are switched, and when each comes on by itself.

/// The numbers are the component ids of an entity's circuits; the scenery's have `SCENERY_BASE` added.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Circuit {
    Masthead = 1,
    /// Sidelights and stern light; an aircraft's position lights.
    Position,
    Anchor,
    NotUnderCommand,
    Restricted,
    Fishing,
    Towing,
    DeepDraught,
    /// Deck lights and the cabins' windows.
    Deck,
    /// A ship's searchlight, or an aircraft's landing lights.
    Searchlight,
    Strobes,
    /// The floodlights of a vessel that is not on passage. A host switches them with `Deck`, and not by themselves.
    Working,
    Ball = 20,
    TwoBalls,
    BallDiamondBall,
    TwoCones,
    Diamond,
    Cylinder,
    Cone,
    ThreeBalls,
    Marks = SCENERY_BASE + 1,
    Town,
    Floodlights,
    Approach,
    Runway,
    Papi,
}

const SCENERY_BASE: isize = 32;
use Circuit::*;

impl Circuit {
    pub const OF_ENTITY: [(&str, Self); 19] = [
        ("masthead", Masthead),
        ("position", Position),
        ("anchor", Anchor),
        ("not-under-command", NotUnderCommand),
        ("restricted", Restricted),
        ("fishing", Fishing),
        ("towing", Towing),
        ("deep-draught", DeepDraught),
        ("deck", Deck),
        ("searchlight", Searchlight),
        ("strobes", Strobes),
        ("ball", Ball),
        ("two-balls", TwoBalls),
        ("ball-diamond-ball", BallDiamondBall),
        ("two-cones", TwoCones),
        ("diamond", Diamond),
        ("cylinder", Cylinder),
        ("cone", Cone),
        ("three-balls", ThreeBalls),
    ];
    pub const OF_SCENERY: [(&str, Self); 6] = [
        ("marks", Marks),
        ("town", Town),
        ("floodlights", Floodlights),
        ("approach", Approach),
        ("runway", Runway),
        ("papi", Papi),
    ];

    pub fn of_entity(component: u16) -> Option<Self> {
        Self::OF_ENTITY.iter().map(|named| named.1).find(|&circuit| circuit as u16 == component)
    }

    pub fn of_scenery(component: u16) -> Option<Self> {
        Self::OF_SCENERY.get(usize::from(component).checked_sub(1)?).map(|named| named.1)
    }

    /// A tower turns these down on a clear night.
    pub fn is_dimmable(self) -> bool {
        matches!(self, Approach | Runway | Papi)
    }
}

/// A set of circuits, with one bit for each.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Circuits(u64);

impl Circuits {
    fn of(circuits: &[Circuit]) -> Self {
        Self(circuits.iter().fold(0, |bits, &circuit| bits | 1 << circuit as u64))
    }

    pub fn has(self, circuit: Circuit) -> bool {
        self.0 >> circuit as u64 & 1 == 1
    }
}

/// What a vessel is doing. The numbers are those of AIS.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum NavStatus {
    #[default]
    UnderWay = 0,
    AtAnchor,
    NotUnderCommand,
    Restricted,
    DeepDraught,
    Moored,
    Aground,
    Fishing,
    Sailing,
    Towing = 11,
}

impl NavStatus {
    pub const NAMES: [(&str, Self); 10] = [
        ("under-way", Self::UnderWay),
        ("at-anchor", Self::AtAnchor),
        ("not-under-command", Self::NotUnderCommand),
        ("restricted", Self::Restricted),
        ("deep-draught", Self::DeepDraught),
        ("moored", Self::Moored),
        ("aground", Self::Aground),
        ("fishing", Self::Fishing),
        ("sailing", Self::Sailing),
        ("towing", Self::Towing),
    ];

    pub fn from_number(number: u8) -> Option<Self> {
        Self::NAMES.iter().map(|named| named.1).find(|&status| status as u8 == number)
    }

    /// On passage, floodlights would dazzle the lookout and drown the navigation lights (COLREG rule 20).
    fn is_at_work(self) -> bool {
        matches!(self, Self::AtAnchor | Self::Moored | Self::Aground | Self::Fishing | Self::Restricted)
    }

    /// The lights and the day shapes that COLREG rules 23 to 30 ask for.
    fn lights_and_shapes(self) -> (&'static [Circuit], &'static [Circuit]) {
        match self {
            Self::UnderWay => (&[Masthead, Position], &[]),
            Self::AtAnchor => (&[Anchor], &[Ball]),
            Self::NotUnderCommand => (&[NotUnderCommand, Position], &[TwoBalls]),
            Self::Restricted => (&[Restricted, Masthead, Position], &[BallDiamondBall]),
            Self::DeepDraught => (&[DeepDraught, Masthead, Position], &[Cylinder]),
            Self::Moored => (&[], &[]),
            Self::Aground => (&[Anchor, NotUnderCommand], &[ThreeBalls]),
            Self::Fishing => (&[Fishing, Position], &[TwoCones]),
            Self::Sailing => (&[Position], &[]),
            Self::Towing => (&[Towing, Masthead, Position], &[Diamond]),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Switch {
    Off,
    On,
    Automatic,
}

/// The circuits that a host has forced on or off. The others are automatic.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Switches {
    on: Circuits,
    off: Circuits,
}

impl Switches {
    pub fn set(&mut self, circuit: Circuit, switch: Switch) {
        let bit = Circuits::of(&[circuit]).0;
        self.on.0 = self.on.0 & !bit | if switch == Switch::On { bit } else { 0 };
        self.off.0 = self.off.0 & !bit | if switch == Switch::Off { bit } else { 0 };
    }

    /// If `wanted`, turns the circuit on unless a host has forced it off.
    pub fn with_default_on(self, circuit: Circuit, wanted: bool) -> Self {
        Self { on: Circuits(self.on.0 | if wanted { Circuits::of(&[circuit]).0 } else { 0 }), ..self }
    }

    /// The circuits that are on. It is `dark` from sunset to sunrise.
    pub fn circuits(&self, status: NavStatus, dark: bool, poor_visibility: bool) -> Circuits {
        let (lights, shapes) = status.lights_and_shapes();
        let when = |condition: bool, circuits: &[Circuit]| if condition { Circuits::of(circuits).0 } else { 0 };
        let automatic = when(true, &[Strobes, Papi])
            | when(!dark, shapes)
            | when(dark, &[Town])
            | when(dark || poor_visibility, lights)
            | when(dark || poor_visibility, &[Deck, Marks, Floodlights, Approach, Runway]);
        let switched = Circuits((automatic | self.on.0) & !self.off.0);
        Circuits(switched.0 | when(switched.has(Deck) && status.is_at_work(), &[Working]))
    }
}
