/* Decoding, dependences and names. The encodings and the registers that they use are those of the
 * Intel 64 and IA-32 Architectures Software Developer's Manual, volume 2. */
#include "support/suite.h"
#include "wcid/code/dependences.h"
#include "wcid/code/spelling.h"

#define CODE(bytes) (const uint8_t *)(bytes), sizeof(bytes) - 1

static struct site decode(const uint8_t *code, size_t size)
{
    struct decoder *const decoder = decoder_create();
    ck_assert_ptr_nonnull(decoder);
    const struct site site = decoder_decode(decoder, code, size);
    decoder_destroy(decoder);
    return site;
}

struct code {
    const uint8_t *bytes;
    size_t size;
};

enum link { NONE, ADDRESS, VALUE };

static const struct {
    const char *text;
    struct code first, second;
    enum link link;
} pairs[] = {
    {"mov (%rax),%rax twice", {CODE("\x48\x8b\x00")}, {CODE("\x48\x8b\x00")}, ADDRESS},
    {"add (%rax),%edx twice", {CODE("\x03\x10")}, {CODE("\x03\x10")}, VALUE},
    {"mov (%rax),%edx twice", {CODE("\x8b\x10")}, {CODE("\x8b\x10")}, NONE},
    {"inc %ecx; mov (%rax,%rcx),%edx", {CODE("\xff\xc1")}, {CODE("\x8b\x14\x08")}, ADDRESS},
    {"inc %r9b; inc %r9", {CODE("\x41\xfe\xc1")}, {CODE("\x49\xff\xc1")}, VALUE},
    {"inc %r9b; inc %r10", {CODE("\x41\xfe\xc1")}, {CODE("\x49\xff\xc2")}, NONE},
    {"inc %eax; mov $1,%al", {CODE("\xff\xc0")}, {CODE("\xb0\x01")}, VALUE},
    {"inc %eax; xor %eax,%eax", {CODE("\xff\xc0")}, {CODE("\x31\xc0")}, NONE},
    {"inc %eax; xor %ah,%al", {CODE("\xff\xc0")}, {CODE("\x30\xe0")}, VALUE},
    {"cmp %eax,%ecx; jne", {CODE("\x39\xc1")}, {CODE("\x75\x00")}, VALUE},
    {"cmp %eax,%ecx; cmove %edx,%ebx", {CODE("\x39\xc1")}, {CODE("\x0f\x44\xda")}, VALUE},
    {"mov $1,%ebx; cmove %edx,%ebx", {CODE("\xbb\1\0\0\0")}, {CODE("\x0f\x44\xda")}, VALUE},
    {"test $1,%al; inc %eax", {CODE("\xa8\x01")}, {CODE("\xff\xc0")}, NONE},
    {"mul %ecx; inc %edx", {CODE("\xf7\xe1")}, {CODE("\xff\xc2")}, VALUE},
    {"cmpxchg %ecx,(%rdx); inc %eax", {CODE("\x0f\xb1\x0a")}, {CODE("\xff\xc0")}, VALUE},
    {"pop %rax; pop %rbx", {CODE("\x58")}, {CODE("\x5b")}, NONE},
    {"leave; ret", {CODE("\xc9")}, {CODE("\xc3")}, ADDRESS},
    {"addsd %xmm1,%xmm0; vaddpd %ymm0,%ymm2,%ymm3",
     {CODE("\xf2\x0f\x58\xc1")},
     {CODE("\xc5\xed\x58\xd8")},
     VALUE},
    {"vzeroupper; addsd %xmm1,%xmm0", {CODE("\xc5\xf8\x77")}, {CODE("\xf2\x0f\x58\xc1")}, NONE},
    {"fld1; fsqrt", {CODE("\xd9\xe8")}, {CODE("\xd9\xfa")}, VALUE},
    {"inc %eax; nopl (%rax)", {CODE("\xff\xc0")}, {CODE("\x0f\x1f\x00")}, NONE}};

