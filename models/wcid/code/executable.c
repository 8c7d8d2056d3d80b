/* Structures are copied out, as a damaged file need not align them. */
#include "wcid/code/executable.h"

#include <elf.h>
#include <string.h>

#define CUT_OFF "the executable is cut off"
#define DAMAGED "the executable is damaged"
#define ONLY "; --program reads ELF executables for x86-64"

enum { MAX_SEGMENTS = 256 };

static bool starts_with(const uint8_t *bytes, size_t size, const char *mark)
{
    return size >= strlen(mark) && memcmp(bytes, mark, strlen(mark)) == 0;
}

static const char *name_stranger(const uint8_t *bytes, size_t size)
{
    static const struct {
        const char *mark, *cause;
    } strangers[] = {
        {"#!", "the file is a script, perhaps a wrapper; name the executable that it starts"},
        {"MZ", "the file is a Windows program" ONLY},
        {"\xcf\xfa\xed\xfe", "the file is a macOS program" ONLY},
        {"!<arch>", "the file is a static library; name the program that it was linked into"},
        {"==",
         "the file looks like a trace; give that as --input, and the executable as --program"}};
    for (size_t i = 0; i < sizeof strangers / sizeof *strangers; i++)
        if (starts_with(bytes, size, strangers[i].mark))
            return strangers[i].cause;
    return size == 0 ? "the file is empty" : "the file is not an executable" ONLY;
}

static const char *check_header(const Elf64_Ehdr *header)
{
    if (header->e_ident[EI_DATA] != ELFDATA2LSB)
        return "the executable is for a big-endian processor" ONLY;
    if (header->e_machine == EM_ARM || header->e_machine == EM_AARCH64)
        return "the executable is for Arm" ONLY;
    if (header->e_ident[EI_CLASS] != ELFCLASS64)
        return "the executable is a 32-bit one" ONLY;
    if (header->e_machine != EM_X86_64)
        return "the executable is for another processor" ONLY;
    if (header->e_type == ET_REL)
        return "the file is an object file; name the program that it was linked into";
    if (header->e_type != ET_EXEC && header->e_type != ET_DYN)
        return "the file is not an executable" ONLY;
    const bool regular = header->e_phentsize == sizeof(Elf64_Phdr) &&
                         header->e_phnum <= MAX_SEGMENTS &&
                         (header->e_shnum == 0 || header->e_shentsize == sizeof(Elf64_Shdr));
    return regular ? NULL : DAMAGED;
}

static bool fits(uint64_t offset, uint64_t length, size_t size)
{
    return length == 0 || (offset <= size && length <= size - offset);
}

static Elf64_Phdr segment_at(const struct executable *executable, size_t index)
{
    Elf64_Phdr segment;
    memcpy(&segment, executable->bytes + executable->segments.offset + index * sizeof segment,
           sizeof segment);
    return segment;
}

static bool is_code(const Elf64_Phdr *segment)
{
    return segment->p_type == PT_LOAD && (segment->p_flags & PF_X) != 0;
}

static const char *check_segments(struct executable *executable, size_t size)
{
    bool has_code = false;
    for (size_t i = 0; i < executable->segments.count; i++) {
        const Elf64_Phdr segment = segment_at(executable, i);
        if (segment.p_type == PT_LOAD && !fits(segment.p_offset, segment.p_filesz, size))
            return CUT_OFF;
        executable->dynamic |= segment.p_type == PT_INTERP;
        has_code |= is_code(&segment) && segment.p_filesz > 0;
    }
    if (!has_code)
        return "the file holds no code, perhaps only debugging information; name the executable";
    size_t available;
    if (executable->entry != 0 &&
        executable_code(executable, executable->entry, &available) != NULL)
        return NULL;
    return executable->movable ? "the file is a shared library; link its code into the program "
                                 "statically, and name that"
                               : DAMAGED;
}

static Elf64_Shdr section_at(const uint8_t *bytes, const Elf64_Ehdr *header, size_t index)
{
    Elf64_Shdr section;
    memcpy(&section, bytes + header->e_shoff + index * sizeof section, sizeof section);
    return section;
}

