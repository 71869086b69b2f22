# Frozen: a derived description in format 1, which every later ccdtc must still load. Do not edit.
format: 1
name: frozen_derived
base: ad9849
serial: {max_clock_hz: 5_000_000}
limits:
  - {name: max_pixel_clock_hz, value: 33_000_000}
properties:
  - {name: afe.clamp, field: disblack, words: [off, on]}
  - name: afe.gain
    field: ccdgain
    scale: [{codes: 0..511, offset: -0.4, pole: 658}, {codes: 512..1023, offset: 1/25, step: 0.0354}]
registers:
  - address: 0x30
    update: region
    role: reserved
    table: Erratum 1
    repeat: [{labels: [left, right], stride: 2}]
    fields:
      - {name: "@_trim#", address: 0, bits: 2:0, resets: [1, 0b10, undefined, ones],
         repeat: [{count: 2, first: 1, bit_stride: 3}], meaning: an added field}
  - fields:
      - {name: refblack, reset: 0x40}
