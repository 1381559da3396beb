/* A Monte Carlo study as plain data: what varies, what is read, and how samples are solved. It is
 * all that the statistics, the reports and a shard file need. */
#ifndef NGTOPO_MONTECARLO_STUDY_H
#define NGTOPO_MONTECARLO_STUDY_H

#include "circuit/output.h"
#include "montecarlo/axis.h"
#include "montecarlo/sampler.h"
#include "montecarlo/spec.h"

/* Each output at each point takes 4 kB for its percentiles. */
enum { MAX_CELLS = 250000, MAX_SPECS = 100, MAX_RUNS = 1000000000 };

struct method_note {
    const char *name, *reason, *bias, *form;
    int order, unknowns, kept;
};

struct study {
    const char *title, *analysis, *rules;
    struct axis axis;
    struct variation variation;
    struct draws draws;
    uint64_t fingerprint; /* of the circuit */
    bool is_reread;       /* each sample reads the deck anew, which may move the parts' values */
    bool is_random;       /* and draws the deck's own random values */
    int output_count;
    struct LIST_OF(struct output) signals; /* the outputs, and then what the specs read */
    int spec_count;
    struct spec *specs;
    double required_yield; /* 0: none */
    double confidence;
    struct method_note method;
    struct text_list notes;
    double *nominal; /* of each row */
};

/* A sample's results are rows: each output at each point, and then each spec. */
static inline int study_cells(const struct study *study) {
    return study->axis.solved * study->output_count;
}

static inline int study_rows(const struct study *study) {
    return study_cells(study) + study->spec_count;
}

static inline int study_row_at(const struct study *study, int output) {
    return study->axis.at_point * study->output_count + output;
}

/* What the table shows: each output at one point, and then each spec. */
static inline int study_answers(const struct study *study) {
    return study->output_count + study->spec_count;
}

static inline int answer_row(const struct study *study, int answer) {
    return answer < study->output_count ? study_row_at(study, answer)
                                        : study_cells(study) + answer - study->output_count;
}

static inline const char *answer_label(const struct study *study, int answer) {
    return answer < study->output_count ? study->signals.items[answer].label
                                        : study->specs[answer - study->output_count].name;
}

/* Sets the signals from the outputs as written and from study->specs, which must suit axis.kind. */
bool study_find_signals(struct arena *arena, const struct circuit *circuit,
                        const struct text_list *outputs, struct study *study, struct error *error);

/* Fails if there are too many cells, or if a spec looks outside the axis. */
bool study_check_points(const struct study *study, struct error *error);

/* spec_measure(), but in ac a value at the extra point is taken from beyond the trace's end. */
double study_measure(const struct study *study, const struct spec *spec, const struct trace *trace);

/* Whether any spec is a meas or an expression. */
bool study_needs_ngspice(const struct study *study);

/* Whether any spec has a limit. */
bool study_has_limits(const struct study *study);

enum fate { PENDING, SOLVED, UNSOLVED, HUNG, CRASHED, FATES };

extern const char *const fate_names[FATES];

/* Consecutive samples. Arrays are [row][stride], with sample `first + i` at index i of a row. */
struct sample_block {
    long first;
    int count;
    long stride;
    bool is_given;        /* the parts' values are not to be drawn */
    double *parts;        /* a row for each part; NULL unless someone needs them */
    double *readings;     /* NaN where there is none */
    unsigned char *fates; /* NULL if every sample is solved */
    long fresh_solves;
};

/* A way to solve samples. */
struct evaluator {
    /* Fills the block. If it is interrupted it succeeds, and shrinks the block to what is done. */
    bool (*solve)(void *context, struct sample_block *block, struct error *error);
    void *context;
    int grain; /* blocks begin at multiples of this power of two, at most 128 */
    int jobs;
    bool can_fail; /* it needs parts and fates, in memory that forked processes share */
};

/* Room for `length` samples. False when out of memory. */
bool block_init(struct arena *arena, const struct study *study, const struct evaluator *evaluator,
                int length, bool with_parts, struct sample_block *block);

#endif
