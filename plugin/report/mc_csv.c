#include <string.h>

#include "report/mc.h"

static void write_name(FILE *stream, const char *prefix, const char *name) {
    const char *quote = strpbrk(name, ",\"") ? "\"" : "";
    (void)fprintf(stream, ",%s%s", quote, prefix);
    for (; *name; name++) {
        (void)fprintf(stream, *name == '"' ? "%c\"" : "%c", *name);
    }
    (void)fputs(quote, stream);
}

/* A source vin often drives a node vin. */
static bool name_is_taken(const struct variation *variation, const char *name) {
    for (int p = 0; p < variation->count; p++) {
        if (strcmp(variation->parts[p].element->name, name) == 0) {
            return true;
        }
    }
    return strcmp(name, "run") == 0;
}

void mc_write_csv_header(FILE *stream, const struct mc_report *report) {
    const struct solver_request *request = &report->solver->request;
    (void)fputs("run", stream);
    for (int p = 0; p < request->variation->count; p++) {
        write_name(stream, "", request->variation->parts[p].element->name);
    }
    for (int k = 0; k < request->output_count; k++) {
        const char *name = request->outputs[k].name;
        write_name(stream, name_is_taken(request->variation, name) ? "out:" : "", name);
    }
    (void)fputc('\n', stream);
}

void mc_write_csv_rows(FILE *stream, const struct mc_report *report,
                       const struct sample_block *block) {
    const struct solver_request *request = &report->solver->request;
    const double *readings =
        &block->readings[(long)report->at_point * request->output_count * block->stride];
    for (int i = 0; i < block->count; i++) {
        (void)fprintf(stream, "%ld", block->first + i + 1);
        for (int p = 0; p < request->variation->count; p++) {
            (void)fprintf(stream, ",%.17g", block->parts[p * block->stride + i]);
        }
        for (int k = 0; k < request->output_count; k++) {
            (void)fprintf(stream, ",%.17g", readings[k * block->stride + i]);
        }
        (void)fputc('\n', stream);
    }
}
