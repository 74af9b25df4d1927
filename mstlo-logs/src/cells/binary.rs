//! The parts of binary records.

// Each format uses some of these.
#![cfg_attr(not(feature = "formats"), allow(dead_code))]

/// Text ends at its first zero.
pub fn until_zero(text: &[u8]) -> &[u8] {
    &text[..memchr::memchr(0, text).unwrap_or(text.len())]
}

/// `text` with a line feed for each line end.
pub fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Takes little-endian values from the front of a record; `None` past its end.
pub struct Fields<'a>(pub &'a [u8]);

impl<'a> Fields<'a> {
    #[inline]
    pub fn bytes(&mut self, length: usize) -> Option<&'a [u8]> {
        self.0.split_off(..length)
    }

    /// Passes over bytes, to take what follows them.
    #[inline]
    pub fn skip(&mut self, length: usize) -> Option<&mut Self> {
        self.bytes(length).map(|_| self)
    }

    #[inline]
    pub fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.bytes(N)?.try_into().ok()
    }

    #[inline]
    pub fn u8(&mut self) -> Option<u8> {
        self.array().map(u8::from_le_bytes)
    }

    #[inline]
    pub fn u16(&mut self) -> Option<u16> {
        self.array().map(u16::from_le_bytes)
    }

    #[inline]
    pub fn u64(&mut self) -> Option<u64> {
        self.array().map(u64::from_le_bytes)
    }

    pub fn u32(&mut self) -> Option<u32> {
        self.array().map(u32::from_le_bytes)
    }

    /// A number in groups of seven bits, the lowest first.
    pub fn varint(&mut self) -> Option<u64> {
        let length = 1 + self.0.iter().take(10).position(|&byte| byte < 0x80)?;
        let groups = self.bytes(length)?.iter().rev();
        Some(groups.fold(0, |number, byte| number << 7 | u64::from(byte & 0x7f)))
    }

    /// A varint whose lowest bit is the sign.
    pub fn zigzag(&mut self) -> Option<i64> {
        let number = self.varint()?;
        Some((number >> 1) as i64 ^ -((number & 1) as i64))
    }

    /// Bytes that follow their 32-bit count.
    pub fn counted(&mut self) -> Option<&'a [u8]> {
        let length = self.u32()?;
        self.bytes(length as usize)
    }

    pub fn text(&mut self) -> Option<String> {
        Some(String::from_utf8_lossy(self.counted()?).into_owned())
    }
}

/// Fills `records`, which each have `size` bytes, with those from number `first` on. `streams` has
/// the first bytes of all, then their second bytes, and so on.
pub fn interleave(streams: &[u8], size: usize, first: usize, records: &mut [u8]) {
    /// So many records stay in the cache while each stream is written to them.
    const STRIP: usize = 512;
    let count = streams.len() / size;
    for (strip, records) in records.chunks_mut(STRIP * size).enumerate() {
        let rows = records.len() / size;
        let stream = |place: usize| &streams[place * count + first + strip * STRIP..][..rows];
        for place in (0..size).step_by(4) {
            let records = records.chunks_exact_mut(size);
            if size < 4 {
                for (row, record) in records.enumerate() {
                    (0..size).for_each(|place| record[place] = stream(place)[row]);
                }
                continue;
            }
            // Four streams are joined by vector instructions. The last four may overlap earlier ones.
            let (place, mut words) = (place.min(size - 4), [0; STRIP]);
            let [a, b, c, d] = [0, 1, 2, 3].map(|next| stream(place + next));
            for (row, word) in words[..rows].iter_mut().enumerate() {
                *word = u32::from(a[row])
                    | u32::from(b[row]) << 8
                    | u32::from(c[row]) << 16
                    | u32::from(d[row]) << 24;
            }
            for (record, word) in records.zip(&words) {
                record[place..place + 4].copy_from_slice(&word.to_le_bytes());
            }
        }
    }
}
