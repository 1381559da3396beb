#include "host/workers.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "host/isolate.h"

enum { POLL_MILLISECONDS = 50 };

struct worker {
    pid_t process;        /* 0: idle */
    int first, next, end; /* `next` is the sample that it was last seen at */
    double since;
};

struct shift {
    const struct pool *pool;
    volatile unsigned char *fates;
    int count, handed_out, busy;
    struct worker workers[MAX_JOBS];
    struct pollfd pipes[MAX_JOBS]; /* nothing is written: one closes when its process ends */
};

static void work(const struct shift *shift, const struct worker *worker) {
    const struct pool *pool = shift->pool;
    enum fate fate = SOLVED;
    for (int index = worker->next; index < worker->end && fate == SOLVED; index++) {
        fate = pool->work(pool->context, index);
        fate = memory_has_run_out() && fate == SOLVED ? CRASHED : fate;
        shift->fates[index] = (unsigned char)fate;
    }
    _exit(0);
}

static bool start(struct shift *shift, int number, struct error *error) {
    struct worker *worker = &shift->workers[number];
    const pid_t parent = getpid();
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) {
        return FAIL(error, ERROR_HOST, "cannot start a worker: %s", strerror(errno));
    }
    worker->first = worker->next;
    worker->since = seconds_now();
    const pid_t process = fork();
    if (process == 0) {
        isolate(shift->pool->host, parent, ends[1]);
        work(shift, worker);
    }
    const int cause = errno;
    close(ends[1]);
    if (process < 0) {
        close(ends[0]);
        return FAIL(error, ERROR_HOST,
                    "cannot start a worker: %s; try fewer jobs=", strerror(cause));
    }
    worker->process = process;
    shift->pipes[number].fd = ends[0];
    shift->busy++;
    return true;
}

static void dismiss(struct shift *shift, int number, bool is_running) {
    struct worker *worker = &shift->workers[number];
    if (is_running) {
        kill(worker->process, SIGKILL);
    }
    while (waitpid(worker->process, NULL, 0) < 0 && errno == EINTR) {
    }
    close(shift->pipes[number].fd);
    shift->pipes[number].fd = -1;
    worker->process = 0;
    shift->busy--;
}

static void follow(const struct shift *shift, struct worker *worker) {
    for (; worker->next < worker->end && shift->fates[worker->next] != PENDING; worker->next++) {
        worker->since = seconds_now();
        if (shift->pool->progress) {
            atomic_fetch_add(shift->pool->progress, 1);
        }
    }
}

static void watch(struct shift *shift, int number) {
    struct worker *worker = &shift->workers[number];
    const bool has_ended = shift->pipes[number].revents != 0;
    follow(shift, worker);
    const double timeout = shift->pool->timeout;
    const int watched = worker->next;
    if (!has_ended && !(timeout > 0 && seconds_now() - worker->since > timeout)) {
        return;
    }
    dismiss(shift, number, !has_ended);
    const bool left_by_itself = watched > worker->first && shift->fates[watched - 1] != SOLVED;
    if (watched < worker->end && shift->fates[watched] == PENDING && !left_by_itself) {
        shift->fates[watched] = has_ended ? CRASHED : HUNG;
    }
    follow(shift, worker);
}

static bool hand_out(struct shift *shift, struct error *error) {
    for (int number = 0; number < shift->pool->team->jobs; number++) {
        struct worker *worker = &shift->workers[number];
        if (!worker->process && worker->next == worker->end) {
            const int end = shift->handed_out + shift->pool->grain;
            worker->next = shift->handed_out;
            worker->end = shift->handed_out = end < shift->count ? end : shift->count;
        }
        if (!worker->process && worker->next < worker->end && !start(shift, number, error)) {
            return false;
        }
    }
    return true;
}

bool workers_run(const struct pool *pool, unsigned char *fates, int *count, struct error *error) {
    const int jobs = pool->team->jobs;
    struct shift shift = {pool, fates, .count = *count};
    struct error interruption;
    memset(fates, PENDING, (size_t)*count);
    for (int number = 0; number < jobs; number++) {
        shift.pipes[number] = (struct pollfd){-1, POLLIN, 0};
    }
    bool ok = true;
    while (team_poll(pool->team, &interruption) && (ok = hand_out(&shift, error)) &&
           shift.busy > 0) {
        const bool was_polled = poll(shift.pipes, (nfds_t)jobs, POLL_MILLISECONDS) >= 0;
        for (int number = 0; was_polled && number < jobs; number++) {
            if (shift.workers[number].process) {
                watch(&shift, number);
            }
        }
    }
    for (int number = 0; number < jobs; number++) {
        if (shift.workers[number].process) {
            dismiss(&shift, number, true);
        }
    }
    const unsigned char *pending = memchr(fates, PENDING, (size_t)*count);
    *count = pending ? (int)(pending - fates) : *count;
    return ok;
}

struct errand {
    bool (*task)(void *context, struct error *error);
    void *context;
    struct error error;
    unsigned char fate;
};

static enum fate run_errand(void *context, int index) {
    (void)index;
    struct errand *errand = context;
    return errand->task(errand->context, &errand->error) ? SOLVED : UNSOLVED;
}

bool run_apart(struct host *host, const struct team *team, double timeout, const char *what,
               bool (*task)(void *context, struct error *error), void *context,
               struct error *error) {
    struct arena scratch = {0};
    struct errand *errand = NEW_SHARED(&scratch, struct errand, 1);
    if (!errand) {
        return FAIL_MEMORY(error);
    }
    *errand = (struct errand){task, .context = context};
    const struct pool pool = {host, team, 1, timeout, NULL, run_errand, errand};
    int count = 1;
    const bool ok = workers_run(&pool, &errand->fate, &count, error);
    const enum fate fate = errand->fate;
    if (ok && fate == UNSOLVED) {
        *error = errand->error;
    } else if (ok && fate == PENDING) {
        error_record(error, ERROR_INTERRUPTED, "interrupted");
    } else if (ok && fate != SOLVED) {
        error_record(error, ERROR_CIRCUIT, "ngspice %s %s",
                     fate == HUNG ? "took longer than timeout=" : "died", what);
    }
    arena_release(&scratch);
    return ok && fate == SOLVED;
}
