//! Any definition, and after a zero any message of it, is decoded or refused with a message.
#![no_main]

mod recording;

fn counted(bytes: &[u8]) -> Vec<u8> {
    [&(bytes.len() as u32).to_le_bytes(), bytes].concat()
}

fn record(opcode: u8, parts: &[&[u8]]) -> Vec<u8> {
    let body = parts.concat();
    [&[opcode], &(body.len() as u64).to_le_bytes()[..], &body].concat()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let zero = bytes.iter().position(|&byte| byte == 0);
    let (definition, message) = bytes.split_at(zero.unwrap_or(bytes.len()));
    let schema = [&b"p/msg/T"[..], b"ros2msg", definition].map(counted);
    let channel = [&b"/a"[..], b"cdr", b""].map(counted);
    let records = [
        b"\x89MCAP0\r\n".to_vec(),
        record(3, &[&[1, 0], &schema.concat()]),
        record(4, &[&[0, 0, 1, 0], &channel.concat()]),
        record(5, &[&[0; 22], message]),
        record(15, &[&[0; 4]]),
    ];
    recording::exercise(&records.concat());
});
