# The AD9937, from its datasheet (Rev. 0). ccdtc-chip(5) describes the format.
#
# Field names are the datasheet's. Those of the two mode banks, which it names alike, end in _A
# and _B; its test bits called TESTMODE are numbered by their place in the word.
format: 1
name: ad9937
family: ad9937
summary: 10-bit, 12 MHz CCD signal processor with a four-phase timing generator and line memory
datasheet: AD9937, Rev. 0
serial: {bit_order: msb_first, address_bits: 8, spi_mode: 0, max_clock_hz: 10_000_000}
edges: {steps_per_pixel: 48, codes_per_quadrant: 16}

pins:
  - {name: V1, kind: v, standby: high}
  - {name: V2, kind: v}
  - {name: V3, kind: v, standby: high}
  - {name: V4, kind: v}
  - {name: V1A, kind: gate, phase: V1}
  - {name: V1B, kind: gate, phase: V1}
  - {name: V3A, kind: gate, phase: V3}
  - {name: V3B, kind: gate, phase: V3}

limits:
  - {name: max_pixel_clock_hz, value: 12_000_000, meaning: pixel clock, table: Timing Specifications}
  - {name: min_sample_spacing_ns, value: 33.34, meaning: time from SHP to SHD,
     table: Timing Specifications}
  - {name: min_clpob_pixels, value: 2, meaning: narrowest CLPOB that works,
     table: Timing Specifications}
  - {name: recommended_clpob_pixels, value: 20, meaning: CLPOB that clamps well,
     table: Timing Specifications}
  - {name: slave_counter_delay_pixels, value: 0,
     meaning: clocks from the edge of a slave's HD to pixel 0 of the line}
  - {name: pipeline_delay_pixels, value: 9, table: Timing Specifications,
     meaning: clocks from a pixel's sample to its data at the outputs}
  - {name: power_on_reset_us, value: 1000, meaning: time after power-on in which writes are ignored,
     table: Internal Power-On Reset Circuitry}
  - {name: min_transfer_gap_clocks, value: 1, table: Figure 5,
     meaning: periods of SCK for which SLD stays high between two transfers}
  - {name: modes, value: 2, fixed: true, meaning: modes of one field each, table: Table VII}
  - {name: hblk_levels, value: 2, fixed: true, table: Table V,
     meaning: levels of H1 among the HBLK ranges of a line}
  - {name: patterns, value: 3, fixed: true, meaning: V patterns, table: Table II}
  - {name: gate_pulses, value: 2, fixed: true, meaning: distinct gate pulses in all modes together,
     table: Table XIII}
  - {name: memories, value: 2, fixed: true, meaning: line-memory patterns, table: Table XV}
  - {name: max_pattern_pixels, value: 512, fixed: true, meaning: length of a line's V pattern,
     table: Table II}
  - {name: max_substrate_pulses, value: 2047, fixed: true, meaning: substrate pulses in a field,
     table: Table XIV}
  - {name: max_substrate_pixel, value: 4094, fixed: true,
     meaning: last pixel for a substrate toggle, table: Table XIV}
  - {name: blanks_long_last_line, value: 1, fixed: true,
     meaning: the H clocks stop throughout a last line that is longer than its region's,
     table: Horizontal Masking}

properties:
  - {name: clock.input}
  - {name: board.driver}
  - {name: standby.depth}
  - {name: sync.role, field: MASTER, words: [slave, master]}
  - {name: sync.polarity, field: VDHD_INVERT, words: [high, low]}
  - {name: sync.hd, maximum: 4094, most: 4}
  - {name: sync.vd, maximum: 15, most: 2}

  - {names: [horizontal.H1, horizontal.RG]}
  - {name: horizontal.shp, field: SHPLOC}
  - {name: horizontal.shd, field: SHDLOC}
  - {name: horizontal.dout, field: DOUTPHASE}
  - {name: horizontal.retime, field: H1BLKRETIME}
  - {name: drive.H1, field: H1DRV, scale: [{codes: 0..7, step: 1.75}]}
  - {name: drive.H2, field: H2DRV, scale: [{codes: 0..7, step: 1.75}]}
  - {name: drive.RG, field: RSDRV, scale: [{codes: 0..7, step: 1.75}]}

  - {name: afe.gain, field: VGAGAIN, scale: [{codes: 0..1023, offset: 5.4, step: 0.035}]}
  - {name: afe.black_level, field: REFBLACK, scale: [{codes: 0..255, step: 0.25}]}
  - {name: afe.clamp, field: BC_EN}
  - {name: afe.blank_level, field: PBLK_LEVEL}
  - {name: output.enable, field: TRISTATEOUT, words: [on, off]}
  - {name: output.latch, field: RETIMEOUT_BAR, words: [on, off]}
  - {name: output.gray_code, field: GRAY_ENCODE}
  - {name: output.delay, field: DOUT_DELAY, scale: [{codes: 0..3, step: 4}]}
  - {name: output.clock, field: VCLKMASK, words: [tracking, off]}
  - {name: output.clock_inverted, field: VCLK_INVERT}

  # A gate's pattern has the whole line; one that a line runs is held to max_pattern_pixels.
  - {names: [pattern.V1, pattern.V2, pattern.V3, pattern.V4], maximum: 4094, most: 2}
  - {name: pattern.length, maximum: 4096}
  - {name: memory.LM, maximum: 255, most: 2}
  - {name: memory.length, maximum: 256}
  - {name: memory.special_start, maximum: 255}
  - {names: [special_h.H1A, special_h.H1B, special_h.H1C, special_h.H1D, special_h.H2A,
             special_h.H2B], maximum: 63}

  - {name: line.length, maximum: 4096}
  - {name: line.pattern}
  - {name: line.start, maximum: 4094}
  - {name: line.repeat, maximum: 7}
  - {names: [line.hblk, line.clpob, line.pblk], maximum: 4094, most: 4}
  - {names: [line.memory, line.special_h]}
  - {name: line.memory_start, maximum: 4094, most: 2}
  - {name: line.memory_repeat, maximum: 3}

  - {name: field.length, maximum: 2047}
  - {name: field.last_line, maximum: 4096}
  - {name: field.region, most: 5}
  - {name: field.pblk_lines, maximum: 2046}
  - {name: field.hblk_lines, maximum: 2047}
  - {name: region.start, maximum: 255}
  - {name: gate.at, maximum: 127}
  - {names: [gate.V1A, gate.V1B, gate.V3A, gate.V3B], maximum: 4094, most: 2}
  - {name: gate.pattern}
  - {name: gate.start, maximum: 4094}

  - {name: mode.fields, most: 1}
  - {name: mode.gates}
  - {name: substrate.pulse, maximum: 4094, most: 2}
  - {names: [shutter.mode, shutter.exposure, shutter.precise]}

# A control word has an address of its own. The other banks share one address each, and number
# their words from 1.
banks:
  - {name: control, word_bits: 24}
  - {name: vtp, select: 0x14, word_bits: 32}
  - {name: hlm, select: 0x15, word_bits: 32}
  - {name: shutter, select: 0x16, word_bits: 32}
  - {name: mode_a, select: 0x17, word_bits: 32}
  - {name: mode_b, select: 0x18, word_bits: 32}

registers:
  - bank: control
    table: Table I
    reset: 0
    fields:
      - {name: SW_RESET, address: 0x00, bits: 23:0, role: sequencer,
         meaning: writing 0 resets every register}
      - {name: OUTCONT_REG, address: 0x01, bits: 0, role: sequencer,
         meaning: 1 lets the outputs run; 0 holds them at fixed levels}
      - {name: AFE_STBY, address: 0x02, bits: 1:0,
         meaning: "front end: 0 standby, 1 running, 2 or 3 standby with the reference on"}
      - {name: DIG_STBY, address: 0x02, bits: 2, meaning: "digital core: 0 standby, 1 running"}

      - {name: REFBLACK, address: 0x03, bits: 7:0, reset: 0x80,
         meaning: black level in quarters of an LSB}
      - {name: BC_EN, address: 0x03, bits: 8, reset: 1, meaning: 1 runs the black clamp}
      - {name: TESTMODE9, address: 0x03, bits: 9, role: reserved, meaning: always 0}
      - {name: TESTMODE10, address: 0x03, bits: 10, role: reserved, meaning: always 0}
      - {name: PBLK_LEVEL, address: 0x03, bits: 11,
         meaning: "data during PBLK: 0 zero, 1 the black level"}
      - {name: TRISTATEOUT, address: 0x03, bits: 12, meaning: 1 floats the data pins}
      - {name: RETIMEOUT_BAR, address: 0x03, bits: 13, meaning: 1 bypasses the data latch}
      - {name: GRAY_ENCODE, address: 0x03, bits: 14, meaning: 1 gives the data in Gray code}
      - {name: TESTMODE15, address: 0x03, bits: 16:15, role: reserved, meaning: always 0}
      - {name: TESTMODE17, address: 0x03, bits: 17, role: reserved, meaning: always 0}
      - {name: TESTMODE18, address: 0x03, bits: 18, reset: 1, role: reserved, meaning: always 1}

      - {name: VCKM_DIVIDE, address: 0x04, bits: 0, meaning: 1 halves the input clock}
      - {name: H1BLKRETIME, address: 0x04, bits: 1, meaning: 1 retimes HBLK to the internal clock}
      - {name: LM_INVERT, address: 0x04, bits: 2, meaning: 1 makes LM rest high}
      - {name: TGOFD_INVERT, address: 0x04, bits: 3, meaning: 1 makes TG and OFD rest low}
      - {name: VDHD_INVERT, address: 0x04, bits: 4, meaning: 1 makes VD and HD pulse low}
      - {name: MASTER, address: 0x04, bits: 5, meaning: 1 makes VD and HD outputs}

      - {name: SHDLOC, address: 0x05, bits: 5:0, meaning: where the data level is sampled}
      - {name: SHPLOC, address: 0x05, bits: 11:6, reset: 0x24,
         meaning: where the reset level is sampled}
      - {name: DOUTPHASE, address: 0x05, bits: 17:12, meaning: phase of the data and of VCLK}
      - {name: DOUT_DELAY, address: 0x05, bits: 19:18,
         meaning: delay of the data after VCLK in steps of about 4 ns}
      - {name: VCLKMASK, address: 0x05, bits: 20, meaning: 1 stops VCLK}
      - {name: VCLK_INVERT, address: 0x05, bits: 21, reset: 1, meaning: 1 inverts VCLK}
      - {name: DTEST, address: 0x05, bits: 22, role: reserved, meaning: digital test mode}

      - {name: H1POSLOC, address: 0x06, bits: 5:0, meaning: where H1 rises}
      - {name: H1NEGLOC, address: 0x06, bits: 11:6, reset: 0x20, meaning: where H1 falls}
      - {name: RSPOSLOC, address: 0x06, bits: 17:12, meaning: where the reset gate rises}
      - {name: RSNEGLOC, address: 0x06, bits: 23:18, reset: 0x10,
         meaning: where the reset gate falls}

      - {name: H1DRV, address: 0x07, bits: 2:0, reset: 4,
         meaning: drive of H1A to H1D in steps of 1.75 mA}
      - {name: H2DRV, address: 0x07, bits: 5:3, reset: 4,
         meaning: drive of H2A and H2B in steps of 1.75 mA}
      - {name: RSDRV, address: 0x07, bits: 8:6, reset: 4,
         meaning: drive of the reset gate in steps of 1.75 mA}

  - bank: control
    table: Table I
    update: vd
    fields:
      - {name: MODE, address: 0x08, bits: 0, reset: 0, meaning: 0 runs mode A and 1 mode B}
      - {name: SPEN, address: 0x09, bits: 0, reset: 1,
         meaning: 1 adds the single pulses to the V pins in the gate line}
      - {name: SPLOGIC, address: 0x09, bits: 4:1, reset: 0x9,
         meaning: "a bit for each of V1 to V4: 0 ORs its single pulse in, 1 ANDs it"}
      - {name: OFDEN, address: 0x10, bits: 0, reset: 1, meaning: 1 lets the substrate pulse}
      - {name: OFDNUM, address: 0x10, bits: 11:1, reset: 0x7FF,
         meaning: substrate pulses in each field}
      - {name: TGEN, address: 0x10, bits: 12, reset: 1, meaning: 1 lets the gates pulse}
      - {name: OFDHPTOG#, address: 0x11, bits: 11:0, reset: 4095,
         repeat: [{count: 2, first: 1, bit_stride: 12}],
         meaning: where the extra substrate pulse of a precise exposure toggles}
      - {name: VGAGAIN, address: 0x12, bits: 9:0, reset: 0,
         meaning: gain above 5.4 dB in steps of 0.035 dB}

  - bank: vtp
    table: Table II
    address: 1
    repeat: [{count: 3, stride: 3}]
    fields:
      - {name: VTPLEN_#, address: 0, bits: 8:0, resets: [279, 99, 99],
         meaning: the pattern's length less one}
      - {name: V1TOG1_#, address: 0, bits: 17:9, resets: [75, 29, 29], meaning: V1's first toggle}
      - {name: V1TOG2_#, address: 0, bits: 26:18, resets: [250, 99, 99],
         meaning: V1's second toggle}
      - {name: V#POL_#, address: 0, bits: 27, repeat: [{count: 4, first: 1, bit_stride: 1}],
         resets: [1, 0, 0, 1,  1, 0, 0, 1,  1, 0, 0, 1],
         meaning: the level at which the chip's pin starts}
      - {name: V2TOG1_#, address: 1, bits: 8:0, resets: [40, 15, 15], meaning: V2's first toggle}
      - {name: V2TOG2_#, address: 1, bits: 17:9, resets: [145, 57, 57], meaning: V2's second toggle}
      - {name: V3TOG1_#, address: 1, bits: 26:18, resets: [110, 43, 43], meaning: V3's first toggle}
      - {name: V3TOG2_#, address: 2, bits: 8:0, resets: [215, 85, 85], meaning: V3's second toggle}
      - {name: V4TOG1_#, address: 2, bits: 17:9, resets: [5, 1, 1], meaning: V4's first toggle}
      - {name: V4TOG2_#, address: 2, bits: 26:18, resets: [180, 71, 71],
         meaning: V4's second toggle}

  - bank: vtp
    table: Table II
    fields:
      - {name: SP#TOG#, address: 10, bits: 11:0,
         repeat: [{count: 4, first: 1, stride: 1}, {count: 2, first: 1, bit_stride: 12}],
         resets: [40, 410,  490, 780,  80, 360,  450, 820],
         meaning: where a V pin's single pulse toggles in the gate line}

  - bank: hlm
    table: Table III
    fields:
      - {name: H@POL, address: 1, bits: 0,
         repeat: [{labels: [1A, 1B, 1C, 1D, 2A, 2B], bit_stride: 1}], resets: [0, 0, 1, 1, 0, 0],
         meaning: the level at which the pin's special pattern starts}
      - {name: SPH@#, address: 2, bits: 5:0,
         repeat: [{count: 3, first: 1, stride: 2}, {labels: [1A, 1B, 1C], bit_stride: 6}],
         resets: [0x00, 0x04, 0x01,  0x34, 0x34, 0x04,  0x3D, 0x3F, 0x3C],
         meaning: the pin's special pattern in that repetition of LM}
      - {name: SPH@#, address: 3, bits: 5:0,
         repeat: [{count: 3, first: 1, stride: 2}, {labels: [1D, 2A, 2B], bit_stride: 6}],
         resets: [0x07, 0x08, 0x22,  0x04, 0x3A, 0x0B,  0x3C, 0x03, 0x02],
         meaning: the pin's special pattern in that repetition of LM}

  - bank: hlm
    table: Table III
    repeat: [{count: 2, stride: 1}]
    fields:
      - {name: LMLEN#, address: 8, bits: 7:0, resets: [99, 29],
         meaning: the line-memory pattern's length less one}
      - {name: LMTOG#_#, address: 8, bits: 15:8, repeat: [{count: 2, first: 1, bit_stride: 8}],
         resets: [5, 55,  2, 26], meaning: where LM toggles}
      - {name: SPHSTART#, address: 8, bits: 31:24, resets: [87, 0],
         meaning: where the special H patterns start}

  - bank: shutter
    table: Table IV
    repeat: [{count: 2, stride: 1}]
    fields:
      - {name: TGTOG#_#, address: 1, bits: 11:0, repeat: [{count: 2, first: 1, bit_stride: 12}],
         resets: [80, 370,  490, 780], meaning: where a gate pulse toggles}
      - {name: OFDTOG#_#, address: 3, bits: 11:0, repeat: [{count: 2, first: 1, bit_stride: 12}],
         resets: [540, 720,  830, 860], meaning: where a substrate pulse toggles}

  - bank: mode_a
    table: Tables V and VI
    repeat: [{labels: [A, B], bank_stride: 1}]
    fields:
      - {name: TGACTLINE_@, address: 1, bits: 6:0, reset: 0, meaning: the gate line}
      - {name: TGPATSEL0_@, address: 1, bits: 7, reset: 0, meaning: the pulse of TG1A and TG1B}
      - {name: TGPATSEL1_@, address: 1, bits: 8, reset: 1, meaning: the pulse of TG3A and TG3B}
      - {name: TGMASK_@, address: 1, bits: 12:9, resets: [0xA, 0x0],
         meaning: "a bit that silences each of TG1A, TG1B, TG3A and TG3B"}
      - {name: OFDPATSEL_@, address: 1, bits: 13, resets: [0, 1], meaning: the substrate pulse}
      - {name: HDTOG#_@, address: 2, bits: 11:0, repeat: [{count: 2, first: 1, bit_stride: 12}],
         resets: [831, 866,  95, 130], meaning: where the first HD pulse toggles}
      - {name: HDTOG#_@, address: 3, bits: 11:0, repeat: [{count: 2, first: 3, bit_stride: 12}],
         resets: [4095, 4095,  830, 865], meaning: where the second HD pulse toggles}
      - {name: HDLASTLEN_@, address: 4, bits: 11:0, resets: [2339, 1559],
         meaning: the last line's length less one}
      - {name: VDLEN_@, address: 4, bits: 22:12, resets: [262, 525], meaning: lines in the field}
      - {name: VDTOG#_@, address: 4, bits: 26:23, repeat: [{count: 2, first: 1, bit_stride: 4}],
         resets: [0, 4,  0, 4], meaning: the line in which VD toggles}
      - {name: CLPOBTOG#_@, address: 5, bits: 11:0, repeat: [{count: 2, first: 1, bit_stride: 12}],
         resets: [1543, 1557,  808, 822], meaning: where the first CLPOB pulse toggles}
      - {name: CLPOBTOG#_@, address: 6, bits: 11:0, repeat: [{count: 2, first: 3, bit_stride: 12}],
         resets: [4095, 4095,  1543, 1557], meaning: where the second CLPOB pulse toggles}
      - {name: HBLKTOG#_@, address: 7, bits: 11:0, repeat: [{count: 2, first: 1, bit_stride: 12}],
         resets: [0, 869,  1, 133], meaning: where the first HBLK range toggles}
      - {name: H1TOG12POL_@, address: 7, bits: 24, resets: [0, 1],
         meaning: H1's level in the first HBLK range}
      - {name: HBLKTOG#_@, address: 8, bits: 11:0, repeat: [{count: 2, first: 3, bit_stride: 12}],
         resets: [4095, 4095,  825, 868], meaning: where the second HBLK range toggles}
      - {name: H1TOG34POL_@, address: 8, bits: 24, reset: 0,
         meaning: H1's level in the second HBLK range}
      - {name: PBLKTOG#_@, address: 9, bits: 11:0, repeat: [{count: 2, first: 1, bit_stride: 12}],
         resets: [6, 878,  6, 143], meaning: where the first PBLK pulse toggles}
      - {name: PBLKTOG#_@, address: 10, bits: 11:0, repeat: [{count: 2, first: 3, bit_stride: 12}],
         resets: [4095, 4095,  831, 878], meaning: where the second PBLK pulse toggles}
      - {name: PBLKSTART_@, address: 11, bits: 10:0, resets: [255, 510],
         meaning: the line from which PBLK stays on}
      - {name: PBLKSTOP_@, address: 11, bits: 21:11, resets: [3, 6],
         meaning: the line in which PBLK goes off again}
      - {name: HMASKSTART_@, address: 12, bits: 10:0, reset: 0,
         meaning: the line from which the H clocks stop}
      - {name: HMASKSTOP_@, address: 12, bits: 21:11, reset: 1,
         meaning: the line from which the H clocks run again}
      - {name: H1MASKPOL_@, address: 12, bits: 22, reset: 0, meaning: H1's level in those lines}
      - {name: LMSTART#_@, address: 13, bits: 11:0, repeat: [{count: 2, bit_stride: 12}],
         resets: [550, 4095,  99, 830], meaning: where a run of line-memory pulses starts}
      - {name: SCP#_@, address: 14, bits: 7:0, repeat: [{count: 4, first: 1, bit_stride: 8}],
         resets: [1, 0, 0, 0,  1, 0, 0, 0], meaning: the region's first line}

  # The five regions of each mode.
  - bank: mode_a
    table: Tables V and VI
    address: 15
    repeat: [{labels: [A, B], bank_stride: 1}, {count: 5, stride: 1}]
    fields:
      - {name: HDLEN#_@, address: 0, bits: 11:0, reset: 1559, meaning: the line's length less one}
      - {name: VTPPATSEL#_@, address: 0, bits: 13:12, resets: [0, 0, 0, 0, 0,  0, 1, 1, 1, 1],
         meaning: the V pattern}
      - {name: VTPREP#_@, address: 0, bits: 16:14, resets: [0, 2, 2, 2, 2,  0, 1, 1, 1, 1],
         meaning: repetitions of the V pattern}
      - {name: LMPATSEL#_@, address: 0, bits: 17, resets: [0, 0, 0, 0, 0,  0, 1, 1, 1, 1],
         meaning: the line-memory pattern}
      - {name: LMREP#_@, address: 0, bits: 19:18, resets: [0, 3, 3, 3, 3,  0, 1, 1, 1, 1],
         meaning: repetitions of the line-memory pattern}
      - {name: SPHEN#_@, address: 0, bits: 20, resets: [0, 1, 1, 1, 1,  0, 0, 0, 0, 0],
         meaning: 1 gives the H pins their special patterns}
      - {name: CLPOBEN#_@, address: 0, bits: 21, reset: 1, meaning: 1 lets CLPOB pulse}

assumptions:
  - name: gate_polarity
    subject: Gate and substrate polarity
    risk: sensor
    reading: TG and OFD rest high with TGOFD_INVERT = 0, as they do in Table XVIII.
    bench: >
      Before fitting a sensor, run `init`. The V driver's outputs must be off the top rail between
      gate pulses.
    otherwise:
      reading: While the outputs are on, TG and OFD rest high with TGOFD_INVERT = 1.
      fields: [TGOFD_INVERT]
      hold: inverse
  - name: page_cut_short
    subject: A page cut short
    risk: no_picture
    reading: >
      A page that lacks words takes those of the following frames as its own. init therefore begins
      with enough frames of zeros to fill the longest page, and one more; to a port that is not
      waiting, each of them is a software reset.
    bench: >
      Send the heading and first word of bank 0x17, raise SLD, then run init. The first mode must
      run.
  - name: bit_order
    subject: Bit order
    risk: no_picture
    reading: >
      Frames go most significant bit first. The figure is missing from the text, which calls the LSB
      the last bit to be clocked in.
    evidence: All but settled, by that text and by the layout of a bank's heading.
    bench: Run init with a master's sheet. VD and HD appear only if the words were understood.
    otherwise:
      reading: The address, and then each word, goes least significant bit first.
      bit_order: reversed
  - name: hex_addresses
    subject: Addresses 0x10 to 0x12
    risk: no_picture
    reading: >
      Table I's addresses 10, 11 and 12 are hexadecimal, as Tables VII, XIII and XIV have them.
    bench: Build with two values of gain. The picture's brightness must differ.
    otherwise:
      reading: They are decimal, and so 0x0A to 0x0C.
      addresses: decimal
  - name: sync_polarity
    subject: Sync polarity
    risk: no_picture
    reading: VDHD_INVERT = 1 gives low pulses, since the internal ones are high.
    bench: With `polarity = low;`, HD must pulse low, not high.
    otherwise:
      reading: VDHD_INVERT = 1 gives high pulses.
      fields: [VDHD_INVERT]
      hold: inverse
  - name: memory_polarity
    subject: Line-memory polarity
    risk: no_picture
    reading: >
      LM rests low with LM_INVERT = 0, as it does in Table XVIII, and does not pass through the
      inverting V driver.
    bench: >
      With `LM = high 5..55;`, the sensor's pin must have a high pulse of 50 pixels, not a low one.
    otherwise:
      reading: LM rests high at the sensor with LM_INVERT = 0.
      fields: [LM_INVERT]
      hold: inverse
  - name: line_length
    subject: Length of a line
    risk: wrong_picture
    reading: >
      HDLEN and HDLASTLEN hold the count of pixels less one. The reset values then make lines of
      1560 pixels.
    bench: With `length = 1000;` in a line, HD must come every 1000 pixel clocks, not 999.
    otherwise:
      reading: HDLEN and HDLASTLEN hold the count itself.
      fields: [HDLEN#_@, HDLASTLEN_@]
      hold: one_more
  - name: field_length
    subject: Length of a field
    risk: wrong_picture
    reading: >
      VDLEN holds the count of lines itself. The reset values then make a field of 262.5 lines.
    bench: With `length = 100;` in a field, VD must come every 100 HD pulses, not 101.
    otherwise:
      reading: VDLEN holds one less than the count.
      fields: [VDLEN_@]
      hold: one_less
  - name: pattern_length
    subject: Length of a pattern
    risk: wrong_picture
    always: false
    reading: VTPLEN and LMLEN hold the count of pixels less one.
    bench: >
      Repeat a V pattern, and a pulse of LM, of 100 pixels. Their edges must recur every 100 pixel
      clocks, not 99.
    otherwise:
      reading: VTPLEN and LMLEN hold the count itself.
      fields: [VTPLEN_#, LMLEN#]
      hold: one_more
  - name: vd_pulse
    subject: VD pulse
    risk: wrong_picture
    always: false
    reading: VDTOG1 and VDTOG2 count lines, although Table X says pixels.
    bench: With vd = 0..4, VD must last four lines.
  - name: unused_toggles
    subject: Unused toggles
    risk: wrong_picture
    always: false
    reading: >
      A toggle that its counter never reaches has no effect, so unused ones are all ones. In a line
      of 4096 pixels the counter does reach 4095, which is taken to be harmless; ccdtc warns there.
    bench: In a line of 4096 pixels, HD and the H clocks must have no glitch at the last pixel.
  - name: line_start
    subject: Start of a line
    risk: wrong_picture
    always: false
    reading: >
      In every line the V pins begin at their pattern's start levels, also when it repeats 0 times,
      and HBLK, CLPOB and PBLK begin inactive.
    bench: Give a V pin one toggle. It must return to its start level as the next line begins.
  - name: before_hblk
    subject: H clocks before HBLK
    risk: wrong_picture
    always: false
    reading: >
      The H clocks also stop from pixel 0 to HBLKTOG1; the paragraph on horizontal masking is
      garbled. ccdtc warns where hblk starts after pixel 1, or is missing.
    bench: With `hblk = 100..200;`, H1 must rest in pixels 0 to 99, and not run.
  - name: vertical_masks
    subject: Vertical masks
    risk: wrong_picture
    always: false
    reading: >
      The H clocks stop from the start of line HMASKSTART to the start of line HMASKSTOP. Line 2047,
      which no field has, turns this mask and the vertical PBLK off.
    bench: With hblk_lines = 2..4, H1 must rest in lines 2 and 3 alone.
    otherwise:
      reading: The H clocks stay stopped to the end of line HMASKSTOP.
  - name: carried_masks
    subject: Masks across a change of mode
    risk: wrong_picture
    always: false
    reading: >
      A mask that has begun lasts until the line counter meets its stop line, even in another mode.
      So a mode without a mask stops one in VD's line, if the other mode's is on then.
    bench: Go from a mode with hblk_lines = 290..3 to one with none. H1 must run from line 0.
  - name: update_timing
    subject: Taking new values
    risk: wrong_picture
    reading: >
      The rising edge of VD at which new values act is the start of its pulse, whatever its polarity
      at the pin. The counters run while the outputs are off.
    bench: With vd = 5..8 and modes of different line lengths, HD's period must change in line 5.
  - name: unused_regions
    subject: Unused regions
    risk: wrong_picture
    always: false
    reading: >
      A region whose SCP is 0 never begins, as the reset values suggest. Unused regions repeat the
      last.
    bench: In a field of two regions, line 0 must run the first region's line.
  - name: single_pulses
    subject: Single pulses
    risk: wrong_picture
    always: false
    reading: >
      SPLOGIC's bits are V1 to V4 from the lowest. A pin that rests high at the chip has its pulse
      ANDed in and one that rests low ORed, so that the pulse leaves the resting level. The pulses
      come in the gate line alone.
    bench: >
      With V1 and V2 resting high and V3 and V4 low, give the gate a pattern. Each pin must have its
      pulse in the gate line, and in no other.
  - name: gate_mask
    subject: Gate mask
    risk: wrong_picture
    always: false
    reading: >
      TGMASK is four bits, TG1A, TG1B, TG3A and TG3B from the lowest, although Table XIII numbers
      them 1 to 4.
    bench: Give the gate V3A alone. Only TG3A must pulse.
  - name: substrate_pulses
    subject: Substrate pulses
    risk: wrong_picture
    always: false
    reading: The OFDNUM pulses come one a line from the line after the gate, and stop at the next.
    bench: Run a plan of three pulses with the gate in line 2; OFD must pulse in lines 3 to 5.
  - name: pattern_end
    subject: End of a pattern
    risk: wrong_picture
    always: false
    reading: >
      After its last repetition, a V pattern or LM stays at the level that it has reached. The
      special H patterns last from SPHSTART to the end of LM's last repetition.
    bench: With three repetitions of 100 pixels from 550, H1 must run again from pixel 850.
  - name: second_memory_start
    subject: Second start of the line memory
    risk: wrong_picture
    always: false
    reading: LMSTART1 starts one more run of the pulses in each line, not a periodic one.
    bench: >
      With `memory_start = 100, 300;` in a line of 1000 pixels, LM must pulse from pixels 100 and
      300, and not from 500 or 600.
  - name: long_last_line
    subject: A long last line
    risk: wrong_picture
    always: false
    reading: >
      Throughout a last line that is longer than its region's, H1 rests at H1MASKPOL, which is the
      level of hblk_lines. The text names that register for HBLK too, which has its own, so ccdtc
      warns where the two levels differ.
    bench: >
      With hblk = high 0..100, hblk_lines = low 2..3 and a long last line, H1 must stay low in that
      line.
  - name: slave_delay
    subject: A slave's counter
    risk: wrong_picture
    always: false
    reading: It is reset by the edge of HD, with no delay. The datasheet gives none.
    bench: >
      With hblk = 0..100, count the pixel clocks from the edge of HD to the first H1 pulse. Any
      beyond 100 are the limit slave_counter_delay_pixels.
  - name: standby_depths
    subject: Standby depths
    risk: slight
    always: false
    reading: >
      The reference standby of AFE_STBY = 2 keeps the voltage reference powered, for a quicker
      start.
    bench: In a standby of medium depth, REFT must stay at 2 V.