START_TEST(an_instruction_needs_the_registers_that_it_reads)
{
    const struct site first = decode(pairs[_i].first.bytes, pairs[_i].first.size);
    const struct site second = decode(pairs[_i].second.bytes, pairs[_i].second.size);
    ck_assert(first.size == pairs[_i].first.size && second.size == pairs[_i].second.size);
    const enum link link = (first.writes & second.address_reads) != 0 ? ADDRESS
                           : (first.writes & second.value_reads) != 0 ? VALUE
                                                                      : NONE;
    ck_assert_msg(link == pairs[_i].link, "%s: %d", pairs[_i].text, link);
}
END_TEST

static const struct {
    const char *text;
    struct code code;
    enum kind kind;
    enum flow flow;
} kinds[] = {{"movsd (%rax),%xmm0", {CODE("\xf2\x0f\x10\x00")}, KIND_MOVE, FLOW_ON},
             {"add %eax,%ecx", {CODE("\x01\xc1")}, KIND_INTEGER, FLOW_ON},
             {"paddd %xmm1,%xmm0", {CODE("\x66\x0f\xfe\xc1")}, KIND_INTEGER, FLOW_ON},
             {"imul %ecx,%eax", {CODE("\x0f\xaf\xc1")}, KIND_MULTIPLY, FLOW_ON},
             {"idiv %ecx", {CODE("\xf7\xf9")}, KIND_DIVIDE, FLOW_ON},
             {"mulsd %xmm1,%xmm0", {CODE("\xf2\x0f\x59\xc1")}, KIND_FLOAT, FLOW_ON},
             {"vfmadd231sd", {CODE("\xc4\xe2\xf1\xb9\xc2")}, KIND_FLOAT, FLOW_ON},
             {"divsd %xmm1,%xmm0", {CODE("\xf2\x0f\x5e\xc1")}, KIND_FLOAT_DIVIDE, FLOW_ON},
             {"sqrtss %xmm1,%xmm0", {CODE("\xf3\x0f\x51\xc1")}, KIND_FLOAT_DIVIDE, FLOW_ON},
             {"jne", {CODE("\x75\x00")}, KIND_INTEGER, FLOW_BRANCH},
             {"notrack jmp *%rax", {CODE("\x3e\xff\xe0")}, KIND_MOVE, FLOW_BRANCH},
             {"call *%rax", {CODE("\xff\xd0")}, KIND_MOVE, FLOW_CALL},
             {"repz ret", {CODE("\xf3\xc3")}, KIND_MOVE, FLOW_RETURN},
             {"no instruction in 64-bit mode", {CODE("\x06")}, KIND_UNKNOWN, FLOW_ON},
             {"half a call", {CODE("\xe8\x00")}, KIND_UNKNOWN, FLOW_ON}};

START_TEST(an_instruction_has_its_kind)
{
    const struct site site = decode(kinds[_i].code.bytes, kinds[_i].code.size);
    ck_assert_msg(site.kind == kinds[_i].kind && site.flow == kinds[_i].flow, "%s", kinds[_i].text);
}
END_TEST

/* With a window of 8 and blocks of 64 bytes. */
static struct dependences dependences;

static void set_up(void)
{
    ck_assert(dependences_create(&dependences, 8, 6));
}

static void tear_down(void)
{
    dependences_destroy(&dependences);
}

static struct operation use_registers(register_set reads, register_set writes)
{
    const struct step step = {
        .site = {.kind = KIND_INTEGER, .value_reads = reads, .writes = writes}};
    return dependences_add(&dependences, &step);
}

static struct operation use_memory(uint64_t address, uint64_t size, bool writes)
{
    struct step step = {.site = {.kind = KIND_MOVE}};
    step_add_access(&step, (struct access){address, address + size - 1, !writes, writes});
    return dependences_add(&dependences, &step);
}

/* A bit for each distance. */
static unsigned distances(struct operation operation, enum role role)
{
    unsigned set = 0;
    for (uint32_t i = 0; i < operation.need_count; i++)
        if (need_role(operation.needs[i]) == role)
            set |= 1U << need_distance(operation.needs[i]);
    return set;
}

