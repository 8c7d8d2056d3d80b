#include "queueing/files/yaml/tree.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

#include "queueing/files/file_text.h"
#include "queueing/files/names.h"

struct anchor {
    struct node node;
    size_t weight; /* the nodes that it stands for */
};

struct builder {
    struct reader *reader;
    const char *text;
    yaml_parser_t parser;
    yaml_event_t event;
    struct list pending; /* struct node: the children of the collections that are open */
    struct list anchors; /* struct anchor */
    struct names anchor_names;
    size_t weight;
    bool has_strays;
};

/* With two hexadecimal digits, this private character stands for a byte that is not UTF-8. In a
 * comment it does no harm, whatever the encoding was. */
#define STRAY "\U0010fffd"

static uint32_t line_of(yaml_mark_t mark)
{
    return (uint32_t)mark.line + 1;
}

/* A lookalike outside a comment is to blame if it stands where YAML needs a space or a colon, or if
 * the trouble shows by the next line. Returns whether there is one. */
static bool report_lookalike(const struct builder *builder, uint32_t trouble)
{
    const char *culprit = NULL, *name = NULL;
    uint32_t line = 1, found = 0;
    for (const char *start = builder->text; *start && line <= trouble; line++) {
        const char *const end = strchrnul(start, '\n');
        const char *const text = reader_copy(builder->reader, start, (size_t)(end - start));
        const char *const odd = text ? file_text_find_lookalike(text, &name) : NULL;
        const char *const comment = odd ? strchr(text, '#') : NULL;
        if (odd && !(comment && comment < odd) && !culprit &&
            (line + 1 >= trouble || odd == text + strspn(text, " ") || strchr(":-", odd[-1]) ||
             !strchr(text, ':'))) {
            culprit = name;
            found = line;
        }
        start = end + (*end != '\0');
    }
    return culprit && !reader_fail(builder->reader, found,
                                   "not valid YAML: %s; delete it, or type a plain one", culprit);
}

static bool report_syntax(const struct builder *builder)
{
    const yaml_parser_t *const parser = &builder->parser;
    if (parser->error == YAML_MEMORY_ERROR || !parser->problem)
        return reader_out_of_memory(builder->reader);
    if (parser->error == YAML_READER_ERROR)
        return reader_fail(builder->reader,
                           file_text_line_of(builder->text, builder->text + parser->problem_offset),
                           "%s", parser->problem);

    const uint32_t line = line_of(parser->problem_mark);
    if (report_lookalike(builder, line))
        return false;
    const char *start = builder->text;
    for (uint32_t i = 1; i < line && strchr(start, '\n'); i++)
        start = strchr(start, '\n') + 1;
    if (start[strspn(start, " -")] == '\t')
        return reader_fail(builder->reader, line, "a tab; YAML is indented with spaces only");
    if (parser->context)
        return reader_fail(builder->reader, line, "not valid YAML: %s, %s that starts in line %u",
                           parser->problem, parser->context, line_of(parser->context_mark));
    return reader_fail(builder->reader, line,
                       "not valid YAML: %s; check the indentation, and quote text that holds ': '",
                       parser->problem);
}

static bool advance(struct builder *builder)
{
    yaml_event_delete(&builder->event);
    return yaml_parser_parse(&builder->parser, &builder->event) || report_syntax(builder);
}

static bool has_key(const struct builder *builder, size_t first, const char *key)
{
    const struct node *const nodes = builder->pending.items;
    for (size_t i = first; i < builder->pending.count; i += 2)
        if (strcmp(nodes[i].text, key) == 0)
            return true;
    return false;
}

/* Appends the pairs of `source` whose keys are not yet among those from `first` on. */
static bool merge(struct builder *builder, size_t first, const struct node *source, uint32_t line)
{
    struct reader *const reader = builder->reader;
    if (source->kind != NODE_MAP)
        return reader_fail(reader, line, "'<<' merges a mapping, or a list of mappings");
    for (size_t i = 0; i < source->count && reader_ok(reader); i++) {
        if ((builder->pending.count - first) / 2 >= TREE_MAX_MERGED)
            return reader_fail(reader, line, "a mapping with '<<' is over the limit of %d keys",
                               TREE_MAX_MERGED);
        if (!has_key(builder, first, node_key(source, i)->text)) {
            list_add(reader, &builder->pending, node_key(source, i), sizeof *source);
            list_add(reader, &builder->pending, node_value(source, i), sizeof *source);
        }
    }
    return reader_ok(reader);
}

