#include "basis/orient.h"

struct orientation {
    const struct forest *forest;
    int *sign; /* of each edge of the row in hand, by its place there */
    int *head; /* at each vertex: an unused end, as 2 * place + side + 1 */
    int *next;
};

/* Every vertex has an even degree, so a walk can only end where it began. */
static void orient_cycle(const struct orientation *work, const struct int_list *row) {
    const struct edge *edges = work->forest->graph.edges;
    for (int end = 0; end < 2 * row->count; end++) {
        const struct edge ends = edges[row->items[end / 2]];
        int *head = &work->head[end % 2 ? ends.to : ends.from];
        work->next[end] = *head;
        *head = end + 1;
        work->sign[end / 2] = 0;
    }
    for (int k = 0; k < 2 * row->count; k++) {
        const struct edge first = edges[row->items[k / 2]];
        for (int at = k % 2 ? first.to : first.from; work->head[at];) {
            const int end = work->head[at] - 1;
            work->head[at] = work->next[end];
            if (work->sign[end / 2] == 0) {
                work->sign[end / 2] = end % 2 ? -1 : 1;
                at = other_end(edges[row->items[end / 2]], at);
            }
        }
    }
}

/* A vertex's side changes at each of the cut's tree edges above it, and so at both ends of their
 * subtrees in preorder. */
static void orient_cut(const struct orientation *work, const struct int_list *row) {
    const struct forest *forest = work->forest;
    int *bounds = work->next;
    int count = 0;
    for (int k = 0; k < row->count; k++) {
        const struct edge ends = forest->graph.edges[row->items[k]];
        const int child = forest->parent_edge[ends.from] == row->items[k] ? ends.from : ends.to;
        if (forest->parent_edge[child] == row->items[k]) {
            bounds[count++] = forest->place[child];
            bounds[count++] = forest->place[child] + forest->size[child];
        }
    }
    sort_ints(bounds, count);
    for (int k = 0; k < row->count; k++) {
        const int place = forest->place[forest->graph.edges[row->items[k]].from];
        int passed = 0;
        for (int high = count; passed < high;) {
            const int middle = (passed + high) / 2;
            *(bounds[middle] <= place ? &passed : &high) = middle + (bounds[middle] <= place);
        }
        work->sign[k] = passed % 2 ? 1 : -1;
    }
}

bool basis_orient(struct arena *arena, const struct basis *basis, const struct forest *forest,
                  struct signs *signs) {
    const int edges = forest->graph.edge_count;
    struct arena scratch = {0};
    const struct orientation work = {forest, NEW(&scratch, int, edges),
                                     NEW(&scratch, int, forest->graph.vertex_count),
                                     NEW(&scratch, int, 2L * edges)};
    int *filled = NEW(&scratch, int, edges);
    signs->start = NEW(arena, int, edges + 1);
    for (int e = 0; signs->start && e < edges; e++) {
        signs->start[e + 1] = signs->start[e] + basis->columns[e].count;
    }
    signs->steps = signs->start ? NEW(arena, struct step, signs->start[edges]) : NULL;
    const bool ok = signs->steps && !scratch.failed;
    for (int i = 0; ok && i < basis->rows.count; i++) {
        const struct int_list *row = &basis->rows.items[i];
        (basis->problem->kind == LOOPS ? orient_cycle : orient_cut)(&work, row);
        for (int k = 0; k < row->count; k++) {
            const int e = row->items[k];
            signs->steps[signs->start[e] + filled[e]++] = (struct step){i, work.sign[k]};
        }
    }
    arena_release(&scratch);
    return ok;
}
