/* The structures of ngspice that are alike in every release and build, each declared only as far as
 * it is needed, under the name that ngspice's source gives in the comment. What moves is in
 * offsets.h. probe.c.in checks both against a source tree. */
#ifndef NGTOPO_HOST_LAYOUT_H
#define NGTOPO_HOST_LAYOUT_H

/* ---- The command shell ---- */

struct ng_words { /* wordlist */
    char *word;
    struct ng_words *next, *previous;
};

struct ng_command { /* struct comm; a NULL name ends the table */
    const char *name;
    void (*run)(struct ng_words *arguments);
    long flags_and_completion[5];
    int audience, least_arguments, most_arguments;
    void *prompt;
    const char *help; /* used as a printf format */
};

struct ng_card { /* struct card: a line of a deck */
    int numbers[2];
    void *rest[15]; /* more than any release has; see text_of() */
};

struct ng_card_text {
    const char *line, *error;
    struct ng_card *next;
    const struct ng_card *pieces; /* before continuation lines were joined */
};

enum { NG_IS_FLAG, NG_IS_INTEGER, NG_IS_REAL, NG_IS_TEXT };

struct ng_variable { /* struct variable */
    int type;
    const char *name;
    union {
        int integer;
        double real;
        const char *text;
    } value;
    const struct ng_variable *next;
};

enum { NG_SAVE = 7 };

struct ng_request { /* struct dbcomm: a save, stop or trace */
    int number;
    char type;
    const char *name, *other_name, *analysis;
    double conditions[4];
    const struct ng_request *also, *next;
};

struct ng_shell_circuit { /* struct circ: the shell's side of a circuit */
    const char *title;
    const struct ng_circuit *circuit;
};

struct ng_loaded { /* a later part of it */
    const struct ng_request *requests;
    struct ng_card *flat_deck, *written_deck, *spare_deck, *options, *measurements, *bridges,
        *parameters;
    const struct ng_variable *variables;
    int flags[2];
    const struct ng_words *output_lines;
};

/* ---- Devices ---- */

union ng_value { /* IFvalue */
    int integer;
    double real;
    void *pointer;
    struct {
        int count;
        void *items;
    } vector;
};

/* Bits of a parameter's type. */
enum {
    NG_FLAG = 0x1,
    NG_INTEGER = 0x2,
    NG_REAL = 0x4,
    NG_TEXT = 0x20,
    NG_REAL_VECTOR = 0x8004,
    NG_KIND_OF_VALUE = 0x80ff,
    NG_SETTABLE_AND_ASKABLE = 0x3000,
    NG_ALIAS = 0x10000,
};

struct ng_parameter { /* IFparm */
    const char *keyword;
    int id, type;
    const char *description;
};

/* A resistor answers these two, but lists no keyword for them. */
enum { NG_CONDUCTANCE = 4, NG_AC_CONDUCTANCE = 11 };

/* More of its parameters, for which a search by keyword would cost too much. */
enum { NG_TC1 = 16, NG_TC2 = 17, NG_NOISY = 15 };

struct ng_instance { /* GENinstance; its node numbers follow it, except in code models */
    struct ng_model *model;
    struct ng_instance *next;
    const char *name;
    int state;
};

struct ng_model { /* GENmodel */
    int type;
    struct ng_model *next;
    struct ng_instance *instances;
    const char *name;
    void *defaults;
};

struct ng_circuit;
typedef int ng_device_pass(struct ng_model *models, struct ng_circuit *circuit);

struct ng_device { /* IFdevice, with which SPICEdev begins */
    const char *name, *description;
    const int *terminal_count;
    void *terminal_lists[2];
    const int *parameter_count;
    const struct ng_parameter *parameters;
    const int *model_parameter_count;
    const struct ng_parameter *model_parameters;
    void *code_model; /* its function, or NULL for a built-in device */
};

