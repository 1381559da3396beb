#include "symbolic/diagram.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/mix.h"
#include "graph/narrow.h"

/* A sub-determinant is known by which of the half-done rows have been merged, and which columns.
 * Each such vertex holds a slot, and a state gives for each slot that of its class's head: the
 * member that is done last. The classes stand in the order of their heads, which fixes the sign. */
enum { MOST_SLOTS = 64, GROUNDED = 255, MOST_STATES = 30000000, WIDEST_LEVEL = 2000000 };

struct side {
    int *first, *last; /* the levels of each vertex's arcs */
    int *rank, *slot;
    int done; /* vertices */
};

struct builder {
    struct diagram *diagram;
    struct side sides[2];
    int holder[MOST_SLOTS]; /* the vertex, or 0 */
    int side_of[MOST_SLOTS];
    size_t size; /* of a state */
};

/* Different records of one size, in the order of their coming. */
struct table {
    unsigned char *records;
    int *places; /* plus 1 */
    size_t mask, size;
    int count;
};

static bool table_init(struct arena *arena, int most, size_t size, struct table *table) {
    size_t room = 4;
    while (room < 2 * (size_t)most) {
        room *= 2;
    }
    *table = (struct table){arena_allocate(arena, (size_t)most, size), NEW(arena, int, room),
                            room - 1, size, 0};
    return table->records && table->places;
}

/* 1 + the record's place. Sizes are multiples of 8. */
static int table_enter(struct table *table, const void *record) {
    uint64_t hash = 0;
    for (size_t i = 0; i < table->size; i += sizeof hash) {
        uint64_t word = 0;
        memcpy(&word, (const char *)record + i, sizeof word);
        hash = mix(hash ^ word);
    }
    for (;; hash++) {
        int *place = &table->places[hash & table->mask];
        if (!*place) {
            memcpy(table->records + (size_t)table->count * table->size, record, table->size);
            return *place = ++table->count;
        }
        if (memcmp(table->records + (size_t)(*place - 1) * table->size, record, table->size) == 0) {
            return *place;
        }
    }
}

static int end_of(const struct builder *builder, int level, int corner) {
    const struct edge ends = arc_side(level_arc(builder->diagram, level), corner / 2);
    return corner % 2 ? ends.to : ends.from;
}

static void find_spans(struct builder *builder) {
    const int count = builder->diagram->level_count;
    for (int level = 0; level < count; level++) {
        for (int corner = 0; corner < 4; corner++) {
            builder->sides[corner / 2].last[end_of(builder, level, corner)] = level;
            builder->sides[corner / 2].first[end_of(builder, count - 1 - level, corner)] =
                count - 1 - level;
        }
    }
    int ranks[2] = {0, 0};
    for (int level = 0; level < count; level++) {
        for (int corner = 0; corner < 4; corner++) {
            struct side *side = &builder->sides[corner / 2];
            const int vertex = end_of(builder, level, corner);
            if (vertex && side->last[vertex] == level && !side->rank[vertex]) {
                side->rank[vertex] = ++ranks[corner / 2];
            }
        }
    }
}

/* False if the slots run out. */
static bool enter_level(struct builder *builder, int level) {
    for (int corner = 0; corner < 4; corner++) {
        struct side *side = &builder->sides[corner / 2];
        const int vertex = end_of(builder, level, corner);
        if (!vertex || side->first[vertex] != level ||
            (corner % 2 && vertex == end_of(builder, level, corner - 1))) {
            continue;
        }
        int slot = 0;
        while (slot < (int)builder->size && builder->holder[slot]) {
            slot++;
        }
        if (slot == (int)builder->size) {
            return false;
        }
        builder->holder[slot] = vertex;
        builder->side_of[slot] = corner / 2;
        side->slot[vertex] = slot;
    }
    return true;
}

static bool is_leaving(const struct builder *builder, int level, int corner) {
    const int vertex = end_of(builder, level, corner);
    return vertex && builder->sides[corner / 2].last[vertex] == level &&
           !(corner % 2 && vertex == end_of(builder, level, corner - 1));
}

