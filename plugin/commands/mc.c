/* topo mc */
#include <stdlib.h>
#include <string.h>

#include "commands/mc_verify.h"
#include "commands/outcome.h"

enum { VERIFIED_WITH_FIXED_BIAS = 5 };

static const double default_confidence = 0.95;

/* Above the first, verify warns; above the second, ngspice's default reltol, it fails. */
static const double promised_difference = 1e-8;
static const double intolerable_difference = 1e-3;

struct mc {
    struct experiment experiment;
    struct outcome outcome;
    struct run_request request;
};

static bool take_goal(struct command *command, struct mc *mc) {
    struct study *study = &mc->experiment.study;
    if (!take_share(command, "yield", &study->required_yield) ||
        !take_share(command, "confidence", &study->confidence) ||
        !take_share(command, "margin", &mc->request.margin)) {
        return false;
    }
    mc->request.stops_early =
        mc->request.margin > 0 || (study->confidence > 0 && study->required_yield > 0);
    study->confidence = study->confidence > 0 ? study->confidence : default_confidence;
    return study->confidence < 1 ||
           FAIL(command->error, ERROR_USAGE, "confidence= must be below 100%%");
}

static bool take_shard(struct command *command, struct mc *mc) {
    struct shard *shard = &mc->outcome.report.shard;
    const char *text = take_option(command, "shard");
    const char *path = take_option(command, "out");
    if (!text) {
        return !path || FAIL(command->error, ERROR_USAGE,
                             "out= names the file of shard=; for the samples use csv=");
    }
    char *rest = NULL;
    shard->number = strtol(text, &rest, 10);
    shard->count = *rest == '/' ? strtol(rest + 1, &rest, 10) : 0;
    if (*rest || shard->number < 1 || shard->number > shard->count || shard->count > MOST_SHARDS) {
        return FAIL(command->error, ERROR_USAGE,
                    "shard=%s: write I/N, with I from 1 to N, and N up to %d", text, MOST_SHARDS);
    }
    if (mc->request.stops_early) {
        return FAIL(command->error, ERROR_USAGE,
                    "a shard cannot stop early; leave out confidence= and margin=");
    }
    path = path && *path
               ? path
               : arena_format(command->arena, "mc-%ld-of-%ld.shard", shard->number, shard->count);
    mc->outcome.shard = open_for(command, "out", path, output_file_open);
    return mc->outcome.shard != NULL;
}

static bool plan_runs(const struct command *command, struct mc *mc) {
    const struct experiment *experiment = &mc->experiment;
    const struct study *study = &experiment->study;
    struct shard *shard = &mc->outcome.report.shard;
    const long runs = study->draws.runs;
    const int grain = experiment->evaluator.grain;
    if ((study->required_yield > 0 || mc->request.margin > 0) && !study_has_limits(study)) {
        return FAIL(command->error, ERROR_USAGE,
                    "a yield needs limits; give min= or max= to topo spec");
    }
    if (shard->count > (runs + grain - 1) / grain) {
        return FAIL(command->error, ERROR_USAGE, "%ld runs make at most %ld shards", runs,
                    (runs + grain - 1) / grain);
    }
    shard->range = shard->count ? shard_range(runs, grain, shard->number, shard->count)
                                : (struct sample_range){0, runs};
    mc->request.study = study;
    mc->request.evaluator = &experiment->evaluator;
    mc->request.range = shard->range;
    return true;
}

static void print_plan(const struct command *command, const struct mc *mc) {
    const struct experiment *experiment = &mc->experiment;
    const struct study *study = &experiment->study;
    const struct shard *shard = &mc->outcome.report.shard;
    const long jobs = experiment->arguments.jobs;
    say(&command->printer, "topo mc: %ld run%s of %s, seed %ld%s%s", study->draws.runs,
        plural(study->draws.runs), study->analysis, experiment->arguments.seed,
        study->draws.sampling == RANDOM ? "" : ", ",
        study->draws.sampling == RANDOM ? "" : sampling_names[study->draws.sampling]);
    if (shard->count > 0) {
        say(&command->printer, "  shard:  %ld of %ld: runs %ld to %ld", shard->number, shard->count,
            shard->range.first + 1, shard->range.end);
    }
    mc_print_method(&command->printer, study,
                    arena_format(command->arena, "%ld job%s, %s", jobs, plural(jobs),
                                 experiment->route == ONE_SYSTEM
                                     ? experiment->arguments.kernels->name
                                     : "each a copy of this ngspice"));
}

