/* Inside host/: the open circuit, its devices, and runs of ngspice's analyses on it. */
#ifndef NGTOPO_HOST_SIMULATOR_H
#define NGTOPO_HOST_SIMULATOR_H

#include "host/live.h"
#include "host/shell.h"

struct live {
    struct arena *arena;
    struct host *host;
    struct ng_circuit *ng;
    struct circuit circuit;
    struct ng_instance **instances; /* of each element */
    bool has_code_models;
    int number;                      /* for setcirc */
    struct ng_loaded *loaded;        /* see loaded_of() */
    const struct ng_task *deck_task; /* the analyses of its dot lines; set with `loaded` */
    bool keeps_solution;             /* closing it does not bring back the one before */
    void **newest_deck;              /* see load_beside() */
    struct text_list alterations;    /* of a replacement: the commands that its original has had */
};

enum run_extent {
    UNTIL_SET_UP, /* `op` only: the matrix exists, and nothing is solved */
    UNTIL_SWEEP,  /* `ac` only: the operating point is found, and no frequency solved */
    WHOLE_RUN,
};

struct run_options {
    enum run_extent extent;
    live_observer *observe; /* optional */
    void *context;
    bool shows_warnings;
    bool makes_plot;
    bool avoids_klu;
};

/* live_open() for a copy of a circuit whose warnings the user has seen. */
struct live *live_open_quietly(struct arena *arena, struct host *host, struct error *error);

/* Finds the current circuit, setting live->ng, and the task for an analysis (NULL: `op`). */
struct ng_task *simulator_select(struct live *live, const struct analysis *analysis,
                                 struct error *error);

/* Calls the analysis's own command, with `stand_in` as the simulator. */
void simulator_call(struct live *live, const struct analysis *analysis, ng_run_task *stand_in);

/* Runs the task that was selected last, quietly and without making a plot. */
bool simulator_run(struct live *live, struct ng_task *task, struct run_options options,
                   struct error *error);

/* Sets the circuit up anew, so that changed values take effect. Nothing is solved. */
bool simulator_set_up(struct live *live, struct error *error);

/* Has ngspice read a netlist as a new current circuit, and gives what it said. `live` must have
 * been through loaded_of(). The commands become comments that live_commands() reads, and the
 * netlist is padded to `least_lines`. */
const char *load_beside(struct live *live, const struct netlist *netlist, struct text_list commands,
                        int least_lines);

/* Makes `live` the current circuit again. False if it is gone. */
bool return_to(const struct live *live, bool removes_current);

/* Whether ngspice, having said this, has a new current circuit. If not, `live` is current again. */
bool is_newly_loaded(const struct live *live, const char *what, const char *said,
                     struct error *error);

/* An option as NAME=VALUE or NAME; NULL for a list. */
const char *option_text(struct arena *arena, const struct ng_variable *option);

/* The shell's record of the circuit. NULL, with an error, if it cannot be found. */
struct ng_loaded *loaded_of(struct live *live, struct error *error);

/* On reading a deck again, ngspice 39 skips the parameters past the length of the last deck that
 * it read, whichever that was. So a deck that we load is made at least this long. */
int last_line_number(const struct ng_card *card);

/* ngspice keeps the coefficients of the last time step, and with them a K couples even at DC. */
void forget_time_step(struct ng_circuit *ng);

/* ddt() keeps the last time that it saw, and stands still in every later transient. */
void forget_derivatives(const struct live *live);

/* Gives trnoise a generator that depends on the seed alone; `setseed` does not reach it. */
bool seed_noise(const struct live *live, int seed, struct error *error);

/* The current of the source or inductor of this name, found as ngspice finds it. */
int branch_named(const struct live *live, const char *name);

bool read_elements(struct live *live, struct error *error);
void trace_origins(struct live *live);

/* The coefficients of a POLY source if it is linear, and otherwise NULL. */
const struct ng_code_parameter *linear_polynomial(const struct ng_instance *instance);

/* That of a B source, whether it sets a voltage or a current. */
const struct ng_formula *formula_of(const struct live *live, struct ng_instance *instance);

/* Whether this is the B source that ngspice makes of a resistor `owner` with a formula. */
bool is_formula_resistor(const struct live *live, struct ng_instance *instance, const char *owner);
enum linearity linearity_of(const struct live *live, struct ng_instance *instance);

static inline const struct ng_device *device_of(const struct live *live,
                                                const struct ng_instance *instance) {
    return live->host->tables.simulator->devices[instance->model->type];
}

/* The id of an instance parameter, or -1. */
int parameter_id(const struct ng_device *device, const char *keyword);

/* The real parameter of this name that can be both set and read, or NULL. */
const struct ng_parameter *real_parameter(const struct ng_device *device, bool of_model,
                                          const char *keyword);

/* Zeros if the device does not answer. */
union ng_value ask_id(const struct live *live, struct ng_instance *instance, int id);
union ng_value ask(const struct live *live, struct ng_instance *instance, const char *keyword);

bool set_parameter(const struct live *live, struct ng_instance *instance, const char *keyword,
                   double value);

#endif
