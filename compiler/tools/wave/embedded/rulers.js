// @ts-check
// The rulers above the lanes: time, the exposure, fields or regions, lines, and pixels.

/** @typedef {{time: number, label: string}} Tick */
/** @typedef {{name: string, ticks: Tick[]}} Ruler */

const TICK_SPACING = 64;

/**
 * The least of 1, 2, 5, 10 and so on that sets ticks far enough apart.
 * @param {number} unit Its steps.
 */
function roundStride(unit, spacing = TICK_SPACING) {
    const least = Math.max(1, spacing / widthOf(unit));
    const power = 10 ** Math.floor(Math.log10(least));
    return power * ([1, 2, 5].find(factor => factor * power >= least) ?? 10);
}

/**
 * The multiples of `stride` from the last one before `first` up to `last`.
 * @param {number} stride @param {number} first @param {number} last
 */
function multiples(stride, first, last) {
    const found = [];
    for (let value = Math.floor(first / stride) * stride; value <= last; value += stride) {
        found.push(value);
    }
    return found;
}

/** The lines on the screen, or none if they are too narrow to tell apart. */
function linesInView() {
    const places = [];
    for (let time = view.start; time < Math.min(view.start + view.span, duration);) {
        const place = placeAt(time);
        if (places.length > plotWidth() / 24) {
            return [];
        }
        places.push(place);
        time = place.lineStart + place.run.period;
    }
    return places;
}

/** @returns {Ruler} */
function timeRuler() {
    const nanosecond = stepsPerSecond / 1e9;
    const digits = Math.log10((view.start + view.span) / view.span);
    const stride = roundStride(nanosecond, 70 + 9 * digits);
    const end = (view.start + view.span) / nanosecond;
    const magnitude = clamp(Math.floor(Math.log10(end) / 3), 0, 3);
    const unit = ["ns", "µs", "ms", "s"][magnitude];
    const ticks = multiples(stride, view.start / nanosecond, end)
                      .map(nanoseconds => ({
                               time: nanoseconds * nanosecond,
                               label: `${decimal(nanoseconds / 1000 ** magnitude, 9)} ${unit}`,
                           }));
    return {name: "time", ticks: ticks.filter(tick => tick.time >= view.start)};
}

/** @param {number[]} shown The indexes of the fields on the screen. @returns {Ruler} */
function regionRuler(shown) {
    /** @type {Tick[]} */
    const ticks = [];
    for (const index of shown) {
        const field = fields[index];
        const prefix = fields.length > 1 ? `field ${index} · ` : "";
        field.runs.forEach((run, each) => {
            if (run.region !== field.runs[each - 1]?.region) {
                const name = field.regions[run.region] || `region ${run.region}`;
                ticks.push({time: fieldStarts[index] + field.starts[each], label: prefix + name});
            }
        });
    }
    return {name: "region", ticks};
}

/** @param {Place} first @param {Place} last @returns {Ruler} */
function fieldRuler(first, last) {
    const stride = roundStride(duration / fields.length, 40);
    const ticks = multiples(stride, first.fieldIndex, last.fieldIndex).map(index => {
        const named = stride === 1 && widthOf(duration / fields.length) > 110;
        return {
            time: fieldStarts[index],
            label: `${index}${named ? ` · ${fields[index].name}` : ""}`
        };
    });
    return {name: "field", ticks: ticks.filter(tick => stride === 1 || tick.time >= view.start)};
}

/** @param {number[]} shown @param {Place} first @param {Place} last @returns {Ruler} */
function lineRuler(shown, first, last) {
    /** @type {Tick[]} */
    const ticks = [];
    for (const index of shown) {
        const field = fields[index];
        const period = Math.min(...field.runs.map(run => run.period));
        const stride = roundStride(period, 44);
        const from = index === first.fieldIndex ? first.line : 0;
        const to = index === last.fieldIndex ? last.line : field.lines - 1;
        for (const line of stride < field.lines || stride === 1 ? multiples(stride, from, to)
                                                                : []) {
            const time = lineStartOf(index, line);
            const name = widthOf(period) > 130 ? ` · ${placeAt(time).run.name}` : "";
            if (stride === 1 || time >= view.start) {
                ticks.push({time, label: line + name});
            }
        }
    }
    return {name: "line", ticks};
}

