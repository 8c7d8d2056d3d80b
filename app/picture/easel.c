#include "picture/easel.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>

#include "process/child.h"
#include "process/progress.h"
#include "text/html.h"

static const double PATIENCE_SECONDS = 30, HURRIED_SECONDS = 0.4;
/* A diagram shrinks to this share of its size at most, and is then scrolled. */
static const double LEAST_ZOOM = 0.7;

static const struct {
    const char *name, *package;
    const char *command[3];
} tools[TOOLS] = {[TOOL_GNUPLOT] = {"gnuplot", "gnuplot-nox", {"gnuplot", "--default-settings"}},
                  [TOOL_GRAPHVIZ] = {"Graphviz", "graphviz", {"dot", "-Tsvg"}}};

static char *script_of(script_writer *write, const void *subject)
{
    char *script = NULL;
    size_t size = 0;
    FILE *const stream = open_memstream(&script, &size);
    if (!stream)
        return NULL;
    write(stream, subject);
    const bool failed = ferror(stream);
    if (fclose(stream) == 0 && !failed)
        return script;
    free(script);
    return NULL;
}

/* False if it had to be ended. `status` stays as it is in a program that ignores SIGCHLD. */
static bool await(const struct easel *easel, pid_t child, int *status)
{
    const double began = wall_seconds();
    while (waitpid(child, status, WNOHANG) == 0) {
        const bool hurried = easel->hurried && easel->hurried();
        if (wall_seconds() - began > (hurried ? HURRIED_SECONDS : PATIENCE_SECONDS)) {
            kill(child, SIGKILL);
            waitpid(child, NULL, 0);
            return false;
        }
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    }
    return true;
}

/* The last line that is not empty. */
static const char *last_words(char *text)
{
    for (size_t end = strlen(text); end > 0 && strchr(" \n", text[end - 1]); end--)
        text[end - 1] = '\0';
    const char *const newline = strrchr(text, '\n');
    return !*text ? "it gave no picture" : newline ? newline + 1 : text;
}

static char *run(struct easel *easel, enum tool tool, const char *script)
{
    struct child child;
    int status = 0;
    const int error = child_start(&child, tools[tool].command, script, NULL);
    const bool ended = !error && await(easel, child.id, &status);
    char *svg = child_take_text(child.output);
    char *const errors = child_take_text(child.errors);
    easel->missing[tool] = error == ENOENT;
    easel->out_of_memory |= !svg || !errors || error == ENOMEM;

    if (!svg || !errors || !ended || status != 0 || !strstr(svg, "<svg") ||
        !strstr(svg, "</svg>")) {
        snprintf(easel->trouble, sizeof easel->trouble, "%s failed: %.200s", tools[tool].name,
                 error    ? strerror(error)
                 : !ended ? "it took too long"
                 : errors ? last_words(errors)
                          : "out of memory");
        free(svg);
        svg = NULL;
    }
    free(errors);
    return svg;
}

char *easel_draw(struct easel *easel, enum tool tool, script_writer *write, const void *subject)
{
    char *svg = NULL;
    if (!easel->missing[tool]) {
        char *const script = script_of(write, subject);
        easel->out_of_memory |= !script;
        svg = script ? run(easel, tool, script) : NULL;
        free(script);
    }
    if (easel->missing[tool])
        snprintf(easel->trouble, sizeof easel->trouble,
                 "%s was not found; install it, on Debian as the package %s", tools[tool].name,
                 tools[tool].package);
    return svg;
}

/* ---- SVG as a part of a page. The tools escape all text, so each '<' opens a tag. ---- */

static bool starts(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

static const char *after(const char *text, const char *end)
{
    const char *const found = strstr(text, end);
    return found ? found + strlen(end) : text + strlen(text);
}

/* All pictures of a page share one space of ids, so each gets a prefix. */
static const char *copy_tag(FILE *page, const char *tag, unsigned number)
{
    static const char *const before_ids[] = {" id=\"", " id='", "href=\"#", "href='#", "url(#"};
    const char *const end = after(tag, ">");
    for (const char *id = NULL; tag < end; putc(*tag++, page)) {
        for (size_t i = 0; i < sizeof before_ids / sizeof *before_ids; i++)
            if (starts(tag, before_ids[i]))
                id = tag + strlen(before_ids[i]);
        if (tag == id)
            fprintf(page, "p%u-", number);
    }
    return end;
}

/* Comments, titles and descriptions hold only the tools' own names for things. */
static void copy_content(FILE *page, const char *svg, unsigned number)
{
    while (*svg) {
        if (*svg != '<')
            putc(*svg++, page);
        else if (starts(svg, "<!--"))
            svg = after(svg, "-->");
        else if (starts(svg, "<title>"))
            svg = after(svg, "</title>");
        else if (starts(svg, "<desc>"))
            svg = after(svg, "</desc>");
        else
            svg = copy_tag(page, svg, number);
    }
}

void easel_embed(struct easel *easel, FILE *page, const char *label, enum tool tool,
                 script_writer *write, const void *subject)
{
    char *const svg = easel_draw(easel, tool, write, subject);
    if (!svg) {
        fputs("<p class=\"missing\">No picture: ", page);
        html_text(page, easel->trouble);
        fputs(".</p>\n", page);
        return;
    }
    const char *const root = after(svg, "<svg");
    char *cursor = (char *)after(root, "viewBox=\"");
    double box[4];
    for (size_t i = 0; i < sizeof box / sizeof *box; i++)
        box[i] = strtod(cursor, &cursor);
    fprintf(page, "<div class=\"scroll\"><svg viewBox=\"%g %g %g %g\"", box[0], box[1], box[2],
            box[3]);
    /* Graphviz counts in points, of which three make four pixels. */
    if (tool == TOOL_GRAPHVIZ)
        fprintf(page, " style=\"min-width:%.0fpx;max-width:%.0fpx\"", LEAST_ZOOM * box[2] * 4 / 3,
                box[2] * 4 / 3);
    fputs(" role=\"img\" aria-label=\"", page);
    html_text(page, label);
    fputs("\">", page);
    copy_content(page, after(root, ">"), ++easel->embedded);
    fputs("</div>\n", page);
    free(svg);
}
