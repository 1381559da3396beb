#include "graph/forest.h"

static int parent_of(const struct forest *forest, int vertex) {
    return other_end(forest->graph.edges[forest->parent_edge[vertex]], vertex);
}

/* Appends the tree of `root` to the queue and gives the queue's new length. */
static int search_from(struct forest *forest, const bool *usable, int root, int *queue, int tail) {
    const struct adjacency *adjacency = &forest->adjacency;
    int head = tail;
    queue[tail++] = root;
    forest->root[root] = root;
    forest->parent_edge[root] = -1;
    forest->size[root] = 1;
    for (; head < tail; head++) {
        int vertex = queue[head];
        for (int k = adjacency->start[vertex]; k < adjacency->start[vertex + 1]; k++) {
            int edge = adjacency->edge[k];
            int next = other_end(forest->graph.edges[edge], vertex);
            if ((!usable || usable[edge]) && forest->size[next] == 0) {
                forest->root[next] = root;
                forest->parent_edge[next] = edge;
                forest->depth[next] = forest->depth[vertex] + 1;
                forest->size[next] = 1;
                queue[tail++] = next;
            }
        }
    }
    return tail;
}

static void number_in_preorder(struct forest *forest, const int *queue, int *free_place) {
    const int count = forest->graph.vertex_count;
    for (int i = count - 1; i >= 0; i--) {
        if (forest->parent_edge[queue[i]] >= 0) {
            forest->size[parent_of(forest, queue[i])] += forest->size[queue[i]];
        }
    }
    for (int i = 0; i < count; i++) {
        int vertex = queue[i];
        int place = i;
        if (forest->parent_edge[vertex] >= 0) {
            place = free_place[parent_of(forest, vertex)];
            free_place[parent_of(forest, vertex)] += forest->size[vertex];
        }
        forest->place[vertex] = place;
        forest->vertex_at[place] = vertex;
        free_place[vertex] = place + 1;
    }
}

bool forest_grow(struct arena *arena, const struct graph *graph, const bool *usable,
                 struct forest *forest) {
    const int count = graph->vertex_count;
    *forest = (struct forest){
        .graph = *graph,
        .root = NEW(arena, int, count),
        .depth = NEW(arena, int, count),
        .parent_edge = NEW(arena, int, count),
        .place = NEW(arena, int, count),
        .size = NEW(arena, int, count),
        .vertex_at = NEW(arena, int, count),
    };
    int *queue = NEW(arena, int, count);
    int *free_place = NEW(arena, int, count);
    if (!adjacency_build(arena, graph, &forest->adjacency)) {
        return false;
    }
    for (int vertex = 0, tail = 0; vertex < count; vertex++) {
        if (forest->size[vertex] == 0) {
            tail = search_from(forest, usable, vertex, queue, tail);
        }
    }
    number_in_preorder(forest, queue, free_place);
    return true;
}

int forest_path(const struct forest *forest, struct edge ends, struct step *steps) {
    int count = 0;
    for (; ends.from != ends.to; count++) {
        bool leaving = forest->depth[ends.from] >= forest->depth[ends.to];
        int *deeper = leaving ? &ends.from : &ends.to;
        int edge = forest->parent_edge[*deeper];
        if (steps) {
            bool points_up = forest->graph.edges[edge].from == *deeper;
            steps[count] = (struct step){edge, points_up == leaving ? 1 : -1};
        }
        *deeper = parent_of(forest, *deeper);
    }
    return count;
}
