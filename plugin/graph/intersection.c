#include "graph/intersection.h"

#include "graph/forest.h"
#include "graph/sets.h"

/* A search of the exchange graph. Without costs it is breadth-first. */
struct search {
    struct forest first, second; /* the chosen edges in each graph */
    const bool *chosen;
    const int *cost;
    bool *reached, *is_queued;
    int *came_from;
    long *distance; /* cost first, then length */
    int *queue;     /* a ring */
    int head, waiting;
    struct step *steps;
};

static bool choose_greedily(struct arena *scratch, const struct graph *first,
                            const struct graph *second, enum greedy_start start,
                            struct intersection *result) {
    int *sets_a = sets_new(scratch, first->vertex_count);
    int *sets_b = sets_new(scratch, second->vertex_count);
    if (!sets_a || !sets_b) {
        return false;
    }
    for (int pass = 0; pass < 2; pass++) {
        const bool shared = (pass == 0) == (start == SHARED_FIRST);
        for (int e = 0; e < first->edge_count; e++) {
            struct edge a = first->edges[e];
            struct edge b = second->edges[e];
            if ((start == IN_ORDER || same_ends(a, b) == shared) &&
                sets_find(sets_a, a.from) != sets_find(sets_a, a.to) &&
                sets_join(sets_b, b.from, b.to)) {
                sets_join(sets_a, a.from, a.to);
                result->chosen[e] = true;
                result->size++;
            }
        }
    }
    return true;
}

static void reach(struct search *search, int edge, int from) {
    const int count = search->first.graph.edge_count;
    const long cost = !search->cost          ? 0
                      : search->chosen[edge] ? -search->cost[edge]
                                             : search->cost[edge];
    const long distance = (from < 0 ? 0 : search->distance[from]) + cost * (count + 1) + 1;
    if (edge == from || (search->reached[edge] && search->distance[edge] <= distance)) {
        return;
    }
    search->reached[edge] = true;
    search->came_from[edge] = from;
    search->distance[edge] = distance;
    if (!search->is_queued[edge]) {
        search->is_queued[edge] = true;
        search->queue[(search->head + search->waiting++) % count] = edge;
    }
}

static bool is_below(const struct forest *forest, int vertex, int top) {
    int offset = forest->place[vertex] - forest->place[top];
    return offset >= 0 && offset < forest->size[top];
}

/* Reaches the edges that leave the subtree of `top` and have an end in places begin..end-1. */
static void scan_places(struct search *search, int top, int begin, int end) {
    const struct forest *forest = &search->first;
    for (int place = begin; place < end; place++) {
        int vertex = forest->vertex_at[place];
        for (int k = forest->adjacency.start[vertex]; k < forest->adjacency.start[vertex + 1];
             k++) {
            int edge = forest->adjacency.edge[k];
            struct edge ends = forest->graph.edges[edge];
            if (is_below(forest, ends.from, top) != is_below(forest, ends.to, top)) {
                reach(search, edge, forest->parent_edge[top]);
            }
        }
    }
}

/* What can replace a chosen edge in the first forest: its cut, found from the smaller side. */
static void reach_cut(struct search *search, int edge) {
    const struct forest *forest = &search->first;
    struct edge ends = forest->graph.edges[edge];
    int top = forest->parent_edge[ends.from] == edge ? ends.from : ends.to;
    int root = forest->root[top];
    int begin = forest->place[top];
    int end = begin + forest->size[top];
    if (2 * forest->size[top] <= forest->size[root]) {
        scan_places(search, top, begin, end);
    } else {
        scan_places(search, top, forest->place[root], begin);
        scan_places(search, top, end, forest->place[root] + forest->size[root]);
    }
}

/* What must make way for an edge in the second forest: its cycle. */
static void reach_cycle(struct search *search, int edge) {
    int length = forest_path(&search->second, search->second.graph.edges[edge], search->steps);
    for (int i = 0; i < length; i++) {
        reach(search, search->steps[i].edge, edge);
    }
}

/* The last edge of the best augmenting path, or -1. */
static int find_path(struct search *search) {
    int best = -1;
    while (search->waiting > 0 && (best < 0 || search->cost)) {
        const int edge = search->queue[search->head];
        search->head = (search->head + 1) % search->first.graph.edge_count;
        search->waiting--;
        search->is_queued[edge] = false;
        if (search->chosen[edge]) {
            reach_cut(search, edge);
        } else if (forest_connects(&search->second, search->second.graph.edges[edge])) {
            reach_cycle(search, edge);
        } else if (best < 0 || search->distance[edge] < search->distance[best]) {
            best = edge;
        }
    }
    return best;
}

/* If the set cannot grow, the edges reached are the proof. */
bool extend_cheapest(const struct graph *first, const struct graph *second, const int *cost,
                     struct intersection *result) {
    struct arena scratch = {0};
    struct search search = {.chosen = result->chosen,
                            .cost = cost,
                            .reached = result->in_second,
                            .is_queued = NEW(&scratch, bool, first->edge_count),
                            .came_from = NEW(&scratch, int, first->edge_count),
                            .distance = NEW(&scratch, long, first->edge_count),
                            .queue = NEW(&scratch, int, first->edge_count),
                            .steps = NEW(&scratch, struct step, second->vertex_count)};
    const bool ok = forest_grow(&scratch, first, result->chosen, &search.first) &&
                    forest_grow(&scratch, second, result->chosen, &search.second);
    for (int edge = 0; ok && edge < first->edge_count; edge++) {
        search.reached[edge] = false;
        if (!forest_connects(&search.first, first->edges[edge])) {
            reach(&search, edge, -1);
        }
    }
    int edge = ok ? find_path(&search) : -1;
    result->size += edge >= 0;
    for (; edge >= 0; edge = search.came_from[edge]) {
        result->chosen[edge] = !result->chosen[edge];
    }
    arena_release(&scratch);
    return ok;
}

bool intersect_forests(struct arena *arena, const struct graph *first, const struct graph *second,
                       enum greedy_start start, struct intersection *result) {
    *result = (struct intersection){.chosen = NEW(arena, bool, first->edge_count),
                                    .in_second = NEW(arena, bool, first->edge_count)};
    struct arena scratch = {0};
    bool ok = !arena->failed && choose_greedily(&scratch, first, second, start, result);
    arena_release(&scratch);
    for (int size = -1; ok && size < result->size;) {
        size = result->size;
        ok = extend_cheapest(first, second, NULL, result);
    }
    return ok;
}
