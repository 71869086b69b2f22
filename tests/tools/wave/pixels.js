// @ts-check
// Holds the canvas's pixels against the edges of a VCD of the same timing.

/** @typedef {{times: number[], levels: number[]}} Wire Times are steps; the first is 0. */

/** @param {string} vcd @returns {Record<string, Wire>} */
function readDump(vcd) {
    /** @type {Record<string, Wire>} By name, and by identifier. */
    const wires = {};
    let time = 0;
    for (const line of vcd.split("\n")) {
        const words = line.split(" ");
        if (words[0] === "$var") {
            wires[words[3]] = wires[words[4]] = {times: [], levels: []};
        } else if (line[0] === "#") {
            time = STEPS * Math.round(Number(line.slice(1)) / 1e9 * data.hertz[0] / data.hertz[1]);
        } else if (/^[01]/.test(line)) {
            wires[line[1]].times.push(time);
            wires[line[1]].levels.push(Number(line[0]));
        }
    }
    return wires;
}

/**
 * What a wire does in a column: whether it has an edge there, and the rest at the column's start.
 * @param {Wire} wire @param {number} x
 */
function columnOf({times, levels}, x) {
    const [from, to] = [x, x + 1].map(side => timeOf(side));
    let index = 0;
    for (let bit = 1 << 24; bit > 0; bit >>= 1) {
        index += times[index + bit] < from ? bit : 0;
    }
    const [start, end] = [times[index], times[index + 1] ?? Infinity];
    return {hasEdge: end < to, level: levels[index], start, end, width: widthOf(end - start)};
}

/** Draws with the traces and without, and gives how much of a colour they put on a pixel. */
function inkMeter() {
    const read = () => (drawChart(), pen.getImageData(0, 0, canvas.width, canvas.height).data);
    const traced = drawTrace;
    Object.assign(window, {drawTrace: () => {}});
    const bare = read();
    Object.assign(window, {drawTrace: traced});
    const drawn = read();
    return (/** @type {string} */ color, /** @type {number} */ x, /** @type {number} */ y) => {
        const green = 4 * (y * canvas.width + x) + 1;
        const full = parseInt(view.colors[color].trim().slice(3, 5), 16);
        return (bare[green] - drawn[green]) / (bare[green] - full);
    };
}

/** @typedef {ReturnType<typeof inkMeter>} Meter */

/**
 * What is wrong with one column of a lane, if anything.
 * @param {Meter} ink @param {number} lane @param {Wire} wire @param {Wire | undefined} gate
 * @param {number} x
 */
function faultInColumn(ink, lane, wire, gate, x) {
    const {kind, activeLow} = lanes[lane];
    const {base, rise} = view.rows[lane];
    const {hasEdge, level, start, end, width} = columnOf(wire, x);
    const middle = ink(kind, x, base - (rise >> 1));
    const lifted = gate && columnOf(gate, x);
    const isLifted = lifted && (lifted.hasEdge || lifted.level === 1);
    const hasGateInk = gate && ink("gate", x, base - 2 * rise) > 0.9;
    if (isLifted ? !hasGateInk : hasGateInk && lifted && lifted.width >= 2) {
        return isLifted ? "hides a gate pulse" : "has a gate pulse that is not there";
    }
    if (hasEdge) {
        return middle < 0.2 && "hides an edge";
    }
    if (width >= 2 || start === 0 || end === Infinity) {
        const isUp = (level === 1) !== (activeLow && view.pinLevels);
        const rails = [base, base - rise].map(y => ink(kind, x, y) > 0.9);
        return middle >= 0.2 ? "has an edge that is not there"
                             : !isLifted && (rails[0] === isUp || rails[1] !== isUp) &&
                                   "is at the wrong level";
    }
    const run = placeAt(start).run;
    return middle < 0.2 && !run.gate && run === placeAt(start - 1).run &&
           run === placeAt(end).run && placeAt(start - 1).fieldIndex === placeAt(end).fieldIndex &&
           "has a hole";
}

/**
 * H1 runs unless HBLK stops it.
 * @param {Meter} ink @param {number} lane @param {Wire} hblk
 */
function faultInClock(ink, lane, hblk, /** @type {number} */ x) {
    const {base, rise} = view.rows[lane];
    const {hasEdge, level, width} = columnOf(hblk, x);
    const runs = ink("clock", x, base - (rise >> 1)) >= 0.2;
    if (hasEdge || widthOf(STEPS) > 0.5) {
        return false;
    }
    return level === 0 ? !runs && "hides its clocks" : runs && width >= 2 && "runs within HBLK";
}

/**
 * Logs the first fault of each lane, and gives the columns.
 * @param {Record<string, Wire>} wires
 */
function checkView(wires) {
    const ink = inkMeter();
    let count = 0;
    lanes.forEach(({name, gated}, lane) => {
        const wire = wires[name] ?? wires[name.slice(0, -1)];
        const gate = gated ? wires[`GATE_${name}`] ?? wires[`GATE_${name}A`] : undefined;
        const isChecked = !["RG", "output"].includes(name);
        for (let x = NAMES_WIDTH; isChecked && x < NAMES_WIDTH + plotWidth(); x++, count++) {
            const fault = name === "H1" ? faultInClock(ink, lane, wires.HBLK, x)
                                        : faultInColumn(ink, lane, wire, gate, x);
            if (fault) {
                log(`${name} ${fault} at x ${x}, in ${view.start / STEPS} for ${
                    view.span / STEPS}`);
                break;
            }
        }
    });
    return count;
}

/** From the whole timeline down to a few pixels, towards the gate and towards two other places. */
function checkEveryZoom(/** @type {string} */ vcd) {
    const wires = readDump(vcd);
    let count = 0;
    for (const target of [view.start + view.span / 3, 0.37 * duration, 0.81 * duration]) {
        for (let span = duration; span > 300 * STEPS;
             span /= target === 0.37 * duration ? 1.9 : 4.3) {
            show(target - span / 3, span);
            count += checkView(wires);
        }
    }
    log(count > 100000 ? "checked" : `only ${count} columns`);
}

/**
 * How each column of a lane looks: # for a solid stroke, = for a band, - for a pale one, and a
 * space for none. A series of one kind is logged once.
 * @param {string} name
 */
function logLook(name) {
    const lane = lanes.findIndex(each => each.name === name);
    const {base, rise} = view.rows[lane];
    const ink = inkMeter();
    const columns = Array.from({length: plotWidth()}, (_, x) => {
        const amount = ink(lanes[lane].kind, NAMES_WIDTH + x, base - (rise >> 1));
        return amount > 0.9 ? "#" : amount > 0.4 ? "=" : amount > 0.2 ? "-" : " ";
    });
    log(`${name}: |${columns.join("").replace(/(.)\1+/g, "$1")}|`);
}

/**
 * The colours along a row of the canvas, with the share of its width at which each begins.
 * @param {string} heading @param {number} y @param {string[]} names
 */
function logColors(heading, y, names, scale = 100) {
    drawChart();
    const row = pen.getImageData(NAMES_WIDTH, y, plotWidth(), 1).data;
    const found = [];
    for (let x = 0, last = ""; x < plotWidth(); x++) {
        const hex = [0, 1, 2].map(part => row[4 * x + part].toString(16).padStart(2, "0")).join("");
        const name = names.find(each => view.colors[each].trim() === `#${hex}`) ?? "none";
        if (name !== last) {
            found.push(`${name}@${Math.round(x / plotWidth() * scale)}`);
        }
        last = name;
    }
    log(`${heading}:`, ...found);
}
