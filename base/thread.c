#include "base/thread.h"

#include <errno.h>
#include <signal.h>

gb_status thread_start(pthread_t *thread, void *(*run)(void *context), void *context, const char *purpose) {
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    const int32_t error = pthread_create(thread, NULL, run, context);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    errno = error;
    return error == 0 ? GB_OK : FAIL_ERRNO("starting a thread for %s", purpose);
}
