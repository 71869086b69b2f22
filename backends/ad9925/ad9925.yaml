# The AD9925: its limits, the properties that it takes, and every field of its three banks.
# man/ccdtc-chip.5 describes the format. Tables are those of the datasheet, Rev. A.
format: 1
name: ad9925
family: ad9925
summary: 12-bit, 36 MHz CCD signal processor with a timing generator and a 10-channel V driver
datasheet: AD9925, Rev. A
serial: {bit_order: lsb_first, address_bits: 8, spi_mode: 0, max_clock_hz: 36_000_000}
edges: {steps_per_pixel: 48, codes_per_quadrant: 16}

pins:
  - {name: V1, kind: v, standby: high}
  - {name: V2, kind: v}
  - {name: V3, kind: v, standby: high}
  - {name: V4, kind: v}
  - {name: V5, kind: v}
  - {name: V6, kind: v}
  - {name: V7, kind: v, standby: high, counter: 2}
  - {name: V8, kind: v, standby: high, counter: 2}
  - {name: V1, kind: gate, phase: V1}
  - {name: V2, kind: gate, phase: V2}
  - {name: V3A, kind: gate, phase: V3}
  - {name: V3B, kind: gate, phase: V3}
  - {name: V5A, kind: gate, phase: V5}
  - {name: V5B, kind: gate, phase: V5}

