//! The CAN frames that a logger stored in an MDF file.

use super::groups::{ChannelGroup, ChannelLayout, RawValue, Span};
use super::records::Records;
use crate::recordings::files::can::decode::Frame;

/// The bytes of a CAN FD frame, by its length code from 9 on.
const LONG_LENGTHS: [usize; 7] = [12, 16, 20, 24, 32, 48, 64];

/// The channels of a group whose records are data frames.
pub struct FrameChannels {
    bus: Option<ChannelLayout>,
    id: ChannelLayout,
    is_extended: Option<ChannelLayout>,
    length: Option<ChannelLayout>,
    length_code: Option<ChannelLayout>,
    pub data: Span,
}

impl FrameChannels {
    pub fn of(group: &ChannelGroup) -> Option<Self> {
        let member = |member: &str| {
            let is_it = |name: &str| name.strip_prefix("CAN_DataFrame.") == Some(member);
            let (_, layout) = group.channels.iter().find(|(name, _)| is_it(name))?;
            layout.clone().ok()
        };
        let RawValue::Bytes(data, None) = member("DataBytes")?.stored else {
            return None;
        };
        Some(Self {
            bus: member("BusChannel"),
            id: member("ID")?,
            is_extended: member("IDE"),
            length: member("DataLength"),
            length_code: member("DLC"),
            data,
        })
    }

    /// `data` may have bytes to spare. `bus` is where the name of the bus is put.
    #[inline]
    pub fn frame<'a>(
        &self,
        record: Records,
        time: i64,
        data: &'a [u8],
        bus: &'a mut (u32, Vec<u8>),
    ) -> Frame<'a> {
        let number = |reading: Option<&ChannelLayout>| Some(reading?.number(record)? as u32);
        let coded = |code: u32| match code as usize {
            code @ 9..=15 => LONG_LENGTHS[code - 9],
            code => code,
        };
        let length = number(self.length.as_ref()).map(|length| length as usize);
        let length = length.or_else(|| number(self.length_code.as_ref()).map(coded));
        let id = number(Some(&self.id)).unwrap_or(0);
        let channel = number(self.bus.as_ref()).unwrap_or(1);
        if bus.1.is_empty() || bus.0 != channel {
            *bus = (channel, format!("can{channel}").into());
        }
        // Some loggers set the highest bit of the identifier instead.
        let is_extended = id > 0x7ff || number(self.is_extended.as_ref()) == Some(1);
        let data = length.and_then(|length| data.get(..length)).unwrap_or(data);
        Frame::new(time, &bus.1, (id & 0x1fff_ffff, is_extended), data)
    }
}