struct ng_methods { /* the middle of SPICEdev */
    int (*set)(int id, union ng_value *value, struct ng_instance *instance, union ng_value *select);
    int (*set_model)(int id, union ng_value *value, struct ng_model *model);
    ng_device_pass *load;
    void *setup_functions[3];
    ng_device_pass *apply_temperature;
    void *truncate;
    int (*find_branch)(struct ng_circuit *circuit, struct ng_model *models, const char *name);
    ng_device_pass *load_ac;
    void *lifetime_functions[5];
    int (*ask)(struct ng_circuit *circuit, struct ng_instance *instance, int id,
               union ng_value *value, union ng_value *select);
    int (*ask_model)(struct ng_circuit *circuit, struct ng_model *model, int id,
                     union ng_value *value);
};

struct ng_coupled_lines { /* CPLinstance */
    struct ng_instance common;
    const int *near_nodes, *far_nodes;
    int count;
};

/* A source's `function`. */
enum {
    NG_PULSE = 1,
    NG_SINE,
    NG_EXP,
    NG_SFFM,
    NG_PWL,
    NG_AM,
    NG_TRNOISE,
    NG_TRRANDOM,
    NG_EXTERNAL
};

/* ---- Behavioural sources and code models ---- */

enum {
    NG_PLUS = 1,
    NG_MINUS = 2,
    NG_TIMES = 3,
    NG_DIVIDE = 4,
    NG_FUNCTION = 6,
    NG_CONSTANT = 7,
    NG_VARIABLE = 8,
    NG_COMMA = 10,
    NG_CHOICE = 11,
};

/* Function numbers. The steps are sgn, u, the six comparisons, ceil, floor and nint. */
enum { NG_NEGATE = 16, NG_DDT = 37 };
#define NG_STEP_FUNCTIONS (3ULL << 18 | 63ULL << 24 | 7ULL << 34)

struct ng_expression { /* INPparseNode */
    int type;
    const struct ng_expression *left, *right;
    double constant;
    int variable;
    const char *function_name;
    int function;
    void *evaluate, *memory;
};

enum { NG_DDT_NUMBERS = 7 };

struct ng_ddt_memory { /* struct ddtdata, which is in no header */
    int steps;
    double *numbers;
};

enum { NG_NODE_VARIABLE = 0x10 };

struct ng_formula { /* INPparseTree */
    int variable_count;
    const int *variable_types;       /* NG_NODE_VARIABLE, or else a current */
    const union ng_value *variables; /* a struct ng_node, or the name of a source */
    void *evaluate;
    const struct ng_expression *root;
};

/* Kinds of analog port. Each but the fifth is followed by its differential form. */
enum {
    NG_PORT_VOLTAGE = 0,
    NG_PORT_CURRENT = 2,
    NG_PORT_SOURCE_CURRENT = 4,
    NG_PORT_CONDUCTANCE = 5,
    NG_PORT_RESISTANCE = 7,
    NG_PORT_DIGITAL = 9,
};

struct ng_port { /* Mif_Port_Data_t */
    int type;
    void *names[4];
    int is_null;
};

struct ng_port_wiring { /* Mif_Smp_Ptr_t, a later part of it */
    int nodes[2], output_current, input_current;
};

struct ng_connection { /* Mif_Conn_Data_t */
    void *names[2];
    int is_null, is_input, is_output;
    int width;
    const struct ng_port *const *ports;
};

struct ng_code_parameter { /* Mif_Param_Data_t */
    int is_null, count;
    const struct { double real, unused; } * items;
};

struct ng_code_instance { /* MIFinstance */
    struct ng_instance common;
    int connection_count;
    struct ng_connection **connections;
};

struct ng_code_model { /* MIFmodel */
    struct ng_model common;
    int parameter_count;
    struct ng_code_parameter **parameters;
};

/* ---- The circuit and its matrix ---- */

enum { NG_CURRENT_NODE = 4 };

struct ng_node { /* CKTnode */
    const char *name;
    int type, number;
    double initial_values[2];
    void *diagonal;
    const struct ng_node *next;
    unsigned has_initial_condition : 1;
};

struct ng_cell { /* MatrixElement */
    double real, imaginary;
    int row, column;
    struct ng_cell *next_in_row, *next_in_column;
};

