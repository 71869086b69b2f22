/* Every back end. A new chip family adds its descriptor here. */
#include "compiler/codegen/backend.h"

extern const struct backend ad9925_backend, ad9937_backend, ad984x_backend, ad9940_backend,
    ad9979_backend;

const struct backend *const backends[] = {&ad9925_backend, &ad9937_backend, &ad984x_backend,
                                          &ad9940_backend, &ad9979_backend, NULL};
