#include "circuit/pattern.h"
#include "report/check.h"

/* Vertices are the circuit's unknowns, followed by its elements. */
struct drawing {
    struct xml *xml;
    const struct circuit *circuit;
    const struct finding **worst; /* of each vertex */
    struct LIST_OF(struct position) pins;
    bool *is_used;
};

static void write_data(struct xml *xml, const char *key, const char *value) {
    xml_open(xml, "data");
    xml_text(xml, "key", key);
    xml_content(xml, value);
    xml_close(xml);
}

static void write_id(struct xml *xml, const char *attribute, int vertex) {
    char id[16];
    (void)snprintf(id, sizeof id, "v%d", vertex);
    xml_text(xml, attribute, id);
}

static void write_vertex(const struct drawing *drawing, int vertex) {
    struct arena scratch = {0};
    const int element = vertex - drawing->circuit->unknown_count;
    xml_open(drawing->xml, "node");
    write_id(drawing->xml, "id", vertex);
    write_data(drawing->xml, "label",
               element < 0 ? drawing->circuit->unknowns[vertex].name
                           : element_label(&scratch, &drawing->circuit->elements[element]));
    write_data(drawing->xml, "kind", element < 0 ? "node" : "element");
    if (drawing->worst[vertex]) {
        write_data(drawing->xml, "severity", severity_name(drawing->worst[vertex]->severity));
        write_data(drawing->xml, "fault", words_of(drawing->worst[vertex]->fault)->key);
    }
    xml_close(drawing->xml);
    arena_release(&scratch);
}

static void add_pins(struct arena *arena, struct drawing *drawing, const struct network *network,
                     int element, struct edge nodes) {
    const struct circuit *circuit = drawing->circuit;
    for (int side = 0; side < 2 && element != NO_ELEMENT && nodes.from != nodes.to; side++) {
        const int node = side ? nodes.to : nodes.from;
        if (node < circuit->unknown_count && network_node_is_public(network, node)) {
            APPEND(arena, drawing->pins, (struct position){node, circuit->unknown_count + element});
            drawing->is_used[node] = true;
        }
    }
}

static void collect(struct arena *arena, struct drawing *drawing,
                    const struct diagnosis *diagnosis) {
    const struct network *network = diagnosis->network;
    const int first = drawing->circuit->unknown_count;
    for (int b = 0; b < network->branches.count; b++) {
        const struct branch *branch = &network->branches.items[b];
        add_pins(arena, drawing, network, branch->element, branch->ends);
    }
    for (int c = 0; c < network->controls.count; c++) {
        const struct control *control = &network->controls.items[c];
        const int node = control->senses.from;
        if (node < first && !drawing->circuit->unknowns[node].is_current) {
            add_pins(arena, drawing, network, control->element, control->senses);
        }
    }
    for (int i = 0; i < 2 * network->mutuals.count; i++) {
        const struct mutual *mutual = &network->mutuals.items[i / 2];
        APPEND(arena, drawing->pins,
               (struct position){first + network->branches.items[mutual->branches[i % 2]].element,
                                 first + mutual->element});
    }
    for (int f = diagnosis->findings.count - 1; f >= 0; f--) {
        const struct finding *finding = &diagnosis->findings.items[f];
        for (int i = 0; i < finding->nodes.count; i++) {
            drawing->worst[finding->nodes.items[i]] = finding;
        }
        for (int i = 0; i < finding->elements.count; i++) {
            drawing->worst[first + finding->elements.items[i]] = finding;
        }
    }
}

static void write_keys(struct xml *xml) {
    static const char *const keys[] = {"circuit", "format", "label", "kind", "severity", "fault"};
    xml_open(xml, "graphml");
    xml_text(xml, "xmlns", "http://graphml.graphdrawing.org/xmlns");
    for (int k = 0; k < COUNT_OF(keys); k++) {
        xml_open(xml, "key");
        xml_text(xml, "id", keys[k]);
        xml_text(xml, "for", k < 2 ? "graph" : "node");
        xml_text(xml, "attr.name", keys[k]);
        xml_text(xml, "attr.type", "string");
        xml_close(xml);
    }
}

bool check_write_graphml(struct arena *arena, struct output_file *file,
                         const struct diagnosis *diagnosis, struct error *error) {
    const struct circuit *circuit = diagnosis->network->circuit;
    const int count = circuit->unknown_count + circuit->element_count;
    struct drawing drawing = {xml_begin_bare(arena, file, error), circuit,
                              NEW(arena, const struct finding *, count),
                              .is_used = NEW(arena, bool, count)};
    struct pattern edges;
    if (!drawing.xml || !drawing.worst || !drawing.is_used) {
        return FAIL_MEMORY(error);
    }
    collect(arena, &drawing, diagnosis);
    if (!pattern_build(arena, count, drawing.pins.items, drawing.pins.count, &edges)) {
        return FAIL_MEMORY(error);
    }
    write_keys(drawing.xml);
    xml_open(drawing.xml, "graph");
    xml_text(drawing.xml, "edgedefault", "undirected");
    write_data(drawing.xml, "circuit", circuit->title);
    write_data(drawing.xml, "format", "ngtopo 1");
    for (int vertex = 0; vertex < count; vertex++) {
        if (drawing.is_used[vertex] || drawing.worst[vertex] || vertex >= circuit->unknown_count) {
            write_vertex(&drawing, vertex);
        }
    }
    for (int vertex = 0; vertex < count; vertex++) {
        for (int e = edges.start[vertex]; e < edges.start[vertex + 1]; e++) {
            xml_open(drawing.xml, "edge");
            write_id(drawing.xml, "source", vertex);
            write_id(drawing.xml, "target", edges.row[e]);
            xml_close(drawing.xml);
        }
    }
    return xml_finish(drawing.xml, error);
}
