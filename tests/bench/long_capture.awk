# Repeats the VCD of one cycle up to 250 MiB, as an analyser would see it whose clock is 100 ppm fast
# and takes a sample every 10 ns.
!begun { print; begun = $1 == "$enddefinitions"; next }
/^#/ { times[++count] = substr($0, 2); next }
/^[01]/ { changes[count] = changes[count] $0 "\n" }
END {
    for (cycle = 0; size < 250 * 1024 * 1024; cycle++) {
        for (each = 1; each < count; each++) {
            time = 10 * int((cycle * times[count] + times[each]) * 1.0001 / 10)
            text = sprintf("#%.0f\n%s", time, changes[each])
            printf "%s", text
            size += length(text)
        }
    }
}
