//! What version 2 puts round each block, so that one can be found and trusted without redb's tree.

use xxhash_rust::xxh3::xxh3_64;

use super::block::Block;

pub(super) const MARK: &[u8; 4] = b"\xB1blk";
/// The mark, the sum, the length, the index and the stamp.
pub(super) const HEAD_BYTES: usize = 26;
const SUM: std::ops::Range<usize> = 4..12;

#[derive(Debug)]
pub(super) struct Envelope {
    /// The number of the block's index.
    pub index: usize,
    /// Of two blocks, the one that was written later has the greater stamp.
    pub stamp: u64,
    pub block: Block,
}

pub(super) fn seal(block: &Block, index: usize, stamp: u64, output: &mut Vec<u8>) {
    output.extend(MARK);
    output.extend([0; 12]);
    output.extend((index as u16).to_le_bytes());
    output.extend(stamp.to_le_bytes());
    output.extend_from_slice(&block.low);
    block.encode(output);
    let length = output.len() as u32;
    output[SUM.end..][..4].copy_from_slice(&length.to_le_bytes());
    let sum = xxh3_64(&output[SUM.end..]);
    output[SUM].copy_from_slice(&sum.to_le_bytes());
}

/// The length that an envelope with this head claims to have.
pub(super) fn claimed_length(head: &[u8; HEAD_BYTES]) -> usize {
    u32::from_le_bytes([head[12], head[13], head[14], head[15]]) as usize
}

pub(super) fn open(bytes: &[u8], key_bytes: usize) -> Option<Envelope> {
    let (sum, rest) = bytes.strip_prefix(MARK)?.split_first_chunk()?;
    if u64::from_le_bytes(*sum) != xxh3_64(rest) {
        return None;
    }
    let (index, rest) = rest.get(4..)?.split_first_chunk()?;
    let (stamp, rest) = rest.split_first_chunk()?;
    let (low, rest) = rest.split_at_checked(key_bytes)?;
    Some(Envelope {
        index: u16::from_le_bytes(*index).into(),
        stamp: u64::from_le_bytes(*stamp),
        block: Block::decode(low, rest)?,
    })
}
