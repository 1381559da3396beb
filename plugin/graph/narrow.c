#include "graph/narrow.h"

#include <math.h>
#include <string.h>

#include "base/mix.h"

enum { CORNERS = 4, HOPELESS_WIDTH = 200 };

struct search {
    const struct item *items;
    int count, vertex_count;
    int *start, *incident; /* the items at each vertex */
    int *left;             /* of them, those not yet placed */
    int *opened_at;        /* from 1; 0 while it is closed */
    int *seen, stamp;
    int *open, open_count, opened;
    bool *is_placed;
    int *order, placed;
    uint64_t random;
    double cost;
    int width;
};

static void index_items(struct search *search) {
    for (int i = 0; i < search->count; i++) {
        for (int k = 0; k < CORNERS; k++) {
            search->start[search->items[i].vertices[k] + 2]++;
        }
    }
    for (int v = 0; v < search->vertex_count; v++) {
        search->start[v + 2] += search->start[v + 1];
    }
    for (int i = 0; i < search->count; i++) {
        for (int k = 0; k < CORNERS; k++) {
            search->incident[search->start[search->items[i].vertices[k] + 1]++] = i;
        }
    }
}

static void place(struct search *search, int item) {
    search->is_placed[item] = true;
    search->order[search->placed++] = item;
    search->cost += pow(2, search->open_count);
    search->width = search->open_count > search->width ? search->open_count : search->width;
    for (int k = 0; k < CORNERS; k++) {
        search->left[search->items[item].vertices[k]]--;
    }
    int kept = 0;
    for (int i = 0; i < search->open_count; i++) {
        search->open[kept] = search->open[i];
        kept += search->left[search->open[i]] > 0;
    }
    search->open_count = kept;
}

static void open_vertex(struct search *search, int vertex) {
    if (search->opened_at[vertex]) {
        return;
    }
    search->opened_at[vertex] = ++search->opened;
    search->open[search->open_count++] = vertex;
    for (int e = search->start[vertex]; e < search->start[vertex + 1]; e++) {
        bool is_ready = !search->is_placed[search->incident[e]];
        for (int k = 0; k < CORNERS; k++) {
            is_ready &= search->opened_at[search->items[search->incident[e]].vertices[k]] != 0;
        }
        if (is_ready) {
            place(search, search->incident[e]);
        }
    }
}

/* The vertices that finishing this one would open; with `opens`, it does so. */
static int neighbours(struct search *search, int vertex, bool opens) {
    int count = 0;
    search->stamp++;
    for (int e = search->start[vertex]; e < search->start[vertex + 1]; e++) {
        for (int k = 0; k < CORNERS; k++) {
            const int other = search->items[search->incident[e]].vertices[k];
            count += !search->opened_at[other] && search->seen[other] != search->stamp;
            search->seen[other] = search->stamp;
            if (opens) {
                open_vertex(search, other);
            }
        }
    }
    return count;
}

static double draw(struct search *search) {
    search->random = mix(search->random);
    return (double)(search->random >> 11) * 0x1p-53;
}

/* Among equals the oldest goes first, which sweeps a grid with a straight front. */
static int next_vertex(struct search *search, double noise) {
    int best = 0;
    double least = INFINITY;
    for (int i = 0; i < search->open_count; i++) {
        const double score = neighbours(search, search->open[i], false) + noise * draw(search);
        best = score < least ? search->open[i] : best;
        least = fmin(score, least);
    }
    for (int v = (int)(draw(search) * search->vertex_count); !best;
         v = (v + 1) % search->vertex_count) {
        best = !search->opened_at[v] && search->left[v] > 0 ? v : 0;
    }
    return best;
}

static void try_once(struct search *search, double noise) {
    search->placed = search->open_count = search->opened = search->width = 0;
    search->cost = 0;
    memset(search->is_placed, 0, (size_t)search->count);
    for (int v = 0; v < search->vertex_count; v++) {
        search->left[v] = search->start[v + 1] - search->start[v];
        search->opened_at[v] = v == 0;
    }
    for (int i = 0; i < search->count; i++) {
        const int *vertices = search->items[i].vertices;
        if (!(vertices[0] | vertices[1] | vertices[2] | vertices[3])) {
            place(search, i);
        }
    }
    while (search->placed < search->count && search->width < HOPELESS_WIDTH) {
        const int vertex = next_vertex(search, noise);
        open_vertex(search, vertex);
        neighbours(search, vertex, true);
    }
    for (int i = 0; search->placed < search->count; i++) {
        if (!search->is_placed[i]) {
            search->order[search->placed++] = i;
        }
    }
}

int *narrow_order(struct arena *arena, const struct item *items, int count, int vertex_count,
                  uint64_t seed, int tries, int *width) {
    struct arena scratch = {0};
    struct search search = {items,
                            count,
                            vertex_count,
                            .start = NEW(&scratch, int, vertex_count + 2),
                            .incident = NEW(&scratch, int, (long)CORNERS *count),
                            .left = NEW(&scratch, int, vertex_count),
                            .opened_at = NEW(&scratch, int, vertex_count),
                            .seen = NEW(&scratch, int, vertex_count),
                            .open = NEW(&scratch, int, vertex_count),
                            .is_placed = NEW(&scratch, bool, count),
                            .order = NEW(&scratch, int, count),
                            .random = seed};
    int *best = scratch.failed ? NULL : NEW(arena, int, count);
    double least = INFINITY;
    if (best) {
        index_items(&search);
    }
    for (int attempt = 0; best && attempt < tries; attempt++) {
        try_once(&search, (double)((seed / 2 + (uint64_t)attempt) % 4) * 1.5);
        if (attempt == 0 || search.cost < least) {
            least = search.cost;
            *width = search.width;
            memcpy(best, search.order, (size_t)count * sizeof *best);
        }
    }
    arena->failed |= scratch.failed;
    arena_release(&scratch);
    return best;
}
