#include "base/parallel.h"

#include <limits.h>
#include <pthread.h>
#include <sched.h>
#include <time.h>

struct loop {
    const struct team *team;
    parallel_task *task;
    void *context;
    int count;
    atomic_int next;
    pthread_mutex_t failure_lock;
    int failed_index;
    struct error *error;
};

struct worker {
    struct loop *loop;
    int number;
    pthread_t thread;
};

static void record_failure(struct loop *loop, int index, const struct error *error) {
    atomic_store(&loop->next, loop->count);
    pthread_mutex_lock(&loop->failure_lock);
    if (index < loop->failed_index) {
        loop->failed_index = index;
        *loop->error = *error;
    }
    pthread_mutex_unlock(&loop->failure_lock);
}

static void *work(void *argument) {
    const struct worker *worker = argument;
    struct loop *loop = worker->loop;
    const struct team *team = loop->team;
    struct error error = {0};
    for (int index; (index = atomic_fetch_add(&loop->next, 1)) < loop->count;) {
        if (worker->number == 0 && team->poll) {
            team->poll(team->context);
        }
        if (!team_continues(team, &error) ||
            !loop->task(loop->context, index, worker->number, &error)) {
            record_failure(loop, index, &error);
        }
    }
    return NULL;
}

bool parallel_for(const struct team *team, int count, parallel_task *task, void *context,
                  struct error *error) {
    struct loop loop = {team, task, context, count, 0, PTHREAD_MUTEX_INITIALIZER, INT_MAX, error};
    struct worker workers[MAX_JOBS];
    int started = 1;
    /* Threads that cannot be had are not missed: the others take their tasks. */
    for (; started < team->jobs && started < count; started++) {
        workers[started] = (struct worker){.loop = &loop, .number = started};
        if (pthread_create(&workers[started].thread, NULL, work, &workers[started]) != 0) {
            break;
        }
    }
    workers[0] = (struct worker){.loop = &loop};
    work(&workers[0]);
    for (int number = 1; number < started; number++) {
        pthread_join(workers[number].thread, NULL);
    }
    return loop.failed_index == INT_MAX;
}

int available_cores(void) {
    cpu_set_t cores;
    if (sched_getaffinity(0, sizeof cores, &cores) != 0) {
        return 1;
    }
    return CPU_COUNT(&cores) < MAX_JOBS ? CPU_COUNT(&cores) : MAX_JOBS;
}

double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
