/* Each mistake in a YAML file gets the file, the line and the cause; each limit, a refusal. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "netfile/fixture.h"

/* What follows it starts in line 5. */
#define START "version: 1\nstations:\n  in: {type: source, rate: 1, to: queue}\n  out: sink\n"
#define QUEUE(keys) START "  queue: {to: out, " keys "}"
#define ROUTE(to) START "  queue:\n    service: 1\n    to: " to
#define GOOD QUEUE("service: 1") "\n"

static const struct {
    const char *text, *message;
} mistakes[] = {
    {"", "net.yaml:1: the file is empty"},
    {"stations: {}", "net.yaml:1: a network file starts with 'version: 1'"},
    {"future: 1\nversion: 2",
     "net.yaml:2: the file has version '2', but this pdes reads version 1"},
    {"version: 1", "net.yaml:1: the file has no 'stations'"},
    {GOOD "---\nversion: 1", "net.yaml:7: a second document"},
    {GOOD "station: 1", "net.yaml:6: unknown key 'station'; the top level takes version, "},
    {START "  queue:\n\tservice: 1", "net.yaml:6: a tab"},
    {START "  queue:\n    service: 1\n  \tto: out", "net.yaml:7: a tab"},
    {START "  queue:\n    service: 1\n     to: out", "net.yaml:7: not valid YAML"},
    {START "  queue: {service: 1,\n  to: out", "flow mapping that starts in line 5"},
    {"version:\u00a01\nstations: {}", "net.yaml:1: not valid YAML: a no-break space (U+00A0)"},
    {"version:\u00a01\n\n# a\n\nstations: {}",
     "net.yaml:1: not valid YAML: a no-break space (U+00A0)"},
    {"# a\u00a0b\nversion\uff1a 1\n\n\nstations: {}",
     "net.yaml:2: not valid YAML: a wide colon (U+FF1A)"},
    {"version:\u202f1", "net.yaml:1: a narrow no-break space (U+202F)"},
    {"\u200bversion: 1\nstations: {}", "net.yaml:1: an invisible character"},
    {START "  queue:\u00a0\n\n\n    service: 1", "net.yaml:5: not valid YAML: a no-break space"},
    {START "  caf\xe9: sink", "net.yaml:5: the byte 0xE9 is not UTF-8"},
    {START "  a\x01: sink", "net.yaml:5: control characters"},
    {START "  \"a\\tb\": sink", "net.yaml:5: the station name 'a\tb' holds a control character"},
    {START "  \"a\\0b\": sink", "net.yaml:5: a zero character"},
    {GOOD "  out: sink", "net.yaml:6: there is already a station called 'out'"},
    {GOOD "  system: sink", "net.yaml:6: station 'system' needs another name"},
    {QUEUE("servise: 1"), "net.yaml:5: station 'queue': unknown key 'servise'; a queue"},
    {QUEUE("service:1"), "a colon needs a space after it"},
    {QUEUE("\xc2\xa0service: 1"), "it holds a no-break space (U+00A0)"},
    {QUEUE("service: 1, Service: 2"),
     "net.yaml:5: station 'queue': the key 'service' is given twice"},
    {QUEUE("service: 1, servers: unlimited"), "for unlimited servers, write `type: delay`"},
    {QUEUE("service: 2 \u2212 1"),
     "net.yaml:5: station 'queue': '2 \u2212 1' has a typographic minus"},
    {GOOD "population: 2\nreference: queue", "net.yaml:3: source 'in' needs an open class"},
    {QUEUE("type: delay, servers: 2"), "unknown key 'servers'; a delay takes"},
    {QUEUE("discipline: edf"), "unknown discipline 'edf'; choose from fcfs, lcfs"},
    {QUEUE("servers: 2.5"), "servers must be a whole number from 1 to 2147483647, but is 2.5"},
    {QUEUE("when-full: block"), "when-full needs a capacity"},
    {QUEUE("last: {}"), "'last' needs a 'count'"},
    {QUEUE("servers: 1"), "net.yaml:5: "},
    {QUEUE("service: "), "a number is missing"},
    {QUEUE("service: -1"), "a time must not be negative, but is -1"},
    {QUEUE("service: 1/0"), "'1/0' has no finite value"},
    {QUEUE("service: 1e999"), "'1e999' has no finite value"},
    {QUEUE("service: 0x10"), "'0x10' is no number or formula: unexpected 'x10'"},
    {QUEUE("service: 5 ms"), "'5 ms' is no number or formula: unexpected 'ms'"},
    {QUEUE("service: (1"), "ends too soon"},
    {QUEUE("service: i"), "unknown parameter 'i'"},
    {QUEUE("service: exponential(2)"), "write a distribution as {exponential: ...}"},
    {QUEUE("service: {student: 1}"), "unknown key 'student'; service takes constant, "},
    {QUEUE("service: {exponential: {rate: -2}}"),
     "net.yaml:5: station 'queue': rate must be positive, but is -2"},
    {QUEUE("service: {exponential: {rate: 2, mean: 1}}"), "mean or rate"},
    {QUEUE("service: {exponential: 1, constant: 1}"), "two distributions"},
    {QUEUE("service: {gamma: 1}"), "gamma needs a mapping with mean and cv, or shape and scale"},
    {QUEUE("service: {hyperexponential: {mean: 1, cv: 0.5}}"), "cv of at least 1"},
    {QUEUE("service: {pareto: {mean: 1, shape: 1}}"), "shape is above 1"},
    {QUEUE("service: {coxian: {means: [1, 2], exits: [0.5, 1]}}"), "2 exits do not fit 2 means"},
    {QUEUE("service: 0,5"), "net.yaml:5: a decimal comma"},
    {QUEUE("service: '0,5'"), "net.yaml:5: station 'queue': '0,5' has a decimal comma"},
    {QUEUE("service: {coxian: {means: [1,5, 2], exits: [1, 1]}}"), "net.yaml:5: a decimal comma"},
    {ROUTE("out\n    delay: 0,5"), "net.yaml:8: station 'queue': '0,5' has a decimal comma"},
    {ROUTE("{out: 0,5, queue: 0,5}"), "net.yaml:7: a decimal comma"},
    {ROUTE("Out"), "net.yaml:7: station 'queue': unknown station 'Out'; did you mean 'out'?"},
    {ROUTE("qeueu(2)"), "unknown station 'qeueu'"},
    {ROUTE("out[1]"), "an index goes in parentheses"},
    {ROUTE("out(1)"), "'out' takes 0 indices"},
    {ROUTE("[]"), "'to' names no station"},
    {ROUTE("{out: 0.5, queue: 0.4}"),
     "net.yaml:7: the probabilities of the routes from 'queue' sum to 0.9"},
    {ROUTE("{out: 50, queue: 50}"), "a probability must be between 0 and 1, but is 50"},
    {ROUTE("[out, {station: queue, probability: 0.5}]"), "for every route, or for none"},
    {ROUTE("{out: 1}\n    routing: round-robin"), "takes no probabilities"},
    {ROUTE("queue(i + 1)\n    count: 3"),
     "net.yaml:7: station 'queue(3)': 'queue(i + 1)' asks for number 4"},
    {ROUTE("out\n    becomes: vip"), "net.yaml:8: station 'queue': unknown class 'vip'"},
    {ROUTE("*nothing"), "net.yaml:7: unknown anchor 'nothing'"},
    {ROUTE("&loop [*loop]"), "net.yaml:7: unknown anchor 'loop'"},
    {GOOD "classes: [a, b]", "net.yaml:3: station 'in': there are several open classes"},
    {GOOD "classes: [a, a]", "net.yaml:6: there is already a class called 'a'"},
    {GOOD "population: 3", "net.yaml:6: a population needs a 'reference'"},
    {GOOD "parameters: {a: b, b: 1}", "net.yaml:6: parameter 'a': unknown parameter 'b'"},
    {GOOD "parameters: {think-time: 1}", "a parameter's name is letters, digits and '_'"},
    {QUEUE("count: 2") "\nparameters: {i: 1}", "'i' is the index of a repeated station"},
    {QUEUE("count: [1000, 1000, 1000000]"), "net.yaml:5: over the limit of 1000000 stations"},
    {ROUTE("queue\n    count: 100000"), "1e+10 routes are over the limit of 20000000"},
    {"# tags\n%TAG ! x\n---\n" GOOD, "net.yaml:2: %TAG is not supported"},
};

