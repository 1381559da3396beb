#include "report/forms.h"

#include "report/svg.h"

enum { NAMES_SHOWN = 12, SIDE = 300, MARGIN = 20, HEADING = 44 };

/* An edge past the links stands for a node that a controlled source or a device touches. */
static const char *edge_name(struct arena *arena, const struct form *form, int edge) {
    const struct circuit *circuit = form->survey->circuit;
    if (edge < form->links.count) {
        return circuit->elements[form->links.items[edge].element].name;
    }
    return arena_format(arena, "v(%s)", circuit->unknowns[form->node_of[edge]].name);
}

void forms_print(const struct printer *printer, const struct form *forms) {
    say(printer, "  %-8s %10s %10s %12s %12s %14s", "form", "unknowns", "in basis", "sigma",
        "non-zeros", "factor cost");
    for (const struct form *form = forms; form < forms + FORM_AUTO; form++) {
        if (form->order && form->kind == FORM_MNA) {
            say(printer, "  %-8s %10d %10s %12s %12d %14.0f", form_names[form->kind],
                form_unknowns(form), "-", "-", form_nonzeros(form), lu_factor_work(form->order));
        } else if (form->order) {
            say(printer, "  %-8s %10d %10d %12ld %12d %14.0f", form_names[form->kind],
                form_unknowns(form), form->basis_size, form->search.basis.sigma,
                form_nonzeros(form), lu_factor_work(form->order));
        }
    }
}

void basis_print(const struct printer *printer, const struct form *form, int most) {
    const struct rows *rows = &form->search.basis.rows;
    struct arena scratch = {0};
    for (int i = 0; i < rows->count && i < most; i++) {
        const char *text = "";
        for (int k = 0; k < rows->items[i].count && k <= NAMES_SHOWN; k++) {
            text = arena_format(&scratch, "%s %s", text,
                                k < NAMES_SHOWN ? edge_name(&scratch, form, rows->items[i].items[k])
                                                : "...");
        }
        say(printer, "  %s %d:%s", form_names[form->kind], i + 1, text);
    }
    if (rows->count > most) {
        say(printer, "  and %d more; xml=FILE lists them all", rows->count - most);
    }
    arena_release(&scratch);
}

static void write_row(struct xml *xml, const struct form *form, int row) {
    const struct int_list *edges = &form->search.basis.rows.items[row];
    struct arena scratch = {0};
    xml_open(xml, "row");
    for (int k = 0; k < edges->count; k++) {
        const struct step *step = &form->signs.steps[form->signs.start[edges->items[k]]];
        while (step->edge != row) {
            step++;
        }
        xml_open(xml, "branch");
        xml_text(xml, "name", edge_name(&scratch, form, edges->items[k]));
        xml_integer(xml, "sign", step->sign);
        xml_close(xml);
    }
    xml_close(xml);
    arena_release(&scratch);
}

void forms_write_xml(struct xml *xml, const struct form *forms, bool with_rows) {
    for (const struct form *form = forms; form < forms + FORM_AUTO; form++) {
        if (!form->order) {
            continue;
        }
        xml_open(xml, "form");
        xml_text(xml, "name", form_names[form->kind]);
        xml_integer(xml, "unknowns", form_unknowns(form));
        xml_integer(xml, "nonzeros", form_nonzeros(form));
        xml_real(xml, "cost", lu_factor_work(form->order));
        if (form->kind != FORM_MNA) {
            xml_integer(xml, "start", form->search.first_sigma);
            xml_integer(xml, "sigma", form->search.basis.sigma);
        }
        for (int row = 0; with_rows && row < form->basis_size; row++) {
            write_row(xml, form, row);
        }
        xml_close(xml);
    }
}

/* All to one scale, in which a cell is at least a pixel. */
static void draw_pattern(struct xml *svg, const struct form *form, double left, double scale) {
    const struct pattern *pattern = &form->system.pattern;
    const double cell = fmax(scale, 1);
    int drawn_in[SIDE + 1] = {0};
    struct path path;
    path_begin(&path);
    for (int column = 1; column < pattern->size; column++) {
        const int x = (int)((column - 1) * (scale / cell));
        for (int e = pattern->start[column]; e < pattern->start[column + 1]; e++) {
            const int y = (int)((pattern->row[e] - 1) * (scale / cell));
            if (drawn_in[y] != x + 1) {
                drawn_in[y] = x + 1;
                path_add(&path, 'M', left + x * cell, HEADING + y * cell);
                path_add(&path, 'l', cell, 0);
                path_add(&path, 'l', 0, cell);
                path_add(&path, 'l', -cell, 0);
            }
        }
    }
    path_draw(svg, &path, "#1f5fa8", "none");
    const double side = form_unknowns(form) * scale;
    svg_box(svg, (struct box){left, HEADING, side, side}, "none", "#888");
}

bool forms_write_svg(struct arena *arena, struct output_file *file, const struct form *forms,
                     struct error *error) {
    int count = 0;
    int largest = 1;
    for (const struct form *form = forms; form < forms + FORM_AUTO; form++) {
        count += form->order != NULL;
        largest = form->order && form_unknowns(form) > largest ? form_unknowns(form) : largest;
    }
    struct xml *svg =
        svg_begin(arena, file, MARGIN + count * (SIDE + MARGIN), HEADING + SIDE + MARGIN, error);
    double left = MARGIN;
    for (const struct form *form = forms; svg && form < forms + FORM_AUTO; form++) {
        if (form->order) {
            svg_label(svg, left, 18, "start", form_names[form->kind]);
            svg_label(svg, left, 35, "start",
                      arena_format(arena, "%d unknowns, %d non-zeros", form_unknowns(form),
                                   form_nonzeros(form)));
            draw_pattern(svg, form, left, (double)SIDE / largest);
            left += SIDE + MARGIN;
        }
    }
    return svg && xml_finish(svg, error);
}
