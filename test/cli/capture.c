#include "cli/capture.h"

#include <check.h>
#include <stdlib.h>

char *capture_text(struct request request)
{
    FILE *const file = tmpfile();
    ck_assert_ptr_nonnull(file);
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", fileno(file));
    request.output = path;
    char message[PDES_MESSAGE_SIZE];
    ck_assert_msg(request_execute(NULL, &request, message) == PDES_OK, "%s", message);

    char *text = NULL;
    size_t capacity = 0;
    ck_assert_int_gt(getdelim(&text, &capacity, '\0', file), 0);
    fclose(file);
    return text;
}

json_t *capture_json(struct request request)
{
    request.format = REPORT_JSON;
    char *const text = capture_text(request);
    json_error_t error;
    json_t *const report =
        json_loads(text, JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &error);
    ck_assert_msg(report, "%s in line %d", error.text, error.line);
    free(text);
    return report;
}
