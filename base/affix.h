/* Whether text starts or ends with other text. */
#ifndef BASE_AFFIX_H
#define BASE_AFFIX_H

#include <stdbool.h>
#include <string.h>
#include <strings.h>

static inline bool text_starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

/* In any letter case, since file names come as DATA.CSV too. */
static inline bool name_ends_with(const char *name, const char *ending) {
    const size_t length = strlen(name);
    return length >= strlen(ending) && strcasecmp(name + length - strlen(ending), ending) == 0;
}

#endif
