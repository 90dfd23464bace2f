//! How a packet's fields lie in its bytes. A version of CIGI is a column of these tables.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Version {
    /// 3.2 and 3.3, which differ only in bits that 3.2 leaves clear.
    V3,
    V4,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ByteOrder {
    Little,
    Big,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dialect {
    pub version: Version,
    pub order: ByteOrder,
}

pub struct Header {
    pub opcode: u16,
    pub size: usize,
}

impl Dialect {
    pub fn read_header(self, bytes: &[u8]) -> Option<Header> {
        match (self.version, bytes) {
            (Version::V3, &[opcode, size, ..]) => Some(Header { opcode: opcode.into(), size: size.into() }),
            (Version::V4, [_, _, _, _, ..]) => {
                let [size, opcode] = [0, 2].map(|offset| u16::read(bytes, at(offset), self.order));
                Some(Header { opcode, size: size.into() })
            }
            _ => None,
        }
    }

    pub fn write_header(self, header: &Header, bytes: &mut [u8]) {
        match self.version {
            Version::V3 => bytes[..2].copy_from_slice(&[header.opcode as u8, header.size as u8]),
            Version::V4 => {
                (header.size as u16).write(bytes, at(0), self.order);
                header.opcode.write(bytes, at(2), self.order);
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Absent,
    Bytes { offset: usize },
    Bits { offset: usize, lowest: u8, count: u8 },
}

/// For a field or a packet that a version lacks. Such a field reads as zero.
pub const ABSENT: Place = Place::Absent;
pub const NO_PACKET: (u16, usize) = (0, 0);

pub const fn at(offset: usize) -> Place {
    Place::Bytes { offset }
}

pub const fn bits(offset: usize, lowest: u8, count: u8) -> Place {
    Place::Bits { offset, lowest, count }
}

pub const fn bit(offset: usize, lowest: u8) -> Place {
    bits(offset, lowest, 1)
}

/// A number on the wire. Callers have checked that the packet is as long as its layout.
pub trait Field: Sized {
    fn read(packet: &[u8], place: Place, order: ByteOrder) -> Self;
    fn write(self, packet: &mut [u8], place: Place, order: ByteOrder);
}

macro_rules! fields {
    ($($number:ty),*) => {$(
        impl Field for $number {
            #[inline(always)]
            fn read(packet: &[u8], place: Place, order: ByteOrder) -> Self {
                match place {
                    Place::Absent => Self::default(),
                    Place::Bits { offset, lowest, count } => (packet[offset] >> lowest & !(u8::MAX << count)) as Self,
                    Place::Bytes { offset } => {
                        let bytes = std::array::from_fn(|index| packet[offset + index]);
                        if order == ByteOrder::Big { Self::from_be_bytes(bytes) } else { Self::from_le_bytes(bytes) }
                    }
                }
            }

            fn write(self, packet: &mut [u8], place: Place, order: ByteOrder) {
                match place {
                    Place::Absent => {}
                    Place::Bits { offset, lowest, count } => packet[offset] |= (self as u8 & !(u8::MAX << count)) << lowest,
                    Place::Bytes { offset } => {
                        let bytes = if order == ByteOrder::Big { self.to_be_bytes() } else { self.to_le_bytes() };
                        packet[offset..][..bytes.len()].copy_from_slice(&bytes);
                    }
                }
            }
        }
    )*};
}
fields!(u8, i8, u16, u32, f32, f64);

/// Declares the packets: a struct each, and `Packet` to read and write them. Every `[..]` has an entry per version.
macro_rules! packets {
    ($($name:ident [$($header:expr),+] { $($field:ident: $type:ty = [$($place:expr),+],)* })*) => {
        $(
            #[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize)]
            pub struct $name { $(pub $field: $type,)* }
        )*

        #[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
        #[serde(tag = "type", content = "fields", rename_all = "snake_case")]
        pub enum Packet {
            $($name($name),)*
            IgMessage(super::IgMessage),
            /// One that offing does not read.
            Skipped { opcode: u16, size: usize },
        }

        impl Packet {
            /// `None` if `bytes` is too short for the packet that `opcode` names. A longer one is legal.
            pub fn read(dialect: Dialect, opcode: u16, bytes: &[u8]) -> Option<Self> {
                if dialect.version == Version::V3 { Self::read_in::<0>(dialect, opcode, bytes) } else { Self::read_in::<1>(dialect, opcode, bytes) }
            }

            /// With the column a constant, the tables are folded away.
            fn read_in<const COLUMN: usize>(dialect: Dialect, opcode: u16, bytes: &[u8]) -> Option<Self> {
                let column = COLUMN;
                $(if let (known, size @ 1..) = [$($header),+][column] && known == opcode {
                    let bytes = bytes.get(..size)?;
                    return Some(Self::$name($name {
                        $($field: Field::read(bytes, [$($place),+][column], dialect.order),)*
                    }));
                })*
                Some(super::IgMessage::read(dialect, opcode, bytes).map_or(Self::Skipped { opcode, size: bytes.len() }, Self::IgMessage))
            }

            /// The least size of the packet that `opcode` names.
            pub fn least_size(version: Version, opcode: u16) -> usize {
                $(if let (known, size @ 1..) = [$($header),+][version as usize] && known == opcode {
                    return size;
                })*
                8
            }

            pub fn lacks(&self, version: Version, field: &str) -> bool {
                match self {
                    $(Self::$name(_) => [$((stringify!($field), [$($place),+][version as usize])),*].contains(&(field, ABSENT)),)*
                    Self::IgMessage(_) | Self::Skipped { .. } => false,
                }
            }

            /// Writes the packet at the start of `out` and returns its size, or 0 if it does not fit.
            pub fn write(&self, dialect: Dialect, out: &mut [u8]) -> usize {
                let column = dialect.version as usize;
                match self {
                    $(Self::$name(packet) => {
                        let (opcode, size) = [$($header),+][column];
                        let header = Header { opcode, size };
                        let Some(out) = out.get_mut(..size).filter(|_| size > 0) else { return 0 };
                        out.fill(0);
                        dialect.write_header(&header, out);
                        $(packet.$field.write(out, [$($place),+][column], dialect.order);)*
                        header.size
                    })*
                    Self::IgMessage(message) => message.write(dialect, out),
                    Self::Skipped { .. } => 0,
                }
            }
        }
    };
}
pub(super) use packets;
