/* Instance parameters, through the device's own functions, as `print @r1[m]` and `alter` do. */
#include <string.h>

#include "host/simulator.h"

int parameter_id(const struct ng_device *device, const char *keyword) {
    for (int i = 0; i < *device->parameter_count; i++) {
        if (strcmp(device->parameters[i].keyword, keyword) == 0) {
            return device->parameters[i].id;
        }
    }
    return -1;
}

const char *value_keyword(enum element_kind kind, bool is_ac) {
    switch (kind) {
    case RESISTOR:
        return "resistance";
    case CAPACITOR:
        return "capacitance";
    case INDUCTOR:
        return "inductance";
    case COUPLING:
        return "k";
    case VOLTAGE_SOURCE:
    case CURRENT_SOURCE:
        return is_ac ? "acmag" : "dc";
    default:
        return "gain";
    }
}

union ng_value ask_id(const struct live *live, struct ng_instance *instance, int id) {
    union ng_value value = {0};
    if (id < 0 || device_of(live, instance)->ask(live->ng, instance, id, &value, NULL) != NG_OK) {
        return (union ng_value){0};
    }
    return value;
}

union ng_value ask(const struct live *live, struct ng_instance *instance, const char *keyword) {
    return ask_id(live, instance, parameter_id(device_of(live, instance), keyword));
}

bool set_parameter(const struct live *live, struct ng_instance *instance, const char *keyword,
                   double value) {
    const struct ng_device *device = device_of(live, instance);
    return device->set(parameter_id(device, keyword), &(union ng_value){.real = value}, instance,
                       NULL) == NG_OK;
}
