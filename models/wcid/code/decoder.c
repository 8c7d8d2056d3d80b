#include "wcid/code/decoder.h"

#include <capstone.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#define BIT(index) ((register_set)1 << (index))
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* The bits of a register_set. */
enum { STACK_POINTER = 4, FRAME_POINTER, R8 = 8, VECTORS = 16, FLAGS = 48, X87, MASKS };

struct decoder {
    csh handle;
    cs_insn *instruction;
};

struct decoder *decoder_create(void)
{
    struct decoder *const decoder = calloc(1, sizeof *decoder);
    if (decoder != NULL && cs_open(CS_ARCH_X86, CS_MODE_64, &decoder->handle) == CS_ERR_OK &&
        cs_option(decoder->handle, CS_OPT_DETAIL, CS_OPT_ON) == CS_ERR_OK)
        decoder->instruction = cs_malloc(decoder->handle);
    if (decoder != NULL && decoder->instruction != NULL)
        return decoder;
    decoder_destroy(decoder);
    return NULL;
}

void decoder_destroy(struct decoder *decoder)
{
    if (decoder == NULL)
        return;
    if (decoder->instruction != NULL)
        cs_free(decoder->instruction, 1);
    cs_close(&decoder->handle);
    free(decoder);
}

/* Empty for the instruction pointer and the segments, for which nothing waits. */
static register_set set_of(unsigned name)
{
    static const unsigned general[][5] = {
        {X86_REG_RAX, X86_REG_EAX, X86_REG_AX, X86_REG_AL, X86_REG_AH},
        {X86_REG_RCX, X86_REG_ECX, X86_REG_CX, X86_REG_CL, X86_REG_CH},
        {X86_REG_RDX, X86_REG_EDX, X86_REG_DX, X86_REG_DL, X86_REG_DH},
        {X86_REG_RBX, X86_REG_EBX, X86_REG_BX, X86_REG_BL, X86_REG_BH},
        {X86_REG_RSP, X86_REG_ESP, X86_REG_SP, X86_REG_SPL},
        {X86_REG_RBP, X86_REG_EBP, X86_REG_BP, X86_REG_BPL},
        {X86_REG_RSI, X86_REG_ESI, X86_REG_SI, X86_REG_SIL},
        {X86_REG_RDI, X86_REG_EDI, X86_REG_DI, X86_REG_DIL}};
    static const struct {
        unsigned first, count, bit, step;
    } series[] = {{X86_REG_R8, 8, R8, 1},         {X86_REG_R8D, 8, R8, 1},
                  {X86_REG_R8W, 8, R8, 1},        {X86_REG_R8B, 8, R8, 1},
                  {X86_REG_XMM0, 32, VECTORS, 1}, {X86_REG_YMM0, 32, VECTORS, 1},
                  {X86_REG_ZMM0, 32, VECTORS, 1}, {X86_REG_K0, 8, MASKS, 1},
                  {X86_REG_ST0, 8, X87, 0},       {X86_REG_MM0, 8, X87, 0},
                  {X86_REG_FPSW, 1, X87, 0},      {X86_REG_EFLAGS, 1, FLAGS, 0}};
    for (size_t i = 0; name != X86_REG_INVALID && i < COUNT_OF(general); i++)
        for (size_t part = 0; part < COUNT_OF(*general); part++)
            if (general[i][part] == name)
                return BIT(i);
    for (size_t i = 0; i < COUNT_OF(series); i++)
        if (name - series[i].first < series[i].count)
            return BIT(series[i].bit + (name - series[i].first) * series[i].step);
    return 0;
}

static register_set set_of_all(const uint16_t *names, size_t count)
{
    register_set set = 0;
    for (size_t i = 0; i < count; i++)
        set |= set_of(names[i]);
    return set;
}

/* Whether the name matches one of the shell patterns, which spaces separate. */
static bool is_one_of(const char *name, const char *patterns)
{
    while (*patterns != '\0') {
        char pattern[32] = {0};
        const size_t length = strcspn(patterns, " ");
        memcpy(pattern, patterns, length);
        if (fnmatch(pattern, name, 0) == 0)
            return true;
        patterns += length + (patterns[length] == ' ');
    }
    return false;
}

/* Names here and below lack the v of their AVX forms. */
static enum kind kind_of(const char *name)
{
    static const struct {
        enum kind kind;
        const char *names;
    } kinds[] = {
        {KIND_MOVE, "mov* push* pop popf* call ret jmp leave lods? stos? lddqu *broadcast* "
                    "prefetch* fld* fst fstp fxch"},
        {KIND_DIVIDE, "div idiv"},
        {KIND_MULTIPLY, "mul imul mulx pmul* pmadd* pclmul* crc32"},
        {KIND_FLOAT_DIVIDE, "*div* *sqrt[ps][sd] fsqrt fsin* fcos f*tan fprem* fyl2x* f2xm1"},
        {KIND_FLOAT, "f* cvt* *add*[ps][sd] *sub[ps][sd] mul[ps][sd] min[ps][sd] max[ps][sd] "
                     "round* rcp* dpp? *comis? cmp*[ps]s cmp*pd cmp?*sd"}};
    if (is_one_of(name, "padd* phadd* psub*"))
        return KIND_INTEGER;
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (is_one_of(name, kinds[i].names))
            return kinds[i].kind;
    return KIND_INTEGER;
}

