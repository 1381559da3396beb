/* ngspice's equations rewritten over a basis of loops or of cuts. Whatever has no place in such a
 * system keeps its own unknowns beside the basis, so every form fits every circuit.
 * Unknown 0 is ground's, as always; the basis follows it, and then the unknowns that are kept. */
#ifndef NGTOPO_FORMULATION_FORM_H
#define NGTOPO_FORMULATION_FORM_H

#include "basis/orient.h"
#include "basis/search.h"
#include "formulation/links.h"
#include "solve/lu.h"

enum form_kind { FORM_MNA, FORM_LOOP, FORM_CUTSET, FORM_AUTO };

extern const char *const form_names[FORM_AUTO + 1];

/* A tree edge of the loop form, which gives a node's voltage from its parent's. */
struct descent {
    int node, parent, edge, current;
    int sign;             /* 1 if the link points to the parent */
    bool continues_chain; /* the parent has no other link than this and its own */
    struct amount impedance;
};

/* It must stay where it is. */
struct form {
    enum form_kind kind;
    const struct survey *survey;
    struct linear_system system;
    const struct lu_order *order;
    int size;   /* known from the outline */
    int *index; /* where each of ngspice's unknowns is, or 0 if it is worked out afterwards */

    /* Link e is edge e of the graph, and its amount is now an impedance in the loop form and an
     * admittance in the other. */
    struct links links;
    struct linear_system rest;
    int *vertex;  /* of each node */
    int *edge_of; /* plus 1: a current's link; in the cut form, a node's extra edge to ground */
    struct basis_problem problem;
    struct forest forest;
    struct search_result search;
    int basis_size;
    struct signs signs;

    /* In the loop form only. */
    struct LIST_OF(struct descent) descents; /* in preorder */
    struct int_list closing;                 /* the other links that have a current */

    /* In the cut form only. */
    struct forest shorts; /* of the links that are absorbed, over ngspice's nodes */
    int *node_of;         /* of each extra edge */
    int *base;            /* a vertex's potential is that of its base, plus its column below */
    struct signs potentials;
};

/* Chooses the links and the graph, in linear time. `is_pinned` is NULL, or marks unknowns that
 * must have a place of their own; the right-hand side is then the same at every point. */
bool form_outline(struct arena *arena, const struct survey *survey, enum form_kind kind,
                  const bool *is_pinned, struct form *form, struct error *error);

/* Searches for the basis, writes the equations and orders them. With pinned unknowns a cut form
 * needs the algorithm NODAL. */
bool form_complete(struct arena *arena, struct form *form, struct search_options options,
                   struct error *error);

/* For one thread. */
struct form_work {
    double complex *rest, *residual, *of_edge, *of_vertex;
    bool has_flow;
    bool is_steady; /* `steady` holds the circuit's own right-hand side, reduced for any point */
    double complex *steady;
};

bool form_work_init(struct arena *arena, const struct form *form, struct form_work *work);

/* Turns any right-hand side of ngspice's equations into the form's. It begins x. */
void form_reduce(const struct form *form, struct form_work *work, int point,
                 const double complex *rhs, double complex *x, double complex *reduced);

/* Given the solution for that right-hand side, finishes x. */
void form_recover(const struct form *form, struct form_work *work, int point,
                  const double complex *rhs, double complex *x, const double complex *reduced);

#endif
