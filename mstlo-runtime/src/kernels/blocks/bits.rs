//! Loops over Booleans: 64 rows to a word, from the lowest bit.

/// The bit of each row. In a vector loop, to load it is cheaper than to shift by the row's index.
pub(crate) const BITS: [u64; 64] = {
    let (mut bits, mut row) = ([0; 64], 0);
    while row < 64 {
        bits[row] = 1 << row;
        row += 1;
    }
    bits
};

/// The first `rows` bits, of which there may be fewer than none or more than all.
#[inline(always)]
pub(crate) fn first_rows(rows: i64) -> u64 {
    ((1u128 << rows.clamp(0, 64)) - 1) as u64
}

/// The rows, or their negations.
#[inline(always)]
pub(crate) fn flip(word: u64, is_negated: bool) -> u64 {
    word ^ u64::from(is_negated).wrapping_neg()
}

/// The first true row and all after it.
#[inline(always)]
pub(crate) fn from_first(word: u64) -> u64 {
    word | word.wrapping_neg()
}

/// Sets the `width` rows after each true one, within the word.
#[inline(always)]
pub(crate) fn prolong(mut word: u64, width: i64) -> u64 {
    if width >= 63 {
        return from_first(word);
    }
    let mut covered = 0;
    while covered < width {
        let by = (covered + 1).min(width - covered);
        word |= word << by;
        covered += by;
    }
    word
}

/// 64 rows of `p S q`. It is the carry of an addition in which `q` generates and `p` propagates.
#[inline(always)]
pub(crate) fn since(p: u64, q: u64, before: bool) -> u64 {
    let sum = (p | q).wrapping_add(q).wrapping_add(u64::from(before));
    let carried_in = sum ^ (p | q) ^ q;
    q | (p & carried_in)
}

/// Whether an odd number of rows is true, up to each.
#[inline(always)]
pub(crate) fn parity(word: u64) -> u64 {
    (0..6).fold(word, |word, doubling| word ^ word << (1 << doubling))
}

#[inline(always)]
pub(crate) fn at(word: u64, row: usize) -> bool {
    word >> row & 1 == 1
}

/// Writes a Boolean for each row of `out`. `word` gives them, by the index of their word.
#[inline(always)]
pub(crate) fn unpack(word: impl Fn(usize) -> u64, out: &mut [bool]) {
    let (whole, rest) = out.as_chunks_mut::<64>();
    let bytes = |word: u64, out: &mut [[bool; 8]]| {
        for (index, rows) in out.iter_mut().enumerate() {
            *rows = UNPACKED[usize::from((word >> (8 * index)) as u8)];
        }
    };
    for (index, rows) in whole.iter_mut().enumerate() {
        bytes(word(index), rows.as_chunks_mut().0);
    }
    if !rest.is_empty() {
        let (last, (eights, rest)) = (word(whole.len()), rest.as_chunks_mut());
        bytes(last, eights);
        for (row, slot) in rest.iter_mut().enumerate() {
            *slot = at(last, 8 * eights.len() + row);
        }
    }
}

/// The bits of each byte, lowest first.
static UNPACKED: [[bool; 8]; 256] = {
    let mut table = [[false; 8]; 256];
    let mut index = 0;
    while index < 256 * 8 {
        table[index / 8][index % 8] = (index / 8) >> (index % 8) & 1 == 1;
        index += 1;
    }
    table
};