START_TEST(a_mistake_is_named_with_its_line)
{
    refused((struct fixture){.text = mistakes[_i].text}, mistakes[_i].message);
}
END_TEST

START_TEST(a_setting_must_name_a_parameter_and_a_number)
{
    const char *const text = GOOD "parameters: {rate: 1}";
    refused((struct fixture){.text = text, .setting = "rates=2"}, "did you mean 'rate'?");
    refused((struct fixture){.text = text, .setting = "rate"}, "write NAME=VALUE");
    refused((struct fixture){.text = text, .setting = "rate=0,5"},
            "--set 'rate': '0,5' has a decimal comma");
}
END_TEST

/* The file is `start`, and then `count` times `piece`. */
static void refused_repeated(const char *start, const char *piece, int count, const char *expected)
{
    char *text;
    size_t size;
    FILE *const stream = open_memstream(&text, &size);
    ck_assert_ptr_nonnull(stream);
    fputs(start, stream);
    for (int i = 0; i < count; i++)
        fputs(piece, stream);
    fclose(stream);
    refused((struct fixture){.text = text}, expected);
    free(text);
}

START_TEST(deep_nesting_and_long_text_are_refused)
{
    refused_repeated("a: ", "[", 1000000, "net.yaml:1: nested deeper than the limit of 32 levels");
    refused_repeated("", "- ", 1000000, "net.yaml:1: nested deeper than the limit of 32 levels");
    refused_repeated(ROUTE("out\n    delay: "), "(", 1000000, "deeper than the limit of 64 levels");
    refused_repeated(ROUTE("out\n    delay: "), "2^", 1000000,
                     "deeper than the limit of 64 levels");
    refused_repeated(GOOD "parameters:\n", "  a: 1\n", 10001, "over the limit of 10000 parameters");
    refused_repeated(GOOD "classes:\n- ", "x", 201, "over the limit of 200 bytes");
    refused_repeated(ROUTE("out\n    count: 999990\n    delay: 1"), "+0", 1000,
                     "with its repetitions written out, the file is over the limit");
}
END_TEST

START_TEST(aliases_count_as_what_they_stand_for)
{
    refused_repeated("- &a x\n", "- &a [*a, *a, *a, *a, *a, *a, *a, *a, *a, *a]\n", 30,
                     "net.yaml:8: over the limit of 10000000 keys and values, aliases expanded");
}
END_TEST

START_TEST(a_file_that_is_not_text_is_refused)
{
    refused((struct fixture){.text = "PK\3\4\n\0\0", .size = 7}, "net.yaml:2: a zero byte");
    refused((struct fixture){.text = "\xff\xfev\0e", .size = 5}, "starts as UTF-16LE, but");
    refused((struct fixture){.path = "net.txt", .text = GOOD},
            "ends in .yaml, .yml, .jsimg, .jsimw, .jsim or .jmva");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_mistake_is_named_with_its_line, 0, COUNT(mistakes));
    tcase_add_test(tests, a_setting_must_name_a_parameter_and_a_number);
    tcase_add_test(tests, deep_nesting_and_long_text_are_refused);
    tcase_add_test(tests, aliases_count_as_what_they_stand_for);
    tcase_add_test(tests, a_file_that_is_not_text_is_refused);
}
