/* The standard normal distribution. */
#ifndef NGTOPO_MONTECARLO_NORMAL_H
#define NGTOPO_MONTECARLO_NORMAL_H

/* The z below which the share p lies, for 0 < p < 1, to about 1e-16.
 * Wichura's rational approximations (Applied Statistics algorithm 241). */
double normal_quantile(double p);

#endif