static void leave_level(struct builder *builder, int level) {
    for (int corner = 0; corner < 4; corner++) {
        if (is_leaving(builder, level, corner)) {
            builder->holder[builder->sides[corner / 2].slot[end_of(builder, level, corner)]] = 0;
            builder->sides[corner / 2].done++;
        }
    }
}

static int rank_of(const struct builder *builder, int slot) {
    return slot == GROUNDED ? INT_MAX
                            : builder->sides[builder->side_of[slot]].rank[builder->holder[slot]];
}

/* Merges the two ends of one side. Gives the sign of that cofactor, or 0 if they were one. */
static int merge(const struct builder *builder, int level, int which, unsigned char *state) {
    const struct side *side = &builder->sides[which];
    int heads[2];
    for (int k = 0; k < 2; k++) {
        const int vertex = end_of(builder, level, 2 * which + k);
        heads[k] = vertex ? state[side->slot[vertex]] : GROUNDED;
    }
    if (heads[0] == heads[1]) {
        return 0;
    }
    const int gone = rank_of(builder, heads[0]) > rank_of(builder, heads[1]);
    const int rank = rank_of(builder, heads[gone]);
    int place = rank - side->done + gone;
    for (int slot = 0; slot < (int)builder->size; slot++) {
        place -=
            state[slot] != slot && builder->side_of[slot] == which && rank_of(builder, slot) < rank;
        state[slot] = (unsigned char)(state[slot] == heads[gone] ? heads[!gone] : state[slot]);
    }
    return place % 2 ? -1 : 1;
}

/* A head that is done would leave its class cut off from ground. */
static int pass_on(const struct builder *builder, int level, unsigned char *state,
                   struct table *next) {
    for (int corner = 0; corner < 4; corner++) {
        const int slot = builder->sides[corner / 2].slot[end_of(builder, level, corner)];
        if (is_leaving(builder, level, corner)) {
            if (state[slot] == slot) {
                return 0;
            }
            state[slot] = (unsigned char)slot;
        }
    }
    return table_enter(next, state);
}

static void branch_out(const struct builder *builder, int level, const struct table *states,
                       struct table *next) {
    struct node *nodes = builder->diagram->levels[level].nodes;
    unsigned char state[MOST_SLOTS];
    for (int i = 0; i < states->count; i++) {
        const unsigned char *record = states->records + (size_t)i * builder->size;
        memcpy(state, record, builder->size);
        nodes[i].without = pass_on(builder, level, state, next);
        memcpy(state, record, builder->size);
        const int sign = merge(builder, level, 0, state) * merge(builder, level, 1, state);
        nodes[i].with = sign ? sign * pass_on(builder, level, state, next) : 0;
    }
}

static bool too_large(struct error *error) {
    return FAIL(error, ERROR_UNSUPPORTED,
                "the circuit is too interwoven for a formula, even an unexpanded one. Try keep= "
                "with dc, error=, or 'topo reduce' first");
}

static bool grow(struct builder *builder, struct arena *lasting, struct arena turns[2],
                 const struct team *team, struct error *error) {
    struct table states;
    unsigned char start[MOST_SLOTS];
    for (int slot = 0; slot < MOST_SLOTS; slot++) {
        start[slot] = (unsigned char)slot;
    }
    if (!table_init(&turns[1], 1, builder->size, &states)) {
        return FAIL_MEMORY(error);
    }
    table_enter(&states, start);
    long total = 0;
    for (int l = 0; l < builder->diagram->level_count; l++) {
        struct level *level = &builder->diagram->levels[l];
        struct table next;
        total += states.count;
        if (total > MOST_STATES || states.count > WIDEST_LEVEL || !enter_level(builder, l)) {
            return too_large(error);
        }
        arena_release(&turns[l % 2]);
        level->count = states.count;
        level->nodes = NEW(lasting, struct node, states.count);
        if (!level->nodes || !table_init(&turns[l % 2], 2 * states.count, builder->size, &next)) {
            return FAIL_MEMORY(error);
        }
        branch_out(builder, l, &states, &next);
        leave_level(builder, l);
        states = next;
        if (!team_poll(team, error)) {
            return false;
        }
    }
    return true;
}

