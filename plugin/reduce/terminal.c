#include "reduce/terminal.h"

#include <math.h>
#include <stdlib.h>

#include "graph/sets.h"
#include "reduce/elimination.h"
#include "symbolic/modelling.h"

static const double same_value = 1e-9;

/* One cluster's share of an admittance, or one part's. */
struct share {
    struct edge ends;
    int above, below;
};

struct job {
    struct arena *arena;
    const struct terminal_request *request;
    struct terminal_network *network;
    struct error *error;
    struct LIST_OF(struct admittance) parts;
    struct LIST_OF(struct share) shares;
    int *sets;  /* of inner nodes */
    int *local; /* a node's vertex in the cluster in hand, plus 1 */
};

static int admittance_of(struct formula *formula, const struct element *element, int symbol) {
    const char *name = formula_name(formula, arena_format(formula->arena, "y_%s", element->name));
    if (element->kind == CAPACITOR) {
        formula_term(formula, element->weight, 1, &symbol, 1);
        return formula_step(formula, name);
    }
    formula_term(formula, element->kind == RESISTOR ? element->weight : 1 / element->weight, 0,
                 NULL, 0);
    formula_term(formula, 1, element->kind == INDUCTOR, &symbol, 1);
    return formula_quotient(formula, name);
}

static bool name_parts(struct job *job) {
    const struct circuit *circuit = job->request->circuit;
    const struct int_list order = in_symbol_order(job->arena, circuit, job->request->is_part);
    struct formula *formula = &job->network->formula;
    if (order.count > MOST_SYMBOLS) {
        return FAIL(job->error, ERROR_UNSUPPORTED,
                    "%d parts would be symbols, and the limit is %d; leave symbolic out",
                    order.count, MOST_SYMBOLS);
    }
    if (!formula_init(job->arena, (2 + MOST_TERMINALS) * order.count, formula)) {
        return FAIL_MEMORY(job->error);
    }
    for (int k = 0; k < order.count; k++) {
        formula_part(formula, circuit->elements[order.items[k]].name,
                     circuit->elements[order.items[k]].value);
    }
    for (int k = 0; k < order.count; k++) {
        const struct element *element = &circuit->elements[order.items[k]];
        if (element->ends.from != element->ends.to) {
            APPEND(job->arena, job->parts,
                   (struct admittance){element->ends, admittance_of(formula, element, k)});
        }
    }
    return !job->arena->failed || FAIL_MEMORY(job->error);
}

/* Ground is in no set, so 0 stands for a part between two terminals. */
static int set_of(const struct job *job, const struct admittance *part) {
    const bool *is_terminal = job->request->is_terminal;
    return !is_terminal[part->ends.from] ? sets_find(job->sets, part->ends.from)
           : !is_terminal[part->ends.to] ? sets_find(job->sets, part->ends.to)
                                         : 0;
}

static int by_set(const void *a, const void *b, void *job) {
    const int order = set_of(job, a) - set_of(job, b);
    return order ? order
                 : ((const struct admittance *)a)->variable -
                       ((const struct admittance *)b)->variable;
}

/* Gives the nodes of the cluster's vertices. */
static struct int_list gather(const struct job *job, const struct admittance *parts, int count,
                              struct cluster *cluster) {
    struct int_list nodes = {0};
    *cluster = (struct cluster){0};
    for (int i = 0; i < 4 * count; i++) {
        const struct edge ends = parts[i / 2 % count].ends;
        const int node = i % 2 ? ends.to : ends.from;
        if (!job->local[node] && (i >= 2 * count || job->request->is_terminal[node])) {
            APPEND(job->arena, nodes, node);
            job->local[node] = ++cluster->vertex_count;
            cluster->terminal_count += i < 2 * count;
        }
    }
    for (int e = 0; e < count; e++) {
        APPEND(job->arena, cluster->edges,
               (struct admittance){
                   {job->local[parts[e].ends.from] - 1, job->local[parts[e].ends.to] - 1},
                   parts[e].variable});
    }
    for (int v = 0; v < nodes.count; v++) {
        job->local[nodes.items[v]] = 0;
    }
    return nodes;
}

static void add_share(struct job *job, struct edge ends, int above, int below) {
    ends = ends.to == GROUND || (ends.from != GROUND && ends.from < ends.to)
               ? ends
               : (struct edge){ends.to, ends.from};
    if (above != ZERO) {
        APPEND(job->arena, job->shares, (struct share){ends, above, below});
    }
}

static bool reduce_cluster(struct job *job, const struct admittance *parts, int count) {
    const struct terminal_request *request = job->request;
    struct formula *formula = &job->network->formula;
    struct cluster cluster;
    const struct int_list nodes = gather(job, parts, count, &cluster);
    if (cluster.terminal_count > MOST_TERMINALS) {
        return FAIL(job->error, ERROR_UNSUPPORTED,
                    "one network has %d terminals, and the limit is %d; leave symbolic out",
                    cluster.terminal_count, MOST_TERMINALS);
    }
    int *polynomials = NEW(job->arena, int, polynomial_count(&cluster));
    if (job->arena->failed || cluster.terminal_count < 2) {
        return !job->arena->failed || FAIL_MEMORY(job->error);
    }
    if (request->most_terms > 0
            ? !list_forests(&cluster, request->most_terms, request->team, formula, polynomials,
                            job->error)
            : !extract_and_contract(&cluster, request->team, formula, polynomials,
                                    &job->network->effort, job->error)) {
        return false;
    }
    for (int j = 0; j < cluster.terminal_count; j++) {
        for (int k = 0; k < j; k++) {
            add_share(job, (struct edge){nodes.items[j], nodes.items[k]},
                      polynomials[pair_place(j, k)], polynomials[0]);
        }
    }
    return true;
}

