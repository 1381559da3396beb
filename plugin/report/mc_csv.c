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
        if (strcmp(variation->parts[p].name, name) == 0) {
            return true;
        }
    }
    return strcmp(name, "run") == 0;
}

void mc_write_csv_header(FILE *stream, const struct study *study) {
    (void)fputs("run", stream);
    for (int p = 0; p < study->variation.count; p++) {
        write_name(stream, "", study->variation.parts[p].name);
    }
    for (int k = 0; k < study_answers(study); k++) {
        const char *name =
            k < study->output_count ? study->signals.items[k].name : answer_label(study, k);
        write_name(stream, name_is_taken(&study->variation, name) ? "out:" : "", name);
    }
    (void)fputc('\n', stream);
}

void mc_write_csv_rows(FILE *stream, const struct study *study, const struct sample_block *block) {
    for (int i = 0; i < block->count; i++) {
        (void)fprintf(stream, "%ld", block->first + i + 1);
        for (int p = 0; p < study->variation.count; p++) {
            (void)fprintf(stream, ",%.17g", block->parts[p * block->stride + i]);
        }
        for (int k = 0; k < study_answers(study); k++) {
            const double reading = block->readings[answer_row(study, k) * block->stride + i];
            (void)fprintf(stream, ",%.17g", isnan(reading) ? (double)NAN : reading);
        }
        (void)fputc('\n', stream);
    }
}
