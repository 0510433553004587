#include "replica/kafka/library.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stddef.h>
#include <string.h>

#define LIBRARY_FILE "librdkafka.so.1"

kafka_library rdkafka;
static failure loading;

static gb_status load_functions(void) {
    static const struct {
        const char *name;
        size_t offset;
    } functions[] = {
#define LIST_FUNCTION(name) {"rd_kafka_" #name, offsetof(kafka_library, name)},
        LIBRARY_FUNCTIONS(LIST_FUNCTION)
#undef LIST_FUNCTION
    };
    void *const library = dlopen(LIBRARY_FILE, RTLD_NOW | RTLD_LOCAL);
    if (!library)
        return FAIL(GB_UNSUPPORTED, "a log needs librdkafka, which on Debian is the package librdkafka1: %s",
                    dlerror()); /* NOLINT(concurrency-mt-unsafe): the C library keeps one for each thread */
    for (size_t i = 0; i < COUNT_OF(functions); i++) {
        void *const function = dlsym(library, functions[i].name);
        if (!function)
            return FAIL(GB_UNSUPPORTED, LIBRARY_FILE " is too old for a log: it lacks %s()", functions[i].name);
        memcpy((char *)&rdkafka + functions[i].offset, &function, sizeof function);
    }
    return GB_OK;
}

static void load_once(void) { failure_keep(&loading, load_functions()); }

gb_status kafka_load(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_once);
    return failure_raise(&loading);
}