static enum flow flow_of(const char *name)
{
    return is_one_of(name, "call")       ? FLOW_CALL
           : is_one_of(name, "ret")      ? FLOW_RETURN
           : is_one_of(name, "j* loop*") ? FLOW_BRANCH
                                         : FLOW_ON;
}

/* Capstone leaves the use of some operands open. They then count as read, and the first as
 * written too. A write to 8 or 16 bits keeps the rest of the register. */
static void add_operands(struct site *site, const cs_x86 *details)
{
    for (uint8_t i = 0; i < details->op_count; i++) {
        const cs_x86_op *const operand = &details->operands[i];
        if (operand->type == X86_OP_MEM)
            site->address_reads |= set_of(operand->mem.base) | set_of(operand->mem.index);
        if (operand->type != X86_OP_REG)
            continue;
        const uint8_t access = operand->access & (CS_AC_READ | CS_AC_WRITE);
        if (access != CS_AC_WRITE || operand->size < 4)
            site->value_reads |= set_of(operand->reg);
        if ((access & CS_AC_WRITE) != 0 || (access == 0 && i == 0))
            site->writes |= set_of(operand->reg);
    }
}

static register_set operand_set(const cs_x86 *details, int index)
{
    return index >= 0 && index < details->op_count && details->operands[index].type == X86_OP_REG
               ? set_of(details->operands[index].reg)
               : 0;
}

/* Where Capstone's tables lack a use, or have one that no processor waits for. */
static void correct(struct site *site, const char *name, const cs_x86 *details)
{
    const register_set first = operand_set(details, 0);
    if (is_one_of(name, "cmov* fcmov* set* adc adcx adox sbb rc[lr] cmc lahf") ||
        (site->flow == FLOW_BRANCH && !is_one_of(name, "jmp j*cxz loop")))
        site->value_reads |= BIT(FLAGS);
    if (is_one_of(name, "cmov* adcx adox cmpxchg* xadd"))
        site->value_reads |= first;
    if (is_one_of(name, "cmpxchg* xadd"))
        site->writes |= first | BIT(FLAGS) | (name[0] == 'c' ? set_of(X86_REG_RAX) : 0);
    if (is_one_of(name, "test ptest testp? *comis? bt cmp")) {
        site->value_reads |= first;
        site->writes = BIT(FLAGS);
    }
    /* The x87 registers are a stack, which is taken as a whole. */
    if (is_one_of(name, "f*") && !is_one_of(name, "fm[as]* fnm*")) {
        site->value_reads |= BIT(X87);
        site->writes |= BIT(X87);
    }
    /* These move the stack pointer by a constant, which is known when they issue. */
    if (is_one_of(name, "push* pop popf* call ret")) {
        site->address_reads |= BIT(STACK_POINTER);
        site->writes &= ~BIT(STACK_POINTER);
    }
    if (is_one_of(name, "leave"))
        site->address_reads |= BIT(FRAME_POINTER);
    /* The usual way to clear a register. */
    const int last = details->op_count - 1;
    if (is_one_of(name, "xor sub pxor xorp? psub[bwdq]") && operand_set(details, last) != 0 &&
        operand_set(details, last - 1) != 0 && details->operands[last].size >= 4 &&
        details->operands[last].reg == details->operands[last - 1].reg)
        site->value_reads = 0;
    if (is_one_of(name, "nop endbr* zeroupper"))
        site->address_reads = site->value_reads = site->writes = 0;
}

struct site decoder_decode(struct decoder *decoder, const uint8_t *code, size_t size)
{
    const cs_insn *const instruction = decoder->instruction;
    uint64_t address = 0;
    if (!cs_disasm_iter(decoder->handle, &code, &size, &address, decoder->instruction))
        return (struct site){0};
    const char *name = cs_insn_name(decoder->handle, instruction->id);
    if (name == NULL)
        return (struct site){0};
    name += name[0] == 'v';

    const cs_detail *const details = instruction->detail;
    struct site site = {.value_reads = set_of_all(details->regs_read, details->regs_read_count),
                        .writes = set_of_all(details->regs_write, details->regs_write_count),
                        .size = (uint8_t)instruction->size,
                        .kind = (uint8_t)kind_of(name),
                        .flow = (uint8_t)flow_of(name)};
    add_operands(&site, &details->x86);
    correct(&site, name, &details->x86);
    site.value_reads &= ~site.address_reads;
    return site;
}