static int by_ends(const void *a, const void *b) {
    const struct share *x = a;
    const struct share *y = b;
    return x->ends.from != y->ends.from ? x->ends.from - y->ends.from
           : x->ends.to != y->ends.to   ? x->ends.to - y->ends.to
                                        : x->above - y->above;
}

static int quotient_of(struct formula *formula, const struct share *share, const char *name) {
    formula_term(formula, 1, 0, &share->above, 1);
    formula_term(formula, 1, 0, &share->below, 1);
    return formula_quotient(formula, name);
}

static void write_result(struct job *job, struct share *shares, int count) {
    struct formula *formula = &job->network->formula;
    const struct unknown *nodes = job->request->circuit->unknowns;
    const char *name =
        formula_name(formula, arena_format(job->arena, "Y_%s_%s", nodes[shares->ends.from].name,
                                           nodes[shares->ends.to].name));
    const bool is_quotient = count == 1 && shares->below != ONE;
    for (int i = 0; !is_quotient && i < count; i++) {
        shares[i].above =
            shares[i].below == ONE ? shares[i].above : quotient_of(formula, &shares[i], NULL);
    }
    for (int i = 0; !is_quotient && i < count; i++) {
        formula_term(formula, 1, 0, &shares[i].above, 1);
    }
    const int result =
        is_quotient ? quotient_of(formula, shares, name) : formula_step(formula, name);
    APPEND(job->arena, formula->results, result);
    APPEND(job->arena, job->network->ends, shares->ends);
}

static bool reduce_all(struct job *job) {
    const bool *is_terminal = job->request->is_terminal;
    struct admittance *parts = job->parts.items;
    for (int e = 0; e < job->parts.count; e++) {
        if (!is_terminal[parts[e].ends.from] && !is_terminal[parts[e].ends.to]) {
            sets_join(job->sets, parts[e].ends.from, parts[e].ends.to);
        }
    }
    if (job->parts.count > 1) {
        qsort_r(parts, (size_t)job->parts.count, sizeof *parts, by_set, job);
    }
    for (int e = 0, end = 0; e < job->parts.count; e = end) {
        const int set = set_of(job, &parts[e]);
        for (end = e + 1; set && end < job->parts.count && set_of(job, &parts[end]) == set;) {
            end++;
        }
        if (!set) {
            add_share(job, parts[e].ends, parts[e].variable, ONE);
        } else if (!reduce_cluster(job, parts + e, end - e)) {
            return false;
        }
    }
    if (job->shares.count > 1) {
        qsort(job->shares.items, (size_t)job->shares.count, sizeof *job->shares.items, by_ends);
    }
    for (int i = 0, end = 0; i < job->shares.count; i = end) {
        while (end < job->shares.count &&
               same_ends(job->shares.items[end].ends, job->shares.items[i].ends)) {
            end++;
        }
        write_result(job, job->shares.items + i, end - i);
    }
    return !job->arena->failed || FAIL_MEMORY(job->error);
}

/* At a real s every part is a conductance, which the numerical elimination can take. */
static bool check_at(const struct job *job, struct arena *scratch, double s) {
    struct terminal_network *network = job->network;
    const int node_count = job->request->circuit->unknown_count;
    long double complex *values =
        NEW(scratch, long double complex, network->formula.variables.count);
    bool *stays = arena_copy(scratch, job->request->is_terminal, (size_t)node_count);
    struct wires wires = {0};
    if (!values || !stays) {
        return FAIL_MEMORY(job->error);
    }
    formula_evaluate(&network->formula, s, values);
    for (int e = 0; e < job->parts.count; e++) {
        APPEND(scratch, wires,
               (struct wire){job->parts.items[e].ends,
                             (double)creall(values[job->parts.items[e].variable]), 0, -1});
    }
    if (!eliminate_nodes(scratch, node_count, true, job->request->team, stays, &wires,
                         job->error)) {
        return false;
    }
    wires_merge(&wires);
    for (const struct wire *wire = wires.items; wire < wires.items + wires.count; wire++) {

        long double value = 0;
        for (int r = 0; r < network->ends.count; r++) {
            value = same_ends(network->ends.items[r], wire->ends)
                        ? creall(values[network->formula.results.items[r]])
                        : value;
        }
        const double difference = fabs((double)(value / wire->conductance) - 1);
        network->difference = difference <= network->difference ? network->difference : difference;
    }
    return network->difference <= same_value ||
           FAIL(job->error, ERROR_MISMATCH,
                "the formulas differ from numerical elimination by %.2g, and are withheld",
                network->difference);
}

bool terminal_network_find(struct arena *arena, const struct terminal_request *request,
                           struct terminal_network *network, struct error *error) {
    const int node_count = request->circuit->unknown_count;
    struct job job = {arena,
                      request,
                      network,
                      error,
                      .sets = sets_new(arena, node_count),
                      .local = NEW(arena, int, node_count)};
    *network = (struct terminal_network){0};
    bool ok = ((job.sets && job.local) || FAIL_MEMORY(error)) && name_parts(&job);
    const int first_step = network->formula.variables.count;
    ok = ok && reduce_all(&job);
    network->operations = ok ? formula_operations(&network->formula, first_step) : 0;
    for (int decade = 0; ok && decade <= 9; decade += 3) {
        struct arena scratch = {0};
        ok = check_at(&job, &scratch, pow(10, decade));
        arena_release(&scratch);
    }
    return ok;
}
