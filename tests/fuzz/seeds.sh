#!/bin/sh
# seeds.sh CCDTC DIRECTORY: each fuzz target's first inputs, made from the project's own examples.
set -eu
ccdtc=$1
seeds=$2
rm -rf "$seeds"
for target in sheet chip bits image hex table array spi_export capture pins; do
    mkdir -p "$seeds/$target"
done
ln -s image "$seeds/player"

count=0
for sheet in $(find examples tests/data -name '*.tdl' | sort); do
    for chip in $(find backends -name 'ad*.yaml' -exec basename {} .yaml ';' | sort); do
        # Most sheets are for one chip, and some are only ever included.
        "$ccdtc" check "$sheet" --chip "$chip" 2>/dev/null || continue
        count=$((count + 1))
        name=$chip-$count
        "$ccdtc" build "$sheet" --chip "$chip" -o "$seeds/bits/$name.bits" 2>/dev/null
        "$ccdtc" build "$sheet" --chip "$chip" -o "$seeds/image/$name.bin" 2>/dev/null
        "$ccdtc" build "$sheet" --chip "$chip" -o "$seeds/hex/$name.hex" 2>/dev/null
        "$ccdtc" decode "$seeds/image/$name.bin" -o "$seeds/sheet/$name.tdl"
        [ -e "$seeds/capture/$chip.vcd" ] ||
            "$ccdtc" wave "$seeds/image/$name.bin" --serial init -o "$seeds/capture/$chip.vcd"
        sed -i 's/  *#.*//' "$seeds/bits/$name.bits"
    done
done

# Only a block that hides something gives a file with debug information.
for block in 'MSHUTOFF_FD = 4095;' 'MODE = 0x200000; SYNCPOL = 0;'; do
    count=$((count + 1))
    { cat examples/six-phase/sensor.tdl && grep -v '^include' examples/six-phase/board.tdl &&
        echo "registers { $block }"; } >"$seeds/sheet/block-$count.tdl"
    "$ccdtc" build "$seeds/sheet/block-$count.tdl" -o "$seeds/bits/block-$count.bits" 2>/dev/null
    "$ccdtc" build "$seeds/sheet/block-$count.tdl" -o "$seeds/image/block-$count.bin" 2>/dev/null
done

for sheet in $(find examples tests -name '*.tdl'); do
    cp "$sheet" "$seeds/sheet/$(echo "$sheet" | tr / -)"
done
cp backends/*/*.yaml "$seeds/chip"
printf 'format: 1\nname: derived\nbase: ad9849\nlimits:\n  - {name: max_pixel_clock_hz, value: 33_000_000}\n' \
    >"$seeds/chip/derived.yaml"

for table in examples/inherited/*.txt tests/tools/decode/tables/*.txt; do
    name=$(basename "$table" .txt)
    cp "$table" "$seeds/table"
    awk -v name="$name" 'BEGIN { print "Name,Address,Value" }
        /^0x/ { print "\"" name "\"," $1 "," $2 }' "$table" >"$seeds/table/$name.csv"
    awk -v name="$name" 'BEGIN { print "/* " name " */ const long table[][2] = {" }
        /^0x/ { print "{" $1 ", " $2 "u}," } END { print "};" }' "$table" >"$seeds/array/$name.c"
    awk 'BEGIN { print "#define A (1)\nint start(void) {\n#if 0\nw(A, 2);\n#endif\nif (x) return 1;" }
        /^0x/ { print "w(d, " $1 ", " $2 "); delay(1);" } END { print "}" }' "$table" >"$seeds/array/$name-calls.c"
    awk 'BEGIN { print "import time\nT = [" } /^0x/ { print "(" $1 ", " $2 ")," }
        END { print "]\nfor a, v in T:\n    w(a, v)" }' "$table" >"$seeds/array/$name.py"
    awk 'BEGIN { print "Saved 2024-03-01\n| # | Reg | Bits | Value (hex) | New |\n|---|---|---|---|---|" }
        /^0x/ { print "| " NR " | `" $1 "` | [7:0] | " substr($2, 3) "h | |" }' "$table" >"$seeds/table/$name.md"
done
printf 'Time [s],Packet ID,MOSI,ad9940\n0.1,0,0x80,\n0.2,0,0xD5,\n0.3,1,0x00,\n' >"$seeds/spi_export/numbered"
printf 'type,start_time,"mosi",ad9940\nenable,0,\nresult,1,0x80\nresult,2,0xD5\ndisable,3,\n' >"$seeds/spi_export/typed"

for lines in 0..3 2..12 15..; do
    "$ccdtc" wave tests/fuzz/pins.tdl --lines $lines --pin-levels -o "$seeds/pins/$lines.vcd"
done
printf 'Time [s],HD,V1\n-0.000001,1,0\n0.000000,0,0\n0.000002,1,1\n0.000020,0,0\n0.000022,1,1\n' \
    >"$seeds/pins/saleae.csv"
printf '; Channels (2/8): HD, VD\n; Samplerate: 1 MHz\nlogic,logic\n1,1\n0,0\n1,0\n1,1\n' \
    >"$seeds/pins/sigrok.csv"

mkdir "$seeds/scene"
printf 'P2 3 2 # Text.\n300 0 1 2 100 200 300\n' >"$seeds/scene/text.pgm"
printf 'P5 2 2 255 abcd' >"$seeds/scene/raw.pgm"
pgmramp -lr 9 7 | pnmtopng -interlace >"$seeds/scene/palette.png"
pgmramp -maxval 65535 -tb 5 5 | pgmtoppm red | pnmtopng -force >"$seeds/scene/colour.png"

ln -s sheet "$seeds/fmt"
cp -r "$seeds/sheet" "$seeds/lsp"
one='"params":{"textDocument":{"uri":"a"'
two='"params":{"textDocument":{"uri":"b"'
for body in '{"id":0,"method":"initialize","params":{"workspaceFolders":[{"uri":"x:"}]}}' \
    '{"method":"textDocument/didOpen",'"$one"',"text":"chip ad9849; include \"b\";"}}}' \
    '{"method":"textDocument/didOpen",'"$two"',"version":1,"text":"line x { }"}}}' \
    '{"method":"textDocument/didChange",'"$two"'},"contentChanges":[{"text":"include \"a\"; afe {"}]}}' \
    '{"id":1,"method":"textDocument/hover",'"$two"'},"position":{"line":0,"character":14}}}' \
    '{"id":2,"method":"textDocument/formatting",'"$one"'}}}' \
    '{"method":"textDocument/didClose",'"$one"'}}}' \
    '{"id":"3","method":"shutdown"}' '{"method":"exit"}'; do
    printf 'Content-Length: %d\r\n\r\n%s' "${#body}" "$body"
done >"$seeds/lsp/session"
