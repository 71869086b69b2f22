#!/bin/sh
# usage: inputs.sh SHEET DIRECTORY
# Writes the benchmark's inputs: sheets that grow from SHEET, and device trees of the same sizes.
set -eu
sheet=$1
directory=$2

# SHEET, and then constants, patterns and lines like its own, up to $1 bytes.
sheet_of_size() {
    cat "$sheet"
    awk -v room=$(($1 - $(wc -c < "$sheet"))) 'BEGIN {
        text = "allow = \"unused\";\n"
        for (n = 0; length(text) <= room; n++) {
            printf "%s", text
            room -= length(text)
            text = sprintf("\n// Variant %d of the readout, for another binning.\n" \
                "const START_%d = %d + 2 * 14;\nconst WIDTH_%d = 4.4us;\n\n" \
                "pattern shift_%d {\n    length = 392;\n    V1 = high 140..350;\n" \
                "    V2 = low  98 for WIDTH_%d;\n    V3 = low  182..308;\n" \
                "    V4 = high START_%d..266;\n}\n\n" \
                "line readout_%d {\n    length  = 1790;\n    pattern = shift_%d;\n" \
                "    hblk    = START_%d..392;\n    pblk    = 56..412;\n    clpob   = 25..50;\n}\n",
                n, n, n % 28, n, n, n, n, n, n, n)
        }
        for (; room > 0; room--) printf " "
    }'
}

# Devices on buses of 32, so that dtc's search for duplicate names among siblings stays short.
tree_of_size() {
    awk -v room="$1" 'BEGIN {
        text = "/dts-v1/;\n/ {\n    #address-cells = <1>;\n    #size-cells = <1>;\n"
        ending = "    };\n};\n"
        room -= length(ending)
        for (n = 0; length(text) <= room; n++) {
            printf "%s", text
            room -= length(text)
            text = n % 32 ? "" : sprintf("%s    bus%d {\n        #address-cells = <1>;\n" \
                "        #size-cells = <1>;\n        ranges;\n", n ? "    };\n" : "", n / 32)
            text = text sprintf("        // Serial port %d.\n        serial@%x {\n" \
                "            compatible = \"ns16550a\";\n            reg = <0x%x 0x100>;\n" \
                "            clock-frequency = <(%d * 1000000)>;\n            status = \"okay\";\n" \
                "        };\n", n, n * 256, n * 256, 12 + n % 28)
        }
        for (; room > 0; room--) printf " "
        printf "%s", ending
    }'
}

cp "$sheet" "$directory/usual.tdl"
tree_of_size "$(wc -c < "$sheet")" > "$directory/usual.dts"
sheet_of_size 1000000 > "$directory/large.tdl"
tree_of_size 1000000 > "$directory/large.dts"
sheet_of_size 10000000 > "$directory/larger.tdl"

# A thousand sheets, each with an exposure of its own.
mkdir "$directory/many"
awk -v folder="$directory/many" '{ text = text $0 "\n" } END {
    for (n = 0; n < 1000; n++) {
        copy = text
        sub(/= 10ms/, "= " (5000 + 37 * n) "us", copy)
        printf "%s", copy > (file = folder "/" n ".tdl")
        close(file)
    }
}' "$sheet"