static bool finish_map(struct builder *builder, size_t first, struct node *map)
{
    struct node *const nodes = builder->pending.items;
    struct node source = {0};
    uint32_t line = 0;
    size_t kept = first;
    for (size_t i = first; i < builder->pending.count; i += 2) {
        if (nodes[i].kind != NODE_SCALAR)
            return reader_fail(builder->reader, nodes[i].line, "a key must be plain text");
        if (strcmp(nodes[i].text, "<<") != 0) {
            nodes[kept++] = nodes[i];
            nodes[kept++] = nodes[i + 1];
        } else if (line == 0) {
            line = nodes[i].line;
            source = nodes[i + 1];
        } else {
            return reader_fail(builder->reader, nodes[i].line, "a second '<<'; write <<: [*a, *b]");
        }
    }
    builder->pending.count = kept;
    map->own = (uint32_t)((kept - first) / 2);
    if (line > 0 && source.kind != NODE_LIST)
        return merge(builder, first, &source, line);
    for (size_t i = 0; i < source.count; i++)
        if (!merge(builder, first, &source.items[i], line))
            return false;
    return true;
}

/* Inside brackets YAML reads 0,5 as two entries. In a mapping that is never meant; in a list it is
 * taken as meant, unless other commas there have a space after them. */
struct commas {
    size_t number_end; /* where the previous child ended, if in a digit */
    uint32_t tight_line;
    bool spaced;
};

static void note_comma(const yaml_event_t *event, struct commas *commas)
{
    const bool plain =
        event->type == YAML_SCALAR_EVENT && event->data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
    const size_t length = plain ? event->data.scalar.length : 0;
    if (commas->number_end && length > 0 && isdigit(event->data.scalar.value[0])) {
        if (event->start_mark.index == commas->number_end + 1)
            commas->tight_line = line_of(event->start_mark);
        else
            commas->spaced = true;
    }
    const bool number = length > 0 && isdigit(event->data.scalar.value[length - 1]);
    commas->number_end = number ? event->end_mark.index : 0;
}

static bool build(struct builder *builder, unsigned depth, struct node *node);

static bool build_collection(struct builder *builder, unsigned depth, struct node *node)
{
    struct reader *const reader = builder->reader;
    if (depth == TREE_MAX_DEPTH)
        return reader_fail(reader, node->line, "nested deeper than the limit of %d levels",
                           TREE_MAX_DEPTH);
    const size_t first = builder->pending.count;
    struct commas commas = {0};
    while (advance(builder) && builder->event.type != YAML_SEQUENCE_END_EVENT &&
           builder->event.type != YAML_MAPPING_END_EVENT) {
        note_comma(&builder->event, &commas);
        struct node child;
        if (!build(builder, depth + 1, &child) ||
            !list_add(reader, &builder->pending, &child, sizeof child))
            return false;
    }
    if (commas.tight_line && (node->kind == NODE_MAP || commas.spaced))
        return reader_fail(reader, commas.tight_line,
                           "a decimal comma; write a point, as in 0.5, or a space after the comma");
    if (!reader_ok(reader) || (node->kind == NODE_MAP && !finish_map(builder, first, node)))
        return false;

    const size_t count = builder->pending.count - first;
    struct node *const items = reader_allocate(reader, count, sizeof *items);
    if (items && count > 0)
        memcpy(items, (struct node *)builder->pending.items + first, count * sizeof *items);
    builder->pending.count = first;
    node->items = items;
    node->count = (uint32_t)(node->kind == NODE_MAP ? count / 2 : count);
    return items != NULL;
}

static bool build_scalar(const struct builder *builder, struct node *node)
{
    const char *const text = (const char *)builder->event.data.scalar.value;
    if (strlen(text) != builder->event.data.scalar.length)
        return reader_fail(builder->reader, node->line, "a zero character in quoted text");
    const char *const stray = builder->has_strays ? strstr(text, STRAY) : NULL;
    if (stray)
        return reader_fail(builder->reader, node->line,
                           "the byte 0x%.2s is not UTF-8; save the file as UTF-8 or UTF-16",
                           stray + strlen(STRAY));
    node->text = reader_copy(builder->reader, text, builder->event.data.scalar.length);
    return node->text != NULL;
}