/* Takes the full table of symbols, or else that of the exported ones. */
static const char *find_symbols(struct executable *executable, const Elf64_Ehdr *header,
                                size_t size)
{
    Elf64_Shdr symbols = {0};
    for (size_t i = 0; i < header->e_shnum && symbols.sh_type != SHT_SYMTAB; i++) {
        const Elf64_Shdr section = section_at(executable->bytes, header, i);
        if (section.sh_type == SHT_SYMTAB || section.sh_type == SHT_DYNSYM)
            symbols = section;
    }
    executable->stripped = symbols.sh_type != SHT_SYMTAB;
    if (symbols.sh_type == SHT_NULL)
        return NULL;
    if (symbols.sh_entsize != sizeof(Elf64_Sym) || symbols.sh_link >= header->e_shnum)
        return DAMAGED;
    const Elf64_Shdr names = section_at(executable->bytes, header, symbols.sh_link);
    if (!fits(symbols.sh_offset, symbols.sh_size, size) ||
        !fits(names.sh_offset, names.sh_size, size))
        return CUT_OFF;
    if (names.sh_size == 0 || executable->bytes[names.sh_offset + names.sh_size - 1] != '\0')
        return DAMAGED;
    executable->symbols =
        (struct table_extent){symbols.sh_offset, symbols.sh_size / sizeof(Elf64_Sym)};
    executable->names = (struct table_extent){names.sh_offset, names.sh_size};
    return NULL;
}

const char *executable_read(struct executable *executable, const uint8_t *bytes, size_t size)
{
    Elf64_Ehdr header;
    if (!starts_with(bytes, size, ELFMAG))
        return name_stranger(bytes, size);
    if (size < sizeof header)
        return CUT_OFF;
    memcpy(&header, bytes, sizeof header);
    const char *cause = check_header(&header);
    if (cause != NULL)
        return cause;
    if (!fits(header.e_phoff, header.e_phnum * sizeof(Elf64_Phdr), size) ||
        !fits(header.e_shoff, header.e_shnum * sizeof(Elf64_Shdr), size))
        return CUT_OFF;
    *executable = (struct executable){.bytes = bytes,
                                      .entry = header.e_entry,
                                      .movable = header.e_type == ET_DYN,
                                      .segments = {header.e_phoff, header.e_phnum}};
    cause = check_segments(executable, size);
    return cause != NULL ? cause : find_symbols(executable, &header, size);
}

const uint8_t *executable_code(const struct executable *executable, uint64_t address, size_t *size)
{
    for (size_t i = 0; i < executable->segments.count; i++) {
        const Elf64_Phdr segment = segment_at(executable, i);
        const uint64_t offset = address - segment.p_vaddr;
        if (is_code(&segment) && offset < segment.p_filesz) {
            *size = segment.p_filesz - offset;
            return executable->bytes + segment.p_offset + offset;
        }
    }
    return NULL;
}

/* An assembler gives a label no type unless it is told. */
static bool is_function(const struct executable *executable, const Elf64_Sym *symbol)
{
    const unsigned type = ELF64_ST_TYPE(symbol->st_info);
    size_t size;
    return (type == STT_FUNC || type == STT_NOTYPE) && symbol->st_shndx != SHN_UNDEF &&
           symbol->st_name != 0 && symbol->st_name < executable->names.count &&
           executable_code(executable, symbol->st_value, &size) != NULL;
}

bool executable_next_function(const struct executable *executable, size_t *position,
                              struct symbol *function)
{
    while (*position < executable->symbols.count) {
        Elf64_Sym symbol;
        memcpy(&symbol,
               executable->bytes + executable->symbols.offset + (*position)++ * sizeof symbol,
               sizeof symbol);
        if (is_function(executable, &symbol)) {
            const uint8_t *const name =
                executable->bytes + executable->names.offset + symbol.st_name;
            *function = (struct symbol){(const char *)name, symbol.st_value, symbol.st_size};
            return true;
        }
    }
    return false;
}
