# The AD9979. man/ccdtc-chip.5 describes the format. Tables are those of the datasheet, Rev. C.
format: 1
name: ad9979
family: ad9979
summary: 14-bit, 65 MHz CCD signal processor with horizontal timing and H drivers
datasheet: AD9979, Rev. C
serial: {bit_order: lsb_first, address_bits: 12, spi_mode: 0, max_clock_hz: 40_000_000}
edges: {steps_per_pixel: 64, codes_per_quadrant: 16}

limits:
  - {name: max_pixel_clock_hz, value: 65_000_000, table: Table 1, meaning: fastest pixel clock}
  - {name: min_pixel_clock_hz, value: 8_000_000, table: Table 1, meaning: slowest pixel clock}
  - {name: min_sample_spacing_ns, value: 6.9, table: Table 2, meaning: shortest time from SHP to SHD}
  # Table 2 allows at most 8.5 ns from SHP to SHD, of a pixel of 15.38 ns.
  - {name: min_shd_to_shp_ns, value: 6.88, table: Table 2,
     meaning: shortest time from SHD to the next SHP}
  - {name: dout_inhibit_steps, value: 14, table: Table 2,
     meaning: steps after SHD in which the data should not change}
  - {name: shp_inhibit_steps, value: 14, table: Table 2,
     meaning: steps before step 0 in which SHP should not lie}
  - {name: hblk_inhibit_steps, value: 15, table: Table 2,
     meaning: steps before an H clock's stopping edge in which HBLK should not be latched}
  - {name: min_clpob_pixels, value: 2, table: Table 2, meaning: narrowest CLPOB that works at all}
  - {name: recommended_clpob_pixels, value: 20, table: Optical Black Clamp,
     meaning: narrowest CLPOB that tracks the black level well}
  - {name: inhibit_pixels, value: 12, table: Figure 31,
     meaning: pixels at the end of a line in which nothing may toggle}
  - {name: slave_counter_delay_pixels, value: 12, table: Figure 30,
     meaning: clocks from the edge of a slave's HD to pixel 0 of the line}
  - {name: pipeline_delay_pixels, value: 16, table: Table 2,
     meaning: clocks from the sampling of a pixel to its data}
  - {name: core_settling_us, value: 100, table: Table 22,
     meaning: wait between leaving standby and releasing the timing core}
  - {name: h_patterns, value: 31, fixed: true, table: Table 14,
     meaning: "H patterns, each with one HBLK, two CLPOB and two PBLK waveforms"}
  - {name: fields, value: 31, fixed: true, table: Mode Registers, meaning: kinds of field}
  - {name: regions, value: 9, fixed: true, table: Table 13,
     meaning: runs of lines in a field that differ in more than their length}

# A 13-bit position ends at 8190, because 8191 stands for a toggle or a region that never comes.
properties:
  - {name: clock.input}
  - {name: clock.ac_coupled, field: CLI_BIAS}
  - {name: board.io_3v, field: IO_NVR}
  - {name: board.data_3v, field: DATA_NVR}
  - {name: sync.polarity, field: VDHDPOL}
  - {name: sync.update_line, field: UPDATE}

  - {names: [horizontal.H1, horizontal.H2, horizontal.H3, horizontal.HL, horizontal.RG]}
  - {name: horizontal.shp, field: SHPLOC}
  - {name: horizontal.shp_width, field: SHPWIDTH}
  - {name: horizontal.shd, field: SHDLOC}
  - {name: horizontal.dout, field: DOUTPHASEP}
  - {name: horizontal.retime, field: H1BLKRETIME}
  - {name: horizontal.hl_through_hblk, field: HL_HBLK_EN, words: [on, off]}
  - {name: horizontal.hblk_divider, maximum: 30}
  - {name: drive.H1, field: H1DRV, scale: [{codes: 0..7, step: 4.3}]}
  - {name: drive.H2, field: H2DRV, scale: [{codes: 0..7, step: 4.3}]}
  - {name: drive.H3, field: H3DRV, scale: [{codes: 0..7, step: 4.3}]}
  - {name: drive.H4, field: H4DRV, scale: [{codes: 0..7, step: 4.3}]}
  - {name: drive.HL, field: HLDRV, scale: [{codes: 0..7, step: 4.3}]}
  - {name: drive.RG, field: RGDRV, scale: [{codes: 0..7, step: 4.3}]}

  - {name: afe.gain, field: VGAGAIN, scale: [{codes: 0..1023, offset: 5.75, step: 0.0358}]}
  - {name: afe.black_level, field: CLAMPLEVEL, scale: [{codes: 0..1023, step: 1}]}
  - {name: afe.cds_gain, field: CDSGAIN, scale: [{codes: 0..3, offset: -3, step: 3}]}
  - {name: afe.cds_mode, field: CDSMODE, words: [inverting, sample_hold, noninverting]}
  - {name: afe.clamp, field: CLAMPENABLE}
  - {name: afe.blank_level, field: PBLK_LVL}
  - {name: afe.dc_restore, field: DCBYP, words: [on, off]}
  - {name: output.delay, field: CLKDATA_SEL, scale: [{codes: 0..3, step: 4}]}
  - {name: output.clock, field: DCLKMODE, words: [tracking, fixed]}
  - {name: output.clock_inverted, field: INV_DCLK}
  - {name: output.gray_code, field: GRAYENCODE}
  - {name: standby.depth, words: [medium, deep]}

  - {names: [gpo1.signal, gpo1.repeat, gpo1.polarity, gpo1.logic,
             gpo2.signal, gpo2.repeat, gpo2.polarity, gpo2.logic]}
  - {names: [gpo1.start_line, gpo1.start_pixel, gpo1.end_line, gpo1.end_pixel,
             gpo2.start_line, gpo2.start_pixel, gpo2.end_line, gpo2.end_pixel], maximum: 8190}
  - {names: [gpo1.start_field, gpo1.end_field, gpo2.start_field, gpo2.end_field], maximum: 14}
  - {names: [gpo1.period, gpo1.delay, gpo2.period, gpo2.delay], maximum: 15}

  - {names: [line.length, field.length, field.last_line], maximum: 8191}
  # The pixel-mixing modes repeat six toggles up to 255 times, between a first and a last.
  - {name: line.hblk, maximum: 8190, most: 1532, words: [external]}
  - {names: [odd.hblk, even.hblk], maximum: 8190, most: 1532}
  - {names: [line.h2_level, line.hl_level]}
  - {names: [line.clpob, line.pblk], maximum: 8190, most: 2}
  - {names: [afe.clamp_skip, field.clamp_skip, field.pblk_skip], maximum: 8191}
  - {name: field.region}
  - {name: region.start, maximum: 8190}
  - {name: mode.fields, most: 7}

# The chip has one run of addresses. Its fields lie straight after the last H pattern, so those of
# the third bank count from 0x800 + 16 * HPATNUM.
banks:
  - {name: control, word_bits: 28}
  - {name: patterns, word_bits: 28}
  - {name: fields, word_bits: 28}

# A test field is named after its address and its lowest bit.
registers:
  - table: Table 24
    reset: 0
    fields:
      - {name: STANDBY, address: 0x00, bits: 1:0, reset: 3, role: sequencer,
         meaning: "full power, reference standby or total shutdown"}
      - {name: REFBUF_PWRDN, address: 0x00, bits: 2, reset: 1, role: sequencer,
         meaning: stops the buffer of the ADC's references}
      - {name: CLAMPENABLE, address: 0x00, bits: 3, reset: 1, meaning: runs the black level clamp}
      - {name: PBLK_LVL, address: 0x00, bits: 6, meaning: PBLK blanks the data to the black level}
      - {name: DCBYP, address: 0x00, bits: 7, meaning: stops the DC restore during PBLK}
      - {name: CDSMODE, address: 0x00, bits: 9:8,
         meaning: "the sampler inverts, samples and holds, or does not invert"}
      - {name: GRAYENCODE, address: 0x01, bits: 2, meaning: the data is in Gray code}
      - {name: CDSGAIN, address: 0x04, bits: 1:0, reset: 1, update: vd, meaning: gain of the sampler}
      - {name: VGAGAIN, address: 0x05, bits: 9:0, reset: 0xF, update: vd, meaning: VGA gain}
      - {name: CLAMPLEVEL, address: 0x06, bits: 9:0, reset: 0x1EC, update: vd, meaning: black level}
      - {name: CLIDIVIDE, address: 0x0D, bits: 0, update: vd, meaning: halves the input clock}
  - table: Table 24
    reset: 0
    role: reserved
    fields:
      - {name: TESTMODE00_4, address: 0x00, bits: 5:4, meaning: test bits}
      - {name: TESTMODE00_10, address: 0x00, bits: 16:10, meaning: test bits}
      - {name: TESTMODE01_0, address: 0x01, bits: 1:0, meaning: test bits}
      - {name: TESTMODE01_3, address: 0x01, bits: 3, meaning: test bit}
      - {name: TESTMODE01_4, address: 0x01, bits: 4, reset: 1, initial: 0,
         meaning: "test bit, which a reset sets and the register map wants cleared"}
      - {name: TESTMODE02_0, address: 0x02, bits: 0, meaning: test bit}
      - {name: TESTMODE03_0, address: 0x03, bits: 23:0, reset: ones, meaning: test bits}
      - {name: "TESTMODE@_0", address: 0x07, bits: 27:0, meaning: test bits,
         repeat: [{labels: ["07", "08", "09", 0A, 0B, 0C], stride: 1}]}
      - {name: TESTMODE0D_1, address: 0x0D, bits: 3:1, update: vd, meaning: test bits}
      - {name: "UNUSED@", address: 0x0E, bits: 27:0, meaning: unused,
         repeat: [{labels: [0E, 0F], stride: 1}]}

  - table: Table 25
    reset: 0
    fields:
      - {name: SW_RST, address: 0x10, bits: 0, role: sequencer,
         meaning: resets the control registers}
      - {name: OUT_CONTROL, address: 0x11, bits: 0, update: vd, role: sequencer,
         meaning: lets the outputs run}
      - {name: TGCORE_RST, address: 0x14, bits: 0, role: sequencer,
         meaning: releases the timing core from reset}
      - {name: CLI_BIAS, address: 0x15, bits: 0, meaning: biases CLI for an AC-coupled clock}
      - {name: UPDATE, address: 0x17, bits: 12:0, meaning: line in which written values take effect}
      - {name: PREVENTUP, address: 0x17, bits: 13, role: sequencer,
         meaning: holds back the registers that wait for VD}
  - table: Table 25
    reset: 0
    role: reserved
    fields:
      - {name: TESTMODE12_0, address: 0x12, bits: 1:0, meaning: test bits}
      - {name: TESTMODE13_0, address: 0x13, bits: 0, meaning: test bit}
      - {name: TESTMODE16_0, address: 0x16, bits: 0, meaning: test bit}
      - {name: TESTMODE#_0, address: 0x18, bits: 27:0, meaning: test bits,
         repeat: [{count: 2, first: 18, stride: 1}]}
      - {name: "UNUSED@", address: 0x1A, bits: 27:0, meaning: unused,
         repeat: [{labels: [1A, 1B, 1C, 1D, 1E, 1F], stride: 1}]}

  - table: Table 26
    reset: 0
    fields:
      - {name: TESTMODE20_0, address: 0x20, bits: 0, role: reserved, meaning: test bit}
      - {name: VDHDPOL, address: 0x21, bits: 0, meaning: VD and HD are active high}
      - {name: TESTMODE21_1, address: 0x21, bits: 2:1, role: reserved, meaning: test bits}
      - {name: TESTMODE22_0, address: 0x22, bits: 27:0, role: reserved, meaning: test bits}

  - table: Table 27
    reset: 0
    fields:
      - {name: TESTMODE23_0, address: 0x23, bits: 1:0, role: reserved, meaning: test bits}
      - {name: IO_NVR, address: 0x23, bits: 2, meaning: "IOVDD is 3.3 V, not 1.8 V"}
      - {name: DATA_NVR, address: 0x23, bits: 3, meaning: "DRVDD is 3.3 V, not 1.8 V"}
      - {name: TESTMODE23_4, address: 0x23, bits: 4, role: reserved, meaning: test bit}
      - {name: HCLKMODE, address: 0x23, bits: 7:5, reset: 1,
         meaning: "1 if H1 alone has edges, 2 if H2 has its own, 4 if H3 has"}
      - {name: TESTMODE#_0, address: 0x24, bits: 27:0, role: reserved, meaning: test bits,
         repeat: [{count: 4, first: 24, stride: 1}]}

  - table: Table 28
    reset: 0
    update: vd
    fields:
      - {name: HPATNUM, address: 0x28, bits: 4:0,
         meaning: "H patterns in memory, after which the fields begin"}
      - {name: UNUSED29, address: 0x29, bits: 27:0, role: reserved, meaning: unused}
      - {name: FIELDNUM, address: 0x2A, bits: 2:0, meaning: fields in the cycle}
      - {name: FIELD_SEL#, address: 0x2B, bits: 4:0, meaning: field at a place in the cycle,
         repeat: [{count: 5, first: 1, bit_stride: 5}]}
      - {name: FIELD_SEL#, address: 0x2C, bits: 4:0, meaning: field at a place in the cycle,
         repeat: [{count: 2, first: 6, bit_stride: 5}]}
      - {name: "UNUSED@", address: 0x2D, bits: 27:0, role: reserved, meaning: unused,
         repeat: [{labels: [2D, 2E, 2F], stride: 1}]}

  - table: Table 29
    reset: 0
    fields:
      - {name: "@POSLOC", address: 0x30, bits: 5:0, meaning: step at which the clock rises,
         repeat: [{labels: [H1, H2, HL, RG], stride: 1}]}
      - {name: "@NEGLOC", address: 0x30, bits: 13:8, meaning: step at which the clock falls,
         repeat: [{labels: [H1, H2, HL, RG], stride: 1}], resets: [0x20, 0x20, 0x20, 0x10]}
      - {name: TESTMODE#_14, address: 0x30, bits: 15:14, role: reserved, meaning: test bits,
         repeat: [{count: 4, first: 30, stride: 1}]}
      - {name: "@POL", address: 0x30, bits: 16, reset: 1, meaning: the clock is not inverted,
         repeat: [{labels: [H1, H2, HL, RG], stride: 1}]}
      - {name: "@BLKRETIME", address: 0x34, bits: 0, meaning: retimes the clock's HBLK,
         repeat: [{labels: [H1, H2, HL], bit_stride: 1}]}
      - {name: HL_HBLK_EN, address: 0x34, bits: 3, meaning: HBLK stops HL too}
      - {name: HCLK_WIDTH, address: 0x34, bits: 7:4,
         meaning: "half the divisor of the H clocks within HBLK, or 0 for none"}
      - {name: "@DRV", address: 0x35, bits: 2:0, reset: 1, meaning: drive of the pin,
         repeat: [{labels: [H1, H2, H3, H4, HL, RG], bit_stride: 4}]}
      - {name: SHDLOC, address: 0x36, bits: 5:0, meaning: step at which the data level is sampled}
      - {name: SHPLOC, address: 0x36, bits: 11:6, reset: 0x20,
         meaning: step at which the reset level is sampled}
      - {name: SHPWIDTH, address: 0x36, bits: 17:12, reset: 0x10,
         meaning: steps for which the DC restore is on}
      - {name: DOUTPHASEP, address: 0x37, bits: 5:0, meaning: step at which the data outputs change}
      - {name: DOUTPHASEN, address: 0x37, bits: 11:6, reset: 0x20,
         meaning: the step half a pixel after DOUTPHASEP}
      - {name: DCLKMODE, address: 0x37, bits: 12, meaning: the data clock is the input clock}
      - {name: CLKDATA_SEL, address: 0x37, bits: 14:13, reset: 2,
         meaning: delay between the data clock and the data}
      - {name: INV_DCLK, address: 0x37, bits: 15, meaning: inverts the data clock}
      - {name: "UNUSED@", address: 0x38, bits: 27:0, role: reserved, meaning: unused,
         repeat: [{labels: ["38", "39", 3A, 3B, 3C, 3D], stride: 1}]}

  - table: Table 30
    reset: 0
    role: reserved
    fields:
      - {name: TESTMODE3E_0, address: 0x3E, bits: 18:0, reset: 0x4B020, meaning: test bits}
      - {name: UNUSED3F, address: 0x3F, bits: 27:0, meaning: unused}
      - {name: TESTMODE40_0, address: 0x40, bits: 9:0, reset: 0xF, meaning: test bits}
      - {name: "UNUSED4@", address: 0x41, bits: 27:0, meaning: unused,
         repeat: [{labels: ["1", "2", "3", "4", "5", "6", "7", "8", "9", A, B, C, D, E, F],
                   stride: 1}]}

  - table: Table 31
    reset: 0
    update: vd
    fields:
      - {name: PRIMARY_ACTION, address: 0x50, bits: 2:0,
         meaning: "1 counts once, 2 over and over, 3 once after a delay, and 7 stops the count"}
      - {name: PRIMARY_MAX, address: 0x51, bits: 3:0, meaning: fields in one count}
      - {name: PRIMARY_DELAY, address: 0x51, bits: 7:4, meaning: fields before a delayed count}
      - {name: TESTMODE51_8, address: 0x51, bits: 8, role: reserved, meaning: test bit}
      - {name: GP#_PROTOCOL, address: 0x52, bits: 1:0, repeat: [{count: 2, first: 1, bit_stride: 2}],
         meaning: "the output is idle, or toggles in each field, in the first count or in each count"}
      - {name: GP#_LINE_MODE, address: 0x52, bits: 4, repeat: [{count: 2, first: 1, bit_stride: 1}],
         meaning: the output toggles in every line}
      - {name: GP#_POL, address: 0x52, bits: 6, repeat: [{count: 2, first: 1, bit_stride: 1}],
         meaning: level of the output before its first toggle}
      - {name: GP#_LUT_EN, address: 0x52, bits: 8, repeat: [{count: 2, first: 1, bit_stride: 1}],
         meaning: the pin shows the result of GP12_LUT}
      - {name: GP12_LUT, address: 0x52, bits: 13:10, meaning: truth table of the two outputs}
      - {name: GPO#_OUTPUT_EN, address: 0x53, bits: 0, repeat: [{count: 2, first: 1, bit_stride: 1}],
         meaning: drives the pin}
      - {name: SEL_GPO#, address: 0x53, bits: 3:2, repeat: [{count: 2, first: 1, bit_stride: 2}],
         meaning: "the pin shows its toggles, CLPOB, PBLK or a high-speed clock"}
      - {name: SEL_HS_GPO#, address: 0x53, bits: 7:6, repeat: [{count: 2, first: 1, bit_stride: 2}],
         meaning: "that clock is CLI, the data clock, SHD or SHP"}
      - {name: HBLK_EXT, address: 0x53, bits: 10, meaning: HBLK comes from the GPO2 pin}
      - {name: GPT#_TOG1_FIELD, address: 0x54, bits: 3:0, repeat: [{count: 2, first: 1, stride: 3}],
         meaning: "field in which the pulse begins, from 1"}
      - {name: GPT#_TOG1_LINE, address: 0x54, bits: 25:13, repeat: [{count: 2, first: 1, stride: 3}],
         meaning: line in which the pulse begins}
      - {name: GPT#_TOG1_PIXEL, address: 0x55, bits: 12:0, repeat: [{count: 2, first: 1, stride: 3}],
         meaning: pixel at which the pulse begins}
      - {name: GPT#_TOG2_FIELD, address: 0x55, bits: 16:13, repeat: [{count: 2, first: 1, stride: 3}],
         meaning: "field in which the pulse ends, from 1"}
      - {name: GPT#_TOG2_LINE, address: 0x56, bits: 12:0, repeat: [{count: 2, first: 1, stride: 3}],
         meaning: line in which the pulse ends}
      - {name: GPT#_TOG2_PIXEL, address: 0x56, bits: 25:13, repeat: [{count: 2, first: 1, stride: 3}],
         meaning: pixel at which the pulse ends}
      - {name: "UNUSED@", address: 0x5A, bits: 27:0, role: reserved, meaning: unused,
         repeat: [{labels: [5A, 5B, 5C, 5D, 5E, 5F], stride: 1}]}

  # The programs rely on the usual times of update, so these keep their reset values.
  - table: Table 32
    role: reserved
    fields:
      - {name: "@_UPDT_SCK", address: 0x60, bits: 15:0, meaning: registers that act at once,
         repeat: [{labels: [AFE, MISC, VDHD, TGCORE], stride: 2}],
         resets: [0x1803, 0xF8FD, 0xFFF9, 0xFFFF]}
      - {name: "@_UPDT_VD", address: 0x61, bits: 15:0, meaning: registers that wait for VD,
         repeat: [{labels: [AFE, MISC, VDHD, TGCORE], stride: 2}],
         resets: [0xE7FC, 0x0702, 0x0006, 0x0000]}
      - {name: "UNUSED@", address: 0x68, bits: 27:0, reset: 0, meaning: unused,
         repeat: [{labels: ["68", "69", 6A, 6B, 6C, 6D, 6E, 6F, "70", "71", "72"], stride: 1}]}

  - bank: patterns
    table: Table 33
    address: 0x800
    reset: undefined
    update: region
    repeat: [{count: 32, stride: 16}]
    fields:
      - {name: "HBLKTOG@1_#", address: 0, bits: 12:0, repeat: [{labels: [O, E], stride: 3}],
         meaning: "first HBLK toggle of odd (O) or even (E) lines, or pulses of repeat area 0"}
      - {name: "HBLKTOG@2_#", address: 0, bits: 25:13, repeat: [{labels: [O, E], stride: 3}],
         meaning: "second HBLK toggle, or pulses of repeat area 1"}
      - {name: "HBLKTOG@3_#", address: 1, bits: 12:0, repeat: [{labels: [O, E], stride: 3}],
         meaning: "third HBLK toggle, or pulses of repeat area 2"}
      - {name: "HBLKTOG@4_#", address: 1, bits: 25:13, repeat: [{labels: [O, E], stride: 3}],
         meaning: "fourth HBLK toggle, or pulses of repeat area 3"}
      - {name: "HBLKTOG@5_#", address: 2, bits: 12:0, repeat: [{labels: [O, E], stride: 3}],
         meaning: "fifth HBLK toggle, or pulses of repeat area 4"}
      - {name: "HBLKTOG@6_#", address: 2, bits: 25:13, repeat: [{labels: [O, E], stride: 3}],
         meaning: "sixth HBLK toggle, or pulses of repeat area 5"}
      - {name: "HBLKSTART@_#", address: 6, bits: 12:0, repeat: [{labels: [A, B], bit_stride: 13}],
         meaning: where a group of pulses begins within a repeat area}
      - {name: HBLKSTARTC_#, address: 7, bits: 12:0,
         meaning: where a group of pulses begins within a repeat area}
      - {name: HBLKALT_PAT#_#, address: 8, bits: 2:0, repeat: [{count: 6, first: 1, bit_stride: 3}],
         meaning: repeat area that odd lines take at this place}
      - {name: HBLKMODE_#, address: 8, bits: 19:18,
         meaning: "HBLK has six toggles, repeats them, or has repeat areas"}
      - {name: TESTMODE_P8_#, address: 8, bits: 20, role: reserved, meaning: test bit}
      - {name: HBLKLEN_#, address: 9, bits: 12:0, meaning: length of a repetition within HBLK}
      - {name: HBLKREP_#, address: 9, bits: 20:13, meaning: repetitions within HBLK}
      - {name: "HBLKMASK_@_#", address: 9, bits: 21, repeat: [{labels: [H1, H2, HL], bit_stride: 1}],
         meaning: level of the clock within HBLK}
      - {name: HBLKSTART_#, address: 10, bits: 12:0, meaning: pixel at which a repeating HBLK begins}
      - {name: HBLKEND_#, address: 10, bits: 25:13, meaning: pixel at which a repeating HBLK ends}
      - {name: TESTMODE_P11_#, address: 11, bits: 27:0, role: reserved, meaning: test bits}
      - name: "@#_TOG#_#"
        address: 12
        bits: 12:0
        initial: ones
        meaning: pixel at which the signal toggles
        repeat: [{labels: [CLPOB, PBLK], stride: 2}, {count: 2, stride: 1},
                 {count: 2, first: 1, bit_stride: 13}]

  - bank: fields
    table: Table 34
    reset: undefined
    update: vd
    repeat: [{count: 32, stride: 16}]
    fields:
      - {name: "SCP@_#", address: 0, bits: 12:0, initial: ones, meaning: first line of a region,
         repeat: [{labels: ["0", "2", "4", "6", "8"], stride: 1}]}
      - {name: "SCP@_#", address: 0, bits: 25:13, initial: ones, meaning: first line of a region,
         repeat: [{labels: ["1", "3", "5", "7"], stride: 1}]}
      - {name: HPAT_SEL#_#, address: 5, bits: 4:0, meaning: H pattern of a region,
         repeat: [{count: 5, bit_stride: 5}]}
      - {name: HPAT_SEL#_#, address: 6, bits: 4:0, meaning: H pattern of a region,
         repeat: [{count: 4, first: 5, bit_stride: 5}]}
      - {name: UNUSED_F7_#, address: 7, bits: 27:0, role: reserved, meaning: unused}
      - {name: "@_POL_#", address: 8, bits: 8:0, initial: ones,
         repeat: [{labels: [CLPOB, PBLK], stride: 4}],
         meaning: "level at the start of a line, a bit for each region; the signal is active low"}
      - {name: "@_PAT_#", address: 8, bits: 17:9, repeat: [{labels: [CLPOB, PBLK], stride: 4}],
         meaning: "which of the H pattern's two waveforms, a bit for each region"}
      - {name: "@MASKSTART#_#", address: 9, bits: 12:0, initial: ones,
         meaning: first line in which the signal is skipped,
         repeat: [{labels: [CLPOB, PBLK], stride: 4}, {count: 3, first: 1, stride: 1}]}
      - {name: "@MASKEND#_#", address: 9, bits: 25:13,
         meaning: last line in which the signal is skipped,
         repeat: [{labels: [CLPOB, PBLK], stride: 4}, {count: 3, first: 1, stride: 1}]}

assumptions:
  - name: clock_polarity
    subject: Inverted clocks
    risk: no_picture
    reading: >
      A polarity bit of 1 leaves a clock upright, as Table 29 says; Table 9 says the opposite.
    bench: With `RG = high 0..16;`, RG must be high for a quarter of each pixel, not three quarters.
    otherwise:
      reading: A polarity bit of 0 leaves its clock upright.
      fields: [H1POL, H2POL, HLPOL, RGPOL]
      hold: inverse
  - name: divider
    subject: Input clock divider
    risk: no_picture
    always: false
    reading: >
      The limits of 8 and 65 MHz hold after the divider. The timing core needs no second reset when
      the divider takes effect, at the first VD.
    bench: >
      With `input` at twice `pixel`, H1 must have the pixel clock's period, and the sheet's width,
      from the first field after `init`.
  - name: waking
    subject: Waking
    risk: no_picture
    reading: >
      The registers and the memory keep their values in standby, and with the timing core in reset.
      Values that wait for VD take effect only while the core runs.
    bench: Run `standby` and `wake`. H1 and the picture must be as they were after `init`.
  - name: line_start
    subject: Start of a line
    risk: wrong_picture
    always: false
    reading: >
      Every line begins unblanked, and with CLPOB and PBLK at their start levels, whatever the line
      before ended with. A toggle at 8191 never comes, nor does a region that starts there. An HBLK
      toggle of 0 is unused, unless it is the first and the second is not 0.
    bench: Build with `hblk = 1000..;`. The H clocks must run from the start of every line.
  - name: odd_lines
    subject: Odd and even lines
    risk: wrong_picture
    always: false
    reading: Line 0 is even.
    evidence: >
      Open. The AD9923A's text calls the first line odd, and the AD9920A's Figure 50 begins with an
      even one.
    bench: >
      Give `odd` and `even` different `hblk` ranges. The line in which VD begins must have the even
      ones.
    otherwise:
      reading: >
        The chip takes line 0 to be odd. A sheet's `even` still means lines 0, 2, 4 and so on.
  - name: hl_level
    subject: Level of HL within HBLK
    risk: wrong_picture
    always: false
    reading: >
      HBLKMASK_HL is bit 23 of a pattern's word 9. Table 11 and a footnote to Table 2 have it, but
      Table 33 leaves the bit unused.
    bench: Build with `hblk = high 100..200;`. HL must rest high there, as H1 does.
  - name: own_h3
    subject: H3 with edges of its own
    risk: wrong_picture
    always: false
    reading: In H clock mode 3, the registers that are named for H2 place the edges of H3.
    bench: With `H1 = high 0..32; H3 = high 8..40;`, H3 must rise an eighth of a pixel after H1.
  - name: inverted_hblk_level
    subject: HBLK with an inverted H1
    risk: wrong_picture
    always: false
    reading: >
      The polarity bit of a clock changes neither its level within HBLK nor the inhibited steps,
      which go by the edges at the pin. ccdtc makes a low pulse by swapping the edges instead, so
      only a `registers` block depends on this.
    bench: >
      With `hblk = high 100..200;`, invert H1's polarity bit in a `registers` block. H1 must still
      rest high in the blanking, not low.
  - name: repeating_hblk
    subject: Repeating HBLK
    risk: wrong_picture
    always: false
    reading: >
      In HBLK mode 1 the toggles count from the start of each repetition, the first of which begins
      at HBLKSTART, and every repetition begins blanked. HBLKREP has the 8 bits of Table 33, not the
      13 of Table 11.
    bench: >
      Build with `hblk = 100..110, 112..130, 132..150, 152..200;` and count three pairs of H1
      pulses.
  - name: repeat_areas
    subject: Repeat areas
    risk: wrong_picture
    always: false
    reading: >
      In HBLK mode 2 the groups of the first area count from HBLKSTART, and those of each next one
      come HBLKLEN later. A pulse takes one pixel, and HBLKALT_PAT1 is for the first area of an odd
      line.
    bench: >
      Build with `hblk = 100..110, 111..130, 132..150, 153..170, 174..200;` and count 1, 2, 3 and 4
      pulses of H1.
  - name: general_outputs
    subject: General-purpose outputs
    risk: wrong_picture
    always: false
    reading: >
      Each has its own bit of GPO_OUTPUT_EN and of GP_LINE_MODE, GPO1 the lower. A pulse in every
      line ignores its line numbers. A toggle in line 8191 never comes. A delay of N starts the
      count N fields later.
    bench: Give `gpo1` a pulse in each line and leave `gpo2` off. GPO1 must pulse, and GPO2 float.
  - name: count_trigger
    subject: Starting the field counter
    risk: wrong_picture
    always: false
    reading: >
      PRIMARY_ACTION clears itself only once it has taken effect, so it outlasts a VD that comes while
      updates are held back, or before the update line. Page 30 says that every VD clears it.
    bench: >
      Give `gpo1` a pulse with `repeat = once;`, set `update_line = 1;` and run a mode's program many
      times. Each must give one pulse.
  - name: sync_polarity
    subject: When the polarity of HD and VD changes
    risk: wrong_picture
    always: false
    reading: >
      VDHDPOL acts at once, as Table 26 says. The defaults of Table 32 make it wait for VD; the first
      field after `init` would then begin at the wrong edge of VD.
    bench: >
      With `sync { polarity = high; }`, the H clocks must start at the first rising edge of VD after
      `init`, not at its falling edge.
  - name: cycle_restart
    subject: Start of a cycle
    risk: wrong_picture
    always: false
    reading: >
      A mode's program makes the next field the first of its cycle, even if that mode was running.
    bench: >
      Give two fields different `hblk` ranges, and run their mode at various places in its cycle.
      The first field must always come first.
  - name: black_level
    subject: Black level
    risk: wrong_picture
    always: false
    reading: It runs to 1023 LSB, as Tables 4 and 24 say. The text gives 255.
    bench: With `black_level = 800;`, a dark picture must read 800, not 32 or 255.
    otherwise:
      reading: The black level runs to 255 LSB.
      property: {name: afe.black_level, scale: [{codes: 0..255, step: 1}]}
  - name: inhibit_ends
    subject: Ends of the inhibited steps
    risk: slight
    always: false
    reading: >
      Both ends of each range in Table 2 are inhibited, but for two that the datasheet itself uses.
      Figure 19's defaults latch HBLK at the very step of an H clock's edge, and page 34 recommends
      changing the data 15 steps after SHD. Only warnings depend on this.
    bench: >
      With the default edges and `hblk = high 100..200;`, every line must have the same number of H1
      pulses. If not, set `shd = 1;`.
  - name: sample_spacing
    subject: Longest time from SHP to SHD
    risk: slight
    always: false
    reading: >
      The 8.5 ns of Table 2 are for 65 MHz. At any clock, what matters is the 6.88 ns that they leave
      until the next SHP. No bits depend on this.
    bench: At 20 MHz with the default edges, where SHD follows SHP by 25 ns, the gain must be as set.
  - name: counter_delay
    subject: From HD to pixel 0
    risk: slight
    reading: >
      It takes 12 pixel clocks, as the text and Figure 30 say, wherever SHD is. Figure 53 has the
      13th rising edge of the clock after HD for the default edges, and the 14th for some others.
    bench: >
      With `sync { origin = hd; }` and `hblk = 60..100;`, H1 must stop 60 clocks after the rising
      edge of the clock that latches HD.
  - name: dc_restore
    subject: DC restore during PBLK
    risk: slight
    always: false
    reading: DCBYP is bit 7 of address 0, as Table 24 has it. The text on page 31 gives bit 6.
    bench: With `dc_restore = off;`, the data during PBLK must still be 0, not the black level.
  - name: data_supply
    subject: Supply of the data outputs
    risk: slight
    reading: DATA_NVR is 1 for 3 V, like IO_NVR. Table 27 gives it no values.
    bench: >
      On a 3 V board, the edges of the data pins must be no worse with `data_3v = on;` than with it
      off.
    otherwise:
      reading: DATA_NVR is 0 for 3 V.
      fields: [DATA_NVR]
      hold: inverse
  - name: gain_offset
    subject: VGA gain
    risk: slight
    reading: >
      It is 5.75 dB + 0.0358 dB a code, as the text says. Table 4 has 5.1 dB + 0.0359 dB for the
      whole chain.
    bench: >
      With `gain = 12dB;` and `cds_gain = 0dB;`, feed in a step of 0.25 V. The output must change by
      about 8170 codes, not 7590.
    otherwise:
      reading: The gain is 5.1 dB + 0.0359 dB a code.
      property: {name: afe.gain, scale: [{codes: 0..1023, offset: 5.1, step: 0.0359}]}
  - name: test_bit
    subject: Test bit at address 1
    risk: slight
    reading: >
      Bit 4 is cleared, as Table 24 asks. A reset sets it, and the datasheet's example leaves it so.
    bench: A picture must be no noisier than one taken with `registers { TESTMODE01_4 = 1; }`.
    otherwise:
      reading: Bit 4 stays set.
      fields: [TESTMODE01_4]
      hold: inverse