/* An anchor is known only once its node has ended, so no node can contain itself. */
static bool build_alias(struct builder *builder, struct node *node)
{
    const char *const name = (const char *)builder->event.data.alias.anchor;
    const uint32_t index = names_require(builder->reader, node->line, &builder->anchor_names,
                                         "anchor", name, strlen(name));
    if (index == PDES_NONE)
        return false;
    const struct anchor *const anchor = (struct anchor *)builder->anchors.items + index;
    builder->weight += anchor->weight;
    *node = anchor->node;
    return true;
}

static bool build(struct builder *builder, unsigned depth, struct node *node)
{
    struct reader *const reader = builder->reader;
    const yaml_event_t *const event = &builder->event;
    const uint32_t line = line_of(event->start_mark);
    const size_t weight_before = builder->weight++;
    *node = (struct node){.text = "", .line = line};

    const yaml_char_t *label = NULL;
    if (event->type == YAML_SCALAR_EVENT) {
        label = event->data.scalar.anchor;
    } else if (event->type != YAML_ALIAS_EVENT) {
        node->kind = event->type == YAML_MAPPING_START_EVENT ? NODE_MAP : NODE_LIST;
        label = node->kind == NODE_MAP ? event->data.mapping_start.anchor
                                       : event->data.sequence_start.anchor;
    }
    const char *const name =
        label ? reader_copy(reader, (const char *)label, strlen((const char *)label)) : NULL;
    const bool built = node->kind != NODE_SCALAR         ? build_collection(builder, depth, node)
                       : event->type == YAML_ALIAS_EVENT ? build_alias(builder, node)
                                                         : build_scalar(builder, node);
    if (builder->weight > TREE_MAX_NODES)
        return reader_fail(reader, line, "over the limit of %d keys and values, aliases expanded",
                           TREE_MAX_NODES);
    if (built && name) {
        const struct anchor anchor = {*node, builder->weight - weight_before};
        names_set(reader, &builder->anchor_names, name, (uint32_t)builder->anchors.count);
        list_add(reader, &builder->anchors, &anchor, sizeof anchor);
    }
    return reader_ok(reader);
}

static void build_stream(struct builder *builder, struct node *root)
{
    bool found = false;
    while (advance(builder) && builder->event.type != YAML_STREAM_END_EVENT) {
        if (builder->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        struct node document;
        if (!advance(builder) || !build(builder, 0, &document))
            return;
        if (document.kind == NODE_SCALAR && !*document.text)
            continue;
        if (found) {
            reader_fail(builder->reader, document.line, "a second document; a file holds one");
            return;
        }
        *root = document;
        found = true;
    }
    if (!found)
        reader_fail(builder->reader, 1, "the file is empty");
}

static const char *mark_strays(struct reader *reader, const char *text)
{
    size_t count = 0;
    for (const char *at = text; (at = file_text_find_invalid(at)); at++)
        count++;
    const size_t each = strlen(STRAY) + 2;
    char *const marked = reader_allocate(reader, strlen(text) + count * each + 1, 1);
    char *out = marked;
    for (const char *stray; marked && (stray = file_text_find_invalid(text)); text = stray + 1) {
        out = mempcpy(out, text, (size_t)(stray - text));
        out += snprintf(out, each + 1, STRAY "%02X", (unsigned char)*stray);
    }
    if (marked)
        memcpy(out, text, strlen(text) + 1);
    return marked;
}

bool tree_parse(struct reader *reader, const char *text, struct node *root)
{
    const bool has_strays = file_text_find_invalid(text) != NULL;
    if (has_strays && !(text = mark_strays(reader, text)))
        return false;
    /* libyaml takes quadratic time over these, and they mean nothing here. */
    const char *const directive = strstr(text, "\n%TAG");
    if (directive)
        return reader_fail(reader, file_text_line_of(text, directive + 1),
                           "%%TAG is not supported");

    struct builder builder = {.reader = reader, .text = text, .has_strays = has_strays};
    if (!yaml_parser_initialize(&builder.parser))
        return reader_out_of_memory(reader);
    yaml_parser_set_encoding(&builder.parser, YAML_UTF8_ENCODING);
    yaml_parser_set_input_string(&builder.parser, (const unsigned char *)text, strlen(text));
    build_stream(&builder, root);
    yaml_event_delete(&builder.event);
    yaml_parser_delete(&builder.parser);
    free(builder.pending.items);
    free(builder.anchors.items);
    return reader_ok(reader);
}
