/* Multiplies a decision diagram out, from the bottom up. */
#include <math.h>
#include <string.h>

#include "symbolic/polynomial.h"

/* In terms times the words of a code. */
static const double most_work = 2e9;
static const double most_memory = 4e7;

static double count_at(const double *counts, int reference) {
    return reference ? counts[node_place(reference)] : 0;
}

/* Terms can be alike if a symbol has two arcs, or if numbers stand in them. */
static bool has_like_terms(const struct diagram *diagram) {
    bool has_any = false;
    for (int a = PORT + 1; a < diagram->model.arcs.count; a++) {
        const struct arc *arc = &diagram->model.arcs.items[a];
        has_any |= arc->variable == NO_VARIABLE ? arc->power || fabsl(arc->coefficient) != 1
                                                : arc->variable == arc[-1].variable;
    }
    return has_any;
}

bool diagram_forecast(const struct diagram *diagram, struct forecast *forecast) {
    struct arena scratch = {0};
    double *counts[] = {NEW(&scratch, double, diagram->widest),
                        NEW(&scratch, double, diagram->widest)};
    double symbols = 0;
    double powers = 1; /* that numbers alone can bring */
    double work = 0;
    double memory = 0;
    const bool ok = counts[0] && counts[1];
    for (int l = diagram->level_count; ok && l > 0; l--) {
        const double *below = counts[(l + 1) % 2];
        double sum = 0;
        if (l == diagram->level_count) {
            counts[l % 2][0] = 1;
            continue;
        }
        symbols += level_arc(diagram, l)->variable != NO_VARIABLE;
        powers += level_arc(diagram, l)->variable == NO_VARIABLE && level_arc(diagram, l)->power;
        const double most = exp2(symbols) * fmin(powers, diagram->model.size + 1);
        for (int i = 0; i < diagram->levels[l].count; i++) {
            const struct node node = diagram->levels[l].nodes[i];
            sum += counts[l % 2][i] =
                fmin(count_at(below, node.without) + count_at(below, node.with), most);
        }
        work += sum;
        memory = fmax(memory, sum);
    }
    if (ok) {
        const struct node root = diagram->levels[0].nodes[0];
        const double words = 3 + symbols / 32;
        *forecast =
            (struct forecast){{count_at(counts[1], root.with), count_at(counts[1], root.without)},
                              !has_like_terms(diagram),
                              work * words <= most_work && memory * words <= most_memory};
    }
    arena_release(&scratch);
    return ok;
}

/* The polynomials of one level, one after the other. */
struct layer {
    struct polynomial all;
    long *start;
};

struct run {
    long at, end;
    long double factor;
};

static struct run run_of(const struct layer *layer, int reference, long double factor) {
    const int place = node_place(reference);
    return reference ? (struct run){layer->start[place], layer->start[place + 1],
                                    reference < 0 ? -factor : factor}
                     : (struct run){0};
}

/* Adding a code keeps the order, so the two sums are merged. */
static void combine(const struct polynomial *from, struct run plain, struct run raised,
                    const uint64_t *by, int words, struct polynomial *to) {
    while (plain.at < plain.end || raised.at < raised.end) {
        uint64_t *code = to->codes + to->count * words;
        for (int w = 0; raised.at < raised.end && w < words; w++) {
            code[w] = from->codes[raised.at * words + w] + by[w];
        }
        const int order = raised.at == raised.end ? -1
                          : plain.at == plain.end
                              ? 1
                              : code_compare(from->codes + plain.at * words, code, words);
        long double sum = 0;
        if (order <= 0) {
            memcpy(code, from->codes + plain.at * words, (size_t)words * sizeof *code);
            sum = plain.factor * from->coefficients[plain.at++];
        }
        if (order >= 0) {
            sum = sum_or_zero(sum, raised.factor * from->coefficients[raised.at++]);
        }
        to->coefficients[to->count] = sum;
        to->count += sum != 0;
    }
}

static bool raise_layer(struct arena *arena, const struct level *level,
                        const struct alphabet *alphabet, struct layer *layer) {
    const struct layer below = *layer;
    long room = 0;
    for (int i = 0; i < level->count; i++) {
        const struct run plain = run_of(&below, level->nodes[i].without, 1);
        const struct run raised = run_of(&below, level->nodes[i].with, 1);
        room += plain.end - plain.at + raised.end - raised.at;
    }
    layer->start = NEW(arena, long, level->count + 1);
    if (!layer->start || !polynomial_init(arena, alphabet, room, &layer->all)) {
        return false;
    }
    for (int i = 0; i < level->count; i++) {
        combine(&below.all, run_of(&below, level->nodes[i].without, 1),
                run_of(&below, level->nodes[i].with,
                       alphabet->model->arcs.items[level->arc].coefficient),
                alphabet->codes + (long)level->arc * alphabet->words, alphabet->words, &layer->all);
        layer->start[i + 1] = layer->all.count;
    }
    return true;
}

bool diagram_expand(struct arena *arena, const struct diagram *diagram,
                    const struct alphabet *alphabet, const struct team *team,
                    struct polynomial *polynomial, struct error *error) {
    struct arena turns[2] = {{0}, {0}};
    struct layer layer = {.start = (long[]){0, 1}};
    bool ok = polynomial_init(arena, alphabet, 1, &layer.all) || FAIL_MEMORY(error);
    if (ok) {
        layer.all.coefficients[0] = 1;
    }
    for (int l = diagram->level_count - 1; ok && l >= 0; l--) {
        arena_release(&turns[l % 2]);
        ok = (raise_layer(l > 0 ? &turns[l % 2] : arena, &diagram->levels[l], alphabet, &layer) ||
              FAIL_MEMORY(error)) &&
             team_poll(team, error);
    }
    *polynomial = layer.all;
    arena_release(&turns[0]);
    arena_release(&turns[1]);
    return ok;
}
