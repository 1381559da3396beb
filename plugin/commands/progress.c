#include "commands/progress.h"

#include <math.h>

/* Lines, not a bar: GUI consoles and log files cannot move the cursor. They come ever more rarely.
 */
static const double first_line_after = 1;
static const double longest_silence = 30;

static void poll_user(void *context) {
    struct progress *progress = context;
    host_poll(progress->command->host);
    const double elapsed = seconds_now() - progress->started;
    if (elapsed < progress->next_line) {
        return;
    }
    progress->next_line = elapsed + fmin(fmax(first_line_after, elapsed / 2), longest_silence);
    const long done = atomic_load(&progress->done);
    if (done == 0 || progress->total == 0) {
        say(&progress->command->printer, "  %s: %.0f s so far", progress->stage, elapsed);
    } else {
        say(&progress->command->printer, "  %s: %ld of %ld (%ld%%), about %.0f s to go",
            progress->stage, done, progress->total, 100 * done / progress->total,
            elapsed * (double)(progress->total - done) / (double)done);
    }
}

struct team progress_team(struct progress *progress, const struct command *command, int jobs) {
    progress->command = command;
    progress_stage(progress, "preparing", 0);
    return (struct team){jobs, host_stop_flag(), poll_user, progress};
}

void progress_stage(struct progress *progress, const char *stage, long total) {
    progress->stage = stage;
    progress->total = total;
    progress->started = seconds_now();
    progress->next_line = first_line_after;
    atomic_store(&progress->done, 0);
}
