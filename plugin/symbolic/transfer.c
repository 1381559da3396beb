#include "symbolic/transfer.h"

#include <math.h>

#include "symbolic/dominant.h"
#include "symbolic/sequence.h"

enum { THIN_POINTS = 60, MOST_RANKED_TERMS = 200000, MOST_NODES = 6000000, ROUNDS = 6 };
static const double same_value = 1e-9;

struct job {
    const struct transfer_request *request;
    struct error *error;
    const long double complex *values; /* of the symbols */
    struct reference thin;
    double allowance; /* 0: no term is dropped */
};

static bool measure(const struct job *job, struct transfer *transfer) {
    return reference_compare(job->request->reference, &transfer->formula, &transfer->difference,
                             &transfer->worst_hertz) ||
           FAIL_MEMORY(job->error);
}

/* It may succeed and leave is_expanded false. */
static bool write_expanded(struct arena *arena, const struct job *job,
                           const struct diagram *diagram, struct transfer *transfer) {
    const struct transfer_request *request = job->request;
    struct alphabet alphabet;
    struct polynomial polynomial;
    if (!alphabet_of(arena, &diagram->model, &alphabet)) {
        return FAIL_MEMORY(job->error);
    }
    if (request->by_coates
            ? !coates_expand(arena, &alphabet, request->team, &polynomial, job->error)
            : !diagram_expand(arena, diagram, &alphabet, request->team, &polynomial, job->error)) {
        return false;
    }
    if (job->allowance > 0 &&
        !drop_terms(&alphabet, job->values, &job->thin, job->allowance, &polynomial)) {
        return FAIL_MEMORY(job->error);
    }
    *transfer = (struct transfer){.formula = formula_branch(request->symbols, arena)};
    transfer->is_expanded =
        polynomial.count <= request->most_terms &&
        polynomial_write(&alphabet, &polynomial, &transfer->formula, transfer->terms);
    return (!arena->failed || FAIL_MEMORY(job->error)) &&
           (!transfer->is_expanded || measure(job, transfer));
}

static bool write_sequence(struct arena *arena, const struct job *job,
                           const struct diagram *diagram, const struct forecast *forecast,
                           struct transfer *transfer) {
    const struct reference *reference = job->request->reference;
    if (diagram->node_count > MOST_NODES) {
        return FAIL(
            job->error, ERROR_UNSUPPORTED,
            "the formula would have %.3g terms, and %ld steps unexpanded. Try error= or keep=",
            forecast->terms[1], diagram->node_count);
    }
    *transfer = (struct transfer){formula_branch(job->request->symbols, arena),
                                  false,
                                  {forecast->terms[0], forecast->terms[1]},
                                  .are_bounds = !forecast->is_exact};
    return (sequence_write(diagram, reference->items[reference->count / 2].omega,
                           &transfer->formula) ||
            FAIL_MEMORY(job->error)) &&
           measure(job, transfer);
}

static bool derive(struct arena *arena, const struct job *job, const struct model *model,
                   const enum arc_fate *fates, struct transfer *transfer) {
    struct diagram diagram;
    struct forecast forecast;
    struct transfer expanded = {0};
    if (!diagram_of_quotient(arena, model, fates, job->request->team, &diagram, job->error)) {
        return false;
    }
    if (!diagram_forecast(&diagram, &forecast)) {
        return FAIL_MEMORY(job->error);
    }
    /* A bound may be far too high. */
    const double most = job->allowance > 0
                            ? MOST_RANKED_TERMS
                            : (double)job->request->most_terms * (forecast.is_exact ? 1 : 4);
    if (forecast.is_feasible && forecast.terms[0] + forecast.terms[1] <= most &&
        !write_expanded(arena, job, &diagram, &expanded)) {
        return false;
    }
    if (expanded.is_expanded && (job->allowance > 0 || expanded.difference <= same_value)) {
        *transfer = expanded;
        return true;
    }
    /* The coefficients of a polynomial of high order may not hold its value. */
    const bool ok = write_sequence(arena, job, &diagram, &forecast, transfer);
    if (ok && expanded.is_expanded && expanded.difference <= 2 * transfer->difference) {
        *transfer = expanded;
    }
    return ok;
}

static bool is_better(const struct transfer *a, const struct transfer *b) {
    return !b->formula.arena || (a->is_expanded != b->is_expanded
                                     ? a->is_expanded
                                     : a->formula.factors.count + a->formula.terms.count <
                                           b->formula.factors.count + b->formula.terms.count);
}

/* Spends this share of the allowance on arcs, and the rest on terms. */
static bool try_share(struct arena *arena, const struct job *job, const struct model *model,
                      struct moves moves, struct transfer *best) {
    struct arena *own = arena_nest(arena);
    enum arc_fate *fates = own ? NEW(own, enum arc_fate, model->arcs.count) : NULL;
    struct transfer transfer;
    if (!fates) {
        return FAIL_MEMORY(job->error);
    }
    for (int m = 0; m < moves.count; m++) {
        fates[moves.items[m].arc] = moves.items[m].fate;
    }
    const bool ok = derive(own, job, model, fates, &transfer);
    if (ok && transfer.difference <= job->request->most_error && is_better(&transfer, best)) {
        *best = transfer;
    } else {
        arena_release(own);
    }
    return ok || job->error->code == ERROR_CIRCUIT || job->error->code == ERROR_UNSUPPORTED;
}

static bool try_allowance(struct arena *arena, const struct job *job, const struct model *model,
                          struct transfer *best) {
    static const double shares[] = {1, 0.7, 0.4, 0.15, 0.03};
    struct moves moves;
    bool ok = find_moves(arena, model, job->values, &job->thin, job->allowance, job->request->team,
                         &moves, job->error);
    for (int i = 0, tried = -1;
         ok && i < COUNT_OF(shares) && (!best->formula.arena || best->is_expanded); i++) {
        while (moves.count > 0 && moves.items[moves.count - 1].error > shares[i] * job->allowance) {
            moves.count--;
        }
        ok = moves.count == tried || try_share(arena, job, model, moves, best);
        tried = moves.count;
    }
    return ok;
}

/* Terms are chosen at a few points and judged at all, so it may take a stricter round. */
static bool approximate(struct arena *arena, struct job *job, struct transfer *transfer) {
    const struct transfer_request *request = job->request;
    long double complex *values =
        NEW(arena, long double complex, request->symbols->variables.count);
    struct model model;
    job->thin = reference_thinned(arena, request->reference, THIN_POINTS);
    if (!values || !model_settle(arena, request->model, NULL, &model)) {
        return FAIL_MEMORY(job->error);
    }
    formula_evaluate(request->symbols, 0, values);
    job->values = values;
    job->allowance = 0.98 * request->most_error;
    *transfer = (struct transfer){0};
    for (int round = 0; model.size >= 0 && round < ROUNDS && !transfer->formula.arena; round++) {
        if (!try_allowance(arena, job, &model, transfer)) {
            return false;
        }
        job->allowance *= 0.6;
    }
    job->allowance = 0;
    return transfer->formula.arena || derive(arena, job, request->model, NULL, transfer);
}

bool transfer_find(struct arena *arena, const struct transfer_request *request,
                   struct transfer *transfer, struct error *error) {
    struct job job = {.request = request, .error = error};
    return request->most_error > 0 ? approximate(arena, &job, transfer)
                                   : derive(arena, &job, request->model, NULL, transfer);
}