/* Gives the verdict an error unless the results stand as asked for. */
static void judge(struct mc *mc, struct error *verdict) {
    struct experiment *experiment = &mc->experiment;
    struct mc_report *report = &mc->outcome.report;
    const bool is_approximate = strcmp(experiment->study.method.bias, "fixed") == 0;
    const long asked = experiment->arguments.verify >= 0 ? experiment->arguments.verify
                       : is_approximate                  ? VERIFIED_WITH_FIXED_BIAS
                                                         : 0;
    if (report->ending == INTERRUPTED) {
        error_record(verdict, ERROR_INTERRUPTED,
                     "interrupted; the results are those of the first %ld of %ld runs%s",
                     report->ledger.runs, mc->request.range.end - mc->request.range.first,
                     mc->outcome.shard ? ", and no shard is written" : "");
        return;
    }
    if (asked > 0 && experiment->route == WHOLE_TRIALS) {
        say(&experiment->command->printer, "  verify: skipped, as ngspice itself solved every run");
    }
    progress_stage(&experiment->progress, "verifying", 0);
    if (!mc_verify(experiment, asked < report->ledger.runs ? asked : report->ledger.runs, report,
                   verdict) ||
        is_approximate) {
        return;
    }
    if (report->worst_difference > intolerable_difference) {
        error_record(
            verdict, ERROR_MISMATCH,
            "verify: ngspice's own result differs by %.2g. Trust neither until you know why; "
            "values many decades apart can defeat either solver, and optran can leave "
            "ngspice's op unsettled",
            report->worst_difference);
    }
}

static bool run(struct command *command) {
    struct mc mc = {.experiment = {.command = command}};
    struct experiment *experiment = &mc.experiment;
    if (!outcome_begin(&mc.outcome, command, &experiment->study) || !take_goal(command, &mc) ||
        !take_shard(command, &mc) || !take_mc_arguments(command, &experiment->arguments) ||
        !experiment_prepare(experiment) || !plan_runs(command, &mc)) {
        return false;
    }
    print_plan(command, &mc);
    progress_stage(&experiment->progress, "runs", mc.request.range.end - mc.request.range.first);
    if (!outcome_collect(&mc.outcome, mc.request)) {
        return false;
    }
    struct error verdict = {0};
    judge(&mc, &verdict);
    const bool ok = outcome_publish(&mc.outcome, &verdict);
    if (ok && mc.outcome.report.worst_difference > promised_difference &&
        strcmp(experiment->study.method.bias, "none") == 0) {
        say(&command->printer,
            "  note:   verify's difference is more than %g. Very high gains and outputs near zero "
            "magnify rounding, in ngspice too",
            promised_difference);
    }
    return ok;
}

const struct verb mc_verb = {
    "mc",
    run,
    "Monte Carlo: statistics, yield and pictures, in op, ac, dc or tran",
    "topo mc ANALYSIS OUTPUT... [PATTERN=TOLERANCE...] [OPTION=VALUE...]\n"
    "  Monte Carlo on any circuit, with the results of ngspice's own analysis.\n"
    "  Example: topo mc ac dec 50 100 1meg v(out) r*=1% c*=5%:uniform runs=10000\n"
    "  ANALYSIS     op, ac ..., dc ... or tran ..., as in ngspice\n"
    "  OUTPUT       v(node), v(a,b), i(vsource); in ac the magnitude, or vdb vp vr vi.\n"
    "               The measures of topo spec are taken too\n"
    "  PATTERN=...  tolerances for this run, after those of topo tol; see 'topo help tol'\n"
    "  runs=1000    the number of samples\n"
    "  seed=1       a sample depends only on the seed, its number and the parts' names\n"
    "  sampling=    random, lhs (Latin hypercube) or sobol\n"
    "  method=auto  update (few parts vary), refactor (most do), resim (ngspice solves\n"
    "               each sample), or the cheapest of them that is exact\n"
    "  bias=fixed   in ac, keep the nominal operating point: fast, and its error is printed\n"
    "  redraw=no    keep the deck's agauss, gauss and unif values as they were loaded\n"
    "  yield=99%    status 1 below it; with confidence=95% it stops once that is certain\n"
    "  margin=1%    stops once the yield is known to within this\n"
    "  verify=K     ngspice redoes the first K samples; the worst difference is printed\n"
    "  jobs=N       by default one for each core; timeout=SECONDS limits one sample\n"
    "  at=X         the point for the table and csv=; by default the last\n"
    "  csv=FILE     a row for each sample; xml=FILE the statistics; svg=FILE a picture\n"
    "  shard=I/N    one part of the runs, written to out=FILE for topo merge\n"
    "  form=auto    mna, loop or cutset; simd=auto: portable, avx2 or avx512\n"
    "  Leaves a plot with out_nom, out_mean, out_std, out_min, out_max, out_p1, out_p5,\n"
    "  out_p50, out_p95 and out_p99 for v(out), and sets $topo_yield, $topo_failed,\n"
    "  $topo_method, $topo_order, $topo_runs and $topo_verify. Ctrl-C keeps the finished runs.",
};
