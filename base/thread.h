/* Starting the library's own threads. */
#ifndef BASE_THREAD_H
#define BASE_THREAD_H

#include <pthread.h>

#include "base/status.h"

/* The thread blocks every signal, so that the program's are never delivered to it. `purpose` completes the message
 * "starting a thread for". */
gb_status thread_start(pthread_t *thread, void *(*run)(void *context), void *context, const char *purpose);

#endif
