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

union ng_value ask_id(const struct live *live, struct ng_instance *instance, int id) {
    union ng_value value = {0};
    if (id < 0 ||
        NG(device_of(live, instance), methods).ask(live->ng, instance, id, &value, NULL) != NG_OK) {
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
    return NG(device, methods)
               .set(parameter_id(device, keyword), &(union ng_value){.real = value}, instance,
                    NULL) == NG_OK;
}

const struct ng_parameter *real_parameter(const struct ng_device *device, bool of_model,
                                          const char *keyword) {
    const struct ng_parameter *parameters =
        of_model ? device->model_parameters : device->parameters;
    const int *count = of_model ? device->model_parameter_count : device->parameter_count;
    for (int i = 0; count && i < *count; i++) {
        if (strcmp(parameters[i].keyword, keyword) == 0 &&
            (parameters[i].type & (NG_SETTABLE_AND_ASKABLE | NG_KIND_OF_VALUE)) ==
                (NG_SETTABLE_AND_ASKABLE | NG_REAL)) {
            return &parameters[i];
        }
    }
    return NULL;
}
