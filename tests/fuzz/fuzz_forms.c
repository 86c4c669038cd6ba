/* libFuzzer's entry to the parser, the checker and the lowering: see `make fuzz-forms`. Any text
 * must either compile or be refused with a located message. */
#include <stdlib.h>
#include <string.h>

#include "front.h"

/* Whether an include might name a file outside forms/. */
static bool may_leave_folder(const char *text, size_t size) {
    static const char keyword[] = "include";
    const size_t length = sizeof keyword - 1;
    for (size_t start = 0; start + length <= size; start++) {
        if (memcmp(text + start, keyword, length) != 0)
            continue;
        size_t i = start + length, quotes = 0;
        for (; i < size && text[i] != '\n' && text[i] != '#' && text[i] != '/'; i++)
            quotes += text[i] == '"' || text[i] == '\'';
        if (i < size && (text[i] != '\n' || quotes < 2))
            return true;
    }
    return false;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *text = (const char *)data;
    if (size == 0 || may_leave_folder(text, size))
        return 0;
    const FrontOptions options = {.path = "forms/fuzz.form",
                                  .text = text,
                                  .text_size = size,
                                  .dim = 2 + (int)(size % 2),
                                  .degree = 1 + (int)(size / 2 % 3)};
    Front front;
    if (!front_compile(&front, &options) && !strstr(front.context.error, "\nhint: "))
        abort();
    front_free(&front);
    return 0;
}