START_TEST(a_register_comes_from_its_latest_writer_within_the_window)
{
    use_registers(0, 1 | 2);
    use_registers(0, 1);
    ck_assert_uint_eq(distances(use_registers(1 | 2, 0), ROLE_VALUE), 1 << 1 | 1 << 2);
    for (int i = 0; i < 5; i++)
        use_registers(0, 0);
    ck_assert_uint_eq(distances(use_registers(1 | 2, 0), ROLE_VALUE), 1 << 7);
}
END_TEST

START_TEST(a_load_needs_the_stores_to_its_bytes_and_no_others)
{
    use_memory(0, 8, true); /* hidden by the next */
    use_memory(0, 8, true);
    use_memory(4, 2, true);
    use_memory(8, 4, true);
    use_memory(0, 8, false);
    ck_assert_uint_eq(distances(use_memory(0, 8, false), ROLE_ADDRESS), 1 << 3 | 1 << 4);
    ck_assert_uint_eq(distances(use_memory(0, 8, true), ROLE_ADDRESS), 0);
}
END_TEST

START_TEST(an_access_needs_the_latest_use_of_each_of_its_blocks)
{
    use_memory(0, 8, false);
    use_memory(8, 8, false);
    use_memory(72, 8, true);
    use_memory(128, 8, false);
    ck_assert_uint_eq(distances(use_memory(60, 8, false), ROLE_BLOCK), 1 << 2 | 1 << 3);
}
END_TEST

START_TEST(an_instruction_with_too_many_needs_is_unknown)
{
    for (uint64_t byte = 0; byte < 7; byte++)
        use_memory(byte, 1, true);
    ck_assert_int_eq(use_memory(0, 8, false).kind, KIND_UNKNOWN);
}
END_TEST

static const struct {
    const char *name, *signature;
    bool means;
} names[] = {{"get", "ns::Box<int>::get(long) const", true},
             {"Box::get", "ns::Box<std::pair<int, int> >::get(long) const", true},
             {"Box<int>::get", "ns::Box<int>::get(long) const", true},
             {"Box<char>::get", "ns::Box<int>::get(long) const", false},
             {"ns::Box::get(long)", "ns::Box<int>::get(long) const", true},
             {"get(long) const", "ns::Box<int>::get(long) const", true},
             {"get(int)", "ns::Box<int>::get(long) const", false},
             {"get", "forget()", false},
             {"get", "use(get)", false},
             {"get", "get()::{lambda()#1}::operator()() const", false},
             {"sum", "int sum<int>(int const*, int (*)(int))", true},
             {"sum(char const *,int)", "sum(char const*, int)", true},
             {"text", "(anonymous namespace)::text[abi:cxx11]()", true},
             {"Box::operator()", "Box::operator()(int)", true},
             {"operator<", "Box::operator<(Box const&) const", true},
             {"Box", "Box::~Box()", false}};

START_TEST(a_cplusplus_function_can_be_named_in_short)
{
    ck_assert_msg(spells_signature(names[_i].name, names[_i].signature) == names[_i].means,
                  "%s in %s", names[_i].name, names[_i].signature);
}
END_TEST

START_TEST(a_compilers_copy_of_a_function_has_its_name)
{
    ck_assert(spells_symbol("sum", "sum") && spells_symbol("sum", "sum.constprop.0"));
    ck_assert(!spells_symbol("sum", "summary") && !spells_symbol("sum", "su"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_loop_test(tests, an_instruction_needs_the_registers_that_it_reads, 0,
                        sizeof pairs / sizeof *pairs);
    tcase_add_loop_test(tests, an_instruction_has_its_kind, 0, sizeof kinds / sizeof *kinds);
    tcase_add_test(tests, a_register_comes_from_its_latest_writer_within_the_window);
    tcase_add_test(tests, a_load_needs_the_stores_to_its_bytes_and_no_others);
    tcase_add_test(tests, an_access_needs_the_latest_use_of_each_of_its_blocks);
    tcase_add_test(tests, an_instruction_with_too_many_needs_is_unknown);
    tcase_add_loop_test(tests, a_cplusplus_function_can_be_named_in_short, 0,
                        sizeof names / sizeof *names);
    tcase_add_test(tests, a_compilers_copy_of_a_function_has_its_name);
}
