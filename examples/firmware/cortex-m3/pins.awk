# A logic analyser for QEMU's log. A write to the GPIO names its pin in the offset, 0x400 plus four
# times the pin's bit, and has the value 0 for low. The firmware's own lines pass through.

/^qemu/ { next }
!/gpio:/ { print; next }
!/device write/ { next }
{ high = ($0 !~ /value 0x0+\)/) }

/offset 0x0*404,/ { if (high) print "frame " bits; bits = "" }     # SL
/offset 0x0*408,/ { if (high && !clock) bits = bits data; clock = high }    # SCK
/offset 0x0*410,/ { data = high }                                  # SDI
/offset 0x0*420,/ { print "action vdriver_" (high ? "on" : "off") }
/offset 0x0*440,/ { print "SYNC " (high ? "high" : "low") }
/offset 0x0*480,/ { if (high) print "action reset_pulse" }
