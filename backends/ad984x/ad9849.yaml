# The AD9849 has the AD9848's registers. man/ccdtc-chip.5 describes the format.
format: 1
name: ad9849
base: ad9848
summary: 12-bit, 30 MHz CCD signal processor with horizontal timing and 5 V H drivers

limits:
  - {name: max_pixel_clock_hz, value: 30_000_000}
  - {name: min_sample_spacing_ns, value: 13}

properties:
  - {name: afe.black_level, field: refblack, scale: [{codes: 0..255, step: 1}]}