enum { NG_MATRIX_SIGNATURE = 0x772773 };

struct ng_matrix { /* MatrixFrame of Sparse 1.3; it numbers rows and columns its own way, from 1 */
    double threshold;
    int allocation[3], size;
    void *diagonal_and_hints[3];
    int cell_count, status, highest_unknown;
    void *inward_maps[2];
    int factoring[2];
    struct ng_cell **first_in_column, **first_in_row;
    unsigned long signature;
    void *workspace;
    int has_workspace;
    const int *unknown_of_column, *unknown_of_row;
};

struct ng_history { /* a part of CKTcircuit, from its `state` on */
    double *states[8];
    double times_and_temperatures[12];
    double coefficients[7]; /* of the integration formula */
};

struct ng_extras { /* Enh_Ckt_Data_t */
    double before[7];
    int has_shunts;
    double shunt_conductance;
    int shunt_count;
    double **shunt_cells;
};

/* Bits of `mode`. */
enum { NG_MODE_AC = 0x2, NG_MODE_OPERATING_POINT = 0x10, NG_MODE_SMALL_SIGNAL = 0x800 };

struct ng_klu_matrix { /* KLUmatrix: compressed columns, without ground */
    void *factorisation[3];
    const int *start, *row;
    double *real_values, *complex_values;
    unsigned is_complex : 1;
    void *workspace[2];
    unsigned size;
};

struct ng_wrapped_matrix { /* SMPmatrix, from release 42 on; the rest only with KLU */
    struct ng_matrix *sparse;
    struct ng_klu_matrix *klu;
    unsigned uses_klu : 1;
};

/* ---- The two tables between ngspice's front end and its simulator ---- */

enum { NG_COMPLEX = 0x8, NG_LOGARITHMIC_SCALE = 2, NG_DOING_OP = 1, NG_DOING_AC = 4 };

enum { NG_JOB_AC = 1, NG_JOB_TRANSIENT = 4, NG_MODE_UIC = 0x10000 };

struct ng_job { /* JOB; the rest is TRANan, or ACAN for the first two numbers */
    int type;
    const struct ng_job *next;
    const char *name;
    double stop_time_or_start_hertz, time_step_or_stop_hertz, other_times[2];
    long mode;
};

struct ng_task { /* TSKtask */
    void *options[3];
    const struct ng_job *jobs;
};

typedef int ng_run_task(struct ng_circuit *circuit, int restart, struct ng_task *task);

/* Any other result of a function is an error code too. */
enum { NG_OK = 0, NG_UNSUPPORTED = 10 };

struct ng_analysis { /* IFanalysis */
    const char *name, *description;
    int parameter_count;
    const struct ng_parameter *parameters;
};

struct ng_simulator { /* IFsimulator */
    const char *name, *description, *release;
    void *construction_and_query_functions[27];
    ng_run_task *run_task;
    void *describe_failure;
    int device_count;
    const struct ng_device *const *devices;
    int analysis_count;
    const struct ng_analysis *const *analyses; /* the first stands for the options */
};

typedef int ng_end_plot(void *plot);
typedef int ng_set_attribute(void *plot, const char *name, int attribute, union ng_value *value);

/* What an ngspice with the patch of patches/ hands to CMattach(). */
struct ng_offer { /* CMhost */
    int version;
    int (*add_command)(const char *name, void (*run)(struct ng_words *arguments), const char *help);
    struct ng_simulator *simulator;
    struct ng_front_end *front_end;
    struct ng_command **commands;
    const struct told_offset *offsets;
};

struct ng_front_end { /* IFfrontEnd */
    void *naming_functions[2];
    int (*wants_pause)(void);
    void *clock, *complain_plainly;
    void (*complain)(int severity, const char *format, ...);
    int (*begin_plot)(struct ng_circuit *circuit, void *job, const char *name, const char *scale,
                      int scale_type, int count, const char **names, int type, void **plot);
    int (*add_point)(void *plot, union ng_value *scale, union ng_value *values);
};

#endif
