/* The jobs run in rounds. In a round, each thread takes the next job until none is left or the
 * waiting results fill too much memory. The calling thread then finishes them, so nothing needs a
 * lock. */
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): glibc's switch for sched_getaffinity.

#include "compiler/base/parallel.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/resource.h>

#define MAX_WAITING_BYTES ((size_t)4 << 20) /* For each thread. */
#define STACK_BYTES ((size_t)8 << 20)

struct job_result {
    struct arena *arena; /* That holds `value`. */
    void *value;
    bool out_of_memory;
    const char *input; /* What it was then working on. */
};

struct job_queue {
    const struct jobs *jobs;
    struct job_result *results;
    atomic_size_t next;
};

struct worker {
    struct job_queue *queue;
    pthread_t thread;
    struct memory_handler handler;
    struct arena arena;
    size_t index; /* Of the job at hand. */
};

/* A thread reserves address space that it never uses. Under a limit on that, it could fail a job
 * that would succeed alone. */
static size_t usable_cores(void) {
    struct rlimit limit;
    cpu_set_t cores;
    if ((getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) ||
        sched_getaffinity(0, sizeof cores, &cores) != 0) {
        return 1;
    }
    return (size_t)CPU_COUNT(&cores);
}

/* Results stay in the worker's arena. While there are none, each job reuses the same memory. */
static void take_jobs(struct worker *worker) {
    struct job_queue *queue = worker->queue;
    const struct jobs *jobs = queue->jobs;
    bool has_results = false;
    while (!(has_results && worker->arena.size > MAX_WAITING_BYTES) &&
           (worker->index = atomic_fetch_add(&queue->next, 1)) < jobs->count) {
        void *value = jobs->work(jobs->context, &worker->arena, worker->index);
        queue->results[worker->index] = (struct job_result){&worker->arena, value, .input = NULL};
        has_results = has_results || value;
        if (!has_results) {
            arena_clear(&worker->arena);
        }
    }
}

static void *run_worker(void *argument) {
    struct worker *worker = argument;
    worker->arena.handler = &worker->handler;
    if (setjmp(worker->handler.jump) == 0) {
        take_jobs(worker);
    } else {
        worker->queue->results[worker->index] =
            (struct job_result){.out_of_memory = true, .input = worker->handler.input};
    }
    return NULL;
}

/* The calling thread is the first worker, so the work is done even if no other can start. */
static void run_round(struct worker *workers, size_t count) {
    size_t started = 1;
    pthread_attr_t attributes;
    if (count > 1 && pthread_attr_init(&attributes) == 0) {
        (void)pthread_attr_setstacksize(&attributes, STACK_BYTES);
        while (started < count && pthread_create(&workers[started].thread, &attributes, run_worker,
                                                 &workers[started]) == 0) {
            started++;
        }
        (void)pthread_attr_destroy(&attributes);
    }
    run_worker(&workers[0]);
    while (--started > 0) {
        (void)pthread_join(workers[started].thread, NULL);
    }
}

static void finish_job(struct arena *arena, const struct jobs *jobs, struct job_result result) {
    if (result.out_of_memory) {
        arena_set_input(arena, result.input);
        arena_allocate(arena, SIZE_MAX, 1); /* Fails in the same way, but on this thread. */
    }
    if (result.value) {
        result.arena->handler = arena->handler;
        jobs->finish(jobs->context, result.value);
    }
}

void run_jobs(struct arena *arena, const struct jobs *jobs) {
    struct job_queue queue = {jobs, NEW_ARRAY(arena, struct job_result, jobs->count), 0};
    const size_t cores = jobs->count > 1 ? usable_cores() : 1;
    const size_t count = cores < jobs->count ? cores : jobs->count;
    struct worker *workers = NEW_ARRAY(arena, struct worker, count);
    for (size_t i = 0; i < count; i++) {
        workers[i].queue = &queue;
    }
    for (size_t finished = 0; finished < jobs->count;) {
        run_round(workers, count);
        for (; finished < jobs->count && finished < queue.next; finished++) {
            finish_job(arena, jobs, queue.results[finished]);
        }
        for (size_t i = 0; i < count; i++) {
            arena_release(&workers[i].arena);
        }
    }
}
