/* The fields of ngspice whose places depend on its release and build options:
 * our name, our type, and the structure and field in ngspice's source. */
#ifndef NGTOPO_HOST_FIELDS_H
#define NGTOPO_HOST_FIELDS_H

#define NG_FIELDS(X)                                                                               \
    X(models, struct ng_model **, CKTcircuit, CKThead)                                             \
    X(state, double *, CKTcircuit, CKTstates)                                                      \
    X(most_order, int, CKTcircuit, CKTmaxOrder)                                                    \
    X(integration_method, int, CKTcircuit, CKTintegrateMethod)                                     \
    X(matrix, void *, CKTcircuit, CKTmatrix)                                                       \
    X(rhs, double *, CKTcircuit, CKTrhs)                                                           \
    X(solution, double *, CKTcircuit, CKTrhsOld)                                                   \
    X(rhs_imaginary, double *, CKTcircuit, CKTirhs)                                                \
    X(solution_imaginary, double *, CKTcircuit, CKTirhsOld)                                        \
    X(unknown_count, int, CKTcircuit, CKTmaxEqNum)                                                 \
    X(running_analysis, int, CKTcircuit, CKTcurrentAnalysis)                                       \
    X(nodes, const struct ng_node *, CKTcircuit, CKTnodes)                                         \
    X(state_count, int, CKTcircuit, CKTnumStates)                                                  \
    X(mode, long, CKTcircuit, CKTmode)                                                             \
    X(reltol, double, CKTcircuit, CKTreltol)                                                       \
    X(omega, double, CKTcircuit, CKTomega)                                                         \
    X(current_job, const struct ng_job *, CKTcircuit, CKTcurJob)                                   \
    X(uses_hertz, int, CKTcircuit, CKTvarHertz)                                                    \
    X(extras, const struct ng_extras *, CKTcircuit, enh)                                           \
    X(card_text, struct ng_card_text, struct card, line)                                           \
    X(loaded, struct ng_loaded, struct circ, ci_dbs)                                               \
    X(deck_task, const struct ng_task *, struct circ, ci_defTask)                                  \
    X(methods, const struct ng_methods, SPICEdev, DEVparam)                                        \
    X(instance_size, const int *, SPICEdev, DEVinstSize)                                           \
    X(model_size, const int *, SPICEdev, DEVmodSize)                                               \
    X(wiring, const struct ng_port_wiring, Mif_Port_Data_t, smp_data)                              \
    X(end_plot, ng_end_plot *, IFfrontEnd, OUTendPlot)                                             \
    X(set_attribute, ng_set_attribute *, IFfrontEnd, OUTattributes)                                \
    X(epsmin, double, TSKtask, TSKepsmin)

#endif
