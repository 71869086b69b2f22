# The AD9940. man/ccdtc-chip.5 describes the format. Tables are those of the datasheet, Rev. A;
# Table 7 is decimal, and so are the addresses here.
format: 1
name: ad9940
family: ad9940
summary: 56 MHz correlated double sampler with H, HL and RG drivers
datasheet: AD9940, Rev. A
serial: {bit_order: lsb_first, address_bits: 0, spi_mode: 0, max_clock_hz: 10_000_000}
edges: {steps_per_pixel: 48, codes_per_quadrant: 16}

limits:
  - {name: max_pixel_clock_hz, value: 56_000_000, table: Table 1, meaning: fastest pixel clock}
  - {name: min_sample_spacing_ns, value: 7.4, table: Table 4, meaning: shortest time from SHP to SHD}
  - {name: slave_counter_delay_pixels, value: 0,
     meaning: clocks from the edge of a slave's HD to pixel 0 of the line}

properties:
  - {names: [horizontal.H1, horizontal.HL, horizontal.RG]}
  - {name: horizontal.shp, field: SHPLOC}
  - {name: horizontal.shd, field: SHDLOC}
  - {names: [drive.H1, drive.H3], field: H1H3DRV, scale: [{codes: 0..15, step: 4.3}]}
  - {names: [drive.H2, drive.H4], field: H2H4DRV, scale: [{codes: 0..15, step: 4.3}]}
  - {name: drive.HL, field: HLDRV, scale: [{codes: 0..7, step: 2.2}]}
  - {name: drive.RG, field: RGDRV, scale: [{codes: 0..7, step: 2.2}]}

  - {names: [line.length, field.last_line], maximum: 4096}
  - {name: line.hblk, maximum: 4095, most: 6}
  # The chip counts no lines. Fields and regions only describe what arrives, for the checks.
  - {names: [field.length, region.start], maximum: 65535}
  - {name: field.region}
  - {name: mode.fields, most: 7}

banks:
  - {name: bank1, select: 0, word_bits: 8}
  - {name: bank2, select: 1, word_bits: 8}

registers:
  # Every transfer begins with this register, whichever bank follows.
  - bank: bank1
    table: Table 7
    reset: 0
    role: sequencer
    fields:
      - {name: PARTSEL, address: 0, bits: 0, meaning: the frame is for an AD9941 on the same wires}
      - {name: TESTMODE0_1, address: 0, bits: 1, role: reserved, meaning: test bit}
      - {name: SW_RESET, address: 0, bits: 2, meaning: resets every register}
      - {name: MODE, address: 0, bits: 3, role: reserved,
         meaning: "master mode, for which no timing is specified"}
      - {name: STANDBY, address: 0, bits: 4, meaning: puts the chip in standby}
      - {name: TESTMODE0_5, address: 0, bits: 6:5, role: reserved, meaning: test bits}
      - {name: WRITEMODE, address: 0, bits: 7, meaning: the rest of the frame goes to bank 2}

  - bank: bank1
    table: Table 7
    reset: 0
    fields:
      - {name: TESTMODE1, address: 1, bits: 6:0, role: reserved, meaning: test bits}
      - {name: HBLKMASKPOL, address: 1, bits: 7, meaning: level of H1 and H3 within HBLK}
      # A toggle's high four bits are at the lower address.
      - name: HBLKTOG#_#
        address: 3
        bits: 7:0
        high: {address: 2, bits: 3:0}
        reset: 64
        meaning: pixel at which a range of HBLK begins or ends
        repeat: [{count: 2, first: 1, stride: 2}, {count: 3, stride: 4}]
      - {name: TESTMODE#_#, address: 2, bits: 7:4, role: reserved, meaning: test bits beside a toggle,
         repeat: [{count: 2, first: 1, stride: 2}, {count: 3, stride: 4}]}

  - bank: bank2
    table: Table 7
    fields:
      - {name: RGDRV, address: 14, bits: 2:0, reset: 3, meaning: drive of RG}
      - {name: RGPOL, address: 14, bits: 3, reset: 0, meaning: inverts RG}
      - {name: HLDRV, address: 14, bits: 6:4, reset: 3, meaning: drive of HL}
      - {name: HLPOL, address: 14, bits: 7, reset: 0, meaning: inverts HL}
      - {name: HLPOSLOC, address: 15, bits: 5:0, reset: 0, meaning: step at which HL rises}
      - {name: HLNEGLOC, address: 16, bits: 5:0, reset: 24, meaning: step at which HL falls}
      - {name: RGPOSLOC, address: 17, bits: 5:0, reset: 0, meaning: step at which RG rises}
      - {name: RGNEGLOC, address: 18, bits: 5:0, reset: 24, meaning: step at which RG falls}
      - {name: H2H4DRV, address: 19, bits: 3:0, reset: 7, meaning: drive of H2 and H4}
      - {name: H1H3DRV, address: 19, bits: 7:4, reset: 7, meaning: drive of H1 and H3}
      - {name: H1POSLOC, address: 20, bits: 5:0, reset: 0, meaning: step at which H1 and H3 rise}
      - {name: H1H3POL, address: 20, bits: 7, reset: 0, meaning: inverts the H clocks}
      - {name: H1NEGLOC, address: 21, bits: 5:0, reset: 32, meaning: step at which H1 and H3 fall}
      - {name: SHPLOC, address: 22, bits: 5:0, reset: 32,
         meaning: step at which the reset level is sampled}
      - {name: SHDLOC, address: 23, bits: 5:0, reset: 0,
         meaning: step at which the data level is sampled}
      - {name: TESTMODE#, address: 24, bits: 7:0, reset: 0, role: reserved, meaning: test bits,
         repeat: [{count: 3, first: 24, stride: 1}]}

assumptions:
  - name: fastest_clock
    subject: Fastest clock
    risk: no_picture
    always: false
    reading: >
      The chip runs at 56 MHz, as Table 1 says, though the shortest period in Table 4 means 55.6
      MHz.
    bench: At 56 MHz, H1 must have no missing pulse, over the board's range of temperature.
  - name: waking
    subject: Waking
    risk: no_picture
    reading: The registers keep their values in standby, so `wake` only clears the standby bit.
    bench: >
      Run `standby` and `wake`. H1, HL and RG must be as they were after `init`, not as after a
      reset.
  - name: radix
    subject: Radix of Table 7
    risk: no_picture
    reading: >
      Its addresses and defaults are decimal. Only the defaults of the drives matter to a build,
      since every register is written.
    bench: After a reset pulse alone, H1 must be high for half a pixel and RG for 20 steps.
  - name: unused_toggles
    subject: Unused HBLK toggles
    risk: wrong_picture
    always: false
    reading: >
      All six toggles must rise strictly, so unused ones stand at the top of the range (4090 to
      4095), past the end of the line, where they never act.
    bench: Build with one `hblk` range. The H clocks must stop once a line, and only there.
  - name: line_start
    subject: Start of a line
    risk: wrong_picture
    always: false
    reading: Every line begins unblanked, even after one whose last range had no end.
    bench: Build with `hblk = 1000..;`. The H clocks must run from the start of every line.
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
  - name: slave_delay
    subject: The pixel counter
    risk: wrong_picture
    always: false
    reading: It is reset by the edge of HD, with no delay. The datasheet gives none.
    bench: >
      With `hblk = 0..100;`, count the pixel clocks from the edge of HD to the first H1 pulse. Any
      beyond 100 are the limit `slave_counter_delay_pixels`.
