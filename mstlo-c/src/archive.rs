//! Cuts Cargo's static library down to what the monitors need.
//!
//! Rust adds all of its compiler's helpers, and among them are `memcpy`, `sqrt` and `fmod`. A linker
//! would take those for the C program's own calls, in place of the C library's. So the unused are
//! left out, and the rest are renamed.

use std::{
    collections::{HashMap, HashSet},
    io::Cursor,
};

use anyhow::{Result, ensure};
use ar_archive_writer::{DEFAULT_OBJECT_READER, NewArchiveMember, write_archive_to_stream};
use object::{
    Object, ObjectSymbol,
    read::archive::{ArchiveFile, ArchiveKind},
};

use crate::elf::prefix_symbols;

/// Even a freestanding C program has these.
const FROM_C: [&str; 4] = ["memcmp", "memcpy", "memmove", "memset"];

struct Member<'a> {
    name: String,
    bytes: &'a [u8],
    defines: Vec<&'a str>,
    needs: Vec<&'a str>,
}

/// The objects of `package`, and the helpers that they call. An unusual format stays as it is.
pub(crate) fn prune(library: &[u8], package: &str) -> Result<Vec<u8>> {
    let archive = ArchiveFile::parse(library)?;
    let kind = match archive.kind() {
        ArchiveKind::Gnu => ar_archive_writer::ArchiveKind::Gnu,
        ArchiveKind::Bsd => ar_archive_writer::ArchiveKind::Darwin,
        ArchiveKind::Coff => ar_archive_writer::ArchiveKind::Coff,
        _ => return Ok(library.to_vec()),
    };
    let Ok(members) = read(&archive, library) else {
        return Ok(library.to_vec());
    };
    let kept = needed(&members, package);
    ensure!(!kept.is_empty(), "it has no object of `{package}`");
    let kept = || kept.iter().map(|&index| &members[index]);
    let helpers = kept().filter(|member| !member.name.starts_with(package));
    let helpers: HashSet<&[u8]> = (helpers.flat_map(|member| &member.defines))
        .map(|symbol| symbol.as_bytes())
        .collect();
    let rename = |member: &Member| {
        let bytes = prefix_symbols(member.bytes, "mstlo_", &|name| helpers.contains(name))?;
        let name = member.name.clone();
        Ok(NewArchiveMember::new(bytes, &DEFAULT_OBJECT_READER, name))
    };
    let kept = kept().map(rename).collect::<Result<Vec<_>>>()?;
    let mut pruned = Cursor::new(Vec::new());
    write_archive_to_stream(&mut pruned, &kept, kind, false, Some(false))?;
    Ok(pruned.into_inner())
}

fn read<'a>(archive: &ArchiveFile<'a>, library: &'a [u8]) -> object::Result<Vec<Member<'a>>> {
    let members = archive.members().map(|member| {
        let member = member?;
        let bytes = member.data(library)?;
        let (mut defines, mut needs) = (Vec::new(), Vec::new());
        for symbol in object::File::parse(bytes)?.symbols() {
            if symbol.is_undefined() {
                needs.push(symbol.name()?);
            } else if symbol.is_global() {
                defines.push(symbol.name()?);
            }
        }
        Ok(Member {
            name: String::from_utf8_lossy(member.name()).into_owned(),
            bytes,
            defines,
            needs,
        })
    });
    members.collect()
}

fn needed(members: &[Member], package: &str) -> Vec<usize> {
    let mut owners = HashMap::new();
    for (index, member) in members.iter().enumerate() {
        for &symbol in member.defines.iter().filter(|it| !FROM_C.contains(it)) {
            owners.entry(symbol).or_insert(index);
        }
    }
    let is_own = |index: &usize| members[*index].name.starts_with(package);
    let mut kept: Vec<usize> = (0..members.len()).filter(is_own).collect();
    let mut next = 0;
    while let Some(&index) = kept.get(next) {
        for owner in members[index].needs.iter().filter_map(|it| owners.get(it)) {
            if !kept.contains(owner) {
                kept.push(*owner);
            }
        }
        next += 1;
    }
    kept
}
