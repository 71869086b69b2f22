# The AD9848, and all that the AD9849 shares with it. man/ccdtc-chip.5 describes the format.
# Tables are those of the datasheet, Rev. 0, whose register listing has no number.
format: 1
name: ad9848
family: ad984x
summary: 10-bit, 20 MHz CCD signal processor with horizontal timing and H drivers
datasheet: AD9848/AD9849, Rev. 0
serial: {bit_order: lsb_first, address_bits: 8, spi_mode: 0, max_clock_hz: 10_000_000}
edges: {steps_per_pixel: 48, codes_per_quadrant: 16}

limits:
  - {name: max_pixel_clock_hz, value: 20_000_000, table: General Specifications,
     meaning: fastest pixel clock}
  - {name: min_sample_spacing_ns, value: 20, table: Timing Specifications,
     meaning: shortest time from SHP to SHD}
  - {name: min_clpob_pixels, value: 2, table: Timing Specifications,
     meaning: narrowest CLPOB that works at all}
  - {name: recommended_clpob_pixels, value: 20, table: Optical Black Clamp,
     meaning: narrowest CLPOB that tracks the black level well}
  - {name: min_clpdm_pixels, value: 4, table: Timing Specifications, meaning: narrowest CLPDM}
  - {name: slave_counter_delay_pixels, value: 6, table: Figure 13,
     meaning: clocks from the edge of a slave's HD to pixel 0 of the line}
  - {name: pipeline_delay_pixels, value: 9, table: Timing Specifications,
     meaning: clocks from a pixel's sample to its data at the outputs}
  - {name: sequences, value: 4, fixed: true, table: Table VI,
     meaning: "runs of lines, and sequences, for each of CLPDM, CLPOB, HBLK and PBLK"}

# A 12-bit position ends at 4094, because 4095 stands for a toggle or a region that never comes.
properties:
  - {name: sync.polarity, field: vdhdpol}
  - {name: sync.update_line, field: update}
  - {name: sync.next_field, field: fieldval, words: [odd, even]}

  - {names: [horizontal.H1, horizontal.RG]}
  - {name: horizontal.shp, field: shpposloc}
  - {name: horizontal.shd, field: shdposloc}
  - {name: horizontal.dout, field: doutphase}
  - {name: horizontal.retime, field: hblkretime}
  - {name: drive.H1, field: h1drv, scale: [{codes: 0..7, step: 3.5}]}
  - {name: drive.H2, field: h2drv, scale: [{codes: 0..7, step: 3.5}]}
  - {name: drive.H3, field: h3drv, scale: [{codes: 0..7, step: 3.5}]}
  - {name: drive.H4, field: h4drv, scale: [{codes: 0..7, step: 3.5}]}
  - {name: drive.RG, field: rgdrv, scale: [{codes: 0..7, step: 3.5}]}

  # The gain is specified from 2 dB, to which code 90 is the nearest.
  - name: afe.gain
    field: ccdgain
    scale:
      - {codes: 90..511, offset: -0.4, pole: 658}
      - {codes: 512..1023, offset: -0.04, step: 0.0354}
  - {name: afe.black_level, field: refblack, scale: [{codes: 0..255, step: 1/4}]}
  - name: afe.gain0
    field: pxga_gain0
    scale: [{codes: -32..0, offset: 4, step: 6/32}, {codes: 1..31, offset: 4, step: 6/31}]
  - name: afe.gain1
    field: pxga_gain1
    scale: [{codes: -32..0, offset: 4, step: 6/32}, {codes: 1..31, offset: 4, step: 6/31}]
  - name: afe.gain2
    field: pxga_gain2
    scale: [{codes: -32..0, offset: 4, step: 6/32}, {codes: 1..31, offset: 4, step: 6/31}]
  - name: afe.gain3
    field: pxga_gain3
    scale: [{codes: -32..0, offset: 4, step: 6/32}, {codes: 1..31, offset: 4, step: 6/31}]
  - {name: afe.pixel_gain, field: enablepxga}
  - name: afe.steering
    field: ctlmode
    words: [off, mosaic_separate, mosaic_interlaced, mosaic_repeat, three_color, three_color_2,
            four_color, four_color_2]
  - {name: afe.clamp, field: disblack, words: [on, off]}
  - {name: afe.dc_restore, field: disablerestore, words: [on, off]}
  - {name: output.latch, field: outputlat, words: [on, off]}
  - {name: output.enable, field: tristateout, words: [on, off]}
  - {name: standby.depth}

  - {name: board.clpdm, field: clpdmpol}
  - {name: board.clpob, field: clpobpol}
  - {name: board.hblk, field: hblkpol}
  - {name: board.pblk, field: pblkpol}

  - {names: [line.length, field.length, field.last_line], maximum: 4095}
  - {names: [line.clpdm, line.clpob, line.hblk, line.pblk], maximum: 4094, most: 2,
     words: [external]}
  - {name: field.region}
  - {name: region.start, maximum: 4094}
  - {name: mode.fields, most: 7}

banks:
  - {name: registers, word_bits: 6}

# A field of more than six bits is a double-wide register: its high bits are at the next address.
# Table I lists the registers that act at once; the rest wait for VD.
registers:
  - table: AFE register breakdown
    reset: 0
    fields:
      - {name: powerdown, address: 0x00, bits: 1:0, role: sequencer,
         meaning: "full power, fast recovery, reference standby or total shutdown"}
      - {name: disblack, address: 0x00, bits: 2, meaning: stops the black level clamp}
      - {name: oprmode_test, address: 0x00, bits: 7:3, role: reserved, initial: 0b00010,
         meaning: "test bits of oprmode, whose bit 4 must be 1"}
      - {name: ctlmode, address: 0x06, bits: 2:0, meaning: colour steering of the PxGA}
      - {name: enablepxga, address: 0x06, bits: 3, meaning: enables the PxGA}
      - {name: outputlat, address: 0x06, bits: 4, meaning: makes the output latch transparent}
      - {name: tristateout, address: 0x06, bits: 5, meaning: floats the data outputs}

  - table: AFE register listing
    update: vd
    fields:
      - {name: ccdgain, address: 0x02, bits: 9:0, reset: 0x096, meaning: VGA gain}
      - {name: refblack, address: 0x04, bits: 7:0, reset: 0x80, meaning: black level}
      - {name: pxga_gain#, address: 0x07, bits: 5:0, reset: 0, repeat: [{count: 4, stride: 1}],
         meaning: "PxGA gain of one colour, in two's complement"}

  - table: Miscellaneous register listing
    reset: 0
    fields:
      - {name: out_cont, address: 0x16, bits: 0, update: vd, role: sequencer,
         meaning: lets the clock outputs run}
      - {name: update, address: 0x17, bits: 11:0, update: vd,
         meaning: line in which written values take effect}
      - {name: preventupdate, address: 0x19, bits: 0, role: sequencer,
         meaning: holds back the registers that wait for VD}
      - {name: readback, address: 0x1A, bits: 0, role: sequencer,
         meaning: turns the serial port to reading}
      - {name: doutphase, address: 0x1B, bits: 5:0, update: vd,
         meaning: step at which the data outputs change}
      - {name: disablerestore, address: 0x1C, bits: 0, update: vd,
         meaning: stops the DC restore during PBLK}
      - {name: vdhdpol, address: 0x1D, bits: 0, meaning: VD and HD are active high}
      - {name: fieldval, address: 0x1E, bits: 0, reset: 1, meaning: the next field is even}
      - {name: hblkretime, address: 0x1F, bits: 0, meaning: retimes HBLK to the H1 clock}
      - {name: tgcore_rstb, address: 0x26, bits: 0, role: sequencer,
         meaning: releases the timing core from reset}

  - table: CLPDM to PBLK register listings
    update: vd
    fields:
      - {name: "@dir", address: 0x64, bits: 0, reset: 1, meaning: the signal comes from its pin,
         repeat: [{labels: [clpdm, clpob, hblk], stride: 0x20}]}
      - {name: "@pol", address: 0x65, bits: 0, reset: 0, meaning: the signal's pin is active high,
         repeat: [{labels: [clpdm, clpob, hblk], stride: 0x20}]}
      - {name: hblkextmask, address: 0xA6, bits: 0, reset: 1,
         meaning: H1's level within an external HBLK}
      - {name: pblkdir, address: 0xC5, bits: 0, reset: 1, meaning: the signal comes from its pin}
      - {name: pblkpol, address: 0xC6, bits: 0, reset: 0, meaning: the signal's pin is active high}

  # Each signal's four sequences. CLPDM and CLPOB lie 0x20 apart; HBLK has one more word before
  # its own, which moves it and PBLK up by one.
  - table: Table IV
    update: vd
    address: 0x66
    repeat: [{labels: [clpdm, clpob], stride: 0x20}, {count: 4, stride: 5}]
    fields:
      - {name: "@spol#", address: 0, bits: 0, resets: [1, 1, 0, 1, 1, 1, 0, 1],
         meaning: level at the start of a line; the signal is active low}
      - name: "@tog#_#"
        address: 1
        bits: 11:0
        initial: ones
        meaning: pixel at which the signal toggles
        repeat: [{count: 2, first: 1, stride: 2}]
        resets: [0x02C, 0x035, 0x0BE, 0x0D6, ones, ones, ones, ones,
                 0x00E, 0x02B, 0x1AB, ones, ones, ones, ones, ones]
  - table: Table V
    update: vd
    address: 0xA7
    repeat: [{count: 4, stride: 5}]
    fields:
      - {name: hblkmask#, address: 0, bits: 0, resets: [1, 1, 0, 1],
         meaning: H1's level within HBLK}
      - name: hblktog#_#
        address: 1
        bits: 11:0
        initial: ones
        meaning: pixel at which HBLK begins or ends
        repeat: [{count: 2, first: 1, stride: 2}]
        resets: [0x03E, 0x18D, 0x038, 0x0BC, ones, ones, ones, ones]
  - table: Table IV
    update: vd
    address: 0xC7
    repeat: [{count: 4, stride: 5}]
    fields:
      - {name: pblkspol#, address: 0, bits: 0, resets: [1, 0, 0, 1],
         meaning: level at the start of a line; the signal is active low}
      - name: pblktog#_#
        address: 1
        bits: 11:0
        initial: ones
        meaning: pixel at which the signal toggles
        repeat: [{count: 2, first: 1, stride: 2}]
        resets: [0x03D, 0x1AA, 0x1AA, ones, ones, ones, ones, ones]

  # Each signal's four regions, of which the first always begins at line 0.
  - table: Table VI
    update: vd
    address: 0x7A
    repeat: [{labels: [clpdm, clpob], stride: 0x20}]
    fields:
      - {name: "@sptr#", address: 0, bits: 1:0, meaning: sequence of a region,
         repeat: [{count: 4, stride: 3}], resets: [0, 0, 0, 0, 3, 1, 0, 3]}
      - {name: "@scp#", address: 1, bits: 11:0, initial: ones, meaning: first line of a region,
         repeat: [{count: 3, first: 1, stride: 3}], resets: [ones, ones, ones, 1, 2, 0x0F7]}
  - table: Table VI
    update: vd
    address: 0xBB
    repeat: [{labels: [hblk, pblk], stride: 0x20}]
    fields:
      - {name: "@sptr#", address: 0, bits: 1:0, meaning: sequence of a region,
         repeat: [{count: 4, stride: 3}], resets: [0, 0, 0, 0, 2, 1, 0, 2]}
      - {name: "@scp#", address: 1, bits: 11:0, initial: ones, meaning: first line of a region,
         repeat: [{count: 3, first: 1, stride: 3}], resets: [ones, ones, ones, 1, 2, 0x0F7]}

  - table: Table II
    fields:
      - {name: h1pol, address: 0xE5, bits: 0, reset: 0, meaning: inverts the H clocks}
      - {name: h1posloc, address: 0xE6, bits: 5:0, reset: 0x00, meaning: step at which H1 rises}
      - {name: h1negloc, address: 0xE7, bits: 5:0, reset: 0x20, meaning: step at which H1 falls}
      - {name: h#drv, address: 0xE8, bits: 2:0, reset: 3, meaning: drive of an H pin,
         repeat: [{count: 4, first: 1, stride: 1}]}
      - {name: rgpol, address: 0xEC, bits: 0, reset: 0, meaning: inverts RG}
      - {name: rgposloc, address: 0xED, bits: 5:0, reset: 0x00, meaning: step at which RG rises}
      - {name: rgnegloc, address: 0xEE, bits: 5:0, reset: 0x10, meaning: step at which RG falls}
      - {name: rgdrv, address: 0xEF, bits: 2:0, reset: 2, meaning: drive of RG}
      - {name: shpposloc, address: 0xF0, bits: 5:0, reset: 0x24,
         meaning: step at which the reset level is sampled}
      - {name: shdposloc, address: 0xF1, bits: 5:0, reset: 0x00,
         meaning: step at which the data level is sampled}

assumptions:
  - name: bit_order
    subject: Bit order
    risk: no_picture
    reading: The address and each word go out lowest bit first.
    evidence: >
      For it: the AD9891's port does the same.
    bench: With VD and HD running, run `init`. The H clocks start only if the words were understood.
    otherwise:
      reading: The address and each word go out highest bit first.
      bit_order: reversed
  - name: serial_frame
    subject: Serial frame
    risk: no_picture
    reading: >
      Eight address bits are followed by six-bit words, the address rises by itself, and up to four
      bits left over at the end of a frame are ignored.
    evidence: >
      For it: the AD9891 has six-bit words and a rising address, and ignores a short word.
    bench: >
      Send the gain alone, which is 20 bits and four of padding. The gain must change, and the black
      level, at the next address, must not.
  - name: prevent_update
    subject: PREVENTUPDATE
    risk: no_picture
    reading: >
      It is at 0x19, as the register listing says. The power-up steps give 0x1B, which is DOUTPHASE.
    bench: Write 1 to 0x19 and then a new gain. The picture must not change until 0x19 is 0 again.
  - name: standby
    subject: Standby
    risk: no_picture
    reading: >
      The datasheet gives no order for it. `standby` turns the outputs off, waits for the VD that
      takes that, holds the timing core in reset and powers down. `wake` powers up, releases the
      core and turns the outputs on. `init` also works from standby.
    bench: >
      With VD and HD running, run `standby` at each depth and see the H clocks stop within a field.
      Then see them start after `wake`, and after `init`.
  - name: hblk_level
    subject: Level of H1 within HBLK
    risk: wrong_picture
    always: false
    reading: >
      A mask bit of 1 holds H1 high, as Table V says. The text above that table says the opposite.
    evidence: >
      Split. The AD9923A, AD9929, AD9974 and AD9979 agree; the prose of the AD9948, AD9992 and
      AD9920A says the opposite.
    bench: With `hblk = high 100..200;`, H1 must rest high in the blanking, not low.
    otherwise:
      reading: >
        A sequence's mask bit of 1 holds H1 low. The bit for an external HBLK is not in doubt.
      fields: [hblkmask#]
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
  - name: line_start
    subject: Start of a line
    risk: wrong_picture
    always: false
    reading: >
      Every line begins unblanked, and with CLPDM, CLPOB and PBLK at their start levels, whatever
      the line before ended with. A toggle at 4095 never comes.
    bench: Build with `hblk = 1000..;`. The H clocks must run from the start of every line.
  - name: retiming
    subject: Retiming
    risk: wrong_picture
    always: false
    reading: hblkretime moves HBLK onto an edge of H1, and does not delay it by a pixel.
    bench: >
      Count the H1 pulses from HD to the blanking with `retime` off and on. The counts must be the
      same, and not differ by one.
    otherwise:
      reading: hblkretime delays the chip's own HBLK by a pixel, as on the AD9925.
  - name: four_color
    subject: Four-colour steering
    risk: wrong_picture
    always: false
    reading: >
      Code 6 is four-colour and 7 four-colour II. The register breakdown has seven names for eight
      codes.
    bench: >
      With `steering = four_color;`, four different gains and a flat field, the levels must come in
      the order of Figure 16f, not 16g.
    otherwise:
      reading: Code 6 is four-colour II, and 7 four-colour.
      property:
        name: afe.steering
        words: [off, mosaic_separate, mosaic_interlaced, mosaic_repeat, three_color, three_color_2,
                four_color_2, four_color]
  - name: pxga_curve
    subject: PxGA curve
    risk: slight
    always: false
    reading: >
      The gain is linear in dB from -2 dB at code -32 to 4 dB at 0, and from there to 10 dB at 31.
    bench: >
      Set the four colours to -2, 1, 4 and 7 dB. In a flat field, each level must be 1.41 times the
      one before.