static int follow(const int *moved, int reference) {
    return !reference ? 0 : reference > 0 ? moved[reference - 1] : -moved[-reference - 1];
}

/* From the bottom up: drops the nodes that are zero, and joins those that differ only in sign. */
static bool shrink(struct arena *arena, struct arena turns[2], struct diagram *diagram) {
    const int *below = (const int[]){1};
    for (int l = diagram->level_count - 1; l >= 0; l--) {
        struct level *level = &diagram->levels[l];
        struct table different;
        arena_release(&turns[l % 2]);
        int *moved = NEW(&turns[l % 2], int, level->count);
        if (!moved || !table_init(&turns[l % 2], level->count, sizeof(struct node), &different)) {
            return false;
        }
        for (int i = 0; i < level->count; i++) {
            const struct node node = {follow(below, level->nodes[i].without),
                                      follow(below, level->nodes[i].with)};
            const int sign = (node.without ? node.without : node.with) < 0 ? -1 : 1;
            moved[i] = node.without || node.with
                           ? sign * table_enter(&different, &(struct node){sign * node.without,
                                                                           sign * node.with})
                           : 0;
        }
        level->count = different.count;
        level->nodes =
            arena_copy(arena, different.records, (size_t)different.count * different.size);
        diagram->node_count += level->count;
        diagram->widest = level->count > diagram->widest ? level->count : diagram->widest;
        below = moved;
    }
    return !arena->failed;
}

static bool order_levels(struct arena *scratch, struct builder *builder) {
    const struct model *model = &builder->diagram->model;
    const int count = model->arcs.count - 1;
    struct item *items = NEW(scratch, struct item, count);
    for (int a = 0; items && a < count; a++) {
        const struct arc *arc = &model->arcs.items[a + 1];
        items[a] = (struct item){{arc->rows.from, arc->rows.to,
                                  arc->columns.from ? arc->columns.from + model->size : 0,
                                  arc->columns.to ? arc->columns.to + model->size : 0}};
    }
    const int tries = count < 400 ? 4 + 2 * count : 1 + 300000 / count;
    int width = 0;
    const int *order =
        items ? narrow_order(scratch, items, count, 2 * model->size + 1, 1, tries, &width) : NULL;
    for (int a = 0; order && a < count; a++) {
        builder->diagram->levels[a + 1].arc = order[a] + 1;
    }
    const int slots = width + 4; /* the port's */
    builder->size = (size_t)(slots <= MOST_SLOTS ? (slots + 7) / 8 * 8 : 0);
    return order != NULL;
}

bool diagram_build(struct arena *arena, const struct model *model, const struct team *team,
                   struct diagram *diagram, struct error *error) {
    struct arena scratch = {0};
    struct arena turns[2] = {{0}, {0}};
    struct builder builder = {.diagram = diagram};
    *diagram = (struct diagram){*model, model->arcs.count,
                                NEW(arena, struct level, model->arcs.count), 1, 0};
    for (int k = 0; k < 2; k++) {
        const int count = model->size + 1;
        builder.sides[k] = (struct side){NEW(&scratch, int, count), NEW(&scratch, int, count),
                                         NEW(&scratch, int, count), NEW(&scratch, int, count), 0};
    }
    bool ok = (diagram->levels && !scratch.failed && order_levels(&scratch, &builder)) ||
              FAIL_MEMORY(error);
    if (ok) {
        find_spans(&builder);
        ok = (builder.size > 0 || too_large(error)) &&
             grow(&builder, &scratch, turns, team, error) &&
             (shrink(arena, turns, diagram) || FAIL_MEMORY(error));
    }
    arena_release(&turns[0]);
    arena_release(&turns[1]);
    arena_release(&scratch);
    return ok;
}
