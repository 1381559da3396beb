#include "graph/blocks.h"

struct visit {
    int time;     /* 0: not reached */
    int earliest; /* the lowest time that a back edge from this subtree reaches */
    int entry;    /* the edge that led here, -1 at the start */
    int cursor;   /* into the adjacency list */
};

struct search {
    const struct graph *graph;
    struct adjacency adjacency;
    struct visit *visits;
    int *open_edges;
    int open_count;
    int clock;
    struct blocks *blocks;
};

static void enter(struct search *search, int vertex, int entry) {
    search->clock++;
    search->visits[vertex] =
        (struct visit){search->clock, search->clock, entry, search->adjacency.start[vertex]};
}

static void close_block(struct search *search, int first_edge) {
    struct blocks *blocks = search->blocks;
    int edge = -1;
    do {
        edge = search->open_edges[--search->open_count];
        blocks->of_edge[edge] = blocks->count;
        blocks->size[blocks->count]++;
    } while (edge != first_edge);
    blocks->count++;
}

/* Takes the next edge at `vertex`, and gives the vertex at which the search goes on. */
static int advance(struct search *search, int vertex) {
    struct visit *here = &search->visits[vertex];
    int edge = search->adjacency.edge[here->cursor++];
    int next = other_end(search->graph->edges[edge], vertex);
    int time = search->visits[next].time;
    if (edge == here->entry || time >= here->time) {
        return vertex;
    }
    search->open_edges[search->open_count++] = edge;
    if (time == 0) {
        enter(search, next, edge);
        return next;
    }
    here->earliest = time < here->earliest ? time : here->earliest;
    return vertex;
}

static int retreat(struct search *search, int vertex) {
    const struct visit *here = &search->visits[vertex];
    if (here->entry < 0) {
        return -1;
    }
    int parent = other_end(search->graph->edges[here->entry], vertex);
    struct visit *above = &search->visits[parent];
    if (here->earliest >= above->time) {
        close_block(search, here->entry);
    }
    above->earliest = here->earliest < above->earliest ? here->earliest : above->earliest;
    return parent;
}

bool blocks_find(struct arena *arena, const struct graph *graph, struct blocks *blocks) {
    *blocks = (struct blocks){.of_edge = NEW(arena, int, graph->edge_count),
                              .size = NEW(arena, int, graph->edge_count)};
    struct search search = {.graph = graph,
                            .visits = NEW(arena, struct visit, graph->vertex_count),
                            .open_edges = NEW(arena, int, graph->edge_count),
                            .blocks = blocks};
    if (!adjacency_build(arena, graph, &search.adjacency)) {
        return false;
    }
    for (int start = 0; start < graph->vertex_count; start++) {
        if (search.visits[start].time != 0) {
            continue;
        }
        enter(&search, start, -1);
        for (int vertex = start; vertex >= 0;) {
            bool has_more = search.visits[vertex].cursor < search.adjacency.start[vertex + 1];
            vertex = has_more ? advance(&search, vertex) : retreat(&search, vertex);
        }
    }
    for (int edge = 0; edge < graph->edge_count; edge++) {
        if (graph->edges[edge].from == graph->edges[edge].to) {
            search.open_edges[search.open_count++] = edge;
            close_block(&search, edge);
        }
    }
    return true;
}
