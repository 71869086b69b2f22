# A chip that does not exist, with pins and steps unlike those of any built-in one.
format: 1
name: thirteen
family: none
summary: a timing generator with thirteen V phases
datasheet: none
serial: {bit_order: lsb_first, address_bits: 8, spi_mode: 0, max_clock_hz: 10_000_000}
edges: {steps_per_pixel: 64, codes_per_quadrant: 16}

pins:
  - {name: V1, kind: v}
  - {name: V2, kind: v}
  - {name: V3, kind: v}
  - {name: V4, kind: v}
  - {name: V5, kind: v}
  - {name: V6, kind: v}
  - {name: V7, kind: v}
  - {name: V8, kind: v}
  - {name: V9, kind: v}
  - {name: V10, kind: v}
  - {name: V11, kind: v}
  - {name: V12, kind: v}
  - {name: V13, kind: v, counter: 2}
  - {name: V10A, kind: gate, phase: V10}
  - {name: V10B, kind: gate, phase: V10}
  - {name: TG, kind: gate, phase: V12}

limits:
  - {name: min_sample_spacing_ns, value: 10, meaning: shortest time from SHP to SHD}

properties:
  - {names: [pattern.V1, pattern.V2, pattern.V3, pattern.V4, pattern.V5, pattern.V6, pattern.V7,
             pattern.V8, pattern.V9, pattern.V10, pattern.V11, pattern.V12, pattern.V13,
             pattern.length, gate.at, gate.V10A, gate.V10B, gate.TG, line.length, line.pattern,
             line.hblk, line.v78_start, field.length, field.region, mode.fields, mode.gates,
             horizontal.H1, horizontal.RG, horizontal.shp, horizontal.shd]}

banks:
  - {name: only, word_bits: 8}

registers:
  - bank: only
    table: none
    fields:
      - {name: SPARE, address: 0, bits: 7:0, reset: 0, meaning: nothing}