/** @param {Place[]} lines @returns {Ruler} */
function pixelRuler(lines) {
    const stride = roundStride(STEPS, 50);
    /** @type {Tick[]} */
    const ticks = [];
    for (const {lineStart, run} of lines.filter(({run}) => stride === 1 || stride < run.length)) {
        const first = Math.max(0, (view.start - lineStart) / STEPS);
        const last = Math.min(run.length - 1, (view.start + view.span - lineStart) / STEPS);
        for (const pixel of multiples(stride, first, last)) {
            const time = lineStart + pixel * STEPS;
            if (stride === 1 || time >= view.start) {
                ticks.push({time, label: String(pixel)});
            }
        }
    }
    return {name: "pixel", ticks};
}

/**
 * A tick names what begins at it, so the last one left of the screen keeps its label in sight.
 * @param {Ruler} ruler @param {number} row
 */
function drawRuler(ruler, row) {
    const top = STRIP_HEIGHT + row * RULER_HEIGHT;
    write("faint", ruler.name, 16, top + 13);
    fillBox("rule", 0, top + RULER_HEIGHT - 1, view.width, top + RULER_HEIGHT);
    ruler.ticks.forEach((tick, index) => {
        const x = xOf(tick.time);
        const left = Math.max(x, NAMES_WIDTH) + 4;
        const right = Math.min(xOf(ruler.ticks[index + 1]?.time ?? Infinity), view.width);
        if (x >= NAMES_WIDTH) {
            fillBox("faint", x, top + 4, x + 1, top + RULER_HEIGHT, 0.7);
        }
        if (left + pen.measureText(tick.label).width + 2 < right) {
            write("ink", tick.label, left, top + 13);
        }
    });
}

/**
 * A bar for each exposure, with a stroke at each end.
 * @param {number} row
 */
function drawExposures(row) {
    const top = STRIP_HEIGHT + row * RULER_HEIGHT + 1;
    const bottom = top + RULER_HEIGHT - 3;
    const cycle = duration / timeline.cycles;
    const plotRight = NAMES_WIDTH + plotWidth();
    drawRuler({name: "exposure", ticks: []}, row);
    for (const offset of multiples(cycle, view.start, view.start + view.span - 1)) {
        // One that began in the cycle before has been drawn with that.
        const listed = timeline.exposures.filter(({start}) => start >= 0 || offset <= view.start);
        for (const {start, end, label} of listed) {
            const ends = [start, end].map(pixels => xOf(offset + STEPS * pixels));
            const [left, right] = ends.map(x => clamp(x, NAMES_WIDTH, plotRight));
            fillBox("exposure", left, top, right, bottom);
            ends.filter(x => x >= NAMES_WIDTH && x <= plotRight)
                .forEach(x =>
                             fillBox("shutter", Math.floor(x) - 1, top, Math.floor(x) + 1, bottom));
            const width = pen.measureText(label).width;
            if (width + 8 < right - left) {
                write("ink", label, (left + right - width) / 2, top + 12);
            } else if (right > left && timeline.exposures.length === 1 && timeline.cycles === 1) {
                write("ink", label, right + width + 8 < view.width ? right + 5 : left - width - 5,
                      top + 12);
            }
        }
    }
}

/** @param {Place[]} lines */
function drawRulers(lines) {
    const first = placeAt(view.start);
    const last = placeAt(view.start + view.span - 1);
    const count = last.fieldIndex - first.fieldIndex + 1;
    const shown = count <= 12 ? multiples(1, first.fieldIndex, last.fieldIndex) : [];
    const withinField = count === 1 || view.span < duration / fields.length / 2;
    fillBox("panel", 0, STRIP_HEIGHT, view.width, RULERS_HEIGHT);
    drawRuler(timeRuler(), 0);
    drawExposures(1);
    drawRuler(withinField ? regionRuler(shown) : fieldRuler(first, last), 2);
    drawRuler(lineRuler(shown, first, last), 3);
    drawRuler(pixelRuler(lines), 4);
}
