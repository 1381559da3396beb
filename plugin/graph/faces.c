#include "graph/faces.h"

#include <planarity/graph.h>

#include "graph/sets.h"

/* The library takes simple graphs only, so each edge gets a vertex in its middle. Edge e then has
 * four arcs in a row. A self-loop becomes a path that touches nothing. */
static bool load(graphP drawing, const struct graph *graph) {
    int spare = graph->vertex_count + graph->edge_count;
    int vertices = spare + 1;
    for (int e = 0; e < graph->edge_count; e++) {
        vertices += graph->edges[e].from == graph->edges[e].to;
    }
    bool ok = gp_InitGraph(drawing, vertices) == OK;
    const int first = gp_GetFirstVertex(drawing);
    for (int e = 0; ok && e < graph->edge_count; e++) {
        const struct edge ends = graph->edges[e];
        const int middle = first + graph->vertex_count + e;
        ok = gp_AddEdge(drawing, first + ends.from, 0, middle, 0) == OK &&
             gp_AddEdge(drawing, middle, 0, first + (ends.from == ends.to ? spare++ : ends.to),
                        0) == OK;
    }
    return ok;
}

/* `face_of` holds the face of each arc, plus 1. An edge with this face on both sides is left out.
 */
static struct int_list walk_face(struct arena *arena, graphP drawing, int start, int *face_of) {
    const int first = gp_GetFirstEdge(drawing);
    struct int_list face = {0};
    for (int pass = 0; pass < 2; pass++) {
        int arc = start;
        do {
            const int twin = gp_GetTwinArc(drawing, arc);
            face_of[arc - first] = start + 1;
            if (pass == 1 && (arc - first) % 4 < 2 && face_of[twin - first] != start + 1) {
                APPEND(arena, face, (arc - first) / 4);
            }
            arc = gp_GetNextArcCircular(drawing, twin);
        } while (arc != start);
    }
    return face;
}

static void read_faces(struct arena *arena, struct arena *scratch, graphP drawing,
                       const struct graph *graph, struct cycles *faces) {
    int *face_of = NEW(scratch, int, 4L * graph->edge_count);
    int *sets = sets_new(scratch, graph->vertex_count);
    struct int_list *longest = NEW(scratch, struct int_list, graph->vertex_count);
    if (!face_of || !sets || !longest) {
        return;
    }
    for (int e = 0; e < graph->edge_count; e++) {
        if (graph->edges[e].from == graph->edges[e].to) {
            struct int_list loop = {0};
            APPEND(arena, loop, e);
            APPEND(arena, *faces, loop);
        }
        sets_join(sets, graph->edges[e].from, graph->edges[e].to);
    }
    for (int k = 0; k < 4 * graph->edge_count; k++) {
        if (face_of[k]) {
            continue;
        }
        struct int_list face = walk_face(arena, drawing, k + gp_GetFirstEdge(drawing), face_of);
        struct int_list *outer = &longest[sets_find(sets, graph->edges[k / 4].from)];
        if (face.count > outer->count) {
            const struct int_list shorter = *outer;
            *outer = face;
            face = shorter;
        }
        if (face.count > 0) {
            APPEND(arena, *faces, face);
        }
    }
}

bool faces_find(struct arena *arena, const struct graph *graph, struct cycles *faces) {
    struct arena scratch = {0};
    graphP drawing = gp_New();
    const int result =
        drawing && load(drawing, graph) ? gp_Embed(drawing, EMBEDFLAGS_PLANAR) : NOTOK;
    if (result == OK && faces) {
        *faces = (struct cycles){0};
        read_faces(arena, &scratch, drawing, graph, faces);
    }
    arena->failed |= scratch.failed || (result != OK && result != NONEMBEDDABLE);
    gp_Free(&drawing);
    arena_release(&scratch);
    return result == OK && !arena->failed;
}