limits:
  - {name: max_pixel_clock_hz, value: 36_000_000, table: Table 1, meaning: fastest pixel clock}
  - {name: min_sample_spacing_ns, value: 12.5, table: Table 5, meaning: shortest time from SHP to SHD}
  - {name: dout_inhibit_steps, value: 11, table: Table 5,
     meaning: steps after SHD in which the data should not change}
  - {name: min_clpob_pixels, value: 2, table: Table 5, meaning: narrowest CLPOB that works at all}
  - {name: recommended_clpob_pixels, value: 20, table: Table 5,
     meaning: narrowest CLPOB that tracks the black level well}
  - {name: slave_counter_delay_pixels, value: 23, table: Figure 69,
     meaning: clocks from the edge of a slave's HD to pixel 0 of the line}
  - {name: pipeline_delay_pixels, value: 11, table: Figure 22,
     meaning: clocks from a pixel's sample to its data at the outputs}
  - {name: inhibit_pixels, value: 18, table: Figure 70,
     meaning: pixels at the end of a line in which nothing may toggle}
  - {name: first_pulse_pixel, value: 1, table: Additional Considerations for Toggle Positions,
     meaning: first pixel at which a gate or substrate pulse may toggle}
  - {name: oscillator_settling_us, value: 500, table: Table 34,
     meaning: wait between leaving standby and releasing the timing core}
  - {name: patterns, value: 10, fixed: true, table: Table 13,
     meaning: "V patterns, the last two of which take four toggles on V1 to V6"}
  - {name: sequences, value: 10, fixed: true, table: Table 14, meaning: kinds of line}
  - {name: fields, value: 6, fixed: true, table: Table 15, meaning: kinds of field}
  - {name: gate_pulses, value: 4, fixed: true, table: Table 17, meaning: distinct gate pulses}
  - {name: max_substrate_pulses, value: 4095, fixed: true, table: Table 19,
     meaning: substrate pulses after one gate}
  - {name: max_substrate_pixel, value: 8191, fixed: true, table: Table 43,
     meaning: last pixel at which a substrate pulse can toggle}
  - {name: max_held_fields, value: 4095, fixed: true, table: Table 19,
     meaning: whole fields that a long exposure can add}
  - {name: max_moment_pixel, value: 4095, fixed: true, table: Table 20,
     meaning: last pixel at which MSHUT or the strobe can switch}
  - {name: idle_fields, value: 1, table: TRIGGER Register Limitations,
     meaning: fields between one triggered picture and the next}
  - {name: idle_fields_with_vsub, value: 2, table: TRIGGER Register Limitations,
     meaning: the same where VSUB goes off between them}
  - {name: has_v_driver, value: 1, fixed: true, table: Figure 57,
     meaning: the V driver is on the chip}
  - {name: starts_patterns_anywhere, value: 1, fixed: true, table: Table 14,
     meaning: a line may start its repeating pattern at any pixel}
  - {name: has_free_gate_pattern, value: 1, fixed: true, table: Table 15,
     meaning: each gate has a second pattern of its own}
  - {name: splits_gate_phases, value: 1, fixed: true, table: Table 15,
     meaning: the A and B halves of a phase may have different gate pulses}

# A 12-bit position ends at 4094, because 4095 stands for a toggle that never comes.
properties:
  - {name: clock.input}
  - {name: clock.oscillator, field: OSC_PWRDOWN}

  - {name: sync.role, field: MASTER, words: [slave, master]}
  - {name: sync.polarity, field: VDHDPOL}
  - {name: sync.suspend, field: SYNCSUSPEND}
  - {name: sync.update_line, field: UPDATE}
  - {name: sync.half_lines, field: DVCMODE}
  - {names: [sync.start, sync.pin, sync.pin_polarity]}
  - {name: sync.hd, maximum: 4095, most: 2}
  - {name: sync.vd, maximum: 63, most: 2}

  - {names: [horizontal.H1, horizontal.H3, horizontal.RG, horizontal.retime]}
  - {name: horizontal.shp, field: SHPLOC}
  - {name: horizontal.shd, field: SHDLOC}
  - {name: horizontal.dout, field: DOUTPHASE}
  - {name: horizontal.hblk_divider, maximum: 14}
  - {name: horizontal.h3_through_hblk, field: H3HBLKOFF}
  - {name: drive.H1, field: H1DRV, scale: [{codes: 0..7, step: 4.3}]}
  - {name: drive.H2, field: H2DRV, scale: [{codes: 0..7, step: 4.3}]}
  - {name: drive.H3, field: H3DRV, scale: [{codes: 0..7, step: 4.3}]}
  - {name: drive.H4, field: H4DRV, scale: [{codes: 0..7, step: 4.3}]}
  - {name: drive.RG, field: RGDRV, scale: [{codes: 0..7, step: 4.3}]}

  - {name: afe.gain, field: VGAGAIN, scale: [{codes: 0..1023, offset: 6, step: 0.0351}]}
  - {name: afe.black_level, field: CLAMPLEVEL, scale: [{codes: 0..255, step: 1}]}
  - {name: afe.cds_gain, field: CDSGAIN, scale: [{codes: 0..2, step: -2}]}
  - {name: afe.clamp, field: CLPENABLE}
  - {name: afe.clamp_speed, field: CLPSPEED}
  - {name: afe.clamp_after_gain, field: FASTUPDATE}
  - {name: afe.clamp_skip, maximum: 4095}
  - {name: afe.blank_level, field: PBLK_LVL}
  - {name: afe.dc_restore, field: DCBYP, words: [on, off]}

  - {name: output.enable, field: DOUTDISABLE, words: [on, off]}
  - {name: output.delay, field: DOUTDLY, scale: [{codes: 0..3, step: 4}]}
  - {name: output.latch, field: DOUTLATCH, words: [on, off]}
  - {name: output.clock, field: DCLKMODE, words: [tracking, fixed]}
  - {name: output.clock_inverted, field: INVERT_DCLK}
  - {name: output.gray_code, field: GRAYENCODE}

  - {names: [standby.depth, standby.V1, standby.V2, standby.V3, standby.V4, standby.V5, standby.V6,
             standby.V7, standby.V8, standby.vsub, standby.mshut, standby.strobe]}

  - {names: [field_pulse.pin, field_pulse.polarity]}
  - {name: field_pulse.field, maximum: 6}
  - {name: field_pulse.start_line, field: FG_TRIGLIN1}
  - {name: field_pulse.start_pixel, field: FG_TRIGPIX1}
  - {name: field_pulse.end_line, field: FG_TRIGLIN2}
  - {name: field_pulse.end_pixel, field: FG_TRIGPIX2}

  - {name: board.vsub, field: VSUBPOL}
  - {name: board.mshut, field: MSHUTPOL}
  - {name: board.strobe, field: STROBPOL}
  - {name: board.mshut_delay}

  # These bounds are for a pattern with a multiplier: 4094 steps of 1023 pixels.
  - {names: [pattern.V1, pattern.V2, pattern.V3, pattern.V4, pattern.V5, pattern.V6, pattern.V7,
             pattern.V8], maximum: 4_188_162, most: 4}
  - {names: [pattern.length, pattern.v78_length], maximum: 4_189_185}

  - {names: [line.length, field.last_line], maximum: 8191}
  - {names: [line.pattern, line.h3_level, line.v78_hold]}
  - {names: [line.start, line.v78_start, line.repeat, line.v78_repeat, odd.repeat, odd.v78_repeat,
             even.repeat, even.v78_repeat], maximum: 4095}
  # With `retime` HBLK is stored one pixel early, so it reaches one further.
  - {names: [line.hblk, odd.hblk, even.hblk], maximum: 4095, most: 6}
  - {names: [line.clpob, line.pblk], maximum: 4094, most: 2}
  - {names: [line.mask, line.hold], maximum: 4094, most: 4}

  - {name: field.length, maximum: 4095}
  - {name: field.region, most: 7}
  - {name: region.start, maximum: 4095}
  - {name: region.sweep}
  - {name: region.multiplier, maximum: 1023}
  - {names: [gate.at, gate.again, gate.start], maximum: 4094}
  - {names: [gate.V1, gate.V2, gate.V3A, gate.V3B, gate.V5A, gate.V5B], maximum: 4094, most: 2}
  - {name: gate.pattern}

  - {name: mode.fields, most: 7}
  - {name: mode.gates}
  - {name: substrate.pulse, maximum: 8191, most: 2}
  - {name: substrate.suppress, maximum: 4095}

  - {names: [shutter.mode, shutter.exposure, shutter.precise, shutter.readout, shutter.mechanical,
             shutter.vsub, shutter.keep_vsub, shutter.silence_sync]}
  - {name: shutter.strobe, most: 2}
  - {names: [shutter.reopen_line, shutter.reopen_pixel, shutter.vsub_line], maximum: 4095}

banks:
  - {name: "1", select: 0, word_bits: 24}
  - {name: "2", select: 1, word_bits: 24}
  - {name: "3", select: 2, word_bits: 24}

registers:
  # Bank 1: everything but the vertical timing.
  - table: Table 45
    update: vd
    reset: 0
    fields:
      - {name: PWRDOWN, address: 0x00, bits: 1:0, reset: 3, initial: 0, update: at_once,
         role: sequencer, meaning: "0 runs, 1 to 3 are the standby depths"}
      - {name: CLPENABLE, address: 0x00, bits: 2, reset: 1, meaning: runs the black level clamp}
      - {name: CLPSPEED, address: 0x00, bits: 3, meaning: the clamp settles fast}
      - {name: FASTUPDATE, address: 0x00, bits: 4,
         meaning: the clamp settles fast after a change of gain}
      - {name: PBLK_LVL, address: 0x00, bits: 5,
         meaning: "data during PBLK: 0 zero, 1 the black level"}
      - {name: OPRMODE_TEST1, address: 0x00, bits: 7:6, role: reserved, meaning: test bits}
      - {name: DCBYP, address: 0x00, bits: 8, meaning: bypasses DC restore during PBLK}
      - {name: OPRMODE_TEST2, address: 0x00, bits: 9, role: reserved, meaning: test bit}
      - {name: CDSGAIN, address: 0x00, bits: 11:10, meaning: "CDS gain: 0, -2, -4 or 0 dB"}
      - {name: VGAGAIN, address: 0x01, bits: 9:0, table: Table 37,
         meaning: "gain: 6 dB and 0.0351 dB a code"}
      - {name: CLAMPLEVEL, address: 0x02, bits: 7:0, reset: 0x80, table: Table 37,
         meaning: black level in LSB}

  - table: Table 46
    update: vd
    reset: 0
    address: 0x03
    fields:
      - {name: CTLMODE_TEST, address: 0, bits: 2:0, reset: 4, initial: 0, role: reserved,
         meaning: test bits}
      - {name: DOUTDISABLE, address: 0, bits: 3, meaning: floats the data pins}
      - {name: DOUTLATCH, address: 0, bits: 4, meaning: bypasses the data latch}
      - {name: GRAYENCODE, address: 0, bits: 5, meaning: data in Gray code}

  # From the top bit: XV1, XV8, XV3, XV7, XV6, XSG6, XV5, XV4, XSG5, XSG4, XV2, XSG3, XSG1, XSG2,
  # XSUBCK, VSUB, MSHUT, STROBE (Table 35).
  - table: Table 38
    update: at_once
    reset: 0x3FF8
    fields:
      - {name: STBY1POL, address: 0x0A, bits: 17:0, meaning: pin levels in light standby}
      - {name: STBY2POL, address: 0x0B, bits: 17:0, meaning: pin levels in medium standby}
      - {name: STBY3POL, address: 0x0C, bits: 17:0, reset: 0, initial: 0x3FF8,
         meaning: pin levels in deep standby}
      - {name: OCONTPOL, address: 0x0D, bits: 17:0, meaning: pin levels while the outputs are off}

  - table: Table 38
    update: at_once
    reset: 0
    fields:
      - {name: SW_RST, address: 0x10, bits: 0, role: sequencer, meaning: resets bank 1}
      - {name: OUTCONTROL, address: 0x11, bits: 0, initial: 1, update: vd, role: sequencer,
         meaning: turns the outputs on}
      - {name: SYNCENABLE, address: 0x12, bits: 0, reset: 1,
         meaning: "the SYNC pin: 1 an input, 0 an output"}
      - {name: SYNCPOL, address: 0x13, bits: 0,
         meaning: "the level at which SYNC is active; from 0 to 1 is a software SYNC"}
      - {name: SYNCSUSPEND, address: 0x14, bits: 0, meaning: stops the clocks while SYNC is active}
      - {name: TGCORE_RSTB, address: 0x15, bits: 0, initial: 1, role: sequencer,
         meaning: releases the timing core}
      - {name: OSC_PWRDOWN, address: 0x16, bits: 0, reset: 1, meaning: runs the crystal oscillator}
      - {name: UNUSED_17, address: 0x17, bits: 23:0, role: reserved, meaning: to be left at 0}
      - {name: TEST, address: 0x18, bits: 0, role: reserved, meaning: test bit}
      - {name: UPDATE, address: 0x19, bits: 11:0,
         meaning: the line at which new values in bank 1 take effect}
      - {name: PREVENTUPDATE, address: 0x1A, bits: 0, role: sequencer,
         meaning: holds back the values that wait for VD}
      - {name: MODE, address: 0x1B, bits: 23:0, update: vd, table: Table 18,
         meaning: "the cycle: seven field numbers of three bits, then how many are used"}
      - {name: UNUSED_1C, address: 0x1C, bits: 23:0, role: reserved, meaning: to be left at 0}
      - {name: OUTPUTPBLK, address: 0x1D, bits: 0, update: vd,
         meaning: "the SYNC pin as an output: 0 CLPOB, 1 PBLK"}
      - {name: DVCMODE, address: 0x1E, bits: 0, update: vd,
         meaning: a field is two halves with a VD pulse each}
      - {name: INVERT_DCLK, address: 0x1F, bits: 0, update: vd, meaning: inverts the data clock}
      - {name: BANKSELECT, address: 0x7F, bits: 1:0, role: sequencer, table: Table 44,
         meaning: "the bank that is written next, from 0; it has this address in every bank"}

  - table: Table 39
    update: vd
    reset: 0
    fields:
      - {name: MASTER, address: 0x20, bits: 0, update: at_once, meaning: the chip makes VD and HD}
      - {name: VDHDPOL, address: 0x21, bits: 0, meaning: the level of the VD and HD pulses}
      - {name: HDRISE, address: 0x22, bits: 11:0, meaning: the pixel at which HD ends}
      - {name: VDRISE, address: 0x22, bits: 17:12, meaning: the line at which VD ends}
      - {name: SCP0, address: 0x23, bits: 11:0, role: reserved,
         meaning: "the line at which every field's first region starts: always 0"}

  - table: Table 40
    update: vd
    reset: 0
    fields:
      - {name: CLIDIVIDE, address: 0x30, bits: 0, update: at_once, meaning: halves the input clock}
      - {name: "@POL", address: 0x31, bits: 0, reset: 1, meaning: "1 upright, 0 inverted",
         repeat: [{labels: [H1, H3, RG], stride: 1}]}
      - {name: "@POSLOC", address: 0x31, bits: 6:1, meaning: the step of the rising edge,
         repeat: [{labels: [H1, H3, RG], stride: 1}]}
      - {name: "@NEGLOC", address: 0x31, bits: 12:7, reset: 0x20,
         meaning: the step of the falling edge, repeat: [{labels: [H1, H3, RG], stride: 1}]}
      - {name: "@RETIME", address: 0x34, bits: 0,
         meaning: "aligns HBLK with the clock's edges, one pixel later",
         repeat: [{labels: [H1, H3], bit_stride: 1}]}
      - {name: "@DRV", address: 0x35, bits: 2:0, reset: 1, meaning: "drive: 4.3 mA a code",
         repeat: [{labels: [H1, H2, H3, H4, RG], bit_stride: 3}]}
      - {name: SHPLOC, address: 0x36, bits: 5:0, reset: 0x24,
         meaning: the step at which the reset level is sampled}
      - {name: SHDLOC, address: 0x36, bits: 11:6, meaning: the step at which the video is sampled}
      - {name: DOUTPHASE, address: 0x37, bits: 5:0, meaning: the step at which the data changes}
      - {name: DCLKMODE, address: 0x37, bits: 6,
         meaning: "the data clock: 0 follows DOUTPHASE, 1 is fixed"}
      - {name: DOUTDLY, address: 0x37, bits: 8:7, reset: 2,
         meaning: "from the data clock to the data: 4 ns a code"}
      - {name: HBLKWIDTH, address: 0x38, bits: 2:0,
         meaning: "within HBLK, divides the H clocks by twice this; 0 leaves them"}

  - table: Table 41
    update: vd
    reset: ones
    fields:
      - {name: CLPMASK#, address: 0x40, bits: 11:0, repeat: [{count: 5, bit_stride: 12}],
         meaning: "a line without CLPOB, or one end of a range of them"}
      - {name: CLPMASK5, address: 0x43, bits: 11:0,
         meaning: "a line without CLPOB, or one end of a range of them"}
      - {name: CLPMASKTYPE, address: 0x43, bits: 12, reset: 0,
         meaning: "0 six lines, 1 three ranges"}

  - table: Table 42
    update: vd
    fields:
      - {name: SGPOL_#, address: 0x50, bits: 0, reset: 1, role: reserved,
         meaning: "where a gate pulse rests: always 1, since 0 is the top rail",
         repeat: [{count: 4, bit_stride: 1}]}
      - {name: SGMASK_OVR, address: 0x55, bits: 5:0, reset: 0, update: at_once,
         meaning: replaces every field's SGMASK}
      - {name: SGMASKOVR_EN, address: 0x55, bits: 6, reset: 0, update: at_once,
         meaning: puts SGMASK_OVR to use}

  - table: Table 42
    update: vd
    repeat: [{count: 4, stride: 1}]
    fields:
      - {name: SGTOG#_#, address: 0x51, bits: 11:0, reset: ones, meaning: an edge of a gate pulse,
         repeat: [{count: 2, first: 1, bit_stride: 12}]}

  - table: Table 43
    update: after_gate
    reset: 0
    fields:
      - {name: SUBCKSUPPRESS, address: 0x63, bits: 11:0,
         meaning: lines after the gate without a substrate pulse}
      - {name: SUBCKNUM, address: 0x63, bits: 23:12, meaning: substrate pulses after each gate}
      - {name: SUBCKPOL, address: 0x64, bits: 0, reset: 1, role: reserved,
         meaning: "where XSUBCK rests: always 1, since 0 is the top rail"}
      - {name: SUBCK1TOG#, address: 0x65, bits: 11:0, reset: ones,
         meaning: an edge of the substrate pulse, repeat: [{count: 2, first: 1, bit_stride: 12}]}
      - {name: SUBCK2TOG#, address: 0x66, bits: 11:0, reset: ones,
         meaning: an edge of the extra substrate pulse in the last line,
         repeat: [{count: 2, first: 1, bit_stride: 12}]}

  - table: Table 43
    update: vd
    reset: 0
    fields:
      - {name: TRIGGER, address: 0x60, bits: 4:0, role: sequencer,
         meaning: "starts, from bit 0: VSUB, MSHUT, the strobe, an exposure, a readout"}
      - {name: READOUT, address: 0x61, bits: 2:0, reset: 2,
         meaning: fields of a readout that have no substrate pulses}
      - {name: EXPOSURE, address: 0x62, bits: 11:0,
         meaning: fields of an exposure that have no gate or substrate pulses}
      - {name: VDHDOFF, address: 0x62, bits: 12, meaning: silences VD and HD in those fields}
      - {name: VSUBMODE, address: 0x67, bits: 0,
         meaning: "VSUB goes on: 0 with the exposure, 1 with the readout"}
      - {name: VSUBKEEPON, address: 0x67, bits: 1, meaning: VSUB stays on after the readout}
      - {name: VSUBON, address: 0x68, bits: 11:0, meaning: the line at which VSUB goes on}
      - {name: VSUBPOL, address: 0x68, bits: 12, meaning: the level at which VSUB is on}
      - {name: MSHUTPOL, address: 0x69, bits: 0, reset: 1,
         meaning: the level at which MSHUT is open}
      - {name: MSHUTON, address: 0x69, bits: 1, meaning: opens MSHUT in the next field}
      - {name: STROBPOL, address: 0x6D, bits: 0, reset: 1,
         meaning: the level at which the strobe is on}
      - {name: MSHUTON_LN, address: 0x6A, bits: 11:0, meaning: the line at which MSHUT opens}
      - {name: MSHUTON_PX, address: 0x6A, bits: 23:12, meaning: the pixel at which MSHUT opens}
      - {name: MSHUTOFF_FD, address: 0x6B, bits: 11:0, meaning: the field in which MSHUT closes}
      - {name: MSHUTOFF_LN, address: 0x6C, bits: 11:0, meaning: the line at which MSHUT closes}
      - {name: MSHUTOFF_PX, address: 0x6C, bits: 23:12, meaning: the pixel at which MSHUT closes}
      - {name: STROB@_FD, address: 0x6E, bits: 11:0, meaning: the field in which the strobe switches,
         repeat: [{labels: ["ON", "OFF"], stride: 2}]}
      - {name: STROB@_LN, address: 0x6F, bits: 11:0, meaning: the line at which the strobe switches,
         repeat: [{labels: ["ON", "OFF"], stride: 2}]}
      - {name: STROB@_PX, address: 0x6F, bits: 23:12,
         meaning: the pixel at which the strobe switches,
         repeat: [{labels: ["ON", "OFF"], stride: 2}]}
      - {name: SUBCKTOG13, address: 0x72, bits: 3:0,
         meaning: "the 13th bits of SUBCK1TOG1, SUBCK1TOG2, SUBCK2TOG1 and SUBCK2TOG2"}

  # The only addresses above 0x7F that bank 1 may be sent. The datasheet calls 0xE7 SHUT_EXTRA.
  - table: Table 21
    update: vd
    reset: 0
    fields:
      - {name: FG_TRIG_ON_VSUB, address: 0xE7, bits: 3,
         meaning: the VSUB pin carries the field pulse instead}
      - {name: H3HBLKOFF, address: 0xE7, bits: 6, table: Table 11,
         meaning: H3 and H4 run through HBLK}
      - {name: FG_TRIG_WITH_VSUB, address: 0xE7, bits: 8,
         meaning: the field pulse inverts the VSUB pin}
      - {name: FG_TRIGEN, address: 0xEB, bits: 3:0,
         meaning: "the field pulse's place in the cycle, in three bits, then 1 to make it"}
      - {name: FG_TRIGPOL, address: 0xF2, bits: 0, meaning: where the field pulse rests}
      - {name: FG_TRIGLIN#, address: 0xF3, bits: 11:0,
         meaning: the line of an edge of the field pulse, repeat: [{count: 2, first: 1, stride: 2}]}
      - {name: FG_TRIGPIX#, address: 0xF4, bits: 12:0,
         meaning: the pixel of an edge of the field pulse, repeat: [{count: 2, first: 1, stride: 2}]}

  # Bank 2: patterns of V1 to V6, sequences (lines) and fields. The `initial` values make a slot
  # that nothing uses harmless: every pin rests, and nothing toggles.
  - bank: "2"
    table: Tables 47 to 54
    update: region
    reset: undefined
    initial: ones
    repeat: [{count: 8, stride: 12}]
    fields:
      - {name: VPOL_#, address: 0, bits: 5:0, meaning: where XV1 to XV6 begin}
      - {name: VPATLEN_#, address: 0, bits: 23:12,
         meaning: "the pattern's length, its multiplier, or its start as a gate's second"}
      - {name: XV#TOG#_#, address: 1, bits: 11:0, meaning: where a V pin toggles,
         repeat: [{count: 6, first: 1, bit_stride: 36}, {count: 3, first: 1, bit_stride: 12}]}
      - {name: FREEZE#_#, address: 10, bits: 11:0, meaning: where a mask or hold begins,
         repeat: [{count: 2, first: 1, stride: 1}]}
      - {name: RESUME#_#, address: 10, bits: 23:12, meaning: where a mask or hold ends,
         repeat: [{count: 2, first: 1, stride: 1}]}

  # Table 56 misprints the names in group 9, whose layout is that of group 8.
  - bank: "2"
    address: 0x60
    table: Tables 55 and 56
    update: region
    reset: undefined
    initial: ones
    repeat: [{count: 2, first: 8, stride: 16}]
    fields:
      - {name: VPOL_#, address: 0, bits: 5:0, meaning: where XV1 to XV6 begin}
      - {name: VPATLEN_#, address: 0, bits: 23:12,
         meaning: "the pattern's length, its multiplier, or its start as a gate's second"}
      - {name: XV#TOG#_#, address: 1, bits: 11:0, meaning: where a V pin toggles,
         repeat: [{count: 6, first: 1, stride: 2}, {count: 4, first: 1, bit_stride: 12}]}
      - {name: FREEZE#_#, address: 13, bits: 11:0, meaning: where a mask or hold begins,
         repeat: [{count: 2, first: 1, stride: 1}]}
      - {name: RESUME#_#, address: 13, bits: 23:12, meaning: where a mask or hold ends,
         repeat: [{count: 2, first: 1, stride: 1}]}

  - bank: "2"
    address: 0x80
    table: Tables 58 to 67
    update: region
    reset: undefined
    repeat: [{count: 10, stride: 8}]
    fields:
      - {name: HBLKMASK_#, address: 0, bits: 1:0, meaning: the levels of H1 and H3 within HBLK}
      - {name: CLPOBPOL_#, address: 0, bits: 2, initial: 1, meaning: "CLPOB begins: 0 active"}
      - {name: PBLKPOL_#, address: 0, bits: 3, initial: 1, meaning: "PBLK begins: 0 active"}
      - {name: VPATSEL_#, address: 0, bits: 7:4, meaning: the line's pattern}
      - {name: VMASK_#, address: 0, bits: 9:8, meaning: which of the pattern's masks or holds apply}
      - {name: HBLKALT_#, address: 0, bits: 11:10,
         meaning: "HBLK toggles 1 and 2 serve odd lines (1) or even ones (2), 3 to 6 the others"}
      - {name: HDLEN13_#, address: 0, bits: 12, meaning: the 13th bit of the line's length}
      - {name: VPATREPO_#, address: 1, bits: 11:0, meaning: repetitions in odd lines}
      - {name: VPATREPE_#, address: 1, bits: 23:12, meaning: repetitions in even lines}
      - {name: VPATSTART_#, address: 2, bits: 11:0, meaning: the pixel at which the pattern starts}
      - {name: HDLEN_#, address: 2, bits: 23:12, meaning: pixels in the line}
      - {name: PBLKTOG#_#, address: 3, bits: 11:0, initial: ones, meaning: where PBLK toggles,
         repeat: [{count: 2, first: 1, bit_stride: 12}]}
      - {name: HBLKTOG#_#, address: 4, bits: 11:0, initial: ones, meaning: where HBLK toggles,
         repeat: [{count: 6, first: 1, bit_stride: 12}]}
      - {name: CLPOBTOG#_#, address: 7, bits: 11:0, initial: ones, meaning: where CLPOB toggles,
         repeat: [{count: 2, first: 1, bit_stride: 12}]}

  - bank: "2"
    address: 0xD0
    table: Tables 68 to 73
    update: vd
    reset: undefined
    repeat: [{count: 6, stride: 8}]
    fields:
      - {name: VSEQSEL#_#, address: 0, bits: 3:0, meaning: a region's sequence,
         repeat: [{count: 7, bit_stride: 6}]}
      - {name: SWEEP#_#, address: 0, bits: 4, meaning: the region's pattern runs across line ends,
         repeat: [{count: 7, bit_stride: 6}]}
      - {name: MULTI#_#, address: 0, bits: 5, meaning: the region's toggles are multiplied,
         repeat: [{count: 7, bit_stride: 6}]}
      - {name: SCP#_#, address: 2, bits: 11:0, initial: ones,
         meaning: the line at which a region starts, repeat: [{count: 4, first: 1, bit_stride: 12}]}
      - {name: VDLEN_#, address: 4, bits: 11:0, meaning: lines in the field}
      - {name: HDLAST_#, address: 4, bits: 23:12, meaning: pixels in the last line}
      - {name: VPATSECOND_#, address: 5, bits: 3:0, meaning: the gate line's second pattern}
      - {name: SGMASK_#, address: 5, bits: 9:4, initial: ones,
         meaning: "gates that do not pulse, from bit 0: V1, V3A, V3B, V5A, V5B, V2"}
      - {name: SGPATSEL_#, address: 5, bits: 21:10,
         meaning: "each gate's pulse, in two bits and the same order"}
      - {name: HDLAST13_#, address: 5, bits: 22, meaning: the 13th bit of the last line's length}
      - {name: SGLINE#_#, address: 6, bits: 11:0, initial: ones, meaning: a line with gate pulses,
         repeat: [{count: 2, first: 1, bit_stride: 12}]}
      - {name: SCP#_#, address: 7, bits: 11:0, initial: ones,
         meaning: the line at which a region starts, repeat: [{count: 2, first: 5, bit_stride: 12}]}

  # Bank 3: the same patterns and sequences for V7 and V8.
  - bank: "3"
    table: Tables 74 to 83
    update: region
    reset: undefined
    initial: ones
    repeat: [{count: 10, stride: 8}]
    fields:
      - {name: XV#POL_#, address: 0, bits: 0, meaning: where XV7 or XV8 begins,
         repeat: [{count: 2, first: 7, bit_stride: 1}]}
      - {name: XV78LEN_#, address: 0, bits: 23:12, meaning: VPATLEN for V7 and V8}
      - {name: XV#TOG#_#, address: 1, bits: 11:0, meaning: where a V pin toggles,
         repeat: [{count: 2, first: 7, bit_stride: 36}, {count: 3, first: 1, bit_stride: 12}]}
      - {name: XV#TOG4_#, address: 4, bits: 11:0, meaning: where a V pin toggles,
         repeat: [{count: 2, first: 7, bit_stride: 12}]}

  - bank: "3"
    address: 0x50
    table: Tables 84 to 93
    update: region
    reset: undefined
    repeat: [{count: 10, stride: 4}]
    fields:
      - {name: HOLD_#, address: 0, bits: 0, meaning: "FREEZE and RESUME make: 0 masks, 1 holds"}
      - {name: XV78START_#, address: 0, bits: 23:12, meaning: the pixel at which V7 and V8 start}
      - {name: XV78REPO_#, address: 1, bits: 11:0, meaning: their repetitions in odd lines}
      - {name: XV78REPE_#, address: 1, bits: 23:12, meaning: their repetitions in even lines}
      - {name: XV78HOLDEN_#, address: 2, bits: 0, meaning: a hold delays them too}

assumptions:
  - name: sync_direction
    subject: Direction of the SYNC pin
    risk: sensor
    reading: SYNCENABLE at 1 makes it an input, as Table 38 says. Table 21 says the opposite.
    evidence: >
      For it: a driver for an AD9923A writes 1 there before its software SYNC.
    bench: >
      With `sync { pin = clpob; }`, and nothing else driving the pin, CLPOB must appear on it.
      Without that, the pin must follow a pull-up or a pull-down of 10 kilohms.
    otherwise:
      reading: SYNCENABLE at 0 makes the pin an input.
      fields: [SYNCENABLE]
      hold: inverse
  - name: update_timing
    subject: Update timing
    risk: sensor
    reading: >
      The reset, standby, sync, core, bank and update-control registers act at once, 0x63 to 0x66
      after the gate line, and the rest of bank 1 at VD. PREVENTUPDATE is not trusted to hold back
      0x63 to 0x66.
    evidence: >
      For it: the datasheets of the AD9991, AD9995 and AD9923A.
    bench: >
      Write a new end of HD in the middle of a field. HD must keep its width until the next VD.
      Write a new SUBCKNUM just after the gate line: that field's pulses must keep the old count.
  - name: no_substrate_pulses
    subject: No substrate pulses
    risk: no_picture
    always: false
    reading: SUBCKNUM at 0 gives no pulses, though the range in Table 19 begins at 1.
    bench: >
      Run `init` and no plan, for a sheet with a substrate pulse. XSUBCK must stay high through the
      whole field.
  - name: clock_polarity
    subject: Polarity of H1, H3 and RG
    risk: no_picture
    reading: 1 is upright, as Table 40 and the reset value say. Table 8 says the opposite.
    bench: With `RG = high 0..12;`, RG must be high for a quarter of each pixel, not three quarters.
    otherwise:
      reading: A polarity bit of 0 leaves its clock upright.
      fields: [H1POL, H3POL, RGPOL]
      hold: inverse
  - name: double_clock
    subject: An input clock of twice the pixel clock
    risk: no_picture
    always: false
    reading: >
      With the divider, CLI may run at up to 72 MHz, though Tables 1 and 5 rate it only to 36 MHz.
    bench: >
      With `input` at twice `pixel`, H1 must run at exactly the pixel clock, with no missing pulse,
      over the board's range of temperature.
  - name: sync_as_output
    subject: Software SYNC with the SYNC pin as an output
    risk: no_picture
    always: false
    reading: >
      A software SYNC needs the pin to be an input, so the programs make it an output only
      afterwards.
    evidence: >
      For it: a driver for an AD9923A makes the pin an input, and then writes 0 and 1 to SYNCPOL.
    bench: >
      With `sync { pin = clpob; }`, VD and HD must run after `init`, and go on once CLPOB appears on
      the pin.
  - name: waking
    subject: Waking
    risk: no_picture
    reading: >
      A timing core that is held in reset through standby, and released once the oscillator has
      settled, starts as at power-up. So does a software SYNC, with SYNCPOL the other way round
      through standby, whichever level the pin rests at.
    bench: >
      Run `standby` and `wake` on a master. VD and HD must run again as they did after `init`. So
      must they after `standby` and a plan that takes a picture.
  - name: line_length
    subject: Length of a line
    risk: wrong_picture
    reading: HDLEN and HDLAST hold the count of pixels itself.
    evidence: >
      For it: two drivers, for an AD9923A and an AD9990, write the counts themselves. Against it:
      the text gives a longest line of 8192 pixels.
    bench: With `length = 1000;` in a line, HD must come every 1000 pixel clocks, not 1001.
    otherwise:
      reading: HDLEN and HDLAST hold one less than the count.
      fields: [HDLEN_#, HDLAST_#]
      hold: one_less
  - name: field_length
    subject: Length of a field
    risk: wrong_picture
    reading: >
      VDLEN holds the count of lines itself, as in the datasheet's example of a 525-line field.
    evidence: >
      For it: two drivers, for an AD9923A and an AD9990, write the counts themselves. Against it:
      the text gives a longest field of 4096 lines.
    bench: With `length = 100;` in a field, VD must come every 100 HD pulses, not 101.
    otherwise:
      reading: VDLEN holds one less than the count.
      fields: [VDLEN_#]
      hold: one_less
  - name: pattern_length
    subject: Length of a pattern
    risk: wrong_picture
    always: false
    reading: >
      VPATLEN and XV78LEN hold a pattern's length, or a multiplier's step, as the count itself.
    bench: Repeat a pattern of 100 pixels. Its edges must recur every 100 pixel clocks, not 101.
    otherwise:
      reading: VPATLEN and XV78LEN hold one less than the count, except as a second pattern's start.
  - name: toggle_at_zero
    subject: A V toggle at pixel 0
    risk: wrong_picture
    always: false
    reading: >
      It happens. Where it can, ccdtc writes another start level, or starts the pattern a pixel
      earlier, and so needs no such toggle. One that is left gets a warning.
    evidence: >
      Against it: a driver for an AD9923A parks its unused toggles at 0, and the AD9920A allows
      that.
    bench: >
      With `V1 = high 10..100;` in the first pattern, add `registers { XV1TOG1_0 = 0; }`. V1 must be
      high before pixel 100, not after it.
    otherwise:
      reading: >
        A V toggle at 0 is ignored. A sheet that needs one is refused, and in a table it is unused.
  - name: hblk_level
    subject: Level of H1 within HBLK
    risk: wrong_picture
    always: false
    reading: HBLKMASK at 1 holds H1 high, as Table 11 says and its prose does not.
    evidence: >
      Split. The AD9923A, AD9929, AD9974 and AD9979 agree; the prose of the AD9948, AD9992 and
      AD9920A says the opposite.
    bench: With `hblk = high 10..100;`, H1 must rest high in the blanking, not low.
    otherwise:
      reading: HBLKMASK at 1 holds H1 low, and likewise H3.
      fields: [HBLKMASK_#]
      hold: inverse
  - name: inverted_hblk_level
    subject: HBLK with an inverted H1
    risk: wrong_picture
    always: false
    reading: >
      The polarity bit of H1 does not change its level within HBLK. ccdtc makes a low pulse by
      swapping the edges instead, so only a `registers` block depends on this.
    bench: >
      With `hblk = high 100..200;`, invert H1's polarity bit in a `registers` block. H1 must still
      rest high in the blanking, not low.
  - name: odd_lines
    subject: Odd lines
    risk: wrong_picture
    always: false
    reading: Line 0 is even and line 1 odd.
    evidence: >
      Open. The AD9923A's text calls the first line odd, and the AD9920A's Figure 50 begins with an
      even one.
    bench: >
      Give odd lines two repetitions and even lines one. The line in which VD begins must have one,
      not two.
    otherwise:
      reading: >
        The chip takes line 0 to be odd. A sheet's `even` still means lines 0, 2, 4 and so on.
  - name: line_start
    subject: Start of a line
    risk: wrong_picture
    always: false
    reading: >
      Each line starts unblanked, and with CLPOB and PBLK at their start levels, whatever the line
      before ended as.
    bench: With `hblk = 1000..;`, H1 must run from pixel 0 of every line, not of every other.
  - name: unused_toggles
    subject: Unused toggles
    risk: wrong_picture
    always: false
    reading: >
      A toggle at 4095 never happens. In a line of over 4095 pixels the counter passes that
      position, so such a line gets a warning.
    bench: In a line of 5000 pixels, the V pins, H1 and the clamp must not change at pixel 4095.
  - name: start_levels
    subject: Start levels
    risk: wrong_picture
    always: false
    reading: >
      Each line and each repetition begins at the pattern's start levels, and a count of 0
      repetitions rests at them.
    evidence: >
      For it: a driver for an AD9923A has a phase with one toggle, which works only so.
    bench: >
      Repeat a pattern with one toggle twice. The pin must return to its start level between the
      two, and at the next line. With `repeat = 0;` it must stay there.
  - name: no_second_pattern
    subject: A gate without a second pattern
    risk: wrong_picture
    always: false
    reading: >
      VPATSECOND has no enable. It is harmless when it points at a pattern without toggles that
      starts at 4095 and rests as the gate's line does.
    bench: >
      Give a gate no pattern. The V pins must do the same in its line as in the lines beside it.
  - name: v78_length
    subject: V7 and V8 in a second pattern or with a multiplier
    risk: wrong_picture
    always: false
    reading: XV78LEN is then their start or their step, as VPATLEN is for V1 to V6.
    bench: Give V7 the toggles of V1 in such a pattern. The two pins must switch together.
  - name: second_pattern
    subject: The second pattern
    risk: wrong_picture
    always: false
    reading: >
      It runs in both gate lines, also while a long exposure silences the gates, and masks and holds
      leave it alone.
    bench: >
      Give a gate a second line, and a second pattern inside its line's mask. The pattern must
      appear whole in both lines, and in the held fields of a long exposure.
  - name: masks_and_holds
    subject: Masks and holds
    risk: wrong_picture
    always: false
    reading: >
      They stand at pixels of the line, in every line of a sweep too. A hold before the pattern's
      start delays it, and a mask also hides a return to the start levels.
    bench: >
      Sweep a pattern with a mask over three lines. The gap must be at the same pixels of each line,
      not only of the first.
  - name: sweep_parity
    subject: Repetitions in a sweep
    risk: wrong_picture
    always: false
    reading: A sweep takes the count of its first line's parity.
    bench: >
      Sweep a line with 30 odd and 20 even repetitions, from an odd line. There must be 30 shifts.
  - name: v78_mask
    subject: Masks on V7 and V8
    risk: wrong_picture
    always: false
    reading: >
      The datasheet says both that a mask covers V1 to V6 and that it covers every V pin. No bits
      depend on either, since a toggle of V7 or V8 inside a mask is refused.
    bench: >
      Move a toggle of V7 into a mask, by writing its register from the firmware. It comes if masks
      cover only V1 to V6, and otherwise does not.
  - name: v78_hold
    subject: XV78HOLDEN beside a mask
    risk: wrong_picture
    always: false
    reading: >
      XV78HOLDEN at 1 does nothing in a line that has a mask. It is 0 there unless the sheet says
      `v78_hold = on;`.
    bench: Give a line `v78_hold = on;` and a mask that ends before V7 toggles. V7's edges must not move.
  - name: substrate_pulses
    subject: Substrate pulses
    risk: wrong_picture
    always: false
    reading: >
      SUBCKNUM pulses follow the later gate line and the suppressed lines, which do not count. They
      run on across VD until the next gate line, also into a readout. A plan that needs them to run
      on into a held field gets a warning.
    evidence: >
      For it: the datasheets of the AD9991, AD9995 and AD9923A, and a driver for the last, whose
      exposure is the field's length less the count.
    bench: >
      With the gate in line 100 of 200, `suppress = 2;` and a plan of 150 pulses, the first pulse
      must be in line 103, and the last in line 52 of the next field.
  - name: late_substrate_pulse
    subject: Substrate pulses past pixel 4095
    risk: wrong_picture
    always: false
    reading: From bit 0, SUBCKTOG13 extends SUBCK1TOG1, SUBCK1TOG2, SUBCK2TOG1 and SUBCK2TOG2.
    bench: >
      Put a pulse at 4000..4200 in a line of 5000 pixels. It must last 200 pixels, and not lie at
      104..4000.
  - name: cycle_restart
    subject: Restarting the cycle
    risk: wrong_picture
    always: false
    reading: After a write to MODE, the next field is the first of the cycle that was written.
    bench: >
      Switch between two modes of three fields each, at various places in the cycle. The new mode's
      first field must always come first.
  - name: trigger
    subject: Triggered pictures
    risk: wrong_picture
    always: false
    reading: >
      Each write of TRIGGER takes one picture. READOUT may be written in the same field, as the
      datasheet's example does, though its text advises against that.
    bench: >
      Alternate two stills with two and three readout fields. Each must have its own number of
      fields without substrate pulses, not that of the still before.
  - name: mechanical_shutter
    subject: The mechanical shutter
    risk: wrong_picture
    always: false
    reading: >
      MSHUT stays open when MSHUTON returns to 0, until its closing position, and opens again only
      when MSHUTON is written as 1.
    bench: >
      Run a mechanical plan. MSHUT must stay open until the exposure ends, and closed for the whole
      readout.
  - name: silenced_sync
    subject: Silenced VD and HD
    risk: wrong_picture
    always: false
    reading: VDHDOFF removes the pulses of the fields that EXPOSURE counts, and no others.
    bench: >
      Run a plan with `silence_sync` and three held fields. Exactly three VD pulses must be missing.
  - name: one_silenced_field
    subject: One silenced field
    risk: wrong_picture
    always: false
    reading: VDHDOFF also silences a single held field, though Table 43 speaks of more than one.
    bench: Run a plan with `silence_sync` and one held field. One VD pulse must be missing.
  - name: half_lines
    subject: Half-line fields
    risk: wrong_picture
    always: false
    reading: >
      With DVCMODE the second VD pulse begins half way through the field, in the middle of a line if
      their number is odd.
    bench: >
      With `half_lines` and a field of 525 lines, VD must come every 262.5 lines, not after 262 and
      263 in turn.
  - name: field_pulse_count
    subject: Field of the field pulse
    risk: wrong_picture
    always: false
    reading: FG_TRIGEN counts the fields of a cycle from 0.
    bench: >
      In a cycle of three fields, put the field pulse in field 1. It must come in the second field,
      not the first.
    otherwise:
      reading: FG_TRIGEN counts the fields of a cycle from 1.
  - name: clamp_range_end
    subject: Ranges of lines without CLPOB
    risk: slight
    always: false
    reading: >
      A range includes the line that its second register names. Six lines or fewer are written one
      by one, and do not depend on this.
    evidence: Split. Figures for the AD9979 and AD9992 agree, and one for the AD9920A does not.
    bench: With `clamp_skip = 10..20;` and `sync { pin = clpob; }`, line 19 must lack CLPOB.
    otherwise:
      reading: A range ends before the line that its second register names.
  - name: vsub
    subject: VSUB
    risk: slight
    always: false
    reading: >
      VSUB goes on at the start of the line that VSUBON names, and off as the first field after the
      readout begins.
    bench: >
      Run a plan with `vsub = readout;` and `vsub_line = 10;`. VSUB must go on with the HD of line
      10, and off with the VD after the readout.
  - name: gain_offset
    subject: Gain
    risk: slight
    reading: Code 0 is 6 dB, as the text says. Table 4 gives 5.5 dB.
    evidence: >
      Slightly against it: a driver for an AD9923A uses 5.5 dB, and 0.0358 dB a code.
    bench: >
      With `gain = 6dB;`, feed in a step of 0.5 V. The output must change by 2043 codes, not 1929.
    otherwise:
      reading: Code 0 is 5.5 dB.
      property: {name: afe.gain, scale: [{codes: 0..1023, offset: 5.5, step: 0.0351}]}
  - name: vsub_reset
    subject: Reset value of VSUBPOL
    risk: slight
    always: false
    reading: >
      It is 0, the one default that Table 43 prints for its address, though MSHUTPOL and STROBPOL
      reset to 1. Only the decoding of a table that never writes it depends on this.
    bench: After a reset, trigger VSUB without writing 0x68. The pin must pulse low, not high.
