/* Starting bases of short cycles. Both work on the skeleton, in which a chain is one edge. */
#include "basis/start.h"
#include "graph/faces.h"
#include "graph/forest.h"
#include "graph/sets.h"

/* What a test of planarity costs for each vertex and edge. */
enum { PLANARITY_WORK = 60 };

struct skeleton {
    struct arena scratch;
    struct graph graph;
    struct edge *edges;
    int *first;   /* of each of its edges: an edge of the whole graph */
    int *next;    /* of each edge of the whole graph: another of its chain, plus 1 */
    int accepted; /* the first edges, which are planar together */
    long work_left;
};

static void join_chains(const struct graph *graph, const struct adjacency *adjacency, int *chains) {
    for (int v = 0; v < graph->vertex_count; v++) {
        const int k = adjacency->start[v];
        if (adjacency->start[v + 1] == k + 2) {
            sets_join(chains, adjacency->edge[k], adjacency->edge[k + 1]);
        }
    }
}

static bool skeleton_init(const struct graph *graph, struct skeleton *skeleton) {
    struct arena *scratch = &skeleton->scratch;
    struct adjacency adjacency;
    int *chains = sets_new(scratch, graph->edge_count);
    int *number = NEW(scratch, int, graph->edge_count);
    int *vertex = NEW(scratch, int, graph->vertex_count); /* 0 within a chain */
    skeleton->edges = NEW(scratch, struct edge, graph->edge_count);
    skeleton->first = NEW(scratch, int, graph->edge_count);
    skeleton->next = NEW(scratch, int, graph->edge_count);
    if (!chains || !adjacency_build(scratch, graph, &adjacency)) {
        return false;
    }
    join_chains(graph, &adjacency, chains);
    skeleton->graph = (struct graph){1, 0, skeleton->edges};
    for (int v = 0; v < graph->vertex_count; v++) {
        vertex[v] =
            adjacency.start[v + 1] - adjacency.start[v] == 2 ? 0 : skeleton->graph.vertex_count++;
    }
    for (int e = 0; e < graph->edge_count; e++) {
        const int chain = sets_find(chains, e);
        number[e] = chain == e ? skeleton->graph.edge_count++ : number[chain];
        skeleton->next[e] = chain == e ? 0 : skeleton->first[number[e]] + 1;
        skeleton->first[number[e]] = e;
        struct edge *ends = &skeleton->edges[number[e]];
        for (int side = 0; side < 2; side++) {
            const int end = vertex[side ? graph->edges[e].to : graph->edges[e].from];
            *ends = end ? (struct edge){end, ends->from} : *ends;
        }
    }
    return true;
}

static void swap_edges(struct skeleton *skeleton, int a, int b) {
    const struct edge ends = skeleton->edges[a];
    const int first = skeleton->first[a];
    skeleton->edges[a] = skeleton->edges[b];
    skeleton->first[a] = skeleton->first[b];
    skeleton->edges[b] = ends;
    skeleton->first[b] = first;
}

/* Adds a cycle for each edge past the accepted ones, writes all in full, and frees the skeleton. */
static struct rows finish(struct arena *arena, struct skeleton *skeleton, struct cycles cycles) {
    struct rows rows = {0};
    struct cycles more = {0};
    int *use = NEW(&skeleton->scratch, int, skeleton->graph.edge_count);
    for (int c = 0; use && c < cycles.count; c++) {
        for (int k = 0; k < cycles.items[c].count; k++) {
            use[cycles.items[c].items[k]]++;
        }
    }
    arena->failed |= skeleton->scratch.failed || !cycles_find(&skeleton->scratch, &skeleton->graph,
                                                              skeleton->accepted, use, &more);
    for (int c = 0; !arena->failed && c < cycles.count + more.count; c++) {
        const struct int_list cycle =
            c < cycles.count ? cycles.items[c] : more.items[c - cycles.count];
        struct int_list row = {0};
        for (int k = 0; k < cycle.count; k++) {
            for (int e = skeleton->first[cycle.items[k]]; e >= 0; e = skeleton->next[e] - 1) {
                APPEND(arena, row, e);
            }
        }
        APPEND(arena, rows, row);
    }
    arena_release(&skeleton->scratch);
    return rows;
}

/* Sorts the edges by the depth of their two ends. */
static void order_outwards(struct skeleton *skeleton) {
    struct arena *scratch = &skeleton->scratch;
    const int count = skeleton->graph.edge_count;
    struct forest forest;
    int *start = NEW(scratch, int, 2L * skeleton->graph.vertex_count + 1);
    struct edge *edges = NEW(scratch, struct edge, count);
    int *first = NEW(scratch, int, count);
    if (!forest_grow(scratch, &skeleton->graph, NULL, &forest)) {
        return;
    }
    for (int e = 0; e < count; e++) {
        start[forest.depth[skeleton->edges[e].from] + forest.depth[skeleton->edges[e].to] + 1]++;
    }
    for (int key = 0; key < 2 * skeleton->graph.vertex_count; key++) {
        start[key + 1] += start[key];
    }
    for (int e = 0; e < count; e++) {
        const int place =
            start[forest.depth[skeleton->edges[e].from] + forest.depth[skeleton->edges[e].to]]++;
        edges[place] = skeleton->edges[e];
        first[place] = skeleton->first[e];
    }
    skeleton->graph.edges = skeleton->edges = edges;
    skeleton->first = first;
}

struct rows short_cycle_rows(struct arena *arena, const struct graph *graph) {
    struct skeleton skeleton = {0};
    if (skeleton_init(graph, &skeleton)) {
        order_outwards(&skeleton);
    }
    return finish(arena, &skeleton, (struct cycles){0});
}

/* Accepts the edges in turn, as the paper does, but tries as many at once as last succeeded. */
static void find_planar_part(struct skeleton *skeleton) {
    const int count = skeleton->graph.edge_count;
    for (int next = 0, step = count; next < count && skeleton->work_left > 0;) {
        step = step < count - next ? step : count - next;
        for (int k = 0; k < step; k++) {
            swap_edges(skeleton, skeleton->accepted + k, next + k);
        }
        const struct graph trial = {skeleton->graph.vertex_count, skeleton->accepted + step,
                                    skeleton->edges};
        skeleton->work_left -= PLANARITY_WORK * ((long)trial.vertex_count + trial.edge_count);
        if (faces_find(&skeleton->scratch, &trial, NULL)) {
            skeleton->accepted += step;
            next += step;
            step *= 2;
            continue;
        }
        for (int k = step - 1; k >= 0; k--) {
            swap_edges(skeleton, skeleton->accepted + k, next + k);
        }
        next += step == 1;
        step = (step + 1) / 2;
    }
}

struct rows mesh_rows(struct arena *arena, const struct graph *graph, long work) {
    struct skeleton skeleton = {.work_left = work};
    struct cycles faces = {0};
    if (skeleton_init(graph, &skeleton)) {
        struct graph planar = skeleton.graph;
        skeleton.accepted = planar.edge_count;
        if (!faces_find(&skeleton.scratch, &planar, &faces)) {
            skeleton.accepted = 0;
            find_planar_part(&skeleton);
            planar.edge_count = skeleton.accepted;
            faces_find(&skeleton.scratch, &planar, &faces);
        }
    }
    return finish(arena, &skeleton, faces);
}
