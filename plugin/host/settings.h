/* Inside host/: where in a circuit each part's value goes. Parts are found by name, so that they
 * can be set in a circuit that was read anew. */
#ifndef NGTOPO_HOST_SETTINGS_H
#define NGTOPO_HOST_SETTINGS_H

#include "host/simulator.h"

struct setting {
    int part;
    const struct element *element; /* if it is that element's value */
    struct ng_instance *instance;  /* NULL for a model's parameter */
    struct ng_model *model;
    int id;
};

struct settings LIST_OF(struct setting);

/* A .param gets no setting, and a model's parameter one for each copy of the model. With
 * `splits_models` each owner of an OWN_MODEL_PARAMETER first gets its copy, for good. */
bool settings_find(struct live *live, const struct variation *variation, bool splits_models,
                   struct settings *settings, struct error *error);

/* What the device answers. It may be scaled, or in another unit than the deck's. */
double setting_ask(const struct live *live, const struct setting *setting);

/* The value that setting_write() would take to change nothing. NaN if there is none. */
double setting_read(const struct live *live, const struct setting *setting, const char *keyword);

/* As `alter` or `altermod` does. */
void setting_write(const struct live *live, const struct setting *setting, double value);

/* Writes the parts that vary. With `is_relative` each keeps its deviation from the nominal value,
 * but about the one that it now has, and `values` is updated. */
void settings_apply(const struct live *live, const struct variation *variation,
                    const struct settings *settings, bool is_relative, double *values);

#endif
