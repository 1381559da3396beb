#include "symbolic/sequence.h"

#include <math.h>

enum { MOST_FACTORS = 5 };
static const long double widest_range = 1e40L;

/* A node with one branch needs no step: it stays a product. */
struct product {
    long double coefficient;
    long double size; /* about, with the values of the circuit */
    int power, count;
    int factors[MOST_FACTORS];
};

static void add_product(struct formula *formula, struct product *product) {
    sort_ints(product->factors, product->count);
    formula_term(formula, product->coefficient, product->power, product->factors, product->count);
}

static struct product as_step(struct formula *formula, long double size) {
    return (struct product){1, size, 0, 1, {formula_step(formula, NULL)}};
}

static struct product times(const struct product *products, int reference,
                            const struct product *weight) {
    struct product product = products[node_place(reference)];
    product.coefficient *= reference < 0 ? -weight->coefficient : weight->coefficient;
    product.size *= weight->size;
    product.power += weight->power;
    if (weight->count) {
        product.factors[product.count++] = weight->factors[0];
    }
    return product;
}

static struct product write_node(struct formula *formula, struct node node,
                                 const struct product *below, const struct product weights[2]) {
    if (!node.without || !node.with) {
        struct product only = times(below, node.without + node.with, &weights[node.with != 0]);
        if (only.count < MOST_FACTORS) {
            return only;
        }
        add_product(formula, &only);
        return as_step(formula, only.size);
    }
    struct product both[] = {times(below, node.without, &weights[0]),
                             times(below, node.with, &weights[1])};
    const bool is_swapped = both[0].power > both[1].power;
    add_product(formula, &both[is_swapped]);
    add_product(formula, &both[!is_swapped]);
    return as_step(formula, both[0].size + both[1].size);
}

/* Without the arc, and with it. Both are multiplied by a resistor's value. */
static void weigh(const struct arc *arc, double omega, const long double complex *values,
                  long double scale, struct product weights[2]) {
    weights[0] = (struct product){.coefficient = scale, .size = scale};
    weights[1] =
        (struct product){.coefficient = scale * arc->coefficient,
                         .size = scale * fabsl(arc->coefficient) * (arc->power ? omega : 1),
                         .power = arc->power};
    if (arc->variable != NO_VARIABLE) {
        struct product *weight = &weights[!arc->is_inverse];
        weight->factors[weight->count++] = arc->variable;
        weight->size *= cabsl(values[arc->variable]);
    }
}

bool sequence_write(const struct diagram *diagram, double omega, struct formula *formula) {
    struct arena scratch = {0};
    struct product *products[] = {NEW(&scratch, struct product, diagram->widest),
                                  NEW(&scratch, struct product, diagram->widest)};
    long double complex *values = NEW(&scratch, long double complex, formula->variables.count);
    const bool ok = values && products[0] && products[1];
    if (ok) {
        formula_evaluate(formula, 0, values);
        products[diagram->level_count % 2][0] = (struct product){.coefficient = 1, .size = 1};
    }
    long double largest = 1;
    for (int l = diagram->level_count - 1; ok && l > 0; l--) {
        const bool is_in_range =
            largest == 0 || (largest < widest_range && largest * widest_range > 1);
        struct product weights[2];
        weigh(level_arc(diagram, l), omega, values,
              is_in_range ? 1 : powl(10, -roundl(log10l(largest))), weights);
        largest = 0;
        for (int i = 0; i < diagram->levels[l].count; i++) {
            products[l % 2][i] =
                write_node(formula, diagram->levels[l].nodes[i], products[(l + 1) % 2], weights);
            largest = fmaxl(largest, products[l % 2][i].size);
        }
    }
    const struct node root = diagram->levels[0].nodes[0];
    for (int k = 0; ok && k < 2; k++) {
        const int reference = k == 0 ? root.with : root.without;
        if (reference) {
            struct product product = times(
                products[1], reference,
                &(struct product){.coefficient = k == 0 ? level_arc(diagram, 0)->coefficient : 1});
            add_product(formula, &product);
        }
        formula_step(formula, k == 0 ? "N" : "D");
    }
    arena_release(&scratch);
    return ok && !formula->arena->failed;
}
