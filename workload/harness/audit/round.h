/* A *round* is the life of one child process. The auditor directs it through shared memory and a socket:
 *
 *     auditor                               child
 *     plans the crash, starts the child     recovers, answers a query
 *                                       <-  SIGNAL_RECOVERED
 *     judges the previous crash
 *     sets the span, SIGNAL_PLAY        ->  runs the span, recording acknowledgements
 *                                       <-  SIGNAL_DUE
 *     SIGKILL, or SIGNAL_STRIKE         ->  crashes
 *
 * A crash aimed at a commit or a cascade does not wait for the auditor. */
#ifndef WORKLOAD_HARNESS_AUDIT_ROUND_H
#define WORKLOAD_HARNESS_AUDIT_ROUND_H

#include <stdatomic.h>

#include "workload/harness/audit/span.h"

enum { ROUND_MEMORY_DESCRIPTOR = 3, ROUND_SOCKET_DESCRIPTOR = 4 }; /* in the child */

typedef enum round_signal { SIGNAL_NONE, SIGNAL_RECOVERED, SIGNAL_PLAY, SIGNAL_DUE, SIGNAL_STRIKE } round_signal;

/* These are messages over the socket, not Unix signals. Waiting gives SIGNAL_NONE once the other side has gone. */
void round_signal_send(int socket, round_signal signal);
round_signal round_signal_wait(int socket);

typedef struct round_plan {
    bool crashes; /* otherwise the child plays its span and closes the database */
    bool crashes_in_recovery;
    disk_effect effect;
    crash_moment aim;
    uint64_t seed;
} round_plan;

/* A file_format that another process can read: its strings are copied in, and it has no `note` callback. */
typedef struct portable_format {
    file_format plain; /* its pointers only say which strings were given */
    path_name encoding;
    path_name null_text;
} portable_format;

gb_status format_pack(const file_format *format, portable_format *packed);
file_format format_unpack(const portable_format *packed);

/* The auditor owns this memory, so what the child writes in it outlives the child, and no disk is involved. */
typedef struct round_memory {
    /* From the auditor, once. */
    path_name path;
    path_name parameters; /* the folder of the reads' parameters */
    gb_options options;
    path_name log_url;      /* empty with no log */
    path_name log_settings; /* empty with none */
    uint32_t log_timeout_ms;
    dataset data;
    portable_format format;
    feed_summary stream;
    plan_kind plans;
    driver_settings driver;

    /* From the auditor, for each round. */
    round_plan plan;
    round_span span;

    /* From the child. */
    uint64_t answered_ns; /* when it answered its first query after recovering */
    _Atomic crash_moment during;
    disk_account disk;
    failure failure;

    /* From all children together. */
    _Atomic uint64_t reads;
    _Atomic uint64_t errors;
    _Atomic uint64_t acknowledgements;
    _Atomic uint64_t acknowledged[]; /* a bit for each position in the stream */
} round_memory;

/* A plain SIGKILL at a random moment needs no simulated disk, and gets none. */
static inline bool round_watches_disk(const round_plan *plan) {
    return plan->crashes && (plan->effect != EFFECT_KILL || plan->aim != MOMENT_RANDOM);
}

/* ---- The auditor's side ---- */

typedef struct round_child {
    round_memory *memory; /* NULL until child_prepare() */
    size_t memory_bytes;
    int memory_file;
    int socket;
    pid_t process; /* 0 if none is running */
    uint64_t started_ns;
} round_child;

gb_status child_prepare(round_child *child, uint64_t updates);
gb_status child_start(round_child *child, const round_plan *plan);
bool child_poll(const round_child *child, int32_t timeout_ms); /* true once it has sent a signal, or ended */
void child_kill(const round_child *child);

/* Waits for the child to end. Fails with the child's own failure, or with GB_DAMAGED if it did not end as planned.
 */
gb_status child_reap(round_child *child);
void child_release(round_child *child); /* kills it, if it is running */

#endif
