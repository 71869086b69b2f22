# Fails on an include that runs against the pipeline: a folder may include only itself and the
# folders before it in this list.
BEGIN {
    count = split("man examples compiler/base compiler/model grammar compiler/front compiler/analysis " \
                  "runtime compiler/codegen backends compiler/formats compiler/driver " \
                  "compiler/tools compiler/cli", layers, " ")
}

function layer_of(path,    layer) {
    for (layer = 1; layer <= count; layer++) {
        if (index(path, layers[layer] "/") == 1) {
            return layer
        }
    }
    return 0
}

/^#include "/ {
    split($0, quoted, "\"")
    own = layer_of(FILENAME)
    included = layer_of(quoted[2])
    if (own == 0 || included == 0 || included > own) {
        printf "%s:%d: may not include %s, which is not in this layer or an earlier one\n",
               FILENAME, FNR, quoted[2]
        failed = 1
    }
}

END {
    exit failed
}
