#include "picture/picture.h"

#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

#include "text/html.h"

const char *picture_keep(pdes_app_picture *picture, const char *text)
{
    const char *const copy = text ? arena_copy(&picture->texts, text) : "";
    picture->out_of_memory |= !copy;
    return copy ? copy : "";
}

void pdes_app_caption(pdes_app_picture *picture, const char *format, ...)
{
    if (!picture)
        return;
    size_t used = strlen(picture->caption);
    if (used > 0 && used + 1 < sizeof picture->caption)
        picture->caption[used++] = ' ';
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(picture->caption + used, sizeof picture->caption - used, format, arguments);
    va_end(arguments);
}

void picture_free(pdes_app_picture *picture)
{
    for (size_t i = 0; i < picture->curve_count; i++)
        list_free(&picture->curves[i].points);
    list_free(&picture->nodes);
    list_free(&picture->arrows);
    arena_free(&picture->texts);
    *picture = (pdes_app_picture){0};
}

static void write_caption(const pdes_app_picture *picture, FILE *page)
{
    uint64_t merged = 1;
    for (size_t i = 0; i < picture->curve_count; i++)
        if (curve_merged(&picture->curves[i]) > merged)
            merged = curve_merged(&picture->curves[i]);
    fputs("<figcaption>", page);
    html_text(page, picture->caption);
    if (merged > 1)
        fprintf(page, " A point is the %s of up to %" PRIu64 " values.",
                picture->flags & PDES_APP_PLOT_PEAKS ? "highest" : "mean", merged);
    if (picture->overfull && picture->is_diagram)
        fprintf(page, " This is a part: there is room for %d nodes and %d arrows.",
                DIAGRAM_MAX_NODES, DIAGRAM_MAX_ARROWS);
    else if (picture->overfull)
        fprintf(page, " This is a part: there is room for %d curves and %d marks.",
                CHART_MAX_CURVES, PLOT_MAX_SPANS);
    fputs("</figcaption>", page);
}

void picture_write(const pdes_app_picture *picture, struct easel *easel, FILE *page)
{
    easel->out_of_memory |= picture->out_of_memory;
    if (picture->curve_count + picture->nodes.count == 0 || picture->out_of_memory)
        return;
    fputs(picture->is_diagram ? "<figure class=\"wide\">" : "<figure>", page);
    html_element(page, "h3", picture->title);
    if (picture->is_diagram)
        easel_embed(easel, page, picture->title, TOOL_GRAPHVIZ, diagram_write_script, picture);
    else
        easel_embed(easel, page, picture->title, TOOL_GNUPLOT, plot_write_script, picture);
    write_caption(picture, page);
    fputs("</figure>\n", page);
}
