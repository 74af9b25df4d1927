//! Renames symbols in an ELF object.

use object::{
    Endian, Endianness, FileKind, SectionIndex,
    elf::{FileHeader32, FileHeader64, SHT_SYMTAB},
    read::elf::{FileHeader, SectionHeader, Sym},
};

/// `object`, with `prefix` before each symbol that is `chosen`. Any other format stays as it is.
pub(crate) fn prefix_symbols(
    object: &[u8],
    prefix: &str,
    chosen: &dyn Fn(&[u8]) -> bool,
) -> object::Result<Vec<u8>> {
    match FileKind::parse(object)? {
        FileKind::Elf32 => rename::<FileHeader32<Endianness>>(object, prefix, chosen),
        FileKind::Elf64 => rename::<FileHeader64<Endianness>>(object, prefix, chosen),
        _ => Ok(object.to_vec()),
    }
}

/// Appends a longer table of names to the file, so that nothing in it has to move.
fn rename<Header: FileHeader<Endian = Endianness>>(
    object: &[u8],
    prefix: &str,
    chosen: &dyn Fn(&[u8]) -> bool,
) -> object::Result<Vec<u8>> {
    let header = Header::parse(object)?;
    let endian = header.endian()?;
    let sections = header.sections(endian, object)?;
    let symbols = sections.symbols(endian, object, SHT_SYMTAB)?;
    let first_symbol: u64 = sections
        .section(symbols.section())?
        .sh_offset(endian)
        .into();
    let names_section = symbols.string_section();
    let mut names = (sections.section(names_section)?.data(endian, object)?).to_vec();

    let mut renamed = object.to_vec();
    let mut write = |place: usize, width: usize, value: usize| {
        let bytes = &mut renamed[place..place + width];
        bytes.copy_from_slice(&(value as u64).to_le_bytes()[..width]);
        if endian.is_big_endian() {
            bytes.reverse();
        }
    };
    for (index, symbol) in symbols.iter().enumerate() {
        let name = symbol.name(endian, symbols.strings())?;
        if chosen(name) {
            // A symbol starts with the offset of its name.
            let place = first_symbol as usize + index * size_of::<Header::Sym>();
            write(place, 4, names.len());
            names.extend([prefix.as_bytes(), name, b"\0"].concat());
        }
    }
    let first_section: u64 = header.e_shoff(endian).into();
    let place_of = |section: SectionIndex| {
        first_section as usize + section.0 * size_of::<Header::SectionHeader>()
    };
    // A linker's plugin would find the old names in the bitcode, so that section loses its name.
    if let Some((bitcode, _)) = sections.section_by_name(endian, b".llvmbc") {
        write(place_of(bitcode), 4, 0);
    }
    // A section's header has its offset and its size after 8 bytes and two words.
    let (section, word) = (place_of(names_section), size_of::<Header::Word>());
    write(section + 8 + 2 * word, word, object.len());
    write(section + 8 + 3 * word, word, names.len());
    renamed.extend(names);
    Ok(renamed)
}
